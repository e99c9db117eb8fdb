#include "io/output/results/detail.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "core/recipe.h"
#include "core/stream.h"
#include "io/output/results/diagnosis.h"
#include "io/output/results/marks.h"
#include "io/output/results/measured.h"
#include "io/output/results/stage_table.h"
#include "nlp/solvers/forecast.h"

#define COMPONENT_COLUMNS "component,mole_fraction,mass_fraction,activity_coefficient,activity"

/* Everything is first gathered into the JSON document, from which the other formats are printed. */

static json_t *stream_json(const mx_study *study, mx_solver *solver, const mx_record *record,
                           const mx_stream_kind *kind) {
    mx_stream stream = mx_stream_of(study, record, kind);
    double ln_gamma[MX_MAX_COMPONENTS];

    bool liquid =
        !kind->two_liquids && mx_solver_ln_gamma(solver, kind->cold, record, stream.mole_fractions, ln_gamma);
    int first = kind->components == MX_SOLVENT_COMPONENTS ? study->fixed_count : 0;
    int end = first + mx_components_count(study, record->size, kind->components);
    mx_table *table = mx_table_create(COMPONENT_COLUMNS);
    for (int i = first; i < end; i++) {
        double gamma = liquid ? exp(ln_gamma[i]) : NAN;
        mx_table_text(table, mx_component(study, record, i)->name);
        mx_table_number(table, stream.mole_fractions[i]);
        mx_table_number(table, stream.mass_fractions[i]);
        mx_table_number(table, gamma);
        mx_table_number(table, gamma * stream.mole_fractions[i]);
    }
    return json_pack("{sssoso}", "stream", kind->name, "flow", mx_json_number(stream.flow), "components",
                     mx_table_into_json(table));
}

static json_t *streams_json(const mx_study *study, mx_solver *solver, const mx_record *record) {
    json_t *streams = json_array();
    for (const mx_stream_kind *kind = study->problem->streams;
         record->status == MX_STATUS_OPTIMAL && kind->name; kind++)
        json_array_append_new(streams, stream_json(study, solver, record, kind));
    return streams;
}

static json_t *recipe_json(const mx_study *study, const mx_record *record) {
    mx_recipe_line lines[MX_MAX_RECIPE_LINES];
    int count = record->status == MX_STATUS_OPTIMAL ? study->problem->recipe(study, record, lines) : 0;
    mx_table *table = mx_table_create("step,component,kilograms,temperature,litres");
    for (int i = 0; i < count; i++) {
        mx_table_text(table, lines[i].step);
        mx_table_text(table, mx_component(study, record, lines[i].component)->name);
        mx_table_number(table, lines[i].kilograms);
        mx_table_number(table, lines[i].temperature);
        mx_table_number(table, mx_recipe_litres(study, record, &lines[i]));
    }
    return mx_table_into_json(table);
}

