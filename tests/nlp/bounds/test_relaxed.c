/* The pieces of the solubility proof, against 256-bit arithmetic. */
#include "nlp/bounds/linear/surrogate.h"
#include "nlp/problems/solubility/proof/domain.h"
#include "tests/nlp/bounds/exact.h"
#include "tests/support/check.h"
#include "tests/support/study.h"

static mx_domain domain;

/* The point's coordinates are multiples of 2^-50 that sum to exactly 1. It is often on a face of the cell. */
static mx_cell random_cell(mx_random *random, int count, double *point) {
    mx_random_composition(random, count, point);
    int largest = 0;
    double rest = 1;
    for (int j = 0; j < count; j++) {
        point[j] = ldexp(ceil(ldexp(point[j], 50)), -50);
        rest -= point[j];
        largest = point[j] > point[largest] ? j : largest;
    }
    point[largest] += rest;
    mx_cell cell = {.count = count};
    double width = mx_random_below(random, 2) ? pow(10, mx_random_between(random, -12, 0)) : 0.3;
    for (int j = 0; j < count; j++)
        cell.side[j] = (mx_interval){point[j] * (1 - width * fmax(mx_random_between(random, -1, 1), 0)),
                                     point[j] + width * fmax(mx_random_between(random, -1, 1), 0)};
    return cell;
}

static void exact_value(int count, const mx_cell_row *row, const double *point, mpfr_t value) {
    MPFR_DECL_INIT(term, MX_EXACT_BITS);
    mpfr_set_ui(value, 0, MPFR_RNDN);
    for (int j = 0; j < count; j++) {
        mpfr_set_d(term, row->at[j], MPFR_RNDN);
        mpfr_mul_d(term, term, point[j], MPFR_RNDN);
        mpfr_add(value, value, term, MPFR_RNDN);
    }
}

static void check_form(const mx_cell *cell, const mx_form *form, const double *point, const mpfr_t value,
                       const char *what) {
    MPFR_DECL_INIT(lower, MX_EXACT_BITS);
    MPFR_DECL_INIT(upper, MX_EXACT_BITS);
    mx_cell_row at_most = mx_cell_row_at_most_zero(cell->count, form),
                at_least = mx_cell_row_at_least_zero(cell->count, form);
    exact_value(cell->count, &at_most, point, lower);
    exact_value(cell->count, &at_least, point, upper);
    mx_exact_check_inside(value, (mx_interval){-mpfr_get_d(lower, MPFR_RNDD), mpfr_get_d(upper, MPFR_RNDD)},
                          what);
    mx_exact_check_inside(value, mx_cell_range(cell, form), what);
}

/* Any amounts within the liquid's forms are a liquid that the enclosures must cover. */
static void exact_amounts(const mx_relaxed_liquid *liquid, const double *point, mx_exact_vector *amounts) {
    mx_exact_init(amounts, 0, NULL);
    for (int i = 0; i < liquid->count; i++) {
        mx_cell_row row = mx_cell_row_at_least_zero(liquid->count, &liquid->amount[i]);
        exact_value(liquid->count, &row, point, amounts->at[i]);
    }
}

static const mx_solvent *solvent_of(const mx_bound_request *request, int component) {
    return &request->study->solvents[request->subset.solvents[component - 1]];
}

static void check_objective(const mx_bound_request *request, const mx_cell *cell, const double *point,
                            const mx_exact_vector *x) {
    MPFR_DECL_INIT(value, MX_EXACT_BITS);
    MPFR_DECL_INIT(term, MX_EXACT_BITS);
    mpfr_mul_ui(value, x->at[0], !domain.by_mass, MPFR_RNDN);
    for (int i = 1; i < cell->count; i++) {
        mpfr_mul_d(term, x->at[i], domain.by_mass ? solvent_of(request, i)->compound.molar_mass : 1,
                   MPFR_RNDN);
        mpfr_add(value, value, term, MPFR_RNDN);
    }
    mpfr_div(value, x->at[0], value, MPFR_RNDN);
    if (domain.by_mass) {
        mpfr_mul_d(value, value, request->study->fixed[0].molar_mass, MPFR_RNDN);
        mpfr_mul_ui(value, value, 1000, MPFR_RNDN);
    }
    double bound = mx_domain_bound(&domain, cell);
    mx_exact_check_inside(value, domain.minimize ? (mx_interval){bound, INFINITY} : (mx_interval){0, bound},
                          "the bound");
    exact_value(cell->count, &domain.objective, point, term);
    double lead = (domain.minimize ? -1 : 1) * (mpfr_get_d(value, MPFR_RNDN) / request->target - 1);
    assert_true(lead < 0 ? lead > -1e-6 || mpfr_sgn(term) < 0 : mpfr_sgn(term) >= 0);
}

