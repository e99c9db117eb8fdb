/* Each problem's proof, handed on in slices of a few boxes, which take their pieces in any order. No point
 * may count as an improvement, so a piece that went astray would close a subset that beats its target. */
#include <stdlib.h>

#include "enumerate/subsets/subset.h"
#include "nlp/bounds/verifier.h"
#include "tests/nlp/bounds/exact.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

enum { SLICE_BOXES = 7, MOST_BOXES = 3000, DRAWS = 6 };

typedef struct {
    mx_bound_outcome outcome;
    double bound;
    uint64_t boxes;
} ending;

/* The first slice has a target of its own, as if a better point had been found after it. */
static ending close_in_slices(mx_bound_request request, double first_target, mx_random *random) {
    const mx_study *study = request.study;
    const mx_prover *prover = study->problem->prover;
    void *workspaces[2] = {prover->create(study), prover->create(study)}, *given = malloc(prover->piece_size);
    mx_bytes open = {0};
    ending end = {.bound = NAN};
    double target = request.target;
    request.max_boxes = SLICE_BOXES;
    request.target = first_target;
    request.handover = (mx_handover){given, .left = &open};
    for (;;) {
        mx_bound_result result = {0};
        prover->close(workspaces[mx_random_below(random, 2)], &request, &result);
        end.boxes += result.boxes;
        end.outcome = result.outcome == MX_BOUND_STUCK ? result.outcome
                      : open.size                      ? MX_BOUND_OPEN
                                                       : MX_BOUND_CLOSED;
        end.bound = result.bound;
        if (end.outcome != MX_BOUND_OPEN || end.boxes > MOST_BOXES)
            break;
        int place = mx_random_below(random, (int)(open.size / prover->piece_size));
        unsigned char *piece = open.data + (size_t)place * prover->piece_size;
        memcpy(given, piece, prover->piece_size);
        open.size -= prover->piece_size;
        memmove(piece, open.data + open.size, prover->piece_size);
        request.handover = (mx_handover){given, 1, end.boxes, mx_random_below(random, 2), &open};
        request.target = target;
    }
    for (size_t place = 0; place < open.size; place += prover->piece_size)
        if (mx_study_prefers(study, mx_piece_bound(open.data + place), end.bound))
            end.bound = mx_piece_bound(open.data + place);
    for (int i = 0; i < 2; i++)
        prover->free(workspaces[i]);
    free(given);
    mx_bytes_free(&open);
    return end;
}

static void check_example(const char *example) {
    mx_study study = mx_test_study(example, NULL);
    mx_random random = {1};
    mx_enclosure_table *table = mx_enclosure_table_create(&study);
    mx_bound_request request = {&study, table, mx_solver_create(&study),
                                .threshold = study.minimize ? -INFINITY : INFINITY};
    int handed_on = 0;
    for (int draw = 0; draw < DRAWS;) {
        request.subset = mx_test_random_subset(&random, &study, 2 + draw % 2);
        mx_record answer = request.subset;
        mx_solver_solve(request.solver, MX_METHOD_SCREEN, &answer);
        if (answer.status != MX_STATUS_OPTIMAL)
            continue;
        draw++;
        double far_short = mx_proof_target(&study, answer.objective, -0.2);
        request.target = mx_proof_target(&study, answer.objective, -1e-5);
        ending end = close_in_slices(request, far_short, &random);
        assert_true(end.outcome != MX_BOUND_CLOSED && !mx_study_prefers(&study, request.target, end.bound));

        request.target = mx_proof_target(&study, answer.objective, 1e-2);
        end = close_in_slices(request, far_short, &random);
        assert_true(end.outcome != MX_BOUND_STUCK);
        handed_on += end.outcome == MX_BOUND_CLOSED && end.boxes > SLICE_BOXES;
    }
    assert_true(handed_on >= DRAWS / 2);
    mx_solver_free(request.solver);
    mx_enclosure_table_free(table);
    mx_study_free(&study);
}

static void slices_close_a_true_target_and_never_a_false_one(void **state) {
    (void)state;
    check_example("ibuprofen");
    check_example("ibuprofen-paper");
    check_example("acetic-acid");
    check_example("ibuprofen-crystallisation");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(slices_close_a_true_target_and_never_a_false_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
