/* The published UNIFAC tables, as compiled in. Read them through chemistry/parameters.h.
 * data/README.md names the sources. */
#ifndef MX_DATA_TABLES_H
#define MX_DATA_TABLES_H

#include <stddef.h>

#include "core/study.h"

typedef struct {
    int number;
    const char *name;
} mx_main_group_row;

typedef struct {
    mx_subgroup subgroup;
    const char *formula;   /* the atoms that the subgroup stands for in this model */
    const char *spellings; /* other names in use, separated by spaces; may be NULL */
} mx_subgroup_row;

/* Both directions of a pair of main groups, low < high. Each array holds a (K), b and c (1/K). */
typedef struct {
    int low, high;
    double low_to_high[3], high_to_low[3];
} mx_pair_row;

typedef struct {
    size_t main_group_count, subgroup_count, pair_count;
    const mx_main_group_row *main_groups;
    const mx_subgroup_row *subgroups;
    const mx_pair_row *pairs; /* ascending by low, then high */
    /* The complete table: a row for each main group m, and in it a(m,k), or a(m,k) and b(m,k), for each k.
     * Both go in the order of main_groups. */
    size_t complete_terms;
    const double *complete;
} mx_model_tables;

/* The same for a model and its complete version. */
const mx_model_tables *mx_tables_of(mx_model model);

#endif