/* The row is at least the sum of mass times margin, and no more than rounding above it. */
static void check_limit(const mx_bound_request *request, const double *point, const mx_exact_vector *x) {
    const mx_mean_limit *limit = &request->study->limits[0];
    MPFR_DECL_INIT(sum, MX_EXACT_BITS);
    MPFR_DECL_INIT(term, MX_EXACT_BITS);
    mpfr_set_ui(sum, 0, MPFR_RNDN);
    for (int i = 1; i < domain.count; i++) {
        mpfr_set_d(term, solvent_of(request, i)->properties[0], MPFR_RNDN);
        mpfr_sub_d(term, term, limit->value, MPFR_RNDN);
        mpfr_mul_d(term, term, (limit->is_max ? -1 : 1) * solvent_of(request, i)->compound.molar_mass,
                   MPFR_RNDN);
        mpfr_fma(sum, term, x->at[i], sum, MPFR_RNDN);
    }
    assert_int_equal(domain.row_count, 1);
    exact_value(domain.count, &domain.rows[0], point, term);
    mpfr_sub(term, term, sum, MPFR_RNDN);
    mx_exact_check_inside(term, (mx_interval){0, 1e-10}, "the limit's row, less its exact value");
}

static void check_saturation(const mx_bound_request *request, const mx_cell *cell, const double *point) {
    const mx_study *study = request->study;
    mx_relaxed_prepare(&domain.solution, cell);
    mx_relaxed_sum residual = mx_relaxed_activity_rest(&domain.solution, cell, 0, domain.saturation);
    mx_relaxed_add_log_amount(&domain.solution, cell, 0, 1, &residual);

    mx_exact_vector x, ln_a;
    exact_amounts(&domain.solution, point, &x);
    mx_exact_init(&ln_a, 0, NULL);
    mx_exact_ln_activity(study, &request->subset, &x, &ln_a);
    MPFR_DECL_INIT(level, MX_EXACT_BITS);
    mx_exact_solid_ln_activity(study, level);
    mx_exact_check_inside(level, domain.saturation, "the saturation level");
    mpfr_sub(level, ln_a.at[0], level, MPFR_RNDN);
    check_form(cell, &residual.form, point, level, "the solubility equation");

    check_objective(request, cell, point, &x);
    check_limit(request, point, &x);
    mx_exact_clear(&x);
    mx_exact_clear(&ln_a);
}

