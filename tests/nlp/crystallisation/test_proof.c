/* The proof against feasible points from the solver, which shares no thermodynamics with it.
 *
 *   MIXENUM_PROOF_SEED, MIXENUM_PROOF_STUDIES  the first random study and how many
 *   MIXENUM_PROOF_KIND                         `batches` or `processes`, for one of the two kinds of draw
 *   MIXENUM_PROOF_BOXES                        how long to try to prove each; those left open are printed */
#include "tests/support/check.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/bounds/verifier.h"
#include "nlp/problems/crystallisation/proof/balance.h"
#include "tests/nlp/crystallisation/draw.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

enum { BOXES_PER_POINT = 25 };
static const double GAP = 1e-4, SOLVER_ERROR = 3e-6;

typedef struct {
    void (*draw)(int seed, const mx_study *candidates, mx_drawn_batch *drawn);
    int studies, largest_size;
} kind;

typedef struct {
    const kind *kind;
    mx_study candidates;
    int studies, points, closed, improved;
    uint64_t boxes;
} campaign;

/* What the point beats by a little more than the solver's error. */
static double worse_than(const mx_record *point) {
    return point->objective * (1 + SOLVER_ERROR);
}

static void place(const mx_balance *balance, const mx_record *point, double *variables) {
    double areas[MX_ENDS] = {0};
    for (int end = 0; end < MX_ENDS; end++) {
        double *theta = variables + end * balance->count;
        mx_crystallisation_solution(point, end, theta);
        double moles = (end == MX_FINAL ? point->scalars[MX_DILUTION] : 1) / (1 - theta[0]);
        for (int i = 0; i < balance->count; i++)
            areas[end] += theta[i] *= moles * balance->models[end].area[i].hi;
        for (int i = 0; i < balance->count; i++)
            theta[i] /= areas[end];
    }
    variables[balance->charge] = areas[MX_INITIAL] / areas[MX_FINAL];
}

/* Boxes of every size around a point must keep it, to the solver's precision, and must not overrate it. */
static void assert_boxes_keep(const mx_study *study, const mx_record *point, mx_random *random) {
    mx_enclosure *enclosures = mx_allocate(MX_ENDS, sizeof *enclosures);
    mx_balance *balance = mx_allocate(1, sizeof *balance);
    *balance = (mx_balance){study, *point, .polytope = mx_polytope_create(mx_balance_row_count(study))};
    for (int end = 0; end < MX_ENDS; end++) {
        mx_study at = *study;
        at.temperature = mx_crystallisation_temperature(study, end);
        mx_enclosure_table *table = mx_enclosure_table_create(&at);
        assert_true(mx_enclosure_load(&enclosures[end], table, true, point->size, point->solvents));
        mx_enclosure_table_free(table);
    }
    if (mx_crystallisation_forbids_oiling(study)) {
        balance->path = mx_path_cuts_create();
        mx_path_cuts_load(balance->path, study, point);
    }
    double variables[MX_BOX_MAX_VARIABLES], best[MX_BOX_MAX_VARIABLES];
    for (int trial = 0; trial < BOXES_PER_POINT; trial++) {
        mx_box box;
        mx_balance_load(balance, enclosures,
                        trial % 2 ? mx_proof_target(study, NAN, GAP) : worse_than(point));
        place(balance, point, variables);
        assert_true(mx_balance_domain(balance, &box));
        double reach = exp(mx_random_between(random, log(1e-3), log(3)));
        for (int k = 0; k <= balance->charge; k++) {
            double scale = reach * (variables[k] + 0.1);
            box.bounds[k].lo = fmax(0, variables[k] - scale * mx_random_between(random, 0.01, 1));
            box.bounds[k].hi =
                fmin(box.bounds[k].hi, variables[k] + scale * mx_random_between(random, 0.01, 1));
        }
        assert_true(mx_balance_narrow(balance, &box, best));
        assert_true(box.bound <= log(fabs(point->objective)) + SOLVER_ERROR);
        for (int k = 0; k <= balance->charge; k++) {
            double slack = SOLVER_ERROR * variables[k] + MX_RECHECK_TOLERANCE;
            if (!(box.bounds[k].lo <= variables[k] + slack && variables[k] - slack <= box.bounds[k].hi)) {
                mx_draw_print(study, "lost", point);
                fail_msg("variable %d, %.9g, is outside %.9g to %.9g", k, variables[k], box.bounds[k].lo,
                         box.bounds[k].hi);
            }
        }
    }
    mx_polytope_free(balance->polytope);
    mx_path_cuts_free(balance->path);
    free(balance);
    free(enclosures);
}

