/* A user's mixed-integer nonlinear program, and the recheck of a point against it. */
#ifndef MX_NLP_MINLP_MODEL_H
#define MX_NLP_MINLP_MODEL_H

#include "nlp/minlp/graph/ranges.h"

/* By how much a constraint may be broken: see mx_minlp_recheck. */
#define MX_FEASIBILITY_TOLERANCE 1e-6

typedef struct {
    int node;
    mx_bounds bounds;
} mx_system_row;

/* Minimise a node, with bounds on other nodes and on the variables. */
typedef struct {
    mx_graph graph;
    int objective, row_count;
    mx_system_row *rows;
    mx_bounds *bounds;
} mx_system;

void mx_system_free(mx_system *system);

enum { MX_MOST_MODEL_VARIABLES = 1000000, MX_MOST_MODEL_ROWS = 1000000, MX_MOST_AMPL_OPTIONS = 9 };

typedef struct {
    mx_system system; /* a maximum's objective is negated in it */
    double sign;      /* turns that into the user's objective: 1 or -1 */
    double cutoff;    /* on the system's objective; infinite for none */
    int objective_count;

    int variable_count, discrete_count;
    bool *is_discrete;
    int *order;    /* the discrete variables, and then the others, each as in the file */
    double *start; /* the file's initial values, or 0 */
    char **variable_names, **row_names;

    /* From the file's first line, which a solver's answer repeats. */
    int option_count, options[MX_MOST_AMPL_OPTIONS];
} mx_minlp;

void mx_minlp_free(mx_minlp *model);

typedef struct {
    double objective;  /* the system's; NaN if it is undefined */
    double violation;  /* the worst, on its own scale; infinite where the model is undefined */
    double amount;     /* the same, in the model's units */
    int row, variable; /* whose constraint or bound that is; at least one is -1 */
} mx_recheck;

/* Evaluates the model as it was read, without the cutoff. A violation is relative to the largest term of its
 * constraint that holds a continuous variable, if that is above 1. So a big-M term does not excuse any. */
mx_recheck mx_minlp_recheck(const mx_minlp *model, const double *point);

#endif
