#include "io/input/tables/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/text/place.h"

const char *mx_input_table_cell(const mx_input_table *table, int row, int column) {
    return column >= 0 && column < table->rows[row].count ? table->rows[row].cells[column] : "";
}

const char *mx_input_table_unit(const mx_input_table *table, int column) {
    return column >= 0 && column < table->header.count ? table->units[column] : "";
}

mx_code mx_input_table_fail(const mx_input_table *table, int row, mx_error *error, const char *format, ...) {
    mx_place place = {table->path, row < 0 ? table->header.line : table->rows[row].line};
    va_list arguments;
    va_start(arguments, format);
    mx_fail_at_list(error, place, format, arguments);
    va_end(arguments);
    return MX_BAD_INPUT;
}

static const char *heading(const mx_input_table *table, int column) {
    return column >= 0 && column < table->header.count ? table->header.cells[column] : "";
}

static mx_code parse(const mx_input_table *table, int row, int column, const char *text, mx_number *number,
                     mx_error *error) {
    if (!*text)
        return mx_input_table_fail(table, row, error, "column '%s' is empty", heading(table, column));
    const char *rest = "";
    if (mx_number_parse(text, table->decimal_mark, number, &rest, error) != MX_OK)
        return mx_input_table_fail(table, row, error, "column '%s': %s", heading(table, column),
                                   error->message);
    if (strcmp(rest, "%") == 0)
        *number = (mx_number){number->value / 100, number->last_place / 100};
    else if (*rest)
        return mx_input_table_fail(table, row, error, "column '%s': '%.80s' is not a number",
                                   heading(table, column), text);
    return MX_OK;
}

mx_code mx_input_table_quantity(const mx_input_table *table, int row, int column, const mx_units *units,
                                mx_number *number, const mx_unit **unit, mx_error *error) {
    const char *cell = mx_input_table_cell(table, row, column), *above = mx_input_table_unit(table, column),
               *rest = "";
    *unit = NULL;
    if (!*cell || mx_number_parse(cell, table->decimal_mark, number, &rest, error) != MX_OK)
        return parse(table, row, column, cell, number, error);
    if (!*rest && !*above)
        return MX_OK;
    *unit = mx_unit_find(units, *rest ? rest : above);
    if (!*unit && !*rest && mx_unit_is_remark(above))
        return MX_OK;
    if (!*unit)
        return mx_input_table_fail(table, *rest ? row : -1, error,
                                   "column '%s': cannot read '%.80s' as a unit; it takes %s",
                                   heading(table, column), *rest ? rest : above, units->expected);
    *number = (mx_number){mx_unit_convert(*unit, number->value), number->last_place * (*unit)->factor};
    return MX_OK;
}

mx_code mx_input_table_integer(const mx_input_table *table, int row, int column, int min, int max, int *value,
                               mx_error *error) {
    mx_number number = {0};
    if (parse(table, row, column, mx_input_table_cell(table, row, column), &number, error) != MX_OK)
        return MX_BAD_INPUT;
    if (number.value != floor(number.value) || number.value < min || number.value > max)
        return mx_input_table_fail(table, row, error,
                                   "column '%s' takes a whole number from %d to %d, not '%s'",
                                   heading(table, column), min, max, mx_input_table_cell(table, row, column));
    *value = (int)number.value;
    return MX_OK;
}
