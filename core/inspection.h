/* The validation of a study, while it is under way. */
#ifndef MX_CORE_INSPECTION_H
#define MX_CORE_INSPECTION_H

#include "core/base/error.h"
#include "core/study.h"

/* The study keys that conflict, the likelier culprit first. A key may be dotted; the second may be NULL. */
typedef struct {
    const char *keys[2];
} mx_culprits;

typedef struct {
    const mx_study *study;
    mx_culprits *culprits;
    mx_error *error;
} mx_inspection;

/* Returns the condition, and if it is false sets the culprits and the message. Write it as what must hold, so
 * that NaN fails it. */
bool mx_holds(const mx_inspection *check, bool condition, const char *key, const char *other_key,
              const char *format, ...) __attribute__((format(printf, 5, 6)));

#endif
