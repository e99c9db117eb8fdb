/* Rigorous enclosures of UNIFAC, original and Dortmund. They share no code with nlp/thermo/.
 *
 * For mole amounts x, the excess Gibbs energy over RT is  sum_i c_i x_i + sum_t alpha_t(x) ln beta_t(x),
 * where alpha_t and beta_t are linear in x, beta_t has positive coefficients, and sum_t alpha_t = 0. Hence
 *
 *     ln gamma_i          = c_i + sum_t [alpha_ti ln beta_t + beta_ti alpha_t / beta_t]
 *     d ln gamma_i / dx_j = sum_t [alpha_ti beta_tj + beta_ti alpha_tj - beta_ti beta_tj alpha_t / beta_t] /
 * beta_t
 *
 * ln gamma does not change when x is scaled, so amounts need not sum to 1. */
#ifndef MX_NLP_BOUNDS_LIQUIDS_ENCLOSURE_H
#define MX_NLP_BOUNDS_LIQUIDS_ENCLOSURE_H

#include "core/study.h"
#include "nlp/bounds/arithmetic/interval.h"

/* With N = sum x, Q = sum q x, V = sum r x, and V' = V or, for Dortmund, sum r^(3/4) x: */
enum {
    MX_TERM_MOLES,       /* N ln N */
    MX_TERM_AREA,        /* -4 Q ln Q */
    MX_TERM_FREE_VOLUME, /* -N ln V' */
    MX_TERM_VOLUME,      /* 5 Q ln V */
    MX_TERM_FIRST_GROUP, /* -A_k ln S_k for each main group k, of area A_k, with S_k = sum_m A_m psi(m, k) */
    MX_ENCLOSURE_TERMS = MX_TERM_FIRST_GROUP + MX_MAX_MAIN_GROUP,
};

typedef struct {
    mx_interval alpha[MX_MAX_COMPONENTS], beta[MX_MAX_COMPONENTS];
} mx_term;

/* One mixture. Its components are the study's fixed compounds, if asked for, then the solvents. */
typedef struct {
    int component_count, term_count;
    mx_interval constant[MX_MAX_COMPONENTS]; /* c */
    mx_term terms[MX_ENCLOSURE_TERMS];
} mx_enclosure;

enum { MX_GROUP_SLOTS = MX_MAX_MAIN_GROUP + 1 };

typedef struct {
    mx_interval area, volume, free_volume, constant; /* q, r, r' and c */
    int main_group_count;
    int main_groups[MX_MAX_COMPOUND_GROUPS];
    mx_interval group_area[MX_GROUP_SLOTS]; /* its share of A_k */
    mx_interval contact[MX_GROUP_SLOTS];    /* its share of S_k */
    bool has_contact[MX_GROUP_SLOTS];       /* every psi in that share is known */
} mx_compound_constants;

/* The constants of every compound of a study, which need not outlive it. */
typedef struct mx_enclosure_table mx_enclosure_table;
mx_enclosure_table *mx_enclosure_table_create(const mx_study *study);
void mx_enclosure_table_free(mx_enclosure_table *table);
/* The fixed compounds come first, then the solvents. */
const mx_compound_constants *mx_enclosure_compound(const mx_enclosure_table *table, int index);

/* False if an interaction parameter is missing. */
bool mx_enclosure_load(mx_enclosure *enclosure, const mx_enclosure_table *table, bool with_fixed, int size,
                       const int *solvents);

/* Over a box of amounts x >= 0 that may be a point, and is not the origin, jacobian[i][j] contains d ln
 * gamma_i / dx_j, with the amounts independent. It is symmetric. */
void mx_enclosure_jacobian(const mx_enclosure *enclosure, const mx_interval *x,
                           mx_interval jacobian[][MX_MAX_COMPONENTS]);

/* Contains the exact value of mx_solid_ln_activity. */
mx_interval mx_enclose_solid_ln_activity(const mx_solid *solid, double temperature);

/* Where a limit applies, it holds if the sum over the solvents of moles times this is at least 0. */
mx_interval mx_enclose_limit_coefficient(const mx_study *study, const mx_mean_limit *limit, int solvent);

/* (numerator . x) / (denominator . x) over a box, much tighter than the quotient of the two ranges. */
mx_interval mx_enclose_ratio(int count, const mx_interval *numerator, const mx_interval *denominator,
                             const mx_interval *x);

#endif
