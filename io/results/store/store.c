#include "io/results/store/store.h"

#include <stdlib.h>
#include <time.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "io/results/file/writer.h"
#include "io/results/hdf/hdf.h"
#include "io/results/store/folder.h"

/* Bounds the time that syncing a part can take. */
enum { MOST_ROWS_PER_PART = 2000000 };
/* A run's first part is a draft of the result: it has each row in its final place. If the run ends this soon,
 * too little is at stake for a checkpoint and a join, and the draft becomes the result. */
static const double DRAFT_SECONDS = 10;
/* Batches may wait for their turn up to one from each rank, and to these bytes. */
enum { MOST_BYTES_WAITING = 96 << 20 };

struct mx_store {
    mx_store_settings settings;
    mx_folder folder;
    mx_collection collection;
    bool finished, may_replace, saved_since_signal, saved_identity;

    mx_arrivals waiting;

    /* The part being written. */
    mx_writer *writer;
    bool in_place;
    double draft_until;
    mx_run_facts part;
    mx_row_lists part_shortlist;
    uint64_t part_rows;
    double part_started, saved_at; /* the second is when nothing was last unsaved */
};

static void begin_part(mx_store *store, double started, int launches) {
    mx_run_facts *part = &store->part;
    mx_facts_free(part);
    *part = mx_facts_create(store->collection.space, &store->settings.plan);
    part->launches = launches;
    mx_facts_rank(part, store->settings.rank_count - 1);
    part->versions = mx_versions_now();
    mx_hdf_version(part->versions.hdf5, sizeof part->versions.hdf5);
    snprintf(part->versions.mpi, sizeof part->versions.mpi, "%s", store->settings.mpi_version);
    struct tm date;
    strftime(part->started, sizeof part->started, "%Y-%m-%dT%H:%M:%SZ",
             gmtime_r(&(time_t){time(NULL)}, &date));
    store->part_started = started;
    store->saved_at = store->waiting.count == 0 ? started : store->saved_at;
    store->part_rows = 0;
    mx_row_lists_free(&store->part_shortlist);
    store->part_shortlist = mx_row_lists_create(store->collection.space->shortlist_layouts,
                                                mx_plan_candidates(&store->settings.plan));
}

static mx_code publish(mx_store *store, mx_writer *writer, const mx_run_facts *facts, const char *path,
                       mx_error *error) {
    mx_code code = mx_writer_finish(writer, facts, NULL, error);
    if (code == MX_OK && (code = mx_lock_check(store->folder.lock, error)) == MX_OK)
        code = mx_writer_publish(writer, path, error);
    if (code != MX_OK)
        mx_lock_check(store->folder.lock, error); /* if the lock is lost, that is the cause to give */
    mx_writer_free(writer);
    return code;
}

static void require_writer(mx_store *store) {
    const mx_collection *collection = &store->collection;
    if (store->writer)
        return;
    store->writer = mx_writer_create_part(mx_lock_temporary(store->folder.lock), store->settings.output,
                                          collection->space, collection->identity_checksum);
    store->in_place = !store->settings.plan.keep && mx_facts_total(&collection->facts).covered == 0;
    store->draft_until = mx_clock_seconds() + DRAFT_SECONDS;
}

static bool has_draft(const mx_store *store) {
    return store->writer && store->in_place && mx_clock_seconds() < store->draft_until;
}

static bool is_all_solved(const mx_store *store) {
    mx_size_facts saved = mx_facts_total(&store->collection.facts);
    return saved.covered + mx_facts_total(&store->part).covered == saved.assigned;
}

/* A run that is about to end needs none. */
static mx_code require_identity(mx_store *store, mx_error *error) {
    if (store->saved_identity || is_all_solved(store))
        return MX_OK;
    const mx_space *space = store->collection.space;
    mx_run_facts nothing = mx_facts_create(space, &store->settings.plan);
    char *temporary = mx_format("%s-identity", mx_lock_temporary(store->folder.lock));
    mx_writer *writer =
        mx_writer_create(temporary, store->settings.output, space, (uint64_t[MX_MAX_SIZE + 1]){0});
    free(temporary);
    store->saved_identity = true;
    return publish(store, writer, &nothing, store->folder.identity, error);
}

