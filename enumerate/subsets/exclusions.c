#include "enumerate/subsets/exclusions.h"

#include <string.h>

#include "enumerate/subsets/subset.h"

mx_exclusions mx_exclusions_of(const mx_study *study) {
    mx_exclusions self = {.study = study};
    int found[MX_MAX_STUDY_RULES] = {0};
    memset(self.last, -1, sizeof self.last);
    for (int solvent = study->solvent_count - 1; solvent >= 0 && study->rule_count > 0; solvent--) {
        const mx_solvent *entry = &study->solvents[solvent];
        uint64_t serves = 0;
        for (int r = 0; r < study->rule_count && !entry->required; r++)
            serves |= (uint64_t)mx_rule_set_holds(entry, r, mx_rule_needed_set(&study->rules[r])) << r;
        for (uint64_t rest = serves; rest; rest &= rest - 1) {
            int r = __builtin_ctzll(rest);
            self.overlaps[r] |= serves;
            if (found[r] < MX_MAX_SIZE)
                self.last[r][found[r]++] = solvent;
        }
    }
    return self;
}

/* Whether the rules are broken whichever `room` solvents after `latest` join those that are counted. Rules
 * that need solvents from sets with nothing in common must share the room. */
static bool is_hopeless(const mx_exclusions *self, const mx_rule_counts *counts, int latest, int room) {
    uint64_t served = 0;
    int needed = 0;
    for (int r = 0; r < self->study->rule_count; r++) {
        const mx_rule *rule = &self->study->rules[r];
        int shortfall = mx_rule_shortfall(rule, counts[r]);
        if (!mx_rule_can_hold(rule, counts[r],
                              (mx_rule_counts){counts[r].first + room, counts[r].second + room}) ||
            (shortfall > 0 && self->last[r][shortfall - 1] <= latest))
            return true;
        if (shortfall > 0 && !(self->overlaps[r] & served)) {
            served |= UINT64_C(1) << r;
            needed += shortfall;
        }
    }
    return needed > room;
}

/* How many of an excluded subset's first optional solvents are enough to show that it is. */
static int shortest_hopeless_start(const mx_exclusions *self, const int *required, int required_count,
                                   const int *optional, int optional_count) {
    const mx_study *study = self->study;
    mx_rule_counts counts[MX_MAX_STUDY_RULES];
    for (int r = 0; r < study->rule_count; r++)
        counts[r] = mx_rule_count(study, r, required_count, required);
    int kept = 0;
    for (; kept < optional_count &&
           !is_hopeless(self, counts, kept > 0 ? optional[kept - 1] : -1, optional_count - kept);
         kept++)
        for (int r = 0; r < study->rule_count; r++)
            counts[r] = mx_rule_add(counts[r], r, study->solvents[optional[kept]].rule_sets);
    return kept;
}

uint64_t mx_exclusions_skip(const mx_exclusions *self, int size, int *solvents) {
    const mx_study *study = self->study;
    if (mx_rules_allow(study, size, solvents))
        return 0;
    int required[MX_MAX_SIZE], optional[MX_MAX_SIZE], required_before[MX_MAX_SIZE];
    int required_count = 0, optional_count = 0;
    for (int i = 0; i < size; i++) {
        if (study->solvents[solvents[i]].required) {
            required[required_count++] = solvents[i];
            continue;
        }
        required_before[optional_count] = required_count;
        optional[optional_count++] = solvents[i];
    }
    int kept = shortest_hopeless_start(self, required, required_count, optional, optional_count);

    /* A later subset with that start first differs at some place, and from there has only later solvents. */
    uint64_t length = 1;
    for (int place = optional_count - 1, last = study->solvent_count - 1; place >= kept; place--, last--) {
        length +=
            mx_choose(study->solvent_count - 1 - optional[place] - (required_count - required_before[place]),
                      optional_count - place);
        while (study->solvents[last].required)
            last--;
        optional[place] = last;
    }
    for (int i = 0, r = 0, o = 0; i < size; i++)
        solvents[i] = o < optional_count && (r == required_count || optional[o] < required[r])
                          ? optional[o++]
                          : required[r++];
    return length;
}

bool mx_exclusions_find_allowed(const mx_exclusions *self, int size, int most_ranges, int *solvents) {
    for (int ranges = 0; mx_exclusions_skip(self, size, solvents) > 0; ranges++)
        if (ranges == most_ranges || !mx_subset_next(self->study, size, solvents))
            return false;
    return true;
}
