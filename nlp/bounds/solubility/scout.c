#include "nlp/bounds/solubility/scout.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "nlp/thermo/stability.h"

enum { GAP_CACHE_SLOTS = 8192 };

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
    scout->mode = study->solubility.miscibility;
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
    scout->next_search = 1024;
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

/* The test stops at the first split, which may be far shallower than the one towards the most active
 * component. */
static void deepen(const mx_scout *scout, const mx_mixture *mixture, const double *x, mx_phase *split) {
    mx_liquid liquid;
    memcpy(liquid.x, x, (size_t)mixture->count * sizeof *x);
    scout->kernels->expand(mixture, &liquid, true);
    int active = 0;
    for (int i = 1; i < mixture->count; i++)
        active = liquid.potential[i] > liquid.potential[active] ? i : active;
    mx_phase other;
    for (int i = 0; i < mixture->count; i++)
        other.y[i] = (i == active ? 0.99 : 0) + 0.01 * x[i];
    if (mx_descend_distance(&(mx_plane){scout->kernels, mixture, &liquid, NULL}, MX_NEAR_PHASE, &other) &&
        other.distance < split->distance)
        *split = other;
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

/* The relaxation closes in on an optimum from outside the constraints, so this steps away from it on all
 * sides. */
bool mx_scout_search_around(mx_scout *scout, const double *lambda) {
    static const double steps[] = {1e-7, -1e-7, 1e-5, -1e-5, 1e-3, -1e-3, 0.03, -0.03};
    point at = point_at(scout->domain, lambda);
    const double *blend = at.x[MX_PHASE_BLEND] + 1;
    int size = scout->request->subset.size;
    if (polish(scout, &at) || mx_bound_try_blend(scout->request, blend, scout->result))
        return true;
    for (size_t k = 0; k < MX_COUNT_OF(steps); k++)
        for (int towards = 0; towards < size; towards++) {
            double moved[MX_MAX_SIZE];
            for (int i = 0; i < size; i++)
                moved[i] = blend[i] + steps[k] * ((i == towards) - blend[i]);
            if (mx_bound_try_blend(scout->request, moved, scout->result))
                return true;
        }
    return false;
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
    scout->next_search = 2 * boxes;
    return mx_scout_search_around(scout, lambda);
}
