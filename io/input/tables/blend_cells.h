/* The cells that say which blend a row is about, in claims and in measurements: "ethanol + water", and
 * "70 30 vol%". A unit in a cell or above its column is obeyed or refused. */
#ifndef MX_IO_INPUT_TABLES_BLEND_CELLS_H
#define MX_IO_INPUT_TABLES_BLEND_CELLS_H

#include "core/study.h"
#include "io/input/tables/table.h"

/* A column of -1 is empty, and row -1 is the heading. */
typedef struct {
    const mx_input_table *table;
    int row, column;
} mx_input_cell;

/* A pure number or a percentage; and what a number without any unit gets. */
extern const mx_units mx_units_plain;
extern const mx_unit mx_no_unit;

/* Lists of units, ended by NULL. The last says what is expected. */
extern const mx_units *const mx_blend_units[];

/* A number's own unit, or else its column's. A bare % under `wt%`, `mol%` or `vol%` is that. */
mx_code mx_cell_choose_unit(mx_input_cell cell, const mx_units *const *lists, const char *own,
                            const mx_unit **unit, mx_error *error);

/* mx_number_parse, for a part of the cell. */
mx_code mx_cell_parse(mx_input_cell cell, const char *text, mx_number *number, const char **rest,
                      mx_error *error);

/* Its message names no file. */
typedef mx_code mx_solvent_finder(const void *context, const char *name, int *index, mx_error *error);

/* Distinct solvents, in the order written. */
mx_code mx_cell_read_solvents(mx_input_cell cell, mx_solvent_finder *find, const void *context, int *size,
                              int *solvents, mx_error *error);

/* Amounts in moles, on no particular scale, and half a unit of the last digit of each. `solvents` index
 * `listed`. An empty cell sets *given to false, and nothing else. */
mx_code mx_cell_read_blend(mx_input_cell cell, const mx_solvent *listed, int size, const int *solvents,
                           bool *given, double *moles, double *rounding, mx_error *error);

#endif
