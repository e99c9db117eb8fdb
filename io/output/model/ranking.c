#include "io/output/model/ranking.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

enum { LISTED_VARIABLES = 20 }; /* of the best point, below the table */

typedef struct {
    size_t room;
    mx_bytes places[MX_MINLP_STATUS_COUNT]; /* in the file, by status */
    uint64_t place;
} finder;

static void note_place(void *context, const mx_score *score) {
    finder *self = context;
    if (self->places[score->status].size < self->room * sizeof self->place)
        mx_bytes_append(&self->places[score->status], &self->place, sizeof self->place);
    self->place++;
}

static mx_code read_others(mx_model_ranking *self, size_t room, mx_error *error) {
    static const int order[] = {MX_MINLP_UNBOUNDED, MX_MINLP_NO_POINT, MX_MINLP_FAILED, MX_MINLP_INFEASIBLE};
    finder found = {.room = room};
    mx_code code = mx_results_scan(self->results, MX_MODEL_SIZE, note_place, &found, error);
    for (size_t k = 0; k < MX_COUNT_OF(order); k++) {
        const mx_bytes *places = &found.places[order[k]];
        for (size_t i = 0; i < places->size / sizeof found.place && self->other_count < room && code == MX_OK;
             i++, self->other_count++)
            code = mx_results_read_rows(self->results, MX_MODEL_SIZE, ((const uint64_t *)places->data)[i], 1,
                                        mx_bytes_extend(&self->others, self->layout->row_bytes), error);
    }
    for (int status = 0; status < MX_MINLP_STATUS_COUNT; status++)
        mx_bytes_free(&found.places[status]);
    return code;
}

mx_code mx_model_ranking_open(const char *path, size_t limit, mx_model_ranking *ranking, mx_error *error) {
    *ranking = (mx_model_ranking){0};
    mx_code code = mx_results_open_any(path, NULL, &ranking->results, error);
    if (code == MX_OK)
        code = mx_model_space_source(mx_results_space(ranking->results), path, &ranking->source, error);
    bool intact = false;
    if (code == MX_OK)
        code = mx_results_verify(ranking->results, &intact, error);
    if (code != MX_OK)
        return code;
    const uint64_t *counts = ranking->total.status_counts;
    ranking->layout = &mx_results_space(ranking->results)->layouts[MX_MODEL_SIZE];
    ranking->total = mx_facts_total(mx_results_facts(ranking->results));
    ranking->unsettled = counts[MX_MINLP_NO_POINT] + counts[MX_MINLP_FAILED];
    ranking->complete = mx_results_facts(ranking->results)->complete;
    ranking->altered = !intact;
    ranking->global = ranking->complete && intact &&
                      ranking->unsettled + ranking->total.flagged + counts[MX_MINLP_UNBOUNDED] == 0;
    ranking->best =
        mx_row_lists_create(mx_results_space(ranking->results)->layouts, limit).sizes[MX_MODEL_SIZE];
    code = mx_results_best_rows(ranking->results, &ranking->best, error);
    return code == MX_OK && ranking->best.count < limit
               ? read_others(ranking, limit - ranking->best.count, error)
               : code;
}

void mx_model_ranking_close(mx_model_ranking *ranking) {
    mx_bytes_free(&ranking->best.rows);
    mx_bytes_free(&ranking->others);
    mx_model_source_free(&ranking->source);
    mx_results_close(ranking->results);
}

char *mx_assignment_text(const mx_model_source *source, const int32_t *assignment) {
    const mx_minlp *model = &source->minlp;
    char *text = NULL;
    for (int k = 0; k < model->discrete_count; k++) {
        int j = model->order[k];
        if (assignment[k] != 0)
            mx_append(&text, "%s%s", text ? " " : "", model->variable_names[j]);
        if (assignment[k] != 0 && !mx_bounds_hold((mx_bounds){0, 1}, source->own_bounds[j]))
            mx_append(&text, "=%d", assignment[k]);
    }
    return text ? text : mx_format("%s", model->discrete_count ? "(all 0)" : "(none)");
}

json_t *mx_assignment_json(const mx_minlp *model, const int32_t *assignment) {
    json_t *values = json_object();
    for (int k = 0; k < model->discrete_count; k++)
        json_object_set_new(values, model->variable_names[model->order[k]], json_integer(assignment[k]));
    return values;
}

static json_t *row_json(const mx_model_ranking *self, size_t place) {
    const mx_minlp *model = &self->source.minlp;
    const mx_packed_row *packed = mx_model_ranking_row(self, place);
    mx_assignment_row row = mx_assignment_view(self->layout, packed);
    bool ranked = place < self->best.count;
    json_t *point = ranked ? json_object() : json_null();
    for (int k = model->discrete_count; ranked && k < model->variable_count; k++)
        json_object_set_new(point, model->variable_names[model->order[k]],
                            mx_json_number(row.point[k - model->discrete_count]));
    return json_pack("{s:o, s:o, s:s, s:b, s:o, s:o, s:o}", "rank",
                     ranked ? mx_json_count(place + 1) : json_null(), "objective",
                     mx_json_number(packed->objective), "status",
                     self->layout->space->status_names[packed->status], "global", row.global, "index",
                     mx_json_count(packed->index), "assignment", mx_assignment_json(model, row.assignment),
                     "point", point);
}

