#include "nlp/minlp/graph/curvature.h"

#include <stdlib.h>

#include "core/base/memory.h"

enum { MOST_FACTORS = 32, LARGEST_FORM = 500 };
/* The share by which a semidefinite form's diagonal is raised, to cover rounding. */
static const double SEMIDEFINITE = 1e-10;

typedef struct {
    const mx_graph *graph;
    const mx_bounds *ranges;
    const int *curvatures;
} analysis;

typedef struct {
    int curvature;
    int direction; /* 1 if the function rises, -1 if it falls, else 0 */
} shape;

static int times_sign(int curvature, double factor) {
    return factor > 0 || curvature == MX_AFFINE || curvature == 0 ? curvature : curvature ^ MX_AFFINE;
}

static shape shape_of_power(double exponent, int sign) {
    int rising = exponent > 0 ? 1 : -1;
    if (sign > 0 || exponent != floor(exponent))
        return (shape){exponent > 0 && exponent < 1 ? MX_CONCAVE : MX_CONVEX, rising};
    bool even = fmod(exponent, 2) == 0;
    if (sign < 0)
        return even ? (shape){MX_CONVEX, -rising} : (shape){MX_CONCAVE, rising};
    return (shape){even && exponent > 0 ? MX_CONVEX : 0, 0};
}

/* The sign is the operand's, or 0 if it has both. */
static shape shape_of(const mx_graph_node *node, int sign) {
    switch (node->op) {
    case MX_OP_POWER:
        return shape_of_power(node->constant, sign);
    case MX_OP_ABS: /* never affine, since its slope at 0 is not that of either side */
    case MX_OP_COSH:
        return (shape){MX_CONVEX, sign};
    case MX_OP_EXP:
        return (shape){MX_CONVEX, 1};
    case MX_OP_LOG:
        return (shape){MX_CONCAVE, 1};
    case MX_OP_SINH:
        return (shape){sign ? times_sign(MX_CONVEX, sign) : 0, 1};
    case MX_OP_TANH:
    case MX_OP_ATAN:
    case MX_OP_ASINH:
        return (shape){sign ? times_sign(MX_CONCAVE, sign) : 0, 1};
    default:
        return (shape){0, 0};
    }
}

static int operand_of(const analysis *self, int node, int k) {
    return mx_graph_operands(self->graph, node)[k].node;
}

static int of_composition(const analysis *self, int node) {
    const mx_graph_node *own = &self->graph->nodes[node];
    mx_bounds range = self->ranges[operand_of(self, node, 0)];
    int inner = self->curvatures[operand_of(self, node, 0)];
    shape outer = shape_of(own, range.lower >= 0 ? 1 : range.upper <= 0 ? -1 : 0);
    if (inner == MX_AFFINE)
        return outer.curvature;
    /* Where a convex base is not negative is no convex set. */
    if (own->op == MX_OP_POWER && own->constant != floor(own->constant) && range.lower < 0)
        inner &= MX_CONCAVE;
    return outer.direction ? outer.curvature & times_sign(inner, outer.direction) : 0;
}

typedef struct {
    int count, steps;
    mx_operand factors[MOST_FACTORS]; /* affine and not negative, each with its exponent */
} monomial;

static bool factorise(const analysis *self, int node, double exponent, monomial *found) {
    const mx_graph_node *own = &self->graph->nodes[node];
    if (++found->steps > MOST_FACTORS)
        return false;
    if (own->op == MX_OP_POWER)
        return factorise(self, operand_of(self, node, 0), exponent * own->constant, found);
    if (own->op == MX_OP_PRODUCT || own->op == MX_OP_QUOTIENT)
        return factorise(self, operand_of(self, node, 0), exponent, found) &&
               factorise(self, operand_of(self, node, 1), own->op == MX_OP_PRODUCT ? exponent : -exponent,
                         found);
    if (own->op == MX_OP_SUM && own->count == 1 && own->constant == 0 &&
        mx_graph_operands(self->graph, node)->factor > 0)
        return factorise(self, operand_of(self, node, 0), exponent, found);
    int k = 0;
    while (k < found->count && found->factors[k].node != node)
        k++;
    found->count += k == found->count;
    found->factors[k] = (mx_operand){node, found->factors[k].factor + exponent};
    return self->curvatures[node] == MX_AFFINE && self->ranges[node].lower >= 0;
}

static int of_monomial(const analysis *self, int node) {
    monomial found = {0};
    if (!factorise(self, node, 1, &found))
        return 0;
    int positive = 0;
    double degree = 0;
    for (int k = 0; k < found.count; k++) {
        positive += found.factors[k].factor > 0;
        degree += found.factors[k].factor;
    }
    if (positive == 0 || (positive == 1 && degree >= 1))
        return MX_CONVEX;
    return positive == found.count && degree <= 1 ? MX_CONCAVE : 0;
}

static bool is_square(const analysis *self, int node) {
    const mx_graph_node *own = &self->graph->nodes[node];
    return own->op == MX_OP_POWER && own->constant == 2 &&
           mx_graph_is_linear(self->graph, operand_of(self, node, 0));
}

static bool is_exponential(const analysis *self, int node) {
    return self->graph->nodes[node].op == MX_OP_EXP &&
           self->curvatures[operand_of(self, node, 0)] & MX_CONVEX;
}

