/* Holds the three methods against brute force on seeded random studies. Each miss is printed with its study.
 *
 *   MIXENUM_BRUTE_SEED   the first seed; setting it leaves out the regression seeds
 *   MIXENUM_BRUTE_DRAWS  how many seeds
 *   MIXENUM_BRUTE_IPOPT  every so many draws are solved by Ipopt alone too */
#include "tests/support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "nlp/solvers/solver.h"
#include "tests/nlp/extraction/column_search.h"
#include "tests/nlp/extraction/draw.h"
#include "tests/support/study.h"

enum { PLANTED_STEP = 4 }; /* every so many draws, brute force must also beat a worse answer unaided */
static const double TOLERANCE = 1e-6, PLANTED_ERROR = 0.02;
static const int REGRESSION_SEEDS[] = {166, 189, 289, 944, 1220, 1691, 0};

typedef struct {
    mx_study candidates;
    int draws, misses, optimal, planted, caught;
} campaign;

static double scale_of(double objective) {
    return fmax(fabs(objective), 0.01);
}

/* The solver's own stages serve as a certificate, which the second UNIFAC checks. */
static const char *recheck(mx_brute_subject *subject, const mx_record *answer) {
    const mx_study *study = subject->study;
    mx_stage_streams table[MX_MAX_STAGES];
    mx_cascade stages;
    double feed = study->settings[MX_FEED_FLOW];
    if (study->problem->staging->trace(study, answer, table) != mx_extraction_stages(study))
        return "no stages";
    for (int k = 0; k < answer->size; k++)
        stages.solvents[k] = answer->blend[k] * answer->scalars[MX_SOLVENT_FLOW] / feed;
    for (int k = 0; k < MX_PHASE_COUNT * mx_extraction_stages(study); k++) {
        const mx_stream *liquid = &table[k / 2].liquids[k % 2];
        stages.stages[k / 2].flows[k % 2] = liquid->flow / feed;
        memcpy(stages.stages[k / 2].x[k % 2], liquid->mole_fractions, sizeof(mx_vector));
    }
    return mx_extractor_search_recheck(subject, answer, &stages);
}

static void print(const mx_study *study, const char *label, const mx_record *record) {
    printf("# %s: %s, objective %.9g, S/F %.7g, R/F %.4g, blend", label, mx_status_names[record->status],
           record->objective, record->scalars[MX_SOLVENT_FLOW] / study->settings[MX_FEED_FLOW],
           record->scalars[MX_RAFFINATE_FLOW] / study->settings[MX_FEED_FLOW]);
    for (int i = 0; i < record->size; i++)
        printf(" %.6g", record->blend[i]);
    putchar('\n');
}

/* The kind of miss, or NULL. */
static const char *judge(mx_brute_subject *subject, const mx_record *answers, int count, mx_record *found) {
    for (const mx_record *answer = answers; answer < answers + count; answer++) {
        if (answer->status == MX_STATUS_FAILED)
            return "failed";
        if (answer->status != answers->status ||
            fabs(answer->objective - answers->objective) > TOLERANCE * scale_of(answers->objective))
            return "the methods differ";
    }
    bool optimal = answers->status == MX_STATUS_OPTIMAL;
    for (int method = 0; optimal && method < count; method++) {
        const char *fault = recheck(subject, &answers[method]);
        if (fault)
            return fault;
    }
    double mark = optimal ? answers->objective - TOLERANCE * scale_of(answers->objective) : INFINITY;
    return mx_extractor_search_beats(subject, mark, optimal ? answers : NULL, found) ? "beaten" : NULL;
}

static void run_seed(campaign *tally, int seed) {
    mx_drawn_batch drawn;
    mx_draw_column(seed, 0, &tally->candidates, &drawn);
    const mx_study *study = &drawn.study;
    int methods = seed % mx_test_setting("MIXENUM_BRUTE_IPOPT", 10) ? MX_METHOD_IPOPT_ONLY : MX_METHOD_COUNT;
    mx_record answers[MX_METHOD_COUNT], found = drawn.subset;
    mx_solver *solver = mx_solver_create(study);
    for (int method = 0; method < methods; method++) {
        answers[method] = drawn.subset;
        mx_solver_solve(solver, (mx_method)method, &answers[method]);
    }
    mx_solver_free(solver);

    mx_brute_subject *subject = mx_brute_subject_create(study, &drawn.subset);
    const char *miss = judge(subject, answers, methods, &found);
    tally->draws++;
    tally->misses += miss != NULL;
    tally->optimal += answers->status == MX_STATUS_OPTIMAL;
    if (miss) {
        printf("# MISS seed %d size %d stages %d: %s\n", seed, found.size, mx_extraction_stages(study), miss);
        for (int method = 0; method < methods; method++)
            print(study, mx_method_names[method], &answers[method]);
        print(study, "brute force", &found);
        puts(drawn.yaml);
        fflush(stdout);
    } else if (answers->status == MX_STATUS_OPTIMAL && seed % PLANTED_STEP == 0) {
        tally->planted++;
        tally->caught += mx_extractor_search_beats(
            subject, answers->objective + PLANTED_ERROR * scale_of(answers->objective), NULL, &found);
    }
    mx_brute_subject_free(subject);
    mx_study_free(&drawn.study);
}

static void nothing_beats_an_answer(void **state) {
    (void)state;
    campaign tally = {.candidates = mx_test_study("ibuprofen-100", NULL)};
    for (const int *seed = REGRESSION_SEEDS; *seed && !getenv("MIXENUM_BRUTE_SEED"); seed++)
        run_seed(&tally, *seed);
    for (int draw = 0; draw < mx_test_setting("MIXENUM_BRUTE_DRAWS", 30); draw++)
        run_seed(&tally, mx_test_setting("MIXENUM_BRUTE_SEED", 1) + draw);
    mx_study_free(&tally.candidates);
    printf("%d misses in %d draws, of which %d are feasible; brute force beats %d of %d answers made 2%% "
           "worse\n",
           tally.misses, tally.draws, tally.optimal, tally.caught, tally.planted);
    assert_int_equal(tally.misses, 0);
    /* A search that found nothing would miss nothing. */
    assert_true(tally.draws < 20 || (tally.optimal > tally.draws / 4 && tally.caught > tally.planted / 2));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(nothing_beats_an_answer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
