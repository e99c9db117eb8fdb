/* The promises of core/study.h, checked in one place for study files and results files alike. Each failure is
 * MX_BAD_INPUT with the cause, and no file or line. */
#ifndef MX_IO_INPUT_STUDY_VALIDATE_H
#define MX_IO_INPUT_STUDY_VALIDATE_H

#include "core/problem.h"

enum { MX_MAX_SOLVENTS = 10000, MX_MAX_GROUP_COUNT = 1000 };

mx_code mx_validate_study(const mx_study *study, mx_culprits *culprits, mx_error *error);

/* Parts of that, for readers that know the line. */
mx_code mx_validate_name(const char *name, mx_error *error);
mx_code mx_validate_groups(const mx_compound *compound, mx_error *error);
mx_code mx_validate_interaction(const mx_interaction *pair, double temperature, mx_error *error);

#endif
