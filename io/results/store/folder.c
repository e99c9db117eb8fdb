#include "io/results/store/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"

#define PART_PATTERN "part-[0-9]*.h5"
#define IDENTITY_NAME "identity.h5"
#define PARTIAL_NAME "partial.h5"

static mx_path_list list_parts(const mx_folder *folder) {
    return mx_file_list(mx_lock_folder(folder->lock), PART_PATTERN);
}

/* Earlier releases put the identity into every part. The output comes last, as it may be an older run's that
 * is to be replaced. */
char *mx_folder_other_identity(const char *output, const mx_space *space) {
    char *resolved = mx_file_resolve(output), *folder = mx_format("%s" MX_PARTS_SUFFIX, resolved);
    mx_path_list paths = mx_file_list(folder, PART_PATTERN);
    if (paths.count > 0) {
        char *first = paths.items[0];
        paths.items[0] = mx_format("%s/" IDENTITY_NAME, folder);
        mx_path_list_add(&paths, first);
    }
    mx_path_list_add(&paths, mx_format("%s/" PARTIAL_NAME, folder));
    mx_path_list_add(&paths, resolved);
    mx_results *file = NULL;
    mx_error ignored;
    for (size_t i = 0; i < paths.count && !file; i++)
        mx_results_open_any(paths.items[i], space, &file, &ignored);
    char *identity =
        file && mx_results_space(file) != space ? mx_format("%s", mx_results_space(file)->identity) : NULL;
    mx_results_close(file);
    mx_path_list_free(&paths);
    free(folder);
    return identity;
}

mx_code mx_folder_open(mx_folder *folder, const char *output, FILE *notes, mx_error *error) {
    *folder = (mx_folder){0};
    mx_code code = mx_lock_take(output, notes, &folder->lock, error);
    if (code != MX_OK)
        return code;
    folder->marker = mx_format("%s/replace", mx_lock_folder(folder->lock));
    folder->partial = mx_format("%s/" PARTIAL_NAME, mx_lock_folder(folder->lock));
    folder->identity = mx_format("%s/" IDENTITY_NAME, mx_lock_folder(folder->lock));
    folder->replacing = mx_file_exists(folder->marker);
    mx_path_list parts = list_parts(folder);
    if (parts.count > 0)
        folder->last_part = strtoul(strrchr(parts.items[parts.count - 1], '-') + 1, NULL, 10);
    folder->had_work = parts.count > 0 || folder->replacing;
    mx_path_list_free(&parts);
    return MX_OK;
}

void mx_folder_close(mx_folder *folder) {
    if (folder->lock && mx_lock_check(folder->lock, &(mx_error){{0}}) == MX_OK) {
        mx_path_list parts = list_parts(folder);
        if (parts.count == 0)
            unlink(folder->identity);
        mx_path_list_free(&parts);
    }
    mx_lock_release(folder->lock);
    free(folder->identity);
    free(folder->marker);
    free(folder->partial);
    *folder = (mx_folder){0};
}

char *mx_folder_name_next_part(mx_folder *folder) {
    return mx_format("%s/part-%08lu.h5", mx_lock_folder(folder->lock), ++folder->last_part);
}

const char *mx_folder_partial(const mx_folder *folder) {
    return folder->replacing ? folder->partial : mx_lock_output(folder->lock);
}

