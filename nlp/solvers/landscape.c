#include "nlp/solvers/landscape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/limits.h"
#include "nlp/solvers/subproblem.h"

#define TRACE 1e-9 /* stands for a fraction of 0, whose logarithm does not exist */
#define NUDGE 2e-4 /* relative: far above the solver's tolerances, and below what can be weighed out */

/* The study as it is; without its bounds and limits on composition; and without its phase constraint too. */
enum { STRICT, UNBOUNDED, UNCONSTRAINED, VARIANT_COUNT };

struct mx_landscape {
    mx_record subset; /* of the variants, which list only its solvents */
    mx_solvent solvents[VARIANT_COUNT][MX_MAX_SIZE];
    mx_study studies[VARIANT_COUNT];
    mx_solver *solvers[VARIANT_COUNT];
};

static void lift_bounds(mx_study *study) {
    study->min_fraction = TRACE * TRACE;
    study->limit_count = 0;
    for (int i = 0; study->problem->keys[i].name; i++)
        if (study->problem->keys[i].bounds_composition)
            study->settings[i] = study->problem->keys[i].fallback;
    for (int i = 0; i < study->solvent_count; i++) {
        study->solvents[i].min_blend = 0;
        study->solvents[i].max_blend = 1;
    }
}

mx_study mx_landscape_narrow(const mx_study *study, const mx_record *subset, mx_solvent *solvents) {
    mx_study narrow = *study;
    narrow.solvents = solvents;
    narrow.solvent_count = narrow.min_size = narrow.max_size = subset->size;
    for (int i = 0; i < subset->size; i++)
        solvents[i] = study->solvents[subset->solvents[i]];
    narrow.limit_count = narrow.rule_count = 0;
    for (int k = 0; k < study->limit_count; k++) {
        if (!mx_limit_applies(&study->limits[k], subset->size, subset->solvents))
            continue;
        narrow.limits[narrow.limit_count] = study->limits[k];
        for (int i = 0; i < subset->size; i++)
            if (subset->solvents[i] == study->limits[k].solvent)
                narrow.limits[narrow.limit_count].solvent = i;
        narrow.limit_count++;
    }
    return narrow;
}

mx_landscape *mx_landscape_create(const mx_study *study, const mx_record *subset) {
    mx_landscape *landscape = mx_allocate(1, sizeof *landscape);
    landscape->subset.size = subset->size;
    for (int i = 0; i < subset->size; i++)
        landscape->subset.solvents[i] = i;
    for (int variant = 0; variant < VARIANT_COUNT; variant++) {
        mx_study *copy = &landscape->studies[variant];
        *copy = mx_landscape_narrow(study, subset, landscape->solvents[variant]);
        if (variant != STRICT)
            lift_bounds(copy);
        if (variant == UNCONSTRAINED)
            copy->miscibility = MX_MISCIBILITY_NONE;
        landscape->solvers[variant] = mx_solver_create(copy);
    }
    return landscape;
}

void mx_landscape_free(mx_landscape *landscape) {
    for (int variant = 0; variant < VARIANT_COUNT; variant++)
        mx_solver_free(landscape->solvers[variant]);
    free(landscape);
}

static mx_constraint evaluate(mx_landscape *landscape, int variant, const double *amounts,
                              mx_record *record) {
    int size = landscape->subset.size;
    double blend[MX_MAX_SIZE], sum = 0;
    for (int i = 0; i < size; i++)
        sum += blend[i] = fmax(amounts[i], TRACE);
    for (int i = 0; i < size; i++)
        blend[i] /= sum;
    mx_violation violation = {0};
    *record = landscape->subset;
    mx_solver_evaluate(landscape->solvers[variant], blend, record, &violation);
    return violation.constraint;
}

mx_sample mx_landscape_sample(mx_landscape *landscape, const double *blend) {
    mx_record record;
    mx_sample sample = {.objective = NAN, .broken = evaluate(landscape, STRICT, blend, &record)};
    if (record.status != MX_STATUS_OPTIMAL)
        sample.unstable = evaluate(landscape, UNCONSTRAINED, blend, &record) == MX_VIOLATES_THIRD_LIQUID;
    if (record.status == MX_STATUS_OPTIMAL) {
        sample.objective = record.objective;
        sample.unstable = !record.blend_stable || !record.solution_stable;
    }
    return sample;
}

