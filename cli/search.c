
#include "mpi/search.h"

#include <string.h>

#include "cli/command.h"
#include "core/base/memory.h"
#include "io/input/study/study_json.h"
#include "io/output/format/text.h"
#include "io/output/proofs/proof_text.h"
#include "io/output/proofs/series_summary.h"
#include "io/results/disk/files.h"
#include "io/results/file/search_file.h"
#include "io/results/store/folder.h"
#include "mpi/study.h"

static struct {
    double gap, time_limit, checkpoint_seconds;
    bool resume;
    int64_t shortlist, points;
    const char *lower, *higher;
} options = {.gap = 1e-4};

static mx_extra_property traded;

enum { DEFAULT_CHECKPOINT_SECONDS = 60, DEFAULT_POINTS = 10 };

static mx_extra_property *extra_property(void) {
    traded = options.lower ? (mx_extra_property){"--lower", options.lower, 0}
                           : (mx_extra_property){"--higher", options.higher, 0};
    return traded.name ? &traded : NULL;
}

static mx_code read_request(mx_series_request *request, mx_error *error) {
    if ((options.shortlist > 0) + (options.lower != NULL) + (options.higher != NULL) > 1)
        return mx_fail(error, MX_BAD_INPUT, "give only one of --shortlist, --lower and --higher");
    if (options.points > 0 && !traded.name)
        return mx_fail(error, MX_BAD_INPUT, "--points needs --lower or --higher");
    if (options.points == 1 || options.points > MX_MAX_ANSWERS)
        return mx_fail(error, MX_BAD_INPUT, "--points takes a number from 2 to %d", MX_MAX_ANSWERS);
    if (options.shortlist > MX_MAX_ANSWERS)
        return mx_fail(error, MX_BAD_INPUT, "--shortlist takes a number from 1 to %d", MX_MAX_ANSWERS);
    if (traded.name)
        *request = (mx_series_request){options.lower ? MX_SERIES_LOWER : MX_SERIES_HIGHER, traded.index,
                                       options.points > 0 ? (int)options.points : DEFAULT_POINTS};
    else if (options.shortlist > 0)
        *request = (mx_series_request){MX_SERIES_SHORTLIST, 0, (int)options.shortlist};
    else
        *request = (mx_series_request){MX_SERIES_SINGLE, 0, 1};
    return MX_OK;
}

static mx_code check_options(const mx_arguments *arguments, mx_error *error) {
    if (mx_proof_check_gap(options.gap, error) != MX_OK)
        return MX_BAD_INPUT;
    if (!arguments->output && (options.resume || options.checkpoint_seconds > 0))
        return mx_fail(error, MX_BAD_INPUT, "--%s needs -o RESULTS.h5, which holds the checkpoints",
                       options.resume ? "resume" : "checkpoint");
    if (arguments->output && mx_file_is_same(arguments->items[0], arguments->output))
        return mx_fail(error, MX_BAD_INPUT, "the output %s is the study file itself", arguments->output);
    if (!arguments->study->problem->prover)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s: there is no proof for %s, so `search` cannot be used; use `mixenum run`",
                       arguments->items[0], arguments->study->problem->words.unsupported);
    return MX_OK;
}

static mx_code check_same_kind(const char *path, const mx_study *study, mx_series_request request,
                               const mx_search_file *earlier, mx_error *error) {
    mx_series_request stored = earlier->series.request;
    bool is_front = mx_series_is_front(&earlier->series);
    const char *property = is_front ? earlier->study.properties[stored.property].name : "";
    if (stored.kind == request.kind &&
        (!is_front || strcmp(property, study->properties[request.property].name) == 0))
        return MX_OK;
    if (stored.kind == MX_SERIES_SINGLE)
        return mx_fail(error, MX_BAD_INPUT, "%s is a search for one answer; --force starts afresh", path);
    return mx_fail(error, MX_BAD_INPUT, "%s is a search with --%s%s%s; --force starts afresh", path,
                   mx_series_kind_names[stored.kind], is_front ? " " : "", property);
}

