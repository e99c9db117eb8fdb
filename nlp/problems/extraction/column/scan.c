/* Each node is a blend. Single flashes on a ladder of flows show where it gives two liquids, and start the
 * cascade. The first layer of seeds has the least flow that meets the target; the others have more, where
 * that might mend a seed or improve it. */
#include "nlp/problems/extraction/column/scan.h"

#include <string.h>

#include "core/base/memory.h"
#include "nlp/problems/extraction/column/nlp.h"
#include "nlp/problems/extraction/scan.h"

static const double LADDER[] = {MX_LEAST_SOLVENT,
                                3e-5,
                                2e-4,
                                1e-3,
                                0.004,
                                0.01,
                                0.02,
                                0.04,
                                0.07,
                                0.12,
                                0.2,
                                0.3,
                                0.45,
                                0.7,
                                1,
                                1.5,
                                2.5,
                                5,
                                12,
                                40,
                                200};
static const double RISES[] = {1.15, 1.3, 1.4, 1.6, 2, 3}; /* of the flow, from each layer to the next */
static const double FIRST_RISE = 1e-3;                     /* the least flow of any but the first layer */
enum {
    RUNGS = MX_COUNT_OF(LADDER),
    BLOCK = 16,
    FEW_ROUNDS = 2,
    MANY_ROUNDS = 25,
    MOST_STEPS = 45,
    MOST_SHORT_STEPS = 10
};
static const double ROUGH = 0.01; /* a correction, and a step in ln S, after which a seed is close enough */
static const double LONGEST_STEP = 0.7; /* in ln S */
static const double MOST_FLOW = 1e6;
static const double ROUGH_TARGET = 1e-3, ROUGH_ROW = 1e-5; /* what such a seed is forgiven */
static const double HOPEFUL_RISE = 2; /* in ln S: more solvent is tried if so much more might meet a limit */

typedef struct {
    mx_subproblem *subproblem;
    mx_extractor_workspace *work;
    double to_beat;
    mx_cascade_slopes slopes;
    mx_nlp_values values;
    /* By node, of its last seed: its place among the known cascades if more solvent may help it, or else -1.
     */
    int hopeful[MX_MAX_NODES];
} scan;

static double sum_of(int count, const double *values) {
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum += values[k];
    return sum;
}

static bool splits(const mx_study *study, const mx_flash *flash) {
    return flash->raffinate_share > 0 && flash->raffinate_share < 1 &&
           flash->raffinate[study->carrier] - flash->extract[study->carrier] > 0.5 * MX_MIN_CARRIER_GAP;
}

static mx_cascade_stage stage_of(const mx_flash *flash) {
    mx_cascade_stage stage = {.flows = {[MX_EXTRACT] = flash->total_flow * (1 - flash->raffinate_share),
                                        [MX_RAFFINATE] = flash->total_flow * flash->raffinate_share}};
    for (int i = 0; i < MX_MAX_COMPONENTS; i++) {
        stage.x[MX_EXTRACT][i] = mx_max(flash->extract[i], 1e-40);
        stage.x[MX_RAFFINATE][i] = mx_max(flash->raffinate[i], 1e-40);
    }
    return stage;
}

/* By Kremser's equation, with the flash's partition and flows on every stage. */
static bool seems_enough(const scan *state, const mx_flash *flash) {
    const mx_extractor *column = &state->work->column;
    const mx_study *study = column->study;
    mx_cascade_stage stage = stage_of(flash);
    double *raffinate = stage.x[MX_RAFFINATE], flow = stage.flows[MX_RAFFINATE], powers = 1;
    double factor = exp(flash->ln_k[study->solute]) * stage.flows[MX_EXTRACT] / flow;
    for (int j = 0; j < column->stage_count; j++)
        powers = 1 + factor * powers;
    raffinate[study->solute] = study->feed_fractions[study->solute] / (powers * flow);
    for (const mx_extraction_limit *limit = state->work->limits;
         limit < state->work->limits + state->work->limit_count; limit++)
        if (limit->is_target &&
            mx_extraction_share(study, limit, column->size, state->subproblem->molar_masses, raffinate, flow,
                                NULL) > limit->most)
            return false;
    return true;
}

static bool is_target(const scan *state, int row) {
    return row < state->work->limit_count && state->work->limits[row].is_target;
}

/* What min_mixer_fraction asks of the flow; 0 if no flow is enough. */
static double least_flow(const mx_subproblem *subproblem, const double *blend) {
    double in_mixer = subproblem->study->settings[MX_MIN_MIXER_FRACTION], least = 1;
    for (int k = 0; k < subproblem->size; k++)
        least = mx_min(least, blend[k]);
    return least > in_mixer ? in_mixer / (least - in_mixer) : 0;
}

