#include "nlp/thermo/kernel_choice.h"

#include <stdlib.h>
#include <strings.h>

#include "core/base/memory.h"
#include "nlp/thermo/kernels.h"

static const char VARIABLE[] = "MIXENUM_SIMD";
static const char *const NAMES[] = {
    [MX_KERNELS_PORTABLE] = "portable", [MX_KERNELS_AVX2] = "avx2", [MX_KERNELS_AVX512] = "avx512"};

static const mx_kernels *find_available(const char *name) {
    const mx_kernels *const *kernels = mx_kernels_available();
    while (*kernels && strcasecmp(name, (*kernels)->name) != 0)
        kernels++;
    return *kernels;
}

const mx_kernels *mx_kernels_choose(void) {
    const char *name = getenv(VARIABLE);
    const mx_kernels *named = name ? find_available(name) : NULL;
    return named ? named : mx_kernels_available()[0];
}

mx_code mx_kernel_choice_read(mx_kernel_level *level, bool *named, mx_error *error) {
    const char *name = getenv(VARIABLE);
    *named = name && *name;
    if (!*named)
        name = mx_kernels_available()[0]->name;
    for (*level = 0; *level < MX_COUNT_OF(NAMES); ++*level)
        if (strcasecmp(name, NAMES[*level]) == 0)
            return MX_OK;
    return mx_fail(error, MX_BAD_INPUT, "%s is '%s'; it takes avx512, avx2 or portable", VARIABLE, name);
}

mx_code mx_kernel_choice_set(mx_kernel_level level, mx_error *error) {
    if (!find_available(NAMES[level]))
        return mx_fail(error, MX_BAD_INPUT,
                       "%s is %s, which this processor or this build cannot run; the fastest here is %s",
                       VARIABLE, NAMES[level], mx_kernels_available()[0]->name);
    setenv(VARIABLE, NAMES[level], 1);
    return MX_OK;
}
