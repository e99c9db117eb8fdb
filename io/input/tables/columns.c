#include "io/input/tables/columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/memory.h"
#include "core/base/suggest.h"

enum { LISTED_HEADINGS = 12 };

const mx_node *mx_column_setting(const mx_loader *loader, const char *key) {
    const mx_node *map = mx_node_get(loader->root, "columns");
    const char *suffix = NULL;
    for (const mx_node *entry = map ? map->first : NULL; entry; entry = entry->next)
        if (entry->kind == MX_NODE_SCALAR && mx_heading_compare(entry->key, key, &suffix) == MX_HEADING_WHOLE)
            return entry;
    return NULL;
}

void mx_column_note_settled(const mx_loader *loader, const mx_node *setting) {
    json_object_set_new(json_object_get(loader->account, "settled"), setting->key, json_true());
}

static bool is_none(const mx_node *setting) {
    return strcasecmp(setting->text, "none") == 0;
}

const char *mx_column_headings(const mx_loader *loader, const mx_role *role) {
    const mx_node *setting = mx_column_setting(loader, role->key);
    return setting && !is_none(setting) ? setting->text : role->headings;
}

static double number_in(const mx_input_table *table, int row, int column) {
    mx_number number;
    const char *unit = NULL;
    return mx_number_parse(mx_input_table_cell(table, row, column), table->decimal_mark, &number, &unit,
                           &(mx_error){""}) == MX_OK
               ? number.value
               : NAN;
}

bool mx_column_holds_numbers(const mx_input_table *table, int column) {
    for (int row = 0; row < table->row_count; row++)
        if (!isnan(number_in(table, row, column)))
            return true;
    return false;
}

static int count_readable(const mx_input_table *table, const mx_role *role, int column) {
    int count = 0;
    for (int row = 0; row < table->row_count; row++)
        count += role->meaning ? !isnan(role->meaning(table, row, column, role->context))
                               : *mx_input_table_cell(table, row, column) != '\0';
    return count;
}

static bool cells_differ(const mx_input_table *table, const mx_role *role, int row, int a, int b) {
    if (role->meaning) {
        double first = role->meaning(table, row, a, role->context);
        return fabs(first - role->meaning(table, row, b, role->context)) > role->tolerance * fabs(first);
    }
    const char *first = mx_input_table_cell(table, row, a), *second = mx_input_table_cell(table, row, b);
    mx_number numbers[2];
    mx_error ignored;
    if (mx_number_parse(first, table->decimal_mark, &numbers[0], NULL, &ignored) == MX_OK &&
        mx_number_parse(second, table->decimal_mark, &numbers[1], NULL, &ignored) == MX_OK)
        return numbers[0].value != numbers[1].value;
    return *first && *second && strcasecmp(first, second) != 0;
}

/* The first row in which the two would give different results, or -1. */
static int find_difference(const mx_input_table *table, const mx_role *role, int a, int b) {
    const char *first = table->units[a], *second = table->units[b];
    if (role->is_one_value && strcmp(first, second) != 0 && !mx_unit_is_remark(first) &&
        !mx_unit_is_remark(second) && *first && *second)
        return -1;
    if (!role->meaning && mx_column_holds_numbers(table, a) != mx_column_holds_numbers(table, b))
        return -1;
    for (int row = 0; row < table->row_count; row++)
        if (cells_differ(table, role, row, a, b))
            return row;
    return -1;
}

/* "Solvent SMILES" and "SMILES_solvent" say no more than "SMILES". */
static bool matches_without_solvent(mx_input_table *table, const mx_role *role, int column,
                                    const char *names) {
    const char *heading = table->header.cells[column], *word = mx_heading_find(heading, "solvent"),
               *suffix = NULL;
    if (!word || !role->meaning)
        return false;
    char *shorter = mx_format("%.*s%s", (int)(word - heading), heading, word + strlen("solvent"));
    bool found = mx_heading_compare(shorter, names, &suffix) != MX_HEADING_OTHER;
    if (found)
        mx_input_table_set_unit(table, column, suffix);
    free(shorter);
    return found && count_readable(table, role, column) > 0;
}

