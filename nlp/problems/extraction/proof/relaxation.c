#include "nlp/problems/extraction/proof/relaxation.h"

#include <stdlib.h>

#include "core/limits.h"
#include "core/memory.h"
#include "nlp/bounds/convexity.h"
#include "nlp/bounds/cuts.h"
#include "nlp/bounds/polytope.h"

static const mx_interval ONE = {1, 1}, MINUS_ONE = {-1, -1};
static const double NEAR_BOUND =
    0.97; /* a bound that a vertex's xi comes this close to is not worth moving */

typedef struct {
    mx_affine theta[MX_MAX_COMPONENTS], ln_theta[MX_MAX_COMPONENTS], g[MX_MAX_COMPONENTS];
    mx_affine moles; /* per area */
} phase_forms;

/* The forms hold at the box's feasible points, so a range may be narrowed by any constraint. */
struct mx_relaxation {
    const mx_stage *stage;
    mx_space space;
    mx_polytope *polytope;
    phase_forms phases[MX_PHASE_COUNT];
    mx_affine ln_ratio[MX_MAX_COMPONENTS]; /* ln(theta in the raffinate / theta in the extract) */
    mx_affine share, feed, solvent;        /* the last is the sum over the solvents */
    mx_affine cost;                        /* feed objective */
    mx_affine excess;                      /* feed (objective - target) */
};

mx_relaxation *mx_relaxation_create(const mx_study *study) {
    mx_relaxation *r = mx_allocate(1, sizeof *r);
    r->polytope = mx_polytope_create(16 * (study->fixed_count + study->max_size) + 16 + study->limit_count);
    return r;
}

void mx_relaxation_free(mx_relaxation *r) {
    mx_polytope_free(r->polytope);
    free(r);
}

static bool restrict_to(mx_interval *bounds, mx_interval limits) {
    *bounds = mx_interval_intersect(*bounds, limits);
    return !mx_interval_is_empty(*bounds);
}

static bool narrow_simplex(int count, mx_interval *theta) {
    mx_interval slack = ONE;
    for (int i = 0; i < count; i++)
        slack = mx_interval_subtract(slack, theta[i]);
    for (int i = 0; i < count; i++)
        if (!restrict_to(&theta[i], mx_interval_outward(slack.lo + theta[i].hi, slack.hi + theta[i].lo)))
            return false;
    return true;
}

/* Equal liquids break the gap between their carrier fractions. */
static bool liquids_must_be_equal(const mx_stage *stage, const mx_stage_box *box) {
    mx_interval both[MX_MAX_COMPONENTS];
    for (int i = 0; i < stage->count; i++)
        both[i] = mx_interval_hull(box->bounds[i], box->bounds[stage->count + i]);
    return mx_convexity_holds(&stage->model, both);
}

static void enclose_phase(mx_relaxation *r, int phase) {
    const mx_potential_model *model = &r->stage->model;
    phase_forms *forms = &r->phases[phase];
    int first = phase * model->count;
    mx_space part;
    mx_affine g[MX_MAX_COMPONENTS];
    mx_space_init(&part, model->count, r->space.bounds + first, 1, model->count);
    mx_potential_enclose(model, &part, g);
    for (int i = 0; i < model->count; i++) {
        mx_affine_embed(&r->space, first, &part, &g[i], &forms->g[i]);
        mx_affine_variable(&r->space, first + i, &forms->theta[i]);
    }
    mx_affine_linear(&r->space, first, model->moles, &forms->moles);
}

