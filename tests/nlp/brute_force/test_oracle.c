/* Brute force is itself held against the reference tables, and must reject answers that are wrong. */
#include "tests/support/check.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/study/study.h"
#include "io/input/tables/table.h"
#include "tests/nlp/brute_force/oracle.h"
#include "tests/support/study.h"

static mx_input_table read_reference(const char *name) {
    char *path = mx_format("%s/tests/reference/%s.csv", getenv("MIXENUM_SOURCE"), name);
    mx_input_table table;
    mx_error error;
    if (mx_input_table_read(path, (const char *const[]){"solvents", NULL}, &table, NULL, &error) != MX_OK)
        fail_msg("%s", error.message);
    free(path);
    return table;
}

static const char *cell(const mx_input_table *table, int row, const char *column) {
    return mx_input_table_cell(table, row, mx_input_table_column(table, column));
}

/* In the row's order. */
static mx_record subset_of(const mx_study *study, const mx_input_table *table, int row) {
    mx_record record = {0};
    char *names = mx_format("%s + ", cell(table, row, "solvents"));
    for (char *name = names, *end; (end = strstr(name, " + ")); name = end + 3) {
        mx_error error;
        *end = '\0';
        assert_int_equal(mx_study_find_solvent(study, name, &record.solvents[record.size++], &error), MX_OK);
    }
    free(names);
    return record;
}

static void read_numbers(const char *text, int count, double *numbers) {
    for (int i = 0; i < count; i++) {
        char *end;
        numbers[i] = strtod(text, &end);
        text = end;
    }
}

static void ln_gamma_matches_the_reference(void **state) {
    (void)state;
    mx_input_table table = read_reference("activity");
    mx_study studies[] = {mx_test_study("ibuprofen-100", NULL),
                          mx_test_study("ibuprofen-100", "model=dortmund", NULL)};
    assert_int_equal(table.row_count, 120);
    for (int row = 0; row < table.row_count; row++) {
        mx_study *study = &studies[strcmp(cell(&table, row, "model"), "dortmund") == 0];
        read_numbers(cell(&table, row, "temperature"), 1, &study->temperature);
        mx_record subset = subset_of(study, &table, row);
        double x[MX_MAX_SIZE], expected[MX_MAX_SIZE], ln_gamma[MX_MAX_SIZE];
        read_numbers(cell(&table, row, "x"), subset.size, x);
        read_numbers(cell(&table, row, "ln_gamma"), subset.size, expected);
        mx_brute_mixture mixture;
        assert_true(mx_brute_mixture_init(&mixture, study, 0, subset.size, subset.solvents));
        mx_brute_ln_gamma(&mixture, x, ln_gamma);
        for (int i = 0; i < subset.size; i++)
            assert_near(ln_gamma[i], expected[i], 1e-9);
    }
    mx_study_free(&studies[0]);
    mx_study_free(&studies[1]);
    mx_input_table_free(&table);
}

/* With no answer to start from, it must get within 0.2% of each optimum, and never past it. */
static void check_reference_table(const char *name) {
    mx_study study = mx_test_study(name, NULL);
    mx_input_table table = read_reference(name);
    for (int row = 0; row < table.row_count; row += mx_test_setting("MIXENUM_BRUTE_ROW_STEP", 6)) {
        mx_record subset = subset_of(&study, &table, row), found;
        mx_brute_subject *subject = mx_brute_subject_create(&study, &subset);
        bool feasible = mx_brute_find_better(subject, &subject->subset, 1, &found);
        assert_int_equal(feasible, strcmp(cell(&table, row, "status"), "optimal") == 0);
        if (feasible) {
            double expected;
            mx_error fault;
            read_numbers(cell(&table, row, "objective"), 1, &expected);
            double shortfall = (found.objective / expected - 1) * (mx_study_prefers(&study, 0, 1) ? 1 : -1);
            if (!(shortfall >= -1e-6 && shortfall <= 2e-3))
                fail_msg("%s: %.9g for %.9g", cell(&table, row, "solvents"), found.objective, expected);
            assert_true(mx_brute_recheck(subject, &found, &fault));
        }
        mx_brute_subject_free(subject);
    }
    mx_input_table_free(&table);
    mx_study_free(&study);
}

