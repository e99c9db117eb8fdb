#include "chemistry/parameters.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chemistry/formula.h"
#include "core/base/memory.h"
#include "tests/support/check.h"

static const mx_subgroup *subgroup_of(mx_model model, int number) {
    const mx_subgroup *subgroup;
    for (int i = 0; (subgroup = mx_parameters_subgroup_at(model, i)) && subgroup->number != number; i++)
        continue;
    return subgroup;
}

static bool is_predicted(mx_model model, int from, int to) {
    mx_interaction interaction;
    return mx_parameters_interaction(model, from, to, &interaction) && interaction.predicted;
}

enum { DORTMUND_BTI = 179, FIELD_COUNT = 5 };

/* A third party's tabulation, which may lie beside the source tree. */
static FILE *open_tabulation(mx_model model, const char *table) {
    const char *source = getenv("MIXENUM_SOURCE");
    char *path =
        mx_format("%s/../shared/unifac/%s-%s.tsv", source ? source : ".", mx_parameters_name(model), table);
    FILE *file = fopen(path, "r");
    free(path);
    if (!file)
        skip();
    return file;
}

typedef struct {
    char line[256];
    const char *text[FIELD_COUNT];
    double value[FIELD_COUNT]; /* 0 for a field that is left off */
} tabulated_row;

static bool read_row(FILE *file, tabulated_row *row) {
    if (!fgets(row->line, sizeof row->line, file))
        return false;
    for (int i = 0; i < FIELD_COUNT; i++) {
        row->text[i] = strtok(i ? NULL : row->line, "\t\r\n");
        row->value[i] = row->text[i] ? strtod(row->text[i], NULL) : 0;
    }
    return true;
}

static int count_subgroups(mx_model model) {
    int count = 0;
    while (mx_parameters_subgroup_at(model, count))
        count++;
    return count;
}

static int count_interactions(mx_model model) {
    int count = 0;
    mx_interaction interaction;
    for (int from = 1; from <= MX_MAX_MAIN_GROUP; from++)
        for (int to = 1; to <= MX_MAX_MAIN_GROUP; to++)
            count += mx_parameters_interaction(model, from, to, &interaction);
    return count;
}

static void subgroups_equal_the_tabulation(void **state) {
    (void)state;
    for (mx_model model = MX_MODEL_UNIFAC; model <= MX_MODEL_DORTMUND; model++) {
        FILE *file = open_tabulation(model, "subgroups");
        int rows = 0;
        bool has_bti = false;
        for (tabulated_row row; read_row(file, &row); rows++) {
            const mx_subgroup *subgroup = subgroup_of(model, (int)row.value[0]);
            assert_non_null(subgroup);
            assert_string_equal(subgroup->name, row.text[1]);
            assert_int_equal(subgroup->main_group, (int)row.value[2]);
            assert_near(subgroup->volume, row.value[3], 0);
            assert_near(subgroup->area, row.value[4], 0);
            has_bti |= subgroup->number == DORTMUND_BTI;
        }
        fclose(file);
        /* The tabulation has the interactions of the published anion BTI-, but lacks its Dortmund subgroup.
         */
        assert_int_equal(count_subgroups(model), rows + !has_bti);
    }
}

static void interactions_equal_the_tabulation(void **state) {
    (void)state;
    for (mx_model model = MX_MODEL_UNIFAC; mx_model_names[model]; model++) {
        FILE *file = open_tabulation(model, "interactions");
        int rows = 0;
        for (tabulated_row row; read_row(file, &row);) {
            if (row.value[0] == row.value[1])
                continue;
            rows++;
            mx_interaction ours;
            assert_true(mx_parameters_interaction(model, (int)row.value[0], (int)row.value[1], &ours));
            assert_near(ours.a, row.value[2], 0);
            assert_near(ours.b, row.value[3], 0);
            assert_near(ours.c, row.value[4], 0);
        }
        fclose(file);
        assert_int_equal(count_interactions(model), rows);
    }
}

static void missing_is_not_zero(void **state) {
    (void)state;
    mx_interaction interaction;
    assert_int_equal(count_interactions(MX_MODEL_UNIFAC), 2 * 635);
    assert_int_equal(count_interactions(MX_MODEL_DORTMUND), 2 * 758);
    assert_false(mx_parameters_interaction(MX_MODEL_UNIFAC, 2, 27, &interaction));
    assert_false(mx_parameters_interaction(MX_MODEL_UNIFAC, 1, 1, &interaction));
    assert_true(mx_parameters_interaction(MX_MODEL_UNIFAC, 22, 23, &interaction));
    assert_near(interaction.a, 0, 0);
    assert_true(mx_parameters_interaction(MX_MODEL_DORTMUND, 7, 5, &interaction));
    assert_near(interaction.c, 0.01641, 0);
}

