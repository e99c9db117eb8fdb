#include "nlp/bounds/family/solution.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/bounds/family/logic.h"

#define CUT_ROUNDS 3 /* of rows for the constraints, in a pass */
/* How far the planes of Eq. 6 are drawn from the parent's centre towards the middle of the node. */
#define TO_MIDDLE 0.7
/* Rows and points of less weight are not blamed. */
#define LIGHT 0.02

void mx_solution_bound_free(mx_solution_bound *work) {
    if (!work)
        return;
    mx_unifac_free(work->finder.unifac);
    mx_rows_free(&work->rows);
    mx_family_free(&work->family);
    mx_members_free(&work->members);
    free(work->gaps);
    free(work);
}

mx_solution_bound *mx_solution_bound_create(const mx_study *study, const mx_solution_terms *terms) {
    mx_solution_bound *work = mx_allocate(1, sizeof *work);
    if (!mx_members_create(&work->members, study, terms)) {
        mx_solution_bound_free(work);
        return NULL;
    }
    mx_family_create(&work->family, &work->members);
    mx_rows_create(&work->rows, &work->family);
    mx_study at_temperature = *study;
    at_temperature.temperature = terms->temperature;
    work->finder.unifac = mx_unifac_create(&at_temperature);
    work->finder.kernels = mx_kernels_choose();
    if (terms->miscibility == MX_MISCIBILITY_PAIRWISE)
        work->gaps = mx_allocate(1, sizeof *work->gaps);
    return work;
}

static double sense_of(const mx_solution_bound *work) {
    return work->members.terms.minimize ? -1 : 1;
}

/* Returns whether the bound is finite. */
static bool add_saturation(mx_solution_bound *work, double sign, const mx_family_mean *near) {
    mx_family_row *row = mx_rows_next(&work->rows);
    if (!row)
        return false;
    mx_sum_saturation(&work->family, sign, &row->sum);
    row->is_constraint = sign != sense_of(work);
    row->is_relaxed = mx_planes_bound(&work->family, near, &row->sum, row->lines);
    if (!row->is_relaxed && work->rows.game.rows > 0)
        return false;
    for (int i = 0, length = work->family.layout.length; !row->is_relaxed && i < 2 * length; i++)
        row->lines[i] = i < length ? -1 : 0;
    mx_rows_add(&work->rows);
    return row->is_relaxed;
}

/* When minimising, the target holds the solute down, often to a trace. */
static void cap_solute(mx_solution_bound *work, double level) {
    mx_family *family = &work->family;
    double most = level * mx_family_range(family, MX_FEATURE_BASIS).hi * (1 + MX_FAMILY_MARGIN) /
                  mx_family_values(family, MX_FEATURE_SOLUTE)->least[0];
    family->node->cell.side[0].hi = mx_min(most, family->node->cell.side[0].hi);
}

/* Whether two of the point's members lack a parameter. If so, blames the group that one of them brings. */
static bool blame_clash(mx_solution_bound *work, const mx_family_point *point, double weight) {
    const mx_members *members = &work->members;
    mx_group_set clashes = 0;
    for (int j = 1; j < work->family.slot_count; j++)
        clashes |= members->items[point->members[j]].clashes;
    for (int j = 1; j < work->family.slot_count; j++)
        if (members->items[point->members[j]].has & clashes) {
            int group = mx_group_set_first(members->items[point->members[j]].has & clashes);
            work->blame.features[mx_feature_of(members, MX_LIQUID_SOLUTION, mx_form_group_area(group))] +=
                weight;
            return true;
        }
    return false;
}

double mx_solution_bound_shortfall(mx_solution_bound *work, const mx_family_point *point) {
    const mx_family_row *first = work->rows.rows;
    return first->is_relaxed ? -mx_planes_blame(&work->family, &first->sum, point, 0, &work->blame) : 1;
}

bool mx_solution_bound_cut(mx_solution_bound *work, const mx_family_point *point, double shortfall) {
    mx_miscibility mode = work->members.terms.miscibility;
    return blame_clash(work, point, shortfall) ||
           (mode == MX_MISCIBILITY_STABLE &&
            mx_trials_separate(&work->rows, &work->finder, point, shortfall, &work->blame)) ||
           (mode == MX_MISCIBILITY_PAIRWISE &&
            mx_linear_separate_pair(&work->rows, work->gaps, point, shortfall, &work->blame)) ||
           mx_linear_blame(&work->family, point, shortfall, &work->blame);
}