/* By plain intervals, which follow a trace over orders of magnitude where a linear relaxation cannot. */
static bool narrow_by_activities(mx_relaxation *r, int i, mx_stage_box *box) {
    phase_forms *extract = &r->phases[MX_EXTRACT], *raffinate = &r->phases[MX_RAFFINATE];
    mx_interval *theta[] = {&box->bounds[i], &box->bounds[r->stage->count + i]};
    /* The cut whose trial is the pure component. */
    mx_interval highest =
        mx_interval_add(r->stage->model.pure[i], mx_interval_around(MX_STABILITY_TOLERANCE));
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
        double ln_limit = mx_interval_subtract(highest, r->phases[phase].g[i].range).hi;
        if (ln_limit < 0 &&
            !restrict_to(theta[phase], (mx_interval){0, mx_interval_exp(mx_interval_point(ln_limit)).hi}))
            return false;
    }
    mx_affine_combine(&r->space, ONE, &extract->g[i], MINUS_ONE, &raffinate->g[i], &r->ln_ratio[i]);
    mx_interval ratio = mx_interval_exp(r->ln_ratio[i].range);
    if (!restrict_to(theta[MX_RAFFINATE], mx_interval_multiply(*theta[MX_EXTRACT], ratio)) ||
        !restrict_to(theta[MX_EXTRACT], mx_interval_divide(*theta[MX_RAFFINATE], ratio)))
        return false;
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
        phase_forms *forms = &r->phases[phase];
        forms->theta[i].range = *theta[phase];
        mx_affine_log(&r->space, &forms->theta[i], &forms->ln_theta[i]);
    }
    return true;
}

/* McCormick's inequalities for z = x y: (x - a)(y - b) has a known sign when a and b are ends of the ranges.
 */
static void require_product(mx_relaxation *r, const mx_affine *z, const mx_affine *x, const mx_affine *y) {
    for (int corner = 0; corner < 4; corner++) {
        bool x_high = corner & 1, y_high = corner & 2;
        double a = x_high ? x->range.hi : x->range.lo, b = y_high ? y->range.hi : y->range.lo;
        mx_affine row;
        mx_affine_embed(&r->space, 0, &r->space, z, &row);
        mx_affine_add(&r->space, mx_interval_point(-a), y, &row);
        mx_affine_add(&r->space, mx_interval_point(-b), x, &row);
        mx_affine_shift(mx_interval_around(a * b), &row);
        mx_polytope_require(r->polytope, &row, x_high == y_high ? 0 : -INFINITY,
                            x_high == y_high ? INFINITY : 0);
    }
}

/* In logarithms, and as limits on the ratio, which still say something when a fraction may be 0. */
static void require_equal_activity(mx_relaxation *r, int i) {
    const phase_forms *extract = &r->phases[MX_EXTRACT], *raffinate = &r->phases[MX_RAFFINATE];
    mx_affine row;
    mx_affine_combine(&r->space, ONE, &extract->ln_theta[i], MINUS_ONE, &raffinate->ln_theta[i], &row);
    mx_affine_add(&r->space, ONE, &r->ln_ratio[i], &row);
    mx_polytope_require(r->polytope, &row, 0, 0);
    if (extract->ln_theta[i].error + raffinate->ln_theta[i].error <
        0.1 * mx_interval_width(r->ln_ratio[i].range))
        return;
    mx_interval ratio = mx_interval_exp(r->ln_ratio[i].range);
    mx_affine_combine(&r->space, ONE, &raffinate->theta[i], mx_interval_point(-ratio.lo), &extract->theta[i],
                      &row);
    mx_polytope_require(r->polytope, &row, 0, INFINITY);
    mx_affine_combine(&r->space, ONE, &raffinate->theta[i], mx_interval_point(-ratio.hi), &extract->theta[i],
                      &row);
    mx_polytope_require(r->polytope, &row, -INFINITY, 0);
}

