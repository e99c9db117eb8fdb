/* The key `solute.measured`, as a map or as a table; and a table of points, which is written alike. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "io/input/solid/concentration.h"
#include "io/input/solid/reading.h"
#include "io/input/solvents/properties.h"
#include "io/input/tables/blend_cells.h"
#include "io/input/tables/columns.h"
#include "io/input/tables/heading.h"
#include "nlp/solvers/measurement.h"

#define LOWEST_BARE_TEMPERATURE 170 /* below this, a number without a unit looks like Celsius */
#define LOWEST_TEMPERATURE 150.0
#define HIGHEST_TEMPERATURE 600.0

/* A candidate that is kept comes first, then the library, and then a candidate that only the study knows. */
static mx_code describe_solvent(const mx_candidates *list, const char *name, mx_solvent *solvent,
                                const mx_library_solvent **known, mx_error *error) {
    const mx_study *study = list->loader->study;
    mx_loader quiet = *list->loader;
    mx_candidates view = *list;
    mx_error why = {""};
    quiet.error = &why;
    view.loader = &quiet;
    int index = 0;
    bool listed = mx_candidates_find(&view, "", name, quiet.root->place, &index);
    if (listed && (list->fates[index] == MX_KEPT || !mx_library_find(name))) {
        *solvent = study->solvents[index];
        *known = list->written[index].known;
        if (solvent->compound.group_count > 0 ||
            mx_compound_describe(&quiet, &list->written[index], &solvent->compound) == MX_DESCRIBED)
            return MX_OK;
        return mx_fail(error, MX_BAD_INPUT, "'%s' is beyond what the model can describe", name);
    }
    if (mx_library_compound(name, study->model, &solvent->compound, error) != MX_OK)
        return MX_BAD_INPUT;
    *known = mx_library_identify(name, NULL, NULL);
    mx_solvent_take_library_properties(solvent, *known);
    return MX_OK;
}

/* Its place among the solid's solvents, where it is added if it is new. */
static mx_code find_solvent(const void *context, const char *name, int *index, mx_error *error) {
    const mx_candidates *list = context;
    mx_solid *solid = &list->loader->study->solid;
    for (*index = 0; *index < solid->solvent_count; ++*index)
        if (strcmp(solid->solvents[*index].compound.name, name) == 0)
            return MX_OK;
    mx_solvent solvent = {0};
    const mx_library_solvent *known = NULL;
    if (describe_solvent(list, name, &solvent, &known, error) != MX_OK)
        return MX_BAD_INPUT;
    for (*index = 0; *index < solid->solvent_count; ++*index) {
        const mx_compound *other = &solid->solvents[*index].compound;
        if (mx_compound_names_agree(other->name, solvent.compound.name) &&
            mx_compound_groups_agree(other, &solvent.compound))
            return MX_OK;
    }
    if (solid->fit)
        mx_prior_meet_solvent(&list->loader->solid->prior, known, &solvent, solid->fit);
    solid->solvents = mx_reallocate(solid->solvents, (size_t)solid->solvent_count + 1, sizeof solvent);
    solid->solvents[solid->solvent_count++] = solvent;
    return MX_OK;
}

/* Drops the solvents of amount 0, as at the ends of a series; scales the rest to a sum of 1; and names it. */
static void close_blend(const mx_solid *solid, mx_measurement *point) {
    double sum = 0;
    int written = point->size;
    char *label = NULL;
    point->size = 0;
    for (int j = 0; j < written; j++)
        sum += point->blend[j];
    for (int j = 0; j < written; j++) {
        if (point->blend[j] == 0)
            continue;
        mx_append(&label, "%s%s", label ? " + " : "", solid->solvents[point->solvents[j]].compound.name);
        point->solvents[point->size] = point->solvents[j];
        point->blend[point->size++] = point->blend[j] / sum;
    }
    if (strlen(label) < sizeof point->solvent)
        snprintf(point->solvent, sizeof point->solvent, "%s", label);
    else
        snprintf(point->solvent, sizeof point->solvent, "a blend of %d solvents", point->size);
    free(label);
}

/* What the file says was measured stays at the file's temperature, whatever --set makes of the study's. */
static bool usual_temperature(const mx_loader *loader, const mx_node *node, double *temperature) {
    const mx_node *written = &loader->solid->file_temperature;
    *temperature = loader->study->temperature;
    return node->from_override || written->kind == MX_NODE_NULL ||
           mx_value_temperature(loader, written, temperature);
}

