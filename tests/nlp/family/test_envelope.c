/* The planes of single terms, and their concavity. */
#include "nlp/bounds/family/planes/envelope.h"
#include "tests/nlp/bounds/exact.h"
#include "tests/support/check.h"

static mx_interval random_range(mx_random *random, double lo) {
    return (mx_interval){lo, lo + fabs(lo) * pow(10, mx_random_between(random, -9, 1.5))};
}

static double along(mx_interval range, int step, int steps) {
    return step == steps ? range.hi : range.lo + mx_interval_width(range) * step / steps;
}

/* The plane must also touch: its offset is then the best for its slopes. */
static void planes_lie_below_their_terms(void **state) {
    (void)state;
    enum { STEPS = 200 };
    mx_random random = {5};
    for (int draw = 0; draw < 20 * mx_test_setting("MIXENUM_DRAWS", 50); draw++) {
        mx_term_box box = {mx_random_between(&random, -5, 5), mx_random_between(&random, -5, 5),
                           random_range(&random, mx_random_between(&random, -1, 1)),
                           random_range(&random, pow(10, mx_random_between(&random, -2, 1)))};
        mx_step_box step = {box.b,
                            box.p / 5,
                            box.beta.lo * (exp(mx_random_between(&random, -2.3, 2.3)) - 1),
                            draw % 2,
                            random_range(&random, mx_random_between(&random, 0, 1)),
                            box.beta};
        step.alpha_step = step.is_entropic ? step.beta_step : step.alpha_step;
        double beta = along(box.beta, draw % 5, 4), closest = INFINITY;
        mx_envelope_plane plane = mx_envelope_fit(&box, along(box.alpha, draw % 3, 2), beta);
        mx_envelope_plane below = mx_envelope_fit_step(&step, along(step.alpha, draw % 3, 2), beta);
        for (int k = 0; k < 3 * (STEPS + 1); k++) {
            double b = along(box.beta, k / 3, STEPS), a = along(box.alpha, k % 3, 2);
            double gap =
                box.p * log(b) + box.b * a / b - plane.offset - plane.on_alpha * a - plane.on_beta * b;
            assert_true(gap >= -0x1p-46 * plane.magnitude);
            closest = fmin(gap, closest);
            a = step.is_entropic ? b : along(step.alpha, k % 3, 2);
            gap = mx_envelope_step_value(&step, a, b) - below.offset - below.on_alpha * a - below.on_beta * b;
            assert_true(gap >= -0x1p-46 * below.magnitude);
        }
        assert_true(closest <= 1e-3 * plane.magnitude);
    }
}

/* The term, less its plane, at the share t of alpha's range; or, if b is 0, of beta's. */
static void exact_gap(const mx_term_box *box, const mx_envelope_plane *plane, double t, double beta,
                      mpfr_t gap) {
    MPFR_DECL_INIT(x, MX_EXACT_BITS);
    MPFR_DECL_INIT(y, MX_EXACT_BITS);
    MPFR_DECL_INIT(term, MX_EXACT_BITS);
    mx_interval range = box->b == 0 ? box->beta : box->alpha;
    mpfr_set_d(x, range.hi, MPFR_RNDN);
    mpfr_sub_d(x, x, range.lo, MPFR_RNDN);
    mpfr_mul_d(x, x, t, MPFR_RNDN);
    mpfr_add_d(x, x, range.lo, MPFR_RNDN);
    mpfr_set_d(y, beta, MPFR_RNDN);
    if (box->b == 0)
        mpfr_set(y, x, MPFR_RNDN);
    mpfr_log(gap, y, MPFR_RNDN);
    mpfr_mul_d(gap, gap, box->p, MPFR_RNDN);
    mpfr_d_div(term, box->b, y, MPFR_RNDN);
    mpfr_sub_d(term, term, plane->on_alpha, MPFR_RNDN);
    mpfr_fma(gap, term, x, gap, MPFR_RNDN);
    mpfr_mul_d(term, y, plane->on_beta, MPFR_RNDN);
    mpfr_sub(gap, gap, term, MPFR_RNDN);
    mpfr_sub_d(gap, gap, plane->offset, MPFR_RNDN);
}

/* The beta of a fine grid at which the gap is least. */
static double worst_beta(const mx_term_box *box, const mx_envelope_plane *plane, double t) {
    enum { STEPS = 400 };
    double alpha = box->alpha.lo + t * mx_interval_width(box->alpha), least = INFINITY, worst = NAN;
    for (int step = 0; step <= STEPS; step++) {
        double beta = along(box->beta, step, STEPS),
               gap = box->p * log(beta) + box->b * alpha / beta - plane->on_beta * beta;
        worst = gap < least ? beta : worst;
        least = fmin(gap, least);
    }
    return worst;
}

/* K must also be nearly the best there is, or the test would pass a constant that is always 0. */
static void terms_clear_their_planes_by_the_concavity(void **state) {
    (void)state;
    static const double shares[] = {0x1p-7, 0.125, 0.5, 0.875, 1 - 0x1p-7};
    mx_random random = {7};
    int draws = 40 * mx_test_setting("MIXENUM_DRAWS", 50), sharp = 0;
    MPFR_DECL_INIT(gap, MX_EXACT_BITS);
    for (int draw = 0; draw < draws; draw++) {
        double alpha = mx_random_between(&random, -2, 2), beta = pow(10, mx_random_between(&random, -2, 1));
        double width = draw % 4 ? 1 : pow(10, mx_random_between(&random, -9, 0));
        mx_term_box box = {draw % 3 ? mx_random_between(&random, -5, 5) : 0,
                           mx_random_between(&random, -5, 5),
                           {alpha, alpha + width * mx_random_between(&random, 0, 3)},
                           {beta, beta * (1 + width * pow(10, mx_random_between(&random, -1, 1.5)))}};
        if (draw % 10 == 1)
            box = (mx_term_box){box.p, .beta = box.beta};
        mx_envelope_plane plane = mx_envelope_fit(&box, along(box.alpha, mx_random_below(&random, 9), 8),
                                                  along(box.beta, mx_random_below(&random, 9), 8));
        double concavity = mx_envelope_concavity(&box, &plane), best = INFINITY;
        assert_true(concavity >= 0);
        for (size_t k = 0; k < sizeof shares / sizeof *shares && concavity > 0; k++) {
            double t = shares[k];
            exact_gap(&box, &plane, t, worst_beta(&box, &plane, t), gap);
            best = fmin(mpfr_get_d(gap, MPFR_RNDN) / (t * (1 - t)), best);
            mx_exact_check_inside(
                gap, (mx_interval){concavity * t * (1 - t) - 0x1p-46 * plane.magnitude, INFINITY},
                "a term, less its plane");
        }
        sharp += concavity > 0.97 * best;
    }
    assert_true(sharp > draws / 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(planes_lie_below_their_terms),
                                       cmocka_unit_test(terms_clear_their_planes_by_the_concavity)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