/* Sets the column's unit, if it matches at least as well as asked. */
static bool matches(mx_input_table *table, const mx_role *role, int column, const char *names,
                    mx_heading_match least) {
    const char *heading = table->header.cells[column], *suffix = NULL;
    if (mx_heading_find(heading, role->unless))
        return false;
    mx_heading_match match = mx_heading_compare(heading, names, &suffix);
    if (match < least || (match == MX_HEADING_SUFFIXED && !role->has_unit))
        return least == MX_HEADING_SUFFIXED && matches_without_solvent(table, role, column, names);
    mx_input_table_set_unit(table, column, *suffix ? suffix : NULL);
    return true;
}

/* In order of preference. */
static int find_candidates(mx_input_table *table, const mx_role *role, int *found) {
    int count = 0;
    for (int least = role->whole_wins ? MX_HEADING_WHOLE : MX_HEADING_BRACKETED; least > MX_HEADING_OTHER;
         least--) {
        for (const char *names = role->headings; names; names = mx_heading_next_name(names)) {
            for (int column = 0; column < table->header.count; column++) {
                bool is_new = true;
                for (int i = 0; i < count; i++)
                    is_new = is_new && found[i] != column;
                if (is_new && matches(table, role, column, names, (mx_heading_match)least))
                    found[count++] = column;
            }
        }
        if (least == MX_HEADING_WHOLE && count > 0)
            break;
    }
    return count;
}

/* A new string, to paste into a study. */
static char *columns_line(const mx_role *role, const char *heading) {
    char *line = mx_format("columns: {%s: \"", role->key);
    for (; *heading; heading++)
        mx_append(&line, "%s%c", strchr("\"\\", *heading) ? "\\" : "", *heading);
    mx_append(&line, "\"}");
    return line;
}

static bool refuse_rivals(const mx_loader *loader, const mx_input_table *table, const mx_role *role, int a,
                          int b, int row) {
    char *const *headings = table->header.cells;
    char *first = columns_line(role, headings[a]), *second = columns_line(role, headings[b]);
    char *advice = loader->root ? mx_format("add `%s` or `%s` to the study", first, second)
                                : mx_format("rename or remove one");
    mx_input_table_fail(table, -1, loader->error,
                        "'%s' is ambiguous: it could be the column '%s' or '%s', which differ on line %d; %s",
                        role->key, headings[a], headings[b], table->rows[row].line, advice);
    free(first);
    free(second);
    free(advice);
    return false;
}

/* Of those that agree wherever both can be read, the one that can be read most often. */
static bool choose(const mx_loader *loader, mx_input_table *table, const mx_role *role, int *column) {
    int *found = mx_allocate((size_t)table->header.count + 1, sizeof *found);
    int count = find_candidates(table, role, found);
    bool valid = true;
    *column = count > 0 ? found[0] : -1;
    for (int i = 1; valid && i < count; i++) {
        int rival = found[i], row = find_difference(table, role, *column, rival);
        if (row >= 0)
            valid = refuse_rivals(loader, table, role, *column, rival, row);
        else if (role->meaning && count_readable(table, role, rival) > count_readable(table, role, *column))
            *column = rival;
    }
    free(found);
    return valid;
}

static void warn_of_lookalikes(const mx_loader *loader, mx_input_table *table, const mx_role *role,
                               int taken) {
    for (int column = 0; column < table->header.count; column++) {
        const char *heading = table->header.cells[column];
        if (table->uses[column].role[0] || !mx_heading_find(heading, role->words) ||
            mx_heading_find(heading, role->unless))
            continue;
        mx_input_table_set_unit(table, column, mx_heading_suffix(heading));
        if (taken < 0 ? count_readable(table, role, column) == 0
                      : find_difference(table, role, taken, column) < 0)
            continue;
        char *line = columns_line(role, heading);
        mx_warn_at(loader->warnings, (mx_place){table->path, table->header.line},
                   "the column '%s' is not taken for %s; `%s` would take it", heading, role->key, line);
        free(line);
    }
}

static bool find_settled(const mx_loader *loader, mx_input_table *table, const mx_node *setting,
                         int *column) {
    mx_suggestions near = {.word = setting->text};
    for (*column = 0; *column < table->header.count; ++*column) {
        const char *heading = table->header.cells[*column];
        if (strcasecmp(heading, setting->text) == 0) {
            mx_input_table_set_unit(table, *column, mx_heading_suffix(heading));
            return true;
        }
        mx_suggest_offer(&near, heading);
    }
    *column = -1;
    if (is_none(setting))
        return true;
    if (!choose(loader, table, &(mx_role){setting->key, setting->text, .has_unit = true, .whole_wins = true},
                column))
        return false;
    return *column >= 0 || mx_loader_refuse(loader, setting->place, "columns: %s has no column '%s'%s",
                                            table->path, setting->text, mx_suggest_text(&near));
}

