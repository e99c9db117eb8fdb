#include "io/results/disk/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/memory.h"

enum { MOST_LINKS = 40 };

bool mx_file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool mx_file_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool mx_file_is_same(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* Unlike realpath, this also follows a link to a file that is yet to be made. */
char *mx_file_resolve(const char *path) {
    char *resolved = mx_format("%s", path), target[PATH_MAX];
    for (int i = 0; i < MOST_LINKS; i++) {
        ssize_t length = readlink(resolved, target, sizeof target - 1);
        if (length <= 0)
            break;
        target[length] = '\0';
        char *link = resolved;
        resolved = target[0] == '/' ? mx_format("%s", target) : mx_format("%s/%s", dirname(link), target);
        free(link);
    }
    return resolved;
}

mx_code mx_file_fail(mx_error *error, const char *path, int cause, bool before_work) {
    bool disk = cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO;
    return mx_fail(error, before_work && !disk ? MX_BAD_INPUT : MX_RUNTIME_FAILURE, "cannot write %s: %s",
                   path, cause ? strerror(cause) : "the HDF5 library failed");
}

mx_code mx_file_check_replaceable(const char *path, mx_error *error) {
    struct stat status;
    if (stat(path, &status) != 0)
        return errno == ENOENT ? MX_OK : mx_file_fail(error, path, errno, true);
    if (!S_ISREG(status.st_mode))
        return mx_fail(error, MX_BAD_INPUT, "cannot write %s: it is %s", path,
                       S_ISDIR(status.st_mode) ? "a directory" : "not a regular file");
    return access(path, W_OK) == 0 ? MX_OK : mx_file_fail(error, path, errno, true);
}

static int sync_path(const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    int cause = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
    close(descriptor);
    return cause;
}

int mx_file_publish(const char *temporary, const char *path, bool may_replace) {
    struct stat replaced;
    if (stat(path, &replaced) == 0)
        chmod(temporary, replaced.st_mode & 0777);
    int cause = sync_path(temporary);
    if (cause != 0)
        return cause;
    /* Unlike rename, link spares a file that has appeared meanwhile; but some file systems lack it. */
    if (!may_replace && link(temporary, path) == 0)
        unlink(temporary);
    else if ((!may_replace && errno == EEXIST) || rename(temporary, path) != 0)
        return errno;
    char *copy = mx_format("%s", path);
    sync_path(dirname(copy)); /* not every file system can, and the file is whole either way */
    free(copy);
    return 0;
}

void mx_path_list_add(mx_path_list *list, char *path) {
    list->items = mx_reallocate(list->items, list->count + 1, sizeof *list->items);
    list->items[list->count++] = path;
}

void mx_path_list_free(mx_path_list *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (mx_path_list){0};
}

mx_path_list mx_file_list(const char *folder, const char *pattern) {
    mx_path_list list = {0};
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (fnmatch(pattern, entries[i]->d_name, 0) == 0)
            mx_path_list_add(&list, mx_format("%s/%s", folder, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return list;
}
