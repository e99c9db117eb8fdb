#include "chemistry/fitted/evidence.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/dense.h"
#include "core/base/memory.h"

#define ENTROPY_OF_FUSION 6.8 /* over R, by Walden's rule */
/* Twice the square of the distance, in area share, over which errors in a pair agree. */
#define BLEND_CORRELATION 0.18

/* An interval is this many standard deviations, scaled by how well the measurements fit the prior: as if this
 * many more had fitted it as expected. Then come two widenings. All were set by cross-validation. */
#define DEVIATIONS 2.31
#define PRIOR_MEASUREMENTS 4
#define WIDER_IF_UNTRAINED 1.6
#define WIDER_IF_PAIR_MEASURED 1.8

static double share_of(const mx_fit_point *point, int place) {
    for (int j = 0; j < point->size; j++)
        if (point->places[j] == place)
            return point->shares[j];
    return 0;
}

static bool is_measured_pair(const mx_fit_evidence *evidence, int first, int second) {
    for (const mx_fit_point *point = evidence->points; point < evidence->points + evidence->point_count;
         point++)
        if (share_of(point, first) > 0 && share_of(point, second) > 0)
            return true;
    return false;
}

bool mx_fit_has_measured_pair(const mx_fit *fit, const mx_solvent *first, const mx_solvent *second) {
    return is_measured_pair(fit->evidence, mx_fit_find_solvent(fit, first->compound.name),
                            mx_fit_find_solvent(fit, second->compound.name));
}

/* The covariance of two solubilities' errors: a laboratory's in each solvent, and the model's inside each
 * pair. */
static double shared_error(const mx_fit *fit, const mx_fit_point *a, const mx_fit_point *b) {
    double sum = 0;
    for (int i = 0; i < a->size; i++) {
        double first[] = {a->shares[i], share_of(b, a->places[i])};
        sum += pow(fit->scatter.laboratory, 2) * first[0] * first[1];
        for (int j = 0; j < i; j++) {
            double second[] = {a->shares[j], share_of(b, a->places[j])};
            double depth = 16 * first[0] * second[0] * first[1] * second[1];
            if (depth == 0)
                continue;
            double distance = first[0] / (first[0] + second[0]) - first[1] / (first[1] + second[1]);
            double scatter = is_measured_pair(fit->evidence, a->places[i], a->places[j])
                                 ? fit->scatter.measured_blend
                                 : fit->scatter.blend;
            sum += scatter * scatter * depth * exp(-distance * distance / BLEND_CORRELATION);
        }
    }
    return sum;
}

void mx_fit_covary(const mx_fit *fit, const double *vector, double *product) {
    int count = mx_fit_parameter_count(fit);
    double shared[MX_FIT_FACTORS] = {0};
    for (int i = 0; i < count; i++)
        mx_add_scaled(MX_FIT_FACTORS, vector[i], fit->parameters[i].shared, shared);
    for (int i = 0; i < count; i++) {
        const mx_fit_parameter *parameter = &fit->parameters[i];
        product[i] =
            parameter->own * parameter->own * vector[i] + mx_dot(MX_FIT_FACTORS, parameter->shared, shared);
    }
}

static double *factor_row(const mx_fit_evidence *evidence, int row) {
    return evidence->factor + (size_t)row * (size_t)evidence->row_count;
}

/* Writes the covariances of an estimate with the first rows, times the inverse of their factor. Returns its
 * variance once those rows are known. The point is NULL for the melting point's row. */
static double condition(const mx_fit *fit, const mx_fit_point *point, const double *slopes, int rows,
                        double *covariances) {
    const mx_fit_evidence *evidence = fit->evidence;
    int count = mx_fit_parameter_count(fit);
    double *product = mx_allocate((size_t)count, sizeof *product);
    mx_fit_covary(fit, slopes, product);
    for (int i = 0; i < rows; i++) {
        double covariance = mx_dot(count, evidence->slopes + (size_t)i * (size_t)count, product);
        if (point && i < evidence->point_count)
            covariance += shared_error(fit, point, &evidence->points[i]);
        covariances[i] =
            mx_less_dot(covariance, i, factor_row(evidence, i), covariances) / factor_row(evidence, i)[i];
    }
    double variance =
        mx_dot(count, slopes, product) +
        (point ? pow(fit->scatter.point, 2) + shared_error(fit, point, point) : pow(fit->scatter.melting, 2));
    free(product);
    return mx_less_dot(variance, rows, covariances, covariances);
}

