/* The parts of reader.h that search the rows. */
#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/subset.h"
#include "io/results/distinct/group.h"
#include "io/results/file/open_file.h"

/* The best rows of one size, by their place in the file. */
typedef struct {
    mx_best best;
    uint64_t row;
    mx_ranked *sorted;
    size_t taken;
} size_ranking;

static void rank_row(void *context, const mx_score *score) {
    size_ranking *self = context;
    mx_best_offer(&self->best, score->objective, self->row++);
}

static int next_size(const mx_study *study, const size_ranking *sizes) {
    double next[MX_MAX_SIZE + 1];
    for (int size = 0; size <= MX_MAX_SIZE; size++) {
        const size_ranking *each = &sizes[size];
        next[size] = each->taken < each->best.count ? each->sorted[each->taken].objective : (double)NAN;
    }
    return mx_best_size(study, next);
}

mx_code mx_results_best(mx_results *results, int size, size_t limit, mx_record **records, size_t *count,
                        mx_error *error) {
    const mx_study *study = mx_results_study(results);
    size_ranking sizes[MX_MAX_SIZE + 1];
    mx_code code = MX_OK;
    size_t total = 0;
    for (int each = 0; each <= MX_MAX_SIZE; each++) {
        sizes[each] = (size_ranking){.best = mx_best_create(study, limit)};
        if (code == MX_OK && (size == 0 || size == each))
            code = mx_results_scan(results, each, rank_row, &sizes[each], error);
        sizes[each].sorted = mx_best_sorted(&sizes[each].best);
        total += sizes[each].best.count;
    }
    total = total < limit ? total : limit;
    *records = mx_allocate(total, sizeof **records);
    for (size_t i = 0; i < total && code == MX_OK; i++) {
        int next = next_size(study, sizes);
        code = mx_results_read(results, next, sizes[next].sorted[sizes[next].taken++].index, 1,
                               &(*records)[i], error);
    }
    *count = code == MX_OK ? total : 0;
    for (int each = 0; each <= MX_MAX_SIZE; each++) {
        free(sizes[each].sorted);
        mx_best_free(&sizes[each].best);
    }
    return code;
}

static mx_code find_row(mx_results *results, int size, uint64_t index, uint64_t *row, mx_score *score,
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

mx_code mx_results_find_score(mx_results *results, int size, uint64_t index, mx_score *score, bool *found,
                              mx_error *error) {
    uint64_t row;
    return find_row(results, size, index, &row, score, found, error);
}

mx_code mx_results_find(mx_results *results, int size, const int *solvents, mx_record *record, bool *found,
                        mx_error *error) {
    uint64_t index, row;
    mx_score score;
    *found = false;
    if (mx_results_row_count(results, size) == 0 ||
        !mx_subset_rank(mx_results_study(results), size, solvents, &index))
        return MX_OK;
    mx_code code = find_row(results, size, index, &row, &score, found, error);
    if (*found)
        code = mx_results_read(results, size, row, 1, record, error);
    *found &= code == MX_OK;
    return code;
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
    mx_distinct_lists distinct;
    intact &= mx_distinct_group_read(&results->hdf, &results->study, &distinct) != MX_DISTINCT_DAMAGED;
    mx_distinct_lists_free(&distinct);
    if (code == MX_OK && !intact)
        return mx_fail(error, MX_BAD_INPUT, "%s is damaged or was edited: its checksum does not match", path);
    for (int size = 1; size <= MX_MAX_SIZE && code == MX_OK; size++) {
        uint64_t rows[MX_STATUS_COUNT] = {0};
        code = mx_results_scan(results, size, count_status, rows, error);
        if (code == MX_OK && !counts_fit_rows(mx_results_facts(results), size, rows))
            return mx_fail(
                error, MX_BAD_INPUT,
                "%s is damaged or was edited: the counts in /run/size_%d are not those of its rows", path,
                size);
    }
    return code;
}
