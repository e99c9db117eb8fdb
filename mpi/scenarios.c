#include "mpi/scenarios.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "enumerate/subsets/records.h"
#include "io/input/study/study_json.h"
#include "io/results/store/folder.h"
#include "io/results/store/manifest.h"
#include "mpi/subsets.h"

/* A scenario that a rank is solving, or the master storing. */
typedef struct {
    mx_study study;
    mx_space *space;
    char *path;
    mx_enumeration enumeration;
    mx_job job;
} loaded;

typedef struct {
    uint64_t first[MX_MAX_SIZE + 2]; /* by size: where its subsets begin in the sequence */
    char *identity, *warnings;
    uint64_t unsolved;
    loaded *storing;
} scenario;

struct mx_scenario_run {
    mx_store_settings settings; /* its output is the folder */
    int count;
    scenario *scenarios;
    mx_ranges todo;
    bool interrupted; /* while a whole scenario was being written */
    int solving_number;
    loaded *solving;
};

/* Subsets of one size of one scenario. In a result, their batch follows. */
typedef struct {
    int scenario, size;
    uint64_t begin, end;
    double seconds;
    size_t byte_count;
} piece;

static loaded *load(const scenario *source) {
    loaded *self = mx_allocate(1, sizeof *self);
    mx_study_from_json(source->identity, &self->study, &(mx_error){{0}}); /* the master has just written it */
    self->study.warnings = source->warnings ? mx_format("%s", source->warnings) : NULL;
    self->space = mx_subset_space(&self->study, mx_format("%s", source->identity));
    self->enumeration = (mx_enumeration){.space = self->space, .solve = mx_subsets_solve};
    self->job = mx_enumeration_job(&self->enumeration);
    return self;
}

static void unload(loaded **place) {
    loaded *self = *place;
    *place = NULL;
    if (!self)
        return;
    if (self->enumeration.solver)
        mx_subsets_free(self->enumeration.solver);
    mx_store_close(self->enumeration.store);
    mx_space_free(self->space);
    mx_study_free(&self->study);
    free(self->path);
    free(self);
}

mx_scenario_run *mx_scenario_run_create(const mx_store_settings *settings) {
    mx_scenario_run *run = mx_allocate(1, sizeof *run);
    if (settings)
        run->settings = *settings;
    return run;
}

void mx_scenario_run_free(mx_scenario_run *run) {
    for (int i = 0; i < run->count; i++) {
        unload(&run->scenarios[i].storing);
        free(run->scenarios[i].identity);
        free(run->scenarios[i].warnings);
    }
    unload(&run->solving);
    mx_ranges_free(&run->todo);
    free(run->scenarios);
    free(run);
}

static scenario *append_scenario(mx_scenario_run *run) {
    run->scenarios = mx_reallocate(run->scenarios, (size_t)run->count + 1, sizeof(scenario));
    scenario *added = &run->scenarios[run->count++];
    *added = (scenario){0};
    return added;
}

static mx_code open_store(loaded *self, mx_store_settings settings, double seconds_ago, int number,
                          mx_error *error) {
    settings.output = self->path = mx_scenario_path(settings.output, number);
    settings.started = mx_clock_seconds() - seconds_ago;
    return mx_store_open(self->space, &settings, &self->enumeration.store, error);
}

static mx_code finish_store(scenario *self, mx_error *error) {
    const char *path;
    mx_code code = mx_store_finish(self->storing->enumeration.store, &path, error);
    unload(&self->storing);
    return code;
}

/* As a single run does, a scenario goes on with the study that it began with, though the library has grown.
 */
static void take_earlier_study(scenario *self, const char *path) {
    char *identity = mx_folder_other_identity(path, self->storing->space);
    mx_study stored = {0};
    if (identity && mx_study_from_json(identity, &stored, &(mx_error){{0}}) == MX_OK &&
        mx_study_continues(&stored, &self->storing->study)) {
        unload(&self->storing);
        free(self->identity);
        self->identity = identity;
        self->storing = load(self);
    } else {
        free(identity);
    }
    mx_study_free(&stored);
}

