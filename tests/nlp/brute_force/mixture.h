/* A second UNIFAC, written from the published equations. It shares nothing with nlp/thermo. */
#ifndef MX_TESTS_NLP_BRUTE_FORCE_MIXTURE_H
#define MX_TESTS_NLP_BRUTE_FORCE_MIXTURE_H

#include "core/study.h"

enum { MX_BRUTE_MAX_MAIN_GROUPS = 40 };

typedef struct {
    int count, main_count;
    double volume[MX_MAX_COMPONENTS], area[MX_MAX_COMPONENTS];
    double bulk[MX_MAX_COMPONENTS];   /* the volume, to the power 3/4 in the Dortmund model */
    double offset[MX_MAX_COMPONENTS]; /* the terms of ln gamma that do not depend on composition */
    double main_area[MX_MAX_COMPONENTS][MX_BRUTE_MAX_MAIN_GROUPS];
    double psi[MX_BRUTE_MAX_MAIN_GROUPS][MX_BRUTE_MAX_MAIN_GROUPS];
} mx_brute_mixture;

/* The study's first fixed_count fixed compounds, then the solvents. False if a parameter is missing. */
bool mx_brute_mixture_init(mx_brute_mixture *mixture, const mx_study *study, int fixed_count, int size,
                           const int *solvents);

/* x sums to 1 and may hold zeros, whose activity is then tiny but finite. */
void mx_brute_ln_gamma(const mx_brute_mixture *mixture, const double *x, double *ln_gamma);
void mx_brute_ln_activity(const mx_brute_mixture *mixture, const double *x, double *ln_activity);

/* Scales the amounts to sum to 1, and returns the sum that they had. */
double mx_brute_normalize(int count, double *amounts);
double mx_brute_dot(int count, const double *a, const double *b);

#endif
