/* The equations of counter-current equilibrium stages, per unit of feed, and Newton's method on them. The
 * feed enters the first stage, where the extract leaves, and the fresh solvent the last, where the raffinate
 * leaves. Those two flows may be slightly negative, so that a solver can approach the point where one
 * vanishes. docs/theory/multistart.md has the method. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_COLUMN_CASCADE_H
#define MX_NLP_PROBLEMS_EXTRACTION_COLUMN_CASCADE_H

#include "nlp/problems/extraction/statement.h"
#include "nlp/thermo/kernels.h"

typedef struct {
    const mx_study *study;
    const mx_kernels *kernels;
    const mx_mixture *mixture; /* the feed's components, then the solvents */
    int size, stage_count;     /* of solvents, and of stages */
} mx_extractor;

/* The two liquids that leave a stage. */
typedef struct {
    double flows[MX_PHASE_COUNT];
    mx_vector x[MX_PHASE_COUNT];
} mx_cascade_stage;

typedef struct {
    double solvents[MX_MAX_SIZE]; /* the fresh flows, all positive */
    mx_cascade_stage stages[MX_MAX_STAGES];
} mx_cascade;

/* A stage's unknowns are ln x of each liquid's components, and then the two flows. */
enum { MX_STAGE_UNKNOWNS = MX_PHASE_COUNT * (MX_MAX_COMPONENTS + 1) };

static inline int mx_cascade_fraction_at(const mx_extractor *column, int phase, int component) {
    return phase * column->mixture->count + component;
}

static inline int mx_cascade_flow_at(const mx_extractor *column, int phase) {
    return MX_PHASE_COUNT * column->mixture->count + phase;
}

/* Each unknown's derivatives by the logarithm of each solvent's flow, and after those its Newton correction.
 */
typedef struct {
    double of[MX_MAX_STAGES][MX_STAGE_UNKNOWNS][MX_MAX_COMPONENTS + 1];
    double correction; /* the largest, relative */
    double rounding;   /* of a solved cascade: the correction that was left for want of digits, or 0 */
} mx_cascade_slopes;

void mx_cascade_copy(const mx_extractor *column, const mx_cascade *from, mx_cascade *to);

/* How much more carrier a stage's raffinate holds than its extract. */
double mx_cascade_gap(const mx_extractor *column, const mx_cascade_stage *stage);

/* The flow of a component into a stage. */
double mx_cascade_inflow(const mx_extractor *column, const mx_cascade *cascade, int stage, int component);

/* False if the equations are singular. */
bool mx_cascade_linearise(const mx_extractor *column, const mx_cascade *cascade, mx_cascade_slopes *slopes);

/* Takes the Newton step to the given solvent flows, or as much of it as is safe. Returns that share: 0 if the
 * two liquids of a stage are merging or one is vanishing. */
double mx_cascade_advance(const mx_extractor *column, const mx_cascade_slopes *slopes, const double *solvents,
                          mx_cascade *cascade);

/* Follows a cascade, which need not be solved, to the solution at the given flows, and sets the slopes there.
 */
bool mx_cascade_solve(const mx_extractor *column, const double *solvents, mx_cascade *cascade,
                      mx_cascade_slopes *slopes);

/* Rounds of successive substitution, which is slow but needs only positive flows to start from. */
void mx_cascade_refine(const mx_extractor *column, int rounds, mx_cascade *cascade);

/* A start: every stage like the given one, then some of those rounds. */
void mx_cascade_guess(const mx_extractor *column, const double *solvents, const mx_cascade_stage *like,
                      int rounds, mx_cascade *cascade);

#endif
