#include "chemistry/library.h"

#include <stdlib.h>
#include <string.h>

#include "chemistry/formula.h"
#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "tests/support/check.h"

static void check_groups(const mx_library_solvent *solvent, mx_model model) {
    mx_compound compound;
    mx_error error;
    if (mx_library_compound(solvent->name, model, &compound, &error) != MX_OK)
        fail_msg("%s: %s", solvent->name, error.message);
    mx_formula formula = {{0}};
    assert_true(mx_formula_add(&formula, solvent->formula, 1));
    assert_string_equal(mx_formula_write(&formula).text, solvent->formula);
    assert_near(compound.molar_mass, mx_formula_molar_mass(&formula), 1e-9);
    if (!mx_parameters_match_formula(model, &compound, solvent->formula, &error))
        fail_msg("%s in %s: %s", solvent->name, mx_model_names[model], error.message);
}

static void groups_add_up_to_the_formula(void **state) {
    (void)state;
    const mx_library_solvent *solvent = NULL;
    for (mx_model model = MX_MODEL_UNIFAC; mx_model_names[model]; model++) {
        int described = 0;
        for (int i = 0; (solvent = mx_library_at(i)); i++)
            if (mx_library_groups(solvent, model)) {
                check_groups(solvent, model);
                described++;
            }
        assert_true(described > MX_LIBRARY_FIRST_RELEASE_COUNT);
    }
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
    assert_string_equal(mx_library_find("CH\u2082Cl\u2082")->name, "dichloromethane");
    assert_string_equal(mx_library_find("Cyrene\u2122")->name, "Cyrene");
    assert_string_equal(mx_library_find("Di(ethylene glycol)")->name, "diethylene glycol");
    assert_string_equal(mx_library_find("000064-17-5")->name, "ethanol");
    assert_null(mx_library_find("ethanol (B)"));
    assert_null(mx_library_find("ethanol\xe2\x81"));
}

static void rows_of_published_lists_are_identified(void **state) {
    (void)state;
    static const struct {
        const char *name, *cas, *solvent, *note; /* no solvent for a refusal, and "" for no warning */
    } rows[] = {
        {"Tetrahydrofuran (THF)", "109-99-9", "tetrahydrofuran", ""},
        {"Tetrahydrofuran(THF)", NULL, "tetrahydrofuran", ""},
        {"IPA [Propan-2-ol]", "n/a", "2-propanol", ""},
        {"MEK / 2-Butanone (78-93-3)", "", "2-butanone", ""},
        {"DMPU [1,3-Dimethyl-3,4,5,6-tetrahydro-2(1H)-pyrimidinone]", "", "DMPU", ""},
        {"Butanol (tert-)", "", "tert-butanol", ""},
        {"Xylene (o)", "", "o-xylene", ""},
        {"Dichloroethane", "107-06-2", "1,2-dichloroethane", ""},
        {"", " 64-17-5 ", "ethanol", ""},
        {"D-Limonene", "5989-27-5", "limonene", ""},
        {"Ethanol (IMS)", "64-17-5", "ethanol", ""},
        {"Ethanol (96%)", "", "ethanol", "taken for pure ethanol; '96%'"},
        {"ethanol", "67-56-1", "ethanol", "67-56-1 is that of methanol"},
        {"ethanol", "64-17-6", "ethanol", "is 64-17-5, not 64-17-6"},
        {"Propanol (branched)", "67-63-0", "2-propanol", "names 1-propanol"},
        {"ethanol / water", "64-17-5", "ethanol", "names both ethanol and water"},
        {"ethanol/water", "", NULL, "names both ethanol and water"},
        {"THF (toluene)", "", NULL, "names both tetrahydrofuran and toluene"},
        {"DME / water", "", NULL, "names both water and 1,2-dimethoxyethane"},
        {"Dichloroethane (DCE)", "", "1,2-dichloroethane", ""},
        {"Dichloroethane (DCE)", "75-34-3", "1,1-dichloroethane", ""},
        {"DME", "", "1,2-dimethoxyethane", ""},
        {"DME / glyme", "", "1,2-dimethoxyethane", ""},
        {"DME (dimethyl ether)", "", NULL, "is not in the solvent library"},
        {"DME", "115-10-6", NULL, "(CAS 115-10-6) is not in the solvent library; give its groups"},
        {"TEA (triethanolamine)", "", "triethanolamine", ""},
        {"DMA", "121-69-7", "N,N-dimethylaniline", ""},
        {"Poly(ethylene glycol)", "", NULL, "is not in the solvent library"},
        {"Octanol (3-)", "", NULL, "is not in the solvent library"},
        {"3-octanol", "", NULL, "library; give its groups"},
        {"oleyl alcohol", "", NULL, "library; give its groups"},
        {"Hexone", "", NULL, "library; give its groups"},
        {"ethanal", "", NULL, "library; give its groups"},
        {"pentyl formate", "", NULL, "library; give its groups"},
        {"dichloroethane", "", NULL, "did you mean '1,2-dichloroethane' or '1,1-dichloroethane'?"},
        {"Dichlormethan", "", NULL, "did you mean 'dichloromethane'?"},
        {"1-octanl", "", NULL, "did you mean '1-octanol'?"},
        {"2-nonanol", "111-87-5", "1-octanol", "taken for 1-octanol by its CAS number alone"},
        {"Hexone", "0108-10-01", NULL, "the date 0108-10-01 of the CAS number 108-10-1 of MIBK"},
        {"acetonitrile", "1975-05-08", "acetonitrile", "of the CAS number 75-05-8"},
        {"Acetonitril", "08.05.1975", NULL, "of the CAS number 75-05-8"},
        {"", "5/8/75", NULL, "of the CAS number 75-05-8"},
        {"acetonitrile", "1975-05-09", "acetonitrile", "is 75-05-8, not 1975-05-09"},
        {"Acetic acid (ethyl ester)", "", NULL, "'ethyl ester' names another chemical"},
        {"Acetic acid (ethyl ester)", "141-78-6", "ethyl acetate", "which is used"},
        {"Acetic acid (sodium salt)", "", NULL, "names another chemical"},
        {"Propylene glycol (monoethyl ether)", "", NULL, "names another chemical"},
        {"Toluene (4-chloro)", "", NULL, "names another chemical"},
        {"Heptane / MTBE 1:1", "", NULL, "'MTBE 1:1' names another chemical"},
        {"Heptane / 3-octanol", "", NULL, "names another chemical"},
        {"Ethanol (50% in water)", "", NULL, "names another chemical"},
        {"Ethanol (70% aq.)", "", NULL, "names another chemical"},
        {"Acetic acid (aqueous)", "", NULL, "names another chemical"},
        {"Hexane (10% ethyl acetate)", "", NULL, "names another chemical"},
        {"Chloroform (stabilised with ethanol)", "", "chloroform", "taken for pure chloroform"},
        {"Ethyl acetate (acetic acid ethyl ester)", "", "ethyl acetate", "taken for pure ethyl acetate"},
        {"Acetic acid (glacial)", "", "acetic acid", "taken for pure acetic acid"},
        {"3-octanol", "589-98-0", NULL, "library; give its groups"},
        {"3-octanol", "589-98-1", NULL, "not a valid number"},
        {"Petroleum ether (40/60)", "", NULL, "no fixed composition"},
    };
    for (size_t i = 0; i < MX_COUNT_OF(rows); i++) {
        mx_error note;
        const mx_library_solvent *found = mx_library_identify(rows[i].name, rows[i].cas, &note);
        assert_ptr_equal(mx_library_identify(rows[i].name, rows[i].cas, NULL), found);
        if (found != (rows[i].solvent ? mx_library_find(rows[i].solvent) : NULL) ||
            !strstr(note.message, rows[i].note) || (!*rows[i].note && *note.message))
            fail_msg("%s: %s; %s", rows[i].name, found ? found->name : "refused", note.message);
    }
    assert_true(mx_library_is_cas("64-17-5"));
    assert_false(mx_library_is_cas("64-17-5 ethanol") || mx_library_is_cas("2-1-1"));
}