/* The search goes on with the stored study, which may be of a smaller library. */
static mx_code read_earlier(const char *path, const mx_arguments *arguments, mx_series_request request,
                            mx_search_file *earlier, mx_error *error) {
    if (!mx_search_file_is(path))
        return mx_fail(error, MX_BAD_INPUT, "%s is not the file of a search; --force overwrites it", path);
    mx_study *study = arguments->study;
    mx_code code = mx_search_file_read(path, earlier, error);
    char difference[MX_MESSAGE_CAPACITY / 2];
    if (code == MX_OK)
        code = check_same_kind(path, study, request, earlier, error);
    if (code != MX_OK)
        return code;
    if (!mx_study_resumes(&earlier->study, study, &arguments->source) &&
        mx_study_difference(&earlier->study, study, difference, sizeof difference))
        return mx_fail(error, MX_BAD_INPUT, "%s is a search of another study: %s; --force starts afresh",
                       path, difference);
    if (earlier->study.solvent_count < study->solvent_count)
        fprintf(stderr, "the library has grown; the search keeps the %d solvents that it began with\n",
                earlier->study.solvent_count);
    mx_study_free(study);
    *study = earlier->study;
    earlier->study = (mx_study){0};
    return MX_OK;
}

/* Sets *resuming if `earlier` holds a search to go on with. */
static mx_code open_output(const mx_arguments *arguments, mx_series_request request, mx_folder *folder,
                           mx_search_file *earlier, bool *resuming, mx_error *error) {
    mx_code code = mx_folder_open(folder, arguments->output, stderr, error);
    if (code != MX_OK)
        return code;
    const char *path = folder->replacing ? folder->partial : arguments->output;
    bool holds_search =
        folder->replacing && folder->last_part == 0 && (!mx_file_exists(path) || mx_search_file_is(path));
    if (folder->had_work && !(holds_search && options.resume)) {
        code = mx_fail(error, MX_BAD_INPUT, "%s holds an unfinished %s --force discards it",
                       mx_lock_folder(folder->lock),
                       holds_search ? "search; --resume continues it, and" : "run;");
    } else if (mx_file_exists(path) && options.resume) {
        code = read_earlier(path, arguments, request, earlier, error);
        *resuming = code == MX_OK;
    } else if (mx_file_exists(path)) {
        code = mx_fail(error, MX_BAD_INPUT,
                       "%s exists; --force overwrites it, and --resume continues an unfinished search", path);
    }
    if (code == MX_OK || !arguments->force)
        return code;
    mx_folder_clear(folder);
    error->message[0] = '\0';
    return mx_file_exists(arguments->output) ? mx_folder_mark_replacing(folder, error) : MX_OK;
}

/* Takes the earlier series. Returns whether there is anything new to save. */
static bool resume(mx_search *search, const char *path, int wanted, mx_search_file *earlier) {
    search->series = earlier->series;
    search->series.request.wanted = wanted;
    earlier->series = (mx_series){0};
    if (mx_series_narrow(&search->series, search->study, search->gap))
        earlier->state.size = 0;
    bool whole = mx_search_begin(search, &earlier->state);
    mx_series outcome = mx_search_outcome(search);
    bool finished = outcome.finished;
    mx_series_free(&outcome);
    if (!whole && !finished)
        fprintf(stderr,
                "%s is for a wider gap or from another release: its best blend is kept, and the proof starts "
                "again\n",
                path);
    else if (finished)
        fprintf(stderr, "%s is already finished\n", path);
    else if (search->series.count > 0)
        fprintf(stderr, "resuming with %d of %d answers\n", search->series.count, wanted);
    else
        fprintf(stderr, "resuming after %s nodes\n", mx_text_count(earlier->answer.nodes).text);
    return !finished;
}

