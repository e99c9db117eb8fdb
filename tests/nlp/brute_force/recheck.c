/* Every comparison here is written so that NaN fails it. */
#include <math.h>

#include "tests/nlp/brute_force/oracle.h"

/* The two programs round differently, so a point that is exactly on a tolerance gets a hundredth more. */
static const double ROUNDING = 1.01;

static bool at_least_zero(double margin, const char *what, mx_error *fault) {
    if (margin >= -MX_RECHECK_TOLERANCE * ROUNDING)
        return true;
    mx_fail(fault, MX_NOT_CONFIRMED, "%s is off by %.3g", what, -margin);
    return false;
}

static bool is_zero(double residual, const char *what, mx_error *fault) {
    return at_least_zero(-fabs(residual), what, fault);
}

static bool is_composition(int count, const double *fractions, const char *what, mx_error *fault) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += fractions[i] >= 0 ? fractions[i] : NAN;
    return is_zero(sum - 1, what, fault);
}

static double distance(mx_brute_liquid *liquid, const double *x) {
    double scaled[MX_MAX_COMPONENTS];
    for (int i = 0; i < liquid->mixture.count; i++)
        scaled[i] = x[i];
    mx_brute_normalize(liquid->mixture.count, scaled);
    return mx_brute_distance(liquid, scaled, -1e-3, MX_BRUTE_RANDOM_STARTS);
}

/* min_fraction bounds each blend fraction times `dilution`. */
static bool recheck_blend(const mx_brute_subject *subject, const mx_record *record, double dilution,
                          mx_error *fault) {
    const mx_study *study = subject->study;
    bool good = is_composition(record->size, record->blend, "the blend's sum", fault) &&
                at_least_zero(mx_brute_limit_margin(subject, record->blend), "a limit on a mean", fault);
    for (int i = 0; good && i < record->size; i++) {
        const mx_solvent *solvent = &study->solvents[record->solvents[i]];
        good = at_least_zero(dilution * record->blend[i] - study->min_fraction, "min_fraction", fault) &&
               at_least_zero(record->blend[i] - solvent->min_blend, "a solvent's lower bound", fault) &&
               at_least_zero(solvent->max_blend - record->blend[i], "a solvent's upper bound", fault);
    }
    return good;
}

static bool recheck_solubility(mx_brute_subject *subject, const mx_record *record, mx_error *fault) {
    double x[MX_MAX_COMPONENTS], solute = mx_brute_solute_of(subject->study, record);
    if (!recheck_blend(subject, record, 1 - solute, fault) ||
        !is_zero(mx_brute_supersaturation(subject, solute, record->blend, x), "saturation", fault))
        return false;
    switch (subject->study->miscibility) {
    case MX_MISCIBILITY_STABLE:
        return at_least_zero(distance(&subject->blend, record->blend), "the blend's stability", fault) &&
               at_least_zero(distance(&subject->whole, x), "the solution's stability", fault);
    case MX_MISCIBILITY_PAIRWISE:
        return at_least_zero(mx_brute_pairwise_margin(subject, record->blend), "pairwise miscibility", fault);
    default:
        return true;
    }
}

