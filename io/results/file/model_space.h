/* The space of a model's assignments, as a results file holds it: its identity in /model, and the model's own
 * files in /source. */
#ifndef MX_IO_RESULTS_FILE_MODEL_SPACE_H
#define MX_IO_RESULTS_FILE_MODEL_SPACE_H

#include "enumerate/assignments/list.h"
#include "enumerate/assignments/rows.h"
#include "io/input/model/source.h"

#define MX_MODEL_PATH "/model"
extern const char *const mx_model_source_paths[MX_SOURCE_COUNT];

mx_space *mx_model_space(const mx_model_source *source, const mx_assignment_list *list, int grain);

/* Without annexes. NULL if the text is no such identity. */
mx_space *mx_model_space_from_identity(const char *identity);

/* Whether they differ, and if so how. Either may be a study's. */
bool mx_model_spaces_differ(const mx_space *before, const mx_space *now, mx_error *difference);

/* The source is to be freed whatever the outcome. The path is for messages. */
mx_code mx_model_space_source(const mx_space *space, const char *path, mx_model_source *source,
                              mx_error *error);

/* Whether a results file is a model's. False if it cannot be read. */
bool mx_results_are_of_model(const char *path);

#endif
