/* Branch and bound on families of subsets: see docs/theory/family-bound.md. */
#include "nlp/bounds/family/branch.h"
#include "nlp/bounds/family/logic.h"
#include "nlp/bounds/family/solution.h"
#include "nlp/problems/solubility/description.h"

#define PASSES 6 /* of bounding and shrinking, before a node is split */
/* A node that shrank to this share of itself gets another pass. */
#define GOOD_SHRINKAGE 0.6
/* The corners' level when no blend could reach the target. */
#define HIGHEST_LEVEL 1e12

static void *create(const mx_study *study) {
    mx_basis basis = mx_solubility_per_volume(study) ? MX_BASIS_VOLUME
                     : mx_solubility_by_mass(study)  ? MX_BASIS_MASS
                                                     : MX_BASIS_MOLES;
    return mx_solution_bound_create(study, &(mx_solution_terms){.temperature = study->temperature,
                                                                .basis = basis,
                                                                .minimize = study->minimize,
                                                                .miscibility = study->miscibility,
                                                                .tests_blend = true,
                                                                .is_limited = true,
                                                                .floor_liquid = MX_LIQUID_SOLUTION});
}

static void destroy(void *workspace) {
    mx_solution_bound_free(workspace);
}

static size_t node_size(const void *workspace) {
    return mx_family_node_size(&((const mx_solution_bound *)workspace)->family);
}

/* Rounded towards the worse. It may be infinite. */
static double level_at(const mx_study *study, double objective) {
    bool by_mass = mx_solubility_by_mass(study);
    if (objective <= 0)
        return 0;
    if (objective >= (by_mass ? INFINITY : 1))
        return INFINITY;
    double level = by_mass ? objective / 1000 : objective / (1 - objective);
    return level * (study->minimize ? 1 + MX_FAMILY_MARGIN : 1 - MX_FAMILY_MARGIN);
}

/* When maximising, the corners hold the solute at the target, which then needs no row. */
static void root(void *workspace, int size, double target, void *node) {
    const mx_solution_bound *work = workspace;
    double level = work->members.study->minimize ? 0 : level_at(work->members.study, target);
    mx_family_root(&work->family, size, mx_min(level, HIGHEST_LEVEL), node);
}

static void branch(mx_solution_bound *work, void *sibling) {
    mx_family_shares shares;
    mx_family_share_blame(&work->family, &work->blame, &shares);
    mx_family_split_node(&work->family, mx_family_choose_split(&work->family, &shares), sibling);
}

static bool split(void *workspace, double target, void *node, void *sibling, mx_family_hint *hint) {
    mx_solution_bound *work = workspace;
    double level = level_at(work->members.study, target), left = 0;
    for (int pass = 0; pass < PASSES && left < GOOD_SHRINKAGE; pass++) {
        if (!mx_solution_bound_begin(work, node, level) || !mx_solution_bound_separate(work, level))
            return false;
        mx_solution_bound_blame(work);
        if (!mx_rows_contract(&work->rows, &left))
            return false;
    }
    if (!mx_family_load(&work->family, node))
        return false;
    mx_solution_bound_hint(work, hint);
    if (work->broken_rule < 0 || !mx_logic_branch(&work->family, work->broken_rule, sibling))
        branch(work, sibling);
    return true;
}

const mx_family_prover mx_solubility_families = {create, destroy, node_size, root, split, .patience = 2000};
