/* Damaged copies of the example models are refused with a message, or are read and solved without harm.
 * MIXENUM_DRAWS turns it into a long campaign, which is best run under the sanitizers. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/assignments/walk.h"
#include "io/input/model/source.h"
#include "nlp/minlp/read/nl.h"
#include "nlp/minlp/solve/solver.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

enum { HEADER_LINES = 10, STEPS = 12, SOLVED_ONE_IN = 40 };

static mx_bytes read_example(const char *name) {
    char *path = mx_format("%s/jobs/examples/%s.nl", getenv("MIXENUM_SOURCE"), name);
    mx_bytes text = {0};
    assert_int_equal(mx_model_read_bytes(path, &text, &(mx_error){{0}}), MX_OK);
    free(path);
    return text;
}

/* Each letter of `kinds` is i for a whole number or d for a real one. Numbers beyond them are left out. */
static void append_numbers(mx_bytes *binary, char *text, const char *kinds) {
    for (char *end; *kinds; kinds++, text = end) {
        double real = strtod(text, &end);
        if (end != text && *kinds == 'd')
            mx_bytes_append(binary, &real, sizeof real);
        else if (end != text)
            mx_bytes_append(binary, &(int32_t){(int32_t)real}, sizeof(int32_t));
    }
}

static mx_bytes to_binary(const mx_bytes *text) {
    char *copy = mx_format("b%.*s", (int)text->size - 1, (const char *)text->data + 1), *rest, segment = 0;
    mx_bytes binary = {0};
    int number = 0;
    for (char *line = strtok_r(copy, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        if (number++ < HEADER_LINES) {
            mx_bytes_append(&binary, line, strlen(line));
            mx_bytes_append(&binary, "\n", 1);
        } else if (*line >= 'A' || segment == 'r' || segment == 'b') {
            segment = (char)(*line >= 'A' ? *line : segment);
            mx_bytes_append(&binary, line, 1);
            append_numbers(&binary, line + 1, *line == 'n' || *line < 'A' ? "dd" : "iii");
        } else {
            append_numbers(&binary, line, "id");
        }
    }
    free(copy);
    return binary;
}

static void replace(mx_bytes *file, size_t at, size_t count, const void *bytes, size_t size) {
    mx_bytes changed = {0};
    size_t end = at + count < file->size ? at + count : file->size;
    mx_bytes_append(&changed, file->data, at);
    mx_bytes_append(&changed, bytes, size);
    mx_bytes_append(&changed, file->data + end, file->size - end);
    mx_bytes_free(file);
    *file = changed;
}

static void damage(mx_bytes *file, mx_random *random) {
    static const char *const words[] = {
        "-1",  "0",      "99999", "2147483647",     "1e308",        "-1e308",       "inf",
        "nan", "1e-320", "\n",    "\nV9 0 0\nv9\n", "\nS0 1 sos\n", "\nF0 1 1 f\n", "\xff\xff\xff\x7f"};
    size_t at = 1 + (size_t)mx_random_below(random, (int)file->size - 1);
    size_t from = (size_t)mx_random_below(random, (int)file->size);
    const char *word = words[mx_random_below(random, MX_COUNT_OF(words))];
    int kind = mx_random_below(random, 8);
    while (kind >= 3 && at + 1 < file->size && !strchr("0123456789", file->data[at]))
        at++;
    if (kind == 0)
        file->data[at] = (unsigned char)mx_random_below(random, 256);
    else if (kind == 1)
        replace(file, at, (size_t)mx_random_below(random, 12), "0", 1);
    else if (kind == 2)
        replace(file, at, 0, file->data + from, (file->size - from) % 40 + (from + 1 == file->size));
    else if (kind <= 4)
        replace(file, at, 1, word, strlen(word));
    else
        file->data[at] = (unsigned char)((file->data[at] & '0') + mx_random_below(random, 10));
}

static void solve_some_rows(const mx_minlp *model, bool with_ipopt) {
    mx_interruption never = {0};
    mx_walk walk = mx_walk_create(model);
    mx_minlp_solver *solver = mx_minlp_solver_create(model, &never);
    mx_minlp_row row = {.point = mx_allocate((size_t)model->variable_count, sizeof(double))};
    for (int step = 0; step < STEPS; step++) {
        if (mx_walk_step(&walk) != MX_WALK_FOUND)
            continue;
        mx_minlp_solver_take(solver, walk.assignment);
        mx_minlp_solver_decide(solver, &row);
        if (!mx_minlp_row_is_settled(&row) && with_ipopt)
            mx_minlp_solver_start_cold(solver, step, &row);
        else if (!mx_minlp_row_is_settled(&row))
            mx_minlp_solver_is_convex(solver);
        with_ipopt = false;
        if (row.status == MX_MINLP_OPTIMAL)
            assert_true(mx_minlp_recheck(model, row.point).violation <= MX_FEASIBILITY_TOLERANCE);
    }
    free(row.point);
    mx_minlp_solver_free(solver);
    mx_walk_free(&walk);
}

/* From a block of its exact size, so that the sanitizers see a read beyond it. */
static bool is_read(const unsigned char *bytes, size_t size, bool with_ipopt) {
    unsigned char *exact = memcpy(mx_allocate(size, 1), bytes, size);
    mx_minlp model;
    mx_error error = {{0}};
    mx_code code = mx_nl_read("damaged.nl", exact, size, &model, &error);
    if (code == MX_OK) {
        solve_some_rows(&model, with_ipopt);
    } else {
        assert_int_equal(code, MX_BAD_INPUT);
        assert_memory_equal(error.message, "damaged.nl:", strlen("damaged.nl:"));
    }
    mx_minlp_free(&model);
    free(exact);
    return code == MX_OK;
}

static void for_each_file(void (*check)(const mx_bytes *file)) {
    static const char *const names[] = {"boilers", "reactors"};
    for (size_t k = 0; k < MX_COUNT_OF(names); k++) {
        mx_bytes text = read_example(names[k]), binary = to_binary(&text);
        check(&text);
        check(&binary);
        mx_bytes_free(&text);
        mx_bytes_free(&binary);
    }
}

static void check_truncations(const mx_bytes *file) {
    assert_true(is_read(file->data, file->size, true));
    for (size_t size = 0; size < file->size; size++)
        assert_false(is_read(file->data, size, false));
}

static void check_damage(const mx_bytes *file) {
    int draws = mx_test_setting("MIXENUM_DRAWS", 1000), read = 0;
    for (int draw = 0; draw < draws; draw++) {
        mx_random random = {(uint64_t)draw};
        mx_bytes copy = {0};
        mx_bytes_append(&copy, file->data, file->size);
        for (int times = 0; times <= draw % 3; times++)
            damage(&copy, &random);
        read += is_read(copy.data, copy.size, draw % SOLVED_ONE_IN == 0);
        mx_bytes_free(&copy);
    }
    assert_in_range(read, draws / 50, draws - draws / 5);
}

static void test_a_file_cut_at_any_byte_is_refused(void **state) {
    (void)state;
    for_each_file(check_truncations);
}

static void test_random_damage_does_no_harm(void **state) {
    (void)state;
    for_each_file(check_damage);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_a_file_cut_at_any_byte_is_refused),
                                       cmocka_unit_test(test_random_damage_does_no_harm)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
