#include "core/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/error.h"

static void *checked(void *block) {
    if (!block) {
        fputs("mixenum: out of memory\n", stderr);
        _Exit(MX_RUNTIME_FAILURE);
    }
    return block;
}

void *mx_allocate(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size));
}

void *mx_reallocate(void *block, size_t count, size_t size) {
    return checked(reallocarray(block, count ? count : 1, size));
}

char *mx_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t capacity = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = mx_allocate(capacity, 1);
    va_start(arguments, format);
    vsnprintf(text, capacity, format, arguments);
    va_end(arguments);
    return text;
}
