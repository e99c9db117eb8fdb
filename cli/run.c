#include "cli/run.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "cli/model/model.h"
#include "cli/scenarios/scenarios.h"
#include "cli/summary.h"
#include "enumerate/subsets/records.h"
#include "io/input/study/study_json.h"
#include "io/output/format/text.h"
#include "io/results/store/folder.h"
#include "mpi/refine.h"
#include "mpi/study.h"
#include "mpi/subsets.h"
#include "core/base/memory.h"

enum { DEFAULT_CHECKPOINT_SECONDS = 60, MOST_SHARDS = 1000000 };

static struct {
    int method;
    int64_t keep;
    bool resume;
    double time_limit, checkpoint_seconds;
    const char *shard;
} options = {.method = MX_METHOD_IPOPT, .checkpoint_seconds = DEFAULT_CHECKPOINT_SECONDS, .shard = "0/1"};

static mx_code parse_shard(const char *text, mx_plan *plan, mx_error *error) {
    char *end;
    long shard = strtol(text, &end, 10), count = 0;
    if (isdigit((unsigned char)text[0]) && end[0] == '/' && isdigit((unsigned char)end[1]))
        count = strtol(end + 1, &end, 10);
    if (*end || count < 1 || count > MOST_SHARDS || shard >= count)
        return mx_fail(error, MX_BAD_INPUT,
                       "--shard takes I/N, with I from 0 to N-1 and N at most %d, not '%s'", MOST_SHARDS,
                       text);
    plan->shard = (int)shard;
    plan->shard_count = (int)count;
    return MX_OK;
}

double mx_run_time_limit(void) {
    return options.time_limit > 0 ? options.time_limit : INFINITY;
}

mx_code mx_run_settings(const mx_arguments *arguments, mx_enumeration *enumeration,
                        mx_store_settings *settings, mx_error *error) {
    *settings =
        (mx_store_settings){.output = arguments->output,
                            .resume = options.resume,
                            .force = arguments->force,
                            .checkpoint_seconds = options.checkpoint_seconds,
                            .most_rows_to_join = MX_MOST_ROWS_TO_JOIN_ON_STOP,
                            .plan = {.method = (mx_method)options.method, .keep = (uint64_t)options.keep},
                            .refine = enumeration->refine,
                            .rank_count = arguments->team->size,
                            .started = arguments->team->started,
                            .interrupted = mx_team_signalled,
                            .notes = stderr};
    mx_team_describe_library(settings->mpi_version, sizeof settings->mpi_version);
    enumeration->time_limit = options.time_limit;
    enumeration->longest_chunk = options.checkpoint_seconds / 4;
    return parse_shard(options.shard, &settings->plan, error);
}

mx_code mx_run_open(const mx_arguments *arguments, bool force, mx_enumeration *enumeration, mx_error *error) {
    const char *output = arguments->output;
    mx_store_settings settings;
    if (mx_run_settings(arguments, enumeration, &settings, error) != MX_OK)
        return MX_BAD_INPUT;
    settings.force = force;
    if (options.method != MX_METHOD_IPOPT && !enumeration->space->study)
        return mx_fail(error, MX_BAD_INPUT, "--solver %s applies only to a study",
                       mx_method_names[options.method]);
    if (mx_file_is_same(arguments->items[0], output))
        return mx_fail(error, MX_BAD_INPUT, "the output %s is the %s file itself", output,
                       enumeration->space->kind);
    mx_code code = mx_store_open(enumeration->space, &settings, &enumeration->store, error);
    if (code != MX_OK)
        return code;
    uint64_t covered = mx_facts_total(mx_store_facts(enumeration->store)).covered;
    if (mx_store_is_finished(enumeration->store))
        fprintf(stderr, "%s is already finished\n", output);
    else if (covered > 0)
        fprintf(stderr, "resuming after %s %s\n", mx_text_count(covered).text, enumeration->space->noun);
    return MX_OK;
}

mx_code mx_run_enumerate(const mx_arguments *arguments, mx_enumeration *enumeration, mx_run_summary print,
                         mx_error *error) {
    mx_code code = mx_enumeration_run(arguments->team, enumeration, error);
    if (arguments->team->rank != 0)
        return code;
    const char *path = arguments->output;
    mx_error cause = *error;
    if (code == MX_OK)
        mx_fail(&cause, code, "stopped by a signal"); /* the only way in which finishing can stop */
    if ((code == MX_OK || code == MX_STOPPED_EARLY) && !mx_store_is_finished(enumeration->store))
        code = mx_store_finish(enumeration->store, &path, &cause);

    mx_size_facts total = mx_facts_total(mx_store_facts(enumeration->store));
    if (code == MX_OK || code == MX_STOPPED_EARLY) {
        mx_code printing = print(path, arguments->format, error);
        if (code == MX_OK || printing != MX_OK)
            return printing;
    }
    return mx_fail(error, code, "%s; %s of %s %s are saved%s%s, and --resume continues from there",
                   cause.message, mx_text_count(total.covered).text, mx_text_count(total.assigned).text,
                   enumeration->space->noun, code == MX_STOPPED_EARLY ? " in " : "",
                   code == MX_STOPPED_EARLY ? path : "");
}

