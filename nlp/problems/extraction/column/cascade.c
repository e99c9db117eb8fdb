#include "nlp/problems/extraction/column/cascade.h"

#include <string.h>

enum { MOST_STEPS = 50, MOST_HALVINGS = 7, MOST_SHORT_STEPS = 20 };
/* A correction under the first is the last. So is one under the second that has stopped falling. */
static const double SOLVED = 1e-11, MOST_ROUNDING = 1e-7;
static const double LEAST_FRACTION = 1e-200;
/* Liquids this close in their carrier are on their way to being one. */
static const double MERGED_GAP = 0.05 * MX_MIN_CARRIER_GAP;
/* A step may move a fraction by this share of the distance between its stage's liquids; */
static const double REACH = 0.3;
/* raise it to this multiple, plus this much; and change the logarithm of a flow by this much. */
static const double GROWTH = 4, GROWTH_OF_TRACE = 0.02, FLOW_REACH = 1.2;

/* A stage's linearised equations: equal activities, balances and the two sums. After the unknowns come the
 * right sides: one for each component of the extract that enters, and the residual. */
typedef double stage_system[MX_STAGE_UNKNOWNS][MX_STAGE_UNKNOWNS + MX_MAX_COMPONENTS + 1];

void mx_cascade_copy(const mx_extractor *column, const mx_cascade *from, mx_cascade *to) {
    memcpy(to, from, offsetof(mx_cascade, stages) + (size_t)column->stage_count * sizeof *from->stages);
}

double mx_cascade_gap(const mx_extractor *column, const mx_cascade_stage *stage) {
    return stage->x[MX_RAFFINATE][column->study->carrier] - stage->x[MX_EXTRACT][column->study->carrier];
}

static double flow_of(const mx_cascade_stage *stage, int phase, int i) {
    return stage->flows[phase] * stage->x[phase][i];
}

double mx_cascade_inflow(const mx_extractor *column, const mx_cascade *cascade, int stage, int component) {
    int solvent = component - column->study->fixed_count;
    double fed = solvent < 0 ? column->study->feed_fractions[component] : 0,
           fresh = solvent < 0 ? 0 : cascade->solvents[solvent];
    const mx_cascade_stage *here = &cascade->stages[stage];
    return (stage == 0 ? fed : flow_of(here - 1, MX_RAFFINATE, component)) +
           (stage == column->stage_count - 1 ? fresh : flow_of(here + 1, MX_EXTRACT, component));
}

/* How far below 0 a flow that leaves the column may go before its stage runs out of a component. */
static double flow_margin(const mx_extractor *column, const mx_cascade *cascade, int stage, int phase) {
    if (stage != (phase == MX_EXTRACT ? 0 : column->stage_count - 1))
        return 0;
    const mx_cascade_stage *here = &cascade->stages[stage];
    double margin = INFINITY;
    for (int i = 0; i < column->mixture->count; i++)
        margin = mx_min(margin, flow_of(here, 1 - phase, i) / here->x[phase][i]);
    return mx_max(margin, 0);
}

/* Balances are in logarithms, in which a profile that falls by orders of magnitude is nearly linear. */
MX_BY_COUNT void state_stage(int n, const mx_extractor *column, const mx_cascade_stage *stage,
                             const double *inflow, stage_system system) {
    int flows = MX_PHASE_COUNT * n, first_side = flows + MX_PHASE_COUNT, residual = first_side + n;
    for (int row = 0; row < first_side; row++)
        memset(system[row], 0, (size_t)(residual + 1) * sizeof(double));
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
        mx_liquid liquid;
        double sign = phase == MX_EXTRACT ? 1 : -1;
        memcpy(liquid.x, stage->x[phase], sizeof liquid.x);
        column->kernels->expand(column->mixture, &liquid, true);
        for (int i = 0; i < n; i++) {
            for (int k = 0; k < n; k++)
                system[i][phase * n + k] = sign * ((i == k) + liquid.jacobian[i][k] * liquid.x[k]);
            system[i][residual] -= sign * liquid.potential[i];
            system[flows + phase][phase * n + i] = liquid.x[i];
        }
    }
    for (int i = 0; i < n; i++) {
        double outflow = flow_of(stage, MX_EXTRACT, i) + flow_of(stage, MX_RAFFINATE, i);
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
            system[n + i][flows + phase] = stage->x[phase][i] / outflow;
            system[n + i][phase * n + i] = stage->flows[phase] * system[n + i][flows + phase];
        }
        system[n + i][first_side + i] = 1;
        system[n + i][residual] = log(inflow[i] / outflow);
    }
}

