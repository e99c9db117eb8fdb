/* Reads a study file, and the tables that it names, into a validated study. */
#ifndef MX_IO_INPUT_STUDY_STUDY_H
#define MX_IO_INPUT_STUDY_STUDY_H

#include <jansson.h>
#include <stdio.h>

#include "core/base/error.h"
#include "core/study.h"

/* Each override is KEY=YAML, where the key may be dotted (solute.melting_point=350); later ones win.
 * Warnings are written as whole lines, unless the stream is NULL. On success the caller releases the study
 * with mx_study_free, every size from min_size to max_size has at least one subset, and their total fits in
 * 64 bits. On failure the study is empty, and the message names the file, the line and the cause. */
mx_code mx_study_load(const char *path, const char *const *overrides, int override_count, mx_study *study,
                      FILE *warnings, mx_error *error);

/* A property that an option will put a limit on. The study gets it as if `limits` named it, and has room for
 * that limit. */
typedef struct mx_extra_property {
    const char *option, *name;
    int index; /* among the study's, once that is read */
} mx_extra_property;

/* The rows of a table that is written as `solute.measured` is. A mole fraction is NaN where a row has none.
 */
typedef struct {
    const char *path;
    int count, *lines;
    mx_measurement *items;
} mx_points;

void mx_points_free(mx_points *points);

typedef struct {
    const char *path;
    const char *const *overrides;
    int override_count;
    mx_extra_property *extra; /* or NULL */
    mx_points *points; /* NULL, or with only its path: it is read too, and the study's solid describes its
                          solvents */
} mx_study_source;

/* The same, with a new object that says how the input was understood. The caller releases it, on failure too.
 *   columns:       {table, heading, role, property, unit} for each column of each table
 *   identified:    {line, name, taken_for, by} for each candidate that is the library's under another name
 *   changed_pairs: {line, from, to, from_name, to_name, used} for each row of `interactions` */
mx_code mx_study_read(const mx_study_source *source, mx_study *study, json_t **account, FILE *warnings,
                      mx_error *error);

/* Whether a run that stored one study may go on, now that its source gives the other. It may also if the
 * source gave the stored one under the library's former melting and boiling points, by which it can select
 * solvents. */
bool mx_study_resumes(const mx_study *stored, const mx_study *now, const mx_study_source *source);

/* The index of the solvent that a user means: by its name in any letter case, or by a name, synonym or CAS
 * number that the library gives it. Otherwise MX_BAD_INPUT, with suggestions but without a file or line. */
mx_code mx_study_find_solvent(const mx_study *study, const char *name, int *index, mx_error *error);

#endif
