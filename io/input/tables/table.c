#include "io/input/tables/table.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/memory.h"
#include "io/input/text/place.h"
#include "io/input/text/text.h"

enum { HEADER_SEARCH_ROWS = 100, TITLE_ROWS = 4 };

/* The first never occurs: in a table of one column, 1,4-dioxane needs no quotes. */
static const char separators[] = {'\x1F', ',', ';', '\t'};

static int find_column(const mx_input_row *header, const char *names, mx_heading_match least) {
    const char *suffix = NULL;
    for (; names; names = mx_heading_next_name(names))
        for (int column = 0; column < header->count; column++)
            if (mx_heading_compare(header->cells[column], names, &suffix) >= least)
                return column;
    return -1;
}

int mx_input_table_column(const mx_input_table *table, const char *names) {
    return find_column(&table->header, names, MX_HEADING_BRACKETED);
}

static bool repeats_header(const mx_input_row *row, const mx_input_row *header) {
    for (int i = 0; i < row->count && i < header->count; i++)
        if (strcmp(row->cells[i], header->cells[i]) != 0)
            return false;
    return row->count == header->count;
}

typedef struct {
    const char *const *required;
    mx_header_test *test;
    const void *context;
    mx_heading_match least;

    char separator;
    int row, width; /* of the header; the width is 0 until there is one */

    /* The row that came nearest, for the message. */
    int most_found, nearest_line;
    const char *missing;
} header_search;

static bool is_header(header_search *search, const mx_input_row *row) {
    const char *missing = NULL;
    int found = 0;
    for (const char *const *name = search->required; *name; name++) {
        if (find_column(row, *name, search->least) >= 0)
            found++;
        else if (!missing)
            missing = *name;
    }
    if (missing && found > search->most_found) {
        search->most_found = found;
        search->nearest_line = row->line;
        search->missing = missing;
    }
    return !missing || (search->test && search->test(row, search->context));
}

/* "Solvents, March" passes for a header, but the true one follows, with a name in the same column or with a
 * more usual heading for it. Unlike a row of data, that one has no cell that starts with a digit or holds
 * groups. */
static bool is_title(header_search *search, const mx_input_rows *rows, int index) {
    const mx_input_row *row = &rows->items[index];
    const char *names = search->required[0];
    char *usual = mx_format("%.*s", (int)strcspn(names, "|"), names);
    bool found = false, certain = find_column(row, usual, search->least) >= 0;
    for (int i = index + 1; !certain && !found && i < rows->count && i <= index + TITLE_ROWS; i++) {
        const mx_input_row *later = &rows->items[i];
        found = later->count > 1 && !repeats_header(later, row) && is_header(search, later) &&
                (find_column(later, names, search->least) == find_column(row, names, search->least) ||
                 find_column(later, usual, search->least) >= 0);
        for (int column = 0; column < later->count; column++)
            found = found && !isdigit((unsigned char)later->cells[column][0]) &&
                    !strchr(later->cells[column], ':');
    }
    free(usual);
    return found;
}

/* The widest header wins. One of a single cell may be a title, so the search goes on below it. */
static void search_rows(header_search *search, const mx_input_rows *rows, char separator) {
    for (int i = 0; i < rows->count; i++) {
        const mx_input_row *row = &rows->items[i];
        if (!is_header(search, row) || is_title(search, rows, i))
            continue;
        if (row->count > search->width) {
            search->separator = separator;
            search->row = i;
            search->width = row->count;
        }
        if (row->count > 1)
            return;
    }
}

static mx_code find_header(const char *path, const char *text, header_search *search, mx_error *error) {
    search->missing = search->required[0];
    search->most_found = -1;
    /* Quotation marks fail to pair under a wrong separator, so only the commonest one's failure is a cause.
     */
    mx_error split_error = {{0}};
    for (size_t i = 0, most = 0; i < sizeof separators; i++) {
        mx_input_rows rows;
        mx_error cause = {{0}};
        mx_input_rows_split(path, text, separators[i], HEADER_SEARCH_ROWS, &rows, &cause);
        search_rows(search, &rows, separators[i]);
        mx_input_rows_free(&rows);
        size_t count = 1;
        for (const char *next = text; *next; next++)
            count += *next == separators[i];
        if (count > most) {
            most = count;
            split_error = cause;
        }
    }
    if (search->width > 0)
        return MX_OK;
    if (*split_error.message && search->most_found <= 0) {
        *error = split_error;
        return MX_BAD_INPUT;
    }
    return mx_fail_at(
        error, (mx_place){path, search->nearest_line},
        "no header row with a column '%.*s' (columns are separated by commas, semicolons or tabs)",
        (int)strcspn(search->missing, "|"), search->missing);
}

static mx_code check_header(const mx_input_table *table, mx_error *error) {
    char *const *cells = table->header.cells;
    for (int i = 0; i < table->header.count; i++)
        for (int j = 0; j < i; j++)
            if (*cells[i] && strcasecmp(cells[i], cells[j]) == 0)
                return mx_input_table_fail(table, -1, error, "the column '%s' is repeated", cells[i]);
    return MX_OK;
}

static bool holds_only_units(const mx_input_row *row) {
    for (int i = 0; i < row->count; i++) {
        const char *cell = row->cells[i];
        if (*cell && !mx_heading_is_bracketed(cell) && strcmp(cell, "-") != 0 && !mx_heading_is_unit(cell))
            return false;
    }
    return row->count > 1;
}

