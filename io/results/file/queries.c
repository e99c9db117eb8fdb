/* The parts of reader.h that search the rows. */
#include <stdlib.h>

#include "enumerate/ranking/best.h"
#include "io/results/file/reader.h"

/* The best rows of one size, by their place in the file. */
typedef struct {
    mx_best best;
    uint64_t row;
} size_ranking;

static void rank_row(void *context, const mx_score *score) {
    size_ranking *self = context;
    mx_best_offer(&self->best, score->objective, self->row++);
}

mx_code mx_results_best_rows(mx_results *results, mx_row_list *best, mx_error *error) {
    const mx_layout *layout = best->layout;
    size_ranking ranking = {.best = mx_best_of_space(layout->space, best->limit)};
    mx_code code = mx_results_scan(results, layout->size, rank_row, &ranking, error);
    mx_ranked *sorted = mx_best_sorted(&ranking.best);
    for (; best->count < ranking.best.count && code == MX_OK; best->count++)
        code = mx_results_read_rows(results, layout->size, sorted[best->count].index, 1,
                                    mx_bytes_extend(&best->rows, layout->row_bytes), error);
    free(sorted);
    mx_best_free(&ranking.best);
    return code;
}

mx_code mx_results_find_row(mx_results *results, int size, uint64_t index, uint64_t *row, mx_score *score,
                            bool *found, mx_error *error) {
    uint64_t low = 0, high = mx_results_row_count(results, size);
    *found = false;
    /* Where every row is stored, the first guess is right. */
    for (*row = index < high ? index : high - 1; low < high; *row = low + (high - low) / 2) {
        mx_code code = mx_results_read_scores(results, size, *row, 1, score, error);
        *found = code == MX_OK && score->index == index;
        if (code != MX_OK || *found)
            return code;
        if (score->index < index)
            low = *row + 1;
        else
            high = *row;
    }
    return MX_OK;
}

uint64_t mx_results_sure_rows(const mx_results *results, int size) {
    const mx_run_facts *facts = mx_results_facts(results);
    if (!facts->plan.keep && !facts->preview)
        return UINT64_MAX;
    uint64_t rows = mx_results_row_count(results, size);
    if (facts->plan.keep && facts->plan.keep < rows)
        rows = facts->plan.keep;
    return rows < facts->sizes[size].status_counts[MX_STATUS_OPTIMAL] ? rows : UINT64_MAX;
}

static void count_status(void *counts, const mx_score *score) {
    ((uint64_t *)counts)[score->status]++;
}

/* The checksum covers the rows, and the rows vouch for the counts as far as --keep lets them. */
static bool counts_fit_rows(const mx_run_facts *facts, int size, const uint64_t *rows) {
    const uint64_t *counts = facts->sizes[size].status_counts;
    uint64_t total = 0, least = facts->plan.keep < counts[MX_STATUS_OPTIMAL] ? facts->plan.keep
                                                                             : counts[MX_STATUS_OPTIMAL];
    for (int status = 0; status < MX_STATUS_COUNT; status++) {
        total += counts[status];
        if (!facts->plan.keep && rows[status] != counts[status])
            return false;
    }
    return total == facts->sizes[size].covered && rows[MX_STATUS_FAILED] == counts[MX_STATUS_FAILED] &&
           (!facts->complete || rows[MX_STATUS_OPTIMAL] >= least);
}

mx_code mx_results_require_intact(mx_results *results, mx_error *error) {
    const char *path = mx_results_path(results);
    bool intact;
    mx_code code = mx_results_verify(results, &intact, error);
    mx_row_lists shortlist;
    intact &= mx_results_shortlist(results, &shortlist) != MX_SHORTLIST_DAMAGED;
    mx_row_lists_free(&shortlist);
    if (code == MX_OK && !intact)
        return mx_fail(error, MX_BAD_INPUT, "%s is damaged or was edited: its checksum does not match", path);
    for (int size = 1; size <= MX_MAX_SIZE && code == MX_OK; size++) {
        uint64_t rows[MX_STATUS_COUNT] = {0};
        code = mx_results_scan(results, size, count_status, rows, error);
        if (code == MX_OK && !counts_fit_rows(mx_results_facts(results), size, rows))
            return mx_fail(error, MX_BAD_INPUT,
                           "%s is damaged or was edited: the counts in /run/%s are not those of its rows",
                           path, mx_results_space(results)->layouts[size].name);
    }
    return code;
}
