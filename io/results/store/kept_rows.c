#include "io/results/store/kept_rows.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/subsets/subset.h"

static int compare_indices(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

static int compare_records(const void *first, const void *second) {
    return compare_indices(&((const mx_record *)first)->index, &((const mx_record *)second)->index);
}

/* Where a second solve finds no optimum the stored row stands, as it has passed the same recheck. */
static void solve_again(mx_kept_rows *selection, const mx_collection *collection, int size,
                        const mx_assembly *assembly, mx_solver *solver, mx_ranked *best_rows) {
    bool preview = assembly->kind == MX_ASSEMBLE_PREVIEW;
    size_t most = preview ? MX_PREVIEW_ROWS : MX_REFINED_COUNT;
    selection->fresh = mx_allocate(most, sizeof *selection->fresh);
    for (size_t i = 0; i < most && i < collection->best_rows[size].count && !mx_assembly_must_stop(assembly);
         i++) {
        mx_record record = {.index = best_rows[i].index, .size = size};
        mx_subset_unrank(collection->study, size, record.index, record.solvents);
        mx_solver_solve(solver, preview ? collection->facts.plan.method : MX_METHOD_IPOPT, &record);
        selection->iterations += (uint64_t)record.iterations;
        selection->ipopt_failures +=
            record.status != MX_STATUS_OPTIMAL || record.solved_by == MX_SOLVED_BY_NATIVE;
        if (record.status == MX_STATUS_OPTIMAL) {
            selection->fresh[selection->fresh_count++] = record;
            best_rows[i].objective = record.objective;
        }
    }
    qsort(selection->fresh, selection->fresh_count, sizeof *selection->fresh, compare_records);
}

static void select_indices(mx_kept_rows *selection, mx_bytes *list) {
    uint64_t *indices = (uint64_t *)list->data, position;
    size_t count = list->size / sizeof *indices;
    if (count > 0)
        qsort(indices, count, sizeof *indices, compare_indices);
    for (size_t i = 0; i < count; i++)
        if (mx_share_position(&selection->share, indices[i], &position))
            mx_ranges_add(&selection->positions, position, position + 1);
    mx_bytes_free(list);
}

static void select_best(mx_kept_rows *selection, const mx_collection *collection, int size,
                        const mx_ranked *best_rows, uint64_t limit) {
    mx_best best = mx_best_create(collection->study, limit);
    for (size_t i = 0; i < collection->best_rows[size].count; i++)
        mx_best_offer(&best, best_rows[i].objective, best_rows[i].index);
    mx_bytes indices = {0};
    mx_bytes_append(&indices, collection->failed[size].data, collection->failed[size].size);
    for (size_t i = 0; i < best.count; i++)
        mx_bytes_append(&indices, &best.entries[i].index, sizeof(uint64_t));
    select_indices(selection, &indices);
    mx_best_free(&best);
}

static void select_fresh(mx_kept_rows *selection) {
    mx_bytes indices = {0};
    for (size_t i = 0; i < selection->fresh_count; i++)
        mx_bytes_append(&indices, &selection->fresh[i].index, sizeof(uint64_t));
    select_indices(selection, &indices);
}

static void number_rows(mx_kept_rows *selection) {
    const mx_ranges *positions = &selection->positions;
    selection->first_rows = mx_allocate(positions->count, sizeof *selection->first_rows);
    for (size_t i = 0; i < positions->count; i++) {
        selection->first_rows[i] = selection->row_count;
        selection->row_count += positions->items[i].end - positions->items[i].begin;
    }
}

mx_kept_rows mx_kept_rows_create(const mx_collection *collection, int size, const mx_assembly *assembly,
                                 mx_solver *solver) {
    const mx_plan *plan = &collection->facts.plan;
    mx_kept_rows selection = {.share = mx_plan_share(plan, collection->study, size)};
    mx_ranked *best_rows = mx_best_sorted(&collection->best_rows[size]);
    if (solver)
        solve_again(&selection, collection, size, assembly, solver, best_rows);

    if (assembly->kind == MX_ASSEMBLE_PREVIEW)
        select_fresh(&selection);
    else if (plan->keep)
        select_best(&selection, collection, size, best_rows,
                    assembly->kind == MX_ASSEMBLE_FINAL ? plan->keep : mx_plan_candidates(plan));
    else
        mx_ranges_add_all(&selection.positions, &collection->facts.sizes[size].positions);
    number_rows(&selection);
    free(best_rows);
    return selection;
}

void mx_kept_rows_free(mx_kept_rows *selection) {
    mx_ranges_free(&selection->positions);
    free(selection->first_rows);
    free(selection->fresh);
    *selection = (mx_kept_rows){0};
}

bool mx_kept_rows_row(const mx_kept_rows *selection, uint64_t index, uint64_t *row) {
    uint64_t position;
    if (!mx_share_position(&selection->share, index, &position))
        return false;
    size_t place = mx_ranges_search(&selection->positions, position);
    if (place == selection->positions.count || selection->positions.items[place].begin > position)
        return false;
    *row = selection->first_rows[place] + position - selection->positions.items[place].begin;
    return true;
}

const mx_record *mx_kept_rows_latest(const mx_kept_rows *selection, const mx_record *stored) {
    const mx_record *fresh = NULL;
    if (selection->fresh_count > 0)
        fresh = bsearch(stored, selection->fresh, selection->fresh_count, sizeof *stored, compare_records);
    return fresh ? fresh : stored;
}

typedef struct {
    const mx_kept_rows *selections;
    const mx_collection *collection;
    mx_solver *solver;
} final_rows;

/* What the file would hold for the subset if it kept every row. */
static double final_objective(void *context, int size, const int *solvents) {
    const final_rows *self = context;
    mx_record record = {.size = size};
    memcpy(record.solvents, solvents, (size_t)size * sizeof *solvents);
    mx_subset_rank(self->collection->study, size, solvents, &record.index);
    const mx_record *latest = mx_kept_rows_latest(&self->selections[size], &record);
    if (latest == &record)
        mx_solver_solve(self->solver, self->collection->facts.plan.method, &record);
    return latest->objective;
}

static void offer_if_distinct(mx_distinct_list *list, mx_distinct_test *test, const mx_record *record) {
    mx_distinct_row row = {.record = *record};
    if (mx_distinct_test_row(test, record, MX_DEFAULT_MIN_GAIN, &row.best_smaller))
        mx_distinct_list_offer(list, &row);
}

mx_distinct_lists mx_kept_rows_distinct(const mx_kept_rows *selections, const mx_collection *collection,
                                        const mx_assembly *assembly, mx_solver *solver) {
    const mx_plan *plan = &collection->facts.plan;
    mx_distinct_lists lists = mx_distinct_lists_create(
        collection->study, assembly->kind == MX_ASSEMBLE_FINAL ? plan->keep : mx_plan_candidates(plan));
    if (!solver) {
        mx_distinct_lists_add(&lists, &collection->distinct);
        return lists;
    }
    final_rows rows = {selections, collection, solver};
    mx_distinct_test *test = mx_distinct_test_create(collection->study, final_objective, &rows);
    for (int size = 1; size <= MX_MAX_SIZE; size++) {
        const mx_distinct_list *stored = &collection->distinct.sizes[size];
        lists.sizes[size].dropped = stored->dropped;
        for (size_t i = 0; i < selections[size].fresh_count; i++)
            offer_if_distinct(&lists.sizes[size], test, &selections[size].fresh[i]);
        for (size_t i = 0; i < stored->count && !mx_assembly_must_stop(assembly); i++) {
            mx_record record = mx_distinct_list_row(stored, i).record;
            if (mx_kept_rows_latest(&selections[size], &record) == &record)
                offer_if_distinct(&lists.sizes[size], test, &record);
        }
    }
    mx_distinct_test_free(test);
    return lists;
}
