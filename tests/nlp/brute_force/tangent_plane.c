#include "tests/nlp/brute_force/tangent_plane.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

enum { N = MX_MAX_COMPONENTS, TABLE_POINTS = 2000, BINARY_TABLE_POINTS = 300, MAX_DESCENT_STEPS = 80 };

typedef struct {
    const mx_brute_mixture *mixture;
    const double *x;
    double plane[N]; /* ln a(x) */
    double enough, lowest;
    mx_brute_trial best;
} test;

/* Michelsen's modified distance as a function of root = 2 sqrt(W), for trial amounts W. */
typedef struct {
    double root[N], gradient[N], excess[N]; /* excess = ln W + ln gamma - plane */
    double value;
} iterate;

void mx_brute_liquid_tabulate(mx_brute_liquid *liquid) {
    mx_brute_liquid_tabulate_with(liquid, liquid->mixture.count <= 2 ? BINARY_TABLE_POINTS : TABLE_POINTS);
}

void mx_brute_liquid_tabulate_with(mx_brute_liquid *liquid, int points) {
    int count = liquid->mixture.count;
    liquid->grid = mx_brute_grid_create(count, points);
    liquid->energies = mx_allocate((size_t)liquid->grid.count, sizeof(double));
    for (int row = 0; row < liquid->grid.count; row++) {
        double ln_activity[N];
        const double *y = &liquid->grid.points[row * count];
        mx_brute_ln_activity(&liquid->mixture, y, ln_activity);
        liquid->energies[row] = mx_brute_dot(count, y, ln_activity);
    }
    liquid->witness = (mx_brute_trial){.y = {1}, .energy = 0};
}

void mx_brute_liquid_free(mx_brute_liquid *liquid) {
    free(liquid->grid.points);
    free(liquid->energies);
}

const double *mx_brute_table_undercut(const mx_brute_liquid *liquid, const double *x) {
    int count = liquid->mixture.count;
    double plane[N], lowest = -1e-9;
    const double *found = NULL, *y = liquid->grid.points;
    mx_brute_ln_activity(&liquid->mixture, x, plane);
    for (int row = 0; row < liquid->grid.count; row++, y += count) {
        double distance = liquid->energies[row];
        for (int i = 0; i < count; i++)
            distance -= y[i] * plane[i];
        if (distance < lowest) {
            lowest = distance;
            found = y;
        }
    }
    return found;
}

static void evaluate(test *test, iterate *at) {
    int count = test->mixture->count;
    mx_brute_trial trial = {0};
    double ln_activity[N];
    for (int i = 0; i < count; i++)
        trial.y[i] = at->root[i] * at->root[i] / 4;
    double total = mx_brute_normalize(count, trial.y), ln_total = log(total);
    mx_brute_ln_activity(test->mixture, trial.y, ln_activity);
    trial.energy = mx_brute_dot(count, trial.y, ln_activity);
    double distance = trial.energy - mx_brute_dot(count, trial.y, test->plane);
    for (int i = 0; i < count; i++) {
        at->excess[i] = ln_activity[i] + ln_total - test->plane[i];
        at->gradient[i] = at->root[i] / 2 * at->excess[i];
    }
    at->value = 1 + total * (distance + ln_total - 1);
    if (distance < test->lowest) {
        test->lowest = distance;
        test->best = trial;
    }
}

/* Successive substitution, while it helps: it sets the trace amounts, to which a gradient is blind. */
static void substitute(test *test, iterate *at, int steps) {
    for (int step = 0; step < steps; step++) {
        iterate next;
        for (int i = 0; i < test->mixture->count; i++)
            next.root[i] = at->root[i] * exp(-at->excess[i] / 2);
        evaluate(test, &next);
        if (!(next.value < at->value))
            return;
        *at = next;
    }
}

static void update_bfgs(int count, double inverse[N][N], const iterate *from, const iterate *to) {
    double step[N], change[N], image[N];
    for (int i = 0; i < count; i++) {
        step[i] = to->root[i] - from->root[i];
        change[i] = to->gradient[i] - from->gradient[i];
    }
    double curvature = mx_brute_dot(count, step, change);
    if (!(curvature > 0))
        return;
    for (int i = 0; i < count; i++)
        image[i] = mx_brute_dot(count, inverse[i], change);
    double scale = 1 + mx_brute_dot(count, change, image) / curvature;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            inverse[i][j] +=
                (scale * step[i] * step[j] - image[i] * step[j] - step[i] * image[j]) / curvature;
}

/* Steps are kept short, so as not to leap over a shallow minimum. */
static bool line_search(test *test, const iterate *at, const double *direction, iterate *next) {
    int count = test->mixture->count;
    double length = fmin(1, 0.25 / sqrt(mx_brute_dot(count, direction, direction)));
    for (int tries = 0; tries < 12; tries++) {
        for (int i = 0; i < count; i++)
            next->root[i] = at->root[i] + length * direction[i];
        evaluate(test, next);
        if (next->value < at->value)
            return true;
        length /= 3;
    }
    return false;
}

