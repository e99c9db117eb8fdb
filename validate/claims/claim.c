#include "validate/claims/claim.h"

#include <math.h>
#include <stdio.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "nlp/gdp/structure.h"

/* Solvers meet bounds to an absolute tolerance, so smaller fractions get the allowance of this one. */
static const double SMALL_FRACTION = 0.01;

void mx_claims_add(mx_claims *claims, const mx_claim *claim) {
    claims->items = mx_reallocate(claims->items, (size_t)claims->count + 1, sizeof *claim);
    claims->items[claims->count++] = *claim;
}

bool mx_claim_takes_scalar(const mx_study *study, int scalar) {
    return study->problem->minlp->claimed_scalars >> scalar & 1;
}

bool mx_claim_takes_vector(const mx_study *study, int vector) {
    return study->problem->minlp->claimed_vectors >> vector & 1;
}

static mx_claimed_blend exact_blend(const double *fractions, int size) {
    mx_claimed_blend blend = {0};
    for (int i = 0; i < size; i++) {
        blend.fractions[i] = fmax(fractions[i], 0);
        blend.given |= blend.fractions[i] > 0;
    }
    if (blend.given)
        mx_claimed_blend_normalise(&blend, size);
    return blend;
}

mx_claim mx_claim_without_point(const char *label, int min_size, int max_size, mx_claim_kind kind,
                                const char *remark) {
    mx_claim claim = {
        .kind = kind, .min_size = min_size, .max_size = max_size, .objective.value = NAN, .seconds = NAN};
    snprintf(claim.label, sizeof claim.label, "%s", label);
    snprintf(claim.remark, sizeof claim.remark, "%s", remark);
    return claim;
}

mx_claim mx_claim_from_record(const mx_study *study, const char *label, int min_size, int max_size,
                              const mx_record *record) {
    mx_claim claim = mx_claim_without_point(label, min_size, max_size,
                                            record->size > 0 ? MX_CLAIM_POINT : MX_CLAIM_INFEASIBLE, "");
    if (record->size == 0)
        return claim;
    claim.size = record->size;
    for (int i = 0; i < record->size; i++)
        claim.solvents[i] = record->solvents[i];
    claim.objective = (mx_claimed_number){true, mx_objective_state(study, record->objective), 0};
    claim.blend = exact_blend(record->blend, record->size);
    for (int k = 0; k < MX_MAX_SCALARS; k++)
        claim.scalars[k] = (mx_claimed_number){mx_claim_takes_scalar(study, k), record->scalars[k], 0};
    for (int k = 0; k < MX_MAX_VECTORS; k++)
        if (mx_claim_takes_vector(study, k))
            claim.vectors[k] = exact_blend(record->vectors[k], record->size);
    return claim;
}

void mx_claimed_blend_normalise(mx_claimed_blend *blend, int size) {
    double sum = 0;
    for (int i = 0; i < size; i++)
        sum += blend->fractions[i];
    for (int i = 0; i < size; i++) {
        blend->fractions[i] /= sum;
        blend->rounding[i] /= sum;
    }
}

void mx_claimed_blend_range(const mx_claimed_blend *blend, int size, double tolerance, double *lower,
                            double *upper) {
    double least[MX_MAX_SIZE], most[MX_MAX_SIZE];
    for (int i = 0; i < size; i++) {
        double slack = blend->rounding[i] + tolerance * fmax(blend->fractions[i], SMALL_FRACTION);
        least[i] = blend->given ? fmax(blend->fractions[i] - slack, 0) : 0;
        most[i] = blend->given ? blend->fractions[i] + slack : 1;
    }
    for (int i = 0; i < size; i++) {
        double others_least = 0, others_most = 0;
        for (int j = 0; j < size; j++) {
            others_least += j == i ? 0 : least[j];
            others_most += j == i ? 0 : most[j];
        }
        lower[i] = least[i] > 0 ? least[i] / (least[i] + others_most) : 0;
        upper[i] = most[i] / (most[i] + others_least);
    }
}
