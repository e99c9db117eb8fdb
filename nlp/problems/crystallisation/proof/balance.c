#include "nlp/problems/crystallisation/proof/balance.h"

#include "nlp/bounds/liquids/cuts.h"
#include "nlp/bounds/narrowing.h"

enum { SOLUTE, MOST_HALVINGS = 45, MOST_PATH_CUTS = 3 };
static const mx_interval ZERO = {0, 0}, ONE = {1, 1}, MINUS_ONE = {-1, -1};

/* The forms hold at the box's feasible points, so a range may be narrowed by any constraint. */
typedef struct {
    mx_balance *balance;
    mx_affine_space space;
    mx_affine theta[MX_ENDS][MX_MAX_COMPONENTS], g[MX_ENDS][MX_MAX_COMPONENTS];
    mx_affine ln_solute[MX_ENDS];
    mx_affine charge;
} relaxation;

int mx_balance_row_count(const mx_study *study) {
    return 16 * (study->max_size + 1) + 16 + study->limit_count + MOST_PATH_CUTS;
}

static mx_interval mass_per_area(const mx_potential_model *model, int i, const mx_compound *compound) {
    return mx_interval_multiply(mx_interval_around(compound->molar_mass), model->moles[i]);
}

void mx_balance_load(mx_balance *balance, const mx_enclosure *enclosures, double target) {
    const mx_study *study = balance->study;
    balance->count = 1 + balance->subset.size;
    balance->charge = MX_ENDS * balance->count;
    for (int end = 0; end < MX_ENDS; end++) {
        mx_potential_load(&balance->models[end], &enclosures[end]);
        balance->saturation[end] = mx_interval_add(
            mx_enclose_solid_ln_activity(&study->solid, mx_crystallisation_temperature(study, end)),
            balance->models[end].pure[SOLUTE]);
    }
    balance->masses[SOLUTE] = ZERO;
    for (int i = 1; i < balance->count; i++)
        balance->masses[i] = mx_interval_divide(
            mass_per_area(balance->models, i, &study->solvents[balance->subset.solvents[i - 1]].compound),
            mass_per_area(balance->models, SOLUTE, &study->fixed[SOLUTE]));
    bool by_use = mx_crystallisation_counts_use(study);
    double least_yield = study->settings[MX_MIN_YIELD];
    double allowed = least_yield > 0 ? mx_interval_subtract(ONE, mx_interval_around(least_yield)).hi : 1;
    balance->most_loss = fmin(by_use ? 1 : -target, fmin(allowed, 1));
    balance->most_use = fmin(by_use ? target : INFINITY, study->settings[MX_MAX_SOLVENT_USE]);
    balance->most_ln_loss = mx_interval_log(mx_interval_point(balance->most_loss)).hi;
    balance->most_cost =
        by_use ? mx_interval_log(mx_interval_point(balance->most_use)).hi : balance->most_ln_loss;
}

/* Whether every initial solution with less solvent than this, by area, is supersaturated. */
static bool needs_solvent(const mx_balance *balance, double solvent) {
    mx_interval theta[MX_MAX_COMPONENTS];
    for (int i = 0; i < balance->count; i++)
        theta[i] = i == SOLUTE ? (mx_interval){1 - solvent, 1} : (mx_interval){0, solvent};
    mx_affine_space space;
    mx_affine g[MX_MAX_COMPONENTS];
    mx_affine_space_init(&space, balance->count, theta, 1, balance->count);
    mx_potential_enclose(&balance->models[MX_INITIAL], &space, g);
    return mx_interval_add(mx_interval_log(theta[SOLUTE]), g[SOLUTE].range).lo >
           balance->saturation[MX_INITIAL].hi;
}

/* The final solution holds all of the initial one's solvent. Powers of 2 keep these bounds exact. */
bool mx_balance_domain(const mx_balance *balance, mx_box *box) {
    for (int halvings = 1; halvings <= MOST_HALVINGS; halvings++) {
        double solvent = ldexp(1, -halvings);
        if (!needs_solvent(balance, solvent))
            continue;
        for (int k = 0; k < balance->charge; k++)
            box->bounds[k] = (mx_interval){0, k == SOLUTE ? 1 - solvent : 1};
        box->bounds[balance->charge] = (mx_interval){0, 1 / solvent};
        box->bound = -INFINITY;
        return true;
    }
    return false;
}

