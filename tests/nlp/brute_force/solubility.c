/* Every root of the solubility equation along a line, in the variable t = ln(x / (1 - x)). */
#include <math.h>

#include "core/base/memory.h"
#include "tests/nlp/brute_force/subject.h"

/* Outside -9 to 6 the solute or the solvents are so dilute that the equation is monotone. */
static const double RUNGS[] = {-300, -9,   -7,   -6, -5.2, -4.5, -3.9, -3.4, -2.9, -2.4, -2, -1.6,
                               -1.2, -0.8, -0.4, 0,  0.4,  0.8,  1.3,  1.9,  2.6,  4,    6,  30};

typedef struct {
    mx_brute_subject *subject;
    const double *weights;
    mx_record *best;
    bool improved;
    double solute, blend[MX_MAX_SIZE], x[MX_MAX_COMPONENTS]; /* the point last evaluated */
} line;

double mx_brute_supersaturation(const mx_brute_subject *subject, double solute, const double *blend,
                                double *x) {
    const mx_study *study = subject->study;
    double ln_gamma[MX_MAX_COMPONENTS];
    x[0] = solute;
    for (int i = 0; i < subject->subset.size; i++)
        x[1 + i] = (1 - solute) * blend[i];
    mx_brute_ln_gamma(&subject->whole.mixture, x, ln_gamma);
    return log(solute) + ln_gamma[0] - mx_solid_ln_activity(&study->solid, study->temperature);
}

static double kilograms_per_mole(const mx_study *study, const mx_record *subset, const double *blend) {
    double grams = 0;
    for (int i = 0; i < subset->size; i++)
        grams += blend[i] * study->solvents[subset->solvents[i]].compound.molar_mass;
    return grams / 1000;
}

double mx_brute_solute_of(const mx_study *study, const mx_record *record) {
    double moles =
        record->objective / study->fixed[0].molar_mass * kilograms_per_mole(study, record, record->blend);
    return mx_solubility_by_mass(study) ? moles / (1 + moles) : record->objective;
}

double mx_brute_solubility_objective(const mx_brute_subject *subject, double solute, const double *blend) {
    const mx_study *study = subject->study;
    double kilograms = (1 - solute) * kilograms_per_mole(study, &subject->subset, blend);
    return mx_solubility_by_mass(study) ? solute * study->fixed[0].molar_mass / kilograms : solute;
}

/* ln(gamma_i / gamma_j) in their binary, where x_i / x_j = ratio. */
static double binary_ln_gamma_ratio(const mx_brute_mixture *mixture, int i, int j, double ratio) {
    double x[MX_MAX_SIZE] = {0}, ln_gamma[MX_MAX_SIZE];
    x[i] = ratio / (1 + ratio);
    x[j] = 1 / (1 + ratio);
    mx_brute_ln_gamma(mixture, x, ln_gamma);
    return ln_gamma[i] - ln_gamma[j];
}

double mx_brute_pairwise_margin(const mx_brute_subject *subject, const double *blend) {
    const mx_brute_mixture *mixture = &subject->blend.mixture;
    const double step = 4e-5;
    double least = 1;
    for (int i = 0; i < mixture->count; i++)
        for (int j = 0; j < i; j++) {
            if (blend[i] <= 0 || blend[j] <= 0)
                continue;
            double above = binary_ln_gamma_ratio(mixture, i, j, blend[i] / blend[j] * exp(step));
            double below = binary_ln_gamma_ratio(mixture, i, j, blend[i] / blend[j] * exp(-step));
            least = fmin(least, 1 + (above - below) / (2 * step));
        }
    return least;
}

static double solute_at(double t) {
    return 1 / (1 + exp(-t));
}

static double residual(line *line, double t) {
    line->solute = solute_at(t);
    mx_brute_blend_of(line->subject, line->subject->study->min_fraction / (1 - line->solute), line->weights,
                      line->blend);
    return mx_brute_supersaturation(line->subject, line->solute, line->blend, line->x);
}

