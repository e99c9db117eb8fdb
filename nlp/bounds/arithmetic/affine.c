#include "nlp/bounds/arithmetic/affine.h"

#include <string.h>

static const mx_interval EVERYTHING = {-INFINITY, INFINITY};

/* At least the distance from the middle to either end; NaN if an end is unknown. */
static double reach(mx_interval a, double middle) {
    return mx_affine_inflate(mx_max(a.hi - middle, middle - a.lo));
}

static double magnitude(mx_interval a) {
    return mx_max(fabs(a.lo), fabs(a.hi)) + 0 * a.lo;
}

void mx_affine_space_init(mx_affine_space *space, int count, const mx_interval *bounds, int simplex_count,
                          int simplex_size) {
    space->count = count;
    space->simplex_count = simplex_count;
    space->simplex_size = simplex_size;
    for (int k = 0; k < count; k++) {
        space->bounds[k] = bounds[k];
        space->mid[k] = mx_interval_middle(bounds[k]);
        space->radius[k] = reach(bounds[k], space->mid[k]);
    }
}

void mx_affine_constant(const mx_affine_space *space, mx_interval value, mx_affine *form) {
    form->centre = mx_interval_middle(value);
    form->error = reach(value, form->centre);
    form->norm = fabs(form->centre);
    form->range = value;
    memset(form->slope, 0, sizeof(double) * (size_t)space->count);
}

void mx_affine_variable(const mx_affine_space *space, int variable, mx_affine *form) {
    memset(form->slope, 0, sizeof(double) * (size_t)space->count);
    form->centre = space->mid[variable];
    form->slope[variable] = space->radius[variable];
    form->error = 0;
    form->norm = mx_affine_inflate(fabs(form->centre) + space->radius[variable]);
    form->range = space->bounds[variable];
}

void mx_affine_linear(const mx_affine_space *space, int first, const mx_interval *weights, mx_affine *form) {
    double norm = 0, error = 0;
    mx_affine_constant(space, mx_interval_point(0), form);
    for (int k = 0; k < space->simplex_size; k++) {
        double weight = mx_interval_middle(weights[k]);
        double extent = fabs(space->mid[first + k]) + space->radius[first + k];
        form->centre += weight * space->mid[first + k];
        form->slope[first + k] = weight * space->radius[first + k];
        norm += fabs(weight) * extent;
        error += reach(weights[k], weight) * extent;
    }
    form->norm = mx_affine_inflate(norm);
    form->error = mx_affine_inflate(error + mx_affine_rounding(norm));
    form->range = EVERYTHING;
    mx_affine_tighten(space, form);
}

void mx_affine_embed(const mx_affine_space *space, int first, const mx_affine_space *part, const mx_affine *x,
                     mx_affine *form) {
    memset(form->slope, 0, sizeof(double) * (size_t)space->count);
    memcpy(form->slope + first, x->slope, sizeof(double) * (size_t)part->count);
    form->centre = x->centre;
    form->error = x->error;
    form->norm = x->norm;
    form->range = x->range;
}

/* Leaves the range alone. */
static void add_scaled(const mx_affine_space *space, double factor, const mx_affine *restrict x,
                       mx_affine *restrict sum) {
    for (int k = 0; k < space->count; k++)
        sum->slope[k] += factor * x->slope[k];
    sum->centre += factor * x->centre;
    sum->norm = mx_affine_inflate(sum->norm + fabs(factor) * x->norm);
    sum->error = mx_affine_inflate(sum->error + fabs(factor) * x->error + 2 * DBL_EPSILON * sum->norm);
}

void mx_affine_add(const mx_affine_space *space, mx_interval factor, const mx_affine *x, mx_affine *sum) {
    double middle = mx_interval_middle(factor);
    sum->error += reach(factor, middle) * magnitude(x->range);
    add_scaled(space, middle, x, sum);
    sum->range = mx_interval_add(sum->range, mx_interval_multiply(factor, x->range));
}

void mx_affine_shift(mx_interval value, mx_affine *sum) {
    double middle = mx_interval_middle(value);
    sum->centre += middle;
    sum->norm = mx_affine_inflate(sum->norm + fabs(middle));
    sum->error = mx_affine_inflate(sum->error + reach(value, middle) + DBL_EPSILON * sum->norm);
    sum->range = mx_interval_add(sum->range, value);
}

void mx_affine_combine(const mx_affine_space *space, mx_interval a, const mx_affine *x, mx_interval b,
                       const mx_affine *y, mx_affine *form) {
    mx_affine_constant(space, mx_interval_point(0), form);
    mx_affine_add(space, a, x, form);
    mx_affine_add(space, b, y, form);
}

/* Bounds slope . xi over one simplex. There sum_k radius_k xi_k equals the slack 1 - sum_k mid_k, so for any
 * multiplier m,  slope . xi = m slack + sum_k (slope_k - m radius_k) xi_k.  The best m for each side is the
 * price per unit of the variable at which a greedy filling of the simplex stops. */