static mx_code prepare_master(const mx_arguments *arguments, mx_search *search, mx_folder *folder,
                              mx_error *error) {
    mx_search_file earlier = {0};
    mx_series_request request = {0};
    bool resuming = false;
    mx_code code = read_request(&request, error);
    if (code == MX_OK)
        code = check_options(arguments, error);
    if (code == MX_OK && arguments->output)
        code = open_output(arguments, request, folder, &earlier, &resuming, error);
    if (code == MX_OK) {
        search->gap = options.gap;
        search->rank_count = arguments->team->size;
        search->time_limit = options.time_limit;
        search->checkpoints.seconds =
            options.checkpoint_seconds > 0 ? options.checkpoint_seconds : DEFAULT_CHECKPOINT_SECONDS;
        search->origin = arguments->team->started;
        bool saves = true;
        if (resuming) {
            saves = resume(search, arguments->output, request.wanted, &earlier);
        } else {
            search->series = mx_series_create(search->study, request);
            mx_search_begin(search, NULL);
        }
        search->folder = saves && arguments->output ? folder : NULL;
        code = mx_search_save(search, error);
    }
    mx_search_file_free(&earlier);
    return code;
}

/* Takes the outcome of the job and its message. */
static mx_code conclude(const mx_arguments *arguments, mx_search *search, mx_code code, mx_error *error) {
    if (code != MX_OK && code != MX_STOPPED_EARLY)
        return code;
    mx_error cause = *error;
    mx_code saving = mx_search_save(search, error);
    mx_series outcome = mx_search_outcome(search);
    mx_series_print(search->study, &outcome, arguments->format);
    bool proved = outcome.proved, finished = outcome.finished,
         is_empty = mx_search_is_empty(mx_series_best(&outcome));
    mx_series_free(&outcome);
    if (saving != MX_OK || proved)
        return saving;
    if (finished)
        return mx_fail(error, MX_NOT_CONFIRMED, "not proved: %s",
                       is_empty
                           ? "no subset has all its interaction parameters"
                           : "some subsets can be neither closed nor improved on; the bound still holds");
    if (!arguments->output)
        return mx_fail(error, MX_NOT_CONFIRMED, "%s; the bound holds, and with -o a search can be resumed",
                       cause.message);
    return mx_fail(error, MX_STOPPED_EARLY,
                   "%s; the search is saved in %s, and --resume continues from there", cause.message,
                   search->folder && search->folder->replacing ? search->folder->partial : arguments->output);
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    const mx_team *team = arguments->team;
    bool master = team->rank == 0;
    mx_search search = {.study = arguments->study};
    mx_folder folder = {0};
    mx_code code = master ? prepare_master(arguments, &search, &folder, error) : MX_OK;
    code = mx_team_share_study(team, code, search.study, arguments->study, error);
    if (code == MX_OK) {
        code = mx_search_run(team, &search, error);
        code = master ? conclude(arguments, &search, code, error) : code;
    }
    mx_search_free(&search);
    mx_folder_close(&folder);
    return code;
}

const mx_command mx_command_search = {
    .name = "search",
    .summary = "find and prove the best blend without solving every subset",
    .operands = "STUDY [-o RESULTS.h5]",
    .description = "Find the best blend of all sizes and prove it, alone or under mpirun or srun.",
    .operand_count = {1, 1},
    .output = "RESULTS.h5",
    .reads_study = true,
    .has_format = true,
    .parallel = true,
    .extra_property = extra_property,
    .options =
        {{"shortlist", "K", "give K blends, each without the main solvents of those before",
          .count = &options.shortlist},
         {"lower", "PROPERTY", "trade the objective against a lower mean of this", .text = &options.lower},
         {"higher", "PROPERTY", "or against a higher one", .text = &options.higher},
         {"points", "N", "how many blends a trade-off gives at most (default 10)", .count = &options.points},
         {"gap", "GAP", "by how much, relatively, a blend might still beat the best (default 1e-4)",
          .number = &options.gap},
         {"time-limit", "SECONDS", "stop after this long, with the best blend so far and a valid bound",
          .number = &options.time_limit},
         {"checkpoint", "SECONDS", "save this often (default 60)", .number = &options.checkpoint_seconds},
         {"resume", NULL, "continue an unfinished search, or start one if there is none",
          .flag = &options.resume}},
    .run = execute,
};
