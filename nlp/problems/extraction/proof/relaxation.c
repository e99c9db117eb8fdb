#include "nlp/problems/extraction/proof/relaxation.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/bounds/liquids/convexity.h"
#include "nlp/bounds/liquids/cuts.h"
#include "nlp/bounds/narrowing.h"

static const mx_interval ONE = {1, 1}, MINUS_ONE = {-1, -1};

typedef struct {
    mx_affine theta[MX_MAX_COMPONENTS], ln_theta[MX_MAX_COMPONENTS], g[MX_MAX_COMPONENTS];
    mx_affine moles; /* per area */
} phase_forms;

/* The forms hold at the box's feasible points, so a range may be narrowed by any constraint. */
struct mx_relaxation {
    const mx_stage *stage;
    mx_affine_space space;
    mx_polytope *polytope;
    phase_forms phases[MX_PHASE_COUNT];
    mx_affine ln_ratio[MX_MAX_COMPONENTS]; /* ln(theta in the raffinate / theta in the extract) */
    mx_affine share, feed, solvent;        /* the last is the sum over the solvents */
    mx_affine cost;                        /* feed objective */
    mx_affine excess;                      /* feed (objective - target) */
};

mx_relaxation *mx_relaxation_create(const mx_study *study) {
    mx_relaxation *r = mx_allocate(1, sizeof *r);
    r->polytope = mx_polytope_create(16 * (study->fixed_count + study->max_size) + 16 + study->limit_count +
                                     2 * MX_MAX_EXTRACTION_LIMITS);
    return r;
}

void mx_relaxation_free(mx_relaxation *r) {
    mx_polytope_free(r->polytope);
    free(r);
}

/* Equal liquids break the gap between their carrier fractions. */
static bool liquids_must_be_equal(const mx_stage *stage, const mx_box *box) {
    mx_interval both[MX_MAX_COMPONENTS];
    for (int i = 0; i < stage->count; i++)
        both[i] = mx_interval_hull(box->bounds[i], box->bounds[stage->count + i]);
    return mx_convexity_holds(&stage->model, both);
}

static void enclose_phase(mx_relaxation *r, int phase) {
    const mx_potential_model *model = &r->stage->model;
    phase_forms *forms = &r->phases[phase];
    int first = phase * model->count;
    mx_affine_space part;
    mx_affine g[MX_MAX_COMPONENTS];
    mx_affine_space_init(&part, model->count, r->space.bounds + first, 1, model->count);
    mx_potential_enclose(model, &part, g);
    for (int i = 0; i < model->count; i++) {
        mx_affine_embed(&r->space, first, &part, &g[i], &forms->g[i]);
        mx_affine_variable(&r->space, first + i, &forms->theta[i]);
    }
    mx_affine_linear(&r->space, first, model->moles, &forms->moles);
}

/* By plain intervals, which follow a trace over orders of magnitude where a linear relaxation cannot. */
static bool narrow_by_activities(mx_relaxation *r, int i, mx_box *box) {
    phase_forms *extract = &r->phases[MX_EXTRACT], *raffinate = &r->phases[MX_RAFFINATE];
    mx_interval *theta[] = {&box->bounds[i], &box->bounds[r->stage->count + i]};
    /* The cut whose trial is the pure component. */
    mx_interval highest =
        mx_interval_add(r->stage->model.pure[i], mx_interval_around(MX_STABILITY_TOLERANCE));
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
        double ln_limit = mx_interval_subtract(highest, r->phases[phase].g[i].range).hi;
        if (ln_limit < 0 &&
            !mx_interval_restrict(theta[phase],
                                  (mx_interval){0, mx_interval_exp(mx_interval_point(ln_limit)).hi}))
            return false;
    }
    mx_affine_combine(&r->space, ONE, &extract->g[i], MINUS_ONE, &raffinate->g[i], &r->ln_ratio[i]);
    mx_interval ratio = mx_interval_exp(r->ln_ratio[i].range);
    if (!mx_interval_restrict(theta[MX_RAFFINATE], mx_interval_multiply(*theta[MX_EXTRACT], ratio)) ||
        !mx_interval_restrict(theta[MX_EXTRACT], mx_interval_divide(*theta[MX_RAFFINATE], ratio)))
        return false;
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
        phase_forms *forms = &r->phases[phase];
        forms->theta[i].range = *theta[phase];
        mx_affine_log(&r->space, &forms->theta[i], &forms->ln_theta[i]);
    }
    return true;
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
    const mx_affine_space *space = &r->space;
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
        mx_require_product(r->polytope, &r->space, &gain, &r->share, &difference, 0);
    }
    mx_polytope_require(r->polytope, &total, 1, 1);
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
        mx_affine_constant(space, mx_interval_point(0), &total);
        for (int i = 0; i < stage->count; i++)
            mx_affine_add(space, ONE, &r->phases[phase].theta[i], &total);
        mx_polytope_require(r->polytope, &total, 1, 1);
    }
}

