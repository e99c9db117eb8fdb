#include "io/results/file/search_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "core/problem.h"
#include "enumerate/subsets/records.h"
#include "io/input/study/study_json.h"
#include "io/results/disk/files.h"
#include "io/results/file/checksum.h"
#include "io/results/file/metadata.h"
#include "io/results/hdf/hdf.h"

/* Above that of every release without `search`, which therefore refuses the file. */
enum { FIRST_SEARCH_FORMAT = 2, FIRST_SERIES_FORMAT = 3 };

/* A file in transfer, and the checksum of all that has passed. */
typedef struct {
    mx_hdf hdf;
    uint64_t checksum;
} transfer;

static void add_bytes(transfer *io, const void *data, size_t size) {
    io->checksum = mx_checksum_bytes(io->checksum, data, size);
}

static void number(transfer *io, const char *group, const char *name, double *value) {
    mx_hdf_number(&io->hdf, group, name, value);
    add_bytes(io, value, sizeof *value);
}

static void count(transfer *io, const char *group, const char *name, uint64_t *value) {
    mx_hdf_count(&io->hdf, group, name, value);
    add_bytes(io, value, sizeof *value);
}

static void flag(transfer *io, const char *group, const char *name, bool *value) {
    mx_hdf_flag(&io->hdf, group, name, value);
    add_bytes(io, value, sizeof *value);
}

static int choice(transfer *io, const char *group, const char *name, int value, int most) {
    uint64_t stored = (uint64_t)value;
    count(io, group, name, &stored);
    return mx_hdf_check(&io->hdf, stored <= (uint64_t)most, group, name) ? (int)stored : 0;
}

static void array(transfer *io, const char *path, hid_t type, int length, void *values) {
    size_t rows = (size_t)length, bytes = rows * H5Tget_size(type);
    if (io->hdf.writing) {
        mx_hdf_write_array(&io->hdf, path, type, rows, 0, values);
    } else {
        void *data = mx_hdf_read_array(&io->hdf, path, type, &rows, 0);
        if (mx_hdf_check(&io->hdf, rows == (size_t)length, path, NULL))
            memcpy(values, data, bytes);
        free(data);
    }
    add_bytes(io, values, bytes);
}

static void transfer_record(transfer *io, const char *group, const mx_study *study, mx_record *best) {
    const mx_problem *problem = study->problem;
    bool by_ipopt = best->solved_by == MX_SOLVED_BY_IPOPT;
    mx_hdf_group(&io->hdf, group);
    mx_hdf_int(&io->hdf, group, "size", &best->size);
    if (!mx_hdf_check(&io->hdf, best->size >= study->min_size && best->size <= study->max_size, group,
                      "size"))
        return;
    count(io, group, "index", &best->index);
    double objective = mx_objective_state(study, best->objective);
    number(io, group, "objective", &objective);
    flag(io, group, "blend_stable", &best->blend_stable);
    flag(io, group, "solution_stable", &best->solution_stable);
    flag(io, group, "by_ipopt", &by_ipopt);
    best->solved_by = by_ipopt ? MX_SOLVED_BY_IPOPT : MX_SOLVED_BY_NATIVE;
    mx_space *space = mx_subset_space(study, NULL);
    const mx_layout *layout = &space->layouts[best->size];
    for (const mx_column *column = layout->columns; column < layout->columns + layout->column_count;
         column++) {
        char *path = mx_format("%s/%s", group, column->name);
        void *field = (char *)best + column->field;
        if (column->width)
            array(io, path, column->type == MX_COLUMN_NUMBER ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT,
                  (int)column->width, field);
        else if (column->field && column->type == MX_COLUMN_NUMBER)
            number(io, group, column->name, field);
        free(path);
    }
    mx_space_free(space);
    for (int i = 0; i < best->size; i++)
        mx_hdf_check(&io->hdf, best->solvents[i] >= 0 && best->solvents[i] < study->solvent_count, group,
                     NULL);
    best->objective = mx_objective_restore(study, objective,
                                           study->origin == 0 ? NAN : problem->exact_objective(study, best));
}

static void transfer_best(transfer *io, const char *group, const mx_study *study, mx_record *best) {
    bool found = best->status == MX_STATUS_OPTIMAL;
    char *path = mx_format("%s/best", group);
    flag(io, group, "found", &found);
    if (!io->hdf.writing)
        *best = (mx_record){.status = MX_STATUS_OPTIMAL};
    if (found)
        transfer_record(io, path, study, best);
    else
        mx_record_reset(best, MX_STATUS_INFEASIBLE);
    free(path);
}

