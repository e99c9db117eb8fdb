#include "enumerate/subsets/census.h"

#include <stdlib.h>
#include <string.h>

#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "enumerate/subsets/compatible.h"
#include "enumerate/subsets/subset.h"

enum { GROUP_SLOTS = MX_MAX_MAIN_GROUP + 1 };

typedef struct {
    const mx_study *study;
    mx_group_set *groups;              /* of each solvent */
    mx_group_set fixed, always, used;  /* in the solute or feed; also in the required solvents; anywhere */
    mx_group_set clashes[GROUP_SLOTS]; /* with which used groups each lacks a parameter */
    int required_count;
} survey;

static mx_group_set groups_of(const mx_compound *compound) {
    mx_group_set set = 0;
    for (int i = 0; i < compound->group_count; i++)
        set |= mx_group_set_of(compound->groups[i].subgroup.main_group);
    return set;
}

static void find_clashes(survey *seen) {
    mx_group_set known[GROUP_SLOTS] = {0};
    for (int i = 0; i < seen->study->interaction_count; i++)
        known[seen->study->interactions[i].from] |= mx_group_set_of(seen->study->interactions[i].to);
    for (int a = 1; a < GROUP_SLOTS; a++)
        for (int b = 1; b < GROUP_SLOTS; b++)
            if (a != b && mx_group_set_has(seen->used, a) && mx_group_set_has(seen->used, b) &&
                !(mx_group_set_has(known[a], b) && mx_group_set_has(known[b], a)))
                seen->clashes[a] |= mx_group_set_of(b);
}

static survey take_survey(const mx_study *study) {
    survey seen = {.study = study, .groups = mx_allocate((size_t)study->solvent_count, sizeof(mx_group_set))};
    for (int i = 0; i < study->fixed_count; i++)
        seen.fixed |= groups_of(&study->fixed[i]);
    seen.always = seen.used = seen.fixed;
    for (int i = 0; i < study->solvent_count; i++) {
        seen.groups[i] = groups_of(&study->solvents[i].compound);
        seen.used |= seen.groups[i];
        if (study->solvents[i].required) {
            seen.always |= seen.groups[i];
            seen.required_count++;
        }
    }
    find_clashes(&seen);
    return seen;
}

static mx_group_set clashes_of(const survey *seen, mx_group_set groups) {
    mx_group_set clashes = 0;
    for (int group = 1; group < GROUP_SLOTS; group++)
        if (mx_group_set_has(groups, group))
            clashes |= seen->clashes[group];
    return clashes;
}

void mx_census_count_excluded(const mx_study *study, mx_census *census) {
    mx_group_profile *optional = mx_allocate((size_t)study->solvent_count, sizeof *optional);
    int count = 0;
    for (int i = 0; i < study->solvent_count; i++)
        if (!study->solvents[i].required)
            optional[count++].solvent = i;
    int required = study->solvent_count - count;
    uint64_t allowed[MX_MAX_SIZE + 1] = {0};
    census->excluded_is_exact =
        study->rule_count == 0 || mx_compatible_count(study, optional, count, allowed);
    for (int size = study->min_size; size <= study->max_size; size++) {
        census->subsets[size] = mx_subset_count(study, size);
        if (study->rule_count > 0 && size >= required)
            census->excluded[size] = census->subsets[size] - allowed[size - required];
    }
    free(optional);
}

bool mx_census_may_leave_subsets(const mx_study *study) {
    mx_census census = {0};
    mx_census_count_excluded(study, &census);
    return !census.excluded_is_exact || memcmp(census.excluded, census.subsets, sizeof census.subsets) != 0;
}

/* After mx_census_count_excluded. */
static void count_missing(const survey *seen, mx_census *census) {
    const mx_study *study = seen->study;
    mx_group_set ruled_out = clashes_of(seen, seen->always);
    mx_group_profile *usable = mx_allocate((size_t)study->solvent_count, sizeof *usable);
    int usable_count = 0;
    for (int i = 0; i < study->solvent_count; i++) {
        mx_group_profile profile = {i, seen->groups[i], clashes_of(seen, seen->groups[i])};
        if (!study->solvents[i].required && !(profile.groups & (profile.clashes | ruled_out)))
            usable[usable_count++] = profile;
    }
    uint64_t compatible[MX_MAX_SIZE + 1] = {0};
    census->exact =
        ((seen->always & ruled_out) || mx_compatible_count(study, usable, usable_count, compatible)) &&
        census->excluded_is_exact;
    for (int size = study->min_size; size <= study->max_size; size++) {
        uint64_t allowed = census->subsets[size] - census->excluded[size],
                 solvable = size >= seen->required_count ? compatible[size - seen->required_count] : 0;
        census->missing[size] = allowed > solvable ? allowed - solvable : 0; /* either may be an estimate */
    }
    free(usable);
}

