#include "io/input/sections.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "chemistry/parameters.h"
#include "core/memory.h"
#include "io/input/table.h"
#include "io/input/validate.h"

static const char name_headings[] = "name|solvent|solvent name|compound|component|solvents|names";
static const char *const group_headings[] = {
    [MX_MODEL_UNIFAC] = "unifac|unifac groups|original unifac|groups",
    [MX_MODEL_DORTMUND] = "dortmund|dortmund groups|unifac dortmund|unifac (dortmund)|modified unifac|groups",
};

static bool is_digits(const char *text) {
    return *text && !text[strspn(text, "0123456789")];
}

static int count_group_headings(const mx_input_row *row, mx_model model) {
    int count = 0;
    for (int i = 0; i < row->count; i++)
        count += !is_digits(row->cells[i]) && mx_parameters_count_meanings(model, row->cells[i]) > 0;
    return count;
}

/* A table with a column per group may have anything but a group above its names, which come first. */
static bool heads_group_columns(const mx_input_row *row, const void *model) {
    int count = count_group_headings(row, *(const mx_model *)model);
    return count >= 2 && 2 * count >= row->count &&
           mx_parameters_count_meanings(*(const mx_model *)model, row->cells[0]) == 0;
}

/* "unifac" also finds the heading "UNIFAC (Dortmund)", which is the other model's. */
static int find_groups_column(const mx_input_table *table, mx_model model) {
    int column = mx_input_table_column(table, group_headings[model]);
    int other = mx_input_table_column(table, "unifac (dortmund)|unifac (do)|unifac (modified)");
    return model == MX_MODEL_UNIFAC && column == other ? -1 : column;
}

static bool is_blank_count(const char *cell) {
    return !*cell || strcmp(cell, "-") == 0;
}

static bool holds_counts(const mx_input_table *table, int column) {
    bool any = false;
    for (int row = 0; row < table->row_count; row++) {
        const char *cell = mx_input_table_cell(table, row, column);
        if (!is_blank_count(cell) && (!is_digits(cell) || strlen(cell) > 2))
            return false;
        any = any || !is_blank_count(cell);
    }
    return any;
}

/* Made of the symbols of groups, like OHH or CH2Cl3, and unlike id, No. or price. */
static bool resembles_group(const char *heading) {
    return strpbrk(heading, "CHOcho") &&
           !heading[strspn(heading, "ACYHONSFLBRPTacyhonsflbrpt0123456789=-() ")] &&
           strcmp(heading, "No") != 0 && strcmp(heading, "no") != 0 && strcmp(heading, "NO") != 0;
}

/* A column of counts that is passed over would silently change the molecules. */
static bool find_group_column(const mx_loader *loader, const mx_input_table *table, int column,
                              const mx_subgroup **subgroup) {
    const char *heading = table->header.cells[column];
    mx_model model = loader->study->model;
    mx_place place = {table->path, table->header.line};
    if (*heading && mx_parameters_find_subgroup(model, heading, subgroup, loader->error) == MX_OK)
        return true;
    *subgroup = NULL;
    if (*heading && mx_parameters_count_meanings(model, heading) > 1)
        return mx_loader_refuse(loader, place, "%s", loader->error->message);
    if (!holds_counts(table, column))
        return true;
    if (resembles_group(heading) && strpbrk(heading, "CHO0123456789"))
        return mx_loader_refuse(loader, place, "%s", loader->error->message);
    mx_warn_at(loader->warnings, place, "column %d, '%s', holds counts but is no %s group, and is ignored",
               column + 1, heading, mx_model_names[model]);
    return true;
}

static bool add_group_column(const mx_loader *loader, const mx_input_table *table, int column,
                             mx_written_compound *rows) {
    const mx_subgroup *subgroup = NULL;
    if (!find_group_column(loader, table, column, &subgroup))
        return false;
    for (int row = 0; subgroup && row < table->row_count; row++) {
        int count = 0;
        if (!is_blank_count(mx_input_table_cell(table, row, column)) &&
            mx_input_table_integer(table, row, column, 0, MX_MAX_GROUP_COUNT, &count, loader->error) != MX_OK)
            return false;
        if (count > 0) {
            char *groups = mx_format("%s %d:%d", rows[row].groups, subgroup->number, count);
            free(rows[row].groups);
            rows[row].groups = groups;
        }
    }
    return true;
}

/* Groups under a heading that names no model: were they meant for this one? */
static void warn_of_unused_groups(const mx_loader *loader, const mx_input_table *table) {
    for (int column = 0; column < table->header.count; column++) {
        const char *colon = strchr(mx_input_table_cell(table, 0, column), ':');
        if (colon && colon[1] >= '0' && colon[1] <= '9') {
            mx_warn_at(loader->warnings, (mx_place){table->path, table->header.line},
                       "there is no '%s' column, so the groups come from the library and not from '%s'",
                       mx_model_names[loader->study->model], table->header.cells[column]);
            return;
        }
    }
}

static bool read_rows(const mx_loader *loader, const char *path, const mx_input_table *table,
                      mx_written_compound *rows) {
    int name_column = mx_input_table_column(table, name_headings);
    if (name_column < 0)
        name_column = 0;
    int groups_column = find_groups_column(table, loader->study->model);
    for (int row = 0; row < table->row_count; row++) {
        mx_place place = {path, table->rows[row].line};
        const char *groups = mx_input_table_cell(table, row, groups_column);
        rows[row] =
            (mx_written_compound){place, place, mx_format("%s", mx_input_table_cell(table, row, name_column)),
                                  mx_format("%s", is_blank_count(groups) ? "" : groups)};
    }
    if (table->row_count == 0)
        return mx_loader_refuse(loader, (mx_place){path, table->header.line},
                                "no solvents follow the header");
    if (groups_column >= 0)
        return true;
    if (count_group_headings(&table->header, loader->study->model) == 0) {
        warn_of_unused_groups(loader, table);
        return true;
    }
    for (int column = 0; column < table->header.count; column++)
        if (column != name_column && !add_group_column(loader, table, column, rows))
            return false;
    return true;
}

/* Below a column per group, the sums would read as one large molecule. */
static void drop_total_row(const mx_loader *loader, mx_written_compound *rows, int *count) {
    mx_written_compound *last = &rows[*count - 1];
    if (strcasecmp(last->name, "total") == 0 || strcasecmp(last->name, "totals") == 0 ||
        strcasecmp(last->name, "sum") == 0) {
        mx_warn_at(loader->warnings, last->place, "the row '%s' is no solvent, and is skipped", last->name);
        mx_written_compound_free(last);
        --*count;
    }
}

bool mx_read_solvent_table(const mx_loader *loader, const char *path, mx_written_compound **rows,
                           int *count) {
    static const char *const required[] = {name_headings, NULL};
    mx_input_table table;
    if (mx_input_table_read_with(path, required, heads_group_columns, &loader->study->model, &table,
                                 loader->warnings, loader->error) != MX_OK)
        return false;
    *count = table.row_count;
    *rows = mx_allocate((size_t)table.row_count, sizeof **rows);
    bool valid = read_rows(loader, path, &table, *rows);
    if (valid)
        drop_total_row(loader, *rows, count);
    mx_input_table_free(&table);
    return valid;
}
