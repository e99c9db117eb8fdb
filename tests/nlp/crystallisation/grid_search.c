#include "tests/nlp/crystallisation/grid_search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/problems/crystallisation/description.h"
#include "tests/nlp/brute_force/subject.h"
#include "tests/nlp/crystallisation/path_check.h"

enum { BINARY_GRID = 300, GRID = 700, CLIMB_STEPS = 40, RANDOM_STARTS = 40 };
/* Paths are dear to test, so their grids are smaller, and one that cannot beat the answer gets fewer points.
 */
enum { PATH_GRID_DIVISOR = 4, PATH_STRIDE = 16 };
static const double RICHNESSES[] = {1, 0.6, 0.25, 0.05};     /* of a start that may be thin */
static const double TOLERANCE = 1.01 * MX_RECHECK_TOLERANCE; /* the two programs round differently */

/* Each end is posed as a solubility study, whose sweep finds the lowest or the highest root. */
struct mx_grid_search {
    const mx_study *study;
    int size;
    mx_study ends[MX_ENDS];
    mx_solvent solvents[MX_ENDS][MX_MAX_SIZE];
    mx_brute_subject *subjects[MX_ENDS];
    mx_random random;
    mx_path_check *path; /* NULL unless oiling out is forbidden */
    double answered;     /* the cost to beat */
};

/* A blend and its outermost roots, which are NaN once they are known to split. */
typedef struct {
    double blend[MX_MAX_SIZE], roots[2];
    bool tested[2];
    double richness; /* the share of the most solute that a thin start holds, in place of those roots */
} solution;

typedef struct {
    solution ends[MX_ENDS];
    double cost; /* the loss, or the solvent use */
} batch;

mx_grid_search *mx_grid_search_create(const mx_study *study) {
    mx_grid_search *search = mx_allocate(1, sizeof *search);
    const mx_record subset = {.size = study->solvent_count, .solvents = {0, 1, 2, 3, 4, 5, 6, 7}};
    search->study = study;
    search->size = subset.size;
    for (int end = 0; end < MX_ENDS; end++) {
        mx_study *posed = &search->ends[end];
        bool is_free = end == MX_INITIAL && study->settings[MX_ADDITION] != 0;
        *posed = *study;
        mx_study_set_problem(posed, &mx_solubility);
        posed->temperature = end == MX_INITIAL ? study->temperature : study->settings[MX_FINAL_TEMPERATURE];
        posed->miscibility = MX_MISCIBILITY_NONE;
        posed->min_fraction = 0;
        posed->limit_count = is_free ? 0 : study->limit_count;
        posed->solvents = search->solvents[end];
        for (int i = 0; i < subset.size; i++) {
            posed->solvents[i] = study->solvents[i];
            posed->solvents[i].min_blend =
                is_free ? 0 : fmax(study->solvents[i].min_blend, study->min_fraction);
            posed->solvents[i].max_blend = is_free ? 1 : study->solvents[i].max_blend;
        }
        if (!(search->subjects[end] = mx_brute_subject_create(posed, &subset))) {
            free(search);
            return NULL;
        }
    }
    if (study->settings[MX_OILING_OUT] == MX_FORBID_OILING)
        search->path = mx_path_check_create(study);
    return search;
}

void mx_grid_search_free(mx_grid_search *search) {
    for (int end = 0; search && end < MX_ENDS; end++)
        mx_brute_subject_free(search->subjects[end]);
    if (search && search->path)
        mx_path_check_free(search->path);
    free(search);
}

static double odds(double fraction) {
    return fraction / (1 - fraction);
}

/* Of a mole of the blend, in units of the solute's. */
static double relative_mass(const mx_grid_search *search, const double *blend) {
    double grams = 0;
    for (int i = 0; i < search->size; i++)
        grams += blend[i] * search->study->solvents[i].compound.molar_mass;
    return grams / search->study->fixed[0].molar_mass;
}

static bool is_thin(const mx_grid_search *search, int end) {
    return end == MX_INITIAL && search->study->settings[MX_START] == MX_AT_MOST_SATURATED;
}

/* The moles of solute in a mole of the blend, at max_initial_concentration. */
static double most_charged(const mx_grid_search *search, const double *blend) {
    return search->study->settings[MX_MAX_INITIAL_CONCENTRATION] / 1000 * relative_mass(search, blend);
}

static bool stays_one_liquid(mx_grid_search *search, const double *const *blends, const double *solutes,
                             int stride, double least) {
    double x[MX_ENDS][MX_MAX_COMPONENTS];
    for (int end = 0; search->path && end < MX_ENDS; end++)
        for (int i = 0; i <= search->size; i++)
            x[end][i] = i == 0 ? solutes[end] : (1 - solutes[end]) * blends[end][i - 1];
    return !search->path || mx_path_check_passes(search->path, x[MX_INITIAL], x[MX_FINAL], stride, least);
}

