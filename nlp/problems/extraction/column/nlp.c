#include "nlp/problems/extraction/column/nlp.h"

#include <string.h>

#include "nlp/problems/extraction/nlp.h"

/* The Hessian is a difference of exact gradients, this share of the total flow apart. */
static const double DIFFERENCE = 1e-5;
static const double NOISE = 5, MOST_NOISE = 0.4 * MX_RECHECK_TOLERANCE;
/* Brings a gap's row, which is in squares, to the size of the others. */
static const double GAP_SCALE = 2;

/* Adds weight times the slopes of one fraction. */
static void add_fraction(const mx_extractor *column, const mx_cascade *cascade,
                         const mx_cascade_slopes *slopes, int stage, int phase, int i, double weight,
                         double *gradient) {
    mx_add_scaled(column->size + 1, weight * cascade->stages[stage].x[phase][i],
                  slopes->of[stage][mx_cascade_fraction_at(column, phase, i)], gradient);
}

static int exit_of(const mx_extractor *column, int phase) {
    return phase == MX_EXTRACT ? 0 : column->stage_count - 1;
}

/* Beyond the limit the row is a logarithm, since what is left of a solute falls exponentially with the flow.
 */
static double measure_limit(const mx_subproblem *subproblem, const mx_cascade *cascade,
                            const mx_cascade_slopes *slopes, const mx_extraction_limit *limit,
                            double *gradient) {
    const mx_extractor *column = &((const mx_extractor_workspace *)subproblem->workspace)->column;
    int phase = limit->phase, stage = exit_of(column, phase);
    const mx_cascade_stage *leaving = &cascade->stages[stage];
    mx_share_slopes by;
    double use = mx_extraction_share(column->study, limit, column->size, subproblem->molar_masses,
                                     leaving->x[phase], leaving->flows[phase], &by) /
                 limit->most;
    double weight = -1 / (limit->most * mx_max(use, 1));
    for (int i = 0; i < column->mixture->count; i++)
        add_fraction(column, cascade, slopes, stage, phase, i, weight * by.fraction[i], gradient);
    mx_add_scaled(column->size + 1, weight * by.flow, slopes->of[stage][mx_cascade_flow_at(column, phase)],
                  gradient);
    return use > 1 ? -log(use) : 1 - use;
}

static void measure_objective(const mx_subproblem *subproblem, const mx_extractor *column,
                              const mx_cascade *cascade, const mx_cascade_slopes *slopes,
                              mx_nlp_values *values) {
    const mx_study *study = column->study;
    int size = column->size;
    values->objective = mx_extraction_objective(study, size, subproblem->molar_masses, cascade->solvents,
                                                cascade->stages->x[MX_EXTRACT]);
    values->gradient[size] = 0;
    for (int k = 0; k < size; k++)
        values->gradient[k] =
            mx_extraction_flow_cost(study, subproblem->molar_masses[k]) * cascade->solvents[k];
    if (mx_extraction_counts_mass(study))
        return;
    add_fraction(column, cascade, slopes, 0, MX_EXTRACT, study->carrier, study->settings[MX_CARRIER_WEIGHT],
                 values->gradient);
    add_fraction(column, cascade, slopes, 0, MX_EXTRACT, study->solute, -study->settings[MX_SOLUTE_WEIGHT],
                 values->gradient);
}

