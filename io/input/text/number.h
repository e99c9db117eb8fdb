/* Numbers as people type them, read the same in every locale. */
#ifndef MX_IO_INPUT_TEXT_NUMBER_H
#define MX_IO_INPUT_TEXT_NUMBER_H

#include <stdbool.h>

#include "core/base/error.h"

/* What the rest of a file says about its decimal mark. 1,234 is a fraction among decimal commas, and 1.234 is
 * one elsewhere. The other way round each could also be a thousand times more, and is refused. */
typedef enum { MX_DECIMAL_UNKNOWN, MX_DECIMAL_POINT, MX_DECIMAL_COMMA } mx_decimal_mark;

typedef struct {
    double value;      /* finite */
    double last_place; /* the unit of the last digit written: 1e-4 for 2.3203 */
} mx_number;

/* Reads the number at the start of the text: a sign, digits that may be grouped in thousands, a decimal point
 * or comma, an exponent or a power of ten. With rest, sets it to what follows the number and its spaces;
 * without, nothing may follow. The message quotes the text, and names no file. */
mx_code mx_number_parse(const char *text, mx_decimal_mark mark, mx_number *number, const char **rest,
                        mx_error *error);

/* The decimal mark that the text can only be read with, if it is a number. */
mx_decimal_mark mx_number_evident_mark(const char *text);

#endif
