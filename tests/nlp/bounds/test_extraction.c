/* The extraction proof against feasible points from the solver, which shares no thermodynamics with it.
 *
 *   MIXENUM_PROOF_SEED, MIXENUM_PROOF_STUDIES  the first random study and how many
 *   MIXENUM_PROOF_KIND                         `plain` or `processes`, for one kind of random study alone
 *   MIXENUM_PROOF_BOXES                        how long to try to prove each; those left open are printed */
#include <stdlib.h>

#include "core/limits.h"
#include "io/input/study/study.h"
#include "nlp/bounds/bound.h"
#include "nlp/problems/extraction/proof/relaxation.h"
#include "tests/nlp/brute_force/draw.h"
#include "tests/nlp/extraction/draw.h"
#include "tests/support/check.h"
#include "tests/support/study.h"

static const double GAP = 1e-4, SOLVER_ERROR = 1e-6;

typedef struct {
    mx_study study;
    mx_enclosure_table *table;
    mx_solver *solver;
    void *workspace;
} bench;

static void set_up(bench *b) {
    b->table = mx_enclosure_table_create(&b->study);
    b->solver = mx_solver_create(&b->study);
    b->workspace = mx_extraction_prover.create(&b->study);
}

static void tear_down(bench *b) {
    mx_extraction_prover.free(b->workspace);
    mx_solver_free(b->solver);
    mx_enclosure_table_free(b->table);
    mx_study_free(&b->study);
}

/* With a threshold of -infinity no point is accepted, so only the bounds can keep a false target from
 * closing. */
static mx_bound_result prove(bench *b, const mx_record *subset, double target, double threshold, int boxes) {
    mx_bound_request request = {.study = &b->study,
                                .table = b->table,
                                .solver = b->solver,
                                .subset = *subset,
                                .target = target,
                                .threshold = threshold,
                                .max_boxes = (uint64_t)boxes};
    mx_bound_result result = {0};
    mx_extraction_prover.close(b->workspace, &request, &result);
    return result;
}

static double worse(double objective) {
    return objective + SOLVER_ERROR * (1 + fabs(objective));
}

static double improved(double objective, double gap) {
    return isfinite(objective) ? objective - gap * fabs(objective) : INFINITY;
}

static void check_false_target(bench *b, const mx_record *point, double target, int boxes) {
    mx_bound_result result = prove(b, point, target, -INFINITY, boxes);
    assert_true(result.outcome == MX_BOUND_OPEN || result.outcome == MX_BOUND_STUCK);
    assert_true(result.bound <= worse(point->objective));
}

static void variables_of(const mx_stage *stage, const mx_record *point, double *variables) {
    double feed = stage->study->settings[MX_FEED_FLOW], areas[MX_PHASE_COUNT] = {0, 0};
    const double *liquids[] = {point->vectors[MX_EXTRACT], point->vectors[MX_RAFFINATE]};
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
        for (int i = 0; i < stage->count; i++)
            areas[phase] += stage->model.area[i].hi * liquids[phase][i];
        for (int i = 0; i < stage->count; i++)
            variables[phase * stage->count + i] = stage->model.area[i].hi * liquids[phase][i] / areas[phase];
    }
    double extract =
        areas[MX_EXTRACT] * (feed + point->scalars[MX_SOLVENT_FLOW] - point->scalars[MX_RAFFINATE_FLOW]);
    double mixer = extract + areas[MX_RAFFINATE] * point->scalars[MX_RAFFINATE_FLOW];
    variables[stage->share] = extract / mixer;
    variables[stage->feed] = feed / mixer;
    for (int j = 0; j < point->size; j++)
        variables[stage->first_solvent + j] = point->scalars[MX_SOLVENT_FLOW] * point->blend[j] / mixer;
}

/* Follows the point down a random tree, cutting ever closer to it but leaving room for the solver's error.
 */
