#include "nlp/bounds/narrowing.h"

#include "core/limits.h"
#include "nlp/bounds/liquids/enclosure.h"

static const double NEAR_BOUND =
    0.97; /* a bound that a vertex's xi comes this close to is not worth moving */

bool mx_interval_restrict(mx_interval *bounds, mx_interval limits) {
    *bounds = mx_interval_intersect(*bounds, limits);
    return !mx_interval_is_empty(*bounds);
}

bool mx_narrow_simplex(int count, mx_interval *theta) {
    mx_interval slack = mx_interval_point(1);
    for (int i = 0; i < count; i++)
        slack = mx_interval_subtract(slack, theta[i]);
    for (int i = 0; i < count; i++)
        if (!mx_interval_restrict(&theta[i],
                                  mx_interval_outward(slack.lo + theta[i].hi, slack.hi + theta[i].lo)))
            return false;
    return true;
}

/* Takes first the end that the vertex is nearest to, which needs the fewest pivots. */
bool mx_narrow_variables(mx_polytope *polytope, const mx_affine_space *space, int count,
                         mx_interval *bounds) {
    const double *xi = mx_polytope_vertex(polytope);
    bool done[2 * MX_BOX_MAX_VARIABLES] = {false};
    for (;;) {
        int next = -1;
        double nearest = INFINITY;
        for (int end = 0; end < 2 * count; end++) {
            double place = end % 2 ? -xi[end / 2] : xi[end / 2];
            done[end] |= place < -NEAR_BOUND;
            place = done[end] ? INFINITY : place;
            next = place < nearest ? end : next;
            nearest = mx_min(place, nearest);
        }
        if (next < 0)
            return true;
        done[next] = true;
        int k = next / 2;
        double sign = next % 2 ? -1 : 1, least = mx_polytope_extreme(polytope, k, sign, -NEAR_BOUND);
        mx_interval end =
            mx_interval_shift(mx_interval_around(sign * least * space->radius[k]), space->mid[k]);
        if (!mx_interval_restrict(&bounds[k], sign > 0 ? (mx_interval){end.lo, INFINITY}
                                                       : (mx_interval){-INFINITY, end.hi}))
            return false;
    }
}

/* McCormick's inequalities for z = x y: (x - a)(y - b) has a known sign when a and b are ends of the ranges.
 */
void mx_require_product(mx_polytope *polytope, const mx_affine_space *space, const mx_affine *z,
                        const mx_affine *x, const mx_affine *y, int sign) {
    for (int corner = 0; corner < 4; corner++) {
        bool x_high = corner & 1, y_high = corner & 2;
        if (x_high == y_high ? sign < 0 : sign > 0)
            continue;
        double a = x_high ? x->range.hi : x->range.lo, b = y_high ? y->range.hi : y->range.lo;
        mx_affine row;
        mx_affine_embed(space, 0, space, z, &row);
        mx_affine_add(space, mx_interval_point(-a), y, &row);
        mx_affine_add(space, mx_interval_point(-b), x, &row);
        mx_affine_shift(mx_interval_around(a * b), &row);
        mx_polytope_require(polytope, &row, x_high == y_high ? 0 : -INFINITY,
                            x_high == y_high ? INFINITY : 0);
    }
}

void mx_require_fraction(mx_polytope *polytope, const mx_affine_space *space, const mx_affine *part,
                         const mx_affine *whole, double sign, double limit) {
    if (sign > 0 ? limit <= 0 : limit >= 1)
        return;
    mx_affine row;
    mx_affine_combine(space, mx_interval_point(sign), part, mx_interval_around(-sign * limit), whole, &row);
    mx_polytope_require(polytope, &row, 0, INFINITY);
}

void mx_require_blend(mx_polytope *polytope, const mx_affine_space *space, const mx_study *study,
                      const mx_record *subset, const mx_affine *moles) {
    mx_affine sum;
    mx_affine_constant(space, mx_interval_point(0), &sum);
    for (int j = 0; j < subset->size; j++)
        mx_affine_add(space, mx_interval_point(1), &moles[j], &sum);
    for (int j = 0; j < subset->size; j++) {
        const mx_solvent *solvent = &study->solvents[subset->solvents[j]];
        if (subset->size > 1)
            mx_require_fraction(polytope, space, &moles[j], &sum, 1,
                                fmax(study->min_fraction, solvent->min_blend));
        mx_require_fraction(polytope, space, &moles[j], &sum, -1, solvent->max_blend);
    }
    for (const mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++) {
        if (!mx_limit_applies(limit, subset->size, subset->solvents))
            continue;
        mx_affine_constant(space, mx_interval_point(0), &sum);
        for (int j = 0; j < subset->size; j++)
            mx_affine_add(space, mx_enclose_limit_coefficient(study, limit, subset->solvents[j]), &moles[j],
                          &sum);
        mx_polytope_require(polytope, &sum, 0, INFINITY);
    }
}