void mx_extractor_measure(const mx_subproblem *subproblem, const mx_cascade *cascade,
                          const mx_cascade_slopes *slopes, mx_nlp_values *values) {
    const mx_extractor_workspace *work = subproblem->workspace;
    const mx_extractor *column = &work->column;
    size_t bytes = (size_t)(column->size + 1) * sizeof(double);
    for (int row = 0; row < mx_extractor_own_rows(work); row++)
        memset(values->jacobian[row], 0, bytes);
    measure_objective(subproblem, column, cascade, slopes, values);
    int row = 0;
    for (; row < work->limit_count; row++)
        values->rows[row] =
            measure_limit(subproblem, cascade, slopes, &work->limits[row], values->jacobian[row]);
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++, row++) {
        values->rows[row] = cascade->stages[exit_of(column, phase)].flows[phase];
        memcpy(values->jacobian[row], slopes->of[exit_of(column, phase)][mx_cascade_flow_at(column, phase)],
               bytes);
    }
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++, row++) {
        values->rows[row] = INFINITY;
        for (int stage = 0; stage < column->stage_count; stage++) {
            double spare = cascade->stages[stage].flows[phase] - MX_LEAST_INNER_FLOW;
            if (stage == exit_of(column, phase) || spare >= values->rows[row])
                continue;
            values->rows[row] = spare;
            memcpy(values->jacobian[row], slopes->of[stage][mx_cascade_flow_at(column, phase)], bytes);
        }
        values->rows[row] = column->stage_count > 1 ? values->rows[row] : 1;
    }
    /* Near a plait point it is the square of the gap that is linear in the flows. */
    for (int stage = 0; stage < column->stage_count; stage++, row++) {
        double gap = mx_cascade_gap(column, &cascade->stages[stage]);
        values->rows[row] = GAP_SCALE * (gap * gap - MX_MIN_CARRIER_GAP * MX_MIN_CARRIER_GAP);
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
            add_fraction(column, cascade, slopes, stage, phase, column->study->carrier,
                         (phase == MX_RAFFINATE ? 2 : -2) * GAP_SCALE * gap, values->jacobian[row]);
    }
}

/* The same by the flows themselves, with the cuts' last gradients carried along. */
static void differentiate(const mx_subproblem *subproblem, const mx_cascade *cascade,
                          const mx_cascade_slopes *slopes, mx_nlp_values *values) {
    const mx_extractor_workspace *work = subproblem->workspace;
    int row = mx_extractor_own_rows(work);
    mx_extractor_measure(subproblem, cascade, slopes, values);
    for (const mx_cut *cut = subproblem->cuts; cut < subproblem->cuts + subproblem->cut_count; cut++, row++) {
        values->rows[row] = cut->row;
        memset(values->jacobian[row], 0, sizeof(mx_point));
        for (int i = 0; i < subproblem->mixture.count; i++)
            add_fraction(&work->column, cascade, slopes, cut->origin.place, cut->origin.host, i,
                         cut->gradient[i], values->jacobian[row]);
    }
    for (int k = 0; k < subproblem->size; k++) {
        values->gradient[k] /= cascade->solvents[k];
        for (int r = 0; r < row; r++)
            values->jacobian[r][k] /= cascade->solvents[k];
    }
}

/* The plane of the liquid that a cut is on, which it expands into the subproblem's first. */
static mx_plane plane_of(mx_subproblem *subproblem, const mx_cut *cut) {
    const mx_extractor_workspace *work = subproblem->workspace;
    const mx_cascade_stage *stage = &work->current.stages[cut->origin.place];
    memcpy(subproblem->liquids->x, stage->x[cut->origin.host], sizeof(mx_vector));
    subproblem->kernels->expand(&subproblem->mixture, subproblem->liquids, true);
    return (mx_plane){subproblem->kernels, &subproblem->mixture, subproblem->liquids,
                      stage->x[1 - cut->origin.host]};
}

static double total_flow(const mx_subproblem *subproblem) {
    double total = 0;
    for (int k = 0; k < subproblem->size; k++)
        total += subproblem->x[k];
    return total;
}

/* Where the stages have no solution every value is NaN, which makes both solvers step back. */
static void evaluate(void *context, const double *x, mx_nlp_values *values) {
    mx_subproblem *subproblem = context;
    mx_extractor_workspace *work = subproblem->workspace;
    int size = subproblem->size, first_linear = mx_extractor_own_rows(work) + subproblem->cut_count;
    for (int k = 0; k < size; k++)
        subproblem->x[k] = mx_max(x[k], MX_LEAST_SOLVENT * MX_TRACE_FRACTION);
    for (int k = 0; k < size; k++)
        values->scale[k] = total_flow(subproblem);
    mx_subproblem_evaluate_linear(subproblem, first_linear, size, values);
    if (!mx_extractor_move(work, subproblem->x)) {
        values->objective = NAN;
        for (int row = 0; row < first_linear; row++)
            for (int k = 0; k < size; k++)
                values->rows[row] = values->jacobian[row][k] = values->gradient[k] = NAN;
        return;
    }
    for (int k = 0; k < subproblem->cut_count; k++) {
        const mx_plane plane = plane_of(subproblem, &subproblem->cuts[k]);
        mx_cut_evaluate(&plane, &subproblem->cuts[k], k);
    }
    differentiate(subproblem, &work->current, &work->slopes, values);
    /* Near a plait point, rounding in the cascade exceeds what the solvers ask of a row. */
    for (int row = 0; row < mx_extractor_own_rows(work); row++)
        values->rows[row] = fabs(values->rows[row]) < mx_min(NOISE * work->slopes.rounding, MOST_NOISE)
                                ? 0
                                : values->rows[row];
}