/* The step in ln S to the least flow that meets the target with two liquids, or to the most that leaves two.
 */
static double step_to_target(const scan *state, double floor) {
    int size = state->subproblem->size;
    double least = floor, most = LONGEST_STEP;
    for (int row = 0; row < mx_extractor_own_rows(state->work); row++) {
        const double *gradient = state->values.jacobian[row];
        double slope = sum_of(size, gradient), value = state->values.rows[row] + gradient[size];
        if (row < state->work->limit_count && !is_target(state, row))
            continue;
        if (slope > 0)
            least = mx_max(least, -value / slope);
        else if (is_target(state, row))
            least = value < 0 ? mx_max(least, 0) : least;
        else if (slope < 0)
            most = mx_min(most, -value / slope);
    }
    return mx_max(mx_min(least, most), -LONGEST_STEP);
}

/* Solves the cascade roughly, while its flow moves to the target but stays at `least` or more. */
static bool settle(scan *state, const double *blend, double least, mx_cascade *cascade) {
    const mx_extractor *column = &state->work->column;
    for (int steps = 0, short_steps = 0; steps < MOST_STEPS && short_steps < MOST_SHORT_STEPS; steps++) {
        if (!mx_cascade_linearise(column, cascade, &state->slopes))
            return false;
        mx_extractor_measure(state->subproblem, cascade, &state->slopes, &state->values);
        double flow = sum_of(column->size, cascade->solvents), solvents[MX_MAX_SIZE];
        double step = step_to_target(state, log(least / flow));
        for (int k = 0; k < column->size; k++)
            solvents[k] = flow * exp(step) * blend[k];
        double share = flow < MOST_FLOW ? mx_cascade_advance(column, &state->slopes, solvents, cascade) : 0;
        if (share == 0 || (share == 1 && state->slopes.correction < ROUGH && fabs(step) < ROUGH))
            return share > 0;
        short_steps += share < 1;
    }
    return false;
}

/* Of the two end stages. */
static double instability(const mx_subproblem *subproblem, const mx_extractor *column,
                          const mx_cascade *cascade) {
    for (int j = 0; j < column->stage_count && subproblem->must_be_stable;
         j += (int)mx_max(column->stage_count - 1, 1)) {
        const double *liquids[] = {cascade->stages[j].x[0], cascade->stages[j].x[1]};
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
            mx_split split;
            double distance = mx_subproblem_test_liquid(subproblem, phase, liquids, &split);
            if (distance < 0)
                return -distance;
        }
    }
    return 0;
}

static void fill_seed(scan *state, const mx_cascade *cascade, int node, mx_seed *seed) {
    const mx_subproblem *subproblem = state->subproblem;
    const mx_study *study = subproblem->study;
    int size = subproblem->size;
    mx_extractor_measure(subproblem, cascade, &state->slopes, &state->values);
    *seed = (mx_seed){.objective = state->values.objective};
    double flow = sum_of(size, cascade->solvents);
    for (int k = 0; k < size; k++) {
        seed->x[k] = cascade->solvents[k];
        seed->violation +=
            mx_max(study->settings[MX_MIN_MIXER_FRACTION] - seed->x[k] / (1 + flow) - ROUGH_ROW, 0);
    }
    if (state->work->column.stage_count == 1) {
        const mx_cascade_stage *stage = cascade->stages;
        for (int i = 0; i < subproblem->mixture.count; i++)
            seed->x[size + i] = log(stage->x[MX_EXTRACT][i] / stage->x[MX_RAFFINATE][i]);
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
            seed->x[mx_extraction_flows(subproblem) + phase] = mx_max(stage->flows[phase], 0);
    }
    bool may_mend = true;
    for (int row = 0; row < mx_extractor_own_rows(state->work); row++) {
        double lack = -state->values.rows[row] - (is_target(state, row) ? ROUGH_TARGET : ROUGH_ROW);
        seed->violation += mx_max(lack, 0);
        may_mend = may_mend && lack < HOPEFUL_RISE * mx_max(sum_of(size, state->values.jacobian[row]), 0);
    }
    if (seed->violation == 0) {
        seed->violation = instability(subproblem, &state->work->column, cascade);
        state->work->met_obstacle |= seed->violation > 0;
    }
    bool hopeful = seed->violation > 0 ? may_mend : !mx_extraction_counts_mass(study);
    state->hopeful[node] = hopeful ? state->work->remembered % MX_KNOWN_CASCADES : -1;
    mx_extractor_remember(state->work, cascade);
}