static void check_point_is_kept(mx_random *random, bench *b, const mx_record *point) {
    static mx_enclosure enclosure;
    static mx_stage stage;
    assert_true(mx_enclosure_load(&enclosure, b->table, true, point->size, point->solvents));
    mx_stage_load(&stage, &b->study, point, &enclosure);
    double variables[MX_BOX_MAX_VARIABLES] = {0}, best[MX_BOX_MAX_VARIABLES];
    variables_of(&stage, point, variables);
    mx_record back;
    mx_stage_record(&stage, variables, &back);
    assert_near(back.objective, point->objective, 1e-9 * (1 + fabs(point->objective)));
    assert_near(back.scalars[MX_RAFFINATE_FLOW], point->scalars[MX_RAFFINATE_FLOW],
                1e-6 * (point->scalars[MX_SOLVENT_FLOW] + point->scalars[MX_RAFFINATE_FLOW]));

    mx_relaxation *relaxation = mx_relaxation_create(&b->study);
    double target = mx_random_below(random, 3) ? worse(point->objective) : INFINITY;
    mx_box box;
    mx_stage_domain(&stage, &box);
    for (int depth = 0; depth < 25; depth++) {
        assert_true(mx_relaxation_narrow(relaxation, &stage, target, &box, best));
        assert_true(box.bound <= worse(point->objective));
        for (int k = 0; k < stage.variable_count; k++) {
            mx_interval *bounds = &box.bounds[k];
            double lo = variables[k] * (1 - 10 * SOLVER_ERROR) - 1e-9, hi = 2 * variables[k] - lo;
            assert_true(bounds->lo <= hi && bounds->hi >= lo);
            if (mx_random_below(random, 3) == 0)
                bounds->lo += fmax(0, lo - bounds->lo) * fmin(1, mx_random_between(random, 0, 1.2));
            if (mx_random_below(random, 3) == 0)
                bounds->hi -= fmax(0, bounds->hi - hi) * fmin(1, mx_random_between(random, 0, 1.2));
        }
    }
    mx_relaxation_free(relaxation);
}

/* On the basis of that key. */
static double raffinate_share(const mx_study *study, const mx_record *point, int key, int first, int count) {
    const mx_stream raffinate = mx_stream_make(study, point, point->vectors[MX_RAFFINATE], 1);
    double share = 0;
    for (int i = first; i < first + count; i++)
        share += (study->by_mass[key] ? raffinate.mass_fractions : raffinate.mole_fractions)[i];
    return share;
}

static void close_in_on_recoveries(mx_study *study, const mx_record *point) {
    for (int i = 0; i < study->fixed_count; i++) {
        double fed = study->settings[MX_FEED_FLOW] * study->feed_fractions[i];
        double left = point->scalars[MX_RAFFINATE_FLOW] * point->vectors[MX_RAFFINATE][i] / fed;
        if (i == study->solute && study->settings[MX_MIN_RECOVERY] > 0)
            study->settings[MX_MIN_RECOVERY] = 1 - (1 + SOLVER_ERROR) * left - MX_RECHECK_TOLERANCE;
        if (study->max_recovery[i] > 0)
            study->max_recovery[i] = (1 + SOLVER_ERROR) * (1 - left) + MX_RECHECK_TOLERANCE;
    }
}

/* Moves every limit of the study up to the point, so that a row that is a little too strict loses it. */
static void close_in_on(mx_study *study, const mx_record *point) {
    double *settings = study->settings;
    double below = 1 - SOLVER_ERROR, above = 1 + SOLVER_ERROR, least = 1;
    for (int j = 0; j < point->size; j++) {
        study->solvents[point->solvents[j]].min_blend = below * point->blend[j];
        study->solvents[point->solvents[j]].max_blend = above * point->blend[j];
        least = fmin(least, point->blend[j]);
    }
    for (mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++) {
        double mean = mx_limit_mean(study, limit, point->size, point->solvents, point->blend);
        limit->value = mean + (limit->is_max ? 1 : -1) * SOLVER_ERROR * fabs(mean);
    }
    settings[MX_MAX_RAFFINATE_SOLVENT] =
        above * raffinate_share(study, point, MX_MAX_RAFFINATE_SOLVENT, study->fixed_count, point->size);
    settings[MX_MAX_RAFFINATE_SOLUTE] =
        above * raffinate_share(study, point, MX_MAX_RAFFINATE_SOLUTE, study->solute, 1);
    settings[MX_MIN_RAFFINATE_CARRIER] =
        below * raffinate_share(study, point, MX_MIN_RAFFINATE_CARRIER, study->carrier, 1);
    close_in_on_recoveries(study, point);
    settings[MX_MIN_MIXER_FRACTION] = below * least * point->scalars[MX_SOLVENT_FLOW] /
                                      (settings[MX_FEED_FLOW] + point->scalars[MX_SOLVENT_FLOW]);
}

