#include "core/base/bytes.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

void mx_bytes_free(mx_bytes *bytes) {
    free(bytes->data);
    *bytes = (mx_bytes){0};
}

unsigned char *mx_bytes_extend(mx_bytes *bytes, size_t size) {
    if (bytes->size + size >= bytes->allocated) {
        bytes->allocated = 2 * bytes->allocated + size + 64;
        bytes->data = mx_reallocate(bytes->data, bytes->allocated, 1);
    }
    bytes->size += size;
    return bytes->data + bytes->size - size;
}

void mx_bytes_append(mx_bytes *bytes, const void *data, size_t size) {
    if (size > 0)
        memcpy(mx_bytes_extend(bytes, size), data, size);
}
