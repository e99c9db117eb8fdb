/* The expressions of an .nl file, which are in prefix notation. */
#ifndef MX_NLP_MINLP_READ_EXPRESSION_H
#define MX_NLP_MINLP_READ_EXPRESSION_H

#include "nlp/minlp/graph/graph.h"
#include "nlp/minlp/read/scanner.h"

/* Walks over a graph recurse, so its depth is limited. Its size counts operands, with sums written out. */
enum { MX_DEEPEST_EXPRESSION = 2000, MX_LARGEST_GRAPH = 10000000 };

typedef struct {
    mx_scanner *scanner;
    mx_graph *graph;
    int defined_count, *defined; /* the nodes of the defined variables; -1 until they are read */
    int depth;
    bool *listed; /* by variable, unless NULL: set for those that a pair names */
} mx_expression_reader;

/* Each adds to a sum, which must be the last one begun. A pair is a line with a variable and its factor. */
void mx_expression_add(mx_expression_reader *reader, mx_open_sum *sum, double factor);
void mx_expression_add_pairs(mx_expression_reader *reader, mx_open_sum *sum, int count);

/* Ends the sum, and holds it to the limits. */
int mx_expression_end(mx_expression_reader *reader, const mx_open_sum *sum);

#endif
