#include "nlp/problems/crystallisation/subproblem.h"

#include <string.h>

#include "nlp/problems/crystallisation/oiling.h"

static const double ABSENT_FRACTION = 1e-12;   /* of the initial blend: less is stored as 0 */
static const double LEAST_YIELD = 1e-9;        /* less is rounding in the two solubilities */
static const double ACTIVITY_ROUNDING = 1e-13; /* in its logarithm */
static const double NO_LIMIT = 1e100;

static bool prepare(mx_subproblem *subproblem) {
    const mx_study *study = subproblem->study;
    bool cools = study->settings[MX_FINAL_TEMPERATURE] < study->temperature;
    subproblem->liquid_mixtures[MX_INITIAL] = &subproblem->mixture;
    subproblem->liquid_mixtures[MX_FINAL] = cools ? &subproblem->cold_mixture : &subproblem->mixture;
    subproblem->must_be_stable = study->miscibility == MX_MISCIBILITY_STABLE;
    subproblem->liquids_coexist = false;
    subproblem->may_stall = mx_oiling_is_forbidden(subproblem);
    if (mx_oiling_is_forbidden(subproblem))
        mx_oiling_load(subproblem->workspace, study, subproblem->kernels, subproblem->size,
                       subproblem->solvents);
    return (cools || subproblem->size > 1) &&
           mx_subproblem_has_blend(subproblem, mx_crystallisation_floor(study));
}

static void compose_liquids(const mx_subproblem *subproblem, const double *x, double *initial,
                            double *final) {
    mx_crystallisation_compose(subproblem, x, MX_INITIAL, initial);
    mx_crystallisation_compose(subproblem, x, MX_FINAL, final);
}

/* A phase that coexists with a saturated solution is saturated too, so it may be the better end itself. */
static bool across_cut(const mx_subproblem *subproblem, const double *x, const mx_cut *cut, double *start) {
    if (cut->origin.place != 0)
        return false;
    const double *y = cut->phase.y;
    int end = cut->origin.host, n = subproblem->size;
    int first = mx_crystallisation_solvents_at(subproblem, MX_INITIAL);
    double *charged = start + mx_crystallisation_solute_at(subproblem, MX_INITIAL), scale = INFINITY;
    memcpy(start, x, sizeof(mx_point));
    for (int i = 0; i < n; i++)
        start[mx_crystallisation_solvents_at(subproblem, end) + i] = y[1 + i] / (1 - y[0]);
    start[mx_crystallisation_solute_at(subproblem, end)] = log(y[0] / (1 - y[0]));
    for (int i = 0; i < n; i++)
        scale = mx_min(scale, start[i] / start[first + i]);
    for (int i = 0; i < n; i++)
        start[first + i] *= scale;
    *charged += log(scale);
    return isfinite(*charged);
}

static void to_record(const mx_subproblem *subproblem, const double *x, mx_record *record) {
    int n = subproblem->size, first = mx_crystallisation_solvents_at(subproblem, MX_INITIAL);
    mx_point exact; /* with D b >= b0 to rounding */
    memcpy(exact, x, sizeof exact);
    for (int i = 0; i < n; i++)
        exact[first + i] = mx_min(x[first + i], x[i]);
    double solvent[MX_ENDS];
    for (int end = 0; end < MX_ENDS; end++) {
        mx_vector solution;
        solvent[end] = mx_crystallisation_compose(subproblem, exact, end, solution);
        record->scalars[MX_INITIAL_SOLUBILITY + end] = solution[0];
    }
    for (int i = 0; i < n; i++) {
        double initial = exact[first + i] / solvent[MX_INITIAL];
        record->blend[i] = exact[i] / solvent[MX_FINAL];
        record->vectors[MX_INITIAL_BLEND][i] = first > 0 && initial < ABSENT_FRACTION ? 0 : initial;
    }
    record->scalars[MX_DILUTION] = solvent[MX_FINAL] / solvent[MX_INITIAL];
    mx_crystallisation_complete(subproblem->study, record);
}

