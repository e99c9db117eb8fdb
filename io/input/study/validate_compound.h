/* The part of validate.h that is about one compound, which readers also call, since they know the line. */
#ifndef MX_IO_INPUT_STUDY_VALIDATE_COMPOUND_H
#define MX_IO_INPUT_STUDY_VALIDATE_COMPOUND_H

#include "core/base/error.h"
#include "core/study.h"

enum { MX_MAX_GROUP_COUNT = 1000 };

mx_code mx_validate_name(const char *name, mx_error *error);
mx_code mx_validate_groups(const mx_compound *compound, mx_error *error);

static inline bool mx_is_within(double value, double low, double high) {
    return value >= low && value <= high;
}

#endif