static const char *recheck_end(mx_grid_search *search, int end, const double *blend, double solubility) {
    mx_brute_subject *subject = search->subjects[end];
    double x[MX_MAX_COMPONENTS], sum = 0;
    for (int i = 0; i < search->size; i++) {
        const mx_solvent *solvent = &search->solvents[end][i];
        sum += blend[i] >= 0 ? blend[i] : NAN;
        if (!(blend[i] >= solvent->min_blend - TOLERANCE && blend[i] <= solvent->max_blend + TOLERANCE))
            return "a bound";
    }
    if (!(fabs(sum - 1) <= TOLERANCE && mx_brute_limit_margin(subject, blend) >= -TOLERANCE))
        return "a sum or a limit";
    double excess = mx_brute_supersaturation(subject, solubility, blend, x);
    if (!(excess <= TOLERANCE && (excess >= -TOLERANCE || is_thin(search, end))))
        return "saturation";
    return mx_brute_distance(&subject->whole, x, -1e-3, RANDOM_STARTS) >= -TOLERANCE ? NULL : "stability";
}

const char *mx_grid_search_recheck(mx_grid_search *search, const mx_record *record) {
    const double *settings = search->study->settings, *initial = record->vectors[MX_INITIAL_BLEND];
    const char *fault = recheck_end(search, MX_INITIAL, initial, record->scalars[MX_INITIAL_SOLUBILITY]);
    if (fault || (fault = recheck_end(search, MX_FINAL, record->blend, record->scalars[MX_FINAL_SOLUBILITY])))
        return fault;
    double dilution = record->scalars[MX_DILUTION], charged = odds(record->scalars[MX_INITIAL_SOLUBILITY]);
    double left = dilution * odds(record->scalars[MX_FINAL_SOLUBILITY]);
    double use = dilution * relative_mass(search, record->blend) / (charged - left);
    for (int i = 0; i < search->size; i++) {
        double added = dilution * record->blend[i] - initial[i];
        if (!(added >= -TOLERANCE && (settings[MX_ADDITION] != 0 || added <= TOLERANCE)))
            return "a solvent's balance";
    }
    double loss = left / charged;
    if (settings[MX_CRYSTALLISATION_OBJECTIVE] == MX_LEAST_SOLVENT_USE
            ? record->objective != record->scalars[MX_SOLVENT_USE]
            : !(fabs(record->objective + loss) <= 1e-14 * loss))
        return "the objective";
    if (!(loss < 1 && loss <= (1 - settings[MX_MIN_YIELD]) * (1 + TOLERANCE)))
        return "the yield";
    if (!(charged <= most_charged(search, initial) * (1 + TOLERANCE)))
        return "the concentration";
    if (!stays_one_liquid(search, (const double *[]){initial, record->blend},
                          record->scalars + MX_INITIAL_SOLUBILITY, 1, -TOLERANCE))
        return "the path";
    if (!(fabs(record->scalars[MX_SOLVENT_USE] / use - 1) <= TOLERANCE &&
          use <= settings[MX_MAX_SOLVENT_USE] * (1 + TOLERANCE) &&
          use >= settings[MX_MIN_SOLVENT_USE] * (1 - TOLERANCE)))
        return "the solvent use";
    double distance =
        mx_brute_distance(&search->subjects[MX_FINAL]->blend, record->blend, -1e-3, RANDOM_STARTS);
    bool flagged = record->blend_stable ? distance >= -TOLERANCE : distance < -0.98 * TOLERANCE;
    return flagged && record->solution_stable ? NULL : "a stability flag";
}

static solution saturate(mx_grid_search *search, int end, const double *weights) {
    solution found = {.roots = {NAN, NAN}};
    for (int lowest = 0; lowest < 2; lowest++) {
        mx_record root = search->subjects[end]->subset;
        search->ends[end].minimize = lowest;
        if (!mx_brute_sweep_solubility(search->subjects[end], weights, &root))
            break;
        memcpy(found.blend, root.blend, sizeof found.blend);
        found.roots[lowest] = fabs(root.objective / found.roots[0] - 1) < 1e-6 ? NAN : root.objective;
    }
    return found;
}

/* No richer than max_initial_concentration and the ceiling allow, in moles per mole of its blend. */
static solution thin(const mx_grid_search *search, solution start, double richness, double ceiling) {
    double most = fmin(most_charged(search, start.blend), ceiling);
    for (int root = 0; root < 2; root++) {
        double ratio = odds(start.roots[root]);
        ratio = richness * (ratio > most ? most : ratio);
        start.roots[root] = ratio / (1 + ratio);
    }
    start.richness = richness;
    return start;
}

