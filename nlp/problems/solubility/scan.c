/* Each node is a straight path through the allowed compositions, from no solute to the most that min_fraction
 * leaves room for. Its seeds are the roots on that path. */
#include "nlp/problems/solubility/subproblem.h"

#include <string.h>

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

static void aim_paths(int n, int count, double limit, double (*first)[MX_MAX_SIZE],
                      double (*last)[MX_MAX_SIZE], mx_path_block *blocks) {
    double inverse = 1 / limit;
    for (int k = 0; k < count || k % MX_BLOCK_PATHS != 0; k++) {
        mx_path_block *block = &blocks[k / MX_BLOCK_PATHS];
        int place = k % MX_BLOCK_PATHS, node = k < count ? k : count - 1;
        block->origin[0][place] = 0;
        block->direction[0][place] = 1;
        for (int i = 0; i < n; i++) {
            block->origin[1 + i][place] = (float)first[node][i];
            block->direction[1 + i][place] =
                (float)(((1 - limit) * last[node][i] - first[node][i]) * inverse);
        }
    }
}

/* Lifts each fraction to its floor, at the expense of those above theirs. */
static void raise_blend(int n, const double *blend, const double *floors, double *raised) {
    double spare = 1, excess = 0;
    for (int i = 0; i < n; i++) {
        spare -= floors[i];
        excess += mx_max(blend[i] - floors[i], 0);
    }
    for (int i = 0; i < n; i++)
        raised[i] = floors[i] + (excess > 0 ? spare / excess * mx_max(blend[i] - floors[i], 0) : 0);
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
    double first[MX_MAX_NODES][MX_MAX_SIZE], last[MX_MAX_NODES][MX_MAX_SIZE];
    mx_subproblem_place_all(subproblem, lattice, dilute, first[0], sizeof first[0]);
    /* At the highest level a limit on a mean may leave one corner alone. Paths that all ended there would
     * pass by much that is allowed, so under limits each keeps its own direction, and the local solves
     * restore the limit. */
    if (subproblem->mean_limit_count == 0)
        mx_subproblem_place_all(subproblem, lattice, crowded, last[0], sizeof last[0]);
    else
        for (int k = 0; k < lattice->count; k++)
            raise_blend(subproblem->size, first[k], crowded, last[k]);
    aim_paths(subproblem->size, lattice->count, limit, first, last, subproblem->scan.paths);
    return limit;
}

/* The seed at the root that path k holds, but for Eq. 7. */
MX_BY_COUNT void fill_seed(int n, const mx_subproblem *subproblem, int k, mx_seed *restrict seed) {
    const mx_path_block *block = &subproblem->scan.paths[(unsigned)k / MX_BLOCK_PATHS];
    unsigned place = (unsigned)k % MX_BLOCK_PATHS;
    double least = mx_solubility_floor(subproblem->study);
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        seed->x[i] =
            mx_max(block->origin[1 + i][place] + block->root[place] * block->direction[1 + i][place], least);
    seed->x[n] = block->ln_root[place];
    seed->objective = mx_solubility_cost(subproblem, seed->x);
    seed->violation = block->residual[place];
    seed->region = 0;
}

MX_BY_COUNT void fill_seeds(int n, const mx_subproblem *subproblem, int count, mx_seed *restrict seeds) {
    for (int k = 0; k < count; k++)
        fill_seed(n, subproblem, k, &seeds[k]);
    for (int k = 0; mx_solubility_is_pairwise(subproblem) && k < count; k++)
        mx_solubility_judge_pairs(subproblem, &seeds[k]);
}

static void fill_layer(mx_subproblem *subproblem, int count, double limit, bool highest, mx_seed *seeds) {
    subproblem->kernels->saturate_blocks(
        &subproblem->mixture, mx_solid_ln_activity(&subproblem->study->solid, subproblem->study->temperature),
        limit, highest, count, subproblem->scan.paths);
    MX_WITH_COUNT(fill_seeds, subproblem->size, subproblem, count, seeds);
}

/* The root between two others on path k, by bisection. */
static void find_middle_root(mx_subproblem *subproblem, int k, double low, double high, mx_seed *seed) {
    mx_path_block *block = &subproblem->scan.paths[k / MX_BLOCK_PATHS];
    int place = k % MX_BLOCK_PATHS;
    double ln_activity = mx_solid_ln_activity(&subproblem->study->solid, subproblem->study->temperature);
    while (high - low > 1e-4) {
        mx_liquid liquid;
        double middle = 0.5 * (low + high);
        block->ln_root[place] = (float)middle;
        liquid.x[0] = block->root[place] = (float)exp(middle);
        fill_seed(subproblem->size, subproblem, k, seed);
        memcpy(liquid.x + 1, seed->x, (size_t)subproblem->size * sizeof(double));
        subproblem->kernels->expand(&subproblem->mixture, &liquid, false);
        *(liquid.potential[0] > ln_activity ? &low : &high) = middle;
    }
    mx_solubility_judge_pairs(subproblem, seed);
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
        if (layers == 3)
            find_middle_root(subproblem, k, low, high, &middle[k]);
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
