#include "nlp/gdp/disjunction.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/gdp/release_1_0.h"

static void add_conditional(mx_gdp_model *model, mx_conditional conditional) {
    model->conditionals =
        mx_reallocate(model->conditionals, (size_t)model->conditional_count + 1, sizeof conditional);
    model->conditionals[model->conditional_count++] = conditional;
}

void mx_disjunction_if_filled(mx_gdp_model *model, int slot, char *name, const mx_expr *left,
                              mx_relation relation, const mx_expr *right) {
    if (slot < model->variant.min_size)
        mx_program_require(&model->program, name, left, relation, right);
    else
        add_conditional(model, (mx_conditional){name, mx_expr_subtract(left, right), relation, slot + 1,
                                                model->variant.max_size});
}

void mx_disjunction_if_empty(mx_gdp_model *model, int slot, const mx_expr *variable, double value) {
    if (slot >= model->variant.min_size)
        add_conditional(model, (mx_conditional){mx_format("empty_%s", variable->variable->name),
                                                mx_expr_shift(variable, -value), MX_EQUAL,
                                                model->variant.min_size, slot});
}

const mx_expr *mx_disjunction_indicator(const mx_gdp_model *model, int first, int last) {
    const mx_expr *sum = model->zero;
    for (int size = first; size <= last; size++)
        if (model->has_size[size])
            sum = mx_expr_add(sum, model->has_size[size]);
    return sum;
}

const mx_expr *mx_disjunction_define(mx_gdp_model *model, int slot, char *name, const mx_expr *definition) {
    bool always = slot < model->variant.min_size;
    mx_interval range = definition->range;
    mx_interval with_zero =
        isnan(mx_interval_width(range)) ? range : mx_interval_hull(range, mx_interval_point(0));
    mx_interval bounds = mx_gdp_is_release_1_0(model) ? mx_release_1_0_bounds(with_zero)
                         : always                     ? range
                                                      : with_zero;
    const mx_expr *defined = mx_program_variable(&model->program, name, bounds.lo, bounds.hi);
    defined->variable->definition =
        always ? definition
               : mx_expr_multiply(mx_disjunction_indicator(model, slot + 1, MX_MAX_SIZE), definition);
    mx_disjunction_if_filled(model, slot, mx_format("define_%s", name), defined, MX_EQUAL, definition);
    mx_disjunction_if_empty(model, slot, defined, 0);
    return defined;
}

/* The next number of three digits, ignoring what outward rounding has added. */
static double big_m(double reach) {
    if (reach < 1e-100)
        return 0;
    double unit = pow(10, floor(log10(reach)) - 2), steps = ceil(reach / unit - 1e-9);
    return unit < 1 ? steps / round(1 / unit) : steps * unit;
}

static void relax_by_big_m(mx_gdp_model *model, const mx_conditional *conditional) {
    mx_program *program = &model->program;
    const mx_expr *body = conditional->body;
    const mx_expr *inactive =
        mx_expr_complement(mx_disjunction_indicator(model, conditional->first, conditional->last));
    double above = big_m(body->range.hi), below = big_m(-body->range.lo);

    /* Two opposed copies of a nonlinear function leave an NLP no interior, so its value gets a variable. */
    mx_sum flat = mx_sum_flatten(body);
    if (conditional->relation == MX_EQUAL && flat.nonlinear_count > 0) {
        const mx_expr *residual =
            mx_program_variable(program, mx_format("off_%s", conditional->name), -below, above);
        residual->variable->definition = body;
        mx_program_require(program, mx_format("%s", conditional->name), body, MX_EQUAL, residual);
        body = residual;
    }
    mx_sum_free(&flat);

    if (conditional->relation != MX_AT_LEAST && above != 0)
        mx_program_require(program, mx_format("%s_up", conditional->name), body, MX_AT_MOST,
                           mx_expr_scale(above, inactive));
    if (conditional->relation != MX_AT_MOST && below != 0)
        mx_program_require(program, mx_format("%s_lo", conditional->name), body, MX_AT_LEAST,
                           mx_expr_scale(-below, inactive));
}

void mx_disjunction_to_big_m(mx_gdp_model *model) {
    for (int i = 0; i < model->conditional_count; i++)
        relax_by_big_m(model, &model->conditionals[i]);
}

/* The arrays are indexed by the numbers of the variables that existed before the transformation. */
typedef struct {
    mx_gdp_model *model;
    int count;
    const mx_expr **originals; /* those in any disjunct; NULL for the rest */
    double *origin;            /* beta of Eq. 2, as a point */
    const mx_expr **totals;    /* beta plus the copies made so far */
    /* In the disjunct at hand, of binary y: nu + beta y, and nu / lambda + beta. */
    const mx_expr **in_linear_terms, **in_nonlinear_terms;
} hull;

