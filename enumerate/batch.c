#include "enumerate/batch.h"

#include <string.h>

typedef struct {
    uint64_t index;
    double objective;
    int32_t iterations;
    uint8_t status, solved_by;
    bool blend_stable, solution_stable;
} row_head;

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

void mx_batch_begin(mx_bytes *batch) {
    mx_bytes_append(batch, &(mx_tally){0}, sizeof(mx_tally));
}

static bool passes(const mx_study *study, const mx_row_filter *filter, const mx_record *record) {
    if (filter->all || record->status == MX_STATUS_FAILED)
        return true;
    return record->status == MX_STATUS_OPTIMAL && !mx_study_prefers(study, filter->cutoff, record->objective);
}

void mx_batch_add(mx_bytes *batch, const mx_study *study, const mx_row_filter *filter,
                  const mx_record *record) {
    mx_tally *tally = (mx_tally *)batch->data;
    tally->status_counts[record->status]++;
    tally->iterations += (uint64_t)record->iterations;
    if (!passes(study, filter, record))
        return;

    row_head head = {.index = record->index,
                     .objective = record->objective,
                     .iterations = record->iterations,
                     .status = (uint8_t)record->status,
                     .solved_by = (uint8_t)record->solved_by,
                     .blend_stable = record->blend_stable,
                     .solution_stable = record->solution_stable};
    unsigned char *place = mx_bytes_extend(batch, mx_batch_row_bytes(study, record->size));
    pack(&place, &head, sizeof head);
    pack(&place, record->solvents, (size_t)record->size * sizeof(int));
    pack(&place, record->blend, (size_t)record->size * sizeof(double));
    for (int k = 0; study->problem->scalars[k].name; k++)
        pack(&place, &record->scalars[k], sizeof(double));
    for (int k = 0; study->problem->vectors[k].name; k++)
        pack(&place, record->vectors[k], vector_bytes(study, record->size, k));
}

mx_batch_reader mx_batch_open(const mx_study *study, int size, const unsigned char *bytes,
                              size_t byte_count) {
    mx_batch_reader reader = {.study = study, .size = size, .next = bytes, .end = bytes + byte_count};
    unpack(&reader.next, &reader.tally, sizeof reader.tally);
    return reader;
}

bool mx_batch_next(mx_batch_reader *reader, mx_record *record) {
    if (reader->next >= reader->end)
        return false;
    row_head head;
    unpack(&reader->next, &head, sizeof head);
    record->index = head.index;
    record->size = reader->size;
    record->status = (mx_status)head.status;
    record->solved_by = (mx_solved_by)head.solved_by;
    record->iterations = head.iterations;
    record->blend_stable = head.blend_stable;
    record->solution_stable = head.solution_stable;
    record->objective = head.objective;
    unpack(&reader->next, record->solvents, (size_t)record->size * sizeof(int));
    unpack(&reader->next, record->blend, (size_t)record->size * sizeof(double));
    for (int k = 0; reader->study->problem->scalars[k].name; k++)
        unpack(&reader->next, &record->scalars[k], sizeof(double));
    for (int k = 0; reader->study->problem->vectors[k].name; k++)
        unpack(&reader->next, record->vectors[k], vector_bytes(reader->study, record->size, k));
    return true;
}