static json_t *gather(const mx_study *study, mx_solver *solver, const mx_record *record,
                      mx_output_format format) {
    bool optimal = record->status == MX_STATUS_OPTIMAL;
    mx_stream blend = mx_stream_blend(study, record);
    char *reason = optimal ? NULL : mx_diagnosis_reason(study, record);
    json_t *detail = json_object();
    json_object_set_new(detail, "solvents", mx_json_subset(study, record->solvents, record->size));
    json_object_set_new(detail, "status", json_string(mx_status_names[record->status]));
    json_object_set_new(detail, "reason", mx_json_text(reason));
    json_object_set_new(detail, "objective", mx_json_number(mx_objective_state(study, record->objective)));
    json_object_set_new(detail, "blend", mx_json_numbers(record->blend, record->size));
    json_object_set_new(detail, "mass_fractions",
                        mx_json_numbers(blend.mass_fractions + study->fixed_count, record->size));
    for (int k = 0; study->problem->vectors[k].name; k++)
        if (study->problem->vectors[k].components == MX_SOLVENT_COMPONENTS)
            json_object_set_new(detail, study->problem->vectors[k].name,
                                mx_json_numbers(record->vectors[k], record->size));
    for (int k = 0; study->problem->scalars[k].name; k++)
        json_object_set_new(detail, study->problem->scalars[k].name, mx_json_number(record->scalars[k]));
    for (const mx_scalar_field *field = study->problem->measures; field->name; field++)
        json_object_set_new(detail, field->name, mx_json_number(field->derive(study, record)));
    json_object_set_new(detail, "blend_stable", optimal ? json_boolean(record->blend_stable) : json_null());
    json_object_set_new(detail, "solution_stable",
                        optimal ? json_boolean(record->solution_stable) : json_null());
    json_object_set_new(detail, "active_bounds",
                        mx_table_into_json(mx_diagnosis_active_bounds(study, record)));
    json_object_set_new(detail, "streams", streams_json(study, solver, record));
    json_object_set_new(detail, "solved_by", json_string(mx_solved_by_names[record->solved_by]));
    json_object_set_new(detail, "iterations", json_integer(record->iterations));
    if (study->model != mx_model_base(study->model))
        json_object_set_new(detail, "predicted",
                            json_boolean(mx_study_is_predicted(study, record->size, record->solvents)));
    if (study->problem->staging)
        json_object_set_new(detail, "stages", mx_stages_json(study, record));
    if (study->problem->recipe)
        json_object_set_new(detail, "recipe", recipe_json(study, record));
    if (study->problem->words.caution) {
        char *warning = optimal ? study->problem->words.caution(study, record) : NULL;
        json_object_set_new(detail, "warning", mx_json_text(warning));
        free(warning);
    }
    if (study->solid.fit) {
        mx_forecast range = mx_forecast_record(study, record);
        json_object_set_new(detail, "low", mx_json_number(range.low));
        json_object_set_new(detail, "high", mx_json_number(range.high));
    }
    json_object_set_new(detail, "marks", mx_marks_cell(study, record, format));
    free(reason);
    return detail;
}

/* Of the fields of all three, the table shows those that are its columns. Any may be NULL. */
static void add_joined_row(mx_table *table, json_t *detail, json_t *stream, json_t *component) {
    json_t *row = json_object();
    json_object_update(row, detail);
    json_object_update(row, stream);
    json_object_update(row, component);
    mx_table_add_row(table, row);
}

/* A row for each component of each stream, or one row with the reason. */
static void print_csv(json_t *detail, FILE *out) {
    mx_table *table = mx_table_create_formatted(
        "solvents,status,objective,blend,blend_stable,solution_stable,reason,stream,flow,%s%s%s,marks",
        COMPONENT_COLUMNS, json_object_get(detail, "predicted") ? ",predicted" : "",
        json_object_get(detail, "low") ? ",low,high" : "");
    json_t *streams = json_object_get(detail, "streams");
    for (size_t i = 0; i < json_array_size(streams); i++) {
        json_t *stream = json_array_get(streams, i), *components = json_object_get(stream, "components");
        for (size_t j = 0; j < json_array_size(components); j++)
            add_joined_row(table, detail, stream, json_array_get(components, j));
    }
    if (json_array_size(streams) == 0)
        add_joined_row(table, detail, NULL, NULL);
    mx_table_print_and_free(table, MX_FORMAT_CSV, out);
}

static void print_streams(json_t *streams, FILE *out) {
    mx_table *table = mx_table_create("stream,flow," COMPONENT_COLUMNS);
    for (size_t i = 0; i < json_array_size(streams); i++) {
        json_t *stream = json_array_get(streams, i), *components = json_object_get(stream, "components");
        for (size_t j = 0; j < json_array_size(components); j++)
            add_joined_row(table, NULL, j == 0 ? stream : NULL, json_array_get(components, j));
    }
    mx_table_print_and_free(table, MX_FORMAT_TABLE, out);
}