mx_code mx_folder_mark_replacing(mx_folder *folder, mx_error *error) {
    int descriptor = open(folder->marker, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return mx_file_fail(error, folder->marker, errno, true);
    close(descriptor);
    folder->replacing = true;
    return MX_OK;
}

void mx_folder_remove_parts(const mx_folder *folder) {
    mx_path_list parts = list_parts(folder);
    for (size_t i = 0; i < parts.count; i++)
        unlink(parts.items[i]);
    mx_path_list_free(&parts);
}

void mx_folder_clear(mx_folder *folder) {
    unlink(folder->marker);
    unlink(folder->partial);
    mx_folder_remove_parts(folder);
    folder->replacing = false;
}

static mx_code refuse(const mx_folder *folder, const mx_error *change, mx_error *error) {
    return mx_fail(error, MX_BAD_INPUT,
                   "cannot resume %s: %s; undo that change, or start afresh with --force",
                   mx_lock_output(folder->lock), change->message);
}

static mx_code require_same_run(const mx_folder *folder, const mx_collection *collection,
                                const mx_results *file, mx_error *error) {
    const mx_plan *before = &mx_results_facts(file)->plan, *now = &collection->facts.plan;
    mx_error change;
    mx_code code = mx_collection_compare(collection, file, &change);
    if (code == MX_OK && (before->shard != now->shard || before->shard_count != now->shard_count))
        code = mx_fail(&change, MX_BAD_INPUT, "--shard was %d/%d and is now %d/%d", before->shard,
                       before->shard_count, now->shard, now->shard_count);
    return code == MX_OK ? MX_OK : refuse(folder, &change, error);
}

static mx_code collect(mx_collection *collection, mx_results *file, mx_error *error) {
    mx_code code = mx_collection_add(collection, file, error);
    if (code == MX_OK)
        mx_facts_add_part(&collection->facts, mx_results_facts(file));
    return code;
}

static bool is_finished(const mx_run_facts *facts) {
    mx_size_facts total = mx_facts_total(facts);
    return total.covered == total.assigned && (facts->complete || facts->plan.shard_count > 1);
}

static mx_code collect_partial(mx_collection *collection, mx_results *file, bool *finished, mx_error *error) {
    mx_error damage;
    mx_code code = *finished ? mx_results_require_intact(file, &damage) : collect(collection, file, &damage);
    if (code == MX_OK)
        return MX_OK;
    *finished = false;
    return mx_fail(error, code, "%s%s", damage.message,
                   code == MX_BAD_INPUT ? "; --force solves it again" : "");
}

/* A preview holds nothing that its parts do not, and they are what the run is compared with. */
static mx_code restore_partial(const mx_folder *folder, mx_collection *collection, bool *finished,
                               mx_error *error) {
    mx_results *file;
    mx_code code = mx_results_open_any(mx_folder_partial(folder), collection->space, &file, error);
    if (code != MX_OK)
        return code;
    if (mx_results_facts(file)->preview) {
        if (folder->last_part == 0)
            code =
                mx_fail(error, MX_BAD_INPUT,
                        "cannot resume %s: its rows are in %s, which is missing; start afresh with --force",
                        mx_results_path(file), mx_lock_folder(folder->lock));
    } else {
        code = require_same_run(folder, collection, file, error);
        *finished = code == MX_OK && !folder->replacing && is_finished(mx_results_facts(file));
        if (code == MX_OK)
            code = collect_partial(collection, file, finished, error);
    }
    mx_results_close(file);
    return code;
}

static bool overlaps(const mx_collection *collection, const mx_results *file) {
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        if (mx_ranges_overlap(&collection->facts.sizes[size].positions,
                              &mx_results_facts(file)->sizes[size].positions))
            return true;
    return false;
}

/* A damaged part is left where it is, in case it was only unreadable for the moment, and is solved again. */
static mx_code restore_part(const mx_folder *folder, mx_collection *collection, const char *path, FILE *notes,
                            mx_error *error) {
    mx_results *file;
    mx_error damage;
    bool intact = false, foreign;
    mx_code code = MX_OK,
            reading = mx_results_open_part(path, collection->space, collection->identity_checksum, &file,
                                           &foreign, &damage);
    if (foreign)
        return refuse(folder, &damage, error);
    if (reading == MX_OK && require_same_run(folder, collection, file, error) != MX_OK) {
        reading = mx_results_verify(file, &intact, &damage);
        code = intact ? MX_BAD_INPUT : MX_OK;
        if (reading == MX_OK && !intact)
            reading = mx_fail(&damage, MX_BAD_INPUT, "%s is damaged: its checksum does not match", path);
    } else if (reading == MX_OK && !overlaps(collection, file)) {
        reading = collect(collection, file, &damage);
    }
    mx_results_close(file);
    if (reading == MX_RUNTIME_FAILURE)
        return mx_fail(error, reading, "%s", damage.message);
    if (reading != MX_OK && notes)
        fprintf(notes, "warning: %s; its %s are solved again\n", damage.message, collection->space->noun);
    return code;
}

/* Only to name what has changed: the parts can do without it. */
static mx_code compare_identity(const mx_folder *folder, const mx_collection *collection, mx_error *error) {
    mx_results *file;
    mx_error ignored;
    bool intact = false;
    if (mx_results_open_any(folder->identity, collection->space, &file, &ignored) == MX_OK)
        mx_results_verify(file, &intact, &ignored);
    mx_code code = intact ? require_same_run(folder, collection, file, error) : MX_OK;
    mx_results_close(file);
    return code;
}

mx_code mx_folder_restore(mx_folder *folder, mx_collection *collection, FILE *notes,
                          bool (*interrupted)(void), bool *finished, mx_error *error) {
    *finished = false;
    mx_code code = MX_OK;
    if (mx_file_exists(mx_folder_partial(folder)))
        code = restore_partial(folder, collection, finished, error);
    mx_path_list parts = list_parts(folder);
    if (parts.count > 0 && code == MX_OK && !*finished)
        code = compare_identity(folder, collection, error);
    for (size_t i = 0; i < parts.count && code == MX_OK && !*finished; i++) {
        if (interrupted && interrupted())
            code = mx_fail(error, MX_STOPPED_EARLY,
                           "stopped by a signal while reading the checkpoints; --resume continues");
        else
            code = restore_part(folder, collection, parts.items[i], notes, error);
    }
    mx_path_list_free(&parts);
    return code;
}