/* The solute that is charged, per area of the final solution, at a solvent use: what stays dissolved, and the
 * crystals. It is the sum of these weights times the final area fractions. */
static void weigh_charge(const mx_balance *balance, int setting, mx_interval *weights) {
    mx_interval use = mx_interval_around(setting == MX_MAX_SOLVENT_USE ? balance->most_use
                                                                       : balance->study->settings[setting]);
    for (int i = 0; i < balance->count; i++)
        weights[i] = i == SOLUTE ? ONE : mx_interval_divide(balance->masses[i], use);
}

static bool has_least_use(const mx_balance *balance) {
    return balance->study->settings[MX_MIN_SOLVENT_USE] > 0;
}

static bool may_be_thin(const mx_balance *balance, int end) {
    return end == MX_INITIAL && mx_crystallisation_may_be_thin(balance->study);
}

/* For x y in z, with all three at least 0. z.hi may be infinite. */
static bool narrow_factors(mx_interval *x, mx_interval *y, mx_interval z) {
    for (int turn = 0; turn < 2; turn++) {
        mx_interval *factor = turn ? y : x, other = turn ? *x : *y;
        if (!mx_interval_restrict(factor, mx_interval_outward(z.lo > 0 ? z.lo / other.hi : 0,
                                                              other.lo > 0 ? z.hi / other.lo : INFINITY)))
            return false;
    }
    return true;
}

/* By plain intervals, which follow a trace over orders of magnitude where a linear relaxation cannot. */
static bool narrow_by_balances(const mx_balance *balance, mx_box *box) {
    mx_interval *initial = box->bounds, *final = initial + balance->count,
                *charge = &initial[balance->charge];
    mx_interval weights[MX_MAX_COMPONENTS], solute = {0, INFINITY};
    bool adds = mx_crystallisation_adds(balance->study);
    weigh_charge(balance, MX_MAX_SOLVENT_USE, weights);
    solute.lo = mx_max(mx_interval_dot(balance->count, weights, final).lo,
                       mx_round_down(final[SOLUTE].lo / balance->most_loss));
    if (has_least_use(balance)) {
        weigh_charge(balance, MX_MIN_SOLVENT_USE, weights);
        solute.hi = mx_interval_dot(balance->count, weights, final).hi;
    }
    for (int i = 0; i < balance->count; i++) {
        mx_interval charged = i == SOLUTE ? solute : (mx_interval){adds ? 0 : final[i].lo, final[i].hi};
        if (!narrow_factors(charge, &initial[i], charged))
            return false;
        charged = mx_interval_multiply(*charge, initial[i]);
        if (!mx_interval_restrict(&final[i],
                                  i == SOLUTE ? (mx_interval){0, mx_round_up(charged.hi * balance->most_loss)}
                                              : (mx_interval){charged.lo, adds ? 1 : charged.hi}))
            return false;
    }
    return mx_narrow_simplex(balance->count, initial) && mx_narrow_simplex(balance->count, final);
}

/* Saturation gives or caps the solute's fraction, and the cut whose trial is a pure solvent caps that
 * solvent's. */
static bool narrow_by_activities(const relaxation *r, int end, mx_interval *theta) {
    const mx_balance *balance = r->balance;
    for (int i = 0; i < balance->count; i++) {
        mx_interval potential = i == SOLUTE ? balance->saturation[end]
                                            : mx_interval_add(balance->models[end].pure[i],
                                                              mx_interval_around(MX_STABILITY_TOLERANCE));
        mx_interval logarithm = mx_interval_subtract(potential, r->g[end][i].range);
        bool saturated = i == SOLUTE && !may_be_thin(balance, end);
        if (saturated && logarithm.lo > 0)
            return false;
        mx_interval fraction = mx_interval_exp(logarithm);
        if (!mx_interval_restrict(&theta[i], (mx_interval){saturated ? fraction.lo : 0, fraction.hi}))
            return false;
    }
    return true;
}

