/* Every row is first written in the two liquids' compositions, and then carried to the variables: a
 * component's fractions depend on its own flow m and ln K, and on E and R. */
#include "nlp/problems/extraction/nlp.h"

#include <string.h>

/* After one equilibrium row for each component. The other limits are by mass or on recoveries; cuts follow.
 */
enum {
    EXTRACT_SUM,
    RAFFINATE_SUM,
    SOLUTE_LIMIT,
    CARRIER_LIMIT,
    CARRIER_GAP,
    SOLVENT_LIMIT,
    FIRST_OTHER_LIMIT
};

/* The derivatives of each component's fraction in one liquid. A feed component's flow is constant. */
typedef struct {
    mx_vector by_flow, by_ln_k, by_e, by_r;
} slopes;

typedef struct {
    int count, fixed_count, ln_k, flows; /* the last two are the first variables of their kinds */
    slopes of[MX_LIQUIDS];
    mx_vector inverse_flow, d_ln_k, d_e, d_r; /* 1 / m, and the derivatives of ln (R + K E) */
} chain;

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

static void prepare_chain(const mx_subproblem *subproblem, chain *map) {
    map->count = subproblem->mixture.count;
    map->fixed_count = subproblem->study->fixed_count;
    map->ln_k = subproblem->size;
    map->flows = mx_extraction_flows(subproblem);
    for (int i = 0; i < map->count; i++) {
        double inverse_flow = 1 / flow_of(subproblem, subproblem->x, i);
        double d_e = map->d_e[i] = subproblem->liquids[MX_EXTRACT].x[i] * inverse_flow;
        double d_r = map->d_r[i] = subproblem->liquids[MX_RAFFINATE].x[i] * inverse_flow;
        map->d_ln_k[i] = d_e * subproblem->x[map->flows];
        map->inverse_flow[i] = inverse_flow;
        for (int liquid = 0; liquid < MX_LIQUIDS; liquid++) {
            double fraction = subproblem->liquids[liquid].x[i];
            slopes *of = &map->of[liquid];
            of->by_flow[i] = liquid == MX_EXTRACT ? d_e : d_r;
            of->by_ln_k[i] =
                fraction * (liquid == MX_EXTRACT ? d_r * subproblem->x[map->flows + 1] : -map->d_ln_k[i]);
            of->by_e[i] = -fraction * d_e;
            of->by_r[i] = -fraction * d_r;
        }
    }
}

/* Adds weight times the derivative of one fraction. */
static inline void add_slopes(const chain *map, int i, int liquid, double weight, double *gradient) {
    const slopes *of = &map->of[liquid];
    if (i >= map->fixed_count)
        gradient[i - map->fixed_count] += weight * of->by_flow[i];
    gradient[map->ln_k + i] += weight * of->by_ln_k[i];
    gradient[map->flows] += weight * of->by_e[i];
    gradient[map->flows + 1] += weight * of->by_r[i];
}

/* Sets the gradient of a function of the extract, less one of the raffinate, from theirs by the fractions. */
MX_BY_COUNT void carry(int n, const chain *map, const double *plus, const double *minus,
                       double *restrict gradient) {
    const slopes *extract = &map->of[MX_EXTRACT], *raffinate = &map->of[MX_RAFFINATE];
    for (int i = map->fixed_count; i < n; i++)
        gradient[i - map->fixed_count] = plus[i] * extract->by_flow[i] - minus[i] * raffinate->by_flow[i];
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        gradient[map->ln_k + i] = plus[i] * extract->by_ln_k[i] - minus[i] * raffinate->by_ln_k[i];
    gradient[map->flows] = mx_dot(n, plus, extract->by_e) - mx_dot(n, minus, raffinate->by_e);
    gradient[map->flows + 1] = mx_dot(n, plus, extract->by_r) - mx_dot(n, minus, raffinate->by_r);
}

MX_BY_COUNT void evaluate_equilibrium(int n, const mx_subproblem *subproblem, const chain *map,
                                      mx_nlp_values *values) {
    const mx_liquid *extract = &subproblem->liquids[MX_EXTRACT],
                    *raffinate = &subproblem->liquids[MX_RAFFINATE];
    for (int i = 0; i < n; i++) {
        values->rows[i] = subproblem->x[map->ln_k + i] + extract->excess[i] - raffinate->excess[i];
        carry(n, map, extract->jacobian[i], raffinate->jacobian[i], values->jacobian[i]);
        values->jacobian[i][map->ln_k + i] += 1;
    }
}

