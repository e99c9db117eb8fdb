#include "nlp/minlp/read/scanner.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 80, LONGEST_CAUSE = 512 };

void mx_scanner_fail(mx_scanner *scanner, const char *format, ...) {
    if (scanner->failed)
        return;
    scanner->failed = true;
    char cause[LONGEST_CAUSE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    size_t line = 1;
    for (const unsigned char *c = scanner->begin; c < scanner->word; c++)
        line += *c == '\n';
    if (scanner->binary)
        mx_fail(scanner->error, MX_BAD_INPUT, "%s: at byte %td: %s", scanner->path,
                scanner->word - scanner->begin, cause);
    else
        mx_fail(scanner->error, MX_BAD_INPUT, "%s:%zu: %s", scanner->path, line, cause);
}

static bool has_bytes(mx_scanner *self, size_t count, const char *what) {
    self->word = self->next;
    if ((size_t)(self->end - self->next) < count)
        mx_scanner_fail(self, "the file is truncated: it ends before %s", what);
    return !self->failed;
}

static void take_bytes(mx_scanner *self, void *number, size_t count, const char *what) {
    if (!has_bytes(self, count, what))
        return;
    for (size_t k = 0; k < count; k++)
        ((unsigned char *)number)[self->swapped ? count - 1 - k : k] = *self->next++;
}

bool mx_scanner_has_word(mx_scanner *scanner) {
    while (scanner->next < scanner->end && *scanner->next != '\n' && isspace(*scanner->next))
        scanner->next++;
    return !scanner->failed && scanner->next < scanner->end && *scanner->next != '\n' &&
           *scanner->next != '#';
}

/* What cannot be printed becomes a question mark, which no number holds. */
static void take_word(mx_scanner *self, char *word, size_t capacity, const char *what) {
    size_t length = 0;
    mx_scanner_has_word(self);
    if (has_bytes(self, 1, what))
        for (; self->next < self->end && !isspace(*self->next) && *self->next != '#'; self->next++)
            if (length + 1 < capacity) {
                word[length] = (char)(isprint(*self->next) && length + 2 < capacity ? *self->next : '?');
                length++;
            }
    word[length] = '\0';
}

static double take_number(mx_scanner *self, const char *what) {
    char word[LONGEST_WORD], *end;
    take_word(self, word, sizeof word, what);
    double number = strtod(word, &end);
    if (end == word || *end)
        mx_scanner_fail(self, "expected %s, not '%s'", what, word);
    return number;
}

int mx_scanner_letter(mx_scanner *scanner, const char *what) {
    mx_scanner_is_at_end(scanner);
    return has_bytes(scanner, 1, what) ? *scanner->next++ : 0;
}

double mx_scanner_number(mx_scanner *scanner, const char *what) {
    double number = 0;
    if (scanner->binary)
        take_bytes(scanner, &number, sizeof number, what);
    else
        number = take_number(scanner, what);
    if (isnan(number))
        mx_scanner_fail(scanner, "expected %s, not NaN", what);
    return scanner->failed ? 0 : number;
}

double mx_scanner_whole(mx_scanner *scanner, const char *what, size_t bytes) {
    int16_t narrow = 0;
    int32_t wide = 0;
    if (!scanner->binary)
        return mx_scanner_number(scanner, what);
    take_bytes(scanner, bytes == sizeof narrow ? (void *)&narrow : (void *)&wide, bytes, what);
    return narrow + wide;
}

int mx_scanner_integer(mx_scanner *scanner, const char *what, int most) {
    double number = mx_scanner_whole(scanner, what, sizeof(int32_t));
    if (number < 0 || number > most || number != floor(number))
        mx_scanner_fail(scanner, "%s cannot be %.10g", what, number);
    return scanner->failed ? 0 : (int)number;
}

void mx_scanner_name(mx_scanner *scanner, char *name, size_t capacity) {
    if (!scanner->binary) {
        take_word(scanner, name, capacity, "a name");
        return;
    }
    int length = mx_scanner_integer(scanner, "the length of a name", INT32_MAX);
    bool whole = has_bytes(scanner, (size_t)length, "the end of a name");
    snprintf(name, capacity, "%.*s", whole ? length : 0, (const char *)scanner->next);
    scanner->next += whole ? length : 0;
}

void mx_scanner_end_line(mx_scanner *scanner) {
    if (scanner->binary || scanner->failed)
        return;
    if (mx_scanner_has_word(scanner)) {
        char word[LONGEST_WORD];
        take_word(scanner, word, sizeof word, "");
        mx_scanner_fail(scanner, "expected the end of the line, not '%s'", word);
    }
    const unsigned char *end = memchr(scanner->next, '\n', (size_t)(scanner->end - scanner->next));
    if (!end)
        mx_scanner_fail(
            scanner, "the file seems truncated: its last line has no end; if it is whole, add a line break");
    scanner->next = end ? end + 1 : scanner->end;
}

bool mx_scanner_is_at_end(mx_scanner *scanner) {
    while (!scanner->binary && scanner->next < scanner->end && isspace(*scanner->next))
        scanner->next++;
    return scanner->failed || scanner->next == scanner->end;
}