static void time_part(mx_store *store) {
    mx_run_facts *part = &store->part;
    part->wall_seconds = mx_clock_seconds() - store->part_started;
    store->part_started += part->wall_seconds;
    for (mx_rank_facts *rank = part->ranks; rank < part->ranks + part->rank_count; rank++)
        rank->waiting_seconds = part->wall_seconds - rank->solving_seconds - rank->writing_seconds;
}

static mx_code write_part(mx_store *store, mx_error *error) {
    require_writer(store);
    if (store->collection.has_shortlist)
        mx_writer_put_shortlist(store->writer, &store->part_shortlist);
    char *path = mx_folder_name_next_part(&store->folder);
    mx_code code = publish(store, store->writer, &store->part, path, error);
    store->writer = NULL;
    if (code == MX_OK)
        mx_path_list_add(&store->collection.paths, path);
    else
        free(path);
    return code;
}

static void count_part(mx_store *store) {
    mx_facts_add_part(&store->collection.facts, &store->part);
    store->collection.stored_rows += store->part_rows;
}

/* The time that this takes belongs to the next part. */
static mx_code save_part(mx_store *store, mx_error *error) {
    time_part(store);
    if (require_identity(store, error) != MX_OK || write_part(store, error) != MX_OK)
        return MX_RUNTIME_FAILURE;
    count_part(store);
    begin_part(store, store->part_started, 0);
    store->part.ranks[0].writing_seconds = mx_clock_seconds() - store->part_started;
    return MX_OK;
}

/* An empty part ties the permission to replace the output to this space. */
static mx_code start_afresh(mx_store *store, mx_error *error) {
    const mx_space *space = store->collection.space;
    mx_collection_free(&store->collection);
    store->collection = mx_collection_create(space, &store->settings.plan);
    mx_folder_clear(&store->folder);
    if (!store->may_replace)
        return MX_OK;
    mx_code code = save_part(store, error);
    return code == MX_OK ? mx_folder_mark_replacing(&store->folder, error) : code;
}

static mx_code resume_or_start(mx_store *store, mx_error *error) {
    const mx_store_settings *settings = &store->settings;
    store->may_replace = mx_file_exists(settings->output);
    if (settings->resume) {
        mx_code code = mx_folder_restore(&store->folder, &store->collection, settings->notes,
                                         settings->interrupted, &store->finished, error);
        if (store->finished)
            mx_folder_clear(&store->folder);
        else if (code == MX_OK)
            mx_collection_expect_rows(&store->collection, settings->output, settings->notes);
        if (code != MX_BAD_INPUT || !settings->force)
            return code;
    }
    if (settings->force)
        return start_afresh(store, error);
    if (store->may_replace)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s exists; --force overwrites it, and --resume continues an unfinished run",
                       settings->output);
    if (store->folder.had_work)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s holds an unfinished run; --resume continues it, and --force discards it",
                       mx_lock_folder(store->folder.lock));
    return MX_OK;
}

mx_code mx_store_open(const mx_space *space, const mx_store_settings *settings, mx_store **store,
                      mx_error *error) {
    mx_store *opened = mx_allocate(1, sizeof *opened);
    opened->settings = *settings;
    opened->collection = mx_collection_create(space, &settings->plan);
    begin_part(opened, settings->started, 1);
    mx_code code = mx_folder_open(&opened->folder, settings->output, settings->notes, error);
    if (code == MX_OK)
        code = resume_or_start(opened, error);
    if (code != MX_OK)
        mx_store_close(opened);
    *store = code == MX_OK ? opened : NULL;
    return code;
}

void mx_store_close(mx_store *store) {
    if (!store)
        return;
    mx_writer_free(store->writer);
    mx_folder_close(&store->folder);
    mx_arrivals_free(&store->waiting);
    mx_facts_free(&store->part);
    mx_row_lists_free(&store->part_shortlist);
    mx_collection_free(&store->collection);
    free(store);
}

bool mx_store_is_finished(const mx_store *store) {
    return store->finished;
}

const mx_run_facts *mx_store_facts(const mx_store *store) {
    return &store->collection.facts;
}

mx_row_filter mx_store_filter(const mx_store *store, int size) {
    const mx_collection *collection = &store->collection;
    return (mx_row_filter){store->settings.plan, mx_best_cutoff(&collection->kept[size]),
                           collection->has_shortlist, collection->shortlist.sizes[size].cutoff};
}

