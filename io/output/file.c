#include "io/output/file.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/memory.h"

static mx_code refuse_overwrite(const char *path, mx_error *error) {
    return mx_fail(error, MX_BAD_INPUT, "%s exists; add --force to overwrite it", path);
}

static mode_t ordinary_permissions(void) {
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static void release(mx_output_file *file) {
    free(file->path);
    free(file->temporary);
    *file = (mx_output_file){0};
}

mx_code mx_output_open(mx_output_file *file, const char *path, bool force, mx_error *error) {
    struct stat found;
    if (stat(path, &found) == 0 && !S_ISREG(found.st_mode))
        return mx_fail(error, MX_BAD_INPUT, "cannot write %s: it is not an ordinary file", path);
    if (!force && lstat(path, &found) == 0)
        return refuse_overwrite(path, error);

    /* Write through a symbolic link, as a shell does. */
    char *target = realpath(path, NULL);
    *file = (mx_output_file){.path = target ? target : mx_format("%s", path), .force = force};
    char *folder = mx_format("%s", file->path);
    file->temporary = mx_format("%s/.mixenum-XXXXXX", dirname(folder));
    free(folder);
    int descriptor = mkstemp(file->temporary);
    if (descriptor >= 0 && (file->stream = fdopen(descriptor, "w"))) {
        fchmod(descriptor, ordinary_permissions());
        return MX_OK;
    }
    mx_fail(error, MX_BAD_INPUT, "cannot write %s: %s", path, strerror(errno));
    if (descriptor >= 0) {
        close(descriptor);
        unlink(file->temporary);
    }
    release(file);
    return MX_BAD_INPUT;
}

static mx_code fail_to_write(const mx_output_file *file, mx_error *error) {
    return mx_fail(error, MX_RUNTIME_FAILURE, "cannot write %s: %s", file->path, strerror(errno));
}

/* Unlike rename, link spares a file that has appeared meanwhile; but some file systems lack it. */
static mx_code move_into_place(const mx_output_file *file, mx_error *error) {
    if (!file->force) {
        if (link(file->temporary, file->path) == 0)
            return MX_OK;
        if (errno == EEXIST)
            return refuse_overwrite(file->path, error);
    }
    return rename(file->temporary, file->path) == 0 ? MX_OK : fail_to_write(file, error);
}

mx_code mx_output_close(mx_output_file *file, mx_code outcome, mx_error *error) {
    FILE *stream = file->stream;
    if (outcome == MX_OK && (fflush(stream) != 0 || ferror(stream) || fsync(fileno(stream)) != 0))
        outcome = fail_to_write(file, error);
    if (fclose(stream) != 0 && outcome == MX_OK)
        outcome = fail_to_write(file, error);
    if (outcome == MX_OK)
        outcome = move_into_place(file, error);
    unlink(file->temporary);
    release(file);
    return outcome;
}

bool mx_output_is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}
