/* Every selected row's place is known beforehand, so the files are read one at a time and their rows are put
 * straight in place. That needs no sorting, and one open input however many there are. */
#include <math.h>

#include "core/base/clock.h"
#include "io/results/store/kept_rows.h"

typedef struct {
    mx_collection *collection;
    const mx_assembly *assembly;
    mx_run_facts facts; /* a shallow copy, so that an assembly that stops leaves no counts behind */
    mx_kept_rows selections[MX_MAX_SIZE + 1];
    mx_row_lists refined, shortlist;
    uint64_t missing_rows;
    mx_writer *writer;
} assembler;

static bool has_shortlist(const assembler *self) {
    return self->collection->has_shortlist && self->assembly->kind != MX_ASSEMBLE_PREVIEW;
}

/* It has a second in which to end by itself. */
static bool must_stop(const mx_assembly *assembly) {
    return assembly->interrupted && assembly->interrupted() && mx_clock_seconds() - assembly->started > 1;
}

/* add_time will count these seconds as the master's writing, or as a worker's waiting. */
void mx_refinement_count(mx_refinement *work, int size, const mx_tally *tally, int rank, double seconds) {
    mx_facts_add_work(work->facts, size, tally, rank, seconds);
    mx_rank_facts *times = &work->facts->ranks[rank];
    *(rank ? &times->waiting_seconds : &times->writing_seconds) -= seconds;
}

static mx_code refine(assembler *self, mx_error *error) {
    const mx_collection *collection = self->collection;
    mx_row_lists_add(&self->refined, &collection->leaders);
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        self->shortlist.sizes[size].dropped = collection->shortlist.sizes[size].dropped;
    mx_refinement work = {collection->space, &self->refined, &collection->shortlist,
                          has_shortlist(self) ? &self->shortlist : NULL, &self->facts};
    return self->assembly->refine.run(self->assembly->refine.context, &work, error);
}

static mx_code select_rows(assembler *self, mx_error *error) {
    mx_assembly_kind kind = self->assembly->kind;
    mx_collection *collection = self->collection;
    const mx_space *space = collection->space;
    const mx_plan *plan = &collection->facts.plan;
    self->refined = mx_row_lists_create(space->layouts, MX_REFINED_COUNT);
    self->shortlist = mx_row_lists_create(space->shortlist_layouts,
                                          kind == MX_ASSEMBLE_FINAL ? plan->keep : mx_plan_candidates(plan));
    for (int size = space->min_size; size <= space->max_size; size++)
        mx_row_list_sort(&collection->leaders.sizes[size]);
    mx_code code = MX_OK;
    if (kind == MX_ASSEMBLE_FINAL && mx_collection_will_refine(collection))
        code = refine(self, error);
    else
        mx_row_lists_add(&self->shortlist, &collection->shortlist);
    for (int size = space->min_size; size <= space->max_size; size++)
        self->selections[size] = mx_kept_rows_create(collection, kind, &self->refined.sizes[size]);
    return code;
}

static mx_code place_row(void *context, const mx_layout *layout, const mx_packed_row *row, mx_error *error) {
    assembler *self = context;
    const mx_kept_rows *selection = &self->selections[layout->size];
    uint64_t place;
    if (must_stop(self->assembly))
        return mx_fail(error, MX_STOPPED_EARLY, "stopped by a signal");
    if (!mx_kept_rows_row(selection, row->index, &place))
        return MX_OK;
    self->missing_rows--;
    return mx_writer_put(self->writer, layout->size, place, mx_kept_rows_latest(selection, row), error);
}

/* Rows of a block whose indices are consecutive, and so their places. */
static mx_code place_run(assembler *self, const mx_block *block, mx_range run, uint64_t index,
                         mx_error *error) {
    const mx_kept_rows *selection = &self->selections[block->layout->size];
    uint64_t count = run.end - run.begin, place, last_place;
    if (!mx_kept_rows_row(selection, index, &place) ||
        !mx_kept_rows_row(selection, index + count - 1, &last_place) || last_place - place != count - 1)
        return MX_OK;
    self->missing_rows -= count;
    return mx_writer_put_block(self->writer, place, block, run, error);
}

static mx_code place_block(assembler *self, const mx_block *block, mx_error *error) {
    const uint64_t *indices = mx_block_value(block, &block->layout->columns[0], 0);
    mx_code code =
        must_stop(self->assembly) ? mx_fail(error, MX_STOPPED_EARLY, "stopped by a signal") : MX_OK;
    for (size_t begin = 0, end = 0; begin < block->count && code == MX_OK; begin = end) {
        while (++end < block->count && indices[end] == indices[end - 1] + 1)
            continue;
        code = place_run(self, block, (mx_range){begin, end}, indices[begin], error);
    }
    return code;
}

/* The file's checksum is carried over, so damage to it since it was written will show in the result. */
static mx_code place_every_row(assembler *self, mx_results *file, mx_error *error) {
    mx_block block = {0};
    mx_code code = MX_OK;
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        for (uint64_t first = 0; first < mx_results_row_count(file, size) && code == MX_OK;
             first += block.count) {
            code = mx_results_read_block(file, size, first, &block, error);
            if (code == MX_OK)
                code = place_block(self, &block, error);
        }
    mx_writer_add_checksum(self->writer, mx_results_rows_checksum(file));
    mx_block_free(&block);
    return code;
}

