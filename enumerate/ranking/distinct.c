/* Most rows are a smaller blend with traces of other solvents. So a row's main solvents are tried first: they
 * settle it in a lookup or two, and few subsets ever are main solvents, so the cache holds them. */
#include "enumerate/ranking/distinct.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/limits.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/records.h"
#include "enumerate/subsets/subset.h"

enum { MOST_CACHED_PER_SIZE = 1 << 16 };

typedef struct {
    uint64_t key; /* 0 when empty, so that a cache costs nothing until it is used */
    double objective;
} cached;

struct mx_distinct_test {
    const mx_study *study;
    mx_objective_lookup lookup;
    void *context;
    uint64_t (*binomials)[MX_MAX_SIZE]; /* [solvent][k]: the optional solvents before it, choose k + 1 */
    size_t capacities[MX_MAX_SIZE];
    cached *caches[MX_MAX_SIZE];
};

mx_distinct_row mx_distinct_row_at(const mx_row_list *list, size_t place) {
    mx_distinct_row row = {.best_smaller = *mx_row_last_number(list->layout, mx_row_list_at(list, place))};
    mx_record_unpack(list->layout, mx_row_list_at(list, place), &row.record);
    return row;
}

void mx_distinct_offer(mx_row_list *list, const mx_distinct_row *row) {
    mx_packed_row *packed = mx_allocate(1, list->layout->row_bytes);
    mx_record_pack(list->layout, &row->record, packed);
    *mx_row_last_number(list->layout, packed) = row->best_smaller;
    mx_row_list_offer(list, packed);
    free(packed);
}

/* Refining moves the last digits of a gain, so a screen holds the rows just below the threshold too. */
double mx_distinct_gain_to_hold(mx_method method) {
    return MX_DEFAULT_MIN_GAIN - (method == MX_METHOD_SCREEN ? 10 * MX_TIE_TOLERANCE : 0);
}

double mx_distinct_gain(const mx_study *study, const mx_distinct_row *row) {
    double difference = row->record.objective - row->best_smaller;
    return (study->minimize ? -difference : difference) / fabs(row->best_smaller);
}

static bool holds(const int *solvents, int count, int solvent) {
    for (int i = 0; i < count; i++)
        if (solvents[i] == solvent)
            return true;
    return false;
}

bool mx_distinct_first_equivalent(const mx_study *study, const mx_record *record, int *solvents) {
    for (int i = 0; i < record->size; i++) {
        int first = 0, place = i;
        while (first < record->solvents[i] &&
               (!mx_study_cannot_tell(study, first, record->solvents[i]) || holds(solvents, i, first)))
            first++;
        for (; place > 0 && solvents[place - 1] > first; place--)
            solvents[place] = solvents[place - 1];
        solvents[place] = first;
    }
    return memcmp(solvents, record->solvents, (size_t)record->size * sizeof *solvents) != 0;
}

mx_distinct_test *mx_distinct_test_create(const mx_study *study, mx_objective_lookup lookup, void *context) {
    mx_distinct_test *test = mx_allocate(1, sizeof *test);
    *test = (mx_distinct_test){.study = study, .lookup = lookup, .context = context};
    test->binomials = mx_allocate((size_t)study->solvent_count, sizeof *test->binomials);
    for (int i = 0, optional = 0; i < study->solvent_count; optional += !study->solvents[i++].required)
        for (int k = 0; k < MX_MAX_SIZE; k++)
            mx_binomial(optional, k + 1, &test->binomials[i][k]);
    for (int size = study->min_size; size < study->max_size; size++) {
        uint64_t count = mx_subset_count(study, size);
        test->capacities[size] = count < MOST_CACHED_PER_SIZE ? count : MOST_CACHED_PER_SIZE;
        test->caches[size] = mx_allocate(test->capacities[size], sizeof(cached));
    }
    return test;
}

void mx_distinct_test_free(mx_distinct_test *test) {
    if (!test)
        return;
    for (int size = 0; size < MX_MAX_SIZE; size++)
        free(test->caches[size]);
    free(test->binomials);
    free(test);
}

/* The key is the subset's colexicographic rank from 1, which takes one addition per solvent. */
static cached *find_slot(const mx_distinct_test *test, int size, const int *solvents, uint64_t *key) {
    *key = 1;
    for (int i = 0, optional = 0; i < size; i++)
        if (!test->study->solvents[solvents[i]].required)
            *key += test->binomials[solvents[i]][optional++];
    return &test->caches[size][*key % test->capacities[size]];
}

void mx_distinct_test_remember(mx_distinct_test *test, const mx_record *record) {
    if (record->size == test->study->max_size)
        return;
    uint64_t key;
    cached *slot = find_slot(test, record->size, record->solvents, &key);
    *slot = (cached){key, record->objective};
}

/* A mask picks places among the record's solvents. NaN for a subset below min_size. */
static double objective_of(mx_distinct_test *test, const mx_record *record, unsigned mask) {
    int solvents[MX_MAX_SIZE], size = 0;
    for (int i = 0; i < record->size; i++)
        if (mask >> i & 1)
            solvents[size++] = record->solvents[i];
    if (size < test->study->min_size)
        return NAN;
    uint64_t key;
    cached *slot = find_slot(test, size, solvents, &key);
    if (slot->key != key)
        *slot = (cached){key, test->lookup(test->context, size, solvents)};
    return slot->objective;
}

static unsigned add_main_solvent(const mx_record *record, unsigned mask) {
    int most = -1;
    for (int i = 0; i < record->size; i++)
        if (!(mask >> i & 1) && (most < 0 || record->blend[i] > record->blend[most]))
            most = i;
    return most < 0 ? mask : mask | 1U << most;
}

bool mx_distinct_test_row(mx_distinct_test *test, const mx_record *record, double min_gain,
                          double *best_smaller) {
    const mx_study *study = test->study;
    unsigned required = 0, whole = (1U << record->size) - 1;
    for (int i = 0; i < record->size; i++)
        required |= (unsigned)study->solvents[record->solvents[i]].required << i;
    for (unsigned mask = required; mask != whole; mask = add_main_solvent(record, mask))
        if (!mx_study_beats(study, record->objective, objective_of(test, record, mask), min_gain))
            return false;

    *best_smaller = NAN;
    for (unsigned mask = required; mask != whole; mask = (mask + 1) | required) {
        double objective = objective_of(test, record, mask);
        if (!mx_study_beats(study, record->objective, objective, min_gain))
            return false;
        if (mx_study_prefers(study, objective, *best_smaller))
            *best_smaller = objective;
    }
    int first[MX_MAX_SIZE];
    return !mx_distinct_first_equivalent(study, record, first) ||
           mx_study_beats(study, record->objective, test->lookup(test->context, record->size, first),
                          MX_TIE_TOLERANCE);
}
