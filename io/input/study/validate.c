#include "io/input/study/validate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/limits.h"
#include "enumerate/subsets/subset.h"
#include "io/input/keys/feed.h"
#include "io/input/keys/solid.h"

#define MIN_TEMPERATURE 50.0
#define MAX_TEMPERATURE 1000.0
/* Second derivatives multiply several psi together, and must stay within a double. */
#define MAX_LN_PSI 200.0
#define MAX_PROPERTY 1e30
#define SUM_TOLERANCE 1e-12

mx_code mx_validate_interaction(const mx_interaction *pair, double temperature, mx_error *error) {
    double ln_psi = -(pair->a / temperature + pair->b + pair->c * temperature);
    if (!mx_is_within(ln_psi, -MAX_LN_PSI, MAX_LN_PSI))
        return mx_fail(
            error, MX_BAD_INPUT,
            "at %g K the interaction from main group %d to %d gives psi = exp(%.4g), beyond the limit "
            "of exp(%g) either way; a is in K, b has no unit, and c is in 1/K",
            temperature, pair->from, pair->to, ln_psi, MAX_LN_PSI);
    return MX_OK;
}

static bool check_compounds(const mx_inspection *check) {
    const mx_study *study = check->study;
    for (int i = 0; i < study->fixed_count + study->solvent_count; i++) {
        const mx_compound *compound =
            i < study->fixed_count ? &study->fixed[i] : &study->solvents[i - study->fixed_count].compound;
        if (mx_validate_name(compound->name, check->error) != MX_OK ||
            mx_validate_groups(compound, check->error) != MX_OK)
            return false;
    }
    return true;
}

static bool check_interactions(const mx_inspection *check) {
    bool seen[MX_MAX_MAIN_GROUP + 1][MX_MAX_MAIN_GROUP + 1] = {{false}};
    for (int i = 0; i < check->study->interaction_count; i++) {
        const mx_interaction *pair = &check->study->interactions[i];
        if (!mx_holds(check,
                      mx_is_within(pair->from, 1, MX_MAX_MAIN_GROUP) &&
                          mx_is_within(pair->to, 1, MX_MAX_MAIN_GROUP) && pair->from != pair->to &&
                          !seen[pair->from][pair->to],
                      "interactions", NULL, "the pair from %d to %d is repeated or out of range", pair->from,
                      pair->to))
            return false;
        seen[pair->from][pair->to] = true;
        if (mx_validate_interaction(pair, mx_study_coldest(check->study), check->error) != MX_OK ||
            mx_validate_interaction(pair, mx_study_hottest(check->study), check->error) != MX_OK) {
            *check->culprits = (mx_culprits){{"temperature", NULL}};
            return false;
        }
    }
    return true;
}

static bool check_temperature(const mx_inspection *check, const char *key, double value) {
    return mx_holds(check, mx_is_within(value, MIN_TEMPERATURE, MAX_TEMPERATURE), key, NULL,
                    "the %s is %g K, beyond the limits of %g and %g K", key, value, MIN_TEMPERATURE,
                    MAX_TEMPERATURE);
}

static bool check_settings(const mx_inspection *check) {
    const mx_problem *problem = check->study->problem;
    for (int i = 0; problem->keys[i].name; i++) {
        const mx_key *key = &problem->keys[i];
        double value = check->study->settings[i];
        if (key->quantity == MX_QUANTITY_TEMPERATURE && !check_temperature(check, key->name, value))
            return false;
        if (key->range && !(key->role && value == key->lifted) &&
            !mx_holds(check, mx_is_within(value, key->least, key->most), key->name, NULL, "%s must be %s",
                      key->name, key->range))
            return false;
    }
    return !problem->validate || problem->validate(check);
}

