#include "validate/claims/claim_cells.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/gdp/structure.h"

/* Whole numbers, as in "3 1", are parts or percentages, and taken to be good to this much of their sum. */
static const double WHOLE_NUMBER_ROUNDING = 0.005;

static const mx_unit NO_UNIT = {"", 1, 0, false};
static const mx_units plain = {"no unit, or %",
                               {{"|-|–|dimensionless|", 1, 0, false}, {"|%|", 0.01, 0, false}}};
static const mx_units ratios = {"no unit, or mol/mol", {{"|mol/mol|mol|", 1, 0, false}}};
/* A blend is normalised, so only the ratios of these factors matter. */
static const mx_units amounts = {"mole fractions, mol%, wt%, mol or g",
                                 {{"|mol|moles|", 1, 0, false},
                                  {"|mmol|", 1e-3, 0, false},
                                  {"|kmol|", 1e3, 0, false},
                                  {"|g|", 1, 0, true},
                                  {"|mg|", 1e-3, 0, true},
                                  {"|kg|", 1e3, 0, true}}};
/* To grams of solute in a kilogram of solvent. */
static const mx_units loadings = {"a mole fraction, mol%, wt% or g/kg",
                                  {{"|g/kg|g/kgsolvent|gperkg|g_per_kg|mg/g|", 1, 0, true},
                                   {"|g/100g|g/100gsolvent|", 10, 0, true},
                                   {"|mg/kg|", 1e-3, 0, true}}};

static mx_objective_basis basis_of(const mx_study *study) {
    const mx_gdp_problem *problem = study->problem->minlp;
    return problem->objective_basis ? problem->objective_basis(study) : MX_OBJECTIVE_PLAIN;
}

/* The fault is laid at the cell's row, which is -1 for the heading. */
static mx_code find_unit(mx_claim_cell cell, mx_claim_cell_kind kind, const char *text, const mx_unit **unit,
                         mx_error *error) {
    const mx_units *lists[] = {&plain, &plain, kind == MX_CELL_NUMBER ? &ratios : &plain};
    if (kind == MX_CELL_BLEND || (kind == MX_CELL_OBJECTIVE && basis_of(cell.study) != MX_OBJECTIVE_PLAIN)) {
        lists[1] = &mx_units_fraction;
        lists[2] = kind == MX_CELL_BLEND ? &amounts : &loadings;
    }
    *unit = *text ? NULL : &NO_UNIT;
    for (int i = 0; i < 3 && !*unit && kind != MX_CELL_SIZE; i++)
        *unit = mx_unit_find(lists[i], text);
    if (*unit)
        return MX_OK;
    *unit = &NO_UNIT;
    if (text == mx_input_table_unit(cell.table, cell.column) && mx_unit_is_remark(text))
        return MX_OK;
    return mx_input_table_fail(
        cell.table, cell.row, error, "column '%s': cannot read '%.80s' as a unit; it takes %s",
        cell.table->header.cells[cell.column], text, kind == MX_CELL_SIZE ? "none" : lists[2]->expected);
}

mx_code mx_claim_cell_check_heading(mx_claim_cell cell, mx_claim_cell_kind kind, mx_error *error) {
    const mx_unit *unit;
    cell.row = -1;
    return find_unit(cell, kind, mx_input_table_unit(cell.table, cell.column), &unit, error);
}

static bool is_among(const mx_unit *unit, const mx_units *units) {
    for (const mx_unit *other = units->units; other->spellings; other++)
        if (other == unit)
            return true;
    return false;
}

/* A number's own unit, or else its column's. A bare % under `wt%` or `mol%` is that. */
static mx_code choose_unit(mx_claim_cell cell, mx_claim_cell_kind kind, const char *own, const mx_unit **unit,
                           mx_error *error) {
    const char *above = mx_input_table_unit(cell.table, cell.column);
    const mx_unit *heading;
    if (find_unit(cell, kind, above, &heading, error) != MX_OK ||
        find_unit(cell, kind, *own ? own : above, unit, error) != MX_OK)
        return MX_BAD_INPUT;
    if (strcmp(own, "%") == 0 && is_among(heading, &mx_units_fraction))
        *unit = mx_unit_find(&mx_units_fraction, heading->by_mass ? "wt%" : "mol%");
    else if (strcmp(own, "%") == 0 && !is_among(heading, &plain) && heading != &NO_UNIT)
        return mx_input_table_fail(cell.table, cell.row, error, "column '%s' is in %s, so it takes no %%",
                                   cell.table->header.cells[cell.column], above);
    return MX_OK;
}

static mx_code parse(mx_claim_cell cell, const char *text, mx_number *number, const char **rest,
                     mx_error *error) {
    if (mx_number_parse(text, cell.table->decimal_mark, number, rest, error) == MX_OK)
        return MX_OK;
    return mx_input_table_fail(cell.table, cell.row, error, "column '%s': %s",
                               cell.table->header.cells[cell.column], error->message);
}

