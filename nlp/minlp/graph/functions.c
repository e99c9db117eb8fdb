#include "nlp/minlp/graph/functions.h"

/* A root's slope is infinite at 0, so it is taken no nearer than this. */
static const double LEAST_BASE = 1e-14;

static const struct {
    double (*value)(double), (*inverse)(double);
} functions[MX_OP_COUNT] = {
    [MX_OP_ABS] = {fabs},          [MX_OP_SIN] = {sin},           [MX_OP_COS] = {cos},
    [MX_OP_TAN] = {tan},           [MX_OP_COSH] = {cosh},         [MX_OP_EXP] = {exp, log},
    [MX_OP_LOG] = {log, exp},      [MX_OP_SINH] = {sinh, asinh},  [MX_OP_TANH] = {tanh, atanh},
    [MX_OP_ASIN] = {asin, sin},    [MX_OP_ACOS] = {acos, cos},    [MX_OP_ATAN] = {atan, tan},
    [MX_OP_ASINH] = {asinh, sinh}, [MX_OP_ACOSH] = {acosh, cosh}, [MX_OP_ATANH] = {atanh, tanh},
};

static double power(double base, double exponent) {
    if (exponent == 2)
        return base * base;
    if (base < 0 && base > -MX_ROUNDING_NOISE && exponent != floor(exponent))
        base = 0;
    if (isnan(base) || isnan(exponent) || (base == 0 && exponent < 0))
        return NAN;
    return exponent == -1 ? 1 / base : pow(base, exponent);
}

double mx_function_value(mx_operator op, double constant, const double *operands) {
    double a = operands[0];
    if (isnan(a))
        return NAN;
    switch (op) {
    case MX_OP_PRODUCT:
        return mx_times(a, operands[1]);
    case MX_OP_QUOTIENT:
        return operands[1] == 0 ? NAN : a / operands[1];
    case MX_OP_RAISE:
        return power(a, operands[1]);
    case MX_OP_MAX:
        return a > operands[1] ? a : operands[1];
    case MX_OP_IF:
        return operands[a != 0 ? 1 : 2];
    case MX_OP_POWER:
        return power(a, constant);
    case MX_OP_FLOOR:
        return floor(a + MX_ROUNDING_NOISE);
    case MX_OP_IS_NEGATIVE:
        return a < -MX_ROUNDING_NOISE;
    case MX_OP_IS_ZERO:
        return fabs(a) <= MX_ROUNDING_NOISE;
    default:
        return functions[op].value(a);
    }
}

double mx_function_inverse(mx_operator op, double value) {
    return functions[op].inverse(value);
}

static mx_partials unary(double first, double second) {
    return (mx_partials){{first}, {second}};
}

static mx_partials of_power(double base, double exponent, double value) {
    if (exponent == 2)
        return unary(2 * base, 2);
    if (base < LEAST_BASE && exponent != floor(exponent))
        base = LEAST_BASE, value = pow(base, exponent);
    if (base == 0)
        return unary(0, 0);
    double slope = exponent * value / base;
    return unary(slope, (exponent - 1) * slope / base);
}

static mx_partials of_raising(double base, double exponent) {
    base = base >= 0 ? fmax(base, LEAST_BASE) : base;
    double value = pow(base, exponent), ln = log(base), lower = value / base;
    return (mx_partials){
        {exponent * lower, value * ln},
        {exponent * (exponent - 1) * lower / base, lower * (1 + exponent * ln), value * ln * ln}};
}

/* For a slope of sign / sqrt(square), where the square is a constant plus `bend` times a^2. */
static mx_partials of_inverse_root(double a, double sign, double square, double bend) {
    double slope = sign / sqrt(square);
    return unary(slope, -bend * a * slope / square);
}

mx_partials mx_function_partials(mx_operator op, double constant, const double *operands, double value) {
    double a = operands[0], b = operands[1];
    switch (op) {
    case MX_OP_PRODUCT:
        return (mx_partials){{b, a}, {0, 1, 0}};
    case MX_OP_QUOTIENT:
        return (mx_partials){{1 / b, -value / b}, {0, -1 / (b * b), 2 * value / (b * b)}};
    case MX_OP_RAISE:
        return of_raising(a, b);
    case MX_OP_MAX:
        return (mx_partials){.first = {a > b, a <= b}};
    case MX_OP_IF:
        return (mx_partials){.first = {0, a != 0, a == 0}};
    case MX_OP_POWER:
        return of_power(a, constant, value);
    case MX_OP_ABS:
        return unary((a > 0) - (a < 0), 0);
    case MX_OP_SIN:
        return unary(cos(a), -value);
    case MX_OP_COS:
        return unary(-sin(a), -value);
    case MX_OP_TAN:
        return unary(1 + value * value, 2 * value * (1 + value * value));
    case MX_OP_COSH:
        return unary(sinh(a), value);
    case MX_OP_EXP:
        return unary(value, value);
    case MX_OP_LOG:
        return unary(1 / a, -1 / (a * a));
    case MX_OP_SINH:
        return unary(cosh(a), value);
    case MX_OP_TANH:
        return unary(1 - value * value, -2 * value * (1 - value * value));
    case MX_OP_ASIN:
    case MX_OP_ACOS:
        return of_inverse_root(a, op == MX_OP_ASIN ? 1 : -1, 1 - a * a, -1);
    case MX_OP_ASINH:
    case MX_OP_ACOSH:
        return of_inverse_root(a, 1, a * a + (op == MX_OP_ASINH ? 1 : -1), 1);
    case MX_OP_ATAN:
        return unary(1 / (1 + a * a), -2 * a / ((1 + a * a) * (1 + a * a)));
    case MX_OP_ATANH:
        return unary(1 / (1 - a * a), 2 * a / ((1 - a * a) * (1 - a * a)));
    default:
        return unary(0, 0);
    }
}

double mx_function_smoothed(mx_operator op, const double *operands, double width, mx_partials *partials) {
    double a = operands[0], b = op == MX_OP_MAX ? operands[1] : 0;
    double size = hypot(a - b, width), slope = (a - b) / size, bend = width * width / (size * size * size);
    if (op == MX_OP_ABS) {
        *partials = unary(slope, bend);
        return size;
    }
    *partials = (mx_partials){{(1 + slope) / 2, (1 - slope) / 2}, {bend / 2, -bend / 2, bend / 2}};
    return (a + b + size) / 2;
}

void mx_graph_evaluate_node(const mx_graph *graph, int node, double *values) {
    const mx_graph_node *own = &graph->nodes[node];
    const mx_operand *operands = mx_graph_operands(graph, node);
    if (own->op == MX_OP_SUM) {
        double sum = own->constant;
        for (int k = 0; k < own->count; k++)
            sum += operands[k].factor * values[operands[k].node];
        values[node] = sum;
    } else if (own->op != MX_OP_VARIABLE) {
        double given[MX_MOST_OPERANDS] = {0};
        for (int k = 0; k < own->count; k++)
            given[k] = values[operands[k].node];
        values[node] = mx_function_value(own->op, own->constant, given);
    }
}

void mx_graph_evaluate(const mx_graph *graph, double *values) {
    for (int node = graph->variable_count; node < graph->count; node++)
        mx_graph_evaluate_node(graph, node, values);
}
