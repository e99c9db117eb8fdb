#include <stdlib.h>

#include "cli/certify/certificate.h"
#include "cli/certify/rows.h"
#include "cli/scenarios/scenarios.h"
#include "cli/summary.h"
#include "core/base/clock.h"
#include "io/output/proofs/proof_text.h"
#include "io/output/scenarios/scenarios.h"
#include "io/results/file/amend.h"
#include "io/results/store/manifest.h"
#include "mpi/prove.h"
#include "mpi/study.h"

static double gap = 1e-4, time_limit;

static mx_code open_results(const char *path, mx_results **results, mx_error *error) {
    mx_code code = mx_results_open(path, results, error);
    if (code != MX_OK)
        return code;
    const mx_run_facts *facts = mx_results_facts(*results);
    const mx_problem *problem = mx_results_study(*results)->problem;
    if (!problem->prover)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s: there is no proof for %s, so these results cannot be certified", path,
                       problem->words.unsupported);
    if (!facts->complete)
        return mx_fail(error, MX_BAD_INPUT, "%s: %s", path,
                       facts->plan.shard_count > 1
                           ? "this is one shard of a study; join the shards with `mixenum merge` first"
                           : "the run is not finished; finish it with `mixenum run --resume` first");
    return mx_results_check_amendable(*results, error);
}

static mx_code store(mx_results *results, const mx_ledger *ledger, mx_proof proof, mx_error *error) {
    const mx_proof *earlier = mx_results_proof(results);
    if (!mx_ledger_merge_proofs(ledger->study, earlier, &proof)) {
        mx_print_line(stderr, "%s keeps its earlier proof, with a gap of %g", mx_results_path(results),
                      earlier->gap);
        if (ledger->rows.size == 0)
            return MX_OK;
        proof = *earlier;
    }
    return mx_results_amend(results, &proof, (const mx_record *)ledger->rows.data,
                            ledger->rows.size / sizeof(mx_record), error);
}

/* `outcome` is that of the search; if it stopped early, the error holds the cause. */
static mx_code conclude(const mx_team *team, mx_results *results, const mx_ledger *ledger,
                        const mx_output_format *format, mx_code outcome, mx_error *error) {
    if (outcome != MX_OK && outcome != MX_STOPPED_EARLY)
        return outcome;
    mx_error cause = *error;
    error->message[0] = '\0';
    mx_proof proof = mx_ledger_proof(ledger);
    mx_code code = store(results, ledger, proof, error);
    if (format)
        mx_certificate_print(mx_results_path(results), ledger, &proof, mx_clock_seconds() - team->started,
                             *format);
    if (code != MX_OK || proof.proved)
        return code;
    if (mx_proof_is_empty(ledger->study, &proof)) {
        char *why = mx_proof_why_empty(ledger->study);
        code = mx_fail(error, MX_NOT_CONFIRMED, "nothing was examined: %s", why);
        free(why);
        return code;
    }
    if (outcome != MX_OK)
        return mx_fail(error, MX_NOT_CONFIRMED, "the proof is not finished: %s", cause.message);
    if (ledger->underflow)
        return mx_fail(error, MX_NOT_CONFIRMED,
                       "the proof is not finished: the open subsets' objectives are too near %g for double "
                       "precision; the bound still holds",
                       ledger->study->origin);
    return mx_fail(error, MX_NOT_CONFIRMED,
                   "the proof is not finished: the open subsets may hold better points that the solver "
                   "cannot confirm; the bound still holds");
}

static mx_ledger open_ledger(const mx_results *results) {
    uint64_t missing[MX_MAX_SIZE + 1];
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        missing[size] = mx_results_facts(results)->sizes[size].status_counts[MX_STATUS_MISSING_PARAMETERS];
    return mx_ledger_create(mx_results_study(results), gap, missing);
}

