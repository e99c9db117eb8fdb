#include "nlp/problems/solubility/proof/scout.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "nlp/thermo/stability.h"

enum { GAP_CACHE_SLOTS = 8192, FIRST_SEARCH = 1024 /* boxes */, LAST_DIRECTIONS = 400 };
/* A tangent-plane distance above minus this is worth a wider search. */
#define SHALLOW 1e-4

typedef struct {
    size_t key; /* 0 if empty */
    mx_pair_gaps gaps;
} cached_gaps;

struct mx_scout {
    mx_domain *domain;
    mx_miscibility mode;
    mx_enclosure pair;
    cached_gaps gap_cache[GAP_CACHE_SLOTS];
    mx_unifac *unifac;
    const mx_kernels *kernels;

    /* For the subset in hand. */
    const mx_bound_request *request;
    mx_bound_result *result;
    bool has_phase_constraints;
    mx_mixture mixtures[MX_PHASE_COUNT];
    uint64_t next_split_test, next_blend, next_search; /* counts of boxes */
};

mx_scout *mx_scout_create(const mx_study *study, mx_domain *domain) {
    mx_scout *scout = mx_allocate(1, sizeof *scout);
    scout->domain = domain;
    scout->mode = study->miscibility;
    scout->unifac = mx_unifac_create(study);
    scout->kernels = mx_kernels_choose();
    return scout;
}

void mx_scout_free(mx_scout *scout) {
    mx_unifac_free(scout->unifac);
    free(scout);
}

void mx_scout_begin(mx_scout *scout, const mx_bound_request *request, mx_bound_result *result) {
    scout->request = request;
    scout->result = result;
    scout->has_phase_constraints = false;
    scout->next_split_test = 0;
    scout->next_blend = isfinite(request->target) ? 64 : 0;
    scout->next_search = FIRST_SEARCH;
}

static const mx_pair_gaps *gaps_of(mx_scout *scout, int first, int second) {
    size_t key = (size_t)second * (size_t)(second - 1) / 2 + (size_t)first + 1;
    cached_gaps *slot = &scout->gap_cache[key % GAP_CACHE_SLOTS];
    if (slot->key != key) {
        bool known = mx_enclosure_load(&scout->pair, scout->request->table, false, 2, (int[]){first, second});
        *slot = (cached_gaps){key, known ? mx_pair_gaps_find(&scout->pair) : (mx_pair_gaps){0}};
    }
    return &slot->gaps;
}

void mx_scout_add_phase_constraints(mx_scout *scout) {
    if (scout->has_phase_constraints)
        return;
    scout->has_phase_constraints = true;
    const mx_record *subset = &scout->request->subset;
    if (scout->mode == MX_MISCIBILITY_STABLE) {
        mx_domain_add_blend(scout->domain);
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
            mx_unifac_mix(scout->unifac, phase == MX_PHASE_SOLUTION, subset->size, subset->solvents,
                          &scout->mixtures[phase]);
    }
    for (int j = 1; j < subset->size && scout->mode == MX_MISCIBILITY_PAIRWISE; j++)
        for (int i = 0; i < j; i++)
            mx_domain_add_gaps(scout->domain, i + 1, j + 1,
                               gaps_of(scout, subset->solvents[i], subset->solvents[j]));
}

/* A point of the domain, as mole fractions with the solute first. */
typedef struct {
    mx_vector x[MX_PHASE_COUNT];
} point;

static point point_at(const mx_domain *domain, const double *lambda) {
    point at = {{{0}}};
    double *solution = at.x[MX_PHASE_SOLUTION], solvents = 0;
    mx_relaxed_fractions(&domain->solution, lambda, solution);
    for (int i = 0; i < domain->count; i++) {
        solution[i] += MX_ROUNDING_FLOOR;
        solvents += i > 0 ? solution[i] : 0;
    }
    for (int i = 1; i < domain->count; i++)
        at.x[MX_PHASE_BLEND][i] = solution[i] / solvents;
    return at;
}

static void descend(const mx_plane *plane, const double *start, double merge_radius, mx_phase *deepest) {
    mx_phase other;
    memcpy(other.y, start, sizeof other.y);
    if (mx_descend_distance(plane, merge_radius, &other) && other.distance < deepest->distance)
        *deepest = other;
}

/* The test stops at the first split, and a shallow one can hide one that would discard far more. The deepest
 * is usually towards the most active component; near a plait point it is across the liquid from the first. */
