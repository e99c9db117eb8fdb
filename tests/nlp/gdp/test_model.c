/* The formulations against the enumeration, with which they share no equation. */

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "enumerate/subsets/subset.h"
#include "nlp/gdp/binaries.h"
#include "nlp/gdp/disjunction.h"
#include "nlp/gdp/liquid.h"
#include "nlp/gdp/model.h"
#include "nlp/solvers/solver.h"
#include "tests/nlp/gdp/place.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

static bool is_logic(const mx_sum *body) {
    for (int t = 0; t < body->linear_count; t++)
        if (!body->linear[t].factor->variable->binary)
            return false;
    return body->nonlinear_count == 0;
}

/* Whether a point satisfies every row that has only binaries in it. */
static bool logic_admits(const mx_gdp_model *model, const double *point) {
    for (int i = 0; i < model->program.row_count; i++) {
        const mx_program_row *row = &model->program.rows[i];
        if (is_logic(&row->body) && mx_program_row_violation(row, point) > 1e-3)
            return false;
    }
    return true;
}

/* The largest over all rows and bounds. */
static double violation_at(const mx_program *program, const double *point) {
    double worst = 0;
    for (int i = 0; i < program->row_count; i++)
        worst = fmax(worst, mx_program_row_violation(&program->rows[i], point));
    for (int j = 0; j < program->variable_count; j++)
        worst = fmax(worst, mx_distance_outside(point[j], program->columns[j]->range.lo,
                                                program->columns[j]->range.hi));
    return worst;
}

/* Each formulation with split products, then each with bilinear ones. */
enum { FORMULATIONS = MX_GDP_RESTRICTED + 1, KINDS = 2 * FORMULATIONS };

static mx_gdp_model *model_of(const mx_study *study, int kind, int size) {
    mx_gdp_formulation formulation = (mx_gdp_formulation)(kind % FORMULATIONS);
    bool restricted = formulation == MX_GDP_RESTRICTED;
    mx_gdp_variant variant = {formulation, restricted ? size : study->min_size,
                              restricted ? size : study->max_size, (mx_gdp_products)(kind / FORMULATIONS),
                              MX_GDP_CURRENT};
    mx_gdp_model *model;
    mx_error error;
    if (mx_gdp_model_create(study, variant, &model, &error) != MX_OK)
        fail_msg("%s", error.message);
    return model;
}

static void check_admitted(const mx_gdp_model *model, const mx_record *record) {
    double *point = mx_gdp_model_point(model);
    place_record(model, record, point);
    assert_near(violation_at(&model->program, point), 0, MX_RECHECK_TOLERANCE);
    double stated = mx_objective_state(model->study, record->objective);
    assert_near(mx_gdp_model_objective(model, point), stated, 1e-9 * fabs(stated));

    mx_record read;
    assert_true(mx_gdp_model_read(model, point, &read));
    assert_int_equal(read.size, record->size);
    assert_memory_equal(read.solvents, record->solvents, (size_t)record->size * sizeof(int));
    assert_near(read.objective, record->objective, 1e-9 * fabs(record->objective));
    for (int slot = 0; slot < record->size; slot++)
        assert_near(read.blend[slot], record->blend[slot], 1e-12);

    /* The equations bind: a point that is slightly off the equilibrium is refused. */
    mx_record off = *record;
    off.objective *= 1.01;
    for (int k = 0; k < MX_MAX_SCALARS; k++)
        off.scalars[k] *= 1.01;
    place_record(model, &off, point);
    assert_true(violation_at(&model->program, point) > 1e-5);
    free(point);
}

/* Of each size, at most `limit` subsets, evenly spaced. Returns how many had an optimum. Frees the study. */
static int check_optima(mx_study study, uint64_t limit) {
    mx_solver *solver = mx_solver_create(&study);
    int checked = 0;
    for (int size = study.min_size; size <= study.max_size; size++) {
        mx_gdp_model *models[KINDS];
        for (int kind = 0; kind < KINDS; kind++)
            models[kind] = model_of(&study, kind, size);
        uint64_t count = mx_subset_count(&study, size);
        for (uint64_t index = 0; index < count; index += 1 + (count - 1) / limit) {
            mx_record record = {.size = size};
            mx_subset_unrank(&study, size, index, record.solvents);
            mx_solver_solve(solver, MX_METHOD_SCREEN, &record);
            for (size_t i = 0; record.status == MX_STATUS_OPTIMAL && i < MX_COUNT_OF(models); i++)
                check_admitted(models[i], &record);
            checked += record.status == MX_STATUS_OPTIMAL;
        }
        for (size_t i = 0; i < MX_COUNT_OF(models); i++)
            mx_gdp_model_free(models[i]);
    }
    mx_solver_free(solver);
    mx_study_free(&study);
    return checked;
}