static bool recheck_equilibrium(const mx_brute_subject *subject, const mx_record *record, mx_error *fault) {
    const mx_study *study = subject->study;
    const mx_brute_mixture *mixture = &subject->whole.mixture;
    double feed = study->settings[MX_FEED_FLOW], total = feed + record->scalars[MX_SOLVENT_FLOW];
    double raffinate_share = record->scalars[MX_RAFFINATE_FLOW] / total;
    bool good = is_composition(mixture->count, record->vectors[MX_EXTRACT], "the extract's sum", fault) &&
                is_composition(mixture->count, record->vectors[MX_RAFFINATE], "the raffinate's sum", fault) &&
                at_least_zero(record->scalars[MX_SOLVENT_FLOW] / feed, "the solvent flow", fault) &&
                at_least_zero(raffinate_share, "the raffinate flow", fault) &&
                at_least_zero(1 - raffinate_share, "the extract flow", fault);
    double in_extract[MX_MAX_COMPONENTS], in_raffinate[MX_MAX_COMPONENTS];
    mx_brute_ln_activity(mixture, record->vectors[MX_EXTRACT], in_extract);
    mx_brute_ln_activity(mixture, record->vectors[MX_RAFFINATE], in_raffinate);
    for (int i = 0; good && i < mixture->count; i++) {
        bool is_fed = i < study->fixed_count;
        double mixed = is_fed
                           ? feed * study->feed_fractions[i] / total
                           : record->scalars[MX_SOLVENT_FLOW] * record->blend[i - study->fixed_count] / total;
        double settled = raffinate_share * record->vectors[MX_RAFFINATE][i] +
                         (1 - raffinate_share) * record->vectors[MX_EXTRACT][i];
        good = is_zero(in_extract[i] - in_raffinate[i], "equality of ln a", fault) &&
               is_zero(mixed - settled, "a mole balance", fault) &&
               (is_fed ||
                at_least_zero(mixed - study->settings[MX_MIN_MIXER_FRACTION], "min_mixer_fraction", fault));
    }
    return good;
}

static bool recheck_extraction(mx_brute_subject *subject, const mx_record *record, mx_error *fault) {
    const mx_study *study = subject->study;
    const double *settings = study->settings;
    double solvent = 0, carrier = record->vectors[MX_RAFFINATE][study->carrier];
    for (int i = 0; i < record->size; i++)
        solvent += record->vectors[MX_RAFFINATE][study->fixed_count + i];
    double objective = mx_brute_extraction_objective(
        study, record->scalars[MX_SOLVENT_FLOW] / settings[MX_FEED_FLOW], record->vectors[MX_EXTRACT]);
    return recheck_blend(subject, record, 1, fault) && recheck_equilibrium(subject, record, fault) &&
           is_zero((record->objective - objective) / fmax(1, fabs(objective)), "the objective", fault) &&
           at_least_zero(settings[MX_MAX_RAFFINATE_SOLUTE] - record->vectors[MX_RAFFINATE][study->solute],
                         "max_raffinate_solute", fault) &&
           at_least_zero(settings[MX_MAX_RAFFINATE_SOLVENT] - solvent, "max_raffinate_solvent", fault) &&
           at_least_zero(carrier - settings[MX_MIN_RAFFINATE_CARRIER], "min_raffinate_carrier", fault) &&
           at_least_zero(carrier - record->vectors[MX_EXTRACT][study->carrier] - MX_MIN_CARRIER_GAP,
                         "the carrier gap", fault) &&
           at_least_zero(distance(&subject->whole, record->vectors[MX_RAFFINATE]),
                         "the raffinate's stability", fault) &&
           at_least_zero(distance(&subject->whole, record->vectors[MX_EXTRACT]), "the extract's stability",
                         fault);
}

bool mx_brute_recheck(mx_brute_subject *subject, const mx_record *record, mx_error *fault) {
    return subject->study->problem == &mx_solubility ? recheck_solubility(subject, record, fault)
                                                     : recheck_extraction(subject, record, fault);
}

static bool flag_is_right(bool flag, double distance, const char *name, mx_error *fault) {
    if (flag ? distance >= -MX_STABILITY_TOLERANCE * ROUNDING : distance < -MX_STABILITY_TOLERANCE / ROUNDING)
        return true;
    mx_fail(fault, MX_NOT_CONFIRMED, "%s is %d at a tangent-plane distance of %.3g", name, flag, distance);
    return false;
}

bool mx_brute_recheck_flags(mx_brute_subject *subject, const mx_record *record, mx_error *fault) {
    double saturated[MX_MAX_COMPONENTS];
    const double *solution = record->vectors[MX_RAFFINATE];
    if (subject->study->problem == &mx_solubility) {
        mx_brute_supersaturation(subject, mx_brute_solute_of(subject->study, record), record->blend,
                                 saturated);
        solution = saturated;
    }
    return flag_is_right(record->blend_stable, distance(&subject->blend, record->blend), "blend_stable",
                         fault) &&
           flag_is_right(record->solution_stable, distance(&subject->whole, solution), "solution_stable",
                         fault);
}
