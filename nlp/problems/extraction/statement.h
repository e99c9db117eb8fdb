/* The blend that cleans a feed best in counter-current equilibrium stages. It minimises the solvent's mass,
 * or flow_weight S/F + carrier_weight x(extract, carrier) - solute_weight x(extract, solute). */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_STATEMENT_H
#define MX_NLP_PROBLEMS_EXTRACTION_STATEMENT_H

#include "core/base/dense.h"
#include "core/stages.h"

#define MX_MIN_CARRIER_GAP 0.01 /* a stage's raffinate has this much more of the carrier than its extract */

/* What no solvent at all means to the solvers, which need a blend: a feed may split well enough by itself. */
#define MX_LEAST_SOLVENT 1e-10

/* Of each liquid between two stages, per unit of feed: with less, a stage is taken to hold one liquid. */
#define MX_LEAST_INNER_FLOW 1e-6

/* The study's settings. */
enum {
    MX_FEED_FLOW,
    MX_MAX_RAFFINATE_SOLUTE, /* 1 for none */
    MX_MIN_RAFFINATE_CARRIER,
    MX_MAX_RAFFINATE_SOLVENT, /* on the solvents' total fraction */
    MX_MIN_MIXER_FRACTION,
    MX_FLOW_WEIGHT,
    MX_CARRIER_WEIGHT,
    MX_SOLUTE_WEIGHT,
    MX_STAGES,
    MX_EXTRACTION_OBJECTIVE,
    MX_MIN_RECOVERY, /* 0 for none */
};
enum { MX_WEIGHTED, MX_SOLVENT_MASS };

/* A record's scalars: two flows in the feed's unit and, with several stages, two figures of the first. Its
 * vectors are the two liquids that leave. */
enum { MX_SOLVENT_FLOW, MX_RAFFINATE_FLOW, MX_DISTRIBUTION, MX_SELECTIVITY };

enum {
    MX_VIOLATES_FLOWS = MX_VIOLATES_OWN,
    MX_VIOLATES_MAX_RAFFINATE_SOLUTE,
    MX_VIOLATES_MIN_RAFFINATE_CARRIER,
    MX_VIOLATES_MAX_RAFFINATE_SOLVENT,
    MX_VIOLATES_MIN_MIXER_FRACTION,
    MX_VIOLATES_TARGET,
    MX_VIOLATES_CARRIER_GAP,
    MX_VIOLATES_MIN_RECOVERY,
    MX_VIOLATES_MAX_RECOVERY,
};

static inline int mx_extraction_stages(const mx_study *study) {
    return (int)study->settings[MX_STAGES];
}

static inline bool mx_extraction_counts_mass(const mx_study *study) {
    return study->settings[MX_EXTRACTION_OBJECTIVE] == MX_SOLVENT_MASS;
}

/* What a mole of a solvent for each mole of feed adds to the objective. */
double mx_extraction_flow_cost(const mx_study *study, double molar_mass);
/* From the solvents' molar masses and their flows per unit of feed. */
double mx_extraction_objective(const mx_study *study, int size, const double *molar_masses,
                               const double *solvents, const double *extract);
double mx_extraction_record_objective(const mx_study *study, const mx_record *record);

double mx_extraction_extract_flow(const mx_study *study, const mx_record *record);
/* A component's mass fraction in the record's extract, over that in a raffinate. */
double mx_extraction_distribution(const mx_study *study, const mx_record *record, const double *raffinate,
                                  int component);

/* Every limit on what leaves, in one form: some components of a liquid make up at most a share of a whole. So
 * a least carrier limits all the others, and a least recovery what the raffinate keeps. */
typedef enum { MX_OF_MOLES, MX_OF_MASS, MX_OF_FEED } mx_whole; /* the last is of one component's flow */
typedef struct {
    const char *key, *name_by_mass;
    mx_constraint constraint;
    int phase;
    unsigned components; /* a bit for each */
    mx_whole whole;
    bool is_minimum; /* the study states it as 1 - most */
    bool is_target;  /* on the solute: what the solvent is there for */
    double stated, most;
} mx_extraction_limit;
enum { MX_MAX_EXTRACTION_LIMITS = 4 + MX_MAX_FEED };

/* Those that the study sets, for a subset of the size. Returns their number. */
int mx_extraction_limits(const mx_study *study, int size, mx_extraction_limit *limits);

/* The share in a liquid whose flow is per unit of feed. Sets its derivatives unless `by` is NULL. */
typedef struct {
    mx_vector fraction;
    double flow;
} mx_share_slopes;
double mx_extraction_share(const mx_study *study, const mx_extraction_limit *limit, int size,
                           const double *molar_masses, const double *x, double flow, mx_share_slopes *by);
double mx_extraction_record_share(const mx_study *study, const mx_extraction_limit *limit,
                                  const mx_record *record);

#endif
