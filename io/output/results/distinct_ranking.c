/* The candidates are the rows of /size_N and of /distinct. Where both have a subset, /size_N is right:
 * certify may have changed it since. */
#include "io/output/results/distinct_ranking.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/subset.h"
#include "nlp/solvers/solver.h"

typedef struct {
    mx_results *results;
    const mx_study *study;
    double min_gain;
    mx_code code; /* the first failure */
    mx_error *error;

    mx_row_lists stored;                      /* /distinct */
    bool stored_suffices;                     /* it is sound, and was chosen with no higher min_gain */
    mx_ranked *stored_order[MX_MAX_SIZE + 1]; /* its rows by ascending index */

    /* One takes a smaller subset that the file lacks for infeasible, and the other solves it. */
    mx_distinct_test *file_test, *full_test;
    mx_solver *solver;

    int size; /* being ranked */
    mx_row_lists found;
    mx_best overall; /* of the sizes so far, for its cutoff */
} ranker;

static int compare_indices(const void *first, const void *second) {
    uint64_t a = ((const mx_ranked *)first)->index, b = ((const mx_ranked *)second)->index;
    return (a > b) - (a < b);
}

static void order_stored_rows(ranker *self, int size) {
    const mx_row_list *list = &self->stored.sizes[size];
    self->stored_order[size] = mx_allocate(list->count, sizeof(mx_ranked));
    for (size_t i = 0; i < list->count; i++)
        self->stored_order[size][i] =
            (mx_ranked){mx_row_list_at(list, i)->objective, mx_row_list_at(list, i)->index};
    qsort(self->stored_order[size], list->count, sizeof(mx_ranked), compare_indices);
}

static const mx_ranked *find_stored(const ranker *self, int size, uint64_t index) {
    return bsearch(&(mx_ranked){.index = index}, self->stored_order[size], self->stored.sizes[size].count,
                   sizeof(mx_ranked), compare_indices);
}

static bool find_objective(ranker *self, int size, const int *solvents, double *objective) {
    uint64_t index;
    mx_score score;
    bool found = false;
    *objective = NAN;
    if (self->code != MX_OK || !mx_subset_rank(self->study, size, solvents, &index))
        return true;
    self->code = mx_results_find_row(self->results, size, index, &(uint64_t){0}, &score, &found, self->error);
    const mx_ranked *stored = found ? NULL : find_stored(self, size, index);
    if (found || stored)
        *objective = stored ? stored->objective : score.objective;
    return found || stored;
}

static double look_up(void *context, int size, const int *solvents) {
    double objective;
    find_objective(context, size, solvents, &objective);
    return objective;
}

/* An equivalent row that the file lacks is not solved, so that the row which it holds is listed. */
static double look_up_or_solve(void *context, int size, const int *solvents) {
    ranker *self = context;
    mx_record record = {.size = size};
    if (find_objective(self, size, solvents, &record.objective) || size == self->size)
        return record.objective;
    if (!self->solver)
        self->solver = mx_solver_create(self->study);
    memcpy(record.solvents, solvents, (size_t)size * sizeof *solvents);
    mx_solver_solve(self->solver, mx_results_facts(self->results)->plan.method, &record);
    return record.objective;
}

static bool may_rank(const ranker *self, double objective) {
    return !isnan(objective) && !mx_study_prefers(self->study, mx_best_cutoff(&self->overall), objective);
}

static void accept(ranker *self, const mx_distinct_row *row) {
    mx_best_offer(&self->overall, row->record.objective, 0);
    mx_distinct_offer(&self->found.sizes[self->size], row);
}

static void rank_stored_row(ranker *self, mx_distinct_row row) {
    mx_score score;
    bool found = false;
    double best_in_file;
    self->code = mx_results_find_row(self->results, self->size, row.record.index, &(uint64_t){0}, &score,
                                     &found, self->error);
    /* It was stored as stated, so it has few digits left this near the origin. */
    if (self->study->origin != 0 && fabs(row.best_smaller) < 1e-7 &&
        !mx_distinct_test_row(self->full_test, &row.record, self->min_gain, &row.best_smaller))
        return;
    if ((!found || score.objective == row.record.objective) &&
        mx_study_beats(self->study, row.record.objective, row.best_smaller, self->min_gain) &&
        mx_distinct_test_row(self->file_test, &row.record, self->min_gain, &best_in_file)) {
        if (mx_study_prefers(self->study, best_in_file, row.best_smaller))
            row.best_smaller = best_in_file;
        accept(self, &row);
    }
}

static void rank_block(ranker *self, uint64_t first, size_t count) {
    mx_score scores[MX_RESULTS_BLOCK];
    self->code = mx_results_read_scores(self->results, self->size, first, count, scores, self->error);
    for (size_t i = 0; i < count && self->code == MX_OK; i++) {
        if (!may_rank(self, scores[i].objective))
            continue;
        const mx_ranked *stored = find_stored(self, self->size, scores[i].index);
        if (stored && stored->objective == scores[i].objective)
            continue;
        mx_distinct_row row;
        self->code = mx_results_pick(self->results, self->size, first + i, &row.record, self->error);
        if (self->code == MX_OK &&
            mx_distinct_test_row(self->full_test, &row.record, self->min_gain, &row.best_smaller))
            accept(self, &row);
    }
}

static void rank_size(ranker *self) {
    const mx_row_list *stored = &self->stored.sizes[self->size];
    for (size_t i = 0; i < stored->count && self->code == MX_OK; i++) {
        mx_distinct_row row = mx_distinct_row_at(stored, i);
        if (may_rank(self, row.record.objective))
            rank_stored_row(self, row);
    }
    uint64_t rows = mx_results_row_count(self->results, self->size);
    for (uint64_t first = 0; first < rows && self->code == MX_OK; first += MX_RESULTS_BLOCK)
        rank_block(self, first, rows - first < MX_RESULTS_BLOCK ? rows - first : MX_RESULTS_BLOCK);
    mx_row_list_sort(&self->found.sizes[self->size]);
}

