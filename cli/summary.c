#include "cli/summary.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "io/output/format/text.h"
#include "io/output/results/blends.h"
#include "io/output/results/marks.h"
#include "io/output/results/measured.h"
#include "io/output/results/overview.h"

enum { BLENDS_PER_SIZE = 3, LISTED_PAIRS = 12, LISTED_NAMES = 4 };

/* The ranking that is printed. */
typedef struct {
    mx_ranking_request request; /* a top of 0 stands for a few of each size */
    mx_table *table;
    char *why_short; /* may be NULL */
    bool cut;        /* the file has more rows to rank */
} listing;

static json_t *caveats_of(const mx_overview *overview, const listing *blends) {
    json_t *sentences = mx_overview_caveats(overview);
    if (blends->why_short)
        json_array_append_new(sentences, mx_json_text(blends->why_short));
    return sentences;
}

static json_t *status_counts_json(const mx_study *study, const mx_size_facts *facts) {
    json_t *counts = json_object();
    for (int status = 0; status < mx_status_count(study); status++)
        json_object_set_new(counts, mx_status_names[status], mx_json_count(facts->status_counts[status]));
    return counts;
}

static json_t *sizes_json(const mx_overview *overview) {
    const mx_proof *proof = overview->proof;
    json_t *sizes = json_array();
    for (int size = overview->study->min_size; size <= overview->study->max_size; size++) {
        const mx_size_facts *facts = &overview->facts->sizes[size];
        json_t *entry = json_object();
        json_object_set_new(entry, "size", json_integer(size));
        json_object_set_new(entry, "subsets", mx_json_count(facts->subsets));
        json_object_set_new(entry, "covered", mx_json_count(facts->covered));
        json_object_set_new(entry, "status_counts", status_counts_json(overview->study, facts));
        json_object_set_new(entry, "best", mx_blends_json(overview->study, proof, 1, &overview->bests[size]));
        json_object_set_new(entry, "proved", json_boolean(proof->attempted && proof->sizes[size].proved));
        json_object_set_new(entry, "bound",
                            mx_json_number(proof->attempted
                                               ? mx_bound_state(overview->study, proof->sizes[size].bound)
                                               : NAN));
        json_array_append_new(sizes, entry);
    }
    return sizes;
}

static void print_json(const mx_overview *overview, const listing *blends) {
    const mx_proof *proof = overview->proof;
    uint64_t keep = overview->facts->plan.keep;
    json_t *document = json_object(), *notes = mx_marks_warnings(overview->study);
    json_object_set_new(document, "problem", json_string(overview->study->problem->name));
    json_object_set_new(document, "sense", json_string(mx_sense_names[overview->study->minimize]));
    json_object_set_new(document, "complete", json_boolean(overview->facts->complete));
    json_object_set_new(document, "subsets", mx_json_count(overview->total.subsets));
    json_object_set_new(document, "covered", mx_json_count(overview->total.covered));
    json_object_set_new(document, "keep", keep ? mx_json_count(keep) : json_null());
    json_object_set_new(document, "proved", json_boolean(proof->attempted && proof->proved));
    json_object_set_new(document, "gap", mx_json_number(proof->attempted ? proof->gap : NAN));
    json_object_set_new(document, "best", mx_blends_json(overview->study, proof, 1, &overview->bests[0]));
    json_object_set_new(document, "best_unmarked",
                        mx_blends_json(overview->study, proof, 0, &overview->unmarked));
    json_object_set_new(document, "blends", mx_table_json(blends->table));
    if (blends->request.distinct)
        json_object_set_new(document, "min_gain", json_real(blends->request.min_gain));
    json_object_set_new(document, "sizes", sizes_json(overview));
    json_object_set_new(document, "status_counts", status_counts_json(overview->study, &overview->total));
    json_object_set_new(document, "missing_pairs", mx_overview_missing_json(overview));
    json_t *more_notes[] = {caveats_of(overview, blends),
                            mx_fit_sentences(overview->study, &overview->bests[0]),
                            mx_overview_proof(overview)};
    for (size_t i = 0; i < MX_COUNT_OF(more_notes); i++) {
        json_array_extend(notes, more_notes[i]);
        json_decref(more_notes[i]);
    }
    json_object_set_new(document, "notes", notes);
    mx_json_print(document, stdout);
}

static void print_rankings(const mx_overview *overview, const listing *blends) {
    const mx_study *study = overview->study;
    char *goal = study->problem->words.goal(study), *objective = study->problem->words.objective(study);
    mx_print_line(stdout, "%s", goal);
    mx_print_line(stdout, "The objective is %s. Blends are solute-free mole fractions.", objective);
    free(goal);
    free(objective);
    mx_print_sentences(stdout, "Warning: ", mx_marks_warnings(study));

    if (mx_table_row_count(blends->table) > 0) {
        puts(blends->request.distinct ? "\nBest distinct blends" : "\nBest blends");
        mx_table_print(blends->table, MX_FORMAT_TABLE, stdout);
    }
    if (blends->request.distinct && mx_table_row_count(blends->table) > 0)
        printf("The gain is over the best smaller blend of the same solvents, and exceeds %g%%; `mixenum "
               "show --all` ranks every row.\n",
               100 * blends->request.min_gain);
    else if (blends->request.distinct && !blends->why_short &&
             mx_overview_best(overview, (int)blends->request.size))
        printf("\nNo blend of this size gains more than %g%% over a smaller blend of its solvents; --all "
               "ranks every row.\n",
               100 * blends->request.min_gain);
    if (blends->request.size == 0 && study->max_size > study->min_size)
        mx_table_print_section("Best of each size", mx_overview_bests(overview), stdout);
}

