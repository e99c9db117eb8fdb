#include <immintrin.h>

#define WIDTH 4
#define TARGET __attribute__((target("avx2,fma")))
#include "nlp/thermo/kernels/lanes.h"

/* From glibc's libmvec. */
TARGET lanes mx_avx2_log(lanes) __asm__("_ZGVdN4v_log");
TARGET lanes mx_avx2_exp(lanes) __asm__("_ZGVdN4v_exp");

#define lanes_log mx_avx2_log
#define lanes_exp mx_avx2_exp
#define fused _mm256_fmadd_pd
#define lanes_min _mm256_min_pd
#define lanes_max _mm256_max_pd
#define any(mask) (_mm256_movemask_pd((lanes)(mask)) != 0)
#include "nlp/thermo/kernels/all.h"

const mx_kernels mx_kernels_avx2 = KERNEL_TABLE("avx2");
