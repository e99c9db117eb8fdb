#include "io/input/solvents/properties.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/base/suggest.h"
#include "core/problem.h"

/* Two columns that agree this well hold the same figures, rounded in different units. */
#define ROUNDING 0.003

/* Keys and headings are complete lists: `columns` takes any other heading. One that holds a word is warned
 * of. */
static const struct {
    const char *name, *unit, *keys, *other_headings, *words;
} built_in[MX_PROPERTY_COLUMN] = {
    {"molar_mass", "g/mol", "molar mass|molecular weight|mw", NULL, NULL},
    {"melting_point", "K", "melting point|mp|m.p.",
     "tm|tmelt|tfus|melting temperature|melting temp|melting temp.|melting pt|melting pt.|freezing point",
     "melt|freez"},
    {"boiling_point", "K", "boiling point|bp|b.p.",
     "tb|tboil|nbp|normal boiling point|boiling temperature|boiling temp|boiling temp.|boiling pt|boiling "
     "pt.",
     "boil"},
    {"ich_class", "", "ich class|ich|ich q3c class", "ich q3c|q3c class", "q3c"},
    {"chem21", "", "chem21|chem21 ranking", "chem21 rank|chem21 class", "chem21"},
    {"density", "kg/m3", "density", "liquid density|rho|ρ|specific gravity|relative density", "densit"},
    {"flash_point", "K", "flash point", "flash pt|flash pt.|tflash", "flash"},
    {"water_miscible", "", "water miscible", "water miscibility|miscible with water|miscibility with water",
     "miscib"},
};

static double or_zero(double value) {
    return isnan(value) ? 0 : value;
}

void mx_solvent_take_library_properties(mx_solvent *solvent, const mx_library_solvent *known) {
    solvent->melting_point = known ? or_zero(known->properties.melting_point) : 0;
    solvent->boiling_point = known ? or_zero(known->properties.boiling_point) : 0;
    solvent->density = known ? or_zero(known->properties.density) : 0;
    solvent->water_miscible = known && known->properties.water_miscible == 1;
}

static double library_value(const mx_candidates *list, mx_property_kind kind, int index) {
    const mx_library_solvent *known = list->written[index].known;
    if (kind == MX_PROPERTY_MOLAR_MASS)
        return list->loader->study->solvents[index].compound.molar_mass;
    if (!known || kind == MX_PROPERTY_COLUMN)
        return NAN;
    ptrdiff_t place = known - mx_library_at(0);
    if (list->loader->former_library && kind <= MX_PROPERTY_BOILING_POINT &&
        place < MX_LIBRARY_SECOND_RELEASE_COUNT)
        return mx_former_liquid_ranges[place][kind == MX_PROPERTY_BOILING_POINT];
    const mx_library_properties *of = &known->properties;
    const double values[] = {
        [MX_PROPERTY_MELTING_POINT] = of->melting_point,
        [MX_PROPERTY_BOILING_POINT] = of->boiling_point,
        [MX_PROPERTY_ICH_CLASS] = of->ich_class > 0 ? (double)of->ich_class : NAN,
        [MX_PROPERTY_CHEM21] = of->chem21 != MX_CHEM21_UNRANKED ? (double)of->chem21 : NAN,
        [MX_PROPERTY_DENSITY] = of->density,
        [MX_PROPERTY_FLASH_POINT] = of->flash_point,
        [MX_PROPERTY_WATER_MISCIBLE] = of->water_miscible,
    };
    return values[kind];
}

static mx_property_source built_in_source(mx_property_kind kind) {
    mx_property_source source = {kind, -1, .label.higher_is_better = kind == MX_PROPERTY_ICH_CLASS};
    snprintf(source.label.name, sizeof source.label.name, "%s", built_in[kind].name);
    snprintf(source.label.unit, sizeof source.label.unit, "%s", built_in[kind].unit);
    return source;
}

typedef struct {
    mx_property_kind kind;
    double threshold; /* unless 0, it matters only on which side of this a value lies */
} comparison;

static double cell_meaning(const mx_input_table *table, int row, int column, const void *context) {
    const comparison *wanted = context;
    mx_property_source source = {wanted->kind, .column = column};
    double value = NAN;
    if (mx_property_read_cell(table, row, &source, &value, &(mx_error){""}) != MX_OK || isnan(value))
        return NAN;
    return wanted->threshold > 0 ? (double)(value > wanted->threshold) : value;
}