/* From the flash of a rung. */
static void guess(const scan *state, const mx_flash *flash, int rung, int rounds, mx_cascade *cascade) {
    const mx_extractor *column = &state->work->column;
    double solvents[MX_MAX_SIZE];
    for (int i = 0; i < column->size; i++)
        solvents[i] = LADDER[rung] * flash->blend[column->study->fixed_count + i];
    const mx_cascade_stage like = stage_of(flash);
    mx_cascade_guess(column, solvents, &like, rounds, cascade);
}

/* Starts from the first rung that seems enough, or else the last that splits; then from the middle of those
 * that split. */
static void seed_node(scan *state, mx_flash (*ladder)[BLOCK], int place, int node, mx_seed *seed) {
    const mx_extractor *column = &state->work->column;
    const double *blend = ladder[0][place].blend + column->study->fixed_count;
    double least = mx_max(least_flow(state->subproblem, blend), MX_LEAST_SOLVENT);
    int rungs[RUNGS], count = 0, first = -1;
    for (int rung = 0; rung < RUNGS; rung++) {
        if (!splits(column->study, &ladder[rung][place]))
            continue;
        if (first < 0 && LADDER[rung] >= least && seems_enough(state, &ladder[rung][place]))
            first = count;
        rungs[count++] = rung;
    }
    first = first < 0 ? count - 1 : first;
    const int attempts[][2] = {{first, FEW_ROUNDS},
                               {(first + count / 2) / 2, MANY_ROUNDS},
                               {count / 2, MANY_ROUNDS},
                               {3 * count / 4, MANY_ROUNDS}};
    for (size_t attempt = 0; count > 0 && attempt < MX_COUNT_OF(attempts); attempt++) {
        int k = attempts[attempt][0];
        if (attempt > 1 && k == attempts[attempt - 1][0])
            continue;
        mx_cascade cascade;
        guess(state, &ladder[rungs[k]][place], rungs[k], attempts[attempt][1], &cascade);
        if (settle(state, blend, least, &cascade)) {
            fill_seed(state, &cascade, node, seed);
            return;
        }
    }
    state->work->met_obstacle |= count > 0;
}

/* At the rung's own flow. A cascade whose flow moves before it is solved may stray to one in which a liquid
 * vanishes. */
static bool solve_rung(scan *state, const mx_flash *flash, int rung, int rounds, mx_cascade *cascade) {
    double solvents[MX_MAX_SIZE];
    guess(state, flash, rung, rounds, cascade);
    memcpy(solvents, cascade->solvents, sizeof solvents);
    return mx_cascade_solve(&state->work->column, solvents, cascade, &state->slopes);
}

/* The best rung that is feasible; or else the nearest to that. */
static void seed_node_beyond(scan *state, mx_flash (*ladder)[BLOCK], int place, int node, mx_seed *seed) {
    const mx_subproblem *subproblem = state->subproblem;
    const mx_study *study = subproblem->study;
    const double *blend = ladder[0][place].blend + study->fixed_count;
    double cost = mx_extraction_flow_cost(study, mx_dot(subproblem->size, subproblem->molar_masses, blend));
    double credit = mx_extraction_counts_mass(study) ? 0 : study->settings[MX_SOLUTE_WEIGHT];
    double most = (state->to_beat + credit) / cost; /* no greater flow can win */
    for (int rung = 1; rung < RUNGS && LADDER[rung - 1] < most; rung++) {
        const mx_flash *flash = &ladder[rung][place];
        if (!splits(study, flash) ||
            !(seems_enough(state, flash) || seems_enough(state, &ladder[rung + (rung < RUNGS - 1)][place])))
            continue;
        mx_cascade cascade;
        if (!solve_rung(state, flash, rung, 0, &cascade) &&
            !solve_rung(state, flash, rung, MANY_ROUNDS, &cascade))
            guess(state, flash, rung, MANY_ROUNDS, &cascade);
        if (!settle(state, blend, mx_max(least_flow(subproblem, blend), LADDER[rung]), &cascade))
            continue;
        mx_seed found;
        fill_seed(state, &cascade, node, &found);
        if (found.violation < seed->violation || (found.violation == 0 && found.objective < seed->objective))
            *seed = found;
        else
            state->work->remembered--; /* or these would crowd out the cascade of the best point */
        if (seed->violation == 0)
            most = mx_min(most, (seed->objective + credit) / cost);
    }
}

typedef void node_seeder(scan *state, mx_flash (*ladder)[BLOCK], int place, int node, mx_seed *seed);

