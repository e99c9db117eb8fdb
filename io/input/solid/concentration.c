#include "io/input/solid/concentration.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/memory.h"
#include "io/input/text/units.h"

/* g/mL: that of a typical organic solid. It gives the solute's share of the volume of a solution. */
#define SOLUTE_DENSITY 1.25

#define EXPECTED                                                                                             \
    "a mole fraction, mol%, wt%, g/kg, g/100 g, g/g, mg/mL, g/L or mol/L, perhaps with 'solvent' or "        \
    "'solution' after it"

typedef enum { PER_MOLE, PER_GRAM, PER_MILLILITRE } denominator;
typedef enum { OF_SOLVENT, OF_SOLUTION, UNSTATED } whole;

/* A unit gives grams of solute if it is by mass, and otherwise moles. A fraction is of the solution; any
 * other is of the solvent, unless it says otherwise. */
static const struct {
    denominator per;
    bool is_fraction;
    mx_units units;
} families[] = {
    {PER_MOLE,
     true,
     {"",
      {{"|mol/mol|molefraction|molfraction|x|-|", 1, 0, false},
       {"|%|mol%|mole%|", 0.01, 0, false},
       {"|ppm|", 1e-6, 0, false}}}},
    {PER_GRAM, true, {"", {{"|wt%|%w/w|%(w/w)|mass%|", 0.01, 0, true}, {"|w/w|massfraction|", 1, 0, true}}}},
    {PER_MILLILITRE, true, {"", {{"|%w/v|%(w/v)|", 0.01, 0, true}}}},
    {PER_GRAM,
     false,
     {"",
      {{"|g/kg|mg/g|", 1e-3, 0, true},
       {"|mg/kg|", 1e-6, 0, true},
       {"|g/100g|", 0.01, 0, true},
       {"|g/g|kg/kg|", 1, 0, true},
       {"|mol/kg|", 1e-3, 0, false}}}},
    {PER_MILLILITRE,
     false,
     {"",
      {{"|mg/ml|g/l|kg/m3|kg/m³|", 1e-3, 0, true},
       {"|mg/l|µg/ml|μg/ml|ug/ml|", 1e-6, 0, true},
       {"|g/100ml|", 0.01, 0, true},
       {"|g/ml|", 1, 0, true},
       {"|mol/l|mol/dm3|mol/dm³|", 1e-3, 0, false},
       {"|mmol/l|mm|", 1e-6, 0, false},
       {"|µmol/l|μmol/l|umol/l|µm|μm|um|", 1e-9, 0, false}}}},
};

typedef struct {
    const mx_unit *unit;
    denominator per;
    bool of_solution;
} measure;

static bool cut_ending(char *text, const char *ending) {
    size_t length = strlen(text), cut = strlen(ending);
    bool ends_so = length > cut && strcasecmp(text + length - cut, ending) == 0;
    if (ends_so)
        text[length - cut] = '\0';
    return ends_so;
}

static mx_code find_measure(const char *written, measure *found, mx_error *error) {
    char *text = mx_format("%s", written);
    whole stated = cut_ending(text, "solvent")    ? OF_SOLVENT
                   : cut_ending(text, "solution") ? OF_SOLUTION
                                                  : UNSTATED;
    if (stated != UNSTATED)
        cut_ending(text, " of ");
    /* Units are matched in any letter case, but m is molal. */
    const char *name = strcmp(text, "M") == 0 || strcmp(text, "M ") == 0 ? "mol/L" : text;
    *found = (measure){NULL, PER_MOLE, true};
    for (size_t i = 0; i < MX_COUNT_OF(families) && !found->unit; i++)
        if (!families[i].is_fraction || stated != OF_SOLVENT)
            *found = (measure){mx_unit_find(&families[i].units, name), families[i].per,
                               families[i].is_fraction || stated == OF_SOLUTION};
    free(text);
    return found->unit ? MX_OK
                       : mx_fail(error, MX_BAD_INPUT, "cannot read '%.80s' as a unit; it takes %s", written,
                                 EXPECTED);
}

