#include "io/results/file/amend.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "enumerate/subsets/records.h"
#include "enumerate/subsets/subset.h"
#include "io/results/disk/lock.h"
#include "io/results/file/open_file.h"
#include "io/results/file/writer.h"

/* Sorted by size and index, one per subset. */
typedef struct {
    mx_record *rows;
    size_t count;
    const mx_space *space;
    mx_packed_row *packed; /* room for the largest size */
    const char *name;
    bool amended[MX_MAX_SIZE + 1];
    size_t next;          /* the first that a walk through the file has not yet passed */
    uint64_t least_index; /* that the next row may have */
    uint64_t row_counts[MX_MAX_SIZE + 1];
    mx_run_facts facts;
    mx_writer *writer;
} amendment;

static int compare_subsets(const void *first, const void *second) {
    const mx_record *a = first, *b = second;
    return a->size != b->size ? a->size - b->size : (a->index > b->index) - (a->index < b->index);
}

static void sort_rows(amendment *self, const mx_study *study, const mx_record *rows, size_t count) {
    self->rows = mx_allocate(count, sizeof *rows);
    for (size_t i = 0; i < count; i++)
        self->rows[i] = rows[i];
    qsort(self->rows, count, sizeof *rows, compare_subsets);
    for (size_t i = 0; i < count; i++) {
        if (self->count == 0 || compare_subsets(&self->rows[self->count - 1], &self->rows[i]) != 0)
            self->rows[self->count++] = self->rows[i];
        else if (mx_study_prefers(study, self->rows[i].objective, self->rows[self->count - 1].objective))
            self->rows[self->count - 1] = self->rows[i];
    }
}

static const mx_record *find_new_row(const amendment *self, int size, uint64_t index) {
    return bsearch(&(mx_record){.size = size, .index = index}, self->rows, self->count, sizeof *self->rows,
                   compare_subsets);
}

/* The new row that takes a stored one's place, or NULL. An edit may have parted its index from its solvents.
 */
static const mx_record *replacement_of(const amendment *self, const mx_layout *layout,
                                       const mx_packed_row *stored) {
    if (!self->amended[layout->size])
        return NULL;
    mx_record old;
    mx_record_unpack(layout, stored, &old);
    const mx_record *row = find_new_row(self, old.size, old.index);
    uint64_t rank;
    if (!row && mx_subset_rank(self->space->study, old.size, old.solvents, &rank) && rank != old.index)
        row = find_new_row(self, old.size, rank);
    return row;
}

/* A row that is added had a status that is no longer known, so only replacements move the status counts. */
static mx_code count_row(void *context, const mx_layout *layout, const mx_packed_row *old, mx_error *error) {
    amendment *self = context;
    const mx_record *row = replacement_of(self, layout, old);
    if (!row) {
        if (old->index < self->least_index)
            return mx_fail(error, MX_BAD_INPUT, "%s is damaged: /size_%d/index is not ascending", self->name,
                           layout->size);
        self->least_index = old->index + 1;
        return MX_OK;
    }
    mx_size_facts *facts = &self->facts.sizes[layout->size];
    self->row_counts[layout->size]--;
    if (facts->status_counts[old->status] > 0 && facts->status_counts[row->status] < facts->covered) {
        facts->status_counts[old->status]--;
        facts->status_counts[row->status]++;
    }
    return MX_OK;
}

static mx_code count_rows(amendment *self, mx_results *results, mx_error *error) {
    for (size_t i = 0; i < self->count; i++)
        self->row_counts[self->rows[i].size]++;
    mx_code code = MX_OK;
    for (int size = 1; size <= MX_MAX_SIZE && code == MX_OK; size++) {
        self->amended[size] = self->row_counts[size] > 0;
        self->row_counts[size] += mx_results_row_count(results, size);
        self->least_index = 0;
        if (self->amended[size])
            code = mx_results_visit(results, size, count_row, self, error);
    }
    return code;
}

static mx_code write_new_rows_before(amendment *self, const mx_record *end, mx_error *error) {
    mx_code code = MX_OK;
    for (; code == MX_OK && self->next < self->count && compare_subsets(&self->rows[self->next], end) < 0;
         self->next++) {
        const mx_record *record = &self->rows[self->next];
        mx_record_pack(&self->space->layouts[record->size], record, self->packed);
        code = mx_writer_append(self->writer, record->size, self->packed, error);
    }
    return code;
}

static mx_code copy_row(void *context, const mx_layout *layout, const mx_packed_row *row, mx_error *error) {
    amendment *self = context;
    if (replacement_of(self, layout, row))
        return MX_OK;
    mx_code code = self->next == self->count
                       ? MX_OK
                       : write_new_rows_before(self, &(mx_record){.index = row->index, layout->size}, error);
    return code == MX_OK ? mx_writer_append(self->writer, layout->size, row, error) : code;
}

static mx_code copy_rows(amendment *self, mx_results *results, mx_error *error) {
    mx_code code = MX_OK;
    for (int size = 1; size <= MX_MAX_SIZE && code == MX_OK; size++)
        code = mx_results_visit(results, size, copy_row, self, error);
    return code == MX_OK ? write_new_rows_before(self, &(mx_record){.size = MX_MAX_SIZE + 1}, error) : code;
}

static mx_code require_unchanged(const mx_results *results, mx_error *error) {
    struct stat now;
    const struct stat *then = &results->status;
    if (stat(results->path, &now) == 0 && now.st_ino == then->st_ino && now.st_size == then->st_size &&
        now.st_mtim.tv_sec == then->st_mtim.tv_sec && now.st_mtim.tv_nsec == then->st_mtim.tv_nsec)
        return MX_OK;
    return mx_fail(error, MX_RUNTIME_FAILURE,
                   "another program has changed %s meanwhile, so it is left as it is", results->path);
}

mx_code mx_results_check_amendable(const mx_results *results, mx_error *error) {
    mx_lock *lock;
    mx_code code = mx_lock_take(results->path, stderr, &lock, error);
    mx_lock_release(lock);
    return code;
}

static mx_code write_copy(amendment *self, mx_results *results, const mx_proof *proof, const mx_lock *lock,
                          mx_error *error) {
    self->writer = mx_writer_create(mx_lock_temporary(lock), results->path, self->space, self->row_counts);
    mx_writer_copy_additions(self->writer, results);
    mx_code code = copy_rows(self, results, error);
    if (code == MX_OK)
        code = mx_writer_finish(self->writer, &self->facts, proof, error);
    if (code == MX_OK)
        code = mx_lock_check(lock, error);
    if (code == MX_OK)
        code = require_unchanged(results, error);
    if (code == MX_OK)
        code = mx_writer_publish(self->writer, mx_lock_output(lock), error);
    mx_writer_free(self->writer);
    return code;
}

mx_code mx_results_amend(mx_results *results, const mx_proof *proof, const mx_record *rows, size_t row_count,
                         mx_error *error) {
    amendment self = {.space = results->space, .name = results->path, .facts = results->facts};
    self.packed = mx_allocate(1, self.space->layouts[self.space->max_size].row_bytes);
    sort_rows(&self, self.space->study, rows, row_count);
    mx_lock *lock = NULL;
    mx_code code = count_rows(&self, results, error);
    if (code == MX_OK && mx_lock_take(results->path, stderr, &lock, error) != MX_OK)
        code = MX_RUNTIME_FAILURE; /* the work is done by now, so it is not the input's fault */
    if (code == MX_OK)
        code = write_copy(&self, results, proof, lock, error);
    mx_lock_release(lock);
    free(self.rows);
    free(self.packed);
    return code;
}
