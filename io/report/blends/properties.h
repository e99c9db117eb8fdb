/* Blends by the properties that a study names. */
#ifndef MX_IO_REPORT_BLENDS_PROPERTIES_H
#define MX_IO_REPORT_BLENDS_PROPERTIES_H

#include "enumerate/ranking/distinct.h"

#include <stddef.h>

/* Over the solute-free blend, weighted by mass. */
double mx_property_mean(const mx_study *study, int property, const mx_record *record);
/* Where a property is a class, and no limit makes a number of it: the blend's worst, in words. Otherwise
 * NULL. */
const char *mx_property_grade(const mx_study *study, int property, const mx_record *record);

/* A new printable string such as "price (EUR/kg)". */
char *mx_property_title(const mx_property *property);

typedef struct {
    mx_record record; /* each solvent replaced by its equivalent with the best value, so in any order */
    double mean;
    bool dominated; /* another is as good in both the objective and the mean, and better in one */
} mx_rated_blend;

/* A new array, in the order of the rows, which are best first. */
mx_rated_blend *mx_property_rate(const mx_study *study, int property, const mx_distinct_row *rows,
                                 size_t count);

#endif