static void admits_every_optimum_of_the_case_studies(void **state) {
    (void)state;
    assert_int_equal(check_optima(mx_test_study("ibuprofen-paper", NULL), 100), 129);
    assert_int_equal(check_optima(mx_test_study("acetic-acid-paper", NULL), 100), 91);
}

static void admits_every_crystallisation_optimum(void **state) {
    (void)state;
    const char *name = "ibuprofen-crystallisation";
    assert_int_equal(check_optima(mx_test_study(name, NULL), 100), 91);
    assert_true(check_optima(mx_test_study(name, "addition=false", "min_solvent_use=1", NULL), 100) > 20);
    assert_true(check_optima(mx_test_study(name, "final_temperature=318.15", "min_solvent_use=0",
                                           "bounds={water: {max: 90 wt%}}", NULL),
                             100) > 10);
}

static void admits_optima_of_the_long_lists(void **state) {
    (void)state;
    uint64_t limit = (uint64_t)mx_test_setting("MIXENUM_GDP_SUBSETS", 12);
    assert_true(check_optima(mx_test_study("ibuprofen-100", "miscibility=pairwise", NULL), limit) > 20);
    assert_true(check_optima(mx_test_study("acetic-acid-100", NULL), limit) > 10);
}

static void admits_optima_under_other_keys(void **state) {
    (void)state;
    assert_true(check_optima(mx_test_study("ibuprofen-paper", "limits={molar_mass: {min: 40, max: 80}}",
                                           "bounds={ethanol: {min: 30 wt%}, acetone: {max: 20 wt%}}", NULL),
                             10) > 12);
    assert_true(check_optima(mx_test_study("acetic-acid", "limits={molar_mass: {max: 120}}",
                                           "bounds={hexanone: {min: 70 wt%}}", NULL),
                             8) > 10);
    assert_true(check_optima(mx_test_study("ibuprofen-paper", "objective=g_per_kg", NULL), 10) > 20);
    assert_true(
        check_optima(mx_test_study("ibuprofen-paper", "objective=g_per_kg", "sense=minimize", NULL), 6) > 12);
    assert_true(check_optima(mx_test_study("ibuprofen-paper", "sense=minimize", "min_size=2", "max_size=5",
                                           "require=[water]", NULL),
                             6) > 15);
    assert_true(check_optima(mx_test_study("ibuprofen-paper", "miscibility=none", "min_fraction=0.1", NULL),
                             10) > 15);
    assert_true(check_optima(mx_test_study("acetic-acid", "max_size=4", "min_fraction=0.05",
                                           "max_raffinate_solvent=0.002", NULL),
                             10) > 10);
    assert_true(
        check_optima(mx_test_study("ibuprofen-paper",
                                   "bounds={methanol: {min: 0.3, max: 0.3}, acetone: {max: 0.2}}", NULL),
                     15) > 25);
    assert_true(check_optima(mx_test_study(
                                 "acetic-acid", "bounds={hexanone: {min: 0.3, max: 0.6}}",
                                 "weights={solvent_flow: 0.5, extract_carrier: 3, extract_solute: 20}", NULL),
                             15) > 25);
    assert_true(
        check_optima(mx_test_study("acetic-acid",
                                   "feed=[{name: ethanol, fraction: 0.01}, {name: water, role: carrier, "
                                   "fraction: 0.97}, {name: acetic acid, role: solute, fraction: 0.02}]",
                                   NULL),
                     10) > 15);
}

/* The largest violation when a study's model is given the optimum that a subset has in a looser study. */
static double violation_of(const char *name, const char *loose, const char *strict, int kind,
                           const char *first, const char *second) {
    mx_study looser = mx_test_study(name, loose, NULL), study = mx_test_study(name, strict, NULL);
    mx_record record = mx_test_subset(&study, first, second, NULL);
    mx_solver *solver = mx_solver_create(&looser);
    mx_solver_solve(solver, MX_METHOD_SCREEN, &record);
    assert_int_equal(record.status, MX_STATUS_OPTIMAL);
    mx_gdp_model *model = model_of(&study, kind, 2);
    double *point = mx_gdp_model_point(model);
    place_record(model, &record, point);
    double violation = violation_at(&model->program, point);
    free(point);
    mx_gdp_model_free(model);
    mx_solver_free(solver);
    mx_study_free(&looser);
    mx_study_free(&study);
    return violation;
}