/* A run goes on with the study that it began with, though the library may have grown since. One that --force
 * starts afresh takes today's. */
static mx_code open_study(const mx_arguments *arguments, mx_study *stored, mx_space **space,
                          mx_enumeration *enumeration, mx_error *error) {
    const mx_study *today = arguments->study;
    enumeration->space = *space = mx_subset_space(today, mx_study_to_json(today));
    char *identity = options.resume ? mx_folder_other_identity(arguments->output, *space) : NULL;
    mx_space *earlier = NULL;
    if (identity && mx_study_from_json(identity, stored, &(mx_error){{0}}) == MX_OK &&
        mx_study_resumes(stored, today, &arguments->source)) {
stored->warnings = today->warnings ? mx_format("%s", today->warnings) : NULL;
        enumeration->space = earlier = mx_subset_space(stored, identity);
    } else {
        free(identity);
}
    mx_code code = mx_run_open(arguments, arguments->force && !earlier, enumeration, error);
    if (earlier && code == MX_BAD_INPUT && arguments->force) {
        mx_space_free(earlier);
        enumeration->space = *space;
        return mx_run_open(arguments, true, enumeration, error);
    }
    if (earlier) {
        mx_space_free(*space);
        *space = earlier;
    }
    if (earlier && code == MX_OK && stored->solvent_count < today->solvent_count)
        fprintf(stderr,
                "the library now has %d solvents for this study; the run keeps the %d that it began with\n",
                today->solvent_count, stored->solvent_count);
    return code;
}

static mx_code print_summary(const char *path, mx_output_format format, mx_error *error) {
    return mx_summary_print(path, NULL, format, error);
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    mx_study stored = {0};
    mx_space *space = NULL;
    mx_refining refining = {.team = arguments->team};
    mx_enumeration enumeration = {.solve = mx_subsets_solve, .refine = {mx_refine, &refining}};
    mx_code code =
        arguments->team->rank == 0 ? open_study(arguments, &stored, &space, &enumeration, error) : MX_OK;
    code = mx_team_share_study(arguments->team, code, space ? space->study : NULL, &stored, error);
    if (code == MX_OK) {
        enumeration.space = space = space ? space : mx_subset_space(&stored, NULL);
        enumeration.solver = mx_subsets_create(space->study);
        code = mx_run_enumerate(arguments, &enumeration, print_summary, error);
        mx_refine_join(&refining, space);
        mx_subsets_free(enumeration.solver);
    }
    mx_store_close(enumeration.store);
    mx_space_free(space);
    mx_study_free(&stored);
    return code;
}

const mx_command mx_command_run = {
    .name = "run",
    .summary = "solve every subset of a study, or assignment of a model, into an HDF5 file",
    .operands = "STUDY | MODEL.nl -o RESULTS.h5",
    .description = "Solve every subset of a study, alone or under mpirun or srun.\n"
                   "With --vary, the output is a folder with a file for each scenario.\n"
                   "For an .nl model, solve every assignment of its discrete variables.",
    .operand_count = {1, 1},
    .output = "RESULTS.h5",
    .needs_output = true,
    .reads_study = true,
    .has_format = true,
    .parallel = true,
    .options =
        {{"solver", NULL,
          "the native solver then Ipopt (default), Ipopt for the hard and the best only, or Ipopt alone",
          .choice = &options.method, .choices = mx_method_names},
         {"keep", "K", "store only the best K rows and distinct blends of each size, and the failed rows",
          .count = &options.keep},
         {"resume", NULL, "continue an unfinished run, or start one if there is none",
          .flag = &options.resume},
         {"time-limit", "SECONDS", "stop after this long, save, and exit with status 3",
          .number = &options.time_limit},
         {"checkpoint", "SECONDS", "save this often (default 60)", .number = &options.checkpoint_seconds},
         {"shard", "I/N", "solve share I of N, counted from 0; merge joins them", .text = &options.shard},
         {"starts", "N", "for a model: cold starts for a row that is not convex (default 2)",
          .count = &mx_model_chosen.starts},
         MX_MODEL_OPTIONS},
    .run = execute,
    .run_model = mx_model_run,
    .run_scenarios = mx_cli_run_scenarios,
};