static bool read_entry(const mx_candidates *list, const mx_node *entry, mx_measurement *point) {
    const mx_loader *loader = list->loader;
    const char *text = "";
    *point = (mx_measurement){.size = 1, .blend = {1}};
    if (find_solvent(list, entry->key, point->solvents, loader->error) != MX_OK)
        return mx_loader_refuse(loader, entry->place, "measured: %s", loader->error->message);
    close_blend(&loader->study->solid, point);
    return usual_temperature(loader, entry, &point->temperature) && mx_value_text(loader, entry, &text) &&
           (mx_concentration_read(loader->study, text, MX_DECIMAL_UNKNOWN, "", point, loader->error) ==
                MX_OK ||
            mx_loader_refuse(loader, entry->place, "%s: %s", entry->key, loader->error->message));
}

enum { SOLVENTS, BLEND, TEMPERATURE, SOLUBILITY, UNIT, COLUMN_COUNT };
static const mx_role roles[COLUMN_COUNT] = {
    {"solvents", .headings = "solvents|solvent"},
    {"blend", "blend|composition", .has_unit = true},
    {"temperature", "temperature|temp|T", .has_unit = true, .is_one_value = true},
    {"solubility", "solubility", .has_unit = true},
    {"unit", .headings = "unit|units"},
};

typedef struct {
    const mx_candidates *list;
    mx_input_table table;
    bool is_measured; /* or else a table of points */
    int columns[COLUMN_COUNT];
    double temperature;     /* of a row without its own */
    bool heading_states_it; /* the solubility's does, so no row may differ */
} table_reader;

static const char *text_at(const table_reader *reader, int row, int column) {
    const char *text = mx_input_table_cell(&reader->table, row, reader->columns[column]);
    return mx_property_is_blank(text) ? "" : text;
}

static mx_code read_blend(const table_reader *reader, int row, mx_measurement *point, mx_error *error) {
    const mx_solid *solid = &reader->list->loader->study->solid;
    mx_input_cell cell = {&reader->table, row, reader->columns[SOLVENTS]};
    if (mx_cell_read_solvents(cell, find_solvent, reader->list, &point->size, point->solvents, error) !=
        MX_OK)
        return MX_BAD_INPUT;
    bool given = false;
    double rounding[MX_MAX_SIZE];
    cell.column = *text_at(reader, row, BLEND) ? reader->columns[BLEND] : -1;
    point->blend[0] = 1;
    if (mx_cell_read_blend(cell, solid->solvents, point->size, point->solvents, &given, point->blend,
                           rounding, error) != MX_OK)
        return MX_BAD_INPUT;
    if (point->size > 1 && !given)
        return mx_input_table_fail(&reader->table, row, error,
                                   "%d solvents need their amounts in a column `blend`, as in '70 30 vol%%'",
                                   point->size);
    close_blend(solid, point);
    return MX_OK;
}

static mx_code read_temperature(const table_reader *reader, int row, double *temperature, mx_error *error) {
    mx_number number = {reader->temperature, 0};
    const mx_unit *unit = NULL;
    if (*text_at(reader, row, TEMPERATURE) &&
        mx_input_table_quantity(&reader->table, row, reader->columns[TEMPERATURE], &mx_units_temperature,
                                &number, &unit, error) != MX_OK)
        return MX_BAD_INPUT;
    *temperature = number.value;
    if (reader->is_measured && reader->columns[TEMPERATURE] >= 0 && !*text_at(reader, row, TEMPERATURE) &&
        !reader->heading_states_it)
        mx_warn_at(reader->list->loader->warnings,
                   (mx_place){reader->table.path, reader->table.rows[row].line},
                   "this row has no temperature, so it is taken at %g K", number.value);
    if (!unit && number.value < LOWEST_BARE_TEMPERATURE)
        return mx_input_table_fail(
            &reader->table, row, error,
            "the temperature %g looks like Celsius, but a bare number is in kelvin; head the "
            "column 'temperature (C)'",
            number.value);
    if (number.value < LOWEST_TEMPERATURE || number.value > HIGHEST_TEMPERATURE)
        return mx_input_table_fail(&reader->table, row, error,
                                   "the temperature is %g K, beyond the limits of %g and %g K", number.value,
                                   LOWEST_TEMPERATURE, HIGHEST_TEMPERATURE);
    if (reader->heading_states_it && fabs(number.value - reader->temperature) > MX_SAME_TEMPERATURE)
        return mx_input_table_fail(&reader->table, row, error,
                                   "the temperature is %g K, but the heading '%s' says otherwise",
                                   number.value, reader->table.header.cells[reader->columns[SOLUBILITY]]);
    return MX_OK;
}

