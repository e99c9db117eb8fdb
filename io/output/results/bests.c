/* A row is looked at only if it beats the best unmarked one so far, and read only if its solvents alone give
 * it no mark. So a solvent that heads a million rows costs little. */
#include "io/output/results/bests.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/mark.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/subset.h"

enum { MOST_STEPS = 200 }; /* from one subset to a later one; beyond this, unranking is quicker */
enum { UNKNOWN, CLEAN, MARKED };

typedef struct {
    mx_results *results;
    const mx_study *study;
    unsigned char *pairs; /* by two solvents, or the same one twice: what marks of solvents say of them */
    mx_record subset;     /* the last that was looked at */
    mx_record unmarked[MX_MAX_SIZE + 1];
    double to_beat; /* the best objective of those */
} finder;

static bool has_mark(const mx_study *study, const mx_record *record, bool of_solvents) {
    const mx_mark *const *mark = study->problem->marks;
    while (*mark && !((*mark)->of_solvents == of_solvents && (*mark)->holds(study, record)))
        mark++;
    return *mark != NULL;
}

static bool pair_has_mark(finder *self, int first, int second) {
    unsigned char *known = &self->pairs[(size_t)first * (size_t)self->study->solvent_count + (size_t)second];
    if (*known == UNKNOWN) {
        mx_record pair = {.size = first == second ? 1 : 2, .solvents = {first, second}};
        *known = has_mark(self->study, &pair, true) ? MARKED : CLEAN;
    }
    return *known == MARKED;
}

static bool solvents_have_mark(finder *self, int size, uint64_t index) {
    mx_record *subset = &self->subset;
    if (subset->size != size || index - subset->index > MOST_STEPS)
        mx_subset_unrank(self->study, subset->size = size, subset->index = index, subset->solvents);
    for (; subset->index < index; subset->index++)
        mx_subset_next(self->study, size, subset->solvents);
    for (int apart = 0; apart < size; apart++)
        for (int i = 0; i + apart < size; i++)
            if (pair_has_mark(self, subset->solvents[i], subset->solvents[i + apart]))
                return true;
    return false;
}

static mx_code search_block(finder *self, int size, uint64_t first, size_t count, mx_best *best,
                            mx_error *error) {
    mx_score scores[MX_RESULTS_BLOCK];
    mx_code code = mx_results_read_scores(self->results, size, first, count, scores, error);
    double least = best->sense * mx_best_cutoff(best);
    for (size_t i = 0; i < count && code == MX_OK; i++) {
        double objective = scores[i].objective, merit = best->sense * objective;
        if (isnan(objective))
            continue;
        if (!(merit <= least) && mx_best_offer(best, objective, first + i))
            least = merit;
        if (merit <= best->sense * self->to_beat || solvents_have_mark(self, size, scores[i].index))
            continue;
        mx_record record;
        code = mx_results_pick(self->results, size, first + i, &record, error);
        if (code == MX_OK && !has_mark(self->study, &record, false)) {
            self->unmarked[size] = record;
            self->to_beat = objective;
        }
    }
    return code;
}

static mx_code search_size(finder *self, int size, mx_record *record, mx_error *error) {
    uint64_t rows = mx_results_row_count(self->results, size);
    mx_best best = mx_best_create(self->study, 1);
    mx_code code = MX_OK;
    for (uint64_t first = 0; first < rows && code == MX_OK; first += MX_RESULTS_BLOCK)
        code = search_block(self, size, first,
                            rows - first < MX_RESULTS_BLOCK ? rows - first : MX_RESULTS_BLOCK, &best, error);
    if (code == MX_OK && best.count > 0)
        code = mx_results_read(self->results, size, best.entries[0].index, 1, record, error);
    mx_best_free(&best);
    return code;
}

static mx_record best_of_sizes(const mx_study *study, const mx_record *records) {
    double objectives[MX_MAX_SIZE + 1];
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        objectives[size] = records[size].objective;
    return records[mx_best_size(study, objectives)];
}

mx_code mx_bests_find(mx_results *results, mx_record bests[MX_MAX_SIZE + 1], mx_record *unmarked,
                      mx_error *error) {
    const mx_study *study = mx_results_study(results);
    finder self = {results, study, mx_allocate((size_t)study->solvent_count, (size_t)study->solvent_count),
                   .to_beat = NAN};
    mx_code code = MX_OK;
    for (int size = 0; size <= MX_MAX_SIZE; size++) {
        mx_record_reset(&bests[size], MX_STATUS_INFEASIBLE);
        mx_record_reset(&self.unmarked[size], MX_STATUS_INFEASIBLE);
        if (code == MX_OK && size > 0)
            code = search_size(&self, size, &bests[size], error);
    }
    bests[0] = best_of_sizes(study, bests);
    *unmarked = best_of_sizes(study, self.unmarked);
    free(self.pairs);
    return code;
}