/* The optimum, and the best points of random blends, which lie anywhere in the feasible set. */
static void check_points(campaign *tally, const mx_study *study, mx_record point, mx_random *random) {
    mx_solver *solver = mx_solver_create(study);
    for (int trial = 0; trial < 4; trial++) {
        if (point.status == MX_STATUS_OPTIMAL) {
            assert_boxes_keep(study, &point, random);
            tally->points++;
        }
        double blend[MX_MAX_SIZE];
        mx_random_composition(random, point.size, blend);
        mx_solver_solve_within(solver, blend, blend, &point);
    }
    mx_solver_free(solver);
}

/* With no point counting as an improvement, the search must not close a target that the answer beats. */
static void assert_false_target_stays_open(const mx_study *study, const mx_record *answer) {
    mx_enclosure_table *table = mx_enclosure_table_create(study);
    mx_bound_request request = {study,
                                table,
                                mx_solver_create(study),
                                *answer,
                                .target = worse_than(answer),
                                .threshold = study->minimize ? -1 : 2,
                                .max_boxes = 60};
    mx_bound_result result = {0};
    void *workspace = mx_crystallisation_prover.create(study);
    mx_crystallisation_prover.close(workspace, &request, &result);
    assert_true(result.outcome == MX_BOUND_OPEN || result.outcome == MX_BOUND_STUCK);
    assert_true(!mx_study_prefers(study, request.target, result.bound));
    mx_crystallisation_prover.free(workspace);
    mx_solver_free(request.solver);
    mx_enclosure_table_free(table);
}

static void run_seed(campaign *tally, int seed) {
    mx_drawn_batch drawn;
    tally->kind->draw(seed, &tally->candidates, &drawn);
    const mx_study *study = &drawn.study;
    if (drawn.subset.size <= tally->kind->largest_size) {
        mx_verifier *verifier = mx_verifier_create(study);
        mx_record answer = drawn.subset;
        mx_verifier_solve(verifier, &answer);
        check_points(tally, study, answer, &(mx_random){(uint64_t)seed});
        if (answer.status == MX_STATUS_OPTIMAL)
            assert_false_target_stays_open(study, &answer);
        const mx_verifier_task task = {GAP, answer.objective,
                                       .max_boxes = (uint64_t)mx_test_setting("MIXENUM_PROOF_BOXES", 2000)};
        mx_bound_result result = mx_verifier_close(verifier, &drawn.subset, &task);
        bool improved = result.point.status == MX_STATUS_OPTIMAL;
        tally->studies++;
        tally->boxes += result.boxes;
        tally->closed += result.outcome == MX_BOUND_CLOSED;
        tally->improved += improved;
        if (improved || result.outcome != MX_BOUND_CLOSED) {
            printf("# %s seed %d size %d, bound %.9g\n", improved ? "IMPROVED" : "OPEN", seed, answer.size,
                   fabs(result.bound));
            mx_draw_print(study, "solver", &answer);
            mx_draw_print(study, "proof", &result.point);
            puts(drawn.yaml);
        }
        mx_verifier_free(verifier);
    }
    mx_study_free(&drawn.study);
}

static void random_studies_are_proved_and_keep_their_points(void **state) {
    campaign tally = {*state, .candidates = mx_test_study("ibuprofen-100", NULL)};
    for (int draw = 0; draw < mx_test_setting("MIXENUM_PROOF_STUDIES", tally.kind->studies); draw++)
        run_seed(&tally, mx_test_setting("MIXENUM_PROOF_SEED", 1) + draw);
    mx_study_free(&tally.candidates);
    printf("%d of %d studies closed in %llu boxes, %d answers improved, %d points kept\n", tally.closed,
           tally.studies, (unsigned long long)tally.boxes, tally.improved, tally.points);
    assert_int_equal(tally.improved, 0);
    assert_true(tally.closed >= 0.85 * tally.studies && tally.points > 0);
}

int main(void) {
    static kind plain = {mx_draw_batch, 30, 4}, keyed = {mx_draw_process, 20, 3};
    const struct CMUnitTest tests[] = {
        {"batches", random_studies_are_proved_and_keep_their_points, .initial_state = &plain},
        {"processes", random_studies_are_proved_and_keep_their_points, .initial_state = &keyed}};
    cmocka_set_test_filter(getenv("MIXENUM_PROOF_KIND"));
    return cmocka_run_group_tests(tests, NULL, NULL);
}
