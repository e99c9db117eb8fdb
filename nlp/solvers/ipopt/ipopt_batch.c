#include "nlp/solvers/ipopt/ipopt_batch.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/base/dense.h"
#include "core/base/memory.h"
#include "nlp/solvers/ipopt/ipopt_dense.h"

/* Arrays by variable, by row and by entry of the Jacobian. Variables are measured from their lower bounds. */
enum {
    POINT,
    LOWER,
    UPPER,
    LOWER_MULTIPLIER,
    UPPER_MULTIPLIER,
    GRADIENT,
    ROW,
    ROW_LOWER,
    ROW_UPPER,
    ROW_MULTIPLIER,
    SLOPE,
    SLOPE_ROW,
    SLOPE_COLUMN,
    ARRAYS
};

struct mx_ipopt_batch {
    mx_bytes arrays[ARRAYS];
    int variable_count, row_count, slope_count;
    double objective;
    mx_ipopt_pool *pool;
};

static double origin_of(const mx_nlp *nlp, int j) {
    return isfinite(nlp->lower[j]) ? nlp->lower[j] : 0;
}

static double inside(const mx_nlp *nlp, int j, double x) {
    return isfinite(nlp->lower[j]) ? mx_max(x - nlp->lower[j], MX_IPOPT_WARM_PUSH * MX_IPOPT_TOLERANCE) : x;
}

void mx_ipopt_block_evaluate(mx_ipopt_block *block, const mx_nlp *nlp, const mx_nlp_solution *point) {
    block->nlp = nlp;
    block->point = *point;
    for (int j = 0; j < nlp->variable_count; j++)
        block->point.x[j] = origin_of(nlp, j) + inside(nlp, j, point->x[j]);
    nlp->evaluate(nlp->context, block->point.x, &block->values);
    block->point.objective = block->values.objective;
}

bool mx_ipopt_block_is_promising(const mx_ipopt_block *block) {
    const mx_nlp *nlp = block->nlp;
    const mx_nlp_solution *point = &block->point;
    const double most = 0.9 * MX_IPOPT_TOLERANCE;
    bool promising = true;
    for (int r = 0; r < nlp->row_count; r++) {
        double row = block->values.rows[r];
        promising &= r < nlp->equality_count
                         ? fabs(row) < most
                         : row > -most && point->multipliers[r] * mx_max(row, 1e-3 * most) < most;
    }
    for (int j = 0; j < nlp->variable_count; j++) {
        double slope = block->values.gradient[j] - point->bound_multipliers[j];
        for (int r = 0; r < nlp->row_count; r++)
            slope -= point->multipliers[r] * block->values.jacobian[r][j];
        promising &= fabs(slope) < most && point->bound_multipliers[j] * inside(nlp, j, point->x[j]) < most;
    }
    return promising;
}

mx_ipopt_batch *mx_ipopt_batch_create(void) {
    mx_ipopt_batch *batch = mx_allocate(1, sizeof *batch);
    batch->pool = mx_ipopt_pool_create();
    return batch;
}

void mx_ipopt_batch_free(mx_ipopt_batch *batch) {
    for (int k = 0; k < ARRAYS; k++)
        mx_bytes_free(&batch->arrays[k]);
    mx_ipopt_pool_free(batch->pool);
    free(batch);
}

static double *numbers(const mx_ipopt_batch *batch, int array) {
    return (double *)batch->arrays[array].data;
}

static void append(mx_ipopt_batch *batch, int array, double value) {
    mx_bytes_append(&batch->arrays[array], &value, sizeof value);
}

