/* Every row is first written in the two liquids' compositions, and then carried to the variables: a
 * component's fractions depend on its own flow m and ln K, and on E and R. */
#include <string.h>

#include "nlp/problems/extraction/subproblem.h"

/* After one equilibrium row for each component. */
enum { EXTRACT_SUM, RAFFINATE_SUM, SOLUTE_LIMIT, CARRIER_LIMIT, CARRIER_GAP, SOLVENT_LIMIT, FIRST_CUT };
enum { BY_FLOW, BY_LN_K, BY_E, BY_R, LOCALS };

typedef struct {
    int variables[LOCALS]; /* a feed component's flow is constant: its slope is 0, on any variable */
    double slopes[MX_LIQUIDS][LOCALS];
    double ln_d[LOCALS]; /* the derivatives of ln (R + K E) */
} component_map;

/* A function's gradient by the compositions. */
typedef struct {
    mx_vector by[MX_LIQUIDS];
} composition_gradient;

static double flow_of(const mx_subproblem *subproblem, const double *x, int i) {
    int solvent = i - subproblem->study->fixed_count;
    return solvent < 0 ? subproblem->study->feed_fractions[i] : x[solvent];
}

void mx_extraction_liquids(const mx_subproblem *subproblem, const double *x, double *extract,
                           double *raffinate) {
    const double *flows = x + mx_extraction_flows(subproblem);
    for (int i = 0; i < subproblem->mixture.count; i++) {
        double k = exp(x[subproblem->size + i]);
        raffinate[i] = flow_of(subproblem, x, i) / (flows[1] + k * flows[0]);
        extract[i] = k * raffinate[i];
    }
}

static void map_components(const mx_subproblem *subproblem, component_map *maps) {
    int flows = mx_extraction_flows(subproblem);
    for (int i = 0; i < subproblem->mixture.count; i++) {
        int solvent = i - subproblem->study->fixed_count;
        double inverse_flow = 1 / flow_of(subproblem, subproblem->x, i);
        double by_e = subproblem->liquids[MX_EXTRACT].x[i] * inverse_flow;
        double by_r = subproblem->liquids[MX_RAFFINATE].x[i] * inverse_flow;
        component_map *map = &maps[i];
        *map =
            (component_map){.variables = {solvent < 0 ? 0 : solvent, subproblem->size + i, flows, flows + 1},
                            .ln_d = {0, by_e * subproblem->x[flows], by_e, by_r}};
        for (int liquid = 0; liquid < MX_LIQUIDS; liquid++) {
            double fraction = subproblem->liquids[liquid].x[i], *slopes = map->slopes[liquid];
            slopes[BY_FLOW] = solvent < 0 ? 0 : fraction * inverse_flow;
            slopes[BY_LN_K] =
                fraction * (liquid == MX_EXTRACT ? by_r * subproblem->x[flows + 1] : -map->ln_d[BY_LN_K]);
            slopes[BY_E] = -fraction * by_e;
            slopes[BY_R] = -fraction * by_r;
        }
    }
}

/* Adds weight times the derivative of one fraction. */
static void add_slopes(const component_map *map, int liquid, double weight, double *gradient) {
    for (int local = 0; local < LOCALS; local++)
        gradient[map->variables[local]] += weight * map->slopes[liquid][local];
}

static void add_liquid(int count, const component_map *maps, int liquid, double weight,
                       const double *by_fraction, double *gradient) {
    double by_e = 0, by_r = 0;
    for (int i = 0; i < count; i++) {
        const double *slopes = maps[i].slopes[liquid];
        double factor = weight * by_fraction[i];
        gradient[maps[i].variables[BY_FLOW]] += factor * slopes[BY_FLOW];
        gradient[maps[i].variables[BY_LN_K]] += factor * slopes[BY_LN_K];
        by_e += factor * slopes[BY_E];
        by_r += factor * slopes[BY_R];
    }
    gradient[maps[0].variables[BY_E]] += by_e;
    gradient[maps[0].variables[BY_R]] += by_r;
}