static void offer_score(void *best, const mx_score *score) {
    mx_best_offer(best, score->objective, score->index);
}

/* The objective down to which the file holds every distinct row of the size; NaN if it holds them all. */
static double complete_down_to(ranker *self) {
    uint64_t sure = mx_results_sure_rows(self->results, self->size);
    const mx_row_list *stored = &self->stored.sizes[self->size];
    if (sure == UINT64_MAX || (self->stored_suffices && !stored->dropped) || self->code != MX_OK)
        return NAN;
    mx_best best = mx_best_create(self->study, sure);
    self->code = mx_results_scan(self->results, self->size, offer_score, &best, self->error);
    double worst = best.count > 0 ? best.entries[0].objective : best.sense * INFINITY;
    mx_best_free(&best);
    if (!self->stored_suffices || stored->count == 0)
        return worst;
    double last = mx_row_list_at(stored, stored->count - 1)->objective;
    return mx_study_prefers(self->study, last, worst) ? worst : last;
}

/* The test lets through a row that beats its first equivalent, or whose first equivalent is not stored. So
 * each row is noted under the index of that one. */
static bool is_repeat(const mx_study *study, const mx_record *record, mx_ranges *listed) {
    int first[MX_MAX_SIZE];
    uint64_t index = record->index;
    if (mx_distinct_first_equivalent(study, record, first))
        mx_subset_rank(study, record->size, first, &index);
    size_t place = mx_ranges_search(listed, index);
    bool repeats = place < listed->count && listed->items[place].begin <= index;
    mx_ranges_add(listed, index, index + 1);
    return repeats;
}

/* Returns how many rows it passed over as repeats. */
static size_t merge_sizes(const ranker *self, size_t limit, double threshold, mx_distinct_ranking *ranking) {
    size_t taken[MX_MAX_SIZE + 1] = {0}, repeats = 0;
    mx_ranges listed[MX_MAX_SIZE + 1] = {{0}};
    for (ranking->count = 0; ranking->count < limit;) {
        double next[MX_MAX_SIZE + 1];
        bool sure = false;
        for (int size = 0; size <= MX_MAX_SIZE; size++) {
            const mx_row_list *list = &self->found.sizes[size];
            next[size] =
                taken[size] < list->count ? mx_row_list_at(list, taken[size])->objective : (double)NAN;
            sure |= !isnan(next[size]) && !mx_study_prefers(self->study, threshold, next[size]);
        }
        if (!sure)
            break;
        int size = mx_best_size(self->study, next);
        ranking->rows[ranking->count] = mx_distinct_row_at(&self->found.sizes[size], taken[size]++);
        if (is_repeat(self->study, &ranking->rows[ranking->count].record, &listed[size]))
            repeats++;
        else
            ranking->count++;
    }
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_ranges_free(&listed[size]);
    return repeats;
}

/* Gathers `spare` rows beyond the limit, and returns how many repeats it met: no more, if all is well. */
static size_t rank(ranker *self, int size, size_t limit, size_t spare, mx_distinct_ranking *ranking) {
    size_t wanted = limit > SIZE_MAX - spare ? SIZE_MAX : limit + spare, total = 0;
    self->found = mx_row_lists_create(mx_results_space(self->results)->shortlist_layouts, wanted);
    self->overall = mx_best_create(self->study, wanted);
    double threshold = NAN;
    for (self->size = self->study->min_size; self->size <= self->study->max_size; self->size++) {
        if (size != 0 && size != self->size)
            continue;
        rank_size(self);
        total += self->found.sizes[self->size].count;
        double complete = complete_down_to(self);
        if (mx_study_prefers(self->study, complete, threshold))
            threshold = complete;
    }
    ranking->rows = mx_reallocate(ranking->rows, total, sizeof *ranking->rows);
    size_t repeats = merge_sizes(self, limit, threshold, ranking);
    ranking->cut_short = ranking->count < limit && !isnan(threshold);
    mx_row_lists_free(&self->found);
    mx_best_free(&self->overall);
    return repeats;
}

mx_code mx_results_rank_distinct(mx_results *results, int size, size_t limit, double min_gain,
                                 mx_distinct_ranking *ranking, mx_error *error) {
    const mx_study *study = mx_results_study(results);
    *ranking = (mx_distinct_ranking){.min_gain = fmax(min_gain, MX_TIE_TOLERANCE)};
    ranker self = {.results = results, .study = study, .min_gain = ranking->min_gain, .error = error};
    ranking->stored = mx_results_shortlist(results, &self.stored);
    self.stored_suffices = ranking->stored == MX_SHORTLIST_SOUND && min_gain >= MX_DEFAULT_MIN_GAIN;
    for (int each = 0; each <= MX_MAX_SIZE; each++)
        order_stored_rows(&self, each);
    self.file_test = mx_distinct_test_create(study, look_up, &self);
    self.full_test = mx_distinct_test_create(study, look_up_or_solve, &self);

    for (size_t spare = 0, repeats;
         (repeats = rank(&self, size, limit, spare, ranking)) > spare && self.code == MX_OK;)
        spare = 2 * repeats;
    if (self.code != MX_OK)
        ranking->count = 0;

    mx_distinct_test_free(self.file_test);
    mx_distinct_test_free(self.full_test);
    mx_solver_free(self.solver);
    for (int each = 0; each <= MX_MAX_SIZE; each++)
        free(self.stored_order[each]);
    mx_row_lists_free(&self.stored);
    return self.code;
}
