/* One stage, per unit of feed. The variables are the solvents' flows, ln K of every component
 * (K = extract / raffinate), and the flows E and R. The mole balances are built in: of a component's flow m
 * the raffinate has the fraction m / (R + K E), which holds where a phase vanishes too. Shared by the
 * extraction files only. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_NLP_H
#define MX_NLP_PROBLEMS_EXTRACTION_NLP_H

#include "nlp/problems/extraction/statement.h"
#include "nlp/solvers/subproblem.h"

/* The workspace: the study's limits by mass and on recoveries. */
typedef struct {
    int count;
    mx_extraction_limit others[MX_MAX_EXTRACTION_LIMITS];
} mx_stage_limits;

/* The index of the variable E; R follows it. */
static inline int mx_extraction_flows(const mx_subproblem *subproblem) {
    return subproblem->size + subproblem->mixture.count;
}

static inline double mx_extraction_weighted(const mx_study *study, double solvent_to_feed,
                                            const double *extract) {
    const double *settings = study->settings;
    return settings[MX_FLOW_WEIGHT] * solvent_to_feed +
           settings[MX_CARRIER_WEIGHT] * extract[study->carrier] -
           settings[MX_SOLUTE_WEIGHT] * extract[study->solute];
}

void mx_extraction_liquids(const mx_subproblem *subproblem, const double *x, double *extract,
                           double *raffinate);
/* Sets the linear rows on the solvents' flows. */
void mx_extraction_limit_flows(mx_subproblem *subproblem);
void mx_extraction_define(mx_subproblem *subproblem, const double *start, mx_nlp *nlp);

#endif
