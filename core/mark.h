/* A mark says that a row is true of the model but doubtful in a flask. It is derived when the row is shown,
 * and changes no objective, order or proof. Each problem lists those that its rows can have. */
#ifndef MX_CORE_MARK_H
#define MX_CORE_MARK_H

#include "core/problem.h"

/* Texts are new strings, which hold users' text. */
typedef struct mx_mark {
    const char *name;  /* in CSV and JSON */
    const char *badge; /* in the report */
    /* `holds` reads only the solvents, and is true of a subset just if it is of one or two of them. */
    bool of_solvents;
    bool (*holds)(const mx_study *study, const mx_record *record);

    /* For an optimal record that has the mark: a sentence or two; and a few words for tables, if its name
     * with spaces will not do. */
    char *(*explain)(const mx_study *study, const mx_record *record);
    char *(*note)(const mx_study *study, const mx_record *record);
    /* A sentence if the cause casts doubt on the whole study. It, or its result, may be NULL. */
    char *(*warn)(const mx_study *study);
} mx_mark;

#endif
