/* What a study's disjunctive model is made of. A blend has max_size slots, counted from 0 here and from 1 in
 * names. A blend of n solvents fills the first n, in input order. */
#ifndef MX_NLP_GDP_STRUCTURE_H
#define MX_NLP_GDP_STRUCTURE_H

#include "nlp/gdp/algebra/program.h"
#include "nlp/gdp/domain.h"
#include "nlp/solvers/solver.h"

enum { MX_GDP_MAX_LIQUIDS = 4, MX_GDP_MAX_OWN = 4 * MX_MAX_SIZE };

/* body (relation) 0 in the disjuncts of the sizes from first to last. */
typedef struct {
    char *name;
    const mx_expr *body;
    mx_relation relation;
    int first, last;
} mx_conditional;

/* Indexed as in nlp/gdp/compounds.h. */
typedef struct {
    const mx_expr *of[MX_MAX_PROPERTIES];
} mx_gdp_properties;

/* The properties at one temperature. */
typedef struct {
    const char *name; /* NULL at the study's */
    mx_compounds *compounds;
    mx_gdp_properties slots[MX_MAX_SIZE]; /* those made so far */
} mx_gdp_isotherm;

/* The components are the fixed compounds, then the slots. A blend has only the first four members. */
typedef struct {
    const char *name;
    const mx_expr *fractions[MX_MAX_COMPONENTS];
    const mx_expr **amounts, *solvent_mass; /* kept by nlp/gdp/products.h */
    mx_gdp_isotherm *isotherm;
    mx_interval limits[MX_MAX_FEED]; /* on the fixed compounds' mole fractions */
    mx_gdp_domain *domain; /* NULL in release 1.0.0's models, which have none of the bounds that it proves */
    mx_interval *ranges[MX_MAX_FEED + 1]; /* of ln gamma by candidate: each fixed compound's, then a slot's */
    mx_gdp_properties mean;
    const mx_expr *area_by_volume;              /* Q/R; NULL without a domain */
    const mx_expr *ln_gamma[MX_MAX_COMPONENTS]; /* where the problem needs them */
} mx_gdp_liquid;

typedef struct mx_gdp_model mx_gdp_model;

/* Whether an objective is an amount of dissolved solute, which a claim may then give in other units. */
typedef enum {
    MX_OBJECTIVE_PLAIN,
    MX_OBJECTIVE_MOLE_FRACTION,
    MX_OBJECTIVE_G_PER_KG,
    MX_OBJECTIVE_MG_PER_ML
} mx_objective_basis;

/* A point has one value for each column of the program. */
typedef struct mx_gdp_problem {
    void (*state)(mx_gdp_model *model);
    /* Both set the continuous variables that have no definition, once the binaries are set. */
    void (*place)(const mx_gdp_model *model, const mx_record *record, double *point);
    void (*guess)(const mx_gdp_model *model, int size, const double *blend, double *point);
    /* Fills in the record, whose size is set. */
    void (*read)(const mx_gdp_model *model, const double *point, mx_record *record);
    bool scalars_in_every_answer; /* `gdp` prints their columns for the other problems too, empty */
    const char *looseness;        /* a sentence on how the model is looser than the study; may be NULL */

    /* The rest is for claims, and may be left out. */
    mx_objective_basis (*objective_basis)(const mx_study *study);
    /* A bit for each of its fields that is a choice, as the blend is. Such a vector is of the solvents. */
    unsigned claimed_scalars, claimed_vectors;
    /* With any of those: completes the record at exactly its blend and those fields, and rechecks it. */
    mx_violation (*evaluate)(const mx_study *study, mx_solver *solver, mx_record *record);
} mx_gdp_problem;

struct mx_gdp_model {
    const mx_study *study;
    mx_gdp_variant variant;
    const mx_gdp_problem *problem;
    const mx_compounds *compounds; /* the first isotherm's */
    mx_program program;
    const mx_expr *zero;

    const mx_expr **assigned[MX_MAX_SIZE];    /* binaries, by slot and candidate */
    const mx_expr **used;                     /* by candidate: its sum over the slots */
    const mx_expr *has_size[MX_MAX_SIZE + 1]; /* binaries, by size; a constant 1 in a restricted model */
    mx_gdp_isotherm isotherms[1 + MX_GDP_MAX_LIQUIDS]; /* the first is at the study's temperature */
    int conditional_count;
    mx_conditional *conditionals;

    /* Linear, and least where the objective is best. Unlike a solubility, it is never tiny. */
    const mx_expr *cost;
    /* Both NULL, unless the program's objective is a function of the study's, for the sake of scaling. */
    const mx_expr *objective;    /* the study's */
    const char *objective_scale; /* that function, as in "the logarithm" */

    /* Indexed as the problem likes. */
    mx_gdp_liquid liquids[MX_GDP_MAX_LIQUIDS];
    const mx_expr *own[MX_GDP_MAX_OWN];
};

#endif
