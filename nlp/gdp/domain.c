/* With t_k = E_k/Q and S_k = B_k/Q, which are linear over a hull of the same vertices,
 *
 *     ln gamma = c - (p/P + ln P) + 5 (r Q/R - q ln(Q/R)) - sum over k of (b_k t_k/S_k + e_k ln S_k).
 *
 * The two brackets are convex in one variable each. The sum is bounded from each side by a convex function.
 */
#include "nlp/gdp/domain.h"

#include <stdlib.h>

#include "core/base/memory.h"

/* Each step gives a valid bound; more of them only tighten it. */
enum { FRANK_WOLFE_STEPS = 40 };
/* Far above the rounding errors of these sums, and above a solver's tolerance. */
static const double LN_GAMMA_MARGIN = 1e-3;

struct mx_gdp_domain {
    int vertex_count, width; /* the width is the number of properties */
    double *means;           /* by vertex and property */
    double *shares;          /* the same over the area Q: t_k and S_k are in the places of E_k and B_k */
    mx_interval area_by_volume;
    /* In the place of B_k: the greatest S_k, and a slope m with S_k >= t_k + m (1 - t_k). */
    double most[MX_MAX_PROPERTIES], slope[MX_MAX_PROPERTIES];
};

static double *add_vertex(mx_gdp_domain *domain, const double *base, double amount, const double *compound) {
    double *vertex = domain->means + domain->vertex_count++ * domain->width;
    for (int p = 0; p < domain->width; p++)
        vertex[p] = base[p] + amount * compound[p];
    return vertex;
}

/* What the lower limits leave goes to one compound, or is shared with the fixed compound of the narrowest
 * limits. The other upper limits are ignored, which only widens the domain. */
static void find_vertices(mx_gdp_domain *domain, const mx_compounds *compounds, const mx_interval *limits,
                          int candidate) {
    int fixed_count = compounds->study->fixed_count, capped = 0;
    double base[MX_MAX_PROPERTIES] = {0}, rest = 1;
    for (int i = 0; i < fixed_count; i++) {
        for (int p = 0; p < domain->width; p++)
            base[p] += limits[i].lo * compounds->fixed[i][p];
        rest -= limits[i].lo;
        capped = mx_interval_width(limits[i]) < mx_interval_width(limits[capped]) ? i : capped;
    }
    double cap = fmin(rest, mx_interval_width(limits[capped]));
    for (int i = 0; i < fixed_count + compounds->candidate_count; i++) {
        int c = i - fixed_count;
        if (i == capped || (c >= 0 && candidate != MX_EVERY_CANDIDATE && c != candidate))
            continue;
        const double *compound = c < 0 ? compounds->fixed[i] : compounds->candidates[c].properties;
        add_vertex(domain, base, rest, compound);
        if (cap < rest) {
            double *shared = add_vertex(domain, base, rest - cap, compound);
            for (int p = 0; p < domain->width; p++)
                shared[p] += cap * compounds->fixed[capped][p];
        }
    }
    if (cap == rest)
        add_vertex(domain, base, rest, compounds->fixed[capped]);
}

static void find_shares(mx_gdp_domain *domain) {
    domain->area_by_volume = (mx_interval){INFINITY, -INFINITY};
    for (int p = 0; p < domain->width; p++)
        domain->slope[p] = 1;
    for (int v = 0; v < domain->vertex_count; v++) {
        const double *mean = domain->means + v * domain->width;
        double *share = domain->shares + v * domain->width;
        for (int p = 0; p < domain->width; p++)
            share[p] = mean[p] / mean[MX_PROPERTY_AREA];
        domain->area_by_volume =
            mx_interval_hull(domain->area_by_volume, mx_interval_point(1 / share[MX_PROPERTY_VOLUME]));
        for (int e = MX_PROPERTY_GROUPS, b = e + 1; e < domain->width; e += 2, b += 2) {
            domain->most[b] = fmax(domain->most[b], share[b]);
            /* A pure group meets the inequality with any slope. */
            if (share[e] < 1 - 1e-12)
                domain->slope[b] = fmin(domain->slope[b], (share[b] - share[e]) / (1 - share[e]));
        }
    }
}

mx_gdp_domain *mx_gdp_domain_create(const mx_compounds *compounds, const mx_interval *limits, int candidate) {
    mx_gdp_domain *domain = mx_allocate(1, sizeof *domain);
    int solvents = candidate == MX_EVERY_CANDIDATE ? compounds->candidate_count : 1;
    size_t capacity =
        2 * (size_t)(compounds->study->fixed_count + solvents) * (size_t)compounds->property_count;
    domain->width = compounds->property_count;
    domain->means = mx_allocate(2 * capacity, sizeof(double));
    domain->shares = domain->means + capacity;
    find_vertices(domain, compounds, limits, candidate);
    find_shares(domain);
    return domain;
}

