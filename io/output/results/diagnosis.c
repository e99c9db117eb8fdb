#include "io/output/results/diagnosis.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/limits.h"
#include "core/rules.h"
#include "core/stream.h"
#include "enumerate/subsets/census.h"
#include "io/output/results/shortfall.h"
#include "nlp/solvers/landscape.h"

static const double REACHED = 1e-5; /* relative: an interior-point solver stops just short of a bound */

static void add_bound(mx_table *table, const char *constraint, const char *solvent, double limit) {
    mx_table_text(table, constraint);
    mx_table_text(table, solvent);
    mx_table_number(table, limit);
}

/* A reading without a limit is given only where it binds. */
static void add_if_reached(mx_table *table, const char *constraint, const char *solvent, double value,
                           double limit) {
    if (isnan(limit) ||
        fabs(value - limit) <= (limit > 0 ? fmin(1e-7, 0.01 * limit) : 1e-7) + REACHED * limit)
        add_bound(table, constraint, solvent, limit);
}

static void add_own_bounds(mx_table *table, const mx_study *study, const mx_record *record, int solvent,
                           const char *name) {
    mx_reading readings[MX_MAX_READINGS];
    int count =
        study->problem->read_limits ? study->problem->read_limits(study, record, solvent, readings) : 0;
    for (int i = 0; i < count; i++)
        add_if_reached(table, readings[i].constraint, name, readings[i].value, readings[i].limit);
}

static void add_solvent_bounds(mx_table *table, const mx_study *study, const mx_record *record) {
    mx_stream bounded = mx_stream_of(study, record, &study->problem->streams[study->problem->floor_stream]);
    for (int i = 0; i < record->size; i++) {
        const mx_solvent *solvent = &study->solvents[record->solvents[i]];
        const char *name = solvent->compound.name;
        int component = study->fixed_count + i;
        add_if_reached(table, "min_fraction", name, bounded.mole_fractions[component], study->min_fraction);
        if (solvent->min_blend > 0)
            add_if_reached(table, "bounds.min", name, record->blend[i], solvent->min_blend);
        if (solvent->max_blend < 1)
            add_if_reached(table, "bounds.max", name, record->blend[i], solvent->max_blend);
        add_own_bounds(table, study, record, i, name);
    }
}

static void add_mean_limits(mx_table *table, const mx_study *study, const mx_record *record) {
    for (const mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++) {
        if (!mx_limit_applies(limit, record->size, record->solvents) ||
            mx_limit_excess(study, limit, record->size, record->solvents, record->blend) < -REACHED)
            continue;
        bool of_mean = limit->solvent < 0;
        char *name = of_mean ? mx_limit_name(study, limit)
                             : mx_format("bounds.%s (by %s)", limit->is_max ? "max" : "min",
                                         limit->by_volume ? "volume" : "mass");
        add_bound(table, name, of_mean ? NULL : study->solvents[limit->solvent].compound.name, limit->value);
        free(name);
    }
}

static void add_phase_bounds(mx_table *table, const mx_study *study, const mx_record *record) {
    static const struct {
        mx_constraint constraint;
        const char *name;
    } phase_bounds[] = {{MX_VIOLATES_PAIRWISE_MISCIBILITY, "pairwise_miscibility"},
                        {MX_VIOLATES_BLEND_STABILITY, "blend_stability"},
                        {MX_VIOLATES_SOLUTION_STABILITY, "solution_stability"},
                        {MX_VIOLATES_THIRD_LIQUID, "third_liquid"}};
    mx_landscape *landscape = mx_landscape_create(study, record);
    for (size_t i = 0; i < MX_COUNT_OF(phase_bounds); i++)
        if (mx_landscape_borders(landscape, record->blend, phase_bounds[i].constraint))
            add_bound(table, phase_bounds[i].name, NULL, NAN);
    mx_landscape_free(landscape);
}

mx_table *mx_diagnosis_active_bounds(const mx_study *study, const mx_record *record) {
    mx_table *table = mx_table_create("constraint,solvent,limit");
    if (record->status != MX_STATUS_OPTIMAL)
        return table;
    add_solvent_bounds(table, study, record);
    add_mean_limits(table, study, record);
    add_own_bounds(table, study, record, -1, NULL);
    add_phase_bounds(table, study, record);
    return table;
}

