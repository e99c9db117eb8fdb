#include "io/output/gdp/answer.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "io/output/results/blends.h"
#include "io/output/results/marks.h"
#include "io/output/results/measured.h"
#include "nlp/problems/registry.h"

#define MODEL_COLUMNS "formulation,min_size,max_size,variables,binaries,constraints,nonlinear_constraints"

static void add_counts(mx_table *table, int count, const int *counts) {
    for (int i = 0; i < count; i++)
        mx_table_integer(table, (uint64_t)counts[i]);
}

static mx_table *model_row(const char *columns, mx_gdp_variant variant, mx_gdp_dimensions d) {
    mx_table *table = mx_table_create(columns);
    mx_table_text(table, mx_gdp_formulation_names[variant.formulation]);
    add_counts(table, 2, (int[]){variant.min_size, variant.max_size});
    add_counts(table, 4, (int[]){d.variables, d.binaries, d.constraints, d.nonlinear_constraints});
    return table;
}

static void print_row(mx_table *table, mx_output_format format, FILE *stream) {
    if (format == MX_FORMAT_JSON)
        mx_json_print(mx_table_into_row(table), stream);
    else
        mx_table_print_and_free(table, format, stream);
}

static void describe_model(mx_gdp_variant variant, mx_gdp_dimensions d, FILE *stream) {
    fprintf(stream, "Model       %s%s, ", mx_gdp_formulation_names[variant.formulation],
            variant.products == MX_GDP_BILINEAR ? " with bilinear products" : "");
    if (variant.min_size < variant.max_size)
        fprintf(stream, "%d to ", variant.min_size);
    fprintf(stream, "%d solvent%s: %d variables (%d binary), %d constraints (%d nonlinear)\n",
            variant.max_size, variant.max_size == 1 ? "" : "s", d.variables, d.binaries, d.constraints,
            d.nonlinear_constraints);
}

void mx_gdp_print_export(const char *path, const mx_gdp_model *model, mx_output_format format, FILE *stream) {
    mx_gdp_variant variant = model->variant;
    mx_gdp_dimensions dimensions = mx_program_dimensions(&model->program);
    if (format == MX_FORMAT_TABLE) {
        describe_model(variant, dimensions, stream);
        if (model->objective_scale)
            fprintf(stream, "Objective   %s of the study's, for the sake of scaling\n",
                    model->objective_scale);
        mx_print_line(stream, "Written to  %s", path);
        return;
    }
    mx_table *table = model_row(MODEL_COLUMNS ",file,products,objective_scale", variant, dimensions);
    mx_table_text(table, path);
    mx_table_text(table, mx_gdp_products_names[variant.products]);
    mx_table_text(table, model->objective_scale);
    print_row(table, format, stream);
}

static void describe_search(const mx_study *study, const mx_gdp_answer *answer, FILE *stream) {
    if (isnan(answer->relaxation))
        fputs("Relaxation  not solved\n", stream);
    else
        fprintf(stream, "Relaxation  %s (a local optimum, so not a bound)\n",
                mx_text_objective(study, answer->relaxation - study->origin, false).text);
    fprintf(stream, "Search      starts: %d, iterations: %d, subsets visited: %d", answer->starts,
            answer->iterations, answer->subsets_visited);
    if (answer->subsets_failed > 0)
        fprintf(stream, " (%d failed)", answer->subsets_failed);
    fprintf(stream, "\nTime        %.2f s%s\n\n", answer->seconds,
            answer->timed_out ? ", ended by the time limit" : "");
}

