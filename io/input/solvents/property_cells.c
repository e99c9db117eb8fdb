#include "io/input/solvents/property_cells.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/base/memory.h"

/* Bare temperatures are kelvin. Below these, or this far from the library's value, they look like Celsius. */
#define LOWEST_BARE_MELTING_POINT 70
#define LOWEST_BARE_TEMPERATURE 200
#define WIDEST_BARE_DISAGREEMENT 150
/* kg/m3. They are far enough apart that a bare density shows whether it is in g/mL. */
#define LOWEST_DENSITY 400
#define HIGHEST_DENSITY 4000

bool mx_property_is_graded(mx_property_kind kind) {
    return kind == MX_PROPERTY_ICH_CLASS || kind == MX_PROPERTY_CHEM21 || kind == MX_PROPERTY_WATER_MISCIBLE;
}

bool mx_property_is_blank(const char *cell) {
    static const char *const blanks[] = {"",     "-",   "\u2014", "?",    "n/a", "na",
                                         "#n/a", "nan", "n.d.",   "none", "null"};
    for (size_t i = 0; i < MX_COUNT_OF(blanks); i++)
        if (strcasecmp(cell, blanks[i]) == 0)
            return true;
    return false;
}

/* In a column of text these may be values like any other, but not among numbers or grades. */
static bool says_no_value(const char *cell) {
    return mx_property_is_blank(cell) ||
           mx_heading_is(
               cell, "no ranking|not ranked|unranked|no class|not classified|unclassified|not listed|no data|"
                     "unknown|not available|not applicable|n.a.|non-flammable");
}

static const char *grades(mx_property_kind kind) {
    return kind == MX_PROPERTY_ICH_CLASS ? "1, 2 or 3"
           : kind == MX_PROPERTY_CHEM21  ? "recommended, problematic, hazardous or highly hazardous"
                                         : "true or false";
}

/* NaN if the text is none of them. */
static double parse_grade(mx_property_kind kind, const char *text) {
    static const char *const classes[] = {"1|1.0|i|class 1|class i", "2|2.0|ii|class 2|class ii",
                                          "3|3.0|iii|class 3|class iii"};
    if (kind == MX_PROPERTY_WATER_MISCIBLE)
        return mx_heading_is(text, "true|yes|y|1|1.0|miscible|fully miscible")   ? 1
               : mx_heading_is(text, "false|no|n|0|0.0|immiscible|not miscible") ? 0
                                                                                 : NAN;
    for (int grade = 1; grade <= (kind == MX_PROPERTY_ICH_CLASS ? 3 : MX_CHEM21_HIGHLY_HAZARDOUS); grade++)
        if (mx_heading_is(text, kind == MX_PROPERTY_ICH_CLASS ? classes[grade - 1]
                                                              : mx_chem21_name((mx_chem21)grade)))
            return grade;
    return NAN;
}

bool mx_property_convert(const char *from, const char *to, double *value) {
    static const mx_units *const kinds[] = {&mx_units_temperature, &mx_units_density};
    for (size_t i = 0; i < MX_COUNT_OF(kinds); i++) {
        const mx_unit *given = mx_unit_find(kinds[i], from), *wanted = mx_unit_find(kinds[i], to);
        if (given && wanted && given != wanted)
            *value =
                mx_unit_convert(&(mx_unit){NULL, 1 / wanted->factor, -wanted->offset * wanted->factor, false},
                                mx_unit_convert(given, *value));
        if (given && wanted)
            return true;
    }
    return false;
}

/* A price in cells formatted as money has the currency's sign, and leaves "per kg" to the heading. */
static bool same_currency(const char *unit, const char *label) {
    size_t length = 0, label_length = 0;
    const char *code = mx_unit_currency(unit, &length);
    return code && code == mx_unit_currency(label, &label_length) &&
           (!unit[length] || strcasecmp(unit + length, label + label_length) == 0);
}

static bool bring_to_label(const mx_property *label, const char *unit, double *value) {
    return !*unit || mx_property_convert(unit, label->unit, value) || strcasecmp(unit, label->unit) == 0 ||
           same_currency(unit, label->unit);
}

static mx_code split_cell(const mx_input_table *table, int row, int column, double *value, const char **unit,
                          mx_error *error) {
    const char *cell = mx_input_table_cell(table, row, column);
    mx_number number = {0};
    size_t sign = 0;
    *unit = mx_unit_currency(cell, &sign);
    mx_code code = mx_number_parse(cell + sign, table->decimal_mark, &number, *unit ? NULL : unit, error);
    *value = number.value;
    return code;
}

const char *mx_property_cell_suffix(const mx_input_table *table, int row, int column) {
    const char *unit = NULL;
    double value = 0;
    bool is_number = split_cell(table, row, column, &value, &unit, &(mx_error){""}) == MX_OK;
    return is_number && (value != 0 || *unit) ? unit : NULL;
}