static void transfer_bounds(transfer *io, const char *group, const mx_study *study,
                            mx_search_answer *answer) {
    double overall = mx_bound_state(study, answer->bound), stated[MX_MAX_SIZE + 1];
    for (int size = study->min_size; size <= study->max_size; size++)
        stated[size] = mx_bound_state(study, answer->bounds[size]);
    char *path = mx_format("%s/bounds", group);
    number(io, group, "bound", &overall);
    array(io, path, H5T_NATIVE_DOUBLE, study->max_size - study->min_size + 1, stated + study->min_size);
    free(path);
    answer->bound = mx_bound_restore(
        study, overall, mx_metadata_exact_bound(&io->hdf, study, group, "exact_bound", answer->bound));
    for (int size = study->min_size; size <= study->max_size; size++) {
        char *name = mx_format("exact_bound_%d", size);
        answer->bounds[size] = mx_bound_restore(
            study, stated[size], mx_metadata_exact_bound(&io->hdf, study, group, name, answer->bounds[size]));
        free(name);
    }
}

static void transfer_answer(transfer *io, const char *group, const mx_study *study,
                            mx_search_answer *answer) {
    mx_hdf_group(&io->hdf, group);
    flag(io, group, "finished", &answer->finished);
    flag(io, group, "proved", &answer->proved);
    flag(io, group, "by_families", &answer->by_families);
    number(io, group, "gap", &answer->gap);
    transfer_bounds(io, group, study, answer);
    count(io, group, "subsets", &answer->subsets);
    count(io, group, "outside", &answer->outside);
    flag(io, group, "outside_is_exact", &answer->outside_is_exact);
    answer->excluded_is_exact |= study->rule_count == 0;
    if (study->rule_count > 0) {
        count(io, group, "excluded", &answer->excluded);
        flag(io, group, "excluded_is_exact", &answer->excluded_is_exact);
    }
    count(io, group, "stuck", &answer->stuck);
    count(io, group, "nodes", &answer->nodes);
    count(io, group, "examined", &answer->examined);
    count(io, group, "solved", &answer->solved);
    number(io, group, "closed", &answer->closed);
    number(io, group, "seconds", &answer->seconds);
    transfer_best(io, group, study, &answer->best);
    /* Release 1.1.0 proved rounded objectives. */
    if (mx_search_has_best(answer) &&
        mx_study_beats(study, answer->bound, answer->best.objective, answer->gap))
        answer->proved = false;
}

/* Writing leaves the entry as it is. */
static void transfer_entry(transfer *io, const char *group, const mx_study *study, mx_series_entry *entry) {
    mx_series_entry copy = *entry;
    transfer_answer(io, group, study, &copy.answer);
    number(io, group, "limit", &copy.limit);
    if (!io->hdf.writing)
        *entry = copy;
}

static void transfer_end(transfer *io, const char *group, const mx_study *study, mx_front_end *end) {
    mx_hdf_group(&io->hdf, group);
    transfer_best(io, group, study, &end->blend);
    number(io, group, "reached", &end->reached);
    number(io, group, "missed", &end->missed);
    number(io, group, "infeasible", &end->infeasible);
    flag(io, group, "settled", &end->is_settled);
}

static void transfer_series(transfer *io, const mx_study *study, mx_series *series) {
    const char *group = "/answers";
    mx_series_request *request = &series->request;
    mx_hdf_group(&io->hdf, group);
    request->kind = (mx_series_kind)choice(io, group, "kind", (int)request->kind, MX_SERIES_HIGHER);
    request->wanted = choice(io, group, "wanted", request->wanted, MX_MAX_ANSWERS);
    if (mx_series_is_front(series) && mx_hdf_check(&io->hdf, study->property_count > 0, group, "kind"))
        request->property = choice(io, group, "property", request->property, study->property_count - 1);
    series->count = choice(io, group, "count", series->count, MX_MAX_ANSWERS);
    series->stage = (mx_series_stage)choice(io, group, "stage", (int)series->stage, MX_STAGE_LATER);
    flag(io, group, "taken_in", &series->is_taken_in);
    if (!io->hdf.writing)
        series->entries = mx_allocate((size_t)series->count, sizeof *series->entries);
    for (int i = 0; i < series->count; i++) {
        char *path = mx_format("%s/%d", group, i + 1);
        transfer_entry(io, path, study, &series->entries[i]);
        free(path);
    }
    transfer_entry(io, "/answers/current", study, &series->current);
    transfer_end(io, "/answers/end", study, &series->end);
}