static mx_fit_evidence *list_evidence(const mx_study *study) {
    const mx_solid *solid = &study->solid;
    size_t most = (size_t)solid->measurement_count + 1, count = (size_t)mx_fit_parameter_count(solid->fit);
    mx_fit_evidence *evidence = mx_allocate(
        1, sizeof *evidence + most * (sizeof(mx_fit_point) + (1 + count + most) * sizeof(double)));
    evidence->points = (mx_fit_point *)(evidence + 1);
    evidence->misses = (double *)(evidence->points + most);
    evidence->slopes = evidence->misses + most;
    evidence->factor = evidence->slopes + most * count;
    for (const mx_measurement *measured = solid->measurements;
         measured < solid->measurements + solid->measurement_count; measured++) {
        if (measured->censoring != MX_UNCENSORED)
            continue;
        mx_fit_point *point = &evidence->points[evidence->point_count++];
        *point = mx_fit_point_of(solid, measured);
        mx_fit_point_prepare(study, point);
    }
    evidence->row_count = evidence->point_count + (solid->melting_point > 0);
    return evidence;
}

void mx_fit_weigh_evidence(mx_study *study) {
    mx_fit *fit = study->solid.fit;
    free(fit->evidence);
    mx_fit_evidence *evidence = fit->evidence = list_evidence(study);
    for (int i = 0; i < evidence->row_count; i++) {
        const mx_fit_point *point = i < evidence->point_count ? &evidence->points[i] : NULL;
        double *slopes = evidence->slopes + (size_t)i * (size_t)mx_fit_parameter_count(fit), unlisted = 0;
        if (point) {
            evidence->misses[i] =
                log(point->mole_fraction) - mx_fit_linearise(study, point, slopes, &unlisted);
        } else {
            slopes[MX_FIT_S0] = 1;
            evidence->misses[i] =
                ENTROPY_OF_FUSION * (1 - study->solid.melting_point / MX_FITTED_TEMPERATURE) -
                fit->parameters[MX_FIT_S0].value;
        }
        factor_row(evidence, i)[i] = sqrt(condition(fit, point, slopes, i, factor_row(evidence, i)));
    }
}

void mx_fit_evidence_solve(const mx_fit_evidence *evidence, double *vector) {
    for (int i = 0; i < evidence->row_count; i++)
        vector[i] = mx_less_dot(vector[i], i, factor_row(evidence, i), vector) / factor_row(evidence, i)[i];
    for (int i = evidence->row_count - 1; i >= 0; i--) {
        vector[i] /= factor_row(evidence, i)[i];
        mx_add_scaled(i, -vector[i], factor_row(evidence, i), vector);
    }
}

static double widening(const mx_fit *fit, const mx_fit_point *point) {
    bool untrained = false, measured = false;
    for (int i = 0; i < point->size; i++) {
        untrained |= point->solvents[i]->coverage != MX_TRAINED;
        for (int j = 0; j < i; j++)
            measured |= is_measured_pair(fit->evidence, point->places[i], point->places[j]);
    }
    return (untrained ? WIDER_IF_UNTRAINED : 1) * (measured ? WIDER_IF_PAIR_MEASURED : 1);
}

double mx_fit_half_width(const mx_study *study, mx_fit_point *point) {
    const mx_fit *fit = study->solid.fit;
    int count = mx_fit_parameter_count(fit), rows = fit->evidence->row_count;
    double *slopes = mx_allocate((size_t)count + (size_t)rows, sizeof *slopes), unlisted = 0;
    mx_fit_point_prepare(study, point);
    mx_fit_linearise(study, point, slopes, &unlisted);
    double variance = condition(fit, point, slopes, rows, slopes + count) + unlisted;
    free(slopes);
    return DEVIATIONS * widening(fit, point) *
           sqrt(variance * (PRIOR_MEASUREMENTS + fit->misfit) / (PRIOR_MEASUREMENTS + rows));
}
