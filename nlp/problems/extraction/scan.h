/* The seeds of one stage's sweeps. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_SCAN_H
#define MX_NLP_PROBLEMS_EXTRACTION_SCAN_H

#include "nlp/problems/extraction/nlp.h"

/* Mostly water, and one liquid. */
bool mx_extraction_has_plain_feed(const mx_subproblem *subproblem);
bool mx_extraction_is_routine(const mx_subproblem *subproblem);
int mx_extraction_scan_limit(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                             mx_seed *seeds);
int mx_extraction_scan_flows(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                             mx_seed *seeds);
/* For an extract that the blend drives out of the carrier, instead of forming it. */
int mx_extraction_scan_expulsion(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                                 mx_seed *seeds);
/* The scan at the limit again, for studies that are not routine. */
int mx_extraction_scan_finely(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                              mx_seed *seeds);

#endif