static bool take_built_in(const mx_loader *loader, mx_input_table *table, comparison wanted, int *column) {
    const char *others = built_in[wanted.kind].other_headings;
    char *headings = mx_format("%s%s%s", built_in[wanted.kind].keys, others ? "|" : "", others ? others : "");
    mx_role role = {
        built_in[wanted.kind].name, headings,         built_in[wanted.kind].words, "solute|vapo|azeotrop",
        .is_property = true,        .has_unit = true, .meaning = cell_meaning,     .context = &wanted,
        .tolerance = ROUNDING};
    bool valid = mx_column_take(loader, table, &role, column);
    free(headings);
    return valid;
}

static bool is_carried(mx_property_kind kind) {
    return kind == MX_PROPERTY_MELTING_POINT || kind == MX_PROPERTY_BOILING_POINT ||
           kind == MX_PROPERTY_DENSITY || kind == MX_PROPERTY_WATER_MISCIBLE;
}

static bool refuse_unknown(const mx_candidates *list, const char *name, mx_place place) {
    mx_suggestions near = {.word = name};
    mx_suggest_offer(&near, "liquid");
    for (int i = 0; i < MX_PROPERTY_COLUMN; i++)
        mx_suggest_offer(&near, built_in[i].name);
    for (int i = 0; i < list->table.header.count; i++)
        mx_suggest_offer(&near, list->table.header.cells[i]);
    return mx_loader_refuse(
        list->loader, place, "unknown property '%s'%s", name,
        near.count ? mx_suggest_text(&near)
                   : "; a property is molar_mass, melting_point, boiling_point, flash_point, "
                     "density, water_miscible, ich_class, chem21, or a column of the solvent table");
}

/* With other words than yes and no, such as "partly", the column is selected on as text. */
static bool holds_only_flags(const mx_input_table *table, int column) {
    for (int row = 0; row < table->row_count; row++) {
        const char *cell = mx_input_table_cell(table, row, column);
        mx_property_source source = {MX_PROPERTY_WATER_MISCIBLE, .column = column};
        if (mx_heading_find(cell, "part|slight") ||
            mx_property_read_cell(table, row, &source, &(double){NAN}, &(mx_error){""}) != MX_OK)
            return false;
    }
    return true;
}

bool mx_property_find(mx_candidates *list, const char *name, mx_place place, mx_property_source *source) {
    mx_property_kind kind = MX_PROPERTY_MOLAR_MASS;
    while (kind < MX_PROPERTY_COLUMN &&
           !(kind < MX_PROPERTY_DENSITY ? mx_heading_is(name, built_in[kind].keys)
                                        : !list->loader->former_library &&
                                              mx_heading_compare(name, built_in[kind].keys,
                                                                 &(const char *){NULL}) == MX_HEADING_WHOLE))
        kind++;
    if (kind == MX_PROPERTY_COLUMN) {
        mx_role role = {name, name, .is_property = true, .has_unit = true, .whole_wins = true};
        *source = (mx_property_source){.kind = kind};
        if (!mx_column_take(list->loader, &list->table, &role, &source->column))
            return false;
        if (source->column < 0)
            return refuse_unknown(list, name, place);
    } else {
        mx_loader loader = *list->loader;
        loader.warnings = is_carried(kind) ? NULL : loader.warnings; /* mx_properties_fill has given them */
        *source = built_in_source(kind);
        if (!take_built_in(&loader, &list->table, (comparison){kind, 0}, &source->column))
            return false;
    }
    if (kind == MX_PROPERTY_WATER_MISCIBLE && !holds_only_flags(&list->table, source->column))
        source->kind = MX_PROPERTY_COLUMN;
    /* A density or a flash point was a column like any other before the library had one, so a bare bound on
     * it is in the column's unit. */
    source->is_as_written =
        source->column >= 0 && source->kind >= MX_PROPERTY_DENSITY && !mx_property_is_graded(source->kind);
    if (!source->is_as_written)
        return true;
    const char *unit = mx_input_table_unit(&list->table, source->column);
    if (strlen(name) >= sizeof source->label.name || strlen(unit) >= sizeof source->label.unit)
        return mx_loader_refuse(list->loader, place, "the name or unit of the property '%.80s' is too long",
                                name);
    snprintf(source->label.name, sizeof source->label.name, "%s", name);
    snprintf(source->label.unit, sizeof source->label.unit, "%s", unit);
    return true;
}

