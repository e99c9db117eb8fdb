#include "core/fit.h"
#include "nlp/bounds/liquids/enclosure.h"
#include "tests/nlp/bounds/exact.h"
#include "tests/support/check.h"
#include "tests/support/study.h"

static mx_enclosure enclosure;

/* From a single point to most of the simplex, with the point often on a face. */
static void random_box(mx_random *random, int count, double *point, mx_interval *box) {
    mx_random_composition(random, count, point);
    double width = mx_random_below(random, 3) ? pow(10, mx_random_between(random, -14, 0)) : 0;
    for (int i = 0; i < count; i++) {
        double below = fmax(mx_random_between(random, -0.5, 0.9), 0),
               above = fmax(mx_random_between(random, -1, 1), 0);
        box[i] = (mx_interval){point[i] * (1 - width * below), point[i] + width * above};
    }
}

/* By the formula of enclosure.h, from the terms that the provers use. */
static void enclose_ln_gamma(const mx_interval *x, mx_interval *ln_gamma) {
    int count = enclosure.component_count;
    const mx_interval *area = enclosure.terms[MX_TERM_AREA].beta;
    for (int i = 0; i < count; i++)
        ln_gamma[i] = enclosure.constant[i];
    for (int t = 0; t < enclosure.term_count; t++) {
        const mx_term *term = &enclosure.terms[t];
        /* The alphas sum to 0, so dividing every beta by the area changes nothing but the excess width. */
        mx_interval logarithm = mx_interval_log(mx_enclose_ratio(count, term->beta, area, x));
        mx_interval ratio = mx_enclose_ratio(count, term->alpha, term->beta, x);
        for (int i = 0; i < count; i++)
            ln_gamma[i] =
                mx_interval_add(ln_gamma[i], mx_interval_add(mx_interval_multiply(term->alpha[i], logarithm),
                                                             mx_interval_multiply(term->beta[i], ratio)));
    }
}

static void check_box(mx_random *random, const mx_study *study, const mx_record *subset) {
    int count = enclosure.component_count, j = mx_random_below(random, count);
    double point[MX_MAX_COMPONENTS];
    mx_interval box[MX_MAX_COMPONENTS], ln_gamma[MX_MAX_COMPONENTS],
        jacobian[MX_MAX_COMPONENTS][MX_MAX_COMPONENTS];
    random_box(random, count, point, box);
    enclose_ln_gamma(box, ln_gamma);
    mx_enclosure_jacobian(&enclosure, box, jacobian);

    mx_exact_vector x, value, derivative;
    mx_exact_init(&x, count, point);
    mx_exact_init(&value, 0, NULL);
    mx_exact_init(&derivative, 0, NULL);
    mx_exact_ln_gamma(study, subset, &x, &value);
    mx_exact_derivative(study, subset, &x, j, &derivative);
    for (int i = 0; i < count; i++) {
        mx_exact_check_inside(value.at[i], ln_gamma[i], "ln gamma");
        mx_exact_check_inside(derivative.at[i], jacobian[i][j], "its derivative");
        box[i] = mx_interval_point(point[i]);
    }
    enclose_ln_gamma(box, ln_gamma);
    for (int i = 0; i < count; i++)
        assert_true(mx_interval_width(ln_gamma[i]) < 1e-9 * (1 + fabs(ln_gamma[i].lo)));
    mx_exact_clear(&x);
    mx_exact_clear(&value);
    mx_exact_clear(&derivative);
}

/* Frees the study. */
static void check_study(mx_study study, uint64_t seed) {
    mx_random random = {seed};
    for (int checked = 0; checked < mx_test_setting("MIXENUM_DRAWS", 200);) {
        study.temperature = mx_random_between(&random, 260, 345);
        mx_enclosure_table *table = mx_enclosure_table_create(&study);
        for (int draw = 0; draw < 20; draw++) {
            mx_record subset =
                mx_test_random_subset(&random, &study, 1 + mx_random_below(&random, MX_MAX_SIZE));
            if (mx_enclosure_load(&enclosure, table, true, subset.size, subset.solvents)) {
                check_box(&random, &study, &subset);
                checked++;
            }
        }
        mx_enclosure_table_free(table);
    }
    mx_study_free(&study);
}

static void original_unifac_is_enclosed(void **state) {
    (void)state;
    check_study(mx_test_study("ibuprofen-100", NULL), 1);
}

static void dortmund_unifac_is_enclosed(void **state) {
    (void)state;
    check_study(mx_test_study("acetic-acid-100", NULL), 2);
}

static void a_fitted_solute_is_enclosed(void **state) {
    (void)state;
    check_study(mx_test_fitted_study(&(mx_random){3}, "temperature=300", "objective=mole_fraction"), 3);
}

/* Every other draw lies within rounding of the knee. */
static void a_fitted_solid_is_enclosed(void **state) {
    (void)state;
    mx_random random = {4};
    mx_study study = {.solid.fit = mx_fit_create()};
    mx_fit_parameter *parameters = study.solid.fit->parameters;
    MPFR_DECL_INIT(exact, MX_EXACT_BITS);
    for (int draw = 0; draw < 10 * mx_test_setting("MIXENUM_DRAWS", 200); draw++) {
        study.temperature = mx_random_between(&random, 200, 450);
        parameters[MX_FIT_H].value = mx_random_between(&random, -5, 25);
        parameters[MX_FIT_C].value = mx_random_between(&random, -30, 50);
        parameters[MX_FIT_S0].value = -100;
        parameters[MX_FIT_S0].value += (draw % 2 ? MX_FIT_KNEE : mx_random_between(&random, -8, 2)) -
                                       mx_solid_ln_activity(&study.solid, study.temperature);
        mx_exact_solid_ln_activity(&study, exact);
        mx_interval enclosure = mx_enclose_solid_ln_activity(&study.solid, study.temperature);
        mx_exact_check_inside(exact, enclosure, "the solid's ln activity");
        assert_true(mx_interval_width(enclosure) < 1e-11);
        assert_true(fabs(mx_solid_ln_activity(&study.solid, study.temperature) - enclosure.lo) < 1e-11);
    }
    mx_study_free(&study);
}

static void a_missing_parameter_is_noticed(void **state) {
    (void)state;
    mx_study study = mx_test_study("acetic-acid-100", NULL);
    mx_enclosure_table *table = mx_enclosure_table_create(&study);
    int missing = 0;
    for (int j = 1; j < study.solvent_count; j++)
        for (int i = 0; i < j; i++)
            missing += !mx_enclosure_load(&enclosure, table, true, 2, (int[]){i, j});
    assert_int_equal(missing, 486);
    mx_enclosure_table_free(table);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(original_unifac_is_enclosed),    cmocka_unit_test(dortmund_unifac_is_enclosed),
        cmocka_unit_test(a_fitted_solute_is_enclosed),    cmocka_unit_test(a_fitted_solid_is_enclosed),
        cmocka_unit_test(a_missing_parameter_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
