#include "nlp/problems/crystallisation/solutions.h"

#include <string.h>

_Static_assert(MX_MAX_NODES % MX_MAX_LANES == 0, "the kernels read whole vectors");

/* Takes solute out of a saturated start. */
static void thin(const mx_subproblem *subproblem, double richness, double *x) {
    const mx_study *study = subproblem->study;
    double most = study->settings[MX_MAX_INITIAL_CONCENTRATION] / 1000 *
                  mx_dot(subproblem->size, subproblem->molar_masses, x + 1) / study->fixed[0].molar_mass;
    double solvent = 1 - x[0], solute = mx_min(x[0], most);
    /* A melt is thinned further, or no start would reach the dilute side of its two liquids. */
    if (richness < 1 && solute > solvent)
        solute = solvent * pow(solute / solvent, richness);
    solute *= richness;
    double total = solvent + solute;
    x[0] = solute;
    for (int i = 0; i <= subproblem->size; i++)
        x[i] /= total;
}

MX_BY_COUNT void describe_starts(int size, mx_solutions *set) {
    for (int k = 0; k < set->count; k++) {
        double inverse = 1 / set->x[k][0];
        MX_UNROLLED
        for (int i = 0; i < size; i++)
            set->factors[i][k] = set->x[k][1 + i] * inverse;
    }
}

MX_BY_COUNT void describe_ends(int size, const mx_subproblem *subproblem, mx_solutions *set) {
    const mx_study *study = subproblem->study;
    double least = study->settings[MX_MIN_SOLVENT_USE], most = study->settings[MX_MAX_SOLVENT_USE];
    for (int k = 0; k < set->count; k++) {
        const double *x = set->x[k];
        MX_UNROLLED
        for (int i = 0; i < size; i++)
            set->factors[i][k] = x[0] / x[1 + i];
        double mass = set->masses[k] =
            mx_dot(size, subproblem->molar_masses, x + 1) / (x[0] * study->fixed[0].molar_mass);
        set->least_loss[k] = least / (least + mass);
        set->most_loss[k] = mx_min(mx_min(most / (most + mass), 1 - study->settings[MX_MIN_YIELD]),
                                   mx_max(MX_MOST_SURE_LOSS, set->least_loss[k]));
    }
}

/* Fills the last vector with solutions that are never chosen. */
static void pad(int size, mx_solutions *set) {
    for (int k = set->count; k % MX_MAX_LANES != 0; k++) {
        for (int i = 0; i < size; i++)
            set->factors[i][k] = 1;
        set->least_loss[k] = set->most_loss[k] = 1;
        set->penalties[k] = INFINITY;
    }
}

bool mx_solutions_saturate(const mx_subproblem *subproblem, int end, double richness, bool may_oil, int count,
                           mx_solutions *set) {
    set->isotherm = mx_crystallisation_isotherm(subproblem, end);
    set->end = end;
    set->count = count;
    set->has_potentials = false;
    memset(set->tested, !(subproblem->thorough && subproblem->must_be_stable), (size_t)count);
    memset(set->penalties, 0, (size_t)count * sizeof *set->penalties);
    bool oils = mx_isotherm_saturate_many(&set->isotherm, may_oil, count, set->x);
    for (int k = 0; end == MX_INITIAL && mx_crystallisation_may_be_thin(subproblem->study) && k < count; k++)
        thin(subproblem, richness, set->x[k]);
    if (end == MX_INITIAL)
        MX_WITH_FEW(describe_starts, subproblem->size, set);
    else
        MX_WITH_FEW(describe_ends, subproblem->size, subproblem, set);
    pad(subproblem->size, set);
    return oils;
}

/* A phase that splits off one solution is tried against the others, which rules most unstable ones out. */
bool mx_solutions_is_stable(mx_solutions *set, int k) {
    const mx_isotherm *isotherm = &set->isotherm;
    mx_phase phase;
    if (set->tested[k] || set->penalties[k] > 0)
        return set->penalties[k] == 0;
    set->tested[k] = true;
    if (mx_stability_test(isotherm->kernels, isotherm->mixture, set->x[k], NULL, &phase))
        return true;
    int n = isotherm->mixture->count;
    if (!set->has_potentials)
        isotherm->kernels->potentials(isotherm->mixture, set->count, set->x, set->potentials);
    set->has_potentials = true;
    double energy = mx_dot(n, phase.y, set->potentials[k]) + phase.distance;
    for (int other = 0; other < set->count; other++)
        if (other == k || energy - mx_dot(n, phase.y, set->potentials[other]) < -MX_STABILITY_TOLERANCE)
            set->penalties[other] = INFINITY;
    return false;
}

void mx_solutions_pair(const mx_solutions *own, int k, const mx_solutions *others, double *losses) {
    int size = own->isotherm.mixture->count - 1;
    double factors[MX_MAX_SIZE];
    for (int i = 0; i < size; i++)
        factors[i] = own->factors[i][k];
    own->isotherm.kernels->largest_products(size, factors, others->factors[0], MX_MAX_NODES, others->count,
                                            losses);
}
