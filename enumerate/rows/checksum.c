#include "enumerate/rows/checksum.h"

static uint64_t mix_column(uint64_t state, const mx_space *space, const mx_column *column,
                           const mx_packed_row *row) {
    const void *field = mx_row_field(row, column->offset);
    if (column->from_origin)
        return mx_checksum_objective(state, space, *(const double *)field);
    if (column->summing == MX_SUM_WITH_NEXT)
        return mx_checksum_word(state, (uint64_t) * (const uint8_t *)field << 1 |
                                           *(uint8_t *)mx_row_field(row, column[1].offset));
    for (size_t i = 0; i < column->width + !column->width; i++)
        state = column->type == MX_COLUMN_NUMBER ? mx_checksum_number(state, ((const double *)field)[i])
                : column->type == MX_COLUMN_INTEGER
                    ? mx_checksum_word(state, (uint64_t)((const int *)field)[i])
                    : mx_checksum_word(state, ((const uint8_t *)field)[i]);
    return state;
}

uint64_t mx_checksum_row(const mx_layout *layout, const mx_packed_row *row) {
    const mx_column *end = layout->columns + layout->column_count, *alternating = end;
    bool optimal = row->status == MX_STATUS_OPTIMAL;
    uint64_t state = mx_checksum_word(0, row->index);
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
                state = mx_checksum_number(state, ((double *)mx_row_field(row, column->offset))[i]);
    return optimal ? mx_checksum_word(state, 0) : state;
}
