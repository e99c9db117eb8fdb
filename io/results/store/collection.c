#include "io/results/store/collection.h"

#include <inttypes.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "io/input/study/study_json.h"
#include "io/results/distinct/group.h"
#include "io/results/file/open_file.h"

mx_collection mx_collection_create(const mx_study *study, const mx_plan *plan) {
    mx_collection collection = {.study = study,
                                .facts = mx_facts_create(study, plan),
                                .keeps_distinct = plan->keep > 0,
                                .distinct = mx_distinct_lists_create(study, mx_plan_candidates(plan))};
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        collection.best_rows[size] =
            mx_best_create(study, plan->keep ? mx_plan_candidates(plan) : MX_REFINED_COUNT);
    return collection;
}

void mx_collection_free(mx_collection *collection) {
    for (int size = 0; size <= MX_MAX_SIZE; size++) {
        mx_best_free(&collection->best_rows[size]);
        mx_bytes_free(&collection->failed[size]);
    }
    mx_distinct_lists_free(&collection->distinct);
    mx_path_list_free(&collection->paths);
    mx_facts_free(&collection->facts);
}

bool mx_collection_note(mx_collection *collection, int size, const mx_score *score) {
    bool is_best = score->status == MX_STATUS_OPTIMAL &&
                   mx_best_offer(&collection->best_rows[size], score->objective, score->index);
    if (!collection->facts.plan.keep)
        return true;
    if (score->status == MX_STATUS_FAILED)
        mx_bytes_append(&collection->failed[size], &score->index, sizeof score->index);
    return is_best || score->status == MX_STATUS_FAILED;
}

typedef struct {
    mx_collection *collection;
    int size;
} noting;

static void note_row(void *context, const mx_score *score) {
    noting *self = context;
    mx_collection_note(self->collection, self->size, score);
    self->collection->stored_rows++;
}

/* The file's study equals the collection's, so their rows are packed alike. */
static void note_distinct_rows(mx_collection *collection, const mx_results *file) {
    mx_distinct_lists stored;
    if (mx_distinct_group_read(&file->hdf, &file->study, &stored) == MX_DISTINCT_SOUND)
        mx_distinct_lists_add(&collection->distinct, &stored);
    else if (mx_facts_total(&file->facts).covered > 0)
        collection->keeps_distinct = false;
    mx_distinct_lists_free(&stored);
}

mx_code mx_collection_add(mx_collection *collection, mx_results *file, mx_error *error) {
    mx_code code = mx_results_require_intact(file, error);
    if (code != MX_OK)
        return code;
    note_distinct_rows(collection, file);
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        if (mx_results_scan(file, size, note_row, &(noting){collection, size}, error) != MX_OK)
            return MX_RUNTIME_FAILURE; /* it was readable a moment ago, and some rows are noted */
    mx_path_list_add(&collection->paths, mx_format("%s", mx_results_path(file)));
    collection->refined |= mx_results_facts(file)->complete;
    return MX_OK;
}

bool mx_collection_will_refine(const mx_collection *collection) {
    const mx_plan *plan = &collection->facts.plan;
    return plan->method == MX_METHOD_SCREEN && plan->shard_count == 1 && !collection->refined;
}

void mx_collection_expect_rows(mx_collection *collection, const char *name, FILE *notes) {
    mx_versions now = mx_versions_now();
    mx_size_facts total = mx_facts_total(&collection->facts);
    if (total.covered < total.assigned || mx_collection_will_refine(collection))
        mx_facts_compare_versions(&collection->facts, &now);
    if (collection->facts.mixed[0] && notes)
        fprintf(notes,
                "warning: %s will hold rows from %s, so bit-for-bit equality with an unbroken run is lost\n",
                name, collection->facts.mixed);
}

/* Shards of one study from two releases differ in remarks, such as melting points. */
static bool differ_in_remarks_only(const mx_study *a, const mx_study *b) {
    return a->solvent_count == b->solvent_count && (mx_study_continues(a, b) || mx_study_continues(b, a));
}

mx_code mx_collection_compare(const mx_collection *collection, const mx_results *file, mx_error *error) {
    const mx_plan *before = &mx_results_facts(file)->plan, *now = &collection->facts.plan;
    if (mx_study_difference(&file->study, collection->study, error->message, sizeof error->message) &&
        !differ_in_remarks_only(&file->study, collection->study))
        return MX_BAD_INPUT;
    if (before->method != now->method)
        return mx_fail(error, MX_BAD_INPUT, "--solver was %s and is now %s", mx_method_names[before->method],
                       mx_method_names[now->method]);
    if (before->keep == now->keep)
        return MX_OK;
    char was[24] = "not given", is[24] = "not given";
    if (before->keep)
        snprintf(was, sizeof was, "%" PRIu64, before->keep);
    if (now->keep)
        snprintf(is, sizeof is, "%" PRIu64, now->keep);
    return mx_fail(error, MX_BAD_INPUT, "--keep was %s and is now %s", was, is);
}

bool mx_assembly_must_stop(const mx_assembly *assembly) {
    return assembly->interrupted && assembly->interrupted() && mx_clock_seconds() - assembly->started > 1;
}
