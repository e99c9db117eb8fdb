/* The prose of io/output/results/overview.h. */
#include <math.h>
#include <stdlib.h>

#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "io/output/format/text.h"
#include "io/output/proofs/proof_text.h"
#include "io/output/results/diagnosis.h"
#include "io/output/results/measured.h"
#include "io/output/results/overview.h"

#define COUNT(number) (mx_text_count(number).text)

static void say_coverage(json_t *sentences, const mx_overview *overview) {
    const mx_size_facts *total = &overview->total;
    const mx_plan *plan = &overview->facts->plan;
    /* Rounded down, so that a partial result never reads as 100%. */
    double percent = floor(1000 * (double)total->covered / (double)total->subsets) / 10;
    mx_sentences_format(sentences,
                        "Partial result: %s of %s subsets are covered (%.1f%%), so better blends may exist.",
                        COUNT(total->covered), COUNT(total->subsets), percent);
    if (plan->shard_count > 1)
        mx_sentences_format(sentences, "This is shard %d/%d; `mixenum merge` joins the shards.", plan->shard,
                            plan->shard_count);
    if (total->covered < total->assigned)
        mx_sentences_format(sentences, "The run stopped early; `mixenum run --resume` continues it.");
}

static void say_missing_inside(json_t *sentences, const mx_overview *overview) {
    const mx_study *study = overview->study;
    char *pairs = NULL;
    for (int i = 0; i < overview->census.pair_count && overview->census.pairs[i].inside_fixed; i++)
        mx_append(&pairs, "%s%s / %s", i ? ", " : "", overview->census.pairs[i].first_name,
                  overview->census.pairs[i].second_name);
    if (pairs)
        mx_sentences_format(
            sentences,
            "No subset can be solved, whatever its solvents: %s lacks parameters between groups of "
            "the %s itself (%s).",
            mx_model_title(study->model), study->problem->words.fixed, pairs);
    free(pairs);
}

static void say_failures(json_t *sentences, const mx_overview *overview) {
    uint64_t failed = overview->total.status_counts[MX_STATUS_FAILED], kept = overview->total.flagged;
    if (failed)
        mx_sentences_format(sentences, "The solver failed on %s subset%s, which may hide a better blend%s%s.",
                            COUNT(failed), mx_text_plural(failed), overview->failed ? ": " : "",
                            overview->failed ? overview->failed : "");
    if (kept)
        mx_sentences_format(
            sentences, "Ipopt failed on %s subset%s, where the native solver's rechecked point was kept.",
            COUNT(kept), mx_text_plural(kept));
}

static void say_parameters(json_t *sentences, const mx_overview *overview) {
    const mx_study *study = overview->study;
    uint64_t missing = overview->total.status_counts[MX_STATUS_MISSING_PARAMETERS];
    uint64_t recoverable = missing ? mx_census_recoverable(study, &overview->census) : 0;
    if (missing)
        mx_sentences_format(sentences, "%s subset%s could not be solved for lack of interaction parameters.",
                            COUNT(missing), mx_text_plural(missing));
    if (recoverable)
        mx_sentences_format(sentences, "The model %s would recover %s%s%s, with predicted parameters.",
                            mx_model_names[mx_parameters_complete_model(study->model)],
                            overview->census.exact ? "" : "about ", COUNT(recoverable),
                            overview->facts->complete ? " of them" : " in the whole study");
    bool predicted = false;
    for (int i = 0; i < study->interaction_count; i++)
        predicted |= study->interactions[i].predicted;
    if (predicted)
        mx_sentences_format(sentences,
                            "Rows marked as predicted rest on a pair of groups that the published table "
                            "lacks, and are less reliable.");
}

char *mx_overview_unmarked(const mx_overview *overview) {
    const mx_record *best = mx_overview_best(overview, 0), *row = &overview->unmarked;
    bool found = row->status == MX_STATUS_OPTIMAL;
    if (!best || (found && row->size == best->size && row->index == best->index))
        return NULL;
    const char *scope = mx_overview_dropped_rows(overview) ? " among the rows kept"
                        : overview->facts->complete        ? ""
                                                           : " so far";
    if (!found)
        return mx_format("No blend%s is without a mark.", scope);
    char *solvents = mx_subset_text(overview->study, row->solvents, row->size);
    char *line = mx_format("Best without a mark%s: %s, %s", scope, solvents,
                           mx_text_objective(overview->study, row->objective, true).text);
    free(solvents);
    return line;
}

json_t *mx_overview_caveats(const mx_overview *overview) {
    const mx_run_facts *facts = overview->facts;
    json_t *sentences = json_array();
    if (overview->altered)
        mx_sentences_format(sentences,
                            "The rows are not as mixenum wrote them: the file was edited or is damaged.");
    say_missing_inside(sentences, overview);
    if (!facts->complete)
        say_coverage(sentences, overview);
    bool dropped = mx_overview_dropped_rows(overview);
    if (dropped && facts->plan.keep)
        mx_sentences_format(sentences,
                            "The file keeps only the best %s of each size (--keep), and rankings end with "
                            "them; the counts cover every subset solved.",
                            COUNT(facts->plan.keep));
    else if (dropped)
        mx_sentences_format(sentences,
                            "Until the run is finished, the file holds only the best rows of each size.");
    if (facts->mixed[0])
        mx_sentences_format(sentences,
                            "The rows come from %s, so bit-for-bit equality with an unbroken run is lost.",
                            facts->mixed);
    say_failures(sentences, overview);
    say_parameters(sentences, overview);
    json_t *fit = mx_fit_description(overview->study);
    json_array_extend(sentences, fit);
    json_decref(fit);
    bool infeasible =
        !mx_overview_best(overview, 0) && overview->total.status_counts[MX_STATUS_INFEASIBLE] > 0;
    char *causes = infeasible ? mx_diagnosis_causes(overview->study) : NULL;
    if (causes)
        mx_sentences_add(sentences, causes);
    return sentences;
}

char *mx_overview_why_short(const mx_overview *overview, const mx_distinct_ranking *ranking) {
    if (!ranking->cut_short)
        return NULL;
    const char *cause =
        overview->facts->preview ? "until the run is finished, the file holds only its best rows"
        : ranking->stored == MX_SHORTLIST_ABSENT
            ? "the run was begun by a release whose --keep dropped the distinct ones that follow"
        : ranking->stored == MX_SHORTLIST_DAMAGED ? "the file's /distinct group is damaged or was edited"
        : ranking->min_gain < MX_DEFAULT_MIN_GAIN
            ? "--keep dropped rows whose gain is below the default --min-gain"
            : "--keep dropped the rows that follow";
    return mx_format("The list of distinct blends is short: %s.", cause);
}

json_t *mx_overview_proof(const mx_overview *overview) {
    if (overview->proof->attempted)
        return mx_proof_sentences(overview->study, overview->proof);
    json_t *sentences = json_array();
    if (mx_results_proof_is_stale(overview->results))
        mx_sentences_format(sentences,
                            "The file has changed since `mixenum certify` ran, so its proof is void.");
    else if (!overview->study->problem->prover)
        mx_sentences_format(sentences, "The search is local, and there is no proof for %s.",
                            overview->study->problem->words.unsupported);
    else if (mx_overview_best(overview, 0))
        mx_sentences_format(
            sentences,
            "These are the best local optima found; `mixenum certify` checks that no blend is better.");
    else if (overview->total.status_counts[MX_STATUS_INFEASIBLE])
        mx_sentences_format(sentences,
                            "The search is local; `mixenum certify` checks that no blend is feasible, "
                            "and `mixenum solve` says what a subset breaks.");
    return sentences;
}
