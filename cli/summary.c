#include "cli/summary.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "io/output/blends.h"
#include "io/output/overview.h"

enum { BLENDS_PER_SIZE = 3, LISTED_PAIRS = 12, LISTED_NAMES = 4 };

static json_t *status_counts_json(const mx_size_facts *facts) {
    json_t *counts = json_object();
    for (int status = 0; status < MX_STATUS_COUNT; status++)
        json_object_set_new(counts, mx_status_names[status], mx_json_count(facts->status_counts[status]));
    return counts;
}

static json_t *best_json(const mx_overview *overview, int size) {
    if (!mx_overview_best(overview, size))
        return json_null();
    mx_table *table = mx_blends_table(overview->study, MX_FORMAT_JSON);
    mx_blends_add(table, MX_FORMAT_JSON, overview->study, overview->proof, 1, &overview->bests[size]);
    json_t *rows = mx_table_json(table), *best = json_incref(json_array_get(rows, 0));
    json_decref(rows);
    mx_table_free(table);
    return best;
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
        json_object_set_new(entry, "status_counts", status_counts_json(facts));
        json_object_set_new(entry, "best", best_json(overview, size));
        json_object_set_new(entry, "proved", json_boolean(proof->attempted && proof->sizes[size].proved));
        json_object_set_new(entry, "bound",
                            mx_json_number(proof->attempted ? proof->sizes[size].bound : NAN));
        json_array_append_new(sizes, entry);
    }
    return sizes;
}

static void print_json(const mx_overview *overview, const mx_table *blends) {
    const mx_proof *proof = overview->proof;
    uint64_t keep = overview->facts->plan.keep;
    json_t *document = json_object(), *notes = mx_overview_caveats(overview);
    json_object_set_new(document, "problem", json_string(overview->study->problem->name));
    json_object_set_new(document, "sense", json_string(mx_sense_names[overview->study->minimize]));
    json_object_set_new(document, "complete", json_boolean(overview->facts->complete));
    json_object_set_new(document, "subsets", mx_json_count(overview->total.subsets));
    json_object_set_new(document, "covered", mx_json_count(overview->total.covered));
    json_object_set_new(document, "keep", keep ? mx_json_count(keep) : json_null());
    json_object_set_new(document, "proved", json_boolean(proof->attempted && proof->proved));
    json_object_set_new(document, "gap", mx_json_number(proof->attempted ? proof->gap : NAN));
    json_object_set_new(document, "best", best_json(overview, 0));
    json_object_set_new(document, "blends", mx_table_json(blends));
    json_object_set_new(document, "sizes", sizes_json(overview));
    json_object_set_new(document, "status_counts", status_counts_json(&overview->total));
    json_object_set_new(document, "missing_pairs", mx_overview_missing_json(overview));
    json_t *proof_notes = mx_overview_proof(overview);
    json_array_extend(notes, proof_notes);
    json_decref(proof_notes);
    json_object_set_new(document, "notes", notes);
    mx_json_print(document, stdout);
}

/* Takes the array. */
static void print_sentences(json_t *sentences, FILE *stream) {
    for (size_t i = 0; i < json_array_size(sentences); i++)
        mx_print_line(stream, "%s", json_string_value(json_array_get(sentences, i)));
    json_decref(sentences);
}

/* Takes the table. */
static void print_part(const char *heading, mx_table *table) {
    if (mx_table_row_count(table) > 0) {
        printf("\n%s\n", heading);
        mx_table_print(table, MX_FORMAT_TABLE, stdout);
    }
    mx_table_free(table);
}

static void print_heading(const mx_overview *overview) {
    char *goal = overview->study->problem->words.goal(overview->study),
         *objective = overview->study->problem->words.objective(overview->study);
    mx_print_line(stdout, "%s", goal);
    mx_print_line(stdout, "The objective is %s. Blends are solute-free mole fractions.", objective);
    free(goal);
    free(objective);
}

static void print_closing(const mx_overview *overview) {
    print_part("Subsets by status", mx_overview_statuses(overview));
    print_part("Missing interaction parameters", mx_overview_missing(overview, LISTED_PAIRS, LISTED_NAMES));
    if (overview->census.pair_count > LISTED_PAIRS)
        printf("and %d more pairs; `mixenum show --format json` lists them all\n",
               overview->census.pair_count - LISTED_PAIRS);
    putchar('\n');
    print_sentences(mx_overview_caveats(overview), stdout);
    const mx_record *best = mx_overview_best(overview, 0);
    if (best) {
        const char *instability = mx_blends_instability(overview->study, best);
        char *solvents = mx_subset_text(overview->study, best->solvents, best->size);
        mx_print_line(stdout, "Best%s: %s, %#.6g%s%s", overview->facts->complete ? "" : " so far", solvents,
                      best->objective, instability ? "; " : "", instability ? instability : "");
        free(solvents);
    } else {
        puts("No feasible blend was found.");
    }
    print_sentences(mx_overview_proof(overview), stdout);
}

/* Takes the table. */
static void print_all(const mx_overview *overview, const char *heading, mx_table *blends, bool with_bests,
                      mx_output_format format) {
    if (format == MX_FORMAT_TABLE) {
        print_heading(overview);
        print_part(heading, blends);
        if (with_bests)
            print_part("Best of each size", mx_overview_bests(overview, format));
        print_closing(overview);
        return;
    }
    if (format == MX_FORMAT_JSON) {
        print_json(overview, blends);
    } else {
        mx_table_print(blends, format, stdout);
        print_sentences(mx_overview_caveats(overview), stderr);
    }
    mx_table_free(blends);
}

mx_code mx_summary_print(const char *results_path, int64_t size, size_t top, mx_output_format format,
                         mx_error *error) {
    mx_overview overview;
    mx_code code = mx_overview_open(results_path, &overview, error);
    if (code != MX_OK)
        return code;
    const mx_study *study = overview.study;
    mx_table *blends = mx_blends_table(study, format);
    if (size != 0 && (size < study->min_size || size > study->max_size))
        code = mx_fail(error, MX_BAD_INPUT, "%s has no size %" PRId64 "; its sizes run from %d to %d",
                       results_path, size, study->min_size, study->max_size);
    if (code == MX_OK && top)
        code = mx_overview_verify(&overview, error);
    if (code == MX_OK && top)
        code = mx_overview_rank(&overview, (int)size, top, format, blends, error);
    for (int each = study->min_size; code == MX_OK && !top && each <= study->max_size; each++)
        code = mx_overview_rank(&overview, each, BLENDS_PER_SIZE, format, blends, error);
    if (code == MX_OK)
        print_all(&overview, top ? "Best blends" : "Best blends of each size", blends,
                  top && size == 0 && study->max_size > study->min_size, format);
    else
        mx_table_free(blends);
    mx_overview_close(&overview);
    return code;
}
