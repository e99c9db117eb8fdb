/* Ordinary floating-point searches that supply the branch and bound with trial phases and better points. No
 * bound rests on them. They are rationed by the count of boxes, so a subset always gets the same answer. */
#ifndef MX_NLP_PROBLEMS_SOLUBILITY_PROOF_HEURISTICS_H
#define MX_NLP_PROBLEMS_SOLUBILITY_PROOF_HEURISTICS_H

#include "nlp/problems/solubility/proof/region.h"

typedef struct mx_heuristics mx_heuristics;

mx_heuristics *mx_heuristics_create(const mx_study *study, mx_domain *domain);
void mx_heuristics_free(mx_heuristics *heuristics);

/* For a subset that the domain has just been loaded with. */
void mx_heuristics_begin(mx_heuristics *heuristics, const mx_bound_request *request, mx_bound_result *result);

/* Gives the domain its blend or its gaps, once. Call it before looking for cuts. */
void mx_heuristics_add_phase_constraints(mx_heuristics *heuristics);

/* True if the point splits, and the region has gained a cut. A thorough search is not rationed. */
bool mx_heuristics_find_cuts(mx_heuristics *heuristics, mx_region *region, const double *lambda,
                             bool thorough);

/* These return true if they find an improvement, which is then in the result. */
bool mx_heuristics_try_blend(mx_heuristics *heuristics, const double *lambda);
/* Each time that a long search has doubled in length, runs Ipopt from the point and tries blends around it.
 */
bool mx_heuristics_search_if_stalled(mx_heuristics *heuristics, const double *lambda);
/* The same, at length and not rationed. */
bool mx_heuristics_search_thoroughly(mx_heuristics *heuristics, const double *lambda);

#endif
