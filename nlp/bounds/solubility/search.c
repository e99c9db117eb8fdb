/* Branch and bound on the compositions of one subset: see docs/proofs.md. */
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "nlp/bounds/queue.h"
#include "nlp/bounds/solubility/region.h"
#include "nlp/thermo/stability.h"

enum {
    PLAIN_BOXES = 12,   /* tried before any phase constraint or search for a point */
    STOP_INTERVAL = 64, /* boxes */
    GAP_CACHE_SLOTS = 8192,
    ORDERED_REGIONS = 30000, /* 10 MB */
};
/* Enclosures this narrow are mostly rounding, so splitting would not help. */
#define RESOLUTION 1e-11
/* A cell that shrank to this share of its size is reduced again before it is split. */
#define GOOD_SHRINKAGE 0.7

typedef struct {
    size_t key; /* 0 if empty */
    mx_pair_gaps gaps;
} cached_gaps;

typedef struct {
    mx_domain domain;
    mx_queue *queue;
    mx_enclosure pair;
    cached_gaps gap_cache[GAP_CACHE_SLOTS];

    /* Trial phases come from the ordinary floating-point model. */
    mx_unifac *unifac;
    const mx_kernels *kernels;
    mx_mixture mixtures[MX_PHASE_COUNT];

    /* For the subset in hand. Searches that do not bound anything are rationed by the count of boxes. */
    const mx_bound_request *request;
    mx_bound_result *result;
    bool has_phase_constraints;
    uint64_t next_split_test, next_blend, next_solve;
} workspace;

static void *create(const mx_study *study) {
    workspace *work = mx_allocate(1, sizeof *work);
    work->queue = mx_queue_create(sizeof(mx_region), ORDERED_REGIONS);
    work->unifac = mx_unifac_create(study);
    work->kernels = mx_kernels_choose();
    return work;
}

static void destroy(void *memory) {
    workspace *work = memory;
    mx_queue_free(work->queue);
    mx_unifac_free(work->unifac);
    free(work);
}

static double trivial_bound(const mx_study *study, int size) {
    mx_interval solvents = mx_interval_scale(mx_interval_around(study->min_fraction), size);
    return study->solubility.minimize ? 0 : fmin(mx_round_up(1 - solvents.lo), 1);
}

static const mx_pair_gaps *gaps_of(workspace *work, int first, int second) {
    size_t key = (size_t)second * (size_t)(second - 1) / 2 + (size_t)first + 1;
    cached_gaps *slot = &work->gap_cache[key % GAP_CACHE_SLOTS];
    if (slot->key != key) {
        bool known = mx_enclosure_load(&work->pair, work->request->table, false, 2, (int[]){first, second});
        *slot = (cached_gaps){key, known ? mx_pair_gaps_find(&work->pair) : (mx_pair_gaps){0}};
    }
    return &slot->gaps;
}

static void add_phase_constraints(workspace *work) {
    const mx_record *subset = &work->request->subset;
    mx_miscibility mode = work->request->study->solubility.miscibility;
    work->has_phase_constraints = true;
    if (mode == MX_MISCIBILITY_STABLE) {
        mx_domain_add_blend(&work->domain);
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
            mx_unifac_mix(work->unifac, phase == MX_PHASE_SOLUTION, subset->size, subset->solvents,
                          &work->mixtures[phase]);
    }
    for (int j = 1; j < subset->size && mode == MX_MISCIBILITY_PAIRWISE; j++)
        for (int i = 0; i < j; i++)
            mx_domain_add_gaps(&work->domain, i + 1, j + 1,
                               gaps_of(work, subset->solvents[i], subset->solvents[j]));
}

/* A point of the domain, as mole fractions with the solute first. */
typedef struct {
    mx_vector x[MX_PHASE_COUNT];
} point;

