#include "tests/nlp/extraction/column_search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "tests/nlp/brute_force/flash.h"

enum {
    UNKNOWNS = MX_MAX_STAGES * MX_MAX_COMPONENTS,
    MEMORY = 8,
    ITERATIONS = 120,
    CLIMBERS = 2,
    CLIMB_STEPS = 80
};
static const double TOLERANCE = 1.01 * MX_RECHECK_TOLERANCE; /* the two programs round differently */

typedef struct {
    double weights[MX_MAX_SIZE], flow, objective;
    double margin; /* the least, to any limit or to the mark; -INFINITY without two liquids on every stage */
    double ratios[UNKNOWNS]; /* ln of each component's flow in the extract over that in the raffinate */
    mx_cascade cascade;
} point;

static int stage_count(const mx_brute_subject *subject) {
    return (int)subject->study->settings[MX_STAGES];
}

static double molar_mass(const mx_brute_subject *subject, int i) {
    const mx_study *study = subject->study;
    return i < study->fixed_count
               ? study->fixed[i].molar_mass
               : study->solvents[subject->subset.solvents[i - study->fixed_count]].compound.molar_mass;
}

/* Thomas's algorithm for one component's balances. Leaves flows in place of fractions. */
static void balance(const mx_brute_subject *subject, const double *ratios, int i, mx_cascade *cascade) {
    int n = subject->whole.mixture.count, stages = stage_count(subject),
        solvent = i - subject->study->fixed_count;
    double a[MX_MAX_STAGES + 1] = {0}, upper[MX_MAX_STAGES], right[MX_MAX_STAGES], above = 0, left = 0;
    for (int j = 0; j < stages; j++)
        a[j] = exp(ratios[j * n + i]);
    double spare = a[0], carried = solvent < 0 ? subject->study->feed_fractions[i] : 0;
    for (int j = 0; j < stages; j++) {
        above = j == stages - 1 && solvent >= 0 ? cascade->solvents[solvent] : 0;
        upper[j] = a[j + 1] / (1 + spare);
        carried = right[j] = (carried + above) / (1 + spare);
        spare *= upper[j];
    }
    for (int j = stages - 1; j >= 0; j--) {
        left = cascade->stages[j].x[MX_RAFFINATE][i] = right[j] + upper[j] * left;
        cascade->stages[j].x[MX_EXTRACT][i] = a[j] * left;
    }
}

/* How far the ratios are from those that equilibrium gives. */
static void find_residual(const mx_brute_subject *subject, point *at, double *residual) {
    int n = subject->whole.mixture.count;
    for (int i = 0; i < n; i++)
        balance(subject, at->ratios, i, &at->cascade);
    for (int j = 0; j < stage_count(subject); j++) {
        mx_cascade_stage *stage = &at->cascade.stages[j];
        double ln_gamma[2][MX_MAX_COMPONENTS];
        for (int phase = 0; phase < 2; phase++) {
            stage->flows[phase] = mx_brute_normalize(n, stage->x[phase]);
            mx_brute_ln_gamma(&subject->whole.mixture, stage->x[phase], ln_gamma[phase]);
        }
        double ln_flows = log(stage->flows[MX_EXTRACT] / stage->flows[MX_RAFFINATE]);
        for (int i = 0; i < n; i++)
            residual[j * n + i] =
                ln_gamma[MX_RAFFINATE][i] - ln_gamma[MX_EXTRACT][i] + ln_flows - at->ratios[j * n + i];
    }
}

/* Successive substitution with Anderson's acceleration, whose history is kept orthonormal. */
static bool converge(const mx_brute_subject *subject, point *at) {
    int count = subject->whole.mixture.count * stage_count(subject), kept = 0;
    double changes[MEMORY][UNKNOWNS], moves[MEMORY][UNKNOWNS], residual[UNKNOWNS], before[UNKNOWNS],
        step[UNKNOWNS];
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        find_residual(subject, at, residual);
        double size = mx_brute_dot(count, residual, residual);
        if (!(size > 1e-22 && size < 1e6) || at->cascade.stages[0].flows[MX_EXTRACT] < 1e-9 * at->flow)
            return size <= 1e-22;
        kept = kept == MEMORY ? 0 : kept;
        if (iteration > 3) {
            for (int k = 0; k < count; k++) {
                changes[kept][k] = residual[k] - before[k];
                moves[kept][k] = step[k] + changes[kept][k];
            }
            for (int old = 0; old <= kept; old++) {
                double overlap = mx_brute_dot(count, changes[old], changes[kept]);
                double factor = old < kept ? overlap : 1 - 1 / sqrt(overlap);
                for (int k = 0; k < count; k++) {
                    moves[kept][k] -= factor * moves[old][k];
                    changes[kept][k] -= factor * changes[old][k];
                }
            }
            kept++;
        }
        memcpy(before, residual, (size_t)count * sizeof *before);
        memcpy(step, residual, (size_t)count * sizeof *step);
        double longest = 1;
        for (int old = 0; old < kept; old++) {
            double weight = mx_brute_dot(count, changes[old], residual);
            for (int k = 0; k < count; k++)
                step[k] -= weight * moves[old][k];
        }
        for (int k = 0; k < count; k++)
            longest = fmax(longest, fabs(step[k]));
        for (int k = 0; k < count; k++)
            at->ratios[k] += step[k] /= longest;
    }
    return false;
}

