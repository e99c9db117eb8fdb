/* Branch and bound on families of batches: see docs/theory/family-bound.md. A node is the start's family,
 * then the end's, with the same sets. The end's rows are carried over to the start, where all are weighed
 * together. */
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/bounds/family/branch.h"
#include "nlp/bounds/family/logic.h"
#include "nlp/bounds/family/solution.h"
#include "nlp/problems/crystallisation/description.h"
#include "nlp/problems/crystallisation/proof/coupling.h"

enum {
    PASSES = 4, /* of bounding and shrinking, before a node is split */
    ROUNDS = 3, /* of carried rows and cuts, in a pass */
};
/* For each slot: the depth from which only sets are split. */
#define DEPTH_PER_SLOT 8
/* A node that shrank to this share of itself gets another pass. */
#define GOOD_SHRINKAGE 0.6
/* A row is carried if it cuts off the batch in hand by this share of the bound. */
#define WORTH_CARRYING 0.1
/* A batch that misses its two saturations by more than this, in logarithms, is not tested for stability. */
#define FAR_OFF 1
/* In blame: the range of weights of the end's saturation, the weight of what carrying loses, and that of
 * amounts against sets, since each end has amounts of its own. */
#define LEAST_END_WEIGHT 0.5
#define MOST_END_WEIGHT 5
#define CARRYING_WEIGHT 0.5
#define AMOUNT_DISCOUNT 0.75
/* Products of smaller losses and uses would underflow. */
#define SMALLEST_LIMIT 1e-50

typedef struct {
    const mx_study *study;
    mx_solution_bound *ends[MX_ENDS];
    mx_coupling coupling;
    int origins[MX_GAME_CAPACITY]; /* of each of the start's rows: the end's that it came from, or -1 */
} workspace;

static void destroy(void *memory) {
    workspace *work = memory;
    for (int end = 0; end < MX_ENDS; end++)
        mx_solution_bound_free(work->ends[end]);
    free(work);
}

/* No row knows the path between the ends, so under `oiling_out: forbid` whole families would stay open. */
static void *create(const mx_study *study) {
    if (mx_crystallisation_forbids_oiling(study))
        return NULL;
    workspace *work = mx_allocate(1, sizeof *work);
    work->study = study;
    work->coupling.adds = mx_crystallisation_adds(study);
    for (int end = 0; end < MX_ENDS; end++) {
        mx_solution_terms terms = {.temperature = mx_crystallisation_temperature(study, end),
                                   .basis = MX_BASIS_MASS,
                                   .minimize = end == MX_FINAL,
                                   .may_be_thin = end == MX_INITIAL && mx_crystallisation_may_be_thin(study),
                                   .miscibility = MX_MISCIBILITY_STABLE,
                                   .is_limited = end == MX_FINAL,
                                   .floor_liquid = MX_LIQUID_BLEND};
        if (!(work->ends[end] = mx_solution_bound_create(study, &terms))) {
            destroy(work);
            return NULL;
        }
        work->coupling.families[end] = &work->ends[end]->family;
    }
    return work;
}

static size_t node_size(const void *memory) {
    return MX_ENDS * mx_family_node_size(&((const workspace *)memory)->ends[0]->family);
}

static mx_family_node *part_of(const workspace *work, void *node, int end) {
    return (mx_family_node *)((char *)node + (size_t)end * mx_family_node_size(&work->ends[0]->family));
}

/* The slots are in the order of the end's amounts. */
static void root(void *memory, int size, double target, void *node) {
    (void)target;
    workspace *work = memory;
    for (int end = 0; end < MX_ENDS; end++)
        mx_family_root(&work->ends[end]->family, size, 0, part_of(work, node, end));
    part_of(work, node, MX_INITIAL)->first_ordered = size + 1;
}

/* False if no batch can reach the target. */
static bool set_target(workspace *work, double target) {
    const double *settings = work->study->settings;
    bool by_use = mx_crystallisation_counts_use(work->study);
    double loss = mx_min(by_use ? 1 : -target, mx_min(1 - settings[MX_MIN_YIELD] + MX_FAMILY_MARGIN, 1));
    double use = mx_min(by_use ? target : INFINITY, settings[MX_MAX_SOLVENT_USE]) * (1 + MX_FAMILY_MARGIN);
    work->coupling.most_loss = mx_max(loss, SMALLEST_LIMIT);
    work->coupling.most_use = mx_max(use, SMALLEST_LIMIT);
    return loss > 0 && use > 0 && use >= settings[MX_MIN_SOLVENT_USE];
}

/* In g per g of solvent: the least solute of a start, and the most of an end. */
static double level_of(const workspace *work, int end) {
    double loss = work->coupling.most_loss;
    return end == MX_INITIAL
               ? 1 / work->coupling.most_use
               : (1 + MX_FAMILY_MARGIN) * loss / ((1 - loss) * work->study->settings[MX_MIN_SOLVENT_USE]);
}

