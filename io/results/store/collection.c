#include "io/results/store/collection.h"

#include <inttypes.h>

#include "core/base/memory.h"
#include "io/results/file/checksum.h"

mx_collection mx_collection_create(const mx_space *space, const mx_plan *plan) {
    uint64_t candidates = mx_plan_candidates(plan);
    mx_collection collection = {
        .space = space,
        .identity_checksum = mx_checksum_text(space->identity),
        .facts = mx_facts_create(space, plan),
        .leaders = mx_row_lists_create(
            space->layouts, plan->keep && candidates < MX_REFINED_COUNT ? candidates : MX_REFINED_COUNT),
        .has_shortlist = plan->keep > 0 && space->shortlist,
        .shortlist = mx_row_lists_create(space->shortlist_layouts, candidates)};
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        collection.kept[size] = mx_best_of_space(space, plan->keep ? candidates : 0);
    return collection;
}

void mx_collection_free(mx_collection *collection) {
    for (int size = 0; size <= MX_MAX_SIZE; size++) {
        mx_best_free(&collection->kept[size]);
        mx_bytes_free(&collection->failed[size]);
    }
    mx_row_lists_free(&collection->leaders);
    mx_row_lists_free(&collection->shortlist);
    mx_path_list_free(&collection->paths);
    mx_facts_free(&collection->facts);
}

bool mx_collection_note(mx_collection *collection, int size, const mx_packed_row *row) {
    if (row->status == MX_STATUS_OPTIMAL)
        mx_row_list_offer(&collection->leaders.sizes[size], row);
    if (!collection->facts.plan.keep)
        return true;
    if (row->status == MX_STATUS_FAILED)
        mx_bytes_append(&collection->failed[size], &row->index, sizeof row->index);
    return row->status == MX_STATUS_FAILED ||
           mx_best_offer(&collection->kept[size], row->objective, row->index);
}

static mx_code note_row(void *context, const mx_layout *layout, const mx_packed_row *row, mx_error *error) {
    (void)error;
    mx_collection *collection = context;
    mx_collection_note(collection, layout->size, row);
    collection->stored_rows++;
    return MX_OK;
}

/* The file's space does not differ from the collection's, so their rows are packed alike. */
static void note_shortlist(mx_collection *collection, const mx_results *file) {
    mx_row_lists stored;
    if (mx_results_shortlist(file, &stored) == MX_SHORTLIST_SOUND)
        mx_row_lists_add(&collection->shortlist, &stored);
    else if (mx_facts_total(mx_results_facts(file)).covered > 0)
        collection->has_shortlist = false;
    mx_row_lists_free(&stored);
}

mx_code mx_collection_add(mx_collection *collection, mx_results *file, mx_error *error) {
    mx_code code = mx_results_require_intact(file, error);
    if (code != MX_OK)
        return code;
    note_shortlist(collection, file);
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        if (mx_results_visit(file, size, note_row, collection, error) != MX_OK)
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

mx_code mx_collection_compare(const mx_collection *collection, const mx_results *file, mx_error *error) {
    const mx_plan *before = &mx_results_facts(file)->plan, *now = &collection->facts.plan;
    if (mx_results_differs(file, collection->space, error))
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
