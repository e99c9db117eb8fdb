/* The HTML report on a model's results. */
#ifndef MX_IO_REPORT_MODEL_PAGE_H
#define MX_IO_REPORT_MODEL_PAGE_H

#include "io/output/model/ranking.h"

enum { MX_MODEL_PAGE_ROWS = 100 };

/* Takes the table of verdicts, which may be empty. */
mx_code mx_model_page_write(mx_model_ranking *ranking, mx_table *verdicts, FILE *out, mx_error *error);

#endif
