/* A resolved study as JSON text, for messages between ranks and for results files. */
#ifndef MX_IO_INPUT_STUDY_STUDY_JSON_H
#define MX_IO_INPUT_STUDY_STUDY_JSON_H

#include <stddef.h>

#include "core/base/error.h"
#include "core/study.h"

/* UTF-8, released with free(). Every number survives bit for bit, and equal studies give equal text. */
char *mx_study_to_json(const mx_study *study) __attribute__((returns_nonnull));

/* Trusts nothing: on success the study keeps every promise of core/study.h. Otherwise MX_BAD_INPUT and an
 * empty study, with a message that gives the cause but no file name. */
mx_code mx_study_from_json(const char *text, mx_study *study, mx_error *error);

/* Whether the studies differ in any way. If so, describes the first difference, as in
 * "temperature was 300 and is now 310". */
bool mx_study_difference(const mx_study *before, const mx_study *now, char *description, size_t capacity);

/* Whether a run of the stored study may go on under the one just read: they differ by no more than what the
 * library has gained, and by remarks that change no row. The run then keeps the stored study. */
bool mx_study_continues(const mx_study *stored, const mx_study *now);

#endif