static void enclose_solution(relaxation *r, int end) {
    int count = r->balance->count, first = end * count;
    mx_affine_space part;
    mx_affine g[MX_MAX_COMPONENTS];
    mx_affine_space_init(&part, count, r->space.bounds + first, 1, count);
    mx_potential_enclose(&r->balance->models[end], &part, g);
    for (int i = 0; i < count; i++) {
        mx_affine_embed(&r->space, first, &part, &g[i], &r->g[end][i]);
        mx_affine_variable(&r->space, first + i, &r->theta[end][i]);
    }
}

/* Saturation also gives a second form of ln theta, which is the better one for a trace. */
static void require_solution(relaxation *r, int end, const mx_interval *theta) {
    const mx_balance *balance = r->balance;
    const mx_affine_space *space = &r->space;
    mx_affine mu[MX_MAX_COMPONENTS], logarithm, total;
    mx_affine_constant(space, ZERO, &total);
    for (int i = balance->count - 1; i >= 0; i--) {
        r->theta[end][i].range = theta[i];
        mx_affine_add(space, ONE, &r->theta[end][i], &total);
        mx_affine_log(space, &r->theta[end][i], &logarithm);
        mx_affine_combine(space, ONE, &logarithm, ONE, &r->g[end][i], &mu[i]);
    }
    mx_polytope_require(balance->polytope, &total, 1, 1);
    bool thin = may_be_thin(balance, end);
    mx_polytope_require(balance->polytope, &mu[SOLUTE], thin ? -INFINITY : balance->saturation[end].lo,
                        balance->saturation[end].hi);
    if (!thin) {
        mx_affine_constant(space, balance->saturation[end], &mu[SOLUTE]);
        mx_affine_combine(space, ONE, &mu[SOLUTE], MINUS_ONE, &r->g[end][SOLUTE], &r->ln_solute[end]);
    }
    if (thin || logarithm.error < r->ln_solute[end].error)
        r->ln_solute[end] = logarithm;
    mx_cuts_require(&balance->models[end], space, end, 1, mu, balance->polytope);
}

static void require_concentration(const relaxation *r) {
    const mx_balance *balance = r->balance;
    mx_interval most = mx_interval_divide(
        mx_interval_around(balance->study->settings[MX_MAX_INITIAL_CONCENTRATION]), mx_interval_point(1000));
    mx_interval weights[MX_MAX_COMPONENTS];
    for (int i = 0; i < balance->count; i++)
        weights[i] = i == SOLUTE ? MINUS_ONE : mx_interval_multiply(most, balance->masses[i]);
    mx_affine room;
    mx_affine_linear(&r->space, MX_INITIAL * balance->count, weights, &room);
    mx_polytope_require(balance->polytope, &room, 0, INFINITY);
}

static void enclose_charge(const relaxation *r, int setting, mx_affine *solute) {
    mx_interval weights[MX_MAX_COMPONENTS];
    weigh_charge(r->balance, setting, weights);
    mx_affine_linear(&r->space, MX_FINAL * r->balance->count, weights, solute);
}

static void require_balances(const relaxation *r) {
    const mx_balance *balance = r->balance;
    const mx_affine *initial = r->theta[MX_INITIAL], *final = r->theta[MX_FINAL];
    mx_affine moles[MX_MAX_SIZE], solute;
    for (int i = 1; i < balance->count; i++) {
        mx_require_product(balance->polytope, &r->space, &final[i], &r->charge, &initial[i],
                           mx_crystallisation_adds(balance->study) ? 1 : 0);
        mx_affine_constant(&r->space, ZERO, &moles[i - 1]);
        mx_affine_add(&r->space, balance->models[MX_FINAL].moles[i], &final[i], &moles[i - 1]);
    }
    mx_require_blend(balance->polytope, &r->space, balance->study, &balance->subset, moles);
    enclose_charge(r, MX_MAX_SOLVENT_USE, &solute);
    mx_require_product(balance->polytope, &r->space, &solute, &r->charge, &initial[SOLUTE], -1);
}

