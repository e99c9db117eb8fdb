#include "nlp/minlp/solve/starts.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/minlp/propagation.h"
#include "nlp/minlp/random.h"

enum { MOST_DRAWS = 20 };
static const double PUSH = 1e-2;
/* A range beyond this many times its near end is drawn from by decades, half the time. */
static const double WIDE = 100;
static const double OPEN_REACH = 10; /* times the size of the initial value, on a side without a bound */

double mx_start_inside(mx_bounds range, double value) {
    value = mx_bounds_clamp(range, value);
    double push = PUSH * fmin(range.upper - range.lower, fmax(1, fabs(value)));
    return mx_bounds_clamp((mx_bounds){range.lower + push, range.upper - push}, value);
}

static double draw_within(mx_bounds range, double initial, uint64_t *random) {
    double centre = mx_bounds_clamp(range, initial), size = fmax(1, fabs(centre));
    double reach = range.upper - range.lower;
    if (isinf(reach))
        reach = OPEN_REACH * size;
    else if (reach > WIDE * size && mx_draw(random) < 0.5)
        reach = size * pow(reach / size, mx_draw(random));
    range = mx_bounds_meet(range, (mx_bounds){centre - reach, centre + reach});
    return range.lower + mx_draw(random) * (range.upper - range.lower);
}

/* A variable that the earlier ones determine then gets its value from them. */
static void dive(const mx_reduced_model *reduced, const mx_derivatives *derivatives, uint64_t *random,
                 double *x) {
    int count = derivatives->column_count, *order = mx_allocate((size_t)count, sizeof *order);
    for (int k = 0; k < count; k++) {
        int other = (int)(mx_draw(random) * (k + 1));
        order[k] = order[other], order[other] = k;
    }
    mx_propagator *propagator =
        mx_propagator_create(&reduced->system, NULL, INFINITY, MX_FEASIBILITY_TOLERANCE);
    if (!mx_propagator_start(propagator))
        mx_propagator_undo(propagator, 0);
    for (int k = 0; k < count; k++) {
        int variable = derivatives->variables[order[k]];
        size_t mark = mx_propagator_mark(propagator);
        double value = x[order[k]] =
            draw_within(mx_propagator_ranges(propagator)[variable], reduced->model->start[variable], random);
        if (!mx_propagator_narrow(propagator, variable, (mx_bounds){value, value}))
            mx_propagator_undo(propagator, mark);
    }
    mx_propagator_free(propagator);
    free(order);
}

bool mx_start_draw(const mx_reduced_model *reduced, mx_derivatives *derivatives, int number, uint64_t seed,
                   double *x) {
    const mx_bounds *ranges = reduced->is_linear ? reduced->system.bounds : reduced->ranges;
    uint64_t random = mx_mix(seed, (uint64_t)number);
    for (int draw = 0; draw < MOST_DRAWS; draw++) {
        bool dives = (number + draw) % 2 == 1;
        if (dives)
            dive(reduced, derivatives, &random, x);
        for (int j = 0; j < derivatives->column_count && !dives; j++) {
            mx_bounds range = ranges[derivatives->variables[j]];
            double initial = reduced->model->start[derivatives->variables[j]];
            x[j] =
                number + draw == 0 ? mx_start_inside(range, initial) : draw_within(range, initial, &random);
        }
        if (mx_derivatives_evaluate(derivatives, x) && mx_derivatives_differentiate(derivatives))
            return true;
    }
    return false;
}