static void lagrangian_gradient(const mx_subproblem *subproblem, const mx_cascade *cascade,
                                const mx_cascade_slopes *slopes, double objective_weight,
                                const double *weights, double *gradient) {
    mx_nlp_values values;
    differentiate(subproblem, cascade, slopes, &values);
    for (int k = 0; k < subproblem->size; k++)
        gradient[k] = objective_weight * values.gradient[k];
    for (int row = 0; row < mx_extractor_own_rows(subproblem->workspace) + subproblem->cut_count; row++)
        mx_add_scaled(subproblem->size, weights[row], values.jacobian[row], gradient);
}

/* The part from a cut's own curvature in its liquid. */
static void add_cut_hessian(mx_subproblem *subproblem, mx_cut *cut, double weight, mx_point *result) {
    const mx_extractor_workspace *work = subproblem->workspace;
    const mx_plane plane = plane_of(subproblem, cut);
    int n = subproblem->mixture.count;
    mx_matrix curvature = {{0}}, motion;
    mx_cut_add_hessian(&plane, cut, weight, curvature);
    for (int k = 0; k < subproblem->size; k++)
        for (int i = 0; i < n; i++)
            motion[k][i] =
                plane.liquid->x[i] / subproblem->x[k] *
                work->slopes
                    .of[cut->origin.place][mx_cascade_fraction_at(&work->column, cut->origin.host, i)][k];
    for (int k = 0; k < subproblem->size; k++)
        for (int l = 0; l < subproblem->size; l++)
            for (int i = 0; i < n; i++)
                result[k][l] += motion[k][i] * mx_dot(n, curvature[i], motion[l]);
}

static void hessian(void *context, double objective_weight, const double *weights, mx_point *result) {
    mx_subproblem *subproblem = context;
    const mx_extractor_workspace *work = subproblem->workspace;
    int size = subproblem->size;
    memset(result, 0, (size_t)size * sizeof *result);
    if (!work->solved)
        return;
    mx_point here, there;
    lagrangian_gradient(subproblem, &work->current, &work->slopes, objective_weight, weights, here);
    for (int k = 0; k < size; k++) {
        mx_cascade moved;
        mx_cascade_slopes slopes;
        double solvents[MX_MAX_SIZE];
        memcpy(solvents, work->current.solvents, sizeof solvents);
        solvents[k] += DIFFERENCE * total_flow(subproblem);
        mx_cascade_copy(&work->column, &work->current, &moved);
        if (mx_cascade_advance(&work->column, &work->slopes, solvents, &moved) == 0 ||
            !mx_cascade_linearise(&work->column, &moved, &slopes))
            continue;
        lagrangian_gradient(subproblem, &moved, &slopes, objective_weight, weights, there);
        for (int l = 0; l < size; l++) {
            double half = 0.5 * (there[l] - here[l]) / (moved.solvents[k] - work->current.solvents[k]);
            result[k][l] += half;
            result[l][k] += half;
        }
    }
    for (int k = 0; k < subproblem->cut_count; k++)
        if (weights[mx_extractor_own_rows(work) + k] != 0 && subproblem->cuts[k].row < 1)
            add_cut_hessian(subproblem, &subproblem->cuts[k], weights[mx_extractor_own_rows(work) + k],
                            result);
}

void mx_extractor_define(mx_subproblem *subproblem, const double *start, mx_nlp *nlp) {
    (void)start;
    mx_extraction_limit_flows(subproblem);
    *nlp = (mx_nlp){.variable_count = subproblem->size,
                    .row_count = mx_extractor_own_rows(subproblem->workspace) + subproblem->cut_count +
                                 subproblem->linear_count,
                    .context = subproblem,
                    .evaluate = evaluate,
                    .hessian = hessian,
                    .rewind = mx_subproblem_rewind_cuts};
    for (int k = 0; k < subproblem->size; k++)
        nlp->lower[k] = MX_LEAST_SOLVENT * MX_TRACE_FRACTION;
}
