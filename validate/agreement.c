#include "validate/agreement.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "io/input/study/study_json.h"

/* A place among one file's rows of one size. */
typedef struct {
    mx_results *results;
    int size;
    uint64_t next, first, end; /* the block holds the rows from first to before end */
    uint64_t optimal_rows;
    double worst_kept;
    mx_score block[MX_RESULTS_BLOCK];
} cursor;

double mx_agreement_distance(double first, double second) {

    return first == second ? 0 : fabs(first - second) / fabs(first);
}

mx_code mx_agreement_check_studies(mx_results *const files[2], mx_error *error) {
    mx_study *studies = mx_allocate(2, sizeof *studies);
    for (int i = 0; i < 2; i++) {
        studies[i] = *mx_results_study(files[i]);
        studies[i].ipopt_option_count = 0;
    }
    char difference[MX_MESSAGE_CAPACITY / 2];
    bool differ = mx_study_difference(&studies[0], &studies[1], difference, sizeof difference);
    free(studies);
    return differ ? mx_fail(error, MX_BAD_INPUT, "%s is of another study than %s: %s",
                            mx_results_path(files[1]), mx_results_path(files[0]), difference)
                  : MX_OK;
}

static void note_kept(void *context, const mx_score *score) {
    cursor *c = context;
    if (score->status == MX_STATUS_OPTIMAL &&
        (c->optimal_rows++ == 0 ||
         mx_study_prefers(mx_results_study(c->results), c->worst_kept, score->objective)))
        c->worst_kept = score->objective;
}

static mx_code start(cursor *c, mx_results *results, int size, mx_error *error) {
    *c = (cursor){.results = results, .size = size, .worst_kept = NAN};
    return mx_results_facts(results)->plan.keep ? mx_results_scan(results, size, note_kept, c, error) : MX_OK;
}

/* The next row, or NULL after the last. */
static mx_code peek(cursor *c, const mx_score **score, mx_error *error) {
    uint64_t left = mx_results_row_count(c->results, c->size) - c->next;
    mx_code code = MX_OK;
    if (left > 0 && c->next == c->end) {
        size_t count = left < MX_RESULTS_BLOCK ? (size_t)left : MX_RESULTS_BLOCK;
        c->first = c->next;
        c->end = c->next + count;
        code = mx_results_read_scores(c->results, c->size, c->first, count, c->block, error);
    }
    *score = left > 0 ? &c->block[c->next - c->first] : NULL;
    return code;
}

/* Whether the cursor's file, which has no such row, would have one if it agreed with this score. */
static bool should_hold(const cursor *c, const mx_score *score, double tolerance) {
    const mx_run_facts *facts = mx_results_facts(c->results);
    const mx_size_facts *size = &facts->sizes[c->size];
    if (size->covered < size->subsets || facts->preview)
        return false;
    if (!facts->plan.keep)
        return true;
    bool all_kept = c->optimal_rows >= size->status_counts[MX_STATUS_OPTIMAL];
    return score->status == MX_STATUS_OPTIMAL &&
           (all_kept ||
            mx_study_beats(mx_results_study(c->results), score->objective, c->worst_kept, tolerance));
}

/* Counts the subset, and says whether the files differ on it. */
static bool differs(const cursor *cursors, const mx_score *const *scores, double tolerance,
                    mx_agreement *agreement) {
    if (!scores[0] || !scores[1]) {
        int absent = scores[0] ? 1 : 0;
        bool lacking = should_hold(&cursors[absent], scores[1 - absent], tolerance);
        agreement->compared += lacking;
        return lacking;
    }
    agreement->compared++;
    if (scores[0]->status != scores[1]->status)
        return true;
    if (scores[0]->status != MX_STATUS_OPTIMAL) {
        agreement->unsolved_in_both += scores[0]->status != MX_STATUS_INFEASIBLE;
        return false;
    }
    double distance = mx_agreement_distance(scores[0]->objective, scores[1]->objective);
    agreement->largest_difference = fmax(agreement->largest_difference, distance);
    return !(distance <= tolerance);
}

/* The subset that comes next in either file. Both of its scores are NULL at the end. */
static mx_code advance(cursor *cursors, mx_difference *row, mx_error *error) {
    row->index = UINT64_MAX;
    for (int i = 0; i < 2; i++) {
        mx_code code = peek(&cursors[i], &row->scores[i], error);
        if (code != MX_OK)
            return code;
        if (row->scores[i] && row->scores[i]->index < row->index)
            row->index = row->scores[i]->index;
    }
    for (int i = 0; i < 2; i++) {
        if (row->scores[i] && row->scores[i]->index == row->index)
            cursors[i].next++;
        else
            row->scores[i] = NULL;
    }
    return MX_OK;
}

mx_code mx_agreement_find(mx_results *const files[2], double tolerance,
                          void (*visit)(void *context, const mx_difference *difference), void *context,
                          mx_agreement *agreement, mx_error *error) {
    const mx_study *study = mx_results_study(files[0]);
    cursor *cursors = mx_allocate(2, sizeof *cursors);
    *agreement = (mx_agreement){.subsets = mx_facts_total(mx_results_facts(files[0])).subsets};
    mx_code code = MX_OK;
    for (int size = study->min_size; code == MX_OK && size <= study->max_size; size++) {
        for (int i = 0; code == MX_OK && i < 2; i++)
            code = start(&cursors[i], files[i], size, error);
        mx_difference row = {.size = size};
        while (code == MX_OK && (code = advance(cursors, &row, error)) == MX_OK &&
               (row.scores[0] || row.scores[1])) {
            if (differs(cursors, row.scores, tolerance, agreement)) {
                agreement->differing++;
                visit(context, &row);
            }
        }
    }
    free(cursors);
    return code;
}