static mx_code place_selected_rows(assembler *self, mx_results *file, mx_error *error) {
    mx_code code = MX_OK;
    for (int size = 1; size <= MX_MAX_SIZE && code == MX_OK; size++)
        code = mx_results_visit(file, size, place_row, self, error);
    return code;
}

static mx_code place_stored_rows(assembler *self, mx_error *error) {
    const mx_path_list *paths = &self->collection->paths;
    mx_code code = MX_OK;
    for (size_t i = 0; i < paths->count && code == MX_OK; i++) {
        mx_results *file;
        code = mx_results_open_part(paths->items[i], self->collection->space,
                                    self->collection->identity_checksum, &file, &(bool){false}, error);
        if (code == MX_OK)
            code = self->facts.plan.keep ? place_selected_rows(self, file, error)
                                         : place_every_row(self, file, error);
        mx_results_close(file);
    }
    return code == MX_BAD_INPUT ? MX_RUNTIME_FAILURE : code; /* each was sound when it was collected */
}

/* Where every row is stored, they have been placed as they were screened. */
static void put_refined_rows(assembler *self) {
    for (int size = 1; size <= MX_MAX_SIZE; size++) {
        const mx_kept_rows *selection = &self->selections[size];
        for (size_t i = 0; i < self->refined.sizes[size].count; i++) {
            const mx_packed_row *row = mx_row_list_at(selection->refined, i);
            uint64_t place;
            if (mx_kept_rows_row(selection, row->index, &place))
                mx_writer_replace(self->writer, size, place, mx_row_list_find(selection->leaders, row->index),
                                  row);
        }
    }
}

static mx_code place_leaders(assembler *self, mx_error *error) {
    mx_code code = MX_OK;
    for (int size = 1; size <= MX_MAX_SIZE; size++) {
        const mx_row_list *leaders = &self->collection->leaders.sizes[size];
        for (size_t i = 0; i < leaders->count && code == MX_OK; i++)
            code = place_row(self, leaders->layout, mx_row_list_at(leaders, i), error);
    }
    return code;
}

/* A chunk that spans two parts can leave one of them with a little less than no waiting. */
static void add_time(assembler *self) {
    mx_run_facts *facts = &self->facts;
    double seconds = mx_clock_seconds() - self->assembly->started;
    facts->wall_seconds += seconds;
    facts->ranks[0].writing_seconds += seconds;
    for (int rank = 0; rank < facts->rank_count; rank++)
        facts->ranks[rank].waiting_seconds =
            fmax(facts->ranks[rank].waiting_seconds + (rank ? seconds : 0), 0);
}

static mx_code publish(assembler *self, mx_error *error) {
    const mx_assembly *assembly = self->assembly;
    if (self->missing_rows != 0)
        return mx_fail(error, MX_RUNTIME_FAILURE,
                       "cannot write %s: its inputs do not hold the rows that they list", assembly->name);
    if (!self->facts.plan.keep)
        put_refined_rows(self);
    add_time(self);
    self->facts.complete = assembly->kind == MX_ASSEMBLE_FINAL;
    self->facts.preview = assembly->kind == MX_ASSEMBLE_PREVIEW;
    if (self->facts.preview)
        self->facts.plan.keep = MX_PREVIEW_ROWS;
    if (has_shortlist(self))
        mx_writer_put_shortlist(self->writer, &self->shortlist);
    mx_code code = mx_writer_finish(self->writer, &self->facts, NULL, error);
    if (code == MX_OK)
        code = mx_lock_check(assembly->lock, error);
    if (code == MX_OK && !assembly->may_replace && mx_file_exists(assembly->path))
        code = mx_fail(error, MX_RUNTIME_FAILURE, "another program has made %s meanwhile; move it away",
                       assembly->name);
    return code == MX_OK ? mx_writer_publish(self->writer, assembly->path, error) : code;
}

static mx_code write_anew(assembler *self, mx_error *error) {
    const mx_assembly *assembly = self->assembly;
    uint64_t row_counts[MX_MAX_SIZE + 1];
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        self->missing_rows += row_counts[size] = self->selections[size].row_count;
    self->writer = mx_writer_create(mx_lock_temporary(assembly->lock), assembly->name,
                                    self->collection->space, row_counts);
    mx_code code =
        assembly->kind == MX_ASSEMBLE_PREVIEW ? place_leaders(self, error) : place_stored_rows(self, error);
    if (code == MX_OK)
        code = publish(self, error);
    mx_writer_free(self->writer);
    return code;
}

mx_code mx_collection_assemble(mx_collection *collection, const mx_assembly *assembly, mx_error *error) {
    mx_facts_rank(&collection->facts, 0);
    assembler self = {.collection = collection,
                      .assembly = assembly,
                      .facts = collection->facts,
                      .writer = assembly->draft};
    mx_code code = select_rows(&self, error);
    if (code == MX_OK && assembly->draft)
        mx_writer_make_whole(assembly->draft);
    if (code == MX_OK)
        code = assembly->draft ? publish(&self, error) : write_anew(&self, error);

    mx_row_lists_free(&self.refined);
    mx_row_lists_free(&self.shortlist);
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_kept_rows_free(&self.selections[size]);
    return code;
}
