#include "core/base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"

void *mx_allocated(void *block) {
    if (!block) {
        fputs("mixenum: out of memory\n", stderr);
        _Exit(MX_RUNTIME_FAILURE);
    }
    return block;
}

void *mx_allocate(size_t count, size_t size) {
    return mx_allocated(calloc(count ? count : 1, size));
}

void *mx_reallocate(void *block, size_t count, size_t size) {
    return mx_allocated(reallocarray(block, count ? count : 1, size));
}

static char *extend(char *text, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    size_t used = text ? strlen(text) : 0, added = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    text = mx_reallocate(text, used + added, 1);
    vsnprintf(text + used, added, format, arguments);
    return text;
}

char *mx_vformat(const char *format, va_list arguments) {
    return extend(NULL, format, arguments);
}

char *mx_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = extend(NULL, format, arguments);
    va_end(arguments);
    return text;
}

void mx_append(char **text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    *text = extend(*text, format, arguments);
    va_end(arguments);
}
