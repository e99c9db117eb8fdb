#include "nlp/bounds/liquids/cuts.h"

static const double NEGLIGIBLE = 1e-9; /* smaller fractions of a trial are taken as 0 */
static const double TIGHT = 0.01;      /* with errors below this, a shallow third liquid can be told apart */
static const double NEAR_PLANE =
    0.05; /* a trial this far above the plane may still cut a corner of the box */

enum { QUICK_ITERATIONS = 2, MAX_ITERATIONS = 4000, MAX_TRIALS = 3 * MX_MAX_COMPONENTS + 1 };

/* Successive substitution: theta_i is proportional to exp(mu_i - g_i) at a stationary point of the distance.
 * Components that attract each other make it oscillate, so a secant rule shortens the steps. Beside a plait
 * point it crawls, so its effort grows with the precision of the potentials. Returns an estimate of the
 * distance. */
static double improve(const mx_potential_model *model, const double *mu, double precision, double *trial) {
    int iterations = precision < TIGHT ? (int)fmin(4 / sqrt(precision), MAX_ITERATIONS) : QUICK_ITERATIONS;
    double distance = INFINITY, damping = 1, step[MX_MAX_COMPONENTS] = {0};
    for (int iteration = 0; iteration < iterations; iteration++) {
        double next[MX_MAX_COMPONENTS], area = 0, change = 0, previous = 0, overlap = 0;
        mx_potential_estimate(model, trial, next);
        for (int i = 0; i < model->count; i++) {
            next[i] = exp(mu[i] - next[i]);
            area += next[i];
        }
        if (!(area > 0 && isfinite(area)))
            return INFINITY;
        for (int i = 0; i < model->count; i++) {
            double full = next[i] / area - trial[i];
            previous += step[i] * step[i];
            overlap += step[i] * full;
            change += fabs(full);
            step[i] = full;
        }
        if (iteration > 1)
            damping = overlap < previous ? fmin(1, damping * previous / (previous - overlap)) : 1;
        for (int i = 0; i < model->count; i++)
            trial[i] += damping * step[i];
        distance = -log(area);
        if (change < 0.01 * sqrt(precision))
            break;
    }
    return distance;
}

/* A form that is at most 0 wherever the potentials pass the test. */
static void enclose_cut(const mx_potential_model *model, const mx_affine_space *space, const mx_affine *mu,
                        const double *trial, mx_affine *cut) {
    mx_interval theta[MX_MAX_COMPONENTS] = {{0}}, g[MX_MAX_COMPONENTS], area = {0, 0};
    for (int i = 0; i < model->count; i++)
        if (trial[i] > NEGLIGIBLE)
            area = mx_interval_shift(area, trial[i]);
    for (int i = 0; i < model->count; i++)
        if (trial[i] > NEGLIGIBLE)
            theta[i] = mx_interval_divide(mx_interval_point(trial[i]), area);
    mx_potential_enclose_point(model, theta, g);

    /* The inequality is multiplied by the trial's moles per area. */
    mx_affine_constant(space, mx_interval_point(0), cut);
    for (int i = 0; i < model->count; i++) {
        if (!(trial[i] > NEGLIGIBLE))
            continue;
        mx_interval moles = mx_interval_multiply(theta[i], model->moles[i]);
        mx_interval limit = mx_interval_add(mx_interval_add(mx_interval_log(theta[i]), g[i]),
                                            mx_interval_around(MX_STABILITY_TOLERANCE));
        mx_affine_add(space, moles, &mu[i], cut);
        mx_affine_shift(mx_interval_negate(mx_interval_multiply(moles, limit)), cut);
    }
}

void mx_cuts_require_trial(const mx_potential_model *model, const mx_affine_space *space, const mx_affine *mu,
                           const double *trial, mx_polytope *polytope) {
    mx_affine cut;
    enclose_cut(model, space, mu, trial, &cut);
    mx_polytope_require(polytope, &cut, -INFINITY, 0);
}

/* Each pure component, then the points halfway from each liquid to them, then the one between the liquids. */
static void place_trial(int count, int liquid_count, const double *mid, int start, double *trial) {
    int round = start / count;
    for (int i = 0; i < count; i++) {
        double pure = i == start % count;
        if (round == 0)
            trial[i] = pure;
        else if (round <= liquid_count)
            trial[i] = 0.5 * (pure + mid[(round - 1) * count + i]);
        else
            trial[i] = 0.5 * (mid[i] + mid[count + i]);
    }
}

static bool repeats(int count, double trials[][MX_MAX_COMPONENTS], int last, double radius) {
    for (int earlier = 0; earlier < last; earlier++) {
        double difference = 0;
        for (int i = 0; i < count; i++)
            difference += fabs(trials[earlier][i] - trials[last][i]);
        if (difference < radius)
            return true;
    }
    return false;
}

void mx_cuts_require(const mx_potential_model *model, const mx_affine_space *space, int first_liquid,
                     int liquid_count, const mx_affine *mu, mx_polytope *polytope) {
    int first = first_liquid * model->count, last = first + (liquid_count - 1) * model->count;
    double least[MX_MAX_COMPONENTS], trials[MAX_TRIALS][MX_MAX_COMPONENTS], error = 0;
    for (int i = 0; i < model->count; i++) {
        least[i] = isfinite(mu[i].error) ? mu[i].centre - mu[i].error : -INFINITY;
        /* A trace hardly moves the plane, however loosely it is known. */
        double most = fmax(space->bounds[first + i].hi, space->bounds[last + i].hi);
        error += most * mx_min(mu[i].error, 1);
    }
    bool thorough = error < TIGHT;
    int kept = 0;
    for (int start = 0;
         start < (thorough ? (liquid_count + 1) * model->count + liquid_count - 1 : model->count); start++) {
        if (start < model->count && !isfinite(least[start]))
            continue;
        place_trial(model->count, liquid_count, space->mid + first, start, trials[kept]);
        double distance = improve(model, least, error, trials[kept]);
        if (!(distance < (thorough ? NEAR_PLANE : 0)) ||
            repeats(model->count, trials, kept, 0.1 * sqrt(error)))
            continue;
        mx_cuts_require_trial(model, space, mu, trials[kept++], polytope);
    }
}
