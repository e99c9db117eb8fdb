#include "nlp/problems/solubility/proof/region.h"

#include <string.h>

#include "nlp/bounds/linear/surrogate.h"

/* An amount of solute far enough above MX_ROUNDING_FLOOR for the equation to be resolved. */
#define TRACE 1e-100
/* A trial phase moves with the liquid if it is this near, by sum (y - x)^2 / x. */
#define NEAR_TRIAL 1

/* The cell being shrunk, and the rows that cut it. */
typedef struct {
    mx_cell *cell;
    mx_cell_row objective;
    int count;
    mx_cell_row rows[MX_CELL_MAX_ROWS];
} row_list;

/* False if the row leaves nothing. */
static bool impose(row_list *list, const mx_cell_row *row) {
    if (!mx_cell_is_cut_by(list->cell, row))
        return true;
    if (list->count < MX_CELL_MAX_ROWS)
        list->rows[list->count++] = *row;
    return mx_cell_contract(list->cell, row);
}

static void tighten_bound(const mx_domain *domain, mx_region *region, double bound) {
    region->bound = domain->minimize ? fmax(bound, region->bound) : fmin(bound, region->bound);
}

static bool has_chosen(const mx_region *region, int k, int side) {
    return region->chosen[side] >> k & 1;
}

static bool impose_linear_rows(const mx_domain *domain, mx_region *region, row_list *list) {
    if (!domain->corners_imply_target && !impose(list, &domain->objective))
        return false;
    for (int k = 0; k < domain->row_count; k++)
        if (!impose(list, &domain->rows[k]))
            return false;
    for (int k = 0; k < domain->choice_count; k++) {
        const mx_cell_row *sides = domain->choices[k].sides;
        for (int side = 0; side < 2 && !has_chosen(region, k, 0) && !has_chosen(region, k, 1); side++) {
            mx_cell other = region->cell;
            if (!mx_cell_contract(&other, &sides[1 - side]))
                region->chosen[side] |= UINT64_C(1) << k;
        }
        for (int side = 0; side < 2; side++)
            if (has_chosen(region, k, side) && !impose(list, &sides[side]))
                return false;
    }
    return true;
}

/* Every enclosure gets the same say in where to split, however large its own width. */
static void add_error_shares(mx_branching_hints *hints, int count, const mx_relaxed_sum *relaxation) {
    double total = DBL_MIN;
    for (int j = 0; j < count; j++)
        total += relaxation->error_share[j];
    hints->looseness += total;
    for (int j = 0; j < count && isfinite(total); j++)
        hints->error_share[j] += relaxation->error_share[j] / total;
}

static mx_interval middle_range(const mx_cell *cell, const mx_form *form) {
    mx_form middle;
    for (int j = 0; j < cell->count; j++)
        middle.at[j] = mx_interval_point(mx_interval_middle(form->at[j]));
    return mx_cell_range(cell, &middle);
}

/* At a root x = exp(-rest). This crosses orders of magnitude in one step, where a secant of ln x would crawl.
 */
static bool confine_solute(const mx_domain *domain, mx_cell *cell, const mx_form *rest) {
    mx_interval allowed = mx_interval_exp(mx_interval_negate(mx_cell_range(cell, rest)));
    mx_form excess;
    for (int j = 0; j < cell->count; j++)
        excess.at[j] = mx_interval_subtract(domain->solution.amount[0].at[j], allowed);
    mx_cell_row above = mx_cell_row_at_least_zero(cell->count, &excess),
                below = mx_cell_row_at_most_zero(cell->count, &excess);
    return mx_cell_contract(cell, &below) && mx_cell_contract(cell, &above);
}

