#include <stdlib.h>
#include <string.h>

#include "chemistry/fitted/atom_counts.h"
#include "chemistry/smiles.h"
#include "core/base/memory.h"
#include "io/input/tables/table.h"
#include "tests/support/check.h"

static mx_atom_counts count(const char *smiles) {
    static mx_molecule molecule;
    mx_error error;
    assert_int_equal(mx_smiles_read(smiles, &molecule, &error), MX_OK);
    return mx_atom_counts_take(&molecule);
}

static void each_kind_is_counted(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"Cn1cnc2c1c(=O)n(C)c(=O)n2C", "aromatic 9 sp3_carbon 3 carbonyl 2 n_acceptor 1 "},
        {"O=C1C=CC=CN1", "aromatic 6 nh 1 carbonyl 1 "},
        {"O=C1C=CC(=O)C=C1", "carbonyl 2 "},
        {"NC(CO)C(=O)O", "sp3_carbon 2 hydroxyl 1 acid 1 nh 1 nh2 1 carbonyl 1 amine 1 "},
        {"COc1ccc(cc1Cl)[N+](=O)[O-]", "aromatic 6 sp3_carbon 1 ether 1 nitro_o 2 halogen_s 1 "},
        {"CSCS(=O)(=O)C(F)(F)F", "sp3_carbon 3 sulfonyl_o 2 fluorine 3 halogen_s 1 "},
    };
    for (size_t i = 0; i < MX_COUNT_OF(cases); i++) {
        mx_atom_counts counts = count(cases[i][0]);
        char *found = NULL;
        for (int kind = 0; kind < MX_ATOM_KINDS; kind++)
            if (counts.of_kind[kind])
                mx_append(&found, "%s %d ", mx_atom_kinds[kind].name, counts.of_kind[kind]);
        assert_string_equal(found, cases[i][1]);
        free(found);
    }
}

static bool read_shared(const char *name, mx_input_table *table) {
    char *path = mx_format("%s/../shared/measured/training/%s", getenv("MIXENUM_SOURCE"), name);
    mx_code code = mx_input_table_read(path, (const char *[]){"solute", NULL}, table, NULL, &(mx_error){""});
    free(path);
    return code == MX_OK;
}

static const char *cell(const mx_input_table *table, int row, const char *heading) {
    return mx_input_table_cell(table, row, mx_input_table_column(table, heading));
}

static void the_counts_are_those_of_the_training(void **state) {
    (void)state;
    mx_input_table solutes, expected;
    if (!read_shared("solutes.csv", &solutes) || !read_shared("counts.csv", &expected))
        skip();
    int neutral = 0, agreeing = 0;
    for (int row = 0; row < solutes.row_count; row++) {
        assert_string_equal(cell(&solutes, row, "solute"), cell(&expected, row, "solute"));
        if (strcmp(cell(&solutes, row, "salt"), "True") == 0)
            continue;
        mx_atom_counts counts = count(cell(&solutes, row, "smiles"));
        bool agrees = counts.heavy == strtol(cell(&expected, row, "heavy"), NULL, 10);
        for (int kind = 0; kind < MX_ATOM_KINDS; kind++)
            agrees &=
                counts.of_kind[kind] == strtol(cell(&expected, row, mx_atom_kinds[kind].name), NULL, 10);
        if (!agrees)
            print_message("differs: %s\n", cell(&solutes, row, "smiles"));
        neutral++;
        agreeing += agrees;
    }
    print_message("%d of %d agree\n", agreeing, neutral);
    assert_true(neutral > 800 && agreeing >= 0.99 * neutral);
    mx_input_table_free(&solutes);
    mx_input_table_free(&expected);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_kind_is_counted),
                                       cmocka_unit_test(the_counts_are_those_of_the_training)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
