/* A user's .nl model with its names and the options that change its rows. */
#ifndef MX_IO_INPUT_MODEL_SOURCE_H
#define MX_IO_INPUT_MODEL_SOURCE_H

#include <jansson.h>

#include "core/base/bytes.h"
#include "core/base/error.h"
#include "nlp/minlp/model.h"

enum { MX_MAX_MODEL_MEGABYTES = 64 };
/* The .nl file as it is; and the names of variables and of constraints, a line each, ended by a zero byte. */
enum { MX_SOURCE_NL, MX_SOURCE_COLUMNS, MX_SOURCE_ROWS, MX_SOURCE_COUNT };

/* A zeroed one may be freed. */
typedef struct {
    mx_bytes files[MX_SOURCE_COUNT];
    /* With the files, it fixes every row: their checksum, and `cutoff`, `bounds` and `starts`. */
    json_t *identity;
    mx_minlp minlp;        /* with the cutoff and the bounds applied */
    mx_bounds *own_bounds; /* by variable, as the file has them */
    int starts;
} mx_model_source;

void mx_model_source_free(mx_model_source *source);

bool mx_model_path_is(const char *path);

/* As given on the command line. */
typedef struct {
    const char *cutoff; /* may be NULL */
    const char *const *bounds;
    int bound_count;
} mx_model_request;

/* Names come from the .col and .row files beside it, if there are any. */
mx_code mx_model_source_load(const char *path, const mx_model_request *request, mx_model_source *source,
                             mx_error *error);

/* The default depends on the number of assignments, so it is set once they are listed. */
void mx_model_source_set_starts(mx_model_source *source, int starts);

/* Fills in the rest of a source that has its files. The path is for messages. */
mx_code mx_model_source_restore(const char *path, const char *identity, mx_model_source *source,
                                mx_error *error);

/* Appends a whole file, of at most MX_MAX_MODEL_MEGABYTES. */
mx_code mx_model_read_bytes(const char *path, mx_bytes *bytes, mx_error *error);

#endif