static void require_blend_limits(mx_relaxation *r) {
    const mx_stage *stage = r->stage;
    const mx_study *study = stage->study;
    mx_affine mixer, moles[MX_MAX_SIZE];
    mx_affine_combine(&r->space, ONE, &r->feed, ONE, &r->solvent, &mixer);
    for (int j = 0; j < stage->subset.size; j++) {
        mx_affine_variable(&r->space, stage->first_solvent + j, &moles[j]);
        mx_require_fraction(r->polytope, &r->space, &moles[j], &mixer, 1,
                            study->settings[MX_MIN_MIXER_FRACTION]);
    }
    mx_require_blend(r->polytope, &r->space, study, &stage->subset, moles);
}

/* The moles or the mass, per area, of the components whose bits are set. */
static void enclose_amount(const mx_relaxation *r, int phase, unsigned components, bool by_mass,
                           mx_affine *amount) {
    const mx_stage *stage = r->stage;
    mx_affine_constant(&r->space, mx_interval_point(0), amount);
    for (int i = 0; i < stage->count; i++)
        if (components >> i & 1)
            mx_affine_add(&r->space,
                          by_mass ? mx_interval_multiply(stage->model.moles[i], stage->molar_masses[i])
                                  : stage->model.moles[i],
                          &r->phases[phase].theta[i], amount);
}

static void enclose_mole_fraction(const mx_relaxation *r, int phase, int i, mx_affine *fraction) {
    mx_affine moles;
    enclose_amount(r, phase, 1U << i, false, &moles);
    mx_affine_ratio(&r->space, &moles, &r->phases[phase].moles, fraction);
    mx_interval_restrict(&fraction->range, (mx_interval){0, 1});
}

/* (the liquid's share of the area) (the component's moles per area) <= most (its moles in the feed) */
static void require_recovery(mx_relaxation *r, const mx_extraction_limit *limit) {
    int i = 0;
    while (limit->components >> i != 1)
        i++;
    mx_interval stated = mx_interval_around(limit->stated);
    mx_interval most = limit->is_minimum ? mx_interval_subtract(ONE, stated) : stated;
    mx_affine allowed, moles, share = r->share;
    if (limit->phase == MX_RAFFINATE) {
        mx_affine_constant(&r->space, ONE, &share);
        mx_affine_add(&r->space, MINUS_ONE, &r->share, &share);
    }
    mx_affine_constant(&r->space, mx_interval_point(0), &allowed);
    mx_affine_add(&r->space,
                  mx_interval_multiply(most, mx_interval_around(r->stage->study->feed_fractions[i])),
                  &r->feed, &allowed);
    enclose_amount(r, limit->phase, limit->components, false, &moles);
    mx_require_product(r->polytope, &r->space, &allowed, &share, &moles, 1);
}