/* The change of a component's flow in one liquid, from the changes of its stage's unknowns in one column. */
static inline double flow_change(int n, const mx_cascade_stage *stage, int phase, int i,
                                 double (*changes)[MX_MAX_COMPONENTS + 1], int k) {
    return stage->x[phase][i] *
           (stage->flows[phase] * changes[phase * n + i][k] + changes[MX_PHASE_COUNT * n + phase][k]);
}

/* The raffinate that enters a stage answers to the extract that it sends back. */
MX_BY_COUNT void couple_to_previous(int n, const mx_cascade_stage *stage, const double *inflow,
                                    const double *previous_inflow, double (*previous)[MX_MAX_COMPONENTS + 1],
                                    stage_system system) {
    int flows = MX_PHASE_COUNT * n, residual = flows + MX_PHASE_COUNT + n;
    mx_vector shares;
    for (int k = 0; k < n; k++)
        shares[k] = stage->x[MX_EXTRACT][k] / previous_inflow[k];
    for (int i = 0; i < n; i++) {
        double *balance = system[n + i], inverse = 1 / inflow[i];
        for (int k = 0; k < n; k++) {
            double response = flow_change(n, stage - 1, MX_RAFFINATE, i, previous, k) * inverse * shares[k];
            balance[MX_EXTRACT * n + k] -= response * stage->flows[MX_EXTRACT];
            balance[flows + MX_EXTRACT] -= response;
        }
        balance[residual] += flow_change(n, stage - 1, MX_RAFFINATE, i, previous, n) * inverse;
    }
}

/* Gaussian elimination. A trace's rows count for little as pivots, or its small effect on the other
 * components would be lost in rounding. */
MX_BY_COUNT bool solve_stage(int n, const mx_cascade_stage *stage, stage_system system,
                             double (*solution)[MX_MAX_COMPONENTS + 1]) {
    int count = MX_PHASE_COUNT * (n + 1), width = count + n + 1;
    double *rows[MX_STAGE_UNKNOWNS];
    double weights[MX_STAGE_UNKNOWNS];
    for (int r = 0; r < count; r++) {
        rows[r] = system[r];
        weights[r] = r < n       ? sqrt(stage->x[MX_EXTRACT][r] + stage->x[MX_RAFFINATE][r])
                     : r < 2 * n ? weights[r - n]
                                 : 1;
    }
    for (int k = 0; k < count; k++) {
        int best = k;
        double largest = 0;
        for (int r = k; r < count; r++) {
            double size = fabs(rows[r][k]) * weights[r];
            best = size > largest ? r : best;
            largest = mx_max(size, largest);
        }
        if (!(largest > 0))
            return false;
        double *pivot = rows[best];
        rows[best] = rows[k];
        rows[k] = pivot;
        weights[best] = weights[k];
        pivot[k] = 1 / pivot[k];
        for (int r = k + 1; r < count; r++)
            if (rows[r][k] != 0)
                mx_add_scaled(width - k - 1, -rows[r][k] * pivot[k], pivot + k + 1, rows[r] + k + 1);
    }
    for (int k = count - 1; k >= 0; k--) {
        for (int later = k + 1; later < count; later++)
            mx_add_scaled(n + 1, -rows[k][later], solution[later], rows[k] + count);
        for (int side = 0; side <= n; side++)
            solution[k][side] = rows[k][count + side] * rows[k][k];
    }
    return true;
}

/* Replaces a stage's answer to the extract that enters it by its slopes, from those of the next stage. */
MX_BY_COUNT void substitute_back(int n, const mx_extractor *column, const mx_cascade *cascade, int stage,
                                 const double *inflow, mx_cascade_slopes *slopes) {
    int size = column->size, fixed_count = n - size;
    double entering[MX_MAX_SIZE + 1][MX_MAX_COMPONENTS];
    for (int k = 0; k <= size; k++)
        for (int i = 0; i < n; i++)
            entering[k][i] =
                (stage < column->stage_count - 1
                     ? flow_change(n, &cascade->stages[stage + 1], MX_EXTRACT, i, slopes->of[stage + 1], k)
                 : i == fixed_count + k ? cascade->solvents[k]
                                        : 0) /
                inflow[i];
    for (int unknown = 0; unknown < MX_PHASE_COUNT * (n + 1); unknown++) {
        double *row = slopes->of[stage][unknown], answer[MX_MAX_COMPONENTS + 1];
        memcpy(answer, row, (size_t)(n + 1) * sizeof *row);
        for (int k = 0; k <= size; k++)
            row[k] = mx_dot(n, answer, entering[k]);
        row[size] += answer[n];
        int phase = unknown - MX_PHASE_COUNT * n;
        double scale =
            phase < 0 ? 1 : cascade->stages[stage].flows[phase] + flow_margin(column, cascade, stage, phase);
        if (isnan(row[size]) || fabs(row[size]) > slopes->correction * scale)
            slopes->correction = fabs(row[size] / scale);
    }
}