static void complete_tables_predict_what_is_not_published(void **state) {
    (void)state;
    mx_interaction interaction;
    for (mx_model base = MX_MODEL_UNIFAC; base <= MX_MODEL_DORTMUND; base++) {
        mx_model model = mx_parameters_complete_model(base);
        assert_true(model != base && mx_model_base(model) == base);
        assert_int_equal(count_subgroups(model), count_subgroups(base));
        for (int i = 0; i < count_subgroups(model); i++)
            for (int j = 0; j < count_subgroups(model); j++) {
                int from = mx_parameters_subgroup_at(model, i)->main_group;
                int to = mx_parameters_subgroup_at(model, j)->main_group;
                assert_int_equal(mx_parameters_interaction(model, from, to, &interaction), from != to);
                assert_false(is_predicted(base, from, to));
                assert_int_equal(is_predicted(model, from, to),
                                 from != to && !mx_parameters_interaction(base, from, to, &interaction));
            }
    }
    assert_true(is_predicted(MX_MODEL_UNIFAC2, 2, 27));
    assert_false(is_predicted(MX_MODEL_UNIFAC2, 22, 23)); /* published as 0 */
    assert_false(mx_parameters_interaction(MX_MODEL_DORTMUND2, 1, 50, &interaction));
    assert_false(is_predicted(MX_MODEL_DORTMUND2, 1, 50));
    assert_true(mx_parameters_interaction(MX_MODEL_UNIFAC2, 7, 5, &interaction));
    assert_true(interaction.a == -12.262558 && interaction.b == 0 && interaction.c == 0);
    assert_true(mx_parameters_interaction(MX_MODEL_DORTMUND2, 99, 5, &interaction));
    assert_true(interaction.a == 758.23425 && interaction.b == -1.199436 && interaction.c == 0);
}

static void groups_are_compared_with_a_formula(void **state) {
    (void)state;
    mx_model model = MX_MODEL_DORTMUND2;
    mx_error why;
    mx_compound compound = {0};
    mx_parameters_add_group(model, subgroup_of(model, 50), 1, &compound);
    assert_true(mx_parameters_match_formula(model, &compound, "Cl3CH", &why));
    assert_false(mx_parameters_match_formula(model, &compound, "CHCl3Na", &why));
    assert_false(mx_parameters_match_formula(model, &compound, "H2O", &why));
    assert_string_equal(why.message, "its groups add up to CHCl3, not H2O");
    mx_parameters_add_group(model, subgroup_of(model, 83), 1, &compound);
    assert_false(mx_parameters_match_formula(model, &compound, "", &why));
    assert_non_null(strstr(why.message, "C2.5H4Cl3O,"));
}

static void every_group_is_found_by_its_name_and_number(void **state) {
    (void)state;
    mx_error error;
    for (mx_model model = MX_MODEL_UNIFAC; model <= MX_MODEL_DORTMUND; model++)
        for (int i = 0; i < count_subgroups(model); i++) {
            const mx_subgroup *subgroup = mx_parameters_subgroup_at(model, i), *found = NULL;
            char number[16];
            snprintf(number, sizeof number, "%d", subgroup->number);
            const char *name = strcmp(subgroup->name, "CHO") == 0 ? number : subgroup->name;
            assert_int_equal(mx_parameters_find_subgroup(model, name, &found, &error), MX_OK);
            assert_ptr_equal(found, subgroup);

            int main_group = 0;
            name = mx_parameters_main_group_name(model, subgroup->main_group);
            assert_non_null(name);
            assert_int_equal(mx_parameters_find_main_group(model, name, &main_group, &error), MX_OK);
            assert_int_equal(main_group, subgroup->main_group);

            mx_formula formula = {{0}};
            assert_true(mx_formula_add(&formula, mx_parameters_formula(model, subgroup->number), 1));
        }
}

