#include "nlp/problems/solubility/proof/heuristics.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/thermo/stability.h"

enum { GAP_CACHE_SLOTS = 8192, FIRST_BLEND = 64, FIRST_SEARCH = 1024 /* boxes */, LAST_DIRECTIONS = 400 };
/* A tangent-plane distance above minus this is worth a wider search. */
#define SHALLOW 1e-4

typedef struct {
    size_t key; /* 0 if empty */
    mx_pair_gaps gaps;
} cached_gaps;

struct mx_heuristics {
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

mx_heuristics *mx_heuristics_create(const mx_study *study, mx_domain *domain) {
    mx_heuristics *heuristics = mx_allocate(1, sizeof *heuristics);
    heuristics->domain = domain;
    heuristics->mode = study->miscibility;
    heuristics->unifac = mx_unifac_create(study);
    heuristics->kernels = mx_kernels_choose();
    return heuristics;
}

void mx_heuristics_free(mx_heuristics *heuristics) {
    mx_unifac_free(heuristics->unifac);
    free(heuristics);
}

void mx_heuristics_begin(mx_heuristics *heuristics, const mx_bound_request *request,
                         mx_bound_result *result) {
    heuristics->request = request;
    heuristics->result = result;
    heuristics->has_phase_constraints = false;
    heuristics->next_split_test = 0;
    heuristics->next_blend = isfinite(request->target) ? FIRST_BLEND : 0;
    heuristics->next_search = FIRST_SEARCH;
    while (heuristics->next_search <= request->handover.boxes_before)
        heuristics->next_search *= 2;
}

static uint64_t boxes_so_far(const mx_heuristics *heuristics) {
    return heuristics->request->handover.boxes_before + heuristics->result->boxes;
}

static const mx_pair_gaps *gaps_of(mx_heuristics *heuristics, int first, int second) {
    size_t key = (size_t)second * (size_t)(second - 1) / 2 + (size_t)first + 1;
    cached_gaps *slot = &heuristics->gap_cache[key % GAP_CACHE_SLOTS];
    if (slot->key != key) {
        bool known = mx_enclosure_load(&heuristics->pair, heuristics->request->table, false, 2,
                                       (int[]){first, second});
        *slot = (cached_gaps){key, known ? mx_pair_gaps_find(&heuristics->pair) : (mx_pair_gaps){0}};
    }
    return &slot->gaps;
}

void mx_heuristics_add_phase_constraints(mx_heuristics *heuristics) {
    if (heuristics->has_phase_constraints)
        return;
    heuristics->has_phase_constraints = true;
    const mx_record *subset = &heuristics->request->subset;
    if (heuristics->mode == MX_MISCIBILITY_STABLE) {
        mx_domain_add_blend(heuristics->domain);
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
            mx_unifac_mix(heuristics->unifac, phase == MX_PHASE_SOLUTION, subset->size, subset->solvents,
                          &heuristics->mixtures[phase]);
    }
    for (int j = 1; j < subset->size && heuristics->mode == MX_MISCIBILITY_PAIRWISE; j++)
        for (int i = 0; i < j; i++)
            mx_domain_add_gaps(heuristics->domain, i + 1, j + 1,
                               gaps_of(heuristics, subset->solvents[i], subset->solvents[j]));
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
static void deepen(const mx_heuristics *heuristics, const mx_mixture *mixture, const double *x,
                   mx_phase *split) {
    int count = mixture->count, active = 0;
    mx_liquid liquid;
    memcpy(liquid.x, x, (size_t)count * sizeof *x);
    heuristics->kernels->expand(mixture, &liquid, true);
    const mx_plane plane = {heuristics->kernels, mixture, &liquid, NULL};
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

bool mx_heuristics_find_cuts(mx_heuristics *heuristics, mx_region *region, const double *lambda,
                             bool thorough) {
    uint64_t boxes = heuristics->result->boxes;
    if (heuristics->mode != MX_MISCIBILITY_STABLE || (boxes < heuristics->next_split_test && !thorough))
        return false;
    point at = point_at(heuristics->domain, lambda);
    bool found = false;
    for (mx_tested_phase phase = 0; phase < MX_PHASE_COUNT; phase++) {
        int first = phase == MX_PHASE_BLEND;
        mx_phase split;
        if (mx_stability_test(heuristics->kernels, &heuristics->mixtures[phase], at.x[phase] + first, NULL,
                              &split))
            continue;
        deepen(heuristics, &heuristics->mixtures[phase], at.x[phase] + first, &split);
        double trial[MX_CELL_CAPACITY] = {0};
        for (int i = first; i < heuristics->domain->count; i++)
            trial[i] = split.y[i - first];
        mx_region_add_cut(region, phase, at.x[phase], trial);
        found = true;
    }
    if (!found)
        heuristics->next_split_test = boxes + 4;
    return found;
}

static bool polish(const mx_heuristics *heuristics, const point *at) {
    mx_record guess = heuristics->request->subset;
    mx_record_reset(&guess, MX_STATUS_OPTIMAL);
    for (int i = 0; i < guess.size; i++)
        guess.blend[i] = at->x[MX_PHASE_BLEND][i + 1];
    guess.objective =
        mx_solubility_objective(heuristics->request->study, &guess, at->x[MX_PHASE_SOLUTION][0]);
    return mx_bound_try_point(heuristics->request, &guess, heuristics->result);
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
static bool search_around(mx_heuristics *heuristics, const double *lambda, int directions) {
    static const double steps[] = {1e-6, 1e-4, 1e-2};
    const mx_bound_request *request = heuristics->request;
    point at = point_at(heuristics->domain, lambda);
    const double *blend = at.x[MX_PHASE_BLEND] + 1;
    if (polish(heuristics, &at) || mx_bound_try_blend(request, blend, heuristics->result))
        return true;
    for (int direction = 0; direction < directions && !mx_bound_should_stop(request); direction++)
        for (size_t k = 0; k < MX_COUNT_OF(steps); k++) {
            double moved[MX_MAX_SIZE];
            step_aside(request->subset.size, blend, direction, steps[k], moved);
            if (mx_bound_try_blend(request, moved, heuristics->result))
                return true;
        }
    return false;
}

bool mx_heuristics_search_thoroughly(mx_heuristics *heuristics, const double *lambda) {
    return mx_bound_try_subset(heuristics->request, heuristics->result) ||
           search_around(heuristics, lambda, LAST_DIRECTIONS);
}

bool mx_heuristics_try_blend(mx_heuristics *heuristics, const double *lambda) {
    uint64_t boxes = boxes_so_far(heuristics);
    if (boxes < heuristics->next_blend)
        return false;
    heuristics->next_blend = boxes + 32 + boxes / 16;
    point at = point_at(heuristics->domain, lambda);
    return mx_bound_try_blend(heuristics->request, at.x[MX_PHASE_BLEND] + 1, heuristics->result);
}

bool mx_heuristics_search_if_stalled(mx_heuristics *heuristics, const double *lambda) {
    uint64_t boxes = boxes_so_far(heuristics);
    if (boxes < heuristics->next_search)
        return false;
    bool first = heuristics->next_search == FIRST_SEARCH;
    heuristics->next_search = 2 * boxes;
    return (first && mx_bound_try_subset(heuristics->request, heuristics->result)) ||
           search_around(heuristics, lambda, 2 * heuristics->request->subset.size);
}
