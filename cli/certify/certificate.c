#include "cli/certify/certificate.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/subset.h"
#include "io/output/proofs/proof_text.h"
#include "io/output/results/marks.h"
#include "io/output/results/measured.h"
#include "io/output/results/overview.h"

/* Open subsets that are named, per size. */
enum { LISTED_IN_TABLE = 10, LISTED_IN_JSON = 1000 };

static const mx_record none = {.status = MX_STATUS_INFEASIBLE};

typedef struct {
    const mx_record *best; /* NULL if no point is known */
    double bound;
    uint64_t open_subsets;
} overall;

static overall sum_up(const mx_ledger *ledger, const mx_proof *proof) {
    const mx_study *study = ledger->study;
    overall all = {.bound = NAN};
    double objectives[MX_MAX_SIZE + 1];
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        objectives[size] = NAN;
    for (int size = study->min_size; size <= study->max_size; size++) {
        const mx_size_proof *part = &proof->sizes[size];
        objectives[size] = part->objective;
        if (mx_study_prefers(study, part->bound, all.bound))
            all.bound = part->bound;
        all.open_subsets += part->open_subsets;
    }
    int best = mx_best_size(study, objectives);
    all.best = best > 0 ? &ledger->sizes[best].best : NULL;
    return all;
}

static void add_bound(mx_table *table, mx_output_format format, const mx_study *study, double bound) {
    if (format == MX_FORMAT_TABLE)
        mx_table_objective(table, format, study, mx_proof_round_bound(study, bound));
    else
        mx_table_number(table, mx_bound_state(study, bound));
}

static mx_table *size_table(const mx_ledger *ledger, const mx_proof *proof, mx_output_format format) {
    const mx_study *study = ledger->study;
    bool predicts = study->model != mx_model_base(study->model);
    mx_table *table = mx_table_create_formatted(
        "size,objective,bound,proved,improved,subsets,open_subsets,outside,solvents,blend%s,marks",
        predicts ? ",predicted" : "");
    for (int size = study->min_size; size <= study->max_size; size++) {
        const mx_size_proof *part = &proof->sizes[size];
        const mx_record *best = &ledger->sizes[size].best;
        mx_table_integer(table, (uint64_t)size);
        mx_table_objective(table, format, study, part->objective);
        add_bound(table, format, study, part->bound);
        mx_table_flag(table, part->proved);
        mx_table_flag(table, ledger->sizes[size].improved);
        mx_table_integer(table, mx_subset_count(study, size));
        mx_table_integer(table, part->open_subsets);
        mx_table_integer(table, part->outside);
        if (isnan(part->objective))
            mx_table_empty(table);
        else
            mx_table_subset(table, study, best->solvents, size);
        mx_table_blend(table, best->blend, size);
        if (predicts)
            mx_table_flag(table,
                          !isnan(part->objective) && mx_study_is_predicted(study, size, best->solvents));
        mx_table_value(table, mx_marks_cell(study, isnan(part->objective) ? &none : best, format));
    }
    return table;
}

static mx_table *open_table(const mx_ledger *ledger, mx_output_format format) {
    const mx_study *study = ledger->study;
    size_t limit = format == MX_FORMAT_JSON ? LISTED_IN_JSON : LISTED_IN_TABLE;
    mx_open_subset *list = mx_allocate(limit, sizeof *list);
    mx_table *table = mx_table_create("size,bound,stuck,solvents");
    for (int size = study->min_size; size <= study->max_size; size++)
        for (size_t i = 0, count = mx_ledger_list_open(ledger, size, limit, list); i < count; i++) {
            int solvents[MX_MAX_SIZE];
            mx_subset_unrank(study, size, list[i].index, solvents);
            mx_table_integer(table, (uint64_t)size);
            add_bound(table, format, study, list[i].bound);
            mx_table_flag(table, list[i].stuck);
            mx_table_subset(table, study, solvents, size);
        }
    free(list);
    return table;
}

