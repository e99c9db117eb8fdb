#include "validate/claim.h"

#include <math.h>
#include <stdio.h>

#include "core/memory.h"

/* Solvers meet bounds to an absolute tolerance, so smaller fractions get the allowance of this one. */
static const double SMALL_FRACTION = 0.01;

void mx_claims_add(mx_claims *claims, const mx_claim *claim) {
    claims->items = mx_reallocate(claims->items, (size_t)claims->count + 1, sizeof *claim);
    claims->items[claims->count++] = *claim;
}

mx_claim mx_claim_from_record(const char *label, int min_size, int max_size, const mx_record *record) {
    mx_claim claim = {.min_size = min_size,
                      .max_size = max_size,
                      .size = record->size,
                      .objective = record->size > 0 ? record->objective : NAN,
                      .seconds = NAN};
    snprintf(claim.label, sizeof claim.label, "%s", label);
    for (int i = 0; i < record->size; i++) {
        claim.solvents[i] = record->solvents[i];
        claim.blend[i] = fmax(record->blend[i], 0);
        claim.has_blend |= claim.blend[i] > 0;
    }
    if (claim.has_blend)
        mx_claim_normalise(&claim);
    return claim;
}

void mx_claim_normalise(mx_claim *claim) {
    double sum = 0;
    for (int i = 0; i < claim->size; i++)
        sum += claim->blend[i];
    for (int i = 0; i < claim->size; i++) {
        claim->blend[i] /= sum;
        claim->blend_rounding[i] /= sum;
    }
}

void mx_claim_blend_range(const mx_claim *claim, double tolerance, double *lower, double *upper) {
    double least[MX_MAX_SIZE], most[MX_MAX_SIZE];
    for (int i = 0; i < claim->size; i++) {
        double slack = claim->blend_rounding[i] + tolerance * fmax(claim->blend[i], SMALL_FRACTION);
        least[i] = claim->has_blend ? fmax(claim->blend[i] - slack, 0) : 0;
        most[i] = claim->has_blend ? claim->blend[i] + slack : 1;
    }
    for (int i = 0; i < claim->size; i++) {
        double others_least = 0, others_most = 0;
        for (int j = 0; j < claim->size; j++) {
            others_least += j == i ? 0 : least[j];
            others_most += j == i ? 0 : most[j];
        }
        lower[i] = least[i] > 0 ? least[i] / (least[i] + others_most) : 0;
        upper[i] = most[i] / (most[i] + others_least);
    }
}
