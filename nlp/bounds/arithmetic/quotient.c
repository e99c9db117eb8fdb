#include "nlp/bounds/arithmetic/quotient.h"

/* All relative to the bottom. Shorter edges are too steep for their rounding, and a narrower range leaves
 * nothing to gain. */
static const double SAME_COEFFICIENT = 1e-12, SHORTEST_EDGE = 1e-7, NARROWEST_RANGE = 1e-4;

/* Wherever the bottom is between the last edge's end and this one's, the top is on one side of
 * slope bottom + offset. */
typedef struct {
    double end, slope, offset;
} edge;

typedef struct {
    int count;
    edge edges[MX_MAX_TRANSFERS];
} chain;

static double slope_of(const mx_quotient *q, struct mx_transfer move) {
    return (q->top[move.to] - q->top[move.from]) / (q->bottom[move.to] - q->bottom[move.from]);
}

/* Of moves with one slope, the longest comes first: shorter ones could strand an amount halfway. */
static void order_transfers(mx_quotient *q, int side) {
    struct mx_transfer *moves = q->transfers[side];
    double keys[MX_MAX_TRANSFERS];
    q->transfer_count = 0;
    for (int j = q->count - 1; j > 0; j--)
        for (int i = 0; i < j; i++) {
            struct mx_transfer move = {q->by_bottom[i], q->by_bottom[j]};
            if (!(q->bottom[move.to] > (1 + SAME_COEFFICIENT) * q->bottom[move.from]))
                continue;
            double key = (side ? 1 : -1) * slope_of(q, move);
            int place = q->transfer_count++;
            for (; place > 0 && keys[place - 1] > key; place--) {
                keys[place] = keys[place - 1];
                moves[place] = moves[place - 1];
            }
            keys[place] = key;
            moves[place] = move;
        }
}

void mx_quotient_load(mx_quotient *q, int count, const mx_interval *top, const mx_interval *bottom) {
    q->count = count;
    q->top_error = q->bottom_error = 0;
    for (int i = 0; i < count; i++) {
        q->top[i] = mx_interval_middle(top[i]);
        q->bottom[i] = mx_interval_middle(bottom[i]);
        q->top_error = mx_affine_inflate(q->top_error + mx_interval_width(top[i]));
        q->bottom_error = mx_affine_inflate(q->bottom_error + mx_interval_width(bottom[i]));
        int place = i;
        for (; place > 0 && q->bottom[q->by_bottom[place - 1]] > q->bottom[i]; place--)
            q->by_bottom[place] = q->by_bottom[place - 1];
        q->by_bottom[place] = (uint8_t)i;
    }
    for (int side = 0; side < 2; side++)
        order_transfers(q, side);
}

/* A bound above (sign 1) or below (-1) on top - slope bottom. It holds for any slope and any price, since on
 * the simplex  sum_k w_k v_k = price + sum_k (w_k - price) v_k. */
static double support(const mx_quotient *q, const mx_affine_space *space, double sign, double slope,
                      double price) {
    double sum = 0, magnitude = fabs(price);
    for (int k = 0; k < q->count; k++) {
        double gain = sign * (q->top[k] - slope * q->bottom[k] - price);
        sum += mx_max(gain * space->bounds[k].lo, gain * space->bounds[k].hi);
        magnitude += (fabs(q->top[k]) + fabs(slope) * q->bottom[k] + fabs(price)) * space->bounds[k].hi;
    }
    return price + sign * (sum + mx_affine_rounding(magnitude));
}

/* Walks from the point of least bottom along one side of the polygon. The walk only chooses the lines. */
static void trace(const mx_quotient *q, const mx_affine_space *space, const double *start, int side,
                  mx_interval range, chain *out) {
    double v[MX_MAX_COMPONENTS], bottom = range.lo;
    for (int k = 0; k < q->count; k++)
        v[k] = start[k];
    out->count = 0;
    for (int m = 0; m < q->transfer_count; m++) {
        struct mx_transfer move = q->transfers[side][m];
        double amount =
            mx_min(v[move.from] - space->bounds[move.from].lo, space->bounds[move.to].hi - v[move.to]);
        double length = amount * (q->bottom[move.to] - q->bottom[move.from]);
        v[move.from] -= amount;
        v[move.to] += amount;
        if (!(length > SHORTEST_EDGE * range.hi))
            continue;
        bottom = mx_min(bottom + length, range.hi);
        double slope = slope_of(q, move);
        if (out->count == 0 || slope != out->edges[out->count - 1].slope) {
            double price = q->top[move.to] - slope * q->bottom[move.to];
            out->edges[out->count++] = (edge){0, slope, support(q, space, side ? -1 : 1, slope, price)};
        }
        out->edges[out->count - 1].end = bottom;
    }
    if (out->count > 0)
        out->edges[out->count - 1].end = range.hi;
}

