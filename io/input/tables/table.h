/* The one reader of users' tables: solvents, interactions and claims, as spreadsheets and editors save them.
 * It finds the encoding, the separator, the decimal mark and the header, and drops titles, empty rows and
 * # comments. */
#ifndef MX_IO_INPUT_TABLES_TABLE_H
#define MX_IO_INPUT_TABLES_TABLE_H

#include <stdio.h>

#include "core/base/error.h"
#include "io/input/tables/heading.h"
#include "io/input/tables/rows.h"
#include "io/input/text/number.h"
#include "io/input/text/units.h"

/* What a column was taken for: see columns.h. */
typedef struct {
    char role[64]; /* "" for nothing */
    bool is_property;
    char unit[24]; /* of its numbers, where the heading gives none */
} mx_column_use;

typedef struct {
    char *path;
    mx_input_row header, unit_row; /* the second may be empty */
    char **units;                  /* of each column of the header */
    mx_column_use *uses;           /* the same */
    int row_count;
    mx_input_row *rows; /* below the header; none is empty */
    mx_decimal_mark decimal_mark;
} mx_input_table;

/* The header is the first row that has every required column (a list ended by NULL). A column is named as in
 * heading.h. Warnings may be NULL. On failure there is nothing to free. */
mx_code mx_input_table_read(const char *path, const char *const *required, mx_input_table *table,
                            FILE *warnings, mx_error *error);

/* The same, where a row may also be the header by passing a test. */
typedef bool mx_header_test(const mx_input_row *row, const void *context);
mx_code mx_input_table_read_with(const char *path, const char *const *required, mx_header_test *test,
                                 const void *context, mx_input_table *table, FILE *warnings, mx_error *error);

void mx_input_table_free(mx_input_table *table);

/* The first column that mx_heading_is finds, or -1. A reader takes its columns through columns.h instead. */
int mx_input_table_column(const mx_input_table *table, const char *names);

/* What stands in a row of units below the column's name, or else in its suffix; otherwise "". A reader of
 * numbers obeys it or refuses it. */
const char *mx_input_table_unit(const mx_input_table *table, int column);
/* Which part of the heading is the suffix depends on the name. NULL stands for its brackets. */
void mx_input_table_set_unit(mx_input_table *table, int column, const char *suffix);

/* "" if the column is -1 or the row ends before it. */
const char *mx_input_table_cell(const mx_input_table *table, int row, int column);

/* This and the next fail on an empty cell, with a message that names the file, line and column. */
mx_code mx_input_table_integer(const mx_input_table *table, int row, int column, int min, int max, int *value,
                               mx_error *error);

/* A number with a unit from the cell, or else from its column, which it sets *unit to; NULL if neither has
 * one. The value and its last place are converted. Any other unit is refused, but a remark in a heading is
 * none. */
mx_code mx_input_table_quantity(const mx_input_table *table, int row, int column, const mx_units *units,
                                mx_number *number, const mx_unit **unit, mx_error *error);

/* MX_BAD_INPUT with "PATH:LINE: " before the message. Row -1 is the header. An argument may be the error's
 * own message. */
mx_code mx_input_table_fail(const mx_input_table *table, int row, mx_error *error, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
