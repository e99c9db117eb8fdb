#include "io/output/results/overview.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/subsets/subset.h"
#include "io/output/format/text.h"
#include "io/output/results/bests.h"
#include "io/output/results/blends.h"

enum { MOST_FAILURES_NAMED = 20 };

typedef struct {
    mx_overview *overview;
    int size;
    uint64_t count;
} failure_list;

static void name_if_failed(void *context, const mx_score *score) {
    failure_list *self = context;
    if (score->status != MX_STATUS_FAILED || self->count++ >= MOST_FAILURES_NAMED)
        return;
    int solvents[MX_MAX_SIZE];
    mx_subset_unrank(self->overview->study, self->size, score->index, solvents);
    char *names = mx_subset_text(self->overview->study, solvents, self->size);
    mx_append(&self->overview->failed, "%s%s", self->count > 1 ? "; " : "", names);
    free(names);
}

static mx_code name_failures(mx_overview *overview, mx_error *error) {
    failure_list list = {.overview = overview};
    mx_code code = MX_OK;
    for (list.size = 1; list.size <= MX_MAX_SIZE && code == MX_OK; list.size++)
        if (overview->facts->sizes[list.size].status_counts[MX_STATUS_FAILED] > 0)
            code = mx_results_scan(overview->results, list.size, name_if_failed, &list, error);
    if (list.count > MOST_FAILURES_NAMED)
        mx_append(&overview->failed, "; and %s more", mx_text_count(list.count - MOST_FAILURES_NAMED).text);
    return code;
}

mx_code mx_overview_open(const char *path, mx_overview *overview, mx_error *error) {
    mx_results *results;
    mx_code code = mx_results_open(path, &results, error);
    if (code != MX_OK)
        return code;
    const mx_study *study = mx_results_study(results);
    const mx_run_facts *facts = mx_results_facts(results);
    *overview = (mx_overview){results,
                              study,
                              facts,
                              mx_results_proof(results),
                              mx_facts_total(facts),
                              .census = mx_census_take(study)};
    code = mx_bests_find(results, overview->bests, &overview->unmarked, error);
    if (code == MX_OK)
        code = name_failures(overview, error);
    if (code != MX_OK)
        mx_overview_close(overview);
    return code;
}

void mx_overview_close(mx_overview *overview) {
    free(overview->failed);
    mx_census_free(&overview->census);
    mx_results_close(overview->results);
    *overview = (mx_overview){0};
}

mx_code mx_overview_verify(mx_overview *overview, mx_error *error) {
    bool intact = true;
    mx_code code = mx_results_verify(overview->results, &intact, error);
    overview->altered = !intact;
    return code;
}

const mx_record *mx_overview_best(const mx_overview *overview, int size) {
    return overview->bests[size].status == MX_STATUS_OPTIMAL ? &overview->bests[size] : NULL;
}

bool mx_overview_dropped_rows(const mx_overview *overview) {
    bool dropped = false;
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        dropped |= mx_results_sure_rows(overview->results, size) != UINT64_MAX;
    return dropped;
}

mx_code mx_overview_rank(const mx_overview *overview, int size, size_t limit, mx_output_format format,
                         mx_table *table, mx_error *error) {
    mx_record *records = NULL;
    size_t count = 0;
    uint64_t listed[MX_MAX_SIZE + 1] = {0};
    mx_code code = mx_results_best(overview->results, size, limit, &records, &count, error);
    for (size_t i = 0; code == MX_OK && i < count; i++) {
        mx_blends_add(table, format, overview->study, overview->proof, i + 1, &records[i]);
        if (++listed[records[i].size] >= mx_results_sure_rows(overview->results, records[i].size))
            break;
    }
    free(records);
    return code;
}

