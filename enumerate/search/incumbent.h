/* The best blend that a search knows. */
#ifndef MX_ENUMERATE_SEARCH_INCUMBENT_H
#define MX_ENUMERATE_SEARCH_INCUMBENT_H

#include "core/record.h"

typedef struct {
    double tie; /* objectives this close, relatively, are equal */
    double
        best_objective; /* the best objective seen, or NaN. Targets follow this, so they never fall back. */
    mx_record best;     /* the smallest subset seen that ties with that */
} mx_incumbent;

mx_incumbent mx_incumbent_create(double gap);

/* Passes over a record that is not optimal. Returns whether it is the new best. */
bool mx_incumbent_offer(mx_incumbent *incumbent, const mx_study *study, const mx_record *record);
void mx_incumbent_merge(mx_incumbent *incumbent, const mx_study *study, const mx_incumbent *other);

/* The gap to the best objective that keeps the target within `gap` of the best. */
double mx_incumbent_gap(const mx_incumbent *incumbent, double gap);
double mx_incumbent_target(const mx_incumbent *incumbent, const mx_study *study, double gap);

#endif
