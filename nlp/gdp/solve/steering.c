#include "nlp/gdp/solve/steering.h"

#include <float.h>
#include <stdlib.h>

#include "core/base/memory.h"

/* Outweighs the dissimilarities of a whole blend, each of which is at most 1. */
static const double DECISIVE_COST = MX_MAX_SIZE + 2;

static mx_gdp_steering create(const mx_gdp_model *model) {
    return (mx_gdp_steering){mx_gdp_model_point(model),
                             mx_allocate((size_t)model->compounds->candidate_count, sizeof(double))};
}

void mx_gdp_steering_free(mx_gdp_steering *steering) {
    free(steering->cost);
    free(steering->shares);
}

void mx_gdp_steering_charge(const mx_gdp_model *model, int candidate, double amount, double *cost) {
    for (int slot = 0; slot < model->variant.max_size; slot++)
        *mx_expr_at(model->assigned[slot][candidate], cost) += amount;
}

/* With split products the binaries say little: a relaxation gives a slot the properties of one candidate, and
 * fills it with others. */
static double presence(const mx_gdp_model *model, int candidate, const double *point) {
    if (model->variant.products == MX_GDP_BILINEAR)
        return mx_expr_evaluate(model->used[candidate], point);
    double total = 0;
    for (size_t i = 0; i < MX_COUNT_OF(model->liquids); i++)
        if (model->liquids[i].amounts)
            total += mx_expr_evaluate(model->liquids[i].amounts[candidate], point);
    return total;
}

mx_gdp_steering mx_gdp_steering_round(const mx_gdp_model *model, const double *point) {
    mx_gdp_steering steering = create(model);
    for (int c = 0; c < model->compounds->candidate_count; c++) {
        steering.shares[c] = presence(model, c, point);
        mx_gdp_steering_charge(model, c, -steering.shares[c], steering.cost);
    }
    return steering;
}

mx_gdp_steering mx_gdp_steering_replace(const mx_gdp_model *model, const mx_record *record, int slot,
                                        int size) {
    mx_gdp_steering steering = create(model);
    int removed = mx_compounds_candidate(model->compounds, record->solvents[slot]);
    for (int c = 0; c < model->compounds->candidate_count; c++) {
        mx_gdp_steering_charge(model, c, mx_compounds_dissimilarity(model->compounds, removed, c),
                               steering.cost);
        steering.shares[c] = record->blend[slot];
    }
    for (int i = 0; i < record->size; i++) {
        int candidate = mx_compounds_candidate(model->compounds, record->solvents[i]);
        mx_gdp_steering_charge(model, candidate, i == slot ? DECISIVE_COST : -DECISIVE_COST, steering.cost);
        steering.shares[candidate] = record->blend[i];
    }
    if (model->has_size[size]->variable)
        *mx_expr_at(model->has_size[size], steering.cost) = -DECISIVE_COST;
    return steering;
}

void mx_gdp_steering_blend(const mx_gdp_model *model, const mx_gdp_steering *steering, mx_record *record) {
    double total = DBL_MIN;
    for (int slot = 0; slot < record->size; slot++) {
        record->blend[slot] =
            steering->shares[mx_compounds_candidate(model->compounds, record->solvents[slot])];
        total += record->blend[slot];
    }
    for (int slot = 0; slot < record->size; slot++)
        record->blend[slot] /= total;
}
