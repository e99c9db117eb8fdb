/* One value of a property, in a table's cell or in the study file. */
#ifndef MX_IO_INPUT_SOLVENTS_PROPERTY_CELLS_H
#define MX_IO_INPUT_SOLVENTS_PROPERTY_CELLS_H

#include "io/input/solvents/candidates.h"

typedef enum {
    MX_PROPERTY_MOLAR_MASS,
    MX_PROPERTY_MELTING_POINT,
    MX_PROPERTY_BOILING_POINT,
    MX_PROPERTY_ICH_CLASS,
    MX_PROPERTY_CHEM21, /* from 1, recommended, to 4, highly hazardous */
    MX_PROPERTY_DENSITY,
    MX_PROPERTY_FLASH_POINT,
    MX_PROPERTY_WATER_MISCIBLE, /* 1 or 0 */
    MX_PROPERTY_COLUMN,
} mx_property_kind;

typedef struct {
    mx_property_kind kind;
    int column;         /* -1 if the table has none */
    bool is_as_written; /* the values are in the column's unit, not the library's */
    mx_property label;
} mx_property_source;

bool mx_property_is_graded(mx_property_kind kind);

/* Whether a cell is empty, or says in one of the usual ways that there is no value. */
bool mx_property_is_blank(const char *cell);

/* The value arrives as the library's, or NaN, and stays so if the cell holds none. A unit in the cell may
 * complete the label. */
mx_code mx_property_read_cell(const mx_input_table *table, int row, mx_property_source *source, double *value,
                              mx_error *error);

/* What follows or precedes a cell's number; NULL if it holds none, or a 0, which needs no unit. */
const char *mx_property_cell_suffix(const mx_input_table *table, int row, int column);

/* A value as the study file writes it, in the label's unit. False after setting the loader's error. */
bool mx_property_read_node(const mx_loader *loader, const mx_property_source *source, const mx_node *node,
                           double *value);

/* Temperatures and densities convert. False, with no change, for other units. */
bool mx_property_convert(const char *from, const char *to, double *value);

#endif
