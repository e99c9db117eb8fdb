/* The units that a quantity may be written in, and their spellings. */
#ifndef MX_IO_INPUT_TEXT_UNITS_H
#define MX_IO_INPUT_TEXT_UNITS_H

#include <stdbool.h>
#include <stddef.h>

/* value = (written + offset) * factor; the caller then brings it from a mass basis to moles if by_mass. */
typedef struct {
    const char *spellings; /* in lower case without spaces, each between bars */
    double factor, offset;
    bool by_mass;
} mx_unit;

typedef struct {
    const char *expected; /* for messages */
    mx_unit units[16];
} mx_units;

/* To a pure number, mole fractions, K, J/mol and kmol/h. */
extern const mx_units mx_units_none, mx_units_fraction, mx_units_temperature, mx_units_enthalpy,
    mx_units_flow;
extern const mx_units mx_units_density, mx_units_molar_mass; /* to kg/m3 and g/mol */

extern const mx_units mx_units_volume_fraction; /* of the volumes before mixing */

/* NULL if the text is none of them. "kJ / mol", "kJ mol-1" and "kJ·mol⁻¹" are all kj/mol. */
const mx_unit *mx_unit_find(const mx_units *units, const char *text);
bool mx_unit_is_among(const mx_unit *unit, const mx_units *units);
/* Whether the text holds a factor, as c*1000 does. */
bool mx_unit_is_scale(const char *text);
/* Whether brackets after a heading hold words such as "fitted", with nothing of a unit about them. */
bool mx_unit_is_remark(const char *text);
double mx_unit_convert(const mx_unit *unit, double written);

/* The code of the currency that the text starts with, as a sign or a code, and its length; or NULL. */
const char *mx_unit_currency(const char *text, size_t *length);

#endif
