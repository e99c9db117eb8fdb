#include "nlp/problems/crystallisation/proof/path_cuts.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/bounds/liquids/cuts.h"
#include "nlp/problems/crystallisation/oiling.h"
#include "nlp/problems/crystallisation/path.h"
#include "nlp/solvers/landscape.h"

static const mx_interval ZERO = {0, 0}, ONE = {1, 1}, MINUS_ONE = {-1, -1};

struct mx_path_cuts {
    mx_oiling oiling;
    mx_study alone; /* the subset's own */
    mx_solvent solvents[MX_MAX_SIZE];
    mx_enclosure enclosure;
    bool known[MX_PATH_POINTS];
    mx_potential_model *models[MX_PATH_POINTS]; /* made as they are needed */
};

mx_path_cuts *mx_path_cuts_create(void) {
    return mx_allocate(1, sizeof(mx_path_cuts));
}

void mx_path_cuts_free(mx_path_cuts *path) {
    for (int point = 0; path && point < MX_PATH_POINTS; point++)
        free(path->models[point]);
    free(path);
}

void mx_path_cuts_load(mx_path_cuts *path, const mx_study *study, const mx_record *subset) {
    mx_oiling_load(&path->oiling, study, mx_kernels_choose(), subset->size, subset->solvents);
    path->alone = mx_landscape_narrow(study, subset, path->solvents);
    memset(path->known, false, sizeof path->known);
}

static const mx_potential_model *model_at(mx_path_cuts *path, int point) {
    if (path->known[point])
        return path->models[point];
    path->alone.temperature = mx_crystallisation_path_temperature(path->oiling.study, point);
    mx_enclosure_table *table = mx_enclosure_table_create(&path->alone);
    mx_enclosure_load(&path->enclosure, table, true, path->alone.solvent_count,
                      (const int[MX_MAX_SIZE]){0, 1, 2, 3, 4, 5, 6, 7});
    mx_enclosure_table_free(table);
    if (!path->models[point])
        path->models[point] = mx_allocate(1, sizeof(mx_potential_model));
    mx_potential_load(path->models[point], &path->enclosure);
    path->known[point] = true;
    return path->models[point];
}

bool mx_path_cuts_choose(mx_path_cuts *path, const mx_record *batch, mx_split *split) {
    mx_vector ends[MX_ENDS];
    for (int end = 0; end < MX_ENDS; end++)
        mx_crystallisation_solution(batch, end, ends[end]);
    return isfinite(ends[MX_INITIAL][1] + ends[MX_FINAL][1]) &&
           mx_oiling_test(&path->oiling, ends[MX_INITIAL], ends[MX_FINAL], split) > 0;
}

/* The path is straight in area fractions too. With N the moles per area of each end, the point that is t of
 * the way in moles is t N0 / ((1 - t) N1 + t N0) of the way in area. False if the box holds no such point. */
static bool enclose_fractions(const mx_potential_model *model, int point, const mx_affine_space *space,
                              const mx_affine *start, const mx_affine *end, mx_affine *theta) {
    mx_interval t = mx_interval_point(mx_crystallisation_progress(point));
    mx_affine first, last, part, whole, way;
    mx_affine_linear(space, MX_INITIAL * model->count, model->moles, &first);
    mx_affine_linear(space, MX_FINAL * model->count, model->moles, &last);
    mx_affine_combine(space, t, &first, ZERO, &last, &part);
    mx_affine_combine(space, t, &first, mx_interval_subtract(ONE, t), &last, &whole);
    if (!(whole.range.lo > 0))
        return false;
    mx_affine_ratio(space, &part, &whole, &way);
    mx_affine_tighten(space, &way);
    mx_interval gone = mx_interval_intersect(way.range, (mx_interval){0, 1});
    for (int i = 0; i < model->count; i++) {
        mx_affine change;
        mx_affine_combine(space, ONE, &end[i], MINUS_ONE, &start[i], &change);
        mx_affine_product(space, &way, &change, &theta[i]);
        mx_affine_add(space, ONE, &start[i], &theta[i]);
        mx_affine_tighten(space, &theta[i]);
        mx_interval plain =
            mx_interval_add(mx_interval_multiply(mx_interval_subtract(ONE, gone), start[i].range),
                            mx_interval_multiply(gone, end[i].range));
        theta[i].range =
            mx_interval_intersect(mx_interval_intersect(theta[i].range, plain), (mx_interval){0, 1});
        if (!(theta[i].range.lo <= theta[i].range.hi))
            return false;
    }
    return true;
}

/* Turns a form on the point's own space into one on the box, where theta are that space's variables. */
static void substitute(const mx_affine_space *own, const mx_affine *inner, const mx_affine_space *space,
                       const mx_affine *theta, mx_affine *form) {
    mx_affine_constant(space, mx_interval_shift((mx_interval){-inner->error, inner->error}, inner->centre),
                       form);
    for (int j = 0; j < own->count; j++) {
        mx_affine offset = theta[j];
        mx_affine_shift(mx_interval_point(-own->mid[j]), &offset);
        mx_affine_add(
            space, mx_interval_divide(mx_interval_point(inner->slope[j]), mx_interval_point(own->radius[j])),
            &offset, form);
    }
    form->range = inner->range;
}

const mx_potential_model *mx_path_cuts_enclose(mx_path_cuts *path, int point, const mx_affine_space *space,
                                               const mx_affine *start, const mx_affine *end, mx_affine *mu) {
    const mx_potential_model *model = model_at(path, point);
    mx_affine theta[MX_MAX_COMPONENTS], g[MX_MAX_COMPONENTS];
    mx_interval ranges[MX_MAX_COMPONENTS];
    if (!enclose_fractions(model, point, space, start, end, theta))
        return NULL;
    for (int i = 0; i < model->count; i++)
        ranges[i] = theta[i].range;
    mx_affine_space own;
    mx_affine_space_init(&own, model->count, ranges, 1, model->count);
    mx_potential_enclose(model, &own, g);
    for (int i = 0; i < model->count; i++) {
        mx_affine logarithm;
        mx_affine_log(space, &theta[i], &logarithm);
        substitute(&own, &g[i], space, theta, &mu[i]);
        mx_affine_add(space, ONE, &logarithm, &mu[i]);
    }
    return model;
}

void mx_path_cuts_require(mx_path_cuts *path, const mx_split *split, const mx_affine_space *space,
                          const mx_affine *start, const mx_affine *end, mx_polytope *polytope) {
    mx_affine mu[MX_MAX_COMPONENTS];
    const mx_potential_model *model = mx_path_cuts_enclose(path, split->place, space, start, end, mu);
    if (!model)
        return;
    double trial[MX_MAX_COMPONENTS];
    for (int i = 0; i < model->count; i++)
        trial[i] = isfinite(mu[i].error) ? split->y[i] * model->area[i].hi : 0;
    mx_cuts_require_trial(model, space, mu, trial, polytope);
}