static char *explain_missing(const mx_study *study, const mx_record *record) {
    mx_solvent solvents[MX_MAX_SIZE];
    mx_study alone = mx_landscape_narrow(study, record, solvents);
    mx_census census = mx_census_take(&alone);
    char *reason = mx_format("The model has no interaction parameter for the main groups");
    for (int i = 0; i < census.pair_count; i++) {
        const mx_missing_pair *pair = &census.pairs[i];
        mx_append(&reason, "%s %s / %s", i ? "," : "", pair->first_name, pair->second_name);
        for (int j = 0; j < pair->solvent_count; j++)
            mx_append(&reason, "%s%s%s", j ? "; " : " (", solvents[pair->solvents[j]].compound.name,
                      j + 1 == pair->solvent_count ? ")" : "");
    }
    mx_census_free(&census);
    mx_append(&reason, ". The study key `interactions` can supply them.");
    return reason;
}

static char *explain_excluded(const mx_study *study, const mx_record *record) {
    char *rules = mx_rules_name_broken(study, record->size, record->solvents);
    char *reason = mx_format("This subset breaks %s.", rules);
    free(rules);
    return reason;
}

/* Names the limits that no blend meets by themselves, or else all that apply. */
static char *explain_limits(const mx_study *study, const mx_record *record) {
    char *hopeless = NULL, *all = NULL;
    for (const mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++) {
        if (!mx_limit_applies(limit, record->size, record->solvents))
            continue;
        int meeting = 0;
        for (int i = 0; i < record->size; i++)
            meeting += mx_limit_coefficient(study, limit, record->solvents[i]) >= 0;
        char *name = mx_limit_name(study, limit), **list = meeting == 0 ? &hopeless : &all;
        if (meeting < record->size)
            mx_append(list, "%s%s = %g", *list ? ", " : "", name, limit->value);
        free(name);
    }
    char *reason = hopeless ? mx_format("No blend of these solvents meets %s.", hopeless)
                            : mx_format("No blend within min_fraction and the bounds meets %s.", all);
    free(hopeless);
    free(all);
    return reason;
}

static char *explain_infeasible(const mx_study *study, const mx_record *record) {
    int counts[MX_CONSTRAINT_COUNT];
    mx_landscape *landscape = mx_landscape_create(study, record);
    int tried = mx_landscape_survey(landscape, counts);
    mx_landscape_free(landscape);
    if (tried == 0 && counts[MX_VIOLATES_LIMITS])
        return explain_limits(study, record);
    if (tried == 0)
        return mx_format("No blend of these solvents meets their bounds%s.",
                         counts[MX_VIOLATES_MIN_FRACTION] ? " and min_fraction" : "");
    char *reason =
        tried == 1 ? mx_format("No feasible point was found")
                   : mx_format("No feasible point was found. Of %d blends spread within the bounds", tried);
    for (int constraint = 0, listed = 0; constraint < MX_CONSTRAINT_COUNT; constraint++) {
        if (counts[constraint] == 0)
            continue;
        const char *cause = constraint == MX_VIOLATES_EQUILIBRIUM ? study->problem->words.no_equilibrium
                                                                  : mx_constraint_describe(study, constraint);
        if (tried == 1)
            mx_append(&reason, ": %s", cause);
        else
            mx_append(&reason, "%s in %d %s", listed++ ? ";" : ",", counts[constraint], cause);
    }
    mx_append(&reason, ".");
    mx_shortfall_explain(study, record, &reason);
    return reason;
}

char *mx_diagnosis_reason(const mx_study *study, const mx_record *record) {
    if (record->status == MX_STATUS_EXCLUDED)
        return explain_excluded(study, record);
    if (record->status == MX_STATUS_MISSING_PARAMETERS)
        return explain_missing(study, record);
    if (record->status == MX_STATUS_INFEASIBLE)
        return explain_infeasible(study, record);
    return mx_format("The solver broke down, so whether a feasible point exists is not known.%s",
                     study->ipopt_option_count ? " The study's `ipopt` options may have stopped it." : "");
}