static bool check_sizes(const mx_inspection *check) {
    const mx_study *study = check->study;
    int required = mx_study_count_required(study);
    uint64_t total = 0;
    /* In a saturated solution the solute needs room too. */
    bool with_solute = study->problem->streams[study->problem->floor_stream].components == MX_ALL_COMPONENTS;
    double room = with_solute ? 1 - SUM_TOLERANCE : 1 + SUM_TOLERANCE;
    return mx_holds(check, study->solvent_count > 0, "exclude", "solvents",
                    "no solvents are left to choose from") &&
           mx_holds(check, mx_is_within(study->max_size, 1, MX_MAX_SIZE), "max_size", NULL,
                    "max_size must be from 1 to %d, not %d", MX_MAX_SIZE, study->max_size) &&
           mx_holds(check, required <= study->max_size, "require", "max_size",
                    "%d solvents are required, but max_size is %d", required, study->max_size) &&
           mx_holds(check, mx_is_within(study->min_size, fmax(1, required), MX_MAX_SIZE), "min_size", NULL,
                    "min_size must be from %d to %d, not %d", required ? required : 1, MX_MAX_SIZE,
                    study->min_size) &&
           mx_holds(check, study->min_size <= study->solvent_count, "min_size", NULL,
                    "min_size is %d, but there are only %d solvents", study->min_size,
                    study->solvent_count) &&
           mx_holds(check, study->min_size <= study->max_size, "min_size", "max_size",
                    "min_size %d is above max_size %d", study->min_size, study->max_size) &&
           mx_holds(check, study->max_size <= study->solvent_count, "max_size", NULL,
                    "max_size is %d, but there are only %d solvents", study->max_size,
                    study->solvent_count) &&
           mx_holds(check, mx_subset_total(study, &total), "max_size", "solvents",
                    "blends of up to %d of %d solvents are too many to count in 64 bits; lower max_size",
                    study->max_size, study->solvent_count) &&
           mx_holds(check, mx_is_within(study->min_fraction * study->max_size, 0, room), "min_fraction",
                    "max_size", "min_fraction %g cannot be met by %d solvent%s at once; lower it or max_size",
                    study->min_fraction, study->max_size, study->max_size == 1 ? "" : "s");
}

/* The required solvents' values, and the least of the others', for a subset of the size. */
static double least_sum(const mx_study *study, int size,
                        double (*value)(const mx_study *, const mx_solvent *)) {
    double sum = 0, least[MX_MAX_SIZE + 1];
    int kept = 0;
    for (int i = 0; i < study->solvent_count; i++) {
        double next = value(study, &study->solvents[i]);
        if (study->solvents[i].required) {
            sum += next;
            size--;
            continue;
        }
        int place = kept;
        for (; place > 0 && least[place - 1] > next; place--)
            least[place] = least[place - 1];
        least[place] = next;
        kept += kept < MX_MAX_SIZE;
    }
    for (int i = 0; i < size && i < kept; i++)
        sum += least[i];
    return sum;
}

static double lower_bound(const mx_study *study, const mx_solvent *solvent) {
    return fmax(solvent->min_blend, study->min_fraction);
}

static double negated_upper_bound(const mx_study *study, const mx_solvent *solvent) {
    (void)study;
    return -solvent->max_blend;
}

/* Subsets that cannot meet the bounds are infeasible. The study is refused only when none can. */
static bool check_bounds(const mx_inspection *check) {
    const mx_study *study = check->study;
    for (int i = 0; i < study->solvent_count; i++) {
        const mx_solvent *solvent = &study->solvents[i];
        if (!mx_holds(check,
                      mx_is_within(solvent->min_blend, 0, solvent->max_blend) && solvent->max_blend <= 1,
                      "bounds", NULL, "the bounds of '%s' cannot be met: min %g is above max %g",
                      solvent->compound.name, solvent->min_blend, solvent->max_blend) ||
            !mx_holds(check, solvent->max_blend > 0 && solvent->max_blend >= study->min_fraction, "bounds",
                      "min_fraction",
                      "the bounds of '%s' cannot be met: max %g leaves no room for it, with min_fraction %g; "
                      "exclude "
                      "it instead",
                      solvent->compound.name, solvent->max_blend, study->min_fraction))
            return false;
    }
    bool some_size_fits = false;
    for (int size = study->min_size; size <= study->max_size; size++)
        some_size_fits =
            some_size_fits || (least_sum(study, size, lower_bound) <= 1 + SUM_TOLERANCE &&
                               -least_sum(study, size, negated_upper_bound) >= 1 - SUM_TOLERANCE);
    return mx_holds(check, some_size_fits, "bounds", "require",
                    "the bounds cannot be met: in no subset can the blend fractions sum to 1");
}