mx_code mx_concentration_check_unit(const char *unit, mx_error *error) {
    measure ignored;
    return find_measure(unit, &ignored, error);
}

static double blend_measure(const mx_solid *solid, const mx_measurement *point, bool by_volume) {
    double sum = 0;
    for (int j = 0; j < point->size; j++)
        sum += point->blend[j] * mx_solvent_measure(&solid->solvents[point->solvents[j]], by_volume);
    return isfinite(sum) ? sum : NAN;
}

double mx_concentration_per_solvent(const mx_study *study, const mx_measurement *point, double mole_fraction,
                                    bool by_volume) {
    return 1000 * study->fixed[0].molar_mass / blend_measure(&study->solid, point, by_volume) *
           mole_fraction / (1 - mole_fraction);
}

/* 1 if the solute would be the whole solution, or more; NaN if a density is not known. */
static double to_mole_fraction(const mx_study *study, const mx_measurement *point, measure in, double value) {
    if (in.per == PER_MOLE || !(value > 0))
        return value;
    double molar_mass = study->fixed[0].molar_mass, grams = in.unit->by_mass ? value : value * molar_mass;
    double solvent = in.of_solution ? 1 - grams / (in.per == PER_GRAM ? 1 : SOLUTE_DENSITY) : 1;
    double ratio = molar_mass / blend_measure(&study->solid, point, in.per == PER_MILLILITRE);
    return solvent > 0 ? grams / (grams + solvent * ratio) : 1;
}

static mx_censoring skip_sign(const char **text) {
    static const char *const signs[] = {"<=", ">=", "<", ">", "\u2264", "\u2265"};
    for (size_t i = 0; i < MX_COUNT_OF(signs); i++) {
        if (strncmp(*text, signs[i], strlen(signs[i])) == 0) {
            *text += strlen(signs[i]);
            *text += strspn(*text, " ");
            return i % 2 ? MX_MORE_THAN : MX_LESS_THAN;
        }
    }
    return MX_UNCENSORED;
}

mx_code mx_concentration_read(const mx_study *study, const char *text, mx_decimal_mark mark,
                              const char *shared_unit, mx_measurement *point, mx_error *error) {
    const char *digits = text, *own = "";
    mx_number number;
    point->censoring = skip_sign(&digits);
    if (mx_number_parse(digits, mark, &number, &own, error) != MX_OK)
        return MX_BAD_INPUT;
    /* A spreadsheet's percentage is of the kind that its column names. */
    const char *unit = !*own || (strcmp(own, "%") == 0 && *shared_unit) ? shared_unit : own;
    if (*own && unit != own && !strchr(unit, '%'))
        return mx_fail(error, MX_BAD_INPUT, "'%.80s' is a percentage, but the unit is %.80s", text, unit);
    measure in = {NULL, PER_MOLE, true};
    if (*unit && find_measure(unit, &in, error) != MX_OK)
        return MX_BAD_INPUT;
    point->mole_fraction =
        in.unit ? to_mole_fraction(study, point, in, mx_unit_convert(in.unit, number.value)) : number.value;
    if (isnan(point->mole_fraction))
        return mx_fail(
            error, MX_BAD_INPUT,
            "'%.80s' is by volume, but the density of %s is not known; give it in a column `density` of "
            "the solvent table",
            text, point->solvent);
    if (point->mole_fraction >= 1e-80 && point->mole_fraction < 1)
        return MX_OK;
    return mx_fail(
        error, MX_BAD_INPUT,
        "what dissolves in %s is a mole fraction between 0 and 1, or has a unit such as mg/mL; not '%.80s'%s",
        point->solvent, text, number.value == 0 ? ". Write a limit of detection as in <0.1 mg/mL" : "");
}
