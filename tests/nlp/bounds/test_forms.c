/* Affine forms against MPFR, on seeded boxes from a point to the whole simplex. */
#include "nlp/bounds/liquids/potential.h"
#include "nlp/problems/crystallisation/path.h"
#include "nlp/problems/crystallisation/proof/path_cuts.h"
#include "tests/nlp/bounds/exact.h"
#include "tests/support/check.h"
#include "tests/support/study.h"

static mx_enclosure enclosure;
static mx_potential_model model;

static void check_form(const mx_affine_space *space, const mx_affine *form, const mx_exact_vector *point,
                       const mpfr_t value, const char *what) {
    MPFR_DECL_INIT(rest, MX_EXACT_BITS);
    MPFR_DECL_INIT(xi, MX_EXACT_BITS);
    mpfr_sub_d(rest, value, form->centre, MPFR_RNDN);
    for (int k = 0; k < space->count; k++) {
        mpfr_sub_d(xi, point->at[k], space->mid[k], MPFR_RNDN);
        mpfr_div_d(xi, xi, space->radius[k], MPFR_RNDN);
        mx_exact_check_inside(xi, (mx_interval){-1, 1}, "xi");
        mpfr_mul_d(xi, xi, form->slope[k], MPFR_RNDN);
        mpfr_sub(rest, rest, xi, MPFR_RNDN);
    }
    mx_exact_check_inside(rest, (mx_interval){-form->error, form->error}, what);
    mx_exact_check_inside(value, form->range, what);
}

/* The point is often on a face or at a corner, where errors are largest. */
static mx_affine_space space_around(mx_random *random, int count, const mx_exact_vector *point) {
    mx_interval box[MX_MAX_COMPONENTS];
    double width = pow(10, mx_random_between(random, mx_random_below(random, 2) ? -17 : -3, 0.5));
    for (int k = 0; k < count; k++) {
        double below = width * fmax(0, mx_random_between(random, -1, 1));
        double above = width * fmax(0, mx_random_between(random, -1, 1));
        box[k] = (mx_interval){fmax(0, mpfr_get_d(point->at[k], MPFR_RNDD) - below),
                               fmin(1, mpfr_get_d(point->at[k], MPFR_RNDU) + above)};
    }
    mx_affine_space space;
    mx_affine_space_init(&space, count, box, 1, count);
    return space;
}

static void normalise(int count, mx_exact_vector *vector, mpfr_t sum) {
    mpfr_set_zero(sum, 1);
    for (int k = 0; k < count; k++)
        mpfr_add(sum, sum, vector->at[k], MPFR_RNDN);
    for (int k = 0; k < count; k++)
        mpfr_div(vector->at[k], vector->at[k], sum, MPFR_RNDN);
}

static mx_affine_space draw_space(mx_random *random, int count, mx_exact_vector *point) {
    MPFR_DECL_INIT(sum, MX_EXACT_BITS);
    double fractions[MX_MAX_COMPONENTS];
    mx_random_composition(random, count, fractions);
    mx_exact_init(point, count, fractions);
    normalise(count, point, sum);
    return space_around(random, count, point);
}

static void draw_linear(mx_random *random, const mx_affine_space *space, const mx_exact_vector *point,
                        double least, mx_affine *form, mpfr_t value) {
    mx_interval weights[MX_MAX_COMPONENTS];
    MPFR_DECL_INIT(term, MX_EXACT_BITS);
    mpfr_set_zero(value, 1);
    for (int k = 0; k < space->count; k++) {
        double weight = mx_random_between(random, least, 3);
        weights[k] = (mx_interval){weight, weight + (mx_random_below(random, 20) ? 0 : 0.01)};
        mpfr_mul_d(term, point->at[k], weight, MPFR_RNDN);
        mpfr_add(value, value, term, MPFR_RNDN);
    }
    mx_affine_linear(space, 0, weights, form);
    check_form(space, form, point, value, "a linear function");
}