/* The Jacobian is block tridiagonal, so the work grows only as the number of stages. */
MX_BY_COUNT bool linearise(int n, const mx_extractor *column, const mx_cascade *cascade,
                           mx_cascade_slopes *slopes) {
    mx_vector inflows[MX_MAX_STAGES];
    stage_system system;
    for (int j = 0; j < column->stage_count; j++) {
        const mx_cascade_stage *stage = &cascade->stages[j];
        for (int i = 0; i < n; i++)
            inflows[j][i] = mx_cascade_inflow(column, cascade, j, i);
        state_stage(n, column, stage, inflows[j], system);
        if (j > 0)
            couple_to_previous(n, stage, inflows[j], inflows[j - 1], slopes->of[j - 1], system);
        if (!solve_stage(n, stage, system, slopes->of[j]))
            return false;
    }
    slopes->correction = 0;
    for (int j = column->stage_count - 1; j >= 0; j--)
        substitute_back(n, column, cascade, j, inflows[j], slopes);
    return isfinite(slopes->correction);
}

bool mx_cascade_linearise(const mx_extractor *column, const mx_cascade *cascade, mx_cascade_slopes *slopes) {
    return MX_WITH_COUNT(linearise, column->mixture->count, column, cascade, slopes);
}

/* A step, as weights on the slopes. A solvent's own fractions follow the logarithm of its flow, and all else
 * the flow itself, which is right even for a trace that grows a millionfold. */
typedef struct {
    double linear[MX_MAX_SIZE + 1], own[MX_MAX_SIZE];
} step_weights;

static bool step_liquid(const mx_extractor *column, const mx_cascade *from, int j, int phase,
                        const mx_cascade_slopes *slopes, const step_weights *weights, mx_cascade_stage *to) {
    const mx_cascade_stage *stage = &from->stages[j];
    int n = column->mixture->count, size = column->size;
    double distance = 0, sum = 0;
    for (int i = 0; i < n; i++)
        distance = mx_max(distance, fabs(stage->x[MX_EXTRACT][i] - stage->x[MX_RAFFINATE][i]));
    for (int i = 0; i < n; i++) {
        const double *slope = slopes->of[j][mx_cascade_fraction_at(column, phase, i)];
        double change = 0, x = stage->x[phase][i];
        for (int k = 0; k <= size; k++)
            change += slope[k] * (k == i - (n - size) ? weights->own[k] : weights->linear[k]);
        double moved = mx_max(x * exp(change), LEAST_FRACTION);
        if (!(fabs(moved - x) <= REACH * distance && moved <= GROWTH * x + GROWTH_OF_TRACE))
            return false;
        sum += to->x[phase][i] = moved;
    }
    for (int i = 0; i < n; i++)
        to->x[phase][i] /= sum;
    double room = stage->flows[phase] + flow_margin(column, from, j, phase);
    double change =
        mx_dot(size + 1, slopes->of[j][mx_cascade_flow_at(column, phase)], weights->linear) / room;
    to->flows[phase] = sum * (stage->flows[phase] + room * (change > 0 ? change : expm1(change)));
    return change > -FLOW_REACH && change < expm1(FLOW_REACH);
}

static bool step_stages(const mx_extractor *column, const mx_cascade *from, const mx_cascade_slopes *slopes,
                        const step_weights *weights, mx_cascade *to) {
    for (int j = 0; j < column->stage_count; j++) {
        mx_cascade_stage *stage = &to->stages[j];
        if (!step_liquid(column, from, j, MX_EXTRACT, slopes, weights, stage) ||
            !step_liquid(column, from, j, MX_RAFFINATE, slopes, weights, stage) ||
            !(mx_cascade_gap(column, stage) > MERGED_GAP))
            return false;
        for (int i = 0; i < column->mixture->count; i++)
            if (!(flow_of(stage, MX_EXTRACT, i) + flow_of(stage, MX_RAFFINATE, i) > 0))
                return false;
    }
    return true;
}

