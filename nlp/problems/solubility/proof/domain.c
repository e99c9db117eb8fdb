#include "nlp/problems/solubility/proof/domain.h"

/* False if there is no room above the least fractions. */
static bool place_corners(const mx_enclosure *mixture, const double *least, mx_form *amounts) {
    int count = mixture->component_count;
    const mx_interval *areas = mixture->terms[MX_TERM_AREA].beta;
    mx_interval room = mx_interval_point(1);
    for (int i = 0; i < count; i++)
        room = mx_interval_shift(room, -least[i]);
    if (room.hi < 0)
        return false;
    for (int j = 0; j < count; j++) {
        mx_interval corner[MX_CELL_CAPACITY];
        for (int i = 0; i < count; i++)
            corner[i] = i == j ? mx_interval_shift(room, least[i]) : mx_interval_point(least[i]);
        double scale = 1 / mx_interval_dot(count, areas, corner).hi; /* any positive number would be valid */
        for (int i = 0; i < count; i++)
            amounts[i].at[j] = mx_interval_scale(corner[i], scale);
    }
    return true;
}

static mx_form sum_amounts(int count, const mx_form *amounts, int first) {
    mx_form sum = {{{0, 0}}};
    for (int i = first; i < count; i++)
        for (int j = 0; j < count; j++)
            sum.at[j] = mx_interval_add(sum.at[j], amounts[i].at[j]);
    return sum;
}

/* The row that holds part / whole on one side of a limit. */
static mx_row limit_ratio(int count, const mx_form *part, const mx_form *whole, mx_interval limit,
                          bool from_below) {
    mx_form excess = mx_form_combine(count, part, mx_interval_negate(limit), whole);
    return from_below ? mx_row_at_least_zero(count, &excess) : mx_row_at_most_zero(count, &excess);
}

static void add_solvent_bounds(mx_domain *domain, const mx_bound_request *request) {
    int count = domain->count;
    const mx_form *amounts = domain->solution.amount;
    mx_form solvents = sum_amounts(count, amounts, 1);
    domain->row_count = 0;
    for (int i = 1; i < count; i++) {
        const mx_solvent *solvent = &request->study->solvents[request->subset.solvents[i - 1]];
        if (solvent->min_blend > 0)
            domain->rows[domain->row_count++] =
                limit_ratio(count, &amounts[i], &solvents, mx_interval_around(solvent->min_blend), true);
        if (solvent->max_blend < 1)
            domain->rows[domain->row_count++] =
                limit_ratio(count, &amounts[i], &solvents, mx_interval_around(solvent->max_blend), false);
    }
}

mx_bound_outcome mx_domain_load(mx_domain *domain, const mx_bound_request *request) {
    const mx_study *study = request->study;
    if (!mx_enclosure_load(&domain->mixture, request->table, true, request->subset.size,
                           request->subset.solvents))
        return MX_BOUND_OUTSIDE;
    int count = domain->count = request->subset.size + 1;
    domain->minimize = study->minimize;
    domain->saturation = mx_enclose_solid_ln_activity(&study->solid, study->temperature);
    domain->choice_count = 0;

    double target = fmin(fmax(request->target, 0), 1),
           least[MX_CELL_CAPACITY] = {domain->minimize ? 0 : target};
    for (int i = 1; i < count; i++)
        least[i] = fmax(mx_round_down(study->min_fraction), 0);
    mx_form amounts[MX_CELL_CAPACITY];
    if (!place_corners(&domain->mixture, least, amounts))
        return MX_BOUND_CLOSED;
    mx_relaxed_load(&domain->solution, &domain->mixture, amounts);
    domain->moles = sum_amounts(count, amounts, 0);
    domain->objective =
        limit_ratio(count, &amounts[0], &domain->moles, mx_interval_point(target), !domain->minimize);
    add_solvent_bounds(domain, request);
    return MX_BOUND_OPEN;
}

void mx_domain_add_blend(mx_domain *domain) {
    mx_form amounts[MX_CELL_CAPACITY] = {{{{0, 0}}}};
    for (int i = 1; i < domain->count; i++)
        amounts[i] = domain->solution.amount[i];
    mx_relaxed_load(&domain->blend, &domain->mixture, amounts);
}

void mx_domain_add_gaps(mx_domain *domain, int first, int second, const mx_pair_gaps *gaps) {
    const mx_form *top = &domain->solution.amount[first], *bottom = &domain->solution.amount[second];
    for (int g = 0; g < gaps->count && domain->choice_count < MX_MAX_GAP_CHOICES; g++)
        domain->choices[domain->choice_count++] = (mx_gap_choice){{
            limit_ratio(domain->count, top, bottom, mx_interval_point(gaps->ratios[g].lo), false),
            limit_ratio(domain->count, top, bottom, mx_interval_point(gaps->ratios[g].hi), true),
        }};
}

double mx_domain_bound(const mx_domain *domain, const mx_cell *cell) {
    const mx_form *solute = &domain->solution.amount[0];
    mx_interval moles = mx_cell_range(cell, &domain->moles);
    mx_interval fraction = mx_interval_intersect(mx_cell_ratio(cell, solute, &domain->moles, moles),
                                                 mx_interval_divide(mx_cell_range(cell, solute), moles));
    fraction = mx_interval_intersect(fraction, (mx_interval){0, 1});
    return domain->minimize ? fraction.lo : fraction.hi;
}