/* Under a heading without a unit, one cell's suffix says nothing of the others. */
static void check_suffixes(const mx_candidates *list, const mx_property_source *source, mx_faults *faults) {
    const mx_input_table *table = &list->table;
    int with = -1, without = -1;
    for (int i = list->count; i-- > 0;) {
        const char *suffix = mx_property_cell_suffix(table, i, source->column);
        if (list->fates[i] == MX_KEPT && suffix)
            *(*suffix ? &with : &without) = i;
    }
    if (with < 0 || without < 0 || *mx_input_table_unit(table, source->column))
        return;
    mx_error fault;
    mx_input_table_fail(
        table, with, &fault,
        "column '%s': '%.80s' has a unit or suffix, but '%.80s' on line %d has none; give every cell "
        "its unit, or put one in the heading",
        table->header.cells[source->column], mx_input_table_cell(table, with, source->column),
        mx_input_table_cell(table, without, source->column), table->rows[without].line);
    mx_faults_add(faults, &fault);
}

/* Bare numbers that pass for densities or for kelvin get that unit, and then the library fills the gaps. */
static void complete_from_library(const mx_candidates *list, mx_property_source *source, double *values) {
    const char *unit = built_in[source->kind].unit;
    bool is_plain = !*source->label.unit;
    for (int i = 0; is_plain && i < list->count; i++) {
        if (isnan(values[i]))
            continue;
        is_plain = !isnan(cell_meaning(&list->table, i, source->column, &(comparison){source->kind, 0}));
        unit = source->kind == MX_PROPERTY_DENSITY && values[i] < 100 ? "g/mL" : unit;
    }
    if (is_plain)
        snprintf(source->label.unit, sizeof source->label.unit, "%s", unit);
    for (int i = 0; i < list->count; i++) {
        double value = library_value(list, source->kind, i);
        if (isnan(values[i]) && mx_property_convert(built_in[source->kind].unit, source->label.unit, &value))
            values[i] = value;
    }
}

bool mx_property_read(const mx_candidates *list, mx_property_source *source, double *values) {
    mx_faults faults = {.stream = list->loader->warnings};
    for (int i = 0; i < list->count; i++) {
        mx_error fault;
        values[i] = source->is_as_written ? NAN : library_value(list, source->kind, i);
        if (list->fates[i] == MX_KEPT && source->column >= 0 &&
            mx_property_read_cell(&list->table, i, source, &values[i], &fault) != MX_OK)
            mx_faults_add(&faults, &fault);
    }
    if (source->column < 0 || faults.count > 0)
        return mx_faults_end(&faults, list->loader->error) == MX_OK;
    if (!mx_property_is_graded(source->kind))
        check_suffixes(list, source, &faults);
    if (source->is_as_written && source->kind != MX_PROPERTY_COLUMN)
        complete_from_library(list, source, values);
    mx_column_use *use = &list->table.uses[source->column];
    const char *suffix = mx_property_cell_suffix(&list->table, 0, source->column);
    bool is_per_ml = source->kind == MX_PROPERTY_DENSITY &&
                     mx_input_table_cell(&list->table, 0, source->column)[0] &&
                     strcspn(mx_input_table_cell(&list->table, 0, source->column), ".,") <= 1;
    snprintf(use->unit, sizeof use->unit, "%s",
             suffix && *suffix ? suffix
             : is_per_ml       ? "g/mL"
                               : source->label.unit);
    return mx_faults_end(&faults, list->loader->error) == MX_OK;
}

static void carry(mx_solvent *solvent, mx_property_kind kind, double value) {
    if (kind == MX_PROPERTY_WATER_MISCIBLE)
        solvent->water_miscible = value == 1;
    else if (kind == MX_PROPERTY_DENSITY)
        solvent->density = or_zero(value);
    else
        *(kind == MX_PROPERTY_BOILING_POINT ? &solvent->boiling_point : &solvent->melting_point) =
            or_zero(value);
}

