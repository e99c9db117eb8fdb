#include "io/input/keys/sections.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "io/input/study/validate.h"
#include "io/input/tables/columns.h"

enum { GROUP_SLOTS = MX_MAX_MAIN_GROUP + 1, LISTED_PAIRS = 6 };
enum { FROM, TO, TERM_A, TERM_B, TERM_C, UNIT, ROLE_COUNT };

#define TERM(x)                                                                                              \
    { x, x "|" x "ij|" x "mn|" x "mk", .has_unit = true, .is_one_value = true, .whole_wins = true }
static const mx_role roles[ROLE_COUNT] = {{"from", "from", .whole_wins = true},
                                          {"to", "to", .whole_wins = true},
                                          TERM("a"),
                                          TERM("b"),
                                          TERM("c"),
                                          {"unit", "unit|units", .whole_wins = true}};

#define PER_CALORIE (4.184 / MX_GAS_CONSTANT)

/* Tables of energies give R times the terms. A heading such as a(m,n) names the pair, not a unit. */
#define INDICES "m,n|m,k|i,j|mn|mk|ij|from,to|"
static const mx_units term_units[] = {
    {"K, J/mol, kJ/mol, cal/mol or kcal/mol",
     {{"|k|°k|kelvin|" INDICES, 1, 0, false},
      {"|j/mol|kj/kmol|", 1 / MX_GAS_CONSTANT, 0, false},
      {"|kj/mol|", 1000 / MX_GAS_CONSTANT, 0, false},
      {"|cal/mol|", PER_CALORIE, 0, false},
      {"|kcal/mol|", 1000 * PER_CALORIE, 0, false}}},
    {"no unit, J/mol/K or cal/mol/K",
     {{"|1|k/k|dimensionless|" INDICES, 1, 0, false},
      {"|j/mol/k|j/(molk)|j/molk|", 1 / MX_GAS_CONSTANT, 0, false},
      {"|cal/mol/k|cal/(molk)|cal/molk|", PER_CALORIE, 0, false}}},
    {"1/K, J/mol/K2 or cal/mol/K2",
     {{"|1/k|/k|k-1|k^-1|k⁻¹|" INDICES, 1, 0, false},
      {"|j/mol/k2|j/mol/k^2|j/mol/k²|j/(molk2)|j/(molk^2)|j/(molk²)|", 1 / MX_GAS_CONSTANT, 0, false},
      {"|cal/mol/k2|cal/mol/k^2|cal/mol/k²|cal/(molk2)|cal/(molk^2)|cal/(molk²)|", PER_CALORIE, 0, false}}}};

typedef struct {
    int columns[ROLE_COUNT];
    bool used[GROUP_SLOTS];
    struct {
        bool known;
        int line; /* of its override, or 0 */
        mx_interaction value;
    } pairs[GROUP_SLOTS][GROUP_SLOTS];
} matrix;

static bool read_main_group(const mx_loader *loader, const mx_input_table *table, int row, int column,
                            int *number) {
    const char *cell = mx_input_table_cell(table, row, column);
    /* Data frames write 5.0 for 5. */
    mx_number written = {0};
    char digits[16];
    if (mx_number_parse(cell, table->decimal_mark, &written, NULL, loader->error) == MX_OK) {
        snprintf(digits, sizeof digits, "%.6g", written.value);
        cell = digits;
    }
    if (mx_parameters_find_main_group(loader->study->model, cell, number, loader->error) == MX_OK)
        return true;
    mx_input_table_fail(table, row, loader->error, "column '%s': %s", table->header.cells[column],
                        *cell ? loader->error->message : "the cell is empty");
    return false;
}

/* Original UNIFAC has no b and c, so they may be left out. That is noted in *absent. */
static bool read_term(const mx_loader *loader, const mx_input_table *table, int row, const int *columns,
                      int role, double *term, bool *absent) {
    int column = columns[role];
    mx_number number = {0};
    const mx_unit *unit = NULL;
    if (absent && !*mx_input_table_cell(table, row, column))
        *absent = true;
    else if (mx_input_table_quantity(table, row, column, &term_units[role - TERM_A], &number, &unit,
                                     loader->error) != MX_OK)
        return false;
    const char *of_row = mx_input_table_cell(table, row, columns[UNIT]);
    const mx_unit *shared = mx_unit_find(&term_units[0], of_row);
    if (!unit && !shared && *of_row && !mx_unit_is_remark(of_row)) {
        mx_input_table_fail(table, row, loader->error, "cannot read '%.80s' as a unit; it takes %s", of_row,
                            term_units[0].expected);
        return false;
    }
    *term = !unit && shared ? mx_unit_convert(shared, number.value) : number.value;
    return true;
}

