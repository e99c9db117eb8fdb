#include "chemistry/smiles.h"

#include <stdlib.h>
#include <string.h>

#include "chemistry/assign.h"
#include "chemistry/formula.h"
#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

static mx_molecule molecule;

static const struct {
    const char *smiles, *formula;
    int aromatic_atoms;
} examples[] = {
    {"O", "H2O", 0},
    {" CCO\r\n", "C2H6O", 0},
    {"[H]OC([H])([H])[2H]", "CH4O", 0},
    {"[H][H]", "H2", 0},
    {"[13CH3:12][C@TH1H](N)C(=O)O", "C3H7NO2", 0},
    {"F/C=C\\Cl", "C2H2ClF", 0},
    {"C1.C1", "C2H6", 0},
    {"C=1CC%10CC%(100)C%10C%(100)C1", "C8H10", 0},
    {"[Na+].[Cl-]", "ClNa", 0},
    {"[Fe++].[O-2]", "FeO", 0},
    {"CS(C)(=O)=O", "C2H6O2S", 0},
    {"OP(O)(O)=O", "H3O4P", 0},
    {"C1=CC=CC=C1N(=O)=O", "C6H5NO2", 6},
    {"C1:C:C:C:C:C:1", "C6H6", 6},
    {"c1ccccc1c1ccccc1", "C12H10", 12},
    {"C1=CC2=CC=CC=C2C=C1", "C10H8", 10},
    {"C1=CC2=C3C=CC=CC3=C2C=C1", "C12H8", 12}, /* biphenylene, with no ring drawn as benzene */
    {"c1cc2cccc3ccc(c1)c23", "C12H8", 10},     /* acenaphthylene */
    {"c1ccc2cccc2cc1", "C10H8", 10},           /* azulene */
    {"c1ccccccc1", "C8H8", 0},
    {"C1=CC2=CCCC=C2C=C1", "C10H10", 0}, /* six unsaturated atoms in a ring, but no sextet */
    {"O=c1ccc2ccccc2o1", "C9H6O2", 6},
    {"O=C1C=CC(=O)C=C1", "C6H4O2", 0},
    {"c1cc[nH]c1", "C4H5N", 5},
    {"S1C=C2C=CC=CC2=C1", "C8H6S", 5},
    {"c1cc[se]c1", "C4H4Se", 0},
    {"Cn1cnc2c1c(=O)n(C)c(=O)n2C", "C8H10N4O2", 5},
    {"c12c3c4c5c1c1c6c7c2c2c8c3c3c9c4c4c%10c5c5c1c1c6c6c%11c7c2c2c7c8c3c3c8c9c4c4c9c%10c5c5c1c1c6c6c%"
     "11c2c2c7c3"
     "c3c8c4c4c9c5c1c1c6c2c3c41",
     "C60", 60},
};

static void structures_are_read(void **state) {
    (void)state;
    for (size_t i = 0; i < MX_COUNT_OF(examples); i++) {
        mx_error error;
        char formula[MX_FORMULA_CAPACITY];
        if (mx_smiles_read(examples[i].smiles, &molecule, &error) != MX_OK)
            fail_msg("%s", error.message);
        assert_int_equal(mx_smiles_formula(examples[i].smiles, formula, &error), MX_OK);
        assert_string_equal(formula, examples[i].formula);
        int aromatic = 0;
        for (int k = 0; k < molecule.atom_count; k++)
            aromatic += molecule.atoms[k].aromatic;
        if (aromatic != examples[i].aromatic_atoms)
            fail_msg("%s has %d aromatic atoms", examples[i].smiles, aromatic);
    }
}

static void check_refused(const char *smiles, const char *words) {
    mx_error error = {""};
    if (mx_smiles_read(smiles, &molecule, &error) != MX_BAD_INPUT || !strstr(error.message, words))
        fail_msg("'%.80s' gives \"%s\", not \"%s\"", smiles, error.message, words);
}

static void faults_are_named_with_their_place(void **state) {
    (void)state;
    static const char *const faults[][2] = {
        {" ", "is empty"},
        {"CC(C", "character 3: '(' is not closed"},
        {"CC)C", "character 3: ')' closes no branch"},
        {"C()C", "character 3: an atom is expected"},
        {"(C)C", "character 1: an atom is expected"},
        {"=C", "character 1: an atom is expected"},
        {"C==C", "character 3: an atom is expected"},
        {"CC=", "character 4: an atom is expected"},
        {"C.", "character 3: an atom is expected"},
        {"CC1CC", "character 3: the ring is not closed"},
        {"C11", "character 3: the ring has fewer"},
        {"C1C1", "character 4: the ring has fewer"},
        {"C=1CC#1", "character 7: the two ends"},
        {"C%1CC%1", "character 2: '%' takes two digits"},
        {"C[NH2", "character 2: '[' is not closed"},
        {"[Xx]", "character 2: an element's symbol"},
        {"[C+16]", "the charge is above 15"},
        {"[CH3:]C", "character 6: an atom's number"},
        {"[C H4]", "character 3: ']' is expected"},
        {"CH3OH", "character 2: an atom is expected; all but"},
        {"CCO ethanol", "character 4: a SMILES holds no spaces"},
        {"C*", "character 2: '*'"},
        {"C\u2013C", "character 2: this character"},
        {"CC(C)(C)(C)C", "character 2: the atom has too many bonds"},
        {"CN(C)(C)C", "character 2: the atom has too many bonds"},
        {"[CH5]", "too many bonds"},
        {"[U](F)(F)(F)(F)(F)(F)(F)(F)F", "character 1: the atom has too many bonds"},
        {"Ccc", "character 2: the atom is written as aromatic, but is in no ring"},
        {"c1ccnc1", "written [nH]"},
    };
    for (size_t i = 0; i < MX_COUNT_OF(faults); i++)
        check_refused(faults[i][0], faults[i][1]);
}