static void check_soundness(mx_random *random, bench *b, const mx_record *optimum) {
    check_point_is_kept(random, b, optimum);
    check_false_target(b, optimum, worse(optimum->objective), 60);
    for (int draw = 0; draw < 3; draw++) {
        double blend[MX_MAX_SIZE];
        mx_random_composition(random, optimum->size, blend);
        mx_record point = *optimum;
        mx_violation violation;
        mx_solver_evaluate(b->solver, blend, &point, &violation);
        if (point.status == MX_STATUS_OPTIMAL)
            check_point_is_kept(random, b, &point);
    }
    close_in_on(&b->study, optimum);
    check_point_is_kept(random, b, optimum);
}

/* The optimum is the reference value: a target just better closes, one just worse never does, and a poor one
 * is beaten. */
static void check_optimum(mx_study study, double reference, const char *first, const char *second,
                          const char *third) {
    bench b = {.study = study};
    set_up(&b);
    mx_record subset = mx_test_subset(&study, first, second, third, NULL);
    subset.objective = reference;
    assert_int_equal(prove(&b, &subset, improved(reference, 1e-6), -INFINITY, 20000).outcome,
                     MX_BOUND_CLOSED);
    check_false_target(&b, &subset, worse(reference), 1000);
    check_false_target(&b, &subset, INFINITY, 1);
    double best = INFINITY;
    mx_bound_result found;
    while ((found = prove(&b, &subset, improved(best, GAP), improved(best, GAP / 2), 20000)).outcome ==
           MX_BOUND_BETTER)
        best = found.point.objective;
    assert_int_equal(found.outcome, MX_BOUND_CLOSED);
    assert_near(best, reference, 1e-6 * reference);
    tear_down(&b);
}

static void reference_optima_are_bracketed(void **state) {
    (void)state;
    const char *paper = "acetic-acid-paper";
    check_optimum(mx_test_study(paper, NULL), 2.32027135, "hexanone", NULL, NULL);
    check_optimum(mx_test_study(paper, NULL), 2.22986312, "hexanone", "pentanol", NULL);
    check_optimum(mx_test_study(paper, NULL), 2.23051148, "hexanone", "pentanol", "heptanol");
    /* The raffinate vanishes here. */
    check_optimum(mx_test_study(paper, NULL), 3.14441524, "heptanol", "pentanol", NULL);
    /* The trivial solution scores 7.45 and the swapped one 6.43. */
    check_optimum(mx_test_study(paper, NULL), 22.3345071, "tetramethyl hexane", NULL, NULL);
}

static void infeasibility_is_proved(void **state) {
    (void)state;
    bench b = {.study = mx_test_study("acetic-acid-paper", NULL)};
    set_up(&b);
    mx_record pentanol = mx_test_subset(&b.study, "pentanol", NULL);
    assert_int_equal(prove(&b, &pentanol, INFINITY, INFINITY, 20000).outcome, MX_BOUND_CLOSED);
    tear_down(&b);
}

/* Two liquids reach 0.706 here, but a third, rich in phenol and ester, splits off. At the optimum a
 * third liquid that is close to the extract is about to form. */
static void a_third_liquid_is_cut_off(void **state) {
    (void)state;
    mx_study study =
        mx_test_study("acetic-acid", "model=unifac", "temperature=342", "max_raffinate_solute=0.0415",
                      "feed=[{name: phenol, role: solute, fraction: 0.062014, groups: 'ACH:5 ACOH:1'}, "
                      "{name: water, role: carrier, fraction: 0.937986}]",
                      "weights={solvent_flow: 2.45, extract_carrier: 3.45, extract_solute: 0}",
                      "min_mixer_fraction=0.00612", "solvents=[cyclohexane, ethylene glycol diacetate]",
                      "max_size=2", NULL);
    check_optimum(study, 1.143478, "cyclohexane", "ethylene glycol diacetate", NULL);
}

/* With ethanol as the carrier, butanol draws it into the extract until the two fractions are as close as
 * allowed. */
static void liquids_at_the_least_gap_are_kept(void **state) {
    (void)state;
    bench b = {.study = mx_test_study("acetic-acid", "solvents=[hexane, 1-butanol]", "max_size=2",
                                      "feed=[{name: acetic acid, role: solute, fraction: 0.025}, "
                                      "{name: ethanol, role: carrier, fraction: 0.02}, "
                                      "{name: water, fraction: 0.955}]",
                                      "max_raffinate_solute=0.015", "min_raffinate_carrier=0.011", NULL)};
    set_up(&b);
    mx_record last = {0};
    double share = 0;
    for (int halvings = 1; halvings < 20; halvings++) {
        double next = share + ldexp(1, -halvings);
        mx_record point = {.size = 2, .solvents = {0, 1}};
        mx_violation violation;
        mx_solver_evaluate(b.solver, (double[]){1 - next, next}, &point, &violation);
        if (point.status == MX_STATUS_OPTIMAL) {
            last = point;
            share = next;
        }
    }
    assert_near(last.vectors[MX_RAFFINATE][1] - last.vectors[MX_EXTRACT][1], MX_MIN_CARRIER_GAP, 1e-5);
    check_soundness(&(mx_random){1}, &b, &last);
    tear_down(&b);
}