static void each_limit_binds(void **state) {
    (void)state;
    static const char *const cases[][5] = {
        {"ibuprofen-paper", "miscibility=none", "miscibility=pairwise", "chloroform", "water"},
        {"ibuprofen-paper", "miscibility=none", "miscibility=stable", "chloroform", "water"},
        {"ibuprofen-paper", "max_size=3", "min_fraction=0.2", "chloroform", "methanol"},
        {"ibuprofen-paper", "max_size=3", "require=[toluene]", "chloroform", "methanol"},
        {"ibuprofen-paper", "max_size=3", "bounds={methanol: {min: 0.22}}", "chloroform", "methanol"},
        {"ibuprofen-paper", "max_size=3", "bounds={methanol: {max: 0.21}}", "chloroform", "methanol"},
        {"ibuprofen-paper", "max_size=3", "limits={molar_mass: {max: 110}}", "chloroform", "methanol"},
        {"ibuprofen-paper", "max_size=3", "bounds={methanol: {min: 8 wt%}}", "chloroform", "methanol"},
        {"acetic-acid-paper", "max_size=3", "limits={molar_mass: {min: 99}}", "hexanone", "pentanol"},
        {"acetic-acid-paper", "max_size=3", "bounds={pentanol: {max: 14 wt%}}", "hexanone", "pentanol"},
        {"acetic-acid-paper", "max_size=3", "bounds={pentanol: {min: 0.17}}", "hexanone", "pentanol"},
        {"acetic-acid-paper", "max_size=3", "bounds={pentanol: {max: 0.16}}", "hexanone", "pentanol"},
        {"acetic-acid-paper", "max_size=3", "min_fraction=0.2", "hexanone", "pentanol"},
        {"acetic-acid-paper", "max_size=3", "min_mixer_fraction=0.15", "hexanone", "pentanol"},
        {"acetic-acid-paper", "max_size=3", "max_raffinate_solute=0.0029", "hexanone", "pentanol"},
        {"acetic-acid-paper", "max_size=3", "max_raffinate_solvent=0.005", "hexanone", "pentanol"},
        {"acetic-acid-paper", "max_size=3", "min_raffinate_carrier=0.992", "hexanone", "pentanol"},
    };
    for (size_t i = 0; i < MX_COUNT_OF(cases); i++)
        for (int f = 0; f < KINDS; f++)
            if (!(violation_of(cases[i][0], cases[i][1], cases[i][2], f, cases[i][3], cases[i][4]) > 1e-4))
                fail_msg("%s does not bind in model %d", cases[i][2], f);
}

/* Tries every value of the binaries, and counts in times[set of solvents] those that the logic admits. */
static void count_admitted(const mx_gdp_model *model, int *times) {
    int count = model->program.binary_count;
    double *point = mx_gdp_model_point(model), *binaries = point + model->program.variable_count - count;
    for (unsigned bits = 0; bits < 1u << count; bits++) {
        for (int j = 0; j < count; j++)
            binaries[j] = bits >> j & 1;
        if (!logic_admits(model, point))
            continue;
        mx_record record;
        assert_true(mx_binaries_read(model, point, &record));
        assert_near(mx_expr_evaluate(model->has_size[record.size], point), 1, 0);
        unsigned set = 0;
        for (int slot = 0; slot < record.size; slot++)
            set |= 1u << record.solvents[slot];
        times[set]++;
    }
    free(point);
}

/* Holds the logic against the enumeration's subsets and statuses. Returns how many lack parameters. */
static int check_logic(mx_study study, int kind, int restricted_size) {
    enum { SETS = 1 << 5 };
    int times[SETS] = {0}, expected[SETS] = {0}, missing = 0;
    mx_gdp_model *model = model_of(&study, kind, restricted_size);
    mx_solver *solver = mx_solver_create(&study);
    count_admitted(model, times);
    for (int size = model->variant.min_size; size <= model->variant.max_size; size++) {
        for (uint64_t index = 0; index < mx_subset_count(&study, size); index++) {
            mx_record record = {.size = size};
            mx_subset_unrank(&study, size, index, record.solvents);
            mx_solver_solve(solver, MX_METHOD_SCREEN, &record);
            unsigned set = 0;
            for (int slot = 0; slot < size; slot++)
                set |= 1u << record.solvents[slot];
            expected[set] = record.status != MX_STATUS_MISSING_PARAMETERS;
            missing += !expected[set];
        }
    }
    assert_memory_equal(times, expected, sizeof times);
    mx_solver_free(solver);
    mx_gdp_model_free(model);
    mx_study_free(&study);
    return missing;
}

