#ifndef MX_NLP_THERMO_KERNELS_AVX2_H
#define MX_NLP_THERMO_KERNELS_AVX2_H

#include <immintrin.h>

#define VECTOR_BYTES 32
#define TARGET __attribute__((target("avx2,fma")))
#define IN_SET(name) mx_avx2_##name
#include "nlp/thermo/kernels/lanes.h"

#define fused BY_PRECISION(_mm256_fmadd_ps, _mm256_fmadd_pd)
#define lanes_min BY_PRECISION(_mm256_min_ps, _mm256_min_pd)
#define lanes_max BY_PRECISION(_mm256_max_ps, _mm256_max_pd)
#define lane_set(mask)                                                                                       \
    ((unsigned)BY_PRECISION(_mm256_movemask_ps((__m256)(mask)), _mm256_movemask_pd((__m256d)(mask))))
#define any(mask) (lane_set(mask) != 0)

#endif
