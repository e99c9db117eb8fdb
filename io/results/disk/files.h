/* Files that appear whole or not at all. */
#ifndef MX_IO_RESULTS_DISK_FILES_H
#define MX_IO_RESULTS_DISK_FILES_H

#include <stdbool.h>
#include <stddef.h>

#include "core/base/error.h"

/* The folder beside an output that holds its lock and its checkpoints. */
#define MX_PARTS_SUFFIX ".parts"

bool mx_file_exists(const char *path);
bool mx_file_is_folder(const char *path);
/* Whether both paths lead to one existing file. */
bool mx_file_is_same(const char *a, const char *b);

/* A new string: the path with links followed, so that a rename replaces the file and not the link. */
char *mx_file_resolve(const char *path);

/* MX_BAD_INPUT if something is at the path that is not a writable regular file. */
mx_code mx_file_check_replaceable(const char *path, mx_error *error);

/* "cannot write PATH: CAUSE", for an errno value. Before any work is done, a cause other than a full or
 * failing disk counts as bad input. */
mx_code mx_file_fail(mx_error *error, const char *path, int cause, bool before_work);

/* Syncs the temporary file, renames it and syncs the folder. A file that is replaced passes on its
 * permissions. Returns 0 or an errno value, which is EEXIST for a file that may not be replaced. */
int mx_file_publish(const char *temporary, const char *path, bool may_replace);

typedef struct {
    size_t count;
    char **items;
} mx_path_list;

/* Takes the string. */
void mx_path_list_add(mx_path_list *list, char *path);
void mx_path_list_free(mx_path_list *list);

/* The paths in a folder whose names match a shell pattern, sorted. */
mx_path_list mx_file_list(const char *folder, const char *pattern);

#endif
