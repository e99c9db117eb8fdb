#include "io/input/model/source.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "core/base/suggest.h"
#include "io/input/text/text.h"
#include "nlp/minlp/random.h"
#include "nlp/minlp/read/nl.h"

static const char SUFFIX[] = ".nl";

void mx_model_source_free(mx_model_source *source) {
    for (int k = 0; k < MX_SOURCE_COUNT; k++)
        mx_bytes_free(&source->files[k]);
    json_decref(source->identity);
    mx_minlp_free(&source->minlp);
    free(source->own_bounds);
    *source = (mx_model_source){0};
}

bool mx_model_path_is(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, SUFFIX) == 0;
}

mx_code mx_model_read_bytes(const char *path, mx_bytes *bytes, mx_error *error) {
    enum { BLOCK = 1 << 16, LIMIT = MX_MAX_MODEL_MEGABYTES << 20 };
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return mx_fail(error, MX_BAD_INPUT, "%s: cannot open: %s", path, strerror(errno));
    for (size_t got = BLOCK; got == BLOCK && bytes->size <= LIMIT; bytes->size -= BLOCK - got)
        got = fread(mx_bytes_extend(bytes, BLOCK), 1, BLOCK, stream);
    int failure = ferror(stream) ? errno : 0;
    fclose(stream);
    if (failure)
        return mx_fail(error, MX_BAD_INPUT, "%s: cannot read: %s", path, strerror(failure));
    return bytes->size <= LIMIT
               ? MX_OK
               : mx_fail(error, MX_BAD_INPUT, "%s: the file is larger than the limit of %d MB", path,
                         MX_MAX_MODEL_MEGABYTES);
}

