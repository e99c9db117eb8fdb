#include "nlp/solvers/native/step.h"

#include <string.h>

#include "nlp/solvers/native/qp.h"
#include "nlp/solvers/native/reduction.h"

/* The QP's rows are the variables' ranges, then the NLP's inequalities, each divided by its size. */
typedef struct {
    const mx_nlp *nlp;
    const mx_nlp_values *values;
    mx_nlp_solution *solution;
    mx_reduction reduction;
    mx_qp qp;
    double inverse_size[MX_QP_MAX_ROWS];
    /* What a row gains by giving up the equalities' correction, and by keeping its own violation. */
    double without_normal[MX_QP_MAX_ROWS], kept_violation[MX_QP_MAX_ROWS];
    bool at_bound[MX_NLP_MAX_VARIABLES]; /* the lower end of the range is the variable's bound */
    bool stiffened, shifted;             /* to make the Hessian convex */
} model;

static double *multiplier_of(const model *m, int qp_row) {
    int n = m->nlp->variable_count;
    return qp_row < n ? &m->solution->bound_multipliers[qp_row]
                      : &m->solution->multipliers[m->nlp->equality_count + qp_row - n];
}

static void note_if_active(model *m, int qp_row, double multiplier) {
    m->qp.hints[m->qp.hint_count] = qp_row;
    m->qp.hint_count += multiplier != 0;
}

MX_BY_COUNT void set_ranges(int count, model *m, double radius) {
    for (int j = 0; j < m->nlp->variable_count; j++) {
        double inverse = m->inverse_size[j] = 1 / m->values->scale[j];
        double room = (m->solution->x[j] - m->nlp->lower[j]) * inverse,
               taken = m->reduction.basis[j][count] * inverse;
        MX_UNROLLED
        for (int k = 0; k < count; k++)
            m->qp.normals[j][k] = m->reduction.basis[j][k] * inverse;
        m->at_bound[j] = room <= radius;
        note_if_active(m, j, m->solution->bound_multipliers[j]);
        m->qp.lower[j] = -mx_min(room, radius) - taken;
        m->qp.upper[j] = radius - taken;
        m->without_normal[j] = -taken;
        m->kept_violation[j] = 0;
    }
}

/* Two at a time, since each comparison must wait for the last. */
static inline double largest_term(int n, const double *gradient, const double *scales) {
    double even = 1e-100, odd = fabs(gradient[n - 1]) * scales[n - 1];
    for (int j = 0; j + 1 < n; j += 2) {
        even = mx_max(even, fabs(gradient[j]) * scales[j]);
        odd = mx_max(odd, fabs(gradient[j + 1]) * scales[j + 1]);
    }
    return mx_max(even, odd);
}

MX_BY_COUNT void set_inequalities(int count, model *m) {
    int n = m->nlp->variable_count, row = n, first = m->nlp->equality_count;
    mx_tableau_row reduced[MX_NLP_MAX_ROWS];
    mx_reduction_apply(&m->reduction, m->nlp->row_count - first, m->values->jacobian[first], reduced);
    for (int r = first; r < m->nlp->row_count; r++, row++) {
        const double *gradient = m->values->jacobian[r], *products = reduced[r - first];
        double size = largest_term(n, gradient, m->values->scale), value = m->values->rows[r];
        double inverse = m->inverse_size[row] = 1 / size, taken = products[count];
        MX_UNROLLED
        for (int k = 0; k < count; k++)
            m->qp.normals[row][k] = products[k] * inverse;
        m->qp.lower[row] = -(value + taken) * inverse;
        m->qp.upper[row] = INFINITY;
        note_if_active(m, row, m->solution->multipliers[r]);
        m->without_normal[row] = -taken * inverse;
        m->kept_violation[row] = -mx_min(value, 0) * inverse;
    }
    m->qp.row_count = row;
}

