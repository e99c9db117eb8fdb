#include "nlp/minlp/graph/ranges.h"

#include "nlp/minlp/graph/functions.h"

#define EMPTY ((mx_bounds){INFINITY, -INFINITY})
#define NOT_NEGATIVE ((mx_bounds){0, INFINITY})
/* No range begins above this or ends below its negative, so that ends can be added without giving NaN. */
static const double VAST = 1e150;

static bool is_empty(mx_bounds a) {
    return a.lower > a.upper;
}

static bool has_zero(mx_bounds a) {
    return a.lower <= 0 && a.upper >= 0;
}

static mx_bounds negate(mx_bounds a) {
    return (mx_bounds){-a.upper, -a.lower};
}

static mx_bounds join(mx_bounds a, mx_bounds b) {
    if (is_empty(a) || is_empty(b))
        return is_empty(a) ? b : a;
    return (mx_bounds){a.lower < b.lower ? a.lower : b.lower, a.upper > b.upper ? a.upper : b.upper};
}

static mx_bounds between(double a, double b) {
    return a < b ? (mx_bounds){a, b} : (mx_bounds){b, a};
}

static mx_bounds magnitude(mx_bounds a) {
    return join(mx_bounds_meet(a, NOT_NEGATIVE), mx_bounds_meet(negate(a), NOT_NEGATIVE));
}

/* Of two ranges that a value may lie in, those that meet its own. Both stay if rounding lets neither. */
static mx_bounds either(mx_bounds a, mx_bounds b, mx_bounds own) {
    mx_bounds slack = {own.lower - MX_ROUNDING_NOISE * (1 + fabs(own.lower)),
                       own.upper + MX_ROUNDING_NOISE * (1 + fabs(own.upper))};
    bool without_a = is_empty(mx_bounds_meet(a, slack)), without_b = is_empty(mx_bounds_meet(b, slack));
    return without_a == without_b ? join(a, b) : without_a ? b : a;
}

static mx_bounds multiply(mx_bounds a, mx_bounds b) {
    if (is_empty(a) || is_empty(b))
        return EMPTY;
    return join(between(mx_times(a.lower, b.lower), mx_times(a.lower, b.upper)),
                between(mx_times(a.upper, b.lower), mx_times(a.upper, b.upper)));
}

/* Over the positive part of the divisor. */
static mx_bounds over_positive(mx_bounds a, mx_bounds divisor) {
    if (divisor.upper <= 0)
        return EMPTY;
    return multiply(a, (mx_bounds){1 / divisor.upper, divisor.lower > 0 ? 1 / divisor.lower : INFINITY});
}

static mx_bounds divide(mx_bounds a, mx_bounds divisor) {
    return join(over_positive(a, divisor), over_positive(negate(a), negate(divisor)));
}

/* The values whose product with `other` can be within `product`. */
static mx_bounds factor_of(mx_bounds product, mx_bounds other, mx_bounds own) {
    if (has_zero(product) && has_zero(other))
        return MX_UNBOUNDED;
    return either(over_positive(product, other), over_positive(negate(product), negate(other)), own);
}

/* Over the part of the base that is not negative. */
static mx_bounds positive_power(mx_bounds base, double exponent) {
    if (base.upper < 0 || (base.upper == 0 && exponent < 0))
        return EMPTY;
    double from = base.lower > 0 ? base.lower : 0, to = fabs(base.upper);
    if (exponent == 2)
        return (mx_bounds){from * from, to * to};
    return between(pow(from, exponent), pow(to, exponent));
}

static bool is_odd(double exponent) {
    return fabs(fmod(exponent, 2)) == 1;
}

static mx_bounds power(mx_bounds base, double exponent, bool *partial) {
    *partial |= exponent < 0 && has_zero(base);
    if (exponent != floor(exponent)) {
        *partial |= base.lower < 0;
        base.upper = base.upper < 0 && base.upper > -MX_ROUNDING_NOISE ? 0 : base.upper;
        return positive_power(base, exponent);
    }
    mx_bounds mirrored = positive_power(negate(base), exponent);
    return join(positive_power(base, exponent), is_odd(exponent) ? negate(mirrored) : mirrored);
}

static mx_bounds root(mx_bounds wanted, double exponent, mx_bounds own) {
    mx_bounds positive = positive_power(wanted, 1 / exponent);
    if (exponent != floor(exponent))
        return positive;
    return either(positive,
                  negate(is_odd(exponent) ? positive_power(negate(wanted), 1 / exponent) : positive), own);
}

