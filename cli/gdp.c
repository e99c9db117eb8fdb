#include <limits.h>
#include <stdlib.h>

#include "cli/command.h"
#include "core/base/memory.h"
#include "io/output/format/file.h"
#include "io/output/gdp/answer.h"
#include "io/output/gdp/export.h"
#include "validate/claims/claims.h"

static struct {
    int formulation, products;
    int64_t size, starts;
    double time_limit;
    const char *export_path;
} chosen = {.formulation = -1};

static mx_code check_options(const mx_arguments *arguments, mx_error *error) {
    if (chosen.formulation < 0)
        return mx_fail(error, MX_BAD_INPUT, "choose a model with --formulation big-m|hull|restricted");
    if (chosen.size > 0 && chosen.formulation != MX_GDP_RESTRICTED)
        return mx_fail(error, MX_BAD_INPUT,
                       "--size is for --formulation restricted; the others choose the size, up to the "
                       "study's max_size (--set max_size=N)");
    if (chosen.export_path && (arguments->output || chosen.starts > 0 || chosen.time_limit > 0))
        return mx_fail(error, MX_BAD_INPUT,
                       "--export solves nothing, so it does not go with -o, --starts or --time-limit");
    if (arguments->output && mx_file_is_same(arguments->output, arguments->items[0]))
        return mx_fail(error, MX_BAD_INPUT, "-o names the study file itself");
    return MX_OK;
}

static mx_code choose_variant(const mx_study *study, mx_gdp_variant *variant, mx_error *error) {
    *variant = (mx_gdp_variant){(mx_gdp_formulation)chosen.formulation, study->min_size, study->max_size,
                                (mx_gdp_products)chosen.products, MX_GDP_CURRENT};
    if (chosen.size > 0 && (chosen.size < study->min_size || chosen.size > study->max_size))
        return mx_fail(
            error, MX_BAD_INPUT,
            "--size %lld is outside the study's sizes, %d to %d; --set changes min_size and max_size",
            (long long)chosen.size, study->min_size, study->max_size);
    if (variant->formulation == MX_GDP_RESTRICTED)
        variant->min_size = variant->max_size = chosen.size > 0 ? (int)chosen.size : study->max_size;
    return MX_OK;
}

static mx_code export(const mx_arguments *arguments, mx_gdp_variant variant, mx_error *error) {
    mx_gdp_model *model;
    mx_code code = mx_gdp_model_create(arguments->study, variant, &model, error);
    if (code != MX_OK)
        return code;
    double *point = mx_gdp_model_point(model);
    mx_gdp_model_spread(model, NULL, point);
    code = mx_gdp_export(model, point, chosen.export_path, arguments->force, error);
    if (code == MX_OK)
        mx_gdp_print_export(chosen.export_path, model, arguments->format, stdout);
    free(point);
    mx_gdp_model_free(model);
    return code;
}

static void print_visit(void *study, int start, const mx_record *visited) {
    char *subset = mx_subset_text(study, visited->solvents, visited->size);
    if (visited->status == MX_STATUS_OPTIMAL)
        mx_print_line(stderr, "start %d: %s: %s", start, subset,
                      mx_text_objective(study, visited->objective, false).text);
    else
        mx_print_line(stderr, "start %d: %s: %s", start, subset, mx_status_names[visited->status]);
    free(subset);
}

static void write_claim(const mx_study *study, mx_gdp_variant variant, const mx_gdp_answer *answer,
                        FILE *stream) {
    const char *name = mx_gdp_formulation_names[variant.formulation];
    char *label = variant.formulation == MX_GDP_RESTRICTED ? mx_format("%s %d", name, variant.max_size)
                                                           : mx_format("%s", name);
    mx_claim claim = mx_claim_from_record(study, label, variant.min_size, variant.max_size, &answer->record);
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

static mx_code solve(const mx_arguments *arguments, mx_gdp_variant variant, mx_error *error) {
    mx_study *study = arguments->study;
    mx_output_file claims = {0};
    mx_code code =
        arguments->output ? mx_output_open(&claims, arguments->output, arguments->force, error) : MX_OK;
    if (code != MX_OK)
        return code;
    mx_gdp_settings settings = {chosen.starts < INT_MAX ? (int)chosen.starts : INT_MAX, chosen.time_limit,
                                print_visit, study};
    mx_gdp_answer answer;
    code = mx_gdp_solve(study, variant, &settings, &answer, error);
    if (code == MX_OK) {
        mx_gdp_print_answer(study, variant, &answer, arguments->format, stdout);
        code = check_answer(&answer, error);
    }
    if (code == MX_OK && arguments->output)
        write_claim(study, variant, &answer, claims.stream);
    return arguments->output ? mx_output_close(&claims, code, error) : code;
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    mx_gdp_variant variant;
    if (check_options(arguments, error) != MX_OK ||
        choose_variant(arguments->study, &variant, error) != MX_OK)
        return MX_BAD_INPUT;
    if (mx_gdp_replaces_stability(arguments->study))
        fputs("mixenum: `miscibility: stable` has no algebraic form, so this model uses `pairwise` (Eq. 7)\n",
              stderr);
    if (arguments->study->problem->minlp->looseness)
        fprintf(stderr, "mixenum: %s\n", arguments->study->problem->minlp->looseness);
    return chosen.export_path ? export(arguments, variant, error) : solve(arguments, variant, error);
}

const mx_command mx_command_gdp = {
    .name = "gdp",
    .summary = "solve or export a study's MINLP formulation",
    .operands = "STUDY --formulation big-m|hull|restricted",
    .description =
        "Solve a study's MINLP formulation to a local optimum by outer approximation, or export it.",
    .operand_count = {1, 1},
    .output = "CLAIMS.csv",
    .reads_study = true,
    .has_format = true,
    .options = {{"formulation", NULL, "which model to build", .choice = &chosen.formulation,
                 .choices = mx_gdp_formulation_names},
                {"products", NULL, "bilinear writes the model as it was published (default: split)",
                 .choice = &chosen.products, .choices = mx_gdp_products_names},
                {"size", "N", "solvents in the restricted model (default: max_size)", .count = &chosen.size},
                {"export", "MODEL", "write MODEL.nl (with .col and .row) or MODEL.gms instead of solving",
                 .text = &chosen.export_path},
                {"starts", "N", "starts of the search (default: 4)", .count = &chosen.starts},
                {"time-limit", "SECONDS", "stop with the best blend so far", .number = &chosen.time_limit}},
    .run = execute,
};
