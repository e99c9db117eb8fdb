#include "nlp/solvers/native/trail.h"

#include "core/base/dense.h"
#include "nlp/solvers/multistart/tuning.h"

enum { MOST_ROWS = 64 };               /* an NLP with more inequalities leaves no trail */
static const double LEAST_ROOM = 1e-6; /* in units of the scale */

static uint64_t positive_set(const double *multipliers, int count) {
    uint64_t set = 0;
    for (int k = 0; k < count; k++)
        set = 2 * set + (multipliers[k] > 0);
    return set;
}

/* Writes the point after the last, without counting it. NULL if the NLP leaves no trail. */
static mx_trail_point *place(mx_trail *trail, const mx_nlp *nlp, const mx_nlp_solution *solution,
                             const double *change) {
    int n = nlp->variable_count, inequalities = nlp->row_count - nlp->equality_count;
    if (inequalities > MOST_ROWS)
        return NULL;
    mx_trail_point *here = &trail->points[trail->count];
    here->is_start = !change;
    here->reach = change ? MX_SAME_WAY : MX_SAME_START;
    here->bounds = change ? positive_set(solution->bound_multipliers, n) : 0;
    here->rows = change ? positive_set(solution->multipliers + nlp->equality_count, inequalities) : 0;
    for (int j = 0; j < n; j++)
        here->x[j] = solution->x[j] + (change ? change[j] : 0);
    return here;
}

static void keep(mx_trail *trail) {
    trail->count += trail->count + 1 < MX_TRAIL_POINTS;
}

/* Basins are narrower beside a bound, so there the reach shrinks as the square root of the distance to it. */
static bool joins(const mx_nlp *nlp, const double *scales, const mx_trail_point *here,
                  const mx_trail_point *old) {
    bool near = here->is_start == old->is_start && here->bounds == old->bounds && here->rows == old->rows;
    for (int j = 0; near && j < nlp->variable_count; j++) {
        double gap = here->x[j] - old->x[j], room = mx_min(here->x[j], old->x[j]) - nlp->lower[j];
        room = mx_min(mx_max(room, LEAST_ROOM * scales[j]), scales[j]);
        near = gap * gap < old->reach * old->reach * scales[j] * room;
    }
    return near;
}

bool mx_trail_visit(mx_trail *trail, const mx_nlp *nlp, const double *scales, const mx_nlp_solution *solution,
                    const double *change) {
    const mx_trail_point *here = place(trail, nlp, solution, change);
    if (!here)
        return false;
    for (int k = 0; k < trail->finished; k++)
        if (joins(nlp, scales, here, &trail->points[k]))
            return true;
    keep(trail);
    return false;
}

void mx_trail_add_optimum(mx_trail *trail, const mx_nlp *nlp, const mx_nlp_solution *optimum) {
    mx_trail_point *here = place(trail, nlp, optimum, (const mx_point){0});
    if (!here)
        return;
    here->reach = MX_SAME_END;
    keep(trail);
}
