/* Command-line options, declared as a table from which --help is also written. */
#ifndef MX_CLI_OPTIONS_H
#define MX_CLI_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"

/* Words that point into argv. */
enum { MX_MAX_REPEATS = 256 };
typedef struct {
    int count;
    const char *items[MX_MAX_REPEATS];
} mx_word_list;

/* Exactly one target is set. It keeps its value unless the option is given. */
typedef struct {
    const char *name;        /* "keep" for --keep */
    char letter;             /* 'o' for -o, or 0 */
    const char *placeholder; /* "K", in the help */
    const char *help;
    bool *flag;
    const char **text;
    int64_t *count;             /* a whole number of at least 1 */
    double *number;             /* a finite number above 0 */
    mx_word_list *repeated;     /* may be given many times */
    int *choice;                /* an index into choices */
    const char *const *choices; /* ended by NULL */
} mx_option;

typedef struct {
    const char *operands; /* "STUDY -o RESULTS.h5", in the usage line */
    const char *description;
    int min_operands, max_operands; /* -1 for no maximum */
    const mx_option *options;
    size_t option_count;
} mx_usage;

typedef struct {
    bool done; /* --help or --version was printed, and the command should return MX_OK */
    int count;
    char **items; /* the front of argv, reused */
} mx_operands;

mx_code mx_options_parse(const mx_usage *usage, int argc, char **argv, mx_operands *operands,
                         mx_error *error);

/* The options that many commands share. A format is an mx_output_format. */
mx_option mx_option_set(mx_word_list *overrides);
mx_option mx_option_format(int *format);
mx_option mx_option_force(bool *force);

#endif