json_t *mx_model_json(const mx_model_source *source) {
    const mx_minlp *model = &source->minlp;
    return json_pack("{s:s, s:i, s:i, s:i, s:O?, s:O?}", "sense", model->sign > 0 ? "min" : "max", "discrete",
                     model->discrete_count, "continuous", model->variable_count - model->discrete_count,
                     "constraints", model->system.row_count, "cutoff",
                     json_object_get(source->identity, "cutoff"), "bounds",
                     json_object_get(source->identity, "bounds"));
}

static void print_json(const mx_model_ranking *self) {
    json_t *document = mx_model_json(&self->source), *statuses = json_object(), *rows = json_array();
    for (int status = 0; status < MX_MINLP_STATUS_COUNT; status++)
        json_object_set_new(statuses, self->layout->space->status_names[status],
                            mx_json_count(self->total.status_counts[status]));
    for (size_t place = 0; mx_model_ranking_row(self, place); place++)
        json_array_append_new(rows, row_json(self, place));
    json_t *more =
        json_pack("{s:i, s:o, s:o, s:b, s:b, s:o, s:o, s:o, s:o, s:O?, s:o}", "starts", self->source.starts,
                  "assignments", mx_json_count(self->total.subsets), "covered",
                  mx_json_count(self->total.covered), "complete", self->complete, "global", self->global,
                  "statuses", statuses, "local", mx_json_count(self->total.flagged), "unsettled",
                  mx_json_count(self->unsettled), "notes", mx_model_ranking_sentences(self), "best",
                  self->best.count ? json_array_get(rows, 0) : NULL, "rows", rows);
    json_object_update(document, more);
    json_decref(more);
    mx_json_print(document, stdout);
}

/* Row by row, since a model may have thousands of columns. Takes the cell. */
static void print_cell(json_t *cell, bool first) {
    if (!first)
        putchar(',');
    mx_table_print_csv_cell(cell, stdout);
    json_decref(cell);
}

static void print_csv(const mx_model_ranking *self) {
    const mx_minlp *model = &self->source.minlp;
    fputs("rank,objective,status,global", stdout);
    for (int k = 0; k < model->variable_count; k++)
        print_cell(mx_json_text(model->variable_names[model->order[k]]), false);
    const mx_packed_row *packed;
    for (size_t place = 0; putchar('\n'), (packed = mx_model_ranking_row(self, place)); place++) {
        mx_assignment_row row = mx_assignment_view(self->layout, packed);
        print_cell(place < self->best.count ? mx_json_count(place + 1) : json_null(), true);
        print_cell(mx_json_number(packed->objective), false);
        print_cell(json_string(self->layout->space->status_names[packed->status]), false);
        print_cell(json_boolean(row.global), false);
        for (int k = 0; k < model->variable_count; k++)
            print_cell(k < model->discrete_count ? json_integer(row.assignment[k])
                                                 : mx_json_number(row.point[k - model->discrete_count]),
                       false);
    }
}

mx_table *mx_model_ranking_table(const mx_model_ranking *ranking) {
    mx_table *table = mx_table_create("rank,objective,global,assignment");
    for (size_t place = 0; place < ranking->best.count; place++) {
        const mx_packed_row *packed = mx_model_ranking_row(ranking, place);
        mx_assignment_row row = mx_assignment_view(ranking->layout, packed);
        mx_table_integer(table, place + 1);
        mx_table_number(table, packed->objective);
        mx_table_flag(table, row.global);
        mx_table_take_text(table, mx_assignment_text(&ranking->source, row.assignment));
    }
    return table;
}

static void print_best_point(const mx_model_ranking *self) {
    const mx_minlp *model = &self->source.minlp;
    int count = model->variable_count - model->discrete_count;
    const double *point = mx_assignment_view(self->layout, mx_model_ranking_row(self, 0)).point;
    char *text = NULL;
    for (int k = 0; count <= LISTED_VARIABLES && k < count; k++)
        mx_append(&text, " %s=%.6g", model->variable_names[model->order[model->discrete_count + k]],
                  point[k]);
    if (text)
        mx_print_line(stdout, "At rank 1:%s", text);
    else if (count > 0)
        mx_print_line(stdout, "--format json or csv gives the continuous variables.");
    free(text);
}

void mx_model_ranking_print(const mx_model_ranking *ranking, mx_output_format format) {
    if (format == MX_FORMAT_JSON) {
        print_json(ranking);
    } else if (format == MX_FORMAT_CSV) {
        print_csv(ranking);
        fflush(stdout);
        mx_print_sentences(stderr, "", mx_model_ranking_sentences(ranking));
    } else {
        mx_print_sentences(stdout, "", mx_model_ranking_sentences(ranking));
    }
    if (format != MX_FORMAT_TABLE || ranking->best.count == 0)
        return;
    putchar('\n');
    mx_table_print_and_free(mx_model_ranking_table(ranking), format, stdout);
    puts("\nA binary is named where it is 1. Discrete variables that are not named are 0.");
    print_best_point(ranking);
}
