/* The frontier, with made-up explorers whose reports come in any order, and kills at any moment. */
#include <string.h>

#include "enumerate/proof/pool.h"
#include "enumerate/search/explorer.h"
#include "enumerate/search/frontier.h"
#include "enumerate/subsets/subset.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

/* Of the 9 + 36 + 84 subsets, every tenth is hard, and takes a tree of pieces. One is the best, and one may
 * be stuck. */
enum { RANKS = 4, MOST_SUBSETS = 84, BEST = 17, STUCK = 20 };
#define GAP 1e-4
#define OPTIMUM 0.3

typedef struct {
    mx_study study;
    double stuck_bound;
    double closed[4][MOST_SUBSETS]; /* the share of each */
} world;

static mx_hard_subset bound_leaf(world *truth, mx_hard_subset subset, mx_incumbent *incumbent) {
    if (subset.size == 2 && subset.index == BEST)
        mx_incumbent_offer(incumbent, &truth->study,
                           &(mx_record){.index = BEST, .size = 2, .objective = OPTIMUM});
    subset.state = subset.index % 10 == 0 ? MX_SUBSET_OPEN : MX_SUBSET_CLOSED;
    subset.bound = 0.9;
    subset.best_objective = incumbent->best_objective;
    truth->closed[subset.size][subset.index] += subset.state == MX_SUBSET_CLOSED;
    return subset;
}

/* A piece is its bound and its share of the subset. Each is halved, and closed once it is small. */
static void close_slice(world *truth, const mx_task *task, size_t task_size, mx_bytes *out) {
    const mx_slice *slice = (const mx_slice *)(task + 1);
    size_t piece_size = truth->study.problem->prover->piece_size, step = piece_size / sizeof(double);
    size_t count = (task_size - sizeof *task - sizeof *slice) / piece_size;
    bool stuck = slice->size == 2 && slice->index == STUCK;
    mx_slice_report report = {slice->number,      1,
                              slice->size,        stuck ? MX_BOUND_STUCK : MX_BOUND_CLOSED,
                              truth->stuck_bound, task->incumbent.best_objective};
    mx_bytes left = {0};
    for (size_t i = 0; i < (count > 0 ? count : 1); i++) {
        double share = count > 0 ? ((const double *)(slice + 1))[i * step + 1] : 1;
        truth->closed[slice->size][slice->index] += share < 0.2 ? share : 0;
        for (int half = 0; half < 2 && share >= 0.2; half++) {
            memcpy(memset(mx_bytes_extend(&left, piece_size), 0, piece_size),
                   (double[]){truth->stuck_bound, share / 2}, sizeof(double[2]));
            report.outcome = MX_BOUND_OPEN;
        }
    }
    mx_bytes_append(out, &(mx_task_report){0, task->tree, .incumbent = task->incumbent},
                    sizeof(mx_task_report));
    mx_bytes_append(out, &report, sizeof report);
    mx_bytes_append(out, left.data, left.size);
    mx_bytes_free(&left);
}

/* Takes one step on the task's last entry. */
static void explore(world *truth, const mx_bytes *bytes, mx_bytes *out) {
    const mx_task *task = (const mx_task *)bytes->data;
    if (task->number == 0) {
        close_slice(truth, task, bytes->size, out);
        return;
    }
    mx_entry entry = ((const mx_entry *)(bytes->data + bytes->size))[-1], halves[2];
    mx_task_report report = {task->number, task->tree, 1, .incumbent = task->incumbent};
    mx_hard_subset subset = {0};
    if (entry.kind == MX_ENTRY_ROOT)
        entry = (mx_entry){MX_ENTRY_RANGE, 1, .end = mx_subset_count(&truth->study, task->size)};
    bool splits = entry.kind == MX_ENTRY_RANGE && entry.end - entry.begin > 1;
    if (splits) {
        entry.share /= 2;
        halves[0] = halves[1] = entry;
        halves[0].end = halves[1].begin = (entry.begin + entry.end) / 2;
    } else {
        subset = bound_leaf(truth, (mx_hard_subset){entry.begin, .size = task->size}, &report.incumbent);
        report.subset_count = subset.state != MX_SUBSET_CLOSED;
    }
    mx_bytes_append(out, &report, sizeof report);
    mx_bytes_append(out, &subset, report.subset_count * sizeof subset);
    size_t before = sizeof *task + task->subset_count * sizeof subset;
    mx_bytes_append(out, bytes->data + before, bytes->size - before - sizeof entry);
    mx_bytes_append(out, halves, splits ? sizeof halves : 0);
}

static mx_frontier *kill_and_resume(const world *truth, mx_frontier *frontier) {
    mx_bytes state = {0};
    mx_search_answer before = mx_frontier_answer(frontier);
    mx_frontier_save(frontier, &state);
    mx_frontier_free(frontier);
    frontier = mx_frontier_create(&truth->study, GAP, sizeof(mx_entry), RANKS);
    assert_true(mx_frontier_restore(frontier, &before, &state));
    mx_search_answer after = mx_frontier_answer(frontier);
    assert_true(after.bound == before.bound && after.nodes == before.nodes);
    assert_near(after.closed, before.closed, 1e-12);
    mx_bytes_free(&state);
    return frontier;
}

