/* The commands as they apply to a user's .nl model, or to its results file. */
#ifndef MX_CLI_MODEL_MODEL_H
#define MX_CLI_MODEL_MODEL_H

#include "cli/command.h"

/* The options that only a model takes. Those of a command's table point here. */
typedef struct {
    const char *cutoff;
    mx_word_list bounds;
    int64_t starts;
} mx_model_options;
extern mx_model_options mx_model_chosen;

/* clang-format off */
#define MX_MODEL_OPTIONS \
    {"cutoff", "V", "for a model: leave out what is worse than this objective", .text = &mx_model_chosen.cutoff}, \
    {"bound", "NAME=LO:HI", "for a model: narrow a variable; may be repeated", .repeated = &mx_model_chosen.bounds}
/* clang-format on */

/* MX_BAD_INPUT if one of them was given for a study. */
mx_code mx_model_refuse_options(mx_error *error);

mx_code mx_model_check(const mx_arguments *arguments, mx_error *error);
mx_code mx_model_run(const mx_arguments *arguments, mx_error *error);
mx_code mx_model_show(const char *path, size_t top, mx_output_format format, mx_error *error);
/* The summary that run and merge end with. */
mx_code mx_model_summarise(const char *path, mx_output_format format, mx_error *error);
mx_code mx_model_compare(const mx_arguments *arguments, double tolerance, mx_error *error);
mx_code mx_model_report(const mx_arguments *arguments, const mx_word_list *claims, FILE *out,
                        mx_error *error);

/* `mixenum STUB -AMPL [KEY=VALUE...]`. The launcher runs a command on its arguments, as main does. */
bool mx_ampl_is_call(int argc, char **argv);
typedef mx_code (*mx_launcher)(const mx_command *command, int argc, char **argv, mx_error *error);
mx_code mx_ampl_solve(int argc, char **argv, mx_launcher launch, mx_error *error);

#endif
