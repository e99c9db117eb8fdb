/* One subset under examination, and what the two problems have in common.
 *
 * The feasible set is swept by lines. A line is a vector of weights that shares out whatever the lower bounds
 * leave of the blend; along it runs the solute's fraction, or the solvent flow. */
#ifndef MX_TESTS_NLP_BRUTE_FORCE_SUBJECT_H
#define MX_TESTS_NLP_BRUTE_FORCE_SUBJECT_H

#include "core/record.h"
#include "nlp/problems/extraction/description.h"
#include "nlp/problems/registry.h"
#include "nlp/problems/solubility/description.h"
#include "tests/nlp/brute_force/tangent_plane.h"
#include "tests/support/random.h"

/* A rival point must be stable to rounding error: it may not win by spending the solver's tolerance. */
#define MX_BRUTE_STRICT_DISTANCE (-1e-10)

typedef struct {
    const mx_study *study;
    mx_record subset;
    mx_brute_liquid whole; /* the fixed compounds, then the solvents */
    mx_brute_liquid blend; /* the solvents alone */
    double highest_floor;  /* the most that every blend fraction can reach at once; -1 if bounds conflict */
    double anchor[MX_MAX_SIZE]; /* the weights of a blend well inside the limits on means, if any is */
    int random_starts;          /* of the search's stability tests */
    mx_random random;
} mx_brute_subject;

/* NULL if a parameter is missing. Reads the record's size and solvents. */
mx_brute_subject *mx_brute_subject_create(const mx_study *study, const mx_record *record);
void mx_brute_subject_free(mx_brute_subject *subject);

/* `least` is the floor that the rest of the point puts on every blend fraction; named bounds come on top.
 * A blend outside the limits on means is moved towards the anchor's until it meets them, if that one does. */
void mx_brute_blend_of(const mx_brute_subject *subject, double least, const double *weights, double *blend);
void mx_brute_weights_of(const mx_brute_subject *subject, double least, const double *blend, double *weights);

/* The least margin of the blend to a limit on a mean, relative to the limit; 1 if there is none. */
double mx_brute_limit_margin(const mx_brute_subject *subject, const double *blend);

/* A bracket on a sign change, narrowed by the Illinois method. */
typedef struct {
    double at[2], value[2];
    int last_moved; /* start it at -1 */
} mx_brute_bracket;

double mx_brute_bracket_guess(const mx_brute_bracket *bracket);
/* Returns which end it replaced. */
int mx_brute_bracket_narrow(mx_brute_bracket *bracket, double at, double value);

/* Each replaces `best`, and returns true, if the line holds a feasible point with a better objective. */
bool mx_brute_sweep_solubility(mx_brute_subject *subject, const double *weights, mx_record *best);
bool mx_brute_sweep_extraction(mx_brute_subject *subject, const double *weights, mx_record *best);

/* The least of 1 + x dln(gamma)/dx over the blend's pairs, each taken alone: the paper's Eq. 7 times x. */
double mx_brute_pairwise_margin(const mx_brute_subject *subject, const double *blend);
/* The solute's mole fraction in a record, and the objective at a fraction. */
double mx_brute_solute_of(const mx_study *study, const mx_record *record);
double mx_brute_solubility_objective(const mx_brute_subject *subject, double solute, const double *blend);
/* ln x + ln gamma of the solute, less its value at saturation. Also gives the solution's composition. */
double mx_brute_supersaturation(const mx_brute_subject *subject, double solute, const double *blend,
                                double *x);
double mx_brute_extraction_objective(const mx_study *study, double flow_ratio, const double *extract);

/* Its place in the registry, which seeds depend on. */
static inline int mx_brute_problem_number(const mx_problem *problem) {
    int number = 0;
    while (mx_problems[number] != problem)
        number++;
    return number;
}

#endif
