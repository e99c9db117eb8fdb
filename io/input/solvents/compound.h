/* Compounds as users write them: a name, and groups such as "CH3:2 CH:1 OH:1". */
#ifndef MX_IO_INPUT_SOLVENTS_COMPOUND_H
#define MX_IO_INPUT_SOLVENTS_COMPOUND_H

#include "chemistry/library.h"
#include "io/input/yaml/values.h"

/* Any of the texts may be "". The groups are those given, or else the structure's, or else the library's. */
typedef struct {
    mx_place place, groups_place;
    char *name, *groups, *smiles, *cas;
    const mx_library_solvent *known; /* set with the name; NULL if the library lacks it */
} mx_written_compound;

enum { MX_MAX_GROUPS_BYTES = 1000 };

/* Adds "CH3:2 OH:1", or a map as YAML, Python or Julia prints it, to a compound without groups. */
mx_code mx_group_text_parse(mx_model model, const char *text, mx_compound *compound, mx_error *error);

/* With only a name. */
mx_written_compound mx_written_compound_named(const char *name, mx_place place);

/* From a name, or from a map with `name` and perhaps `groups` or `smiles`. The caller frees it, on failure
 * too. */
bool mx_written_compound_read(const mx_loader *loader, const mx_node *node, mx_written_compound *written);
void mx_written_compound_free(mx_written_compound *written);

/* Looks the compound up, and checks and copies its name: the library's, where only a CAS number is given. */
bool mx_compound_name(const mx_loader *loader, mx_written_compound *written, mx_compound *compound);

/* Fills in the groups of a compound that has only its name. Both failures set the error. */
typedef enum { MX_DESCRIBED, MX_BEYOND_MODEL, MX_BADLY_WRITTEN } mx_description;
mx_description mx_compound_describe(const mx_loader *loader, const mx_written_compound *written,
                                    mx_compound *compound);

/* Reads, names and describes the study's next fixed compound. */
bool mx_compound_add_fixed(const mx_loader *loader, const mx_node *node);

/* Advice to append when a name is unknown, or "". In a YAML list, 1,4-dioxane falls apart at its comma. */
const char *mx_compound_name_hint(const char *name);

/* Whether two names differ only in case, or are the library's names for one compound. */
bool mx_compound_names_agree(const char *a, const char *b);

#endif