static bool read_override(const mx_loader *loader, const mx_input_table *table, int row, matrix *all,
                          bool *lacks_terms) {
    mx_interaction pair = {0};
    if (!read_main_group(loader, table, row, all->columns[FROM], &pair.from) ||
        !read_main_group(loader, table, row, all->columns[TO], &pair.to) ||
        !read_term(loader, table, row, all->columns, TERM_A, &pair.a, NULL) ||
        !read_term(loader, table, row, all->columns, TERM_B, &pair.b, lacks_terms) ||
        !read_term(loader, table, row, all->columns, TERM_C, &pair.c, lacks_terms))
        return false;
    mx_place place = {table->path, table->rows[row].line};
    if (pair.from == pair.to)
        return (pair.a == 0 && pair.b == 0 && pair.c == 0) ||
               mx_loader_refuse(loader, place, "the interaction of main group %d with itself is always 0",
                                pair.to);
    if (all->pairs[pair.from][pair.to].line)
        return mx_loader_refuse(loader, place, "the pair from %d to %d is repeated; it is also on line %d",
                                pair.from, pair.to, all->pairs[pair.from][pair.to].line);
    if (all->used[pair.from] && all->used[pair.to] &&
        mx_validate_interaction(&pair, loader->study->temperature, loader->error) != MX_OK)
        return mx_loader_refuse(loader, place, "%s", loader->error->message);
    all->pairs[pair.from][pair.to].known = true;
    all->pairs[pair.from][pair.to].line = place.line;
    all->pairs[pair.from][pair.to].value = pair;
    return true;
}

static void warn_of_half_pairs(const mx_loader *loader, const char *path, const matrix *all) {
    for (int from = 1; from < GROUP_SLOTS; from++)
        for (int to = 1; to < GROUP_SLOTS; to++)
            if (all->pairs[from][to].line && !all->pairs[to][from].known)
                mx_warn_at(loader->warnings, (mx_place){path, all->pairs[from][to].line},
                           "the pair stays missing until a row from %d to %d gives its other direction", to,
                           from);
}

/* Whether a word before the heading's suffix is the letter, alone or with two indices: c*1000, b12, c_nm. */
static bool names_term(const char *heading, char letter) {
    const char *end = mx_heading_suffix(heading);
    for (const char *word = heading; word < end; word++) {
        size_t length = 0;
        while (isalpha((unsigned char)word[length]))
            length++;
        if (tolower((unsigned char)*word) == letter &&
            (length == 1 || (length == 3 && strspn(word + 1, "ijkmn") == 2)))
            return true;
        word += length;
    }
    return false;
}

/* A term that is passed over would silently be 0. */
static bool check_term(const mx_loader *loader, const mx_input_table *table, int role, int taken) {
    const char *key = roles[role].key;
    mx_place place = {table->path, table->header.line};
    if (taken >= 0)
        return !mx_unit_is_scale(table->header.cells[taken]) ||
               mx_loader_refuse(loader, place, "column '%s' is scaled by a factor; give %s itself",
                                table->header.cells[taken], key);
    for (int column = 0; column < table->header.count && !mx_column_setting(loader, key); column++) {
        const char *heading = table->header.cells[column];
        bool is_zero = true;
        for (int row = 0; row < table->row_count; row++)
            is_zero = is_zero && !strpbrk(mx_input_table_cell(table, row, column), "123456789");
        if (!table->uses[column].role[0] && !is_zero && mx_column_holds_numbers(table, column) &&
            names_term(heading, *key))
            return mx_loader_refuse(
                loader, place,
                "column '%s' is not read, and %s would be 0; head it '%s', with no factor and with "
                "any unit in brackets, or add `columns: {%s: none}` to the study",
                heading, key, key, key);
    }
    return true;
}

static bool take_columns(const mx_loader *loader, mx_input_table *table, int *columns) {
    for (int role = 0; role < ROLE_COUNT; role++) {
        if (!mx_column_take(loader, table, &roles[role], &columns[role]))
            return false;
        if (role <= TERM_A && columns[role] < 0)
            return mx_loader_refuse(loader, (mx_place){table->path, table->header.line},
                                    "there is no column '%s'", roles[role].key);
    }
    for (int role = TERM_A; role <= TERM_C; role++)
        if (!check_term(loader, table, role, columns[role]))
            return false;
    return true;
}

/* Another program's numbers are valid, but change other pairs. They are named where something hints at that.
 */
