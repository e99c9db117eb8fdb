/* The parts of reader.h that compare spaces, and that give a study's rows as records. */
#include "enumerate/subsets/records.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/subset.h"
#include "io/input/study/study_json.h"
#include "io/results/file/model_space.h"
#include "io/results/file/open_file.h"

/* Shards of one study from two releases differ in remarks, such as melting points. */
static bool differ_in_remarks_only(const mx_study *a, const mx_study *b) {
    return a->solvent_count == b->solvent_count && (mx_study_continues(a, b) || mx_study_continues(b, a));
}

bool mx_results_differs(const mx_results *results, const mx_space *space, mx_error *difference) {
    const mx_study *before = results->space->study, *now = space->study;
    if (!before || !now)
        return mx_model_spaces_differ(results->space, space, difference);
    return results->space != space &&
           mx_study_difference(before, now, difference->message, sizeof difference->message) &&
           !differ_in_remarks_only(before, now);
}

const mx_study *mx_results_study(const mx_results *results) {
    return results->space->study;
}

mx_code mx_results_read(mx_results *results, int size, uint64_t first, size_t count, mx_record *records,
                        mx_error *error) {
    const mx_layout *layout = &results->space->layouts[size];
    void *rows = mx_allocate(count, layout->row_bytes);
    mx_code code = mx_results_read_rows(results, size, first, count, rows, error);
    for (size_t i = 0; i < count && code == MX_OK; i++)
        mx_record_unpack(layout, mx_row_at(layout, rows, i), &records[i]);
    free(rows);
    return code;
}

mx_code mx_results_pick(mx_results *results, int size, uint64_t row, mx_record *record, mx_error *error) {
    const mx_packed_row *packed;
    mx_code code = mx_results_pick_row(results, size, row, &packed, error);
    if (code == MX_OK)
        mx_record_unpack(&results->space->layouts[size], packed, record);
    return code;
}

static int next_size(const mx_study *study, const mx_row_lists *best, const size_t *taken) {
    double next[MX_MAX_SIZE + 1];
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        next[size] = taken[size] < best->sizes[size].count
                         ? mx_row_list_at(&best->sizes[size], taken[size])->objective
                         : (double)NAN;
    return mx_best_size(study, next);
}

mx_code mx_results_best(mx_results *results, int size, size_t limit, mx_record **records, size_t *count,
                        mx_error *error) {
    mx_row_lists best = mx_row_lists_create(results->space->layouts, limit);
    size_t taken[MX_MAX_SIZE + 1] = {0}, total = 0;
    mx_code code = MX_OK;
    for (int each = results->space->min_size; each <= results->space->max_size && code == MX_OK; each++) {
        if (size == 0 || size == each)
            code = mx_results_best_rows(results, &best.sizes[each], error);
        total += best.sizes[each].count;
    }
    *count = code != MX_OK ? 0 : total < limit ? total : limit;
    *records = mx_allocate(*count, sizeof **records);
    for (size_t i = 0; i < *count; i++) {
        int next = next_size(results->space->study, &best, taken);
        mx_record_unpack(best.sizes[next].layout, mx_row_list_at(&best.sizes[next], taken[next]++),
                         *records + i);
    }
    mx_row_lists_free(&best);
    return code;
}

mx_code mx_results_find(mx_results *results, int size, const int *solvents, mx_record *record, bool *found,
                        mx_error *error) {
    uint64_t index, row;
    *found = false;
    if (mx_results_row_count(results, size) == 0 ||
        !mx_subset_rank(results->space->study, size, solvents, &index))
        return MX_OK;
    mx_code code = mx_results_find_row(results, size, index, &row, &(mx_score){0}, found, error);
    if (*found)
        code = mx_results_read(results, size, row, 1, record, error);
    *found &= code == MX_OK;
    return code;
}
