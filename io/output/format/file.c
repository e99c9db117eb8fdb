#include "io/output/format/file.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/memory.h"

static mx_code refuse_overwrite(const char *path, mx_error *error) {
    return mx_fail(error, MX_BAD_INPUT, "%s exists; add --force to overwrite it", path);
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
        mode_t mask = umask(0);
        umask(mask);
        fchmod(descriptor, 0666 & ~mask);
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

mx_code mx_output_close(mx_output_file *file, mx_code outcome, mx_error *error) {
    int cause = fflush(file->stream) != 0 || ferror(file->stream) ? (errno ? errno : EIO) : 0;
    if (fclose(file->stream) != 0 && cause == 0)
        cause = errno;
    if (outcome == MX_OK && cause == 0)
        cause = mx_file_publish(file->temporary, file->path, file->force);
    if (outcome == MX_OK && cause != 0)
        outcome = cause == EEXIST ? refuse_overwrite(file->path, error)
                                  : mx_file_fail(error, file->path, cause, false);
    unlink(file->temporary);
    release(file);
    return outcome;
}