static void print_bounds(json_t *bounds, FILE *out) {
    fputs(json_array_size(bounds) ? "Active bounds:\n" : "Active bounds: none\n", out);
    for (size_t i = 0; i < json_array_size(bounds); i++) {
        json_t *bound = json_array_get(bounds, i), *limit = json_object_get(bound, "limit");
        const char *solvent = json_string_value(json_object_get(bound, "solvent"));
        char value[64] = ": a slight change of the blend breaks it";
        if (json_is_real(limit))
            snprintf(value, sizeof value, " = %g", json_real_value(limit));
        mx_print_line(out, "  %s%s%s%s", json_string_value(json_object_get(bound, "constraint")), value,
                      solvent ? " for " : "", solvent ? solvent : "");
    }
}

static void print_outcome(const mx_study *study, const mx_record *record, FILE *out) {
    const mx_problem_words *words = &study->problem->words;
    char *objective = words->objective(study), *outcome = words->outcome(study, record), *rest = outcome;
    mx_print_line(out, "Objective: %s (%s)", mx_text_objective(study, record->objective, true).text,
                  objective);
    while (rest)
        mx_print_line(out, "%s", strsep(&rest, "\n"));
    mx_print_line(out, "Stability: %s; %s%s",
                  record->blend_stable ? "the blend is one liquid" : "unstable, the blend splits",
                  record->solution_stable ? "" : "unstable, ",
                  record->solution_stable ? words->stable : words->unstable);
    free(objective);
    free(outcome);
}

static void print_text(const mx_study *study, const mx_record *record, mx_method method, json_t *detail,
                       FILE *out) {
    char *goal = study->problem->words.goal(study),
         *solvents = mx_subset_text(study, record->solvents, record->size);
    mx_print_line(out, "%s", goal);
    mx_print_line(out, "Solvents: %s", solvents);
    mx_print_line(out, "Status: %s", mx_status_names[record->status]);
    free(goal);
    free(solvents);
    if (record->status != MX_STATUS_OPTIMAL) {
        if (json_is_true(json_object_get(detail, "predicted")))
            fputs("Note: this rests on predicted parameters, which the published table lacks\n", out);
        mx_print_line(out, "%s", json_string_value(json_object_get(detail, "reason")));
        return;
    }
    print_outcome(study, record, out);
    mx_print_sentences(out, "", mx_fit_sentences(study, record));
    const char *marks = json_string_value(json_object_get(detail, "marks"));
    if (marks)
        mx_print_line(out, "Marks: %s", marks);
    mx_print_sentences(out, "Warning: ", mx_marks_sentences(study, record));
    print_bounds(json_object_get(detail, "active_bounds"), out);
    if (record->solved_by == MX_SOLVED_BY_IPOPT)
        fprintf(out, "Solved by: Ipopt (iterations: %d)\n\n", record->iterations);
    else
        fprintf(out, "Solved by: the native solver%s\n\n",
                method == MX_METHOD_IPOPT ? "; Ipopt did not confirm it" : "");
    print_streams(json_object_get(detail, "streams"), out);
    if (!study->problem->staging)
        return;
    fputs("\nWhat leaves each stage, with mass fractions. The feed enters stage 1, and fresh solvent the "
          "last.\n",
          out);
    mx_table_print_and_free(mx_stage_table(study, record), MX_FORMAT_TABLE, out);
}

void mx_detail_print(const mx_study *study, mx_solver *solver, mx_method method, const mx_record *record,
                     mx_output_format format, FILE *stream) {
    json_t *detail = gather(study, solver, record, format);
    if (format == MX_FORMAT_JSON)
        mx_json_print(json_incref(detail), stream);
    else if (format == MX_FORMAT_CSV)
        print_csv(detail, stream);
    else
        print_text(study, record, method, detail, stream);
    json_decref(detail);
}
