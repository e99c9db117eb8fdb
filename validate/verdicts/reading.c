#include "validate/verdicts/reading.h"

#include <stdlib.h>
#include <string.h>

#include "nlp/gdp/structure.h"

/* Points tried among those that round to a claim's choices, when no optimum is one of them. */
enum { SAMPLES = 400 };

mx_record mx_claim_subset(const mx_claim *claim) {
    mx_record record = {.size = claim->size};
    memcpy(record.solvents, claim->solvents, sizeof record.solvents);
    mx_record_reset(&record, MX_STATUS_INFEASIBLE);
    return record;
}

void mx_record_keep_better(const mx_study *study, mx_record *kept, const mx_record *offered) {
    if (offered->status == MX_STATUS_OPTIMAL && mx_study_prefers(study, offered->objective, kept->objective))
        *kept = *offered;
}

static bool rounds_to(const double *fractions, const mx_claimed_blend *blend, int size, double tolerance) {
    double lower[MX_MAX_SIZE], upper[MX_MAX_SIZE];
    mx_claimed_blend_range(blend, size, tolerance, lower, upper);
    for (int i = 0; blend->given && i < size; i++)
        if (!(fractions[i] >= lower[i] && fractions[i] <= upper[i]))
            return false;
    return true;
}

static mx_claim_reading read_blend(const mx_study *study, mx_solver *solver, const mx_claim *claim,
                                   double tolerance, mx_record *subset_best) {
    mx_claim_reading reading = {.best = *subset_best, .evaluated = subset_best->objective};
    if (!claim->blend.given)
        return reading;
    mx_record printed = mx_claim_subset(claim);
    mx_solver_evaluate(solver, claim->blend.fractions, &printed, &reading.violation);
    if (!rounds_to(subset_best->blend, &claim->blend, claim->size, tolerance)) {
        double lower[MX_MAX_SIZE], upper[MX_MAX_SIZE];
        mx_claimed_blend_range(&claim->blend, claim->size, tolerance, lower, upper);
        mx_solver_solve_within(solver, lower, upper, &reading.best);
    }
    mx_record_keep_better(study, &reading.best, &printed);
    mx_record_keep_better(study, subset_best, &reading.best);

    bool only_nearby = printed.status != MX_STATUS_OPTIMAL && reading.best.status == MX_STATUS_OPTIMAL;
    reading.evaluated = only_nearby ? reading.best.objective : printed.objective;
    return reading;
}

static double slack_of(const mx_claimed_number *number, double tolerance) {
    return number->rounding + tolerance * fabs(number->value);
}

static bool is_meant(const mx_claim *claim, const mx_record *record, double tolerance) {
    bool meant = record->status == MX_STATUS_OPTIMAL &&
                 rounds_to(record->blend, &claim->blend, claim->size, tolerance);
    for (int k = 0; k < MX_MAX_VECTORS; k++)
        meant = meant && rounds_to(record->vectors[k], &claim->vectors[k], claim->size, tolerance);
    for (int k = 0; k < MX_MAX_SCALARS; k++)
        meant = meant && (!claim->scalars[k].given || fabs(record->scalars[k] - claim->scalars[k].value) <=
                                                          slack_of(&claim->scalars[k], tolerance));
    return meant;
}

/* From -1 to 1, and at an end half of the time; 0 without a seed. */
static double draw(unsigned short *seed) {
    return seed ? fmax(-1, fmin(4 * erand48(seed) - 2, 1)) : 0;
}

static void draw_blend(const mx_claimed_blend *blend, int size, double tolerance, unsigned short *seed,
                       double *fractions) {
    double sum = 0;
    for (int i = 0; blend->given && i < size; i++)
        sum += fractions[i] = fmax(
            0, blend->fractions[i] + draw(seed) * (blend->rounding[i] + tolerance * blend->fractions[i]));
    for (int i = 0; blend->given && i < size; i++)
        fractions[i] /= sum;
}

/* The claim's choices as printed, or with a seed some that round to them. The record supplies those left out.
 */
static mx_violation try_choices(const mx_study *study, mx_solver *solver, const mx_claim *claim,
                                double tolerance, unsigned short *seed, mx_record *record) {
    draw_blend(&claim->blend, claim->size, tolerance, seed, record->blend);
    for (int k = 0; k < MX_MAX_VECTORS; k++)
        draw_blend(&claim->vectors[k], claim->size, tolerance, seed, record->vectors[k]);
    for (int k = 0; k < MX_MAX_SCALARS; k++)
        if (claim->scalars[k].given)
            record->scalars[k] =
                claim->scalars[k].value + draw(seed) * slack_of(&claim->scalars[k], tolerance);
    mx_violation violation = study->problem->minlp->evaluate(study, solver, record);
    record->status = violation.constraint == MX_VIOLATES_NOTHING ? MX_STATUS_OPTIMAL : MX_STATUS_INFEASIBLE;
    return violation;
}

/* Of the problem's own choices. A blend of one solvent goes without saying. */
static void count_choices(const mx_study *study, const mx_claim *claim, int *given, int *left_out) {
    *given = 0;
    *left_out = claim->size > 1 && !claim->blend.given;
    for (int k = 0; k < MX_MAX_VECTORS; k++) {
        *given += claim->vectors[k].given;
        *left_out += claim->size > 1 && mx_claim_takes_vector(study, k) && !claim->vectors[k].given;
    }
    for (int k = 0; k < MX_MAX_SCALARS; k++) {
        *given += claim->scalars[k].given;
        *left_out += mx_claim_takes_scalar(study, k) && !claim->scalars[k].given;
    }
}

mx_claim_reading mx_claim_read_point(const mx_study *study, mx_solver *solver, const mx_claim *claim,
                                     double tolerance, mx_record *subset_best) {
    mx_claim_reading of_blend = read_blend(study, solver, claim, tolerance, subset_best);
    int given, left_out;
    count_choices(study, claim, &given, &left_out);
    if (given == 0 || (left_out > 0 && of_blend.best.status != MX_STATUS_OPTIMAL))
        return of_blend;

    mx_record printed = of_blend.best;
    for (int k = 0; claim->size == 1 && k < MX_MAX_VECTORS; k++)
        if (mx_claim_takes_vector(study, k))
            printed.blend[0] = printed.vectors[k][0] = 1;
    mx_claim_reading reading = {.best = mx_claim_subset(claim),
                                .violation = try_choices(study, solver, claim, tolerance, NULL, &printed)};
    mx_record_keep_better(study, &reading.best, &printed);
    if (is_meant(claim, &of_blend.best, tolerance)) {
        mx_record_keep_better(study, &reading.best, &of_blend.best);
    } else {
        reading.guessed = left_out > 0;
        mx_record polished = printed;
        if (isfinite(polished.objective) && mx_solver_polish(solver, &polished) &&
            is_meant(claim, &polished, tolerance))
            mx_record_keep_better(study, &reading.best, &polished);
        unsigned short seed[3] = {1, 2, 3};
        for (int i = 0; i < SAMPLES; i++) {
            mx_record sample = printed;
            try_choices(study, solver, claim, tolerance, seed, &sample);
            mx_record_keep_better(study, &reading.best, &sample);
        }
    }
    mx_record_keep_better(study, subset_best, &reading.best);
    bool only_nearby = printed.status != MX_STATUS_OPTIMAL && reading.best.status == MX_STATUS_OPTIMAL;
    reading.evaluated = only_nearby ? reading.best.objective : printed.objective;
    return reading;
}
