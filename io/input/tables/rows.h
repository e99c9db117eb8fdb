/* Delimited text as rows of cells that know their line. */
#ifndef MX_IO_INPUT_TABLES_ROWS_H
#define MX_IO_INPUT_TABLES_ROWS_H

#include "core/base/error.h"

enum { MX_MAX_TABLE_ROWS = 100000, MX_MAX_TABLE_COLUMNS = 1000, MX_MAX_TABLE_CELLS = 2000000 };

/* Cells are UTF-8, trimmed, with each run of white space made one space. */
typedef struct {
    int line;  /* where the row starts, from 1 */
    int count; /* up to the last cell that is not empty */
    int width; /* with the empty cells after that */
    char **cells;
} mx_input_row;

typedef struct {
    int count;
    mx_input_row *items;
} mx_input_rows;

/* Splits text from mx_text_read, until it has the wanted number of rows. Empty rows are left out. The caller
 * frees the rows, on failure too. */
mx_code mx_input_rows_split(const char *path, const char *text, char separator, int wanted,
                            mx_input_rows *rows, mx_error *error);

void mx_input_row_free(mx_input_row *row);
void mx_input_rows_free(mx_input_rows *rows);

#endif