static void print_best(const mx_overview *overview, const mx_record *best) {
    const mx_study *study = overview->study;
    char *line = mx_subset_text(study, best->solvents, best->size),
         *unmarked = mx_overview_unmarked(overview);
    mx_append(&line, ", %s", mx_text_objective(study, best->objective, true).text);
    mx_marks_append(&line, study, best, "; ", "");
    mx_print_line(stdout, "Best%s: %s", overview->facts->complete ? "" : " so far", line);
    mx_print_sentences(stdout, "  ", mx_marks_sentences(study, best));
    mx_print_sentences(stdout, "  ", mx_fit_sentences(study, best));
    if (unmarked)
        mx_print_line(stdout, "%s", unmarked);
    free(line);
    free(unmarked);
}

static void print_closing(const mx_overview *overview, const listing *blends) {
    mx_table_print_section("Subsets by status", mx_overview_statuses(overview), stdout);
    mx_table_print_section("Missing interaction parameters",
                           mx_overview_missing(overview, LISTED_PAIRS, LISTED_NAMES), stdout);
    if (overview->census.pair_count > LISTED_PAIRS)
        printf("and %d more pairs; `mixenum show --format json` lists them all\n",
               overview->census.pair_count - LISTED_PAIRS);
    if (overview->census.pair_count > 0 && overview->study->rule_count > 0)
        puts("The count for a pair includes the subsets that rules exclude.");
    putchar('\n');
    mx_print_sentences(stdout, "", caveats_of(overview, blends));
    const mx_record *best = mx_overview_best(overview, 0);
    const uint64_t *counts = overview->total.status_counts;
    if (best) {
        print_best(overview, best);
    } else {
        puts(counts[MX_STATUS_MISSING_PARAMETERS] + counts[MX_STATUS_EXCLUDED] == overview->total.covered
                 ? "No blend was examined."
                 : "No feasible blend was found.");
    }
    mx_print_sentences(stdout, "", mx_overview_proof(overview));
}

static mx_code rank(const mx_overview *overview, mx_output_format format, listing *blends, mx_error *error) {
    const mx_study *study = overview->study;
    mx_ranking_request *request = &blends->request;
    mx_code code = MX_OK;
    if (request->distinct) {
        mx_distinct_ranking ranking;
        code = mx_overview_rank_distinct(overview, (int)request->size, request->top + 1, request->min_gain,
                                         &ranking, error);
        blends->cut = ranking.count > request->top;
        ranking.count -= blends->cut;
        ranking.cut_short &= ranking.count < request->top;
        request->min_gain = ranking.min_gain;
        blends->table = mx_blends_distinct_table(study, overview->proof, &ranking, format);
        blends->why_short = mx_overview_why_short(overview, &ranking);
        free(ranking.rows);
        return code;
    }
    blends->table = mx_blends_table(study, format);
    if (request->top)
        code = mx_overview_rank(overview, (int)request->size, request->top, format, blends->table, error);
    uint64_t rankable = 0;
    for (int size = study->min_size; code == MX_OK && size <= study->max_size; size++) {
        uint64_t sure = mx_results_sure_rows(overview->results, size);
        if (request->size == 0 || request->size == size)
            rankable +=
                sure < UINT64_MAX ? sure : overview->facts->sizes[size].status_counts[MX_STATUS_OPTIMAL];
        if (!request->top)
            code = mx_overview_rank(overview, size, BLENDS_PER_SIZE, format, blends->table, error);
    }
    size_t listed = mx_table_row_count(blends->table);
    blends->cut = listed < rankable && listed >= request->top;
    return code;
}

static void print(const mx_overview *overview, const listing *blends, mx_output_format format) {
    if (format == MX_FORMAT_TABLE) {
        print_rankings(overview, blends);
        print_closing(overview, blends);
    } else if (format == MX_FORMAT_JSON) {
        print_json(overview, blends);
    } else {
        mx_table_print(blends->table, format, stdout);
        mx_print_sentences(stderr, "Warning: ", mx_marks_warnings(overview->study));
        mx_print_sentences(stderr, "", caveats_of(overview, blends));
    }
    fflush(stdout);
    if (blends->cut)
        fprintf(stderr, "The list is cut at %s row%s; `mixenum show --top all` gives the rest.\n",
                mx_text_count(mx_table_row_count(blends->table)).text,
                mx_text_plural(mx_table_row_count(blends->table)));
}

mx_code mx_summary_print(const char *results_path, const mx_ranking_request *request, mx_output_format format,
                         mx_error *error) {
    mx_overview overview;
    mx_code code = mx_overview_open(results_path, &overview, error);
    if (code != MX_OK)
        return code;
    listing blends = {0};
    if (request)
        blends.request = *request;
    else if (format == MX_FORMAT_TABLE)
        blends.request =
            (mx_ranking_request){.top = MX_DEFAULT_TOP, .distinct = true, .min_gain = MX_DEFAULT_MIN_GAIN};
    const mx_study *study = overview.study;
    int64_t size = blends.request.size;
    if (size != 0 && (size < study->min_size || size > study->max_size))
        code = mx_fail(error, MX_BAD_INPUT, "%s has no size %" PRId64 "; its sizes run from %d to %d",
                       results_path, size, study->min_size, study->max_size);
    if (code == MX_OK && request) /* otherwise the file has just been written or checked */
        code = mx_overview_verify(&overview, error);
    if (code == MX_OK)
        code = rank(&overview, format, &blends, error);
    if (code == MX_OK)
        print(&overview, &blends, format);
    mx_table_free(blends.table);
    free(blends.why_short);
    mx_overview_close(&overview);
    return code;
}