static mx_search_answer search(world *truth, mx_random *random, bool with_kills) {
    mx_frontier *frontier = mx_frontier_create(&truth->study, GAP, sizeof(mx_entry), RANKS);
    mx_bytes tasks[RANKS] = {0}, report = {0};
    mx_search_answer answer;
    for (int step = 0; !(answer = mx_frontier_answer(frontier)).finished; step++) {
        mx_bytes *task = &tasks[mx_random_below(random, RANKS)];
        assert_true(step < 100000 && !answer.proved && answer.bounds[2] >= fmax(truth->stuck_bound, OPTIMUM));
        if (with_kills && mx_random_below(random, 30) == 0) {
            frontier = kill_and_resume(truth, frontier);
            for (int rank = 0; rank < RANKS; rank++)
                tasks[rank].size = 0;
        } else if (task->size > 0) {
            explore(truth, task, &report);
            mx_frontier_collect(frontier, report.data, report.size);
            task->size = report.size = 0;
        } else if (mx_frontier_waiting(frontier) > 0) {
            mx_frontier_take(frontier, task);
        }
    }
    assert_int_equal(mx_frontier_waiting(frontier), 0);
    for (int rank = 0; rank < RANKS; rank++)
        mx_bytes_free(&tasks[rank]);
    mx_bytes_free(&report);
    mx_frontier_free(frontier);
    return answer;
}

static void every_subset_is_closed_once_or_stands_in_the_bound(void **state) {
    (void)state;
    world truth = {.study = mx_test_study("ibuprofen-paper", NULL)};
    for (int seed = 0; seed < 40; seed++) {
        mx_random random = {(uint64_t)seed};
        bool harmless = seed % 2;
        memset(truth.closed, 0, sizeof truth.closed);
        truth.stuck_bound = OPTIMUM * (1 + (harmless ? GAP / 2 : 2 * GAP));
        mx_search_answer answer = search(&truth, &random, seed % 4 < 2);
        for (int size = 1; size <= 3; size++)
            for (uint64_t index = 0; index < mx_subset_count(&truth.study, size); index++)
                assert_true(truth.closed[size][index] == 1 || (size == 2 && index == STUCK));
        assert_true(answer.proved == harmless && answer.stuck == !harmless && answer.best.index == BEST);
        assert_true(answer.bound >= truth.stuck_bound &&
                    answer.bound <= OPTIMUM * (1 + (harmless ? GAP : 2 * GAP)));
    }
    mx_study_free(&truth.study);
}

/* How often a report lists the subset. */
static int count_listed(const mx_bytes *report, const mx_hard_subset *wanted) {
    const mx_task_report *head = (const mx_task_report *)report->data;
    int count = 0;
    for (uint64_t i = 0; i < head->subset_count; i++)
        count += ((const mx_hard_subset *)(head + 1))[i].index == wanted->index;
    return count;
}

/* With so many ranks, a subset is bounded at its first node. */
static void a_subset_is_bounded_again_until_the_master_has_its_report(void **state) {
    (void)state;
    mx_study study = mx_test_study("ibuprofen", "min_size=3", NULL);
    mx_explorer *explorer = mx_explorer_create(&study);
    mx_frontier *frontier = mx_frontier_create(&study, GAP, mx_explorer_entry_size(explorer), 1 << 22);
    mx_bytes task = {0}, report = {0};
    do {
        task.size = report.size = 0;
        assert_true(mx_frontier_waiting(frontier) > 0);
        mx_frontier_take(frontier, &task);
        mx_explorer_run(explorer, task.data, task.size, NULL, NULL, &report);
        mx_frontier_collect(frontier, report.data, report.size);
    } while (((mx_task_report *)report.data)->subset_count == 0);
    const mx_hard_subset bounded = *(mx_hard_subset *)(report.data + sizeof(mx_task_report));

    ((mx_task *)task.data)->number += 1000000; /* as if that report had come too late */
    report.size = 0;
    mx_explorer_run(explorer, task.data, task.size, NULL, NULL, &report);
    assert_int_equal(count_listed(&report, &bounded), 1);

    mx_bytes next = {0};
    mx_frontier_take(frontier, &next);
    assert_int_equal(((mx_task *)next.data)->subset_count, 1);
    next.size = sizeof(mx_task) + sizeof bounded; /* what it tells, with the same entries once more */
    mx_task *again = memcpy(next.data, task.data, sizeof *again);
    again->number++;
    again->subset_count = 1;
    mx_bytes_append(&next, task.data + sizeof(mx_task), task.size - sizeof(mx_task));
    report.size = 0;
    mx_explorer_run(explorer, next.data, next.size, NULL, NULL, &report);
    assert_int_equal(count_listed(&report, &bounded), 0);
    mx_bytes_free(&next);
    mx_bytes_free(&task);
    mx_bytes_free(&report);
    mx_frontier_free(frontier);
    mx_explorer_free(explorer);
    mx_study_free(&study);
}

static void ties_do_not_add_up(void **state) {
    (void)state;
    mx_study study = mx_test_study("ibuprofen-paper", NULL);
    mx_incumbent incumbent = mx_incumbent_create(GAP);
    assert_true(mx_incumbent_offer(&incumbent, &study, &(mx_record){.size = 3, .objective = 0.3}));
    assert_true(
        mx_incumbent_offer(&incumbent, &study, &(mx_record){.size = 2, .objective = 0.3 * (1 - 7e-8)}));
    assert_false(
        mx_incumbent_offer(&incumbent, &study, &(mx_record){.size = 1, .objective = 0.3 * (1 - 14e-8)}));
    assert_false(
        mx_incumbent_offer(&incumbent, &study, &(mx_record){.size = 3, .objective = 0.3 * (1 + 2e-8)}));
    assert_true(mx_incumbent_target(&incumbent, &study, GAP) <= incumbent.best.objective * (1 + GAP));
    assert_true(
        mx_incumbent_offer(&incumbent, &study, &(mx_record){.size = 3, .objective = 0.3 * (1 + 5e-8)}));
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_subset_is_closed_once_or_stands_in_the_bound),
        cmocka_unit_test(a_subset_is_bounded_again_until_the_master_has_its_report),
        cmocka_unit_test(ties_do_not_add_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
