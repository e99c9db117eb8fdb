/* Each node is a straight path through the allowed compositions, from no solute to the most that min_fraction
 * leaves room for. Its seeds are the outermost roots on that path. */
#include "nlp/problems/solubility.h"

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
    return level;
}

/* Returns the most solute that there is room for. */
static double lay_paths(mx_subproblem *subproblem, const mx_lattice *lattice) {
    int n = subproblem->size;
    double least = mx_solubility_floor(subproblem->study), level = highest_common_fraction(subproblem);
    double limit = mx_max(1 - least / level, 1e-10);
    double dilute[MX_MAX_SIZE], crowded[MX_MAX_SIZE], end[MX_MAX_SIZE];
    for (int i = 0; i < n; i++) {
        dilute[i] = mx_max(subproblem->min_blend[i], least);
        crowded[i] = mx_max(subproblem->min_blend[i], level);
    }
    for (int k = 0; k < lattice->count; k++) {
        mx_saturation_path *path = &subproblem->scan.paths[k];
        mx_lattice_place(n, &lattice->nodes[k], dilute, subproblem->max_blend, path->origin + 1);
        mx_lattice_place(n, &lattice->nodes[k], crowded, subproblem->max_blend, end);
        path->origin[0] = 0;
        path->direction[0] = 1;
        for (int i = 0; i < n; i++)
            path->direction[1 + i] = ((1 - limit) * end[i] - path->origin[1 + i]) / limit;
    }
    return limit;
}

static void fill_layer(mx_subproblem *subproblem, int count, double limit, bool highest, mx_seed *seeds) {
    const mx_study *study = subproblem->study;
    int n = subproblem->size;
    double least = mx_solubility_floor(study);
    subproblem->kernels->saturate(&subproblem->mixture, mx_solubility_ln_activity(study), limit, highest,
                                  count, subproblem->scan.paths);
    for (int k = 0; k < count; k++) {
        const mx_saturation_path *path = &subproblem->scan.paths[k];
        mx_seed *seed = &seeds[k];
        double solute = exp(path->ln_root);
        for (int i = 0; i < n; i++)
            seed->x[i] = mx_max(path->origin[1 + i] + solute * path->direction[1 + i], least);
        seed->x[n] = path->ln_root;
        seed->objective = study->solubility.minimize ? path->ln_root : -path->ln_root;
        seed->violation = path->residual;
        seed->region = 0;
        if (mx_solubility_is_pairwise(subproblem))
            mx_solubility_judge_pairs(subproblem, seed);
    }
}

int mx_solubility_scan(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat, mx_seed *seeds) {
    (void)to_beat;
    int n = subproblem->size, count = lattice->count;
    if (mx_solubility_is_pairwise(subproblem))
        mx_solubility_find_gaps(subproblem);
    double limit = lay_paths(subproblem, lattice);
    bool highest = !subproblem->study->solubility.minimize;
    fill_layer(subproblem, count, limit, highest, seeds);
    if (!subproblem->thorough)
        return 1;
    /* Where the solute oils out, the less favourable root may be the only one that is allowed. */
    fill_layer(subproblem, count, limit, !highest, seeds + count);
    int layers = 1;
    for (int k = 0; k < count; k++) {
        if (fabs(seeds[count + k].x[n] - seeds[k].x[n]) < 1e-2)
            seeds[count + k].violation = INFINITY;
        else
            layers = 2;
    }
    return layers;
}