static void evaluate_limits(const mx_subproblem *subproblem, const component_map *maps, double *rows,
                            mx_point *jacobian) {
    const mx_study *study = subproblem->study;
    const double *settings = study->settings;
    const double *extract = subproblem->liquids[MX_EXTRACT].x,
                 *raffinate = subproblem->liquids[MX_RAFFINATE].x;
    rows[EXTRACT_SUM] = rows[RAFFINATE_SUM] = -1;
    rows[SOLVENT_LIMIT] = 1;
    for (int i = 0; i < subproblem->mixture.count; i++) {
        rows[EXTRACT_SUM] += extract[i];
        rows[RAFFINATE_SUM] += raffinate[i];
        add_slopes(&maps[i], MX_EXTRACT, 1, jacobian[EXTRACT_SUM]);
        add_slopes(&maps[i], MX_RAFFINATE, 1, jacobian[RAFFINATE_SUM]);
        if (i >= study->fixed_count) {
            rows[SOLVENT_LIMIT] -= raffinate[i] / settings[MX_MAX_RAFFINATE_SOLVENT];
            add_slopes(&maps[i], MX_RAFFINATE, -1 / settings[MX_MAX_RAFFINATE_SOLVENT],
                       jacobian[SOLVENT_LIMIT]);
        }
    }
    rows[SOLUTE_LIMIT] = 1 - raffinate[study->solute] / settings[MX_MAX_RAFFINATE_SOLUTE];
    add_slopes(&maps[study->solute], MX_RAFFINATE, -1 / settings[MX_MAX_RAFFINATE_SOLUTE],
               jacobian[SOLUTE_LIMIT]);
    rows[CARRIER_LIMIT] = raffinate[study->carrier] - settings[MX_MIN_RAFFINATE_CARRIER];
    add_slopes(&maps[study->carrier], MX_RAFFINATE, 1, jacobian[CARRIER_LIMIT]);
    rows[CARRIER_GAP] = raffinate[study->carrier] - extract[study->carrier] - MX_MIN_CARRIER_GAP;
    add_slopes(&maps[study->carrier], MX_RAFFINATE, 1, jacobian[CARRIER_GAP]);
    add_slopes(&maps[study->carrier], MX_EXTRACT, -1, jacobian[CARRIER_GAP]);
}

static void evaluate_objective(const mx_subproblem *subproblem, const component_map *maps,
                               mx_nlp_values *values) {
    const mx_study *study = subproblem->study;
    int flows = mx_extraction_flows(subproblem);
    double solvent = 0;
    for (int i = 0; i < subproblem->size; i++)
        solvent += subproblem->x[i];
    for (int j = 0; j < flows + 2; j++) {
        values->gradient[j] = j < subproblem->size ? study->settings[MX_FLOW_WEIGHT] : 0;
        values->scale[j] = j < subproblem->size ? solvent : 4;
    }
    values->scale[flows] = subproblem->x[flows] + solvent;
    values->scale[flows + 1] = subproblem->x[flows + 1] + 1;
    values->objective = mx_extraction_objective(study, solvent, subproblem->liquids[MX_EXTRACT].x);
    add_slopes(&maps[study->carrier], MX_EXTRACT, study->settings[MX_CARRIER_WEIGHT], values->gradient);
    add_slopes(&maps[study->solute], MX_EXTRACT, -study->settings[MX_SOLUTE_WEIGHT], values->gradient);
}

static void evaluate(void *context, const double *x, mx_nlp_values *values) {
    mx_subproblem *subproblem = context;
    int count = subproblem->mixture.count, variable_count = mx_extraction_flows(subproblem) + 2;
    int first_limit = count + FIRST_CUT + subproblem->cut_count;
    mx_liquid *extract = &subproblem->liquids[MX_EXTRACT], *raffinate = &subproblem->liquids[MX_RAFFINATE];
    memcpy(subproblem->x, x, (size_t)variable_count * sizeof *x);
    mx_extraction_liquids(subproblem, x, extract->x, raffinate->x);
    subproblem->kernels->expand(&subproblem->mixture, extract, true);
    subproblem->kernels->expand(&subproblem->mixture, raffinate, true);
    component_map maps[MX_MAX_COMPONENTS];
    map_components(subproblem, maps);

    memset(values->jacobian, 0, (size_t)first_limit * sizeof values->jacobian[0]);
    for (int i = 0; i < count; i++) {
        values->rows[i] = x[subproblem->size + i] + extract->excess[i] - raffinate->excess[i];
        values->jacobian[i][subproblem->size + i] = 1;
        add_liquid(count, maps, MX_EXTRACT, 1, extract->jacobian[i], values->jacobian[i]);
        add_liquid(count, maps, MX_RAFFINATE, -1, raffinate->jacobian[i], values->jacobian[i]);
    }
    evaluate_limits(subproblem, maps, values->rows + count, values->jacobian + count);
    mx_subproblem_evaluate_cuts(subproblem);
    for (int k = 0; k < subproblem->cut_count; k++) {
        const mx_cut *cut = &subproblem->cuts[k];
        values->rows[count + FIRST_CUT + k] = cut->row;
        add_liquid(count, maps, cut->origin.host, 1, cut->gradient, values->jacobian[count + FIRST_CUT + k]);
    }
    mx_subproblem_evaluate_linear(subproblem, first_limit, variable_count, values);
    evaluate_objective(subproblem, maps, values);
}

