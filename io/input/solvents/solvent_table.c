/* The columns of a solvent table that say which solvent a row is. */
#include "io/input/solvents/candidates.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "chemistry/assign.h"
#include "chemistry/parameters.h"
#include "chemistry/smiles.h"
#include "core/base/memory.h"
#include "io/input/solvents/group_columns.h"

typedef struct {
    mx_model model;
    int name, cas, smiles, groups;
} identity_columns;

static double place_in_library(const mx_library_solvent *known) {
    return known ? (double)(known - mx_library_at(0)) : NAN;
}

static double cas_meaning(const mx_input_table *table, int row, int column, const void *context) {
    (void)context;
    const char *cell = mx_input_table_cell(table, row, column);
    return place_in_library(mx_library_is_cas(cell) ? mx_library_find(cell) : NULL);
}

/* Beside groups, a structure or a number, a name is only a label. */
static double name_meaning(const mx_input_table *table, int row, int column, const void *context) {
    const identity_columns *columns = context;
    bool is_label = *mx_input_table_cell(table, row, columns->groups) ||
                    *mx_input_table_cell(table, row, columns->smiles) ||
                    *mx_input_table_cell(table, row, columns->cas);
    return place_in_library(
        is_label ? NULL : mx_library_identify(mx_input_table_cell(table, row, column), NULL, NULL));
}

/* The same for the same groups, and in practice for no others. */
static double fingerprint(const mx_compound *compound) {
    double sum = 0;
    for (int i = 0; i < compound->group_count; i++)
        sum += compound->groups[i].count * sin(compound->groups[i].subgroup.number);
    return sum;
}

static double smiles_meaning(const mx_input_table *table, int row, int column, const void *context) {
    const identity_columns *columns = context;
    const char *cell = mx_input_table_cell(table, row, column);
    mx_compound compound = {0};
    mx_error ignored;
    if (mx_assign_smiles(cell, columns->model, &compound, &ignored) == MX_OK)
        return fingerprint(&compound);
    return mx_smiles_formula(cell, (char[MX_FORMULA_CAPACITY]){0}, &ignored) == MX_OK ? 0 : NAN;
}

static double groups_meaning(const mx_input_table *table, int row, int column, const void *context) {
    const identity_columns *columns = context;
    mx_compound compound = {0};
    return mx_group_text_parse(columns->model, mx_input_table_cell(table, row, column), &compound,
                               &(mx_error){""}) == MX_OK
               ? fingerprint(&compound)
               : NAN;
}

/* These lists are complete: `columns` takes any other heading. */
#define NAMES_OF_A_HEADER                                                                                    \
    "name|solvent|solvent name|compound|component|solvents|names|species|compound name|chemical name"
static const mx_role name_role = {"name", NAMES_OF_A_HEADER "|title|iupac name", .unless = "solute",
                                  .meaning = name_meaning};
static const mx_role cas_role = {"cas", "cas|cas number|cas no|cas no.|cas rn|casrn|cas registry number",
                                 "cas", "solute", .meaning = cas_meaning};
static const mx_role smiles_role = {"smiles", "smiles|canonical smiles|isomeric smiles|connectivity smiles",
                                    "smiles|structure", "solute", .meaning = smiles_meaning};
static const char *const group_headings[] = {
    [MX_MODEL_UNIFAC] = "unifac|unifac groups|original unifac",
    [MX_MODEL_DORTMUND] = "dortmund|dortmund groups|unifac dortmund|unifac (dortmund)|modified unifac",
};

/* A list may give its solvents by CAS number or by structure alone. PubChem's has a CID beside its Title. */
static bool heads_solvents(const mx_input_row *row, const void *context) {
    const mx_loader *loader = context;
    bool found = mx_group_columns_head(row, loader->study->model);
    for (int i = 0; i < row->count; i++)
        found = found || mx_heading_is(row->cells[i], mx_column_headings(loader, &cas_role)) ||
                mx_heading_is(row->cells[i], mx_column_headings(loader, &smiles_role)) ||
                mx_heading_is(row->cells[i], "cid|compound cid|solvent smiles|smiles solvent");
    return found;
}

static bool take(mx_candidates *list, mx_role role, const identity_columns *columns, int *column) {
    role.context = columns;
    return mx_column_take(list->loader, &list->table, &role, column);
}

/* The heading that says most about the model wins. "UNIFAC (Dortmund)" is not the original model's. */
static bool take_groups(mx_candidates *list, identity_columns *columns) {
    mx_model base = mx_model_base(columns->model);
    const char *tiers[] = {mx_parameters_name(columns->model), group_headings[base], "groups"};
    mx_role role = {"groups", .unless = base == MX_MODEL_UNIFAC ? "solute|dortmund|(do)|modified" : "solute",
                    .meaning = groups_meaning};
    for (size_t i = columns->model == base; i < MX_COUNT_OF(tiers) && columns->groups < 0; i++) {
        role.headings = tiers[i];
        if (!take(list, role, columns, &columns->groups))
            return false;
    }
    return true;
}

