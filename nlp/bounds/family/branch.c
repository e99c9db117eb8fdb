#include "nlp/bounds/family/branch.h"

#include <string.h>

/* An amount's share of the blame counts this many times a set's. */
#define AMOUNT_WEIGHT 1.7
/* Likewise the blame that falls on a set directly, for keeping a constraint from being used. */
#define SET_WEIGHT 2.5
/* Sets with large amounts go first. Blame counts as it is at the first amount, and is scaled no further below
 * the second. */
#define PLAIN_AMOUNT 0.25
#define MINOR_AMOUNT 0.12
/* An amount's range is cut in this ratio, low to high. */
#define CUT_ODDS 0.8
/* Features with less than this share of the largest blame are passed over. */
#define MINOR_BLAME 0.05
/* While a slot holds a set, no amount is split finer than this share of that slot's, or than FINEST. A region
 * that no bound can close then soon comes down to subsets, for the prover. */
#define FINEST_BESIDE_SET 0.05
#define FINEST 3e-3
#define SMALLEST_TRACE 1e-12
/* Beyond this depth only sets are split, so that every path ends in one subset. */
enum { DEEPEST_AMOUNT_SPLIT = 250 };

/* Shares a feature's blame by how far each amount and each set can move the feature. */
static void share_out(mx_family *family, int feature, double blame, mx_family_shares *out) {
    const mx_cell *cell = &family->node->cell;
    double own[MX_CELL_CAPACITY], by_amount[MX_CELL_CAPACITY], by_set[MX_CELL_CAPACITY];
    double mean = 0, widths = DBL_MIN, total = 0;
    for (int j = 0; j < cell->count; j++) {
        mx_interval range = mx_family_slot_range(family, j, feature);
        own[j] = mx_interval_middle(range);
        by_set[j] = mx_interval_width(range) * mx_interval_middle(cell->side[j]);
        mean += own[j] * mx_interval_width(cell->side[j]);
        widths += mx_interval_width(cell->side[j]);
    }
    for (int j = 0; j < cell->count; j++) {
        by_amount[j] =
            feature == MX_FEATURE_NAMED ? 0 : fabs(own[j] - mean / widths) * mx_interval_width(cell->side[j]);
        total += by_amount[j] + by_set[j];
    }
    for (int j = 0; j < cell->count && total > 0 && total < INFINITY; j++) {
        double share = blame * by_set[j] / total;
        out->amounts[j] += blame * by_amount[j] / total;
        out->sets[j] += share;
        out->features[j] = share > out->most[j] ? feature : out->features[j];
        out->most[j] = mx_max(share, out->most[j]);
    }
}

static void split_amount(mx_family *family, int slot, mx_family_node *sibling) {
    mx_family_node *node = family->node;
    mx_interval side = node->cell.side[slot];
    /* The solute's logarithm may span decades, so it is split near its geometric mean. */
    mx_interval solute = mx_family_range(family, MX_FEATURE_SOLUTE);
    double odds = slot == 0 ? sqrt(mx_max(solute.lo / solute.hi, 1e-4)) : CUT_ODDS;
    double cut = side.lo + mx_interval_width(side) * odds / (1 + odds);
    bool low_first = node->centre.lambda[slot] <= cut;
    (low_first ? node : sibling)->cell.side[slot].hi = cut;
    (low_first ? sibling : node)->cell.side[slot].lo = cut;
}

/* A group's area splits by presence, and S_k at its geometric mean. */
static double threshold(const mx_members *members, int feature, mx_interval range) {
    int form =
        feature < MX_FEATURE_FIRST_LIQUID ? 0 : (feature - MX_FEATURE_FIRST_LIQUID) % members->form_count;
    if (form >= MX_FORM_FIRST_GROUP && (form - MX_FORM_FIRST_GROUP) % 2 == 0)
        return sqrt(range.lo * range.hi);
    bool by_presence = (form >= MX_FORM_FIRST_GROUP || feature == MX_FEATURE_NAMED) && range.lo == 0;
    return by_presence ? 0 : mx_interval_middle(range);
}

/* With no feature, or one that does not tell the members apart, the centre's member is parted from the rest.
 */
