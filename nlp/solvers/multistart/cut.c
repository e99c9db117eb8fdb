/* With r = |y - x / N|^2 and G = D + allowance - c r, c is defined by min_y G = 0. So c_x = G_x / r and
 * r c_xx = G_xx - r_x c_x' - c_x r_x' - B' G_yy^-1 B, where B = G_yx - r_y c_x'. */
#include "nlp/solvers/multistart/cut.h"

#include <string.h>

#include "nlp/solvers/multistart/tuning.h"

/* Just inside the tolerance, so that rounding cannot tip an optimum on the binodal over it. */
static const double ALLOWANCE = 0.999 * MX_STABILITY_TOLERANCE;
/* Rounding in D, which a small separation would magnify beyond what a solver can settle. */
static const double NOISE = 2e-13;

typedef struct {
    double total;        /* N */
    mx_vector x, offset; /* x / N and y - x / N */
    mx_vector r_x;
} geometry;

double mx_split_separation(int count, const double *x, const double *y) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += (y[i] - x[i]) * (y[i] - x[i]);
    return sum;
}

static double normalise(int n, const double *amounts, double *fractions) {
    double total = 0;
    for (int i = 0; i < n; i++)
        total += amounts[i];
    for (int i = 0; i < n; i++)
        fractions[i] = amounts[i] / total;
    return total;
}

static void locate(int n, const double *amounts, const double *y, geometry *at) {
    at->total = normalise(n, amounts, at->x);
    for (int i = 0; i < n; i++)
        at->offset[i] = y[i] - at->x[i];
    double mean = mx_dot(n, at->offset, at->x);
    for (int i = 0; i < n; i++)
        at->r_x[i] = -2 * (at->offset[i] - mean) / at->total;
}

static double ratio_of(const mx_phase *phase) {
    double height = phase->distance + ALLOWANCE;
    return fabs(height) < NOISE ? 0 : height / phase->separation;
}

static void stand_at(const mx_phase *measured, mx_phase *phase) {
    memcpy(phase->y, measured->y, sizeof phase->y);
    phase->distance = measured->distance;
    phase->separation = measured->separation;
}

static bool is_taken(int n, const mx_cut *cut, int earlier_count) {
    for (const mx_cut *other = cut - earlier_count; other < cut; other++)
        if (other->origin.host == cut->origin.host && other->origin.place == cut->origin.place &&
            mx_split_separation(n, other->phase.y, cut->phase.y) < 1e-4 * cut->phase.separation)
            return true;
    return false;
}

static void descend(const mx_plane *plane, mx_cut *cut, int earlier_count) {
    bool found = mx_descend_ratio(plane, ALLOWANCE, &cut->phase);
    cut->merged = found && is_taken(plane->mixture->count, cut, earlier_count);
    cut->following = found && !cut->merged;
}

/* False if the cut has nothing to add to the earlier ones: with the same phase its row would be dependent. */
static bool follow(const mx_plane *plane, const double *x, mx_cut *cut, int earlier_count) {
    int n = plane->mixture->count;
    const mx_split *latest = &cut->latest;
    bool merged = cut->merged;
    cut->following = false;
    if (!merged) {
        bool near = mx_split_separation(n, latest->x, latest->y) < MX_NEAR_SPLIT;
        for (int i = 0; i < n; i++)
            cut->phase.y[i] = near ? latest->y[i] * x[i] / latest->x[i] : latest->y[i];
        normalise(n, cut->phase.y, cut->phase.y);
        descend(plane, cut, earlier_count);
    }

    /* The minimum may have slid off to another phase while the liquid was elsewhere. */
    bool strayed = mx_split_separation(n, cut->origin.x, cut->origin.y) >= MX_NEAR_SPLIT &&
                   mx_split_separation(n, cut->origin.y, cut->phase.y) > 0.2 * MX_NEAR_SPLIT;
    if (cut->following && !strayed)
        return true;
    mx_phase original;
    memcpy(original.y, cut->origin.y, sizeof original.y);
    mx_phase_measure(plane, &original);
    if (cut->following && ratio_of(&cut->phase) <= ratio_of(&original))
        return true;
    stand_at(&original, &cut->phase);
    /* A phase that has merged usually does so again. It may part where the cut is about to bind. */
    if (!merged || ratio_of(&original) < MX_MERGED_MARGIN)
        descend(plane, cut, earlier_count);
    if (!cut->following)
        stand_at(&original, &cut->phase);
    return cut->following || !is_taken(n, cut, earlier_count);
}