/* ln y (x / y) + c x + d: each operation but the first works on operands that have errors. */
static void check_operations(mx_random *random, const mx_affine_space *space, const mx_exact_vector *point) {
    MPFR_DECL_INIT(x, MX_EXACT_BITS);
    MPFR_DECL_INIT(y, MX_EXACT_BITS);
    MPFR_DECL_INIT(z, MX_EXACT_BITS);
    mx_affine x_form, y_form, ratio, logarithm, sum;
    draw_linear(random, space, point, -3, &x_form, x);
    draw_linear(random, space, point, 0.01, &y_form, y);
    mx_affine_ratio(space, &x_form, &y_form, &ratio);
    mpfr_div(z, x, y, MPFR_RNDN);
    check_form(space, &ratio, point, z, "a ratio");
    mx_affine_log(space, &y_form, &logarithm);
    mpfr_log(y, y, MPFR_RNDN);
    check_form(space, &logarithm, point, y, "a logarithm");
    mx_affine_product(space, &logarithm, &ratio, &sum);
    mpfr_mul(z, z, y, MPFR_RNDN);
    check_form(space, &sum, point, z, "a product");

    double c = mx_random_between(random, -100, 100), d = mx_random_between(random, -1e4, 1e4);
    double doubt = mx_random_below(random, 4) ? 0 : 0.1;
    mx_affine_add(space, (mx_interval){c - doubt, c}, &x_form, &sum);
    mx_affine_shift((mx_interval){d, d + doubt}, &sum);
    mx_affine_tighten(space, &sum);
    mpfr_mul_d(x, x, c, MPFR_RNDN);
    mpfr_add(z, z, x, MPFR_RNDN);
    mpfr_add_d(z, z, d, MPFR_RNDN);
    check_form(space, &sum, point, z, "a sum");

    /* A variable has no error, so here rounding is all there is. */
    mx_affine_variable(space, 0, &x_form);
    mx_affine_combine(space, mx_interval_point(c), &x_form, mx_interval_point(d), &x_form, &sum);
    mpfr_set_d(z, c, MPFR_RNDN);
    mpfr_add_d(z, z, d, MPFR_RNDN);
    mpfr_mul(z, z, point->at[0], MPFR_RNDN);
    check_form(space, &sum, point, z, "a multiple of a variable");
}

static void operations_are_enclosed(void **state) {
    (void)state;
    mx_random random = {1};
    for (int draw = 0; draw < 20 * mx_test_setting("MIXENUM_DRAWS", 200); draw++) {
        int count = 2 + mx_random_below(&random, draw % 2 ? 2 : MX_MAX_COMPONENTS - 1);
        mx_exact_vector point;
        mx_affine_space space = draw_space(&random, count, &point);
        check_operations(&random, &space, &point);
        mx_exact_clear(&point);
    }
}

/* Coefficients often repeat or vanish, as those of groups do, which makes edges vertical or parallel. */
static void draw_coefficients(mx_random *random, int count, bool positive, const mx_exact_vector *point,
                              mx_interval *weights, mpfr_t value) {
    MPFR_DECL_INIT(term, MX_EXACT_BITS);
    mpfr_set_zero(value, 1);
    for (int k = 0; k < count; k++) {
        double weight =
            positive ? pow(10, mx_random_between(random, -3, 1)) : mx_random_between(random, -3, 3);
        int kind = mx_random_below(random, 6);
        if (kind < 2 && k > 0)
            weight = weights[k - 1].lo * (1 + kind * pow(10, mx_random_between(random, -16, -5)));
        else if (kind == 2 && !positive)
            weight = 0;
        weights[k] = (mx_interval){weight, weight + (mx_random_below(random, 50) ? 0 : 1e-3)};
        mpfr_mul_d(term, point->at[k], weight, MPFR_RNDN);
        mpfr_add(value, value, term, MPFR_RNDN);
    }
}

static void quotients_are_enclosed(void **state) {
    (void)state;
    mx_random random = {3};
    MPFR_DECL_INIT(top, MX_EXACT_BITS);
    MPFR_DECL_INIT(bottom, MX_EXACT_BITS);
    for (int draw = 0; draw < 100 * mx_test_setting("MIXENUM_DRAWS", 200); draw++) {
        int count = 2 + mx_random_below(&random, draw % 8 ? 3 : MX_MAX_COMPONENTS - 1);
        mx_exact_vector point;
        mx_affine_space space = draw_space(&random, count, &point);
        mx_interval tops[MX_MAX_COMPONENTS], bottoms[MX_MAX_COMPONENTS];
        draw_coefficients(&random, count, false, &point, tops, top);
        draw_coefficients(&random, count, true, &point, bottoms, bottom);
        mx_quotient quotient;
        mx_affine bottom_form, form;
        mx_quotient_load(&quotient, count, tops, bottoms);
        mx_affine_linear(&space, 0, bottoms, &bottom_form);
        mx_quotient_enclose(&quotient, &space, &bottom_form, &form);
        mpfr_div(top, top, bottom, MPFR_RNDN);
        if (bottom_form.range.lo > 0)
            check_form(&space, &form, &point, top, "a quotient");
        mx_exact_clear(&point);
    }
}