static mx_code read_quantity(mx_claim_cell cell, mx_claim_cell_kind kind, mx_claimed_number *claimed,
                             const mx_unit **unit, mx_error *error) {
    const char *rest = "";
    mx_number number = {0};
    if (parse(cell, mx_input_table_cell(cell.table, cell.row, cell.column), &number, &rest, error) != MX_OK ||
        choose_unit(cell, kind, rest, unit, error) != MX_OK)
        return MX_BAD_INPUT;
    /* A bare 0 is not every number below a half, nor a yield of 1 every yield above it. */
    double rounding = fmin(number.last_place, fabs(number.value)) / 2;
    if (kind == MX_CELL_OBJECTIVE)
        rounding =
            fmin(rounding, fabs(number.value * (*unit)->factor - cell.study->origin) / (*unit)->factor / 2);
    *claimed = (mx_claimed_number){true, number.value * (*unit)->factor, rounding * (*unit)->factor};
    return MX_OK;
}

mx_code mx_claim_cell_number(mx_claim_cell cell, mx_claimed_number *number, mx_error *error) {
    const mx_unit *unit;
    *number = (mx_claimed_number){0};
    return *mx_input_table_cell(cell.table, cell.row, cell.column)
               ? read_quantity(cell, MX_CELL_NUMBER, number, &unit, error)
               : MX_OK;
}

/* A blend's numbers, each with the text that follows it. */
typedef struct {
    int count;
    mx_number numbers[MX_MAX_SIZE];
    char units[MX_MAX_SIZE][96];
    bool whole[MX_MAX_SIZE];
} parts;

static mx_code add_word(mx_claim_cell cell, const char *word, parts *found, mx_error *error) {
    const char *rest = word;
    if (found->count == 0 || strchr("0123456789.,+-", *word) ||
        mx_number_parse(word, cell.table->decimal_mark, &(mx_number){0}, NULL, &(mx_error){""}) == MX_OK) {
        if (found->count == MX_MAX_SIZE)
            return mx_input_table_fail(cell.table, cell.row, error, "column '%s' has more than %d numbers",
                                       cell.table->header.cells[cell.column], MX_MAX_SIZE);
        if (parse(cell, word, &found->numbers[found->count++], &rest, error) != MX_OK)
            return MX_BAD_INPUT;
    }
    char *unit = found->units[found->count - 1];
    snprintf(unit + strlen(unit), sizeof found->units[0] - strlen(unit), "%s%s", *unit ? " " : "", rest);
    return MX_OK;
}

static mx_code split_blend(mx_claim_cell cell, parts *found, mx_error *error) {
    char *words = mx_format("%s", mx_input_table_cell(cell.table, cell.row, cell.column)), *state = NULL;
    mx_code code = MX_OK;
    for (char *word = strtok_r(words, " ;", &state); word && code == MX_OK;
         word = strtok_r(NULL, " ;", &state)) {
        char *last = word + strlen(word) - 1;
        if (*last == ',')
            *last = '\0';
        if (*word && strcmp(word, "+") != 0)
            code = add_word(cell, word, found, error);
    }
    free(words);
    return code;
}

/* Brings the numbers to one scale. A unit that only the last one has, as in "80 20 wt%", is that of all. */
static mx_code apply_units(mx_claim_cell cell, parts *found, bool *by_mass, mx_error *error) {
    int last = found->count - 1, with_unit = 0;
    for (int i = 0; i < last; i++)
        with_unit += found->units[i][0] != '\0';
    for (int i = 0; i <= last; i++) {
        const mx_unit *unit;
        if (choose_unit(cell, MX_CELL_BLEND, found->units[with_unit ? i : last], &unit, error) != MX_OK)
            return MX_BAD_INPUT;
        if (i > 0 && unit->by_mass != *by_mass)
            return mx_input_table_fail(cell.table, cell.row, error, "column '%s' mixes mass and moles",
                                       cell.table->header.cells[cell.column]);
        *by_mass = unit->by_mass;
        found->whole[i] = found->numbers[i].last_place >= 1;
        found->numbers[i].value *= unit->factor;
        found->numbers[i].last_place *= unit->factor;
    }
    return MX_OK;
}