static double raffinate_share(const mx_brute_subject *subject, const double *x, int key, int first, int end) {
    double part = 0, whole = 0;
    for (int i = 0; i < subject->whole.mixture.count; i++) {
        double amount = x[i] * (subject->study->by_mass[key] ? molar_mass(subject, i) : 1);
        whole += amount;
        part += i >= first && i < end ? amount : 0;
    }
    return part / whole;
}

/* The least margin to a limit, relative to that limit. */
static double limit_margin(const mx_brute_subject *subject, const mx_cascade *cascade) {
    const mx_study *study = subject->study;
    const double *limits = study->settings;
    const mx_cascade_stage *first = cascade->stages, *last = first + stage_count(subject) - 1;
    const double *x = last->x[MX_RAFFINATE];
    int solute = study->solute, carrier = study->carrier, n = subject->whole.mixture.count;
    double left = last->flows[MX_RAFFINATE] * x[solute] / study->feed_fractions[solute];
    const double margins[] = {
        1 - raffinate_share(subject, x, MX_MAX_RAFFINATE_SOLUTE, solute, solute + 1) /
                limits[MX_MAX_RAFFINATE_SOLUTE],
        1 - raffinate_share(subject, x, MX_MAX_RAFFINATE_SOLVENT, study->fixed_count, n) /
                limits[MX_MAX_RAFFINATE_SOLVENT],
        raffinate_share(subject, x, MX_MIN_RAFFINATE_CARRIER, carrier, carrier + 1) -
            limits[MX_MIN_RAFFINATE_CARRIER],
        limits[MX_MIN_RECOVERY] > 0 ? 1 - left / (1 - limits[MX_MIN_RECOVERY]) : 1};
    double least = 1, flow = 0, blend[MX_MAX_SIZE];
    for (size_t k = 0; k < MX_COUNT_OF(margins); k++)
        least = margins[k] >= least ? least : margins[k];
    for (int i = 0; i < study->fixed_count; i++)
        if (study->max_recovery[i] > 0)
            least = fmin(least, 1 - first->flows[MX_EXTRACT] * first->x[MX_EXTRACT][i] /
                                        (study->feed_fractions[i] * study->max_recovery[i]));
    for (const mx_cascade_stage *stage = first; stage <= last; stage++) {
        least =
            fmin(least, stage->x[MX_RAFFINATE][carrier] - stage->x[MX_EXTRACT][carrier] - MX_MIN_CARRIER_GAP);
        double inner = stage < last ? fmin(stage->flows[MX_RAFFINATE], stage[1].flows[MX_EXTRACT]) : 1;
        least = inner < MX_LEAST_INNER_FLOW ? fmin(least, inner - MX_LEAST_INNER_FLOW) : least;
    }
    memcpy(blend, cascade->solvents, sizeof blend);
    flow = mx_brute_normalize(subject->subset.size, blend);
    for (int k = 0; k < subject->subset.size && limits[MX_MIN_MIXER_FRACTION] > 0; k++)
        least = fmin(least, cascade->solvents[k] / (1 + flow) - limits[MX_MIN_MIXER_FRACTION]);
    return mx_brute_limit_margin(subject, blend) < 0 ? fmin(least, mx_brute_limit_margin(subject, blend))
                                                     : least;
}

static double objective_of(const mx_brute_subject *subject, const double *solvents, const double *extract) {
    const mx_study *study = subject->study;
    double moles = 0, mass = 0, feed_mass = 0;
    for (int i = 0; i < study->fixed_count; i++)
        feed_mass += study->feed_fractions[i] * molar_mass(subject, i);
    for (int k = 0; k < subject->subset.size; k++) {
        moles += solvents[k];
        mass += solvents[k] * molar_mass(subject, study->fixed_count + k);
    }
    return mx_extraction_counts_mass(study) ? mass / feed_mass
                                            : mx_brute_extraction_objective(study, moles, extract);
}