static void require_limits(mx_relaxation *r, const mx_affine *extract_carrier) {
    const mx_stage *stage = r->stage;
    mx_affine part, mass;
    for (const mx_extraction_limit *limit = stage->limits; limit < stage->limits + stage->limit_count;
         limit++) {
        if (limit->whole == MX_OF_FEED) {
            require_recovery(r, limit);
            continue;
        }
        bool by_mass = limit->whole == MX_OF_MASS;
        if (by_mass)
            enclose_amount(r, MX_RAFFINATE, ~0U, true, &mass);
        enclose_amount(r, MX_RAFFINATE, limit->is_minimum ? ~limit->components : limit->components, by_mass,
                       &part);
        mx_require_fraction(r->polytope, &r->space, &part, by_mass ? &mass : &r->phases[MX_RAFFINATE].moles,
                            limit->is_minimum ? 1 : -1, limit->stated);
    }
    enclose_mole_fraction(r, MX_RAFFINATE, stage->study->carrier, &part);
    mx_affine_add(&r->space, MINUS_ONE, extract_carrier, &part);
    mx_polytope_require(r->polytope, &part, mx_round_down(MX_MIN_CARRIER_GAP), INFINITY);
}

/* The solvents' mass, in moles of feed, is at most target feed: which is linear. */
static void require_mass_target(mx_relaxation *r, double target) {
    mx_affine moles;
    mx_affine_constant(&r->space, mx_interval_point(0), &r->cost);
    for (int j = 0; j < r->stage->subset.size; j++) {
        mx_affine_variable(&r->space, r->stage->first_solvent + j, &moles);
        mx_affine_add(&r->space, r->stage->relative_masses[j], &moles, &r->cost);
    }
    mx_affine_combine(&r->space, ONE, &r->cost, mx_interval_point(isfinite(target) ? -target : 0), &r->feed,
                      &r->excess);
    if (isfinite(target))
        mx_polytope_require(r->polytope, &r->excess, -INFINITY, 0);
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
    if (!isfinite(target))
        return;
    mx_affine allowed;
    mx_affine_combine(&r->space, mx_interval_point(target), &r->feed,
                      mx_interval_around(-settings[MX_FLOW_WEIGHT]), &r->solvent, &allowed);
    mx_require_product(r->polytope, &r->space, &allowed, &r->feed, &purity, 1);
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
    mx_cuts_require(&r->stage->model, &r->space, 0, MX_PHASE_COUNT, mu, r->polytope);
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
    enclose_mole_fraction(r, MX_EXTRACT, stage->study->carrier, &form);
    require_limits(r, &form);
    if (mx_extraction_counts_mass(stage->study))
        require_mass_target(r, target);
    else
        require_target(r, &form, target);
    require_stability(r);
}

/* For any reference, objective = reference + (cost - reference feed) / feed. The best reference is the least
 * objective of the relaxation, which the current vertex estimates. */
static void bound_objective(mx_relaxation *r, double reference, mx_box *box) {
    mx_affine excess;
    mx_affine_combine(&r->space, ONE, &r->cost, mx_interval_point(-reference), &r->feed, &excess);
    mx_interval least = mx_interval_point(mx_polytope_minimum(r->polytope, &excess, 1));
    mx_interval feed = box->bounds[r->stage->feed];
    mx_interval lead = mx_interval_divide(least, least.lo >= 0 ? mx_interval_point(feed.hi) : feed);
    box->bound = mx_max(mx_interval_shift(lead, reference).lo, box->bound);
}

bool mx_relaxation_narrow(mx_relaxation *r, const mx_stage *stage, double target, mx_box *box, double *best) {
    r->stage = stage;
    if (!mx_narrow_simplex(stage->count, box->bounds) ||
        !mx_narrow_simplex(stage->count, box->bounds + stage->count))
        return false;
    if (liquids_must_be_equal(stage, box))
        return false;
    mx_affine_space_init(&r->space, stage->variable_count, box->bounds, MX_PHASE_COUNT, stage->count);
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
    /* The solvents' amounts enter linearly, so their widths do no harm. */
    if (!mx_narrow_variables(r->polytope, &r->space, stage->first_solvent, box->bounds))
        return false;
    bound_objective(r, reference < target ? reference : box->bound, box);
    return true;
}