static void update_equality_multipliers(model *m) {
    int n = m->nlp->variable_count;
    mx_point gradient;
    for (int j = 0; j < n; j++)
        gradient[j] = m->values->gradient[j] - m->solution->bound_multipliers[j];
    for (int r = m->nlp->equality_count; r < m->nlp->row_count; r++)
        if (m->solution->multipliers[r] != 0)
            mx_add_scaled(n, -m->solution->multipliers[r], m->values->jacobian[r], gradient);
    mx_reduction_multipliers(&m->reduction, gradient, m->solution->multipliers);
}

MX_BY_COUNT void reduce_hessian(int count, model *m, mx_matrix reduced) {
    int n = m->nlp->variable_count;
    double weights[MX_NLP_MAX_ROWS];
    mx_point hessian[MX_NLP_MAX_VARIABLES];
    update_equality_multipliers(m);
    for (int r = 0; r < m->nlp->row_count; r++)
        weights[r] = -m->solution->multipliers[r];
    m->nlp->hessian(m->nlp->context, 1, weights, hessian);
    mx_tableau_row products[MX_NLP_MAX_VARIABLES], sums[MX_MAX_FREE];
    mx_reduction_apply(&m->reduction, n, hessian[0], products);
    for (int j = 0; j < n; j++)
        products[j][count] += m->values->gradient[j];
    const mx_factor tangents = {m->reduction.basis[0], count, n, 1, MX_TABLEAU_COLUMNS};
    m->reduction.kernels->multiply(&tangents, products, count + 1, sums);
    MX_UNROLLED
    for (int k = 0; k < count; k++) {
        memcpy(reduced[k], sums[k], (size_t)count * sizeof(double));
        m->qp.gradient[k] = sums[k][count];
    }
}

/* A penalty on leaving the rows that were active makes the Hessian convex without changing Newton's step on
 * them. */
MX_BY_COUNT void stiffen_active_rows(int count, model *m, double stiffness, mx_matrix reduced) {
    for (int hint = 0; hint < m->qp.hint_count; hint++) {
        int row = m->qp.hints[hint];
        const double *normal = m->qp.normals[row];
        double square = mx_dot(count, normal, normal), weight = square > 1e-16 ? stiffness / square : 0;
        for (int k = 0; k < count; k++) {
            mx_add_scaled(k + 1, weight * normal[k], normal, reduced[k]);
            m->qp.gradient[k] -= weight * normal[k] * m->qp.lower[row];
        }
    }
}

MX_BY_COUNT bool factor_convex(int count, model *m, mx_matrix reduced) {
    double slope = 1e-9, bend = 0;
    for (int k = 0; k < count; k++) {
        slope = mx_max(slope, fabs(m->qp.gradient[k]));
        for (int l = 0; l <= k; l++)
            bend = mx_max(bend, fabs(reduced[k][l]));
    }
    m->stiffened = m->shifted = false;
    if (mx_cholesky_factor(count, reduced, 0, 1e-3 * slope, m->qp.factor))
        return true;
    m->stiffened = true;
    stiffen_active_rows(count, m, slope + 1e3 * bend, reduced);
    double least = 1e-6 * slope + 1e-10 * bend, shift = 0;
    for (int attempt = 0; attempt < 40; attempt++) {
        if (mx_cholesky_factor(count, reduced, shift, least + 0.1 * shift, m->qp.factor))
            return true;
        m->shifted = true;
        shift = 6 * shift + 10 * least;
    }
    return false;
}

/* Before any row has a multiplier, those that the point lies on are the likeliest to get one. */
static void hint_at_tight_rows(mx_qp *qp) {
    const double tight = 0.01;
    for (int row = qp->row_count - 1; row >= 0; row--) {
        qp->hints[qp->hint_count] = row;
        qp->hint_count += qp->lower[row] > -tight;
    }
}

