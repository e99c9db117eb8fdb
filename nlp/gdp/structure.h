/* What a study's disjunctive model is made of. A blend has max_size slots, counted from 0 here and from 1 in
 * names. A blend of n solvents fills the first n, in input order. */
#ifndef MX_NLP_GDP_STRUCTURE_H
#define MX_NLP_GDP_STRUCTURE_H

#include "nlp/gdp/compounds.h"
#include "nlp/gdp/program.h"

enum { MX_GDP_MAX_LIQUIDS = 2, MX_GDP_MAX_OWN = 4 * MX_MAX_SIZE };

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

/* The components are the fixed compounds, then the slots. */
typedef struct {
    const char *name;
    const mx_expr *fractions[MX_MAX_COMPONENTS];
    const mx_expr *ln_gamma[MX_MAX_COMPONENTS]; /* where the problem needs them */
    const mx_expr **amounts;                    /* each candidate's mole fraction, whatever its slot */
    mx_gdp_properties mean;
} mx_gdp_liquid;

typedef struct mx_gdp_model mx_gdp_model;

/* A point has one value for each column of the program. */
typedef struct mx_gdp_problem {
    void (*state)(mx_gdp_model *model);
    /* Both set the continuous variables that have no definition, once the binaries are set. */
    void (*place)(const mx_gdp_model *model, const mx_record *record, double *point);
    void (*guess)(const mx_gdp_model *model, int size, const double *blend, double *point);
    /* Fills in the record, whose size is set. */
    void (*read)(const mx_gdp_model *model, const double *point, mx_record *record);
    bool scalars_in_every_answer; /* `gdp` prints their columns for the other problems too, empty */
} mx_gdp_problem;

struct mx_gdp_model {
    const mx_study *study;
    mx_gdp_variant variant;
    const mx_gdp_problem *problem;
    mx_compounds *compounds;
    mx_program program;
    const mx_expr *zero;

    const mx_expr **assigned[MX_MAX_SIZE];    /* binaries, by slot and candidate */
    const mx_expr **used;                     /* by candidate: its sum over the slots */
    const mx_expr *has_size[MX_MAX_SIZE + 1]; /* binaries, by size; a constant 1 in a restricted model */
    mx_gdp_properties slots[MX_MAX_SIZE];     /* where the problem needs them */
    int conditional_count;
    mx_conditional *conditionals;

    /* Linear, and least where the objective is best. Unlike a solubility, it is never tiny. */
    const mx_expr *cost;
    mx_gdp_liquid liquids[MX_GDP_MAX_LIQUIDS]; /* these two are indexed as the problem likes */
    const mx_expr *own[MX_GDP_MAX_OWN];
};

#endif