static mx_group_set set_of(int first, int second) {
    return mx_group_set_of(first) | mx_group_set_of(second);
}

/* The subsets, of all sizes, that hold none of the groups. */
static uint64_t count_without(const survey *seen, mx_group_set groups) {
    const mx_study *study = seen->study;
    if (seen->always & groups)
        return 0;
    int free_of_them = 0;
    for (int i = 0; i < study->solvent_count; i++)
        free_of_them += !study->solvents[i].required && !(seen->groups[i] & groups);
    uint64_t total = 0;
    for (int size = study->min_size; size <= study->max_size; size++)
        total += mx_choose(free_of_them, size - seen->required_count);
    return total;
}

static mx_missing_pair describe_pair(const survey *seen, int first, int second, uint64_t subsets) {
    const mx_study *study = seen->study;
    const char *first_name = mx_parameters_main_group_name(study->model, first);
    const char *second_name = mx_parameters_main_group_name(study->model, second);
    mx_missing_pair pair = {first,
                            second,
                            first_name ? first_name : "?",
                            second_name ? second_name : "?",
                            .subsets = subsets,
                            .inside_fixed =
                                mx_group_set_has(seen->fixed, first) && mx_group_set_has(seen->fixed, second),
                            .solvents = mx_allocate((size_t)study->solvent_count, sizeof(int))};
    mx_group_set brought = set_of(first, second) & ~seen->fixed;
    for (int i = 0; i < study->solvent_count; i++)
        if (seen->groups[i] & brought)
            pair.solvents[pair.solvent_count++] = i;
    return pair;
}

static int compare_pairs(const void *left, const void *right) {
    const mx_missing_pair *a = left, *b = right;
    if (a->inside_fixed != b->inside_fixed)
        return a->inside_fixed ? -1 : 1;
    if (a->subsets != b->subsets)
        return a->subsets > b->subsets ? -1 : 1;
    return a->first != b->first ? a->first - b->first : a->second - b->second;
}

static void list_pairs(const survey *seen, mx_census *census) {
    uint64_t all = count_without(seen, 0), without[GROUP_SLOTS];
    for (int group = 1; group < GROUP_SLOTS; group++)
        without[group] = count_without(seen, set_of(group, group));
    census->pairs = mx_allocate((size_t)GROUP_SLOTS * GROUP_SLOTS / 2, sizeof(mx_missing_pair));
    for (int first = 1; first < GROUP_SLOTS; first++) {
        for (int second = first + 1; second < GROUP_SLOTS; second++) {
            if (!mx_group_set_has(seen->clashes[first], second))
                continue;
            uint64_t subsets =
                all - without[first] - without[second] + count_without(seen, set_of(first, second));
            if (subsets > 0)
                census->pairs[census->pair_count++] = describe_pair(seen, first, second, subsets);
        }
    }
    qsort(census->pairs, (size_t)census->pair_count, sizeof(mx_missing_pair), compare_pairs);
}

mx_census mx_census_take(const mx_study *study) {
    survey seen = take_survey(study);
    mx_census census = {0};
    mx_census_count_excluded(study, &census);
    count_missing(&seen, &census);
    bool any_missing = !census.exact;
    for (int size = study->min_size; size <= study->max_size; size++)
        any_missing |= census.missing[size] > 0;
    if (any_missing)
        list_pairs(&seen, &census);
    free(seen.groups);
    return census;
}

uint64_t mx_census_recoverable(const mx_study *study, const mx_census *census) {
    mx_model complete = mx_parameters_complete_model(study->model);
    if (census->pair_count == 0 || complete == study->model)
        return 0;
    survey seen = take_survey(study);
    for (int a = 1; a < GROUP_SLOTS; a++) {
        mx_group_set left = 0;
        mx_interaction unused;
        for (int b = 1; b < GROUP_SLOTS; b++)
            if (mx_group_set_has(seen.clashes[a], b) && !mx_parameters_interaction(complete, a, b, &unused))
                left |= mx_group_set_of(b);
        seen.clashes[a] = left;
    }
    mx_census after = *census;
    count_missing(&seen, &after);
    free(seen.groups);
    uint64_t recovered = 0;
    for (int size = study->min_size; size <= study->max_size; size++)
        if (census->missing[size] > after.missing[size]) /* either may be an estimate */
            recovered += census->missing[size] - after.missing[size];
    return recovered;
}

void mx_census_free(mx_census *census) {
    for (int i = 0; i < census->pair_count; i++)
        free(census->pairs[i].solvents);
    free(census->pairs);
    *census = (mx_census){0};
}
