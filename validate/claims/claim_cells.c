#include "validate/claims/claim_cells.h"

#include <math.h>

#include "io/input/tables/blend_cells.h"
#include "nlp/gdp/structure.h"

static const mx_units ratios = {"no unit, or mol/mol", {{"|mol/mol|mol|", 1, 0, false}}};
/* To grams of solute in a kilogram of solvent. */
static const mx_units loadings = {"a mole fraction, mol%, wt%, g/kg or mg/mL",
                                  {{"|g/kg|g/kgsolvent|gperkg|g_per_kg|mg/g|", 1, 0, true},
                                   {"|g/100g|g/100gsolvent|", 10, 0, true},
                                   {"|mg/kg|", 1e-3, 0, true}}};

static const mx_units concentrations = {"", {{"|mg/ml|g/l|mg/mlsolvent|g/lsolvent|mg_per_ml|", 1, 0, true}}};

static mx_objective_basis basis_of(const mx_study *study) {
    const mx_gdp_problem *problem = study->problem->minlp;
    return problem->objective_basis ? problem->objective_basis(study) : MX_OBJECTIVE_PLAIN;
}

static mx_input_cell place_of(mx_claim_cell cell) {
    return (mx_input_cell){cell.table, cell.row, cell.column};
}

static mx_code choose_unit(mx_claim_cell cell, mx_claim_cell_kind kind, const char *own, const mx_unit **unit,
                           mx_error *error) {
    static const mx_units none = {"none", {{0}}};
    const mx_units *lists[] = {kind == MX_CELL_SIZE ? &none : &mx_units_plain, NULL, NULL, NULL, NULL, NULL};
    if (kind == MX_CELL_NUMBER)
        lists[1] = &ratios;
    if (kind == MX_CELL_OBJECTIVE && basis_of(cell.study) != MX_OBJECTIVE_PLAIN) {
        /* First, since mg/kg is of solvent here; and last, where a message finds what is expected. */
        lists[1] = lists[4] = &loadings;
        lists[2] = &mx_units_fraction;
        lists[3] = &concentrations;
    }
    return mx_cell_choose_unit(place_of(cell), kind == MX_CELL_BLEND ? mx_blend_units : lists, own, unit,
                               error);
}

mx_code mx_claim_cell_check_heading(mx_claim_cell cell, mx_claim_cell_kind kind, mx_error *error) {
    const mx_unit *unit;
    cell.row = -1;
    return choose_unit(cell, kind, "", &unit, error);
}