static void deepen(const mx_scout *scout, const mx_mixture *mixture, const double *x, mx_phase *split) {
    int count = mixture->count, active = 0;
    mx_liquid liquid;
    memcpy(liquid.x, x, (size_t)count * sizeof *x);
    scout->kernels->expand(mixture, &liquid, true);
    const mx_plane plane = {scout->kernels, mixture, &liquid, NULL};
    mx_vector start = {0}, across = {0};
    double sum = 0;
    for (int i = 0; i < count; i++) {
        active = liquid.potential[i] > liquid.potential[active] ? i : active;
        sum += across[i] = x[i] * pow(fmin(x[i] / split->y[i], 10), 3);
    }
    for (int step = 0; step < count && (step == 0 || split->distance > -SHALLOW); step++) {
        for (int i = 0; i < count; i++)
            start[i] = (i == (active + step) % count ? 0.99 : 0) + 0.01 * x[i];
        descend(&plane, start, split->distance > -SHALLOW ? 1e-5 : MX_NEAR_PHASE, split);
    }
    for (int i = 0; i < count; i++)
        across[i] /= sum;
    if (split->distance > -SHALLOW)
        descend(&plane, across, 1e-7, split);
}

bool mx_scout_find_cuts(mx_scout *scout, mx_region *region, const double *lambda, bool thorough) {
    uint64_t boxes = scout->result->boxes;
    if (scout->mode != MX_MISCIBILITY_STABLE || (boxes < scout->next_split_test && !thorough))
        return false;
    point at = point_at(scout->domain, lambda);
    bool found = false;
    for (mx_tested_phase phase = 0; phase < MX_PHASE_COUNT; phase++) {
        int first = phase == MX_PHASE_BLEND;
        mx_phase split;
        if (mx_stability_test(scout->kernels, &scout->mixtures[phase], at.x[phase] + first, NULL, &split))
            continue;
        deepen(scout, &scout->mixtures[phase], at.x[phase] + first, &split);
        double trial[MX_CELL_CAPACITY] = {0};
        for (int i = first; i < scout->domain->count; i++)
            trial[i] = split.y[i - first];
        mx_region_add_cut(region, phase, trial);
        found = true;
    }
    if (!found)
        scout->next_split_test = boxes + 4;
    return found;
}

static bool polish(const mx_scout *scout, const point *at) {
    mx_record guess = scout->request->subset;
    mx_record_reset(&guess, MX_STATUS_OPTIMAL);
    guess.objective = at->x[MX_PHASE_SOLUTION][0];
    for (int i = 0; i < guess.size; i++)
        guess.blend[i] = at->x[MX_PHASE_BLEND][i + 1];
    return mx_bound_try_point(scout->request, &guess, scout->result);
}

/* First towards and away from each pure solvent, then in scattered directions. */
static void step_aside(int size, const double *blend, int direction, double step, double *moved) {
    static const double primes[MX_MAX_SIZE] = {2, 3, 5, 7, 11, 13, 17, 19};
    double sum = 0;
    for (int i = 0; i < size; i++) {
        double to_pure = ((i == direction / 2) - blend[i]) * (direction % 2 ? -1 : 1);
        double scattered = blend[i] * (2 * fmod(direction * sqrt(primes[i]), 1) - 1);
        moved[i] = blend[i] + step * (direction < 2 * size ? to_pure : scattered);
        sum += moved[i];
    }
    for (int i = 0; i < size; i++)
        moved[i] /= sum;
}

/* The relaxation closes in on an optimum from outside the constraints, and where two of them meet the way in
 * is a narrow wedge. */
static bool search_around(mx_scout *scout, const double *lambda, int directions) {
    static const double steps[] = {1e-6, 1e-4, 1e-2};
    const mx_bound_request *request = scout->request;
    point at = point_at(scout->domain, lambda);
    const double *blend = at.x[MX_PHASE_BLEND] + 1;
    if (polish(scout, &at) || mx_bound_try_blend(request, blend, scout->result))
        return true;
    for (int direction = 0; direction < directions && !mx_bound_should_stop(request); direction++)
        for (size_t k = 0; k < MX_COUNT_OF(steps); k++) {
            double moved[MX_MAX_SIZE];
            step_aside(request->subset.size, blend, direction, steps[k], moved);
            if (mx_bound_try_blend(request, moved, scout->result))
                return true;
        }
    return false;
}

bool mx_scout_last_resort(mx_scout *scout, const double *lambda) {
    return mx_bound_try_subset(scout->request, scout->result) ||
           search_around(scout, lambda, LAST_DIRECTIONS);
}

bool mx_scout_try_blend(mx_scout *scout, const double *lambda) {
    uint64_t boxes = scout->result->boxes;
    if (boxes < scout->next_blend)
        return false;
    scout->next_blend = boxes + 32 + boxes / 16;
    point at = point_at(scout->domain, lambda);
    return mx_bound_try_blend(scout->request, at.x[MX_PHASE_BLEND] + 1, scout->result);
}

bool mx_scout_check_stall(mx_scout *scout, const double *lambda) {
    uint64_t boxes = scout->result->boxes;
    if (boxes < scout->next_search)
        return false;
    bool first = scout->next_search == FIRST_SEARCH;
    scout->next_search = 2 * boxes;
    return (first && mx_bound_try_subset(scout->request, scout->result)) ||
           search_around(scout, lambda, 2 * scout->request->subset.size);
}
