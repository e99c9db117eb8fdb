/* The compositions of one subset that could beat the target, as a simplex and linear constraints on it.
 * Component 0 is the solute. Corner j of the simplex has every component at its least fraction and the rest
 * of the mixture in component j. Corners are scaled to unit area, in which UNIFAC is closest to linear. */
#ifndef MX_NLP_PROBLEMS_SOLUBILITY_PROOF_DOMAIN_H
#define MX_NLP_PROBLEMS_SOLUBILITY_PROOF_DOMAIN_H

#include "nlp/bounds/bound.h"
#include "nlp/bounds/liquids/gaps.h"
#include "nlp/bounds/liquids/relaxed.h"
#include "nlp/problems/solubility/description.h"

enum { MX_MAX_GAP_CHOICES = 64 };

/* A pair of solvents must be on one side of its gap or on the other. */
typedef struct {
    mx_cell_row sides[2];
} mx_gap_choice;

typedef struct {
    int count; /* of components */
    bool minimize;
    mx_interval saturation; /* ln a of the solute in a saturated solution */
    mx_enclosure mixture;
    mx_relaxed_liquid solution;
    mx_relaxed_liquid blend; /* after mx_domain_add_blend */

    /* The objective rises with the solute's share of the solution, by moles or by mass. */
    bool by_mass;
    mx_interval solute_weight; /* 1, or its molar mass */
    mx_form solute, total;
    double least_solute; /* of the corners: where the target was reached when the subset's proof began */
    bool corners_imply_target;
    mx_interval ln_target; /* as a share */
    mx_cell_row objective; /* at least 0 where the share reaches the target */

    int row_count;
    mx_cell_row rows[2 * MX_MAX_SIZE + MX_MAX_MEAN_LIMITS]; /* the bounds on named solvents, and the limits */
    int choice_count;
    mx_gap_choice choices[MX_MAX_GAP_CHOICES];
} mx_domain;

/* MX_BOUND_OUTSIDE, MX_BOUND_CLOSED if the least fractions exceed 1 together, or else MX_BOUND_OPEN. */
mx_bound_outcome mx_domain_load(mx_domain *domain, const mx_bound_request *request);
/* The same with the corners of an earlier load, for a target that was no better. */
mx_bound_outcome mx_domain_reload(mx_domain *domain, const mx_bound_request *request, double least_solute);

/* Most subsets close without the phase constraints, so these are added on demand. */
void mx_domain_add_blend(mx_domain *domain);
void mx_domain_add_gaps(mx_domain *domain, int first, int second, const mx_pair_gaps *gaps);

/* No objective in the cell is better than this. */
double mx_domain_bound(const mx_domain *domain, const mx_cell *cell);
/* The same from the logarithm of a share that is too small for intervals. */
double mx_domain_bound_of_trace(const mx_domain *domain, mx_interval ln_share);
/* The same for any subset of the size. */
double mx_domain_trivial_bound(const mx_study *study, int size);

#endif