/* Takes the first `count` lines that are not blank, and returns how many there are. */
static int split_names(const mx_bytes *text, int count, char ***names) {
    char *copy = mx_format("%.*s", (int)text->size, (const char *)text->data), *rest;
    int found = 0;
    *names = mx_allocate((size_t)count, sizeof **names);
    for (char *line = strtok_r(copy, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        line += strspn(line, " \t");
        size_t length = strlen(line);
        while (length > 0 && strchr(" \t", line[length - 1]))
            length--;
        if (length > 0 && found++ < count)
            (*names)[found - 1] = mx_format("%.*s", (int)length, line);
    }
    free(copy);
    return found;
}

/* A .row file names the objectives too, after the constraints. */
static mx_code take_names(const char *path, mx_model_source *source, int file, mx_error *error) {
    mx_minlp *model = &source->minlp;
    bool of_rows = file == MX_SOURCE_ROWS;
    int count = of_rows ? model->system.row_count : model->variable_count;
    int found =
        split_names(&source->files[file], count, of_rows ? &model->row_names : &model->variable_names);
    if (found < count || found > count + (of_rows ? model->objective_count : 0))
        return mx_fail(error, MX_BAD_INPUT,
                       "%s has %d names, but the model has %d %s; is it another model's?", path, found, count,
                       of_rows ? "constraints" : "variables");
    json_t *seen = json_object();
    mx_code code = MX_OK;
    for (int j = 0; !of_rows && j < count && code == MX_OK; j++)
        if (json_object_get(seen, model->variable_names[j]) ||
            json_object_set_new(seen, model->variable_names[j], json_true()) != 0)
            code = mx_fail(error, MX_BAD_INPUT, "%s:%d: two variables are named '%s'", path, j + 1,
                           model->variable_names[j]);
    json_decref(seen);
    return code;
}

static mx_code load_names(const char *model_path, mx_model_source *source, int file, mx_error *error) {
    bool of_rows = file == MX_SOURCE_ROWS;
    char *path =
        mx_format("%.*s.%s", (int)(strlen(model_path) - strlen(SUFFIX)), model_path, of_rows ? "row" : "col");
    bool exists = access(path, F_OK) == 0;
    char *text = exists ? mx_text_read(path, stderr, error) : NULL;
    for (int k = 0; !exists && k < (of_rows ? source->minlp.system.row_count : source->minlp.variable_count);
         k++) {
        char name[16];
        mx_bytes_append(&source->files[file], name,
                        (size_t)snprintf(name, sizeof name, "%c%d\n", of_rows ? 'c' : 'v', k));
    }
    mx_bytes_append(&source->files[file], text ? text : "", text ? strlen(text) + 1 : 1);
    mx_code code = exists && !text ? MX_BAD_INPUT : take_names(path, source, file, error);
    free(text);
    free(path);
    return code;
}

static json_t *checksum_of(const mx_model_source *source) {
    uint64_t sum = 0;
    for (int file = 0; file < MX_SOURCE_COUNT; file++)
        for (size_t k = 0; k < source->files[file].size; k++)
            sum = mx_mix(sum, source->files[file].data[k]);
    return json_sprintf("%016" PRIx64, sum);
}

static int find_variable(const mx_minlp *model, const char *name) {
    for (int j = 0; j < model->variable_count; j++)
        if (strcmp(model->variable_names[j], name) == 0)
            return j;
    return -1;
}

static double number_or(const json_t *number, double absent) {
    return json_is_number(number) ? json_number_value(number) : absent;
}

static mx_code apply_options(mx_model_source *source, mx_error *error) {
    mx_minlp *model = &source->minlp;
    size_t size = (size_t)model->variable_count * sizeof(mx_bounds);
    source->own_bounds = memcpy(mx_allocate(size, 1), model->system.bounds, size);
    source->starts = (int)json_integer_value(json_object_get(source->identity, "starts"));
    model->cutoff =
        model->sign * number_or(json_object_get(source->identity, "cutoff"), model->sign * INFINITY);
    const char *name;
    json_t *ends;
    json_object_foreach(json_object_get(source->identity, "bounds"), name, ends) {
        int j = find_variable(model, name);
        if (j < 0) {
            mx_suggestions near = {.word = name};
            for (int k = 0; k < model->variable_count; k++)
                mx_suggest_offer(&near, model->variable_names[k]);
            return mx_fail(error, MX_BAD_INPUT, "--bound: the model has no variable '%s'%s", name,
                           mx_suggest_text(&near));
        }
        mx_bounds *own = &model->system.bounds[j];
        *own = mx_bounds_meet(*own, (mx_bounds){number_or(json_array_get(ends, 0), -INFINITY),
                                                number_or(json_array_get(ends, 1), INFINITY)});
        if (model->is_discrete[j] ? ceil(own->lower) > own->upper : own->lower > own->upper)
            return mx_fail(error, MX_BAD_INPUT,
                           "--bound leaves %s no value; in the model it is from %g to %g", name,
                           source->own_bounds[j].lower, source->own_bounds[j].upper);
    }
    for (int k = 0; k < model->discrete_count; k++) {
        mx_bounds *own = &model->system.bounds[model->order[k]];
        *own = (mx_bounds){ceil(own->lower - MX_FEASIBILITY_TOLERANCE),
                           floor(own->upper + MX_FEASIBILITY_TOLERANCE)};
    }
    return MX_OK;
}

/* Null for an end that is open: empty, or infinite with that sign. NULL if it is no number. */
static json_t *parse_end(const char *text, char stop, double open) {
    char *end;
    double number = strtod(text, &end);
    if (*end != stop)
        return NULL;
    return end == text || number == open ? json_null() : json_real(number);
}

static mx_code add_bound(json_t *bounds, const char *text, mx_error *error) {
    const char *equals = strrchr(text, '='), *colon = equals ? strchr(equals, ':') : NULL;
    json_t *ends =
        colon ? json_pack("[oo]", parse_end(equals + 1, ':', -INFINITY), parse_end(colon + 1, '\0', INFINITY))
              : NULL;
    if (!ends)
        return mx_fail(error, MX_BAD_INPUT,
                       "--bound takes NAME=LO:HI, where either end may be left out, not '%s'", text);
    char *name = mx_format("%.*s", (int)(equals - text), text);
    mx_code code = json_object_get(bounds, name)
                       ? mx_fail(error, MX_BAD_INPUT, "--bound is given twice for %s", name)
                       : MX_OK;
    json_object_set_new_nocheck(bounds, name, ends);
    free(name);
    return code;
}

mx_code mx_model_source_load(const char *path, const mx_model_request *request, mx_model_source *source,
                             mx_error *error) {
    json_t *cutoff = request->cutoff ? parse_end(request->cutoff, '\0', NAN) : json_null(),
           *bounds = json_object();
    *source = (mx_model_source){.identity = json_pack("{s:o, s:o}", "cutoff", cutoff, "bounds", bounds)};
    if (!cutoff)
        return mx_fail(error, MX_BAD_INPUT, "--cutoff takes a number, not '%s'", request->cutoff);
    mx_code code = MX_OK;
    for (int k = 0; k < request->bound_count && code == MX_OK; k++)
        code = add_bound(bounds, request->bounds[k], error);
    mx_bytes *nl = &source->files[MX_SOURCE_NL];
    if (code == MX_OK)
        code = mx_model_read_bytes(path, nl, error);
    if (code == MX_OK)
        code = mx_nl_read(path, nl->data, nl->size, &source->minlp, error);
    for (int file = MX_SOURCE_COLUMNS; file < MX_SOURCE_COUNT && code == MX_OK; file++)
        code = load_names(path, source, file, error);
    json_object_set_new(source->identity, "checksum", checksum_of(source));
    return code == MX_OK ? apply_options(source, error) : code;
}

void mx_model_source_set_starts(mx_model_source *source, int starts) {
    source->starts = starts;
    json_object_set_new(source->identity, "starts", json_integer(starts));
}

mx_code mx_model_source_restore(const char *path, const char *identity, mx_model_source *source,
                                mx_error *error) {
    source->identity = json_loads(identity, 0, NULL);
    json_t *checksum = checksum_of(source);
    bool intact = json_equal(checksum, json_object_get(source->identity, "checksum"));
    json_decref(checksum);
    if (!intact)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s is damaged: the model in /source is not the one that was solved", path);
    const mx_bytes *nl = &source->files[MX_SOURCE_NL];
    mx_code code = mx_nl_read(path, nl->data, nl->size, &source->minlp, error);
    for (int file = MX_SOURCE_COLUMNS; file < MX_SOURCE_COUNT && code == MX_OK; file++)
        code = take_names(path, source, file, error);
    return code == MX_OK ? apply_options(source, error) : code;
}
