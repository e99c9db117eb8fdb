/* Each function is linear in alpha, so a plane that is below it on the two edges alpha.lo and alpha.hi is
 * below it on the box. The slopes are a guess. The offset is computed from them, and alone must be right. */
#include "nlp/bounds/family/planes/envelope.h"

/* A range narrower than this, relatively, is taken for a point when slopes are chosen. */
#define NARROW 1e-7

/* p ln beta + c / beta, with the logarithms of the range's ends. */
typedef struct {
    double p, c;
    mx_interval range, logarithms;
} edge;

static double curvature(const edge *side, double beta) {
    return (2 * side->c - side->p * beta) / (beta * beta * beta);
}

/* The tangent's where the edge is convex, and otherwise the secant's. */
static double slope_at(const edge *side, double beta) {
    mx_interval range = side->range;
    if (2 * side->c > side->p * beta || mx_interval_width(range) < NARROW * range.hi)
        return (side->p * beta - side->c) / (beta * beta);
    return side->p * mx_interval_width(side->logarithms) / mx_interval_width(range) -
           side->c / (range.lo * range.hi);
}

static double height(const edge *side, double slope, double beta, double logarithm) {
    return side->p * logarithm + (side->c != 0 ? side->c / beta : 0) - slope * beta;
}

/* The least of the edge less slope beta. Its derivative has the sign of -slope beta^2 + p beta - c, so it has
 * at most one local minimum, at the root where that rises. The root is exact for p and c within a few
 * roundings of these. */
static double lowest(const edge *side, double slope) {
    double least = mx_min(height(side, slope, side->range.lo, side->logarithms.lo),
                          height(side, slope, side->range.hi, side->logarithms.hi));
    double discriminant = side->p * side->p - 4 * slope * side->c;
    if (discriminant < 0)
        return least;
    double root = side->p > 0 ? 2 * side->c / (side->p + sqrt(discriminant))
                              : (side->p - sqrt(discriminant)) / (2 * slope);
    return root > side->range.lo && root < side->range.hi
               ? mx_min(height(side, slope, root, side->p != 0 ? log(root) : 0), least)
               : least;
}

/* The envelope at a point is a chord from one edge to the other, whose ends move apart in beta until the
 * edges' slopes agree or one of them reaches the end of the range. `share` is the high edge's weight. */
static double common_slope(const edge *low, const edge *high, double share, double beta) {
    double at_low = slope_at(low, beta), at_high = slope_at(high, beta),
           direction = at_high > at_low ? 1 : -1;
    double up = low->range.hi - beta, down = beta - low->range.lo;
    double low_room = (1 - share) * (direction > 0 ? up : down),
           high_room = share * (direction > 0 ? down : up);
    double bending = (1 - share) * mx_max(curvature(high, beta), 0) + share * mx_max(curvature(low, beta), 0);
    if (share * (1 - share) * fabs(at_high - at_low) < bending * mx_min(low_room, high_room))
        return at_low + share * (at_high - at_low);
    return low_room < high_room ? slope_at(high, beta - direction * low_room / share)
                                : slope_at(low, beta + direction * high_room / (1 - share));
}

mx_envelope_plane mx_envelope_fit(const mx_term_box *box, double alpha, double beta) {
    mx_interval range = box->beta, logarithms = {0, 0};
    if (box->p != 0)
        logarithms = (mx_interval){log(range.lo), log(range.hi)};
    edge low = {box->p, box->b * box->alpha.lo, range, logarithms}, high = low;
    high.c = box->b * box->alpha.hi;
    double width = mx_interval_width(box->alpha), most = mx_max(fabs(box->alpha.lo), fabs(box->alpha.hi));
    bool wide = width > NARROW * most;
    mx_envelope_plane plane;
    plane.on_beta =
        wide ? common_slope(&low, &high, mx_min(mx_max((alpha - box->alpha.lo) / width, 0.01), 0.99), beta)
             : slope_at(&low, beta);
    double at_low = lowest(&low, plane.on_beta), at_high = width > 0 ? lowest(&high, plane.on_beta) : at_low;
    plane.on_alpha = wide ? (at_high - at_low) / width : 0;
    plane.offset = mx_min(at_low - plane.on_alpha * box->alpha.lo, at_high - plane.on_alpha * box->alpha.hi);

    /* Towards 0, p ln beta rises without end if p is negative, and is no risk there. */
    double smallest = range.lo == 0 && box->p < 0 ? log(beta) : logarithms.lo;
    plane.magnitude = fabs(box->p) * (1 + fabs(smallest) + fabs(logarithms.hi)) +
                      fabs(plane.on_beta) * range.hi +
                      (most > 0 ? most * (fabs(plane.on_alpha) + fabs(box->b) / range.lo) : 0);
    return plane;
}

