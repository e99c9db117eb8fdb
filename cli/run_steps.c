#include "cli/run.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "io/output/format/text.h"
#include "io/results/store/folder.h"

enum { DEFAULT_CHECKPOINT_SECONDS = 60, MOST_SHARDS = 1000000 };

mx_run_options mx_run_chosen = {
    .method = MX_METHOD_IPOPT, .checkpoint_seconds = DEFAULT_CHECKPOINT_SECONDS, .shard = "0/1"};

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
    return mx_run_chosen.time_limit > 0 ? mx_run_chosen.time_limit : INFINITY;
}

mx_code mx_run_settings(const mx_arguments *arguments, mx_enumeration *enumeration,
                        mx_store_settings *settings, mx_error *error) {
    *settings = (mx_store_settings){
        .output = arguments->output,
        .resume = mx_run_chosen.resume,
        .force = arguments->force,
        .checkpoint_seconds = mx_run_chosen.checkpoint_seconds,
        .most_rows_to_join = MX_MOST_ROWS_TO_JOIN_ON_STOP,
        .plan = {.method = (mx_method)mx_run_chosen.method, .keep = (uint64_t)mx_run_chosen.keep},
        .refine = enumeration->refine,
        .rank_count = arguments->team->size,
        .started = arguments->team->started,
        .interrupted = mx_team_signalled,
        .notes = stderr};
    mx_team_describe_library(settings->mpi_version, sizeof settings->mpi_version);
    enumeration->time_limit = mx_run_chosen.time_limit;
    enumeration->longest_chunk = mx_run_chosen.checkpoint_seconds / 4;
    return parse_shard(mx_run_chosen.shard, &settings->plan, error);
}

mx_code mx_run_open(const mx_arguments *arguments, bool force, mx_enumeration *enumeration, mx_error *error) {
    const char *output = arguments->output;
    mx_store_settings settings;
    if (mx_run_settings(arguments, enumeration, &settings, error) != MX_OK)
        return MX_BAD_INPUT;
    settings.force = force;
    if (mx_run_chosen.method != MX_METHOD_IPOPT && !enumeration->space->study)
        return mx_fail(error, MX_BAD_INPUT, "--solver %s applies only to a study",
                       mx_method_names[mx_run_chosen.method]);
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
