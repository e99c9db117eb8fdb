/* One node of the search, and the step that shrinks it without losing a feasible point. */
#ifndef MX_NLP_PROBLEMS_SOLUBILITY_PROOF_REGION_H
#define MX_NLP_PROBLEMS_SOLUBILITY_PROOF_REGION_H

#include "nlp/problems/solubility/proof/domain.h"

typedef enum { MX_PHASE_BLEND, MX_PHASE_SOLUTION, MX_PHASE_COUNT } mx_tested_phase;
enum { MX_CUTS_PER_PHASE = 2 };

/* A trial phase: its amounts or, if it moves with the liquid, their ratios to the liquid's. Any give a valid
 * cut, so floats are enough. */
typedef struct {
    bool moves;
    float values[MX_CELL_CAPACITY];
} mx_region_cut;

typedef struct {
    int count;
    bool fresh;                              /* the first was found in this very cell */
    mx_region_cut trials[MX_CUTS_PER_PHASE]; /* newest first */
} mx_cuts;

typedef struct {
    mx_cell cell;
    double bound;
    uint64_t chosen[2]; /* bit k of chosen[s]: on side s of the domain's gap k */
    mx_cuts cuts[MX_PHASE_COUNT];
} mx_region;

/* What a reduction learned that can guide the next step. None of it is rigorous. */
typedef struct {
    bool trace;           /* there is so little solute that only its logarithm tells values apart */
    bool likely_root;     /* the equation, linearised, has a root in the cell */
    mx_cell_row equation; /* its linearisation */
    double looseness;     /* the width of the enclosures that matter */
    double error_share[MX_CELL_CAPACITY]; /* each side's share in it, for the cell as it was */
    double optimum[MX_CELL_CAPACITY];     /* of the relaxation */
} mx_branching_hints;

/* False if the region holds no feasible point that reaches the target. */
bool mx_region_reduce(mx_domain *domain, mx_region *region, mx_branching_hints *hints);

/* The centre of the region, moved in its solute to where the equation holds: a liquid that is not quite
 * saturated may be stable where the saturated one is not. */
void mx_region_root(const mx_region *region, const mx_branching_hints *hints, double *lambda);

/* A gap that holds the point and whose side the region has not chosen, or -1. */
int mx_region_open_choice(const mx_domain *domain, const mx_region *region, const double *lambda);

/* For a liquid and the phase that would split off it, both as mole fractions. */
void mx_region_add_cut(mx_region *region, mx_tested_phase phase, const double *liquid, const double *trial);

#endif
