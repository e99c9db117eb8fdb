/* Crystallisation by brute force, with the second UNIFAC of tests/nlp/brute_force. It shares no search code
 * and no thermodynamics with nlp/. */
#ifndef MX_TESTS_NLP_CRYSTALLISATION_GRID_SEARCH_H
#define MX_TESTS_NLP_CRYSTALLISATION_GRID_SEARCH_H

#include "core/record.h"

typedef struct mx_grid_search mx_grid_search;

/* For a study whose one subset is all of its solvents. NULL if a parameter is missing. */
mx_grid_search *mx_grid_search_create(const mx_study *study);
void mx_grid_search_free(mx_grid_search *search);

/* NULL if an optimal record meets every equation and constraint and its flags are right; else what is wrong.
 */
const char *mx_grid_search_recheck(mx_grid_search *search, const mx_record *record);

/* The least loss found, or solvent use if that is the objective, or infinity. It pairs every start of a grid
 * with every end of another, then climbs from the best pairs and from the answer, if that is optimal. Sets
 * the blends and the start that give it. */
double mx_grid_search_run(mx_grid_search *search, const mx_record *answer, mx_record *found);

#endif
