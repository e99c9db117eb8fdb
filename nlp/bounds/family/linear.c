#include "nlp/bounds/family/linear.h"

#include "core/limits.h"

enum { EVERY_SLOT = -1, MOST_CONSTRAINTS = 3 * MX_MAX_SIZE + MX_MAX_MEAN_LIMITS };
/* A constraint gets a row if it is broken by this share of the bound's distance from 0. Under limits the
 * slightest breach counts, since they may leave few points or none. */
#define WORTH_A_ROW 0.02
#define WORTH_A_ROW_UNDER_LIMITS 1e-6
/* A conflict among the constraints is looked for this near the root, and with this many attempts. */
enum { CONFLICT_DEPTH = 8, CONFLICT_ROUNDS = 3 };
/* A point keeps a constraint if it breaks it by less than this. */
#define SLACK 1e-6

/* A feature, of one slot or summed over all. */
typedef struct {
    int feature, slot;
} quantity;

/* sign (part - limit whole) <= 0. It is measured in `unit` times the whole. */
typedef struct {
    quantity part, whole;
    double limit, sign, unit;
    bool is_own; /* it is a bound on the solvent in the part's slot */
} constraint;

static double value_of(const mx_family *family, const mx_family_point *point, quantity what) {
    return what.slot == EVERY_SLOT
               ? mx_family_value(family, point, what.feature)
               : point->lambda[what.slot] *
                     mx_feature_values(family->members, what.feature)[point->members[what.slot]];
}

static double excess_at(const mx_family *family, const constraint *rule, const mx_family_point *point) {
    return rule->sign *
           (value_of(family, point, rule->part) - rule->limit * value_of(family, point, rule->whole));
}

static double scale_at(const mx_family *family, const constraint *rule, const mx_family_point *point) {
    return 1 / mx_max(rule->unit * value_of(family, point, rule->whole), 1e-50);
}

static double scale_over(mx_family *family, const constraint *rule) {
    return 1 / mx_max(rule->unit * mx_family_range(family, rule->whole.feature).hi, 1e-50);
}

static double worth_a_row(const mx_family *family) {
    return family->members->study->limit_count > 0 ? WORTH_A_ROW_UNDER_LIMITS : WORTH_A_ROW;
}

static bool add_row(mx_family_rows *rows, const constraint *rule, double scale, bool is_capped) {
    mx_family *family = rows->family;
    const mx_row_layout *layout = &family->layout;
    mx_family_row *row = mx_rows_next(rows);
    if (!row)
        return false;
    for (int j = 0; j < family->slot_count; j++) {
        const double *parts = mx_family_values(family, rule->part.feature)->values[j],
                     *wholes = mx_family_values(family, rule->whole.feature)->values[j];
        double on_part = rule->part.slot == EVERY_SLOT || rule->part.slot == j ? scale * rule->sign : 0;
        double on_whole =
            rule->whole.slot == EVERY_SLOT || rule->whole.slot == j ? scale * rule->sign * rule->limit : 0;
        for (int i = 0, place = layout->starts[j]; place < layout->starts[j + 1]; i++, place++) {
            double part = on_part * parts[i], whole = on_whole * wholes[i];
            row->lines[place] = part - whole - MX_FAMILY_MARGIN * (fabs(part) + fabs(whole));
            row->lines[layout->length + place] = 0;
        }
    }
    row->is_constraint = is_capped;
    row->is_relaxed = false;
    mx_rows_add(rows);
    return true;
}