static int first_cut(const mx_subproblem *subproblem) {
    const mx_stage_limits *limits = subproblem->workspace;
    return subproblem->mixture.count + FIRST_OTHER_LIMIT + limits->count;
}

/* A limit in moles; one that is given by mass has a row of its own instead. */
static double mole_limit(const mx_study *study, int key) {
    return study->by_mass[key] ? study->problem->keys[key].lifted : study->settings[key];
}

/* Each other limit's row is linear in its liquid's fractions, at the present flow. Returns the constant term.
 */
static double weigh_limit(const mx_subproblem *subproblem, const mx_extraction_limit *limit, double flow,
                          double *weights) {
    const mx_study *study = subproblem->study;
    double feed_mass = mx_feed_molar_mass(study);
    for (int i = 0; i < subproblem->mixture.count; i++) {
        double counts = limit->components >> i & 1;
        double mass = i < study->fixed_count ? study->fixed[i].molar_mass
                                             : subproblem->molar_masses[i - study->fixed_count];
        weights[i] = limit->whole == MX_OF_MASS ? mass / feed_mass * (1 - counts / limit->most)
                     : counts != 0              ? -flow / (study->feed_fractions[i] * limit->most)
                                                : 0;
    }
    return limit->whole == MX_OF_FEED;
}

/* The gradient of a limit's weighted fractions, at a flow. Returns the row's value there. */
static double add_limit_slopes(const mx_subproblem *subproblem, const chain *map,
                               const mx_extraction_limit *limit, double flow, double *gradient) {
    mx_vector weights;
    double constant = weigh_limit(subproblem, limit, flow, weights);
    for (int i = 0; i < map->count; i++)
        add_slopes(map, i, limit->phase, weights[i], gradient);
    return constant + mx_dot(map->count, weights, subproblem->liquids[limit->phase].x);
}

static void evaluate_other_limits(const mx_subproblem *subproblem, const chain *map, double *rows,
                                  mx_point *jacobian) {
    const mx_stage_limits *limits = subproblem->workspace;
    for (int k = 0; k < limits->count; k++) {
        const mx_extraction_limit *limit = &limits->others[k];
        int flow = map->flows + limit->phase;
        rows[k] = add_limit_slopes(subproblem, map, limit, subproblem->x[flow], jacobian[k]);
        if (limit->whole == MX_OF_FEED)
            jacobian[k][flow] += add_limit_slopes(subproblem, map, limit, 1, (mx_point){0}) - 1;
    }
}

static void evaluate_limits(const mx_subproblem *subproblem, const chain *map, double *rows,
                            mx_point *jacobian) {
    const mx_study *study = subproblem->study;
    const double *extract = subproblem->liquids[MX_EXTRACT].x,
                 *raffinate = subproblem->liquids[MX_RAFFINATE].x;
    rows[EXTRACT_SUM] = rows[RAFFINATE_SUM] = -1;
    rows[SOLVENT_LIMIT] = 1;
    for (int i = 0; i < subproblem->mixture.count; i++) {
        rows[EXTRACT_SUM] += extract[i];
        rows[RAFFINATE_SUM] += raffinate[i];
        add_slopes(map, i, MX_EXTRACT, 1, jacobian[EXTRACT_SUM]);
        add_slopes(map, i, MX_RAFFINATE, 1, jacobian[RAFFINATE_SUM]);
        if (i >= study->fixed_count) {
            rows[SOLVENT_LIMIT] -= raffinate[i] / mole_limit(study, MX_MAX_RAFFINATE_SOLVENT);
            add_slopes(map, i, MX_RAFFINATE, -1 / mole_limit(study, MX_MAX_RAFFINATE_SOLVENT),
                       jacobian[SOLVENT_LIMIT]);
        }
    }
    rows[SOLUTE_LIMIT] = 1 - raffinate[study->solute] / mole_limit(study, MX_MAX_RAFFINATE_SOLUTE);
    add_slopes(map, study->solute, MX_RAFFINATE, -1 / mole_limit(study, MX_MAX_RAFFINATE_SOLUTE),
               jacobian[SOLUTE_LIMIT]);
    rows[CARRIER_LIMIT] = raffinate[study->carrier] - mole_limit(study, MX_MIN_RAFFINATE_CARRIER);
    add_slopes(map, study->carrier, MX_RAFFINATE, 1, jacobian[CARRIER_LIMIT]);
    rows[CARRIER_GAP] = raffinate[study->carrier] - extract[study->carrier] - MX_MIN_CARRIER_GAP;
    add_slopes(map, study->carrier, MX_RAFFINATE, 1, jacobian[CARRIER_GAP]);
    add_slopes(map, study->carrier, MX_EXTRACT, -1, jacobian[CARRIER_GAP]);
}