static void check_distance(mx_random *random, const mx_bound_request *request, const mx_cell *cell,
                           const double *point, bool moves) {
    int first = mx_random_below(random, 2);
    mx_relaxed_liquid *liquid = first ? &domain.blend : &domain.solution;
    double trial[MX_CELL_CAPACITY] = {0};
    mx_random_composition(random, cell->count - first, trial + first);
    double spread = pow(10, mx_random_between(random, -3, 0.5));
    for (int i = 0; i < cell->count && moves; i++)
        trial[i] = exp(mx_random_between(random, -spread, spread));
    mx_relaxed_prepare(liquid, cell);
    mx_relaxed_sum distance =
        (moves ? mx_relaxed_moving_distance : mx_relaxed_tangent_distance)(liquid, cell, trial);
    if (moves && isnan(distance.form.at[0].hi + distance.form.at[0].lo)) {
        assert_true(spread > 1e-2); /* only then may the range of a ratio reach 0 */
        return;
    }

    mx_exact_vector x, y, at_x, at_y;
    exact_amounts(liquid, point, &x);
    mx_exact_init(&y, cell->count, trial);
    for (int i = 0; i < cell->count && moves; i++)
        mpfr_mul(y.at[i], y.at[i], x.at[i], MPFR_RNDN);
    mx_exact_init(&at_x, 0, NULL);
    mx_exact_init(&at_y, 0, NULL);
    mx_exact_ln_activity(request->study, &request->subset, &x, &at_x);
    mx_exact_ln_activity(request->study, &request->subset, &y, &at_y);
    MPFR_DECL_INIT(sum, MX_EXACT_BITS);
    mpfr_set_ui(sum, 0, MPFR_RNDN);
    for (int i = first; i < cell->count; i++) {
        mpfr_sub(at_y.at[i], at_y.at[i], at_x.at[i], MPFR_RNDN);
        mpfr_add_d(at_y.at[i], at_y.at[i], MX_STABILITY_TOLERANCE, MPFR_RNDN);
        mpfr_fma(sum, y.at[i], at_y.at[i], sum, MPFR_RNDN);
    }
    check_form(cell, &distance.form, point, sum, "the tangent-plane distance");
    mx_exact_clear(&x);
    mx_exact_clear(&y);
    mx_exact_clear(&at_x);
    mx_exact_clear(&at_y);
}

static void check_model(mx_model model, uint64_t seed) {
    mx_study study =
        model == MX_MODEL_FITTED
            ? mx_test_fitted_study(&(mx_random){seed}, "temperature=280", "objective=mole_fraction")
            : mx_test_study("ibuprofen-100",
                            mx_model_base(model) == MX_MODEL_UNIFAC ? "model=unifac" : "model=dortmund",
                            NULL);
    study.model = model;
    mx_enclosure_table *table = mx_enclosure_table_create(&study);
    mx_random random = {seed};
    study.limit_count = study.property_count = 1;
    for (int i = 0; i < study.solvent_count; i++)
        study.solvents[i].properties[0] = mx_random_between(&random, -2, 4);
    for (int checked = 0; checked < mx_test_setting("MIXENUM_DRAWS", 200);) {
        study.minimize = mx_random_below(&random, 2);
        study.min_fraction = pow(10, mx_random_between(&random, -6, -1));
        int by_mass = mx_random_below(&random, 2);
        study.settings[MX_OBJECTIVE_UNIT] = by_mass;
        study.limits[0] =
            (mx_mean_limit){0, -1, mx_random_below(&random, 2), mx_random_between(&random, -1, 3), false};
        mx_bound_request request = {
            .study = &study, .table = table, .target = pow(10, mx_random_between(&random, -9, 4 * by_mass))};
        request.subset = mx_test_random_subset(&random, &study, 1 + mx_random_below(&random, MX_MAX_SIZE));
        if (mx_domain_load(&domain, &request) != MX_BOUND_OPEN)
            continue;
        mx_domain_add_blend(&domain);
        double point[MX_CELL_CAPACITY];
        mx_cell cell = random_cell(&random, domain.count, point);
        assert_true(mx_cell_tighten(&cell));
        check_saturation(&request, &cell, point);
        check_distance(&random, &request, &cell, point, false);
        check_distance(&random, &request, &cell, point, true);
        checked++;
    }
    mx_enclosure_table_free(table);
    mx_study_free(&study);
}

static void affine_enclosures_contain_the_exact_values(void **state) {
    (void)state;
    check_model(MX_MODEL_UNIFAC, 1);
    check_model(MX_MODEL_DORTMUND, 2);
    check_model(MX_MODEL_DORTMUND2, 3);
    check_model(MX_MODEL_FITTED, 4);
}

