/* Reads a study file, and the tables that it names, into a validated study. */
#ifndef MX_IO_INPUT_STUDY_STUDY_H
#define MX_IO_INPUT_STUDY_STUDY_H

#include <stdio.h>

#include "core/base/error.h"
#include "core/study.h"

/* Each override is KEY=YAML, where the key may be dotted (solute.melting_point=350); later ones win.
 * Warnings are written as whole lines, unless the stream is NULL. On success the caller releases the study
 * with mx_study_free, every size from min_size to max_size has at least one subset, and their total fits in
 * 64 bits. On failure the study is empty, and the message names the file, the line and the cause. */
mx_code mx_study_load(const char *path, const char *const *overrides, int override_count, mx_study *study,
                      FILE *warnings, mx_error *error);

/* The index of the solvent that a user means: by its name in any letter case, or by a name, synonym or CAS
 * number that the library gives it. Otherwise MX_BAD_INPUT, with suggestions but without a file or line. */
mx_code mx_study_find_solvent(const mx_study *study, const char *name, int *index, mx_error *error);

#endif
