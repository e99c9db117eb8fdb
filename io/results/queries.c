/* The parts of reader.h that search or walk the rows. */
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "enumerate/best.h"
#include "enumerate/subset.h"
#include "io/results/checksum.h"
#include "io/results/open_file.h"

static size_t block_at(uint64_t first, uint64_t rows) {
    return rows - first < MX_RESULTS_BLOCK ? rows - first : MX_RESULTS_BLOCK;
}

mx_code mx_results_scan(mx_results *results, int size, void (*visit)(void *context, const mx_score *score),
                        void *context, mx_error *error) {
    mx_score scores[MX_RESULTS_BLOCK];
    uint64_t rows = mx_results_row_count(results, size);
    mx_code code = MX_OK;
    for (uint64_t first = 0; first < rows && code == MX_OK; first += MX_RESULTS_BLOCK) {
        size_t count = block_at(first, rows);
        code = mx_results_read_scores(results, size, first, count, scores, error);
        for (size_t i = 0; i < count && code == MX_OK; i++)
            visit(context, &scores[i]);
    }
    return code;
}

mx_code mx_results_visit(mx_results *results, int size, mx_row_visitor visit, void *context,
                         mx_error *error) {
    uint64_t rows = mx_results_row_count(results, size);
    mx_record *records = mx_allocate(block_at(0, rows), sizeof *records);
    mx_code code = MX_OK;
    for (uint64_t first = 0; first < rows && code == MX_OK; first += MX_RESULTS_BLOCK) {
        size_t count = block_at(first, rows);
        code = mx_results_read(results, size, first, count, records, error);
        for (size_t i = 0; i < count && code == MX_OK; i++)
            code = visit(context, &records[i], error);
    }
    free(records);
    return code;
}

/* Rows are numbered through all sizes, so that ties go to the smaller size and then to the lower index. */
typedef struct {
    mx_best best;
    uint64_t row;
} ranking;

static void rank_row(void *context, const mx_score *score) {
    ranking *self = context;
    mx_best_offer(&self->best, score->objective, self->row++);
}

static mx_code read_numbered(mx_results *results, int size, uint64_t row, mx_record *record,
                             mx_error *error) {
    for (; row >= mx_results_row_count(results, size); size++)
        row -= mx_results_row_count(results, size);
    return mx_results_read(results, size, row, 1, record, error);
}

mx_code mx_results_best(mx_results *results, int size, size_t limit, mx_record **records, size_t *count,
                        mx_error *error) {
    ranking self = {.best = mx_best_create(&results->study, limit)};
    mx_code code = MX_OK;
    for (int scanned = 1; scanned <= MX_MAX_SIZE && code == MX_OK; scanned++)
        if (size == 0 || size == scanned)
            code = mx_results_scan(results, scanned, rank_row, &self, error);

    mx_ranked *sorted = mx_best_sorted(&self.best);
    *records = mx_allocate(self.best.count, sizeof **records);
    for (size_t i = 0; i < self.best.count && code == MX_OK; i++)
        code = read_numbered(results, size, sorted[i].index, &(*records)[i], error);
    *count = code == MX_OK ? self.best.count : 0;
    free(sorted);
    mx_best_free(&self.best);
    return code;
}

mx_code mx_results_find(mx_results *results, int size, const int *solvents, mx_record *record, bool *found,
                        mx_error *error) {
    uint64_t index, low = 0, high = mx_results_row_count(results, size);
    *found = false;
    if (high == 0 || !mx_subset_rank(&results->study, size, solvents, &index))
        return MX_OK;
    /* Where every row is stored, the first guess is right. */
    for (uint64_t row = index < high ? index : high - 1; low < high; row = low + (high - low) / 2) {
        mx_score score;
        mx_code code = mx_results_read_scores(results, size, row, 1, &score, error);
        if (code != MX_OK)
            return code;
        if (score.index == index) {
            code = mx_results_read(results, size, row, 1, record, error);
            *found = code == MX_OK;
            return code;
        }
        if (score.index < index)
            low = row + 1;
        else
            high = row;
    }
    return MX_OK;
}

typedef struct {
    const mx_study *study;
    uint64_t sum;
} summation;

static mx_code add_checksum(void *context, const mx_record *record, mx_error *error) {
    (void)error;
    summation *self = context;
    self->sum += mx_checksum_row(self->study, record);
    return MX_OK;
}

mx_code mx_results_checksum(mx_results *results, uint64_t *checksum, mx_error *error) {
    summation self = {&results->study, results->study_checksum};
    mx_code code = MX_OK;
    for (int size = results->study.min_size; size <= results->study.max_size && code == MX_OK; size++)
        code = mx_results_visit(results, size, add_checksum, &self, error);
    *checksum = self.sum;
    return code;
}

mx_code mx_results_verify(mx_results *results, bool *intact, mx_error *error) {
    uint64_t checksum;
    mx_code code = mx_results_checksum(results, &checksum, error);
    *intact = code == MX_OK && checksum == results->stored_checksum;
    return code;
}
