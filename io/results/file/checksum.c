#include "io/results/file/checksum.h"

#include <math.h>
#include <string.h>

#include "core/objective.h"
#include "core/problem.h"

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

uint64_t mx_checksum_row(const mx_study *study, const mx_record *record) {
    uint64_t state = mix(mix(0, record->index), (uint64_t)record->status << 1 | record->solved_by);
    for (int i = 0; i < record->size; i++)
        state = mix(state, (uint64_t)record->solvents[i]);
    if (record->status != MX_STATUS_OPTIMAL)
        return state;
    state = mix(state, (uint64_t)record->blend_stable << 1 | record->solution_stable);
    state = mix_number(state, mx_objective_state(study, record->objective));
    for (int i = 0; i < record->size; i++)
        state = mix_number(state, record->blend[i]);
    const mx_problem *problem = study->problem;
    for (int k = 0; problem->scalars[k].name; k++)
        state = mix_number(state, record->scalars[k]);
    for (int i = 0; i < study->fixed_count + record->size; i++)
        for (int k = 0; problem->vectors[k].name; k++)
            if (i < mx_components_count(study, record->size, problem->vectors[k].components))
                state = mix_number(state, record->vectors[k][i]);
    return mix(state, 0);
}

uint64_t mx_checksum_distinct(const mx_study *study, const mx_distinct_lists *lists) {
    uint64_t state = 0;
    for (int size = study->min_size; size <= study->max_size; size++) {
        const mx_distinct_list *list = &lists->sizes[size];
        state = mix(state, list->dropped);
        for (size_t i = 0; i < list->count; i++) {
            mx_distinct_row row = mx_distinct_list_row(list, i);
            state = mix_number(mix(state, mx_checksum_row(study, &row.record)),
                               mx_objective_state(study, row.best_smaller));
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
