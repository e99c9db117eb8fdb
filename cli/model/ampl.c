/* mixenum as a solver for AMPL, Pyomo and JuMP: `run` on STUB.nl, which ends by writing STUB.sol. */
#include "config.h"

#include <errno.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/model/model.h"
#include "cli/model/run.h"
#include "core/base/memory.h"
#include "io/output/model/solution.h"
#include "io/results/disk/files.h"

static const char FLAG[] = "-AMPL";
static char *solution_path;

bool mx_ampl_is_call(int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], FLAG) == 0)
            return true;
    return false;
}

static mx_code answer(const char *path, mx_output_format format, mx_error *error) {
    mx_model_ranking ranking;
    mx_code code = mx_model_ranking_open(path, 1, &ranking, error);
    if (code == MX_OK) {
        mx_model_ranking_print(&ranking, format);
        code = mx_model_solution_write(solution_path, &ranking.source.minlp, &ranking, NULL, error);
    }
    mx_model_ranking_close(&ranking);
    return code;
}

/* A new folder of the system's, or NULL. */
static char *make_scratch_folder(mx_error *error) {
    const char *parent = getenv("TMPDIR");
    char *folder = mx_format("%s/mixenum-XXXXXX", parent && *parent ? parent : P_tmpdir);
    if (mkdtemp(folder))
        return folder;
    mx_fail(error, MX_RUNTIME_FAILURE, "cannot create %s: %s", folder, strerror(errno));
    free(folder);
    return NULL;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/* A solver that has written its answer exits with 0, even after a stop. */
static mx_code execute(const mx_arguments *given, mx_error *error) {
    mx_arguments arguments = *given;
    mx_assignments assignments = {0};
    bool is_master = given->team->rank == 0, is_scratch = is_master && !given->output;
    char *folder = is_scratch ? make_scratch_folder(error) : NULL, *output = NULL;
    if (folder)
        arguments.output = output = mx_format("%s/results.h5", folder);
    mx_code code = mx_team_agree(given->team, is_scratch && !folder ? MX_RUNTIME_FAILURE : MX_OK, error);
    if (code == MX_OK)
        code = mx_model_run_into(&arguments, &assignments, answer, error);
    if (is_master && code == MX_STOPPED_EARLY)
        code = assignments.space ? MX_OK
                                 : mx_model_solution_write(solution_path, &assignments.source.minlp, NULL,
                                                           error->message, error);
    if (folder)
        nftw(folder, remove_entry, 2, FTW_DEPTH | FTW_PHYS);
    mx_assignments_free(&assignments);
    free(folder);
    free(output);
    return code;
}

/* key=value becomes --key=value, and a flag's key=1 becomes --key. A later word overrides an earlier one. */
static void add_option(mx_path_list *words, const char *word) {
    size_t length = strcspn(word, "=");
    bool is_flag = strncmp(word, "force=", length + 1) == 0 || strncmp(word, "resume=", length + 1) == 0;
    bool is_on = is_flag && strcmp(word + length, "=1") == 0,
         is_off = is_flag && strcmp(word + length, "=0") == 0;
    char *option = mx_format("--%.*s", (int)(is_on || is_off ? length : strlen(word)), word);
    for (size_t k = 0; k < length; k++)
        option[k + 2] = (char)(word[k] == '_' ? '-' : word[k]);
    for (size_t k = 0; k < (size_t)words->count; k++)
        if (strcmp(words->items[k], option) == 0)
            words->items[k][0] = '\0'; /* Pyomo gives each option in both ways */
    if (is_off)
        free(option);
    else
        mx_path_list_add(words, option);
}

/* Words are apart by spaces, unless those are in quotes. */
static void add_environment(mx_path_list *words) {
    const char *text = getenv(PACKAGE_NAME "_options");
    while (text && *(text += strspn(text, " \t\n"))) {
        char *word = mx_allocate(strlen(text) + 1, 1), *end = word;
        for (bool quoted = false; *text && (quoted || !strchr(" \t\n", *text)); text++)
            if (*text == '"')
                quoted = !quoted;
            else
                *end++ = *text;
        add_option(words, word);
        free(word);
    }
}

mx_code mx_ampl_solve(int argc, char **argv, mx_launcher launch, mx_error *error) {
    if (argc < 3 || strcmp(argv[2], FLAG) != 0)
        return mx_fail(error, MX_BAD_INPUT, "usage: mixenum STUB -AMPL [KEY=VALUE...]");
    int stem = (int)(strlen(argv[1]) - (mx_model_path_is(argv[1]) ? strlen(".nl") : 0));
    mx_path_list words = {0};
    add_environment(&words);
    for (int i = 3; i < argc; i++)
        add_option(&words, argv[i]);
    char *model = mx_format("%s%s", argv[1], argv[1][stem] ? "" : ".nl");
    char **arguments = mx_allocate((size_t)words.count + 5, sizeof *arguments);
    int count = 0;
    bool has_output = false;
    arguments[count++] = "run";
    for (size_t k = 0; k < (size_t)words.count; k++) {
        has_output |= strncmp(words.items[k], "--output=", strlen("--output=")) == 0;
        if (words.items[k][0])
            arguments[count++] = words.items[k];
    }
    if (!has_output)
        arguments[count++] = "--keep=1";
    arguments[count++] = "--";
    arguments[count++] = model;

    mx_command command = mx_command_run;
    command.needs_output = false;
    command.run_model = execute;
    solution_path = mx_format("%.*s.sol", stem, argv[1]);
    mx_code code = launch(&command, count, arguments, error);
    free(solution_path);
    free(arguments);
    free(model);
    mx_path_list_free(&words);
    return code;
}
