/* With any price and any middles c, u = centre + sum_j d_j, where d_j = (u_j - price) lambda_j - c_j. And
 * with any shares that sum to 1, (sum_j d_j)^2 <= sum_j d_j^2 / share_j. So each member pays for its own
 * distance from the middle, and not for the width of its slot. */
#include "nlp/bounds/family/planes/credit.h"

/* No slot's share is much less than this, which keeps the weights and their rounding in proportion. */
#define LEAST_SHARE 1e-3
/* If the slots' widths sum to this many times u's, the credit would mostly be a debit. */
#define TOO_WIDE 2
/* Over the concavity. Beyond this, as for a trace of solute, the credit's margin would cost more than it
 * gives. */
#define LARGEST_MAGNITUDE 0x1p26

/* Of (u_j - price) lambda_j. */
static mx_interval part_range(const mx_cell *cell, const mx_sheared *u, int j, double price) {
    double low = u->least[j] - price, high = u->most[j] - price;
    return (mx_interval){mx_min(low * cell->side[j].lo, low * cell->side[j].hi),
                         mx_max(high * cell->side[j].lo, high * cell->side[j].hi)};
}

/* The middle of the slot at which the parts vary least. Sets the sum of their widths. */
static double choose_price(const mx_cell *cell, const mx_sheared *u, double *narrowest) {
    double best = 0;
    *narrowest = INFINITY;
    for (int i = 1; i < cell->count; i++) {
        double price = (u->least[i] + u->most[i]) / 2, widths = 0;
        for (int j = 0; j < cell->count; j++)
            widths += mx_interval_width(part_range(cell, u, j, price));
        best = widths < *narrowest ? price : best;
        *narrowest = mx_min(widths, *narrowest);
    }
    return best;
}

double mx_credit_add(const mx_family *family, const mx_sheared *u, mx_interval span, double concavity,
                     double *lines) {
    const mx_cell *cell = &family->node->cell;
    double widths, middles[MX_CELL_CAPACITY], shares[MX_CELL_CAPACITY], width = mx_interval_width(span);
    mx_credit credit;
    credit.price = choose_price(cell, u, &widths);
    if (!(widths > 0 && widths < TOO_WIDE * width))
        return 0;
    double centre = credit.price, total = 0, curvature = concavity / (width * width);
    for (int j = 0; j < cell->count; j++) {
        mx_interval part = part_range(cell, u, j, credit.price);
        centre += middles[j] = mx_interval_middle(part);
        total += shares[j] = mx_interval_width(part) + LEAST_SHARE * widths;
    }
    /* (u - lo)(hi - u) = below above + (above - below) sum d - (sum d)^2 */
    double below = centre - span.lo, above = span.hi - centre, tilt = curvature * (above - below);
    double magnitude = curvature * (fabs(below) + fabs(above) + width) * (u->largest + width);
    for (int j = 0; j < cell->count; j++) {
        double weight = credit.weight[j] = curvature * total / shares[j], middle = middles[j];
        credit.linear[j] = tilt + 2 * weight * middle;
        credit.constant[j] = -(tilt + weight * middle) * middle;
        double reach = cell->side[j].hi * mx_max(u->most[j] - credit.price, credit.price - u->least[j]);
        magnitude += weight * reach * reach;
    }
    if (!(magnitude < LARGEST_MAGNITUDE * concavity))
        return 0;
    credit.constant[0] += curvature * below * above;
    family->kernels->add_credit(&family->layout, u, &credit, lines);
    return magnitude;
}
