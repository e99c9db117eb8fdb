#include "enumerate/subsets/estimate.h"

#include <time.h>

#include "core/base/clock.h"
#include "enumerate/subsets/exclusions.h"
#include "enumerate/subsets/sample.h"
#include "enumerate/subsets/subset.h"
#include "nlp/solvers/multistart/tuning.h"

enum { MAX_SOLVES = 2000, MAX_DRAWS = 50000, MAX_SKIPS = 200 };

/* Processor time, since this runs on busy login nodes. */
static double core_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

typedef struct {
    int count;
    double seconds;
} tally;

static double mean(tally sample) {
    return sample.count > 0 ? sample.seconds / sample.count : 0;
}

/* Subsets with missing parameters cost next to nothing and their number is known, so they are timed apart.
 * Excluded ones cost less still. They may be nearly all, so a draw moves on to the next that is allowed. */
double mx_estimate_seconds(mx_solver *solver, const mx_study *study, const mx_census *census,
                           mx_method method, int size, double budget) {
    uint64_t seed = (uint64_t)size, all = census->subsets[size],
             solvable = all - census->excluded[size] - census->missing[size];
    mx_exclusions exclusions = mx_exclusions_of(study);
    tally solved = {0}, skipped = {0};
    mx_record begun[MX_SOLVER_BATCH];
    double start = mx_clock_seconds();
    for (uint64_t draw = 0; draw < all && draw < MAX_DRAWS && solved.count < MAX_SOLVES; draw++) {
        mx_record record = {.size = size, .index = all <= 10 ? draw : mx_sample_below(&seed, all)};
        mx_subset_unrank(study, size, record.index, record.solvents);
        if (!mx_exclusions_find_allowed(&exclusions, size, MAX_SKIPS, record.solvents))
            continue;
        double before = core_seconds();
        mx_solver_begin(solver, method, &record);
        tally *kind = record.status == MX_STATUS_MISSING_PARAMETERS ? &skipped : &solved;
        if (kind == &solved)
            begun[solved.count % MX_SOLVER_BATCH] = record;
        if (++kind->count % MX_SOLVER_BATCH == 0 && kind == &solved)
            mx_solver_finish(solver, method, MX_SOLVER_BATCH, begun);
        kind->seconds += core_seconds() - before;
        if (mx_clock_seconds() - start > (solved.count > 0 || solvable == 0 ? budget : 3 * budget))
            break;
    }
    double before = core_seconds();
    mx_solver_finish(solver, method, (size_t)(solved.count % MX_SOLVER_BATCH), begun);
    solved.seconds += core_seconds() - before;
    return mean(solved) * (double)solvable + mean(skipped) * (double)census->missing[size];
}
