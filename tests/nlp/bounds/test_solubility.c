/* The solubility proof on seeded random studies: MIXENUM_DRAWS of them, from MIXENUM_SEED. */
#include "tests/support/check.h"

#include "io/input/study/study.h"
#include "nlp/bounds/verifier.h"
#include "tests/nlp/brute_force/draw.h"
#include "tests/nlp/brute_force/oracle.h"
#include "tests/support/study.h"

#define GAP 1e-4
#define STUDY_FILE "drawn.yaml"

static bool draw_study(int seed, const mx_study *candidates, mx_study *study) {
    mx_random random = {(uint64_t)seed};
    random.state = mx_random_bits(&random);
    FILE *file = fopen(STUDY_FILE, "w");
    assert_non_null(file);
    mx_brute_draw(&random, &mx_solubility, candidates, file);
    assert_int_equal(fclose(file), 0);
    mx_error error;
    if (mx_study_load(STUDY_FILE, NULL, 0, study, NULL, &error) != MX_OK)
        return false;
    file = fopen(STUDY_FILE, "a");
    assert_non_null(file);
    mx_brute_draw_by_mass(&random, study, file);
    assert_int_equal(fclose(file), 0);
    return true;
}

/* Given a target that a known point beats, and no way to report a better one, the search must not close, and
 * wherever it is cut short its bound must cover that point. */
static bool respects(const mx_study *study, const mx_record *point, uint64_t boxes) {
    double slightly_worse = mx_proof_target(study, point->objective, -GAP / 10);
    mx_enclosure_table *table = mx_enclosure_table_create(study);
    mx_bound_request request = {.study = study,
                                .table = table,
                                .solver = mx_solver_create(study),
                                .subset = *point,
                                .target = mx_proof_target(study, point->objective, boxes % 2 ? -GAP : -0.3),
                                .threshold = -mx_proof_target(study, NAN, 0),
                                .max_boxes = boxes};
    mx_bound_result result = {0};
    void *workspace = mx_solubility_prover.create(study);
    mx_solubility_prover.close(workspace, &request, &result);
    mx_solubility_prover.free(workspace);
    mx_solver_free(request.solver);
    mx_enclosure_table_free(table);
    return (result.outcome == MX_BOUND_OPEN || result.outcome == MX_BOUND_STUCK) &&
           mx_study_prefers(study, result.bound, slightly_worse);
}

/* The fault, or NULL. The proof starts with no point, so it has to find the optimum by itself. */
static const char *judge(const mx_study *study, mx_brute_subject *subject, int seed,
                         mx_bound_result *result) {
    mx_record answer = subject->subset;
    mx_solver *solver = mx_solver_create(study);
    mx_solver_solve(solver, MX_METHOD_SCREEN, &answer);
    mx_solver_free(solver);
    mx_verifier *verifier = mx_verifier_create(study);
    mx_verifier_task task = {
        .gap = GAP, .best = NAN, .max_boxes = (uint64_t)mx_test_setting("MIXENUM_BOXES", 30000)};
    *result = mx_verifier_close(verifier, &answer, &task);
    mx_verifier_free(verifier);

    static mx_error fault;
    bool found = result->point.status == MX_STATUS_OPTIMAL;
    if (found && !mx_brute_recheck(subject, &result->point, &fault))
        return fault.message;
    double target = mx_proof_target(study, result->point.objective, GAP * 1.01);
    if (result->outcome == MX_BOUND_CLOSED && mx_study_prefers(study, answer.objective, target))
        return "it proved a value that the solver beats";
    if (found && !respects(study, &result->point, 1 + (uint64_t)seed % 701))
        return "it discarded a feasible point";
    if (result->outcome == MX_BOUND_STUCK || (result->outcome != MX_BOUND_CLOSED && answer.size <= 3))
        return "it did not close";
    return NULL;
}

static void random_studies_are_closed_at_their_optima(void **state) {
    (void)state;
    mx_study candidates = mx_test_study("ibuprofen-100", NULL), study;
    int first = mx_test_setting("MIXENUM_SEED", 1), faults = 0, closed = 0, open = 0;
    for (int seed = first; seed < first + mx_test_setting("MIXENUM_DRAWS", 200); seed++) {
        if (!draw_study(seed, &candidates, &study))
            continue;
        mx_record subset = {.size = study.max_size, .solvents = {0, 1, 2, 3, 4, 5, 6, 7}};
        mx_brute_subject *subject = mx_brute_subject_create(&study, &subset);
        if (subject) {
            mx_bound_result result;
            const char *fault = judge(&study, subject, seed, &result);
            if (fault || mx_test_setting("MIXENUM_VERBOSE", 0))
                printf("seed %d, size %d, %s: outcome %d, objective %.9g, bound %.9g, %.0f boxes: %s\n", seed,
                       subset.size, mx_miscibility_names[study.miscibility], (int)result.outcome,
                       result.point.objective, result.bound, (double)result.boxes, fault ? fault : "passed");
            if (fault)
                mx_brute_print(&study, "its point", &result.point);
            faults += fault != NULL;
            closed += result.outcome == MX_BOUND_CLOSED;
            open += result.outcome != MX_BOUND_CLOSED;
            mx_brute_subject_free(subject);
        }
        mx_study_free(&study);
    }
    mx_study_free(&candidates);
    printf("%d closed, %d open, %d faults\n", closed, open, faults);
    assert_int_equal(faults, 0);
    assert_true(closed > 20 * open);
}

/* This optimum is on the edge of a gap, and the order of the list decides on which. */
static void both_sides_of_a_gap_are_searched(void **state) {
    (void)state;
    const char *const lists[] = {"solvents=[chloroform, methanol, water]",
                                 "solvents=[water, methanol, chloroform]"};
    for (int k = 0; k < 2; k++) {
        mx_study study = mx_test_study("ibuprofen-paper", lists[k], NULL);
        mx_record optimum = {.size = 3, .solvents = {0, 1, 2}, .objective = 0.338635};
        assert_true(respects(&study, &optimum, 2000));
        assert_true(respects(&study, &optimum, 2001));
        mx_study_free(&study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_studies_are_closed_at_their_optima),
        cmocka_unit_test(both_sides_of_a_gap_are_searched),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
