/* Holds the three methods against brute force on seeded random studies. Each miss is printed with its study.
 *
 *   MIXENUM_BRUTE_PROBLEM  solubility or extraction; both by default
 *   MIXENUM_BRUTE_SEED     the first seed; setting it leaves out the regression seeds
 *   MIXENUM_BRUTE_DRAWS    how many seeds for each problem
 *   MIXENUM_BRUTE_IPOPT    every so many draws are solved by Ipopt alone too
 *   MIXENUM_BRUTE_DENSITY  a factor on the number of grid points
 *   MIXENUM_BRUTE_VERBOSE  1 prints every draw */
#include "tests/support/check.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "io/input/study/study.h"
#include "nlp/solvers/solver.h"
#include "tests/nlp/brute_force/draw.h"
#include "tests/nlp/brute_force/oracle.h"
#include "tests/nlp/brute_force/regression_seeds.h"
#include "tests/support/study.h"

enum { DEFAULT_DRAWS = 100, MAX_REDRAWS = 100, DEFAULT_IPOPT_STEP = 10 };

typedef struct {
    const mx_problem *problem;
    mx_study candidates;
    bool plain; /* without limits on means or the objective by mass, as the early regression seeds were */
    int draws, ipopt_draws, misses, statuses[MX_STATUS_COUNT];
    clock_t solver_time;
} campaign;

typedef struct {
    char yaml[4096];
    mx_study study;
    mx_brute_subject *subject; /* NULL if parameters are missing */
    mx_record answers[MX_METHOD_COUNT], better;
    int method_count;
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
        text = fmemopen(trial->yaml, sizeof trial->yaml, "a");
        if (!campaign->plain)
            mx_brute_draw_by_mass(&(mx_random){~random.state}, &trial->study, text);
        assert_int_equal(fclose(text), 0);
        mx_record subset = {.size = trial->study.max_size, .solvents = {0, 1, 2, 3, 4, 5, 6, 7}};
        mx_record_reset(&subset, MX_STATUS_INFEASIBLE);
        for (int method = 0; method < MX_METHOD_COUNT; method++)
            trial->answers[method] = trial->better = subset;
        trial->subject = mx_brute_subject_create(&trial->study, &subset);
        if (trial->subject || mx_random_below(&random, 30) == 0)
            return;
        mx_study_free(&trial->study);
    }
    fail_msg("seed %d gives no usable study: %s", seed, error.message);
}

/* The kind of miss, or NULL. The search has to beat only the worst of the answers. */
static const char *judge(trial *trial, mx_error *fault) {
    const mx_record *worst = trial->answers, *end = trial->answers + trial->method_count;
    const char *miss = NULL;
    for (const mx_record *answer = trial->answers; answer < end; answer++)
        if (mx_study_prefers(&trial->study, worst->objective, answer->objective))
            worst = answer;
    for (const mx_record *answer = trial->answers; !miss && answer < end; answer++) {
        int density = answer == worst ? mx_test_setting("MIXENUM_BRUTE_DENSITY", 1) : 0;
        miss = mx_brute_judge(trial->subject, answer, density, &trial->better, fault);
    }
    double tolerance = mx_brute_tolerance(&trial->study, worst->objective);
    for (const mx_record *answer = trial->answers; !miss && answer < end; answer++)
        if (answer->status != worst->status || (answer->status == MX_STATUS_OPTIMAL &&
                                                !(fabs(answer->objective - worst->objective) <= tolerance)))
            miss = "methods-differ";
    return miss;
}

static void run_seed(campaign *campaign, int seed, bool alone) {
    trial trial;
    draw_trial(campaign, seed, &trial);
    trial.method_count = alone ? MX_METHOD_COUNT : MX_METHOD_IPOPT_ONLY;
    campaign->ipopt_draws += alone;
    campaign->solver_time -= clock();
    mx_solver *solver = mx_solver_create(&trial.study);
    for (int method = 0; method < trial.method_count; method++)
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
        for (int method = 0; method < trial.method_count; method++)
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
    int ipopt_step = mx_test_setting("MIXENUM_BRUTE_IPOPT", DEFAULT_IPOPT_STEP);
    for (const int *seed = regression_seeds; *seed && !getenv("MIXENUM_BRUTE_SEED"); seed++) {
        campaign.plain = *seed < FIRST_SEED_BY_MASS;
        run_seed(&campaign, *seed, !campaign.plain || *seed % ipopt_step == 0 || *seed == IPOPT_TRACE_SEED);
    }
    campaign.plain = false;
    int first = mx_test_setting("MIXENUM_BRUTE_SEED", 1);
    for (int seed = first; seed < first + mx_test_setting("MIXENUM_BRUTE_DRAWS", DEFAULT_DRAWS); seed++)
        run_seed(&campaign, seed, seed % ipopt_step == 0);
    mx_study_free(&campaign.candidates);

    printf("%s: %d misses in %d draws, %d with Ipopt alone (", problem->name, campaign.misses, campaign.draws,
           campaign.ipopt_draws);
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
