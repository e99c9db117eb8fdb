#include "chemistry/library.h"

#include <string.h>

#include "chemistry/formula.h"
#include "chemistry/parameters.h"
#include "tests/support/check.h"

static void check_groups(const mx_library_solvent *solvent, mx_model model) {
    mx_compound compound;
    mx_error error;
    if (mx_library_compound(solvent->name, model, &compound, &error) != MX_OK)
        fail_msg("%s: %s", solvent->name, error.message);
    mx_formula excess = {{0}};
    assert_true(mx_formula_add(&excess, solvent->formula, -1));
    assert_near(compound.molar_mass, -mx_formula_molar_mass(&excess), 1e-9);
    for (const mx_group *group = compound.groups; group < compound.groups + compound.group_count; group++)
        assert_true(
            mx_formula_add(&excess, mx_parameters_formula(model, group->subgroup.number), group->count));
    for (int i = 0; i < MX_ELEMENT_COUNT; i++)
        if (excess.atoms[i] != 0)
            fail_msg("the %s groups of %s are not %s", mx_model_names[model], solvent->name,
                     solvent->formula);
}

static void groups_add_up_to_the_formula(void **state) {
    (void)state;
    int described[2] = {0};
    const mx_library_solvent *solvent = NULL;
    for (int i = 0; (solvent = mx_library_at(i)); i++) {
        assert_true(solvent->groups[MX_MODEL_UNIFAC] || solvent->groups[MX_MODEL_DORTMUND]);
        for (mx_model model = MX_MODEL_UNIFAC; model <= MX_MODEL_DORTMUND; model++)
            if (solvent->groups[model]) {
                check_groups(solvent, model);
                described[model]++;
            }
    }
    assert_true(described[MX_MODEL_UNIFAC] >= 200 && described[MX_MODEL_DORTMUND] >= 200);
}

static void every_label_finds_its_own_solvent(void **state) {
    (void)state;
    const mx_library_solvent *solvent = NULL;
    for (int i = 0; (solvent = mx_library_at(i)); i++) {
        assert_ptr_equal(mx_library_find(solvent->name), solvent);
        assert_ptr_equal(mx_library_find(solvent->cas), solvent);
        assert_null(solvent->synonyms[MX_MAX_SYNONYMS]);
        for (const char *const *synonym = solvent->synonyms; *synonym; synonym++)
            assert_ptr_equal(mx_library_find(*synonym), solvent);
    }
}

static void case_spaces_and_hyphens_are_ignored(void **state) {
    (void)state;
    assert_string_equal(mx_library_find("Iso-Propanol")->name, "2-propanol");
    assert_string_equal(mx_library_find(" 2\u2013propanol\u00a0")->name, "2-propanol");
    assert_string_equal(mx_library_find("ETHYLACETATE")->name, "ethyl acetate");
    assert_null(mx_library_find(""));
    assert_null(mx_library_find("xylene"));
}

static void refusals_help(void **state) {
    (void)state;
    mx_compound compound;
    mx_error error;
    assert_int_equal(mx_library_compound("chlorofrom", MX_MODEL_UNIFAC, &compound, &error), MX_BAD_INPUT);
    assert_non_null(strstr(error.message, "did you mean 'chloroform'?"));
    assert_int_equal(mx_library_compound("DMC", MX_MODEL_UNIFAC, &compound, &error), MX_BAD_INPUT);
    assert_non_null(strstr(error.message, "the dortmund model does"));
    assert_int_equal(mx_library_compound("DMC", MX_MODEL_DORTMUND, &compound, &error), MX_OK);
    assert_string_equal(compound.name, "DMC");
    assert_near(compound.molar_mass, 90.078, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(groups_add_up_to_the_formula),
        cmocka_unit_test(every_label_finds_its_own_solvent),
        cmocka_unit_test(case_spaces_and_hyphens_are_ignored),
        cmocka_unit_test(refusals_help),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