bool mx_search_file_is(const char *path) {
    return mx_hdf_file_holds(path, "/search");
}

static mx_code read_contents(transfer *io, const char *path, mx_search_file *file, mx_error *error) {
    int version = 0;
    mx_hdf_int(&io->hdf, "/", "format_version", &version);
    if (version > MX_FORMAT_VERSION)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s has format version %d and needs a newer mixenum: this one reads up to version %d",
                       path, version, MX_FORMAT_VERSION);
    char *text = mx_hdf_read_document(&io->hdf, "/study");
    mx_error cause;
    mx_hdf_check(&io->hdf, mx_study_from_json(text, &file->study, &cause) == MX_OK, "/study", NULL);
    io->checksum = mx_checksum_text(text);
    free(text);
    if (mx_hdf_is_well(&io->hdf)) {
        file->study.warnings = mx_metadata_read_warnings(&io->hdf);
        transfer_answer(io, "/search", &file->study, &file->answer);
        file->series = mx_series_create(&file->study, (mx_series_request){MX_SERIES_SINGLE, 0, 1});
        file->series.current.answer = file->answer;
    }
    if (mx_hdf_is_well(&io->hdf) && mx_hdf_exists(&io->hdf, "/answers"))
        transfer_series(io, &file->study, &file->series);
    file->state.data = mx_hdf_read_array(&io->hdf, "/search/state", H5T_NATIVE_UCHAR, &file->state.size, 0);
    file->state.allocated = file->state.size;
    add_bytes(io, file->state.data, file->state.size);
    uint64_t stored = 0;
    mx_hdf_count(&io->hdf, "/", "checksum", &stored);
    if (!mx_hdf_is_well(&io->hdf))
        return mx_fail(error, MX_BAD_INPUT, "%s is damaged: %s is missing, unreadable or inconsistent", path,
                       io->hdf.failure);
    if (stored != io->checksum)
        return mx_fail(error, MX_BAD_INPUT, "%s is damaged or was edited: its checksum does not match", path);
    return MX_OK;
}

mx_code mx_search_file_read(const char *path, mx_search_file *file, mx_error *error) {
    *file = (mx_search_file){0};
    transfer io = {mx_hdf_open(path), 0};
    mx_code code = read_contents(&io, path, file, error);
    mx_hdf_close(&io.hdf);
    return code;
}

void mx_search_file_free(mx_search_file *file) {
    mx_study_free(&file->study);
    mx_series_free(&file->series);
    mx_bytes_free(&file->state);
}

mx_code mx_search_file_write(const mx_lock *lock, const char *output, const mx_study *study,
                             const mx_series *series, const mx_bytes *state, mx_error *error) {
    const char *temporary = mx_lock_temporary(lock);
    mx_space *space = mx_subset_space(study, mx_study_to_json(study));
    mx_search_answer best = *mx_series_best(series);
    mx_series copy = *series;
    bool is_single = series->request.kind == MX_SERIES_SINGLE;
    transfer io = {mx_hdf_create(temporary), mx_checksum_text(space->identity)};
    int version = mx_study_format_version(study),
        least = is_single ? FIRST_SEARCH_FORMAT : FIRST_SERIES_FORMAT;
    mx_hdf_int(&io.hdf, "/", "format_version", &(int){version > least ? version : least});
    mx_metadata_write_space(&io.hdf, space);
    mx_space_free(space);
    transfer_answer(&io, "/search", study, &best);
    if (!is_single)
        transfer_series(&io, study, &copy);
    mx_versions versions = mx_versions_now();
    mx_hdf_text(&io.hdf, "/search", "mixenum_version", versions.mixenum, sizeof versions.mixenum);
    mx_hdf_text(&io.hdf, "/search", "kernels", versions.kernels, sizeof versions.kernels);
    array(&io, "/search/state", H5T_NATIVE_UCHAR, (int)state->size, state->data);
    mx_hdf_count(&io.hdf, "/", "checksum", &io.checksum);
    mx_hdf_close(&io.hdf);

    mx_code code = mx_hdf_is_well(&io.hdf) ? mx_lock_check(lock, error)
                                           : mx_file_fail(error, output, io.hdf.system_error, false);
    int cause = code == MX_OK ? mx_file_publish(temporary, output, true) : 0;
    if (cause)
        code = mx_file_fail(error, output, cause, false);
    if (code != MX_OK)
        unlink(temporary);
    return code;
}
