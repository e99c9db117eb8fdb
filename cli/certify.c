#include <stdlib.h>

#include "cli/certificate.h"
#include "cli/certify_rows.h"
#include "cli/scenarios/scenarios.h"
#include "core/base/clock.h"
#include "io/output/proofs/proof_text.h"
#include "io/results/file/amend.h"
#include "mpi/prove.h"
#include "mpi/study.h"

static double gap = 1e-4, time_limit;
static bool prints_certificate = true;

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
static mx_code conclude(const mx_arguments *arguments, mx_results *results, const mx_ledger *ledger,
                        mx_code outcome, mx_error *error) {
    if (outcome != MX_OK && outcome != MX_STOPPED_EARLY)
        return outcome;
    mx_error cause = *error;
    error->message[0] = '\0';
    mx_proof proof = mx_ledger_proof(ledger);
    mx_code code = store(results, ledger, proof, error);
    if (prints_certificate)
        mx_certificate_print(arguments->items[0], ledger, &proof,
                             mx_clock_seconds() - arguments->team->started, arguments->format);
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

static mx_ledger open_ledger(const mx_results *results, double gap) {
    uint64_t missing[MX_MAX_SIZE + 1];
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        missing[size] = mx_results_facts(results)->sizes[size].status_counts[MX_STATUS_MISSING_PARAMETERS];
    return mx_ledger_create(mx_results_study(results), gap, missing);
}

static mx_code run_master(const mx_arguments *arguments, mx_error *error) {
    const mx_team *team = arguments->team;
    mx_results *results = NULL;
    mx_verifier *verifier = NULL;
    mx_ledger ledger = {0};
    mx_code code = mx_proof_check_gap(gap, error);
    if (code == MX_OK)
        code = open_results(arguments->items[0], &results, error);
    if (code == MX_OK && results) {
        const mx_study *study = mx_results_study(results);
        verifier = mx_verifier_create(study);
        ledger = open_ledger(results, gap);
        double deadline = time_limit > 0 ? team->started + time_limit : INFINITY;
        for (int size = study->min_size; code == MX_OK && size <= study->max_size; size++)
            code = mx_certify_best_rows(results, verifier, &ledger, size, deadline, error);
    }
    code = mx_team_share_study(team, code, ledger.study, NULL, error);
    if (code == MX_OK && verifier) {
        code = mx_prove(team, ledger.study, verifier, &ledger, arguments->items[0], time_limit, error);
        code = conclude(arguments, results, &ledger, code, error);
    }
    mx_ledger_free(&ledger);
    mx_verifier_free(verifier);
    mx_results_close(results);
    return code;
}

static mx_code run_worker(const mx_arguments *arguments, mx_error *error) {
    mx_code code = mx_team_share_study(arguments->team, MX_OK, NULL, arguments->study, error);
    if (code != MX_OK)
        return code;
    mx_verifier *verifier = mx_verifier_create(arguments->study);
    code = mx_prove(arguments->team, arguments->study, verifier, NULL, NULL, 0, error);
    mx_verifier_free(verifier);
    return code;
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    return arguments->team->rank == 0 ? run_master(arguments, error) : run_worker(arguments, error);
}

static mx_code certify_scenarios(const mx_arguments *arguments, mx_error *error) {
    prints_certificate = false;
    return mx_cli_certify_scenarios(arguments, execute, error);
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
