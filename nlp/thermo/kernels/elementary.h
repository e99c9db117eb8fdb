/* Logarithms and exponentials, to a few units in the last place of 1 and of the result. They are inline since
 * a call to the vector library spills every register, which costs more than the function. */
#ifndef MX_NLP_THERMO_KERNELS_ELEMENTARY_H
#define MX_NLP_THERMO_KERNELS_ELEMENTARY_H

#include "nlp/thermo/kernels/lanes.h"

enum { MANTISSA_BITS = BY_PRECISION(23, 52), EXPONENT_BIAS = BY_PRECISION(127, 1023) };
/* From here to twice this, the mantissa's bits count whole numbers. */
#define WHOLE ((double)(UINT64_C(1) << MANTISSA_BITS))

/* Even and odd powers are summed apart, which halves the latency. The count is even. */
BY_COUNT lanes polynomial(int count, const double *coefficients, lanes x) {
    lanes square = x * x, even = spread(coefficients[count - 2]), odd = spread(coefficients[count - 1]);
    MX_UNROLLED
    for (int k = count - 4; k >= 0; k -= 2) {
        even = fused(even, square, spread(coefficients[k]));
        odd = fused(odd, square, spread(coefficients[k + 1]));
    }
    return fused(odd, x, even);
}

/* ln m between the square roots of 1/2 and 2. */
BY_COUNT lanes log_near_one(lanes m) {
#ifdef SINGLE_PRECISION
    static const double chebyshev_fit[] = {0.999999968, -0.500003751, 0.33334606,  -0.24968907,
                                           0.199133479, -0.172782061, 0.161262479, -0.0989535074};
    return (m - 1) * polynomial(8, chebyshev_fit, m - 1);
#else
    static const double atanh_series[] = {2,        2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                          2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
    lanes s = (m - 1) / (m + 1);
    return s * polynomial(10, atanh_series, s * s);
#endif
}

/* Of positive, finite and normal numbers. */
BY_COUNT lanes lanes_log(lanes x) {
    lane_bits one = (lane_bits)spread(1), shifted = (lane_bits)x + (one - (lane_bits)spread(M_SQRT1_2));
    lane_bits biased = shifted >> MANTISSA_BITS;
    lanes exponent = (lanes)(biased | (lane_bits)spread(WHOLE)) - spread(WHOLE + EXPONENT_BIAS);
    return fused(exponent, spread(M_LN2),
                 log_near_one((lanes)((lane_bits)x - (biased << MANTISSA_BITS) + one)));
}

/* Where the result is a normal number. */
BY_COUNT lanes lanes_exp(lanes x) {
    static const double series[] = {1,
                                    1,
                                    1.0 / 2,
                                    1.0 / 6,
                                    1.0 / 24,
                                    1.0 / 120,
                                    1.0 / 720,
                                    1.0 / 5040,
                                    1.0 / 40320,
                                    1.0 / 362880,
                                    1.0 / 3628800,
                                    1.0 / 39916800,
                                    1.0 / 479001600,
                                    1.0 / 6227020800};
    const double ln2_high = 355.0 / 512, ln2_low = -2.1219444005469058e-4;
    lanes rounded = fused(x, spread(M_LOG2E), spread(1.5 * WHOLE)), exponent = rounded - spread(1.5 * WHOLE);
    lanes rest = fused(exponent, spread(-ln2_low), fused(exponent, spread(-ln2_high), x));
    return (lanes)((lane_bits)polynomial(BY_PRECISION(8, 14), series, rest) +
                   ((lane_bits)rounded << MANTISSA_BITS));
}

#endif
