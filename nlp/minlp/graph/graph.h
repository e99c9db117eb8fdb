/* Expressions as numbered nodes, each after its operands. The first nodes are the variables. Building folds
 * constants, flattens sums, and gives equal expressions one node. */
#ifndef MX_NLP_MINLP_GRAPH_GRAPH_H
#define MX_NLP_MINLP_GRAPH_GRAPH_H

#include <stdbool.h>

typedef enum {
    MX_OP_VARIABLE,
    MX_OP_SUM, /* the constant plus each operand times its factor; without operands, a constant */
    MX_OP_PRODUCT,
    MX_OP_QUOTIENT,
    MX_OP_RAISE, /* to a power that varies */
    MX_OP_MAX,
    MX_OP_IF,    /* the second operand unless the first is 0, and else the third */
    MX_OP_POWER, /* to the constant; from here on there is one operand */
    MX_OP_ABS,
    MX_OP_FLOOR,
    MX_OP_IS_NEGATIVE,
    MX_OP_IS_ZERO,
    MX_OP_SIN,
    MX_OP_COS,
    MX_OP_TAN,
    MX_OP_COSH,
    MX_OP_EXP, /* from here on the functions are monotone */
    MX_OP_LOG,
    MX_OP_SINH,
    MX_OP_TANH,
    MX_OP_ASIN,
    MX_OP_ACOS,
    MX_OP_ATAN,
    MX_OP_ASINH,
    MX_OP_ACOSH,
    MX_OP_ATANH,
    MX_OP_COUNT
} mx_operator;

typedef struct {
    int node;
    double factor; /* 1, except in a sum */
} mx_operand;

typedef struct {
    mx_operator op;
    int first, count; /* in the graph's operands; a sum's ascend, and none of them is a sum */
    int depth;
    double constant;
} mx_graph_node;

typedef struct {
    int count, capacity;
    mx_operand *items;
} mx_operand_list;

/* A zeroed graph is ready for mx_graph_reset. Adding a node invalidates pointers into it. */
typedef struct {
    int variable_count, count, capacity;
    mx_graph_node *nodes;
    mx_operand_list operands, pending; /* of the nodes, and of the sums being built */
    int *table, table_size;            /* finds a node by its content */
} mx_graph;

void mx_graph_reset(mx_graph *graph, int variable_count);
void mx_graph_free(mx_graph *graph);

static inline const mx_operand *mx_graph_operands(const mx_graph *graph, int node) {
    return graph->operands.items + graph->nodes[node].first;
}

static inline bool mx_graph_is_constant(const mx_graph *graph, int node) {
    return graph->nodes[node].op == MX_OP_SUM && graph->nodes[node].count == 0;
}

/* Any node as the constant plus terms that are no sums. `own` is room for the term of a node that is none. */
typedef struct {
    int count;
    const mx_operand *terms;
    double constant;
} mx_terms;
mx_terms mx_graph_terms(const mx_graph *graph, int node, mx_operand *own);

/* Whether all those terms are variables. */
bool mx_graph_is_linear(const mx_graph *graph, int node);

/* A sum being built. Others may be built meanwhile, but must end first. */
typedef struct {
    int first;
    double constant;
} mx_open_sum;

mx_open_sum mx_sum_begin(const mx_graph *graph, double constant);
void mx_sum_add(mx_graph *graph, mx_open_sum *sum, double factor, int node);
int mx_sum_end(mx_graph *graph, const mx_open_sum *sum);

/* Each returns a node. */
int mx_graph_constant(mx_graph *graph, double value);
int mx_graph_affine(mx_graph *graph, double factor, int node, double offset);
int mx_graph_combine(mx_graph *graph, int node, double factor, int other); /* node + factor other */
int mx_graph_power(mx_graph *graph, int base, double exponent);
/* For any operator but a variable, a sum or a power. */
int mx_graph_apply(mx_graph *graph, mx_operator op, const int *operands);

/* Copies expressions into another graph on the same variables, and replaces some of those. */
typedef struct {
    const mx_graph *from;
    mx_graph *to;
    const double *fixed;    /* by variable: its value, or NaN */
    const int *definitions; /* by variable: a node of `from` without replaced variables, or -1 */
    int *copies;            /* by node of `from`; all -1 at first */
} mx_substitution;

int mx_graph_substitute(const mx_substitution *substitution, int node);

/* Lists the nodes that an expression rests on, each after its operands. It leaves out those whose mark is
 * `mark` already, and marks the rest. Returns the new length of the list. */
int mx_graph_list(const mx_graph *graph, int node, int *marks, int mark, int *list, int length);

#endif
