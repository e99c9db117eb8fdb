/* `oiling_out: forbid` in a proof: tangent-plane cuts on the liquid at a point of the path. Any point and
 * trial phase give a valid cut, so their choice need not be rigorous. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_PROOF_PATH_CUTS_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_PROOF_PATH_CUTS_H

#include "core/record.h"
#include "nlp/bounds/linear/polytope.h"
#include "nlp/bounds/liquids/potential.h"
#include "nlp/solvers/multistart/cut.h"

/* It serves one study, and holds a subset's models at the temperatures of the path. */
typedef struct mx_path_cuts mx_path_cuts;

mx_path_cuts *mx_path_cuts_create(void);
void mx_path_cuts_free(mx_path_cuts *path);

/* The subset must have all its parameters. */
void mx_path_cuts_load(mx_path_cuts *path, const mx_study *study, const mx_record *subset);

/* Where the batch oils out most. False if it does not. */
bool mx_path_cuts_choose(mx_path_cuts *path, const mx_record *batch, mx_split *split);

/* Sets forms of the potentials at a point, from those of both ends' area fractions, which are the space's two
 * simplices. Returns the model there, or NULL if the box gives none. */
const mx_potential_model *mx_path_cuts_enclose(mx_path_cuts *path, int point, const mx_affine_space *space,
                                               const mx_affine *start, const mx_affine *end, mx_affine *mu);

/* The row of the split's point and phase. */
void mx_path_cuts_require(mx_path_cuts *path, const mx_split *split, const mx_affine_space *space,
                          const mx_affine *start, const mx_affine *end, mx_polytope *polytope);

#endif
