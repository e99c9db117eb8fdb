/* The promises of core/study.h, checked in one place for study files and results files alike. Each failure is
 * MX_BAD_INPUT with the cause, and no file or line. */
#ifndef MX_IO_INPUT_STUDY_VALIDATE_H
#define MX_IO_INPUT_STUDY_VALIDATE_H

#include "core/problem.h"
#include "io/input/study/validate_compound.h"

enum { MX_MAX_SOLVENTS = 10000 };

mx_code mx_validate_study(const mx_study *study, mx_culprits *culprits, mx_error *error);

/* A part of that, for the reader that knows the line. */
mx_code mx_validate_interaction(const mx_interaction *pair, double temperature, mx_error *error);

#endif