/* What follows the number in 3-5, 2 to 3, 10⁻², 5±1 or 1.2k belongs to the number. */
static bool may_be_unit(const char *text) {
    return !strchr("+-/(^*.,:0123456789", *text) && !strchr(text, ' ') && strcmp(text, "k") != 0 &&
           mx_heading_find(text, "±|×|x1|¹|²|³|\xE2\x81") != text;
}

static mx_code read_as_written(const mx_input_table *table, int row, mx_property_source *source,
                               double *value, mx_error *error) {
    const char *unit = "";
    mx_property *label = &source->label;
    if (split_cell(table, row, source->column, value, &unit, error) != MX_OK)
        return mx_input_table_fail(table, row, error, "column '%s': %s", label->name, error->message);
    if (!*label->unit && strlen(unit) < sizeof label->unit && may_be_unit(unit))
        snprintf(label->unit, sizeof label->unit, "%s", unit);
    if (bring_to_label(label, unit, value))
        return MX_OK;
    return mx_input_table_fail(table, row, error, "column '%s': '%.80s' is not a number%s%s", label->name,
                               mx_input_table_cell(table, row, source->column), *label->unit ? " in " : "",
                               label->unit);
}

static mx_code read_quantity(const mx_input_table *table, int row, const mx_property_source *source,
                             double *value, mx_error *error) {
    const char *cell = mx_input_table_cell(table, row, source->column), *name = source->label.name;
    const mx_units *units = source->kind == MX_PROPERTY_MOLAR_MASS ? &mx_units_molar_mass
                            : source->kind == MX_PROPERTY_DENSITY  ? &mx_units_density
                                                                   : &mx_units_temperature;
    mx_number number;
    const mx_unit *unit = NULL;
    if (mx_input_table_quantity(table, row, source->column, units, &number, &unit, error) != MX_OK)
        return MX_BAD_INPUT;
    double lowest =
        source->kind == MX_PROPERTY_MELTING_POINT ? LOWEST_BARE_MELTING_POINT : LOWEST_BARE_TEMPERATURE;
    if (units == &mx_units_temperature && !unit &&
        (number.value < lowest || *value - number.value > WIDEST_BARE_DISAGREEMENT))
        return mx_input_table_fail(
            table, row, error,
            "%s %g looks like Celsius, but a bare number is in kelvin; add (C) or (K) to "
            "the column's heading",
            name, number.value);
    *value = number.value;
    if (units == &mx_units_density && !unit && *value < LOWEST_DENSITY)
        mx_property_convert("g/mL", "kg/m3", value);
    if (units == &mx_units_density && !(*value >= LOWEST_DENSITY && *value <= HIGHEST_DENSITY))
        return mx_input_table_fail(table, row, error, "'%.80s' is not the density of a liquid", cell);
    return *value > 0 ? MX_OK
                      : mx_input_table_fail(table, row, error, "%s must be above 0 %s, not '%s'", name,
                                            source->label.unit, cell);
}

mx_code mx_property_read_cell(const mx_input_table *table, int row, mx_property_source *source, double *value,
                              mx_error *error) {
    const char *cell = mx_input_table_cell(table, row, source->column);
    if (says_no_value(cell))
        return MX_OK;
    if (!mx_property_is_graded(source->kind))
        return source->is_as_written ? read_as_written(table, row, source, value, error)
                                     : read_quantity(table, row, source, value, error);
    bool is_partial =
        source->kind == MX_PROPERTY_WATER_MISCIBLE && mx_heading_find(cell, "part|slight") == cell;
    *value = is_partial ? 0 : parse_grade(source->kind, cell);
    return isnan(*value) ? mx_input_table_fail(table, row, error, "%s is %s, not '%.80s'", source->label.name,
                                               grades(source->kind), cell)
                         : MX_OK;
}

bool mx_property_read_node(const mx_loader *loader, const mx_property_source *source, const mx_node *node,
                           double *value) {
    const mx_property *label = &source->label;
    const char *text = NULL, *unit = "";
    mx_number number;
    if (source->kind == MX_PROPERTY_MOLAR_MASS)
        return mx_value_quantity(loader, node, &mx_units_molar_mass, value, &(const mx_unit *){NULL});
    if (!source->is_as_written && strcmp(label->unit, "K") == 0)
        return mx_value_temperature(loader, node, value);
    if (!mx_value_text(loader, node, &text) || !text)
        return !node;
    bool graded = mx_property_is_graded(source->kind);
    if (graded && !isnan(*value = parse_grade(source->kind, text)))
        return true;
    if (mx_number_parse(text, MX_DECIMAL_UNKNOWN, &number, &unit, loader->error) != MX_OK)
        return graded ? mx_loader_refuse(loader, node->place, "%s is %s, not '%s'", label->name,
                                         grades(source->kind), text)
                      : mx_loader_refuse(loader, node->place, "%s: %s", label->name, loader->error->message);
    *value = number.value;
    return bring_to_label(label, unit, value) ||
           mx_loader_refuse(loader, node->place, "%s has %s%s, so '%s' cannot be held against it",
                            label->name, *label->unit ? "the unit " : "no unit", label->unit, text);
}