static bool is_miscible(line *line) {
    const double strict = MX_BRUTE_STRICT_DISTANCE;
    mx_brute_subject *subject = line->subject;
    switch (subject->study->miscibility) {
    case MX_MISCIBILITY_STABLE:
        return mx_brute_distance(&subject->blend, line->blend, strict, subject->random_starts) >= strict &&
               mx_brute_distance(&subject->whole, line->x, strict, subject->random_starts) >= strict;
    case MX_MISCIBILITY_PAIRWISE:
        return mx_brute_pairwise_margin(subject, line->blend) >= 0;
    default:
        return true;
    }
}

static bool could_improve(const line *line, const double *ends) {
    for (int end = 0; end < 2; end++) {
        double solute = solute_at(ends[end]), blend[MX_MAX_SIZE];
        mx_brute_blend_of(line->subject, line->subject->study->min_fraction / (1 - solute), line->weights,
                          blend);
        if (mx_study_prefers(line->subject->study,
                             mx_brute_solubility_objective(line->subject, solute, blend),
                             line->best->objective))
            return true;
    }
    return false;
}

static void offer_root(line *line, mx_brute_bracket bracket) {
    double value = 1;
    for (int step = 0; step < 100 && fabs(value) > 1e-11; step++) {
        if (!could_improve(line, bracket.at))
            return;
        double t = mx_brute_bracket_guess(&bracket);
        value = residual(line, t);
        mx_brute_bracket_narrow(&bracket, t, value);
    }
    double objective = mx_brute_solubility_objective(line->subject, line->solute, line->blend);
    if (!(fabs(value) <= 1e-11) || mx_brute_limit_margin(line->subject, line->blend) < 0 ||
        !mx_study_prefers(line->subject->study, objective, line->best->objective) || !is_miscible(line))
        return;
    line->improved = true;
    line->best->status = MX_STATUS_OPTIMAL;
    line->best->objective = objective;
    for (int i = 0; i < line->best->size; i++)
        line->best->blend[i] = line->blend[i];
}

/* Two roots can hide between rungs where the residual turns back just short of zero. */
static void search_dip(line *line, const double *t, const double *value) {
    double low = t[0], middle = t[1], high = t[2], least = value[1];
    for (int step = 0; step < 14; step++) {
        bool right = high - middle > middle - low;
        double probe = middle + 0.382 * ((right ? high : low) - middle), found = residual(line, probe);
        if ((found < 0) != (least < 0)) {
            offer_root(line, (mx_brute_bracket){{t[0], probe}, {value[0], found}, -1});
            offer_root(line, (mx_brute_bracket){{probe, t[2]}, {found, value[2]}, -1});
            return;
        }
        if (fabs(found) < fabs(least)) {
            *(right ? &low : &high) = middle;
            middle = probe;
            least = found;
        } else {
            *(right ? &high : &low) = probe;
        }
    }
}

static bool is_dip(const double *value) {
    return fabs(value[1]) < 0.1 && value[0] / value[1] > 1 && value[2] / value[1] > 1;
}

bool mx_brute_sweep_solubility(mx_brute_subject *subject, const double *weights, mx_record *best) {
    double least_solvent = subject->study->min_fraction / subject->highest_floor;
    if (!(subject->highest_floor > 0 && least_solvent < 1))
        return false;
    double top = log((1 - least_solvent) / least_solvent);
    line line = {.subject = subject, .weights = weights, .best = best};
    double t[MX_COUNT_OF(RUNGS)], value[MX_COUNT_OF(RUNGS)];
    for (size_t k = 0; k < MX_COUNT_OF(RUNGS) && (k == 0 || t[k - 1] < top); k++) {
        t[k] = fmin(RUNGS[k], top);
        value[k] = residual(&line, t[k]);
        if (k > 0 && (value[k - 1] < 0) != (value[k] < 0))
            offer_root(&line, (mx_brute_bracket){{t[k - 1], t[k]}, {value[k - 1], value[k]}, -1});
        else if (k > 1 && is_dip(&value[k - 2]))
            search_dip(&line, &t[k - 2], &value[k - 2]);
    }
    return line.improved;
}
