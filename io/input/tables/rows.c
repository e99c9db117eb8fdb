#include "io/input/tables/rows.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/text/place.h"
#include "io/input/text/unicode.h"

typedef struct {
    mx_input_row row;
    bool ended, too_wide;
} row_builder;

static void add_cell(void *data, size_t length, void *context) {
    row_builder *builder = context;
    mx_input_row *row = &builder->row;
    int column = row->width++;
    if (length == 0 || builder->too_wide)
        return;
    char *cell = mx_format("%.*s", (int)length, (const char *)data);
    mx_unicode_tidy(cell);
    /* The apostrophe with which CSV writers keep a spreadsheet from taking text for a formula. */
    if (cell[0] == '\'' && cell[1] && strchr("=+-@", cell[1]))
        memmove(cell, cell + 1, strlen(cell));
    builder->too_wide = *cell && column >= MX_MAX_TABLE_COLUMNS;
    if (!*cell || builder->too_wide) {
        free(cell);
        return;
    }
    row->cells = mx_reallocate(row->cells, (size_t)column + 1, sizeof(char *));
    while (row->count < column)
        row->cells[row->count++] = mx_allocate(1, 1);
    row->cells[row->count++] = cell;
}

static void end_row(int terminator, void *context) {
    (void)terminator;
    ((row_builder *)context)->ended = true;
}

/* By default libcsv also trims tabs, which may be the separator. */
static int is_blank(unsigned char character) {
    return character == ' ';
}

static void start_parser(struct csv_parser *parser, char separator, unsigned char options) {
    csv_init(parser, options);
    csv_set_delim(parser, (unsigned char)separator);
    csv_set_blk_size(parser, 1 << 16);
    if (separator == '\t')
        csv_set_space_func(parser, is_blank);
}

/* Stray quotes are forgiven within a line. Across lines, one that was left open would swallow whole rows. */
static bool is_strictly_quoted(const char *text, size_t length, char separator) {
    struct csv_parser parser;
    start_parser(&parser, separator, CSV_STRICT);
    bool valid = csv_parse(&parser, text, length, NULL, NULL, NULL) == length;
    csv_free(&parser);
    return valid;
}

/* Feeds the parser whole lines until a row ends, and advances the text and the place past them. */
static mx_code read_row(struct csv_parser *parser, const char **text, mx_place *next, mx_input_row *row,
                        mx_error *error) {
    const char *start = *text;
    mx_place place = *next;
    row_builder builder = {.row.line = place.line};
    while (**text && !builder.ended) {
        size_t length = strcspn(*text, "\n") + 1;
        csv_parse(parser, *text, length, add_cell, end_row, &builder);
        *text += length;
        next->line++;
    }
    *row = builder.row;
    if (builder.too_wide)
        return mx_fail_at(error, place, "the row has more than the limit of %d columns",
                          MX_MAX_TABLE_COLUMNS);
    if (!builder.ended || (next->line > place.line + 1 &&
                           !is_strictly_quoted(start, (size_t)(*text - start), (char)csv_get_delim(parser))))
        return mx_fail_at(error, place, "a quotation mark is not closed");
    return MX_OK;
}

mx_code mx_input_rows_split(const char *path, const char *text, char separator, int wanted,
                            mx_input_rows *rows, mx_error *error) {
    struct csv_parser parser;
    start_parser(&parser, separator, CSV_REPALL_NL);
    *rows = (mx_input_rows){0};
    mx_place next = {path, 1};
    mx_code code = MX_OK;
    for (int cell_count = 0; code == MX_OK && *text && rows->count < wanted;) {
        mx_input_row row;
        code = read_row(&parser, &text, &next, &row, error);
        cell_count += row.count;
        if (code == MX_OK &&
            (cell_count > MX_MAX_TABLE_CELLS || (row.count && rows->count == MX_MAX_TABLE_ROWS)))
            code = mx_fail_at(error, (mx_place){path, row.line},
                              "the table is beyond the limit of %d rows or %d cells", MX_MAX_TABLE_ROWS,
                              MX_MAX_TABLE_CELLS);
        if (code != MX_OK || row.count == 0) {
            mx_input_row_free(&row);
            continue;
        }
        if (rows->count % 1024 == 0)
            rows->items = mx_reallocate(rows->items, (size_t)rows->count + 1024, sizeof row);
        rows->items[rows->count++] = row;
    }
    csv_free(&parser);
    return code;
}

void mx_input_row_free(mx_input_row *row) {
    for (int i = 0; i < row->count; i++)
        free(row->cells[i]);
    free(row->cells);
    *row = (mx_input_row){0};
}

void mx_input_rows_free(mx_input_rows *rows) {
    for (int i = 0; i < rows->count; i++)
        mx_input_row_free(&rows->items[i]);
    free(rows->items);
    *rows = (mx_input_rows){0};
}
