#include <limits.h>
#include <stdlib.h>

#include "cli/command.h"
#include "core/memory.h"
#include "io/output/file.h"
#include "io/output/gdp_answer.h"
#include "io/output/gdp_export.h"
#include "validate/claims.h"

typedef struct {
    int formulation;
    mx_output_format format;
    int64_t size, starts;
    double time_limit;
    const char *study_path, *claims_path, *export_path;
    bool force;
} request;

static mx_code check_request(const request *r, mx_error *error) {
    if (r->formulation < 0)
        return mx_fail(error, MX_BAD_INPUT, "choose a model with --formulation big-m|hull|restricted");
    if (r->size > 0 && r->formulation != MX_GDP_RESTRICTED)
        return mx_fail(error, MX_BAD_INPUT,
                       "--size is for --formulation restricted; the others choose the size, up to the "
                       "study's max_size (--set max_size=N)");
    if (r->export_path && (r->claims_path || r->starts > 0 || r->time_limit > 0))
        return mx_fail(error, MX_BAD_INPUT,
                       "--export solves nothing, so it does not go with -o, --starts or --time-limit");
    if (r->claims_path && mx_output_is_same_file(r->claims_path, r->study_path))
        return mx_fail(error, MX_BAD_INPUT, "-o names the study file itself");
    return MX_OK;
}

static mx_code choose_variant(const request *r, const mx_study *study, mx_gdp_variant *variant,
                              mx_error *error) {
    *variant = (mx_gdp_variant){(mx_gdp_formulation)r->formulation, study->min_size, study->max_size};
    if (r->size > 0 && (r->size < study->min_size || r->size > study->max_size))
        return mx_fail(
            error, MX_BAD_INPUT,
            "--size %lld is outside the study's sizes, %d to %d; --set changes min_size and max_size",
            (long long)r->size, study->min_size, study->max_size);
    if (variant->formulation == MX_GDP_RESTRICTED)
        variant->min_size = variant->max_size = r->size > 0 ? (int)r->size : study->max_size;
    return MX_OK;
}

static mx_code export(const request *r, const mx_study *study, mx_gdp_variant variant, mx_error *error) {
    mx_gdp_model *model;
    mx_code code = mx_gdp_model_create(study, variant, &model, error);
    if (code != MX_OK)
        return code;
    double *point = mx_gdp_model_point(model);
    mx_gdp_model_spread(model, NULL, point);
    code = mx_gdp_export(model, point, r->export_path, r->force, error);
    if (code == MX_OK)
        mx_gdp_print_export(r->export_path, variant, mx_program_dimensions(&model->program), r->format,
                            stdout);
    free(point);
    mx_gdp_model_free(model);
    return code;
}

static void print_visit(void *study, int start, const mx_record *visited) {
    char *subset = mx_subset_text(study, visited->solvents, visited->size);
    if (visited->status == MX_STATUS_OPTIMAL)
        mx_print_line(stderr, "start %d: %s: %.6g", start, subset, visited->objective);
    else
        mx_print_line(stderr, "start %d: %s: %s", start, subset, mx_status_names[visited->status]);
    free(subset);
}

static void write_claim(const mx_study *study, mx_gdp_variant variant, const mx_gdp_answer *answer,
                        FILE *stream) {
    const char *name = mx_gdp_formulation_names[variant.formulation];
    char *label = variant.formulation == MX_GDP_RESTRICTED ? mx_format("%s %d", name, variant.max_size)
                                                           : mx_format("%s", name);
    mx_claim claim = mx_claim_from_record(label, variant.min_size, variant.max_size, &answer->record);
    mx_claims_write(study, &claim, answer->record.status == MX_STATUS_OPTIMAL, stream);
    free(label);
}

/* A search that was cut short or broke down has not even found the model infeasible. */
static mx_code check_answer(const mx_gdp_answer *answer, mx_error *error) {
    if (answer->record.status != MX_STATUS_OPTIMAL && answer->timed_out)
        return mx_fail(error, MX_STOPPED_EARLY, "the time limit came before any feasible blend was found");
    if (answer->record.status == MX_STATUS_FAILED)
        return mx_fail(error, MX_RUNTIME_FAILURE, "Ipopt broke down on every subset visited");
    return MX_OK;
}

static mx_code solve(const request *r, mx_study *study, mx_gdp_variant variant, mx_error *error) {
    mx_output_file claims = {0};
    mx_code code = r->claims_path ? mx_output_open(&claims, r->claims_path, r->force, error) : MX_OK;
    if (code != MX_OK)
        return code;
    mx_gdp_settings settings = {r->starts < INT_MAX ? (int)r->starts : INT_MAX, r->time_limit, print_visit,
                                study};
    mx_gdp_answer answer;
    code = mx_gdp_solve(study, variant, &settings, &answer, error);
    if (code == MX_OK) {
        mx_gdp_print_answer(study, variant, &answer, r->format, stdout);
        code = check_answer(&answer, error);
    }
    if (code == MX_OK && r->claims_path)
        write_claim(study, variant, &answer, claims.stream);
    return r->claims_path ? mx_output_close(&claims, code, error) : code;
}

static mx_code carry_out(const request *r, mx_study *study, mx_error *error) {
    mx_gdp_variant variant;
    if (choose_variant(r, study, &variant, error) != MX_OK)
        return MX_BAD_INPUT;
    if (mx_gdp_replaces_stability(study))
        fputs("mixenum: `miscibility: stable` has no algebraic form, so this model uses `pairwise` (Eq. 7)\n",
              stderr);
    return r->export_path ? export(r, study, variant, error) : solve(r, study, variant, error);
}

static request chosen = {.formulation = -1};

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    chosen.study_path = arguments->items[0];
    chosen.claims_path = arguments->output;
    chosen.force = arguments->force;
    chosen.format = arguments->format;
    return check_request(&chosen, error) == MX_OK ? carry_out(&chosen, arguments->study, error)
                                                  : MX_BAD_INPUT;
}

const mx_command mx_command_gdp = {
    .name = "gdp",
    .summary = "solve or export a study's MINLP formulation",
    .operands = "STUDY --formulation big-m|hull|restricted",
    .description =
        "Solve a study's MINLP formulation to a local optimum by outer approximation, or export it.",
    .min_operands = 1,
    .max_operands = 1,
    .output = "CLAIMS.csv",
    .reads_study = true,
    .has_format = true,
    .options = {{.name = "formulation",
                 .help = "which model to build",
                 .choice = &chosen.formulation,
                 .choices = mx_gdp_formulation_names},
                {.name = "size",
                 .placeholder = "N",
                 .help = "solvents in the restricted model (default: max_size)",
                 .count = &chosen.size},

                {.name = "export",
                 .placeholder = "MODEL",
                 .help = "write MODEL.nl (with .col and .row) or MODEL.gms instead of solving",
                 .text = &chosen.export_path},
                {.name = "starts",
                 .placeholder = "N",
                 .help = "starts of the search (default: 4)",
                 .count = &chosen.starts},
                {.name = "time-limit",
                 .placeholder = "SECONDS",
                 .help = "stop with the best blend so far",
                 .number = &chosen.time_limit}},
    .run = execute,
};