bool mx_column_take(const mx_loader *loader, mx_input_table *table, const mx_role *role, int *column) {
    const mx_node *setting = mx_column_setting(loader, role->key);
    *column = -1;
    if (!table->path)
        return true;
    if (!(setting ? find_settled(loader, table, setting, column) : choose(loader, table, role, column)))
        return false;
    if (*column >= 0 && !table->uses[*column].role[0]) {
        mx_column_use *use = &table->uses[*column];
        snprintf(use->role, sizeof use->role, "%s", role->key);
        use->is_property = role->is_property;
        if (!role->has_unit)
            mx_input_table_set_unit(table, *column, "");
    }
    if (!setting)
        warn_of_lookalikes(loader, table, role, *column);
    else
        mx_column_note_settled(loader, setting);
    return true;
}

int mx_columns_warn_unused(const mx_loader *loader, const mx_input_table *table) {
    char *names = NULL;
    int count = 0;
    for (int column = 0; column < table->header.count; column++) {
        const char *heading = table->header.cells[column];
        if (table->uses[column].role[0] || count_readable(table, &(mx_role){0}, column) == 0)
            continue;
        if (count++ >= LISTED_HEADINGS)
            mx_append(&names, "%s", count == LISTED_HEADINGS + 1 ? ", ..." : "");
        else if (*heading)
            mx_append(&names, "%s'%.80s'", count > 1 ? ", " : "", heading);
        else
            mx_append(&names, "%snumber %d", count > 1 ? ", " : "", column + 1);
    }
    if (count > 0)
        mx_warn_at(loader->warnings, (mx_place){table->path, table->header.line},
                   "the column%s %s %s not used", count > 1 ? "s" : "", names, count > 1 ? "are" : "is");
    free(names);
    return count;
}

void mx_columns_list(const mx_loader *loader, const char *key, const mx_input_table *table) {
    for (int column = 0; column < table->header.count; column++) {
        const mx_column_use *use = &table->uses[column];
        const char *role = use->is_property ? "property" : use->role[0] ? use->role : "nothing";
        const char *unit = table->units[column][0] ? table->units[column] : use->unit;
        mx_loader_account(loader, "columns",
                          json_pack("{ss ss ss ss? ss?}", "table", key, "heading",
                                    table->header.cells[column], "role", role, "property",
                                    use->is_property ? use->role : NULL, "unit", *unit ? unit : NULL));
    }
}

bool mx_columns_check_form(const mx_loader *loader) {
    const mx_node *map = mx_node_get(loader->root, "columns");
    if (map && map->kind != MX_NODE_MAP)
        return mx_loader_refuse(
            loader, map->place,
            "columns takes roles and headings, as in {name: Title, boiling_point: \"Tb / K\"}");
    const char *text = NULL;
    for (const mx_node *entry = map ? map->first : NULL; entry; entry = entry->next)
        if (entry->kind != MX_NODE_NULL && !mx_value_text(loader, entry, &text))
            return false;
    return true;
}

bool mx_columns_check_use(const mx_loader *loader) {
    static const char *const roles[] = {"name",       "cas",           "smiles",        "groups",
                                        "molar_mass", "melting_point", "boiling_point", "ich_class",
                                        "chem21",     "density",       "flash_point",   "water_miscible",
                                        NULL};
    const mx_node *map = mx_node_get(loader->root, "columns");
    for (const mx_node *entry = map ? map->first : NULL; entry; entry = entry->next) {
        if (entry->kind == MX_NODE_NULL ||
            json_object_get(json_object_get(loader->account, "settled"), entry->key))
            continue;
        mx_suggestions near = {.word = entry->key};
        mx_suggest_offer_all(&near, roles);
        if (near.count > 0 && near.distance > 0)
            return mx_loader_refuse(loader, entry->place, "columns: unknown role '%s'%s", entry->key,
                                    mx_suggest_text(&near));
        mx_warn_at(loader->warnings, entry->place, "columns: this study reads no '%s' from a table",
                   entry->key);
    }
    return true;
}
