/* UNIFAC as the textbooks write it, on subgroups, in 256-bit arithmetic: what enclosures must contain. */
#ifndef MX_TESTS_NLP_BOUNDS_EXACT_H
#define MX_TESTS_NLP_BOUNDS_EXACT_H

#include <stdio.h>

#include <mpfr.h>

#include "core/record.h"
#include "nlp/bounds/arithmetic/interval.h"
#include "tests/support/random.h"

enum { MX_EXACT_BITS = 256 };

typedef struct {
    mpfr_t at[MX_MAX_COMPONENTS];
} mx_exact_vector;

/* Zeros, or the doubles exactly. */
void mx_exact_init(mx_exact_vector *vector, int count, const double *values);
void mx_exact_clear(mx_exact_vector *vector);

/* Of the fixed compounds and then the subset's solvents, at amounts that are at least 0. */
void mx_exact_ln_gamma(const mx_study *study, const mx_record *subset, const mx_exact_vector *amounts,
                       mx_exact_vector *ln_gamma);
void mx_exact_ln_activity(const mx_study *study, const mx_record *subset, const mx_exact_vector *amounts,
                          mx_exact_vector *ln_activity);
/* d ln gamma / d amount_j, by a difference quotient that is good to 1e-30. */
void mx_exact_derivative(const mx_study *study, const mx_record *subset, const mx_exact_vector *amounts,
                         int j, mx_exact_vector *derivative);

/* ln of the solid's activity at the study's temperature, from melting data or from a fit. */
void mx_exact_solid_ln_activity(const mx_study *study, mpfr_t ln_activity);

/* Fails the test unless both ends are known and the value lies between them. */
void mx_exact_check_inside(const mpfr_t value, mx_interval enclosure, const char *what);

/* `size` different solvents, ascending; parameters may be missing. */
mx_record mx_test_random_subset(mx_random *random, const mx_study *study, int size);

/* The library under the model `fitted`, with overrides such as "temperature=300". Every solvent but a few has
 * a drawn correction, larger than a fit gives, so that twins differ too. */
mx_study mx_test_fitted_study(mx_random *random, const char *temperature, const char *objective);

#endif
