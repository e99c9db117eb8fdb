#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "chemistry/assign.h"
#include "chemistry/formula.h"
#include "chemistry/smiles.h"
#include "cli/command.h"
#include "io/output/format/table.h"

/* Explains an empty cell, or what the row leaves out. */
static void note(const mx_error *reason) {
    mx_print_line(stderr, "mixenum: %s", reason->message);
}

/* Returns whether the model has none. */
static bool add_groups(mx_table *table, const mx_molecule *molecule, mx_model model) {
    mx_compound compound = {0};
    mx_error reason;
    bool lacking = mx_assign_groups(molecule, model, &compound, &reason) != MX_OK;
    if (lacking)
        note(&reason);
    mx_table_take_text(table, lacking ? NULL : mx_compound_groups_text(&compound));
    return lacking;
}

/* Returns whether it is one neutral molecule that a model cannot split. */
static bool add_molecule(mx_table *table, const mx_molecule *molecule) {
    char text[MX_FORMULA_CAPACITY];
    mx_molecule_formula(molecule, NULL, 0, text);
    mx_formula formula = {{0}};
    bool has_weights = mx_formula_add(&formula, text, 1);
    mx_table_text(table, molecule->smiles);
    mx_table_text(table, text);
    mx_table_number(table, has_weights ? round(1000 * mx_formula_molar_mass(&formula)) / 1000 : NAN);

    mx_error reason;
    if (molecule->has_isotopes) {
        mx_smiles_refuse(molecule->smiles, "names isotopes, but its molar mass is the unlabelled one",
                         &reason);
        note(&reason);
    }
    if (mx_assign_check_species(molecule, &reason) != MX_OK) {
        note(&reason);
        mx_table_empty(table);
        mx_table_empty(table);
        return false;
    }
    bool lacking = add_groups(table, molecule, MX_MODEL_UNIFAC);
    return add_groups(table, molecule, MX_MODEL_DORTMUND) || lacking;
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    mx_table *table = mx_table_create("smiles,formula,molar_mass,unifac,dortmund");
    mx_code code = MX_OK;
    mx_molecule molecule;
    bool lacking = false;
    for (int i = 0; i < arguments->count; i++) {
        mx_error fault;
        if (mx_smiles_read(arguments->items[i], &molecule, &fault) == MX_OK) {
            lacking |= add_molecule(table, &molecule);
            continue;
        }
        if (code != MX_OK) /* the caller prints only the last */
            mx_print_line(stderr, "mixenum: %s", error->message);
        code = mx_fail(error, MX_BAD_INPUT, "%s", fault.message);
    }
    if (code == MX_OK)
        mx_table_print(table, arguments->format, stdout);
    if (code == MX_OK && lacking && arguments->format == MX_FORMAT_TABLE)
        fputs("mixenum: a solid solute needs no groups under `model: fitted`\n", stderr);
    mx_table_free(table);
    return code;
}

const mx_command mx_command_groups = {
    .name = "groups",
    .summary = "split molecules into UNIFAC groups",
    .operands = "SMILES...",
    .description =
        "Print the formula, molar mass and groups of each molecule. Where a model cannot describe\n"
        "one, its cell is empty and a note names the atoms left over. Put each SMILES in quotes.",
    .operand_count = {1, -1},
    .has_format = true,
    .run = execute,
};
