#include "io/results/file/model_space.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/results/hdf/hdf.h"

const char *const mx_model_source_paths[MX_SOURCE_COUNT] = {"/source/nl", "/source/col", "/source/row"};

mx_space *mx_model_space(const mx_model_source *source, const mx_assignment_list *list, int grain) {
    const mx_minlp *model = &source->minlp;
    json_t *identity = json_pack(
        "{s:i, s:s, s:i, s:i, s:I, s:o}", "grain", grain, "sense", model->sign > 0 ? "min" : "max",
        "discrete", model->discrete_count, "continuous", model->variable_count - model->discrete_count,
        "assignments", (json_int_t)list->count, "list_checksum", json_sprintf("%016" PRIx64, list->checksum));
    json_object_update_missing(identity, source->identity);
    char *text = json_dumps(identity, JSON_SORT_KEYS);
    mx_space *space = mx_model_space_from_identity(text);
    for (int k = 0; k < MX_SOURCE_COUNT; k++) {
        const mx_bytes *file = &source->files[k];
        space->annexes[k] = (mx_annex){mx_model_source_paths[k], file->size, 0,
                                       memcpy(mx_allocate(file->size, 1), file->data, file->size)};
    }
    free(text);
    json_decref(identity);
    return space;
}

mx_space *mx_model_space_from_identity(const char *identity) {
    json_t *fields = json_loads(identity, 0, NULL);
    const char *sense;
    int discrete, continuous, grain;
    json_int_t count;
    mx_space *space = NULL;
    if (json_unpack(fields, "{s:i, s:s, s:i, s:i, s:I}", "grain", &grain, "sense", &sense, "discrete",
                    &discrete, "continuous", &continuous, "assignments", &count) == 0 &&
        grain > 0 && discrete >= 0 && continuous >= 0 && discrete <= MX_MOST_MODEL_VARIABLES - continuous &&
        count >= 0 && count <= MX_MOST_ASSIGNMENTS) {
        space = mx_assignment_space((uint64_t)count, discrete, continuous, strcmp(sense, "min") == 0);
        space->grain = (uint64_t)grain;
        space->identity = mx_format("%s", identity);
    }
    json_decref(fields);
    return space;
}

bool mx_model_spaces_differ(const mx_space *before, const mx_space *now, mx_error *difference) {
    static const char *const parts[][2] = {{"checksum", "the model's .nl, .col or .row file"},
                                           {"cutoff", "--cutoff"},
                                           {"bounds", "--bound"},
                                           {"starts", "--starts"}};
    if (strcmp(before->kind, now->kind) != 0)
        return mx_fail(difference, MX_BAD_INPUT, "it holds a %s, not a %s", before->kind, now->kind);
    if (strcmp(before->identity, now->identity) == 0)
        return false;
    json_t *a = json_loads(before->identity, 0, NULL), *b = json_loads(now->identity, 0, NULL);
    size_t k = 0;
    while (k < MX_COUNT_OF(parts) &&
           json_equal(json_object_get(a, parts[k][0]), json_object_get(b, parts[k][0])))
        k++;
    json_decref(a);
    json_decref(b);
    return mx_fail(difference, MX_BAD_INPUT, "%s differs",
                   k < MX_COUNT_OF(parts) ? parts[k][1] : "the list of assignments, made by another build,");
}

mx_code mx_model_space_source(const mx_space *space, const char *path, mx_model_source *source,
                              mx_error *error) {
    *source = (mx_model_source){0};
    for (int k = 0; k < MX_SOURCE_COUNT; k++)
        if (space->annexes[k].count > 0)
            mx_bytes_append(&source->files[k], space->annexes[k].data, space->annexes[k].count);
    mx_code code = mx_model_source_restore(path, space->identity, source, error);
    const mx_minlp *model = &source->minlp;
    json_t *identity = source->identity;
    if (code == MX_OK &&
        (json_integer_value(json_object_get(identity, "discrete")) != model->discrete_count ||
         json_integer_value(json_object_get(identity, "continuous")) !=
             model->variable_count - model->discrete_count))
        return mx_fail(error, MX_BAD_INPUT, "%s is damaged: its rows do not fit the model in /source", path);
    return code;
}

bool mx_results_are_of_model(const char *path) {
    return mx_hdf_file_holds(path, MX_MODEL_PATH) && !mx_hdf_file_holds(path, "/study");
}
