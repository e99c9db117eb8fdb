/* The parts of reader.h that search the rows. */
#include <stdlib.h>

#include "core/memory.h"
#include "enumerate/best.h"
#include "enumerate/subset.h"
#include "io/results/reader.h"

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
    ranking self = {.best = mx_best_create(mx_results_study(results), limit)};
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
    if (high == 0 || !mx_subset_rank(mx_results_study(results), size, solvents, &index))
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
