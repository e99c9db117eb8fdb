/* `oiling_out: forbid` in a proof: tangent-plane cuts on the liquid at a point of the path. Any point gives
 * valid cuts, so the choice of one need not be rigorous. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_PROOF_PATH_CUTS_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_PROOF_PATH_CUTS_H

#include "core/record.h"
#include "nlp/bounds/linear/polytope.h"

/* It serves one study, and holds a subset's models at the temperatures of the path. */
typedef struct mx_path_cuts mx_path_cuts;

mx_path_cuts *mx_path_cuts_create(void);
void mx_path_cuts_free(mx_path_cuts *path);

/* The subset must have all its parameters. */
void mx_path_cuts_load(mx_path_cuts *path, const mx_study *study, const mx_record *subset);

/* A point at which the batch oils out, or 0. */
int mx_path_cuts_choose(mx_path_cuts *path, const mx_record *batch);

/* From the forms of both ends' area fractions. It adds up to 2 size + 3 rows. */
void mx_path_cuts_require(mx_path_cuts *path, int point, const mx_affine_space *space, const mx_affine *start,
                          const mx_affine *end, mx_polytope *polytope);

#endif
