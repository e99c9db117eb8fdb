/* One subset's crystallisation as a bounded box, and its linear relaxation. The variables are the area
 * fractions of the initial solution, those of the final one (nlp/bounds/liquids/potential.h), and the charge
 * w: the initial solution's area over the final one's. The cost is the logarithm of the loss, or of the
 * solvent use. docs/theory/proofs-crystallisation.md has the argument. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_PROOF_BALANCE_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_PROOF_BALANCE_H

#include "nlp/bounds/branching.h"
#include "nlp/bounds/linear/polytope.h"
#include "nlp/bounds/liquids/potential.h"
#include "nlp/problems/crystallisation/description.h"
#include "nlp/problems/crystallisation/proof/path_cuts.h"

typedef struct {
    const mx_study *study;
    mx_record subset;
    int count, charge; /* of components, the solute first; and the index of w */
    mx_potential_model models[MX_ENDS];
    mx_interval saturation[MX_ENDS];       /* the solute's potential */
    mx_interval masses[MX_MAX_COMPONENTS]; /* per area, over the solute's; 0 for the solute itself */
    double most_loss, most_ln_loss, most_use, most_cost; /* of a point that reaches the target */
    mx_polytope *polytope;                               /* the caller's, with mx_balance_row_count rows */
    mx_path_cuts *path; /* the caller's, loaded with the subset; NULL unless oiling out is forbidden */

    /* Of the box last narrowed: how far below the target min_solvent_use alone lets the cost go. */
    double room_by_use;
} mx_balance;

int mx_balance_row_count(const mx_study *study);

/* The study, the subset and the polytope must be set. The enclosures are at the two temperatures. */
void mx_balance_load(mx_balance *balance, const mx_enclosure *enclosures, double target);

/* Holds every feasible point. False if the solid is too near melting for the charge to have a bound. */
bool mx_balance_domain(const mx_balance *balance, mx_box *box);

/* Keeps in the box every feasible point that reaches the target. False only if there is none; otherwise
 * `best` receives an estimate of the best point's variables. */
bool mx_balance_narrow(mx_balance *balance, mx_box *box, double *best);

/* The record at the variables, to rounding. Feasibility is not checked. */
void mx_balance_record(const mx_balance *balance, const double *variables, mx_record *record);

#endif
