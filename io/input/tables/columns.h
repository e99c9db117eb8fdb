/* Which column of a table has which role. None is guessed at in silence: a reader takes each of its roles,
 * and then lists the table for `check`.
 *
 *     static const mx_role temperature = {"temperature", "temperature|T", .has_unit = true};
 *     mx_input_table_read(path, (const char *[]){mx_column_headings(loader, &temperature), NULL}, &table,
 * ...); mx_column_take(loader, &table, &temperature, &column); mx_columns_warn_unused(loader, &table);
 *     mx_columns_list(loader, "measured", &table);
 *
 * For a table that no study names, the loader needs only its warnings and its error. */
#ifndef MX_IO_INPUT_TABLES_COLUMNS_H
#define MX_IO_INPUT_TABLES_COLUMNS_H

#include "io/input/tables/table.h"
#include "io/input/yaml/values.h"

/* What a cell would give in a role, as a number that serves only to compare it. NaN if it cannot be read. */
typedef double mx_cell_meaning(const mx_input_table *table, int row, int column, const void *context);

typedef struct {
    const char *key;      /* under the study key `columns` */
    const char *headings; /* that are taken for it, as names for heading.h */
    const char *words;    /* another heading that holds one of these is not taken, but warned of */
    const char *unless;   /* a heading that holds one of these is neither */
    bool is_property;
    bool has_unit;     /* so a heading may have any suffix */
    bool is_one_value; /* columns in different units hold the same quantity, and the first will do */
    bool whole_wins;   /* a heading with no suffix is preferred to those with one, whatever they hold */

    mx_cell_meaning *meaning; /* NULL compares the cells as they are written */
    const void *context;
    double tolerance; /* relative */
} mx_role;

/* The heading that `columns` gives the role, or else its usual ones. */
const char *mx_column_headings(const mx_loader *loader, const mx_role *role);
/* The role's entry under `columns`, or NULL. */
const mx_node *mx_column_setting(const mx_loader *loader, const char *key);
/* For an entry that a reader obeys without mx_column_take. */
void mx_column_note_settled(const mx_loader *loader, const mx_node *setting);

/* Sets the column, to -1 if there is none, and notes its role and unit in the table. False, with the loader's
 * error, if two columns could have the role and differ, or if `columns` names one that is absent. */
bool mx_column_take(const mx_loader *loader, mx_input_table *table, const mx_role *role, int *column);

/* Whether any cell of the column is a number. */
bool mx_column_holds_numbers(const mx_input_table *table, int column);

/* Names the columns that hold values and have no role, and returns how many there are. */
int mx_columns_warn_unused(const mx_loader *loader, const mx_input_table *table);

/* Adds the columns to the loader's account. The table goes by the study key that names it. */
void mx_columns_list(const mx_loader *loader, const char *key, const mx_input_table *table);

/* The study key `columns`: its form before the tables are read, and afterwards that each entry was used. */
bool mx_columns_check_form(const mx_loader *loader);
bool mx_columns_check_use(const mx_loader *loader);

#endif
