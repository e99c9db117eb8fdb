#include "chemistry/fitted/regression.h"

#include <math.h>
#include <stdlib.h>

#include "chemistry/fitted/evidence.h"
#include "chemistry/fitted/prior.h"
#include "core/base/dense.h"
#include "core/base/memory.h"

enum { ITERATIONS = 14, FIRST_ROBUST_ITERATION = 2 };

#define LONGEST_SOLID_STEP 1.5 /* of s0 */
#define LONGEST_GROUP_STEP 0.4 /* of a and v */
#define FREED_SHAPE 0.7        /* v's own deviation, for the groups of a measured blend */

/* A solvent's d is taken as Student's t with so many degrees of freedom. One bad measurement then stays in
 * its own solvent's d, whose variance grows; beyond this factor it is called an outlier. */
#define DEGREES_OF_FREEDOM 8
#define SURPRISING_GROWTH 2.5

/* So is a measurement that lies this many deviations from what the prior and the others make of it. */
#define SURPRISING_DEVIATIONS 3.3

/* Each array has a number for each parameter. */
typedef struct {
    mx_fit *fit;
    int count;
    double *means;   /* of the prior */
    double *reaches; /* 1 over the longest step; 0 for no limit */
    double *pull;    /* J' alpha */
    double *step, *last_step;
    double *weights; /* alpha: this one has a number for each row of the evidence */
    double damping;
} regression;

static void limit_steps(regression *state, const mx_solid *solid) {
    state->reaches[MX_FIT_S0] = 1 / LONGEST_SOLID_STEP;
    for (const mx_measurement *point = solid->measurements;
         point < solid->measurements + solid->measurement_count; point++) {
        bool present[MX_MAX_MAIN_GROUP + 1] = {false};
        for (int j = 0; j < point->size && point->censoring == MX_UNCENSORED; j++)
            mx_compound_mark_main_groups(&solid->solvents[point->solvents[j]].compound, present);
        for (int k = 1; k < MX_FITTED_GROUP; k++) {
            if (!present[k])
                continue;
            int a = mx_fit_of_group(k, MX_FIT_A), v = mx_fit_of_group(k, MX_FIT_V);
            state->reaches[a] = state->reaches[v] = 1 / LONGEST_GROUP_STEP;
            if (point->size > 1)
                state->fit->parameters[v].own = FREED_SHAPE;
        }
    }
}

/* Gauss and Newton's, through a system with one unknown for each measurement. */
static void find_step(regression *state) {
    mx_fit *fit = state->fit;
    const mx_fit_evidence *evidence = fit->evidence;
    int rows = evidence->row_count;
    double *misses = mx_allocate((size_t)rows + 1, sizeof *misses), *weights = state->weights;
    for (int i = 0; i < state->count; i++) {
        state->step[i] = fit->parameters[i].value - state->means[i];
        state->pull[i] = 0;
    }
    for (int row = 0; row < rows; row++)
        weights[row] = misses[row] =
            evidence->misses[row] +
            mx_dot(state->count, evidence->slopes + (size_t)row * (size_t)state->count, state->step);
    mx_fit_evidence_solve(evidence, weights);
    fit->misfit = mx_dot(rows, misses, weights);
    for (int row = 0; row < rows; row++)
        mx_add_scaled(state->count, weights[row], evidence->slopes + (size_t)row * (size_t)state->count,
                      state->pull);
    mx_fit_covary(fit, state->pull, state->step);
    for (int i = 0; i < state->count; i++)
        state->step[i] += state->means[i] - fit->parameters[i].value;
    free(misses);
}

static void take_step(regression *state) {
    double longest = 1, agreement = 0;
    for (int i = 0; i < state->count; i++) {
        double scaled = state->step[i] * state->reaches[i];
        longest = fmax(longest, fabs(scaled));
        agreement += scaled * state->last_step[i];
        state->last_step[i] = scaled;
    }
    state->damping = agreement < 0 ? state->damping / 2 : fmin(1, 1.3 * state->damping);
    for (int i = 0; i < state->count; i++)
        state->fit->parameters[i].value += state->step[i] * state->damping / longest;
}

static void loosen_strained_solvents(regression *state) {
    mx_fit *fit = state->fit;
    for (int place = 0; place < fit->solvent_count; place++) {
        int index = mx_fit_of_solvent(place, MX_FIT_D);
        mx_fit_parameter *d = &fit->parameters[index];
        double strain = d->own * d->own * state->pull[index] / fit->scatter.d;
        d->own =
            fit->scatter.d * sqrt(fmax(1, (DEGREES_OF_FREEDOM + strain * strain) / (DEGREES_OF_FREEDOM + 1)));
    }
}

/* A solvent's strain is laid on the measurements in which it has the greatest mole fraction. */
static void flag_strained(mx_solid *solid) {
    const mx_fit *fit = solid->fit;
    for (mx_measurement *point = solid->measurements; point < solid->measurements + solid->measurement_count;
         point++) {
        int main = 0;
        for (int j = 1; j < point->size; j++)
            main = point->blend[j] > point->blend[main] ? j : main;
        int place = mx_fit_find_solvent(fit, solid->solvents[point->solvents[main]].compound.name);
        point->surprising = point->censoring == MX_UNCENSORED &&
                            pow(fit->parameters[mx_fit_of_solvent(place, MX_FIT_D)].own / fit->scatter.d, 2) >
                                SURPRISING_GROWTH;
    }
}

