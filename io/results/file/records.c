/* The parts of reader.h that know what kinds of space there are, and that give a study's rows as records. */
#include "enumerate/subsets/records.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/subset.h"
#include "io/input/study/study_json.h"
#include "io/results/file/metadata.h"
#include "io/results/file/model_space.h"
#include "io/results/file/open_file.h"

const char *mx_results_identity_path(const mx_hdf *hdf) {
    return mx_hdf_exists(hdf, MX_MODEL_PATH) && !mx_hdf_exists(hdf, "/study") ? MX_MODEL_PATH : "/study";
}

static mx_code make_model_space(mx_results *results, const char *identity, mx_error *error) {
    results->own_space = mx_model_space_from_identity(identity);
    if (!results->own_space)
        return mx_fail(error, MX_BAD_INPUT, "the counts are missing or impossible");
    for (int k = 0; k < MX_SOURCE_COUNT && mx_hdf_exists(&results->hdf, "/source"); k++) {
        mx_annex *annex = &results->own_space->annexes[k];
        annex->path = mx_model_source_paths[k];
        annex->data = mx_hdf_read_array(&results->hdf, annex->path, H5T_NATIVE_UCHAR, &annex->count, 0);
    }
    return MX_OK;
}

mx_code mx_results_make_space(mx_results *results, const char *identity, mx_error *error) {
    if (strcmp(mx_results_identity_path(&results->hdf), MX_MODEL_PATH) == 0)
        return make_model_space(results, identity, error);
    mx_code code = mx_study_from_json(identity, &results->study, error);
    if (code != MX_OK)
        return code;
    results->study.warnings = mx_metadata_read_warnings(&results->hdf);
    results->own_space = mx_subset_space(&results->study, mx_format("%s", identity));
    return MX_OK;
}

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

mx_code mx_results_open(const char *path, mx_results **results, mx_error *error) {
    mx_code code = mx_results_open_any(path, NULL, results, error);
    if (code != MX_OK || mx_results_study(*results))
        return code;
    mx_results_close(*results);
    *results = NULL;
    return mx_fail(error, MX_BAD_INPUT,
                   "%s holds the assignments of a model, and a study's subsets are needed here", path);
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