static double least_distance(mx_brute_subject *subject, const mx_cascade *cascade, double enough,
                             int starts) {
    double least = 0;
    for (int k = 0; k < 2 * stage_count(subject) && least >= enough; k++)
        least =
            fmin(least, mx_brute_distance(&subject->whole, cascade->stages[k / 2].x[k % 2], enough, starts));
    return least;
}

static bool stage_holds(const mx_brute_subject *subject, const mx_cascade *cascade, int j) {
    const mx_cascade_stage *stage = &cascade->stages[j];
    int n = subject->whole.mixture.count, fixed_count = subject->study->fixed_count;
    double activity[2][MX_MAX_COMPONENTS], x[2][MX_MAX_COMPONENTS];
    bool holds = true;
    memcpy(x, stage->x, sizeof x);
    for (int phase = 0; phase < 2; phase++) {
        holds = holds && fabs(mx_brute_normalize(n, x[phase]) - 1) < TOLERANCE &&
                stage->flows[phase] > -TOLERANCE;
        mx_brute_ln_activity(&subject->whole.mixture, x[phase], activity[phase]);
    }
    for (int i = 0; i < n; i++) {
        double in = j > 0             ? stage[-1].flows[MX_RAFFINATE] * stage[-1].x[MX_RAFFINATE][i]
                    : i < fixed_count ? subject->study->feed_fractions[i]
                                      : 0;
        in += j < stage_count(subject) - 1 ? stage[1].flows[MX_EXTRACT] * stage[1].x[MX_EXTRACT][i]
              : i < fixed_count            ? 0
                                           : cascade->solvents[i - fixed_count];
        double out = stage->flows[0] * x[0][i] + stage->flows[1] * x[1][i];
        holds = holds && fabs(in - out) < TOLERANCE * in + 1e-9 * (x[0][i] + x[1][i]) &&
                fabs(activity[0][i] - activity[1][i]) < TOLERANCE;
    }
    return holds;
}

const char *mx_extractor_search_recheck(mx_brute_subject *subject, const mx_record *record,
                                        const mx_cascade *stages) {
    const mx_study *study = subject->study;
    for (int j = 0; j < stage_count(subject); j++)
        if (!stage_holds(subject, stages, j))
            return "a stage's equations";
    for (int k = 0; k < record->size; k++) {
        const mx_solvent *solvent = &study->solvents[record->solvents[k]];
        if (!(record->blend[k] <= solvent->max_blend + TOLERANCE &&
              record->blend[k] >= fmax(solvent->min_blend, study->min_fraction) - TOLERANCE))
            return "the blend";
    }
    for (int i = 0; i < subject->whole.mixture.count; i++)
        if (!(fabs(record->vectors[MX_EXTRACT][i] - stages->stages[0].x[MX_EXTRACT][i]) < TOLERANCE &&
              fabs(record->vectors[MX_RAFFINATE][i] -
                   stages->stages[stage_count(subject) - 1].x[MX_RAFFINATE][i]) < TOLERANCE))
            return "the liquids that leave";
    if (!(fabs(objective_of(subject, stages->solvents, record->vectors[MX_EXTRACT]) - record->objective) <
          TOLERANCE * (1 + fabs(record->objective))))
        return "the objective";
    if (!(limit_margin(subject, stages) > -2 * TOLERANCE))
        return "a limit";
    return least_distance(subject, stages, -TOLERANCE, 10) >= -TOLERANCE ? NULL : "stability";
}

/* Every stage starts like a single one. */
static bool start_from_flash(const mx_brute_subject *subject, point *at) {
    const mx_study *study = subject->study;
    int n = subject->whole.mixture.count;
    double mixed[MX_MAX_COMPONENTS];
    for (int i = 0; i < n; i++)
        mixed[i] =
            i < study->fixed_count ? study->feed_fractions[i] : at->cascade.solvents[i - study->fixed_count];
    mx_brute_normalize(n, mixed);
    mx_brute_split split;
    if (!mx_brute_flash(&subject->whole, study->carrier, mixed, NULL, &split) ||
        !(split.extract_share > 0 && split.extract_share < 1))
        return false;
    for (int k = 0; k < n * stage_count(subject); k++)
        at->ratios[k] = split.ln_k[k % n] + log(split.extract_share / (1 - split.extract_share));
    return true;
}

