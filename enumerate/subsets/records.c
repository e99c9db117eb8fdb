#include "enumerate/subsets/records.h"

#include <stdio.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/problem.h"
#include "enumerate/subsets/subset.h"

_Static_assert(10 + MX_MAX_SCALARS + MX_MAX_VECTORS <= MX_MAX_COLUMNS, "a layout cannot hold a record");

/* Optional columns are remarks on a row. A script that removes rows may well not know of them. Without its
 * column, a flag says what the study guarantees. */
static void add_columns(mx_layout *layout, const mx_study *study) {
    const mx_problem *problem = study->problem;
    size_t size = (size_t)layout->size;
    bool stable = study->miscibility == MX_MISCIBILITY_STABLE;
    const mx_column common[] = {
        {"solver", MX_COLUMN_CHOICE, .choices = mx_solved_by_names, .optional = true, .summing = MX_SUM_NONE,
         .field = offsetof(mx_record, solved_by)},
        {"iterations", MX_COLUMN_INTEGER, .optional = true, .summing = MX_SUM_NONE,
         .field = offsetof(mx_record, iterations)},
        {"solvents", MX_COLUMN_INTEGER, size, .ascending_below = study->solvent_count,
         .field = offsetof(mx_record, solvents)},
        {"blend_stable", MX_COLUMN_CHOICE, .choices = mx_flag_choices, .of_point = true, .optional = true,
         .fallback = stable && !problem->liquids_coexist, MX_SUM_WITH_NEXT,
         offsetof(mx_record, blend_stable)},
        {"solution_stable", MX_COLUMN_CHOICE, .choices = mx_flag_choices, .of_point = true, .optional = true,
         .fallback = stable || problem->liquids_coexist, MX_SUM_NONE, offsetof(mx_record, solution_stable)},
        mx_objective_column,
        {"blend", MX_COLUMN_NUMBER, size, .of_point = true, .field = offsetof(mx_record, blend)}};
    layout->columns[1].summing = MX_SUM_WITH_NEXT;
    for (size_t i = 0; i < MX_COUNT_OF(common); i++)
        mx_layout_add(layout, common[i]);
    for (size_t k = 0; problem->scalars[k].name; k++)
        mx_layout_add(layout, (mx_column){problem->scalars[k].name, MX_COLUMN_NUMBER, .of_point = true,
                                          .field = offsetof(mx_record, scalars) + k * sizeof(double)});
    for (size_t k = 0; problem->vectors[k].name; k++) {
        size_t width = (size_t)mx_components_count(study, layout->size, problem->vectors[k].components);
        mx_layout_add(layout,
                      (mx_column){problem->vectors[k].name, MX_COLUMN_NUMBER, width, .of_point = true,
                                  .summing = MX_SUM_ALTERNATING,
                                  offsetof(mx_record, vectors) + k * sizeof(double[MX_MAX_COMPONENTS])});
    }
}

/* For people only: readers take the names from the study. */
static mx_annex solvent_names(const mx_study *study) {
    mx_annex names = {"/solvents/name", (size_t)study->solvent_count, 1, NULL};
    for (size_t i = 0; i < names.count; i++)
        if (strlen(study->solvents[i].compound.name) >= names.length)
            names.length = strlen(study->solvents[i].compound.name) + 1;
    names.data = mx_allocate(names.count, names.length);
    for (size_t i = 0; i < names.count; i++)
        snprintf((char *)names.data + i * names.length, names.length, "%s", study->solvents[i].compound.name);
    return names;
}

static double exact_objective(const mx_layout *layout, const mx_packed_row *row) {
    mx_record record;
    mx_record_unpack(layout, row, &record);
    return layout->space->study->problem->exact_objective(layout->space->study, &record);
}

mx_space *mx_subset_space(const mx_study *study, char *identity) {
    mx_space *space = mx_allocate(1, sizeof *space);
    *space = (mx_space){"study",
                        "subsets",
                        identity,
                        mx_study_format_version(study),
                        {solvent_names(study)},
                        study,
                        study->minimize,
                        study->origin,
                        exact_objective,
                        .flagged_name = "ipopt_failures",
                        .grain = 1,
                        .shortlist = "distinct"};
    if (study->warnings)
        space->annexes[1] =
            (mx_annex){"/warnings", 1, strlen(study->warnings) + 1, mx_format("%s", study->warnings)};
    memcpy(space->status_names, mx_status_names, (size_t)mx_status_count(study) * sizeof *mx_status_names);
    for (int size = study->min_size; size <= study->max_size; size++) {
        char name[16];
        snprintf(name, sizeof name, "size_%d", size);
        add_columns(mx_space_add_size(space, size, name, mx_subset_count(study, size)), study);
        space->shortlist_layouts[size] = space->layouts[size];
        mx_layout_add(
            &space->shortlist_layouts[size],
            (mx_column){"best_smaller", MX_COLUMN_NUMBER, .from_origin = true, .summing = MX_SUM_NONE});
    }
    return space;
}

/* The solver is the one field that a record holds in more bytes than a row. */
enum { SOLVER_COLUMN = 2 };

void mx_record_pack(const mx_layout *layout, const mx_record *record, mx_packed_row *row) {
    row->index = record->index;
    row->objective = record->objective;
    row->status = (uint8_t)record->status;
    const mx_column *column = &layout->columns[SOLVER_COLUMN];
    *(uint8_t *)mx_row_field(row, column->offset) = (uint8_t)record->solved_by;
    while (++column < layout->columns + layout->column_count)
        if (column->field)
            memcpy(mx_row_field(row, column->offset), (const char *)record + column->field,
                   mx_column_bytes(column));
}

void mx_record_unpack(const mx_layout *layout, const mx_packed_row *row, mx_record *record) {
    mx_record_reset(record, (mx_status)row->status);
    memset(record->solvents, 0, sizeof record->solvents);
    record->index = row->index;
    record->size = layout->size;
    record->objective = row->objective;
    const mx_column *column = &layout->columns[SOLVER_COLUMN];
    record->solved_by = (mx_solved_by) * (uint8_t *)mx_row_field(row, column->offset);
    while (++column < layout->columns + layout->column_count)
        if (column->field)
            memcpy((char *)record + column->field, mx_row_field(row, column->offset),
                   mx_column_bytes(column));
}