/* The most solute of a start, in the same unit. Without addition its solvent is all that there will be. */
static double thickest_start(const workspace *work) {
    const double *settings = work->study->settings;
    double by_use =
        work->coupling.adds ? INFINITY : 1 / ((1 - work->coupling.most_loss) * settings[MX_MIN_SOLVENT_USE]);
    return mx_min(mx_crystallisation_limits_concentration(work->study)
                      ? settings[MX_MAX_INITIAL_CONCENTRATION] / 1000
                      : INFINITY,
                  by_use);
}

static void share_sets(const workspace *work, void *node) {
    mx_family_node *start = part_of(work, node, MX_INITIAL), *end = part_of(work, node, MX_FINAL);
    for (int word = 0; word < (end->cell.count - 1) * work->ends[0]->family.words; word++)
        start->sets[word] = end->sets[word] &= start->sets[word];
    start->depth = end->depth = start->depth > end->depth ? start->depth : end->depth;
}

static void carry(workspace *work, int origin, const mx_family_point *start) {
    mx_family_rows *rows = &work->ends[MX_INITIAL]->rows;
    mx_family_row *row = mx_rows_next(rows);
    if (!row ||
        !mx_coupling_carry(&work->coupling, work->ends[MX_FINAL]->rows.rows[origin].lines, start, row->lines))
        return;
    if (rows->game.columns > 0 &&
        !(mx_rows_value(rows, rows->game.rows, start) > WORTH_CARRYING * fabs(rows->bound)))
        return;
    row->is_constraint = true;
    row->is_relaxed = false;
    work->origins[rows->game.rows] = origin;
    mx_rows_add(rows);
}

/* Makes the batch where the rows are least the node's centre. Adds rows for what it breaks, or blames what
 * stands in the way of one. */
static void examine_batch(workspace *work) {
    mx_solution_bound *start = work->ends[MX_INITIAL], *end = work->ends[MX_FINAL];
    mx_family_point *points[MX_ENDS] = {&start->family.node->centre, &end->family.node->centre};
    *points[MX_INITIAL] = mx_rows_point(&start->rows, 0);
    *points[MX_FINAL] = mx_coupling_end(&work->coupling, end->rows.rows[0].lines, points[MX_INITIAL]);
    end->rows.least = (mx_family_mean){1, {1}, {*points[MX_FINAL]}, 0};
    double shortfall = 0;
    for (int k = 0; k < MX_ENDS; k++) {
        mx_blame_clear(&work->ends[k]->family, &work->ends[k]->blame);
        shortfall += mx_solution_bound_shortfall(work->ends[k], points[k]);
    }
    mx_linear_add_broken(&end->rows, level_of(work, MX_FINAL));
    bool promising = shortfall > 0;
    for (int k = MX_FINAL; k >= 0 && shortfall > -FAR_OFF; k--)
        promising &= !mx_solution_bound_cut(work->ends[k], points[k], mx_max(shortfall, 0));
    start->broken_rule = promising ? mx_logic_first_broken(&start->family, points[MX_INITIAL]) : -1;
    if (promising && start->broken_rule < 0)
        mx_solution_bound_note_promise(start, shortfall);
    for (int r = 0; r < end->rows.game.rows; r++)
        if (mx_rows_value(&end->rows, r, points[MX_FINAL]) > WORTH_CARRYING * fabs(start->rows.bound))
            carry(work, r, points[MX_INITIAL]);
}

static bool separate_batch(workspace *work) {
    mx_family_rows *rows = &work->ends[MX_INITIAL]->rows;
    mx_family_point guess = rows->family->node->centre;
    mx_cell_centre(&rows->family->node->cell, guess.lambda);
    for (int r = 0; r < MX_GAME_CAPACITY; r++)
        work->origins[r] = -1;
    carry(work, 0, &guess);
    for (int round = 1; mx_rows_combine(rows); round++) {
        if (round > ROUNDS)
            return true;
        int added = mx_linear_add_broken(rows, level_of(work, MX_INITIAL)) +
                    mx_linear_add_level(rows, thickest_start(work), 1);
        if (added > 0 && !mx_rows_combine(rows))
            return false;
        int before = rows->game.rows;
        examine_batch(work);
        if (rows->game.rows == before)
            return true;
    }
    return false;
}

static double relative_width(mx_family *family, int feature) {
    mx_interval range = mx_family_range(family, feature);
    return mx_interval_width(range) / (range.hi + DBL_MIN) + DBL_MIN;
}

/* The end's rows count as much as what was carried from them. What was lost in carrying is blamed on the
 * ranges that make up the charge's. */
