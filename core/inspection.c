#include "core/inspection.h"

#include <stdarg.h>
#include <stdio.h>

bool mx_holds(const mx_inspection *check, bool condition, const char *key, const char *other_key,
              const char *format, ...) {
    if (condition)
        return true;
    *check->culprits = (mx_culprits){{key, other_key}};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(check->error->message, sizeof check->error->message, format, arguments);
    va_end(arguments);
    return false;
}
