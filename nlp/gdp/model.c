#include "nlp/gdp/model.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/gdp/binaries.h"
#include "nlp/gdp/disjunction.h"
#include "nlp/gdp/rule_rows.h"

const char *const mx_gdp_formulation_names[] = {"big-m", "hull", "restricted", NULL};
const char *const mx_gdp_products_names[] = {"split", "bilinear", NULL};

/* Each takes about half a kilobyte while the model is built. */
static const double MOST_ORDERING_ROWS = 2e6;

bool mx_gdp_replaces_stability(const mx_study *study) {
    return mx_problem_has_key(study->problem, MX_QUANTITY_MISCIBILITY) &&
           study->miscibility == MX_MISCIBILITY_STABLE;
}

static mx_code check_candidates(const mx_gdp_model *model, mx_error *error) {
    const mx_study *study = model->study;
    int required = 0;
    for (int s = 0; s < study->solvent_count; s++) {
        required += study->solvents[s].required;
        if (study->solvents[s].required && mx_compounds_candidate(model->compounds, s) < 0)
            return mx_fail(
                error, MX_BAD_INPUT,
                "`require` names %s, which lacks interaction parameters; `mixenum check` lists them",
                study->solvents[s].compound.name);
    }
    if (required > model->variant.max_size)
        return mx_fail(error, MX_BAD_INPUT, "`require` names %d solvents, which a blend of %d cannot hold",
                       required, model->variant.max_size);
    if (model->compounds->candidate_count < model->variant.min_size)
        return mx_fail(error, MX_BAD_INPUT,
                       "a blend of %d is asked for, but only %d solvents have their interaction parameters; "
                       "`mixenum check` lists what is missing",
                       model->variant.min_size, model->compounds->candidate_count);
    double rows = mx_binaries_pairwise_rows(model->compounds->candidate_count, model->variant.max_size);
    if (model->variant.products == MX_GDP_BILINEAR && rows > MOST_ORDERING_ROWS)
        return mx_fail(error, MX_BAD_INPUT,
                       "--products bilinear would order these solvents with %.0f rows, and the limit is "
                       "%.0f; shorten the list, or use split",
                       rows, MOST_ORDERING_ROWS);
    return MX_OK;
}

/* Extreme interaction parameters can take psi out of the range of a double, and with it bounds and big-Ms. */
static mx_code check_numbers(const mx_program *program, mx_error *error) {
    for (int j = 0; j < program->variable_count; j++)
        if (!isfinite(program->variables[j]->range.lo) || isnan(program->variables[j]->range.hi))
            return mx_fail(error, MX_BAD_INPUT, "`interactions` and `temperature` give %s no finite bound",
                           program->variables[j]->variable->name);
    for (int i = 0; i < program->row_count; i++) {
        const mx_sum *body = &program->rows[i].body;
        double total = body->constant;
        for (int t = 0; t < body->linear_count; t++)
            total += body->linear[t].coefficient;
        if (!isfinite(total))
            return mx_fail(error, MX_BAD_INPUT,
                           "`interactions` and `temperature` give %s no finite coefficients",
                           program->rows[i].name);
    }
    return MX_OK;
}

static mx_code build(mx_gdp_model *model, mx_error *error) {
    if (check_candidates(model, error) != MX_OK || mx_gdp_check_rules(model, error) != MX_OK)
        return MX_BAD_INPUT;
    model->zero = mx_expr_constant(&model->program.pool, 0);
    mx_binaries_state(model);
    mx_gdp_state_rules(model);
    model->problem->state(model);
    /* A restricted model has one disjunct, so none of its constraints is conditional. */
    if (model->variant.formulation == MX_GDP_BIG_M)
        mx_disjunction_to_big_m(model);
    else if (model->variant.formulation == MX_GDP_HULL)
        mx_disjunction_to_hull(model);
    mx_program_finish(&model->program);
    return check_numbers(&model->program, error);
}

mx_code mx_gdp_model_create(const mx_study *study, mx_gdp_variant variant, mx_gdp_model **created,
                            mx_error *error) {
    *created = NULL;
    if (!study->problem->minlp->state)
        return mx_fail(error, MX_BAD_INPUT, "there is no MINLP model for %s",
                       study->problem->words.unsupported);
    mx_gdp_model *model = mx_allocate(1, sizeof *model);
    model->study = study;
    model->variant = variant;
    model->problem = study->problem->minlp;
    model->compounds = model->isotherms[0].compounds = mx_compounds_create(study, study->temperature);
    mx_code code = build(model, error);
    if (code != MX_OK)
        mx_gdp_model_free(model);
    *created = code == MX_OK ? model : NULL;
    return code;
}

void mx_gdp_model_free(mx_gdp_model *model) {
    if (!model)
        return;
    for (int i = 0; i < model->conditional_count; i++)
        free(model->conditionals[i].name);
    free(model->conditionals);
    for (int slot = 0; slot < MX_MAX_SIZE; slot++)
        free(model->assigned[slot]);
    for (size_t i = 0; i < MX_COUNT_OF(model->liquids); i++) {
        free(model->liquids[i].amounts);
        mx_gdp_domain_free(model->liquids[i].domain);
        for (int k = 0; k <= MX_MAX_FEED; k++)
            free(model->liquids[i].ranges[k]);
    }
    free(model->used);
    mx_program_free(&model->program);
    for (size_t i = 0; i < MX_COUNT_OF(model->isotherms) && model->isotherms[i].compounds; i++)
        mx_compounds_free(model->isotherms[i].compounds);
    free(model);
}

double *mx_gdp_model_point(const mx_gdp_model *model) {
    return mx_allocate((size_t)model->program.variable_count, sizeof(double));
}

void mx_gdp_model_guess(const mx_gdp_model *model, int size, const double *blend, double *point) {
    model->problem->guess(model, size, blend, point);
    mx_program_complete(&model->program, point);
}

void mx_gdp_model_spread(const mx_gdp_model *model, const double *shares, double *point) {
    double blend[MX_MAX_SIZE];
    for (int slot = 0; slot < MX_MAX_SIZE; slot++)
        blend[slot] = 1.0 / model->variant.max_size;
    mx_binaries_spread(model, shares, point);
    mx_gdp_model_guess(model, model->variant.max_size, blend, point);
    for (int j = 0; j < model->program.variable_count; j++)
        point[j] =
            fmax(model->program.columns[j]->range.lo, fmin(point[j], model->program.columns[j]->range.hi));
}

double mx_gdp_model_objective(const mx_gdp_model *model, const double *point) {
    return model->objective ? mx_expr_evaluate(model->objective, point)
                            : mx_sum_evaluate(&model->program.objective, point);
}

bool mx_gdp_model_read(const mx_gdp_model *model, const double *point, mx_record *record) {
    *record = (mx_record){0};
    if (!mx_binaries_read(model, point, record))
        return false;
    mx_record_reset(record, MX_STATUS_OPTIMAL);
    record->solved_by = MX_SOLVED_BY_IPOPT;
    model->problem->read(model, point, record);
    return true;
}
