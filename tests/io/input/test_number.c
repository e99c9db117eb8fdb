#include <stdio.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/text/number.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

static void reads_usual_spellings(void **state) {
    (void)state;
    static const struct {
        const char *text;
        mx_decimal_mark mark;
        double value, last_place;
    } cases[] = {
        {"2.3203", MX_DECIMAL_UNKNOWN, 2.3203, 1e-4},
        {"2,3203", MX_DECIMAL_UNKNOWN, 2.3203, 1e-4},
        {"0,001", MX_DECIMAL_POINT, 0.001, 1e-3},
        {"-4.674", MX_DECIMAL_UNKNOWN, -4.674, 1e-3},
        {"-4,674", MX_DECIMAL_COMMA, -4.674, 1e-3},
        {"1,391.3", MX_DECIMAL_UNKNOWN, 1391.3, 0.1},
        {"1.391,3", MX_DECIMAL_UNKNOWN, 1391.3, 0.1},
        {"25 500", MX_DECIMAL_UNKNOWN, 25500, 1},
        {"1'391.30", MX_DECIMAL_UNKNOWN, 1391.3, 0.01},
        {"1,000,000", MX_DECIMAL_UNKNOWN, 1e6, 1},
        {"+.5", MX_DECIMAL_UNKNOWN, 0.5, 0.1},
        {"3.", MX_DECIMAL_UNKNOWN, 3, 1},
        {"1,456E-06", MX_DECIMAL_UNKNOWN, 1.456e-6, 1e-9},
        {"1.5D3", MX_DECIMAL_UNKNOWN, 1500, 100},
        {"5.9×10⁻²", MX_DECIMAL_UNKNOWN, 0.059, 1e-3},
        {"5,9 x 10^-2", MX_DECIMAL_UNKNOWN, 0.059, 1e-3},
        {"5.9·10-2", MX_DECIMAL_UNKNOWN, 0.059, 1e-3},
        {"1.25*10**3", MX_DECIMAL_UNKNOWN, 1250, 10},
        {"2×10¹²", MX_DECIMAL_UNKNOWN, 2e12, 1e12},
    };
    for (size_t i = 0; i < MX_COUNT_OF(cases); i++) {
        mx_number number;
        mx_error error;
        assert_int_equal(mx_number_parse(cases[i].text, cases[i].mark, &number, NULL, &error), MX_OK);
        assert_near(number.value, cases[i].value, 0);
        assert_near(number.last_place, cases[i].last_place, 0);
    }
}

static void refuses_the_rest(void **state) {
    (void)state;
    static const char *const texts[] = {"",      "-",     ".",      "nan",   "inf",   "0x10",
                                        "1e999", "1.2.3", "1,2,3",  "12 34", "1..2",  "(12)",
                                        "12-",   "1e",    "25,500", "5×102", "5×10^", "10⁻²"};
    mx_number number;
    mx_error error;
    for (size_t i = 0; i < MX_COUNT_OF(texts); i++)
        assert_int_equal(mx_number_parse(texts[i], MX_DECIMAL_POINT, &number, NULL, &error), MX_BAD_INPUT);
    assert_int_equal(mx_number_parse("2.777", MX_DECIMAL_COMMA, &number, NULL, &error), MX_BAD_INPUT);
    assert_non_null(strstr(error.message, "ambiguous"));
}

static void reads_back_any_double_with_either_mark(void **state) {
    (void)state;
    mx_random random = {3};
    for (int draw = 0; draw < 20000; draw++) {
        double value = ldexp(mx_random_between(&random, -1, 1), mx_random_below(&random, 200) - 100);
        char text[40];
        snprintf(text, sizeof text, "%.17g", value);
        if (draw % 2 && strchr(text, '.'))
            *strchr(text, '.') = ',';
        mx_number number;
        mx_error error;
        assert_int_equal(
            mx_number_parse(text, draw % 2 ? MX_DECIMAL_COMMA : MX_DECIMAL_POINT, &number, NULL, &error),
            MX_OK);
        assert_near(number.value, value, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_usual_spellings),
        cmocka_unit_test(refuses_the_rest),
        cmocka_unit_test(reads_back_any_double_with_either_mark),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