/* The unit in the row's own cell, or else in the heading. */
static const char *shared_unit(const table_reader *reader, int row) {
    const char *above = mx_input_table_unit(&reader->table, reader->columns[SOLUBILITY]);
    if (row >= 0 && *text_at(reader, row, UNIT))
        return text_at(reader, row, UNIT);
    bool is_remark = strlen(above) > 1 && mx_unit_is_remark(above);
    return is_remark && mx_concentration_check_unit(above, &(mx_error){""}) != MX_OK ? "" : above;
}

/* The mole fraction is NaN if the row has no solubility. */
static mx_code read_row(const table_reader *reader, int row, mx_measurement *point, mx_error *error) {
    const char *text = text_at(reader, row, SOLUBILITY);
    *point = (mx_measurement){.mole_fraction = NAN};
    if (read_blend(reader, row, point, error) != MX_OK ||
        read_temperature(reader, row, &point->temperature, error) != MX_OK)
        return MX_BAD_INPUT;
    if (!*text || mx_concentration_read(reader->list->loader->study, text, reader->table.decimal_mark,
                                        shared_unit(reader, row), point, error) == MX_OK)
        return MX_OK;
    return mx_input_table_fail(&reader->table, row, error, "column '%s': %s",
                               reader->table.header.cells[reader->columns[SOLUBILITY]], error->message);
}

static bool read_solubility_heading(table_reader *reader) {
    const mx_loader *loader = reader->list->loader;
    const mx_input_table *table = &reader->table;
    const char *heading = table->header.cells[reader->columns[SOLUBILITY]], *unit = shared_unit(reader, -1);
    const mx_place place = {table->path, table->header.line};
    if (*unit && mx_concentration_check_unit(unit, loader->error) != MX_OK)
        return mx_loader_refuse(loader, place, "column '%s': %s", heading, loader->error->message);
    if (strcmp(unit, "%") == 0 || strcasecmp(unit, "ppm") == 0)
        mx_warn_at(loader->warnings, place,
                   "column '%s' is read by moles; if it is by mass, write wt%% or mg/kg", heading);
    double stated = mx_heading_temperature(heading);
    reader->heading_states_it = !isnan(stated);
    reader->temperature = isnan(stated) ? reader->temperature : stated;
    return true;
}

static bool find_columns(table_reader *reader) {
    const mx_loader *loader = reader->list->loader;
    mx_input_table *table = &reader->table;
    /* The study's `columns` are meant for its measurements. Points follow them where they have that heading.
     */
    const mx_loader plain = {.warnings = loader->warnings, .error = loader->error};
    for (int i = 0; i < COLUMN_COUNT; i++) {
        bool follows =
            reader->is_measured || mx_input_table_column(table, mx_column_headings(loader, &roles[i])) >= 0;
        if (!mx_column_take(follows ? loader : &plain, table, &roles[i], &reader->columns[i]))
            return false;
    }
    if (reader->columns[SOLVENTS] < 0 || (reader->is_measured && reader->columns[SOLUBILITY] < 0))
        return mx_loader_refuse(loader, (mx_place){table->path, table->header.line},
                                "there is no column '%s'",
                                roles[reader->columns[SOLVENTS] < 0 ? SOLVENTS : SOLUBILITY].key);
    mx_columns_warn_unused(loader, table);
    const mx_unit *unit = NULL;
    if (mx_cell_choose_unit((mx_input_cell){table, -1, reader->columns[BLEND]}, mx_blend_units, "", &unit,
                            loader->error) != MX_OK)
        return false;
    if (reader->columns[SOLUBILITY] >= 0 && !read_solubility_heading(reader))
        return false;
    return table->row_count > 0 ||
           mx_loader_refuse(loader, (mx_place){table->path, table->header.line}, "no row follows the header");
}

