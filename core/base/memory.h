/* Allocation that never returns NULL: without memory the process ends with status 1. Release with free(). */
#ifndef MX_CORE_BASE_MEMORY_H
#define MX_CORE_BASE_MEMORY_H

#include <stdarg.h>
#include <stddef.h>

#define MX_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* For what a library has allocated. */
void *mx_allocated(void *block) __attribute__((returns_nonnull));
/* Zero-filled. */
void *mx_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *mx_reallocate(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
/* A new string, as printf would write it. */
char *mx_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *mx_vformat(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0), returns_nonnull));
/* Adds to the end of such a string, or of NULL. */
void mx_append(char **text, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
