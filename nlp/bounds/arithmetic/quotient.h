/* The quotient of two linear functions on one simplex, enclosed far more tightly than by mx_affine_ratio. In
 * the plane of (bottom, top) a box is a polygon. The quotient's distance from any plane is linear in the top,
 * so it is greatest on the polygon's edges, where it has a closed form. */
#ifndef MX_NLP_BOUNDS_ARITHMETIC_QUOTIENT_H
#define MX_NLP_BOUNDS_ARITHMETIC_QUOTIENT_H

#include <stdint.h>

#include "nlp/bounds/arithmetic/affine.h"

enum { MX_MAX_TRANSFERS = MX_MAX_COMPONENTS * (MX_MAX_COMPONENTS - 1) / 2 };

typedef struct {
    int count, transfer_count;
    mx_vector top, bottom;          /* the middles of the coefficients */
    double top_error, bottom_error; /* at least their distance from the true ones */
    uint8_t by_bottom[MX_MAX_COMPONENTS];
    /* Moves from one variable to another that raise the bottom, as the upper and lower edges make them. */
    struct mx_transfer {
        uint8_t from, to;
    } transfers[2][MX_MAX_TRANSFERS];
} mx_quotient;

/* The bottom's coefficients must be positive. */
void mx_quotient_load(mx_quotient *quotient, int count, const mx_interval *top, const mx_interval *bottom);

/* On a space that is one simplex with bounds of at least 0. `bottom` is its form from mx_affine_linear. */
void mx_quotient_enclose(const mx_quotient *quotient, const mx_affine_space *space, const mx_affine *bottom,
                         mx_affine *form);

#endif
