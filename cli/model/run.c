/* check and run, which both begin by listing a model's assignments. */
#include "cli/model/run.h"

#include <stdlib.h>

#include "cli/model/model.h"
#include "core/base/clock.h"
#include "core/base/memory.h"
#include "io/output/format/text.h"
#include "io/output/model/ranking.h"

enum { MOST_STARTS = 10000 };

mx_model_options mx_model_chosen;

mx_code mx_model_refuse_options(mx_error *error) {
    const mx_model_options *chosen = &mx_model_chosen;
    const char *name = chosen->cutoff         ? "cutoff"
                       : chosen->bounds.count ? "bound"
                       : chosen->starts       ? "starts"
                                              : NULL;
    return name ? mx_fail(error, MX_BAD_INPUT, "--%s applies only to a model, whose file ends in .nl", name)
                : MX_OK;
}

static mx_code load_and_list(const char *path, bool only_if_quick, const mx_interruption *interruption,
                             mx_assignments *assignments, mx_assignment_count *count, mx_error *error) {
    const mx_model_options *chosen = &mx_model_chosen;
    if (chosen->starts > MOST_STARTS)
        return mx_fail(error, MX_BAD_INPUT, "--starts may be %d at most", MOST_STARTS);
    mx_model_request request = {chosen->cutoff, chosen->bounds.items, chosen->bounds.count};
    mx_code code = mx_model_source_load(path, &request, &assignments->source, error);
    if (code != MX_OK)
        return code;
    mx_error cause;
    code = mx_assignments_list(&assignments->source.minlp, only_if_quick, interruption, &assignments->list,
                               count, &cause);
    return code == MX_BAD_INPUT ? mx_fail(error, code, "%s: %s", path, cause.message) : code;
}

/* A new string. */
static char *describe_estimate(const mx_assignment_count *count) {
    char *text =
        mx_format("an estimated %.2g assignments (from random paths, which can miss by orders of magnitude)",
                  count->assignments);
    if (count->assignments > MX_MOST_ASSIGNMENTS)
        mx_append(&text, ", where %s at most can be listed", mx_text_count(MX_MOST_ASSIGNMENTS).text);
    else if (count->is_too_large)
        mx_append(&text, ", among too many dead ends to list them");
    if (count->causes && *count->causes)
        mx_append(&text, ". The variables that branch most are %s", count->causes);
    mx_append(&text, "%s", count->is_too_large ? ". --cutoff or --bound may leave fewer" : "");
    return text;
}

static void print_count(const mx_model_source *source, const mx_assignment_count *count,
                        mx_output_format format) {
    json_t *number = count->assignments < 0x1p53 ? json_integer((json_int_t)count->assignments)
                                                 : json_real(count->assignments);
    json_t *document = mx_model_json(source);
    json_object_set_new(document, "assignments", number);
    json_object_set_new(document, "assignments_is_exact", json_boolean(count->is_exact));
    json_object_set_new(document, "too_large", json_boolean(count->is_too_large));
    if (format == MX_FORMAT_JSON) {
        mx_json_print(document, stdout);
        return;
    }
    mx_print_sentences(format == MX_FORMAT_CSV ? stderr : stdout, "", mx_model_sentences(source));
    if (format == MX_FORMAT_CSV) {
        mx_table *table = mx_table_create("discrete,assignments,assignments_is_exact,too_large");
        mx_table_add_row(table, json_incref(document));
        mx_table_print_and_free(table, format, stdout);
    } else {
        char *text = count->is_exact
                         ? mx_format("%s assignment%s", mx_text_count((uint64_t)count->assignments).text,
                                     count->assignments == 1 ? "" : "s")
                         : describe_estimate(count);
        mx_print_line(stdout, "Propagation leaves %s.", text);
        free(text);
    }
    json_decref(document);
}

mx_code mx_model_check(const mx_arguments *arguments, mx_error *error) {
    mx_assignments assignments = {0};
    mx_assignment_count count = {0};
    mx_code code =
        load_and_list(arguments->items[0], true, &(mx_interruption){0}, &assignments, &count, error);
    if (code == MX_OK)
        print_count(&assignments.source, &count, arguments->format);
    free(count.causes);
    mx_assignments_free(&assignments);
    return code;
}

static bool is_late(void *deadline) {
    return mx_team_signalled() || mx_clock_seconds() > *(double *)deadline;
}

static mx_code prepare_master(const mx_arguments *arguments, mx_assignments *assignments,
                              mx_enumeration *enumeration, mx_error *error) {
    /* So that a short limit, as for a study, still lets a run of a small model advance. */
    const double least_seconds = 1;
    double deadline =
        fmax(arguments->team->started + mx_run_time_limit(), mx_clock_seconds() + least_seconds);
    mx_assignment_count count = {0};
    const char *path = arguments->items[0];
    mx_code code =
        load_and_list(path, false, &(mx_interruption){is_late, &deadline}, assignments, &count, error);
    if (code == MX_STOPPED_EARLY) {
        mx_fail(error, code,
                "stopped %s while listing the assignments, after %s; no row was solved, and the next launch "
                "lists them again",
                mx_team_signalled() ? "by a signal" : "at the time limit",
                mx_text_count(assignments->list.count).text);
    } else if (code == MX_OK && count.is_too_large) {
        char *text = describe_estimate(&count);
        code = mx_fail(error, MX_BAD_INPUT, "%s is too large to enumerate: it has %s", path, text);
        free(text);
    }
    free(count.causes);
    if (code != MX_OK)
        return code;
    mx_model_source *source = &assignments->source;
    int starts = (int)mx_model_chosen.starts;
    mx_model_source_set_starts(
        source, starts ? starts : mx_block_default_starts(&source->minlp, assignments->list.count));
    mx_assignments_prepare(assignments);
    enumeration->space = assignments->space;
    return mx_run_open(arguments, arguments->force, enumeration, error);
}

mx_code mx_model_run_into(const mx_arguments *arguments, mx_assignments *assignments, mx_run_summary print,
                          mx_error *error) {
    mx_enumeration enumeration = {.solve = mx_assignments_solve, .solver = assignments};
    mx_code code =
        arguments->team->rank == 0 ? prepare_master(arguments, assignments, &enumeration, error) : MX_OK;
    code = mx_assignments_share(arguments->team, code, assignments, error);
    enumeration.space = assignments->space;
    if (code == MX_OK)
        code = mx_run_enumerate(arguments, &enumeration, print, error);
    mx_store_close(enumeration.store);
    return code;
}

mx_code mx_model_run(const mx_arguments *arguments, mx_error *error) {
    mx_assignments assignments = {0};
    mx_code code = mx_model_run_into(arguments, &assignments, mx_model_summarise, error);
    mx_assignments_free(&assignments);
    return code;
}
