/* A growing array of bytes, for messages. A zeroed one is empty. */
#ifndef MX_CORE_BASE_BYTES_H
#define MX_CORE_BASE_BYTES_H

#include <stddef.h>

typedef struct {
    size_t size, allocated;
    unsigned char *data; /* aligned for any type */
} mx_bytes;

void mx_bytes_free(mx_bytes *bytes);

/* Adds `size` bytes of no particular value and returns them. Earlier pointers into it become invalid. */
unsigned char *mx_bytes_extend(mx_bytes *bytes, size_t size);

void mx_bytes_append(mx_bytes *bytes, const void *data, size_t size);

#endif