static void seed_first_layer(scan *state, const mx_lattice *lattice, bool from_purest, node_seeder *seeder,
                             mx_seed *seeds) {
    const mx_subproblem *subproblem = state->subproblem;
    const mx_study *study = subproblem->study;
    mx_flash_goal goal = {
        .solute = study->solute, .carrier = study->carrier, .solute_limit = 1, .from_purest = from_purest};
    memcpy(goal.feed, study->feed_fractions, (size_t)study->fixed_count * sizeof *goal.feed);
    double lower[MX_MAX_SIZE];
    for (int k = 0; k < subproblem->size; k++)
        lower[k] = mx_max(subproblem->min_blend[k], MX_TRACE_FRACTION);
    for (int first = 0; first < lattice->count; first += BLOCK) {
        int count = lattice->count - first < BLOCK ? lattice->count - first : BLOCK;
        mx_flash ladder[RUNGS][BLOCK];
        memset(ladder[0], 0, sizeof ladder[0]);
        for (int k = 0; k < count; k++)
            mx_subproblem_place(subproblem, &lattice->nodes[first + k], lower,
                                ladder[0][k].blend + study->fixed_count);
        for (int rung = 0; rung < RUNGS; rung++) {
            memmove(ladder[rung], ladder[0], (size_t)count * sizeof **ladder);
            goal.solvent_flow = LADDER[rung];
            subproblem->kernels->flash(&subproblem->mixture, &goal, count, ladder[rung]);
        }
        for (int k = 0; k < count; k++)
            seeder(state, ladder, k, first + k, &seeds[first + k]);
    }
}

/* False if that much more solvent cannot win, or leaves no two liquids. */
static bool raise_seed(scan *state, int node, double rise, double to_beat, mx_seed *seed) {
    const mx_extractor *column = &state->work->column;
    const mx_study *study = column->study;
    mx_cascade cascade;
    mx_cascade_copy(column, &state->work->known[state->hopeful[node]], &cascade);
    state->hopeful[node] = -1;
    double flow = sum_of(column->size, cascade.solvents), blend[MX_MAX_SIZE], cost = 0;
    for (int k = 0; k < column->size; k++) {
        blend[k] = cascade.solvents[k] / flow;
        cost += mx_extraction_flow_cost(study, state->subproblem->molar_masses[k]) * cascade.solvents[k];
    }
    double best_case =
        cost - (mx_extraction_counts_mass(study)
                    ? 0
                    : study->settings[MX_SOLUTE_WEIGHT] * cascade.stages->x[MX_EXTRACT][study->solute]);
    if (best_case >= to_beat || !settle(state, blend, mx_max(flow * rise, FIRST_RISE), &cascade) ||
        sum_of(column->size, cascade.solvents) < flow * (1 + ROUGH))
        return false;
    fill_seed(state, &cascade, node, seed);
    return true;
}

static void clear_layer(int count, mx_seed *seeds) {
    for (int k = 0; k < count; k++)
        seeds[k] = (mx_seed){.objective = INFINITY, .violation = INFINITY};
}

static int scan_layers(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat, bool from_purest,
                       mx_seed *seeds) {
    scan state;
    state.subproblem = subproblem;
    state.work = subproblem->workspace;
    int count = lattice->count, layers = 1;
    memset(state.hopeful, -1, sizeof state.hopeful);
    clear_layer(count, seeds);
    seed_first_layer(&state, lattice, from_purest, seed_node, seeds);
    for (; layers <= (int)MX_COUNT_OF(RISES) && (layers + 1) * count <= MX_MAX_SEEDS; layers++) {
        for (int k = 0; k < count; k++, seeds++)
            to_beat = seeds->violation == 0 ? mx_min(to_beat, seeds->objective) : to_beat;
        clear_layer(count, seeds);
        bool any = false;
        for (int k = 0; k < count; k++)
            any |= state.hopeful[k] >= 0 && raise_seed(&state, k, RISES[layers - 1], to_beat, &seeds[k]);
        if (!any)
            break;
    }
    return layers;
}

int mx_extractor_scan(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat, mx_seed *seeds) {
    return scan_layers(subproblem, lattice, to_beat, false, seeds);
}

int mx_extractor_scan_expulsion(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                                mx_seed *seeds) {
    return mx_extraction_has_plain_feed(subproblem) ? 0
                                                    : scan_layers(subproblem, lattice, to_beat, true, seeds);
}

int mx_extractor_scan_beyond(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                             mx_seed *seeds) {
    scan state;
    state.subproblem = subproblem;
    state.work = subproblem->workspace;
    state.to_beat = to_beat;
    if (!state.work->met_obstacle && subproblem->fixed_stable)
        return 0;
    clear_layer(lattice->count, seeds);
    seed_first_layer(&state, lattice, false, seed_node_beyond, seeds);
    return 1;
}
