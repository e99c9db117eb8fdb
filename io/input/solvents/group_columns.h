/* A solvent table with a column of counts for each group. */
#ifndef MX_IO_INPUT_SOLVENTS_GROUP_COLUMNS_H
#define MX_IO_INPUT_SOLVENTS_GROUP_COLUMNS_H

#include "io/input/solvents/candidates.h"

/* Whether the row is such a table's header. Anything but a group may stand above the names, which come first.
 */
bool mx_group_columns_head(const mx_input_row *row, mx_model model);

/* Adds the counts to the rows' groups, if the user says that the table has them or it is found to. */
bool mx_group_columns_read(mx_candidates *list, bool is_certain, bool *found);

#endif
