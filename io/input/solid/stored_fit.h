/* A fit in the stored study. It holds every number that rows and intervals rest on, so a file means the same
 * whatever the program was later trained to. */
#ifndef MX_IO_INPUT_SOLID_STORED_FIT_H
#define MX_IO_INPUT_SOLID_STORED_FIT_H

#include "core/inspection.h"
#include "io/input/study/codec.h"

/* What the fit was made from, before the measurements; and what came of it, once the solvents are coded. */
void mx_fit_code_causes(mx_codec *io, json_t *root, mx_solid *solid);
void mx_fit_code(mx_codec *io, json_t *root, mx_study *study);

bool mx_fit_check(const mx_inspection *check);

#endif
