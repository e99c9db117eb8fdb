/* The candidates' properties: from a column of the user's table, or else from the library. */
#ifndef MX_IO_INPUT_SOLVENTS_PROPERTIES_H
#define MX_IO_INPUT_SOLVENTS_PROPERTIES_H

#include "io/input/solvents/property_cells.h"

/* Each returns false after setting the loader's error. */

/* The property that a key of `select` or `limits` names. */
bool mx_property_find(mx_candidates *list, const char *name, mx_place place, mx_property_source *source);

/* Fills a value for each kept candidate, NaN where it has none. A unit in the cells may complete the label.
 */
bool mx_property_read(const mx_candidates *list, mx_property_source *source, double *values);

/* Gives each of the study's solvents its liquid range, density and miscibility. A column that cannot be read
 * is an error only where the study depends on it, and worth a warning only where the library cannot stand in.
 */
bool mx_properties_fill(mx_candidates *list, bool needs_liquid_range);

/* Once every role is taken: where a candidate's liquid range is unknown, warns of each column of temperatures
 * that has no role, whatever its heading's language. */
void mx_properties_warn_of_temperatures(const mx_candidates *list);

/* Sets those four to the library's. The entry may be NULL. */
void mx_solvent_take_library_properties(mx_solvent *solvent, const mx_library_solvent *known);

#endif