/* Fills in what the points hold, for every row. */
static bool read_table(const mx_candidates *list, double temperature, bool measured, mx_points *points) {
    const mx_loader *loader = list->loader;
    char *solvents =
        mx_format("%s|%s", mx_column_headings(loader, &roles[SOLVENTS]), roles[SOLVENTS].headings);
    const char *const required[] = {solvents,
                                    measured ? mx_column_headings(loader, &roles[SOLUBILITY]) : NULL, NULL};
    table_reader reader = {list, .is_measured = measured, .temperature = temperature};
    mx_code code =
        mx_input_table_read(points->path, required, &reader.table, loader->warnings, loader->error);
    free(solvents);
    if (code != MX_OK)
        return false;
    bool valid = find_columns(&reader);
    mx_faults faults = {.stream = loader->warnings};
    points->count = reader.table.row_count;
    points->items = mx_allocate((size_t)points->count, sizeof *points->items);
    points->lines = mx_allocate((size_t)points->count, sizeof *points->lines);
    for (int row = 0; valid && row < points->count; row++) {
        points->lines[row] = reader.table.rows[row].line;
        if (read_row(&reader, row, &points->items[row], loader->error) != MX_OK)
            mx_faults_add(&faults, loader->error);
    }
    mx_columns_list(loader, measured ? "measured" : "points", &reader.table);
    mx_input_table_free(&reader.table);
    return valid && mx_faults_end(&faults, loader->error) == MX_OK;
}

static bool refuse_form(const mx_loader *loader, const mx_node *node) {
    const char *path = loader->solid->table_path;
    return mx_loader_refuse(
        loader, node->place,
        "%s%s%smeasured takes 1 to %d solubilities, as in {ethanol: 0.06, acetone: 110 g/kg}, or the "
        "path of a table of them",
        path ? "cannot find the file '" : "", path ? path : "", path ? "'; " : "", MX_MAX_MEASUREMENTS);
}

static bool keep_measured_rows(const mx_loader *loader, const mx_points *rows) {
    mx_solid *solid = &loader->study->solid;
    solid->measurements = mx_allocate((size_t)rows->count, sizeof *solid->measurements);
    for (int row = 0; row < rows->count; row++) {
        mx_place place = {rows->path, rows->lines[row]};
        if (isnan(rows->items[row].mole_fraction)) {
            mx_warn_at(loader->warnings, place, "%s has no solubility, and is left out",
                       rows->items[row].solvent);
            continue;
        }
        if (solid->measurement_count == MX_MAX_MEASUREMENTS)
            return mx_loader_refuse(loader, place, "there are more measurements than the limit of %d",
                                    MX_MAX_MEASUREMENTS);
        loader->solid->places[solid->measurement_count] = place;
        solid->measurements[solid->measurement_count++] = rows->items[row];
    }
    return true;
}

static bool read_measured_table(const mx_candidates *list, const mx_node *node) {
    const mx_loader *loader = list->loader;
    mx_points rows = {.path = loader->solid->table_path = mx_value_path(loader, node)};
    double temperature = 0;
    if (access(rows.path, F_OK) != 0)
        return refuse_form(loader, node);
    bool valid = usual_temperature(loader, node, &temperature) &&
                 read_table(list, temperature, true, &rows) && keep_measured_rows(loader, &rows);
    mx_points_free(&rows);
    return valid;
}

static bool read_map(const mx_candidates *list, const mx_node *map) {
    const mx_loader *loader = list->loader;
    mx_solid *solid = &loader->study->solid;
    if (map->kind != MX_NODE_MAP || map->count < 1 || map->count > MX_MAX_MEASUREMENTS)
        return refuse_form(loader, map);
    solid->measurements = mx_allocate((size_t)map->count, sizeof *solid->measurements);
    for (const mx_node *entry = map->first; entry; entry = entry->next) {
        loader->solid->places[solid->measurement_count] = entry->place;
        if (!read_entry(list, entry, &solid->measurements[solid->measurement_count++]))
            return false;
    }
    return true;
}

bool mx_read_measured(const mx_candidates *list) {
    const mx_loader *loader = list->loader;
    const mx_node *node = mx_node_find(loader->root, "solute.measured");
    mx_points *points = loader->solid->points;
    return (!node || (*node->text ? read_measured_table : read_map)(list, node)) &&
           (!points || read_table(list, loader->study->temperature, false, points));
}

void mx_points_free(mx_points *points) {
    free(points->items);
    free(points->lines);
}
