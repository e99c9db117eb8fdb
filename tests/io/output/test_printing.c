#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/output/format/table.h"
#include "io/output/format/text.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

static char *print(const mx_table *table, mx_output_format format) {
    enum { CAPACITY = 1024 };
    char *text = mx_allocate(CAPACITY, 1);
    FILE *stream = fmemopen(text, CAPACITY - 1, "w");
    mx_table_print(table, format, stream);
    fclose(stream);
    return text;
}

static void check_printed(const mx_table *table, mx_output_format format, const char *expected) {
    char *text = print(table, format);
    assert_string_equal(text, expected);
    free(text);
}

static void columns_align_by_characters(void **state) {
    (void)state;
    mx_table *table = mx_table_create("name,mole_fraction,unused,blend");
    mx_table_text(table, "γ-butyrolactone");
    mx_table_number(table, 0.25);
    mx_table_number(table, NAN);
    mx_table_blend(table, (double[]){0.99999, 0.00001}, 2);
    mx_table_text(table, "水\033[2J");
    mx_table_number(table, 1.456e-6);
    mx_table_text(table, NULL);
    mx_table_blend(table, (double[]){NAN}, 1);
    check_printed(table, MX_FORMAT_TABLE,
                  "name             mole fraction  blend\n"
                  "γ-butyrolactone       0.250000  1.0000 1.0e-05\n"
                  "水\uFFFD[2J             1.45600e-06\n");
    mx_table_free(table);
}

static void csv_text_starts_no_formula(void **state) {
    (void)state;
    static const char *const names[] = {"=1+1", "+a", "-a", "@a", " =a", "a;=b", "1,2-\"diol\"", "a\n=b"};
    mx_table *table = mx_table_create("name");
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        mx_table_text(table, names[i]);
    mx_table_number(table, -0.1);
    mx_table_value(table, json_pack("[ss]", "=a", "b"));
    check_printed(
        table, MX_FORMAT_CSV,
        "name\n'=1+1\n'+a\n'-a\n'@a\n' =a\n\"a;=b\"\n\"1,2-\"\"diol\"\"\"\na\uFFFD=b\n-0.1\n'=a + b\n");
    mx_table_free(table);
}

static void any_number_and_any_bytes_survive(void **state) {
    (void)state;
    mx_random random = {1};
    for (int trial = 0; trial < 2000; trial++) {
        uint64_t bits[3] = {mx_random_bits(&random), mx_random_bits(&random), 0};
        double number = 0;
        memcpy(&number, bits, sizeof number);
        number = trial == 0 ? NAN : trial == 1 ? INFINITY : number;
        mx_table *table = mx_table_create("number,text");
        mx_table_number(table, number);
        mx_table_text(table, (const char *)&bits[1]);
        char *csv = print(table, MX_FORMAT_CSV), *json = print(table, MX_FORMAT_JSON);
        json_t *rows = json_loads(json, 0, NULL), *row = json_array_get(rows, 0);
        assert_true(json_is_string(json_object_get(row, "text")));
        const char *line = strchr(csv, '\n') + 1;
        assert_int_equal(strcspn(line, "\n\r\t\033"), strlen(line) - 1);
        if (isfinite(number)) {
            assert_true(strtod(line, NULL) == number);
            assert_true(json_real_value(json_object_get(row, "number")) == number);
        } else {
            assert_int_equal(line[0], ',');
            assert_true(json_is_null(json_object_get(row, "number")));
        }
        json_decref(rows);
        free(csv);
        free(json);
        mx_table_free(table);
    }
}

static void an_objective_near_its_origin_keeps_six_digits_of_the_distance(void **state) {
    (void)state;
    mx_table *table = mx_table_create("objective");
    mx_table_objective(table, MX_FORMAT_TABLE, &(mx_study){.origin = 1}, -9.599688e-5);
    mx_table_objective(table, MX_FORMAT_TABLE, &(mx_study){.origin = 1}, -0.75);
    mx_table_objective(table, MX_FORMAT_TABLE, &(mx_study){.origin = 1}, -1.1e-20);
    mx_table_objective(table, MX_FORMAT_TABLE, &(mx_study){.origin = 1}, NAN);
    check_printed(table, MX_FORMAT_TABLE, "objective\n0.9999040031\n0.250000\n1 - 1.10000e-20\n\n");
    assert_string_equal(mx_text_objective(&(mx_study){.origin = 1}, 0, false).text, "1");
    assert_string_equal(mx_text_objective(&(mx_study){0}, 1.2345678e-9, false).text, "1.23457e-09");
    mx_table_free(table);
}

static void counts_are_grouped(void **state) {
    (void)state;
    assert_string_equal(mx_text_count(999).text, "999");
    assert_string_equal(mx_text_count(4087975).text, "4,087,975");
    assert_string_equal(mx_text_count(UINT64_MAX).text, "18,446,744,073,709,551,615");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_align_by_characters), cmocka_unit_test(csv_text_starts_no_formula),
        cmocka_unit_test(any_number_and_any_bytes_survive), cmocka_unit_test(counts_are_grouped),
        cmocka_unit_test(an_objective_near_its_origin_keeps_six_digits_of_the_distance)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