static mx_measurement *measurement_of_row(mx_solid *solid, int row) {
    mx_measurement *point = solid->measurements;
    while (point->censoring != MX_UNCENSORED || row-- > 0)
        point++;
    return point;
}

/* With P the inverse of the rows' covariance, row i lies alpha_i / sqrt(P_ii) deviations from what the others
 * make of it. The furthest is flagged and eliminated, so that it casts no doubt on its neighbours; then the
 * next. */
static void flag_distant(mx_solid *solid, double *weights) {
    const mx_fit_evidence *evidence = solid->fit->evidence;
    size_t rows = (size_t)evidence->row_count;
    double *inverse = mx_allocate(rows * rows + 1, sizeof *inverse);
    for (size_t i = 0; i < rows; i++) {
        inverse[i * rows + i] = 1;
        mx_fit_evidence_solve(evidence, inverse + i * rows);
    }
    for (;;) {
        size_t worst = rows;
        double furthest = SURPRISING_DEVIATIONS;
        for (size_t i = 0; i < (size_t)evidence->point_count; i++) {
            double distance = fabs(weights[i]) / sqrt(inverse[i * rows + i]);
            worst = distance > furthest ? i : worst;
            furthest = fmax(furthest, distance);
        }
        if (worst == rows)
            break;
        measurement_of_row(solid, (int)worst)->surprising = true;
        const double *pivot = inverse + worst * rows;
        for (size_t i = 0; i < rows; i++) {
            double share = i == worst ? 0 : pivot[i] / pivot[worst];
            weights[i] -= share * weights[worst];
            mx_add_scaled(i == worst ? 0 : (int)rows, -share, pivot, inverse + i * rows);
        }
        weights[worst] = 0;
    }
    free(inverse);
}

static void iterate(mx_study *study) {
    mx_fit *fit = study->solid.fit;
    size_t count = (size_t)mx_fit_parameter_count(fit);
    double *block = mx_allocate(5 * count + (size_t)study->solid.measurement_count + 1, sizeof *block);
    regression state = {fit,
                        (int)count,
                        block,
                        block + count,
                        block + 2 * count,
                        block + 3 * count,
                        block + 4 * count,
                        block + 5 * count,
                        1};
    for (size_t i = 0; i < count; i++)
        state.means[i] = fit->parameters[i].value;
    limit_steps(&state, &study->solid);
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        mx_fit_weigh_evidence(study);
        find_step(&state);
        take_step(&state);
        if (iteration >= FIRST_ROBUST_ITERATION && iteration < ITERATIONS - 1)
            loosen_strained_solvents(&state);
    }
    flag_strained(&study->solid);
    flag_distant(&study->solid, state.weights);
    free(block);
}

/* ln psi = constant + slope t */
static void add_interaction(mx_study *study, int from, int to, double constant, double slope) {
    study->interactions[study->interaction_count++] = (mx_interaction){
        from, to, mx_fit_rounded(-MX_FITTED_TEMPERATURE * slope), .b = mx_fit_rounded(slope - constant)};
}

static void write_interactions(mx_study *study) {
    bool used[MX_MAX_MAIN_GROUP + 1] = {false};
    mx_study_mark_main_groups(study, used);
    study->interactions =
        mx_reallocate(study->interactions, (size_t)study->interaction_count + 2 * (size_t)MX_FITTED_GROUP,
                      sizeof *study->interactions);
    for (int k = 1; k < MX_FITTED_GROUP; k++) {
        if (!used[k])
            continue;
        const mx_fit_parameter *terms = &study->solid.fit->parameters[mx_fit_of_group(k, 0)];
        double a = terms[MX_FIT_A].value, v = terms[MX_FIT_V].value;
        add_interaction(study, k, MX_FITTED_GROUP, a + 1 - exp(v),
                        a + terms[MX_FIT_GROUP_H].value - v * exp(v));
        add_interaction(study, MX_FITTED_GROUP, k, v, v);
    }
}

static void write_corrections(const mx_study *study, int count, mx_solvent *solvents) {
    const mx_fit *fit = study->solid.fit;
    for (mx_solvent *solvent = solvents; solvent < solvents + count; solvent++) {
        int place = mx_fit_find_solvent(fit, solvent->compound.name);
        for (int term = 0; place >= 0 && term < MX_FIT_SOLVENT_TERMS; term++)
            solvent->compound.correction[term] = fit->parameters[mx_fit_of_solvent(place, term)].value /
                                                 study->fixed[0].groups[0].subgroup.area;
    }
}

void mx_fit_regress(mx_study *study) {
    mx_fit *fit = study->solid.fit;
    iterate(study);
    fit->misfit = mx_fit_rounded(fit->misfit);
    for (mx_fit_parameter *parameter = fit->parameters;
         parameter < fit->parameters + mx_fit_parameter_count(fit); parameter++) {
        parameter->value = mx_fit_rounded(parameter->value);
        parameter->own = mx_fit_rounded(parameter->own);
    }
    write_interactions(study);
    write_corrections(study, study->solvent_count, study->solvents);
    write_corrections(study, study->solid.solvent_count, study->solid.solvents);
    mx_fit_weigh_evidence(study);
}