/* For a slope below 0. Up to this beta the edge, less slope beta, is falling, or is concave in 1 / beta. */
static double start_of_rise(double p, double c, double slope) {
    double root = sqrt(mx_max(p * p - 4 * slope * c, 0));
    return p > 0 ? 2 * c / (p + root) : (p - root) / (2 * slope);
}

/* docs/theory/family-bound.md has the argument, under "The concavity credit". */
double mx_envelope_concavity(const mx_term_box *box, const mx_envelope_plane *plane) {
    mx_interval beta = box->beta;
    double p = box->p, b = box->b, slope = plane->on_beta;
    if (!(beta.lo > 0))
        return 0;
    if (b == 0)
        return p > 0 ? mx_max(p * (log(beta.hi / beta.lo) - (1 - beta.lo / beta.hi)), 0) : 0;
    if (p > 0 && !(slope < 0))
        return 0;
    double far = slope < 0
                     ? mx_min(start_of_rise(p, b * (b > 0 ? box->alpha.hi : box->alpha.lo), slope), beta.hi)
                     : beta.hi;
    /* The gap's slope along alpha is b (1 / beta - level). */
    double level = plane->on_alpha / b, width = fabs(b) * mx_interval_width(box->alpha);
    double reach = mx_min(1 / beta.lo - level, level - 1 / far) - 0x1p-40 / beta.lo;
    if (!(far > 0 && reach > 0))
        return 0;
    return width * reach;
}

double mx_envelope_step_value(const mx_step_box *box, double alpha, double beta) {
    double u = box->beta_step / beta;
    return box->factor * (alpha * u - (alpha + box->alpha_step) * log(1 + u));
}

/* The most that an edge can sag below its chord: width^2 / 8 times its greatest second derivative. With steps
 * a and B that is factor B [alpha B (3 beta + 2 B) - a beta (2 beta + B)] / (beta^3 (beta + B)^2), or where
 * alpha is beta, -factor B^2 / (beta^2 (beta + B)). */
static double sag(const mx_step_box *box, double alpha) {
    double step = box->beta_step, lo = box->beta.lo, width = mx_interval_width(box->beta);
    double scale = width * width / (8 * lo * lo * (lo + step));
    if (box->is_entropic)
        return scale * mx_max(-box->factor * step * step, 0);
    mx_interval moved = mx_interval_shift(box->beta, step);
    mx_interval first = mx_interval_add(box->beta, mx_interval_scale(moved, 2));
    mx_interval second = mx_interval_multiply(box->beta, mx_interval_add(box->beta, moved));
    double top = mx_interval_subtract(mx_interval_scale(first, box->factor * alpha * step * step),
                                      mx_interval_scale(second, box->factor * box->alpha_step * step))
                     .hi;
    return scale * mx_max(top, 0) / (lo * (lo + step));
}

mx_envelope_plane mx_envelope_fit_step(const mx_step_box *box, double alpha, double beta) {
    mx_interval range = box->beta, alphas = box->is_entropic ? range : box->alpha;
    double width = mx_interval_width(range), height = mx_interval_width(alphas),
           stretch = 1 + box->beta_step / range.lo;
    if (!(range.lo > 0 && stretch > 1.0 / 16 && stretch < 16))
        return (mx_envelope_plane){.offset = NAN};
    /* At the ends of the low edge and of the high one. Where alpha is beta, both are the diagonal. */
    mx_interval low = {mx_envelope_step_value(box, alphas.lo, range.lo),
                       mx_envelope_step_value(box, box->is_entropic ? alphas.hi : alphas.lo, range.hi)};
    mx_interval high = box->is_entropic ? low
                                        : (mx_interval){mx_envelope_step_value(box, alphas.hi, range.lo),
                                                        mx_envelope_step_value(box, alphas.hi, range.hi)};
    bool rising = mx_interval_width(high) > mx_interval_width(low);
    bool by_high = (alpha - alphas.lo) * width > (rising ? range.hi - beta : beta - range.lo) * height;
    mx_envelope_plane plane = {0};
    plane.on_beta = width > NARROW * range.hi ? mx_interval_width(by_high ? high : low) / width : 0;
    double at_low =
        mx_min(low.lo - plane.on_beta * range.lo, low.hi - plane.on_beta * range.hi) - sag(box, alphas.lo);
    double at_high =
        mx_min(high.lo - plane.on_beta * range.lo, high.hi - plane.on_beta * range.hi) - sag(box, alphas.hi);
    plane.on_alpha = height > NARROW * alphas.hi ? (at_high - at_low) / height : 0;
    plane.offset = mx_min(at_low - plane.on_alpha * alphas.lo, at_high - plane.on_alpha * alphas.hi);
    plane.magnitude = 16 * fabs(box->factor) * (alphas.hi + fabs(box->alpha_step)) + fabs(at_low) +
                      fabs(at_high) + fabs(plane.on_alpha) * alphas.hi + fabs(plane.on_beta) * range.hi;
    return plane;
}
