/* The parts of reader.h that search the rows. */
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/ranking/best.h"
#include "io/results/file/open_file.h"

/* The best rows of one size, by their place in the file. */
typedef struct {
    mx_best best;
    uint64_t row;
} size_ranking;

static void rank_row(void *context, const mx_score *score) {
    size_ranking *self = context;
    mx_best_offer(&self->best, score->objective, self->row++);
}

typedef struct {
    uint64_t row;
    size_t rank;
} wanted_row;

static int compare_rows(const void *first, const void *second) {
    uint64_t a = ((const wanted_row *)first)->row, b = ((const wanted_row *)second)->row;
    return (a > b) - (a < b);
}

/* Rows that lie close together are read at once. */
static mx_code read_wanted(mx_results *results, const wanted_row *wanted, const mx_row_list *list,
                           mx_error *error) {
    const mx_layout *layout = list->layout;
    size_t block = mx_columns_block(layout, UINT64_MAX);
    void *rows = mx_reallocate(NULL, block, layout->row_bytes);
    mx_code code = MX_OK;
    for (size_t begin = 0, end = 0; begin < list->count && code == MX_OK;) {
        uint64_t first = wanted[begin].row;
        while (++end < list->count && wanted[end].row - first < block &&
               wanted[end].row - wanted[end - 1].row < block / 8)
            continue;
        code =
            mx_results_read_rows(results, layout->size, first, wanted[end - 1].row + 1 - first, rows, error);
        for (; begin < end; begin++)
            memcpy(mx_row_list_at(list, wanted[begin].rank),
                   mx_row_at(layout, rows, wanted[begin].row - first), layout->row_bytes);
    }
    free(rows);
    return code;
}

mx_code mx_results_best_rows(mx_results *results, mx_row_list *best, mx_error *error) {
    size_ranking ranking = {.best = mx_best_of_space(best->layout->space, best->limit)};
    mx_code code = mx_results_scan(results, best->layout->size, rank_row, &ranking, error);
    mx_ranked *sorted = mx_best_sorted(&ranking.best);
    best->count = ranking.best.count;
    mx_bytes_extend(&best->rows, best->count * best->layout->row_bytes);
    wanted_row *wanted = mx_allocate(best->count, sizeof *wanted);
    for (size_t rank = 0; rank < best->count; rank++)
        wanted[rank] = (wanted_row){sorted[rank].index, rank};
    qsort(wanted, best->count, sizeof *wanted, compare_rows);
    if (code == MX_OK)
        code = read_wanted(results, wanted, best, error);
    free(wanted);
    free(sorted);
    mx_best_free(&ranking.best);
    return code;
}

/* Every bisection passes the same few pages first, so those stay in memory. */
static mx_code read_score(mx_results *results, int size, uint64_t row, mx_score *score, mx_error *error) {
    if (!results->pages)
        results->pages = mx_allocate(MX_SCORE_PAGES, sizeof *results->pages);
    mx_score_page *page =
        &results->pages[(row / MX_SCORES_PER_PAGE + (uint64_t)size * MX_SCORE_PAGES / 3) % MX_SCORE_PAGES];
    uint64_t first = row - row % MX_SCORES_PER_PAGE, left = mx_results_row_count(results, size) - first;
    mx_code code = MX_OK;
    if (page->size != size || page->first != first)
        code = mx_results_read_scores(
            results, size, first, left < MX_SCORES_PER_PAGE ? left : MX_SCORES_PER_PAGE, page->scores, error);
    page->size = code == MX_OK ? size : 0;
    page->first = first;
    *score = page->scores[row - first];
    return code;
}

mx_code mx_results_find_row(mx_results *results, int size, uint64_t index, uint64_t *row, mx_score *score,
                            bool *found, mx_error *error) {
    uint64_t low = 0, high = mx_results_row_count(results, size);
    *found = false;
    /* Where every row is stored, the first guess is right. */
    for (*row = index < high ? index : high - 1; low < high; *row = low + (high - low) / 2) {
        mx_code code = read_score(results, size, *row, score, error);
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
