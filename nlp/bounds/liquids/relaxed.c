#include "nlp/bounds/liquids/relaxed.h"

_Static_assert(MX_TERM_MOLES == 0, "the loops below leave out the term N ln N by starting after it");
enum { FIRST_TERM = MX_TERM_MOLES + 1 };

static mx_form in_coordinates(const mx_relaxed_liquid *liquid, const mx_interval *coefficients) {
    mx_form form = {{{0, 0}}};
    for (int i = 0; i < liquid->count; i++)
        for (int j = 0; j < liquid->count; j++)
            form.at[j] =
                mx_interval_add(form.at[j], mx_interval_multiply(coefficients[i], liquid->amount[i].at[j]));
    return form;
}

void mx_relaxed_load(mx_relaxed_liquid *liquid, const mx_enclosure *mixture, const mx_form *amounts) {
    liquid->mixture = mixture;
    liquid->count = mixture->component_count;
    for (int i = 0; i < liquid->count; i++)
        liquid->amount[i] = amounts[i];
    for (int t = FIRST_TERM; t < mixture->term_count; t++) {
        const mx_term *source = &mixture->terms[t];
        mx_relaxed_term *term = &liquid->terms[t];
        term->alpha = in_coordinates(liquid, source->alpha);
        term->beta = in_coordinates(liquid, source->beta);
        term->corner_ratios = mx_interval_divide(source->alpha[0], source->beta[0]);
        for (int i = 1; i < liquid->count; i++)
            term->corner_ratios =
                mx_interval_hull(term->corner_ratios, mx_interval_divide(source->alpha[i], source->beta[i]));
    }
}

/* ln v - slope v is concave for any slope: least at an end of the range, and nowhere above -ln slope - 1. The
 * secant's slope makes that band narrowest. */
static mx_log_model model_logarithm(mx_interval range) {
    mx_interval lo = mx_interval_point(range.lo), hi = mx_interval_point(range.hi);
    mx_interval at_lo = mx_interval_log(lo), at_hi = mx_interval_log(hi);
    double width = mx_interval_width(range);
    bool has_secant = range.lo > 0 && width > 1e-4 * range.hi;
    double slope = has_secant ? (at_hi.lo - at_lo.lo) / width : 2 / (mx_max(range.lo, 0) + range.hi);
    mx_interval ends = mx_interval_hull(mx_interval_subtract(at_lo, mx_interval_scale(lo, slope)),
                                        mx_interval_subtract(at_hi, mx_interval_scale(hi, slope)));
    double highest = mx_round_up(-1 - mx_interval_log(mx_interval_point(slope)).lo);
    return (mx_log_model){slope, {ends.lo, highest}};
}

/* For any rho and k, alpha / beta = rho + k (alpha - rho beta) + (alpha / beta - rho) (1 - k beta). */
static void model_ratio(mx_relaxed_term *term, const mx_cell *cell, mx_interval beta) {
    mx_interval ratio =
        mx_interval_intersect(mx_cell_ratio(cell, &term->alpha, &term->beta, beta), term->corner_ratios);
    term->ratio = mx_interval_middle(ratio);
    term->ratio_slope = 1 / mx_interval_middle(beta);
    mx_interval stretch = mx_interval_shift(mx_interval_scale(beta, -term->ratio_slope), 1);
    term->ratio_offset =
        mx_interval_shift(mx_interval_multiply(mx_interval_shift(ratio, -term->ratio), stretch), term->ratio);
}

void mx_relaxed_prepare(mx_relaxed_liquid *liquid, const mx_cell *cell) {
    for (int t = FIRST_TERM; t < liquid->mixture->term_count; t++) {
        mx_relaxed_term *term = &liquid->terms[t];
        mx_interval beta = term->beta_range = mx_cell_range(cell, &term->beta);
        term->logarithm = model_logarithm(beta);
        model_ratio(term, cell, beta);
    }
}

/* Shares a loss among the sides by how far each moves the form from its value at the centre. */
static void share_error(const mx_cell *cell, const double *centre, const mx_form *form, double loss,
                        double *error_share) {
    double middle = 0, moves[MX_CELL_CAPACITY], total = DBL_MIN;
    for (int j = 0; j < cell->count; j++)
        middle += form->at[j].hi * centre[j];
    for (int j = 0; j < cell->count; j++) {
        moves[j] = fabs(form->at[j].hi - middle) * mx_interval_width(cell->side[j]);
        total += moves[j];
    }
    loss = mx_min(loss, 1e6) / total;
    for (int j = 0; j < cell->count; j++)
        error_share[j] += loss * moves[j];
}

