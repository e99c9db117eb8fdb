/* Two sets of one size are ordered by the smallest element in which they differ. The required solvents never
 * differ, so a subset's index is that of its optional solvents among all the optional ones. */
#include "enumerate/subsets/subset.h"

static uint64_t common_divisor(uint64_t a, uint64_t b) {
    while (b) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

bool mx_binomial(int n, int k, uint64_t *value) {
    *value = k >= 0 && k <= n;
    if (k > n - k)
        k = n - k;
    for (int i = 1; i <= k && *value; i++) {
        uint64_t factor = (uint64_t)(n - k) + (uint64_t)i, divisor = (uint64_t)i, product;
        if (!__builtin_mul_overflow(*value, factor, &product)) {
            *value = product / divisor;
            continue;
        }
        /* Dividing first overflows only if the result does. */
        uint64_t shared = common_divisor(*value, divisor);
        if (__builtin_mul_overflow(*value / shared, factor / (divisor / shared), value))
            return false;
    }
    return true;
}

uint64_t mx_choose(int n, int k) {
    uint64_t value;
    return mx_binomial(n, k, &value) ? value : UINT64_MAX;
}

bool mx_subset_total(const mx_study *study, uint64_t *total) {
    int required = mx_study_count_required(study);
    *total = 0;
    for (int size = study->min_size; size <= study->max_size; size++) {
        uint64_t count;
        if (!mx_binomial(study->solvent_count - required, size - required, &count) ||
            __builtin_add_overflow(*total, count, total))
            return false;
    }
    return true;
}

uint64_t mx_subset_count(const mx_study *study, int size) {
    int required = mx_study_count_required(study);
    return mx_choose(study->solvent_count - required, size - required);
}

bool mx_subset_rank(const mx_study *study, int size, const int *solvents, uint64_t *index) {
    int required = mx_study_count_required(study);
    int optional = study->solvent_count - required, wanted = size - required, matched = 0;
    *index = 0;
    for (int i = 0; i < study->solvent_count; i++) {
        bool member = matched < size && solvents[matched] == i;
        matched += member;
        if (study->solvents[i].required) {
            if (!member)
                return false;
            continue;
        }
        optional--;
        if (member)
            wanted--;
        else
            *index += mx_choose(optional, wanted - 1);
    }
    return matched == size;
}

void mx_subset_unrank(const mx_study *study, int size, uint64_t index, int *solvents) {
    int required = mx_study_count_required(study);
    int optional = study->solvent_count - required, wanted = size - required, filled = 0;
    for (int i = 0; i < study->solvent_count && filled < size; i++) {
        if (study->solvents[i].required) {
            solvents[filled++] = i;
            continue;
        }
        uint64_t with_this_one = mx_choose(--optional, wanted - 1);
        if (index < with_this_one) {
            solvents[filled++] = i;
            wanted--;
        } else {
            index -= with_this_one;
        }
    }
}

/* Writes the first `wanted` optional solvents after `last`, if there are so many. */
static bool take_optional_after(const mx_study *study, int last, int wanted, int *taken) {
    int count = 0;
    for (int i = last + 1; i < study->solvent_count && count < wanted; i++)
        if (!study->solvents[i].required)
            taken[count++] = i;
    return count == wanted;
}

bool mx_subset_next(const mx_study *study, int size, int *solvents) {
    int places[MX_MAX_SIZE], taken[MX_MAX_SIZE], moving = 0;
    for (int place = size - 1; place >= 0; place--) {
        if (study->solvents[solvents[place]].required)
            continue;
        places[moving++] = place;
        if (!take_optional_after(study, solvents[place], moving, taken))
            continue;
        for (int i = 0; i < moving; i++)
            solvents[places[moving - 1 - i]] = taken[i];
        for (int i = place + 1; i < size; i++) {
            int solvent = solvents[i], j = i;
            for (; j > 0 && solvents[j - 1] > solvent; j--)
                solvents[j] = solvents[j - 1];
            solvents[j] = solvent;
        }
        return true;
    }
    return false;
}
