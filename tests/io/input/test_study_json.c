#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/study/study_json.h"
#include "tests/support/check.h"
#include "tests/support/study.h"

static void assert_same_solid(const mx_solid *a, const mx_solid *b) {
    assert_memory_equal(a, b, offsetof(mx_solid, measurements));
    assert_true(a->measured_ln_activity == b->measured_ln_activity && !a->fit == !b->fit);
    for (int i = 0; i < a->measurement_count; i++) {
        const mx_measurement *first = &a->measurements[i], *second = &b->measurements[i];
        assert_string_equal(first->solvent, second->solvent);
        assert_true(first->temperature == second->temperature &&
                    first->mole_fraction == second->mole_fraction && first->residual == second->residual &&
                    first->censoring == second->censoring);
    }
}

/* The loader and the reader both start from zeroed memory, so every byte can be compared. */
static void assert_round_trip(mx_study study) {
    char *text = mx_study_to_json(&study), description[200];
    mx_study copy;
    mx_error error;
    assert_int_equal(mx_study_from_json(text, &copy, &error), MX_OK);
    assert_false(mx_study_difference(&study, &copy, description, sizeof description));
    assert_same_solid(&copy.solid, &study.solid);
    assert_memory_equal(&copy, &study, offsetof(mx_study, solid));
    assert_memory_equal(&copy.carrier, &study.carrier,
                        offsetof(mx_study, solvents) - offsetof(mx_study, carrier));
    assert_memory_equal(&copy.min_size, &study.min_size,
                        offsetof(mx_study, interactions) - offsetof(mx_study, min_size));
    assert_int_equal(copy.ipopt_option_count, study.ipopt_option_count);
    assert_memory_equal(copy.solvents, study.solvents, (size_t)study.solvent_count * sizeof(mx_solvent));
    assert_memory_equal(copy.interactions, study.interactions,
                        (size_t)study.interaction_count * sizeof(mx_interaction));
    for (int i = 0; i < study.ipopt_option_count; i++)
        assert_memory_equal(&copy.ipopt_options[i], &study.ipopt_options[i], sizeof(mx_ipopt_option));
    free(text);
    mx_study_free(&copy);
    mx_study_free(&study);
}

static void loses_nothing(void **state) {
    (void)state;
    assert_round_trip(
        mx_test_study("ibuprofen-100", "sense=minimize", "miscibility=pairwise", "require=[water]",
                      "bounds={ethanol: {min: 0.1, max: 0.30000000000000004}}", "solute.name='\"é\\ <b>'",
                      "ipopt={tol: 1e-9, mu_strategy: adaptive}", NULL));
    assert_round_trip(mx_test_study("acetic-acid-paper", "feed_flow=13500 kg/h", "max_raffinate_solvent=0.02",
                                    "weights={solvent_flow: 2, extract_carrier: 3, extract_solute: 4}",
                                    "feed.0.role=carrier", "feed.1.role=solute", "min_size=2", NULL));
    assert_round_trip(mx_test_study("ibuprofen", "solute.measured={ethanol: 0.2, THF: 0.3, water: <1 mg/mL}",
                                    "objective=mg_per_ml", NULL));
    assert_round_trip(mx_test_study("clozapine", "select=", "extrapolate=true", "temperature=310", NULL));
}

static void names_the_first_difference(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"ibuprofen", "temperature=310", "temperature was 300 and is now 310"},
        {"ibuprofen", "miscibility=none", "miscibility was stable and is now none"},
        {"ibuprofen", "exclude=[ethanol]", "solvents: 'ethanol' was removed"},
        {"ibuprofen", "exclude=[water]", "solvents: 'water' was removed"},
        {"ibuprofen", "solvents=[hexane, acetone]", "solvents: 'hexane' was added"},
        {"ibuprofen", "require=[water]", "solvents: 'water': required was false and is now true"},
        {"ibuprofen", "solute.groups=CH3:4",
         "solute: 'ibuprofen': groups: subgroup 1: count was 3 and is now 4"},
        {"ibuprofen", "ipopt.tol=1e-9", "ipopt: 'tol' was added"},
        {"acetic-acid", "weights.solvent_flow=2", "weights: solvent_flow was 1 and is now 2"},
        {"acetic-acid", "interactions=acetic-acid-paper-interactions.csv",
         "interactions: from 1 to 5: c was 0.001551 and is now 0.00155"},
    };
    for (size_t i = 0; i < MX_COUNT_OF(cases); i++) {
        mx_study before = mx_test_study(cases[i][0], NULL),
                 now = mx_test_study(cases[i][0], cases[i][1], NULL);
        char description[200];
        assert_true(mx_study_difference(&before, &now, description, sizeof description));
        assert_string_equal(description, cases[i][2]);
        mx_study_free(&before);
        mx_study_free(&now);
    }
}

static void refuses_damage(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"{\"problem\"", "[\"problem\"", "not valid JSON"},
        {"\"dortmund\"", "\"wilson\"", "'model'"},
        {"\"temperature\":298.0", "\"temperature\":-1", "temperature"},
        {"\"carrier\":1", "\"carrier\":7", "carrier"},
        {"\"solute\":0", "\"solute\":-1", "'solute'"},
        {"\"max_size\":3", "\"max_size\":9", "max_size"},
        {"\"subgroup\":42", "\"subgroup\":43", "'subgroup'"},
        {"\"main_group\":1,", "\"main_group\":100,", "out of range"},
        {"\"from\":1,", "\"from\":4000,", "out of range"},
        {"\"solvents\":[", "\"solvents\":[7,", "'name'"},
    };
    mx_study study = mx_test_study("acetic-acid", NULL), copy;
    char *text = mx_study_to_json(&study);
    for (size_t i = 0; i < MX_COUNT_OF(cases); i++) {
        const char *place = strstr(text, cases[i][0]);
        assert_non_null(place);
        char *damaged =
            mx_format("%.*s%s%s", (int)(place - text), text, cases[i][1], place + strlen(cases[i][0]));
        mx_error error;
        assert_int_equal(mx_study_from_json(damaged, &copy, &error), MX_BAD_INPUT);
        assert_non_null(strstr(error.message, cases[i][2]));
        assert_null(copy.solvents);
        free(damaged);
    }
    free(text);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loses_nothing),
        cmocka_unit_test(names_the_first_difference),
        cmocka_unit_test(refuses_damage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
