#include "validate/scenarios/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/subsets/subset.h"

static double look_up(void *context, int size, const int *solvents) {
    mx_scenario_rows *rows = context;
    mx_record subset = {.size = size};
    memcpy(subset.solvents, solvents, (size_t)size * sizeof *solvents);
    return mx_subset_rank(rows->study, size, solvents, &subset.index)
               ? mx_scenario_rows_objective(rows, &subset)
               : NAN;
}

/* Numbers the solvents of all the scenarios, by name. */
static void number_solvents(mx_scenario_rows *rows, json_t *numbers) {
    rows->shared = mx_allocate((size_t)rows->study->solvent_count, sizeof(int));
    for (int i = 0; i < rows->study->solvent_count; i++) {
        const char *name = rows->study->solvents[i].compound.name;
        if (!json_object_get(numbers, name))
            json_object_set_new(numbers, name, json_integer((json_int_t)json_object_size(numbers)));
        rows->shared[i] = (int)json_integer_value(json_object_get(numbers, name));
    }
}

mx_scenario_rows *mx_scenario_rows_create(mx_scenarios *scenarios, mx_code *code, mx_error *error) {
    mx_scenario_rows *all = mx_allocate((size_t)scenarios->count, sizeof *all), *end = all + scenarios->count;
    json_t *numbers = json_object(), *number;
    for (int i = 0; i < scenarios->count; i++) {
        const mx_overview *overview = &scenarios->items[i].overview;
        all[i] = (mx_scenario_rows){overview->study, overview->results, .code = code, .error = error};
        if (overview->results)
            number_solvents(&all[i], numbers);
    }
    for (mx_scenario_rows *rows = all; rows < end; rows++) {
        if (!rows->results)
            continue;
        rows->places = mx_allocate(json_object_size(numbers), sizeof(int));
        memset(rows->places, -1, json_object_size(numbers) * sizeof(int));
        for (int i = 0; i < rows->study->solvent_count; i++)
            rows->places[rows->shared[i]] = i;
        rows->distinct = mx_distinct_test_create(rows->study, look_up, rows);
    }
    const char *name;
    json_object_foreach(numbers, name, number) {
        bool everywhere = true;
        for (const mx_scenario_rows *rows = all; rows < end; rows++)
            everywhere &= !rows->results || rows->places[json_integer_value(number)] >= 0;
        if (!everywhere)
            json_array_append_new(scenarios->partial_solvents, mx_json_text(name));
    }
    json_decref(numbers);
    return all;
}

void mx_scenario_rows_free(mx_scenario_rows *all, int count) {
    for (mx_scenario_rows *rows = all; rows < all + count; rows++) {
        free(rows->places);
        free(rows->shared);
        free(rows->block);
        mx_solver_free(rows->solver);
        mx_distinct_test_free(rows->distinct);
    }
    free(all);
}

bool mx_scenario_rows_translate(const mx_scenario_rows *from, const mx_record *record,
                                const mx_scenario_rows *to, mx_record *translated) {
    int size = translated->size = record->size;
    if (!to->results || size < to->study->min_size || size > to->study->max_size)
        return false;
    for (int i = 0; i < size; i++) {
        int solvent = to->places[from->shared[record->solvents[i]]], place = i;
        for (; place > 0 && translated->solvents[place - 1] > solvent; place--) {
            translated->solvents[place] = translated->solvents[place - 1];
            translated->blend[place] = translated->blend[place - 1];
        }
        translated->solvents[place] = solvent;
        translated->blend[place] = record->blend[i];
    }
    return mx_subset_rank(to->study, size, translated->solvents, &translated->index);
}

mx_solver *mx_scenario_rows_solver(mx_scenario_rows *rows) {
    return rows->solver = rows->solver ? rows->solver : mx_solver_create(rows->study);
}

void mx_scenario_rows_read(mx_scenario_rows *rows, mx_record *record) {
    bool found = false;
    mx_record stored;
    if (*rows->code == MX_OK)
        *rows->code =
            mx_results_find(rows->results, record->size, record->solvents, &stored, &found, rows->error);
    if (found)
        *record = stored;
    else
        mx_solver_solve(mx_scenario_rows_solver(rows), mx_results_facts(rows->results)->plan.method, record);
}

double mx_scenario_rows_objective(mx_scenario_rows *rows, const mx_record *subset) {
    int size = subset->size;
    uint64_t count = mx_results_row_count(rows->results, size), place = subset->index % MX_RESULTS_BLOCK,
             first = subset->index - place;
    if (count == mx_results_space(rows->results)->layouts[size].count && *rows->code == MX_OK) {
        rows->block = rows->block ? rows->block : mx_allocate(MX_RESULTS_BLOCK, sizeof *rows->block);
        if (rows->block_size != size || rows->block_first != first)
            *rows->code =
                mx_results_read_scores(rows->results, size, first,
                                       count - first < MX_RESULTS_BLOCK ? count - first : MX_RESULTS_BLOCK,
                                       rows->block, rows->error);
        rows->block_size = size;
        rows->block_first = first;
        if (rows->block[place].index == subset->index)
            return rows->block[place].objective;
    }
    mx_record record = *subset;
    mx_scenario_rows_read(rows, &record);
    return record.objective;
}