static mx_bounds raise_to(mx_bounds base, mx_bounds exponent, bool *partial) {
    if (exponent.lower == exponent.upper)
        return exponent.lower == 0 ? (mx_bounds){1, 1} : power(base, exponent.lower, partial);
    *partial |= base.lower <= 0;
    if (base.lower < 0)
        return MX_UNBOUNDED;
    mx_bounds ln = multiply((mx_bounds){log(base.lower), log(base.upper)}, exponent);
    return (mx_bounds){exp(ln.lower), exp(ln.upper)};
}

/* Whether the range holds the phase plus a multiple of the period. */
static bool passes(mx_bounds a, double phase, double period) {
    return phase + period * ceil((a.lower - phase) / period) <= a.upper;
}

static mx_bounds wave(mx_bounds a, double (*function)(double), double peak) {
    if (!(a.upper - a.lower < 2 * M_PI))
        return (mx_bounds){-1, 1};
    mx_bounds ends = between(function(a.lower), function(a.upper));
    return (mx_bounds){passes(a, peak + M_PI, 2 * M_PI) ? -1 : ends.lower,
                       passes(a, peak, 2 * M_PI) ? 1 : ends.upper};
}

static mx_bounds domain_of(mx_operator op) {
    if (op == MX_OP_LOG || op == MX_OP_ACOSH)
        return (mx_bounds){op == MX_OP_ACOSH, INFINITY};
    return op == MX_OP_ASIN || op == MX_OP_ACOS || op == MX_OP_ATANH ? (mx_bounds){-1, 1} : MX_UNBOUNDED;
}

static mx_bounds at_ends(mx_operator op, mx_bounds a) {
    return between(mx_function_value(op, 0, &a.lower), mx_function_value(op, 0, &a.upper));
}

static mx_bounds monotone(mx_operator op, mx_bounds a, bool *partial) {
    mx_bounds domain = domain_of(op);
    *partial |= (isfinite(domain.lower) && a.lower <= domain.lower) ||
                (isfinite(domain.upper) && a.upper >= domain.upper);
    if (a.upper < domain.lower - MX_ROUNDING_NOISE || a.lower > domain.upper + MX_ROUNDING_NOISE)
        return EMPTY;
    return at_ends(op, (mx_bounds){mx_bounds_clamp(domain, a.lower), mx_bounds_clamp(domain, a.upper)});
}

/* An end that does not cut into the node's range says nothing, and may have no inverse. */
static mx_bounds invert(mx_operator op, mx_bounds wanted, mx_bounds range) {
    mx_bounds implied = domain_of(op);
    bool rises = op != MX_OP_ACOS;
    if (wanted.lower > range.lower && wanted.lower < range.upper)
        *(rises ? &implied.lower : &implied.upper) = mx_function_inverse(op, wanted.lower);
    if (wanted.upper < range.upper && wanted.upper >= range.lower)
        *(rises ? &implied.upper : &implied.lower) = mx_function_inverse(op, wanted.upper);
    return implied;
}

static mx_bounds of_function(const mx_graph_node *node, mx_bounds a, mx_bounds b, bool *partial) {
    switch (node->op) {
    case MX_OP_PRODUCT:
        return multiply(a, b);
    case MX_OP_QUOTIENT:
        *partial |= has_zero(b);
        return divide(a, b);
    case MX_OP_RAISE:
        return raise_to(a, b, partial);
    case MX_OP_MAX:
        return (mx_bounds){fmax(a.lower, b.lower), fmax(a.upper, b.upper)};
    case MX_OP_POWER:
        return power(a, node->constant, partial);
    case MX_OP_ABS:
        return magnitude(a);
    case MX_OP_FLOOR:
    case MX_OP_IS_NEGATIVE:
        return at_ends(node->op, a);
    case MX_OP_IS_ZERO:
    case MX_OP_COSH:
        return at_ends(node->op, magnitude(a));
    case MX_OP_SIN:
        return wave(a, sin, M_PI / 2);
    case MX_OP_COS:
        return wave(a, cos, 0);
    case MX_OP_TAN:
        return passes(a, M_PI / 2, M_PI) ? MX_UNBOUNDED : at_ends(node->op, a);
    default:
        return monotone(node->op, a, partial);
    }
}

static mx_bounds tamed(mx_bounds a) {
    return (mx_bounds){a.lower >= -VAST ? (a.lower < VAST ? a.lower : VAST) : -INFINITY,
                       a.upper <= VAST ? (a.upper > -VAST ? a.upper : -VAST) : INFINITY};
}

