#include "enumerate/assignments/rows.h"

#include "core/base/memory.h"

_Static_assert((int)MX_MINLP_OPTIMAL == MX_STATUS_OPTIMAL && (int)MX_MINLP_FAILED == MX_STATUS_FAILED &&
                   (int)MX_MINLP_STATUS_COUNT <= MX_STATUS_COUNT,
               "a space cannot hold a model's statuses");

/* After the index, the status and the objective. A model lacks one of the last two if it would be empty. */
enum { GLOBAL_COLUMN = 3, ITERATIONS_COLUMN, ASSIGNMENT_COLUMN };

mx_space *mx_assignment_space(uint64_t count, int discrete_count, int continuous_count, bool minimize) {
    mx_space *space = mx_allocate(1, sizeof *space);
    *space = (mx_space){.kind = "model",
                        .noun = "assignments",
                        .format_version = 3,
                        .minimize = minimize,
                        .status_names = {"optimal", "infeasible", "no_point", "failed", "unbounded"},
                        .flagged_name = "local",
                        .grain = 1};
    mx_layout *layout = mx_space_add_size(space, MX_MODEL_SIZE, "rows", count);
    mx_layout_add(layout, mx_objective_column);
    mx_layout_add(layout,
                  (mx_column){"global", MX_COLUMN_CHOICE, .choices = mx_flag_choices, .of_point = true});
    mx_layout_add(layout, (mx_column){"iterations", MX_COLUMN_INTEGER, .summing = MX_SUM_NONE});
    if (discrete_count > 0)
        mx_layout_add(layout, (mx_column){"assignment", MX_COLUMN_INTEGER, .width = (size_t)discrete_count});
    if (continuous_count > 0)
        mx_layout_add(layout,
                      (mx_column){"point", MX_COLUMN_NUMBER, (size_t)continuous_count, .of_point = true});
    return space;
}

static void *field(const mx_layout *layout, const mx_packed_row *packed, int column) {
    return mx_row_field(packed, layout->columns[column].offset);
}

void mx_assignment_pack(const mx_layout *layout, const mx_minlp *model, uint64_t index,
                        const mx_minlp_row *row, mx_packed_row *packed) {
    bool optimal = row->status == MX_MINLP_OPTIMAL;
    packed->index = index;
    packed->status = (uint8_t)row->status;
    packed->objective = optimal ? model->sign * row->objective + 0.0 : NAN;
    *(uint8_t *)field(layout, packed, GLOBAL_COLUMN) = row->global;
    *(int *)field(layout, packed, ITERATIONS_COLUMN) = row->iterations;
    int32_t *assignment = field(layout, packed, ASSIGNMENT_COLUMN);
    double *point = field(layout, packed, layout->column_count - 1);
    for (int k = 0; k < model->discrete_count; k++)
        assignment[k] = (int32_t)row->point[model->order[k]];
    for (int k = model->discrete_count; k < model->variable_count; k++)
        *point++ = optimal ? row->point[model->order[k]] + 0.0 : NAN;
}

mx_assignment_row mx_assignment_view(const mx_layout *layout, const mx_packed_row *packed) {
    return (mx_assignment_row){*(uint8_t *)field(layout, packed, GLOBAL_COLUMN),
                               field(layout, packed, ASSIGNMENT_COLUMN),
                               field(layout, packed, layout->column_count - 1)};
}