static void evaluate_objective(const mx_subproblem *subproblem, const chain *map, mx_nlp_values *values) {
    const mx_study *study = subproblem->study;
    int flows = mx_extraction_flows(subproblem);
    double solvent = 0;
    for (int i = 0; i < subproblem->size; i++)
        solvent += subproblem->x[i];
    for (int j = 0; j < flows + 2; j++) {
        values->gradient[j] =
            j < subproblem->size ? mx_extraction_flow_cost(study, subproblem->molar_masses[j]) : 0;
        values->scale[j] = j < subproblem->size ? solvent : 4;
    }
    values->scale[flows] = subproblem->x[flows] + solvent;
    values->scale[flows + 1] = subproblem->x[flows + 1] + 1;
    if (mx_extraction_counts_mass(study)) {
        values->objective = mx_dot(subproblem->size, values->gradient, subproblem->x);
        return;
    }
    values->objective = mx_extraction_weighted(study, solvent, subproblem->liquids[MX_EXTRACT].x);
    add_slopes(map, study->carrier, MX_EXTRACT, study->settings[MX_CARRIER_WEIGHT], values->gradient);
    add_slopes(map, study->solute, MX_EXTRACT, -study->settings[MX_SOLUTE_WEIGHT], values->gradient);
}

static void evaluate(void *context, const double *x, mx_nlp_values *values) {
    mx_subproblem *subproblem = context;
    int count = subproblem->mixture.count, variable_count = mx_extraction_flows(subproblem) + 2;
    int first_limit = first_cut(subproblem) + subproblem->cut_count;
    mx_liquid *extract = &subproblem->liquids[MX_EXTRACT], *raffinate = &subproblem->liquids[MX_RAFFINATE];
    memcpy(subproblem->x, x, (size_t)variable_count * sizeof *x);
    mx_extraction_liquids(subproblem, x, extract->x, raffinate->x);
    subproblem->kernels->expand(&subproblem->mixture, extract, true);
    subproblem->kernels->expand(&subproblem->mixture, raffinate, true);
    chain map;
    prepare_chain(subproblem, &map);

    MX_WITH_COUNT(evaluate_equilibrium, count, subproblem, &map, values);
    memset(values->jacobian + count, 0, (size_t)(first_limit - count) * sizeof values->jacobian[0]);
    evaluate_limits(subproblem, &map, values->rows + count, values->jacobian + count);
    evaluate_other_limits(subproblem, &map, values->rows + count + FIRST_OTHER_LIMIT,
                          values->jacobian + count + FIRST_OTHER_LIMIT);
    mx_subproblem_evaluate_cuts(subproblem);
    for (int k = 0; k < subproblem->cut_count; k++) {
        const mx_cut *cut = &subproblem->cuts[k];
        values->rows[first_cut(subproblem) + k] = cut->row;
        for (int i = 0; i < count; i++)
            add_slopes(&map, i, cut->origin.host, cut->gradient[i],
                       values->jacobian[first_cut(subproblem) + k]);
    }
    mx_subproblem_evaluate_linear(subproblem, first_limit, variable_count, values);
    evaluate_objective(subproblem, &map, values);
}