/* From the file as it now stands. */
static void print_unmarked(const char *path) {
    mx_overview overview;
    mx_error ignored;
    if (mx_overview_open(path, &overview, &ignored) != MX_OK)
        return;
    char *line = mx_overview_unmarked(&overview);
    if (line)
        mx_print_line(stdout, "%s", line);
    free(line);
    mx_overview_close(&overview);
}

static void print_verdict(const char *path, const mx_ledger *ledger, const mx_proof *proof,
                          const overall *all) {
    const mx_study *study = ledger->study;
    if (mx_proof_is_empty(study, proof)) {
        char *cause = mx_proof_why_empty(study);
        mx_print_line(stdout, "Nothing was examined: %s.", cause);
        free(cause);
        return;
    }
    char *name = all->best ? mx_subset_text(study, all->best->solvents, all->best->size) : NULL;
    mx_objective_text best = mx_text_objective(study, all->best ? all->best->objective : NAN, false);
    double bound = mx_proof_round_bound(study, all->bound);
    char *text = NULL, *reservation = mx_proof_reservation(study, proof);
    if (proof->proved && name)
        mx_append(&text, "Proved: no blend beats %s, at %s, by more than a relative gap of %g%s", name,
                  best.text, proof->gap, mx_study_scale_words(study).gap);
    else if (proof->proved)
        mx_append(&text, "Proved: no subset within the proof has a feasible blend");
    else if (name)
        mx_append(&text, "Not finished: the best blend known is %s, at %s", name, best.text);
    else
        mx_append(&text, "Not finished: no feasible blend is known");
    if (!proof->proved && isfinite(bound))
        mx_append(&text, ", and none is better than %s", mx_text_objective(study, bound, false).text);
    mx_append(&text, "%s.", reservation);
    bool marked = all->best && mx_marks_append(&text, study, all->best, " Marks: ", ".");
    mx_print_line(stdout, "%s", text);
    if (all->best) {
        mx_print_sentences(stdout, "  ", mx_marks_sentences(study, all->best));
        mx_print_sentences(stdout, "  ", mx_fit_sentences(study, all->best));
    }
    if (marked)
        print_unmarked(path);
    free(name);
    free(text);
    free(reservation);
}

void mx_certificate_print(const char *path, const mx_ledger *ledger, const mx_proof *proof, double seconds,
                          mx_output_format format) {
    overall all = sum_up(ledger, proof);
    double best = mx_objective_state(ledger->study, all.best ? all.best->objective : NAN);
    mx_table *sizes = size_table(ledger, proof, format), *open = open_table(ledger, format);
    if (format == MX_FORMAT_JSON) {
        mx_json_print(json_pack("{sb sf so so so so so so so so sf so}", "proved", proof->proved, "gap",
                                proof->gap, "objective", mx_json_number(best), "bound",
                                mx_json_number(mx_bound_state(ledger->study, all.bound)), "open_subsets",
                                mx_json_count(all.open_subsets), "outside",
                                mx_json_count(mx_proof_outside(ledger->study, proof)), "assumptions",
                                json_null(), "sizes", mx_table_json(sizes), "open", mx_table_json(open),
                                "boxes", mx_json_count(ledger->boxes), "seconds", seconds, "marks",
                                mx_marks_cell(ledger->study, all.best ? all.best : &none, format)),
                      stdout);
    } else if (format == MX_FORMAT_CSV) {
        mx_table_print(sizes, format, stdout);
    } else {
        print_verdict(path, ledger, proof, &all);
        putchar('\n');
        mx_table_print(sizes, format, stdout);
        if (all.open_subsets > 0) {
            printf("\nSubsets still open (%zu of %" PRIu64 "):\n", mx_table_row_count(open),
                   all.open_subsets);
            mx_table_print(open, format, stdout);
        }
    }
    mx_table_free(sizes);
    mx_table_free(open);
}
