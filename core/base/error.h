/* How a step failed. Whether a blend is feasible is a result, not an error: see core/record.h. */
#ifndef MX_CORE_BASE_ERROR_H
#define MX_CORE_BASE_ERROR_H

/* The values are the program's exit statuses. */
typedef enum {
    MX_OK = 0,
    MX_RUNTIME_FAILURE = 1,
    MX_BAD_INPUT = 2,
    MX_STOPPED_EARLY = 3,
    MX_NOT_CONFIRMED = 4,
} mx_code;

enum { MX_MESSAGE_CAPACITY = 2048 };

typedef struct {
    char message[MX_MESSAGE_CAPACITY]; /* no trailing newline; empty until something fails */
} mx_error;

/* Sets the message and returns code, for `return mx_fail(error, MX_BAD_INPUT, "%s:%d: ...", path, line)`. */
mx_code mx_fail(mx_error *error, mx_code code, const char *format, ...) __attribute__((format(printf, 3, 4)));

#endif