bool mx_landscape_borders(mx_landscape *landscape, const double *blend, mx_constraint constraint) {
    int size = landscape->subset.size;
    for (int trial = 0; size > 1 && trial < 2 * size; trial++) {
        double nudged[MX_MAX_SIZE];
        mx_record record;
        memcpy(nudged, blend, (size_t)size * sizeof *blend);
        nudged[trial / 2] *= trial % 2 ? 1 + NUDGE : 1 - NUDGE;
        if (evaluate(landscape, UNBOUNDED, nudged, &record) == constraint)
            return true;
    }
    return false;
}

static bool is_listed(int size, double (*blends)[MX_MAX_SIZE], int count) {
    for (int k = 0; k < count; k++)
        if (mx_split_separation(size, blends[k], blends[count]) < TRACE * TRACE)
            return true;
    return false;
}

/* Distinct blends within the bounds and limits. */
static int spread_blends(const mx_subproblem *subproblem, double (*blends)[MX_MAX_SIZE]) {
    static const int divisions[MX_MAX_SIZE + 1] = {0, 1, 199, 19, 9, 6, 5, 4, 4};
    int size = subproblem->size, parts[MX_MAX_SIZE] = {divisions[size]}, count = 0;
    double lower[MX_MAX_SIZE], least = subproblem->study->min_fraction;
    for (int i = 0; i < size; i++)
        lower[i] = fmax(subproblem->min_blend[i], least);
    do {
        mx_lattice_node node;
        for (int i = 0; i < size; i++)
            node.weights[i] = (parts[i] + 0.5) / (divisions[size] + 0.5 * size);
        mx_subproblem_place(subproblem, &node, lower, blends[count]);
        count += !is_listed(size, blends, count);
    } while (mx_lattice_advance(size, parts));
    return count;
}

/* What rules out every blend before any equilibrium is asked for. */
static mx_constraint find_contradiction(mx_subproblem *subproblem) {
    int limit_count = subproblem->mean_limit_count;
    subproblem->mean_limit_count = 0;
    if (!mx_subproblem_has_blend(subproblem, 0))
        return MX_VIOLATES_SOLVENT_BOUNDS;
    if (!mx_subproblem_has_blend(subproblem, subproblem->study->min_fraction))
        return MX_VIOLATES_MIN_FRACTION;
    subproblem->mean_limit_count = limit_count;
    return mx_subproblem_has_blend(subproblem, subproblem->study->min_fraction) ? MX_VIOLATES_NOTHING
                                                                                : MX_VIOLATES_LIMITS;
}

double mx_landscape_forgone(const mx_study *study, const mx_record *subset, mx_constraint *cause) {
    mx_subproblem *subproblem = mx_allocate(1, sizeof *subproblem);
    mx_subproblem_load(subproblem, study, subset);
    *cause = find_contradiction(subproblem);
    free(subproblem);
    if (*cause != MX_VIOLATES_SOLVENT_BOUNDS && *cause != MX_VIOLATES_LIMITS)
        return NAN;
    mx_solvent solvents[MX_MAX_SIZE];
    mx_study unbounded = mx_landscape_narrow(study, subset, solvents);
    lift_bounds(&unbounded);
    unbounded.min_fraction = study->min_fraction;
    mx_record record = {.size = subset->size};
    for (int i = 0; i < subset->size; i++)
        record.solvents[i] = i;
    mx_solver *solver = mx_solver_create(&unbounded);
    mx_solver_solve(solver, MX_METHOD_SCREEN, &record);
    mx_solver_free(solver);
    return record.objective;
}

int mx_landscape_survey(mx_landscape *landscape, int counts[MX_CONSTRAINT_COUNT]) {
    mx_subproblem *subproblem = mx_allocate(1, sizeof *subproblem);
    double blends[MX_MAX_NODES][MX_MAX_SIZE];
    mx_subproblem_load(subproblem, &landscape->studies[STRICT], &landscape->subset);
    mx_constraint contradiction = find_contradiction(subproblem);
    int tried = contradiction == MX_VIOLATES_NOTHING ? spread_blends(subproblem, blends) : 0;
    free(subproblem);
    memset(counts, 0, MX_CONSTRAINT_COUNT * sizeof *counts);
    counts[contradiction] = tried == 0;
    for (int k = 0; k < tried; k++) {
        mx_record record;
        counts[evaluate(landscape, STRICT, blends[k], &record)]++;
    }
    return tried;
}