/* Groups under a heading that names no model: were they meant for this one? */
static void warn_of_unused_groups(const mx_loader *loader, const mx_input_table *table, int smiles_column) {
    for (int column = 0; column < table->header.count; column++) {
        const char *colon = strchr(mx_input_table_cell(table, 0, column), ':');
        if (!table->uses[column].role[0] && colon && colon[1] >= '0' && colon[1] <= '9') {
            mx_warn_at(loader->warnings, (mx_place){table->path, table->header.line},
                       "there is no '%s' column, so the groups come from the %s and not from '%s'",
                       mx_model_names[mx_model_base(loader->study->model)],
                       smiles_column < 0 ? "library" : "SMILES", table->header.cells[column]);
            return;
        }
    }
}

static void copy_cell(const mx_input_table *table, int row, int column, char **text) {
    const char *cell = mx_input_table_cell(table, row, column);
    mx_append(text, "%s", strcmp(cell, "-") == 0 ? "" : cell);
}

static bool read_rows(mx_candidates *list) {
    const mx_loader *loader = list->loader;
    mx_input_table *table = &list->table;
    identity_columns columns = {loader->study->model, -1, -1, -1, -1};
    const mx_node *setting = mx_column_setting(loader, "groups");
    bool are_counts = setting && strcmp(setting->text, "counts") == 0, has_counts = false;
    if (are_counts)
        mx_column_note_settled(loader, setting);
    if (!take(list, cas_role, &columns, &columns.cas) ||
        !take(list, smiles_role, &columns, &columns.smiles) || !(are_counts || take_groups(list, &columns)) ||
        !take(list, name_role, &columns, &columns.name))
        return false;
    if (columns.name < 0 && !table->uses[0].role[0] && mx_group_columns_head(&table->header, columns.model)) {
        columns.name = 0;
        table->uses[0] = (mx_column_use){.role = "name"};
    }
    list->count = table->row_count;
    list->written = mx_allocate((size_t)list->count, sizeof *list->written);
    for (int row = 0; row < table->row_count; row++) {
        mx_written_compound *written = &list->written[row];
        *written = mx_written_compound_named(mx_input_table_cell(table, row, columns.name),
                                             (mx_place){list->path, table->rows[row].line});
        copy_cell(table, row, columns.groups, &written->groups);
        copy_cell(table, row, columns.smiles, &written->smiles);
        copy_cell(table, row, columns.cas, &written->cas);
    }
    if (columns.groups >= 0 || (setting && !are_counts))
        return true;
    if (!mx_group_columns_read(list, are_counts, &has_counts))
        return false;
    if (!has_counts)
        warn_of_unused_groups(loader, table, columns.smiles);
    return true;
}

/* Below a column per group, the sums would read as one large molecule. */
static void drop_total_row(const mx_loader *loader, mx_input_table *table) {
    mx_input_row *last = &table->rows[table->row_count - 1];
    int column = mx_input_table_column(table, mx_column_headings(loader, &name_role));
    const char *name = mx_input_table_cell(table, table->row_count - 1, column < 0 ? 0 : column);
    if (strcasecmp(name, "total") == 0 || strcasecmp(name, "totals") == 0 || strcasecmp(name, "sum") == 0) {
        mx_warn_at(loader->warnings, (mx_place){table->path, last->line},
                   "the row '%s' is no solvent, and is skipped", name);
        mx_input_row_free(last);
        table->row_count--;
    }
}

bool mx_read_solvent_table(mx_candidates *list) {
    const mx_loader *loader = list->loader;
    mx_input_table *table = &list->table;
    const char *required[] = {mx_column_headings(loader, &(mx_role){"name", .headings = NAMES_OF_A_HEADER}),
                              NULL};
    if (mx_input_table_read_with(list->path, required, heads_solvents, loader, table, loader->warnings,
                                 loader->error) != MX_OK) {
        if (strstr(loader->error->message, "no header row") && !mx_column_setting(loader, "name"))
            mx_fail(loader->error, MX_BAD_INPUT, "%s; `columns: {name: HEADING}` takes another heading",
                    loader->error->message);
        return false;
    }
    if (table->row_count > 0)
        drop_total_row(loader, table);
    if (table->row_count == 0)
        return mx_loader_refuse(loader, (mx_place){list->path, table->header.line},
                                "no solvents follow the header");
    return read_rows(list);
}