static bool check_share_bound(const mx_inspection *check, const mx_mean_limit *bound) {
    const char *name = check->study->solvents[bound->solvent].compound.name,
               *unit = bound->by_volume ? "vol%" : "wt%";
    double least = 0;
    for (const mx_mean_limit *other = check->study->limits; other < bound; other++)
        least =
            other->solvent == bound->solvent && other->by_volume == bound->by_volume ? other->value : least;
    return !bound->is_max ||
           (mx_holds(check, least <= bound->value, "bounds", NULL,
                     "the bounds of '%s' cannot be met: min %g %s is above max %g %s", name, 100 * least,
                     unit, 100 * bound->value, unit) &&
            mx_holds(check, bound->value > 0, "bounds", NULL,
                     "the bounds of '%s' cannot be met: max 0 leaves no room for it; exclude it instead",
                     name));
}

/* As with bounds, the study is refused only when no subset can meet a limit. */
static bool check_limit(const mx_inspection *check, const mx_mean_limit *limit) {
    const mx_study *study = check->study;
    const char *key = limit->solvent >= 0 ? "bounds" : "limits";
    if (!mx_holds(check,
                  limit->solvent >= 0
                      ? limit->solvent < study->solvent_count && mx_is_within(limit->value, 0, 1)
                      : limit->property < study->property_count,
                  key, NULL, "a limit is out of range"))
        return false;
    if (limit->solvent >= 0)
        return check_share_bound(check, limit);
    bool reachable = false;
    for (int i = 0; i < study->solvent_count; i++)
        reachable = reachable || mx_limit_coefficient(study, limit, i) >= 0;
    char *name = mx_limit_name(study, limit);
    mx_holds(check, reachable, key, NULL, "no blend of these solvents can meet %s = %g", name, limit->value);
    free(name);
    return reachable;
}

static bool check_properties(const mx_inspection *check) {
    const mx_study *study = check->study;
    for (int k = 0; k < study->property_count; k++) {
        const mx_property *property = &study->properties[k];
        if (mx_validate_name(property->name, check->error) != MX_OK ||
            (*property->unit && mx_validate_name(property->unit, check->error) != MX_OK))
            return false;
        for (int i = 0; i < study->solvent_count; i++)
            if (!mx_holds(check, fabs(study->solvents[i].properties[k]) <= MAX_PROPERTY, "solvents", NULL,
                          "the %s of '%s' is beyond the limit of %g", property->name,
                          study->solvents[i].compound.name, MAX_PROPERTY))
                return false;
    }
    for (int i = 0; study->uses_volumes && i < study->solvent_count; i++)
        if (!mx_holds(check, mx_is_within(study->solvents[i].density, 100, 20000), "solvents", NULL,
                      "the density of '%s' is %g kg/m3; check its unit", study->solvents[i].compound.name,
                      study->solvents[i].density))
            return false;
    for (int i = 0; i < study->limit_count; i++)
        if (!check_limit(check, &study->limits[i]))
            return false;
    return true;
}

mx_code mx_validate_study(const mx_study *study, mx_culprits *culprits, mx_error *error) {
    const mx_inspection check = {study, culprits, error};
    *culprits = (mx_culprits){{"solvents", NULL}};
    bool valid = check_temperature(&check, "temperature", study->temperature) && check_compounds(&check) &&
                 check_sizes(&check) &&
                 (study->problem->has_feed ? mx_feed_check(&check) : mx_solid_check(&check)) &&
                 check_settings(&check) && check_bounds(&check) && check_properties(&check) &&
                 check_interactions(&check);
    return valid ? MX_OK : MX_BAD_INPUT;
}
