/* The store, the reader and amendments, fed with made-up rows so that failures and ties are common. */
#include <stdlib.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "enumerate/subsets/records.h"
#include "enumerate/subsets/subset.h"
#include "io/input/study/study_json.h"
#include "io/results/disk/files.h"
#include "io/results/file/amend.h"
#include "io/results/hdf/hdf.h"
#include "io/results/store/kept_rows.h"
#include "io/results/store/store.h"
#include "nlp/solvers/solver.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

enum { SIZE = 3, SUBSETS = 84, KEEP = 10 };
static const char *const PATH = "out.h5";

static mx_study study;
static mx_space *space;
static mx_error error;
static mx_solver *real_solver; /* used instead of made-up rows if set */

static mx_record row_of(uint64_t index) {
    mx_record record = {.index = index, .size = SIZE};
    mx_subset_unrank(&study, SIZE, index, record.solvents);
    mx_record_reset(&record, index % 7 <= MX_STATUS_FAILED ? (mx_status)(index % 7) : MX_STATUS_OPTIMAL);
    if (real_solver)
        mx_solver_solve(real_solver, MX_METHOD_IPOPT, &record);
    else if (record.status == MX_STATUS_OPTIMAL)
        record.objective = (double)(index * 5 % 11);
    return record;
}

static mx_store *open_store(uint64_t keep, uint64_t most_rows_to_join) {
    mx_store_settings settings = {.output = PATH,
                                  .resume = true,
                                  .most_rows_to_join = most_rows_to_join,
                                  .plan = {.keep = keep, .shard_count = 1},
                                  .rank_count = 1,
                                  .mpi_version = "none"};
    mx_store *store;
    assert_int_equal(mx_store_open(space, &settings, &store, &error), MX_OK);
    return store;
}

/* Each chunk becomes a part. */
static void add(mx_store *store, uint64_t begin, uint64_t end) {
    mx_bytes bytes = {0};
    mx_batch batch = mx_batch_begin(&space->layouts[SIZE], mx_store_filter(store, SIZE), &bytes);
    for (uint64_t index = begin; index < end; index++) {
        mx_record record = row_of(index);
        mx_record_pack(batch.layout, &record, batch.row);
        mx_batch_add(&batch);
    }
    mx_batch_end(&batch);
    mx_arrival arrival = {
        batch.layout, {begin, end}, .batch = mx_batch_read(batch.layout, bytes.data, bytes.size)};
    assert_int_equal(mx_store_add(store, &arrival, &error), MX_OK);
    assert_int_equal(mx_store_tick(store, &error), MX_OK);
    mx_bytes_free(&bytes);
}

static mx_results *open_results(void) {
    mx_results *results;
    assert_int_equal(mx_results_open(PATH, &results, &error), MX_OK);
    return results;
}

static void finish(mx_store *store, mx_code expected) {
    const char *path;
    assert_int_equal(mx_store_finish(store, &path, &error), expected);
    mx_store_close(store);
}

static mx_results *store_all(uint64_t keep) {
    mx_store *store = open_store(keep, SUBSETS);
    add(store, 0, SUBSETS);
    finish(store, MX_OK);
    return open_results();
}

static bool find(mx_results *results, uint64_t index, mx_record *record) {
    bool found;
    assert_int_equal(mx_results_find(results, SIZE, row_of(index).solvents, record, &found, &error), MX_OK);
    return found;
}

static size_t place_of(uint64_t index) {
    size_t ahead = 0;
    for (uint64_t other = 0; other < SUBSETS; other++)
        ahead += row_of(other).objective > row_of(index).objective ||
                 (row_of(other).objective == row_of(index).objective && other < index);
    return ahead;
}

static void assert_holds_best_and_failed(mx_results *results) {
    mx_record record, *best;
    for (uint64_t index = 0; index < SUBSETS; index++) {
        mx_status status = row_of(index).status;
        assert_int_equal(find(results, index, &record),
                         status == MX_STATUS_FAILED ||
                             (status == MX_STATUS_OPTIMAL && place_of(index) < KEEP));
    }
    size_t count;
    assert_int_equal(mx_results_best(results, 0, SUBSETS, &best, &count, &error), MX_OK);
    assert_int_equal(count, KEEP);
    for (size_t i = 0; i < count; i++)
        assert_int_equal(place_of(best[i].index), i);
    free(best);
    assert_int_equal(mx_results_facts(results)->sizes[SIZE].status_counts[MX_STATUS_INFEASIBLE], SUBSETS / 7);
}

static void keep_survives_any_order_and_any_restart(void **state) {
    (void)state;
    enum { CHUNKS = 7, LENGTH = SUBSETS / CHUNKS };
    mx_random random = {1};
    for (uint64_t stride = 1; stride < CHUNKS; stride++) {
        mx_store *store = open_store(KEEP, SUBSETS);
        for (uint64_t i = 1; i <= CHUNKS; i++) {
            add(store, i * stride % CHUNKS * LENGTH, (i * stride % CHUNKS + 1) * LENGTH);
            int event = i < CHUNKS ? mx_random_below(&random, 3) : 0;
            if (event == 1)
                finish(store, MX_STOPPED_EARLY);
            else if (event == 2)
                mx_store_close(store);
            store = event ? open_store(KEEP, SUBSETS) : store;
        }
        finish(store, MX_OK);
        mx_results *results = open_results();
        assert_holds_best_and_failed(results);
        mx_results_close(results);
        unlink(PATH);
    }
}

