#include "nlp/minlp/read/expression.h"

#include <limits.h>
#include <stdint.h>

#include "nlp/minlp/graph/functions.h"

/* The codes of D. M. Gay, "Writing .nl Files" (2005). */
enum {
    PLUS = 0,
    MINUS = 1,
    REMAINDER = 4,
    EXCESS = 6,
    MINIMUM = 11,
    MAXIMUM = 12,
    CEILING = 14,
    NEGATE = 16,
    OR = 20,
    AND = 21,
    LESS = 22,
    AT_MOST = 23,
    EQUAL = 24,
    AT_LEAST = 28,
    GREATER = 29,
    UNEQUAL = 30,
    SQRT = 39,
    LOG10 = 42,
    ATAN2 = 48,
    SUM = 54,
    WHOLE_QUOTIENT = 55,
    PRECISION = 56,
    ROUND = 57,
    TRUNCATE = 58,
    COUNT = 59,
    PIECEWISE = 64,
    SQUARE = 77,
    CODE_COUNT = 83
};

/* Those that the graph has too. */
static const mx_operator operators[CODE_COUNT] = {
    [2] = MX_OP_PRODUCT,  [3] = MX_OP_QUOTIENT, [5] = MX_OP_RAISE,  [13] = MX_OP_FLOOR, [15] = MX_OP_ABS,
    [34] = MX_OP_IS_ZERO, [35] = MX_OP_IF,      [37] = MX_OP_TANH,  [38] = MX_OP_TAN,   [40] = MX_OP_SINH,
    [41] = MX_OP_SIN,     [43] = MX_OP_LOG,     [44] = MX_OP_EXP,   [45] = MX_OP_COSH,  [46] = MX_OP_COS,
    [47] = MX_OP_ATANH,   [49] = MX_OP_ATAN,    [50] = MX_OP_ASINH, [51] = MX_OP_ASIN,  [52] = MX_OP_ACOSH,
    [53] = MX_OP_ACOS,    [76] = MX_OP_RAISE,   [78] = MX_OP_RAISE};

static const char *const refused[CODE_COUNT] = {
    [REMAINDER] = "mod",      [ATAN2] = "atan2",
    [WHOLE_QUOTIENT] = "div", [PRECISION] = "precision",
    [ROUND] = "round",        [TRUNCATE] = "trunc",
    [COUNT] = "count",        [PIECEWISE] = "a piecewise-linear term"};

static void check_size(mx_expression_reader *self) {
    if (self->graph->operands.count + self->graph->pending.count > MX_LARGEST_GRAPH)
        mx_scanner_fail(self->scanner, "the model is too large: its expressions have over %d operands",
                        MX_LARGEST_GRAPH);
}

static void check_depth(mx_expression_reader *self, int depth) {
    if (depth > MX_DEEPEST_EXPRESSION)
        mx_scanner_fail(self->scanner, "an expression is nested more than %d deep", MX_DEEPEST_EXPRESSION);
}

int mx_expression_end(mx_expression_reader *reader, const mx_open_sum *sum) {
    int node = mx_sum_end(reader->graph, sum);
    check_depth(reader, reader->graph->nodes[node].depth);
    return node;
}

static int operand(mx_expression_reader *self) {
    mx_open_sum sum = mx_sum_begin(self->graph, 0);
    mx_expression_add(self, &sum, 1);
    return mx_expression_end(self, &sum);
}

static int unary(mx_graph *graph, mx_operator op, int a) {
    return mx_graph_apply(graph, op, &a);
}

static int binary(mx_graph *graph, mx_operator op, int a, int b) {
    return mx_graph_apply(graph, op, (int[]){a, b});
}

static int opposite(mx_graph *graph, int truth) {
    return mx_graph_affine(graph, -1, truth, 1);
}

static int read_length(mx_expression_reader *self) {
    int count = mx_scanner_integer(self->scanner, "the number of operands", INT_MAX);
    mx_scanner_end_line(self->scanner);
    return count;
}

static int extreme(mx_expression_reader *self, double sign) {
    int count = read_length(self);
    if (count == 0)
        mx_scanner_fail(self->scanner, "a minimum or maximum has no operand");
    int most = mx_graph_affine(self->graph, sign, operand(self), 0);
    for (int k = 1; k < count && !self->scanner->failed; k++) {
        most = binary(self->graph, MX_OP_MAX, most, mx_graph_affine(self->graph, sign, operand(self), 0));
        check_depth(self, self->graph->nodes[most].depth);
    }
    return mx_graph_affine(self->graph, sign, most, 0);
}

