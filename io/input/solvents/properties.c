#include "io/input/solvents/properties.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/base/memory.h"
#include "core/base/suggest.h"

/* Bare numbers are kelvin. Below these, or this far from the library's value, they look like Celsius. */
#define LOWEST_BARE_MELTING_POINT 70
#define LOWEST_BARE_BOILING_POINT 200
#define WIDEST_BARE_DISAGREEMENT 150

static const struct {
    const char *name, *headings, *unit;
} built_in[MX_PROPERTY_COLUMN] = {
    {"molar_mass", "molar mass|molecular weight|mw", "g/mol"},
    {"melting_point", "melting point|mp|m.p.", "K"},
    {"boiling_point", "boiling point|bp|b.p.", "K"},
    {"ich_class", "ich class|ich|ich q3c class", ""},
    {"chem21", "chem21|chem21 ranking", ""},
};

static const mx_units molar_mass_units = {
    "g/mol or kg/mol", {{"|g/mol|kg/kmol|da|", 1, 0, false}, {"|kg/mol|", 1000, 0, false}}};

static double or_zero(double value) {
    return isnan(value) ? 0 : value;
}

void mx_solvent_take_library_properties(mx_solvent *solvent, const mx_library_solvent *known) {
    solvent->melting_point = known ? or_zero(known->properties.melting_point) : 0;
    solvent->boiling_point = known ? or_zero(known->properties.boiling_point) : 0;
    solvent->density = known ? or_zero(known->properties.density) : 0;
    solvent->water_miscible = known && known->properties.water_miscible == 1;
}

static bool refuse_unknown(const mx_candidates *list, const char *name, mx_place place) {
    mx_suggestions near = {.word = name};
    mx_suggest_offer(&near, "liquid");
    for (int i = 0; i < MX_PROPERTY_COLUMN; i++)
        mx_suggest_offer(&near, built_in[i].name);
    for (int i = 0; i < list->table.header.count; i++)
        mx_suggest_offer(&near, list->table.header.cells[i]);
    return mx_loader_refuse(list->loader, place, "unknown property '%s'%s", name,
                            near.count
                                ? mx_suggest_text(&near)
                                : "; a property is molar_mass, melting_point, boiling_point, ich_class, "
                                  "chem21, or a column of the solvent table");
}

bool mx_property_find(const mx_candidates *list, const char *name, mx_place place,
                      mx_property_source *source) {
    int kind = 0;
    while (kind < MX_PROPERTY_COLUMN && !mx_input_heading_names(name, built_in[kind].headings))
        kind++;
    bool is_column = kind == MX_PROPERTY_COLUMN;
    *source = (mx_property_source){
        .kind = (mx_property_kind)kind,
        .column = mx_input_table_column(&list->table, is_column ? name : built_in[kind].headings)};
    source->label.higher_is_better = kind == MX_PROPERTY_ICH_CLASS;
    if (is_column && source->column < 0)
        return refuse_unknown(list, name, place);
    const char *unit = is_column ? mx_input_table_unit(&list->table, source->column) : built_in[kind].unit;
    if (strlen(name) >= sizeof source->label.name || strlen(unit) >= sizeof source->label.unit)
        return mx_loader_refuse(list->loader, place, "the name or unit of the property '%.80s' is too long",
                                name);
    snprintf(source->label.name, sizeof source->label.name, "%s", is_column ? name : built_in[kind].name);
    snprintf(source->label.unit, sizeof source->label.unit, "%s", unit);
    return true;
}

bool mx_property_is_blank(const char *cell) {
    static const char *const blanks[] = {"",     "-",   "\u2014", "?",    "n/a", "na",
                                         "#n/a", "nan", "n.d.",   "none", "null"};
    for (size_t i = 0; i < MX_COUNT_OF(blanks); i++)
        if (strcasecmp(cell, blanks[i]) == 0)
            return true;
    return false;
}

