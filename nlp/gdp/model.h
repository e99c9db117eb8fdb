/* A study's disjunctive model, and the MINLP that one formulation makes of it. A blend has max_size slots,
 * counted from 0 here and from 1 in names. A blend of n solvents fills the first n, in input order. */
#ifndef MX_NLP_GDP_MODEL_H
#define MX_NLP_GDP_MODEL_H

#include "nlp/gdp/compounds.h"
#include "nlp/gdp/program.h"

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
    mx_gdp_liquid liquids[2]; /* the saturated solution; or the extract and the raffinate */
    struct {
        const mx_expr *blend[MX_MAX_SIZE], *feed_share, *extract_share, *solvent_ratio;
    } stage; /* extraction only */
};

/* The study must outlive the model. MX_BAD_INPUT if the variant's sizes leave it no subset. */
mx_code mx_gdp_model_create(const mx_study *study, mx_gdp_variant variant, mx_gdp_model **created,
                            mx_error *error);
void mx_gdp_model_free(mx_gdp_model *model);

/* A new point of zeros. */
double *mx_gdp_model_point(const mx_gdp_model *model);

/* The point that stands for an optimal record, with every variable set. Its solvents must be candidates. */
void mx_gdp_model_place(const mx_gdp_model *model, const mx_record *record, double *point);

/* A start for the binaries already in the point: a rough equilibrium at a blend of the first `size` slots. */
void mx_gdp_model_guess(const mx_gdp_model *model, int size, const double *blend, double *point);

/* A start within the bounds, with fractional binaries. Every slot holds the candidates in the given shares,
 * which sum to 1, or evenly if they are NULL. */
void mx_gdp_model_spread(const mx_gdp_model *model, const double *shares, double *point);

/* The record that a point stands for, unchecked. False if its binaries are not those of a subset. */
bool mx_gdp_model_read(const mx_gdp_model *model, const double *point, mx_record *record);

#endif