static void store_multipliers(model *m, const mx_qp_solution *answer) {
    for (int hint = 0; hint < m->qp.hint_count; hint++)
        *multiplier_of(m, m->qp.hints[hint]) = 0;
    for (int k = 0; k < answer->active_count; k++) {
        int row = answer->active[k];
        if (answer->multipliers[k] > 0 && (row >= m->nlp->variable_count || m->at_bound[row]))
            *multiplier_of(m, row) = answer->multipliers[k] * m->inverse_size[row];
    }
    update_equality_multipliers(m);
}

/* Powell's relaxation: keep a share t of every violation, as small as can be. The equalities' part
 * in that is tried last, since leaving them unmet slows the steps that follow. */
static bool restore(model *m, mx_qp_solution *answer, double *normal_share) {
    mx_qp *qp = &m->qp;
    int t = qp->unknown_count++, last = qp->row_count++;
    for (int k = 0; k <= t; k++) {
        qp->gradient[k] = k == t ? 100 : 0;
        qp->normals[last][k] = k == t;
        for (int l = 0; l <= k; l++)
            qp->factor[k][l] = k == l;
    }
    qp->lower[last] = 0;
    qp->upper[last] = INFINITY;
    for (int relax_equalities = 0; relax_equalities < 2; relax_equalities++) {
        for (int row = 0; row < last; row++)
            qp->normals[row][t] = m->kept_violation[row] + relax_equalities * m->without_normal[row];
        if (mx_qp_solve(qp, answer) && answer->d[t] < 0.995) {
            *normal_share = 1 - relax_equalities * answer->d[t];
            return true;
        }
    }
    return false;
}

MX_BY_COUNT mx_step_kind compute(int count, const mx_kernels *kernels, const mx_nlp *nlp,
                                 const mx_nlp_values *values, double radius, mx_nlp_solution *solution,
                                 mx_step *step) {
    model m;
    m.nlp = nlp;
    m.values = values;
    m.solution = solution;
    if (!mx_reduction_create(kernels, nlp, values, &m.reduction))
        return MX_STEP_SINGULAR;
    m.qp.unknown_count = count;
    m.qp.hint_count = 0;
    set_ranges(count, &m, radius);
    set_inequalities(count, &m);
    mx_matrix reduced;
    reduce_hessian(count, &m, reduced);
    if (!factor_convex(count, &m, reduced))
        return MX_STEP_SINGULAR;

    int pressing_count = m.qp.hint_count;
    if (pressing_count == 0)
        hint_at_tight_rows(&m.qp);
    mx_qp_solution answer;
    bool consistent = mx_qp_solve(&m.qp, &answer);
    /* Among nearly dependent rows, as those of a pinned blend, a guessed order can end in a false conflict.
     */
    if (!consistent && m.qp.hint_count > pressing_count) {
        m.qp.hint_count = 0;
        consistent = mx_qp_solve(&m.qp, &answer);
    }
    double normal_share = 1;
    if (!consistent && !restore(&m, &answer, &normal_share))
        return MX_STEP_BLOCKED;
    if (consistent)
        store_multipliers(&m, &answer);
    step->exact = !m.shifted;
    for (int hint = 0; m.stiffened && hint < pressing_count; hint++)
        step->exact &= *multiplier_of(&m, m.qp.hints[hint]) != 0;
    step->length = 0;
    for (int j = 0; j < nlp->variable_count; j++) {
        double change =
            normal_share * m.reduction.basis[j][count] + mx_dot(count, answer.d, m.reduction.basis[j]);
        step->change[j] =
            solution->bound_multipliers[j] > 0 && consistent ? nlp->lower[j] - solution->x[j] : change;
        step->length = mx_max(step->length, fabs(change) * m.inverse_size[j]);
    }
    return consistent ? MX_STEP_NEWTON : MX_STEP_RESTORING;
}

mx_step_kind mx_step_compute(const mx_kernels *kernels, const mx_nlp *nlp, const mx_nlp_values *values,
                             double radius, mx_nlp_solution *solution, mx_step *step) {
    return MX_WITH_UNKNOWNS(compute, nlp->variable_count - nlp->equality_count, kernels, nlp, values, radius,
                            solution, step);
}