static void list_work(mx_scenario_run *run, scenario *self) {
    const mx_store *store = self->storing->enumeration.store;
    for (int size = 1; size <= MX_MAX_SIZE && !(store && mx_store_is_finished(store)); size++) {
        mx_ranges left =
            mx_ranges_complement(store ? &mx_store_facts(store)->sizes[size].positions : &(mx_ranges){0},
                                 self->first[size + 1] - self->first[size]);
        for (size_t i = 0; i < left.count; i++)
            mx_ranges_add(&run->todo, self->first[size] + left.items[i].begin,
                          self->first[size] + left.items[i].end);
        self->unsolved += mx_ranges_total(&left);
        mx_ranges_free(&left);
    }
}

mx_code mx_scenario_run_add(mx_scenario_run *run, const char *study_json, const char *warnings,
                            const char **identity, mx_error *error) {
    int number = run->count;
    scenario *self = append_scenario(run);
    char *path = mx_scenario_path(run->settings.output, number),
         *parts = mx_format("%s" MX_PARTS_SUFFIX, path);
    bool begun = mx_file_exists(path) || mx_file_exists(parts), too_many = false;
    self->identity = mx_format("%s", study_json);
    self->warnings = warnings ? mx_format("%s", warnings) : NULL;
    self->storing = load(self);
    if (begun && run->settings.resume)
        take_earlier_study(self, path);
    free(parts);
    free(path);
    *identity = self->identity;
    self->first[0] = number > 0 ? self[-1].first[MX_MAX_SIZE + 1] : 0;
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        too_many |= __builtin_add_overflow(self->first[size], self->storing->space->layouts[size].count,
                                           &self->first[size + 1]);
    mx_code code = too_many ? mx_fail(error, MX_BAD_INPUT, "the scenarios have more than 2^64 subsets")
                   : begun  ? open_store(self->storing, run->settings, 0, number, error)
                            : MX_OK;
    if (code == MX_OK)
        list_work(run, self);
    if (code == MX_OK && self->unsolved == 0 && !mx_store_is_finished(self->storing->enumeration.store))
        code = finish_store(self, error);
    unload(&self->storing);
    return code;
}

/* The start of a range of the sequence, as far as it stays within one size of one scenario. */
static piece first_piece(const mx_scenario_run *run, uint64_t begin, uint64_t end) {
    piece found = {0};
    while (run->scenarios[found.scenario].first[MX_MAX_SIZE + 1] <= begin)
        found.scenario++;
    const uint64_t *first = run->scenarios[found.scenario].first;
    while (first[found.size + 1] <= begin)
        found.size++;
    found.begin = begin - first[found.size];
    found.end = (end < first[found.size + 1] ? end : first[found.size + 1]) - first[found.size];
    return found;
}

static mx_row_filter open_filter(mx_plan plan) {
    return (mx_row_filter){plan, NAN, plan.keep > 0, NAN};
}

/* A chunk's later pieces are the first of their sizes, and have no cutoffs yet. */
static void brief(void *context, mx_chunk *chunk) {
    const mx_scenario_run *run = context;
    piece first = first_piece(run, chunk->begin, chunk->end);
    const loaded *storing = run->scenarios[first.scenario].storing;
    mx_row_filter filter =
        storing ? mx_store_filter(storing->enumeration.store, first.size) : open_filter(run->settings.plan);
    memcpy(chunk->brief.bytes, &filter, sizeof filter);
}

static const mx_job *job_to_solve(mx_scenario_run *run, int number) {
    if (!run->solving || run->solving_number != number) {
        unload(&run->solving);
        run->solving_number = number;
        run->solving = load(&run->scenarios[number]);
        run->solving->enumeration.solver = mx_subsets_create(&run->solving->study);
    }
    return &run->solving->job;
}

static mx_code solve(void *context, mx_chunk *chunk, mx_turn *turn, mx_bytes *result, mx_error *error) {
    mx_scenario_run *run = context;
    mx_row_filter filter;
    memcpy(&filter, chunk->brief.bytes, sizeof filter);
    mx_bytes batch = {0};
    mx_code code = MX_OK;
    uint64_t position = chunk->begin;
    for (bool go_on = true; go_on; filter = open_filter(filter.plan)) {
        piece next = first_piece(run, position, chunk->end);
        mx_chunk part = {next.size, next.begin, next.end, .task = NULL};
        memcpy(part.brief.bytes, &filter, sizeof filter);
        double start = mx_turn_seconds(turn);
        const mx_job *job = job_to_solve(run, next.scenario);
        batch.size = 0;
        code = job->solve(job->context, &part, turn, &batch, error);
        go_on = code == MX_OK && part.end == next.end;
        next = (piece){next.scenario, next.size, next.begin, part.end, mx_turn_seconds(turn) - start,
                       batch.size};
        mx_bytes_append(result, &next, sizeof next);
        mx_bytes_append(result, batch.data, batch.size);
        position += next.end - next.begin;
        go_on = go_on && position < chunk->end && result->size < MX_BATCH_BYTES && !mx_turn_is_over(turn);
    }
    chunk->end = position;
    mx_bytes_free(&batch);
    return code;
}

