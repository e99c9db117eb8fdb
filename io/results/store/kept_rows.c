#include "io/results/store/kept_rows.h"

#include <stdlib.h>

#include "core/base/memory.h"

static int compare_indices(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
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

static void select_best(mx_kept_rows *selection, const mx_collection *collection, int size, uint64_t limit) {
    mx_best best = mx_best_of_space(collection->space, limit);
    const mx_best *kept = &collection->kept[size];
    for (const mx_ranked *entry = kept->entries; entry < kept->entries + kept->count; entry++) {
        mx_score stored = {entry->index, entry->objective, MX_STATUS_OPTIMAL};
        mx_best_offer(&best, mx_kept_rows_latest(selection, &stored)->objective, entry->index);
    }
    mx_bytes indices = {0};
    mx_bytes_append(&indices, collection->failed[size].data, collection->failed[size].size);
    for (size_t i = 0; i < best.count; i++)
        mx_bytes_append(&indices, &best.entries[i].index, sizeof(uint64_t));
    select_indices(selection, &indices);
    mx_best_free(&best);
}

static void select_leaders(mx_kept_rows *selection) {
    mx_bytes indices = {0};
    for (size_t i = 0; i < selection->leaders->count && i < MX_PREVIEW_ROWS; i++)
        mx_bytes_append(&indices, &mx_row_list_at(selection->leaders, i)->index, sizeof(uint64_t));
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

mx_kept_rows mx_kept_rows_create(const mx_collection *collection, mx_assembly_kind kind,
                                 const mx_row_list *refined) {
    const mx_plan *plan = &collection->facts.plan;
    int size = refined->layout->size;
    mx_kept_rows selection = {mx_plan_share(plan, collection->space, size),
                              .leaders = &collection->leaders.sizes[size], refined};
    if (kind == MX_ASSEMBLE_PREVIEW)
        select_leaders(&selection);
    else if (plan->keep)
        select_best(&selection, collection, size,
                    kind == MX_ASSEMBLE_FINAL ? plan->keep : mx_plan_candidates(plan));
    else
        mx_ranges_add_all(&selection.positions, &collection->facts.sizes[size].positions);
    number_rows(&selection);
    return selection;
}

void mx_kept_rows_free(mx_kept_rows *selection) {
    mx_ranges_free(&selection->positions);
    free(selection->first_rows);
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

const mx_packed_row *mx_kept_rows_latest(const mx_kept_rows *selection, const mx_packed_row *stored) {
    const mx_row_list *leaders = selection->leaders;
    const mx_packed_row *refined = NULL;
    if (stored->status == MX_STATUS_OPTIMAL &&
        !mx_space_prefers(leaders->layout->space, leaders->cutoff, stored->objective))
        refined = mx_row_list_find(selection->refined, stored->index);
    return refined ? refined : stored;
}
