#include <immintrin.h>

#define WIDTH 8
#define TARGET __attribute__((target("avx512f,avx512dq")))
#include "nlp/thermo/kernels/lanes.h"

/* From glibc's libmvec. */
TARGET lanes mx_avx512_log(lanes) __asm__("_ZGVeN8v_log");
TARGET lanes mx_avx512_exp(lanes) __asm__("_ZGVeN8v_exp");

#define lanes_log mx_avx512_log
#define lanes_exp mx_avx512_exp
#define fused _mm512_fmadd_pd
#define lanes_min _mm512_min_pd
#define lanes_max _mm512_max_pd
#define any(mask) (_mm512_movepi64_mask((__m512i)(mask)) != 0)
#include "nlp/thermo/kernels/all.h"

const mx_kernels mx_kernels_avx512 = KERNEL_TABLE("avx512");
