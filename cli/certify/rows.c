#include "cli/certify/rows.h"

#include <stdlib.h>

#include "core/base/clock.h"
#include "core/rules.h"
#include "enumerate/subsets/subset.h"
#include "io/output/format/table.h"
#include "mpi/team.h"

enum {
    FIRST_BATCH = 32, /* rows; each later batch is as many times larger */
    FREE_ROWS = 256,  /* sound rows that are checked whatever the time, since a bound is wanted even then */
};

static void solve_again(mx_verifier *verifier, mx_ledger *ledger, int size, uint64_t index) {
    mx_record row = {.index = index, .size = size};
    mx_subset_unrank(ledger->study, size, index, row.solvents);
    mx_verifier_solve(verifier, &row);
    mx_ledger_add_row(ledger, &row);
}

/* True if the row stands. Where its index and its solvents disagree, either may be the one that is wrong. */
static bool check_row(const mx_results *results, mx_verifier *verifier, mx_ledger *ledger,
                      const mx_record *row) {
    const mx_study *study = ledger->study;
    uint64_t rank = 0;
    bool admitted = mx_subset_rank(study, row->size, row->solvents, &rank);
    const char *fault = !admitted                                          ? "lacks a required solvent"
                        : !mx_rules_allow(study, row->size, row->solvents) ? "breaks a rule"
                        : rank != row->index                               ? "has the index of another subset"
                                                                           : NULL;
    bool mislabelled = fault != NULL;
    if (!fault && !mx_verifier_fields_hold(verifier, row))
        fault = mx_verifier_reproduces(verifier, row)
                    ? "has fields that do not fit its blend and its objective"
                    : "does not give its objective";
    if (!fault)
        return true;

    char *name = mx_subset_text(study, row->solvents, row->size);
    mx_print_line(stderr, "%s: the row of %s %s%s %s, so it was solved again", mx_results_path(results), name,
                  fault, mislabelled ? ", and claims" : " of",
                  mx_text_objective(study, row->objective, false).text);
    free(name);
    if (admitted)
        solve_again(verifier, ledger, row->size, rank);
    if (mislabelled)
        solve_again(verifier, ledger, row->size, row->index);
    return false;
}

mx_code mx_certify_best_rows(mx_results *results, mx_verifier *verifier, mx_ledger *ledger, int size,
                             double deadline, mx_error *error) {
    mx_ledger_size *state = &ledger->sizes[size];
    mx_code code = MX_OK;
    bool settled = false;
    for (size_t limit = FIRST_BATCH, done = 0; code == MX_OK && !settled; limit *= FIRST_BATCH) {
        mx_record *rows = NULL;
        size_t count = 0;
        code = mx_results_best(results, size, limit, &rows, &count, error);
        for (; code == MX_OK && done < count; done++) {
            const mx_record *row = &rows[done];
            settled = mx_study_prefers(ledger->study, state->best.objective, row->objective);
            if (settled)
                break;
            bool stands = check_row(results, verifier, ledger, row);
            if (stands && row->objective != state->best.objective) {
                state->best = *row;
                state->improved = done > 0;
            }
            if ((!stands || done >= FREE_ROWS) && (mx_team_signalled() || mx_clock_seconds() > deadline))
                code =
                    mx_fail(error, MX_NOT_CONFIRMED, "%s: stopped while checking rows; the file is unchanged",
                            mx_results_path(results));
        }
        settled |= count < limit;
        free(rows);
    }
    return code;
}
