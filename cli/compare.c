#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/model/model.h"
#include "io/results/file/model_space.h"
#include "io/results/file/search_file.h"
#include "validate/agreement.h"
#include "validate/claims/claims.h"
#include "validate/verdicts/judge.h"

static const double LOOSEST_TOLERANCE = 0.1;

static struct {
    double tolerance, time_limit;
    bool gdp;
    int products; /* -1 unless given */
} chosen = {.products = -1};

static void print_for_programs(const mx_study *study, const mx_judgement *judgements, int count,
                               mx_output_format format) {
    mx_table *table = mx_judge_table(study, judgements, count, format);
    if (format == MX_FORMAT_JSON)
        mx_json_print(
            json_pack("{s:f, s:o}", "tolerance", chosen.tolerance, "claims", mx_table_into_json(table)),
            stdout);
    else
        mx_table_print_and_free(table, MX_FORMAT_CSV, stdout);
}

static void print_warnings(const mx_judgement *judgements, int count) {
    fflush(stdout);
    for (int i = 0; i < count; i++) {
        char *warning = mx_judge_warning(&judgements[i]);
        if (warning)
            mx_print_line(stderr, "warning: %s: %s", judgements[i].claim.label, warning);
        free(warning);
    }
}

/* What claims are held against: an enumeration, or else a search. */
typedef struct {
    const mx_study *study;
    mx_results *results;
    mx_search_file search;
} reference;

static mx_code judge_and_print(const reference *against, const mx_claims *claims, mx_output_format format,
                               mx_error *error) {
    mx_judgement *judgements = NULL;
    mx_code code = MX_OK;
    if (against->results)
        code = mx_judge_claims(against->results, claims, chosen.tolerance, &judgements, error);
    else
        judgements = mx_judge_by_search(against->study, &against->search.answer, claims, chosen.tolerance);
    if (code != MX_OK)
        return code;
    if (format == MX_FORMAT_TABLE)
        mx_judge_print(against->study, judgements, claims->count, chosen.gdp, stdout);
    else
        print_for_programs(against->study, judgements, claims->count, format);
    print_warnings(judgements, claims->count);

    int others = 0;
    for (int i = 0; i < claims->count; i++)
        others += judgements[i].verdict.finding != MX_FINDING_BEST;
    free(judgements);
    if (others > 0)
        return mx_fail(error, MX_NOT_CONFIRMED, "%d of %d claim%s not confirmed", others, claims->count,
                       claims->count == 1 ? "" : "s");
    return MX_OK;
}

/* A batch with an unreadable .sol file is still judged, and then ends as bad input. */
static mx_code judge_files(const reference *against, const mx_arguments *files, mx_error *error) {
    mx_claims claims = {0};
    mx_error fault = {""};
    mx_code reading = mx_claims_read_batch(files->items + 1, files->count - 1, against->study, &claims,
                                           stderr, &fault),
            code = MX_OK;
    if (reading == MX_OK || claims.count > 0) {
        mx_gdp_products products = chosen.products < 0 ? MX_GDP_SPLIT : (mx_gdp_products)chosen.products;
        if (chosen.gdp)
            code = mx_claims_solve(against->study, products, chosen.time_limit, &claims, error);
        if (code == MX_OK)
            code = judge_and_print(against, &claims, files->format, error);
    }
    free(claims.items);
    return reading != MX_OK && (code == MX_OK || code == MX_NOT_CONFIRMED)
               ? mx_fail(error, reading, "%s", fault.message)
               : code;
}

static mx_code compare_claims(const mx_arguments *files, mx_error *error) {
    reference against = {0};
    bool searched = mx_search_file_is(files->items[0]);
    mx_code code = searched ? mx_search_file_read(files->items[0], &against.search, error)
                            : mx_results_open(files->items[0], &against.results, error);
    if (code == MX_OK) {
        against.study = searched ? &against.search.study : mx_results_study(against.results);
        code = judge_files(&against, files, error);
    }
    mx_search_file_free(&against.search);
    mx_results_close(against.results);
    return code;
}

/* By HDF5's signature, since people name their files as they like. A pipe can be read only once. */
static bool is_results_file(const char *path) {
    static const char signature[] = "\211HDF\r\n\032\n";
    char start[sizeof signature] = "";
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    bool whole = fread(start, sizeof start - 1, 1, file) == 1;
    fclose(file);
    return whole && strcmp(start, signature) == 0;
}

static mx_code compare_results(const mx_arguments *files, mx_error *error) {
    if (files->count > 2 || chosen.gdp)
        return mx_fail(error, MX_BAD_INPUT,
                       "two results files are compared by themselves, without claims, --gdp or a third");
    mx_results *results[2] = {NULL, NULL};
    mx_code code = MX_OK;
    for (int i = 0; code == MX_OK && i < 2; i++)
        code = mx_results_open(files->items[i], &results[i], error);
    if (code == MX_OK)
        code = mx_agreement_print(results, chosen.tolerance, files->format, stdout, error);
    mx_results_close(results[0]);
    mx_results_close(results[1]);
    return code;
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    if (arguments->count == 1 && !chosen.gdp)
        return mx_fail(error, MX_BAD_INPUT,
                       "nothing to compare: give a claims CSV, a .sol file, a second results file or --gdp");
    if ((chosen.time_limit > 0 || chosen.products >= 0) && !chosen.gdp)
        return mx_fail(error, MX_BAD_INPUT, "--%s applies only with --gdp",
                       chosen.time_limit > 0 ? "time-limit" : "products");
    if (chosen.tolerance > LOOSEST_TOLERANCE)
        return mx_fail(error, MX_BAD_INPUT, "--tolerance is relative, and at most %g", LOOSEST_TOLERANCE);
    bool two_results = false;
    for (int i = 1; i < arguments->count; i++)
        two_results = two_results || is_results_file(arguments->items[i]);
    if (chosen.tolerance == 0)
        chosen.tolerance = two_results ? MX_DEFAULT_ROW_TOLERANCE : MX_DEFAULT_CLAIM_TOLERANCE;
    if (!two_results && mx_results_are_of_model(arguments->items[0]))
        return chosen.gdp ? mx_fail(error, MX_BAD_INPUT, "%s holds a model, and --gdp needs a study",
                                    arguments->items[0])
                          : mx_model_compare(arguments, chosen.tolerance, error);
    return two_results ? compare_results(arguments, error) : compare_claims(arguments, error);
}

const mx_command mx_command_compare = {
    .name = "compare",
    .summary = "judge claimed optima, or a second run, against the enumeration",
    .operands = "RESULTS.h5 [CLAIMS.csv | MODEL.sol]... | FIRST.h5 SECOND.h5",
    .description = "Solve each claimed optimum again, and judge it against the enumeration.\n"
                   "A claims CSV has the columns label,min_size,max_size,solvents,objective,blend.\n"
                   "Given two results files of one study, list the subsets on which they differ.",
    .operand_count = {1, -1},
    .has_format = true,
    .options = {{"tolerance", "REL", "relative tolerance (default 1e-4 for claims, 1e-6 between results)",
                 .number = &chosen.tolerance},
                {"gdp", NULL, "also solve and judge every MINLP formulation", .flag = &chosen.gdp},
                {"products", NULL, "with --gdp: as for `mixenum gdp`", .choice = &chosen.products,
                 .choices = mx_gdp_products_names},
                {"time-limit", "SECONDS", "with --gdp: the time for each formulation",
                 .number = &chosen.time_limit}},
    .run = execute,
};
