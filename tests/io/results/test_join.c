/* Every row is stored, and batches come in any order, with checkpoints, kills and stops between them. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "enumerate/subsets/records.h"
#include "enumerate/subsets/subset.h"
#include "io/input/study/study_json.h"
#include "io/results/store/store.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

/* The pairs fit one block, and the triples fill several. */
enum { LONGEST_BATCH = 3000, MOST_BATCHES = 400, ROUNDS = 8 };
static const char *const PATH = "joined.h5";

static mx_study study;
static mx_space *space;
static mx_error error;
static bool signalled, refinement_stops;

/* The best rows are spread over all indices. */
static void make_row(int size, uint64_t index, bool refined, mx_packed_row *row) {
    mx_record record = {.index = index, .size = size};
    mx_record_reset(&record, index % 5 ? MX_STATUS_OPTIMAL : MX_STATUS_INFEASIBLE);
    for (int i = 0; i < size; i++)
        record.solvents[i] = i + (int)(index % 7);
    if (record.status == MX_STATUS_OPTIMAL) {
        record.objective = (double)(index * 7919 % 1000003) + 0.5 * refined;
        record.blend[0] = (double)index + refined;
    }
    record.iterations = refined;
    memset(row, 0, space->layouts[size].row_bytes);
    mx_record_pack(&space->layouts[size], &record, row);
}

static mx_code refine(void *context, mx_refinement *work, mx_error *failure) {
    (void)context;
    if (refinement_stops)
        return mx_fail(failure, MX_STOPPED_EARLY, "stopped by a signal");
    for (int size = space->min_size; size <= space->max_size; size++)
        for (size_t i = 0; i < work->best->sizes[size].count; i++) {
            mx_packed_row *row = mx_row_list_at(&work->best->sizes[size], i);
            make_row(size, row->index, true, row);
        }
    return MX_OK;
}

static bool take_signal(void) {
    bool taken = signalled;
    signalled = false;
    return taken;
}

static mx_store *open_store(void) {
    mx_store_settings settings = {PATH,
                                  .resume = true,
                                  .checkpoint_seconds = INFINITY,
                                  UINT64_MAX,
                                  {.method = MX_METHOD_SCREEN, .shard_count = 1},
                                  {refine, NULL},
                                  .rank_count = 1,
                                  "none",
                                  .interrupted = take_signal};
    mx_store *store;
    assert_int_equal(mx_store_open(space, &settings, &store, &error), MX_OK);
    return store;
}

typedef struct {
    int size;
    mx_range range;
} piece;

static void add(mx_store *store, piece rows) {
    mx_bytes bytes = {0};
    mx_batch batch = mx_batch_begin(&space->layouts[rows.size], mx_store_filter(store, rows.size), &bytes);
    for (uint64_t index = rows.range.begin; index < rows.range.end; index++) {
        make_row(rows.size, index, false, batch.row);
        mx_batch_add(&batch);
    }
    mx_batch_end(&batch);
    mx_arrival arrival = {batch.layout, rows.range,
                          .batch = mx_batch_read(batch.layout, bytes.data, bytes.size)};
    assert_int_equal(mx_store_add(store, &arrival, &error), MX_OK);
    mx_bytes_free(&bytes);
}

static size_t shuffle_pieces(mx_random *random, piece *pieces) {
    size_t count = 0;
    for (int size = space->min_size; size <= space->max_size; size++)
        for (uint64_t begin = 0, end; begin < space->layouts[size].count; begin = end) {
            end = begin + 1 + (uint64_t)mx_random_below(random, LONGEST_BATCH);
            end = end < space->layouts[size].count ? end : space->layouts[size].count;
            assert_true(count < MOST_BATCHES);
            size_t place = (size_t)mx_random_below(random, (int)count + 1);
            pieces[count++] = pieces[place];
            pieces[place] = (piece){size, {begin, end}};
        }
    return count;
}

typedef struct {
    mx_packed_row *expected;
    uint64_t rows, refined;
} comparison;

static mx_code compare_row(void *context, const mx_layout *layout, const mx_packed_row *row,
                           mx_error *failure) {
    (void)failure;
    comparison *self = context;
    bool refined = row->status == MX_STATUS_OPTIMAL && row->objective != floor(row->objective);
    make_row(layout->size, self->rows++, refined, self->expected);
    self->refined += refined;
    for (const mx_column *column = layout->columns; column < layout->columns + layout->column_count; column++)
        assert_memory_equal(mx_row_field(row, column->offset), mx_row_field(self->expected, column->offset),
                            mx_column_bytes(column));
    return MX_OK;
}

static void assert_whole(void) {
    mx_results *results;
    assert_int_equal(mx_results_open(PATH, &results, &error), MX_OK);
    assert_int_equal(mx_results_require_intact(results, &error), MX_OK);
    assert_true(mx_results_facts(results)->complete);
    for (int size = space->min_size; size <= space->max_size; size++) {
        comparison found = {.expected = malloc(space->layouts[size].row_bytes)};
        assert_int_equal(mx_results_visit(results, size, compare_row, &found, &error), MX_OK);
        assert_int_equal(found.rows, space->layouts[size].count);
        assert_int_equal(found.refined, MX_REFINED_COUNT);
        free(found.expected);
    }
    mx_results_close(results);
}

static mx_store *stop_and_resume(mx_store *store, bool killed) {
    const char *path;
    signalled = killed;
    if (killed)
        assert_int_equal(mx_store_tick(store, &error), MX_OK);
    else
        assert_int_equal(mx_store_finish(store, &path, &error), MX_STOPPED_EARLY);
    mx_store_close(store);
    return open_store();
}

/* In the first two rounds nothing is saved before the end, and in every other a signal stops the refinement.
 */
static void every_row_reaches_its_place(void **state) {
    (void)state;
    mx_random random = {24};
    for (int round = 0; round < ROUNDS; round++) {
        piece pieces[MOST_BATCHES] = {0};
        size_t count = shuffle_pieces(&random, pieces);
        mx_store *store = open_store();
        for (size_t i = 0; i < count; i++) {
            if (round > 1 && mx_random_below(&random, (int)count) < 2)
                store = stop_and_resume(store, mx_random_below(&random, 3) > 0);
            add(store, pieces[i]);
        }
        refinement_stops = round % 2;
        if (refinement_stops)
            store = stop_and_resume(store, false);
        refinement_stops = false;
        const char *path;
        assert_int_equal(mx_store_finish(store, &path, &error), MX_OK);
        mx_store_close(store);
        assert_whole();
        unlink(PATH);
    }
}

int main(void) {
    study = mx_test_study("ibuprofen-100", "min_size=2", NULL);
    space = mx_subset_space(&study, mx_study_to_json(&study));
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_row_reaches_its_place)};
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    mx_space_free(space);
    mx_study_free(&study);
    return failures;
}
