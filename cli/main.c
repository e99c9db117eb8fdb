#include "config.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/model/model.h"
#include "cli/options.h"
#include "core/base/memory.h"
#include "io/input/model/source.h"
#include "io/input/study/study.h"
#include "io/results/disk/files.h"

static const mx_command *const commands[] = {
    &mx_command_run,    &mx_command_check,    &mx_command_solve,   &mx_command_evaluate, &mx_command_show,
    &mx_command_merge,  &mx_command_gdp,      &mx_command_compare, &mx_command_certify,  &mx_command_search,
    &mx_command_report, &mx_command_solvents, &mx_command_groups};

static void print_usage(FILE *stream) {
    fputs("Usage: mixenum COMMAND [ARGUMENT...]\n"
          "       mixenum STUB -AMPL [KEY=VALUE...], as AMPL, Pyomo and JuMP call a solver\n"
          "Find the best solvent blend by trying every one.\n\nCommands:\n",
          stream);
    for (size_t i = 0; i < MX_COUNT_OF(commands); i++)
        fprintf(stream, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\n`mixenum COMMAND --help` lists a command's options, and `mixenum --version` gives the version.\n"
          "Exit status: 0 done; 1 run-time failure; 2 bad input; 3 stopped early and resumable;\n"
          "4 a claim was not confirmed or a proof not finished.\n",
          stream);
}

typedef enum { PLAIN, MODEL, SCENARIOS } input_kind;

static mx_code read_input(const mx_command *command, mx_arguments *arguments, input_kind *kind,
                          mx_error *error) {
    const char *path = arguments->count > 0 ? arguments->items[0] : "";
    const mx_word_list *overrides = &arguments->overrides;
    bool varies = arguments->variations.count > 0;
    if (!command->reads_study) {
        *kind = command->run_scenarios && mx_file_is_folder(path) ? SCENARIOS : PLAIN;
        return MX_OK;
    }
    *kind = mx_model_path_is(path) ? MODEL : varies ? SCENARIOS : PLAIN;
    if (*kind == MODEL && (!command->run_model || overrides->count > 0 || varies))
        return mx_fail(error, MX_BAD_INPUT, "%s is a model, and %s applies only to a study", path,
                       !command->run_model ? command->name
                       : varies            ? "--vary"
                                           : "--set");
    mx_code code = *kind == MODEL ? MX_OK : mx_model_refuse_options(error);
    arguments->points.path = command->reads_points ? arguments->items[1] : NULL;
    arguments->source = (mx_study_source){path, overrides->items, overrides->count,
                                          command->extra_property ? command->extra_property() : NULL,
                                          command->reads_points ? &arguments->points : NULL};
    return code == MX_OK && *kind == PLAIN
               ? mx_study_read(&arguments->source, arguments->study, &arguments->account, stderr, error)
               : code;
}

static mx_code launch(const mx_command *command, int argc, char **argv, mx_error *error) {
    mx_team team = command->parallel ? mx_team_join() : (mx_team){.size = 1};
    mx_study study = {0};
    mx_arguments arguments = {.study = &study, .team = &team};
    input_kind kind = PLAIN;
    bool done = false;
    mx_code code = command->parallel ? mx_team_check_connected(&team, error) : MX_OK;
    if (code == MX_OK)
        code = mx_team_choose_kernels(&team, error);
    if (team.rank == 0 && code == MX_OK)
        code = mx_options_parse(command, argc, argv, &arguments, &done, error);
    if (team.rank == 0 && code == MX_OK && !done)
        code = read_input(command, &arguments, &kind, error);
    mx_bytes proceed = {0};
    if (!done)
        mx_bytes_append(&proceed, &(unsigned char){(unsigned char)kind}, 1);
    code = mx_team_share(&team, code, &proceed);
    if (code == MX_OK && proceed.size > 0)
        code = (proceed.data[0] == MODEL       ? command->run_model
                : proceed.data[0] == SCENARIOS ? command->run_scenarios
                                               : command->run)(&arguments, error);
    mx_bytes_free(&proceed);
    mx_points_free(&arguments.points);
    mx_study_free(&study);
    json_decref(arguments.account);
    return command->parallel ? mx_team_leave(&team, code, error) : code;
}

static mx_code dispatch(int argc, char **argv, mx_error *error) {
    if (argc < 2) {
        print_usage(stderr);
        return MX_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 || strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return MX_OK;
    }
    if (mx_ampl_is_call(argc, argv))
        return mx_ampl_solve(argc, argv, launch, error);
    if (strcmp(argv[1], "--version") == 0 || strcmp(argv[1], "-v") == 0) { /* as Pyomo asks a solver */
        puts(PACKAGE_STRING);
        return MX_OK;
    }
    for (size_t i = 0; i < MX_COUNT_OF(commands); i++)
        if (strcmp(argv[1], commands[i]->name) == 0)
            return launch(commands[i], argc - 1, argv + 1, error);
    return mx_fail(error, MX_BAD_INPUT, "unknown command '%s'; `mixenum --help` lists them", argv[1]);
}

int main(int argc, char **argv) {
    mx_error error = {{0}};
    mx_code code = dispatch(argc, argv, &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && code == MX_OK)
        code = mx_fail(&error, MX_RUNTIME_FAILURE, "cannot write to standard output: %s", strerror(errno));
    if (code != MX_OK && error.message[0])
        fprintf(stderr, "mixenum: %s\n", error.message);
    return (int)code;
}