static mx_code collect_piece(mx_scenario_run *run, const piece *done, int rank, mx_error *error) {
    scenario *self = &run->scenarios[done->scenario];
    if (!self->storing) {
        mx_store_settings settings = run->settings;
        settings.resume = true; /* mx_scenario_run_add has done what --force asks */
        settings.force = false;
        self->storing = load(self);
        if (open_store(self->storing, settings, done->seconds, done->scenario, error) != MX_OK) {
            unload(&self->storing);
            return MX_RUNTIME_FAILURE;
        }
    }
    const mx_job *job = &self->storing->job;
    const mx_chunk_result result = {{done->size, done->begin, done->end, .task = NULL},
                                    rank,
                                    done->seconds,
                                    (const unsigned char *)(done + 1),
                                    done->byte_count};
    mx_code code = job->collect(job->context, &result, error);
    self->unsolved -= done->end - done->begin;
    if (code == MX_OK && self->unsolved == 0)
        code = finish_store(self, error);
    run->interrupted |= code == MX_STOPPED_EARLY;
    return code == MX_STOPPED_EARLY ? MX_OK : code;
}

static mx_code collect(void *context, const mx_chunk_result *result, mx_error *error) {
    mx_code code = MX_OK;
    for (size_t place = 0; place < result->byte_count && code == MX_OK;) {
        const piece *done = (const piece *)(result->bytes + place);
        code = done->end > done->begin ? collect_piece(context, done, result->rank, error) : MX_OK;
        place += sizeof *done + done->byte_count;
    }
    return code;
}

static mx_code tick(void *context, mx_error *error) {
    const mx_scenario_run *run = context;
    mx_code code = MX_OK;
    for (int i = 0; i < run->count && code == MX_OK; i++)
        if (run->scenarios[i].storing)
            code = mx_store_tick(run->scenarios[i].storing->enumeration.store, error);
    return code;
}

static mx_code share(mx_scenario_run *run, const mx_team *team, mx_code code) {
    mx_bytes blob = {0};
    for (const scenario *each = run->scenarios; each < run->scenarios + run->count && team->size > 1;
         each++) {
        mx_bytes_append(&blob, each->first, sizeof each->first);
        mx_bytes_append(&blob, each->identity, strlen(each->identity) + 1);
    }
    code = mx_team_share(team, code, &blob);
    for (size_t place = 0; team->rank > 0 && place < blob.size;) {
        scenario *added = append_scenario(run);
        memcpy(added->first, blob.data + place, sizeof added->first);
        added->identity = mx_format("%s", (const char *)blob.data + place + sizeof added->first);
        place += sizeof added->first + strlen(added->identity) + 1;
    }
    mx_bytes_free(&blob);
    return code;
}

mx_code mx_scenario_run_solve(mx_scenario_run *run, const mx_team *team, mx_code code, double time_limit,
                              double longest_chunk, mx_error *error) {
    code = share(run, team, code);
    if (code != MX_OK)
        return code;
    mx_job job = {.context = run,
                  .solve = solve,
                  .brief = brief,
                  .collect = collect,
                  .tick = tick,
                  .todo = {[1] = run->todo},
                  .longest_chunk = longest_chunk,
                  .time_limit = time_limit,
                  .activity = "solved",
                  .noun = "subsets",
                  .done_before =
                      run->scenarios[run->count - 1].first[MX_MAX_SIZE + 1] - mx_ranges_total(&run->todo)};
    code = mx_job_run(team, &job, error);
    run->todo = job.todo[1];
    if (code == MX_OK && run->interrupted)
        code = mx_fail(error, MX_STOPPED_EARLY, "stopped by a signal");
    for (int i = 0; i < run->count && code == MX_STOPPED_EARLY; i++) {
        mx_error cause;
        if (run->scenarios[i].storing && finish_store(&run->scenarios[i], &cause) == MX_RUNTIME_FAILURE)
            code = mx_fail(error, MX_RUNTIME_FAILURE, "%s", cause.message);
    }
    return code;
}
