#include "io/input/solvents/candidates.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "io/input/study/validate.h"

static const char name_headings[] = "name|solvent|solvent name|compound|component|solvents|names";
static const char cas_headings[] = "cas|cas number|cas no|cas no.|cas rn|casrn|cas registry number";
static const char smiles_headings[] = "smiles|canonical smiles|isomeric smiles";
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

/* A list may give its solvents by CAS number or by structure alone. */
static bool heads_solvents(const mx_input_row *row, const void *model) {
    bool found = heads_group_columns(row, model);
    for (int i = 0; i < row->count; i++)
        found = found || mx_input_heading_names(row->cells[i], cas_headings) ||
                mx_input_heading_names(row->cells[i], smiles_headings);
    return found;
}

/* "unifac" also finds the heading "UNIFAC (Dortmund)", which is the other model's. */
static int find_groups_column(const mx_input_table *table, mx_model model) {
    int column = model == mx_model_base(model) ? -1 : mx_input_table_column(table, mx_model_names[model]);
    model = mx_model_base(model);
    if (column < 0)
        column = mx_input_table_column(table, group_headings[model]);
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
        if (count > 0)
            mx_append(&rows[row].groups, " %d:%d", subgroup->number, count);
    }
    return true;
}

/* Groups under a heading that names no model: were they meant for this one? */
static void warn_of_unused_groups(const mx_loader *loader, const mx_input_table *table, int smiles_column) {
    for (int column = 0; column < table->header.count; column++) {
        const char *colon = strchr(mx_input_table_cell(table, 0, column), ':');
        if (column != smiles_column && colon && colon[1] >= '0' && colon[1] <= '9') {
            mx_warn_at(loader->warnings, (mx_place){table->path, table->header.line},
                       "there is no '%s' column, so the groups come from the %s and not from '%s'",
                       mx_model_names[mx_model_base(loader->study->model)],
                       smiles_column < 0 ? "library" : "SMILES", table->header.cells[column]);
            return;
        }
    }
}

/* Classes and scores are small whole numbers too, but no counts of groups. */
static bool is_property(const mx_loader *loader, const mx_input_table *table, int column) {
    static const char *const keys[] = {"select", "limits"};
    for (size_t i = 0; i < MX_COUNT_OF(keys); i++) {
        const mx_node *map = mx_node_get(loader->root, keys[i]);
        for (const mx_node *entry = map ? map->first : NULL; entry; entry = entry->next)
            if (mx_input_table_column(table, entry->key) == column)
                return true;
    }
    return false;
}

static void copy_cell(const mx_input_table *table, int row, int column, char **text) {
    const char *cell = mx_input_table_cell(table, row, column);
    mx_append(text, "%s", is_blank_count(cell) ? "" : cell);
}

static bool read_rows(const mx_loader *loader, const char *path, const mx_input_table *table,
                      mx_written_compound *rows) {
    int name_column = mx_input_table_column(table, name_headings);
    int cas_column = mx_input_table_column(table, cas_headings),
        smiles_column = mx_input_table_column(table, smiles_headings);
    if (name_column < 0 && cas_column != 0 && smiles_column != 0 &&
        heads_group_columns(&table->header, &loader->study->model))
        name_column = 0;
    int groups_column = find_groups_column(table, loader->study->model);
    for (int row = 0; row < table->row_count; row++) {
        rows[row] = mx_written_compound_named(mx_input_table_cell(table, row, name_column),
                                              (mx_place){path, table->rows[row].line});
        copy_cell(table, row, groups_column, &rows[row].groups);
        copy_cell(table, row, smiles_column, &rows[row].smiles);
        copy_cell(table, row, cas_column, &rows[row].cas);
    }
    if (table->row_count == 0)
        return mx_loader_refuse(loader, (mx_place){path, table->header.line},
                                "no solvents follow the header");
    if (groups_column >= 0)
        return true;
    if (count_group_headings(&table->header, loader->study->model) == 0) {
        warn_of_unused_groups(loader, table, smiles_column);
        return true;
    }
    for (int column = 0; column < table->header.count; column++)
        if (column != name_column && !is_property(loader, table, column) &&
            !add_group_column(loader, table, column, rows))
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

bool mx_read_solvent_table(mx_candidates *list) {
    static const char *const required[] = {name_headings, NULL};
    const mx_loader *loader = list->loader;
    if (mx_input_table_read_with(list->path, required, heads_solvents, &loader->study->model, &list->table,
                                 loader->warnings, loader->error) != MX_OK)
        return false;
    list->count = list->table.row_count;
    list->written = mx_allocate((size_t)list->count, sizeof *list->written);
    bool valid = read_rows(loader, list->path, &list->table, list->written);
    if (valid)
        drop_total_row(loader, list->written, &list->count);
    return valid;
}
