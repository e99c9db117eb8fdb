#include "nlp/bounds/family/trials.h"

#include <string.h>

#include "nlp/thermo/stability.h"

enum { SUBSTITUTIONS = 6 };
/* The row should cut more than the point, so its secants are judged this far towards their middles. */
#define TO_MIDDLE 0.3
/* The depth at which a split counts. */
#define SHALLOWEST 1e-6

typedef struct {
    mx_vector y;
    double depth; /* below the tangent plane */
} trial;

/* The secant of a logarithm over a range, less the logarithm. */
static double secant_loss(mx_interval range, double amount) {
    double width = mx_interval_width(range);
    return (width > 0 ? log(range.hi / range.lo) * (amount - range.lo) / width : 0) - log(amount / range.lo);
}

/* How much of a slot's activity survives in a row: the secant of ln lambda loses some, and a set loses all.
 */
static double usable_share(mx_family *family, const mx_family_point *point, int slot) {
    if (family->slots[slot].count > 1)
        return 0;
    mx_interval range = slot > 0 ? family->node->cell.side[slot] : mx_family_range(family, MX_FEATURE_SOLUTE);
    double amount = slot > 0 ? point->lambda[slot] : mx_family_value(family, point, MX_FEATURE_SOLUTE);
    amount += TO_MIDDLE * (mx_interval_middle(range) - amount);
    return range.lo > 0 ? exp(secant_loss(range, amount)) : 0;
}

/* Sets each trial's depth, and the next composition to try. Plain substitution oscillates where components
 * attract each other, so a step that does not deepen is halved. */
static void take_step(int n, const double *levels, const double *at, const double *y, trial *best,
                      double *next) {
    double depth = 0, total = 0;
    for (int i = 0; i < n; i++)
        depth += y[i] > 0 ? y[i] * (levels[i] - at[i]) : 0;
    bool deeper = depth > best->depth;
    for (int i = 0; i < n; i++) {
        best->y[i] = deeper ? y[i] : best->y[i];
        total += next[i] = !deeper    ? sqrt(best->y[i] * y[i])
                           : y[i] > 0 ? mx_max(y[i] * exp(levels[i] - at[i]), 1e-100)
                                      : 0;
    }
    best->depth = deeper ? depth : best->depth;
    for (int i = 0; i < n; i++)
        next[i] /= total;
}

/* The trial phase that lies deepest below a plane, from a guess or else from each pure component. Components
 * whose level is minus infinity stay out of it. */
static trial find_deepest(const mx_trial_finder *finder, const double *levels, const double *guess) {
    int n = finder->mixture.count, count = 0, winner = 0;
    mx_vector y[MX_CELL_CAPACITY], at[MX_CELL_CAPACITY];
    trial best[MX_CELL_CAPACITY];
    best[0].depth = -INFINITY;
    for (int start = 0; start < (guess ? 1 : n); start++) {
        double total = 0;
        for (int i = 0; i < n; i++)
            total += y[count][i] = levels[i] == -INFINITY ? 0 : guess ? guess[i] : i == start ? 1 : 1e-6;
        for (int i = 0; i < n; i++)
            best[count].y[i] = y[count][i] /= total;
        best[count].depth = -INFINITY;
        count += total > 0;
    }
    for (int step = 0; step < SUBSTITUTIONS && count > 0; step++) {
        finder->kernels->potentials(&finder->mixture, count, y, at);
        for (int t = 0; t < count; t++) {
            take_step(n, levels, at[t], y[t], &best[t], y[t]);
            winner = best[t].depth > best[winner].depth ? t : winner;
        }
    }
    return best[winner];
}

/* For the shallow splits that a few substitutions miss. */
static bool test_in_full(const mx_trial_finder *finder, const double *amounts, trial *found) {
    int n = finder->mixture.count;
    mx_vector x;
    mx_phase phase;
    double total = 0;
    for (int i = 0; i < n; i++)
        total += x[i] = mx_max(amounts[i], 1e-100);
    for (int i = 0; i < n; i++)
        x[i] /= total;
    if (mx_stability_test(finder->kernels, &finder->mixture, x, NULL, &phase))
        return false;
    memcpy(found->y, phase.y, sizeof found->y);
    found->depth = -phase.distance;
    return true;
}