static mx_interval simplex_range(int size, const double *slope, const double *mid, const double *radius) {
    double price[MX_MAX_COMPONENTS] = {0}, slack = 1, spread = 0, extent = 1;
    int order[MX_MAX_COMPONENTS] = {0};
    for (int k = 0; k < size; k++) {
        price[k] = slope[k] / radius[k];
        slack -= mid[k];
        spread += radius[k];
        extent += fabs(mid[k]) + radius[k];
        int place = k;
        for (; place > 0 && price[order[place - 1]] > price[k]; place--)
            order[place] = order[place - 1];
        order[place] = k;
    }
    int cheap = 0, dear = size - 1;
    for (double left = slack + spread; cheap < size - 1 && left > 2 * radius[order[cheap]]; cheap++)
        left -= 2 * radius[order[cheap]];
    for (double left = slack + spread; dear > 0 && left > 2 * radius[order[dear]]; dear--)
        left -= 2 * radius[order[dear]];

    double low = price[order[cheap]], high = price[order[dear]], norm = 0;
    mx_interval range = {low * slack, high * slack};
    for (int k = 0; k < size; k++) {
        range.lo -= fabs(slope[k] - low * radius[k]);
        range.hi += fabs(slope[k] - high * radius[k]);
        norm += fabs(slope[k]);
    }
    double rounding = mx_affine_rounding(2 * (norm + (fabs(low) + fabs(high)) * extent));
    return (mx_interval){range.lo - rounding, range.hi + rounding};
}

void mx_affine_tighten(const mx_affine_space *space, mx_affine *form) {
    int size = space->simplex_size, first = 0;
    mx_interval range = mx_interval_point(form->centre);
    for (; first < space->simplex_count * size; first += size)
        range = mx_interval_add(
            range, simplex_range(size, form->slope + first, space->mid + first, space->radius + first));
    double rest = form->error;
    for (int k = first; k < space->count; k++)
        rest += fabs(form->slope[k]);
    rest = mx_affine_inflate(rest);
    form->range = mx_interval_intersect(form->range, mx_interval_add(range, (mx_interval){-rest, rest}));
}

/* x y = a y + b x - a b + (x - a)(y - b) */
void mx_affine_product(const mx_affine_space *space, const mx_affine *x, const mx_affine *y,
                       mx_affine *form) {
    double a = mx_interval_middle(x->range), b = mx_interval_middle(y->range);
    mx_affine_constant(space, mx_interval_around(-a * b), form);
    form->error += reach(x->range, a) * reach(y->range, b);
    add_scaled(space, a, y, form);
    add_scaled(space, b, x, form);
    form->range = mx_interval_multiply(x->range, y->range);
}

/* x / y = c + (x - c y) / y, where the choice of c makes the numerator small. */
void mx_affine_ratio(const mx_affine_space *space, const mx_affine *x, const mx_affine *y, mx_affine *form) {
    double c = x->centre / y->centre;
    mx_affine excess;
    mx_affine_embed(space, 0, space, x, &excess);
    mx_affine_add(space, mx_interval_point(-c), y, &excess);
    mx_affine_tighten(space, &excess);
    mx_affine_constant(space, mx_interval_point(c), form);
    mx_affine_add(space, mx_interval_divide(mx_interval_point(1), y->range), &excess, form);
    form->range = mx_interval_intersect(form->range, mx_interval_divide(x->range, y->range));
}

/* For any slope s > 0, ln x - s x is concave: it is least at an end of the range, and at most -1 - ln s. */
void mx_affine_log(const mx_affine_space *space, const mx_affine *x, mx_affine *form) {
    mx_interval r = x->range;
    if (!(r.lo > 0)) {
        mx_affine_constant(space, mx_interval_log(r), form);
        return;
    }
    mx_interval at_lo = mx_interval_log(mx_interval_point(r.lo));
    mx_interval at_hi = mx_interval_log(mx_interval_point(r.hi));
    double slope = r.hi > 1.001 * r.lo ? (at_hi.hi - at_lo.lo) / (r.hi - r.lo) : 2 / (r.lo + r.hi);
    mx_interval residual = mx_interval_hull(mx_interval_subtract(at_lo, mx_interval_around(slope * r.lo)),
                                            mx_interval_subtract(at_hi, mx_interval_around(slope * r.hi)));
    residual.hi = mx_round_up(-1 - mx_interval_log(mx_interval_point(slope)).lo);
    mx_affine_constant(space, residual, form);
    add_scaled(space, slope, x, form);
    form->range = (mx_interval){at_lo.lo, at_hi.hi};
}

double mx_affine_estimate(const mx_affine_space *space, const mx_affine *form, const double *xi) {
    double value = form->centre;
    for (int k = 0; k < space->count; k++)
        value += form->slope[k] * xi[k];
    return value;
}