static void from_record(const mx_subproblem *subproblem, const mx_record *record, double *x) {
    for (int end = 0; end < MX_ENDS; end++) {
        double total = end == MX_INITIAL ? 1 / record->scalars[MX_DILUTION] : 1;
        for (int i = 0; i < subproblem->size; i++)
            x[mx_crystallisation_solvents_at(subproblem, end) + i] =
                mx_max(total * mx_crystallisation_blend(record, end)[i], MX_ABSENT_AMOUNT);
        x[mx_crystallisation_solute_at(subproblem, end)] = log(total * mx_crystallisation_ratio(record, end));
    }
}

/* Returns how far the error in saturation may have moved the logarithm of the solute's amount. Near a melt,
 * where the activity hardly changes with that amount, this is far more than the error itself. */
static double recheck_saturation(const mx_subproblem *subproblem, const mx_record *record, int end, double *x,
                                 mx_violation *violation) {
    const mx_isotherm isotherm = mx_crystallisation_isotherm(subproblem, end);
    mx_liquid solution;
    double sum = 0;
    mx_crystallisation_solution(record, end, x);
    for (int i = 0; i <= subproblem->size; i++) {
        mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, -x[i]);
        sum += x[i];
        solution.x[i] = x[i] = i == 0 ? x[i] : mx_max(x[i], MX_ABSENT_AMOUNT);
    }
    subproblem->kernels->expand(isotherm.mixture, &solution, true);
    bool thin = end == MX_INITIAL && mx_crystallisation_may_be_thin(subproblem->study);
    double excess = solution.potential[0] - isotherm.ln_activity,
           error = thin && excess < 0 ? 0 : fabs(excess);
    mx_violation_note(violation, thin ? MX_VIOLATES_INITIAL_SATURATION : MX_VIOLATES_EQUILIBRIUM, error);
    mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(sum - 1) / (1 - x[0]));
    return (error + ACTIVITY_ROUNDING) / fabs(1 + x[0] * solution.jacobian[0][0]);
}

static void recheck_blends(const mx_subproblem *subproblem, const mx_record *record,
                           mx_violation *violation) {
    const mx_study *study = subproblem->study;
    for (int i = 0; i < subproblem->size; i++) {
        double added = record->scalars[MX_DILUTION] * record->blend[i] - record->vectors[MX_INITIAL_BLEND][i];
        mx_violation_note_fraction(violation, MX_VIOLATES_MIN_FRACTION,
                                   study->min_fraction - record->blend[i], study->min_fraction);
        mx_violation_note(violation, MX_VIOLATES_DILUTION, -added);
        if (!mx_crystallisation_adds(study))
            mx_violation_note(violation, MX_VIOLATES_ADDITION, added);
    }
    mx_subproblem_recheck_blend(subproblem, record->blend, violation);
}

static void recheck_yield(const mx_study *study, const mx_record *record, double noise,
                          mx_violation *violation) {
    double loss = mx_crystallisation_loss(study, record), use = mx_crystallisation_solvent_use(study, record);
    /* Solvent that the tolerance lets vanish would leave crystals too. */
    for (int i = 0; i < record->size; i++)
        noise +=
            mx_max(record->vectors[MX_INITIAL_BLEND][i] - record->scalars[MX_DILUTION] * record->blend[i], 0);
    if (violation->constraint == MX_VIOLATES_NOTHING && !(1 - loss > LEAST_YIELD + 2 * loss * noise))
        *violation = (mx_violation){MX_VIOLATES_YIELD, loss - 1};
    mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM,
                      fabs(record->objective / mx_crystallisation_objective(study, record) - 1));
    mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(record->scalars[MX_SOLVENT_USE] / use - 1));
    mx_violation_note(violation, MX_VIOLATES_MAX_SOLVENT_USE, use / study->settings[MX_MAX_SOLVENT_USE] - 1);
    mx_violation_note(violation, MX_VIOLATES_MIN_SOLVENT_USE, study->settings[MX_MIN_SOLVENT_USE] / use - 1);
    mx_violation_note(violation, MX_VIOLATES_MIN_YIELD, loss / (1 - study->settings[MX_MIN_YIELD]) - 1);
    if (mx_crystallisation_limits_concentration(study))
        mx_violation_note(violation, MX_VIOLATES_MAX_INITIAL_CONCENTRATION,
                          mx_crystallisation_concentration(study, record) /
                                  study->settings[MX_MAX_INITIAL_CONCENTRATION] -
                              1);
}

