/* Mutates valid inputs. Each must be refused with a printable message, or give a study that survives its JSON
 * form. MIXENUM_FUZZ_DRAWS makes it a long campaign, best run under the sanitizers; the last input stays on
 * disk. */
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/study/study.h"
#include "io/input/study/study_json.h"
#include "io/input/text/unicode.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

enum { CAPACITY = 1 << 15 };

static const char solubility[] =
    "problem: solubility\nmodel: unifac\ntemperature: 26.85 C\nsolute:\n  name: x\n  groups: {CH3: 3, ACH: "
    "4}\n"
    "  melting_point: 347,15\n  enthalpy_of_fusion: 25.5 kJ mol-1\nsolvents: solvents.csv\nexclude: [water]\n"
    "bounds: {a: &b {min: 1%, max: 0.5}, ethanol: *b}\nsense: minimize\nmax_size: 2\n";
static const char extraction[] =
    "problem: extraction\nmodel: dortmund\ntemperature: 298\nfeed_flow: 13 500 kg/h\nfeed:\n"
    "  - {name: acid, role: solute, fraction: 0.025, groups: \"CH3:1 COOH:1\"}\n"
    "  - {name: water, role: carrier, fraction: 0.975}\nmax_raffinate_solute: 3e-3\nrequire: b\n"
    "solvents: [hexane, {name: b, groups: 'CH3:1, OH (P):1'}]\nweights: {solvent_flow: 2}\ninteractions: "
    "pairs.csv\n";
static const char solvents[] = "Title\n\nname,unifac,note\na,CH3:2 14:1,\"x,\ny\"\nethanol,,\nwater,H2O\n";
static const char wide_solvents[] =
    "v\tCH3\taCH\tOH\tid\na\t1\t5\t\t1\nethanol\t2\t-\t1\t2\nwater\t\t\t\t3\n";
static const char pairs[] = "From;To;a (K);b;c\r\n1;5;2777;-4,674;0,00155\r\nH2O;1;1.391,3;;1,1E-3\r\n";

static const char *const tokens[] = {
    "\"",
    "'",
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    ":",
    ": ",
    "- ",
    "[",
    "]",
    "{",
    "}",
    "&b ",
    "*b",
    "#",
    "---\n",
    "? ",
    "|",
    "!!str ",
    "~",
    ".",
    "=",
    "(",
    ")",
    " ",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "99999999999",
    "0.5",
    "8",
    "%",
    "nan",
    "\xEF\xBB\xBF",
    "\xFF\xFE",
    "\xC2\xA0",
    "\xE2\x88\x92",
    "e\xCC\x81",
    "\xE9",
    "\xF4\x90",
    "\"\\0\"",
    "\"\\e\"",
    "```",
    "library",
    "CHO",
    "C",
    "name",
    "water",
    " + ",
    "min_size: 2\n",
    "min_fraction: 0\n",
    "⁻¹",
};

typedef struct {
    char data[CAPACITY];
    size_t length;
} buffer;

static void insert(buffer *text, size_t at, const char *piece, size_t length) {
    if (text->length + length >= CAPACITY)
        return;
    memmove(text->data + at + length, text->data + at, text->length - at + 1);
    memcpy(text->data + at, piece, length);
    text->length += length;
}

static void mutate(mx_random *random, const char *seed, buffer *text) {
    text->length = (size_t)snprintf(text->data, CAPACITY, "%s", seed);
    do {
        size_t at = (size_t)mx_random_below(random, (int)text->length + 1);
        size_t span = (size_t)mx_random_below(random, 12),
               from = (size_t)mx_random_below(random, (int)strlen(seed));
        const char *token = tokens[mx_random_below(random, MX_COUNT_OF(tokens))];
        int kind = mx_random_below(random, 6);
        if (kind <= 1 && at + span <= text->length) {
            memmove(text->data + at, text->data + at + span, text->length - at - span + 1);
            text->length -= span;
        }
        if (kind == 1 || kind == 2)
            insert(text, at, token, strlen(token));
        if (kind == 3 && at < text->length)
            text->data[at] = (char)mx_random_below(random, 256);
        if (kind == 4)
            insert(text, at, seed + from, strnlen(seed + from, 5 * span));
        for (size_t i = 0; kind == 5 && i < span * span * span / 2; i++)
            insert(text, at, token, strlen(token));
    } while (mx_random_below(random, 2));
}