static double library_value(const mx_candidates *list, mx_property_kind kind, int index) {
    const mx_library_solvent *known = list->written[index].known;
    if (kind == MX_PROPERTY_MOLAR_MASS)
        return list->loader->study->solvents[index].compound.molar_mass;
    if (!known || kind == MX_PROPERTY_COLUMN)
        return NAN;
    if (kind == MX_PROPERTY_MELTING_POINT || kind == MX_PROPERTY_BOILING_POINT)
        return kind == MX_PROPERTY_MELTING_POINT ? known->properties.melting_point
                                                 : known->properties.boiling_point;
    int grade = kind == MX_PROPERTY_ICH_CLASS ? known->properties.ich_class : (int)known->properties.chem21;
    return grade > 0 ? (double)grade : NAN;
}

static const char *grades(mx_property_kind kind) {
    return kind == MX_PROPERTY_ICH_CLASS ? "1, 2 or 3"
                                         : "recommended, problematic, hazardous or highly hazardous";
}

/* NaN if the text is none of them. */
static double parse_grade(mx_property_kind kind, const char *text) {
    static const char *const classes[] = {"1|1.0|i|class 1|class i", "2|2.0|ii|class 2|class ii",
                                          "3|3.0|iii|class 3|class iii"};
    for (int grade = 1; grade <= (kind == MX_PROPERTY_ICH_CLASS ? 3 : MX_CHEM21_HIGHLY_HAZARDOUS); grade++)
        if (mx_input_heading_names(text, kind == MX_PROPERTY_ICH_CLASS ? classes[grade - 1]
                                                                       : mx_chem21_name((mx_chem21)grade)))
            return grade;
    return NAN;
}

/* A price in cells formatted as money has the currency's sign, and leaves "per kg" to the heading. */
static bool same_currency(const char *unit, const char *label) {
    size_t length = 0, label_length = 0;
    const char *code = mx_unit_currency(unit, &length);
    return code && code == mx_unit_currency(label, &label_length) &&
           (!unit[length] || strcasecmp(unit + length, label + label_length) == 0);
}

/* Brings a number to the label's unit. Temperatures convert; any other unit must be the same text. */
static bool convert(const mx_property *label, const char *unit, double *value) {
    const mx_unit *from = mx_unit_find(&mx_units_temperature, unit),
                  *to = mx_unit_find(&mx_units_temperature, label->unit);
    if (*unit && from && to && from != to)
        *value = mx_unit_convert(&(mx_unit){NULL, 1 / to->factor, -to->offset * to->factor, false},
                                 mx_unit_convert(from, *value));
    return !*unit || (from && to) || strcasecmp(unit, label->unit) == 0 || same_currency(unit, label->unit);
}

static mx_code read_column_cell(const mx_input_table *table, int row, mx_property_source *source,
                                double *value, mx_error *error) {
    const char *cell = mx_input_table_cell(table, row, source->column), *unit = "";
    mx_property *label = &source->label;
    mx_number number;
    size_t sign = 0;
    const char *currency = mx_unit_currency(cell, &sign);
    if (mx_number_parse(cell + sign, table->decimal_mark, &number, currency ? NULL : &unit, error) != MX_OK)
        return mx_input_table_fail(table, row, error, "column '%s': %s", label->name, error->message);
    unit = currency ? currency : unit;
    /* What follows the number in 3-5 or 2 to 3 is no unit. */
    if (!*label->unit && strlen(unit) < sizeof label->unit && !strchr("+-/(", *unit) && !strchr(unit, ' '))
        snprintf(label->unit, sizeof label->unit, "%s", unit);
    *value = number.value;
    if (convert(label, unit, value))
        return MX_OK;
    return mx_input_table_fail(table, row, error, "column '%s': '%.80s' is not a number%s%s", label->name,
                               cell, *label->unit ? " in " : "", label->unit);
}