static void no_arrangement_of_two_solvents_is_taken_silently(void **state) {
    (void)state;
    static const char *const pieces[] = {"water", "MeOH", " ", "(", ")", "[", "]", "/", "-", "\xe2\x80"};
    uint64_t seed = 14;
    for (int trial = 0; trial < 300; trial++) {
        char *name = mx_format("%s", "");
        for (int i = trial % 10 ? 1 + trial % 7 : 200; i > 0; i--) {
            seed = seed * 6364136223846793005U + 1442695040888963407U;
            mx_append(&name, "%s", pieces[(seed >> 33) % MX_COUNT_OF(pieces)]);
        }
        mx_error note;
        const mx_library_solvent *found = mx_library_identify(name, NULL, &note);
        if (!*note.message && (!found || !strstr(name, "water") == !strstr(name, "MeOH")))
            fail_msg("%s", name);
        free(name);
    }
}

static void refusals_help(void **state) {
    (void)state;
    mx_compound compound;
    mx_error error;
    assert_int_equal(mx_library_compound("chlorofrom", MX_MODEL_UNIFAC, &compound, &error), MX_BAD_INPUT);
    assert_non_null(strstr(error.message, "did you mean 'chloroform'?"));
    assert_int_equal(mx_library_compound("DMC", MX_MODEL_UNIFAC, &compound, &error), MX_BAD_INPUT);
    assert_non_null(strstr(error.message, "the dortmund model does"));
    assert_int_equal(mx_library_compound("HMPA", MX_MODEL_DORTMUND2, &compound, &error), MX_BAD_INPUT);
    assert_non_null(strstr(error.message, "no model describes 'HMPA'"));
    assert_int_equal(mx_library_compound("DMC", MX_MODEL_DORTMUND, &compound, &error), MX_OK);
    assert_string_equal(compound.name, "DMC");
    assert_near(compound.molar_mass, 90.078, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(groups_add_up_to_the_formula),
        cmocka_unit_test(every_label_finds_its_own_solvent),
        cmocka_unit_test(case_spaces_and_hyphens_are_ignored),
        cmocka_unit_test(rows_of_published_lists_are_identified),
        cmocka_unit_test(no_arrangement_of_two_solvents_is_taken_silently),
        cmocka_unit_test(refusals_help),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