static mx_code read_quantity(mx_claim_cell cell, mx_claim_cell_kind kind, mx_claimed_number *claimed,
                             const mx_unit **unit, mx_error *error) {
    const char *rest = "";
    mx_number number = {0};
    if (mx_cell_parse(place_of(cell), mx_input_table_cell(cell.table, cell.row, cell.column), &number, &rest,
                      error) != MX_OK ||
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

mx_code mx_claim_cell_blend(mx_claim_cell cell, const mx_claim *claim, mx_claimed_blend *blend,
                            mx_error *error) {
    *blend = (mx_claimed_blend){0};
    if (mx_cell_read_blend(place_of(cell), cell.study->solvents, claim->size, claim->solvents, &blend->given,
                           blend->fractions, blend->rounding, error) != MX_OK)
        return MX_BAD_INPUT;
    if (blend->given)
        mx_claimed_blend_normalise(blend, claim->size);
    return MX_OK;
}

/* The ways to say how much solute a solution holds. The last two are per amount of solvent. */
typedef enum { MOLE_FRACTION, MASS_FRACTION, GRAMS_PER_KILOGRAM, MILLIGRAMS_PER_MILLILITRE } measure;

/* What a measure makes of one mole of solute per mole of the blend, and how much of that the blend's rounding
 * leaves in doubt, relatively. NaN if a density is not known. */
static double scale_of(const mx_study *study, const mx_claim *claim, measure in, double *doubt) {
    double sum = 0, own[MX_MAX_SIZE];
    *doubt = 0;
    if (in == MOLE_FRACTION)
        return 1;
    for (int i = 0; i < claim->size; i++) {
        own[i] = mx_solvent_measure(&study->solvents[claim->solvents[i]], in == MILLIGRAMS_PER_MILLILITRE);
        sum += own[i] * (claim->blend.given ? claim->blend.fractions[i] : 1);
    }
    for (int i = 0; i < claim->size; i++)
        *doubt += fabs(own[i] - sum) * claim->blend.rounding[i] / sum;
    return isfinite(sum) ? study->fixed[study->solute].molar_mass / sum : NAN;
}

static double convert(double value, measure from, measure to, double factor) {
    double ratio = factor * (from >= GRAMS_PER_KILOGRAM ? value / 1000 : value / (1 - value));
    return to >= GRAMS_PER_KILOGRAM ? 1000 * ratio : ratio / (1 + ratio);
}

static bool needs_blend(measure from, measure to) {
    return from != MASS_FRACTION || to != GRAMS_PER_KILOGRAM;
}

static void convert_objective(const mx_study *study, mx_claim *claim, measure from, measure to) {
    double doubts[2] = {0}, factor = 1;
    if (needs_blend(from, to))
        factor = scale_of(study, claim, to, &doubts[0]) / scale_of(study, claim, from, &doubts[1]);
    mx_claimed_number *objective = &claim->objective;
    double value = convert(objective->value, from, to, factor);
    objective->rounding =
        fabs(convert(objective->value - objective->rounding, from, to, factor) - value) +
        fabs(convert(objective->value, from, to, factor * (1 + doubts[0] + doubts[1])) - value);
    objective->value = value;
}

mx_code mx_claim_cell_objective(mx_claim_cell cell, mx_claim *claim, mx_error *error) {
    const char *name = cell.table->header.cells[cell.column];
    const mx_unit *unit = &mx_no_unit;
    if (!*mx_input_table_cell(cell.table, cell.row, cell.column))
        return mx_input_table_fail(cell.table, cell.row, error, "column '%s' is empty", name);
    if (read_quantity(cell, MX_CELL_OBJECTIVE, &claim->objective, &unit, error) != MX_OK)
        return MX_BAD_INPUT;
    const mx_study *study = cell.study;
    if (claim->objective.value < 0 && (!study->minimize || basis_of(study) != MX_OBJECTIVE_PLAIN))
        return mx_input_table_fail(
            cell.table, cell.row, error, "column '%s': %s cannot be negative%s", name,
            basis_of(study) == MX_OBJECTIVE_PLAIN ? "this study's objective" : "a solubility",
            study->minimize ? "" : "; solvers that only minimise report a maximum negated");
    measure to = basis_of(cell.study) == MX_OBJECTIVE_G_PER_KG    ? GRAMS_PER_KILOGRAM
                 : basis_of(cell.study) == MX_OBJECTIVE_MG_PER_ML ? MILLIGRAMS_PER_MILLILITRE
                                                                  : MOLE_FRACTION;
    if (to != MOLE_FRACTION && mx_unit_is_among(unit, &mx_units_plain) && unit->factor != 1)
        return mx_input_table_fail(
            cell.table, cell.row, error,
            "column '%s': the study's objective is in %s, so write wt%% or mol%% in place of %%", name,
            to == GRAMS_PER_KILOGRAM ? "g/kg" : "mg/mL");
    if (unit == &mx_no_unit || mx_unit_is_among(unit, &mx_units_plain))
        return MX_OK;
    measure from = mx_unit_is_among(unit, &loadings)         ? GRAMS_PER_KILOGRAM
                   : mx_unit_is_among(unit, &concentrations) ? MILLIGRAMS_PER_MILLILITRE
                   : unit->by_mass                           ? MASS_FRACTION
                                                             : MOLE_FRACTION;
    if (from == to)
        return MX_OK;
    if (!(claim->objective.value >= 0 && (from >= GRAMS_PER_KILOGRAM || claim->objective.value < 1)))
        return mx_input_table_fail(cell.table, cell.row, error,
                                   "column '%s': no solution holds that much solute", name);
    if (needs_blend(from, to) && claim->size > 1 && !claim->blend.given)
        return mx_input_table_fail(
            cell.table, cell.row, error,
            "column '%s': without a blend, the objective cannot be converted to the study's unit", name);
    convert_objective(cell.study, claim, from, to);
    if (isnan(claim->objective.value))
        return mx_input_table_fail(cell.table, cell.row, error,
                                   "column '%s' is by volume, but a solvent's density is not known", name);
    return MX_OK;
}
