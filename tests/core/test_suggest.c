#include "core/base/suggest.h"

#include <string.h>

#include "tests/support/check.h"

static void check_suggestion(const char *word, const char *expected) {
    static const char *const known[] = {"temperature", "min_size", "max_size", "model", "model", "C", NULL};
    mx_suggestions near = {.word = word};
    mx_suggest_offer_all(&near, known);
    assert_string_equal(mx_suggest_text(&near), expected);
}

static void slips_get_the_nearest_words(void **state) {
    (void)state;
    check_suggestion("Temprature", "; did you mean 'temperature'?");
    check_suggestion("mdoel", "; did you mean 'model'?");
    check_suggestion("maxsize", "; did you mean 'max_size'?");
    check_suggestion("man_size", "; did you mean 'min_size' or 'max_size'?");
}

static void unrelated_words_get_none(void **state) {
    (void)state;
    char long_word[4096] = {0};
    memset(long_word, 'a', sizeof long_word - 1);
    check_suggestion("pressure", "");
    check_suggestion("X", "");
    check_suggestion("", "");
    check_suggestion(long_word, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slips_get_the_nearest_words),
        cmocka_unit_test(unrelated_words_get_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