/* At a root ln(share) = ln(weight) - rest - ln(total), which takes the place of the equation. */
static bool impose_target_on_trace(const mx_domain *domain, mx_region *region, mx_relaxed_sum *rest,
                                   row_list *list, mx_branching_hints *hints) {
    mx_cell *cell = list->cell;
    mx_relaxed_add_log(cell, &domain->total, 1, rest);
    mx_interval ln_weight = mx_interval_log(domain->solute_weight);
    mx_form ln_share, excess;
    for (int j = 0; j < cell->count; j++) {
        ln_share.at[j] = mx_interval_subtract(ln_weight, rest->form.at[j]);
        excess.at[j] = mx_interval_subtract(ln_share.at[j], domain->ln_target);
    }
    mx_cell_row row =
        (domain->minimize ? mx_cell_row_at_most_zero : mx_cell_row_at_least_zero)(cell->count, &excess);
    if (!impose(list, &row))
        return false;
    if (isfinite(row.at[0]))
        list->objective = row;
    tighten_bound(domain, region, mx_domain_bound_of_trace(domain, mx_cell_range(cell, &ln_share)));
    hints->trace = hints->likely_root = true;
    add_error_shares(hints, cell->count, rest);
    return true;
}

static bool impose_saturation(mx_domain *domain, mx_region *region, row_list *list,
                              mx_branching_hints *hints) {
    mx_cell *cell = list->cell;
    mx_relaxed_prepare(&domain->solution, cell);
    mx_relaxed_sum residual = mx_relaxed_activity_rest(&domain->solution, cell, 0, domain->saturation);
    if (!confine_solute(domain, cell, &residual.form))
        return false;
    if (mx_cell_range(cell, &domain->solution.amount[0]).hi < TRACE)
        return impose_target_on_trace(domain, region, &residual, list, hints);
    mx_relaxed_add_log_amount(&domain->solution, cell, 0, 1, &residual);
    mx_cell_row above = mx_cell_row_at_least_zero(cell->count, &residual.form);
    mx_cell_row below = mx_cell_row_at_most_zero(cell->count, &residual.form);
    if (!impose(list, &below) || !impose(list, &above))
        return false;
    mx_interval likely = middle_range(cell, &residual.form);
    hints->likely_root = !(likely.lo > 0 || likely.hi < 0);
    for (int j = 0; j < cell->count; j++)
        hints->equation.at[j] = mx_interval_middle(residual.form.at[j]);
    add_error_shares(hints, cell->count, &residual);
    return true;
}

/* The wider an amount's range, the worse the secant of its logarithm, and the less of it the best trial phase
 * holds: none if it can vanish. That weakens the cut by about the amounts left out. Returns the sum of those
 * that are halved or more. */
static double usable_trial(const mx_relaxed_liquid *liquid, const mx_cell *cell, const float *stored,
                           double *trial, double *left_out) {
    double loss = 0;
    for (int i = 0; i < cell->count; i++) {
        mx_interval amount = mx_cell_range(cell, &liquid->amount[i]);
        trial[i] = amount.lo > 0 ? stored[i] * sqrt(amount.lo * amount.hi) / mx_interval_middle(amount) : 0;
        left_out[i] = trial[i] < 0.5 * stored[i] ? stored[i] - trial[i] : 0;
        loss += left_out[i];
    }
    return loss;
}

/* Sets the amounts that the cell's width leaves out of the trial phase, and their sum. */
static mx_relaxed_sum relax_cut(const mx_relaxed_liquid *liquid, const mx_cell *cell,
                                const mx_region_cut *cut, double *left_out, double *loss) {
    double trial[MX_CELL_CAPACITY];
    *loss = cut->moves ? 0 : usable_trial(liquid, cell, cut->values, trial, left_out);
    if (!cut->moves)
        return mx_relaxed_tangent_distance(liquid, cell, trial);
    for (int i = 0; i < cell->count; i++)
        trial[i] = cut->values[i];
    return mx_relaxed_moving_distance(liquid, cell, trial);
}

