/* Groups as users write them. */
#ifndef MX_IO_INPUT_SOLVENTS_GROUP_TEXT_H
#define MX_IO_INPUT_SOLVENTS_GROUP_TEXT_H

#include "core/base/error.h"
#include "core/study.h"

enum { MX_MAX_GROUPS_BYTES = 1000 };

/* Adds "CH3:2 OH:1", or a map as YAML, Python or Julia prints it, to a compound without groups. */
mx_code mx_group_text_parse(mx_model model, const char *text, mx_compound *compound, mx_error *error);

#endif