/* A trial phase, or a step, is indexed as the liquid's components, and the blend has no solute. */
static void add_cut(mx_family_rows *rows, int liquid, const double *y, bool is_step) {
    mx_family_row *row = mx_rows_next(rows);
    if (!row)
        return;
    double by_slot[MX_CELL_CAPACITY] = {0};
    for (int j = liquid == MX_LIQUID_BLEND, i = 0; j < rows->family->slot_count; j++, i++)
        by_slot[j] = fabs(y[i]) > 1e-30 ? y[i] : 0;
    if (is_step)
        mx_sum_step_instability(rows->family, liquid, by_slot, &row->sum);
    else
        mx_sum_instability(rows->family, liquid, by_slot, &row->sum);
    row->is_constraint = row->is_relaxed = true;
    if (mx_planes_bound(rows->family, &rows->least, &row->sum, row->lines))
        mx_rows_add(rows);
}

/* Sets the step in the slots with one member that leads to the trial phase and keeps their area, and what
 * each slot then lacks of the phase's depth. False unless there are two such slots. */
static bool find_step(mx_family *family, int first, const double *x, const double *y, double *step,
                      double *losses) {
    double in_liquid = 0, in_trial = 0;
    int n = family->slot_count - first, singles = 0;
    for (int i = 0; i < n; i++) {
        const mx_slot *slot = &family->slots[first + i];
        double area = slot->count == 1 ? family->members->items[slot->members[0]].forms[MX_FORM_AREA] : 0;
        in_liquid += area * x[i];
        in_trial += area * y[i];
        singles += slot->count == 1;
    }
    if (singles < 2 || !(in_liquid > 0 && in_trial > 0))
        return false;
    for (int i = 0; i < n; i++) {
        mx_interval side = family->node->cell.side[first + i];
        double have = x[i] * in_trial / in_liquid, reached = have;
        step[i] = y[i] * in_liquid / in_trial - x[i];
        if (family->slots[first + i].count == 1) {
            double least = first + i > 0 ? side.lo / mx_interval_middle(side) : 1;
            reached = mx_min(mx_max(y[i], have * (1 - 0.9 * least)), have * (1 + 10 * least));
        }
        losses[i] = y[i] - reached + (reached > 0 && y[i] > 0 ? reached * log(reached / y[i]) : 0);
    }
    return true;
}

static bool separate_liquid(mx_family_rows *rows, mx_trial_finder *finder, int liquid,
                            const mx_family_point *point, double weight, mx_blame *blame) {
    mx_family *family = rows->family;
    const mx_members *members = family->members;
    const double *moles = mx_members_moles(members);
    int first = liquid == MX_LIQUID_BLEND, n = family->slot_count - first, solvents[MX_MAX_SIZE];
    mx_vector x, potentials, shares;
    for (int j = first; j < family->slot_count; j++) {
        x[j - first] = j > 0 ? point->lambda[j] * moles[point->members[j]]
                             : mx_family_value(family, point, MX_FEATURE_SOLUTE);
        shares[j - first] = usable_share(family, point, j);
        if (j > 0)
            solvents[j - 1] = members->items[point->members[j]].solvents[0];
    }
    if (n < 2 || !mx_unifac_mix(finder->unifac, !first, family->slot_count - 1, solvents, &finder->mixture))
        return false;
    finder->kernels->potentials(&finder->mixture, 1, &x, &potentials);
    trial whole = find_deepest(finder, potentials, NULL);
    if (!(whole.depth > SHALLOWEST) && !(weight > 0 && test_in_full(finder, x, &whole)))
        return false;
    mx_vector losses, step, step_losses;
    double lost = 0, step_lost = 0;
    bool steps = find_step(family, first, x, whole.y, step, step_losses);
    for (int i = 0; i < n; i++) {
        lost += losses[i] = whole.y[i] * (1 - shares[i]);
        step_lost += steps ? step_losses[i] : INFINITY;
        potentials[i] += log(shares[i]);
    }
    if (step_lost < whole.depth)
        add_cut(rows, liquid, step, true);
    trial partial = find_deepest(finder, potentials, whole.y);
    if (partial.depth > SHALLOWEST)
        add_cut(rows, liquid, partial.y, false);
    const double *blamed = step_lost < lost ? step_losses : losses;
    weight /= mx_max(mx_min(lost, step_lost), whole.depth);
    for (int j = first; j < family->slot_count; j++)
        (family->slots[j].count > 1 ? blame->sets : blame->amounts)[j] += weight * blamed[j - first];
    return true;
}

bool mx_trials_separate(mx_family_rows *rows, mx_trial_finder *finder, const mx_family_point *point,
                        double weight, mx_blame *blame) {
    return (rows->family->members->terms.tests_blend &&
            separate_liquid(rows, finder, MX_LIQUID_BLEND, point, weight, blame)) ||
           separate_liquid(rows, finder, MX_LIQUID_SOLUTION, point, weight, blame);
}