/* Contains top / bottom - on_top top - on_bottom bottom. Along an edge that is  level + offset / b + tilt b,
 * which is extreme at its ends or where b^2 = offset / tilt. */
static mx_interval enclose_rest(const chain *sides, double start, double on_top, double on_bottom) {
    double least = INFINITY, most = -INFINITY, magnitude = 0;
    for (const chain *side = sides; side < sides + 2; side++) {
        double from = start, inverse = 1 / start;
        for (const edge *e = side->edges; e < side->edges + side->count; e++) {
            double level = e->slope - on_top * e->offset, tilt = -(on_top * e->slope + on_bottom);
            double first = level + e->offset * inverse + tilt * from;
            magnitude += fabs(e->slope) + fabs(e->offset) * (fabs(on_top) + inverse) +
                         (fabs(on_top * e->slope) + fabs(on_bottom)) * e->end;
            inverse = 1 / e->end;
            double last = level + e->offset * inverse + tilt * e->end, turn = last;
            if ((tilt * from * from < e->offset) != (tilt * e->end * e->end < e->offset))
                turn = level + copysign(2 * sqrt(fabs(e->offset * tilt)), tilt);
            least = mx_min(mx_min(first, last), mx_min(turn, least));
            most = mx_max(mx_max(first, last), mx_max(turn, most));
            from = e->end;
        }
    }
    double rounding = mx_affine_rounding(magnitude); /* NaN if any edge is */
    return (mx_interval){least - rounding, most + rounding};
}

static bool trace_polygon(const mx_quotient *q, const mx_affine_space *space, mx_interval range,
                          chain *sides) {
    if (!(range.lo > 0 && mx_interval_width(range) > NARROWEST_RANGE * range.hi))
        return false;
    double start[MX_MAX_COMPONENTS], rest = 1;
    for (int k = 0; k < q->count; k++)
        rest -= start[k] = space->bounds[k].lo;
    for (int i = 0; i < q->count; i++) {
        int k = q->by_bottom[i];
        double amount = mx_max(mx_min(rest, mx_interval_width(space->bounds[k])), 0);
        start[k] += amount;
        rest -= amount;
    }
    for (int side = 0; side < 2; side++)
        trace(q, space, start, side, range, &sides[side]);
    return sides[0].count > 0 && sides[1].count > 0;
}

/* on_top top + on_bottom bottom, by the middles of their coefficients. Its range is not narrowed. */
static void enclose_plane(const mx_quotient *q, const mx_affine_space *space, double on_top, double on_bottom,
                          mx_affine *form) {
    double norm = 0;
    form->centre = 0;
    for (int k = 0; k < q->count; k++) {
        double weight = on_top * q->top[k] + on_bottom * q->bottom[k];
        form->centre += weight * space->mid[k];
        form->slope[k] = weight * space->radius[k];
        norm +=
            (fabs(on_top * q->top[k]) + fabs(on_bottom) * q->bottom[k]) * (space->mid[k] + space->radius[k]);
    }
    form->norm = mx_affine_inflate(norm);
    form->error = mx_affine_rounding(norm);
    form->range = (mx_interval){-form->norm - form->error, form->norm + form->error};
}

void mx_quotient_enclose(const mx_quotient *q, const mx_affine_space *space, const mx_affine *bottom,
                         mx_affine *form) {
    chain sides[2];
    mx_interval b = bottom->range;
    if (!trace_polygon(q, space, b, sides)) {
        mx_affine top;
        enclose_plane(q, space, 1, 0, &top);
        mx_affine_shift((mx_interval){-q->top_error, q->top_error}, &top);
        mx_affine_ratio(space, &top, bottom, form);
        return;
    }
    mx_interval range = enclose_rest(sides, b.lo, 0, 0);
    double on_top = 1 / mx_interval_middle(b), on_bottom = -on_top * mx_interval_middle(range);
    enclose_plane(q, space, on_top, on_bottom, form);
    /* What the true coefficients can add to the quotient. */
    double doubt =
        mx_affine_inflate((q->top_error + (fabs(range.lo) + fabs(range.hi)) * q->bottom_error) / b.lo);
    mx_interval spread = {-doubt, doubt};
    mx_affine_shift(mx_interval_add(enclose_rest(sides, b.lo, on_top, on_bottom), spread), form);
    form->range = mx_interval_add(range, spread);
}
