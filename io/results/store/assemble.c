/* Every selected subset's row is known beforehand, so the files are read one at a time and their rows are put
 * straight in place. That needs no sorting, and one open input however many there are. */
#include <math.h>

#include "core/base/clock.h"
#include "io/results/file/open_file.h"
#include "io/results/file/writer.h"
#include "io/results/store/kept_rows.h"

typedef struct {
    mx_collection *collection;
    const mx_assembly *assembly;
    mx_run_facts facts; /* a shallow copy, so that an assembly that stops leaves no counts behind */
    mx_kept_rows selections[MX_MAX_SIZE + 1];
    mx_distinct_lists distinct;
    uint64_t missing_rows;
    double solving_seconds;
    mx_writer *writer;
} assembler;

static double add_solving_time(assembler *self, int size, double start) {
    double seconds = mx_clock_seconds() - start;
    self->facts.sizes[size].solving_seconds += seconds;
    self->solving_seconds += seconds;
    return seconds;
}

static bool has_distinct_rows(const assembler *self) {
    return self->collection->keeps_distinct && self->assembly->kind != MX_ASSEMBLE_PREVIEW;
}

static void select_rows(assembler *self) {
    mx_assembly_kind kind = self->assembly->kind;
    mx_collection *collection = self->collection;
    const mx_study *study = collection->study;
    bool refines = kind == MX_ASSEMBLE_FINAL && mx_collection_will_refine(collection);
    mx_solver *solver = refines || kind == MX_ASSEMBLE_PREVIEW ? mx_solver_create(study) : NULL;
    for (int size = study->min_size; size <= study->max_size; size++) {
        double start = mx_clock_seconds();
        self->selections[size] = mx_kept_rows_create(collection, size, self->assembly, solver);
        self->missing_rows += self->selections[size].row_count;
        if (refines) {
            self->facts.sizes[size].iterations += self->selections[size].iterations;
            self->facts.sizes[size].ipopt_failures += self->selections[size].ipopt_failures;
            add_solving_time(self, size, start);
        }
    }
    double start = mx_clock_seconds();
    if (has_distinct_rows(self))
        self->distinct = mx_kept_rows_distinct(self->selections, collection, self->assembly, solver);
    if (has_distinct_rows(self) && refines)
        self->facts.sizes[study->max_size].distinct_seconds += add_solving_time(self, study->max_size, start);
    mx_solver_free(solver);
}

static mx_code place_row(void *context, const mx_record *record, mx_error *error) {
    assembler *self = context;
    const mx_kept_rows *selection = &self->selections[record->size];
    uint64_t row;
    if (mx_assembly_must_stop(self->assembly))
        return mx_fail(error, MX_STOPPED_EARLY, "stopped by a signal");
    if (!mx_kept_rows_row(selection, record->index, &row))
        return MX_OK;
    self->missing_rows--;
    return mx_writer_put(self->writer, row, mx_kept_rows_latest(selection, record), error);
}

static mx_code place_stored_rows(assembler *self, mx_error *error) {
    const mx_path_list *paths = &self->collection->paths;
    mx_code code = MX_OK;
    for (size_t i = 0; i < paths->count && code == MX_OK; i++) {
        mx_results *file;
        code = mx_results_open(paths->items[i], &file, error);
        for (int size = 1; size <= MX_MAX_SIZE && code == MX_OK; size++)
            code = mx_results_visit(file, size, place_row, self, error);
        mx_results_close(file);
    }
    return code == MX_BAD_INPUT ? MX_RUNTIME_FAILURE : code; /* each was sound when it was collected */
}

static mx_code place_fresh_rows(assembler *self, mx_error *error) {
    mx_code code = MX_OK;
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        for (size_t i = 0; i < self->selections[size].fresh_count && code == MX_OK; i++)
            code = place_row(self, &self->selections[size].fresh[i], error);
    return code;
}

/* A chunk that spans two parts can leave one of them with a little less than no waiting. */
static void add_time(assembler *self) {
    mx_run_facts *facts = &self->facts;
    double seconds = mx_clock_seconds() - self->assembly->started;
    facts->wall_seconds += seconds;
    facts->ranks[0].solving_seconds += self->solving_seconds;
    facts->ranks[0].writing_seconds += seconds - self->solving_seconds;
    for (int rank = 0; rank < facts->rank_count; rank++)
        facts->ranks[rank].waiting_seconds =
            fmax(facts->ranks[rank].waiting_seconds + (rank ? seconds : 0), 0);
}

static mx_code publish(assembler *self, mx_error *error) {
    const mx_assembly *assembly = self->assembly;
    if (self->missing_rows != 0)
        return mx_fail(error, MX_RUNTIME_FAILURE,
                       "cannot write %s: its inputs do not hold the rows that they list", assembly->name);
    add_time(self);
    self->facts.complete = assembly->kind == MX_ASSEMBLE_FINAL;
    self->facts.preview = assembly->kind == MX_ASSEMBLE_PREVIEW;
    if (self->facts.preview)
        self->facts.plan.keep = MX_PREVIEW_ROWS;
    if (has_distinct_rows(self))
        mx_writer_put_distinct(self->writer, &self->distinct);
    mx_code code = mx_writer_finish(self->writer, &self->facts, NULL, error);
    if (code == MX_OK)
        code = mx_lock_check(assembly->lock, error);
    if (code == MX_OK && !assembly->may_replace && mx_file_exists(assembly->path))
        code = mx_fail(error, MX_RUNTIME_FAILURE, "another program has made %s meanwhile; move it away",
                       assembly->name);
    return code == MX_OK ? mx_writer_publish(self->writer, assembly->path, error) : code;
}

mx_code mx_collection_assemble(mx_collection *collection, const mx_assembly *assembly, mx_error *error) {
    mx_facts_rank(&collection->facts, 0);
    assembler self = {.collection = collection, .assembly = assembly, .facts = collection->facts};
    select_rows(&self);

    uint64_t row_counts[MX_MAX_SIZE + 1];
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        row_counts[size] = self.selections[size].row_count;
    self.writer =
        mx_writer_create(mx_lock_temporary(assembly->lock), assembly->name, collection->study, row_counts);
    mx_code code = assembly->kind == MX_ASSEMBLE_PREVIEW ? place_fresh_rows(&self, error)
                                                         : place_stored_rows(&self, error);
    if (code == MX_OK)
        code = publish(&self, error);

    mx_writer_free(self.writer);
    mx_distinct_lists_free(&self.distinct);
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_kept_rows_free(&self.selections[size]);
    return code;
}