static void disaggregate(hull *h, int number, int size, const mx_expr *lambda) {
    mx_program *program = &h->model->program;
    const mx_expr *original = h->originals[number], *binary = h->model->has_size[size];
    double origin = h->origin[number], lower = original->range.lo - origin,
           upper = original->range.hi - origin;
    char *name = mx_format("nu%d_%s", size, original->variable->name);
    const mx_expr *copy = mx_program_variable(program, name, fmin(lower, 0), fmax(upper, 0));
    copy->variable->definition = mx_expr_multiply(binary, mx_expr_shift(original, -origin));
    if (lower != 0)
        mx_program_require(program, mx_format("%s_lo", name), copy, MX_AT_LEAST,
                           mx_expr_scale(lower, binary));
    if (upper != 0)
        mx_program_require(program, mx_format("%s_up", name), copy, MX_AT_MOST, mx_expr_scale(upper, binary));
    h->totals[number] = mx_expr_add(h->totals[number], copy);
    h->in_linear_terms[number] = mx_expr_accumulate(copy, origin, binary);
    h->in_nonlinear_terms[number] = mx_expr_shift(mx_expr_divide(copy, lambda), origin);
}

/* Eq. 4, term by term: lambda f(nu / lambda + beta) - epsilon f(beta) (1 - y). For a linear f it is linear.
 */
static const mx_expr *perspective(const hull *h, const mx_expr *body, const mx_expr *binary,
                                  const mx_expr *lambda) {
    mx_sum flat = mx_sum_flatten(body);
    const mx_expr *sum = mx_expr_scale(flat.constant, binary);
    for (int t = 0; t < flat.linear_count; t++)
        sum = mx_expr_accumulate(sum, flat.linear[t].coefficient,
                                 h->in_linear_terms[flat.linear[t].factor->variable->number]);
    double at_origin = 0;
    for (int t = 0; t < flat.nonlinear_count; t++) {
        mx_program_term term = flat.nonlinear[t];
        sum = mx_expr_accumulate(
            sum, term.coefficient,
            mx_expr_multiply(lambda, mx_expr_substitute(term.factor, h->in_nonlinear_terms)));
        at_origin += term.coefficient * mx_expr_evaluate(term.factor, h->origin);
    }
    mx_sum_free(&flat);
    return mx_expr_accumulate(sum, -MX_HULL_EPSILON * at_origin, mx_expr_complement(binary));
}

static void state_hull_disjunct(hull *h, int size) {
    mx_gdp_model *model = h->model;
    const mx_expr *binary = model->has_size[size];
    const mx_expr *lambda =
        mx_program_define(&model->program, mx_format("lambda%d", size),
                          mx_expr_shift(mx_expr_scale(1 - MX_HULL_EPSILON, binary), MX_HULL_EPSILON),
                          (mx_interval){MX_HULL_EPSILON, 1});
    for (int number = 0; number < h->count; number++)
        if (h->originals[number])
            disaggregate(h, number, size, lambda);
    for (int i = 0; i < model->conditional_count; i++) {
        const mx_conditional *conditional = &model->conditionals[i];
        if (conditional->first <= size && size <= conditional->last)
            mx_program_compare(&model->program, mx_format("size%d_%s", size, conditional->name),
                               perspective(h, conditional->body, binary, lambda), conditional->relation, 0);
    }
}

void mx_disjunction_to_hull(mx_gdp_model *model) {
    if (model->conditional_count == 0)
        return;
    size_t count = (size_t)model->program.variable_count;
    const mx_expr **tables = mx_allocate(4 * count, sizeof(const mx_expr *));
    hull h = {model,
              (int)count,
              tables,
              mx_allocate(count, sizeof(double)),
              tables + count,
              tables + 2 * count,
              tables + 3 * count};
    for (int i = 0; i < model->conditional_count; i++)
        mx_expr_find_variables(model->conditionals[i].body, h.originals);
    /* What is under a logarithm or divides has a positive lower bound, and must not be taken at 0. */
    for (int number = 0; number < h.count; number++) {
        mx_interval bounds = model->program.variables[number]->range;
        h.origin[number] = bounds.lo > 0 ? sqrt(bounds.lo * bounds.hi) : 0;
        h.totals[number] = mx_expr_shift(model->zero, h.origin[number]);
    }
    for (int size = model->variant.min_size; size <= model->variant.max_size; size++)
        state_hull_disjunct(&h, size);
    for (int number = 0; number < h.count; number++)
        if (h.originals[number])
            mx_program_require(&model->program, mx_format("join_%s", h.originals[number]->variable->name),
                               h.originals[number], MX_EQUAL, h.totals[number]);
    free(tables);
    free(h.origin);
}
