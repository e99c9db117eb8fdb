/* The extraction stage of one subset, in variables that make its whole domain a bounded box:
 *     the extract's area fractions, then the raffinate's (potential.h);
 *     the extract's share of the mixer's area;
 *     the moles of feed, then of each solvent, per unit of the mixer's area.
 * An unlimited solvent flow is a feed that tends to 0, and a vanishing raffinate is a share of 1. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_PROOF_STAGE_H
#define MX_NLP_PROBLEMS_EXTRACTION_PROOF_STAGE_H

#include "nlp/bounds/branching.h"
#include "nlp/bounds/liquids/potential.h"
#include "nlp/problems/extraction/statement.h"

typedef struct {
    const mx_study *study;
    mx_record subset;
    mx_potential_model model;
    int count;                      /* of components: the feed's, then the solvents */
    int share, feed, first_solvent; /* indices of variables; phase p starts at p * count */
    int variable_count;
    int limit_count;
    mx_extraction_limit limits[MX_MAX_EXTRACTION_LIMITS];
    mx_interval molar_masses[MX_MAX_COMPONENTS];
    mx_interval relative_masses[MX_MAX_SIZE]; /* the solvents' molar masses over the feed's */
} mx_stage;

/* The enclosure is the subset's, with the feed. */
void mx_stage_load(mx_stage *stage, const mx_study *study, const mx_record *subset,
                   const mx_enclosure *enclosure);

/* The objective of every feasible point of the study is at least this. */
double mx_stage_trivial_bound(const mx_study *study, int size);

/* Holds every feasible point. */
void mx_stage_domain(const mx_stage *stage, mx_box *box);

/* The blend, flows, liquids and objective at the variables, to rounding. Feasibility is not checked. */
void mx_stage_record(const mx_stage *stage, const double *variables, mx_record *record);

#endif