static void logic_admits_each_subset_once(void **state) {
    (void)state;
    const char *five = "solvents=[acetone, chloroform, ethanol, toluene, water]";
    for (int f = 0; f < KINDS; f++) {
        assert_int_equal(check_logic(mx_test_study("ibuprofen-paper", five, NULL), f, 3), 0);
        assert_int_equal(
            check_logic(mx_test_study("ibuprofen-paper", five, "require=[ethanol]", "min_size=2", NULL), f,
                        2),
            0);
    }
}

static void logic_excludes_missing_parameters(void **state) {
    (void)state;
    const char *list = "solvents=[hexane, MTBE, acetonitrile, dimethylformamide, 2-hexanone]";
    for (int f = 0; f < KINDS; f++)
        assert_true(check_logic(mx_test_study("acetic-acid", list, NULL), f, 2) > 4);
}

/* A composition within the liquid's limits, often near a corner or an edge, where ln gamma is extreme. */
static void draw_liquid(mx_random *random, const mx_gdp_liquid *liquid, int fixed_count, int count,
                        double *x) {
    double sum = 0, rest = 1;
    for (int i = 0; i < count; i++) {
        sum += x[i] = pow(10, mx_random_between(random, mx_random_below(random, 2) ? -1 : -9, 0));
        rest -= i < fixed_count ? liquid->limits[i].lo : 0;
    }
    for (int i = 0; i < count; i++)
        x[i] = rest * x[i] / sum + (i < fixed_count ? liquid->limits[i].lo : 0);
    for (int i = 0; i < fixed_count; i++) {
        double excess = fmax(0, x[i] - liquid->limits[i].hi);
        x[i] -= excess;
        x[count - 1] += excess;
    }
}

/* The rows that bound ln gamma by the choice of solvent, if the model has them. */
static void check_range_rows(const mx_gdp_model *model, const mx_expr *variable, const double *point) {
    for (const mx_program_row *row = model->program.rows;
         row < model->program.rows + model->program.row_count; row++) {
        bool is_range = strncmp(row->name, "least_", strlen("least_")) == 0 ||
                        strncmp(row->name, "most_", strlen("most_")) == 0;
        if (is_range && strcmp(strchr(row->name, '_') + 1, variable->variable->name) == 0)
            assert_near(mx_program_row_violation(row, point), 0, 0);
    }
}

/* Holds the model's ranges against nlp/thermo on seeded compositions. Returns the hull of the ranges. */
static mx_interval check_ranges(mx_study study, int size, int draws) {
    mx_gdp_model *model = model_of(&study, MX_GDP_RESTRICTED, size);
    mx_solver *solver = mx_solver_create(&study);
    double *point = mx_gdp_model_point(model), x[MX_MAX_COMPONENTS], ln_gamma[MX_MAX_COMPONENTS];
    mx_interval hull = {INFINITY, -INFINITY};
    mx_random random = {3};
    for (int draw = 0; draw < draws; draw++) {
        const mx_gdp_liquid *liquid = &model->liquids[study.problem->liquids_coexist ? draw % 2 : 0];
        mx_record record = {.size = size};
        mx_subset_unrank(&study, size, (uint64_t)mx_random_below(&random, (int)mx_subset_count(&study, size)),
                         record.solvents);
        draw_liquid(&random, liquid, study.fixed_count, study.fixed_count + size, x);
        if (!mx_solver_ln_gamma(solver, false, &record, x, ln_gamma))
            continue;
        mx_binaries_place(model, &record, point);
        for (int i = 0; i < study.fixed_count + size && liquid->ln_gamma[i]; i++) {
            mx_interval range = liquid->ln_gamma[i]->range;
            assert_true(range.lo <= ln_gamma[i] && ln_gamma[i] <= range.hi);
            hull = mx_interval_hull(hull, range);
            if (liquid->ln_gamma[i]->variable) {
                *mx_expr_at(liquid->ln_gamma[i], point) = ln_gamma[i];
                check_range_rows(model, liquid->ln_gamma[i], point);
            }
        }
    }
    free(point);
    mx_solver_free(solver);
    mx_gdp_model_free(model);
    mx_study_free(&study);
    return hull;
}

static void bounds_of_ln_gamma_are_valid_and_tight(void **state) {
    (void)state;
    int draws = (int)mx_test_setting("MIXENUM_GDP_DRAWS", 2000);
    for (int size = 1; size <= 3; size++) {
        mx_interval range = check_ranges(mx_test_study("acetic-acid-paper", NULL), size, draws);
        assert_true(-5 < range.lo && range.lo < -0.3 && 13.8 < range.hi && range.hi < 16);
        range = check_ranges(mx_test_study("ibuprofen-paper", NULL), size, draws);
        assert_true(12 < range.hi && range.hi < 20);
        assert_true(check_ranges(mx_test_study("acetic-acid-100", "temperature=340", NULL), size, draws).hi >
                    10);
        assert_true(check_ranges(mx_test_study("ibuprofen-100", "temperature=250", NULL), size, draws).hi >
                    10);
    }
}