/* Sets the least ln (1 - Y) that min_solvent_use allows, which involves the final solution alone. */
static void require_least_use(const relaxation *r, mx_affine *least_ln_loss) {
    const mx_balance *balance = r->balance;
    mx_affine solute, row;
    enclose_charge(r, MX_MIN_SOLVENT_USE, &solute);
    mx_require_product(balance->polytope, &r->space, &solute, &r->charge, &r->theta[MX_INITIAL][SOLUTE], 1);
    mx_affine_log(&r->space, &solute, &row);
    mx_affine_combine(&r->space, ONE, &r->ln_solute[MX_FINAL], MINUS_ONE, &row, least_ln_loss);
    mx_polytope_require(balance->polytope, least_ln_loss, -INFINITY, balance->most_ln_loss);
    mx_require_fraction(balance->polytope, &r->space, &r->theta[MX_FINAL][SOLUTE], &solute, -1,
                        balance->most_loss);
}

/* A form of a function that is at most ln use = ln m - ln (solute charged) - ln Y. The last term is convex in
 * ln (1 - Y), so it lies above its tangent at any loss. */
static void bound_ln_use(const relaxation *r, const mx_affine *ln_charge, const mx_affine *ln_loss,
                         mx_affine *cost) {
    const mx_balance *balance = r->balance;
    mx_affine mass, ln_mass;
    mx_affine_linear(&r->space, MX_FINAL * balance->count, balance->masses, &mass);
    mx_affine_log(&r->space, &mass, &ln_mass);
    mx_interval touched = mx_interval_point(fmin(ln_loss->centre, balance->most_ln_loss));
    mx_interval loss = mx_interval_exp(touched), yield = mx_interval_subtract(ONE, loss);
    mx_affine_combine(&r->space, ONE, &ln_mass, MINUS_ONE, &r->ln_solute[MX_INITIAL], cost);
    mx_affine_add(&r->space, MINUS_ONE, ln_charge, cost);
    if (!(yield.lo > 0))
        return;
    mx_interval slope = mx_interval_divide(loss, yield);
    mx_affine_add(&r->space, slope, ln_loss, cost);
    mx_affine_shift(
        mx_interval_negate(mx_interval_add(mx_interval_log(yield), mx_interval_multiply(slope, touched))),
        cost);
}

static void require_target(const relaxation *r, mx_affine *cost) {
    const mx_balance *balance = r->balance;
    mx_affine logarithm, ln_loss;
    mx_affine_log(&r->space, &r->charge, &logarithm);
    mx_affine_combine(&r->space, ONE, &r->ln_solute[MX_FINAL], MINUS_ONE, &r->ln_solute[MX_INITIAL],
                      &ln_loss);
    mx_affine_add(&r->space, MINUS_ONE, &logarithm, &ln_loss);
    mx_polytope_require(balance->polytope, &ln_loss, -INFINITY, balance->most_ln_loss);
    *cost = ln_loss;
    if (mx_crystallisation_counts_use(balance->study)) {
        bound_ln_use(r, &logarithm, &ln_loss, cost);
        mx_polytope_require(balance->polytope, cost, -INFINITY, balance->most_cost);
    }
}

/* Sets the form of the cost, and that of require_least_use. False if the box is empty. */
static bool relax(relaxation *r, mx_box *box, mx_affine *cost, mx_affine *least_ln_loss) {
    mx_balance *balance = r->balance;
    if (!narrow_by_balances(balance, box))
        return false;
    mx_affine_space_init(&r->space, balance->charge + 1, box->bounds, MX_ENDS, balance->count);
    for (int end = MX_FINAL; end >= 0; end--) {
        enclose_solution(r, end);
        if (!narrow_by_activities(r, end, box->bounds + end * balance->count))
            return false;
    }
    if (!narrow_by_balances(balance, box))
        return false;
    mx_affine_variable(&r->space, balance->charge, &r->charge);
    r->charge.range = box->bounds[balance->charge];
    mx_polytope_reset(balance->polytope, &r->space);
    for (int end = 0; end < MX_ENDS; end++)
        require_solution(r, end, box->bounds + end * balance->count);
    require_balances(r);
    require_target(r, cost);
    if (has_least_use(balance))
        require_least_use(r, least_ln_loss);
    if (mx_crystallisation_limits_concentration(balance->study))
        require_concentration(r);
    return mx_polytope_enter(balance->polytope, cost);
}