mx_code mx_claim_cell_blend(mx_claim_cell cell, const mx_claim *claim, mx_claimed_blend *blend,
                            mx_error *error) {
    parts found = {0};
    bool by_mass = false;
    *blend = (mx_claimed_blend){0};
    if (split_blend(cell, &found, error) != MX_OK || apply_units(cell, &found, &by_mass, error) != MX_OK)
        return MX_BAD_INPUT;
    if (found.count == 0)
        return MX_OK;
    const char *name = cell.table->header.cells[cell.column];
    if (found.count != claim->size)
        return mx_input_table_fail(cell.table, cell.row, error,
                                   "the %s needs one number for each solvent: %d, not %d", name, claim->size,
                                   found.count);
    double sum = 0;
    for (int i = 0; i < found.count; i++) {
        if (found.numbers[i].value < 0)
            return mx_input_table_fail(cell.table, cell.row, error, "the %s has a negative fraction", name);
        sum += found.numbers[i].value;
    }
    if (!isnormal(sum))
        return mx_input_table_fail(cell.table, cell.row, error, "the %s adds up to %g", name, sum);
    for (int i = 0; i < found.count; i++) {
        double rounding = found.numbers[i].last_place / 2;
        double mass = by_mass ? cell.study->solvents[claim->solvents[i]].compound.molar_mass : 1;
        blend->fractions[i] = found.numbers[i].value / sum / mass;
        blend->rounding[i] = fmin(rounding / sum, found.whole[i] ? WHOLE_NUMBER_ROUNDING : 1) / mass;
    }
    blend->given = true;
    mx_claimed_blend_normalise(blend, claim->size);
    return MX_OK;
}

/* The ways to say how much solute a solution holds. */
typedef enum { MOLE_FRACTION, MASS_FRACTION, GRAMS_PER_KILOGRAM } measure;

/* `relative_mass` is the solute's molar mass over the blend's. */
static double convert(double value, measure from, measure to, double relative_mass) {
    double ratio = from == GRAMS_PER_KILOGRAM ? value / 1000 : value / (1 - value);
    ratio *= (from == MOLE_FRACTION ? relative_mass : 1) / (to == MOLE_FRACTION ? relative_mass : 1);
    return to == GRAMS_PER_KILOGRAM ? 1000 * ratio : ratio / (1 + ratio);
}

/* The blend's rounding makes its molar mass uncertain, which adds to the objective's own. */
static void convert_objective(const mx_study *study, mx_claim *claim, measure from, measure to) {
    double mass = 0, doubt = 0, masses[MX_MAX_SIZE], solute = study->fixed[study->solute].molar_mass;
    for (int i = 0; i < claim->size; i++) {
        masses[i] = study->solvents[claim->solvents[i]].compound.molar_mass;
        mass += masses[i] * (claim->blend.given ? claim->blend.fractions[i] : 1);
    }
    for (int i = 0; i < claim->size; i++)
        doubt += fabs(masses[i] - mass) * claim->blend.rounding[i];
    mx_claimed_number *objective = &claim->objective;
    double value = convert(objective->value, from, to, solute / mass);
    objective->rounding =
        fabs(convert(objective->value - objective->rounding, from, to, solute / mass) - value) +
        fabs(convert(objective->value, from, to, solute / (mass + doubt)) - value);
    objective->value = value;
}

mx_code mx_claim_cell_objective(mx_claim_cell cell, mx_claim *claim, mx_error *error) {
    const char *name = cell.table->header.cells[cell.column];
    const mx_unit *unit = &NO_UNIT;
    if (!*mx_input_table_cell(cell.table, cell.row, cell.column))
        return mx_input_table_fail(cell.table, cell.row, error, "column '%s' is empty", name);
    if (read_quantity(cell, MX_CELL_OBJECTIVE, &claim->objective, &unit, error) != MX_OK)
        return MX_BAD_INPUT;
    measure to = basis_of(cell.study) == MX_OBJECTIVE_G_PER_KG ? GRAMS_PER_KILOGRAM : MOLE_FRACTION;
    if (to == GRAMS_PER_KILOGRAM && is_among(unit, &plain) && unit->factor != 1)
        return mx_input_table_fail(
            cell.table, cell.row, error,
            "column '%s': the study's objective is in g/kg, so write wt%% or mol%% in place of %%", name);
    if (unit == &NO_UNIT || is_among(unit, &plain))
        return MX_OK;
    measure from = is_among(unit, &loadings) ? GRAMS_PER_KILOGRAM
                   : unit->by_mass           ? MASS_FRACTION
                                             : MOLE_FRACTION;
    if (from == to)
        return MX_OK;
    if (!(claim->objective.value >= 0 && (from == GRAMS_PER_KILOGRAM || claim->objective.value < 1)))
        return mx_input_table_fail(cell.table, cell.row, error,
                                   "column '%s': no solution holds that much solute", name);
    if ((from == MOLE_FRACTION || to == MOLE_FRACTION) && claim->size > 1 && !claim->blend.given)
        return mx_input_table_fail(
            cell.table, cell.row, error,
            "column '%s': without a blend, the objective cannot be converted between mass and moles", name);
    convert_objective(cell.study, claim, from, to);
    return MX_OK;
}
