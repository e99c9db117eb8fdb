#ifndef MX_CORE_BASE_INTERRUPTION_H
#define MX_CORE_BASE_INTERRUPTION_H

#include <stdbool.h>

/* Asked often during long work. Once it is true, it stays so. Without a function it never is. */
typedef struct {
    bool (*is_due)(void *context);
    void *context;
} mx_interruption;

static inline bool mx_interruption_is_due(const mx_interruption *interruption) {
    return interruption->is_due && interruption->is_due(interruption->context);
}

#endif
