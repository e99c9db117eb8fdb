/* The published groups and interaction parameters of every model. Pointers are to static tables. */
#ifndef MX_CHEMISTRY_PARAMETERS_H
#define MX_CHEMISTRY_PARAMETERS_H

#include "chemistry/formula.h"
#include "core/base/error.h"
#include "core/study.h"

/* NULL if the model has no main group of that published number. */
const char *mx_parameters_main_group_name(mx_model model, int number);

/* Every subgroup in turn, for index = 0, 1, ...; then NULL. */
const mx_subgroup *mx_parameters_subgroup_at(mx_model model, int index);

/* The atoms that a subgroup stands for in this model, or NULL if there is no such number; and a compound's.
 */
const char *mx_parameters_formula(mx_model model, int number);
mx_formula mx_parameters_sum_formula(mx_model model, const mx_compound *compound);

/* False if the parameter is missing, which is not the same as zero, and for from == to. */
bool mx_parameters_interaction(mx_model model, int from, int to, mx_interaction *interaction);

/* The model with the same groups and a parameter for every pair of them. */
mx_model mx_parameters_complete_model(mx_model model);

/* The name of the model whose groups and published parameters this one has: its own, but for `fitted`. */
const char *mx_parameters_name(mx_model model);

/* Whether the compound's groups add up to the formula. If not: "its groups add up to CHO, not H2O". */
bool mx_parameters_match_formula(mx_model model, const mx_compound *compound, const char *formula,
                                 mx_error *why);

/* Adds `count` of one of the model's subgroups to a compound that started zeroed. Keeps its groups distinct
 * and ascending, and its molar mass up to date. False, with no change, beyond MX_MAX_COMPOUND_GROUPS. */
bool mx_parameters_add_group(mx_model model, const mx_subgroup *subgroup, int count, mx_compound *compound);

/* Look up what a user wrote: a published number, or a name in any case and usual spelling (CHCl3, aCH,
 * cyCH2, "OH (P)"). An unknown or ambiguous one is MX_BAD_INPUT. The message gives the candidates or
 * suggestions, and the caller adds the file and line. A subgroup's name also finds its main group. */
mx_code mx_parameters_find_subgroup(mx_model model, const char *text, const mx_subgroup **subgroup,
                                    mx_error *error);
mx_code mx_parameters_find_main_group(mx_model model, const char *text, int *number, mx_error *error);

/* How many subgroups the text could mean: 0 if unknown, above 1 if ambiguous. */
int mx_parameters_count_meanings(mx_model model, const char *text);

#endif
