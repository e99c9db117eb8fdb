/* A column's heading: a name, and then perhaps a suffix with a unit, a condition or a remark.
 *
 * Names are compared without letter case, spaces, hyphens and underscores: "min_size" finds "Min Size". Where
 * a function takes `names`, they are alternatives, the preferred first: "name|solvent". */
#ifndef MX_IO_INPUT_TABLES_HEADING_H
#define MX_IO_INPUT_TABLES_HEADING_H

#include <stdbool.h>

/* From the worst match to the best. */
typedef enum {
    MX_HEADING_OTHER,
    MX_HEADING_SUFFIXED,  /* "bp / °C", "bp in K", "bp_degC" */
    MX_HEADING_BRACKETED, /* "bp (°C)" */
    MX_HEADING_WHOLE,
} mx_heading_match;

/* Against the first of the names. Sets the suffix to what follows that, if they match. */
mx_heading_match mx_heading_compare(const char *heading, const char *names, const char **suffix);

/* The names after the first; NULL if there are none. */
const char *mx_heading_next_name(const char *names);

/* Whether the text is one of the names, alone or with brackets after it. */
bool mx_heading_is(const char *heading, const char *names);

/* Where one of the words first occurs in the heading, in any letter case; or NULL, as for no words. */
const char *mx_heading_find(const char *heading, const char *words);

/* The suffix of a heading whose name is not known; "" if it has none. */
const char *mx_heading_suffix(const char *heading);

/* A new string: the suffix without its brackets, and without what changes no number: a temperature, 1 atm, or
 * a remark beside a unit. */
char *mx_heading_unit(const char *suffix);

/* In K: the temperature that a heading's suffix states, as in "Solubility at 40 C (mg/mL)"; NaN if none. */
double mx_heading_temperature(const char *heading);

bool mx_heading_is_bracketed(const char *text);
/* Whether the text is a unit that is known without brackets around it. */
bool mx_heading_is_unit(const char *text);

#endif
