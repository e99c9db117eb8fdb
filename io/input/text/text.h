/* A text file, whatever saved it. */
#ifndef MX_IO_INPUT_TEXT_TEXT_H
#define MX_IO_INPUT_TEXT_TEXT_H

#include <stdio.h>

#include "core/base/error.h"

enum { MX_MAX_INPUT_MEGABYTES = 16 };

/* Reads UTF-8, UTF-16, UTF-32 or Windows-1252. The text, released with free(), is valid UTF-8 with plain
 * spaces, no control codes but tabs, and LF after every line. Lines keep their numbers. NULL on failure. */
char *mx_text_read(const char *path, FILE *warnings, mx_error *error);

#endif