/* mixer - raffinate = share (extract - raffinate), in area fractions. */
static void require_balances(mx_relaxation *r) {
    const mx_stage *stage = r->stage;
    const mx_space *space = &r->space;
    int fixed_count = stage->study->fixed_count;
    mx_affine total, solvent, gain, difference;
    mx_affine_constant(space, mx_interval_point(0), &total);
    for (int i = 0; i < stage->count; i++) {
        const mx_affine *moles = &r->feed, *raffinate = &r->phases[MX_RAFFINATE].theta[i];
        mx_interval area = stage->model.area[i];
        if (i < fixed_count) {
            area = mx_interval_multiply(area, mx_interval_around(stage->study->feed_fractions[i]));
        } else {
            mx_affine_variable(space, stage->first_solvent + i - fixed_count, &solvent);
            moles = &solvent;
        }
        mx_affine_add(space, area, moles, &total);
        mx_affine_combine(space, area, moles, MINUS_ONE, raffinate, &gain);
        mx_affine_combine(space, ONE, &r->phases[MX_EXTRACT].theta[i], MINUS_ONE, raffinate, &difference);
        require_product(r, &gain, &r->share, &difference);
    }
    mx_polytope_require(r->polytope, &total, 1, 1);
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
        mx_affine_constant(space, mx_interval_point(0), &total);
        for (int i = 0; i < stage->count; i++)
            mx_affine_add(space, ONE, &r->phases[phase].theta[i], &total);
        mx_polytope_require(r->polytope, &total, 1, 1);
    }
}

/* part / whole, where whole is positive, is at least (sign 1) or at most (sign -1) the limit. */
static void require_fraction(mx_relaxation *r, const mx_affine *part, const mx_affine *whole, double sign,
                             double limit) {
    if (sign > 0 ? limit <= 0 : limit >= 1)
        return;
    mx_affine row;
    mx_affine_combine(&r->space, mx_interval_point(sign), part, mx_interval_around(-sign * limit), whole,
                      &row);
    mx_polytope_require(r->polytope, &row, 0, INFINITY);
}

static void require_blend_limits(mx_relaxation *r) {
    const mx_stage *stage = r->stage;
    const mx_study *study = stage->study;
    mx_affine mixer, moles;
    mx_affine_combine(&r->space, ONE, &r->feed, ONE, &r->solvent, &mixer);
    for (int j = 0; j < stage->subset.size; j++) {
        const mx_solvent *solvent = &study->solvents[stage->subset.solvents[j]];
        mx_affine_variable(&r->space, stage->first_solvent + j, &moles);
        if (stage->subset.size > 1)
            require_fraction(r, &moles, &r->solvent, 1, fmax(study->min_fraction, solvent->min_blend));
        require_fraction(r, &moles, &r->solvent, -1, solvent->max_blend);
        require_fraction(r, &moles, &mixer, 1, study->settings[MX_MIN_MIXER_FRACTION]);
    }
}

static void require_mean_limits(mx_relaxation *r) {
    const mx_study *study = r->stage->study;
    const mx_record *subset = &r->stage->subset;
    for (const mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++) {
        if (!mx_limit_applies(limit, subset->size, subset->solvents))
            continue;
        mx_affine row, moles;
        mx_affine_constant(&r->space, mx_interval_point(0), &row);
        for (int j = 0; j < subset->size; j++) {
            mx_affine_variable(&r->space, r->stage->first_solvent + j, &moles);
            mx_affine_add(&r->space, mx_enclose_limit_coefficient(study, limit, subset->solvents[j]), &moles,
                          &row);
        }
        mx_polytope_require(r->polytope, &row, 0, INFINITY);
    }
}

/* The moles per area of the components from first to before last. */
static void enclose_moles(const mx_relaxation *r, int phase, int first, int last, mx_affine *moles) {
    mx_affine_constant(&r->space, mx_interval_point(0), moles);
    for (int i = first; i < last; i++)
        mx_affine_add(&r->space, r->stage->model.moles[i], &r->phases[phase].theta[i], moles);
}

static void enclose_mole_fraction(const mx_relaxation *r, int phase, int i, mx_affine *fraction) {
    mx_affine moles;
    enclose_moles(r, phase, i, i + 1, &moles);
    mx_affine_ratio(&r->space, &moles, &r->phases[phase].moles, fraction);
    restrict_to(&fraction->range, (mx_interval){0, 1});
}