static point point_at(const mx_domain *domain, const double *lambda) {
    point at = {{{0}}};
    double *solution = at.x[MX_PHASE_SOLUTION], solvents = 0;
    mx_relaxed_fractions(&domain->solution, lambda, solution);
    for (int i = 1; i < domain->count; i++)
        solvents += solution[i] + DBL_MIN;
    for (int i = 1; i < domain->count; i++)
        at.x[MX_PHASE_BLEND][i] = (solution[i] + DBL_MIN) / solvents;
    return at;
}

/* The test stops at the first split, which may be far shallower than the one towards the most active
 * component. */
static void deepen(const workspace *work, const mx_mixture *mixture, const double *x, mx_phase *split) {
    mx_liquid liquid;
    memcpy(liquid.x, x, (size_t)mixture->count * sizeof *x);
    work->kernels->expand(mixture, &liquid, true);
    int active = 0;
    for (int i = 1; i < mixture->count; i++)
        active = liquid.potential[i] > liquid.potential[active] ? i : active;
    mx_phase other;
    for (int i = 0; i < mixture->count; i++)
        other.y[i] = (i == active ? 0.99 : 0) + 0.01 * x[i];
    if (mx_descend_distance(&(mx_plane){work->kernels, mixture, &liquid, NULL}, MX_NEAR_PHASE, &other) &&
        other.distance < split->distance)
        *split = other;
}

/* True if the point splits, and the region has gained the cut. */
static bool cut_off(workspace *work, mx_region *region, const point *at) {
    for (mx_tested_phase phase = 0; phase < MX_PHASE_COUNT; phase++) {
        int first = phase == MX_PHASE_BLEND;
        mx_phase split;
        if (mx_stability_test(work->kernels, &work->mixtures[phase], at->x[phase] + first, NULL, &split))
            continue;
        deepen(work, &work->mixtures[phase], at->x[phase] + first, &split);
        double trial[MX_CELL_CAPACITY] = {0};
        for (int i = first; i < work->domain.count; i++)
            trial[i] = split.y[i - first];
        mx_region_add_cut(region, phase, trial);
        return true;
    }
    return false;
}

/* An optimum where constraints meet may have no feasible centre of a cell near it. */
static bool solve_near(workspace *work, const point *at) {
    mx_record guess = work->request->subset;
    mx_record_reset(&guess, MX_STATUS_OPTIMAL);
    guess.objective = at->x[MX_PHASE_SOLUTION][0];
    for (int i = 0; i < guess.size; i++)
        guess.blend[i] = at->x[MX_PHASE_BLEND][i + 1];
    return mx_bound_try_point(work->request, &guess, work->result);
}

typedef enum { FOUND_NOTHING, FOUND_CUT, FOUND_POINT } finding;

/* A root that beats the target is either infeasible or news. */
static finding probe(workspace *work, mx_region *region, const double *lambda, bool last_chance) {
    uint64_t boxes = work->result->boxes;
    point at = point_at(&work->domain, lambda);
    if (work->request->study->solubility.miscibility == MX_MISCIBILITY_STABLE) {
        if (boxes < work->next_split_test && !last_chance)
            return FOUND_NOTHING;
        if (cut_off(work, region, &at))
            return FOUND_CUT;
        work->next_split_test = boxes + 4;
    }
    if (boxes >= work->next_blend || last_chance) {
        work->next_blend = boxes + 32 + boxes / 16;
        if (mx_bound_try_blend(work->request, at.x[MX_PHASE_BLEND] + 1, work->result))
            return FOUND_POINT;
    }
    if (boxes >= work->next_solve || last_chance) {
        work->next_solve = 2 * boxes;
        if (solve_near(work, &at))
            return FOUND_POINT;
    }
    return FOUND_NOTHING;
}

static void push(workspace *work, const mx_region *region) {
    mx_queue_push(work->queue, work->domain.minimize ? region->bound : -region->bound, region);
}