static void split_set(mx_family *family, int j, int feature, mx_family_node *sibling) {
    const mx_slot *slot = &family->slots[j];
    mx_family_node *node = family->node;
    const double *values = mx_feature_values(family->members, feature);
    double cut = threshold(family->members, feature, mx_family_slot_range(family, j, feature));
    int low = 0, centre = slot->members[0];
    for (int i = 0; i < slot->count; i++) {
        low += values[slot->members[i]] <= cut;
        centre = slot->members[i] == node->centre.members[j] ? slot->members[i] : centre;
    }
    for (int i = 0; i < slot->count; i++) {
        int m = slot->members[i];
        bool with_centre =
            low == 0 || low == slot->count ? m == centre : (values[m] <= cut) == (values[centre] <= cut);
        mx_family_remove(family, with_centre ? sibling : node, j, m);
    }
}

/* The width of an amount's range. It is relative for the solute, and for a set, which may close only as a
 * trace. */
static double fineness(mx_family *family, int slot) {
    mx_interval side = family->node->cell.side[slot];
    if (slot == 0)
        return mx_interval_width(side) * mx_family_values(family, MX_FEATURE_SOLUTE)->least[0] /
               mx_max(mx_family_range(family, MX_FEATURE_SOLUTE).hi, DBL_MIN);
    return family->slots[slot].count > 1 && side.hi > 2 * side.lo && side.hi > SMALLEST_TRACE
               ? 1
               : mx_interval_width(side);
}

void mx_family_share_blame(mx_family *family, const mx_blame *blame, mx_family_shares *shares) {
    const mx_family_node *node = family->node;
    *shares = (mx_family_shares){0};
    for (int j = 0; j < family->slot_count; j++) {
        /* With nothing else to go by, the largest set with the largest amount is split by size. */
        shares->amounts[j] = blame->amounts[j] + 1e-12 * mx_interval_width(node->cell.side[j]);
        shares->sets[j] = blame->sets[j] * SET_WEIGHT + 1e-10 * node->cell.side[j].hi;
        shares->features[j] = MX_FEATURE_BASIS;
    }
    double largest = 0;
    int blamed[MX_MAX_FEATURES], count = 0, feature_count = mx_feature_of(family->members, 2, 0);
    for (int feature = 0; feature < feature_count; feature++) {
        blamed[count] = feature;
        count += blame->features[feature] > 0;
    }
    for (int i = 0; i < count; i++)
        largest = mx_max(blame->features[blamed[i]], largest);
    for (int i = 0; i < count; i++)
        if (blame->features[blamed[i]] > MINOR_BLAME * largest)
            share_out(family, blamed[i], blame->features[blamed[i]], shares);
    for (int j = 1; j < family->slot_count; j++)
        shares->sets[j] *= sqrt(mx_max(node->cell.side[j].hi, MINOR_AMOUNT) / PLAIN_AMOUNT);
}

mx_family_split mx_family_choose_split(mx_family *family, const mx_family_shares *shares) {
    const mx_family_node *node = family->node;
    int amount = -1, set = 0;
    double finest = 0;
    for (int j = 1; j < family->slot_count; j++)
        if (family->slots[j].count > 1) {
            set = set == 0 || shares->sets[j] > shares->sets[set] ? j : set;
            finest = mx_max(mx_max(FINEST_BESIDE_SET * node->cell.side[j].hi, FINEST), finest);
        }
    for (int j = 0; j < family->slot_count; j++)
        if (fineness(family, j) >= finest && (amount < 0 || shares->amounts[j] > shares->amounts[amount]))
            amount = j;
    if (amount >= 0 && (set == 0 || (AMOUNT_WEIGHT * shares->amounts[amount] > shares->sets[set] &&
                                     node->depth < DEEPEST_AMOUNT_SPLIT)))
        return (mx_family_split){amount, MX_SPLIT_AMOUNT, AMOUNT_WEIGHT * shares->amounts[amount]};
    return (mx_family_split){set, shares->features[set], shares->sets[set]};
}

void mx_family_split_node(mx_family *family, mx_family_split split, mx_family_node *sibling) {
    family->node->depth++;
    memcpy(sibling, family->node, mx_family_node_size(family));
    if (split.feature == MX_SPLIT_AMOUNT)
        split_amount(family, split.slot, sibling);
    else
        split_set(family, split.slot, split.feature, sibling);
}
