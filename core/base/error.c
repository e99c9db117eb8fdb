#include "core/base/error.h"

#include <stdarg.h>
#include <stdio.h>

mx_code mx_fail(mx_error *error, mx_code code, const char *format, ...) {
    mx_error formatted; /* a copy, so that an argument may be the earlier message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(formatted.message, sizeof formatted.message, format, arguments);
    va_end(arguments);
    *error = formatted;
    return code;
}
