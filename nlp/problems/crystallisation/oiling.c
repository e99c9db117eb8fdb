#include "nlp/problems/crystallisation/oiling.h"

#include <string.h>

#include "core/base/memory.h"
#include "nlp/problems/crystallisation/path.h"

/* Two liquids span many points, except beside an end or where the path only grazes them. */
static const int SCREENED_POINTS[] = {80, 128, 32, 144, 16, 112, 48, 96, 64, 156, 4};
enum { FIRST_STRIDE = 8 };
/* A shallower split may be what a cut has left, and hide a deeper one between the points first tested. */
static const double CLEAR_DEPTH = 1e-5;
/* The curvature in a smaller fraction is a difference of huge terms, and only rounding. */
static const double LEAST_CURVED = 1e-11;

void mx_oiling_load(mx_oiling *oiling, const mx_study *study, const mx_kernels *kernels, int size,
                    const int *solvents) {
    size_t bytes = (size_t)size * sizeof *solvents;
    if (oiling->subset.size != size || memcmp(oiling->subset.solvents, solvents, bytes) != 0)
        memset(oiling->known, false, sizeof oiling->known);
    oiling->study = study;
    oiling->kernels = kernels;
    oiling->subset.size = size;
    memcpy(oiling->subset.solvents, solvents, bytes);
}

static const mx_mixture *mixture_at(mx_oiling *oiling, int point) {
    int place = mx_study_coldest(oiling->study) < oiling->study->temperature ? point : 0;
    if (!oiling->known[place])
        mx_isotherm_create(oiling->study, &oiling->subset,
                           mx_crystallisation_path_temperature(oiling->study, place),
                           &oiling->mixtures[place]);
    oiling->known[place] = true;
    return &oiling->mixtures[place];
}

static double share_of(int end, int point) {
    double progress = mx_crystallisation_progress(point);
    return end == MX_FINAL ? progress : 1 - progress;
}

static void mix(int count, const double *start, const double *end, int point, double *x) {
    double progress = mx_crystallisation_progress(point);
    for (int i = 0; i < count; i++)
        x[i] = (1 - progress) * start[i] + progress * end[i];
}

static double test_point(mx_oiling *oiling, const double *start, const double *end, int point,
                         mx_split *split) {
    mx_vector x = {0};
    mx_phase phase;
    mix(oiling->subset.size + 1, start, end, point, x);
    if (mx_stability_test(oiling->kernels, mixture_at(oiling, point), x, NULL, &phase))
        return 0;
    split->host = MX_INITIAL;
    split->place = point;
    memcpy(split->x, x, sizeof x);
    memcpy(split->y, phase.y, sizeof split->y);
    return -phase.distance;
}

/* True if the split at the point is the deepest yet. */
static bool deepens(mx_oiling *oiling, const double *start, const double *end, int point, double *deepest,
                    mx_split *split) {
    mx_split found;
    double depth =
        point > 0 && point < MX_PATH_POINTS - 1 ? test_point(oiling, start, end, point, &found) : 0;
    if (!(depth > *deepest))
        return false;
    *deepest = depth;
    *split = found;
    return true;
}

double mx_oiling_test(mx_oiling *oiling, const double *start, const double *end, mx_split *split) {
    double deepest = 0;
    for (int point = 0; point < MX_PATH_POINTS; point += FIRST_STRIDE)
        deepens(oiling, start, end, point, &deepest, split);
    for (int step = FIRST_STRIDE / 2; step > 0 && deepest > 0; step /= 2)
        if (!deepens(oiling, start, end, split->place + step, &deepest, split))
            deepens(oiling, start, end, split->place - step, &deepest, split);
    bool settled = deepest > CLEAR_DEPTH;
    for (int point = 0; point < MX_PATH_POINTS && !settled; point++)
        if (point % FIRST_STRIDE != 0)
            deepens(oiling, start, end, point, &deepest, split);
    return deepest;
}

double mx_oiling_screen(mx_oiling *oiling, const double *start, const double *end, mx_split *split) {
    int first = split->place;
    double depth = first != 0 ? test_point(oiling, start, end, first, split) : 0;
    for (size_t k = 0; k < MX_COUNT_OF(SCREENED_POINTS) && depth == 0; k++)
        if (SCREENED_POINTS[k] != first)
            depth = test_point(oiling, start, end, SCREENED_POINTS[k], split);
    return depth;
}

void mx_oiling_rule_out(mx_oiling *oiling, const mx_split *split, const double *fixed, int end, int count,
                        mx_vector *others, double *costs) {
    const mx_mixture *mixture = mixture_at(oiling, split->place);
    int n = mixture->count, listed[MX_MAX_NODES], left = 0;
    mx_vector liquids[MX_MAX_NODES + 1], potentials[MX_MAX_NODES + 1];
    for (int k = 0; k < count; k++) {
        if (costs[k] == INFINITY)
            continue;
        mix(n, end == MX_INITIAL ? others[k] : fixed, end == MX_FINAL ? others[k] : fixed, split->place,
            liquids[left]);
        listed[left++] = k;
    }
    memcpy(liquids[left], split->y, sizeof split->y);
    oiling->kernels->potentials(mixture, left + 1, liquids, potentials);
    double energy = mx_dot(n, split->y, potentials[left]);
    for (int k = 0; k < left; k++)
        if (energy - mx_dot(n, split->y, potentials[k]) < -MX_STABILITY_TOLERANCE)
            costs[listed[k]] = INFINITY;
}

