#include "io/results/store/shards.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "io/results/store/folder.h"

enum { MOST_GAPS_LISTED = 20 };

typedef struct {
    int shard;
    const char *path;
} member;

typedef struct {
    mx_results *first; /* whose space and options the others must have */
    int shard_count;
    mx_refiner refine;
    mx_collection collection;
} merger;

static mx_code check_member(const merger *self, const mx_results *file, mx_error *error) {
    const mx_run_facts *facts = mx_results_facts(file);
    const char *path = mx_results_path(file), *first = mx_results_path(self->first);
    mx_size_facts total = mx_facts_total(facts);
    mx_error change;
    if (total.covered < total.assigned || facts->preview)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s (shard %d/%d) is unfinished, which leaves a gap: it covers %" PRIu64
                       " of its %" PRIu64 " %s; finish it with run --resume",
                       path, facts->plan.shard, facts->plan.shard_count, total.covered, total.assigned,
                       self->collection.space->noun);
    if (mx_collection_compare(&self->collection, file, &change) != MX_OK)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s is of another %s or run than %s: from the one to the other, %s", path,
                       self->collection.space->kind, first, change.message);
    if (facts->plan.shard_count != self->shard_count)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s is one of %d shards and %s is one of %d, so they overlap or leave gaps", path,
                       facts->plan.shard_count, first, self->shard_count);
    return MX_OK;
}

static int compare_members(const void *first, const void *second) {
    const member *a = first, *b = second;
    return a->shard != b->shard ? a->shard - b->shard : strcmp(a->path, b->path);
}

static mx_code refuse_gaps(const merger *self, const member *members, int count, mx_error *error) {
    char *list = NULL;
    int missing = self->shard_count - count;
    for (int shard = 0, seen = 0, listed = 0; shard < self->shard_count && listed < MOST_GAPS_LISTED;
         shard++) {
        if (seen < count && members[seen].shard == shard)
            seen++;
        else
            mx_append(&list, "%s%d/%d", listed++ ? ", " : "", shard, self->shard_count);
    }
    mx_fail(error, MX_BAD_INPUT, "the shards leave a gap: %s %s%s %s missing",
            missing > 1 ? "shards" : "shard", list, missing > MOST_GAPS_LISTED ? " and more" : "",
            missing > 1 ? "are" : "is");
    free(list);
    return MX_BAD_INPUT;
}

/* Reads no rows, so that a mistake is refused at once. Sorts the members by shard. */
static mx_code check_members(const merger *self, member *members, int count, mx_error *error) {
    mx_code code = MX_OK;
    for (int i = 0; i < count && code == MX_OK; i++) {
        mx_results *file;
        code = mx_results_open_any(members[i].path, self->collection.space, &file, error);
        if (code == MX_OK) {
            members[i].shard = mx_results_facts(file)->plan.shard;
            code = check_member(self, file, error);
        }
        mx_results_close(file);
    }
    qsort(members, (size_t)count, sizeof *members, compare_members);
    for (int i = 1; i < count && code == MX_OK; i++)
        if (members[i].shard == members[i - 1].shard)
            code = mx_fail(error, MX_BAD_INPUT, "%s and %s overlap: both are shard %d/%d",
                           members[i - 1].path, members[i].path, members[i].shard, self->shard_count);
    return code == MX_OK && count < self->shard_count ? refuse_gaps(self, members, count, error) : code;
}

static mx_code collect(mx_collection *collection, const member *members, int count, mx_error *error) {
    mx_code code = MX_OK;
    for (int i = 0; i < count && code == MX_OK; i++) {
        mx_results *file;
        code = mx_results_open_any(members[i].path, collection->space, &file, error);
        if (code == MX_OK)
            code = mx_collection_add(collection, file, error);
        if (code == MX_OK)
            mx_facts_add_shard(&collection->facts, mx_results_facts(file));
        mx_results_close(file);
    }
    for (mx_size_facts *size = collection->facts.sizes; size <= collection->facts.sizes + MX_MAX_SIZE; size++)
        mx_ranges_add(&size->positions, 0, size->subsets);
    return code;
}

static mx_code write_output(merger *self, const member *members, int count, const char *output, bool force,
                            FILE *notes, mx_error *error) {
    double started = mx_clock_seconds();
    mx_folder folder;
    mx_code code = mx_folder_open(&folder, output, notes, error);
    if (code == MX_OK && !force && mx_file_exists(output))
        code = mx_fail(error, MX_BAD_INPUT, "%s exists; --force overwrites it", output);
    if (code == MX_OK && !force && folder.had_work)
        code = mx_fail(error, MX_BAD_INPUT, "%s holds an unfinished run; --force discards it",
                       mx_lock_folder(folder.lock));
    if (code == MX_OK)
        code = collect(&self->collection, members, count, error);
    if (code == MX_OK) {
        mx_collection_expect_rows(&self->collection, output, notes);
        mx_assembly assembly = {.kind = MX_ASSEMBLE_FINAL,
                                .refine = self->refine,
                                .lock = folder.lock,
                                .name = output,
                                .path = mx_lock_output(folder.lock),
                                .may_replace = force,
                                .started = started};
        code = mx_collection_assemble(&self->collection, &assembly, error);
    }
    if (code == MX_OK)
        mx_folder_clear(&folder);
    mx_folder_close(&folder);
    return code;
}

mx_code mx_shards_merge(const char *const *paths, int count, const char *output, bool force,
                        mx_refiner refine, FILE *notes, mx_error *error) {
    for (int i = 0; i < count; i++)
        if (mx_file_is_same(paths[i], output))
            return mx_fail(error, MX_BAD_INPUT, "the output %s is also one of the shards", output);
    merger self = {.refine = refine};
    mx_code code = mx_results_open_any(paths[0], NULL, &self.first, error);
    if (code != MX_OK)
        return code;
    mx_plan plan = mx_results_facts(self.first)->plan;
    self.shard_count = plan.shard_count;
    plan.shard = 0;
    plan.shard_count = 1;
    self.collection = mx_collection_create(mx_results_space(self.first), &plan);

    member *members = mx_allocate((size_t)count, sizeof *members);
    for (int i = 0; i < count; i++)
        members[i].path = paths[i];
    code = check_members(&self, members, count, error);
    if (code == MX_OK)
        code = write_output(&self, members, count, output, force, notes, error);
    free(members);
    mx_collection_free(&self.collection);
    mx_results_close(self.first);
    return code;
}
