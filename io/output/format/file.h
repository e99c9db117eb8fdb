/* An output file that appears under its name whole or not at all. */
#ifndef MX_IO_OUTPUT_FORMAT_FILE_H
#define MX_IO_OUTPUT_FORMAT_FILE_H

#include <stdio.h>

#include "io/results/disk/files.h"

typedef struct {
    FILE *stream; /* on a temporary file beside the path */
    char *path, *temporary;
    bool force;
} mx_output_file;

/* MX_BAD_INPUT if the path cannot be written, or exists and either `force` is off or it is no ordinary file.
 * After success, call mx_output_close. */
mx_code mx_output_open(mx_output_file *file, const char *path, bool force, mx_error *error);

/* If `outcome` is MX_OK, syncs the file and gives it its name. Otherwise removes it and returns `outcome`. */
mx_code mx_output_close(mx_output_file *file, mx_code outcome, mx_error *error);

#endif
