#ifndef MX_NLP_THERMO_KERNELS_AVX512_H
#define MX_NLP_THERMO_KERNELS_AVX512_H

#include <immintrin.h>

#define VECTOR_BYTES 64
#define TARGET __attribute__((target("avx512f,avx512dq")))
#define IN_SET(name) mx_avx512_##name
#include "nlp/thermo/kernels/lanes.h"

#define fused BY_PRECISION(_mm512_fmadd_ps, _mm512_fmadd_pd)
#define lanes_min BY_PRECISION(_mm512_min_ps, _mm512_min_pd)
#define lanes_max BY_PRECISION(_mm512_max_ps, _mm512_max_pd)
#define lane_set(mask)                                                                                       \
    ((unsigned)BY_PRECISION(_mm512_movepi32_mask((__m512i)(mask)), _mm512_movepi64_mask((__m512i)(mask))))
#define any(mask) (lane_set(mask) != 0)

#endif