/* What min_solvent_use alone lets the cost fall to. */
static double least_cost_by_use(mx_balance *balance, const mx_affine *least_ln_loss) {
    double by_use =
        has_least_use(balance) ? mx_polytope_minimum(balance->polytope, least_ln_loss, 1) : -INFINITY;
    balance->room_by_use = balance->most_ln_loss - by_use;
    if (!has_least_use(balance) || !mx_crystallisation_counts_use(balance->study))
        return by_use;
    return mx_interval_log(mx_interval_around(balance->study->settings[MX_MIN_SOLVENT_USE])).lo;
}

/* Raises the box's bound, and estimates the best point. False if none reaches the target. */
static bool minimise(const relaxation *r, const mx_affine *cost, mx_box *box, double *best) {
    const mx_balance *balance = r->balance;
    box->bound = fmax(box->bound, mx_polytope_minimum(balance->polytope, cost, 1));
    const double *xi = mx_polytope_vertex(balance->polytope);
    for (int k = 0; k <= balance->charge; k++)
        best[k] = r->space.mid[k] + r->space.radius[k] * xi[k];
    return !(box->bound > balance->most_cost);
}

/* Cuts the path of the best point where it oils out most, for as long as that is somewhere new. */
static bool cut_path(const relaxation *r, const mx_affine *cost, mx_box *box, double *best) {
    mx_balance *balance = r->balance;
    bool is_cut[MX_PATH_POINTS] = {false};
    for (int round = 0; round < MOST_PATH_CUTS; round++) {
        mx_record batch;
        mx_split split;
        mx_balance_record(balance, best, &batch);
        if (!mx_path_cuts_choose(balance->path, &batch, &split) || is_cut[split.place])
            break;
        is_cut[split.place] = true;
        mx_path_cuts_require(balance->path, &split, &r->space, r->theta[MX_INITIAL], r->theta[MX_FINAL],
                             balance->polytope);
        if (!mx_polytope_enter(balance->polytope, cost) || !minimise(r, cost, box, best))
            return false;
    }
    return true;
}

bool mx_balance_narrow(mx_balance *balance, mx_box *box, double *best) {
    relaxation r;
    r.balance = balance;
    mx_affine cost, least_ln_loss;
    if (!relax(&r, box, &cost, &least_ln_loss))
        return false;
    box->bound = fmax(box->bound, least_cost_by_use(balance, &least_ln_loss));
    return minimise(&r, &cost, box, best) && (!balance->path || cut_path(&r, &cost, box, best)) &&
           mx_narrow_variables(balance->polytope, &r.space, balance->charge + 1, box->bounds);
}

void mx_balance_record(const mx_balance *balance, const double *variables, mx_record *record) {
    const mx_interval *moles = balance->models[MX_INITIAL].moles;
    double solvent[MX_ENDS] = {0};
    *record = balance->subset;
    for (int end = 0; end < MX_ENDS; end++) {
        const double *theta = variables + end * balance->count;
        double *blend = end == MX_INITIAL ? record->vectors[MX_INITIAL_BLEND] : record->blend;
        for (int i = 1; i < balance->count; i++)
            solvent[end] += blend[i - 1] = fmax(theta[i], 0) * moles[i].hi;
        for (int i = 1; i < balance->count; i++)
            blend[i - 1] /= solvent[end];
        double solute = fmax(theta[SOLUTE], DBL_MIN) * moles[SOLUTE].hi;
        record->scalars[MX_INITIAL_SOLUBILITY + end] = solute / (solute + solvent[end]);
    }
    record->scalars[MX_DILUTION] = solvent[MX_FINAL] / (variables[balance->charge] * solvent[MX_INITIAL]);
    mx_crystallisation_complete(balance->study, record);
    record->status = MX_STATUS_OPTIMAL;
}
