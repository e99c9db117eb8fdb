#include "nlp/bounds/liquids/convexity.h"

/* Along a direction d that sums to 0, the second derivative of the Gibbs energy per area is
 *     sum_i d_i^2 / (q_i theta_i) + sum_t (2 a b - rho b^2) / beta,
 * where a and b are the changes of a term's alpha and beta, and rho = alpha / beta. The matrix below is a
 * quadratic form that is nowhere in the box above it. Directions are combinations of e_i - e_pivot. */
typedef struct {
    int count, pivot;
    int component[MX_MAX_COMPONENTS];                        /* all but the pivot */
    mx_interval entry[MX_MAX_COMPONENTS][MX_MAX_COMPONENTS]; /* the lower triangle */
} curvature;

static void start_ideal(const mx_potential_model *model, const mx_interval *theta, curvature *c) {
    c->count = c->pivot = 0;
    for (int i = 1; i < model->count; i++)
        if (theta[i].hi > theta[c->pivot].hi)
            c->pivot = i;
    mx_interval shared = mx_interval_divide(model->moles[c->pivot], mx_interval_point(theta[c->pivot].hi));
    for (int i = 0; i < model->count; i++) {
        if (i == c->pivot)
            continue;
        int row = c->count++;
        c->component[row] = i;
        for (int column = 0; column < row; column++)
            c->entry[row][column] = shared;
        c->entry[row][row] =
            mx_interval_add(shared, mx_interval_divide(model->moles[i], mx_interval_point(theta[i].hi)));
    }
}

/* With l = a - rho0 b, the term is 2 l b / beta + (2 rho0 - rho) b^2 / beta. If 1 / beta is k within dk, then
 * for any tau > 0 the first part is at least 2 k l b - dk (tau l^2 + b^2 / tau). */
static void add_term(const mx_term *term, const mx_quotient *quotient, const mx_affine_space *space,
                     curvature *c) {
    mx_affine beta, ratio;
    mx_affine_linear(space, 0, term->beta, &beta);
    mx_quotient_enclose(quotient, space, &beta, &ratio);
    double rho0 = mx_interval_middle(ratio.range), l_size = 1e-30, b_size = 1e-30;
    mx_interval l[MX_MAX_COMPONENTS], b[MX_MAX_COMPONENTS];
    for (int row = 0; row < c->count; row++) {
        int i = c->component[row];
        b[row] = mx_interval_subtract(term->beta[i], term->beta[c->pivot]);
        l[row] = mx_interval_subtract(mx_interval_subtract(term->alpha[i], term->alpha[c->pivot]),
                                      mx_interval_scale(b[row], rho0));
        l_size += fabs(space->bounds[i].hi) * l[row].hi * l[row].hi;
        b_size += fabs(space->bounds[i].hi) * b[row].hi * b[row].hi;
    }
    mx_interval inverse = mx_interval_divide(mx_interval_point(1), beta.range);
    double k = mx_interval_middle(inverse), tau = sqrt(b_size / l_size);
    double dk = mx_round_up(mx_max(inverse.hi - k, k - inverse.lo));
    mx_interval square =
        mx_interval_multiply(mx_interval_shift(mx_interval_negate(ratio.range), 2 * rho0), inverse);
    double bb = mx_round_down(square.lo - mx_round_up(dk / tau)), ll = -mx_round_up(dk * tau);

    for (int row = 0; row < c->count; row++) {
        mx_interval by_l = mx_interval_add(mx_interval_scale(l[row], ll), mx_interval_scale(b[row], k));
        mx_interval by_b = mx_interval_add(mx_interval_scale(l[row], k), mx_interval_scale(b[row], bb));
        for (int column = 0; column <= row; column++) {
            mx_interval part =
                mx_interval_add(mx_interval_multiply(by_l, l[column]), mx_interval_multiply(by_b, b[column]));
            c->entry[row][column] = mx_interval_add(c->entry[row][column], part);
        }
    }
}

/* Gaussian elimination, with every pivot positive. */
static bool is_positive_definite(curvature *c) {
    for (int k = 0; k < c->count; k++) {
        if (!(c->entry[k][k].lo > 0))
            return false;
        for (int row = k + 1; row < c->count; row++) {
            mx_interval factor = mx_interval_divide(c->entry[row][k], c->entry[k][k]);
            for (int column = k + 1; column <= row; column++)
                c->entry[row][column] = mx_interval_subtract(
                    c->entry[row][column], mx_interval_multiply(factor, c->entry[column][k]));
        }
    }
    return true;
}

bool mx_convexity_holds(const mx_potential_model *model, const mx_interval *theta) {
    mx_affine_space space;
    curvature c;
    mx_affine_space_init(&space, model->count, theta, 1, model->count);
    start_ideal(model, theta, &c);
    for (int t = 0; t < model->term_count; t++)
        add_term(&model->per_area[t], &model->quotients[t], &space, &c);
    return is_positive_definite(&c);
}