/* In a real liquid, the slack of the other terms would hide an error in one. */
static void a_moving_trial_encloses_a_lone_term(void **state) {
    (void)state;
    static mx_enclosure mixture = {.component_count = 2, .term_count = 2};
    static const mx_form amounts[] = {{{{1, 1}, {0, 0}}}, {{{0, 0}, {1, 1}}}};
    mx_term *term = &mixture.terms[1];
    mx_random random = {6};
    mx_exact_vector
        sums; /* alpha and beta of the liquid, then of the trial, then the distance; the rest are spare */
    for (int draw = 0; draw < 5 * mx_test_setting("MIXENUM_DRAWS", 200); draw++) {
        double point[2], ratios[2], sign = draw % 2 ? 1 : -1;
        mx_cell cell = random_cell(&random, 2, point);
        mx_exact_init(&sums, 0, NULL);
        mpfr_t *at = sums.at;
        for (int i = 0; i < 2; i++) {
            term->alpha[i] = mx_interval_point(sign * mx_random_between(&random, 0, 2));
            term->beta[i] = mx_interval_point(mx_random_between(&random, 1, 2));
            ratios[i] = mx_random_between(&random, 0.7, 1.4);
            for (int k = 0; k < 4; k++) {
                mpfr_set_d(at[5], point[i], MPFR_RNDN);
                mpfr_mul_d(at[5], at[5], k < 2 ? 1 : ratios[i], MPFR_RNDN);
                mpfr_mul_d(at[6], at[5], (k % 2 ? term->beta : term->alpha)[i].lo, MPFR_RNDN);
                mpfr_add(at[k], at[k], at[6], MPFR_RNDN);
            }
            mpfr_set_d(at[6], ratios[i], MPFR_RNDN);
            mpfr_log(at[6], at[6], MPFR_RNDN);
            mpfr_add_d(at[6], at[6], MX_STABILITY_TOLERANCE, MPFR_RNDN);
            mpfr_sub_ui(at[6], at[6], 1, MPFR_RNDN);
            mpfr_fma(at[4], at[5], at[6], at[4], MPFR_RNDN);
        }
        mpfr_div(at[5], at[3], at[1], MPFR_RNDN);
        mpfr_log(at[6], at[5], MPFR_RNDN);
        mpfr_fmms(at[5], at[2], at[6], at[0], at[5], MPFR_RNDN);
        mpfr_add(at[4], at[4], at[5], MPFR_RNDN);
        mx_relaxed_load(&domain.solution, &mixture, amounts);
        mx_relaxed_prepare(&domain.solution, &cell);
        mx_relaxed_sum distance = mx_relaxed_moving_distance(&domain.solution, &cell, ratios);
        check_form(&cell, &distance.form, point, at[4], "a lone term");
        mx_exact_clear(&sums);
    }
}

static void measurements_replace_the_melting_point(void **state) {
    (void)state;
    mx_solid solid = {.measurement_count = 1, .measured_ln_activity = -2.5, .measured_temperature = 300};
    mx_interval level = mx_enclose_solid_ln_activity(&solid, 300);
    assert_true(level.lo <= -2.5 && -2.5 <= level.hi && mx_interval_width(level) < 1e-14);
    solid.enthalpy_of_fusion = 1500 * MX_GAS_CONSTANT;
    level = mx_enclose_solid_ln_activity(&solid, 250);
    assert_true(level.lo <= -3.5 && -3.5 <= level.hi && mx_interval_width(level) < 1e-13);
}

/* A row that the point meets with next to nothing to spare. */
static mx_cell_row row_through(mx_random *random, int count, const double *point) {
    mx_cell_row row = {{0}};
    MPFR_DECL_INIT(value, MX_EXACT_BITS);
    for (int j = 0; j < count; j++)
        row.at[j] = mx_random_between(random, -1, 1) * pow(10, mx_random_between(random, -3, 3));
    exact_value(count, &row, point, value);
    for (int j = 0; j < count; j++)
        row.at[j] = nextafter(row.at[j] - mpfr_get_d(value, MPFR_RNDD), INFINITY);
    return row;
}

