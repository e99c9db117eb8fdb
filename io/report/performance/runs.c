#include "io/report/performance/runs.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/study/study_json.h"
#include "io/results/file/reader.h"

/* Lists grow by whole solvents, so a weak series cannot hold the work per rank exactly. */
#define WEAK_TOLERANCE 1.4

static char *identify(const mx_study *study, const mx_plan *plan) {
    char *text = mx_study_to_json(study);
    char *identity = mx_format("%d %" PRIu64 " %s", (int)plan->method, plan->keep, text);
    free(text);
    return identity;
}

mx_code mx_timed_run_read(const char *path, mx_timed_run *run, mx_error *error) {
    mx_results *results = NULL;
    mx_code code = mx_results_open(path, &results, error);
    if (code != MX_OK)
        return code;
    const mx_study *study = mx_results_study(results);
    const mx_run_facts *facts = mx_results_facts(results);
    mx_study bare = *study;
    bare.solvent_count = bare.interaction_count = 0;
    *run = (mx_timed_run){.path = path,
                          .work = identify(study, &facts->plan),
                          .family = identify(&bare, &facts->plan),
                          .method = facts->plan.method,
                          .ranks = facts->rank_count,
                          .solvents = study->solvent_count,
                          .max_size = study->max_size,
                          .subsets = mx_facts_total(facts).covered,
                          .seconds = facts->wall_seconds,
                          .complete = facts->complete && facts->rank_count > 0 && facts->wall_seconds > 0};
    mx_results_close(results);
    return MX_OK;
}

void mx_timed_run_free(mx_timed_run *run) {
    free(run->work);
    free(run->family);
}

static double rate(const mx_timed_run *run) {
    return (double)run->subsets / run->seconds;
}

/* 1 if both give a rank the same work, and more the further they are from that. */
static double load_mismatch(const mx_timed_run *a, const mx_timed_run *b) {
    double ratio = (double)a->subsets / a->ranks / ((double)b->subsets / b->ranks);
    return fmax(ratio, 1 / ratio);
}

static bool belongs(const mx_timed_run *base, const mx_timed_run *run, bool weak) {
    if (!run->complete)
        return false;
    if (!weak || run->ranks == base->ranks)
        return strcmp(base->work, run->work) == 0;
    return strcmp(base->family, run->family) == 0 && run->subsets > base->subsets &&
           load_mismatch(base, run) <= WEAK_TOLERANCE;
}

static bool is_better_point(const mx_timed_run *base, const mx_timed_run *a, const mx_timed_run *b) {
    if (a->ranks != b->ranks)
        return a->ranks < b->ranks;
    return a->subsets != b->subsets ? load_mismatch(base, a) < load_mismatch(base, b) : rate(a) > rate(b);
}

static mx_scaling_point make_point(const mx_timed_run *runs, int count, const mx_timed_run *run,
                                   double speed_up) {
    mx_scaling_point point = {run, speed_up, .efficiency = speed_up / run->ranks};
    for (int i = 0; i < count; i++)
        if (runs[i].ranks == run->ranks && belongs(run, &runs[i], false)) {
            point.repeats++;
            point.slowest_seconds = fmax(point.slowest_seconds, runs[i].seconds);
        }
    return point;
}

/* The series that starts from `base`. Marks the runs that belong to it. */
static mx_scaling_series follow(const mx_timed_run *runs, int count, const mx_timed_run *base, bool weak,
                                bool *taken) {
    mx_scaling_series series = {weak, 0, mx_allocate((size_t)count, sizeof *series.points)};
    for (int ranks = base->ranks - 1;;) {
        const mx_timed_run *next = NULL;
        for (int i = 0; i < count; i++) {
            if (runs[i].ranks <= ranks || !belongs(base, &runs[i], weak))
                continue;
            taken[i] = true;
            if (!next || is_better_point(base, &runs[i], next))
                next = &runs[i];
        }
        if (!next)
            return series;
        double speed_up = series.count ? base->ranks * rate(next) / rate(series.points[0].run) : base->ranks;
        series.points[series.count++] = make_point(runs, count, next, speed_up);
        ranks = next->ranks;
    }
}

static const mx_timed_run *fewest_ranks(const mx_timed_run *runs, int count, const bool *taken) {
    const mx_timed_run *base = NULL;
    for (int i = 0; i < count; i++)
        if (runs[i].complete && !taken[i] && (!base || runs[i].ranks < base->ranks))
            base = &runs[i];
    return base;
}

int mx_scaling_find_series(const mx_timed_run *runs, int count, mx_scaling_series **series) {
    *series = mx_allocate(2 * (size_t)count + 1, sizeof **series);
    int found = 0;
    for (int weak = 0; weak < 2; weak++) {
        bool *taken = mx_allocate((size_t)count + 1, sizeof *taken);
        for (const mx_timed_run *base = NULL; (base = fewest_ranks(runs, count, taken));) {
            mx_scaling_series next = follow(runs, count, base, weak, taken);
            if (next.count > 1)
                (*series)[found++] = next;
            else
                free(next.points);
        }
        free(taken);
    }
    return found;
}

void mx_scaling_free_series(mx_scaling_series *series, int count) {
    for (int i = 0; i < count; i++)
        free(series[i].points);
    free(series);
}
