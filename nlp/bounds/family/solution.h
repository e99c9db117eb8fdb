/* One pass of the bound over the solutions of a family: see docs/theory/family-bound.md. A problem calls
 *
 *     mx_solution_bound_begin, adds any rows of its own, mx_solution_bound_separate, mx_rows_contract
 *
 * for as long as the node shrinks well, and drops the node as soon as one of them returns false. */
#ifndef MX_NLP_BOUNDS_FAMILY_SOLUTION_H
#define MX_NLP_BOUNDS_FAMILY_SOLUTION_H

#include "nlp/bounds/family/linear.h"
#include "nlp/bounds/family/trials.h"
#include "nlp/bounds/search_family.h"

typedef struct {
    mx_members members;
    mx_family family;
    mx_family_rows rows;
    mx_trial_finder finder;
    mx_gap_cache *gaps;

    /* Of the last pass. */
    mx_blame blame;
    bool promising;  /* its centre seemed feasible, and beyond the target */
    int broken_rule; /* that alone keeps its centre from being promising, or -1 */
    bool two_sided;  /* its rows hold Eq. 6 from both sides */
} mx_solution_bound;

/* NULL if the study's numbers are beyond the error margin. */
mx_solution_bound *mx_solution_bound_create(const mx_study *study, const mx_solution_terms *terms);
void mx_solution_bound_free(mx_solution_bound *work);

/* Loads the node, and starts its rows with Eq. 6. The solute must reach the level, from the side that the
 * terms say; 0 and infinity ask nothing. */
bool mx_solution_bound_begin(mx_solution_bound *work, mx_family_node *node, double level);

/* Adds rows for the constraints that are broken where the rows are least, and makes that the node's centre.
 */
bool mx_solution_bound_separate(mx_solution_bound *work, double level);

/* Its steps, for a problem that chooses its own points. */

/* How far within Eq. 6 the point is, on the side of the first row. */
double mx_solution_bound_shortfall(mx_solution_bound *work, const mx_family_point *point);
/* Looks for another constraint that the point breaks, and adds its row or blames what stands in the way of
 * one. False if there seems to be none. */
bool mx_solution_bound_cut(mx_solution_bound *work, const mx_family_point *point, double shortfall);
/* For a centre that breaks nothing. */
void mx_solution_bound_note_promise(mx_solution_bound *work, double shortfall);

/* Completes the blame with the looseness of the rows. Call it before they contract the node. */
void mx_solution_bound_blame(mx_solution_bound *work);

/* For the node as it was last loaded. */
void mx_solution_bound_hint(const mx_solution_bound *work, mx_family_hint *hint);

#endif