/* x / (0.1 + 0.9 x) is furthest from its chord where the bottom is the root of 0.1. */
static void a_quotient_is_enclosed_exactly(void **state) {
    (void)state;
    const mx_interval top[] = {{1, 1}, {0, 0}}, bottom[] = {{1, 1}, {0.1, 0.1}}, box[] = {{0, 1}, {0, 1}};
    mx_affine_space space;
    mx_quotient quotient;
    mx_affine bottom_form, form;
    mx_affine_space_init(&space, 2, box, 1, 2);
    mx_quotient_load(&quotient, 2, top, bottom);
    mx_affine_linear(&space, 0, bottom, &bottom_form);
    mx_quotient_enclose(&quotient, &space, &bottom_form, &form);
    double x = (sqrt(0.1) - 0.1) / 0.9;
    assert_near(form.error, (x / sqrt(0.1) - x) / 2, 1e-9);
    assert_near(form.range.lo, 0, 1e-9);
    assert_near(form.range.hi, 1, 1e-9);
}

static void set_area(const mx_study *study, const mx_record *subset, int i, mpfr_t area) {
    const mx_compound *compound = i < study->fixed_count
                                      ? &study->fixed[i]
                                      : &study->solvents[subset->solvents[i - study->fixed_count]].compound;
    mpfr_set_zero(area, 1);
    for (int g = 0; g < compound->group_count; g++)
        for (int copy = 0; copy < compound->groups[g].count; copy++)
            mpfr_add_d(area, area, compound->groups[g].subgroup.area, MPFR_RNDN);
}

/* A pure liquid has activity 1, so g_i - g_i(pure i) = ln gamma_i + ln(x_i / theta_i). */
static void check_potentials(mx_random *random, const mx_study *study, const mx_record *subset) {
    double amounts[MX_MAX_COMPONENTS];
    mx_random_composition(random, model.count, amounts);
    if (mx_random_below(random, 4) == 0)
        amounts[mx_random_below(random, model.count)] = 0;
    MPFR_DECL_INIT(total, MX_EXACT_BITS);
    MPFR_DECL_INIT(value, MX_EXACT_BITS);
    mx_exact_vector x, theta, ln_gamma;
    mx_exact_init(&x, model.count, amounts);
    mx_exact_init(&theta, 0, NULL);
    mx_exact_init(&ln_gamma, 0, NULL);
    normalise(model.count, &x, total);
    mx_exact_ln_gamma(study, subset, &x, &ln_gamma);
    for (int i = 0; i < model.count; i++) {
        set_area(study, subset, i, value);
        mpfr_mul(theta.at[i], value, x.at[i], MPFR_RNDN);
    }
    normalise(model.count, &theta, total);

    mx_affine_space space = space_around(random, model.count, &theta);
    mx_affine g[MX_MAX_COMPONENTS];
    mx_potential_enclose(&model, &space, g);
    for (int i = 0; i < model.count; i++) {
        set_area(study, subset, i, value);
        mpfr_div(value, total, value, MPFR_RNDN);
        mpfr_log(value, value, MPFR_RNDN);
        mpfr_add(value, value, ln_gamma.at[i], MPFR_RNDN);
        mx_affine_shift(mx_interval_negate(model.pure[i]), &g[i]);
        check_form(&space, &g[i], &theta, value, "a potential");
    }
    mx_exact_clear(&x);
    mx_exact_clear(&theta);
    mx_exact_clear(&ln_gamma);
}

static void potentials_are_enclosed(void **state) {
    (void)state;
    static const char *const models[] = {"model=unifac", "model=dortmund"};
    mx_random random = {2};
    for (int m = 0; m < 2; m++) {
        mx_study study = mx_test_study("acetic-acid-100", models[m], NULL);
        for (int checked = 0; checked < mx_test_setting("MIXENUM_DRAWS", 200);) {
            study.temperature = mx_random_between(&random, 260, 370);
            mx_enclosure_table *table = mx_enclosure_table_create(&study);
            for (int draw = 0; draw < 20; draw++) {
                mx_record subset = mx_test_random_subset(&random, &study, 1 + draw % MX_MAX_SIZE);
                if (!mx_enclosure_load(&enclosure, table, true, subset.size, subset.solvents))
                    continue;
                mx_potential_load(&model, &enclosure);
                check_potentials(&random, &study, &subset);
                checked++;
            }
            mx_enclosure_table_free(table);
        }
        mx_study_free(&study);
    }
}

/* Draws one end of a path: its area fractions go into their places in `theta`, and its share into `mixed`. */
static void draw_end(mx_random *random, const mx_study *study, const mx_record *subset, int end,
                     double progress, mx_exact_vector *theta, mx_exact_vector *mixed, mx_interval *box) {
    MPFR_DECL_INIT(value, MX_EXACT_BITS);
    int count = 1 + subset->size;
    double amounts[MX_MAX_COMPONENTS];
    mx_exact_vector x;
    mx_random_composition(random, count, amounts);
    mx_exact_init(&x, count, amounts);
    normalise(count, &x, value);
    for (int i = 0; i < count; i++) {
        mpfr_set_d(value, progress, MPFR_RNDN);
        if (end == MX_INITIAL)
            mpfr_d_sub(value, 1, value, MPFR_RNDN);
        mpfr_fma(mixed->at[i], value, x.at[i], mixed->at[i], MPFR_RNDN);
        set_area(study, subset, i, value);
        mpfr_mul(x.at[i], value, x.at[i], MPFR_RNDN);
    }
    normalise(count, &x, value);
    const mx_affine_space own = space_around(random, count, &x);
    for (int i = 0; i < count; i++) {
        mpfr_set(theta->at[end * count + i], x.at[i], MPFR_RNDN);
        box[end * count + i] = own.bounds[i];
    }
    mx_exact_clear(&x);
}