static bool is_positive_sum(const analysis *self, int node, bool (*of_kind)(const analysis *, int)) {
    mx_operand own;
    mx_terms sum = mx_graph_terms(self->graph, node, &own);
    for (int k = 0; k < sum.count; k++)
        if (sum.terms[k].factor < 0 || !of_kind(self, sum.terms[k].node))
            return false;
    return sum.constant >= 0;
}

static int of_pattern(const analysis *self, int node) {
    const mx_graph_node *own = &self->graph->nodes[node];
    int a = operand_of(self, node, 0), b = operand_of(self, node, own->count - 1);
    if (own->op == MX_OP_MAX)
        return self->curvatures[a] & self->curvatures[b] & MX_CONVEX;
    if (own->op == MX_OP_LOG)
        return is_positive_sum(self, a, is_exponential) ? MX_CONVEX : 0;
    if (own->op == MX_OP_POWER && own->constant >= 0.5 && is_positive_sum(self, a, is_square))
        return MX_CONVEX;
    if (own->op == MX_OP_PRODUCT && self->curvatures[a] == MX_AFFINE &&
        self->graph->nodes[b].op == MX_OP_LOG && operand_of(self, b, 0) == a)
        return MX_CONVEX;
    return own->op == MX_OP_POWER || own->op == MX_OP_PRODUCT || own->op == MX_OP_QUOTIENT
               ? of_monomial(self, node)
               : 0;
}

static bool is_quadratic(const analysis *self, int node) {
    return is_square(self, node) || (self->graph->nodes[node].op == MX_OP_PRODUCT &&
                                     mx_graph_is_linear(self->graph, operand_of(self, node, 0)) &&
                                     mx_graph_is_linear(self->graph, operand_of(self, node, 1)));
}

/* Adds a quadratic term to the form, whose rows are at places[variable] - 1. Without a form it gives out
 * those places, and counts them. */
static void add_to_form(const analysis *self, mx_operand term, int *places, int *size, double *form) {
    mx_operand own[2];
    mx_terms a = mx_graph_terms(self->graph, operand_of(self, term.node, 0), &own[0]);
    mx_terms b =
        is_square(self, term.node) ? a : mx_graph_terms(self->graph, operand_of(self, term.node, 1), &own[1]);
    for (int i = 0; i < a.count && *size <= LARGEST_FORM; i++)
        for (int j = 0; j < b.count; j++) {
            int *row = &places[a.terms[i].node], *column = &places[b.terms[j].node];
            *row = *row ? *row : ++*size;
            *column = *column ? *column : ++*size;
            if (!form)
                continue;
            double entry = term.factor * a.terms[i].factor * b.terms[j].factor;
            form[(*row - 1) * *size + *column - 1] += entry;
            form[(*column - 1) * *size + *row - 1] += entry;
        }
}

/* Overwrites the form. */
static bool is_semidefinite(double *form, int size) {
    for (int k = 0; k < size; k++)
        form[k * size + k] *= 1 + SEMIDEFINITE;
    for (int k = 0; k < size; k++) {
        double pivot = form[k * size + k];
        if (!(pivot >= 0))
            return false;
        for (int i = k + 1; i < size; i++) {
            if (form[i * size + k] == 0)
                continue;
            if (pivot == 0)
                return false;
            for (int j = k + 1; j < size; j++)
                form[i * size + j] -= form[i * size + k] / pivot * form[k * size + j];
        }
    }
    return true;
}

/* Whether the quadratic terms together, times the sign, are convex. */
static bool has_convex_form(const analysis *self, const mx_operand *terms, int count, double sign) {
    int *places = mx_allocate((size_t)self->graph->variable_count, sizeof *places), size = 0;
    for (int k = 0; k < count; k++)
        if (is_quadratic(self, terms[k].node))
            add_to_form(self, terms[k], places, &size, NULL);
    double *form = size <= LARGEST_FORM ? mx_allocate((size_t)size * (size_t)size, sizeof *form) : NULL;
    for (int k = 0; form && k < count; k++)
        if (is_quadratic(self, terms[k].node))
            add_to_form(self, (mx_operand){terms[k].node, sign * terms[k].factor}, places, &size, form);
    bool convex = form && is_semidefinite(form, size);
    free(form);
    free(places);
    return convex;
}

static int of_sum(const analysis *self, int node) {
    const mx_operand *terms = mx_graph_operands(self->graph, node);
    int count = self->graph->nodes[node].count, quadratic = MX_AFFINE, others = MX_AFFINE;
    for (int k = 0; k < count; k++)
        *(is_quadratic(self, terms[k].node) ? &quadratic : &others) &=
            times_sign(self->curvatures[terms[k].node], terms[k].factor);
    if (quadratic)
        return quadratic & others;
    if (others & MX_CONVEX && has_convex_form(self, terms, count, 1))
        return MX_CONVEX;
    return others & MX_CONCAVE && has_convex_form(self, terms, count, -1) ? MX_CONCAVE : 0;
}

static int of_node(const analysis *self, int node) {
    mx_operator op = self->graph->nodes[node].op;
    if (op == MX_OP_VARIABLE || op == MX_OP_SUM)
        return of_sum(self, node);
    int composed = op >= MX_OP_POWER ? of_composition(self, node) : 0;
    return composed ? composed : of_pattern(self, node);
}

void mx_graph_find_curvatures(const mx_graph *graph, const int *nodes, int count, const mx_bounds *ranges,
                              int *curvatures) {
    analysis self = {graph, ranges, curvatures};
    for (int k = 0; k < count; k++)
        curvatures[nodes[k]] = of_node(&self, nodes[k]);
}