static void differentiate_ratio(const mx_plane *plane, const mx_cut *cut, const geometry *at, double *c_x) {
    int n = plane->mixture->count;
    const double *y = cut->phase.y;
    for (int j = 0; j < n; j++)
        c_x[j] = -(y[j] / plane->liquid->x[j] + mx_dot(n, y, plane->liquid->jacobian[j]) +
                   cut->ratio * at->r_x[j]) /
                 cut->phase.separation;
}

/* Below 0 the exponential would be too steep for a deep split nearby, so it is damped there. */
static double row_slope(double ratio) {
    return ratio > 0 ? exp(-ratio) : 1 - ratio;
}

void mx_cut_evaluate(const mx_plane *plane, mx_cut *cut, int earlier_count) {
    int n = plane->mixture->count;
    mx_vector x;
    normalise(n, plane->liquid->x, x);
    bool needed = follow(plane, x, cut, earlier_count);
    memcpy(cut->latest.x, x, sizeof x);
    memcpy(cut->latest.y, cut->phase.y, sizeof cut->latest.y);
    if (!needed) {
        cut->row = 1;
        memset(cut->gradient, 0, sizeof cut->gradient);
        return;
    }
    geometry at;
    locate(n, plane->liquid->x, cut->phase.y, &at);
    double ratio = cut->ratio = ratio_of(&cut->phase), slope = row_slope(ratio);
    cut->row = ratio > 0 ? -expm1(-ratio) : ratio - 0.5 * ratio * ratio;
    differentiate_ratio(plane, cut, &at, cut->gradient);
    for (int j = 0; j < n; j++)
        cut->gradient[j] *= slope;
}

/* Column j of B, in the phase's scaled variables. */
MX_BY_COUNT void phase_response(int n, const mx_plane *plane, mx_cut *cut, const geometry *at, int j,
                                double c_j, double *column) {
    const double *y = cut->phase.y;
    for (int i = 0; i < n; i++)
        column[i] = 2 * cut->ratio * ((i == j) - at->x[i]) / at->total - plane->liquid->jacobian[j][i] -
                    2 * at->offset[i] * c_j;
    column[j] -= 1 / plane->liquid->x[j];
    double mean = mx_dot(n, y, column);
    for (int i = 0; i < n; i++)
        column[i] = sqrt(y[i]) * (column[i] - mean);
}

MX_BY_COUNT void add_hessian(int n, const mx_plane *plane, mx_cut *cut, double weight, mx_matrix hessian) {
    const double *y = cut->phase.y, *amounts = plane->liquid->x;
    geometry at;
    mx_vector c_x;
    mx_matrix curvature, columns, response;
    locate(n, amounts, y, &at);
    differentiate_ratio(plane, cut, &at, c_x);
    plane->kernels->curvature(plane->mixture, plane->liquid, y, curvature);
    for (int j = 0; cut->following && j < n; j++) {
        phase_response(n, plane, cut, &at, j, c_x[j], columns[j]);
        mx_ldl_solve(n, cut->phase.factor, columns[j], response[j]);
    }
    double square = mx_dot(n, at.x, at.x), slope = row_slope(cut->ratio), bend = -mx_min(slope, 1);
    for (int j = 0; j < n; j++) {
        for (int k = 0; k <= j; k++) {
            double r_xx =
                (2 * ((j == k) - at.x[j] - at.x[k] + square) / at.total - at.r_x[j] - at.r_x[k]) / at.total;
            double g_xx = (j == k ? y[j] / amounts[j] / amounts[j] : 0) - curvature[j][k] - cut->ratio * r_xx;
            double motion = cut->following ? mx_dot(n, columns[j], response[k]) : 0;
            double c_xx = (g_xx - at.r_x[j] * c_x[k] - c_x[j] * at.r_x[k] - motion) / cut->phase.separation;
            hessian[k][j] = hessian[j][k] += weight * (slope * c_xx + bend * c_x[j] * c_x[k]);
        }
    }
}

void mx_cut_add_hessian(const mx_plane *plane, mx_cut *cut, double weight, mx_matrix hessian) {
    MX_WITH_COUNT(add_hessian, plane->mixture->count, plane, cut, weight, hessian);
}
