#include "enumerate/schedule/batch.h"

#include <string.h>

typedef struct {
    uint64_t index;
    double objective;
    int32_t iterations;
    uint8_t status, solved_by;
    bool blend_stable, solution_stable;
} row_head;

/* A byte before each row of a batch. Its best_smaller comes next if it is distinct. */
enum { ORDINARY_ROW, DISTINCT_ROW };

static size_t vector_bytes(const mx_study *study, int size, int vector) {
    return (size_t)mx_components_count(study, size, study->problem->vectors[vector].components) *
           sizeof(double);
}

size_t mx_batch_row_bytes(const mx_study *study, int size) {
    return sizeof(row_head) + (size_t)size * sizeof(int) +
           (size_t)(size + mx_fields_width(study, size)) * sizeof(double);
}

static void pack(unsigned char **place, const void *data, size_t bytes) {
    memcpy(*place, data, bytes);
    *place += bytes;
}

static void unpack(const unsigned char **place, void *data, size_t bytes) {
    memcpy(data, *place, bytes);
    *place += bytes;
}

void mx_batch_pack_row(const mx_study *study, const mx_record *record, mx_bytes *bytes) {
    row_head head = {.index = record->index,
                     .objective = record->objective,
                     .iterations = record->iterations,
                     .status = (uint8_t)record->status,
                     .solved_by = (uint8_t)record->solved_by,
                     .blend_stable = record->blend_stable,
                     .solution_stable = record->solution_stable};
    unsigned char *place = mx_bytes_extend(bytes, mx_batch_row_bytes(study, record->size));
    pack(&place, &head, sizeof head);
    pack(&place, record->solvents, (size_t)record->size * sizeof(int));
    pack(&place, record->blend, (size_t)record->size * sizeof(double));
    for (int k = 0; study->problem->scalars[k].name; k++)
        pack(&place, &record->scalars[k], sizeof(double));
    for (int k = 0; study->problem->vectors[k].name; k++)
        pack(&place, record->vectors[k], vector_bytes(study, record->size, k));
}

void mx_batch_unpack_row(const mx_study *study, const unsigned char *place, mx_record *record) {
    row_head head;
    unpack(&place, &head, sizeof head);
    record->index = head.index;
    record->status = (mx_status)head.status;
    record->solved_by = (mx_solved_by)head.solved_by;
    record->iterations = head.iterations;
    record->blend_stable = head.blend_stable;
    record->solution_stable = head.solution_stable;
    record->objective = head.objective;
    unpack(&place, record->solvents, (size_t)record->size * sizeof(int));
    unpack(&place, record->blend, (size_t)record->size * sizeof(double));
    for (int k = 0; study->problem->scalars[k].name; k++)
        unpack(&place, &record->scalars[k], sizeof(double));
    for (int k = 0; study->problem->vectors[k].name; k++)
        unpack(&place, record->vectors[k], vector_bytes(study, record->size, k));
}

mx_tally *mx_batch_tally(mx_bytes *batch) {
    if (batch->size == 0)
        mx_bytes_append(batch, &(mx_tally){0}, sizeof(mx_tally));
    return (mx_tally *)batch->data;
}

static bool passes(const mx_study *study, const mx_row_filter *filter, const mx_record *record) {
    if (filter->all || record->status == MX_STATUS_FAILED)
        return true;
    return record->status == MX_STATUS_OPTIMAL && !mx_study_prefers(study, filter->cutoff, record->objective);
}

void mx_batch_add(mx_bytes *batch, const mx_study *study, const mx_row_filter *filter,
                  const mx_record *record) {
    mx_tally *tally = mx_batch_tally(batch);
    tally->status_counts[record->status]++;
    tally->iterations += (uint64_t)record->iterations;
    tally->native_rows += record->status == MX_STATUS_OPTIMAL && record->solved_by == MX_SOLVED_BY_NATIVE;
    if (passes(study, filter, record)) {
        *mx_bytes_extend(batch, 1) = ORDINARY_ROW;
        mx_batch_pack_row(study, record, batch);
    }
}

void mx_batch_add_distinct(mx_bytes *batch, const mx_study *study, const mx_record *record,
                           double best_smaller) {
    *mx_bytes_extend(batch, 1) = DISTINCT_ROW;
    mx_bytes_append(batch, &best_smaller, sizeof best_smaller);
    mx_batch_pack_row(study, record, batch);
}

mx_batch_reader mx_batch_open(const mx_study *study, int size, const unsigned char *bytes,
                              size_t byte_count) {
    mx_batch_reader reader = {.study = study,
                              .size = size,
                              .row_bytes = mx_batch_row_bytes(study, size),
                              .next = bytes,
                              .end = bytes + byte_count};
    unpack(&reader.next, &reader.tally, sizeof reader.tally);
    return reader;
}

bool mx_batch_next(mx_batch_reader *reader, mx_distinct_row *row, bool *distinct) {
    if (reader->next >= reader->end)
        return false;
    *distinct = *reader->next++ == DISTINCT_ROW;
    if (*distinct)
        unpack(&reader->next, &row->best_smaller, sizeof row->best_smaller);
    row->record.size = reader->size;
    mx_batch_unpack_row(reader->study, reader->next, &row->record);
    reader->next += reader->row_bytes;
    return true;
}
