/* What one subset does at any blend, feasible or not: for plots, and for saying what limits an answer. */
#ifndef MX_NLP_SOLVERS_LANDSCAPE_H
#define MX_NLP_SOLVERS_LANDSCAPE_H

#include "nlp/solvers/solver.h"

typedef struct mx_landscape mx_landscape;

/* The study of one subset alone. It borrows the study's arrays, and `solvents`, which it fills. */
mx_study mx_landscape_narrow(const mx_study *study, const mx_record *subset, mx_solvent *solvents);

/* For the subset of the record. The study must outlive the landscape. */
mx_landscape *mx_landscape_create(const mx_study *study, const mx_record *subset);
void mx_landscape_free(mx_landscape *landscape);

typedef struct {
    double objective;     /* NaN where nothing saturates, or no amount of the blend meets the specification */
    bool unstable;        /* a liquid would split, whether or not the study forbids that */
    mx_constraint broken; /* the first of the study's constraints that the blend breaks, if any */
} mx_sample;

/* The fractions are at least 0 and sum to 1. */
mx_sample mx_landscape_sample(mx_landscape *landscape, const double *blend);

/* Whether a slight change of the blend breaks the constraint, with the bounds on composition lifted. */
bool mx_landscape_borders(mx_landscape *landscape, const double *blend, mx_constraint constraint);

/* If the study's bounds or limits leave the subset no blend: its best objective without them, and which of
 * the two it is. Otherwise NaN. */
double mx_landscape_forgone(const mx_study *study, const mx_record *subset, mx_constraint *cause);

/* Tries up to a few hundred blends spread within the bounds and limits, and counts the first constraint that
 * each breaks. Returns how many were tried: 0 if there is no such blend, and then only the cause is counted.
 */
int mx_landscape_survey(mx_landscape *landscape, int counts[MX_CONSTRAINT_COUNT]);

#endif
