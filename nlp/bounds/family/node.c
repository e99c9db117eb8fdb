#include "nlp/bounds/family/node.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/bounds/family/logic.h"

void mx_family_create(mx_family *family, mx_members *members) {
    family->members = members;
    family->kernels = mx_family_kernels_choose();
    family->words = members->count / 64 + 1;
    for (int j = 0; j <= members->study->max_size; j++) {
        mx_slot *slot = &family->slots[j];
        size_t capacity = (size_t)(j == 0 ? 0 : members->count) + MX_FAMILY_LANES;
        slot->set = mx_allocate((size_t)family->words, sizeof *slot->set);
        slot->members = mx_allocate(capacity, sizeof *slot->members);
        slot->storage = mx_allocate(capacity * (size_t)mx_feature_of(members, 2, 0), sizeof *slot->storage);
    }
    mx_slot *solute = &family->slots[0];
    solute->count = 1;
    for (int i = 0; i < MX_FAMILY_LANES; i++)
        solute->members[i] = members->count;
    solute->some_have = solute->all_have = members->items[members->count].has;
}

void mx_family_free(mx_family *family) {
    for (int j = 0; j < MX_CELL_CAPACITY; j++) {
        free(family->slots[j].set);
        free(family->slots[j].members);
        free(family->slots[j].storage);
    }
}

double *mx_family_allocate_row(const mx_family *family) {
    const mx_members *members = family->members;
    return mx_allocate(2 * (size_t)(members->count + MX_FAMILY_LANES) *
                           (size_t)(members->study->max_size + 1),
                       sizeof(double));
}

/* The slot of a required solvent that is no member stays empty. */
void mx_family_root(const mx_family *family, int size, double level, mx_family_node *node) {
    const mx_members *members = family->members;
    const mx_study *study = members->study;
    memset(node, 0, mx_family_node_size(family));
    node->level = level;
    node->cell = mx_cell_whole(size + 1);
    node->first_ordered = 1;
    for (int solvent = 0; solvent < study->solvent_count; solvent++)
        node->first_ordered += study->solvents[solvent].required;
    for (int m = 0, required = 1; m < members->count && node->first_ordered <= size + 1; m++) {
        bool is_required = study->solvents[members->items[m].solvents[0]].required;
        for (int j = 1; j <= size; j++)
            if (is_required ? j == required : j >= node->first_ordered)
                node->sets[(j - 1) * family->words + m / 64] |= UINT64_C(1) << m % 64;
        required += is_required;
    }
}

static void forget_features(mx_family *family, mx_slot *slot) {
    family->sets_version++;
    slot->version++;
    slot->stored = 0;
}

static void note_rule_sets(const mx_members *members, mx_slot *slot) {
    for (int set = 0; set < 2; set++) {
        slot->some_in[set] = 0;
        slot->all_in[set] = UINT64_MAX;
        for (int i = 0; i < slot->count; i++) {
            slot->some_in[set] |= members->items[slot->members[i]].rule_sets[set];
            slot->all_in[set] &= members->items[slot->members[i]].rule_sets[set];
        }
    }
}

static void load_slot(mx_family *family, int j) {
    mx_slot *slot = &family->slots[j];
    const uint64_t *set = family->node->sets + (j - 1) * family->words;
    size_t bytes = (size_t)family->words * sizeof *set;
    if (memcmp(slot->set, set, bytes) == 0)
        return;
    memcpy(slot->set, set, bytes);
    forget_features(family, slot);
    int count = 0;
    mx_group_set some_have = 0, some_clash = 0, all_have = ~some_have, all_clash = ~some_clash;
    for (int word = 0; word < family->words; word++)
        for (uint64_t bits = set[word]; bits; bits &= bits - 1) {
            int m = slot->members[count++] = 64 * word + __builtin_ctzll(bits);
            const mx_member *member = &family->members->items[m];
            some_have |= member->has;
            all_have &= member->has;
            some_clash |= member->clashes;
            all_clash &= member->clashes;
        }
    slot->count = count;
    for (int i = count; i % family->kernels->width != 0; i++)
        slot->members[i] = slot->members[count - 1];
    slot->some_have = some_have;
    slot->all_have = all_have;
    slot->some_clash = some_clash;
    slot->all_clash = all_clash;
    if (family->members->study->rule_count > 0)
        note_rule_sets(family->members, slot);
}

/* Removes from slot j the members that lack a parameter with what the others surely hold, or of which the
 * others use every copy. Returns whether there were any. */
static bool remove_misfits(mx_family *family, int j) {
    const mx_slot *slot = &family->slots[j];
    const mx_member *items = family->members->items;
    mx_group_set present = 0, barred = 0;
    bool removed = false;
    for (int i = 1; i < family->slot_count; i++) {
        const mx_slot *other = &family->slots[i];
        present |= other->all_have;
        barred |= other->all_clash;
        int m = other->members[0], used = 0;
        if (i == j || other->count > 1 || !(slot->set[m / 64] >> m % 64 & 1))
            continue;
        for (int k = 1; k < family->slot_count; k++)
            used += k != j && family->slots[k].count == 1 && family->slots[k].members[0] == m;
        if (used >= items[m].copies) {
            mx_family_remove(family, family->node, j, m);
            removed = true;
        }
    }
    if (!(slot->some_have & barred) && !(slot->some_clash & present))
        return removed;
    for (int i = 0; i < slot->count; i++)
        if ((items[slot->members[i]].has & barred) || (items[slot->members[i]].clashes & present))
            mx_family_remove(family, family->node, j, slot->members[i]);
    return true;
}