/* At the point's weights and flow, which for the solvent's mass is first cut to what could reach the mark. */
static void assess(mx_brute_subject *subject, double mark, bool afresh, point *at) {
    const mx_study *study = subject->study;
    double blend[MX_MAX_SIZE];
    double least =
        fmax(study->min_fraction, study->settings[MX_MIN_MIXER_FRACTION] * (1 + 1 / at->flow) * (1 + 1e-12));
    mx_brute_blend_of(subject, fmin(least, subject->highest_floor), at->weights, blend);
    if (mx_extraction_counts_mass(study))
        at->flow = fmin(at->flow, (1 - 1e-12) * mark / objective_of(subject, blend, NULL));
    for (int k = 0; k < subject->subset.size; k++)
        at->cascade.solvents[k] = at->flow * blend[k];
    at->margin = -INFINITY;
    if (at->flow < 1e-9 || (afresh && !start_from_flash(subject, at)) || !converge(subject, at))
        return;
    at->objective = objective_of(subject, at->cascade.solvents, at->cascade.stages[0].x[MX_EXTRACT]);
    at->margin = limit_margin(subject, &at->cascade);
    if (!mx_extraction_counts_mass(study))
        at->margin = fmin(at->margin, mark - at->objective);
    if (at->margin >= 0)
        at->margin =
            least_distance(subject, &at->cascade, MX_BRUTE_STRICT_DISTANCE, 0) - MX_BRUTE_STRICT_DISTANCE;
}

static void climb(mx_brute_subject *subject, double mark, point *best) {
    int size = subject->subset.size;
    point *trial = mx_allocate(1, sizeof *trial);
    for (int step = 0; step < CLIMB_STEPS * size / 2 && best->margin < 0; step++) {
        double length = exp(mx_random_between(&subject->random, log(1e-4), log(0.3)));
        *trial = *best;
        for (int k = 0; k < size; k++)
            if (mx_random_below(&subject->random, 2))
                trial->weights[k] =
                    fmax(trial->weights[k] + length * mx_random_between(&subject->random, -1, 1), 1e-30);
        mx_brute_normalize(size, trial->weights);
        trial->flow *= exp(3 * length * mx_random_between(&subject->random, -1, 1));
        assess(subject, mark, best->margin == -INFINITY, trial);
        if (trial->margin > best->margin)
            *best = *trial;
    }
    free(trial);
}

/* Down the ladder, from the most that could reach the mark. */
static void sweep(mx_brute_subject *subject, double mark, const double *weights, point *at, point *best) {
    const double *settings = subject->study->settings;
    memcpy(at->weights, weights, (size_t)subject->subset.size * sizeof *weights);
    at->flow = fmin(mx_random_between(&subject->random, 30, 60),
                    mx_extraction_counts_mass(subject->study)
                        ? INFINITY
                        : (mark + settings[MX_SOLUTE_WEIGHT]) / settings[MX_FLOW_WEIGHT]);
    for (int rung = 0; rung < 14 && best->margin < 0; rung++) {
        assess(subject, mark, true, at);
        if (at->margin > best->margin)
            *best = *at;
        at->flow /= mx_random_between(&subject->random, 1.1, rung < 8 ? 2.5 : 6);
    }
}

bool mx_extractor_search_beats(mx_brute_subject *subject, double mark, const mx_record *near,
                               mx_record *found) {
    int size = subject->subset.size;
    if (subject->highest_floor < subject->study->min_fraction)
        return false;
    /* The nearest miss for each solvent that a blend may be richest in, then the given point, then room to
     * work. */
    point *points = mx_allocate((size_t)size + 2, sizeof *points), *winner = NULL;
    for (int k = 0; k <= size; k++)
        points[k].margin = -INFINITY;
    mx_brute_grid grid = mx_brute_grid_create(size, size == 2 ? 24 : 45);
    for (int row = 0; row < (size == 1 ? 6 : grid.count); row++) {
        const double *weights = &grid.points[row % grid.count * size];
        sweep(subject, mark, weights, &points[size + 1], &points[mx_brute_dominant(size, weights)]);
    }
    free(grid.points);
    if (near) {
        points[size].flow = near->scalars[MX_SOLVENT_FLOW] / subject->study->settings[MX_FEED_FLOW];
        mx_brute_weights_of(subject, subject->study->min_fraction, near->blend, points[size].weights);
        assess(subject, mark, true, &points[size]);
        climb(subject, mark, &points[size]);
        winner = points[size].margin >= 0 ? &points[size] : NULL;
    }
    for (int turn = 0; turn < CLIMBERS && !winner; turn++) {
        point *best = points;
        for (int k = 1; k < size; k++)
            best = points[k].margin > best->margin ? &points[k] : best;
        if (best->margin > -INFINITY)
            climb(subject, mark, best);
        winner = best->margin >= 0 ? best : NULL;
        best->margin = -INFINITY;
    }
    for (int k = 0; winner && k < size; k++)
        found->blend[k] = winner->cascade.solvents[k] / winner->flow;
    found->scalars[MX_SOLVENT_FLOW] = winner ? winner->flow * subject->study->settings[MX_FEED_FLOW] : NAN;
    found->objective = winner ? winner->objective : NAN;
    bool beaten = winner;
    free(points);
    return beaten;
}
