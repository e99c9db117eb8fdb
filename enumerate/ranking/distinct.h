/* Which rows are distinct. A row is if it beats every smaller subset of its own solvents that the study
 * admits by more than a relative gain, and does not merely repeat a row of equivalent solvents. */
#ifndef MX_ENUMERATE_RANKING_DISTINCT_H
#define MX_ENUMERATE_RANKING_DISTINCT_H

#include "enumerate/rows/list.h"

#define MX_DEFAULT_MIN_GAIN 1e-3

typedef struct {
    mx_record record;
    double best_smaller; /* the best objective of its smaller subsets; NaN if none has one */
} mx_distinct_row;

/* With a list of the layout of a study's shortlist. */
mx_distinct_row mx_distinct_row_at(const mx_row_list *list, size_t place);
void mx_distinct_offer(mx_row_list *list, const mx_distinct_row *row);

/* The gain above which a run by that method must hold distinct rows until it ends. */
double mx_distinct_gain_to_hold(mx_method method);

/* Relative to the best smaller subset, and NaN without one. */
double mx_distinct_gain(const mx_study *study, const mx_distinct_row *row);

/* Of all the subsets that differ from this one only by equivalent solvents, the one with the lowest index.
 * Returns whether that is another. */
bool mx_distinct_first_equivalent(const mx_study *study, const mx_record *record, int *solvents);

/* The objective of a subset's row, or NaN unless it is optimal. */
typedef double (*mx_objective_lookup)(void *context, int size, const int *solvents);

/* It caches the objectives of smaller subsets, in at most 1 MB for each size. */
typedef struct mx_distinct_test mx_distinct_test;
mx_distinct_test *mx_distinct_test_create(const mx_study *study, mx_objective_lookup lookup, void *context);
void mx_distinct_test_free(mx_distinct_test *test); /* NULL is allowed */

/* Saves a later lookup of this row. */
void mx_distinct_test_remember(mx_distinct_test *test, const mx_record *record);

/* Whether an optimal row is distinct, and if so sets *best_smaller. Its own size is looked up only for its
 * first equivalent, which it repeats unless it is better beyond a tie. */
bool mx_distinct_test_row(mx_distinct_test *test, const mx_record *record, double min_gain,
                          double *best_smaller);

#endif