static mx_violation recheck(const mx_subproblem *subproblem, mx_record *record, mx_split *split) {
    mx_violation violation = {0};
    mx_vector x[MX_ENDS];
    double noise = 0;
    for (int end = 0; end < MX_ENDS; end++)
        noise += recheck_saturation(subproblem, record, end, x[end], &violation);
    recheck_blends(subproblem, record, &violation);
    recheck_yield(subproblem->study, record, noise, &violation);
    const double *liquids[MX_LIQUIDS] = {x[MX_INITIAL], x[MX_FINAL]};
    bool ends_stable = mx_subproblem_recheck_liquid(subproblem, MX_FINAL, liquids,
                                                    MX_VIOLATES_SOLUTION_STABILITY, &violation, split);
    bool starts_stable = mx_subproblem_recheck_liquid(subproblem, MX_INITIAL, liquids,
                                                      MX_VIOLATES_INITIAL_STABILITY, &violation, split);
    record->solution_stable = ends_stable && starts_stable;
    if (violation.constraint == MX_VIOLATES_NOTHING && mx_oiling_is_forbidden(subproblem))
        mx_violation_note(&violation, MX_VIOLATES_OILING_OUT,
                          mx_oiling_test(subproblem->workspace, x[MX_INITIAL], x[MX_FINAL], split));
    mx_phase phase;
    record->blend_stable =
        mx_stability_test(subproblem->kernels, &subproblem->blend_mixture, record->blend, NULL, &phase);
    return violation;
}

/* At one final blend the least loss has the least solvent use, so if that point breaks max_solvent_use all
 * do; and so with min_yield. More solvent meets min_solvent_use, so only a saturated start that is only
 * cooled can break it. */
static void relax(mx_study *study, bool wholly) {
    (void)wholly;
    study->min_fraction = 0;
    study->miscibility = MX_MISCIBILITY_NONE;
    study->settings[MX_MAX_SOLVENT_USE] = NO_LIMIT;
    study->settings[MX_MIN_YIELD] = 0;
    if (!mx_crystallisation_adds(study) && !mx_crystallisation_may_be_thin(study))
        study->settings[MX_MIN_SOLVENT_USE] = 0;
}

/* Where the richest start splits, or its path does, a thinner one may not. */
#define SCAN_AT(name, richness)                                                                              \
    static int name(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat, mx_seed *seeds) {  \
        (void)to_beat;                                                                                       \
        return mx_crystallisation_scan(subproblem, lattice, richness, seeds);                                \
    }
SCAN_AT(scan_richest, 1)
SCAN_AT(scan_thinner, 0.5)
SCAN_AT(scan_thin, 0.15)
SCAN_AT(scan_thinnest, 0.02)

#define COARSE                                                                                               \
    { 0, 0, 31, 13, 7, 5, 4, 4, 3 }
#define FINE                                                                                                 \
    { 0, 0, 95, 22, 9, 7, 6, 5, 4 }
#define HOOKS                                                                                                \
    .workspace_size = sizeof(mx_oiling), .prepare = prepare, .define = mx_crystallisation_define,            \
    .liquids = compose_liquids, .across_cut = across_cut, .rival_start = mx_crystallisation_rival_start,     \
    .to_record = to_record, .from_record = from_record, .recheck = recheck, .relax = relax,                  \
    .target = MX_VIOLATES_YIELD

const mx_problem_nlp mx_crystallisation_nlp = {
    .sweep_count = 2,
    .sweeps = {{COARSE, false, scan_richest}, {FINE, false, scan_richest}},
    HOOKS,
};

const mx_problem_nlp mx_crystallisation_thin_nlp = {
    .sweep_count = 5,
    .sweeps = {{COARSE, false, scan_richest},
               {FINE, false, scan_richest},
               {COARSE, false, scan_thinner},
               {COARSE, false, scan_thin},
               {COARSE, false, scan_thinnest}},
    HOOKS,
};
