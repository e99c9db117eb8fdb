/* Typed values from the nodes of a study file. Each function returns false after setting the error. Given a
 * NULL node, which is an absent key, it succeeds and leaves the default in place. */
#ifndef MX_IO_INPUT_YAML_VALUES_H
#define MX_IO_INPUT_YAML_VALUES_H

#include <jansson.h>

#include "core/study.h"
#include "io/input/text/units.h"
#include "io/input/yaml/document.h"

/* A study while it is being read. */
typedef struct {
    const char *path;
    const mx_node *root;
    mx_study *study;
    FILE *warnings;
    mx_error *error;
    json_t *account;                 /* of how it was read, as study.h describes; may be NULL */
    bool former_library;             /* with the properties that release 1.1.0 had */
    struct mx_extra_property *extra; /* of study.h; may be NULL */
    struct mx_solid_reading *solid;  /* io/input/solid/reading.h */
} mx_loader;

/* Takes the entry, and adds it to one of the account's lists. */
void mx_loader_account(const mx_loader *loader, const char *list, json_t *entry);

/* Always false. The format may quote the error's own message. */
bool mx_loader_refuse(const mx_loader *loader, mx_place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

bool mx_loader_add_limit(const mx_loader *loader, mx_place place, mx_mean_limit limit);

/* The node is a map with no keys but the known ones. Lists of words end in NULL. */
bool mx_value_map(const mx_loader *loader, const mx_node *node, const char *const *known);
bool mx_value_has_keys(const mx_loader *loader, const mx_node *map, const char *const *required);

bool mx_value_text(const mx_loader *loader, const mx_node *node, const char **text);
bool mx_value_choice(const mx_loader *loader, const mx_node *node, const char *const *choices, int *choice);
bool mx_value_flag(const mx_loader *loader, const mx_node *node, double *value); /* 0 or 1 */
bool mx_value_integer(const mx_loader *loader, const mx_node *node, int *value);

/* Relative to the study file. One from --set that is not there is relative to the working directory. Released
 * with free(). */
char *mx_value_path(const mx_loader *loader, const mx_node *node);

/* What follows the node's number, which may be ""; NULL if there is no number. It sets no error. */
const char *mx_value_unit_text(const mx_node *node);

/* Sets *found to the unit, if one was written. */
bool mx_value_quantity(const mx_loader *loader, const mx_node *node, const mx_units *units, double *value,
                       const mx_unit **found);

/* The rest may carry a unit, and give mole fractions, K, J/mol and kmol/h. Molar masses are in g/mol. */
bool mx_value_number(const mx_loader *loader, const mx_node *node, double *value);
bool mx_value_fraction(const mx_loader *loader, const mx_node *node, double *value);
/* The same, or a mass fraction, for the keys that can take one. */
bool mx_value_any_fraction(const mx_loader *loader, const mx_node *node, double *value, bool *by_mass);
/* Of one compound, from 0 to 1. */
bool mx_value_share(const mx_loader *loader, const mx_node *node, double *value);
bool mx_value_temperature(const mx_loader *loader, const mx_node *node, double *value);
bool mx_value_enthalpy(const mx_loader *loader, const mx_node *node, double molar_mass, double *value);
bool mx_value_flow(const mx_loader *loader, const mx_node *node, double molar_mass, double *value);

#endif