/* How a path's point follows one end's variables. With a that end's mole fractions, N its total amount and w
 * its share of the point, d x_i / d amount_j = w (delta_ij - a_i) / N. */
typedef struct {
    mx_vector fractions;
    double total, share;
    int variables[MX_MAX_COMPONENTS];
    mx_vector stretch; /* each amount's derivative by its variable */
} lever;

static lever lever_of(const mx_subproblem *subproblem, int end, int point) {
    const double *amounts = subproblem->liquids[end].x;
    lever arm = {.share = share_of(end, point)};
    for (int i = 0; i <= subproblem->size; i++)
        arm.total += amounts[i];
    for (int i = 0; i <= subproblem->size; i++) {
        arm.fractions[i] = amounts[i] / arm.total;
        arm.variables[i] = mx_crystallisation_variable(subproblem, end, i);
        arm.stretch[i] = i == 0 ? amounts[0] : 1;
    }
    return arm;
}

/* From derivatives by the point's mole fractions to those by the end's variables. */
static void pull_back(int count, const lever *arm, const double *by_fraction, double *by_variable) {
    double mean = mx_dot(count, arm->fractions, by_fraction);
    for (int j = 0; j < count; j++)
        by_variable[j] = arm->stretch[j] * arm->share * (by_fraction[j] - mean) / arm->total;
}

static mx_plane plane_of(const mx_subproblem *subproblem, int index) {
    mx_oiling *oiling = subproblem->workspace;
    return (mx_plane){subproblem->kernels, mixture_at(oiling, subproblem->cuts[index].origin.place),
                      &oiling->liquids[index], NULL};
}

void mx_oiling_evaluate_cut(mx_subproblem *subproblem, int index, double *gradient) {
    mx_cut *cut = &subproblem->cuts[index];
    mx_liquid *liquid = &((mx_oiling *)subproblem->workspace)->liquids[index];
    int count = subproblem->size + 1, point = cut->origin.place;
    const lever arms[MX_ENDS] = {lever_of(subproblem, MX_INITIAL, point),
                                 lever_of(subproblem, MX_FINAL, point)};
    const mx_plane plane = plane_of(subproblem, index);
    mix(count, arms[MX_INITIAL].fractions, arms[MX_FINAL].fractions, point, liquid->x);
    subproblem->kernels->expand(plane.mixture, liquid, true);
    mx_cut_evaluate(&plane, cut, index);
    for (const lever *arm = arms; arm < arms + MX_ENDS; arm++) {
        mx_vector slopes;
        pull_back(count, arm, cut->gradient, slopes);
        for (int j = 0; j < count; j++)
            gradient[arm->variables[j]] += slopes[j];
    }
}

/* What an end's own curvature adds: that of its fractions in its amounts, and of the solute's logarithm. */
static void add_bending(int count, const lever *arm, const double *by_fraction, double weight,
                        mx_point *hessian) {
    mx_vector slopes = {0};
    pull_back(count, arm, by_fraction, slopes);
    for (int j = 0; j < count; j++)
        for (int k = 0; k < count; k++)
            hessian[arm->variables[j]][arm->variables[k]] -=
                weight * (slopes[j] * arm->stretch[k] + slopes[k] * arm->stretch[j]) / arm->total;
    hessian[arm->variables[0]][arm->variables[0]] += weight * slopes[0];
}

void mx_oiling_add_cut_hessian(mx_subproblem *subproblem, int index, double weight, mx_point *hessian) {
    mx_cut *cut = &subproblem->cuts[index];
    if (weight == 0 || !(cut->row < 1))
        return;
    int count = subproblem->size + 1, point = cut->origin.place;
    const lever arms[MX_ENDS] = {lever_of(subproblem, MX_INITIAL, point),
                                 lever_of(subproblem, MX_FINAL, point)};
    const mx_plane plane = plane_of(subproblem, index);
    mx_matrix by_fractions = {{0}};
    mx_cut_add_hessian(&plane, cut, weight, by_fractions);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count && plane.liquid->x[i] < LEAST_CURVED; j++)
            by_fractions[i][j] = by_fractions[j][i] = 0;
    for (const lever *arm = arms; arm < arms + MX_ENDS; arm++) {
        mx_matrix half;
        for (int i = 0; i < count; i++)
            pull_back(count, arm, by_fractions[i], half[i]);
        for (int j = 0; j < count; j++) {
            mx_vector column, row;
            for (int i = 0; i < count; i++)
                column[i] = half[i][j];
            for (const lever *other = arms; other < arms + MX_ENDS; other++) {
                pull_back(count, other, column, row);
                for (int k = 0; k < count; k++)
                    hessian[arm->variables[j]][other->variables[k]] += row[k];
            }
        }
        add_bending(count, arm, cut->gradient, weight, hessian);
    }
}