/* Those that hold for the point's members. A solvent's own bounds hold only where it is present. */
static int list_constraints(const mx_family *family, const mx_family_point *point, constraint *list) {
    const mx_members *members = family->members;
    const mx_study *study = members->study;
    if (!members->terms.is_limited)
        return 0;
    int count = 0, moles = mx_feature_of(members, MX_LIQUID_BLEND, MX_FORM_MOLES);
    quantity blend = {moles, EVERY_SLOT},
             floor_whole = {mx_feature_of(members, members->terms.floor_liquid, MX_FORM_MOLES), EVERY_SLOT};
    for (int j = 1; j < family->slot_count; j++) {
        const mx_solvent *solvent = &study->solvents[members->items[point->members[j]].solvents[0]];
        if (study->min_fraction > 0)
            list[count++] = (constraint){{moles, j}, floor_whole, study->min_fraction, -1, .unit = 1};
        if (solvent->min_blend > 0)
            list[count++] = (constraint){{moles, j}, blend, solvent->min_blend, -1, 1, .is_own = true};
        if (solvent->max_blend < 1)
            list[count++] = (constraint){{moles, j}, blend, solvent->max_blend, 1, 1, .is_own = true};
    }
    for (const mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++) {
        int measure = limit->by_volume ? MX_FEATURE_MILLILITRES : MX_FEATURE_MASS;
        constraint rule = {{measure, 1},           {measure, EVERY_SLOT},        limit->value,
                           limit->is_max ? 1 : -1, mx_limit_scale(study, limit), limit->solvent >= 0};
        if (limit->solvent < 0)
            rule.part = (quantity){MX_FEATURE_FIRST_PROPERTY + limit->property, EVERY_SLOT};

        while (limit->solvent >= 0 && rule.part.slot < family->slot_count &&
               members->items[point->members[rule.part.slot]].solvents[0] != limit->solvent)
            rule.part.slot++;
        if (rule.part.slot < family->slot_count)
            list[count++] = rule;
    }
    return count;
}

/* A solvent's own bound does not hold for the other members of its slot. */
static bool holds_throughout(const mx_family *family, const constraint *rule) {
    return !rule->is_own || family->slots[rule->part.slot].count == 1;
}

static bool add_if_broken(mx_family_rows *rows, const constraint *rule) {
    const mx_family_mean *mean = &rows->least;
    double excess = 0;
    for (int i = 0; i < mean->count; i++)
        excess += mean->weights[i] * excess_at(rows->family, rule, &mean->points[i]);
    if (!(excess > 0))
        return false;
    double scale = scale_over(rows->family, rule);
    return excess * scale > worth_a_row(rows->family) * mx_min(fabs(rows->bound), 1) + MX_FAMILY_MARGIN &&
           add_row(rows, rule, scale, true);
}

int mx_linear_add_level(mx_family_rows *rows, double level, double sign) {
    constraint rule = {
        {MX_FEATURE_SOLUTE, EVERY_SLOT}, {MX_FEATURE_BASIS, EVERY_SLOT}, level, sign, .unit = level};
    return level > 0 && level < INFINITY && add_if_broken(rows, &rule);
}

int mx_linear_add_broken(mx_family_rows *rows, double level) {
    const mx_family *family = rows->family;
    constraint list[MOST_CONSTRAINTS];
    int count = list_constraints(family, rows->least.points, list), added = 0;
    for (const constraint *rule = list; rule < list + count; rule++)
        added += holds_throughout(family, rule) && add_if_broken(rows, rule);
    return added + mx_linear_add_level(rows, level, family->members->terms.minimize ? 1 : -1);
}

bool mx_linear_conflict(mx_family_rows *rows) {
    mx_family *family = rows->family;
    if (family->members->study->limit_count == 0 || family->node->depth >= CONFLICT_DEPTH)
        return false;
    mx_family_point any = {0};
    for (int j = 0; j < family->slot_count; j++)
        any.members[j] = family->slots[j].members[0];
    constraint list[MOST_CONSTRAINTS];
    int count = list_constraints(family, &any, list);
    mx_rows_begin(rows);
    for (const constraint *rule = list; rule < list + count; rule++)
        if (holds_throughout(family, rule))
            add_row(rows, rule, scale_over(family, rule), false);
    for (int round = 0; round < CONFLICT_ROUNDS && rows->game.rows > 1; round++)
        if (!mx_rows_combine(rows))
            return true;
    return false;
}

