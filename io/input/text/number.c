#include "io/input/text/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 400, MAX_RUNS = 8 };

/* A number as written: runs of digits, each but the first after a mark, as in 1,234.5. */
typedef struct {
    bool negative, has_exponent;
    char digits[MAX_DIGITS + 1];
    int run_count, run_lengths[MAX_RUNS];
    char marks[MAX_RUNS];
    int exponent;
    const char *end;
} numeral;

static int count_digits(const char *text) {
    return (int)strspn(text, "0123456789");
}

static bool is_decimal_mark(char character) {
    return character == '.' || character == ',';
}

static bool run_follows(const char *text) {
    if (is_decimal_mark(*text))
        return count_digits(text + 1) > 0 || *text == '.';
    return *text && strchr(" _'", *text) && count_digits(text + 1) == 3;
}

static bool skip(const char **text, const char *prefix) {
    bool found = strncmp(*text, prefix, strlen(prefix)) == 0;
    *text += found ? strlen(prefix) : 0;
    return found;
}

/* -1 if the text starts with none. */
static int skip_digit(const char **text, bool raised) {
    static const char *const raised_digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    for (int digit = 0; digit < 10; digit++)
        if (skip(text, raised ? raised_digits[digit] : (char[]){(char)('0' + digit), '\0'}))
            return digit;
    return -1;
}

/* As in 5.9×10⁻², 5.9 x 10^-2 and 5.9*10**-2. In 5.9×10-2 only the sign shows that a power was raised. */
static const char *scan_power_of_ten(const char *text, numeral *written) {
    const char *next = text + strspn(text, " ");
    if (!(skip(&next, "×") || skip(&next, "x") || skip(&next, "X") || skip(&next, "*") || skip(&next, "·") ||
          skip(&next, "⋅")))
        return text;
    next += strspn(next, " ");
    if (!skip(&next, "10"))
        return text;
    bool raised = !(skip(&next, "^") || skip(&next, "**") || *next == '-');
    bool negative = skip(&next, raised ? "⁻" : "-");
    int power = 0, count = 0;
    for (int digit; count < 4 && (digit = skip_digit(&next, raised)) >= 0; count++)
        power = 10 * power + digit;
    if (count == 0)
        return text;
    written->has_exponent = true;
    written->exponent = negative ? -power : power;
    return next;
}

/* Fortran writes D for E. */
static const char *scan_exponent(const char *text, numeral *written) {
    if (!*text || !strchr("eEdD", *text))
        return scan_power_of_ten(text, written);
    const char *digits = text + 1 + (text[1] == '-' || text[1] == '+');
    int count = count_digits(digits);
    if (count == 0 || count > 4)
        return text;
    written->has_exponent = true;
    written->exponent = (int)strtol(text + 1, NULL, 10);
    return digits + count;
}

static bool scan(const char *text, numeral *written) {
    *written = (numeral){.negative = *text == '-'};
    text += *text == '-' || *text == '+';
    int used = 0;
    do {
        if (written->run_count == MAX_RUNS)
            return false;
        if (written->run_count > 0)
            written->marks[written->run_count] = *text++;
        int length = count_digits(text);
        if (used + length > MAX_DIGITS)
            return false;
        memcpy(written->digits + used, text, (size_t)length);
        written->run_lengths[written->run_count++] = length;
        used += length;
        text += length;
    } while (run_follows(text));
    written->end = scan_exponent(text, written);
    return used > 0;
}

/* Whether the first runs are a whole number, with or without marks between its thousands. */
static bool is_whole(const numeral *written, int run_count) {
    int lead = written->run_lengths[0];
    if (run_count > 1 && (lead < 1 || lead > 3 || written->digits[0] == '0'))
        return false;
    for (int i = 1; i < run_count; i++)
        if (written->run_lengths[i] != 3 || written->marks[i] != written->marks[1])
            return false;
    return true;
}

static char last_mark(const numeral *written) {
    return written->marks[written->run_count - 1];
}

static bool reads_as_whole(const numeral *written) {
    return is_whole(written, written->run_count) && (written->run_count == 1 || !written->has_exponent);
}

static bool reads_as_fraction(const numeral *written) {
    return is_decimal_mark(last_mark(written)) && is_whole(written, written->run_count - 1) &&
           (written->run_count == 2 || written->marks[1] != last_mark(written));
}

/* Without a decimal point, strtod reads the same in every locale, and still rounds correctly. */
static double scaled(const char *digits, int exponent) {
    char text[MAX_DIGITS + 16];
    snprintf(text, sizeof text, "%se%d", digits, exponent);
    return strtod(text, NULL);
}

mx_code mx_number_parse(const char *text, mx_decimal_mark mark, mx_number *number, const char **rest,
                        mx_error *error) {
    numeral written;
    text += strspn(text, " ");
    if (!scan(text, &written) || !(reads_as_whole(&written) || reads_as_fraction(&written)))
        return mx_fail(error, MX_BAD_INPUT, "'%.80s' is not a number", text);
    const char *after = written.end + strspn(written.end, " ");
    if (rest)
        *rest = after;
    else if (*after)
        return mx_fail(error, MX_BAD_INPUT, "'%.80s' is not a number", text);

    bool fraction = reads_as_fraction(&written);
    if (fraction && reads_as_whole(&written) && (last_mark(&written) == ',') != (mark == MX_DECIMAL_COMMA))
        return mx_fail(error, MX_BAD_INPUT,
                       "'%.*s' is ambiguous; write %s%s, or %.*s0 if the mark is a decimal one",
                       (int)(written.end - text), text, written.negative ? "-" : "", written.digits,
                       (int)(written.end - text), text);
    int exponent = written.exponent - (fraction ? written.run_lengths[written.run_count - 1] : 0);
    double size = scaled(written.digits, exponent);
    if (!isfinite(size))
        return mx_fail(error, MX_BAD_INPUT, "'%.80s' is too large", text);
    *number = (mx_number){written.negative && size > 0 ? -size : size, scaled("1", exponent)};
    return MX_OK;
}

mx_decimal_mark mx_number_evident_mark(const char *text) {
    numeral written;
    if (!scan(text, &written) || (*written.end && *written.end != ' ' && *written.end != '%') ||
        written.run_lengths[written.run_count - 1] == 0 || !reads_as_fraction(&written) ||
        reads_as_whole(&written))
        return MX_DECIMAL_UNKNOWN;
    return last_mark(&written) == ',' ? MX_DECIMAL_COMMA : MX_DECIMAL_POINT;
}