void mx_gdp_domain_free(mx_gdp_domain *domain) {
    if (domain)
        free(domain->means);
    free(domain);
}

mx_interval mx_gdp_domain_range(const mx_gdp_domain *domain, int property) {
    mx_interval range = {INFINITY, -INFINITY};
    for (int v = 0; v < domain->vertex_count; v++)
        range = mx_interval_hull(range, mx_interval_point(domain->means[v * domain->width + property]));
    return range;
}

mx_interval mx_gdp_domain_area_by_volume(const mx_gdp_domain *domain) {
    return domain->area_by_volume;
}

/* Of a u - b ln u, which is least at u = b / a. */
static mx_interval convex_range(double a, double b, mx_interval u) {
    double least_at = fmax(u.lo, fmin(b / a, u.hi));
    return (mx_interval){a * least_at - b * log(least_at),
                         fmax(a * u.lo - b * log(u.lo), a * u.hi - b * log(u.hi))};
}

/* With the greatest S_k in the quotients, the residual sum is convex, and so greatest at a vertex. */
static double residual_at_most(const mx_gdp_domain *domain, const double *own) {
    mx_interval values = {INFINITY, -INFINITY};
    for (int v = 0; v < domain->vertex_count; v++) {
        const double *share = domain->shares + v * domain->width;
        double value = 0;
        for (int e = MX_PROPERTY_GROUPS, b = e + 1; e < domain->width; e += 2, b += 2)
            value -= own[b] * share[e] / domain->most[b] + (own[e] > 0 ? own[e] * log(share[b]) : 0);
        values = mx_interval_hull(values, mx_interval_point(value));
    }
    return values.hi;
}

/* With the least S_k that t_k allows in the quotients, the residual sum is convex again. */
static double residual_minorant(const mx_gdp_domain *domain, const double *own, const double *share,
                                double *gradient) {
    double value = 0;
    for (int e = MX_PROPERTY_GROUPS, b = e + 1; e < domain->width; e += 2, b += 2) {
        double slope = fmax(0, domain->slope[b]), least = share[e] + slope * (1 - share[e]);
        value -= own[b] * (least > 0 ? share[e] / least : 1) + own[e] * log(share[b]);
        gradient[e] = least > 0 ? -own[b] * slope / (least * least) : 0;
        gradient[b] = -own[e] / share[b];
    }
    return value;
}

/* A convex function lies above each of its tangents, and a tangent is least at a vertex. */
static double residual_at_least(const mx_gdp_domain *domain, const double *own) {
    double point[MX_MAX_PROPERTIES] = {0}, gradient[MX_MAX_PROPERTIES] = {0}, bound = -INFINITY;
    for (int v = 0; v < domain->vertex_count; v++)
        for (int p = 0; p < domain->width; p++)
            point[p] += domain->shares[v * domain->width + p] / domain->vertex_count;
    for (int step = 0; step < FRANK_WOLFE_STEPS; step++) {
        double value = residual_minorant(domain, own, point, gradient), fall = INFINITY;
        const double *lowest = domain->shares;
        for (int v = 0; v < domain->vertex_count; v++) {
            const double *share = domain->shares + v * domain->width;
            double change = 0;
            for (int p = MX_PROPERTY_GROUPS; p < domain->width; p++)
                change += gradient[p] * (share[p] - point[p]);
            if (isnan(change))
                return bound;
            lowest = change < fall ? share : lowest;
            fall = fmin(fall, change);
        }
        bound = fmax(bound, value + fall);
        for (int p = 0; p < domain->width; p++)
            point[p] += 2.0 / (step + 3) * (lowest[p] - point[p]);
    }
    return bound;
}

mx_interval mx_gdp_domain_ln_gamma(const mx_gdp_domain *domain, const double *own) {
    mx_interval size = mx_gdp_domain_range(domain, MX_PROPERTY_SIZE);
    mx_interval free_volume = convex_range(own[MX_PROPERTY_SIZE], 1, (mx_interval){1 / size.hi, 1 / size.lo});
    mx_interval shape = convex_range(own[MX_PROPERTY_VOLUME], own[MX_PROPERTY_AREA], domain->area_by_volume);
    double lo = own[MX_PROPERTY_CONSTANT] - free_volume.hi + 5 * shape.lo + residual_at_least(domain, own);
    double hi = own[MX_PROPERTY_CONSTANT] - free_volume.lo + 5 * shape.hi + residual_at_most(domain, own);
    return (mx_interval){floor(100 * (lo - LN_GAMMA_MARGIN)) / 100, ceil(100 * (hi + LN_GAMMA_MARGIN)) / 100};
}