static mx_code store_rows(mx_store *store, const mx_arrival *arrival, mx_error *error) {
    const mx_layout *layout = arrival->layout;
    bool all = !store->settings.plan.keep;
    mx_code code = MX_OK;
    require_writer(store);
    for (size_t i = 0; i < arrival->batch.row_count && code == MX_OK; i++) {
        const mx_packed_row *row = mx_row_at(layout, arrival->batch.rows, i);
        bool wanted = mx_collection_note(&store->collection, layout->size, row);
        store->part_rows += wanted;
        if (wanted && !all)
            code = mx_writer_append(store->writer, layout->size, row, error);
    }
    uint64_t place = store->in_place ? arrival->positions.begin : MX_NEXT_PLACE;
    return all ? mx_writer_put_batch(store->writer, layout->size, place, &arrival->batch, error) : code;
}

static mx_code add_to_part(mx_store *store, const mx_arrival *arrival, mx_error *error) {
    const mx_batch_contents *batch = &arrival->batch;
    mx_range positions = arrival->positions;
    int size = arrival->layout->size;
    mx_collection *collection = &store->collection;
    mx_code code = store_rows(store, arrival, error);
    for (size_t i = 0; i < batch->shortlist_count; i++) {
        const mx_packed_row *row =
            mx_row_at(&collection->space->shortlist_layouts[size], batch->shortlist, i);
        if (mx_row_list_offer(&collection->shortlist.sizes[size], row))
            mx_row_list_offer(&store->part_shortlist.sizes[size], row);
    }
    mx_facts_add_work(&store->part, size, &batch->tally, arrival->rank, arrival->seconds);
    mx_ranges_add(&store->part.sizes[size].positions, positions.begin, positions.end);
    store->part.sizes[size].covered += positions.end - positions.begin;
    store->part.ranks[arrival->rank].subsets += positions.end - positions.begin;
    if (code != MX_OK)
        mx_lock_check(store->folder.lock, error); /* if the lock is lost, that is the cause to give */
    return code;
}

/* Takes it, and adds those that were waiting for it too. */
static mx_code add_waiting(mx_store *store, mx_arrival *arrival, mx_error *error) {
    mx_code code = MX_OK;
    while (arrival) {
        code = add_to_part(store, arrival, error);
        mx_arrival *next = code == MX_OK ? mx_arrivals_take_next(&store->waiting, arrival) : NULL;
        free(arrival);
        arrival = next;
    }
    return code;
}

static mx_code shorten_queue(mx_store *store, size_t most_bytes, mx_error *error) {
    mx_code code = MX_OK;
    while (code == MX_OK && store->waiting.bytes > most_bytes)
        code = add_waiting(store, mx_arrivals_take_first(&store->waiting), error);
    return code;
}

/* With --keep few rows are stored, and their cutoffs are wanted at once. */
static bool may_wait(const mx_store *store, const mx_arrival *arrival) {
    uint64_t begin = arrival->positions.begin;
    mx_ranges before = {1, 1, &(mx_range){begin - 1, begin}};
    return !store->settings.plan.keep && begin > 0 && begin < arrival->positions.end &&
           !mx_ranges_overlap(&store->part.sizes[arrival->layout->size].positions, &before) &&
           !mx_ranges_overlap(&store->collection.facts.sizes[arrival->layout->size].positions, &before);
}

mx_code mx_store_add(mx_store *store, const mx_arrival *arrival, mx_error *error) {
    double start = mx_clock_seconds();
    mx_code code;
    if (may_wait(store, arrival)) {
        size_t most = (size_t)store->settings.rank_count * MX_BATCH_BYTES;
        mx_arrivals_hold(&store->waiting, arrival);
        code = shorten_queue(store, most < MOST_BYTES_WAITING ? most : MOST_BYTES_WAITING, error);
    } else if ((code = add_to_part(store, arrival, error)) == MX_OK) {
        code = add_waiting(store, mx_arrivals_take_next(&store->waiting, arrival), error);
    }
    store->part.ranks[0].writing_seconds += mx_clock_seconds() - start;
    return code;
}

