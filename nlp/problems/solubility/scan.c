/* Each node is a straight path through the allowed compositions, from no solute to the most that min_fraction
 * leaves room for. Its seeds are the roots on that path. */
#include "nlp/problems/solubility/subproblem.h"

/* The largest blend fraction that all solvents can reach together. */
static double highest_common_fraction(const mx_subproblem *subproblem) {
    double level = 1.0 / subproblem->size;
    for (int round = 0; round < subproblem->size; round++) {
        double spare = 1;
        int sharing = 0;
        for (int i = 0; i < subproblem->size; i++) {
            if (subproblem->min_blend[i] > level)
                spare -= subproblem->min_blend[i];
            else
                sharing++;
        }
        if (sharing == subproblem->size || sharing == 0)
            break;
        level = spare / sharing;
    }
    for (int i = 0; i < subproblem->size; i++)
        level = mx_min(level, subproblem->max_blend[i]);
    if (subproblem->mean_limit_count == 0 || mx_subproblem_has_blend(subproblem, level))
        return level;
    double low = mx_solubility_floor(subproblem->study);
    while (level > low * (1 + 1e-6)) {
        double middle = sqrt(low * level);
        *(mx_subproblem_has_blend(subproblem, middle) ? &low : &level) = middle;
    }
    return low;
}

MX_BY_COUNT void aim_paths(int n, int count, double limit, mx_saturation_path *paths) {
    double inverse = 1 / limit;
    for (mx_saturation_path *path = paths; path < paths + count; path++) {
        path->origin[0] = 0;
        path->direction[0] = 1;
        MX_UNROLLED
        for (int i = 0; i < n; i++)
            path->direction[1 + i] = ((1 - limit) * path->direction[1 + i] - path->origin[1 + i]) * inverse;
    }
}

/* Returns the most solute that there is room for. */
static double lay_paths(mx_subproblem *subproblem, const mx_lattice *lattice) {
    double least = mx_solubility_floor(subproblem->study), level = highest_common_fraction(subproblem);
    double limit = mx_max(1 - least / level, 1e-10), dilute[MX_MAX_SIZE], crowded[MX_MAX_SIZE];
    for (int i = 0; i < subproblem->size; i++) {
        dilute[i] = mx_max(subproblem->min_blend[i], least);
        crowded[i] = mx_max(subproblem->min_blend[i], level);
    }
    if (mx_subproblem_is_laid(subproblem, lattice, dilute, crowded))
        return limit;
    mx_saturation_path *paths = subproblem->scan.paths;
    mx_subproblem_place_all(subproblem, lattice, dilute, paths->origin + 1, sizeof *paths);
    mx_subproblem_place_all(subproblem, lattice, crowded, paths->direction + 1, sizeof *paths);
    MX_WITH_COUNT(aim_paths, subproblem->size, lattice->count, limit, paths);
    return limit;
}

MX_BY_COUNT void fill_seeds(int n, const mx_subproblem *subproblem, int count,
                            const mx_saturation_path *paths, mx_seed *restrict seeds) {
    double least = mx_solubility_floor(subproblem->study);
    for (int k = 0; k < count; k++) {
        MX_UNROLLED
        for (int i = 0; i < n; i++)
            seeds[k].x[i] = mx_max(paths[k].origin[1 + i] + paths[k].root * paths[k].direction[1 + i], least);
        seeds[k].x[n] = paths[k].ln_root;
        seeds[k].objective = mx_solubility_cost(subproblem, seeds[k].x);
        seeds[k].violation = paths[k].residual;
        seeds[k].region = 0;
    }
    for (int k = 0; mx_solubility_is_pairwise(subproblem) && k < count; k++)
        mx_solubility_judge_pairs(subproblem, &seeds[k]);
}

static void fill_layer(mx_subproblem *subproblem, int count, double limit, bool highest, mx_seed *seeds) {
    subproblem->kernels->saturate(
        &subproblem->mixture, mx_solid_ln_activity(&subproblem->study->solid, subproblem->study->temperature),
        limit, highest, count, subproblem->scan.paths);
    MX_WITH_COUNT(fill_seeds, subproblem->size, subproblem, count, subproblem->scan.paths, seeds);
}

/* The root between two others, by bisection. */
static void find_middle_root(const mx_subproblem *subproblem, double low, double high,
                             mx_saturation_path *path) {
    double ln_activity = mx_solid_ln_activity(&subproblem->study->solid, subproblem->study->temperature);
    mx_liquid liquid;
    while (high - low > 1e-4) {
        path->ln_root = 0.5 * (low + high);
        double solute = path->root = exp(path->ln_root);
        for (int i = 0; i <= subproblem->size; i++)
            liquid.x[i] = path->origin[i] + solute * path->direction[i];
        subproblem->kernels->expand(&subproblem->mixture, &liquid, false);
        *(liquid.potential[0] > ln_activity ? &low : &high) = path->ln_root;
    }
}

/* Where the solute oils out, a less favourable root may be the only one allowed. The middle one is never
 * stable. */
static int add_other_roots(mx_subproblem *subproblem, int count, double limit, mx_seed *seeds) {
    int n = subproblem->size, layers = 1;
    mx_seed *other = seeds + count, *middle = other + count;
    fill_layer(subproblem, count, limit, subproblem->study->minimize, other);
    for (int k = 0; k < count; k++) {
        double low = mx_min(seeds[k].x[n], other[k].x[n]), high = mx_max(seeds[k].x[n], other[k].x[n]);
        middle[k].objective = middle[k].violation = INFINITY;
        middle[k].region = 0;
        if (high - low < 1e-2) {
            other[k].violation = INFINITY;
            continue;
        }
        layers = mx_solubility_is_pairwise(subproblem) ? 3 : 2;
        if (layers == 3) {
            find_middle_root(subproblem, low, high, &subproblem->scan.paths[k]);
            fill_seeds(n, subproblem, 1, &subproblem->scan.paths[k], &middle[k]);
        }
    }
    return layers;
}

int mx_solubility_scan(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat, mx_seed *seeds) {
    (void)to_beat;
    if (mx_solubility_is_pairwise(subproblem))
        mx_solubility_find_gaps(subproblem);
    double limit = lay_paths(subproblem, lattice);
    fill_layer(subproblem, lattice->count, limit, !subproblem->study->minimize, seeds);
    return subproblem->thorough ? add_other_roots(subproblem, lattice->count, limit, seeds) : 1;
}
