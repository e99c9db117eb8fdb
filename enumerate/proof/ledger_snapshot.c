/* A ledger as a checkpoint: a head; its better points; each size's visited ranges and stuck subsets; the
 * pool. */
#include <string.h>

#include "enumerate/proof/ledger.h"

/* Raise it whenever the saved bytes change their meaning. */
enum { STATE_VERSION = 1 };

typedef struct {
    uint64_t version, record_size, boxes, underflow, point_count;
    double gap;
    struct {
        double best;
        uint64_t outside, unvisited_outside, unvisited_excluded, range_count, stuck_bytes;
    } sizes[MX_MAX_SIZE + 1];
} saved_head;

void mx_ledger_save(const mx_ledger *ledger, mx_bytes *state) {
    saved_head head = {STATE_VERSION, sizeof(mx_record), ledger->boxes, ledger->underflow,
                       .gap = ledger->gap};
    size_t start = state->size;
    mx_bytes_extend(state, sizeof head);
    for (size_t i = 0; i < ledger->rows.size / sizeof(mx_record); i++) {
        const mx_record *row = (const mx_record *)ledger->rows.data + i;
        head.point_count += row->status == MX_STATUS_OPTIMAL;
        mx_bytes_append(state, row, row->status == MX_STATUS_OPTIMAL ? sizeof *row : 0);
    }
    for (int size = 0; size <= MX_MAX_SIZE; size++) {
        const mx_ledger_size *part = &ledger->sizes[size];
        head.sizes[size].best = part->best.objective;
        head.sizes[size].outside = part->outside;
        head.sizes[size].unvisited_outside = part->unvisited_outside;
        head.sizes[size].unvisited_excluded = part->unvisited_excluded;
        head.sizes[size].range_count = part->visited.count;
        head.sizes[size].stuck_bytes = part->stuck.size;
        mx_bytes_append(state, part->visited.items, part->visited.count * sizeof(mx_range));
        mx_bytes_append(state, part->stuck.data, part->stuck.size);
    }
    mx_pool_save(ledger->pool, state);
    memcpy(state->data + start, &head, sizeof head);
}

/* The bytes before the pool's. */
static size_t length_of(const saved_head *head) {
    size_t length = sizeof *head + head->point_count * sizeof(mx_record);
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        length += head->sizes[size].range_count * sizeof(mx_range) + head->sizes[size].stuck_bytes;
    return length;
}

/* What was closed stays so only against points as good as those of the time. */
static bool restore_points(mx_ledger *ledger, mx_verifier *verifier, const saved_head *head) {
    const mx_study *study = ledger->study;
    const mx_record *points = (const mx_record *)(head + 1);
    for (const mx_record *point = points; point < points + head->point_count; point++)
        if (mx_study_prefers(study, point->objective, ledger->sizes[point->size].best.objective) &&
            mx_verifier_fields_hold(verifier, point))
            mx_ledger_add_row(ledger, point);
    for (int size = study->min_size; size <= study->max_size; size++)
        if (mx_study_prefers(study, head->sizes[size].best, ledger->sizes[size].best.objective))
            return false;
    return true;
}

bool mx_ledger_restore(mx_ledger *ledger, mx_verifier *verifier, const mx_bytes *state) {
    const saved_head *head = (const saved_head *)state->data;
    if (state->size < sizeof *head || head->version != STATE_VERSION ||
        head->record_size != sizeof(mx_record) || head->gap != ledger->gap || length_of(head) > state->size ||
        !restore_points(ledger, verifier, head))
        return false;
    mx_pool *pool =
        mx_pool_restore(ledger->study, state->data + length_of(head), state->size - length_of(head));
    if (!pool)
        return false;
    mx_pool_free(ledger->pool);
    ledger->pool = pool;
    ledger->boxes = head->boxes;
    ledger->underflow = head->underflow;
    const unsigned char *place = state->data + sizeof *head + head->point_count * sizeof(mx_record);
    for (int size = ledger->study->min_size; size <= ledger->study->max_size; size++) {
        mx_ledger_size *part = &ledger->sizes[size];
        part->outside = head->sizes[size].outside;
        part->unvisited_outside = head->sizes[size].unvisited_outside;
        part->unvisited_excluded = head->sizes[size].unvisited_excluded;
        for (uint64_t i = 0; i < head->sizes[size].range_count; i++, place += sizeof(mx_range))
            mx_ranges_add(&part->visited, ((const mx_range *)place)->begin, ((const mx_range *)place)->end);
        mx_bytes_append(&part->stuck, place, head->sizes[size].stuck_bytes);
        place += head->sizes[size].stuck_bytes;
    }
    return true;
}