/* Without a format, it prints no certificate. */
static mx_code run_master(const mx_team *team, const char *path, const mx_output_format *format,
                          mx_error *error) {
    mx_results *results = NULL;
    mx_verifier *verifier = NULL;
    mx_ledger ledger = {0};
    mx_code code = open_results(path, &results, error);
    if (code == MX_OK && results) {
        const mx_study *study = mx_results_study(results);
        verifier = mx_verifier_create(study);
        ledger = open_ledger(results);
        double deadline = time_limit > 0 ? team->started + time_limit : INFINITY;
        for (int size = study->min_size; code == MX_OK && size <= study->max_size; size++)
            code = mx_certify_best_rows(results, verifier, &ledger, size, deadline, error);
    }
    code = mx_team_share_study(team, code, ledger.study, NULL, error);
    if (code == MX_OK && verifier) {
        code = mx_prove(team, ledger.study, verifier, &ledger, path, time_limit, error);
        code = conclude(team, results, &ledger, format, code, error);
    }
    mx_ledger_free(&ledger);
    mx_verifier_free(verifier);
    mx_results_close(results);
    return code;
}

static mx_code run_worker(const mx_team *team, mx_error *error) {
    mx_study study = {0};
    mx_code code = mx_team_share_study(team, MX_OK, NULL, &study, error);
    if (code == MX_OK) {
        mx_verifier *verifier = mx_verifier_create(&study);
        code = mx_prove(team, &study, verifier, NULL, NULL, 0, error);
        mx_verifier_free(verifier);
    }
    mx_study_free(&study);
    return code;
}

/* On every rank: whether the master has a file to prove. */
static bool share_go_on(const mx_team *team, bool go_on) {
    mx_bytes nothing = {0};
    mx_code code = mx_team_share(team, go_on ? MX_OK : MX_STOPPED_EARLY, &nothing);
    mx_bytes_free(&nothing);
    return code == MX_OK;
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    const mx_team *team = arguments->team;
    mx_code code = mx_proof_check_gap(gap, error);
    if (!share_go_on(team, code == MX_OK))
        return code;
    return team->rank == 0 ? run_master(team, arguments->items[0], &arguments->format, error)
                           : run_worker(team, error);
}

static mx_code count_finished(const char *folder, int *count, mx_error *error) {
    mx_scenarios scenarios;
    mx_code code = mx_scenarios_open(folder, &scenarios, error);
    if (code == MX_OK && scenarios.unfinished > 0)
        code = mx_fail(error, MX_BAD_INPUT,
                       "%s: the run is not finished; finish it with `mixenum run --resume` first", folder);
    *count = scenarios.count;
    mx_scenarios_close(&scenarios);
    return code;
}

/* A scenario that cannot be proved does not keep the others from it. */
static mx_code certify_scenarios(const mx_arguments *arguments, mx_error *error) {
    const mx_team *team = arguments->team;
    if (team->rank != 0) {
        while (share_go_on(team, true))
            run_worker(team, error);
        return MX_OK;
    }
    const char *folder = arguments->items[0];
    int count = 0, proved = 0;
    mx_code code = mx_proof_check_gap(gap, error);
    if (code == MX_OK)
        code = count_finished(folder, &count, error);
    for (int i = 0; share_go_on(team, code == MX_OK && i < count && !mx_team_signalled()); i++) {
        char *path = mx_scenario_path(folder, i);
        mx_code outcome = run_master(team, path, NULL, error);
        if (outcome == MX_OK)
            proved++;
        else if (outcome == MX_BAD_INPUT) /* a refusal names the file */
            mx_print_line(stderr, "%s", error->message);
        else if (outcome == MX_NOT_CONFIRMED)
            mx_print_line(stderr, "%s: %s", path, error->message);
        else
            code = outcome;
        free(path);
    }
    if (code == MX_OK)
        code = mx_cli_show_scenarios(folder, MX_DEFAULT_TOP, true, arguments->format, error);
    if (code == MX_OK && proved < count)
        return mx_fail(error, MX_NOT_CONFIRMED, "the proofs of %d of the %d scenarios are not finished",
                       count - proved, count);
    return code;
}

const mx_command mx_command_certify = {
    .name = "certify",
    .summary = "prove that the best blends are globally optimal",
    .operands = "RESULTS.h5 | FOLDER",
    .description = "Prove that no blend beats the best of each size, and store the outcome in the file.",
    .operand_count = {1, 1},
    .has_format = true,
    .parallel = true,
    .options = {{"gap", "GAP", "by how much, relatively, a blend might still beat the best (default 1e-4)",
                 .number = &gap},
                {"time-limit", "SECONDS", "stop then, with a valid bound and the subsets still open",
                 .number = &time_limit}},
    .run = execute,
    .run_scenarios = certify_scenarios,
};
