#include "io/results/amend.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/memory.h"
#include "io/results/files.h"
#include "io/results/open_file.h"
#include "io/results/writer.h"

/* Sorted by size and index, one per subset. */
typedef struct {
    mx_record *rows;
    size_t count;
    size_t next; /* the first that a walk through the file has not yet passed */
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

/* A row that is added had a status that is no longer known, so only replacements move the counts. */
static mx_code count_rows(amendment *self, mx_results *results, mx_error *error) {
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        self->row_counts[size] = mx_results_row_count(results, size);
    for (const mx_record *row = self->rows; row < self->rows + self->count; row++) {
        mx_record old;
        bool found;
        mx_code code = mx_results_find(results, row->size, row->solvents, &old, &found, error);
        if (code != MX_OK)
            return code;
        uint64_t *counts = self->facts.sizes[row->size].status_counts;
        self->row_counts[row->size] += !found;
        if (found && counts[old.status] > 0 && counts[row->status] < self->facts.sizes[row->size].covered) {
            counts[old.status]--;
            counts[row->status]++;
        }
    }
    return MX_OK;
}

static mx_code write_new_rows_through(amendment *self, const mx_record *last, bool *replaced,
                                      mx_error *error) {
    mx_code code = MX_OK;
    *replaced = false;
    while (code == MX_OK && self->next < self->count && compare_subsets(&self->rows[self->next], last) <= 0) {
        *replaced = compare_subsets(&self->rows[self->next], last) == 0;
        code = mx_writer_append(self->writer, &self->rows[self->next++], error);
    }
    return code;
}

static mx_code copy_row(void *context, const mx_record *record, mx_error *error) {
    amendment *self = context;
    bool replaced;
    mx_code code = write_new_rows_through(self, record, &replaced, error);
    return code != MX_OK || replaced ? code : mx_writer_append(self->writer, record, error);
}

static mx_code copy_rows(amendment *self, mx_results *results, mx_error *error) {
    mx_code code = MX_OK;
    for (int size = 1; size <= MX_MAX_SIZE && code == MX_OK; size++)
        code = mx_results_visit(results, size, copy_row, self, error);
    bool replaced;
    return code == MX_OK
               ? write_new_rows_through(self, &(mx_record){.size = MX_MAX_SIZE + 1}, &replaced, error)
               : code;
}

/* New rows are placed by their index, which edits may have put out of order. */
typedef struct {
    uint64_t next;
    bool ascending;
} order_check;

static void check_order(void *context, const mx_score *score) {
    order_check *check = context;
    check->ascending &= score->index >= check->next;
    check->next = score->index + 1;
}

static mx_code require_order(mx_results *results, mx_error *error) {
    mx_code code = MX_OK;
    for (int size = 1; size <= MX_MAX_SIZE && code == MX_OK; size++) {
        order_check check = {.ascending = true};
        code = mx_results_scan(results, size, check_order, &check, error);
        if (code == MX_OK && !check.ascending)
            code = mx_fail(error, MX_BAD_INPUT, "%s is damaged: /size_%d/index is not ascending",
                           results->path, size);
    }
    return code;
}

static mx_code require_unchanged(const mx_results *results, mx_error *error) {
    struct stat now;
    const struct stat *then = &results->identity;
    if (stat(results->path, &now) == 0 && now.st_ino == then->st_ino && now.st_size == then->st_size &&
        now.st_mtim.tv_sec == then->st_mtim.tv_sec && now.st_mtim.tv_nsec == then->st_mtim.tv_nsec)
        return MX_OK;
    return mx_fail(error, MX_RUNTIME_FAILURE,
                   "another program has changed %s meanwhile, so it is left as it is", results->path);
}

/* Returns the name of a new empty file beside the results, or NULL with errno set. */
static char *create_temporary(const char *path) {
    char *temporary = mx_format("%s.XXXXXX", path);
    int descriptor = mkstemp(temporary);
    if (descriptor < 0) {
        free(temporary);
        return NULL;
    }
    close(descriptor);
    return temporary;
}

mx_code mx_results_check_amendable(const mx_results *results, mx_error *error) {
    char *path = mx_file_resolve(results->path), *temporary = create_temporary(path);
    mx_code code =
        temporary ? mx_file_check_replaceable(path, error) : mx_file_fail(error, results->path, errno, true);
    if (temporary)
        unlink(temporary);
    free(temporary);
    free(path);
    return code;
}

static mx_code write_copy(amendment *self, mx_results *results, const mx_proof *proof, const char *path,
                          mx_error *error) {
    char *temporary = create_temporary(path);
    if (!temporary)
        return mx_file_fail(error, results->path, errno, false);
    self->writer = mx_writer_create(temporary, results->path, &results->study, self->row_counts);
    free(temporary);
    mx_writer_copy_additions(self->writer, results);
    mx_code code = copy_rows(self, results, error);
    if (code == MX_OK)
        code = mx_writer_finish(self->writer, &self->facts, proof, error);
    if (code == MX_OK)
        code = require_unchanged(results, error);
    if (code == MX_OK)
        code = mx_writer_publish(self->writer, path, error);
    mx_writer_free(self->writer);
    return code;
}

mx_code mx_results_amend(mx_results *results, const mx_proof *proof, const mx_record *rows, size_t row_count,
                         mx_error *error) {
    amendment self = {.facts = results->facts};
    char *path = mx_file_resolve(results->path);
    sort_rows(&self, &results->study, rows, row_count);
    mx_code code = self.count > 0 ? require_order(results, error) : MX_OK;
    if (code == MX_OK)
        code = count_rows(&self, results, error);
    if (code == MX_OK)
        code = write_copy(&self, results, proof, path, error);
    free(self.rows);
    free(path);
    return code;
}