/* The value arrives as the library's. */
static mx_code read_cell(const mx_input_table *table, int row, mx_property_source *source, double *value,
                         mx_error *error) {
    const char *cell = mx_input_table_cell(table, row, source->column), *name = source->label.name;
    if (source->kind == MX_PROPERTY_COLUMN)
        return read_column_cell(table, row, source, value, error);
    if (source->kind == MX_PROPERTY_ICH_CLASS || source->kind == MX_PROPERTY_CHEM21)
        return isnan(*value = parse_grade(source->kind, cell))
                   ? mx_input_table_fail(table, row, error, "%s is %s, not '%.80s'", name,
                                         grades(source->kind), cell)
                   : MX_OK;
    bool is_mass = source->kind == MX_PROPERTY_MOLAR_MASS;
    mx_number number;
    const mx_unit *unit = NULL;
    if (mx_input_table_quantity(table, row, source->column,
                                is_mass ? &molar_mass_units : &mx_units_temperature, &number, &unit,
                                error) != MX_OK)
        return MX_BAD_INPUT;
    double lowest =
        source->kind == MX_PROPERTY_MELTING_POINT ? LOWEST_BARE_MELTING_POINT : LOWEST_BARE_BOILING_POINT;
    if (!is_mass && !unit && (number.value < lowest || *value - number.value > WIDEST_BARE_DISAGREEMENT))
        return mx_input_table_fail(
            table, row, error,
            "%s %g looks like Celsius, but a bare number is in kelvin; add (C) or (K) to "
            "the column's heading",
            name, number.value);
    *value = number.value;
    return *value > 0 ? MX_OK
                      : mx_input_table_fail(table, row, error, "%s must be above 0 %s, not '%s'", name,
                                            source->label.unit, cell);
}

bool mx_property_read(const mx_candidates *list, mx_property_source *source, double *values) {
    mx_faults faults = {.stream = list->loader->warnings};
    for (int i = 0; i < list->count; i++) {
        mx_error fault;
        values[i] = library_value(list, source->kind, i);
        if (list->fates[i] == MX_KEPT && source->column >= 0 &&
            !mx_property_is_blank(mx_input_table_cell(&list->table, i, source->column)) &&
            read_cell(&list->table, i, source, &values[i], &fault) != MX_OK)
            mx_faults_add(&faults, &fault);
    }
    return mx_faults_end(&faults, list->loader->error) == MX_OK;
}

bool mx_property_read_node(const mx_candidates *list, const mx_property_source *source, const mx_node *node,
                           double *value) {
    const mx_loader *loader = list->loader;
    const mx_property *label = &source->label;
    const char *text = NULL, *unit = "";
    mx_number number;
    if (source->kind == MX_PROPERTY_MOLAR_MASS)
        return mx_value_quantity(loader, node, &molar_mass_units, value, &(const mx_unit *){NULL});
    if (source->kind == MX_PROPERTY_MELTING_POINT || source->kind == MX_PROPERTY_BOILING_POINT)
        return mx_value_temperature(loader, node, value);
    if (!mx_value_text(loader, node, &text) || !text)
        return !node;
    bool graded = source->kind != MX_PROPERTY_COLUMN;
    if (graded && !isnan(*value = parse_grade(source->kind, text)))
        return true;
    if (mx_number_parse(text, MX_DECIMAL_UNKNOWN, &number, &unit, loader->error) != MX_OK)
        return graded ? mx_loader_refuse(loader, node->place, "%s is %s, not '%s'", label->name,
                                         grades(source->kind), text)
                      : mx_loader_refuse(loader, node->place, "%s: %s", label->name, loader->error->message);
    *value = number.value;
    return convert(label, unit, value) ||
           mx_loader_refuse(loader, node->place, "%s has %s%s, so '%s' cannot be held against it",
                            label->name, *label->unit ? "the unit " : "no unit", label->unit, text);
}
