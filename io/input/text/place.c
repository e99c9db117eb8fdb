#include "io/input/text/place.h"

#include <string.h>

#include "io/input/text/unicode.h"

/* Quoted input may hold control codes, and a long quotation may be cut inside a character. */
static void make_printable(char *text) {
    while (*text) {
        uint32_t character = 0;
        int length = mx_unicode_decode(text, &character);
        if (length == 0 || mx_unicode_is_control(character)) {
            *text = *text == '\n' || *text == '\t' ? ' ' : '?';
            length = 1;
        }
        text += length;
    }
}

mx_code mx_fail_at_list(mx_error *error, mx_place place, const char *format, va_list arguments) {
    char cause[MX_MESSAGE_CAPACITY], line[16] = "";
    vsnprintf(cause, sizeof cause, format, arguments);
    if (place.line > 0)
        snprintf(line, sizeof line, ":%d", place.line);
    mx_fail(error, MX_BAD_INPUT, "%.1000s%s: %s", place.source, line, cause);
    make_printable(error->message);
    return MX_BAD_INPUT;
}

mx_code mx_fail_at(mx_error *error, mx_place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    mx_fail_at_list(error, place, format, arguments);
    va_end(arguments);
    return MX_BAD_INPUT;
}

void mx_warn_at(FILE *warnings, mx_place place, const char *format, ...) {
    if (!warnings)
        return;
    mx_error warning;
    va_list arguments;
    va_start(arguments, format);
    mx_fail_at_list(&warning, place, format, arguments);
    va_end(arguments);
    fprintf(warnings, "mixenum: warning: %s\n", warning.message);
}

void mx_faults_add(mx_faults *faults, const mx_error *fault) {
    if (strcmp(fault->message, faults->last.message) == 0) /* a heading's fault is met in every row */
        return;
    if (faults->count++ > 0 && faults->stream && faults->count <= MX_MAX_LISTED_FAULTS)
        fprintf(faults->stream, "mixenum: %s\n", faults->last.message);
    if (faults->count <= MX_MAX_LISTED_FAULTS)
        faults->last = *fault;
}

mx_code mx_faults_end(const mx_faults *faults, mx_error *error) {
    if (faults->count == 0)
        return MX_OK;
    *error = faults->last;
    size_t used = strlen(error->message);
    if (faults->count > 1)
        snprintf(error->message + used, sizeof error->message - used, " (%d faults in all%s)", faults->count,
                 faults->count > MX_MAX_LISTED_FAULTS ? "; the rest are not listed" : "");
    return MX_BAD_INPUT;
}