/* offset + sum_t [p_t ln beta_t + b_t alpha_t / beta_t] */
static mx_relaxed_sum sum_terms(const mx_relaxed_liquid *liquid, const mx_cell *cell, const mx_interval *p,
                                const mx_interval *b, mx_interval offset) {
    mx_relaxed_sum sum = {0};
    double centre[MX_CELL_CAPACITY];
    mx_cell_centre(cell, centre);
    for (int t = FIRST_TERM; t < liquid->mixture->term_count; t++) {
        const mx_relaxed_term *term = &liquid->terms[t];
        mx_interval on_alpha = mx_interval_scale(b[t], term->ratio_slope);
        mx_interval on_beta = mx_interval_subtract(mx_interval_scale(p[t], term->logarithm.slope),
                                                   mx_interval_scale(on_alpha, term->ratio));
        for (int j = 0; j < liquid->count; j++)
            sum.form.at[j] = mx_interval_add(
                sum.form.at[j], mx_interval_add(mx_interval_multiply(on_alpha, term->alpha.at[j]),
                                                mx_interval_multiply(on_beta, term->beta.at[j])));
        mx_interval from_log = mx_interval_multiply(p[t], term->logarithm.offset);
        mx_interval from_ratio = mx_interval_multiply(b[t], term->ratio_offset);
        offset = mx_interval_add(offset, mx_interval_add(from_log, from_ratio));
        double shared = mx_interval_width(from_ratio) / 2;
        share_error(cell, centre, &term->beta, mx_interval_width(from_log) + shared, sum.error_share);
        share_error(cell, centre, &term->alpha, shared, sum.error_share);
    }
    for (int j = 0; j < liquid->count; j++)
        sum.form.at[j] = mx_interval_add(sum.form.at[j], offset);
    return sum;
}

mx_relaxed_sum mx_relaxed_activity_rest(const mx_relaxed_liquid *liquid, const mx_cell *cell, int i,
                                        mx_interval level) {
    const mx_enclosure *mixture = liquid->mixture;
    mx_interval p[MX_ENCLOSURE_TERMS], b[MX_ENCLOSURE_TERMS];
    for (int t = FIRST_TERM; t < mixture->term_count; t++) {
        p[t] = mixture->terms[t].alpha[i];
        b[t] = mixture->terms[t].beta[i];
    }
    return sum_terms(liquid, cell, p, b,
                     mx_interval_subtract(mx_interval_shift(mixture->constant[i], 1), level));
}

void mx_relaxed_add_log(const mx_cell *cell, const mx_form *amount, double weight,
                        mx_relaxed_sum *relaxation) {
    mx_log_model model = model_logarithm(mx_cell_range(cell, amount));
    for (int j = 0; j < cell->count; j++) {
        mx_interval logarithm = mx_interval_add(mx_interval_scale(amount->at[j], model.slope), model.offset);
        relaxation->form.at[j] =
            mx_interval_add(relaxation->form.at[j], mx_interval_scale(logarithm, weight));
    }
    double centre[MX_CELL_CAPACITY];
    mx_cell_centre(cell, centre);
    share_error(cell, centre, amount, fabs(weight) * mx_interval_width(model.offset),
                relaxation->error_share);
}

void mx_relaxed_add_log_amount(const mx_relaxed_liquid *liquid, const mx_cell *cell, int i, double weight,
                               mx_relaxed_sum *relaxation) {
    mx_relaxed_add_log(cell, &liquid->amount[i], weight, relaxation);
}

/* The constants c_i cancel, and Euler's theorem gives the trial phase's share:
 * sum_i y_i ln(y_i / x_i) - sum_i y_i + sum_t [alpha_t(y) ln(beta_t(y) / beta_t(x)) - beta_t(y) alpha_t(x) /
 * beta_t(x)]
 */
mx_relaxed_sum mx_relaxed_tangent_distance(const mx_relaxed_liquid *liquid, const mx_cell *cell,
                                           const double *y) {
    const mx_enclosure *mixture = liquid->mixture;
    mx_interval offset = {0, 0}, p[MX_ENCLOSURE_TERMS], b[MX_ENCLOSURE_TERMS];
    mx_interval allowance = mx_interval_shift(mx_interval_around(MX_STABILITY_TOLERANCE), -1);
    for (int i = 0; i < liquid->count; i++)
        if (y[i] > 0) {
            mx_interval each = mx_interval_add(mx_interval_log(mx_interval_point(y[i])), allowance);
            offset = mx_interval_add(offset, mx_interval_scale(each, y[i]));
        }
    for (int t = FIRST_TERM; t < mixture->term_count; t++) {
        mx_interval alpha = {0, 0}, beta = {0, 0};
        for (int i = 0; i < liquid->count; i++) {
            alpha = mx_interval_add(alpha, mx_interval_scale(mixture->terms[t].alpha[i], y[i]));
            beta = mx_interval_add(beta, mx_interval_scale(mixture->terms[t].beta[i], y[i]));
        }
        offset = mx_interval_add(offset, mx_interval_multiply(alpha, mx_interval_log(beta)));
        p[t] = mx_interval_negate(alpha);
        b[t] = mx_interval_negate(beta);
    }
    mx_relaxed_sum distance = sum_terms(liquid, cell, p, b, offset);
    for (int i = 0; i < liquid->count; i++)
        if (y[i] > 0)
            mx_relaxed_add_log_amount(liquid, cell, i, -y[i], &distance);
    return distance;
}