/* Where nothing selects on them, two columns of melting or boiling points differ only if one makes a solvent
 * solid or boiling and the other does not. */
static bool fill(mx_candidates *list, mx_property_kind kind, bool needed, double *values) {
    const mx_loader *loader = list->loader;
    mx_loader quiet = *loader;
    mx_candidates view = *list;
    quiet.warnings = needed ? quiet.warnings : NULL;
    view.loader = &quiet;
    comparison wanted = {kind, kind == MX_PROPERTY_MELTING_POINT   ? mx_study_coldest(loader->study)
                               : kind == MX_PROPERTY_BOILING_POINT ? mx_study_hottest(loader->study)
                                                                   : 0};
    mx_property_source source = built_in_source(kind);
    bool is_taken = take_built_in(is_carried(kind) ? loader : &quiet, &list->table, wanted, &source.column);
    if (!is_carried(kind) || (!is_taken && (needed || wanted.threshold > 0)))
        return is_taken || (!needed && !is_carried(kind));
    if (!is_taken || !mx_property_read(&view, &source, values)) {
        if (needed)
            return false;
        if (is_taken)
            list->table.uses[source.column] = (mx_column_use){0};
        source.column = -1;
        mx_property_read(&view, &source, values);
        bool matters = !is_taken;
        for (int i = 0; i < list->count; i++)
            matters |= list->fates[i] == MX_KEPT && isnan(values[i]);
        if (matters && loader->warnings)
            fprintf(loader->warnings, "mixenum: warning: %s; only the library's values are used\n",
                    loader->error->message);
    }
    for (int i = 0; i < list->count; i++)
        carry(&loader->study->solvents[i], kind, values[i]);
    return true;
}

bool mx_properties_fill(mx_candidates *list, bool needs_liquid_range) {
    double *values = mx_allocate((size_t)list->count, sizeof *values);
    bool valid = true;
    for (mx_property_kind kind = MX_PROPERTY_MOLAR_MASS; valid && kind < MX_PROPERTY_COLUMN; kind++) {
        bool is_range = kind == MX_PROPERTY_MELTING_POINT || kind == MX_PROPERTY_BOILING_POINT;
        valid = fill(list, kind,
                     (is_range && needs_liquid_range) || mx_column_setting(list->loader, built_in[kind].name),
                     values);
    }
    free(values);
    return valid;
}

/* One that only mentions a property has had a warning of its own. */
static bool names_a_property(const char *heading) {
    bool names = mx_heading_find(heading, "ignit|critical") != NULL;
    for (mx_property_kind kind = MX_PROPERTY_MOLAR_MASS; kind < MX_PROPERTY_COLUMN; kind++)
        names |= mx_heading_is(heading, built_in[kind].keys) ||
                 mx_heading_is(heading, built_in[kind].other_headings) ||
                 mx_heading_find(heading, built_in[kind].words) != NULL;
    return names;
}

void mx_properties_warn_of_temperatures(const mx_candidates *list) {
    const mx_solvent *solvents = list->loader->study->solvents;
    int first = 0;
    while (first < list->count && (list->fates[first] != MX_KEPT || list->written[first].known ||
                                   (solvents[first].melting_point > 0 && solvents[first].boiling_point > 0)))
        first++;
    if (first == list->count)
        return;
    const char *role = solvents[first].boiling_point > 0 ? "melting_point" : "boiling_point";
    for (int column = 0; column < list->table.header.count && !mx_column_setting(list->loader, role);
         column++) {
        const char *heading = list->table.header.cells[column];
        char *unit = mx_heading_unit(mx_heading_suffix(heading));
        if (!list->table.uses[column].role[0] && mx_unit_find(&mx_units_temperature, unit) &&
            !names_a_property(heading) && mx_column_holds_numbers(&list->table, column))
            mx_warn_at(list->loader->warnings, (mx_place){list->table.path, list->table.header.line},
                       "the temperatures under '%.80s' are not used, and %s has no %s; if that is what they "
                       "are, add `columns: {%s: \"%.80s\"}`",
                       heading, solvents[first].compound.name, role, role, heading);
        free(unit);
    }
}