/* Forgets the cuts that hold throughout the cell. */
static bool impose_cuts(const mx_relaxed_liquid *liquid, mx_cuts *cuts, row_list *list,
                        mx_branching_hints *hints) {
    mx_cell *cell = list->cell;
    mx_relaxed_sum deepest;
    double depth = 0;
    int kept = 0;
    for (int k = 0; k < cuts->count; k++) {
        double left_out[MX_CELL_CAPACITY], loss;
        mx_relaxed_sum distance = relax_cut(liquid, cell, &cuts->trials[k], left_out, &loss);
        mx_cell_row row = mx_cell_row_at_least_zero(cell->count, &distance.form);
        if (!impose(list, &row))
            return false;
        double likely = middle_range(cell, &distance.form).lo;
        if (k == 0 && cuts->fresh && loss > 0) {
            likely = -INFINITY;
            for (int i = 0; i < cell->count; i++)
                distance.error_share[i] += left_out[i];
        }
        if (likely < depth) {
            depth = likely;
            deepest = distance;
        }
        if (mx_cell_range(cell, &distance.form).lo <= 0)
            cuts->trials[kept++] = cuts->trials[k];
    }
    cuts->count = kept;
    cuts->fresh = false;
    if (depth < 0)
        add_error_shares(hints, cell->count, &deepest);
    return true;
}

bool mx_region_reduce(mx_domain *domain, mx_region *region, mx_branching_hints *hints) {
    mx_cell *cell = &region->cell;
    row_list list;
    list.cell = cell;
    list.objective = domain->objective;
    list.count = 0;
    *hints = (mx_branching_hints){0};
    if (!mx_cell_tighten(cell) || !impose_linear_rows(domain, region, &list) ||
        !impose_saturation(domain, region, &list, hints) ||
        !impose_cuts(&domain->solution, &region->cuts[MX_PHASE_SOLUTION], &list, hints))
        return false;
    if (region->cuts[MX_PHASE_BLEND].count > 0) {
        mx_relaxed_prepare(&domain->blend, cell);
        if (!impose_cuts(&domain->blend, &region->cuts[MX_PHASE_BLEND], &list, hints))
            return false;
    }
    mx_cell_row surrogate = mx_surrogate_row(cell, &list.objective, list.rows, list.count, hints->optimum);
    if (!mx_cell_contract(cell, &surrogate))
        return false;
    tighten_bound(domain, region, mx_domain_bound(domain, cell));
    return true;
}

static double value_at(int count, const mx_cell_row *row, const double *lambda) {
    double value = 0;
    for (int j = 0; j < count; j++)
        value += row->at[j] * lambda[j];
    return value;
}

void mx_region_root(const mx_region *region, const mx_branching_hints *hints, double *lambda) {
    const mx_cell *cell = &region->cell;
    mx_cell_centre(cell, lambda);
    double residual = value_at(cell->count, &hints->equation, lambda);
    double step = -residual / (hints->equation.at[0] - residual), reach = mx_interval_width(cell->side[0]);
    if (isfinite(step))
        lambda[0] = fmax(lambda[0] + fmin(fmax(step, -reach), reach), lambda[0] / 2);
}

int mx_region_open_choice(const mx_domain *domain, const mx_region *region, const double *lambda) {
    for (int k = 0; k < domain->choice_count; k++) {
        const mx_cell_row *sides = domain->choices[k].sides;
        if (!has_chosen(region, k, 0) && !has_chosen(region, k, 1) &&
            value_at(domain->count, &sides[0], lambda) < 0 && value_at(domain->count, &sides[1], lambda) < 0)
            return k;
    }
    return -1;
}

void mx_region_add_cut(mx_region *region, mx_tested_phase phase, const double *liquid, const double *trial) {
    mx_cuts *cuts = &region->cuts[phase];
    mx_region_cut *cut = cuts->trials;
    memmove(cut + 1, cut, (MX_CUTS_PER_PHASE - 1) * sizeof *cut);
    double distance = 0;
    for (int i = phase == MX_PHASE_BLEND; i < region->cell.count; i++)
        distance += (trial[i] - liquid[i]) * (trial[i] - liquid[i]) / liquid[i];
    cut->moves = distance < NEAR_TRIAL;
    for (int i = 0; i < region->cell.count; i++)
        cut->values[i] = (float)(!cut->moves     ? trial[i]
                                 : liquid[i] > 0 ? fmin(fmax(trial[i] / liquid[i], 1e-6), 1e6)
                                                 : 1);
    cuts->fresh = true;
    cuts->count += cuts->count < MX_CUTS_PER_PHASE;
}