bool mx_linear_blame(const mx_family *family, const mx_family_point *point, double weight, mx_blame *blame) {
    constraint list[MOST_CONSTRAINTS];
    const constraint *worst = NULL;
    double most = SLACK;
    for (int k = list_constraints(family, point, list) - 1; k >= 0; k--) {
        double excess = excess_at(family, &list[k], point) * scale_at(family, &list[k], point);
        worst = excess > most ? &list[k] : worst;
        most = mx_max(excess, most);
    }
    if (!worst || most < worth_a_row(family) * mx_min(weight, 1))
        return false;
    if (!holds_throughout(family, worst)) {
        blame->features[MX_FEATURE_NAMED] += weight;
    } else {
        blame->features[worst->part.feature] += weight / 2;
        blame->features[worst->whole.feature] += weight / 2;
    }
    return true;
}

/* In the ratio of the first member's moles to the second's. */
static const mx_pair_gaps *gaps_of(mx_gap_cache *cache, const mx_members *members, int first, int second) {
    size_t key = (size_t)second * (size_t)(second - 1) / 2 + (size_t)first + 1,
           place = key % MX_GAP_CACHE_SLOTS;
    if (cache->slots[place].key != key) {
        int solvents[] = {members->items[first].solvents[0], members->items[second].solvents[0]};
        bool known = mx_enclosure_load(&cache->pair, members->table, false, 2, solvents);
        cache->slots[place].key = key;
        cache->slots[place].gaps = known ? mx_pair_gaps_find(&cache->pair) : (mx_pair_gaps){0};
    }
    return &cache->slots[place].gaps;
}

/* For two slots with one member each. Returns whether the cell reaches at most one side of the gap. */
static bool add_side(mx_family_rows *rows, constraint below, constraint above) {
    const mx_family *family = rows->family;
    mx_family_point lowest = rows->least.points[0], highest = lowest;
    mx_interval top = family->node->cell.side[below.part.slot],
                bottom = family->node->cell.side[below.whole.slot];
    lowest.lambda[below.part.slot] = top.lo * (1 - MX_FAMILY_MARGIN);
    lowest.lambda[below.whole.slot] = bottom.hi;
    highest.lambda[below.part.slot] = top.hi * (1 + MX_FAMILY_MARGIN);
    highest.lambda[below.whole.slot] = bottom.lo;
    const constraint *side = excess_at(family, &below, &lowest) > 0    ? &above
                             : excess_at(family, &above, &highest) > 0 ? &below
                                                                       : NULL;
    return side && add_row(rows, side, scale_at(family, side, &lowest), true);
}

bool mx_linear_separate_pair(mx_family_rows *rows, mx_gap_cache *cache, const mx_family_point *point,
                             double weight, mx_blame *blame) {
    const mx_family *family = rows->family;
    int moles = mx_feature_of(family->members, MX_LIQUID_BLEND, MX_FORM_MOLES);
    for (int second = 2; second < family->slot_count; second++)
        for (int first = 1; first < second; first++) {
            int i = point->members[first] < point->members[second] ? first : second, j = first + second - i;
            if (point->members[i] == point->members[j])
                continue;
            const mx_pair_gaps *gaps = gaps_of(cache, family->members, point->members[i], point->members[j]);
            quantity top = {moles, i}, bottom = {moles, j};
            double ratio = value_of(family, point, top) / value_of(family, point, bottom);
            for (const mx_interval *gap = gaps->ratios; gap < gaps->ratios + gaps->count; gap++) {
                if (!(ratio > gap->lo * (1 + SLACK) && ratio < gap->hi * (1 - SLACK)))
                    continue;
                int open = family->slots[first].count > 1    ? first
                           : family->slots[second].count > 1 ? second
                                                             : 0;
                if (open) {
                    blame->sets[open] += weight;
                } else if (!add_side(rows, (constraint){top, bottom, gap->lo, 1, .unit = gap->lo},
                                     (constraint){top, bottom, gap->hi, -1, .unit = gap->hi})) {
                    const mx_interval *sides = family->node->cell.side;
                    blame->amounts[sides[i].lo * sides[j].hi < sides[j].lo * sides[i].hi ? i : j] += weight;
                }
                return true;
            }
        }
    return false;
}
