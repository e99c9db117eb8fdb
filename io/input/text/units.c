#include "io/input/text/units.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

#define POUND 0.45359237
#define CALORIE 4.184

const mx_units mx_units_none = {"no unit", {{0}}};
const mx_units mx_units_fraction = {
    "a mole fraction, mol% or wt%",
    {{"|mol/mol|molefraction|molfraction|molefractions|molefrac|molfrac|molar|mole|x|", 1, 0, false},
     {"|%|mol%|mole%|%mol|", 0.01, 0, false},
     {"|ppm|molppm|", 1e-6, 0, false},
     {"|wt%|%wt|w%|weight%|mass%|%mass|%w/w|%(w/w)|w/w%|%m/m|", 0.01, 0, true},
     {"|w/w|kg/kg|g/g|massfraction|weightfraction|massfractions|", 1, 0, true},
     {"|wtppm|ppmw|ppmwt|mg/kg|", 1e-6, 0, true}}};
const mx_units mx_units_volume_fraction = {"vol% or v/v",
                                           {{"|vol%|%vol|volume%|%v/v|%(v/v)|v/v%|", 0.01, 0, false},
                                            {"|v/v|volumefraction|volumefractions|", 1, 0, false}}};
const mx_units mx_units_temperature = {
    "K, C or F",
    {{"|k|°k|kelvin|", 1, 0, false},
     {"|c|°c|ºc|˚c|℃|oc|degc|celsius|degreesc|degreescelsius|", 1, 273.15, false},
     {"|f|°f|ºf|˚f|℉|of|degf|fahrenheit|", 5.0 / 9, 459.67, false}}};
const mx_units mx_units_enthalpy = {"J/mol, kJ/mol, cal/mol, kcal/mol, J/g or kJ/kg",
                                    {{"|j/mol|j/mole|kj/kmol|", 1, 0, false},
                                     {"|kj/mol|kj/mole|", 1000, 0, false},
                                     {"|j/kmol|", 0.001, 0, false},
                                     {"|cal/mol|", CALORIE, 0, false},
                                     {"|kcal/mol|", 1000 * CALORIE, 0, false},
                                     {"|j/g|kj/kg|", 1, 0, true},
                                     {"|cal/g|kcal/kg|", CALORIE, 0, true}}};
const mx_units mx_units_density = {
    "kg/m3 or g/mL",
    {{"|kg/m3|kg/m³|kg/m^3|kgm3|kgm-3|kgm^-3|kgm⁻³|kgperm3|g/l|g/dm3|", 1, 0, false},
     {"|g/ml|gml|gperml|g/cm3|g/cm³|g/cm^3|gcm3|gcm-3|gcm^-3|gcm⁻³|g/cc|kg/l|kg/dm3|t/m3|", 1000, 0, false}}};
const mx_units mx_units_molar_mass = {
    "g/mol or kg/mol", {{"|g/mol|gmol|gpermol|kg/kmol|da|", 1, 0, false}, {"|kg/mol|", 1000, 0, false}}};
const mx_units mx_units_flow = {
    "kmol/h, kmol/s, mol/h, mol/min, mol/s, lbmol/h, kg/h, kg/min, kg/s, g/s, t/h or lb/h",
    {{"|kmol/h|kmol/hr|", 1, 0, false},
     {"|kmol/s|", 3600, 0, false},
     {"|mol/h|mol/hr|", 0.001, 0, false},
     {"|mol/min|", 0.06, 0, false},
     {"|mol/s|", 3.6, 0, false},
     {"|lbmol/h|lbmol/hr|", POUND, 0, false},
     {"|kg/h|kg/hr|", 1, 0, true},
     {"|kg/min|", 60, 0, true},
     {"|kg/s|", 3600, 0, true},
     {"|g/s|", 3.6, 0, true},
     {"|t/h|t/hr|", 1000, 0, true},
     {"|lb/h|lb/hr|", POUND, 0, true}}};

static size_t prefix_length(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? strlen(prefix) : 0;
}

/* "|kj/mol|" for "kJ / mol", "kJ mol-1" and "kJ·mol⁻¹". */
static void unit_key(const char *text, char *key, size_t capacity) {
    size_t used = 0, last_gap = 1;
    key[used++] = '|';
    while (*text && used + 3 < capacity) {
        size_t gap = strspn(text, " .*_") + prefix_length(text, "·") + prefix_length(text, "⋅");
        size_t inverse = prefix_length(text, "-1") + prefix_length(text, "^-1") + prefix_length(text, "⁻¹");
        if (isdigit((unsigned char)text[inverse])) /* -101 is no exponent */
            inverse = 0;
        if (gap) {
            last_gap = used;
        } else if (inverse) {
            memmove(key + last_gap + 1, key + last_gap, used++ - last_gap);
            key[last_gap] = '/';
        } else {
            key[used++] = (char)(*text == '|' ? '?' : tolower((unsigned char)*text));
        }
        text += gap + inverse ? gap + inverse : 1;
    }
    snprintf(key + used, capacity - used, "|");
}

const mx_unit *mx_unit_find(const mx_units *units, const char *text) {
    char key[48];
    unit_key(text, key, sizeof key);
    const mx_unit *unit = units->units;
    while (unit->spellings && !strstr(unit->spellings, key))
        unit++;
    return unit->spellings ? unit : NULL;
}

bool mx_unit_is_among(const mx_unit *unit, const mx_units *units) {
    for (const mx_unit *other = units->units; other->spellings; other++)
        if (other == unit)
            return true;
    return false;
}

bool mx_unit_is_scale(const char *text) {
    static const char *const signs[] = {"×",   "x10",  "x 10", "*10", "* 10", "10^", "10**", "10⁻",
                                        "10³", "10-3", "1000", "1e3", "1e-",  "1e+", "1E3",  "1E-"};
    for (size_t i = 0; i < MX_COUNT_OF(signs); i++)
        if (strstr(text, signs[i]))
            return true;
    return false;
}

bool mx_unit_is_remark(const char *text) {
    static const char *const signs[] = {"/",       "%",       "°",          "cal",  "joule",  "kelvin",
                                        "rankine", "celsius", "fahrenheit", "mass", "weight", "wt",
                                        "vol",     "percent", "mol",        "log"};
    static const char symbols[] =
        "|k|c|f|r|j|kj|ev|mev|hartree|g|kg|mg|l|ml|ln|ppm|ppb|pa|kpa|bar|atm|mmhg|torr|";
    char key[48];
    unit_key(text, key, sizeof key);
    bool resembles = mx_unit_is_scale(text);
    for (size_t i = 0; i < MX_COUNT_OF(signs); i++)
        resembles = resembles || strstr(key, signs[i]);
    char *words = mx_format("%s", text), *rest = words;
    while (rest) {
        const char *word = strsep(&rest, " ,;");
        unit_key(word, key, sizeof key);
        resembles = resembles || (*word && strstr(symbols, key));
    }
    free(words);
    return *text && !resembles;
}

/* Rounded, so that 74 C is exactly the same study as 347.15. */
double mx_unit_convert(const mx_unit *unit, double written) {
    char text[32];
    snprintf(text, sizeof text, "%.14g", (written + unit->offset) * unit->factor);
    return strtod(text, NULL);
}

const char *mx_unit_currency(const char *text, size_t *length) {
    static const char *const currencies[][2] = {{"EUR", "€"}, {"USD", "$"}, {"GBP", "£"}, {NULL}};
    for (int i = 0; currencies[i][0]; i++)
        if ((*length = prefix_length(text, currencies[i][0]) + prefix_length(text, currencies[i][1])))
            return currencies[i][0];
    return NULL;
}
