#include "nlp/solvers/native/trail.h"

#include <math.h>
#include <string.h>

#include "nlp/solvers/multistart/tuning.h"

static void note_active(const double *multipliers, int first, int end, int first_bit, mx_trail_point *point) {
    for (int k = first, bit = first_bit; k < end; k++, bit++)
        point->active[bit / 64] |= (uint64_t)(multipliers[k] > 0) << bit % 64;
}

static bool is_near(int n, const mx_trail_point *a, const mx_trail_point *b, const double *scales) {
    double reach = a->is_start ? MX_SAME_START : MX_SAME_WAY;
    bool near = a->is_start == b->is_start && memcmp(a->active, b->active, sizeof a->active) == 0;
    for (int j = 0; near && j < n; j++)
        near = fabs(a->x[j] - b->x[j]) < reach * scales[j];
    return near;
}

bool mx_trail_visit(mx_trail *trail, const mx_nlp *nlp, const double *scales, const mx_nlp_solution *solution,
                    const double *change) {
    int n = nlp->variable_count;
    mx_trail_point *here = &trail->points[trail->count];
    here->is_start = !change;
    memset(here->active, 0, sizeof here->active);
    note_active(solution->bound_multipliers, 0, n, 0, here);
    note_active(solution->multipliers, nlp->equality_count, nlp->row_count, n, here);
    for (int j = 0; j < n; j++)
        here->x[j] = solution->x[j] + (change ? change[j] : 0);
    for (int k = 0; k < trail->finished; k++)
        if (is_near(n, here, &trail->points[k], scales))
            return true;
    trail->count += trail->count + 1 < MX_TRAIL_POINTS;
    return false;
}