/* Returns how many of the forms say anything. */
static int check_path(mx_random *random, const mx_study *study, const mx_record *subset, mx_path_cuts *path) {
    int count = 1 + subset->size, point = 1 + mx_random_below(random, MX_PATH_POINTS - 2), tight = 0;
    mx_exact_vector theta, mixed, ln_activity;
    mx_interval box[MX_MAX_COMPONENTS];
    mx_exact_init(&theta, 0, NULL);
    mx_exact_init(&mixed, 0, NULL);
    mx_exact_init(&ln_activity, 0, NULL);
    for (int end = 0; end < MX_ENDS; end++)
        draw_end(random, study, subset, end, mx_crystallisation_progress(point), &theta, &mixed, box);
    mx_study there = *study;
    there.temperature = mx_crystallisation_path_temperature(study, point);
    mx_exact_ln_activity(&there, subset, &mixed, &ln_activity);

    mx_affine_space space;
    mx_affine variables[MX_MAX_COMPONENTS], mu[MX_MAX_COMPONENTS];
    mx_affine_space_init(&space, MX_ENDS * count, box, MX_ENDS, count);
    for (int k = 0; k < space.count; k++)
        mx_affine_variable(&space, k, &variables[k]);
    mx_path_cuts_load(path, study, subset);
    const mx_potential_model *at =
        mx_path_cuts_enclose(path, point, &space, variables, variables + count, mu);
    assert_non_null(at);
    for (int i = 0; i < count; i++) {
        mx_affine_shift(mx_interval_negate(at->pure[i]), &mu[i]);
        if (isfinite(mu[i].error))
            check_form(&space, &mu[i], &theta, ln_activity.at[i], "a potential on a path");
        tight += mu[i].error < 1e-3;
    }
    mx_exact_clear(&theta);
    mx_exact_clear(&mixed);
    mx_exact_clear(&ln_activity);
    return tight;
}

static void potentials_on_a_path_are_enclosed(void **state) {
    (void)state;
    static const char *const models[] = {"model=unifac", "model=dortmund"};
    mx_random random = {3};
    for (int m = 0; m < 2; m++) {
        mx_study study = mx_test_study("aspirin-crystallisation", models[m], NULL);
        mx_path_cuts *path = mx_path_cuts_create();
        int draws = mx_test_setting("MIXENUM_DRAWS", 100), tight = 0;
        for (int draw = 0; draw < draws; draw++) {
            const mx_record subset = mx_test_random_subset(&random, &study, 1 + draw % 4);
            tight += check_path(&random, &study, &subset, path);
        }
        assert_true(tight > draws / 2);
        mx_path_cuts_free(path);
        mx_study_free(&study);
    }
}

static void potentials_are_known_at_a_corner_with_a_tiny_psi(void **state) {
    (void)state;
    mx_study study = mx_test_study("acetic-acid", "solvents=[hexane]", "max_size=1", NULL);
    for (int i = 0; i < study.interaction_count; i++) {
        study.interactions[i].a = study.interactions[i].c = 0;
        study.interactions[i].b = 35;
    }
    mx_enclosure_table *table = mx_enclosure_table_create(&study);
    assert_true(mx_enclosure_load(&enclosure, table, true, 1, (int[]){0}));
    mx_potential_load(&model, &enclosure);
    mx_affine_space space;
    mx_affine_space_init(&space, 3, (mx_interval[]){{0, 0.01}, {0, 0.01}, {0.98, 1}}, 1, 3);
    mx_affine g[MX_MAX_COMPONENTS];
    mx_potential_enclose(&model, &space, g);
    for (int i = 0; i < 3; i++)
        assert_true(isfinite(g[i].range.lo + g[i].range.hi));
    mx_enclosure_table_free(table);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(operations_are_enclosed),
                                       cmocka_unit_test(quotients_are_enclosed),
                                       cmocka_unit_test(a_quotient_is_enclosed_exactly),
                                       cmocka_unit_test(potentials_are_enclosed),
                                       cmocka_unit_test(potentials_on_a_path_are_enclosed),
                                       cmocka_unit_test(potentials_are_known_at_a_corner_with_a_tiny_psi)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
