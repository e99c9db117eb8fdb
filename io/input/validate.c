#include "io/input/validate.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "enumerate/subset.h"
#include "io/input/unicode.h"

#define MIN_TEMPERATURE 50.0
#define MAX_TEMPERATURE 1000.0
/* Second derivatives multiply several psi together, and must stay within a double. */
#define MAX_LN_PSI 200.0
#define MIN_LN_IDEAL_SOLUBILITY (-200.0)
#define SUM_TOLERANCE 1e-12

typedef struct {
    const mx_study *study;
    mx_culprits *culprits;
    mx_error *error;
} inspection;

/* Conditions are written as what must hold, so that NaN fails them. */
__attribute__((format(printf, 5, 6))) static bool holds(const inspection *check, bool condition,
                                                        const char *key, const char *other_key,
                                                        const char *format, ...) {
    if (condition)
        return true;
    *check->culprits = (mx_culprits){{key, other_key}};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(check->error->message, sizeof check->error->message, format, arguments);
    va_end(arguments);
    return false;
}

static bool within(double value, double low, double high) {
    return value >= low && value <= high;
}

mx_code mx_validate_name(const char *name, mx_error *error) {
    if (!*name)
        return mx_fail(error, MX_BAD_INPUT, "the name is empty");
    if (strlen(name) >= MX_NAME_CAPACITY)
        return mx_fail(error, MX_BAD_INPUT, "the name '%.40s...' is longer than the limit of %d bytes", name,
                       MX_NAME_CAPACITY - 1);
    for (int length = 0; *name; name += length) {
        uint32_t character = 0;
        length = mx_unicode_decode(name, &character);
        if (length == 0 || mx_unicode_is_control(character))
            return mx_fail(error, MX_BAD_INPUT, "a name holds a control code");
    }
    return MX_OK;
}

mx_code mx_validate_groups(const mx_compound *compound, mx_error *error) {
    double area = 0, volume = 0;
    for (int i = 0; i < compound->group_count; i++) {
        const mx_group *group = &compound->groups[i];
        const mx_subgroup *subgroup = &group->subgroup;
        if (subgroup->number <= (i ? group[-1].subgroup.number : 0) ||
            !within(subgroup->main_group, 1, MX_MAX_MAIN_GROUP) || !within(subgroup->volume, 0, 1000) ||
            !within(subgroup->area, 0, 1000))
            return mx_fail(error, MX_BAD_INPUT, "subgroup %d is out of order or out of range",
                           subgroup->number);
        if (!within(group->count, 1, MX_MAX_GROUP_COUNT))
            return mx_fail(error, MX_BAD_INPUT, "the count of subgroup %d is %d, but the limit is 1 to %d",
                           subgroup->number, group->count, MX_MAX_GROUP_COUNT);
        area += group->count * subgroup->area;
        volume += group->count * subgroup->volume;
    }
    if (compound->group_count == 0)
        return mx_fail(error, MX_BAD_INPUT, "it has no groups");
    if (!(area > 0 && volume > 0 && compound->molar_mass > 0))
        return mx_fail(error, MX_BAD_INPUT,
                       "its groups have no surface area, volume or mass; are some left out?");
    return MX_OK;
}

mx_code mx_validate_interaction(const mx_interaction *pair, double temperature, mx_error *error) {
    double ln_psi = -(pair->a / temperature + pair->b + pair->c * temperature);
    if (!within(ln_psi, -MAX_LN_PSI, MAX_LN_PSI))
        return mx_fail(
            error, MX_BAD_INPUT,
            "at %g K the interaction from main group %d to %d gives psi = exp(%.4g), beyond the limit "
            "of exp(%g) either way; a is in K, b has no unit, and c is in 1/K",
            temperature, pair->from, pair->to, ln_psi, MAX_LN_PSI);
    return MX_OK;
}