static void account_for_pairs(const mx_loader *loader, const mx_input_table *table, const matrix *all,
                              bool has_unused_columns) {
    char *names = NULL;
    int count = 0, used_count = 0;
    for (int from = 1; from < GROUP_SLOTS; from++) {
        for (int to = 1; to < GROUP_SLOTS; to++) {
            if (!all->pairs[from][to].line)
                continue;
            const char *first = mx_parameters_main_group_name(loader->study->model, from),
                       *second = mx_parameters_main_group_name(loader->study->model, to);
            bool used = all->used[from] && all->used[to];
            used_count += used;
            mx_loader_account(loader, "changed_pairs",
                              json_pack("{si si ss si ss sb}", "line", all->pairs[from][to].line, "from",
                                        from, "from_name", first, "to", to, "to_name", second, "used", used));
            if (count++ < LISTED_PAIRS)
                mx_append(&names, "%s%s (%d) to %s (%d)", count > 1 ? "; " : "", first, from, second, to);
        }
    }
    if (count > 0 && (used_count == 0 || has_unused_columns))
        mx_warn_at(loader->warnings, (mx_place){table->path, 0},
                   "the table changes %s%s; the study uses %s of these", names,
                   count > LISTED_PAIRS ? "; ..." : "",
                   used_count == 0       ? "none"
                   : used_count == count ? "all"
                                         : "some");
    free(names);
}

static bool read_rows(const mx_loader *loader, const mx_input_table *table, matrix *all) {
    bool lacks_terms = false, warned = mx_model_base(loader->study->model) != MX_MODEL_DORTMUND;
    mx_faults faults = {.stream = loader->warnings};
    for (int row = 0; row < table->row_count; row++) {
        if (!read_override(loader, table, row, all, &lacks_terms)) {
            mx_faults_add(&faults, loader->error);
        } else if (lacks_terms && !warned) {
            mx_warn_at(loader->warnings, (mx_place){table->path, table->rows[row].line},
                       "where b or c is not given it is 0, not the published value");
            warned = true;
        }
    }
    if (table->row_count == 0)
        mx_warn_at(loader->warnings, (mx_place){table->path, table->header.line},
                   "no interactions follow the header");
    return mx_faults_end(&faults, loader->error) == MX_OK;
}

static bool read_table(const mx_loader *loader, const char *path, matrix *all) {
    const char *required[] = {mx_column_headings(loader, &roles[FROM]),
                              mx_column_headings(loader, &roles[TO]),
                              mx_column_headings(loader, &roles[TERM_A]), NULL};
    mx_input_table table;
    if (mx_input_table_read(path, required, &table, loader->warnings, loader->error) != MX_OK)
        return false;
    bool valid = take_columns(loader, &table, all->columns) && read_rows(loader, &table, all);
    if (valid) {
        account_for_pairs(loader, &table, all, mx_columns_warn_unused(loader, &table) > 0);
        warn_of_half_pairs(loader, path, all);
        mx_columns_list(loader, "interactions", &table);
    }
    mx_input_table_free(&table);
    return valid;
}

static bool read_overrides(const mx_loader *loader, const mx_node *node, matrix *all) {
    if (!*node->text)
        return mx_loader_refuse(loader, node->place,
                                "interactions takes the path of a CSV file: from,to,a,b,c");
    char *path = mx_value_path(loader, node);
    bool valid = access(path, F_OK) == 0
                     ? read_table(loader, path, all)
                     : mx_loader_refuse(loader, node->place, "cannot find the file '%s'", path);
    free(path);
    return valid;
}

bool mx_read_interactions(const mx_loader *loader) {
    mx_study *study = loader->study;
    matrix *all = mx_allocate(1, sizeof *all);
    mx_study_mark_main_groups(study, all->used);
    for (int from = 1; from < GROUP_SLOTS; from++)
        for (int to = 1; to < GROUP_SLOTS; to++)
            all->pairs[from][to].known =
                mx_parameters_interaction(study->model, from, to, &all->pairs[from][to].value);

    const mx_node *node = mx_node_get(loader->root, "interactions");
    bool valid = !node || read_overrides(loader, node, all);

    study->interactions = mx_allocate((size_t)GROUP_SLOTS * GROUP_SLOTS, sizeof(mx_interaction));
    for (int from = 1; from < GROUP_SLOTS; from++)
        for (int to = 1; to < GROUP_SLOTS; to++)
            if (all->pairs[from][to].known)
                study->interactions[study->interaction_count++] = all->pairs[from][to].value;
    free(all);
    return valid;
}
