/* Ordinary floating-point searches that supply the branch and bound with trial phases and better points. No
 * bound rests on them. They are rationed by the count of boxes, so a subset always gets the same answer. */
#ifndef MX_NLP_PROBLEMS_SOLUBILITY_PROOF_SCOUT_H
#define MX_NLP_PROBLEMS_SOLUBILITY_PROOF_SCOUT_H

#include "nlp/problems/solubility/proof/region.h"

typedef struct mx_scout mx_scout;

mx_scout *mx_scout_create(const mx_study *study, mx_domain *domain);
void mx_scout_free(mx_scout *scout);

/* For a subset that the domain has just been loaded with. */
void mx_scout_begin(mx_scout *scout, const mx_bound_request *request, mx_bound_result *result);

/* Gives the domain its blend or its gaps, once. Call it before looking for cuts. */
void mx_scout_add_phase_constraints(mx_scout *scout);

/* True if the point splits, and the region has gained a cut. A thorough search is not rationed. */
bool mx_scout_find_cuts(mx_scout *scout, mx_region *region, const double *lambda, bool thorough);

/* These return true if there is news, which is then in the result. */
bool mx_scout_try_blend(mx_scout *scout, const double *lambda);
/* Each time that a long search has doubled in length, runs Ipopt from the point and tries blends around it.
 */
bool mx_scout_check_stall(mx_scout *scout, const double *lambda);
/* The same, at length and not rationed. */
bool mx_scout_last_resort(mx_scout *scout, const double *lambda);

#endif