void mx_ipopt_batch_add(mx_ipopt_batch *batch, const mx_ipopt_block *block) {
    const mx_nlp *nlp = block->nlp;
    for (int r = 0; r < nlp->row_count; r++, batch->row_count++) {
        append(batch, ROW, block->values.rows[r]);
        append(batch, ROW_LOWER, 0);
        append(batch, ROW_UPPER, r < nlp->equality_count ? 0 : MX_IPOPT_INFINITY);
        append(batch, ROW_MULTIPLIER, -block->point.multipliers[r]);
        for (int j = 0; j < nlp->variable_count; j++, batch->slope_count++) {
            append(batch, SLOPE, block->values.jacobian[r][j]);
            mx_bytes_append(&batch->arrays[SLOPE_ROW], &batch->row_count, sizeof(int));
            mx_bytes_append(&batch->arrays[SLOPE_COLUMN], &(int){batch->variable_count + j}, sizeof(int));
        }
    }
    for (int j = 0; j < nlp->variable_count; j++, batch->variable_count++) {
        append(batch, POINT, inside(nlp, j, block->point.x[j]));
        append(batch, LOWER, isfinite(nlp->lower[j]) ? 0 : -MX_IPOPT_INFINITY);
        append(batch, UPPER, MX_IPOPT_INFINITY);
        append(batch, LOWER_MULTIPLIER, block->point.bound_multipliers[j]);
        append(batch, UPPER_MULTIPLIER, 0);
        append(batch, GRADIENT, block->values.gradient[j]);
    }
    batch->objective += block->values.objective;
}

/* The functions are known at the batch's point alone, and undefined elsewhere. */
static bool is_known(const mx_ipopt_batch *batch, const double *x) {
    return memcmp(x, numbers(batch, POINT), batch->arrays[POINT].size) == 0;
}

static bool give(const mx_ipopt_batch *batch, int array, const double *x, double *values) {
    bool finite = true;
    for (size_t k = 0; k < batch->arrays[array].size / sizeof *values; k++)
        finite &= isfinite(values[k] = numbers(batch, array)[k]) != 0;
    return finite && is_known(batch, x);
}

static bool objective(void *context, const double *x, double *value) {
    *value = ((const mx_ipopt_batch *)context)->objective;
    return is_known(context, x);
}

static bool gradient(void *context, const double *x, double *values) {
    return give(context, GRADIENT, x, values);
}

static bool constraints(void *context, const double *x, double *values) {
    return give(context, ROW, x, values);
}

static bool jacobian(void *context, const double *x, double *values) {
    return give(context, SLOPE, x, values);
}

bool mx_ipopt_batch_confirm(mx_ipopt_batch *batch) {
    if (batch->variable_count == 0)
        return true;
    const mx_ipopt_problem problem = {.variable_count = batch->variable_count,
                                      .constraint_count = batch->row_count,
                                      .lower = numbers(batch, LOWER),
                                      .upper = numbers(batch, UPPER),
                                      .constraint_lower = numbers(batch, ROW_LOWER),
                                      .constraint_upper = numbers(batch, ROW_UPPER),
                                      .jacobian_count = batch->slope_count,
                                      .jacobian_rows = (const int *)batch->arrays[SLOPE_ROW].data,
                                      .jacobian_columns = (const int *)batch->arrays[SLOPE_COLUMN].data,
                                      .context = batch,
                                      .objective = objective,
                                      .gradient = gradient,
                                      .constraints = constraints,
                                      .jacobian = jacobian};
    const mx_ipopt_settings settings = {
        .tolerance = MX_IPOPT_TOLERANCE, .start = MX_IPOPT_FINAL, .pool = batch->pool};
    mx_ipopt_point point = {.x = numbers(batch, POINT),
                            .multipliers = numbers(batch, ROW_MULTIPLIER),
                            .lower_multipliers = numbers(batch, LOWER_MULTIPLIER),
                            .upper_multipliers = numbers(batch, UPPER_MULTIPLIER)};
    bool accepted = mx_ipopt_solve(&problem, &settings, &point) == MX_IPOPT_CONVERGED;
    for (int k = 0; k < ARRAYS; k++)
        batch->arrays[k].size = 0;
    batch->variable_count = batch->row_count = batch->slope_count = 0;
    batch->objective = 0;
    return accepted;
}