/* A launch leaves a part even if it solved nothing, to be counted. */
static mx_code save_everything(mx_store *store, bool last, mx_error *error) {
    mx_code code = shorten_queue(store, 0, error);
    bool unsaved = store->writer || (last && store->part.launches > 0);
    return code == MX_OK && unsaved ? save_part(store, error) : code;
}

/* After a signal, waiting for the last chunks is a risk: a rank may be dead, and SIGKILL near. */
mx_code mx_store_tick(mx_store *store, mx_error *error) {
    bool urgent = !store->saved_since_signal && store->settings.interrupted && store->settings.interrupted();
    store->saved_since_signal |= urgent;
    if (urgent || mx_clock_seconds() - store->saved_at >= store->settings.checkpoint_seconds)
        return save_everything(store, false, error);
    return store->part_rows >= MOST_ROWS_PER_PART && !has_draft(store) ? save_part(store, error) : MX_OK;
}

static mx_code assemble(mx_store *store, mx_assembly_kind kind, const char *path, bool (*interrupted)(void),
                        mx_error *error) {
    mx_assembly assembly = {.kind = kind,
                            .refine = store->settings.refine,
                            .draft = store->writer,
                            .lock = store->folder.lock,
                            .name = store->settings.output,
                            .path = path,
                            .may_replace = store->may_replace || path == store->folder.partial,
                            .interrupted = interrupted,
                            .started = store->part_started};
    return mx_collection_assemble(&store->collection, &assembly, error);
}

/* The partial result that this launch resumed must become a part before a preview takes its name. */
static mx_code write_preview(mx_store *store, const char *path, mx_error *error) {
    const mx_path_list *paths = &store->collection.paths;
    if (paths->count > 0 && mx_file_is_same(paths->items[0], path)) {
        char *part = mx_folder_name_next_part(&store->folder);
        int cause = mx_file_publish(path, part, true);
        free(part);
        if (cause != 0)
            return mx_file_fail(error, store->settings.output, cause, false);
    }
    return assemble(store, MX_ASSEMBLE_PREVIEW, path, NULL, error);
}

static mx_code write_partial(mx_store *store, const char *path, mx_error *error) {
    if (store->collection.stored_rows > store->settings.most_rows_to_join)
        return write_preview(store, path, error);
    mx_code code = assemble(store, MX_ASSEMBLE_UNFINISHED, path, NULL, error);
    if (code == MX_OK)
        mx_folder_remove_parts(&store->folder);
    return code;
}

static mx_code write_whole(mx_store *store, const char *path, mx_error *error) {
    mx_assembly_kind kind =
        store->settings.plan.shard_count == 1 ? MX_ASSEMBLE_FINAL : MX_ASSEMBLE_UNFINISHED;
    mx_code code = assemble(store, kind, path, store->settings.interrupted, error);
    if (code == MX_OK)
        mx_folder_clear(&store->folder);
    return code;
}

/* If a signal stops that, the draft is saved as a part after all. */
static mx_code finish_draft(mx_store *store, const char *path, mx_error *error) {
    time_part(store);
    count_part(store);
    mx_code code = write_whole(store, path, error);
    if (code == MX_STOPPED_EARLY && write_part(store, error) != MX_OK)
        code = MX_RUNTIME_FAILURE;
    if (code != MX_OK && code != MX_STOPPED_EARLY) { /* nothing is saved */
        mx_facts_free(&store->collection.facts);
        store->collection.facts = mx_facts_create(store->collection.space, &store->settings.plan);
    }
    return code;
}

mx_code mx_store_finish(mx_store *store, const char **path, mx_error *error) {
    *path = mx_lock_output(store->folder.lock);
    mx_code code = shorten_queue(store, 0, error);
    if (code == MX_OK && has_draft(store) && is_all_solved(store))
        code = finish_draft(store, *path, error);
    else if (code == MX_OK && (code = save_everything(store, true, error)) == MX_OK)
        code = is_all_solved(store) ? write_whole(store, *path, error) : MX_STOPPED_EARLY;
    if (code != MX_STOPPED_EARLY)
        return code;
    *path = mx_folder_partial(&store->folder);
    code = write_partial(store, *path, error);
    return code == MX_OK ? MX_STOPPED_EARLY : code;
}