static void descend(test *test, const double *start) {
    int count = test->mixture->count;
    if (test->lowest < test->enough)
        return;
    iterate at = {0}, next;
    double inverse[N][N], direction[N];
    for (int i = 0; i < count; i++) {
        at.root[i] = 2 * sqrt(start[i] + 1e-60);
        for (int j = 0; j < count; j++)
            inverse[i][j] = i == j;
    }
    evaluate(test, &at);
    substitute(test, &at, 2);
    for (int step = 0; step < MAX_DESCENT_STEPS; step++) {
        for (int i = 0; i < count; i++)
            direction[i] = -mx_brute_dot(count, inverse[i], at.gradient);
        double slope = mx_brute_dot(count, at.gradient, at.gradient);
        if (slope < 1e-14 || slope < 1e-7 * at.value * at.value || !line_search(test, &at, direction, &next))
            break;
        update_bfgs(count, inverse, &at, &next);
        at = next;
    }
    substitute(test, &at, 1);
}

/* From the lowest table point of each compound's corner of the simplex. */
static void descend_from_table(test *test, const mx_brute_liquid *liquid) {
    int count = test->mixture->count;
    const double *starts[N] = {0}, *y = liquid->grid.points;
    double lowest[N];
    for (int row = 0; row < liquid->grid.count; row++, y += count) {
        double distance = liquid->energies[row];
        for (int i = 0; i < count; i++)
            distance -= y[i] * test->plane[i];
        if (distance > 0.1)
            continue;
        int corner = mx_brute_dominant(count, y);
        if (!starts[corner] || distance < lowest[corner]) {
            starts[corner] = y;
            lowest[corner] = distance;
        }
    }
    for (int i = 0; i < count; i++)
        if (starts[i])
            descend(test, starts[i]);
}

/* The least curvature of the distance at x, which is 1 in an ideal liquid, and its direction in `root`. */
static double softest_direction(test *test, double *direction) {
    int count = test->mixture->count;
    double hessian[N][N], image[N], shift = 0;
    for (int j = 0; j < count; j++) {
        iterate beside = {0};
        for (int i = 0; i < count; i++)
            beside.root[i] = 2 * sqrt(test->x[i]) + (i == j ? 1e-6 : 0);
        evaluate(test, &beside);
        for (int i = 0; i < count; i++)
            hessian[j][i] = test->x[j] > 1e-9 ? beside.gradient[i] / 1e-6 : i == j;
        shift = fmax(shift, sqrt(mx_brute_dot(count, hessian[j], hessian[j])));
        direction[j] = sin(1 + 2.4 * j);
    }
    for (int step = 0; step < 40; step++) {
        for (int i = 0; i < count; i++)
            image[i] = 1.5 * shift * direction[i] - mx_brute_dot(count, hessian[i], direction);
        double length = sqrt(mx_brute_dot(count, image, image));
        for (int i = 0; i < count; i++)
            direction[i] = image[i] / length;
    }
    for (int i = 0; i < count; i++)
        image[i] = mx_brute_dot(count, hessian[i], direction);
    return mx_brute_dot(count, image, direction);
}

/* Near a plait point the second liquid is too close to x for the table. */
static void descend_from_beside(test *test) {
    static const double offsets[] = {0.05, -0.05, 0.15, -0.15, 0.4, -0.4};
    double direction[N], start[N];
    if (test->lowest < test->enough || softest_direction(test, direction) > 0.3)
        return;
    for (size_t k = 0; k < MX_COUNT_OF(offsets); k++) {
        for (int i = 0; i < test->mixture->count; i++)
            start[i] = pow(sqrt(test->x[i]) + offsets[k] * direction[i] / 2, 2);
        descend(test, start);
    }
}

double mx_brute_distance(mx_brute_liquid *liquid, const double *x, double enough, int random_starts) {
    int count = liquid->mixture.count;
    test test = {.mixture = &liquid->mixture, .x = x, .enough = enough, .best = liquid->witness};
    mx_brute_ln_activity(test.mixture, x, test.plane);
    test.lowest = fmin(0, test.best.energy - mx_brute_dot(count, test.best.y, test.plane));
    descend(&test, liquid->witness.y);
    if (test.lowest >= enough)
        descend_from_table(&test, liquid);
    for (int i = 0; i < count; i++) {
        double pure[N] = {0};
        pure[i] = 1;
        descend(&test, pure);
    }
    descend_from_beside(&test);
    for (int row = 0; row < random_starts && row < liquid->grid.count; row++)
        descend(&test, &liquid->grid.points[row * count]);
    if (test.lowest < enough)
        liquid->witness = test.best;
    return test.lowest;
}