double mx_cascade_advance(const mx_extractor *column, const mx_cascade_slopes *slopes, const double *solvents,
                          mx_cascade *cascade) {
    mx_cascade next;
    step_weights weights;
    for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
        double share = weights.linear[column->size] = ldexp(1, -halvings);
        for (int k = 0; k < column->size; k++) {
            next.solvents[k] = (1 - share) * cascade->solvents[k] + share * solvents[k];
            weights.linear[k] = next.solvents[k] / cascade->solvents[k] - 1;
            weights.own[k] = log(next.solvents[k] / cascade->solvents[k]);
        }
        if (step_stages(column, cascade, slopes, &weights, &next)) {
            mx_cascade_copy(column, &next, cascade);
            return share;
        }
    }
    return 0;
}

bool mx_cascade_solve(const mx_extractor *column, const double *solvents, mx_cascade *cascade,
                      mx_cascade_slopes *slopes) {
    double last = INFINITY;
    for (int step = 0, short_steps = 0; step < MOST_STEPS && short_steps < MOST_SHORT_STEPS; step++) {
        bool arrived = true;
        for (int k = 0; k < column->size; k++)
            arrived = arrived && cascade->solvents[k] == solvents[k];
        double share = mx_cascade_linearise(column, cascade, slopes)
                           ? mx_cascade_advance(column, slopes, solvents, cascade)
                           : 0;
        if (share == 0)
            return false;
        bool stalled = slopes->correction > 0.3 * last && slopes->correction < MOST_ROUNDING;
        slopes->rounding = stalled ? slopes->correction : 0;
        if (arrived && (slopes->correction < SOLVED || stalled))
            return true;
        last = arrived ? slopes->correction : INFINITY;
        short_steps += share < 1;
    }
    return false;
}

/* One component's flows on every stage, given its ratio of extract to raffinate on each. Nothing is
 * subtracted, so every flow is positive. */
static void distribute(const mx_extractor *column, const double *ratios, int i, mx_cascade *cascade) {
    int solvent = i - column->study->fixed_count;
    /* A stage's raffinate holds `reaching` from the feed, and the share `passed` of what its extract brings.
     */
    double passed[MX_MAX_STAGES], reaching[MX_MAX_STAGES];
    double escape = 1, fed = solvent < 0 ? column->study->feed_fractions[i] : 0;
    for (int j = 0; j < column->stage_count; j++) {
        passed[j] = 1 / (1 + ratios[j] * escape);
        reaching[j] = fed *= passed[j];
        escape *= ratios[j] * passed[j];
    }
    double entering = solvent < 0 ? 0 : cascade->solvents[solvent];
    for (int j = column->stage_count - 1; j >= 0; j--) {
        double left = reaching[j] + passed[j] * entering;
        cascade->stages[j].x[MX_RAFFINATE][i] = mx_max(left, LEAST_FRACTION);
        cascade->stages[j].x[MX_EXTRACT][i] = mx_max(entering = ratios[j] * left, LEAST_FRACTION);
    }
}

/* The sum-rates method. */
static void substitute(const mx_extractor *column, mx_cascade *cascade) {
    int n = column->mixture->count;
    double ratios[MX_MAX_COMPONENTS][MX_MAX_STAGES];
    for (int j = 0; j < column->stage_count; j++) {
        mx_cascade_stage *stage = &cascade->stages[j];
        mx_vector potentials[MX_PHASE_COUNT];
        column->kernels->potentials(column->mixture, MX_PHASE_COUNT, stage->x, potentials);
        for (int i = 0; i < n; i++)
            ratios[i][j] = flow_of(stage, MX_EXTRACT, i) / flow_of(stage, MX_RAFFINATE, i) *
                           exp(potentials[MX_RAFFINATE][i] - potentials[MX_EXTRACT][i]);
    }
    for (int i = 0; i < n; i++)
        distribute(column, ratios[i], i, cascade);
    for (mx_cascade_stage *stage = cascade->stages; stage < cascade->stages + column->stage_count; stage++) {
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
            stage->flows[phase] = 0;
            for (int i = 0; i < n; i++)
                stage->flows[phase] += stage->x[phase][i];
            for (int i = 0; i < n; i++)
                stage->x[phase][i] /= stage->flows[phase];
        }
    }
}

void mx_cascade_refine(const mx_extractor *column, int rounds, mx_cascade *cascade) {
    for (int round = 0; round < rounds; round++)
        substitute(column, cascade);
}

void mx_cascade_guess(const mx_extractor *column, const double *solvents, const mx_cascade_stage *like,
                      int rounds, mx_cascade *cascade) {
    memcpy(cascade->solvents, solvents, (size_t)column->size * sizeof *solvents);
    for (int j = 0; j < column->stage_count; j++)
        cascade->stages[j] = *like;
    mx_cascade_refine(column, rounds, cascade);
}