static void usual_spellings_are_taken(void **state) {
    (void)state;
    static const struct {
        const char *text;
        int number;
    } spellings[] = {{"CHCl3", 50},   {"aCH", 9},     {"aCCH3", 11},      {"aC-CH3", 11}, {"cyCH2", 78},
                     {"c-CH2", 78},   {"OH (P)", 14}, {"oh(s)", 81},      {"OHt", 82},    {"CH-O", 26},
                     {"HCO", 20},     {"CH₃", 1},     {"C≡C", 66},        {"C#C", 66},    {"C=C", 70},
                     {"Cl(C=C)", 69}, {" 26 ", 26},   {"CHO (ether)", 26}};
    mx_error error;
    for (size_t i = 0; i < MX_COUNT_OF(spellings); i++) {
        const mx_subgroup *found = NULL;
        assert_int_equal(mx_parameters_find_subgroup(MX_MODEL_DORTMUND, spellings[i].text, &found, &error),
                         MX_OK);
        assert_int_equal(found->number, spellings[i].number);
    }
    int main_group = 0;
    assert_int_equal(mx_parameters_find_main_group(MX_MODEL_DORTMUND, "42", &main_group, &error), MX_OK);
    assert_int_equal(main_group, 42);
    assert_int_equal(mx_parameters_find_main_group(MX_MODEL_DORTMUND, "CH-O", &main_group, &error), MX_OK);
    assert_int_equal(main_group, 13);
    assert_int_equal(mx_parameters_find_main_group(MX_MODEL_UNIFAC, "78", &main_group, &error), MX_BAD_INPUT);
}

static void refusals_say_what_to_write(void **state) {
    (void)state;
    static const struct {
        mx_model model;
        const char *text, *message;
    } refusals[] = {
        {MX_MODEL_UNIFAC, "CHO", "write 20 for CHO(aldehyde), or 26 for CHO(ether)"},
        {MX_MODEL_DORTMUND, "OH", "14 for OH(P), or 81 for OH(S), or 82 for OH(T)"},
        {MX_MODEL_UNIFAC, "cyCH2", "belongs to the dortmund model"},
        {MX_MODEL_DORTMUND, "C5H5N", "belongs to the unifac model"}, /* pyridine, not the ion C5H5N+ */
        {MX_MODEL_UNIFAC2, "cyCH2", "belongs to the dortmund model, not to unifac2"},
        {MX_MODEL_UNIFAC, "DSMO", "did you mean 'DMSO'?"},
        {MX_MODEL_UNIFAC, "999", "unknown group '999'"},
        {MX_MODEL_UNIFAC, "", "unknown group ''"},
        {MX_MODEL_UNIFAC, "CH\xe2\x82", "unknown group"},
    };
    for (size_t i = 0; i < MX_COUNT_OF(refusals); i++) {
        const mx_subgroup *found = NULL;
        mx_error error;
        assert_int_equal(mx_parameters_find_subgroup(refusals[i].model, refusals[i].text, &found, &error),
                         MX_BAD_INPUT);
        if (!strstr(error.message, refusals[i].message))
            fail_msg("%s", error.message);
    }
}

static void groups_are_merged_sorted_and_weighed(void **state) {
    (void)state;
    mx_model model = MX_MODEL_UNIFAC;
    mx_compound propanol = {0};
    const int numbers[] = {14, 2, 1, 2};
    for (size_t i = 0; i < MX_COUNT_OF(numbers); i++)
        assert_true(mx_parameters_add_group(model, subgroup_of(model, numbers[i]), 1, &propanol));
    assert_int_equal(propanol.group_count, 3);
    assert_int_equal(propanol.groups[1].subgroup.number, 2);
    assert_int_equal(propanol.groups[1].count, 2);
    assert_near(propanol.molar_mass, 60.096, 1e-9);

    mx_compound full = {0};
    for (int i = 0; i <= MX_MAX_COMPOUND_GROUPS; i++)
        assert_int_equal(mx_parameters_add_group(model, mx_parameters_subgroup_at(model, i), 1, &full),
                         i < MX_MAX_COMPOUND_GROUPS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(subgroups_equal_the_tabulation),
        cmocka_unit_test(interactions_equal_the_tabulation),
        cmocka_unit_test(missing_is_not_zero),
        cmocka_unit_test(complete_tables_predict_what_is_not_published),
        cmocka_unit_test(groups_are_compared_with_a_formula),
        cmocka_unit_test(every_group_is_found_by_its_name_and_number),
        cmocka_unit_test(usual_spellings_are_taken),
        cmocka_unit_test(refusals_say_what_to_write),
        cmocka_unit_test(groups_are_merged_sorted_and_weighed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