static void describe_blend(const mx_study *study, const mx_record *record, FILE *stream) {
    if (record->status != MX_STATUS_OPTIMAL) {
        fputs("No feasible blend was found. The search is local, so one may exist: `mixenum run` tries every "
              "subset.\n",
              stream);
        return;
    }
    mx_table *table = mx_blends_table(study, MX_FORMAT_TABLE);
    mx_blends_add(table, MX_FORMAT_TABLE, study, NULL, 0, record);
    print_row(table, MX_FORMAT_TABLE, stream);
    mx_print_sentences(stream, "", mx_marks_sentences(study, record));
    mx_print_sentences(stream, "", mx_fit_sentences(study, record));
    fputs("\nThis is a local optimum. `mixenum compare` judges it against every subset.\n", stream);
    if (mx_gdp_replaces_stability(study))
        fputs("The model uses Eq. 7 (`pairwise`) in place of the study's `stable`.\n", stream);
    if (study->problem->minlp->looseness)
        fprintf(stream, "%s\n", study->problem->minlp->looseness);
    if (!record->blend_stable || !record->solution_stable)
        fputs("It meets the model's equations but fails the tangent-plane test, so it would split.\n",
              stream);
}

static void add_blend(mx_table *table, const mx_study *study, const mx_record *record) {
    bool found = record->status == MX_STATUS_OPTIMAL;
    mx_table_text(table, found ? "local_optimum" : mx_status_names[record->status]);
    mx_table_subset(table, study, record->solvents, record->size);
    mx_table_number(table, mx_objective_state(study, record->objective));
    mx_table_blend(table, record->blend, record->size);
    for (const mx_problem *const *p = mx_problems; *p; p++)
        for (int k = 0; (*p)->minlp->scalars_in_every_answer && (*p)->scalars[k].name; k++)
            mx_table_number(table, (*p)->minlp == study->problem->minlp ? record->scalars[k] : NAN);
    mx_table_value(table, found ? json_boolean(record->blend_stable) : json_null());
    mx_table_value(table, found ? json_boolean(record->solution_stable) : json_null());
}

void mx_gdp_print_answer(const mx_study *study, mx_gdp_variant variant, const mx_gdp_answer *answer,
                         mx_output_format format, FILE *stream) {
    if (format == MX_FORMAT_TABLE) {
        describe_model(variant, answer->dimensions, stream);
        describe_search(study, answer, stream);
        describe_blend(study, &answer->record, stream);
        return;
    }
    char *columns = mx_format(MODEL_COLUMNS ",miscibility,status,solvents,objective,blend");
    for (const mx_problem *const *p = mx_problems; *p; p++)
        for (int k = 0; (*p)->minlp->scalars_in_every_answer && (*p)->scalars[k].name; k++)
            mx_append(&columns, ",%s", (*p)->scalars[k].name);
    mx_append(&columns, ",blend_stable,solution_stable,relaxation,starts,iterations,subsets_visited,subsets_"
                        "failed,timed_out,seconds,products");
    const mx_problem *problem = study->problem;
    bool appended = !problem->minlp->scalars_in_every_answer;
    for (int k = 0; appended && problem->scalars[k].name; k++)
        mx_append(&columns, ",%s", problem->scalars[k].name);
    for (int k = 0; appended && problem->vectors[k].name; k++)
        mx_append(&columns, ",%s", problem->vectors[k].name);
    mx_append(&columns, ",marks");
    mx_table *table = model_row(columns, variant, answer->dimensions);
    free(columns);
    mx_miscibility used = mx_gdp_replaces_stability(study) ? MX_MISCIBILITY_PAIRWISE : study->miscibility;
    mx_table_text(table, mx_problem_has_key(study->problem, MX_QUANTITY_MISCIBILITY)
                             ? mx_miscibility_names[used]
                             : NULL);
    add_blend(table, study, &answer->record);
    mx_table_number(table, answer->relaxation);
    add_counts(table, 4,
               (int[]){answer->starts, answer->iterations, answer->subsets_visited, answer->subsets_failed});
    mx_table_flag(table, answer->timed_out);
    mx_table_number(table, answer->seconds);
    mx_table_text(table, mx_gdp_products_names[variant.products]);
    for (int k = 0; appended && problem->scalars[k].name; k++)
        mx_table_number(table, answer->record.scalars[k]);
    for (int k = 0; appended && problem->vectors[k].name; k++)
        mx_table_blend(table, answer->record.vectors[k],
                       mx_components_count(study, answer->record.size, problem->vectors[k].components));
    mx_table_value(table, mx_marks_cell(study, &answer->record, format));
    print_row(table, format, stream);
}
