/* The solvent list while it is read. Until the end, the study's solvents are all of these, in step. */
#ifndef MX_IO_INPUT_SOLVENTS_CANDIDATES_H
#define MX_IO_INPUT_SOLVENTS_CANDIDATES_H

#include "io/input/solvents/compound.h"
#include "io/input/tables/columns.h"

typedef enum {
    MX_KEPT,
    MX_EXCLUDED,
    MX_ALSO_FIXED,
    MX_NOT_DESCRIBED,
    MX_NOT_SELECTED,
    MX_NOT_TRAINED,
    MX_WITHOUT_VALUE
} mx_fate;

typedef struct {
    const mx_loader *loader;
    char *path;
    mx_input_table table; /* with a row for each, if they came from one */
    int count;
    mx_written_compound *written;
    mx_fate *fates;
    bool *included; /* those that stay whatever `select` says; may be NULL */
    bool is_set;    /* the fates only say which are in a rule's set */
} mx_candidates;

/* Fills in the table, the count and what is written. The caller frees them, on failure too. */
bool mx_read_solvent_table(mx_candidates *list);

/* `select` and `limits`, once the candidates have their groups. */
bool mx_read_selection(mx_candidates *list);

/* The conditions of a map such as `select`, which change the fates of those that fail them. */
bool mx_select_apply(mx_candidates *list, const mx_node *conditions);

/* Whether a condition is `element` or `group`, and the call that marks the candidates which meet it. */
bool mx_select_is_by_structure(const mx_candidates *list, const mx_node *entry);
bool mx_select_mark_structure(const mx_candidates *list, const mx_node *entry, bool *matches);

/* `bounds`. Limits that it adds name their solvent by its place among the candidates. */
bool mx_read_bounds(const mx_candidates *list);

/* The candidate that a key names. */
bool mx_candidates_find(const mx_candidates *list, const char *key, const char *name, mx_place place,
                        int *index);

/* Ends "it is ...", for one that is not kept. */
const char *mx_candidates_why_left_out(const mx_candidates *list, int index);

#endif