static int relation(mx_expression_reader *self, int code) {
    mx_graph *graph = self->graph;
    int a = operand(self), b = operand(self);
    if (code == OR || code == AND) {
        int not_a = unary(graph, MX_OP_IS_ZERO, a), not_b = unary(graph, MX_OP_IS_ZERO, b);
        return code == OR ? opposite(graph, binary(graph, MX_OP_PRODUCT, not_a, not_b))
                          : unary(graph, MX_OP_IS_ZERO, mx_graph_combine(graph, not_a, 1, not_b));
    }
    int difference = code == GREATER || code == AT_MOST ? mx_graph_combine(graph, b, -1, a)
                                                        : mx_graph_combine(graph, a, -1, b);
    if (code == EXCESS)
        return binary(graph, MX_OP_MAX, difference, mx_graph_constant(graph, 0));
    int truth =
        unary(graph, code == EQUAL || code == UNEQUAL ? MX_OP_IS_ZERO : MX_OP_IS_NEGATIVE, difference);
    return code == AT_MOST || code == AT_LEAST || code == UNEQUAL ? opposite(graph, truth) : truth;
}

static int function(mx_expression_reader *self, int code) {
    mx_graph *graph = self->graph;
    mx_operator op = operators[code];
    if (op != MX_OP_VARIABLE) {
        int operands[MX_MOST_OPERANDS] = {0};
        for (int k = 0; k < mx_operator_arity(op); k++)
            operands[k] = operand(self);
        return mx_graph_apply(graph, op, operands);
    }
    if (code == SQRT || code == SQUARE)
        return mx_graph_power(graph, operand(self), code == SQRT ? 0.5 : 2);
    if (code == LOG10)
        return mx_graph_affine(graph, M_LOG10E, unary(graph, MX_OP_LOG, operand(self)), 0);
    if (code == CEILING)
        return mx_graph_affine(graph, -1,
                               unary(graph, MX_OP_FLOOR, mx_graph_affine(graph, -1, operand(self), 0)), 0);
    if (code == MINIMUM || code == MAXIMUM)
        return extreme(self, code == MAXIMUM ? 1 : -1);
    if (code == EXCESS || (code >= OR && code <= EQUAL) || (code >= AT_LEAST && code <= UNEQUAL))
        return relation(self, code);
    if (refused[code])
        mx_scanner_fail(self->scanner, "%s (operator %d) is not supported", refused[code], code);
    mx_scanner_fail(self->scanner, "operator %d is not supported", code);
    return mx_graph_constant(graph, 0);
}

static void add_operation(mx_expression_reader *self, mx_open_sum *sum, double factor) {
    int code = mx_scanner_integer(self->scanner, "an operator's code", CODE_COUNT - 1);
    mx_scanner_end_line(self->scanner);
    if (code == PLUS || code == MINUS || code == SUM) {
        int count = code == SUM ? read_length(self) : 2;
        for (int k = 0; k < count && !self->scanner->failed; k++)
            mx_expression_add(self, sum, code == MINUS && k == 1 ? -factor : factor);
    } else if (code == NEGATE) {
        mx_expression_add(self, sum, -factor);
    } else {
        mx_sum_add(self->graph, sum, factor, function(self, code));
    }
}

static int read_variable(mx_expression_reader *self) {
    int count = self->graph->variable_count;
    int index = mx_scanner_integer(self->scanner, "a variable's number", count + self->defined_count - 1);
    if (index >= count && !self->scanner->failed && self->defined[index - count] < 0)
        mx_scanner_fail(self->scanner, "the defined variable %d is used before its definition", index);
    if (self->scanner->failed)
        return mx_graph_constant(self->graph, 0);
    return index < count ? index : self->defined[index - count];
}

void mx_expression_add(mx_expression_reader *reader, mx_open_sum *sum, double factor) {
    mx_scanner *scanner = reader->scanner;
    int letter = mx_scanner_letter(scanner, "the end of an expression");
    check_depth(reader, ++reader->depth);
    check_size(reader);
    if (letter == 'o' && !scanner->failed) {
        add_operation(reader, sum, factor);
    } else {
        if (letter == 'v')
            mx_sum_add(reader->graph, sum, factor, read_variable(reader));
        else if (letter == 'n')
            sum->constant += factor * mx_scanner_number(scanner, "a number");
        else if (letter == 's' || letter == 'l')
            sum->constant += factor * mx_scanner_whole(scanner, "a number",
                                                       letter == 's' ? sizeof(int16_t) : sizeof(int32_t));
        else if (letter == 'f' || letter == 'h')
            mx_scanner_fail(scanner, "imported functions and strings are not supported");
        else
            mx_scanner_fail(scanner, "expected an operator, a variable or a number");
        mx_scanner_end_line(scanner);
    }
    reader->depth--;
}

void mx_expression_add_pairs(mx_expression_reader *reader, mx_open_sum *sum, int count) {
    for (int k = 0; k < count && !reader->scanner->failed; k++) {
        int node = read_variable(reader);
        if (reader->listed && node < reader->graph->variable_count)
            reader->listed[node] = true;
        double factor = mx_scanner_number(reader->scanner, "a coefficient");
        if (!isfinite(factor))
            mx_scanner_fail(reader->scanner, "a coefficient is infinite");
        mx_sum_add(reader->graph, sum, factor, node);
        check_size(reader);
        mx_scanner_end_line(reader->scanner);
    }
}