static void require_raffinate_limits(mx_relaxation *r, const mx_affine *extract_carrier) {
    const mx_study *study = r->stage->study;
    const double *settings = study->settings;
    const mx_affine *whole = &r->phases[MX_RAFFINATE].moles;
    mx_affine part;
    enclose_moles(r, MX_RAFFINATE, study->solute, study->solute + 1, &part);
    require_fraction(r, &part, whole, -1, settings[MX_MAX_RAFFINATE_SOLUTE]);
    enclose_moles(r, MX_RAFFINATE, study->carrier, study->carrier + 1, &part);
    require_fraction(r, &part, whole, 1, settings[MX_MIN_RAFFINATE_CARRIER]);
    enclose_moles(r, MX_RAFFINATE, study->fixed_count, r->stage->count, &part);
    require_fraction(r, &part, whole, -1, settings[MX_MAX_RAFFINATE_SOLVENT]);
    enclose_mole_fraction(r, MX_RAFFINATE, study->carrier, &part);
    mx_affine_add(&r->space, MINUS_ONE, extract_carrier, &part);
    mx_polytope_require(r->polytope, &part, mx_round_down(MX_MIN_CARRIER_GAP), INFINITY);
}

/* flow_weight solvent + feed (purity - target) <= 0. Without a target, the form only guides the search. */
static void require_target(mx_relaxation *r, const mx_affine *extract_carrier, double target) {
    const mx_study *study = r->stage->study;
    const double *settings = study->settings;
    mx_affine solute, purity;
    enclose_mole_fraction(r, MX_EXTRACT, study->solute, &solute);
    mx_affine_combine(&r->space, mx_interval_around(settings[MX_CARRIER_WEIGHT]), extract_carrier,
                      mx_interval_around(-settings[MX_SOLUTE_WEIGHT]), &solute, &purity);
    mx_affine_product(&r->space, &r->feed, &purity, &r->cost);
    mx_affine_add(&r->space, mx_interval_around(settings[MX_FLOW_WEIGHT]), &r->solvent, &r->cost);
    mx_affine_combine(&r->space, ONE, &r->cost, mx_interval_point(isfinite(target) ? -target : 0), &r->feed,
                      &r->excess);
    mx_affine_tighten(&r->space, &purity);
    for (int high = 0; high < 2 && isfinite(target); high++) { /* McCormick's two planes below the product */
        double a = high ? r->feed.range.hi : r->feed.range.lo, b = high ? purity.range.hi : purity.range.lo;
        mx_affine row;
        mx_affine_combine(&r->space, mx_interval_point(a), &purity, mx_interval_around(b - target), &r->feed,
                          &row);
        mx_affine_add(&r->space, mx_interval_around(settings[MX_FLOW_WEIGHT]), &r->solvent, &row);
        mx_affine_shift(mx_interval_around(-a * b), &row);
        mx_polytope_require(r->polytope, &row, -INFINITY, 0);
    }
}

/* Both liquids have the same potentials, so each is taken from the liquid that encloses it better. */
static void require_stability(mx_relaxation *r) {
    mx_affine mu[MX_MAX_COMPONENTS], other;
    const phase_forms *extract = &r->phases[MX_EXTRACT], *raffinate = &r->phases[MX_RAFFINATE];
    for (int i = 0; i < r->stage->count; i++) {
        mx_affine_combine(&r->space, ONE, &extract->ln_theta[i], ONE, &extract->g[i], &mu[i]);
        mx_affine_combine(&r->space, ONE, &raffinate->ln_theta[i], ONE, &raffinate->g[i], &other);
        if (other.error < mu[i].error || isnan(mu[i].error))
            mu[i] = other;
    }
    mx_cuts_require(&r->stage->model, &r->space, mu, r->polytope);
}

