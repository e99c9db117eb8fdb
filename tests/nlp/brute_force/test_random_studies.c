/* Holds both methods against brute force on seeded random studies. Each miss is printed with its study.
 *
 *   MIXENUM_BRUTE_PROBLEM  solubility or extraction; both by default
 *   MIXENUM_BRUTE_SEED     the first seed; setting it leaves out the regression seeds
 *   MIXENUM_BRUTE_DRAWS    how many seeds for each problem
 *   MIXENUM_BRUTE_DENSITY  a factor on the number of grid points
 *   MIXENUM_BRUTE_VERBOSE  1 prints every draw */
#include "tests/support/check.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "io/input/study.h"
#include "nlp/solvers/solver.h"
#include "tests/nlp/brute_force/draw.h"
#include "tests/nlp/brute_force/oracle.h"
#include "tests/nlp/brute_force/regression_seeds.h"
#include "tests/support/study.h"

enum { DEFAULT_DRAWS = 100, MAX_REDRAWS = 100, METHOD_COUNT = 2 };

typedef struct {
    const mx_problem *problem;
    mx_study candidates;
    int draws, misses, statuses[MX_STATUS_COUNT];
    clock_t solver_time;
} campaign;

typedef struct {
    char yaml[4096];
    mx_study study;
    mx_brute_subject *subject; /* NULL if parameters are missing */
    mx_record answers[METHOD_COUNT], better;
} trial;

static mx_code load(trial *trial, mx_error *error) {
    char path[] = "draw-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    assert_non_null(file);
    fputs(trial->yaml, file);
    assert_int_equal(fclose(file), 0);
    mx_code code = mx_study_load(path, NULL, 0, &trial->study, NULL, error);
    unlink(path);
    return code;
}

/* Draws again if the study is refused, and nearly always if it lacks parameters. */
static void draw_trial(const campaign *campaign, int seed, trial *trial) {
    mx_random random = {(uint64_t)seed * 2 + (uint64_t)mx_brute_problem_number(campaign->problem)};
    random.state = mx_random_bits(&random);
    mx_error error = {""};
    for (int attempt = 0; attempt < MAX_REDRAWS; attempt++) {
        FILE *text = fmemopen(trial->yaml, sizeof trial->yaml, "w");
        mx_brute_draw(&random, campaign->problem, &campaign->candidates, text);
        assert_int_equal(fclose(text), 0);
        if (load(trial, &error) != MX_OK) {
            if (mx_test_setting("MIXENUM_BRUTE_VERBOSE", 0))
                printf("refused: %s\n", error.message);
            continue;
        }
        mx_record subset = {.size = trial->study.max_size, .solvents = {0, 1, 2, 3, 4, 5, 6, 7}};
        mx_record_reset(&subset, MX_STATUS_INFEASIBLE);
        trial->answers[MX_METHOD_IPOPT] = trial->answers[MX_METHOD_SCREEN] = trial->better = subset;
        trial->subject = mx_brute_subject_create(&trial->study, &subset);
        if (trial->subject || mx_random_below(&random, 30) == 0)
            return;
        mx_study_free(&trial->study);
    }
    fail_msg("seed %d gives no usable study: %s", seed, error.message);
}

/* The kind of miss, or NULL. */
static const char *judge(trial *trial, mx_error *fault) {
    const mx_record *ipopt = &trial->answers[MX_METHOD_IPOPT], *screen = &trial->answers[MX_METHOD_SCREEN];
    bool screen_wins = mx_study_prefers(&trial->study, screen->objective, ipopt->objective);
    int density = mx_test_setting("MIXENUM_BRUTE_DENSITY", 1);
    const char *miss = mx_brute_judge(trial->subject, screen_wins ? screen : ipopt, 0, &trial->better, fault);
    if (!miss)
        miss = mx_brute_judge(trial->subject, screen_wins ? ipopt : screen, density, &trial->better, fault);
    if (miss || (ipopt->status != MX_STATUS_OPTIMAL && ipopt->status == screen->status))
        return miss;
    bool agree =
        fabs(ipopt->objective - screen->objective) <= mx_brute_tolerance(&trial->study, ipopt->objective);
    return agree ? NULL : "methods-differ";
}

static void run_seed(campaign *campaign, int seed) {
    trial trial;
    draw_trial(campaign, seed, &trial);
    campaign->solver_time -= clock();
    mx_solver *solver = mx_solver_create(&trial.study);
    for (int method = 0; method < METHOD_COUNT; method++)
        mx_solver_solve(solver, (mx_method)method, &trial.answers[method]);
    mx_solver_free(solver);
    campaign->solver_time += clock();

    mx_error fault = {""};
    const char *miss = judge(&trial, &fault);
    campaign->draws++;
    campaign->misses += miss != NULL;
    campaign->statuses[trial.answers[MX_METHOD_IPOPT].status]++;
    if (miss || mx_test_setting("MIXENUM_BRUTE_VERBOSE", 0)) {
        printf("# %s %s seed %d size %d %s %s\n", miss ? "MISS" : "PASS", campaign->problem->name, seed,
               trial.study.max_size, miss ? miss : "", fault.message);
        for (int method = 0; method < METHOD_COUNT; method++)
            mx_brute_print(&trial.study, mx_method_names[method], &trial.answers[method]);
        if (trial.better.status == MX_STATUS_OPTIMAL)
            mx_brute_print(&trial.study, "brute force", &trial.better);
        puts(trial.yaml);
        fflush(stdout);
    }
    if (trial.subject)
        mx_brute_subject_free(trial.subject);
    mx_study_free(&trial.study);
}

static void run_campaign(const mx_problem *problem, const int *regression_seeds) {
    const char *chosen = getenv("MIXENUM_BRUTE_PROBLEM");
    if (chosen && strcmp(chosen, problem->name) != 0)
        skip();
    campaign campaign = {.problem = problem, .candidates = mx_test_study("ibuprofen-100", NULL)};
    clock_t start = clock();
    for (const int *seed = regression_seeds; *seed && !getenv("MIXENUM_BRUTE_SEED"); seed++)
        run_seed(&campaign, *seed);
    int first = mx_test_setting("MIXENUM_BRUTE_SEED", 1);
    for (int draw = 0; draw < mx_test_setting("MIXENUM_BRUTE_DRAWS", DEFAULT_DRAWS); draw++)
        run_seed(&campaign, first + draw);
    mx_study_free(&campaign.candidates);

    printf("%s: %d misses in %d draws (", problem->name, campaign.misses, campaign.draws);
    for (int status = 0; status < MX_STATUS_COUNT; status++)
        printf("%s%d %s", status ? ", " : "", campaign.statuses[status], mx_status_names[status]);
    double milliseconds = 1e3 / CLOCKS_PER_SEC / campaign.draws;
    printf("); %.1f ms a draw, %.1f of them in the solver\n", (double)(clock() - start) * milliseconds,
           (double)campaign.solver_time * milliseconds);
    assert_true(campaign.draws > 0);
    assert_int_equal(campaign.misses, 0);
}

static void nothing_beats_a_solubility_answer(void **state) {
    (void)state;
    run_campaign(&mx_solubility, SOLUBILITY_REGRESSION_SEEDS);
}

static void nothing_beats_an_extraction_answer(void **state) {
    (void)state;
    run_campaign(&mx_extraction, EXTRACTION_REGRESSION_SEEDS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_beats_a_solubility_answer),
        cmocka_unit_test(nothing_beats_an_extraction_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
