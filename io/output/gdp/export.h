/* The files of an exported model. */
#ifndef MX_IO_OUTPUT_GDP_EXPORT_H
#define MX_IO_OUTPUT_GDP_EXPORT_H

#include "nlp/gdp/model.h"

/* Writes MODEL.gms, or MODEL.nl with MODEL.col and MODEL.row, as the path's ending says. The point gives the
 * initial values. If one of the files cannot be opened, none is written. */
mx_code mx_gdp_export(const mx_gdp_model *model, const double *point, const char *path, bool force,
                      mx_error *error);

#endif