static mx_form of_moving_trial(const mx_relaxed_liquid *liquid, const mx_interval *coefficients,
                               const double *ratios) {
    mx_interval scaled[MX_CELL_CAPACITY];
    for (int i = 0; i < liquid->count; i++)
        scaled[i] = mx_interval_scale(coefficients[i], ratios[i]);
    return in_coordinates(liquid, scaled);
}

static double value_at(int count, const mx_form *form, const double *lambda) {
    double value = 0;
    for (int j = 0; j < count; j++)
        value += form->at[j].hi * lambda[j];
    return value;
}

/* Adds A ln r - alpha r, where A = alpha(y) and r = beta(y) / beta. For any r0 > 0 and any rho, with the
 * forms n = beta(y) - r0 beta and m = A / r0 - alpha - rho beta, and with d = n / beta = r - r0, that is
 *
 *     A ln r0 - alpha r0 + rho n + d m - A d^2 / (2 xi^2)
 *
 * for some xi between r0 and r. Here n and m vanish at the centre. */
static void add_moving_term(const mx_relaxed_liquid *liquid, const mx_cell *cell, const double *centre, int t,
                            const double *ratios, mx_relaxed_sum *sum) {
    int count = liquid->count;
    const mx_relaxed_term *term = &liquid->terms[t];
    mx_form a = of_moving_trial(liquid, liquid->mixture->terms[t].alpha, ratios),
            b = of_moving_trial(liquid, liquid->mixture->terms[t].beta, ratios), n, m;
    double beta = value_at(count, &term->beta, centre), r0 = value_at(count, &b, centre) / beta;
    double rho = (value_at(count, &a, centre) / r0 - value_at(count, &term->alpha, centre)) / beta;
    mx_interval ln_r0 = mx_interval_log(mx_interval_point(r0)), inverse = mx_interval_around(1 / r0);
    for (int j = 0; j < count; j++) {
        n.at[j] = mx_interval_subtract(b.at[j], mx_interval_scale(term->beta.at[j], r0));
        m.at[j] = mx_interval_subtract(
            mx_interval_multiply(a.at[j], inverse),
            mx_interval_add(term->alpha.at[j], mx_interval_scale(term->beta.at[j], rho)));
    }
    mx_interval d = mx_interval_divide(mx_cell_range(cell, &n), term->beta_range);
    mx_interval xi = mx_interval_shift(mx_interval_hull(d, mx_interval_point(0)), r0);
    mx_interval stretch = mx_interval_divide(d, xi);
    mx_interval half_square = {0, mx_interval_scale(mx_interval_multiply(stretch, stretch), 0.5).hi};
    mx_interval product = mx_interval_multiply(d, mx_cell_range(cell, &m)),
                bend = mx_interval_multiply(mx_cell_range(cell, &a), half_square);
    mx_interval rest = mx_interval_subtract(product, bend);
    for (int j = 0; j < count; j++) {
        mx_interval linear = mx_interval_subtract(mx_interval_multiply(a.at[j], ln_r0),
                                                  mx_interval_scale(term->alpha.at[j], r0));
        linear = mx_interval_add(linear, mx_interval_scale(n.at[j], rho));
        sum->form.at[j] = mx_interval_add(sum->form.at[j], mx_interval_add(linear, rest));
    }
    share_error(cell, centre, &n, mx_interval_width(bend) + mx_interval_width(product) / 2, sum->error_share);
    share_error(cell, centre, &m, mx_interval_width(product) / 2, sum->error_share);
}

/* As above, but ln(y_i / x_i) is a constant. */
mx_relaxed_sum mx_relaxed_moving_distance(const mx_relaxed_liquid *liquid, const mx_cell *cell,
                                          const double *ratios) {
    mx_interval allowance = mx_interval_shift(mx_interval_around(MX_STABILITY_TOLERANCE), -1);
    mx_interval ideal[MX_CELL_CAPACITY];
    for (int i = 0; i < liquid->count; i++)
        ideal[i] = mx_interval_add(mx_interval_log(mx_interval_point(ratios[i])), allowance);
    mx_relaxed_sum sum = {.form = of_moving_trial(liquid, ideal, ratios)};
    double centre[MX_CELL_CAPACITY];
    mx_cell_centre(cell, centre);
    for (int t = FIRST_TERM; t < liquid->mixture->term_count; t++)
        add_moving_term(liquid, cell, centre, t, ratios, &sum);
    return sum;
}

void mx_relaxed_fractions(const mx_relaxed_liquid *liquid, const double *lambda, double *x) {
    double total = 0;
    for (int i = 0; i < liquid->count; i++) {
        x[i] = 0;
        for (int j = 0; j < liquid->count; j++)
            x[i] += mx_interval_middle(liquid->amount[i].at[j]) * lambda[j];
        x[i] = mx_max(x[i], 0);
        total += x[i];
    }
    for (int i = 0; i < liquid->count; i++)
        x[i] /= total;
}
