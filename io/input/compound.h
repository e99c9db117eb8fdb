/* Compounds as users write them: a name, and groups such as "CH3:2 CH:1 OH:1". */
#ifndef MX_IO_INPUT_COMPOUND_H
#define MX_IO_INPUT_COMPOUND_H

#include "io/input/values.h"

/* The groups may be "", and then come from the library. */
typedef struct {
    mx_place place, groups_place;
    char *name, *groups;
} mx_written_compound;

/* From a name, or from a map with `name` and perhaps `groups`. The caller frees it, on failure too. */
bool mx_written_compound_read(const mx_loader *loader, const mx_node *node, mx_written_compound *written);
void mx_written_compound_free(mx_written_compound *written);

/* Checks the name and copies it. */
bool mx_compound_name(const mx_loader *loader, const mx_written_compound *written, mx_compound *compound);
/* Fills in the groups of a compound that has only its name. */
bool mx_compound_describe(const mx_loader *loader, const mx_written_compound *written, mx_compound *compound);

/* Advice to append when a name is unknown, or "". In a YAML list, 1,4-dioxane falls apart at its comma. */
const char *mx_compound_name_hint(const char *name);

/* Whether two names differ only in case, or are the library's names for one compound. */
bool mx_compound_names_agree(const char *a, const char *b);

#endif
