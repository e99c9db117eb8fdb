/* Narrows a box of an extraction stage by a linear relaxation of all its equations and limits. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_PROOF_RELAXATION_H
#define MX_NLP_PROBLEMS_EXTRACTION_PROOF_RELAXATION_H

#include "nlp/problems/extraction/proof/stage.h"

typedef struct mx_relaxation mx_relaxation;

mx_relaxation *mx_relaxation_create(const mx_study *study);
void mx_relaxation_free(mx_relaxation *relaxation);

/* Keeps in the box every feasible point whose objective is at most the target, which may be infinite.
 * False only if there is none; otherwise `best` receives an estimate of the best point's variables. */
bool mx_relaxation_narrow(mx_relaxation *relaxation, const mx_stage *stage, double target, mx_box *box,
                          double *best);

#endif