/* Draws until the study is accepted and has all its parameters. */
static mx_record draw_study(mx_random *random, const mx_study *candidates, bench *b) {
    for (;;) {
        FILE *file = fopen("draw.yaml", "w");
        assert_non_null(file);
        mx_brute_draw(random, &mx_extraction, candidates, file);
        assert_int_equal(fclose(file), 0);
        mx_error error;
        if (mx_study_load("draw.yaml", NULL, 0, &b->study, NULL, &error) != MX_OK)
            continue;
        file = fopen("draw.yaml", "a");
        assert_non_null(file);
        mx_brute_draw_by_mass(random, &b->study, file);
        assert_int_equal(fclose(file), 0);
        set_up(b);
        mx_record answer = {.size = b->study.max_size, .solvents = {0, 1, 2, 3, 4, 5, 6, 7}};
        mx_solver_solve(b->solver, MX_METHOD_SCREEN, &answer);
        if (answer.status != MX_STATUS_MISSING_PARAMETERS)
            return answer;
        tear_down(b);
    }
}

/* With recoveries, limits by mass and the solvent's mass. */
static mx_record draw_process(mx_random *random, const mx_study *candidates, bench *b) {
    mx_drawn_batch drawn;
    mx_draw_column(mx_random_below(random, 1000000), 1, candidates, &drawn);
    b->study = drawn.study;
    set_up(b);
    mx_solver_solve(b->solver, MX_METHOD_SCREEN, &drawn.subset);
    return drawn.subset;
}

typedef struct {
    mx_record (*draw)(mx_random *random, const mx_study *candidates, bench *b);
    int studies;
} kind;

static void random_studies_lose_no_feasible_point(void **state) {
    const kind *drawn = *state;
    mx_study candidates = mx_test_study("ibuprofen-100", NULL);
    int first = mx_test_setting("MIXENUM_PROOF_SEED", 1),
        count = mx_test_setting("MIXENUM_PROOF_STUDIES", drawn->studies);
    int boxes = mx_test_setting("MIXENUM_PROOF_BOXES", 500), feasible = 0, closed = 0;
    for (int seed = first; seed < first + count; seed++) {
        mx_random random = {(uint64_t)seed};
        random.state = mx_random_bits(&random);
        bench b;
        mx_record answer = drawn->draw(&random, &candidates, &b);
        double objective = answer.objective;
        mx_bound_result result =
            prove(&b, &answer, improved(objective, GAP), improved(objective, GAP / 2), boxes);
        closed += result.outcome == MX_BOUND_CLOSED;
        if (result.outcome != MX_BOUND_CLOSED)
            printf(
                "seed %d: %d in the feed, %d solvents, objective %.7g, outcome %d after %llu boxes, %.7g\n",
                seed, b.study.fixed_count, answer.size, objective, result.outcome,
                (unsigned long long)result.boxes,
                result.outcome == MX_BOUND_BETTER ? result.point.objective : result.bound);
        if (answer.status == MX_STATUS_OPTIMAL) {
            check_soundness(&random, &b, &answer);
            feasible++;
        }
        tear_down(&b);
    }
    printf("%d studies: %d feasible, %d proved\n", count, feasible, closed);
    assert_true(feasible >= count / 10 && closed >= count / 2);
    mx_study_free(&candidates);
}

int main(void) {
    static kind plain = {draw_study, 40}, keyed = {draw_process, 12};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_optima_are_bracketed),
        cmocka_unit_test(infeasibility_is_proved),
        cmocka_unit_test(a_third_liquid_is_cut_off),
        cmocka_unit_test(liquids_at_the_least_gap_are_kept),
        {"plain", random_studies_lose_no_feasible_point, .initial_state = &plain},
        {"processes", random_studies_lose_no_feasible_point, .initial_state = &keyed}};
    cmocka_set_test_filter(getenv("MIXENUM_PROOF_KIND"));
    return cmocka_run_group_tests(tests, NULL, NULL);
}
