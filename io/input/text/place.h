/* Messages that say where in the input their cause lies. */
#ifndef MX_IO_INPUT_TEXT_PLACE_H
#define MX_IO_INPUT_TEXT_PLACE_H

#include <stdarg.h>
#include <stdio.h>

#include "core/base/error.h"

typedef struct {
    const char *source; /* a path, or a --set argument; borrowed */
    int line;           /* from 1, or 0 for none */
} mx_place;

/* MX_BAD_INPUT with "SOURCE:LINE: " before the message, which is always printable UTF-8. An argument may be
 * the error's own message. */
mx_code mx_fail_at(mx_error *error, mx_place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
mx_code mx_fail_at_list(mx_error *error, mx_place place, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

/* One line, unless the stream is NULL. */
void mx_warn_at(FILE *warnings, mx_place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

enum { MX_MAX_LISTED_FAULTS = 50 };

/* Lists the first bad rows of a file at once, and counts the rest. Set the stream, which may be NULL, and
 * leave the rest zero. */
typedef struct {
    FILE *stream;
    int count;
    mx_error last;
} mx_faults;

void mx_faults_add(mx_faults *faults, const mx_error *fault);
/* MX_OK if there is none. All but the last have been printed, and that one becomes the error, with the count.
 */
mx_code mx_faults_end(const mx_faults *faults, mx_error *error);

#endif
