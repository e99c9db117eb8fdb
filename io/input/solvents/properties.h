/* The candidates' properties: from a column of the user's table, or else from the library. */
#ifndef MX_IO_INPUT_SOLVENTS_PROPERTIES_H
#define MX_IO_INPUT_SOLVENTS_PROPERTIES_H

#include "io/input/solvents/candidates.h"

typedef enum {
    MX_PROPERTY_MOLAR_MASS,
    MX_PROPERTY_MELTING_POINT,
    MX_PROPERTY_BOILING_POINT,
    MX_PROPERTY_ICH_CLASS,
    MX_PROPERTY_CHEM21, /* from 1, recommended, to 4, highly hazardous */
    MX_PROPERTY_COLUMN,
} mx_property_kind;

typedef struct {
    mx_property_kind kind;
    int column; /* -1 if the table has none */
    mx_property label;
} mx_property_source;

/* Each returns false after setting the loader's error. */

bool mx_property_find(const mx_candidates *list, const char *name, mx_place place,
                      mx_property_source *source);

/* Fills a value for each kept candidate, NaN where it has none. A unit in the cells may complete the label.
 */
bool mx_property_read(const mx_candidates *list, mx_property_source *source, double *values);

/* A value of the property as the study file writes it, in the unit of those. */
bool mx_property_read_node(const mx_candidates *list, const mx_property_source *source, const mx_node *node,
                           double *value);

/* Whether a cell is empty, or says in one of the usual ways that there is no value. */
bool mx_property_is_blank(const char *cell);

/* Sets the liquid range, density and miscibility to the library's. The entry may be NULL. */
void mx_solvent_take_library_properties(mx_solvent *solvent, const mx_library_solvent *known);

#endif
