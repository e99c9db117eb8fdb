/* The seeds of a column's sweeps. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_COLUMN_SCAN_H
#define MX_NLP_PROBLEMS_EXTRACTION_COLUMN_SCAN_H

#include "nlp/solvers/subproblem.h"

int mx_extractor_scan(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat, mx_seed *seeds);
/* For studies that are not routine: with an extract that the blend drives out of the carrier. */
int mx_extractor_scan_expulsion(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                                mx_seed *seeds);

/* Starts afresh from each rung of flows, to get beyond those through which a cascade cannot be followed. It
 * lays no seeds unless the search has met such an obstacle, or the feed splits by itself. */
int mx_extractor_scan_beyond(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                             mx_seed *seeds);

#endif