static char *repeated(const char *head, const char *unit, int times, const char *tail) {
    char *text = mx_format("%s", head);
    for (int i = 0; i < times; i++)
        mx_append(&text, "%s", unit);
    mx_append(&text, "%s", tail);
    return text;
}

static void the_limits_hold_exactly(void **state) {
    (void)state;
    mx_error error;
    mx_compound compound = {0};
    char *texts[] = {repeated("", "CO", 500, ""), repeated("C", "C", 1000, ""), repeated("C", " ", 9999, ""),
                     repeated("C", " ", 10000, ""), repeated("", "C(", 1000, "")};
    assert_int_equal(mx_assign_smiles(texts[0], MX_MODEL_UNIFAC, &compound, &error), MX_OK);
    assert_near(compound.molar_mass, 500 * 30.026 + 2.016, 1e-6);
    check_refused(texts[1], "...' cannot be read at character 1001: there are more than 1000 atoms");
    assert_int_equal(mx_smiles_read(texts[2], &molecule, &error), MX_OK);
    check_refused(texts[3], "longer than 10000 characters");
    check_refused(texts[4], "character 2000: '(' is not closed");
    for (size_t i = 0; i < MX_COUNT_OF(texts); i++)
        free(texts[i]);
}

static void mutate(mx_random *random, char **text) {
    static const char *const pieces[] = {
        "C",    "C", "c", "N",  "n",   "O",    "o",    "S",   "s",    "F",      "Cl",  "(", ")",   "(C)",
        "(=O)", "1", "2", "%",  "%10", "=",    "#",    ":",   "/",    ".",      "[",   "]", "+",   "-",
        "@",    "H", "",  "CC", "OC",  "[nH]", "[Si]", "[H]", "[O-]", "C(=O)O", "C=C", " ", "\xff"};
    int length = (int)strlen(*text), at = mx_random_below(random, length + 1);
    int cut = at < length && mx_random_below(random, 3) == 0;
    char *changed = mx_format("%.*s%s%s", at, *text, pieces[mx_random_below(random, MX_COUNT_OF(pieces))],
                              *text + at + cut);
    free(*text);
    *text = changed;
}

/* False if the model cannot describe the molecule. */
static bool groups_add_up(mx_model model) {
    mx_compound compound = {0};
    mx_error error = {""};
    if (mx_assign_groups(&molecule, model, &compound, &error) != MX_OK) {
        assert_non_null(strstr(error.message, "the SMILES '"));
        return false;
    }
    char formula[MX_FORMULA_CAPACITY];
    mx_molecule_formula(&molecule, NULL, 0, formula);
    mx_formula excess = {{0}};
    assert_true(mx_formula_add(&excess, formula, -1));
    for (const mx_group *group = compound.groups; group < compound.groups + compound.group_count; group++)
        mx_formula_add(&excess, mx_parameters_formula(model, group->subgroup.number), group->count);
    for (int i = 0; i < MX_ELEMENT_COUNT; i++)
        if (excess.atoms[i] != 0)
            fail_msg("the %s groups of %s are not %s", mx_model_names[model], molecule.smiles, formula);
    return true;
}

/* Mutants that can be read are mutated further, so the texts drift far from the examples. */
static void any_text_is_refused_or_gives_groups_that_add_up(void **state) {
    (void)state;
    mx_random random = {(uint64_t)mx_test_setting("MIXENUM_FUZZ_SEED", 1)};
    int walks = mx_test_setting("MIXENUM_FUZZ_DRAWS", 500), refused = 0, described = 0;
    for (int walk = 0; walk < walks; walk++) {
        char *parent = mx_format("%s", examples[mx_random_below(&random, MX_COUNT_OF(examples))].smiles);
        for (int step = 0; step < 30; step++) {
            char *text = mx_format("%s", parent);
            for (int changes = 1 + mx_random_below(&random, 2); changes > 0; changes--)
                mutate(&random, &text);
            mx_error error = {""};
            if (mx_smiles_read(text, &molecule, &error) != MX_OK) {
                assert_non_null(strstr(error.message, "the SMILES '"));
                refused++;
                free(text);
                continue;
            }
            described += groups_add_up(MX_MODEL_UNIFAC) + groups_add_up(MX_MODEL_DORTMUND);
            free(parent);
            parent = text;
        }
        free(parent);
    }
    assert_true(refused > walks && described > walks);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(structures_are_read),
        cmocka_unit_test(faults_are_named_with_their_place),
        cmocka_unit_test(the_limits_hold_exactly),
        cmocka_unit_test(any_text_is_refused_or_gives_groups_that_add_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
