/* What is left of a model once its discrete variables have values. Constants are folded, rows of one variable
 * become bounds, rows of one body are merged, variables that an equation defines are substituted, and rows
 * that the bounds imply are dropped. Ipopt fails on many models without this. */
#ifndef MX_NLP_MINLP_SOLVE_PRESOLVE_H
#define MX_NLP_MINLP_SOLVE_PRESOLVE_H

#include <stdint.h>

#include "core/base/interruption.h"
#include "nlp/minlp/model.h"

typedef struct {
    const mx_minlp *model;
    const mx_interruption *interruption; /* for those who solve it */
    mx_system system;                    /* on the model's variables, some of which it no longer holds */
    int *values;    /* by variable: the node that gives its value, which is itself if it is still held */
    bool is_linear; /* apart from rows without bounds, which only keep a function defined */
    /* Unless it is linear, by node: where feasible points lie. The system's bounds are a little wider. */
    mx_bounds *ranges;

    /* Its own. */
    mx_system spare;
    double *fixed;
    int *definitions;
} mx_reduced_model;

mx_reduced_model mx_reduced_model_create(const mx_minlp *model, const mx_interruption *interruption);
void mx_reduced_model_free(mx_reduced_model *reduced);

/* The assignment is in the model's order. False if it is shown to have no point. */
bool mx_presolve(mx_reduced_model *reduced, const int32_t *assignment);

/* Fills in the variables that the system no longer holds, from the others. */
void mx_postsolve(const mx_reduced_model *reduced, double *point);

#endif
