/* A study's limits on means over the solute-free blend, weighted by mass; a bound may be by volume. */
#ifndef MX_CORE_LIMITS_H
#define MX_CORE_LIMITS_H

#include "core/study.h"

/* A bound on one solvent's mass fraction holds only in the subsets that have that solvent. */
bool mx_limit_applies(const mx_mean_limit *limit, int size, const int *solvents);

/* What the limit averages, for one of the study's solvents: its property, or 1 or 0. Exact. */
double mx_limit_term(const mx_study *study, const mx_mean_limit *limit, int solvent);

/* What the limit's tolerance is relative to, in the unit of its terms: its value, or for a limit of 0 the
 * least of its terms that is not 0. */
double mx_limit_scale(const mx_study *study, const mx_mean_limit *limit);

/* The limit holds where the sum of amount times coefficient over the solvents is at least 0. It is
 * molar_mass (term - value), negated for a maximum, times a positive scale that brings it near 1. */
double mx_limit_coefficient(const mx_study *study, const mx_mean_limit *limit, int solvent);

double mx_limit_mean(const mx_study *study, const mx_mean_limit *limit, int size, const int *solvents,
                     const double *blend);

/* By how much the blend breaks the limit, relative to its value; at most 0 if it holds. */
double mx_limit_excess(const mx_study *study, const mx_mean_limit *limit, int size, const int *solvents,
                       const double *blend);

/* Whether nothing in the study tells two of its solvents apart: the model, `require`, rules, bounds or
 * limits. */
bool mx_study_cannot_tell(const mx_study *study, int a, int b);

/* A new string such as "limits.price.max" or "bounds.water.min". */
char *mx_limit_name(const mx_study *study, const mx_mean_limit *limit);

#endif