static bool is_stable(mx_grid_search *search, int end, solution *candidate, int root) {
    double x[MX_MAX_COMPONENTS];
    if (!candidate->tested[root]) {
        double excess =
            mx_brute_supersaturation(search->subjects[end], candidate->roots[root], candidate->blend, x);
        if ((is_thin(search, end) && excess > 1e-9) ||
            mx_brute_distance(&search->subjects[end]->whole, x, MX_BRUTE_STRICT_DISTANCE, 0) <
                MX_BRUTE_STRICT_DISTANCE)
            candidate->roots[root] = NAN;
    }
    candidate->tested[root] = true;
    return !isnan(candidate->roots[root]);
}

/* What is to beat the answer gets as many trial phases as the answer does. */
static bool is_surely_stable(mx_grid_search *search, int end, const solution *candidate, int root) {
    double x[MX_MAX_COMPONENTS];
    mx_brute_supersaturation(search->subjects[end], candidate->roots[root], candidate->blend, x);
    return mx_brute_distance(&search->subjects[end]->whole, x, -1e-3, RANDOM_STARTS) >= -TOLERANCE;
}

/* Replaces the batch if the pair is feasible and better. */
static void offer(mx_grid_search *search, solution *start, solution *end, batch *best) {
    const double *settings = search->study->settings;
    double least_dilution = 1, mass = relative_mass(search, end->blend);
    for (int i = 0; i < search->size && settings[MX_ADDITION] != 0; i++)
        least_dilution = fmax(least_dilution, start->blend[i] / end->blend[i]);
    for (int roots = 0; roots < 4; roots++) {
        double charged = odds(start->roots[roots % 2]), ratio = odds(end->roots[roots / 2]);
        double thin_enough = charged / (ratio + mass / settings[MX_MIN_SOLVENT_USE]);
        double dilution = settings[MX_ADDITION] != 0 ? fmax(least_dilution, thin_enough) : 1;
        double loss = dilution * ratio / charged;
        double use = dilution * mass / (charged - dilution * ratio);
        double cost = settings[MX_CRYSTALLISATION_OBJECTIVE] == MX_LEAST_SOLVENT_USE ? use : loss;
        if (cost < best->cost && loss < 1 - settings[MX_MIN_YIELD] && dilution >= thin_enough &&
            use <= settings[MX_MAX_SOLVENT_USE] * (1 + 1e-12) &&
            is_stable(search, MX_FINAL, end, roots / 2) && is_stable(search, MX_INITIAL, start, roots % 2) &&
            (cost >= search->answered || (is_surely_stable(search, MX_FINAL, end, roots / 2) &&
                                          is_surely_stable(search, MX_INITIAL, start, roots % 2))) &&
            stays_one_liquid(search, (const double *[]){start->blend, end->blend},
                             (double[]){start->roots[roots % 2], end->roots[roots / 2]},
                             cost < search->answered ? 1 : PATH_STRIDE, MX_BRUTE_STRICT_DISTANCE))
            *best = (batch){{*start, *end}, cost};
    }
}

/* Where nothing is added, a start is thinned to meet min_solvent_use at its own end. */
static solution prepare_start(const mx_grid_search *search, solution saturated, const solution *end,
                              double richness) {
    const double *settings = search->study->settings;
    double ceiling = settings[MX_ADDITION] != 0
                         ? INFINITY
                         : (1 - 1e-12) * (odds(fmin(end->roots[0], end->roots[1])) +
                                          relative_mass(search, end->blend) / settings[MX_MIN_SOLVENT_USE]);
    return is_thin(search, MX_INITIAL) ? thin(search, saturated, richness, ceiling) : saturated;
}

static void offer_blends(mx_grid_search *search, double blends[MX_ENDS][MX_MAX_SIZE], double richness,
                         batch *best) {
    solution ends[MX_ENDS];
    for (int end = 0; end < MX_ENDS; end++) {
        double weights[MX_MAX_SIZE];
        mx_brute_weights_of(search->subjects[end], 0,
                            blends[search->study->settings[MX_ADDITION] ? end : MX_FINAL], weights);
        ends[end] = saturate(search, end, weights);
    }
    ends[MX_INITIAL] = prepare_start(search, ends[MX_INITIAL], &ends[MX_FINAL], richness);
    offer(search, &ends[MX_INITIAL], &ends[MX_FINAL], best);
}