static double ln_gamma_of_first(mx_solver *solver, const mx_record *pair, double z) {
    double ln_gamma[MX_MAX_COMPONENTS];
    assert_true(mx_solver_ln_gamma(solver, false, pair, (double[]){0, z, 1 - z}, ln_gamma));
    return ln_gamma[1];
}

static void check_miscibility(mx_study study) {
    mx_gdp_model *model = model_of(&study, MX_GDP_RESTRICTED, 2);
    mx_solver *solver = mx_solver_create(&study);
    double *point = mx_gdp_model_point(model);
    mx_random random = {7};
    for (int draw = 0; draw < 100; draw++) {
        mx_record pair = {.size = 2, .objective = 0.1, .blend = {0.5, 0.5}};
        mx_subset_unrank(&study, 2, (uint64_t)mx_random_below(&random, (int)mx_subset_count(&study, 2)),
                         pair.solvents);
        place_record(model, &pair, point);
        double z = mx_random_between(&random, 0.01, 0.99), step = 1e-6;
        double slope =
            (ln_gamma_of_first(solver, &pair, z + step) - ln_gamma_of_first(solver, &pair, z - step)) /
            (2 * step);
        assert_near(
            mx_expr_evaluate(mx_gdp_liquid_miscibility(model, 0, 1, mx_expr_shift(model->zero, z)), point),
            1 + z * slope, 1e-6);
    }
    free(point);
    mx_solver_free(solver);
    mx_gdp_model_free(model);
    mx_study_free(&study);
}

static void miscibility_is_the_derivative_in_equation_7(void **state) {
    (void)state;
    check_miscibility(mx_test_study("ibuprofen-paper", NULL));
    check_miscibility(mx_test_study("ibuprofen-paper", "model=dortmund",
                                    "solvents=[acetone, hexane, ethanol, toluene, water]", NULL));
}

/* A weighted mean of points from two disjuncts meets the rows of the disjunction, but for the error that
 * epsilon brings. */
static void hull_holds_mixtures_of_two_sizes(void **state) {
    (void)state;
    mx_study study = mx_test_study("acetic-acid-paper", NULL);
    mx_gdp_model *model = model_of(&study, MX_GDP_HULL, 0);
    mx_solver *solver = mx_solver_create(&study);
    mx_record records[] = {mx_test_subset(&study, "hexanone", "pentanol", NULL),
                           mx_test_subset(&study, "heptanol", "hexanone", "pentanol", NULL)};
    double *mixed = mx_gdp_model_point(model), *point = mx_gdp_model_point(model);
    for (int k = 0; k < 2; k++) {
        mx_solver_solve(solver, MX_METHOD_SCREEN, &records[k]);
        place_record(model, &records[k], point);
        for (int j = 0; j < model->program.variable_count; j++)
            mixed[j] += (k ? 0.3 : 0.7) * point[j];
    }
    int checked = 0;
    for (int i = 0; i < model->program.row_count; i++) {
        const mx_program_row *row = &model->program.rows[i];
        bool perspective = row->body.nonlinear_count > 0 && strncmp(row->name, "size", strlen("size")) == 0;
        if (perspective || row->body.nonlinear_count == 0)
            assert_near(mx_program_row_violation(row, mixed), 0, perspective ? 100 * MX_HULL_EPSILON : 1e-9);
        checked += perspective;
    }
    assert_int_equal(checked, 15);
    free(mixed);
    free(point);
    mx_solver_free(solver);
    mx_gdp_model_free(model);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(admits_every_optimum_of_the_case_studies),
        cmocka_unit_test(admits_every_crystallisation_optimum),
        cmocka_unit_test(admits_optima_of_the_long_lists),
        cmocka_unit_test(admits_optima_under_other_keys),
        cmocka_unit_test(each_limit_binds),
        cmocka_unit_test(logic_admits_each_subset_once),
        cmocka_unit_test(logic_excludes_missing_parameters),
        cmocka_unit_test(bounds_of_ln_gamma_are_valid_and_tight),
        cmocka_unit_test(miscibility_is_the_derivative_in_equation_7),
        cmocka_unit_test(hull_holds_mixtures_of_two_sizes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
