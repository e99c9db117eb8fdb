/* The best blend comes first. Probes then bisect for the most extreme mean that any blend has, and the
 * front's last answer is the best blend there. Between two answers the true front lies in a box, and each
 * further search halves the largest box. Means and limits are handled as costs, which are lower where they
 * are better. */
#include "enumerate/search/front.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/limits.h"
#include "enumerate/search/incumbent.h"

/* Shares of the way from the best blend's mean to the most extreme solvent's value: how closely the end is
 * found, and how narrow a box is left. */
#define END_RESOLUTION 1e-4
#define BOX_RESOLUTION 1e-3
/* Relative. A blend may miss its limit by the recheck's tolerance. */
#define FINEST_MEAN (10 * MX_RECHECK_TOLERANCE)

/* Kept between its solvents' own values, which rounding alone could take it past. */
double mx_front_mean(const mx_series *series, const mx_study *study, const mx_record *blend) {
    const mx_mean_limit of_property = {.property = series->request.property, .solvent = -1};
    double least = NAN, most = NAN;
    for (int i = 0; i < blend->size; i++) {
        least = fmin(least, mx_limit_term(study, &of_property, blend->solvents[i]));
        most = fmax(most, mx_limit_term(study, &of_property, blend->solvents[i]));
    }
    return fmax(least,
                fmin(mx_limit_mean(study, &of_property, blend->size, blend->solvents, blend->blend), most));
}

/* Its own inverse. */
static double cost_of(const mx_series *series, double mean) {
    return series->request.kind == MX_SERIES_LOWER ? mean : -mean;
}

static double blend_cost(const mx_series *series, const mx_study *study, const mx_record *blend) {
    return cost_of(series, mx_front_mean(series, study, blend));
}

static double extreme_cost(const mx_series *series, const mx_study *study, double (*choose)(double, double)) {
    double cost = NAN;
    for (int i = 0; i < study->solvent_count; i++)
        cost = choose(cost, cost_of(series, study->solvents[i].properties[series->request.property]));
    return cost;
}

static double resolution(const mx_series *series, const mx_study *study, double share) {
    double best = blend_cost(series, study, &series->entries[0].answer.best),
           least = extreme_cost(series, study, fmin);
    return fmax(share * (best - least), FINEST_MEAN * fmax(fabs(best), fabs(least)));
}

/* A number of few digits near the middle, so that a user can copy it into `limits`. */
static double round_between(double low, double high) {
    double middle = (low + high) / 2;
    if (fabs(middle) < (high - low) / 16)
        return 0;
    for (int digits = 1;; digits++) {
        char text[32];
        snprintf(text, sizeof text, "%.*g", digits, middle);
        if (fabs(strtod(text, NULL) - middle) <= (high - low) / 16)
            return strtod(text, NULL);
    }
}

double mx_front_first_limit(const mx_series *series, const mx_study *study) {
    double cost = extreme_cost(series, study, fmax);
    for (const mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++)
        if (limit->solvent < 0 && limit->property == series->request.property &&
            limit->is_max == (series->request.kind == MX_SERIES_LOWER))
            cost = fmin(cost, cost_of(series, limit->value));
    return cost_of(series, cost);
}

int mx_front_place(const mx_series *series) {
    int place = 0;
    while (place < series->count &&
           cost_of(series, series->entries[place].limit) >= cost_of(series, series->current.limit))
        place++;
    return place;
}

void mx_front_note_probe(mx_series *series, const mx_study *study) {
    const mx_series_entry *probe = &series->current;
    mx_front_end *end = &series->end;
    if (!mx_search_has_best(&probe->answer)) {
        end->missed = probe->limit;
        end->infeasible = probe->answer.proved ? probe->limit : end->infeasible;
        return;
    }
    double cost = blend_cost(series, study, &probe->answer.best),
           step = resolution(series, study, END_RESOLUTION);
    end->blend = probe->answer.best;
    end->reached = cost_of(series, fmin(round_between(cost, cost + step), cost_of(series, probe->limit)));
}

/* Whether the answer stays proved, if it is, with that blend in place of its own. */
static bool ties_with(const mx_study *study, const mx_search_answer *answer, const mx_record *blend) {
    return !mx_study_beats(study, answer->best.objective, blend->objective,
                           mx_incumbent_create(answer->gap).tie) &&
           !(answer->proved && mx_study_beats(study, answer->bound, blend->objective, answer->gap));
}

bool mx_front_absorb(mx_series *series, const mx_study *study) {
    int place = mx_front_place(series);
    mx_series_entry found = series->current, *milder = &series->entries[place - 1],
                    *stricter = place < series->count ? &series->entries[place] : NULL;
    bool ties = stricter && ties_with(study, &found.answer, &stricter->answer.best);
    if (ties || (stricter && blend_cost(series, study, &found.answer.best) <=
                                 blend_cost(series, study, &stricter->answer.best) +
                                     resolution(series, study, END_RESOLUTION) / 4)) {
        found.answer.best = ties ? stricter->answer.best : found.answer.best;
        *stricter = found.answer.finished ? found : *stricter;
        return true;
    }
    if (!ties_with(study, &milder->answer, &found.answer.best))
        return false;
    milder->answer.best = found.answer.best; /* as good, with a better mean */
    return true;
}

static bool begin(mx_series *series, mx_series_stage stage, double cost) {
    series->stage = stage;
    series->current.limit = cost_of(series, cost) + 0.0;
    return true;
}

/* The first probe is at the most extreme solvent's own value, which is most often the end. */
static bool plan_end(mx_series *series, const mx_study *study) {
    mx_front_end *end = &series->end;
    bool found = end->blend.status == MX_STATUS_OPTIMAL, bracketed = !isnan(end->missed);
    double high =
        found ? cost_of(series, end->reached) : blend_cost(series, study, &series->entries[0].answer.best);
    double low = bracketed ? cost_of(series, end->missed) : extreme_cost(series, study, fmin);
    if (high - low > resolution(series, study, END_RESOLUTION))
        return begin(series, MX_STAGE_PROBE, bracketed ? round_between(low, high) : low);
    end->is_settled = true;
    return found && begin(series, MX_STAGE_LATER, high);
}

static bool plan_middle(mx_series *series, const mx_study *study) {
    double largest = 0, narrowest = resolution(series, study, BOX_RESOLUTION);
    for (const mx_series_entry *next = series->entries + 1; next < series->entries + series->count; next++) {
        const mx_search_answer *better = &next[-1].answer;
        double low = cost_of(series, next->limit), high = blend_cost(series, study, &better->best);
        double area = (high - low) * fabs(better->best.objective - next->answer.best.objective);
        if (area > largest && high - low > narrowest &&
            mx_study_beats(study, better->best.objective, next->answer.best.objective, better->gap)) {
            largest = area;
            begin(series, MX_STAGE_LATER, round_between(low, high));
        }
    }
    return largest > 0;
}

bool mx_front_plan(mx_series *series, const mx_study *study) {
    return (!series->end.is_settled && plan_end(series, study)) || plan_middle(series, study);
}