static bool check_compounds(const inspection *check) {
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

static bool check_interactions(const inspection *check) {
    bool seen[MX_MAX_MAIN_GROUP + 1][MX_MAX_MAIN_GROUP + 1] = {{false}};
    for (int i = 0; i < check->study->interaction_count; i++) {
        const mx_interaction *pair = &check->study->interactions[i];
        if (!holds(check,
                   within(pair->from, 1, MX_MAX_MAIN_GROUP) && within(pair->to, 1, MX_MAX_MAIN_GROUP) &&
                       pair->from != pair->to && !seen[pair->from][pair->to],
                   "interactions", NULL, "the pair from %d to %d is repeated or out of range", pair->from,
                   pair->to))
            return false;
        seen[pair->from][pair->to] = true;
        if (mx_validate_interaction(pair, check->study->temperature, check->error) != MX_OK) {
            *check->culprits = (mx_culprits){{"temperature", NULL}};
            return false;
        }
    }
    return true;
}

static bool check_solubility(const inspection *check) {
    const mx_study *study = check->study;
    double melting_point = study->solubility.melting_point, enthalpy = study->solubility.enthalpy_of_fusion;
    double ln_ideal = enthalpy / MX_GAS_CONSTANT * (1 / melting_point - 1 / study->temperature);
    return holds(check, study->fixed_count == 1 && study->solute == 0, "solute", NULL,
                 "there must be one solute") &&
           holds(check, study->temperature < melting_point, "temperature", "solute.melting_point",
                 "the temperature, %g K, must be below the solute's melting point, %g K, for there to be a "
                 "solid",
                 study->temperature, melting_point) &&
           holds(check, melting_point <= 5000, "solute.melting_point", NULL,
                 "melting_point is %g K, beyond the limit of 5000 K", melting_point) &&
           holds(check, enthalpy > 0, "solute.enthalpy_of_fusion", NULL,
                 "enthalpy_of_fusion must be above 0, not %g", enthalpy) &&
           holds(check, ln_ideal >= MIN_LN_IDEAL_SOLUBILITY, "solute.enthalpy_of_fusion", NULL,
                 "an enthalpy_of_fusion of %g J/mol gives an ideal solubility of exp(%.0f); check its unit",
                 enthalpy, ln_ideal);
}

static bool check_feed(const inspection *check) {
    const mx_study *study = check->study;
    const mx_extraction_settings *settings = &study->extraction;
    double sum = 0;
    for (int i = 0; i < study->fixed_count; i++) {
        if (!holds(check, settings->feed_fractions[i] > 0, "feed", NULL,
                   "the feed fraction of '%s' must be above 0", study->fixed[i].name))
            return false;
        sum += settings->feed_fractions[i];
    }
    return holds(check,
                 within(study->solute, 0, study->fixed_count - 1) &&
                     within(settings->carrier, 0, study->fixed_count - 1) &&
                     study->solute != settings->carrier,
                 "feed", NULL, "the feed needs a solute and a carrier") &&
           holds(check, fabs(sum - 1) <= SUM_TOLERANCE, "feed", NULL,
                 "the feed fractions sum to %.10g, not to 1", sum) &&
           holds(check, settings->feed_flow > 0, "feed_flow", NULL, "feed_flow must be above 0") &&
           holds(check, within(settings->feed_flow, 1e-30, 1e30), "feed_flow", NULL,
                 "feed_flow is beyond the limits of 1e-30 and 1e30");
}

static bool check_extraction(const inspection *check) {
    const mx_study *study = check->study;
    const mx_extraction_settings *settings = &study->extraction;
    return check_feed(check) &&
           holds(check, settings->max_raffinate_solute > 0, "max_raffinate_solute", NULL,
                 "max_raffinate_solute must be above 0: one stage never removes all of the solute") &&
           holds(check, settings->max_raffinate_solute < settings->feed_fractions[study->solute],
                 "max_raffinate_solute", "feed",
                 "the feed, with %g of solute, already meets max_raffinate_solute %g and needs no solvent",
                 settings->feed_fractions[study->solute], settings->max_raffinate_solute) &&
           holds(check, settings->min_raffinate_carrier >= 0 && settings->min_raffinate_carrier < 1,
                 "min_raffinate_carrier", NULL,
                 "min_raffinate_carrier must be below 1: no raffinate is pure") &&
           holds(check, settings->max_raffinate_solvent > 0 && settings->max_raffinate_solvent <= 1,
                 "max_raffinate_solvent", NULL,
                 "max_raffinate_solvent must be above 0: some solvent always dissolves") &&
           holds(check,
                 settings->min_mixer_fraction >= 0 && settings->min_mixer_fraction * study->max_size < 1,
                 "min_mixer_fraction", "max_size",
                 "min_mixer_fraction %g cannot be met by %d solvents beside the feed; lower it or max_size",
                 settings->min_mixer_fraction, study->max_size) &&
           holds(check, within(settings->flow_weight, 1e-12, 1e12), "weights.solvent_flow", NULL,
                 "the weight of solvent_flow must be above 0 (1e-12 to 1e12), or nothing limits the flow") &&
           holds(check, within(settings->carrier_weight, 0, 1e12), "weights.extract_carrier", NULL,
                 "the weight of extract_carrier must be from 0 to 1e12") &&
           holds(check, within(settings->solute_weight, 0, 1e12), "weights.extract_solute", NULL,
                 "the weight of extract_solute must be from 0 to 1e12; the objective subtracts that term");
}

static bool check_sizes(const inspection *check) {
    const mx_study *study = check->study;
    int required = 0;
    for (int i = 0; i < study->solvent_count; i++)
        required += study->solvents[i].required;
    uint64_t total = 0;
    /* In a saturated solution the solute needs room too. */
    double room = study->problem == MX_PROBLEM_SOLUBILITY ? 1 - SUM_TOLERANCE : 1 + SUM_TOLERANCE;
    return holds(check, study->solvent_count > 0, "exclude", "solvents",
                 "no solvents are left to choose from") &&
           holds(check, within(study->max_size, 1, MX_MAX_SIZE), "max_size", NULL,
                 "max_size must be from 1 to %d, not %d", MX_MAX_SIZE, study->max_size) &&
           holds(check, required <= study->max_size, "require", "max_size",
                 "%d solvents are required, but max_size is %d", required, study->max_size) &&
           holds(check, within(study->min_size, fmax(1, required), MX_MAX_SIZE), "min_size", NULL,
                 "min_size must be from %d to %d, not %d", required ? required : 1, MX_MAX_SIZE,
                 study->min_size) &&
           holds(check, study->min_size <= study->solvent_count, "min_size", NULL,
                 "min_size is %d, but there are only %d solvents", study->min_size, study->solvent_count) &&
           holds(check, study->min_size <= study->max_size, "min_size", "max_size",
                 "min_size %d is above max_size %d", study->min_size, study->max_size) &&
           holds(check, study->max_size <= study->solvent_count, "max_size", NULL,
                 "max_size is %d, but there are only %d solvents", study->max_size, study->solvent_count) &&
           holds(check, mx_subset_total(study, &total), "max_size", "solvents",
                 "blends of up to %d of %d solvents are too many to count in 64 bits; lower max_size",
                 study->max_size, study->solvent_count) &&
           holds(check, within(study->min_fraction * study->max_size, 0, room), "min_fraction", "max_size",
                 "min_fraction %g cannot be met by %d solvent%s at once; lower it or max_size",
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
static bool check_bounds(const inspection *check) {
    const mx_study *study = check->study;
    for (int i = 0; i < study->solvent_count; i++) {
        const mx_solvent *solvent = &study->solvents[i];
        if (!holds(check, within(solvent->min_blend, 0, solvent->max_blend) && solvent->max_blend <= 1,
                   "bounds", NULL, "the bounds of '%s' cannot be met: min %g is above max %g",
                   solvent->compound.name, solvent->min_blend, solvent->max_blend) ||
            !holds(check, solvent->max_blend > 0 && solvent->max_blend >= study->min_fraction, "bounds",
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
    return holds(check, some_size_fits, "bounds", "require",
                 "the bounds cannot be met: in no subset can the blend fractions sum to 1");
}

mx_code mx_validate_study(const mx_study *study, mx_culprits *culprits, mx_error *error) {
    const inspection check = {study, culprits, error};
    *culprits = (mx_culprits){{"solvents", NULL}};
    bool valid =
        holds(&check, within(study->temperature, MIN_TEMPERATURE, MAX_TEMPERATURE), "temperature", NULL,
              "the temperature is %g K, beyond the limits of %g and %g K", study->temperature,
              MIN_TEMPERATURE, MAX_TEMPERATURE) &&
        check_compounds(&check) && check_sizes(&check) &&
        (study->problem == MX_PROBLEM_SOLUBILITY ? check_solubility(&check) : check_extraction(&check)) &&
        check_bounds(&check) && check_interactions(&check);
    return valid ? MX_OK : MX_BAD_INPUT;
}
