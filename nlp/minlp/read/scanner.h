/* The words of an .nl file, in text or binary. After the first fault every call gives 0, so a reader need
 * look at `failed` only where it loops or uses a number as an index. */
#ifndef MX_NLP_MINLP_READ_SCANNER_H
#define MX_NLP_MINLP_READ_SCANNER_H

#include <stdbool.h>
#include <stddef.h>

#include "core/base/error.h"

typedef struct {
    const char *path;
    const unsigned char *begin, *next, *end;
    const unsigned char *word; /* the last one begun, which a message points to */
    bool binary, swapped;      /* numbers are bytes; and those are in the other order */
    bool failed;
    mx_error *error;
} mx_scanner;

/* Keeps the first fault only, and puts the file and its line or byte before it. */
void mx_scanner_fail(mx_scanner *scanner, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* `what` completes "expected ...". An integer is from 0 to `most`. A number may be infinite. */
int mx_scanner_letter(mx_scanner *scanner, const char *what);
int mx_scanner_integer(mx_scanner *scanner, const char *what, int most);
double mx_scanner_number(mx_scanner *scanner, const char *what);
/* A signed whole number, which takes 2 or 4 bytes in binary. */
double mx_scanner_whole(mx_scanner *scanner, const char *what, size_t bytes);
/* Cut to fit. */
void mx_scanner_name(mx_scanner *scanner, char *name, size_t capacity);

/* In text: whether the line has another word before its comment, and the move past its end. */
bool mx_scanner_has_word(mx_scanner *scanner);
void mx_scanner_end_line(mx_scanner *scanner);

/* Passes over blank lines. */
bool mx_scanner_is_at_end(mx_scanner *scanner);

#endif
