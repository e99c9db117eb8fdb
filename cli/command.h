/* A command, declared as a table. main parses its arguments, loads its study, calls it, prints the error's
 * message if there is one, and exits with the code. */
#ifndef MX_CLI_COMMAND_H
#define MX_CLI_COMMAND_H

#include "io/input/study/study.h"
#include "io/output/format/table.h"
#include "mpi/team.h"

/* Words that point into argv. */
enum { MX_MAX_REPEATS = 256 };
typedef struct {
    int count;
    const char *items[MX_MAX_REPEATS];
} mx_word_list;

/* Exactly one target is set. It keeps its value unless the option is given. */
typedef struct {
    const char *name;        /* "keep" for --keep */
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

/* On the workers of a parallel command only the team is set, and the study is empty. */
typedef struct {
    int count;
    char **items; /* the operands: the front of argv, reused */
    const char *output;
    bool force;
    mx_output_format format;
    mx_word_list overrides, variations; /* of --set and --vary */
    mx_study *study;
    mx_points points;
    mx_study_source source; /* of the study */
    json_t *account;        /* of how it was read */
    const mx_team *team;
} mx_arguments;

enum { MX_MAX_OPTIONS = 12 };

typedef struct {
    const char *name, *summary;
    const char *operands; /* "STUDY -o RESULTS.h5", in the usage line */
    const char *description;
    struct {
        int least, most; /* -1 for no maximum */
    } operand_count;

    const char *output; /* the placeholder of -o, which brings --force; NULL for neither */
    bool needs_output;
    bool reads_study;                           /* from the first operand, with --set */
    mx_extra_property *(*extra_property)(void); /* that its options need in that study; optional */
    bool reads_points;                          /* with the study, from the second operand */
    bool has_format;
    bool parallel; /* runs on every rank; the options are set on the master alone */
    mx_option options[MX_MAX_OPTIONS];

    mx_code (*run)(const mx_arguments *arguments, mx_error *error);
    /* In its place, if the first operand is an .nl model. NULL if the command takes none. */
    mx_code (*run_model)(const mx_arguments *arguments, mx_error *error);
    /* The same for --vary, if the command reads a study, or else for a folder. */
    mx_code (*run_scenarios)(const mx_arguments *arguments, mx_error *error);
} mx_command;

extern const mx_command mx_command_run, mx_command_check, mx_command_solve, mx_command_show, mx_command_merge,
    mx_command_gdp, mx_command_compare, mx_command_certify, mx_command_search, mx_command_report,
    mx_command_solvents, mx_command_groups, mx_command_evaluate;

#endif
