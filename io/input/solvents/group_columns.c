#include "io/input/solvents/group_columns.h"

#include <stdlib.h>
#include <string.h>

#include "chemistry/parameters.h"
#include "chemistry/smiles.h"
#include "core/base/memory.h"
#include "io/input/study/validate_compound.h"

static bool is_group_heading(const char *heading, mx_model model) {
    return heading[strspn(heading, "0123456789")] && mx_parameters_count_meanings(model, heading) > 0;
}

bool mx_group_columns_head(const mx_input_row *row, mx_model model) {
    int count = 0;
    for (int i = 0; i < row->count; i++)
        count += is_group_heading(row->cells[i], model);
    return count >= 2 && 2 * count >= row->count && mx_parameters_count_meanings(model, row->cells[0]) == 0;
}

static bool is_blank_count(const char *cell) {
    return !*cell || strcmp(cell, "-") == 0;
}

/* -1 if the cell holds something else. */
static int count_in(const mx_input_table *table, int row, int column) {
    int count = 0;
    return is_blank_count(mx_input_table_cell(table, row, column)) ||
                   mx_input_table_integer(table, row, column, 0, MX_MAX_GROUP_COUNT, &count,
                                          &(mx_error){""}) == MX_OK
               ? count
               : -1;
}

static bool holds_counts(const mx_input_table *table, int column) {
    for (int row = 0; row < table->row_count; row++)
        if (count_in(table, row, column) < 0 || count_in(table, row, column) > 99)
            return false;
    return mx_column_holds_numbers(table, column);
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
               column + 1, heading, mx_parameters_name(model));
    return true;
}

static bool add_group_column(mx_candidates *list, int column) {
    mx_input_table *table = &list->table;
    const mx_subgroup *subgroup = NULL;
    if (!find_group_column(list->loader, table, column, &subgroup))
        return false;
    if (subgroup)
        table->uses[column] = (mx_column_use){.role = "groups"};
    for (int row = 0; subgroup && row < table->row_count; row++) {
        int count = count_in(table, row, column);
        if (count < 0) /* for its message */
            return mx_input_table_integer(table, row, column, 0, MX_MAX_GROUP_COUNT, &count,
                                          list->loader->error) == MX_OK;
        if (count > 0)
            mx_append(&list->written[row].groups, " %d:%d", subgroup->number, count);
    }
    return true;
}

/* Classes and scores are small whole numbers too, but no counts of groups. */
static bool is_property(const mx_loader *loader, const mx_input_table *table, int column) {
    static const char *const keys[] = {"select", "limits", "columns"};
    for (size_t i = 0; i < MX_COUNT_OF(keys); i++) {
        const mx_node *map = mx_node_get(loader->root, keys[i]);
        for (const mx_node *entry = map ? map->first : NULL; entry; entry = entry->next)
            if (mx_heading_is(table->header.cells[column],
                              strcmp(keys[i], "columns") ? entry->key : entry->text))
                return true;
    }
    return false;
}

/* 1 if the row's counts add up to the formula of its SMILES or its name, and -1 if not. A row that only its
 * counts describe outvotes all the others. */
static int judge_row(const mx_candidates *list, int row, const mx_subgroup *const *subgroups) {
    const mx_written_compound *written = &list->written[row];
    mx_model model = list->loader->study->model;
    mx_compound compound = {0};
    for (int column = 0; column < list->table.header.count; column++)
        if (subgroups[column] && count_in(&list->table, row, column) > 0)
            mx_parameters_add_group(model, subgroups[column], count_in(&list->table, row, column), &compound);
    char formula[MX_FORMULA_CAPACITY];
    mx_error ignored;
    bool is_drawn = mx_smiles_formula(written->smiles, formula, &ignored) == MX_OK;
    const mx_library_solvent *known =
        is_drawn ? NULL : mx_library_identify(written->name, written->cas, NULL);
    if (compound.group_count == 0 || !(is_drawn || known))
        return compound.group_count > 1 ? list->count : 0;
    return mx_parameters_match_formula(model, &compound, known ? known->formula : formula, &ignored) ? 1 : -1;
}

/* A heading such as OH or H2O may be a property's. Counts of groups add up to most of the formulas that are
 * known, or else stand where there is no SMILES and include the carbon chain's. */
static bool are_groups(const mx_candidates *list, const bool *is_free) {
    const mx_input_table *table = &list->table;
    mx_model model = list->loader->study->model;
    const mx_subgroup **subgroups = mx_allocate((size_t)table->header.count, sizeof(const mx_subgroup *));
    int first = -1, votes = 0;
    bool is_judged = false, has_smiles = false;
    for (int column = table->header.count; column-- > 0;) {
        if (is_free[column] && is_group_heading(table->header.cells[column], model) &&
            holds_counts(table, column))
            first = column;
        if (is_free[column])
            mx_parameters_find_subgroup(model, table->header.cells[column], &subgroups[column],
                                        &(mx_error){""});
    }
    for (int row = 0; first >= 0 && row < table->row_count; row++) {
        int vote = judge_row(list, row, subgroups);
        votes += vote;
        is_judged = is_judged || vote != 0;
        has_smiles = has_smiles || *list->written[row].smiles;
    }
    free(subgroups);
    bool has_chain =
        mx_input_table_column(table, "CH3|CH₃") >= 0 && mx_input_table_column(table, "CH2|CH₂") >= 0;
    if (first < 0 || votes > 0 || !is_judged || (has_chain && !has_smiles))
        return first >= 0;
    mx_warn_at(
        list->loader->warnings, (mx_place){table->path, table->header.line},
        "the column '%s' is headed like a group, but such columns do not add up to the molecules, so the "
        "groups come from the %s; `columns: {groups: counts}` would take them",
        table->header.cells[first], has_smiles ? "SMILES" : "library");
    return false;
}

bool mx_group_columns_read(mx_candidates *list, bool is_certain, bool *found) {
    const mx_input_table *table = &list->table;
    bool valid = true, *is_free = mx_allocate((size_t)table->header.count, sizeof *is_free);
    for (int column = 0; column < table->header.count; column++)
        is_free[column] = !table->uses[column].role[0] && !is_property(list->loader, table, column) &&
                          mx_column_holds_numbers(table, column);
    *found = is_certain || are_groups(list, is_free);
    for (int column = 0; *found && valid && column < table->header.count; column++)
        valid = !is_free[column] || add_group_column(list, column);
    free(is_free);
    return valid;
}