static void blame_batch(workspace *work) {
    mx_solution_bound *start = work->ends[MX_INITIAL], *end = work->ends[MX_FINAL];
    double lost = 0;
    for (int r = 0; r < end->rows.game.rows; r++) {
        double weight = 0;
        for (int k = 0; k < start->rows.game.rows; k++)
            weight += work->origins[k] == r ? start->rows.rows[k].weight : 0;
        end->rows.rows[r].weight = weight =
            mx_min(mx_max(weight, r == 0 ? LEAST_END_WEIGHT : 0), MOST_END_WEIGHT);
        lost += CARRYING_WEIGHT * weight * mx_max(mx_rows_value(&end->rows, r, &end->family.node->centre), 0);
    }
    double widths[] = {relative_width(&start->family, MX_FEATURE_SOLUTE),
                       relative_width(&end->family, MX_FEATURE_SOLUTE),
                       relative_width(&end->family, MX_FEATURE_BASIS)};
    lost /= widths[0] + widths[1] + widths[2];
    start->blame.features[MX_FEATURE_SOLUTE] += lost * widths[0];
    end->blame.features[MX_FEATURE_SOLUTE] += lost * widths[1];
    end->blame.features[MX_FEATURE_BASIS] += lost * widths[2];
    mx_solution_bound_blame(start);
    mx_solution_bound_blame(end);
}

/* Sets the share of the node that is left. False if nothing is. */
static bool take_pass(workspace *work, void *node, double *left) {
    mx_solution_bound *start = work->ends[MX_INITIAL], *end = work->ends[MX_FINAL];
    mx_family_node *first = start->family.node = part_of(work, node, MX_INITIAL),
                   *last = part_of(work, node, MX_FINAL);
    share_sets(work, node);
    if (!mx_family_load(&end->family, last) || !mx_coupling_narrow(&work->coupling))
        return false;
    double level = level_of(work, MX_FINAL), end_left = 1;
    if (!mx_solution_bound_begin(end, last, level))
        return false;
    if (!mx_rows_combine(&end->rows))
        return false;
    if (!mx_solution_bound_begin(start, first, level_of(work, MX_INITIAL)) || !separate_batch(work))
        return false;
    blame_batch(work);
    if (!mx_rows_contract(&start->rows, left) || !mx_rows_contract(&end->rows, &end_left))
        return false;
    *left = mx_min(*left, end_left);
    return true;
}

/* Deep in the tree, amounts have had their chance, and the subsets' own prover is the surer way. */
static bool has_only_sets_to_split(const mx_family *family) {
    int members = 0;
    for (int j = 1; j < family->slot_count; j++)
        members += family->slots[j].count;
    return members >= family->slot_count && family->node->depth >= DEPTH_PER_SLOT * family->slot_count;
}

/* A set's blame is that of both ends. */
static void branch(workspace *work, void *sibling) {
    mx_family_shares shares[MX_ENDS];
    mx_family_split splits[MX_ENDS];
    double discount = has_only_sets_to_split(&work->ends[0]->family) ? 0 : AMOUNT_DISCOUNT;
    for (int end = 0; end < MX_ENDS; end++) {
        mx_family_share_blame(&work->ends[end]->family, &work->ends[end]->blame, &shares[end]);
        for (int j = 0; j < MX_CELL_CAPACITY; j++)
            shares[end].amounts[j] *= discount;
    }
    for (int j = 1; j < work->ends[0]->family.slot_count; j++) {
        int more = shares[MX_FINAL].sets[j] > shares[MX_INITIAL].sets[j];
        shares[more].sets[j] += shares[!more].sets[j];
    }
    for (int end = 0; end < MX_ENDS; end++)
        splits[end] = mx_family_choose_split(&work->ends[end]->family, &shares[end]);
    int end = splits[MX_FINAL].gain >= splits[MX_INITIAL].gain ? MX_FINAL : MX_INITIAL;
    mx_family_split_node(&work->ends[end]->family, splits[end], part_of(work, sibling, end));
}

static bool split(void *memory, double target, void *node, void *sibling, mx_family_hint *hint) {
    workspace *work = memory;
    mx_solution_bound *start = work->ends[MX_INITIAL];
    double left = 0;
    if (!set_target(work, target))
        return false;
    for (int pass = 0; pass < PASSES && left < GOOD_SHRINKAGE; pass++)
        if (!take_pass(work, node, &left))
            return false;
    share_sets(work, node);
    for (int end = 0; end < MX_ENDS; end++)
        if (!mx_family_load(&work->ends[end]->family, part_of(work, node, end)))
            return false;
    mx_solution_bound_hint(start, hint);
    memcpy(sibling, node, node_size(work));
    if (start->broken_rule < 0 ||
        !mx_logic_branch(&start->family, start->broken_rule, part_of(work, sibling, MX_INITIAL)))
        branch(work, sibling);
    share_sets(work, node);
    share_sets(work, sibling);
    return true;
}

const mx_family_prover mx_crystallisation_families = {create, destroy, node_size,
                                                      root,   split,   .patience = 100};