static mx_bounds of_choice(const mx_operand *operands, const mx_bounds *ranges) {
    mx_bounds condition = ranges[operands[0].node];
    if (is_empty(condition))
        return EMPTY;
    return join(condition.lower != 0 || condition.upper != 0 ? ranges[operands[1].node] : EMPTY,
                has_zero(condition) ? ranges[operands[2].node] : EMPTY);
}

void mx_range_forward(const mx_graph *graph, int node, mx_bounds *ranges, bool *partial) {
    const mx_graph_node *own = &graph->nodes[node];
    const mx_operand *operands = mx_graph_operands(graph, node);
    bool empty = isnan(own->constant), doubtful = false;
    mx_bounds range = {own->constant, own->constant};
    for (int k = 0; k < own->count; k++) {
        mx_bounds term = mx_bounds_affine(operands[k].factor, ranges[operands[k].node], 0);
        range = (mx_bounds){range.lower + term.lower, range.upper + term.upper};
        empty |= is_empty(term);
        doubtful |= partial[operands[k].node];
    }
    if (own->op == MX_OP_IF)
        range = of_choice(operands, ranges);
    else if (empty)
        range = EMPTY;
    else if (own->op != MX_OP_SUM)
        range = of_function(own, ranges[operands[0].node], ranges[operands[own->count - 1].node], &doubtful);
    ranges[node] = is_empty(range) ? EMPTY : tamed(range);
    partial[node] = doubtful || is_empty(range);
}

static mx_bounds add_term(mx_bounds sum, const mx_operand *term, const mx_bounds *ranges, double rounding) {
    mx_bounds added = mx_bounds_affine(term->factor, ranges[term->node], 0);
    return (mx_bounds){sum.lower + added.lower - mx_times(rounding, fabs(added.lower)),
                       sum.upper + added.upper + mx_times(rounding, fabs(added.upper))};
}

/* The other terms are added up from both ends, since taking one from the total could lose all the rest. */
static void share_out(const mx_graph_node *sum, const mx_operand *terms, const mx_bounds *ranges,
                      mx_bounds wanted, double rounding, mx_bounds *implied) {
    mx_bounds before = {sum->constant, sum->constant}, after = {0, 0};
    for (int k = 0; k < sum->count; k++) {
        implied[k] = before;
        before = add_term(before, &terms[k], ranges, rounding);
    }
    for (int k = sum->count - 1; k >= 0; k--) {
        double from = (wanted.lower - (implied[k].upper + after.upper)) / terms[k].factor;
        double to = (wanted.upper - (implied[k].lower + after.lower)) / terms[k].factor;
        implied[k] = tamed(terms[k].factor > 0 ? (mx_bounds){from, to} : (mx_bounds){to, from});
        after = add_term(after, &terms[k], ranges, rounding);
    }
}

int mx_range_backward(const mx_graph *graph, int node, const mx_bounds *ranges, mx_bounds wanted,
                      double rounding, mx_bounds *implied) {
    const mx_graph_node *own = &graph->nodes[node];
    const mx_operand *operands = mx_graph_operands(graph, node);
    if (own->op == MX_OP_SUM) {
        share_out(own, operands, ranges, wanted, rounding, implied);
        return own->count;
    }
    mx_bounds a = ranges[operands[0].node], b = ranges[operands[own->count - 1].node];
    mx_bounds size = mx_bounds_meet(wanted, NOT_NEGATIVE);
    for (int k = 0; k < own->count; k++)
        implied[k] = MX_UNBOUNDED;
    if (own->op == MX_OP_PRODUCT) {
        implied[0] = factor_of(wanted, b, a);
        implied[1] = factor_of(wanted, a, b);
    } else if (own->op == MX_OP_QUOTIENT) {
        implied[0] = multiply(wanted, b);
        implied[1] = factor_of(a, wanted, b);
    } else if (own->op == MX_OP_MAX) {
        implied[0].upper = implied[1].upper = wanted.upper;
    } else if (own->op == MX_OP_POWER) {
        implied[0] = root(wanted, own->constant, a);
    } else if (own->op == MX_OP_ABS) {
        implied[0] = either(size, negate(size), a);
    } else if (own->op >= MX_OP_EXP) {
        implied[0] = invert(own->op, wanted, ranges[node]);
    }
    for (int k = 0; k < own->count; k++)
        implied[k] = is_empty(implied[k]) ? MX_UNBOUNDED : tamed(implied[k]);
    return own->op == MX_OP_IF ? 1 : own->count;
}
