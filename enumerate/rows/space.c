#include "enumerate/rows/space.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

const char *const mx_flag_choices[] = {"FALSE", "TRUE", NULL}; /* h5py's spelling of bool */
const mx_column mx_objective_column = {"objective", MX_COLUMN_NUMBER, .of_point = true, .from_origin = true,
                                       .offset = offsetof(mx_score, objective)};

void mx_space_free(mx_space *space) {
    if (!space)
        return;
    for (int i = 0; i < MX_MAX_ANNEXES; i++)
        free(space->annexes[i].data);
    free(space->identity);
    free(space);
}

mx_layout *mx_space_add_size(mx_space *space, int size, const char *name, uint64_t count) {
    mx_layout *layout = &space->layouts[size];
    *layout = (mx_layout){
        space,
        size,
        .count = count,
        sizeof(mx_score),
        2,
        {{"index", MX_COLUMN_INDEX, .offset = offsetof(mx_score, index)},
         {"status", MX_COLUMN_CHOICE, .choices = space->status_names, .offset = offsetof(mx_score, status)}}};
    snprintf(layout->name, sizeof layout->name, "%s", name);
    space->min_size = space->min_size ? space->min_size : size;
    space->max_size = size;
    return layout;
}

static size_t round_up(size_t bytes, size_t unit) {
    return (bytes + unit - 1) / unit * unit;
}

size_t mx_layout_add(mx_layout *layout, mx_column column) {
    if (column.offset == 0) {
        size_t end = sizeof(mx_score);
        for (const mx_column *other = layout->columns; other < layout->columns + layout->column_count;
             other++)
            end = other->offset >= end ? other->offset + mx_column_bytes(other) : end;
        column.offset = round_up(end, mx_column_bytes(&(mx_column){.type = column.type}));
        layout->row_bytes = round_up(column.offset + mx_column_bytes(&column), sizeof(double));
    }
    layout->columns[layout->column_count++] = column;
    return column.offset;
}

bool mx_space_prefers(const mx_space *space, double a, double b) {
    return !isnan(a) && (isnan(b) || (space->minimize ? a < b : a > b));
}