/* Equivalent rows differ in their last digits, so any of them may be the best, which a proof is about. */
mx_code mx_overview_rank_distinct(const mx_overview *overview, int size, size_t limit, double min_gain,
                                  mx_distinct_ranking *ranking, mx_error *error) {
    mx_code code = mx_results_rank_distinct(overview->results, size, limit, min_gain, ranking, error);
    bool seen[MX_MAX_SIZE + 1] = {0};
    for (size_t i = 0; i < ranking->count; i++) {
        mx_record *record = &ranking->rows[i].record;
        const mx_record *best = mx_overview_best(overview, record->size);
        int first[MX_MAX_SIZE], first_of_best[MX_MAX_SIZE];
        if (seen[record->size] || !best)
            continue;
        seen[record->size] = true;
        mx_distinct_first_equivalent(overview->study, record, first);
        mx_distinct_first_equivalent(overview->study, best, first_of_best);
        if (memcmp(first, first_of_best, (size_t)record->size * sizeof *first) == 0)
            *record = *best;
    }
    return code;
}

mx_table *mx_overview_bests(const mx_overview *overview) {
    mx_table *table = mx_blends_table(overview->study, MX_FORMAT_TABLE);
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        if (mx_overview_best(overview, size))
            mx_blends_add(table, MX_FORMAT_TABLE, overview->study, overview->proof, 0,
                          &overview->bests[size]);
    return table;
}

static void add_counts(mx_table *table, const mx_overview *overview, const mx_size_facts *facts) {
    mx_table_integer(table, facts->subsets);
    for (int status = 0; status < MX_STATUS_COUNT; status++)
        mx_table_value(table, status < mx_status_count(overview->study)
                                  ? mx_json_count(facts->status_counts[status])
                                  : json_null());
    mx_table_value(table,
                   overview->facts->complete ? json_null() : mx_json_count(facts->subsets - facts->covered));
}

mx_table *mx_overview_statuses(const mx_overview *overview) {
    const mx_study *study = overview->study;
    mx_table *table =
        mx_table_create("size,subsets,optimal,infeasible,missing_parameters,failed,excluded,unsolved");
    for (int size = study->min_size; size <= study->max_size; size++) {
        mx_table_integer(table, (uint64_t)size);
        add_counts(table, overview, &overview->facts->sizes[size]);
    }
    if (study->max_size > study->min_size) {
        mx_table_text(table, "all");
        add_counts(table, overview, &overview->total);
    }
    return table;
}

char *mx_overview_list_solvents(const mx_study *study, const int *solvents, int count, int limit) {
    int shown = count <= limit + 1 ? count : limit;
    char *text = NULL;
    for (int i = 0; i < shown; i++)
        mx_append(&text, "%s%s", i ? "; " : "", study->solvents[solvents[i]].compound.name);
    if (shown < count)
        mx_append(&text, " and %d more", count - shown);
    return text;
}

mx_table *mx_overview_missing(const mx_overview *overview, int pair_limit, int name_limit) {
    mx_table *table = mx_table_create("main_groups,subsets,solvents");
    for (int i = 0; i < overview->census.pair_count && i < pair_limit; i++) {
        const mx_missing_pair *pair = &overview->census.pairs[i];
        mx_table_take_text(table, mx_format("%s / %s", pair->first_name, pair->second_name));
        mx_table_integer(table, pair->subsets);
        mx_table_take_text(table, mx_overview_list_solvents(overview->study, pair->solvents,
                                                            pair->solvent_count, name_limit));
    }
    return table;
}

json_t *mx_overview_missing_json(const mx_overview *overview) {
    json_t *pairs = json_array();
    for (int i = 0; i < overview->census.pair_count; i++) {
        const mx_missing_pair *pair = &overview->census.pairs[i];
        json_t *solvents = mx_json_subset(overview->study, pair->solvents, pair->solvent_count);
        json_array_append_new(pairs,
                              json_pack("{s[ss]soso}", "main_groups", pair->first_name, pair->second_name,
                                        "subsets", mx_json_count(pair->subsets), "solvents", solvents));
    }
    return pairs;
}