/* Random steps in the amounts that are charged and added, which follow the ridges where none is added. */
static void climb(mx_grid_search *search, batch from, batch *best) {
    int size = search->size;
    for (int step = 0; step < CLIMB_STEPS * (size - 1 + is_thin(search, MX_INITIAL)); step++) {
        const double *initial = from.ends[MX_INITIAL].blend, *final = from.ends[MX_FINAL].blend;
        double length = exp(mx_random_between(&search->random, log(1e-4), log(0.5))), dilution = 1;
        double blends[MX_ENDS][MX_MAX_SIZE];
        for (int i = 0; i < size; i++)
            dilution = fmax(dilution, initial[i] / final[i]);
        for (int i = 0; i < size; i++) {
            double amounts[2] = {initial[i], dilution * final[i] - initial[i]};
            for (int k = 0; k < 2; k++)
                if (mx_random_below(&search->random, 2))
                    amounts[k] += length * (amounts[k] + 0.1) * mx_random_between(&search->random, -1, 1);
            blends[MX_INITIAL][i] = fmax(amounts[0], 1e-30);
            blends[MX_FINAL][i] = blends[MX_INITIAL][i] + fmax(amounts[1], 0);
        }
        mx_brute_normalize(size, blends[MX_INITIAL]);
        mx_brute_normalize(size, blends[MX_FINAL]);
        double richness = from.ends[MX_INITIAL].richness;
        if (is_thin(search, MX_INITIAL) && mx_random_below(&search->random, 2))
            richness = fmin(1, richness * exp(length * mx_random_between(&search->random, -1, 1)));
        offer_blends(search, blends, richness, &from);
    }
    *best = from.cost < best->cost ? from : *best;
}

/* The best pair for each solvent that a start may be richest in. */
static void pair_grids(mx_grid_search *search, batch *bests) {
    int size = search->size;
    bool adds = search->study->settings[MX_ADDITION] != 0;
    mx_brute_grid grid = mx_brute_grid_create(size, (size == 2 ? BINARY_GRID : GRID) /
                                                        (search->path && adds ? PATH_GRID_DIVISOR : 1));
    solution *starts = mx_allocate(2 * (size_t)grid.count, sizeof *starts), *ends = starts + grid.count;
    for (int k = 0; k < grid.count; k++) {
        starts[k] = saturate(search, MX_INITIAL, &grid.points[k * size]);
        ends[k] = saturate(search, MX_FINAL, &grid.points[k * size]);
    }
    for (int k = 0; k < grid.count; k++) {
        batch *best = &bests[mx_brute_dominant(size, starts[k].blend)];
        for (size_t level = 0; level < (is_thin(search, MX_INITIAL) ? MX_COUNT_OF(RICHNESSES) : 1); level++) {
            solution start = prepare_start(search, starts[k], &ends[k], RICHNESSES[level]);
            for (int other = adds ? 0 : k; other < (adds ? grid.count : k + 1); other++)
                offer(search, &start, &ends[other], best);
        }
    }
    free(starts);
    free(grid.points);
}

double mx_grid_search_run(mx_grid_search *search, const mx_record *answer, mx_record *found) {
    batch bests[MX_MAX_SIZE], best = {.cost = INFINITY};
    for (int i = 0; i < search->size; i++)
        bests[i] = best;
    search->answered = answer->status == MX_STATUS_OPTIMAL ? fabs(answer->objective) : INFINITY;
    pair_grids(search, bests);
    for (int i = 0; i < search->size; i++)
        if (bests[i].cost < INFINITY)
            climb(search, bests[i], &best);
    if (answer->status == MX_STATUS_OPTIMAL) {
        batch near = {.cost = INFINITY};
        memcpy(near.ends[MX_INITIAL].blend, answer->vectors[MX_INITIAL_BLEND], sizeof answer->blend);
        memcpy(near.ends[MX_FINAL].blend, answer->blend, sizeof answer->blend);
        double weights[MX_MAX_SIZE], *initial = near.ends[MX_INITIAL].blend;
        mx_brute_weights_of(search->subjects[MX_INITIAL], 0, initial, weights);
        solution richest = thin(search, saturate(search, MX_INITIAL, weights), 1, INFINITY);
        near.ends[MX_INITIAL].richness =
            fmin(1, odds(answer->scalars[MX_INITIAL_SOLUBILITY]) / odds(richest.roots[0]));
        climb(search, near, &best);
    }
    memcpy(found->vectors[MX_INITIAL_BLEND], best.ends[MX_INITIAL].blend, sizeof found->blend);
    memcpy(found->blend, best.ends[MX_FINAL].blend, sizeof found->blend);
    found->scalars[MX_INITIAL_SOLUBILITY] = best.ends[MX_INITIAL].roots[0];
    return best.cost;
}
