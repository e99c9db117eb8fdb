/* Holds the three methods against brute force on seeded random studies. Each miss is printed with its study.
 *
 *   MIXENUM_BRUTE_SEED   the first seed; setting it leaves out the regression seeds
 *   MIXENUM_BRUTE_KIND   `batches` or `processes`, for one of the two kinds of draw
 *   MIXENUM_BRUTE_DRAWS  how many seeds
 *   MIXENUM_BRUTE_IPOPT  every so many draws are solved by Ipopt alone too */
#include "tests/support/check.h"

#include <stdio.h>
#include <stdlib.h>

#include "nlp/problems/crystallisation/description.h"
#include "nlp/problems/crystallisation/path.h"
#include "nlp/solvers/solver.h"
#include "tests/nlp/crystallisation/draw.h"
#include "tests/nlp/crystallisation/grid_search.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

static const double TOLERANCE = 1e-6; /* of the loss, or the solvent use */

typedef struct {
    void (*draw)(int seed, const mx_study *candidates, mx_drawn_batch *drawn);
    int draws, regression_seeds[16];
} kind;

typedef struct {
    const kind *kind;
    mx_study candidates;
    int draws, misses, optimal, found, matched, on_path;
} campaign;

static double cost_of(const mx_record *answer) {
    return answer->status == MX_STATUS_OPTIMAL ? fabs(answer->objective) : INFINITY;
}

/* The kind of miss, or NULL. */
static const char *judge(mx_grid_search *search, const mx_record *answer, double least_cost) {
    if (answer->status == MX_STATUS_FAILED || answer->status == MX_STATUS_MISSING_PARAMETERS)
        return mx_status_names[answer->status];
    const char *fault = answer->status == MX_STATUS_OPTIMAL ? mx_grid_search_recheck(search, answer) : NULL;
    return fault ? fault : least_cost < cost_of(answer) * (1 - TOLERANCE) ? "beaten" : NULL;
}

static void run_seed(campaign *tally, int seed) {
    mx_drawn_batch drawn;
    tally->kind->draw(seed, &tally->candidates, &drawn);
    const mx_study *study = &drawn.study;
    int methods = seed % mx_test_setting("MIXENUM_BRUTE_IPOPT", 10) ? MX_METHOD_IPOPT_ONLY : MX_METHOD_COUNT;
    mx_record answers[MX_METHOD_COUNT], found = drawn.subset;
    mx_solver *solver = mx_solver_create(study);
    double least_cost = INFINITY;
    for (int method = 0; method < methods; method++) {
        answers[method] = drawn.subset;
        mx_solver_solve(solver, (mx_method)method, &answers[method]);
        least_cost = fmin(least_cost, cost_of(&answers[method]));
    }
    mx_solver_free(solver);

    mx_grid_search *search = mx_grid_search_create(study);
    double grid_cost = mx_grid_search_run(search, answers, &found);
    const char *miss = NULL;
    for (int method = 0; method < methods && !miss; method++)
        miss = judge(search, &answers[method], fmin(least_cost, grid_cost));
    tally->draws++;
    tally->misses += miss != NULL;
    tally->optimal += least_cost < INFINITY;
    tally->found += grid_cost < INFINITY;
    tally->matched += grid_cost < 1.01 * least_cost;
    tally->on_path += answers->status == MX_STATUS_OPTIMAL && mx_crystallisation_forbids_oiling(study) &&
                      mx_crystallisation_touches_binodal(study, answers, 8, MX_PATH_POINTS - 9);
    if (miss) {
        printf("# MISS seed %d size %d: %s; brute force has %.9g\n", seed, found.size, miss, grid_cost);
        for (int method = 0; method < methods; method++)
            mx_draw_print(study, mx_method_names[method], &answers[method]);
        mx_draw_print(study, "brute force", &found);
        puts(drawn.yaml);
        fflush(stdout);
    }
    mx_grid_search_free(search);
    mx_study_free(&drawn.study);
}

static void nothing_beats_an_answer(void **state) {
    campaign tally = {*state, .candidates = mx_test_study("ibuprofen-100", NULL)};
    for (const int *seed = tally.kind->regression_seeds; *seed && !getenv("MIXENUM_BRUTE_SEED"); seed++)
        run_seed(&tally, *seed);
    for (int draw = 0; draw < mx_test_setting("MIXENUM_BRUTE_DRAWS", tally.kind->draws); draw++)
        run_seed(&tally, mx_test_setting("MIXENUM_BRUTE_SEED", 1) + draw);
    mx_study_free(&tally.candidates);
    printf("%d misses in %d draws; of the %d that are feasible, brute force solves %d, and %d to 1%%; a path "
           "limits %d\n",
           tally.misses, tally.draws, tally.optimal, tally.found, tally.matched, tally.on_path);
    assert_int_equal(tally.misses, 0);
    /* A search that found nothing would miss nothing. */
    assert_true(tally.draws < 20 || (tally.optimal > tally.draws / 4 && tally.matched > 0.8 * tally.optimal));
}

int main(void) {
    static kind plain = {mx_draw_batch,
                         40,
                         {1149, 1339, 3299, 700661, 702768, 810482, 811079, 814453, 911065, 934010, 950301,
                          954868, 973681}},
                keyed = {mx_draw_process, 15, {179, 884, 1234, 900263, 900414, 900644}};
    const struct CMUnitTest tests[] = {{"batches", nothing_beats_an_answer, .initial_state = &plain},
                                       {"processes", nothing_beats_an_answer, .initial_state = &keyed}};
    cmocka_set_test_filter(getenv("MIXENUM_BRUTE_KIND"));
    return cmocka_run_group_tests(tests, NULL, NULL);
}