/* Pushes the region whole if it has just shrunk well, and otherwise halves the side most to blame. */
static void push_parts(workspace *work, mx_region *region, const mx_cell *before,
                       const mx_findings *findings) {
    const mx_cell *cell = &region->cell;
    double widths = DBL_MIN, total = 0, remaining = 0, most = -1;
    for (int j = 0; j < cell->count; j++)
        widths += mx_interval_width(before->side[j]);
    int worst = 0;
    for (int j = 0; j < cell->count; j++) {
        double was = mx_interval_width(before->side[j]) + DBL_MIN,
               blame = findings->blame[j] + 0.05 * was / widths;
        total += blame;
        blame *= mx_interval_width(cell->side[j]) / was;
        remaining += blame;
        worst = blame > most ? j : worst;
        most = fmax(blame, most);
    }
    if (remaining >= GOOD_SHRINKAGE * total) {
        mx_region half = *region;
        half.cell.side[worst].hi = region->cell.side[worst].lo = mx_interval_middle(cell->side[worst]);
        push(work, &half);
    }
    push(work, region);
}

static void push_sides(workspace *work, const mx_region *region, int choice) {
    for (int side = 0; side < 2; side++) {
        mx_region part = *region;
        part.chosen[side] |= UINT64_C(1) << choice;
        push(work, &part);
    }
}

/* Discards the region or queues its parts. Returns MX_BOUND_OPEN to go on. */
static mx_bound_outcome treat(workspace *work, mx_region *region) {
    mx_cell before = region->cell;
    mx_findings findings;
    if (!mx_region_reduce(&work->domain, region, &findings))
        return MX_BOUND_OPEN;
    bool resolved = findings.looseness < RESOLUTION;
    if (resolved || (findings.likely_root && work->result->boxes >= PLAIN_BOXES)) {
        if (!work->has_phase_constraints)
            add_phase_constraints(work);
        double centre[MX_CELL_CAPACITY];
        mx_cell_centre(&region->cell, centre);
        const double *lambda = resolved ? findings.optimum : centre;
        int choice = mx_region_open_choice(&work->domain, region, lambda);
        if (choice >= 0) {
            push_sides(work, region, choice);
            return MX_BOUND_OPEN;
        }
        finding found = probe(work, region, lambda, resolved);
        if (found == FOUND_POINT)
            return MX_BOUND_BETTER;
        if (found == FOUND_CUT) {
            before = region->cell;
            work->result->boxes++;
            if (!mx_region_reduce(&work->domain, region, &findings))
                return MX_BOUND_OPEN;
        }
        if (findings.looseness < RESOLUTION)
            return MX_BOUND_STUCK;
    }
    push_parts(work, region, &before, &findings);
    return MX_BOUND_OPEN;
}

static void close_subset(void *memory, const mx_bound_request *request, mx_bound_result *result) {
    workspace *work = memory;
    result->outcome = mx_domain_load(&work->domain, request);
    if (result->outcome != MX_BOUND_OPEN)
        return;
    work->request = request;
    work->result = result;
    work->has_phase_constraints = false;
    work->next_split_test = 0;
    work->next_blend = isfinite(request->target) ? 64 : 0;
    work->next_solve = 2048;

    mx_region region = {.cell = mx_cell_whole(work->domain.count),
                        .bound = trivial_bound(request->study, request->subset.size)};
    mx_queue_clear(work->queue);
    for (int turn = 1; result->boxes < request->max_boxes; turn = (turn + 1) % STOP_INTERVAL) {
        if (turn == 0 && mx_bound_should_stop(request))
            break;
        result->boxes++;
        result->outcome = treat(work, &region);
        if (result->outcome != MX_BOUND_OPEN)
            break;
        if (!mx_queue_pop(work->queue, &region)) {
            result->outcome = MX_BOUND_CLOSED;
            return;
        }
    }
    push(work, &region);
    result->bound = (work->domain.minimize ? 1 : -1) * mx_queue_lowest_key(work->queue);
}

const mx_prover mx_solubility_prover = {create, destroy, close_subset, trivial_bound,
                                        (const char *const[]){NULL}};