MX_BY_COUNT void lagrangian_gradient(int count, const mx_subproblem *subproblem, double objective_weight,
                                     const double *weights, composition_gradient *gradient) {
    const mx_study *study = subproblem->study;
    const double *settings = study->settings;
    const double *others = weights + count;
    double *extract = gradient->by[MX_EXTRACT], *raffinate = gradient->by[MX_RAFFINATE];
    for (int i = 0; i < count; i++) {
        extract[i] =
            others[EXTRACT_SUM] + mx_dot(count, weights, subproblem->liquids[MX_EXTRACT].jacobian[i]);
        raffinate[i] =
            others[RAFFINATE_SUM] - mx_dot(count, weights, subproblem->liquids[MX_RAFFINATE].jacobian[i]);
        if (i >= study->fixed_count)
            raffinate[i] -= others[SOLVENT_LIMIT] / mole_limit(study, MX_MAX_RAFFINATE_SOLVENT);
    }
    extract[study->carrier] += objective_weight * settings[MX_CARRIER_WEIGHT] - others[CARRIER_GAP];
    extract[study->solute] -= objective_weight * settings[MX_SOLUTE_WEIGHT];
    raffinate[study->carrier] += others[CARRIER_LIMIT] + others[CARRIER_GAP];
    raffinate[study->solute] -= others[SOLUTE_LIMIT] / mole_limit(study, MX_MAX_RAFFINATE_SOLUTE);
    for (int k = 0; k < subproblem->cut_count; k++)
        for (int i = 0; i < count; i++)
            gradient->by[subproblem->cuts[k].origin.host][i] +=
                weights[first_cut(subproblem) + k] * subproblem->cuts[k].gradient[i];
}

/* Sets the Hessian's part from the liquids' curvatures. Of the rows for E and R, only the upper triangle. */
MX_BY_COUNT void carry_curvatures(int n, const chain *map, mx_matrix *by_liquid, mx_point *result) {
    const slopes *extract = &map->of[MX_EXTRACT], *raffinate = &map->of[MX_RAFFINATE];
    int e = map->flows, r = e + 1;
    double ee = 0, er = 0, rr = 0;
    for (int i = 0; i < n; i++) {
        const double *of_extract = by_liquid[MX_EXTRACT][i], *of_raffinate = by_liquid[MX_RAFFINATE][i];
        mx_vector plus, minus;
        MX_UNROLLED
        for (int j = 0; j < n; j++) {
            plus[j] = extract->by_ln_k[i] * of_extract[j];
            minus[j] = -raffinate->by_ln_k[i] * of_raffinate[j];
        }
        carry(n, map, plus, minus, result[map->ln_k + i]);
        double extract_e = mx_dot(n, of_extract, extract->by_e),
               extract_r = mx_dot(n, of_extract, extract->by_r);
        double raffinate_e = mx_dot(n, of_raffinate, raffinate->by_e),
               raffinate_r = mx_dot(n, of_raffinate, raffinate->by_r);
        ee += extract->by_e[i] * extract_e + raffinate->by_e[i] * raffinate_e;
        er += extract->by_e[i] * extract_r + raffinate->by_e[i] * raffinate_r;
        rr += extract->by_r[i] * extract_r + raffinate->by_r[i] * raffinate_r;
        if (i < map->fixed_count)
            continue;
        MX_UNROLLED
        for (int j = 0; j < n; j++) {
            plus[j] = extract->by_flow[i] * of_extract[j];
            minus[j] = -raffinate->by_flow[i] * of_raffinate[j];
        }
        carry(n, map, plus, minus, result[i - map->fixed_count]);
    }
    result[e][e] = ee;
    result[e][r] = er;
    result[r][r] = rr;
}

/* Adds the second derivatives of one component's fractions, weighted by the gradient. Each fraction is
 * m K^p / (R + K E), with p = 1 in the extract and 0 in the raffinate. */
static void add_bends(const mx_subproblem *subproblem, const chain *map, int i,
                      const composition_gradient *gradient, mx_point *result) {
    double in_extract = gradient->by[MX_EXTRACT][i] * subproblem->liquids[MX_EXTRACT].x[i];
    double in_raffinate = gradient->by[MX_RAFFINATE][i] * subproblem->liquids[MX_RAFFINATE].x[i];
    double d_k = map->d_ln_k[i], d_e = map->d_e[i], d_r = map->d_r[i],
           rest = d_r * subproblem->x[map->flows + 1];
    double value = in_extract + in_raffinate, by_k = in_extract * rest - in_raffinate * d_k;
    int m = i - map->fixed_count, k = map->ln_k + i, e = map->flows, r = e + 1;
    result[k][k] += in_extract * rest * rest + in_raffinate * d_k * d_k - value * d_k * rest;
    result[k][e] -= (by_k + value * rest) * d_e;
    result[k][r] += (value * d_k - by_k) * d_r;
    result[e][e] += 2 * value * d_e * d_e;
    result[e][r] += 2 * value * d_e * d_r;
    result[r][r] += 2 * value * d_r * d_r;
    if (m < 0)
        return;
    result[m][k] += by_k * map->inverse_flow[i];
    result[k][m] += by_k * map->inverse_flow[i];
    result[m][e] -= value * d_e * map->inverse_flow[i];
    result[m][r] -= value * d_r * map->inverse_flow[i];
}

