#include "io/results/file/checksum.h"

#include <string.h>

uint64_t mx_checksum_bytes(uint64_t state, const void *data, size_t size) {
    for (const unsigned char *byte = data; size > 0; size--)
        state = mx_checksum_word(state, *byte++);
    return state;
}

uint64_t mx_checksum_text(const char *text) {
    return mx_checksum_bytes(0, text, strlen(text));
}

uint64_t mx_checksum_shortlist(const mx_space *space, const mx_row_lists *lists) {
    uint64_t state = 0;
    for (int size = space->min_size; size <= space->max_size; size++) {
        const mx_row_list *list = &lists->sizes[size];
        state = mx_checksum_word(state, list->dropped);
        for (size_t i = 0; i < list->count; i++) {
            const mx_packed_row *row = mx_row_list_at(list, i);
            state = mx_checksum_word(state, mx_checksum_row(list->layout, row));
            state = mx_checksum_objective(state, space, *mx_row_last_number(list->layout, row));
        }
    }
    return state;
}

uint64_t mx_checksum_proof(const mx_study *study, const mx_proof *proof, uint64_t file_checksum) {
    uint64_t state = mx_checksum_word(mx_checksum_word(file_checksum, proof->proved),
                                      mx_checksum_text(proof->assumptions));
    state = mx_checksum_number(state, proof->gap);
    for (int size = study->min_size; size <= study->max_size; size++) {
        const mx_size_proof *part = &proof->sizes[size];
        state = mx_checksum_number(mx_checksum_number(mx_checksum_word(state, part->proved), part->objective),
                                   part->bound);
        state = mx_checksum_word(mx_checksum_word(state, part->open_subsets), part->outside);
    }
    return state;
}
