#include "nlp/thermo/kernels.h"

#include "config.h"

extern const mx_kernels mx_kernels_portable, mx_kernels_avx2, mx_kernels_avx512;

const mx_kernels *const *mx_kernels_available(void) {
    static const mx_kernels *available[4];
    int count = 0;
#ifdef HAVE_X86_KERNELS
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        available[count++] = &mx_kernels_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        available[count++] = &mx_kernels_avx2;
#endif
    available[count] = &mx_kernels_portable;
    return available;
}