void mx_solution_bound_blame(mx_solution_bound *work) {
    const mx_family_rows *rows = &work->rows;
    for (int i = 0; i < rows->least.count; i++) {
        mx_family_point point = mx_rows_point(rows, i);
        for (const mx_family_row *row = rows->rows; row < rows->rows + rows->game.rows; row++)
            if (row->is_relaxed && row->weight * rows->least.weights[i] > LIGHT)
                mx_planes_blame(&work->family, &row->sum, &point, row->weight * rows->least.weights[i],
                                &work->blame);
    }
}

/* The point's root lies further out, where the other side of Eq. 6 leads. */
void mx_solution_bound_note_promise(mx_solution_bound *work, double shortfall) {
    const mx_family *family = &work->family;
    work->promising = true;
    for (int j = 1; j < family->slot_count; j++)
        work->blame.sets[j] += shortfall * family->node->centre.lambda[j];
    work->blame.features[MX_FEATURE_SOLUTE] += shortfall;
    work->two_sided =
        !work->members.terms.may_be_thin && add_saturation(work, -sense_of(work), &work->rows.least);
}

/* Makes the point where the rows are least the node's centre, and asks what keeps it from beating the target.
 */
static void examine_centre(mx_solution_bound *work) {
    mx_family *family = &work->family;
    const mx_family_point *centre = &family->node->centre;
    family->node->centre = mx_rows_point(&work->rows, 0);
    mx_blame_clear(family, &work->blame);
    work->broken_rule = -1;
    double shortfall = mx_solution_bound_shortfall(work, centre);
    if (!(shortfall > 0 || work->two_sided) || mx_solution_bound_cut(work, centre, mx_max(shortfall, 0)) ||
        !(shortfall > 0))
        return;
    work->broken_rule = mx_logic_first_broken(family, centre);
    if (work->broken_rule < 0)
        mx_solution_bound_note_promise(work, shortfall);
}

bool mx_solution_bound_begin(mx_solution_bound *work, mx_family_node *node, double level) {
    if (!mx_family_load(&work->family, node))
        return false;
    if (work->members.terms.minimize && level < INFINITY) {
        cap_solute(work, level);
        if (!mx_family_load(&work->family, node))
            return false;
    }
    if (mx_linear_conflict(&work->rows))
        return false;
    mx_family_mean near = {1, {1}, {node->centre}, node->depth == 0 ? 1 : TO_MIDDLE};
    work->promising = work->two_sided = false;
    mx_rows_begin(&work->rows);
    add_saturation(work, sense_of(work), &near);
    return true;
}

bool mx_solution_bound_separate(mx_solution_bound *work, double level) {
    mx_family_rows *rows = &work->rows;
    for (int round = 1; mx_rows_combine(rows); round++) {
        if (round > CUT_ROUNDS)
            return true;
        if (mx_linear_add_broken(rows, level) && !mx_rows_combine(rows))
            return false;
        int before = rows->game.rows;
        examine_centre(work);
        if (rows->game.rows == before)
            return true;
    }
    return false;
}

/* False if the point has more copies of a member than there are. */
static bool name_solvents(const mx_family *family, const int *members, int *solvents) {
    for (int j = 1; j < family->slot_count; j++) {
        const mx_member *member = &family->members->items[members[j]];
        int copy = 0, place = j - 1;
        for (int i = 1; i < j; i++)
            copy += members[i] == members[j];
        if (copy >= member->copies)
            return false;
        for (; place > 0 && solvents[place - 1] > member->solvents[copy]; place--)
            solvents[place] = solvents[place - 1];
        solvents[place] = member->solvents[copy];
    }
    return true;
}

void mx_solution_bound_hint(const mx_solution_bound *work, mx_family_hint *hint) {
    const mx_family *family = &work->family;
    int members[MX_CELL_CAPACITY];
    hint->alone = true;
    for (int j = 1; j < family->slot_count; j++) {
        hint->alone &= family->slots[j].count == 1;
        members[j] =
            family->slots[j].count == 1 ? family->slots[j].members[0] : family->node->centre.members[j];
    }
    bool named = (hint->alone || work->promising) && name_solvents(family, members, hint->solvents);
    hint->alone &= named;
    hint->promising = work->promising && named;
}
