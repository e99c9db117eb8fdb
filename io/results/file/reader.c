#include "io/results/file/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/results/file/checksum.h"
#include "io/results/file/open_file.h"

mx_code mx_results_check_health(mx_results *results, mx_error *error) {
    if (mx_hdf_is_well(&results->hdf))
        return MX_OK;
    return mx_fail(error, MX_BAD_INPUT, "%s is damaged: %s is missing, unreadable or inconsistent",
                   results->path, results->hdf.failure);
}

static mx_code add_checksum(void *sum, const mx_layout *layout, const mx_packed_row *row, mx_error *error) {
    (void)error;
    *(uint64_t *)sum += mx_checksum_row(layout, row);
    return MX_OK;
}

mx_code mx_results_verify(mx_results *results, bool *intact, mx_error *error) {
    mx_code code = MX_OK;
    if (!results->summed) {
        results->checksum = results->identity_checksum;
        for (int size = 1; size <= MX_MAX_SIZE && code == MX_OK; size++)
            code = mx_results_visit(results, size, add_checksum, &results->checksum, error);
        results->summed = code == MX_OK;
    }
    *intact = results->summed && results->checksum == results->stored_checksum;
    return code;
}

const char *mx_results_path(const mx_results *results) {
    return results->path;
}

const mx_space *mx_results_space(const mx_results *results) {
    return results->space;
}

const mx_run_facts *mx_results_facts(const mx_results *results) {
    return &results->facts;
}

const mx_proof *mx_results_proof(const mx_results *results) {
    return &results->proof;
}

bool mx_results_proof_is_stale(const mx_results *results) {
    return results->proof_is_stale;
}

uint64_t mx_results_row_count(const mx_results *results, int size) {
    return size >= 0 && size <= MX_MAX_SIZE ? results->columns[size].rows : 0;
}

static mx_code refuse_row(mx_results *results, int size, uint64_t row, mx_error *error) {
    return mx_fail(error, MX_BAD_INPUT,
                   "%s is damaged: row %" PRIu64 " of %s has an impossible index, status or solvent",
                   results->path, row, results->columns[size].group);
}

static mx_code read_rows(mx_results *results, int size, uint64_t first, size_t count, bool whole, void *rows,
                         mx_error *error) {
    const mx_columns *columns = &results->columns[size];
    size_t sound = count ? mx_columns_read(columns, &results->hdf, first, count, whole, rows) : 0;
    return sound == count || !mx_hdf_is_well(&results->hdf) ? mx_results_check_health(results, error)
                                                            : refuse_row(results, size, first + sound, error);
}

mx_code mx_results_read_block(mx_results *results, int size, uint64_t first, mx_block *block,
                              mx_error *error) {
    const mx_columns *columns = &results->columns[size];
    mx_block_shape(block, columns->layout, mx_columns_block(columns->layout, columns->rows - first), true);
    mx_columns_read_block(columns, &results->hdf, first, block);
    return mx_results_check_health(results, error);
}

mx_code mx_results_pick_row(mx_results *results, int size, uint64_t row, const mx_packed_row **picked,
                            mx_error *error) {
    mx_block *block = &results->block;
    if (block->layout != results->columns[size].layout || row - results->block_first >= block->count)
        mx_results_read_block(results, size, results->block_first = row, block, error);
    results->picked.size = 0;
    void *packed = mx_bytes_extend(&results->picked, block->row_bytes);
    *picked = packed;
    if (mx_hdf_is_well(&results->hdf) && mx_block_get(block, row - results->block_first, 1, packed) == 0)
        return refuse_row(results, size, row, error);
    return mx_results_check_health(results, error);
}

uint64_t mx_results_rows_checksum(const mx_results *results) {
    return results->stored_checksum - results->identity_checksum;
}

mx_code mx_results_read_rows(mx_results *results, int size, uint64_t first, size_t count, void *rows,
                             mx_error *error) {
    return read_rows(results, size, first, count, true, rows, error);
}

mx_code mx_results_read_scores(mx_results *results, int size, uint64_t first, size_t count, mx_score *scores,
                               mx_error *error) {
    if (results->space->origin == 0)
        return read_rows(results, size, first, count, false, scores, error);
    const mx_layout *layout = &results->space->layouts[size];
    void *rows = mx_allocate(count, layout->row_bytes);
    mx_code code = read_rows(results, size, first, count, true, rows, error);
    for (size_t i = 0; i < count; i++)
        scores[i] = *mx_row_at(layout, rows, i);
    free(rows);
    return code;
}

mx_code mx_results_scan(mx_results *results, int size, void (*visit)(void *context, const mx_score *score),
                        void *context, mx_error *error) {
    mx_score scores[MX_RESULTS_BLOCK];
    uint64_t rows = mx_results_row_count(results, size);
    mx_code code = MX_OK;
    for (uint64_t first = 0; first < rows && code == MX_OK; first += MX_RESULTS_BLOCK) {
        size_t count = rows - first < MX_RESULTS_BLOCK ? rows - first : MX_RESULTS_BLOCK;
        code = mx_results_read_scores(results, size, first, count, scores, error);
        for (size_t i = 0; i < count && code == MX_OK; i++)
            visit(context, &scores[i]);
    }
    return code;
}

mx_code mx_results_visit(mx_results *results, int size, mx_row_visitor visit, void *context,
                         mx_error *error) {
    const mx_layout *layout = &results->space->layouts[size];
    uint64_t total = mx_results_row_count(results, size);
    void *rows = mx_allocate(mx_columns_block(layout, total), layout->row_bytes + !total);
    mx_code code = MX_OK;
    for (uint64_t first = 0, count; first < total && code == MX_OK; first += count) {
        count = mx_columns_block(layout, total - first);
        code = mx_results_read_rows(results, size, first, count, rows, error);
        for (size_t i = 0; i < count && code == MX_OK; i++)
            code = visit(context, layout, mx_row_at(layout, rows, i), error);
    }
    free(rows);
    return code;
}
