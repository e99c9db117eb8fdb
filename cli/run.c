#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "cli/summary.h"
#include "io/input/study/study_json.h"
#include "io/output/format/text.h"
#include "io/results/store/folder.h"
#include "mpi/enumeration.h"
#include "nlp/solvers/solver.h"

enum { DEFAULT_CHECKPOINT_SECONDS = 60, MOST_SHARDS = 1000000 };

static struct {
    int method;
    int64_t keep;
    bool resume;
    double time_limit, checkpoint_seconds;
    const char *shard;
} options = {.method = MX_METHOD_IPOPT, .checkpoint_seconds = DEFAULT_CHECKPOINT_SECONDS, .shard = "0/1"};

/* All of it but the study and the plan is the master's alone. */
typedef struct {
    const mx_arguments *arguments;
    char mpi_version[64];
    mx_store_settings settings;
    mx_study *study;
    mx_store *store;
} run;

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

/* A run goes on with the study that it began with, though the library may have grown since. One that --force
 * starts afresh takes today's. */
static mx_code open_with_stored_study(run *self, mx_error *error) {
    mx_study stored = {0}, today = *self->study;
    mx_store_settings resuming = self->settings;
    resuming.force = false;
    if (resuming.resume && mx_folder_read_study(resuming.output, &stored) &&
        mx_study_continues(&stored, &today)) {
        *self->study = stored;
        mx_code code = mx_store_open(self->study, &resuming, &self->store, error);
        if (code == MX_OK && stored.solvent_count < today.solvent_count)
            fprintf(
                stderr,
                "the library now has %d solvents for this study; the run keeps the %d that it began with\n",
                today.solvent_count, stored.solvent_count);
        if (code != MX_BAD_INPUT || !self->settings.force) {
            mx_study_free(&today);
            return code;
        }
        *self->study = today;
    }
    mx_study_free(&stored);
    return mx_store_open(self->study, &self->settings, &self->store, error);
}

static mx_code open_store(run *self, const mx_team *team, mx_error *error) {
    mx_store_settings *settings = &self->settings;
    if (mx_file_is_same(self->arguments->items[0], settings->output))
        return mx_fail(error, MX_BAD_INPUT, "the output %s is the study file itself", settings->output);
    mx_team_describe_library(self->mpi_version, sizeof self->mpi_version);
    settings->mpi_version = self->mpi_version;
    settings->most_rows_to_join = MX_MOST_ROWS_TO_JOIN_ON_STOP;
    settings->rank_count = team->size;
    settings->started = team->started;
    settings->interrupted = mx_team_signalled;
    settings->notes = stderr;
    mx_code code = open_with_stored_study(self, error);
    if (code != MX_OK)
        return code;
    uint64_t covered = mx_facts_total(mx_store_facts(self->store)).covered;
    if (mx_store_is_finished(self->store))
        fprintf(stderr, "%s is already finished\n", settings->output);
    else if (covered > 0)
        fprintf(stderr, "resuming after %s subsets\n", mx_text_count(covered).text);
    return MX_OK;
}

/* The briefing is the plan and then the study. */
static mx_code prepare_master(run *self, mx_bytes *briefing, mx_error *error) {
    self->settings =
        (mx_store_settings){.output = self->arguments->output,
                            .force = self->arguments->force,
                            .resume = options.resume,
                            .checkpoint_seconds = options.checkpoint_seconds,
                            .plan = {.method = (mx_method)options.method, .keep = (uint64_t)options.keep}};
    mx_code code = parse_shard(options.shard, &self->settings.plan, error);
    if (code == MX_OK)
        code = open_store(self, self->arguments->team, error);
    if (code == MX_OK) {
        char *text = mx_study_to_json(self->study);
        mx_bytes_append(briefing, &self->settings.plan, sizeof self->settings.plan);
        mx_bytes_append(briefing, text, strlen(text) + 1);
        free(text);
    }
    return code;
}

static mx_code prepare_worker(run *self, const mx_bytes *briefing, mx_error *error) {
    memcpy(&self->settings.plan, briefing->data, sizeof self->settings.plan);
    return mx_study_from_json((const char *)briefing->data + sizeof self->settings.plan, self->study, error);
}

static void solve_subset(void *solver, mx_method method, mx_record *record) {
    mx_solver_solve(solver, method, record);
}

static mx_code enumerate(run *self, const mx_team *team, mx_error *error) {
    mx_solver *solver = mx_solver_create(self->study);
    mx_enumeration enumeration = {.study = self->study,
                                  .plan = self->settings.plan,
                                  .solve = solve_subset,
                                  .solver = solver,
                                  .store = self->store,
                                  .time_limit = options.time_limit,
                                  .longest_chunk = self->settings.checkpoint_seconds / 4};
    mx_code code = mx_enumeration_run(team, &enumeration, error);
    mx_solver_free(solver);
    return code;
}

/* Takes the outcome of the enumeration and its message. */
static mx_code conclude(run *self, mx_code code, mx_error *error) {
    const char *path = self->settings.output;
    mx_error cause = *error;
    if (code == MX_OK)
        mx_fail(&cause, code, "stopped by a signal"); /* the only way in which finishing can stop */
    if ((code == MX_OK || code == MX_STOPPED_EARLY) && !mx_store_is_finished(self->store))
        code = mx_store_finish(self->store, &path, &cause);

    mx_size_facts total = mx_facts_total(mx_store_facts(self->store));
    if (code == MX_OK || code == MX_STOPPED_EARLY) {
        mx_code printing = mx_summary_print(path, NULL, self->arguments->format, error);
        if (code == MX_OK || printing != MX_OK)
            return printing;
    }
    return mx_fail(error, code, "%s; %s of %s subsets are saved%s%s, and --resume continues from there",
                   cause.message, mx_text_count(total.covered).text, mx_text_count(total.assigned).text,
                   code == MX_STOPPED_EARLY ? " in " : "", code == MX_STOPPED_EARLY ? path : "");
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    const mx_team *team = arguments->team;
    run self = {.arguments = arguments, .study = arguments->study};
    mx_bytes briefing = {0};
    mx_code code = team->rank == 0 ? prepare_master(&self, &briefing, error) : MX_OK;
    code = mx_team_share(team, code, &briefing);
    if (code == MX_OK) {
        code = mx_team_agree(team, team->rank == 0 ? MX_OK : prepare_worker(&self, &briefing, error), error);
        if (code == MX_OK)
            code = enumerate(&self, team, error);
        if (team->rank == 0)
            code = conclude(&self, code, error);
    }
    mx_store_close(self.store);
    mx_bytes_free(&briefing);
    return code;
}

const mx_command mx_command_run = {
    .name = "run",
    .summary = "solve every subset of a study into an HDF5 file",
    .operands = "STUDY -o RESULTS.h5",
    .description = "Solve every subset of a study, alone or under mpirun or srun.",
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
         {"shard", "I/N", "solve share I of N, counted from 0; merge joins them", .text = &options.shard}},
    .run = execute,
};
