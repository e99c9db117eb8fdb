/* Users' text, made safe to print. */
#ifndef MX_IO_OUTPUT_FORMAT_TEXT_H
#define MX_IO_OUTPUT_FORMAT_TEXT_H

#include <stdarg.h>
#include <stdint.h>

/* A new string of valid UTF-8, with U+FFFD for each broken byte. */
char *mx_text_valid(const char *text);

/* The same, with U+FFFD also for control characters and for those that reverse the reading direction. */
char *mx_text_printable(const char *text);

/* A new string: as vprintf would write it, made printable. */
char *mx_text_format(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));

/* Terminal columns that printable text takes, whatever the locale. */
int mx_text_width(const char *text);

/* A count with its thousands apart, as in 4,087,975. Use the result within the same expression. */
typedef struct {
    char text[32];
} mx_count_text;
mx_count_text mx_text_count(uint64_t count);

static inline const char *mx_text_plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
