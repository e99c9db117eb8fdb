#include <math.h>
#include <stdio.h>

#include "chemistry/formula.h"
#include "chemistry/library.h"
#include "chemistry/parameters.h"
#include "cli/command.h"
#include "io/output/format/table.h"

/* An array in JSON. Otherwise "a; b", because names hold commas and " + " would mean a blend. */
static void add_synonyms(mx_table *table, const mx_library_solvent *solvent, mx_output_format format) {
    json_t *array = json_array();
    for (int i = 0; solvent->synonyms[i]; i++)
        json_array_append_new(array, json_string(solvent->synonyms[i]));
    if (format == MX_FORMAT_JSON)
        mx_table_value(table, array);
    else
        mx_table_take_text(table, mx_json_join(array, "; "));
}

static void add_solvent(mx_table *table, const mx_library_solvent *solvent, mx_output_format format) {
    mx_formula formula = {{0}};
    mx_formula_add(&formula, solvent->formula, 1);

    mx_table_text(table, solvent->name);
    mx_table_text(table, solvent->cas);
    mx_table_text(table, solvent->formula);
    mx_table_number(table, round(1000 * mx_formula_molar_mass(&formula)) / 1000);
    mx_table_text(table, mx_library_groups(solvent, MX_MODEL_UNIFAC));
    mx_table_text(table, mx_library_groups(solvent, MX_MODEL_DORTMUND));
    mx_table_text(table, format == MX_FORMAT_TABLE ? NULL : solvent->smiles);
    add_synonyms(table, solvent, format);
    mx_table_number(table, solvent->properties.melting_point);
    mx_table_number(table, solvent->properties.boiling_point);
    if (solvent->properties.ich_class)
        mx_table_integer(table, (uint64_t)solvent->properties.ich_class);
    else
        mx_table_empty(table);
    mx_table_text(table, mx_chem21_name(solvent->properties.chem21));
    mx_table_number(table, solvent->properties.density);
    mx_table_number(table, solvent->properties.flash_point);
    if (isnan(solvent->properties.water_miscible))
        mx_table_empty(table);
    else
        mx_table_flag(table, solvent->properties.water_miscible == 1);
}

static void list_subgroups(mx_model model, mx_output_format format) {
    mx_table *table = mx_table_create("number,name,formula,main_group,main_group_name,R,Q");
    const mx_subgroup *subgroup = NULL;
    for (int i = 0; (subgroup = mx_parameters_subgroup_at(model, i)); i++) {
        mx_table_integer(table, (uint64_t)subgroup->number);
        mx_table_text(table, subgroup->name);
        mx_table_text(table, mx_parameters_formula(model, subgroup->number));
        mx_table_integer(table, (uint64_t)subgroup->main_group);
        mx_table_text(table, mx_parameters_main_group_name(model, subgroup->main_group));
        mx_table_number(table, subgroup->volume);
        mx_table_number(table, subgroup->area);
    }
    mx_table_print_and_free(table, format, stdout);
}

static void list_solvents(const char *pattern, mx_output_format format) {
    mx_table *table = mx_table_create("name,cas,formula,molar_mass,unifac,dortmund,smiles,synonyms,"
                                      "melting_point,boiling_point,ich_class,chem21,"
                                      "density,flash_point,water_miscible");
    mx_error note;
    const mx_library_solvent *named = mx_library_identify(pattern, NULL, &note), *solvent = NULL;
    if (named && note.message[0])
        mx_print_line(stderr, "%s", note.message);
    if (named)
        add_solvent(table, named, format);
    for (int i = 0; (solvent = mx_library_at(i)); i++)
        if (solvent != named && mx_library_matches(solvent, pattern))
            add_solvent(table, solvent, format);

    size_t count = mx_table_row_count(table);
    if (count > 0 || format != MX_FORMAT_TABLE)
        mx_table_print(table, format, stdout);
    mx_table_free(table);
    if (count == 0) {
        mx_suggestions near = {.word = pattern};
        mx_library_suggest(&near);
        mx_print_line(stderr, "No solvent matches '%s'%s", pattern,
                      near.count ? mx_suggest_text(&near) : ".");
    } else if (format == MX_FORMAT_TABLE) {
        printf(
            "\n%zu solvent%s. Temperatures are in K, and densities in kg/m3. The groups are model-assigned: "
            "check those that matter to you.\n",
            count, count == 1 ? "" : "s");
    }
}

static int groups_model = -1;

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    if (groups_model >= 0 && arguments->count > 0)
        return mx_fail(error, MX_BAD_INPUT, "--groups lists every subgroup, and takes no pattern");
    if (groups_model >= 0)
        list_subgroups((mx_model)groups_model, arguments->format);
    else
        list_solvents(arguments->count ? arguments->items[0] : "", arguments->format);
    return MX_OK;
}

const mx_command mx_command_solvents = {
    .name = "solvents",
    .summary = "search the built-in solvent library",
    .operands = "[PATTERN]",
    .description = "List the built-in solvents whose name, synonym or CAS number contains PATTERN, or\n"
                   "whose formula or SMILES is PATTERN. Their groups are model-assigned. Melting,\n"
                   "boiling and flash points are in K and densities in kg/m3, beside the ICH Q3C class,\n"
                   "the CHEM21 ranking, and whether the solvent mixes with water.",
    .operand_count = {0, 1},
    .has_format = true,
    .options = {{"groups", "MODEL", "list the model's subgroups instead", .choice = &groups_model,
                 .choices = mx_model_names}},
    .run = execute,
};