static void contraction_keeps_every_feasible_point(void **state) {
    (void)state;
    mx_random random = {3};
    for (int draw = 0; draw < 20 * mx_test_setting("MIXENUM_DRAWS", 200); draw++) {
        int count = 2 + mx_random_below(&random, MX_MAX_SIZE), row_count = 1 + mx_random_below(&random, 12);
        double point[MX_CELL_CAPACITY], optimum[MX_CELL_CAPACITY];
        mx_cell cell = random_cell(&random, count, point);
        mx_cell_row rows[12], objective = row_through(&random, count, point);
        for (int k = 0; k < row_count; k++) {
            rows[k] = row_through(&random, count, point);
            assert_true(mx_cell_contract(&cell, &rows[k]));
        }
        mx_cell_row surrogate = mx_surrogate_row(&cell, &objective, rows, row_count, optimum);
        assert_true(mx_cell_contract(&cell, &surrogate));
        for (int j = 0; j < count; j++)
            assert_true(cell.side[j].lo <= point[j] && point[j] <= cell.side[j].hi);
    }
}

static void rows_that_conflict_only_together_empty_the_cell(void **state) {
    (void)state;
    const mx_cell_row rows[] = {{{0.99, -1, 0}}, {{0, 1, -1}}, {{-1, -0.001, 1}}}, objective = {{1, 0, 0}};
    mx_cell cell = mx_cell_whole(3);
    for (int k = 0; k < 3; k++)
        assert_true(mx_cell_contract(&cell, &rows[k]));
    double optimum[3];
    mx_cell_row surrogate = mx_surrogate_row(&cell, &objective, rows, 3, optimum);
    assert_false(mx_cell_contract(&cell, &surrogate));
}

/* Eq. 7 of the paper, times the first solvent's fraction. */
static double pairwise_test(const mx_study *study, const mx_record *pair, double ratio) {
    mx_exact_vector x, derivative;
    mx_exact_init(&x, 3, (double[]){0, ratio, 1});
    mx_exact_init(&derivative, 0, NULL);
    mx_exact_derivative(study, pair, &x, 1, &derivative);
    mpfr_add_ui(x.at[0], x.at[1], 1, MPFR_RNDN);
    mpfr_mul(x.at[0], x.at[0], x.at[1], MPFR_RNDN);
    mpfr_fma(x.at[0], x.at[0], derivative.at[1], x.at[2], MPFR_RNDN);
    double value = mpfr_get_d(x.at[0], MPFR_RNDN);
    mx_exact_clear(&x);
    mx_exact_clear(&derivative);
    return value;
}

static void gaps_are_the_spinodal_regions(void **state) {
    (void)state;
    mx_study study = mx_test_study("ibuprofen-100", NULL);
    mx_enclosure_table *table = mx_enclosure_table_create(&study);
    mx_random random = {4};
    for (int checked = 0; checked < mx_test_setting("MIXENUM_DRAWS", 200) / 10;) {
        mx_record pair = mx_test_random_subset(&random, &study, 2);
        if (!mx_enclosure_load(&domain.mixture, table, true, 2, pair.solvents))
            continue;
        mx_enclosure_load(&domain.mixture, table, false, 2, pair.solvents);
        mx_pair_gaps gaps = mx_pair_gaps_find(&domain.mixture);
        for (int g = 0; g < gaps.count; g++, checked++) {
            mx_interval gap = gaps.ratios[g];
            assert_true(pairwise_test(&study, &pair, gap.lo) < 0);
            assert_true(pairwise_test(&study, &pair, gap.hi) < 0);
            assert_true(pairwise_test(&study, &pair,
                                      gap.lo * pow(gap.hi / gap.lo, mx_random_between(&random, 0, 1))) < 0);
            assert_true(pairwise_test(&study, &pair, gap.lo * (1 - 1e-6)) > 0);
            assert_true(pairwise_test(&study, &pair, gap.hi * (1 + 1e-6)) > 0);
        }
    }
    mx_enclosure_table_free(table);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(affine_enclosures_contain_the_exact_values),
        cmocka_unit_test(a_moving_trial_encloses_a_lone_term),
        cmocka_unit_test(measurements_replace_the_melting_point),
        cmocka_unit_test(contraction_keeps_every_feasible_point),
        cmocka_unit_test(rows_that_conflict_only_together_empty_the_cell),
        cmocka_unit_test(gaps_are_the_spinodal_regions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
