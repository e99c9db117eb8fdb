#include "io/input/values.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "io/input/number.h"

/* value = (written + offset) * factor, then brought from a mass basis to moles if by_mass. */
typedef struct {
    const char *spellings; /* each between bars, as unit_key gives them */
    double factor, offset;
    bool by_mass;
} unit;

typedef struct {
    const char *expected;
    unit units[16];
} quantity;

#define POUND 0.45359237
#define CALORIE 4.184

static const quantity pure_number = {"no unit", {{0}}};
static const quantity fraction = {
    "a mole fraction, or mol%",
    {{"|mol/mol|", 1, 0, false}, {"|%|mol%|mole%|%mol|", 0.01, 0, false}, {"|ppm|molppm|", 1e-6, 0, false}}};
static const quantity temperature = {
    "K, C or F",
    {{"|k|°k|kelvin|", 1, 0, false},
     {"|c|°c|ºc|˚c|℃|degc|celsius|degreesc|degreescelsius|", 1, 273.15, false},
     {"|f|°f|ºf|˚f|℉|degf|fahrenheit|", 5.0 / 9, 459.67, false}}};
static const quantity enthalpy = {"J/mol, kJ/mol, cal/mol, kcal/mol, J/g or kJ/kg",
                                  {{"|j/mol|j/mole|kj/kmol|", 1, 0, false},
                                   {"|kj/mol|kj/mole|", 1000, 0, false},
                                   {"|j/kmol|", 0.001, 0, false},
                                   {"|cal/mol|", CALORIE, 0, false},
                                   {"|kcal/mol|", 1000 * CALORIE, 0, false},
                                   {"|j/g|kj/kg|", 1, 0, true},
                                   {"|cal/g|kcal/kg|", CALORIE, 0, true}}};
static const quantity flow = {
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
    size_t used = 0, last_gap = 0;
    key[used++] = '|';
    while (*text && used + 3 < capacity) {
        size_t gap = strspn(text, " .*") + prefix_length(text, "·") + prefix_length(text, "⋅");
        size_t inverse = prefix_length(text, "-1") + prefix_length(text, "^-1") + prefix_length(text, "⁻¹");
        if (gap) {
            last_gap = used;
        } else if (inverse && last_gap) {
            memmove(key + last_gap + 1, key + last_gap, used++ - last_gap);
            key[last_gap] = '/';
        } else {
            key[used++] = (char)(*text == '|' ? '?' : tolower((unsigned char)*text));
        }
        text += gap + inverse ? gap + inverse : 1;
    }
    snprintf(key + used, capacity - used, "|");
}

/* So that 74 C is exactly the same study as 347.15. */
static double without_rounding_noise(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.14g", value);
    return strtod(text, NULL);
}

/* Sets *found to the unit, if one was written. */
static bool read_quantity(const mx_loader *loader, const mx_node *node, const quantity *kind, double *value,
                          const unit **found) {
    const char *text = NULL, *rest = NULL;
    mx_number number;
    if (!mx_value_text(loader, node, &text) || !text)
        return !node;
    if (mx_number_parse(text, MX_DECIMAL_UNKNOWN, &number, &rest, loader->error) != MX_OK)
        return mx_loader_refuse(loader, node->place, "%s: %s", node->key, loader->error->message);
    *value = number.value;
    if (!*rest)
        return true;
    char key[48];
    unit_key(rest, key, sizeof key);
    for (*found = kind->units; (*found)->spellings; ++*found) {
        if (strstr((*found)->spellings, key)) {
            *value = without_rounding_noise((*value + (*found)->offset) * (*found)->factor);
            return true;
        }
    }
    return mx_loader_refuse(loader, node->place, "%s: cannot read '%s' in '%s' as a unit; it takes %s",
                            node->key, rest, text, kind->expected);
}

bool mx_value_number(const mx_loader *loader, const mx_node *node, double *value) {
    const unit *written = NULL;
    return read_quantity(loader, node, &pure_number, value, &written);
}

bool mx_value_fraction(const mx_loader *loader, const mx_node *node, double *value) {
    const unit *written = NULL;
    if (!read_quantity(loader, node, &fraction, value, &written))
        return false;
    if (node && !(*value >= 0 && *value <= 1))
        return mx_loader_refuse(loader, node->place, "%s is a mole fraction from 0 to 1, not '%s'%s",
                                node->key, node->text,
                                *value > 1 && !written ? "; write a percentage with %" : "");
    return true;
}

bool mx_value_temperature(const mx_loader *loader, const mx_node *node, double *value) {
    const unit *written = NULL;
    if (!read_quantity(loader, node, &temperature, value, &written))
        return false;
    if (node && !written && *value < 170)
        return mx_loader_refuse(
            loader, node->place,
            "%s %g looks like Celsius, but a bare number is in kelvin; write '%g C' or '%g K'", node->key,
            *value, *value, *value);
    return true;
}

bool mx_value_enthalpy(const mx_loader *loader, const mx_node *node, double molar_mass, double *value) {
    const unit *written = NULL;
    if (!read_quantity(loader, node, &enthalpy, value, &written) || !node)
        return !node;
    if (written && written->by_mass)
        *value *= molar_mass;
    if (!written && *value > 0 && *value < 500)
        return mx_loader_refuse(
            loader, node->place,
            "%s %g looks like kJ/mol, but a bare number is in J/mol; write '%g kJ/mol' or '%g J/mol'",
            node->key, *value, *value, *value);
    if (*value > 0 && (*value < 500 || *value > 3e5))
        mx_warn_at(loader->warnings, node->place, "%s is %g J/mol, far from the usual 5 to 100 kJ/mol",
                   node->key, *value);
    return true;
}

bool mx_value_flow(const mx_loader *loader, const mx_node *node, double molar_mass, double *value) {
    const unit *written = NULL;
    if (!read_quantity(loader, node, &flow, value, &written))
        return false;
    if (written && written->by_mass)
        *value /= molar_mass;
    if (written && written != &flow.units[0] && loader->warnings)
        fprintf(loader->warnings, "mixenum: %s is %.6g kmol/h, and all flows are given in kmol/h\n",
                node->key, *value);
    return true;
}
