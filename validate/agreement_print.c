/* The listing of validate/agreement.h. CSV and JSON are printed a row at a time, so that memory stays
 * bounded. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "enumerate/subsets/subset.h"
#include "io/output/format/text.h"
#include "validate/agreement.h"

#define COLUMNS "size,solvents,first_status,first_objective,second_status,second_objective,difference,better"

enum { TABLE_ROWS = 100 };

typedef struct {
    const mx_study *study;
    mx_output_format format;
    FILE *stream;
    mx_table *table; /* the aligned table's rows */
    uint64_t count;
} listing;

static void add_row(mx_table *table, mx_output_format format, const mx_study *study,
                    const mx_difference *row) {
    int solvents[MX_MAX_SIZE];
    double objectives[2];
    mx_subset_unrank(study, row->size, row->index, solvents);
    mx_table_integer(table, (uint64_t)row->size);
    mx_table_subset(table, study, solvents, row->size);
    for (int i = 0; i < 2; i++) {
        objectives[i] = row->scores[i] ? row->scores[i]->objective : NAN;
        mx_table_text(table, row->scores[i] ? mx_status_names[row->scores[i]->status] : "absent");
        mx_table_objective(table, format, study, objectives[i]);
    }
    mx_table_number(table, mx_agreement_distance(objectives[0], objectives[1]));
    mx_table_text(table, mx_study_prefers(study, objectives[0], objectives[1])   ? "first"
                         : mx_study_prefers(study, objectives[1], objectives[0]) ? "second"
                                                                                 : NULL);
}

static void print_without_header(const mx_table *table, FILE *stream) {
    char *text = NULL;
    size_t length = 0;
    FILE *memory = open_memstream(&text, &length);
    mx_table_print(table, MX_FORMAT_CSV, memory ? memory : stream);
    if (memory && fclose(memory) == 0)
        fputs(strchr(text, '\n') + 1, stream);
    free(text);
}

static void list_difference(void *context, const mx_difference *row) {
    listing *list = context;
    list->count++;
    if (list->format == MX_FORMAT_TABLE) {
        if (list->count <= TABLE_ROWS)
            add_row(list->table, list->format, list->study, row);
        return;
    }
    mx_table *table = mx_table_create(COLUMNS);
    add_row(table, list->format, list->study, row);
    if (list->format == MX_FORMAT_JSON) {
        json_t *rows = mx_table_json(table);
        fputs(list->count > 1 ? ",\n    " : "\n    ", list->stream);
        json_dumpf(json_array_get(rows, 0), list->stream, 0);
        json_decref(rows);
    } else {
        print_without_header(table, list->stream);
    }
    mx_table_free(table);
}

static void end_json(const mx_agreement *agreement, double tolerance, FILE *stream) {
    json_t *counts = json_pack(
        "{s:b, s:f, s:o, s:o, s:o, s:o, s:o}", "agree", agreement->compared > 0 && agreement->differing == 0,
        "tolerance", tolerance, "subsets", mx_json_count(agreement->subsets), "compared",
        mx_json_count(agreement->compared), "differing", mx_json_count(agreement->differing),
        "unsolved_in_both", mx_json_count(agreement->unsolved_in_both), "largest_difference",
        mx_json_number(agreement->largest_difference));
    fputs("\n  ],", stream);
    json_dumpf(counts, stream, JSON_INDENT(2) | JSON_EMBED);
    fputs("}\n", stream);
    json_decref(counts);
}

static void end_table(const listing *list, mx_results *const files[2], const mx_agreement *agreement,
                      double tolerance) {
    FILE *stream = list->stream;
    for (int i = 0; i < 2; i++)
        mx_print_line(stream, "%s%s (--solver %s)", i ? "Second   " : "First    ", mx_results_path(files[i]),
                      mx_method_names[mx_results_facts(files[i])->plan.method]);
    fprintf(stream, "Compared %s of %s subsets: ", mx_text_count(agreement->compared).text,
            mx_text_count(agreement->subsets).text);
    fprintf(stream, "%s differ%s in status, or in objective by more than %g\n",
            mx_text_count(agreement->differing).text, agreement->differing == 1 ? "s" : "", tolerance);
    if (agreement->compared > 0)
        fprintf(stream, "The largest relative difference between objectives is %.2g\n",
                agreement->largest_difference);
    if (agreement->differing > 0) {
        fputc('\n', stream);
        mx_table_print(list->table, MX_FORMAT_TABLE, stream);
    }
    if (agreement->differing > TABLE_ROWS)
        fprintf(stream, "These are the first %d; --format csv lists them all.\n", TABLE_ROWS);
}

static mx_code warn_of_edits(mx_results *const files[2], mx_error *error) {
    mx_code code = MX_OK;
    for (int i = 0; code == MX_OK && i < 2; i++) {
        bool intact = true;
        code = mx_results_verify(files[i], &intact, error);
        if (code == MX_OK && !intact)
            mx_print_line(stderr, "warning: %s was edited after the run", mx_results_path(files[i]));
    }
    return code;
}

static mx_code conclude(const mx_agreement *agreement, mx_error *error) {
    if (agreement->compared < agreement->subsets)
        fprintf(
            stderr,
            "warning: not compared, as a file has not solved them or --keep has dropped them: %s subsets\n",
            mx_text_count(agreement->subsets - agreement->compared).text);
    if (agreement->unsolved_in_both > 0)
        fprintf(stderr,
                "warning: marked failed or missing_parameters in both files, and counted as agreeing: %s "
                "subsets\n",
                mx_text_count(agreement->unsolved_in_both).text);
    if (agreement->compared == 0)
        return mx_fail(error, MX_NOT_CONFIRMED, "the files have no subset in common");
    if (agreement->differing > 0)
        return mx_fail(error, MX_NOT_CONFIRMED, "the files differ on %s subset%s",
                       mx_text_count(agreement->differing).text, agreement->differing == 1 ? "" : "s");
    return MX_OK;
}

mx_code mx_agreement_print(mx_results *const files[2], double tolerance, mx_output_format format,
                           FILE *stream, mx_error *error) {
    mx_code code = mx_agreement_check_studies(files, error);
    if (code == MX_OK)
        code = warn_of_edits(files, error);
    if (code != MX_OK)
        return code;
    listing list = {mx_results_study(files[0]), format, stream, mx_table_create(COLUMNS), 0};
    if (format == MX_FORMAT_CSV)
        mx_table_print(list.table, format, stream);
    else if (format == MX_FORMAT_JSON)
        fputs("{\n  \"differences\": [", stream);
    mx_agreement agreement;
    code = mx_agreement_find(files, tolerance, list_difference, &list, &agreement, error);
    if (code == MX_OK && format == MX_FORMAT_JSON)
        end_json(&agreement, tolerance, stream);
    else if (code == MX_OK && format == MX_FORMAT_TABLE)
        end_table(&list, files, &agreement, tolerance);
    mx_table_free(list.table);
    fflush(stream);
    return code == MX_OK ? conclude(&agreement, error) : code;
}
