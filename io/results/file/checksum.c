#include "io/results/file/checksum.h"

#include <math.h>
#include <string.h>

/* Each step can be undone, so a change in any one word changes the outcome. */
static uint64_t mix(uint64_t state, uint64_t word) {
    state = (state + word + 1) * UINT64_C(0x9e3779b97f4a7c15);
    return state ^ state >> 29;
}

static uint64_t mix_number(uint64_t state, double number) {
    uint64_t word = UINT64_MAX;
    if (!isnan(number))
        memcpy(&word, &number, sizeof word);
    return mix(state, word);
}

uint64_t mx_checksum_bytes(uint64_t state, const void *data, size_t size) {
    for (const unsigned char *byte = data; size > 0; size--)
        state = mix(state, *byte++);
    return state;
}

uint64_t mx_checksum_text(const char *text) {
    return mx_checksum_bytes(0, text, strlen(text));
}

static double stated(const mx_space *space, double number) {
    return space->origin == 0 ? number : space->origin + number;
}

static uint64_t mix_column(uint64_t state, const mx_space *space, const mx_column *column,
                           const mx_packed_row *row) {
    const void *field = mx_row_field(row, column->offset);
    if (column->from_origin)
        return mix_number(state, stated(space, *(const double *)field));
    if (column->summing == MX_SUM_WITH_NEXT)
        return mix(state, (uint64_t) * (const uint8_t *)field << 1 |
                              *(uint8_t *)mx_row_field(row, column[1].offset));
    for (size_t i = 0; i < column->width + !column->width; i++)
        state = column->type == MX_COLUMN_NUMBER    ? mix_number(state, ((const double *)field)[i])
                : column->type == MX_COLUMN_INTEGER ? mix(state, (uint64_t)((const int *)field)[i])
                                                    : mix(state, ((const uint8_t *)field)[i]);
    return state;
}

uint64_t mx_checksum_row(const mx_layout *layout, const mx_packed_row *row) {
    const mx_column *end = layout->columns + layout->column_count, *alternating = end;
    bool optimal = row->status == MX_STATUS_OPTIMAL;
    uint64_t state = mix(0, row->index);
    size_t longest = 0;
    for (const mx_column *column = layout->columns + 1; column < end; column++) {
        if (column->summing == MX_SUM_NONE || (column->of_point && !optimal))
            continue;
        if (column->summing != MX_SUM_ALTERNATING) {
            state = mix_column(state, layout->space, column, row);
            continue;
        }
        alternating = longest ? alternating : column;
        longest = column->width > longest ? column->width : longest;
    }
    for (size_t i = 0; i < longest; i++)
        for (const mx_column *column = alternating; column < end; column++)
            if (column->summing == MX_SUM_ALTERNATING && i < column->width)
                state = mix_number(state, ((double *)mx_row_field(row, column->offset))[i]);
    return optimal ? mix(state, 0) : state;
}

uint64_t mx_checksum_shortlist(const mx_space *space, const mx_row_lists *lists) {
    uint64_t state = 0;
    for (int size = space->min_size; size <= space->max_size; size++) {
        const mx_row_list *list = &lists->sizes[size];
        state = mix(state, list->dropped);
        for (size_t i = 0; i < list->count; i++) {
            const mx_packed_row *row = mx_row_list_at(list, i);
            state = mix(state, mx_checksum_row(list->layout, row));
            state = mix_number(state, stated(space, *mx_row_last_number(list->layout, row)));
        }
    }
    return state;
}

uint64_t mx_checksum_proof(const mx_study *study, const mx_proof *proof, uint64_t file_checksum) {
    uint64_t state = mix(mix(file_checksum, proof->proved), mx_checksum_text(proof->assumptions));
    state = mix_number(state, proof->gap);
    for (int size = study->min_size; size <= study->max_size; size++) {
        const mx_size_proof *part = &proof->sizes[size];
        state = mix_number(mix_number(mix(state, part->proved), part->objective), part->bound);
        state = mix(mix(state, part->open_subsets), part->outside);
    }
    return state;
}