static void save(const char *path, const char *data, size_t length) {
    remove(path); /* truncating a file makes some file systems wait for the disk */
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(data, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
}

static void assert_survives_json(mx_study *study) {
    char *text = mx_study_to_json(study);
    mx_study copy;
    mx_error error;
    if (mx_study_from_json(text, &copy, &error) != MX_OK)
        fail_msg("%s", error.message);
    char *again = mx_study_to_json(&copy);
    assert_string_equal(text, again);
    free(text);
    free(again);
    mx_study_free(&copy);
    mx_study_free(study);
}

static bool load(const char *path, const char *override) {
    mx_study study;
    mx_error error = {{0}};
    mx_code code = mx_study_load(path, &override, override != NULL, &study, NULL, &error);
    if (code == MX_OK) {
        assert_survives_json(&study);
        return true;
    }
    assert_int_equal(code, MX_BAD_INPUT);
    assert_non_null(strstr(error.message, ": "));
    for (const char *next = error.message; *next;) {
        uint32_t character = 0;
        int length = mx_unicode_decode(next, &character);
        assert_true(length > 0 && !mx_unicode_is_control(character));
        next += length;
    }
    return false;
}

/* The study must load once the seed is in place, and some mutants must load and some not. */
static void fuzz(const char *study, const char *path, const char *seed) {
    static buffer text;
    mx_random random = {(uint64_t)mx_test_setting("MIXENUM_FUZZ_SEED", 1)};
    save("solubility.yaml", solubility, strlen(solubility));
    save("extraction.yaml", extraction, strlen(extraction));
    save("solvents.csv", solvents, strlen(solvents));
    save("pairs.csv", pairs, strlen(pairs));
    if (path)
        save(path, seed, strlen(seed));
    assert_true(load(study, path ? NULL : seed));
    int draws = mx_test_setting("MIXENUM_FUZZ_DRAWS", 300), loaded = 0;
    for (int draw = 0; draw < draws; draw++) {
        mutate(&random, seed, &text);
        save(path ? path : "override.txt", text.data, text.length);
        loaded += load(study, path ? NULL : text.data);
    }
    assert_in_range(loaded, 1, draws - 1);
}

static void study_files(void **state) {
    (void)state;
    fuzz("solubility.yaml", "solubility.yaml", solubility);
    fuzz("extraction.yaml", "extraction.yaml", extraction);
}

static void tables(void **state) {
    (void)state;
    fuzz("solubility.yaml", "solvents.csv", solvents);
    fuzz("solubility.yaml", "solvents.csv", wide_solvents);
    fuzz("extraction.yaml", "pairs.csv", pairs);
}

static void overrides(void **state) {
    (void)state;
    fuzz("extraction.yaml", NULL, "feed.0.groups=[CH3: 1, COOH]");
    fuzz("solubility.yaml", NULL, "bounds.a={min: 0.1, max: 60 %}");
}

static void stored_studies(void **state) {
    (void)state;
    static buffer text;
    mx_random random = {(uint64_t)mx_test_setting("MIXENUM_FUZZ_SEED", 1)};
    mx_study study;
    mx_error error;
    save("extraction.yaml", extraction, strlen(extraction));
    save("pairs.csv", pairs, strlen(pairs));
    assert_int_equal(mx_study_load("extraction.yaml", NULL, 0, &study, NULL, &error), MX_OK);
    char *seed = mx_study_to_json(&study);
    mx_study_free(&study);
    int draws = 3 * mx_test_setting("MIXENUM_FUZZ_DRAWS", 300), loaded = 0;
    for (int draw = 0; draw < draws; draw++) {
        mutate(&random, seed, &text);
        if (mx_study_from_json(text.data, &study, &error) == MX_OK) {
            assert_survives_json(&study);
            loaded++;
        }
    }
    assert_in_range(loaded, 1, draws - 1);
    free(seed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(study_files),
        cmocka_unit_test(tables),
        cmocka_unit_test(overrides),
        cmocka_unit_test(stored_studies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
