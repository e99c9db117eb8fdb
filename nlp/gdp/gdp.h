/* A study as a mixed-integer nonlinear program: see docs/theory/formulations.md. */
#ifndef MX_NLP_GDP_GDP_H
#define MX_NLP_GDP_GDP_H

#include "core/base/error.h"
#include "core/problem.h"

typedef enum { MX_GDP_BIG_M, MX_GDP_HULL, MX_GDP_RESTRICTED } mx_gdp_formulation;

/* As --formulation spells them, indexed by the enum and ended by NULL. */
extern const char *const mx_gdp_formulation_names[];

/* How a mole fraction is multiplied by a property of the solvent that the binaries choose. */
typedef enum { MX_GDP_SPLIT, MX_GDP_BILINEAR } mx_gdp_products;
extern const char *const mx_gdp_products_names[];

/* Release 1.0's models had looser bounds, and so other rows. They are built only to read their solutions. */
typedef enum { MX_GDP_CURRENT, MX_GDP_RELEASE_1_0 } mx_gdp_edition;

/* Which model of a study. The sizes lie within the study's, and are equal for a restricted model. */
typedef struct {
    mx_gdp_formulation formulation;
    int min_size, max_size;
    mx_gdp_products products;
    mx_gdp_edition edition;
} mx_gdp_variant;

typedef struct {
    int variables, binaries; /* the first includes the second */
    int constraints, nonlinear_constraints;
} mx_gdp_dimensions;

enum { MX_GDP_DEFAULT_STARTS = 4 };

typedef struct {
    int starts;        /* 0 for the default, which also stops at half of the subsets */
    double time_limit; /* seconds; 0 for none */
    /* May be NULL. Called with each subset visited, whose status says whether a point was found. */
    void (*on_visit)(void *context, int start, const mx_record *visited);
    void *context;
} mx_gdp_settings;

typedef struct {
    /* The best local optimum met; its index is not set. If there is none, its size is 0 and its status is
     * infeasible, or failed if every subproblem broke down. Its stability flags come from the tangent-plane
     * test, which is no part of the model. */
    mx_record record;
    mx_gdp_dimensions dimensions;
    /* A local optimum with continuous binaries (on a long list, at the largest size), so no bound; NaN if
     * none was found. */
    double relaxation;
    int starts;     /* begun */
    int iterations; /* master problems solved */
    int subsets_visited, subsets_failed;
    bool timed_out;
    double seconds;
} mx_gdp_answer;

/* Outer approximation. Without a time limit the answer is repeatable. MX_BAD_INPUT if the model would hold no
 * subset, as when a restricted size is below the number of required solvents. */
mx_code mx_gdp_solve(const mx_study *study, mx_gdp_variant variant, const mx_gdp_settings *settings,
                     mx_gdp_answer *answer, mx_error *error);

/* Whether the model is looser than the study because Eq. 7 stands in for `miscibility: stable`. */
bool mx_gdp_replaces_stability(const mx_study *study);

/* What another solver found for an exported model. */
typedef struct {
    mx_gdp_variant variant;
    mx_record record; /* unchecked: its subset and its point */
} mx_gdp_decoded;

/* Recognises which of the study's models has these dimensions and values, given in the order of its .nl file.
 * Without values, the record's size is 0. MX_BAD_INPUT, with the cause, if the values are no subset's point
 * in any model; the variant's max_size is then 0 unless a model has the dimensions. */
mx_code mx_gdp_decode(const mx_study *study, int constraint_count, int variable_count, const double *values,
                      mx_gdp_decoded *decoded, mx_error *error);

#endif
