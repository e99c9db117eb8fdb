/* Local solves of a subproblem, and the best rechecked point that they have given. */
#ifndef MX_NLP_SOLVERS_MULTISTART_LOCAL_H
#define MX_NLP_SOLVERS_MULTISTART_LOCAL_H

#include "nlp/solvers/ipopt/ipopt_batch.h"
#include "nlp/solvers/ipopt/ipopt_dense.h"
#include "nlp/solvers/multistart/survey.h"
#include "nlp/solvers/native/native.h"

typedef struct {
    const mx_problem_nlp *hooks;
    mx_subproblem *subproblem;
    mx_survey *survey;   /* is told of each split that turns up */
    mx_solved_by solver; /* of every solve but the last resort, which is Ipopt's */
    mx_ipopt_series ipopt;
    mx_ipopt_batch *batch; /* takes the points that mx_local_confirm leaves to be tested; may be NULL */

    /* The best point, and what is needed to pose its NLP again. */
    mx_record *record;
    mx_nlp_solution best;
    bool best_thorough;
    int best_cut_count;
    mx_cut best_cuts[MX_MAX_CUTS];
} mx_local;

/* Starts a subset: the record is infeasible until a point is adopted. */
void mx_local_begin(mx_local *local, mx_solved_by solver, mx_record *record);

/* Starts a subset on which Ipopt alone has failed once more, and lets its solves go on for longer. */
void mx_local_begin_again(mx_local *local);

/* One solve from found->x. Only the native solver uses the memory. */
mx_nlp_outcome mx_local_solve(mx_local *local, const mx_nlp *nlp, mx_native_memory memory,
                              mx_nlp_solution *found);

bool mx_local_beats_best(const mx_local *local, double objective);

/* Makes an optimum the best point if it passes the recheck. Sets the split, whose host is -1 for none. */
bool mx_local_adopt(mx_local *local, const mx_nlp_solution *optimum, mx_solved_by solver, mx_split *split);

/* Solves from a start with the subproblem's cuts, adding one whenever the optimum splits. */
mx_nlp_outcome mx_local_descend(mx_local *local, const double *start);

/* The same from a feasible start, where there must be an answer: slower ways are tried until one gives it. */
mx_nlp_outcome mx_local_converge(mx_local *local, const double *start);

/* Whether Ipopt alone has ended clearly worse than a feasible seed, and so has left that seed's basin. */
bool mx_local_has_strayed(const mx_local *local, double objective, double seed_objective);

/* Descends by a chain of short solves, each rechecked, which can cross neither a ridge nor unstable ground.
 */
mx_nlp_outcome mx_local_descend_with_move_limits(mx_local *local, const double *start);

/* Branch and bound over the sides of the problem's gaps, with local optima as bounds. */
void mx_local_branch(mx_local *local, const double *start);

/* Solves again by Ipopt from the best point and its multipliers, and adopts the answer unless it is worse.
 * A point that should need no step joins the batch instead, and its record stands only if that is confirmed.
 */
void mx_local_confirm(mx_local *local);

/* Forces in some of each solvent that the best point holds at its minimum, and follows any that then gains. A
 * better basin can lie just off a face of the simplex, well inside one cell of the lattice. After a
 * thorough search, also forces out each minor solvent: beside a binodal, the starts on a face can all be
 * drawn off it, past its own optimum. */
void mx_local_probe_faces(mx_local *local);

#endif