void mx_input_table_set_unit(mx_input_table *table, int column, const char *suffix) {
    const char *below = column < table->unit_row.count ? table->unit_row.cells[column] : "";
    const char *bracket = table->header.cells[column] + strcspn(table->header.cells[column], "([");
    if (*below && strcmp(below, "-") != 0)
        suffix = below;
    else if (!suffix)
        suffix = mx_heading_is_bracketed(bracket) ? bracket : "";
    free(table->units[column]);
    table->units[column] = mx_heading_unit(suffix);
}

/* Not a label such as #1, nor a spreadsheet's error such as #N/A or #REF!. */
static bool is_comment(const mx_input_row *row) {
    const char *cell = row->cells[0];
    bool spreadsheet_error = strcmp(cell, "#N/A") == 0 || (!strchr(cell, ' ') && strpbrk(cell, "!?"));
    return cell[0] == '#' && !isdigit((unsigned char)cell[1]) && !spreadsheet_error;
}

/* Moves the header and the rows of data into the table. */
static mx_code take_rows(mx_input_table *table, mx_input_rows *rows, const header_search *search,
                         FILE *warnings, mx_error *error) {
    table->header = rows->items[search->row];
    rows->items[search->row] = (mx_input_row){0};
    table->rows = mx_allocate((size_t)rows->count, sizeof(mx_input_row));
    mx_input_row *below = search->row + 1 < rows->count ? &rows->items[search->row + 1] : NULL;
    bool has_units = below && holds_only_units(below), warned = false;
    if (has_units) {
        table->unit_row = *below;
        *below = (mx_input_row){0};
    }
    table->units = mx_allocate((size_t)table->header.count, sizeof *table->units);
    table->uses = mx_allocate((size_t)table->header.count, sizeof *table->uses);
    for (int i = 0; i < table->header.count; i++)
        mx_input_table_set_unit(table, i, NULL);
    for (int i = search->row + 1 + has_units; i < rows->count; i++) {
        mx_input_row *row = &rows->items[i];
        mx_place place = {table->path, row->line};
        if (is_comment(row) && row->count == table->header.count && row->count > 1)
            mx_warn_at(warnings, place, "the row '%s' is skipped as a comment", row->cells[0]);
        if (is_comment(row) || repeats_header(row, &table->header))
            continue;
        if (row->count > table->header.width)
            return mx_fail_at(error, place,
                              "the row has %d cells but the header has %d; put quotation marks around a name "
                              "or number that holds the separator, or give the last column a heading",
                              row->count, table->header.width);
        if (row->count > table->header.count && !warned) {
            mx_warn_at(warnings, place, "column %d has no heading, and is ignored", row->count);
            warned = true;
        }
        table->rows[table->row_count++] = *row;
        *row = (mx_input_row){0};
    }
    return check_header(table, error);
}

/* Spreadsheets separate with semicolons where the comma is the decimal mark. */
static mx_decimal_mark find_decimal_mark(const mx_input_table *table, char separator) {
    bool evident[MX_DECIMAL_COMMA + 1] = {false}, has_point = false;
    for (int i = 0; i < table->row_count; i++) {
        for (int column = 0; column < table->rows[i].count; column++) {
            const char *cell = table->rows[i].cells[column];
            evident[mx_number_evident_mark(cell)] = true;
            has_point = has_point || cell[strspn(cell, "+-0123456789")] == '.';
        }
    }
    if (evident[MX_DECIMAL_POINT])
        return evident[MX_DECIMAL_COMMA] ? MX_DECIMAL_UNKNOWN : MX_DECIMAL_POINT;
    return evident[MX_DECIMAL_COMMA] || (separator == ';' && !has_point) ? MX_DECIMAL_COMMA
                                                                         : MX_DECIMAL_UNKNOWN;
}

mx_code mx_input_table_read_with(const char *path, const char *const *required, mx_header_test *test,
                                 const void *context, mx_input_table *table, FILE *warnings,
                                 mx_error *error) {
    *table = (mx_input_table){0};
    char *text = mx_text_read(path, warnings, error);
    if (!text)
        return MX_BAD_INPUT;
    table->path = mx_format("%s", path);
    header_search search = {
        .required = required, .test = test, .context = context, .least = MX_HEADING_BRACKETED};
    mx_input_rows rows = {0};
    mx_code code = find_header(path, text, &search, error);
    /* Second, because a title such as "Solvents in use" passes for a name with a suffix. */
    search.least = MX_HEADING_SUFFIXED;
    if (code != MX_OK && required[1] && find_header(path, text, &search, &(mx_error){""}) == MX_OK)
        code = MX_OK;
    if (code == MX_OK)
        code = mx_input_rows_split(path, text, search.separator, INT_MAX, &rows, error);
    if (code == MX_OK)
        code = take_rows(table, &rows, &search, warnings, error);
    if (code == MX_OK)
        table->decimal_mark = find_decimal_mark(table, search.separator);
    else
        mx_input_table_free(table);
    mx_input_rows_free(&rows);
    free(text);
    return code;
}

mx_code mx_input_table_read(const char *path, const char *const *required, mx_input_table *table,
                            FILE *warnings, mx_error *error) {
    return mx_input_table_read_with(path, required, NULL, NULL, table, warnings, error);
}

void mx_input_table_free(mx_input_table *table) {
    mx_input_rows_free(&(mx_input_rows){table->row_count, table->rows});
    for (int i = 0; i < table->header.count; i++)
        free(table->units[i]);
    free(table->units);
    free(table->uses);
    mx_input_row_free(&table->header);
    mx_input_row_free(&table->unit_row);
    free(table->path);
    *table = (mx_input_table){0};
}