/* A recovery is the product of a fraction and a flow. */
static void add_recovery_bend(const mx_subproblem *subproblem, const chain *map,
                              const mx_extraction_limit *limit, double weight, mx_point *result) {
    mx_point cross = {0};
    add_limit_slopes(subproblem, map, limit, weight, cross);
    for (int j = 0; j < map->flows + 2; j++) {
        result[map->flows + limit->phase][j] += cross[j];
        result[j][map->flows + limit->phase] += cross[j];
    }
}

static void hessian(void *context, double objective_weight, const double *weights, mx_point *result) {
    mx_subproblem *subproblem = context;
    int count = subproblem->mixture.count;
    chain map;
    composition_gradient gradient;
    mx_matrix by_liquid[MX_LIQUIDS];
    mx_vector negated;
    prepare_chain(subproblem, &map);
    MX_WITH_COUNT(lagrangian_gradient, count, subproblem,
                  mx_extraction_counts_mass(subproblem->study) ? 0 : objective_weight, weights, &gradient);
    const mx_stage_limits *limits = subproblem->workspace;
    const double *limit_weights = weights + count + FIRST_OTHER_LIMIT;
    for (int k = 0; k < limits->count; k++) {
        mx_vector by_fraction;
        int phase = limits->others[k].phase;
        weigh_limit(subproblem, &limits->others[k], subproblem->x[map.flows + phase], by_fraction);
        mx_add_scaled(count, limit_weights[k], by_fraction, gradient.by[phase]);
    }
    for (int i = 0; i < count; i++)
        negated[i] = -weights[i];
    subproblem->kernels->curvature(&subproblem->mixture, &subproblem->liquids[MX_EXTRACT], weights,
                                   by_liquid[MX_EXTRACT]);
    subproblem->kernels->curvature(&subproblem->mixture, &subproblem->liquids[MX_RAFFINATE], negated,
                                   by_liquid[MX_RAFFINATE]);
    mx_subproblem_add_cut_hessians(subproblem, weights + first_cut(subproblem), by_liquid);

    MX_WITH_COUNT(carry_curvatures, count, &map, by_liquid, result);
    for (int i = 0; i < count; i++)
        add_bends(subproblem, &map, i, &gradient, result);
    for (int row = map.flows; row < map.flows + 2; row++)
        for (int j = 0; j < row; j++)
            result[row][j] = result[j][row];
    for (int k = 0; k < limits->count; k++)
        if (limits->others[k].whole == MX_OF_FEED)
            add_recovery_bend(subproblem, &map, &limits->others[k], limit_weights[k], result);
}

void mx_extraction_limit_flows(mx_subproblem *subproblem) {
    double in_mixer = subproblem->study->settings[MX_MIN_MIXER_FRACTION];
    mx_subproblem_limit_blend(subproblem);
    for (int i = 0; in_mixer > 0 && i < subproblem->size; i++)
        mx_subproblem_add_linear(subproblem, i, 1, -in_mixer, -in_mixer);
    mx_subproblem_add_linear(subproblem, 0, 0, 1, -MX_LEAST_SOLVENT);
}

void mx_extraction_define(mx_subproblem *subproblem, const double *start, mx_nlp *nlp) {
    (void)start;
    int count = subproblem->mixture.count, flows = mx_extraction_flows(subproblem);
    mx_extraction_limit_flows(subproblem);
    nlp->variable_count = flows + 2;
    nlp->equality_count = count + SOLUTE_LIMIT;
    nlp->row_count = first_cut(subproblem) + subproblem->cut_count + subproblem->linear_count;
    for (int j = 0; j < flows + 2; j++)
        nlp->lower[j] = j < subproblem->size ? MX_LEAST_SOLVENT * MX_TRACE_FRACTION
                        : j < flows          ? -INFINITY
                                             : 0;
    nlp->context = subproblem;
    nlp->evaluate = evaluate;
    nlp->hessian = hessian;
    nlp->rewind = mx_subproblem_rewind_cuts;
}