static void build_polytope(mx_relaxation *r, double target) {
    const mx_stage *stage = r->stage;
    mx_affine form;
    mx_affine_variable(&r->space, stage->share, &r->share);
    mx_affine_variable(&r->space, stage->feed, &r->feed);
    mx_affine_constant(&r->space, mx_interval_point(0), &r->solvent);
    for (int k = stage->first_solvent; k < stage->variable_count; k++) {
        mx_affine_variable(&r->space, k, &form);
        mx_affine_add(&r->space, ONE, &form, &r->solvent);
    }
    mx_polytope_reset(r->polytope, &r->space);
    for (int i = 0; i < stage->count; i++)
        require_equal_activity(r, i);
    require_balances(r);
    require_blend_limits(r);
    require_mean_limits(r);
    enclose_mole_fraction(r, MX_EXTRACT, stage->study->carrier, &form);
    require_raffinate_limits(r, &form);
    require_target(r, &form, target);
    require_stability(r);
}

/* Takes first the end that the vertex is nearest to, which needs the fewest pivots. */
static bool narrow_variables(mx_relaxation *r, mx_stage_box *box) {
    int count = r->stage->first_solvent; /* the solvents' amounts enter linearly, so may stay wide */
    const double *xi = mx_polytope_vertex(r->polytope);
    bool done[2 * MX_MAX_VARIABLES] = {false};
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
        double sign = next % 2 ? -1 : 1, least = mx_polytope_extreme(r->polytope, k, sign, -NEAR_BOUND);
        mx_interval end =
            mx_interval_shift(mx_interval_around(sign * least * r->space.radius[k]), r->space.mid[k]);
        if (!restrict_to(&box->bounds[k],
                         sign > 0 ? (mx_interval){end.lo, INFINITY} : (mx_interval){-INFINITY, end.hi}))
            return false;
    }
}

/* For any reference, objective = reference + (cost - reference feed) / feed. The best reference is the least
 * objective of the relaxation, which the current vertex estimates. */
static void bound_objective(mx_relaxation *r, double reference, mx_stage_box *box) {
    mx_affine excess;
    mx_affine_combine(&r->space, ONE, &r->cost, mx_interval_point(-reference), &r->feed, &excess);
    mx_interval least = mx_interval_point(mx_polytope_minimum(r->polytope, &excess, 1));
    mx_interval feed = box->bounds[r->stage->feed];
    mx_interval lead = mx_interval_divide(least, least.lo >= 0 ? mx_interval_point(feed.hi) : feed);
    box->objective = mx_max(mx_interval_shift(lead, reference).lo, box->objective);
}

bool mx_relaxation_narrow(mx_relaxation *r, const mx_stage *stage, double target, mx_stage_box *box,
                          double *best) {
    r->stage = stage;
    if (!narrow_simplex(stage->count, box->bounds) ||
        !narrow_simplex(stage->count, box->bounds + stage->count))
        return false;
    if (liquids_must_be_equal(stage, box))
        return false;
    mx_space_init(&r->space, stage->variable_count, box->bounds, MX_PHASE_COUNT, stage->count);
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
        enclose_phase(r, phase);
    for (int i = 0; i < stage->count; i++)
        if (!narrow_by_activities(r, i, box))
            return false;
    build_polytope(r, target);
    if (!mx_polytope_enter(r->polytope, &r->excess))
        return false;
    double least_excess = mx_polytope_minimum(r->polytope, &r->excess, 1);
    if (isfinite(target) && least_excess > 0)
        return false;
    const double *xi = mx_polytope_vertex(r->polytope);
    for (int k = 0; k < stage->variable_count; k++)
        best[k] = r->space.mid[k] + r->space.radius[k] * xi[k];
    double reference = (mx_affine_estimate(&r->space, &r->cost, xi) - r->cost.error) / best[stage->feed];
    if (!narrow_variables(r, box))
        return false;
    bound_objective(r, reference < target ? reference : box->objective, box);
    return true;
}
