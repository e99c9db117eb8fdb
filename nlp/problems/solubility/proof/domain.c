#include "nlp/problems/solubility/proof/domain.h"

#include "core/limits.h"

/* For mg/mL, read millilitres wherever a solvent's mass is spoken of. */
#define GRAMS_PER_KILOGRAM 1000.0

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
static mx_cell_row limit_ratio(int count, const mx_form *part, const mx_form *whole, mx_interval limit,
                               bool from_below) {
    mx_form excess = mx_form_combine(count, part, mx_interval_negate(limit), whole);
    return from_below ? mx_cell_row_at_least_zero(count, &excess) : mx_cell_row_at_most_zero(count, &excess);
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

static void add_mean_limits(mx_domain *domain, const mx_bound_request *request) {
    const mx_study *study = request->study;
    const mx_record *subset = &request->subset;
    for (const mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++) {
        if (!mx_limit_applies(limit, subset->size, subset->solvents))
            continue;
        mx_form sum = {{{0, 0}}};
        for (int i = 1; i < domain->count; i++)
            sum = mx_form_combine(domain->count, &sum,
                                  mx_enclose_limit_coefficient(study, limit, subset->solvents[i - 1]),
                                  &domain->solution.amount[i]);
        domain->rows[domain->row_count++] = mx_cell_row_at_least_zero(domain->count, &sum);
    }
}

/* part / (part + rest), for a part of at least 0 that may be infinite. */
static mx_interval share_of(double part, mx_interval rest) {
    return isinf(part) ? mx_interval_point(1)
                       : mx_interval_divide(mx_interval_point(part), mx_interval_shift(rest, part));
}

/* The g/kg of equal moles of the solute and of the lightest of the solvents, or for NULL of all the study's.
 */
static mx_interval equimolar_grams(const mx_study *study, int count, const int *solvents) {
    double lightest = INFINITY;
    for (int i = 0; i < count; i++)
        lightest = fmin(lightest, mx_solubility_basis(study, solvents ? solvents[i] : i));
    return mx_interval_divide(
        mx_interval_scale(mx_interval_around(study->fixed[0].molar_mass), GRAMS_PER_KILOGRAM),
        mx_interval_around(lightest));
}

/* The solute's mole fraction is at least this wherever the target is reached. */
static double solute_needed(const mx_bound_request *request) {
    double target = fmax(request->target, 0);
    if (request->study->minimize || !mx_solubility_by_mass(request->study))
        return request->study->minimize ? 0 : fmin(target, 1);
    const mx_record *subset = &request->subset;
    return fmax(share_of(target, equimolar_grams(request->study, subset->size, subset->solvents)).lo, 0);
}

static void set_objective(mx_domain *domain, const mx_bound_request *request) {
    const mx_study *study = request->study;
    const mx_form *amounts = domain->solution.amount;
    int count = domain->count;
    double target = fmax(request->target, 0);
    mx_interval share = mx_interval_point(fmin(target, 1));
    domain->ln_target = mx_interval_log(share);
    domain->solute_weight = mx_interval_point(1);
    domain->solute = amounts[0];
    domain->total = sum_amounts(count, amounts, 0);
    if (domain->by_mass) {
        mx_interval kilogram = mx_interval_point(GRAMS_PER_KILOGRAM);
        share = share_of(target, kilogram);
        domain->ln_target = mx_interval_subtract(mx_interval_log(mx_interval_point(target)),
                                                 mx_interval_log(mx_interval_shift(kilogram, target)));
        domain->solute_weight = mx_interval_around(study->fixed[0].molar_mass);
        domain->total = domain->solute =
            mx_form_combine(count, &(mx_form){{{0, 0}}}, domain->solute_weight, &amounts[0]);
        for (int i = 1; i < count; i++) {
            double mass = mx_solubility_basis(study, request->subset.solvents[i - 1]);
            domain->total = mx_form_combine(count, &domain->total, mx_interval_around(mass), &amounts[i]);
        }
    }
    domain->objective = limit_ratio(count, &domain->solute, &domain->total, share, !domain->minimize);
}

mx_bound_outcome mx_domain_load(mx_domain *domain, const mx_bound_request *request) {
    return mx_domain_reload(domain, request, solute_needed(request));
}

mx_bound_outcome mx_domain_reload(mx_domain *domain, const mx_bound_request *request, double least_solute) {
    const mx_study *study = request->study;
    if (!mx_enclosure_load(&domain->mixture, request->table, true, request->subset.size,
                           request->subset.solvents))
        return MX_BOUND_OUTSIDE;
    int count = domain->count = request->subset.size + 1;
    domain->minimize = study->minimize;
    domain->saturation = mx_enclose_solid_ln_activity(&study->solid, study->temperature);
    domain->by_mass = mx_solubility_by_mass(study);
    domain->choice_count = 0;
    domain->least_solute = least_solute;
    domain->corners_imply_target =
        !domain->minimize && !domain->by_mass && least_solute >= solute_needed(request);

    double least[MX_CELL_CAPACITY] = {least_solute};
    for (int i = 1; i < count; i++)
        least[i] = fmax(mx_round_down(study->min_fraction), 0);
    mx_form amounts[MX_CELL_CAPACITY];
    if (!place_corners(&domain->mixture, least, amounts))
        return MX_BOUND_CLOSED;
    mx_relaxed_load(&domain->solution, &domain->mixture, amounts);
    set_objective(domain, request);
    add_solvent_bounds(domain, request);
    add_mean_limits(domain, request);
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

/* scale share / (1 - share), for an exact share from 0 to 1. */
static mx_interval odds(double share, mx_interval scale) {
    mx_interval rest = mx_interval_shift(mx_interval_point(-share), 1);
    mx_interval value = mx_interval_divide(mx_interval_scale(scale, share), rest);
    return mx_interval_intersect(value, (mx_interval){0, INFINITY});
}

double mx_domain_bound(const mx_domain *domain, const mx_cell *cell) {
    mx_interval total = mx_cell_range(cell, &domain->total);
    mx_interval share =
        mx_interval_intersect(mx_cell_ratio(cell, &domain->solute, &domain->total, total),
                              mx_interval_divide(mx_cell_range(cell, &domain->solute), total));
    share = mx_interval_intersect(share, (mx_interval){0, 1});
    double best = domain->minimize ? share.lo : share.hi;
    mx_interval objective =
        domain->by_mass ? odds(best, mx_interval_point(GRAMS_PER_KILOGRAM)) : mx_interval_point(best);
    return domain->minimize ? objective.lo : objective.hi;
}

/* The margin covers exp, the products, and 1 / (1 - share). */
double mx_domain_bound_of_trace(const mx_domain *domain, mx_interval ln_share) {
    double scale = domain->by_mass ? GRAMS_PER_KILOGRAM : 1, margin = 4 * MX_LIBM_ERROR;
    double share = exp(domain->minimize ? ln_share.lo : ln_share.hi);
    if (domain->minimize)
        return share >= DBL_MIN ? scale * share * (1 - margin) : 0;
    return share < DBL_EPSILON ? scale * fmax(share, DBL_MIN) * (1 + margin) : INFINITY;
}

double mx_domain_trivial_bound(const mx_study *study, int size) {
    if (study->minimize)
        return 0;
    mx_interval solvents = mx_interval_scale(mx_interval_around(study->min_fraction), size);
    double most = fmin(mx_round_up(1 - solvents.lo), 1);
    return mx_solubility_by_mass(study)
               ? odds(fmax(most, 0), equimolar_grams(study, study->solvent_count, NULL)).hi
               : most;
}