static void lagrangian_gradient(const mx_subproblem *subproblem, double objective_weight,
                                const double *weights, composition_gradient *gradient) {
    const mx_study *study = subproblem->study;
    const double *settings = study->settings;
    int count = subproblem->mixture.count;
    const double *others = weights + count;
    double *extract = gradient->by[MX_EXTRACT], *raffinate = gradient->by[MX_RAFFINATE];
    for (int i = 0; i < count; i++) {
        extract[i] =
            others[EXTRACT_SUM] + mx_dot(count, weights, subproblem->liquids[MX_EXTRACT].jacobian[i]);
        raffinate[i] =
            others[RAFFINATE_SUM] - mx_dot(count, weights, subproblem->liquids[MX_RAFFINATE].jacobian[i]);
        if (i >= study->fixed_count)
            raffinate[i] -= others[SOLVENT_LIMIT] / settings[MX_MAX_RAFFINATE_SOLVENT];
    }
    extract[study->carrier] += objective_weight * settings[MX_CARRIER_WEIGHT] - others[CARRIER_GAP];
    extract[study->solute] -= objective_weight * settings[MX_SOLUTE_WEIGHT];
    raffinate[study->carrier] += others[CARRIER_LIMIT] + others[CARRIER_GAP];
    raffinate[study->solute] -= others[SOLUTE_LIMIT] / settings[MX_MAX_RAFFINATE_SOLUTE];
    for (int k = 0; k < subproblem->cut_count; k++)
        for (int i = 0; i < count; i++)
            gradient->by[subproblem->cuts[k].origin.host][i] +=
                others[FIRST_CUT + k] * subproblem->cuts[k].gradient[i];
}

/* Adds weight times the second derivatives of one fraction. */
static void add_bend(const component_map *map, int liquid, double fraction, double weight, mx_point *result) {
    const double *slopes = map->slopes[liquid], *ln_d = map->ln_d;
    const int *variables = map->variables;
    double inverse = 1 / fraction;
    for (int a = 0; a < LOCALS; a++)
        for (int b = a == BY_FLOW ? 1 : 0; b < LOCALS; b++)
            result[variables[a]][variables[b]] +=
                weight * (slopes[a] * inverse * slopes[b] + fraction * ln_d[a] * ln_d[b]);
    result[variables[BY_LN_K]][variables[BY_LN_K]] -= weight * fraction * ln_d[BY_LN_K];
    result[variables[BY_LN_K]][variables[BY_E]] -= weight * fraction * ln_d[BY_E];
    result[variables[BY_E]][variables[BY_LN_K]] -= weight * fraction * ln_d[BY_E];
}

static void hessian(void *context, double objective_weight, const double *weights, mx_point *result) {
    mx_subproblem *subproblem = context;
    int count = subproblem->mixture.count, variable_count = mx_extraction_flows(subproblem) + 2;
    component_map maps[MX_MAX_COMPONENTS];
    composition_gradient gradient;
    mx_matrix by_liquid[MX_LIQUIDS];
    mx_vector negated;
    map_components(subproblem, maps);
    lagrangian_gradient(subproblem, objective_weight, weights, &gradient);
    for (int i = 0; i < count; i++)
        negated[i] = -weights[i];
    subproblem->kernels->curvature(&subproblem->mixture, &subproblem->liquids[MX_EXTRACT], weights,
                                   by_liquid[MX_EXTRACT]);
    subproblem->kernels->curvature(&subproblem->mixture, &subproblem->liquids[MX_RAFFINATE], negated,
                                   by_liquid[MX_RAFFINATE]);
    mx_subproblem_add_cut_hessians(subproblem, weights + count + FIRST_CUT, by_liquid);

    memset(result, 0, (size_t)variable_count * sizeof *result);
    for (int liquid = 0; liquid < MX_LIQUIDS; liquid++) {
        for (int i = 0; i < count; i++) {
            mx_point mixed = {0}; /* d2 L / d fraction_i d variable */
            add_liquid(count, maps, liquid, 1, by_liquid[liquid][i], mixed);
            for (int local = 0; local < LOCALS; local++)
                mx_add_scaled(variable_count, maps[i].slopes[liquid][local], mixed,
                              result[maps[i].variables[local]]);
            add_bend(&maps[i], liquid, subproblem->liquids[liquid].x[i], gradient.by[liquid][i], result);
        }
    }
}

void mx_extraction_define(mx_subproblem *subproblem, const double *start, mx_nlp *nlp) {
    (void)start;
    int count = subproblem->mixture.count, flows = mx_extraction_flows(subproblem);
    double in_mixer = subproblem->study->settings[MX_MIN_MIXER_FRACTION];
    mx_subproblem_limit_blend(subproblem);
    for (int i = 0; in_mixer > 0 && i < subproblem->size; i++)
        mx_subproblem_add_linear(subproblem, i, 1, -in_mixer, -in_mixer);
    mx_subproblem_add_linear(subproblem, 0, 0, 1, -MX_LEAST_SOLVENT);
    nlp->variable_count = flows + 2;
    nlp->equality_count = count + SOLUTE_LIMIT;
    nlp->row_count = count + FIRST_CUT + subproblem->cut_count + subproblem->linear_count;
    for (int j = 0; j < flows + 2; j++)
        nlp->lower[j] = j < subproblem->size ? MX_LEAST_SOLVENT * MX_TRACE_FRACTION
                        : j < flows          ? -INFINITY
                                             : 0;
    nlp->context = subproblem;
    nlp->evaluate = evaluate;
    nlp->hessian = hessian;
    nlp->rewind = mx_subproblem_rewind_cuts;
}