static bool load_slots(mx_family *family) {
    for (bool changed = true; changed;) {
        for (int j = 1; j < family->slot_count; j++) {
            load_slot(family, j);
            if (family->slots[j].count == 0)
                return false;
        }
        changed = mx_logic_remove_breakers(family);
        for (int j = 1; j < family->slot_count; j++)
            changed |= remove_misfits(family, j);
    }
    return true;
}

/* A slot is at most the mean of those before it, and at least the mean of those after it. */
static bool impose_order(mx_family_node *node) {
    mx_cell *cell = &node->cell;
    for (int j = node->first_ordered; j < cell->count; j++) {
        double before = 1 + MX_FAMILY_MARGIN, after = 1 - MX_FAMILY_MARGIN;
        for (int i = 0; i < cell->count; i++) {
            before -= i < node->first_ordered || i > j ? cell->side[i].lo : 0;
            after -= i < j ? cell->side[i].hi : 0;
        }
        cell->side[j].hi = mx_min(before / (j - node->first_ordered + 1), cell->side[j].hi);
        cell->side[j].lo = mx_max(after / (cell->count - j), cell->side[j].lo);
        if (j > node->first_ordered)
            cell->side[j].hi = mx_min(cell->side[j - 1].hi, cell->side[j].hi);
    }
    for (int j = cell->count - 2; j >= node->first_ordered; j--)
        cell->side[j].lo = mx_max(cell->side[j + 1].lo, cell->side[j].lo);
    for (int j = 0; j < cell->count; j++)
        if (mx_interval_is_empty(cell->side[j]))
            return false;
    return mx_cell_tighten(cell);
}

static void impose_floor(mx_family *family) {
    const mx_members *members = family->members;
    double least =
        mx_members_floor(members) * (1 - MX_FAMILY_MARGIN) *
        mx_family_range(family, mx_feature_of(members, members->terms.floor_liquid, MX_FORM_MOLES)).lo;
    for (int j = 1; j < family->slot_count; j++) {
        double most =
            mx_family_values(family, mx_feature_of(members, MX_LIQUID_BLEND, MX_FORM_MOLES))->most[j];
        family->node->cell.side[j].lo = mx_max(least / most, family->node->cell.side[j].lo);
    }
}

static void lay_out(mx_family *family) {
    mx_row_layout *layout = &family->layout;
    int width = family->kernels->width;
    layout->cell = &family->node->cell;
    for (int j = 0; j < family->slot_count; j++)
        layout->starts[j + 1] = layout->starts[j] + ((family->slots[j].count + width - 1) & -width);
    layout->length = layout->starts[family->slot_count];
}

bool mx_family_load(mx_family *family, mx_family_node *node) {
    family->node = node;
    family->sets_version += family->slot_count != node->cell.count;
    family->slot_count = node->cell.count;
    if (family->members->level != node->level) {
        mx_members_place_corners(family->members, node->level);
        for (int j = 0; j < MX_CELL_CAPACITY; j++)
            forget_features(family, &family->slots[j]);
    }
    if (!load_slots(family))
        return false;
    lay_out(family);
    family->version++;
    if (mx_members_floor(family->members) > 0)
        impose_floor(family);
    family->version++;
    return impose_order(node);
}

void mx_family_gather(mx_family *family, int feature) {
    mx_family_feature *known = &family->features[feature];
    for (int j = 0; j < family->slot_count; j++) {
        mx_slot *slot = &family->slots[j];
        if (known->slot_versions[j] == slot->version)
            continue;
        int length = family->layout.starts[j + 1] - family->layout.starts[j];
        double *values = slot->storage + slot->stored;
        mx_interval range = family->kernels->gather(mx_feature_values(family->members, feature), length,
                                                    slot->members, values);
        slot->stored += (size_t)length;
        known->slot_versions[j] = slot->version;
        known->at.values[j] = values;
        known->at.least[j] = range.lo;
        known->at.most[j] = range.hi;
    }
    known->version = family->sets_version;
}

void mx_family_find_range(mx_family *family, int feature) {
    family->features[feature].range =
        family->kernels->range(&family->node->cell, mx_family_values(family, feature));
    family->features[feature].range_version = family->version;
}

double mx_family_fill(const mx_cell *cell, const double *costs, double *lambda, double *price) {
    int order[MX_CELL_CAPACITY];
    double rest = 1, sum = 0;
    for (int j = 0; j < cell->count; j++) {
        int place = j;
        for (; place > 0 && costs[order[place - 1]] > costs[j]; place--)
            order[place] = order[place - 1];
        order[place] = j;
        rest -= cell->side[j].lo;
    }
    for (int place = 0; place < cell->count; place++) {
        int j = order[place];
        double added = mx_max(mx_min(mx_interval_width(cell->side[j]), rest), 0);
        if (place == 0 || rest > 0)
            *price = costs[j];
        lambda[j] = cell->side[j].lo + added;
        rest -= added;
        sum += lambda[j] * costs[j];
    }
    return sum;
}

mx_interval mx_family_moles(mx_family *family, int slot) {
    if (slot == 0)
        return mx_family_range(family, MX_FEATURE_SOLUTE);
    return mx_interval_scale(family->node->cell.side[slot],
                             mx_members_moles(family->members)[family->slots[slot].members[0]]);
}
