#include "config.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/commands.h"
#include "core/memory.h"

static const struct {
    const char *name;
    mx_code (*run)(int argc, char **argv, mx_error *error);
    const char *summary;
} commands[] = {
    {"run", mx_command_run, "solve every subset of a study into an HDF5 file"},
    {"check", mx_command_check, "count a study's subsets, missing parameters, time and disk"},
    {"solve", mx_command_solve, "solve one subset in full detail"},
    {"show", mx_command_show, "print the best blends of a results file"},
    {"merge", mx_command_merge, "join the shards of a job array"},
    {"gdp", mx_command_gdp, "solve or export a study's MINLP formulation"},
    {"compare", mx_command_compare, "judge claimed optima against the enumeration"},
    {"certify", mx_command_certify, "prove that the best blends are globally optimal"},
    {"report", mx_command_report, "write an HTML report with plots"},
    {"solvents", mx_command_solvents, "search the built-in solvent library"},
};

static void print_usage(FILE *stream) {
    fputs("Usage: mixenum COMMAND [ARGUMENT...]\n"
          "Find the best solvent blend by trying every one.\n\nCommands:\n",
          stream);
    for (size_t i = 0; i < MX_COUNT_OF(commands); i++)
        fprintf(stream, "  %-9s %s\n", commands[i].name, commands[i].summary);
    fputs("\n`mixenum COMMAND --help` lists a command's options, and `mixenum --version` gives the version.\n"
          "Exit status: 0 done; 1 run-time failure; 2 bad input; 3 stopped early and resumable;\n"
          "4 a claim was not confirmed or a proof not finished.\n",
          stream);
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
    if (strcmp(argv[1], "--version") == 0) {
        puts(PACKAGE_STRING);
        return MX_OK;
    }
    for (size_t i = 0; i < MX_COUNT_OF(commands); i++)
        if (strcmp(argv[1], commands[i].name) == 0)
            return commands[i].run(argc - 1, argv + 1, error);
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
