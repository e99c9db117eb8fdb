#include "nlp/bounds/linear/polytope.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/bounds/linear/simplex.h"

typedef struct {
    double slope[MX_BOX_MAX_VARIABLES];
    double lower, upper; /* finite limits on slope . xi */
    double norm;         /* at least sum_k |slope_k| */
} row;

struct mx_polytope {
    int capacity, row_count, count;
    bool empty;
    row *rows;
    mx_simplex *simplex; /* of the rows over their norms */
};

mx_polytope *mx_polytope_create(int row_capacity) {
    mx_polytope *p = mx_allocate(1, sizeof *p);
    p->capacity = row_capacity;
    p->rows = mx_allocate((size_t)row_capacity, sizeof *p->rows);
    p->simplex = mx_simplex_create(row_capacity);
    return p;
}

void mx_polytope_free(mx_polytope *p) {
    free(p->rows);
    mx_simplex_free(p->simplex);
    free(p);
}

void mx_polytope_reset(mx_polytope *p, const mx_affine_space *space) {
    p->count = space->count;
    p->row_count = 0;
    p->empty = false;
}

void mx_polytope_require(mx_polytope *p, const mx_affine *form, double lower, double upper) {
    if (form->range.lo > upper || form->range.hi < lower)
        p->empty = true;
    if (!isfinite(form->error + form->norm) || p->row_count == p->capacity)
        return;
    row *r = &p->rows[p->row_count];
    double norm = 0;
    for (int k = 0; k < p->count; k++) {
        r->slope[k] = form->slope[k];
        norm += fabs(form->slope[k]);
    }
    r->norm = mx_affine_inflate(norm);
    mx_interval rest =
        mx_interval_add(mx_interval_point(form->centre), (mx_interval){-form->error, form->error});
    r->lower = isfinite(lower) ? mx_interval_subtract(mx_interval_point(lower), rest).lo : -INFINITY;
    r->upper = isfinite(upper) ? mx_interval_subtract(mx_interval_point(upper), rest).hi : INFINITY;
    if (r->lower > r->norm || r->upper < -r->norm)
        p->empty = true;
    else if (r->lower > -r->norm || r->upper < r->norm)
        p->row_count++;
    r->lower = r->lower > -r->norm ? r->lower : -r->norm;
    r->upper = r->upper < r->norm ? r->upper : r->norm;
}

/* The only step that a proof rests on. For any multipliers y,
 *     cost . xi = sum_r y_r (row_r . xi) + (cost - sum_r y_r row_r) . xi,
 * where each row lies within its limits and |xi_k| <= 1. Here y is factor times the proposed ones. */
static double verified_minimum(const mx_polytope *p, const double *cost, const mx_multipliers *proposed,
                               double factor) {
    double residual[MX_BOX_MAX_VARIABLES], bound = 0, magnitude = 0;
    for (int k = 0; k < p->count; k++) {
        residual[k] = cost[k];
        magnitude += fabs(cost[k]);
    }
    for (int j = 0; j < proposed->count; j++) {
        const row *r = &p->rows[proposed->row[j]];
        double y = factor * proposed->weight[j] / r->norm;
        bound += mx_min(y * r->lower, y * r->upper);
        magnitude += fabs(y) * r->norm;
        for (int k = 0; k < p->count; k++)
            residual[k] -= y * r->slope[k];
    }
    for (int k = 0; k < p->count; k++)
        bound -= fabs(residual[k]);
    bound -= mx_affine_rounding(4 * magnitude);
    return isfinite(bound) ? bound : -INFINITY;
}

bool mx_polytope_enter(mx_polytope *p, const mx_affine *guide) {
    if (p->empty)
        return false;
    mx_simplex_reset(p->simplex, p->count, guide->slope);
    for (const row *r = p->rows; r < p->rows + p->row_count; r++)
        mx_simplex_add_row(p->simplex, r->slope, r->lower, r->upper, 1 / r->norm);
    mx_multipliers ray;
    /* No point is left if the least value of 0 is positive. */
    return mx_simplex_find_vertex(p->simplex, &ray) ||
           !(verified_minimum(p, (double[MX_BOX_MAX_VARIABLES]){0}, &ray, 1) > 0);
}

double mx_polytope_minimum(mx_polytope *p, const mx_affine *form, double sign) {
    if (!isfinite(form->error + form->norm))
        return -INFINITY;
    double cost[MX_BOX_MAX_VARIABLES], scaled[MX_BOX_MAX_VARIABLES], norm = DBL_MIN;
    for (int k = 0; k < p->count; k++) {
        cost[k] = sign * form->slope[k];
        norm += fabs(cost[k]);
    }
    for (int k = 0; k < p->count; k++)
        scaled[k] = cost[k] / norm;
    mx_multipliers multipliers;
    mx_simplex_minimise(p->simplex, scaled, -INFINITY, &multipliers);
    double linear = verified_minimum(p, cost, &multipliers, norm);
    return sign * form->centre + linear - form->error -
           mx_affine_rounding(fabs(form->centre) + fabs(linear) + form->error);
}

double mx_polytope_extreme(mx_polytope *p, int variable, double sign, double useless) {
    double cost[MX_BOX_MAX_VARIABLES];
    for (int k = 0; k < p->count; k++)
        cost[k] = k == variable ? sign : 0;
    mx_multipliers multipliers;
    return mx_simplex_minimise(p->simplex, cost, useless, &multipliers)
               ? mx_max(verified_minimum(p, cost, &multipliers, 1), -1)
               : -1;
}

const double *mx_polytope_vertex(const mx_polytope *p) {
    return mx_simplex_vertex(p->simplex);
}