static void a_large_run_stops_with_a_preview_and_loses_nothing(void **state) {
    (void)state;
    real_solver = mx_solver_create(&study);
    for (uint64_t begin = 0; begin < 30; begin += 10) {
        mx_store *store = open_store(0, 15);
        assert_int_equal(mx_store_facts(store)->sizes[SIZE].covered, begin);
        add(store, begin, begin + 10);
        finish(store, MX_STOPPED_EARLY);
        mx_results *results = open_results();
        const mx_run_facts *facts = mx_results_facts(results);
        assert_int_equal(facts->preview, begin > 0);
        assert_int_equal(mx_results_row_count(results, SIZE),
                         begin ? facts->sizes[SIZE].status_counts[MX_STATUS_OPTIMAL] : 10);
        mx_results_close(results);
    }
    mx_store *store = open_store(0, 15);
    add(store, 30, SUBSETS);
    finish(store, MX_OK);
    mx_results *results = open_results();
    assert_true(mx_results_facts(results)->complete && !mx_results_facts(results)->preview);
    assert_int_equal(mx_results_row_count(results, SIZE), SUBSETS);
    assert_false(mx_file_exists("out.h5" MX_PARTS_SUFFIX));
    mx_results_close(results);
    mx_solver_free(real_solver);
    real_solver = NULL;
}

static mx_record optimal_row(uint64_t index, double objective) {
    mx_record record = row_of(index);
    record.status = MX_STATUS_OPTIMAL;
    record.objective = objective;
    return record;
}

static mx_results *amend(mx_results *results, const mx_record *rows, size_t count) {
    mx_proof proof = {.attempted = true, .proved = true, .gap = 1e-4, .assumptions = "none"};
    proof.sizes[SIZE] = (mx_size_proof){.proved = true, .objective = 50, .bound = 50.005, .outside = 12};
    assert_int_equal(mx_results_check_amendable(results, &error), MX_OK);
    assert_int_equal(mx_results_amend(results, &proof, rows, count, &error), MX_OK);
    assert_int_equal(mx_results_amend(results, &proof, rows, count, &error), MX_RUNTIME_FAILURE);
    mx_results_close(results);
    return open_results();
}

static void amendments_replace_and_add_rows(void **state) {
    (void)state;
    mx_results *results = store_all(KEEP);
    uint64_t rows_before = mx_results_row_count(results, SIZE);
    mx_record rows[] = {optimal_row(83, 30), optimal_row(3, 20), optimal_row(83, 50), optimal_row(1, 40)},
              record;
    results = amend(results, rows, MX_COUNT_OF(rows));
    assert_int_equal(mx_results_row_count(results, SIZE), rows_before + 2);
    for (size_t i = 1; i < MX_COUNT_OF(rows); i++) {
        assert_true(find(results, rows[i].index, &record));
        assert_near(record.objective, rows[i].objective, 0);
    }
    assert_int_equal(mx_results_facts(results)->sizes[SIZE].status_counts[MX_STATUS_FAILED], SUBSETS / 7 - 1);
    assert_true(mx_results_proof(results)->attempted && mx_results_proof(results)->proved);
    assert_near(mx_results_proof(results)->sizes[SIZE].bound, 50.005, 0);
    mx_results_close(results);
}

static void a_proof_does_not_survive_an_edit_but_a_users_data_survives_a_proof(void **state) {
    (void)state;
    mx_results_close(amend(store_all(0), NULL, 0));
    mx_hdf hdf = {.file = H5Fopen(PATH, H5F_ACC_RDWR, H5P_DEFAULT), .writing = true};
    double objectives[SUBSETS];
    for (uint64_t index = 0; index < SUBSETS; index++)
        objectives[index] = row_of(index).objective + (index == 4 ? 1e-9 : 0);
    H5Ldelete(hdf.file, "/size_3/objective", H5P_DEFAULT);
    mx_hdf_write_array(&hdf, "/size_3/objective", H5T_NATIVE_DOUBLE, SUBSETS, 0, objectives);
    mx_hdf_write_document(&hdf, "/notes", "mine");
    mx_hdf_close(&hdf);

    mx_results *results = open_results();
    bool intact = true;
    assert_true(!mx_results_proof(results)->attempted && mx_results_proof_is_stale(results));
    assert_true(mx_results_verify(results, &intact, &error) == MX_OK && !intact);
    results = amend(results, NULL, 0);
    assert_true(mx_results_proof(results)->proved && !mx_results_proof_is_stale(results));
    assert_true(mx_results_verify(results, &intact, &error) == MX_OK && !intact);
    mx_results_close(results);
    hdf = mx_hdf_open(PATH);
    assert_true(mx_hdf_exists(&hdf, "/notes"));
    mx_hdf_close(&hdf);
}

static int remove_output(void **state) {
    (void)state;
    unlink(PATH);
    return 0;
}

static int load_study(void **state) {
    (void)state;
    study = mx_test_study("ibuprofen-paper", "min_size=3", NULL);
    space = mx_subset_space(&study, mx_study_to_json(&study));
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(keep_survives_any_order_and_any_restart, remove_output),
        cmocka_unit_test_teardown(a_large_run_stops_with_a_preview_and_loses_nothing, remove_output),
        cmocka_unit_test_teardown(amendments_replace_and_add_rows, remove_output),
        cmocka_unit_test_teardown(a_proof_does_not_survive_an_edit_but_a_users_data_survives_a_proof,
                                  remove_output),
    };
    int failures = cmocka_run_group_tests(tests, load_study, NULL);
    mx_space_free(space);
    mx_study_free(&study);
    return failures;
}
