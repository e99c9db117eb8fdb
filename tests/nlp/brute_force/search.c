#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/nlp/brute_force/oracle.h"

typedef struct {
    bool (*sweep)(mx_brute_subject *subject, const double *weights, mx_record *best);
    int binary_lines, lines; /* in the grid, for two solvents and for more */
    int climb_lines;         /* per degree of freedom */
} search_plan;

static const search_plan PLANS[] = {
    {mx_brute_sweep_solubility, 600, 2500, 60},
    {mx_brute_sweep_extraction, 80, 200, 20},
};

/* A blend at least this far from the answer's, in some fraction, may belong to another optimum. */
static const double RIVAL_DISTANCE = 0.15;

typedef struct {
    mx_record record;
    double weights[MX_MAX_SIZE];
    bool found; /* by this search; otherwise the record's objective is only the mark to beat */
} contender;

double mx_brute_tolerance(const mx_study *study, double objective) {
    return 1e-6 * (study->problem == &mx_solubility ? objective : fmax(fabs(objective), 0.01));
}

static void try_line(mx_brute_subject *subject, const double *weights, contender *contender) {
    if (!PLANS[mx_brute_problem_number(subject->study->problem)].sweep(subject, weights, &contender->record))
        return;
    memcpy(contender->weights, weights, (size_t)subject->subset.size * sizeof *weights);
    contender->found = true;
}

/* A random step of any length from 1e-4 up: between two solvents, in all, or in proportion to each. */
static void perturb(mx_random *random, int size, double *weights) {
    double length = exp(mx_random_between(random, log(1e-4), log(0.4)));
    int kind = mx_random_below(random, 3), from = mx_random_below(random, size);
    if (kind == 0) {
        double moved = fmin(length, weights[from]);
        weights[from] -= moved;
        weights[(from + 1 + mx_random_below(random, size - 1)) % size] += moved;
        return;
    }
    for (int i = 0; i < size; i++) {
        double step = length * mx_random_between(random, -1, 1);
        weights[i] = kind == 1 ? fmax(weights[i] + step, 1e-30) : weights[i] * exp(5 * step);
    }
    mx_brute_normalize(size, weights);
}

static void climb(mx_brute_subject *subject, int density, contender *contender) {
    int size = subject->subset.size;
    int steps = PLANS[mx_brute_problem_number(subject->study->problem)].climb_lines * (size - 1) * density;
    for (int step = 0; step < steps; step++) {
        double weights[MX_MAX_SIZE];
        memcpy(weights, contender->weights, sizeof weights);
        perturb(&subject->random, size, weights);
        try_line(subject, weights, contender);
    }
}

static contender mark_to_beat(const mx_brute_subject *subject, const mx_record *answer) {
    const mx_study *study = subject->study;
    contender mark = {.record = subject->subset};
    double margin = mx_brute_tolerance(study, answer->objective);
    mark.record.objective = answer->objective + (mx_study_prefers(study, 1, 0) ? margin : -margin);
    double least = study->min_fraction;
    if (study->problem == &mx_solubility)
        least /= 1 - mx_brute_solute_of(study, answer);
    else
        least = fmax(least, study->settings[MX_MIN_MIXER_FRACTION] *
                                (1 + study->settings[MX_FEED_FLOW] / answer->scalars[MX_SOLVENT_FLOW]));
    mx_brute_weights_of(subject, least, answer->blend, mark.weights);
    return mark;
}

static bool is_near(int size, const double *a, const double *b) {
    for (int i = 0; i < size; i++)
        if (fabs(a[i] - b[i]) > RIVAL_DISTANCE)
            return false;
    return true;
}

bool mx_brute_find_better(mx_brute_subject *subject, const mx_record *answer, int density,
                          mx_record *better) {
    const search_plan *plan = &PLANS[mx_brute_problem_number(subject->study->problem)];
    int size = answer->size;
    bool has_answer = answer->status == MX_STATUS_OPTIMAL;
    contender rival = {.record = subject->subset};
    contender local = has_answer ? mark_to_beat(subject, answer) : rival;

    mx_brute_grid grid = mx_brute_grid_create(size, density * (size == 2 ? plan->binary_lines : plan->lines));
    /* One solvent has a single line, but each sweep of it can take other rungs. */
    for (int row = 0; row < (size == 1 ? 8 : grid.count); row++) {
        const double *weights = &grid.points[row % grid.count * size];
        try_line(subject, weights, has_answer && is_near(size, weights, local.weights) ? &local : &rival);
    }
    free(grid.points);
    if (has_answer)
        climb(subject, density, &local);
    if (rival.found)
        climb(subject, density, &rival);

    bool rival_wins = mx_study_prefers(subject->study, rival.record.objective, local.record.objective);
    *better = rival_wins ? rival.record : local.record;
    return rival_wins || local.found;
}
