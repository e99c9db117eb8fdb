/* Which kernels mx_kernels_choose returns. The environment variable MIXENUM_SIMD holds the choice. */
#ifndef MX_NLP_THERMO_KERNEL_CHOICE_H
#define MX_NLP_THERMO_KERNEL_CHOICE_H

#include <stdbool.h>

#include "core/base/error.h"

/* A processor that runs one level runs those below it. */
typedef enum { MX_KERNELS_PORTABLE, MX_KERNELS_AVX2, MX_KERNELS_AVX512 } mx_kernel_level;

/* The level that the variable names or, if it is unset or empty, the highest that runs here. */
mx_code mx_kernel_choice_read(mx_kernel_level *level, bool *named, mx_error *error);

/* Fails if this processor or this build cannot run the level. */
mx_code mx_kernel_choice_set(mx_kernel_level level, mx_error *error);

#endif