static void finds_the_reference_optima(void **state) {
    (void)state;
    check_reference_table("ibuprofen");
    check_reference_table("ibuprofen-paper");
    check_reference_table("acetic-acid");
    check_reference_table("acetic-acid-paper");
}

/* The best that it finds for a pair of an example study, with one override. */
static mx_record best_of(const char *name, const char *override, const char *first, const char *second) {
    mx_study study = mx_test_study(name, override, NULL);
    mx_record subset = mx_test_subset(&study, first, second, NULL), found;
    mx_brute_subject *subject = mx_brute_subject_create(&study, &subset);
    assert_true(mx_brute_find_better(subject, &subject->subset, 1, &found));
    mx_brute_subject_free(subject);
    mx_study_free(&study);
    return found;
}

static void assert_rejected(const char *name, const mx_record *record, const char *cause) {
    mx_study study = mx_test_study(name, NULL);
    mx_brute_subject *subject = mx_brute_subject_create(&study, record);
    mx_error fault = {""};
    assert_false(mx_brute_recheck(subject, record, &fault) &&
                 mx_brute_recheck_flags(subject, record, &fault));
    if (!strstr(fault.message, cause))
        fail_msg("\"%s\" does not name %s", fault.message, cause);
    mx_brute_subject_free(subject);
    mx_study_free(&study);
}

static void rejects_wrong_points(void **state) {
    (void)state;
    mx_record record = best_of("ibuprofen", "miscibility=none", "chloroform", "water");
    assert_rejected("ibuprofen-paper", &record, "pairwise miscibility");
    record = best_of("ibuprofen", "miscibility=pairwise", "chloroform", "water");
    assert_rejected("ibuprofen", &record, "the blend's stability");
    record.blend_stable = true;
    assert_rejected("ibuprofen-paper", &record, "blend_stable");
    record.objective *= 1 + 1e-6;
    assert_rejected("ibuprofen-paper", &record, "saturation");
    record.objective = NAN;
    assert_rejected("ibuprofen-paper", &record, "nan");

    record = best_of("acetic-acid", "max_raffinate_solute=0.00301", "hexanone", "pentanol");
    assert_rejected("acetic-acid", &record, "max_raffinate_solute");
    record.scalars[MX_RAFFINATE_FLOW] *= 1 + 1e-5;
    assert_rejected("acetic-acid", &record, "a mole balance");
}

static void assert_beaten(const char *name, const mx_record *answer) {
    mx_study study = mx_test_study(name, NULL);
    mx_brute_subject *subject = mx_brute_subject_create(&study, answer);
    mx_record better;
    assert_true(mx_brute_find_better(subject, answer, 1, &better));
    assert_true(mx_study_prefers(&study, better.objective, answer->objective));
    mx_brute_subject_free(subject);
    mx_study_free(&study);
}

/* Each answer is feasible, and between 2e-6 and 1e-5 short of the optimum. */
static void beats_answers_that_are_barely_short(void **state) {
    (void)state;
    mx_record answer = best_of("ibuprofen", "min_fraction=0.00101", "chloroform", "toluene");
    assert_beaten("ibuprofen", &answer);
    answer = best_of("acetic-acid", "max_raffinate_solute=0.00299999", "hexanone", "butyl acetate");
    assert_beaten("acetic-acid", &answer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ln_gamma_matches_the_reference),
        cmocka_unit_test(finds_the_reference_optima),
        cmocka_unit_test(rejects_wrong_points),
        cmocka_unit_test(beats_answers_that_are_barely_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
