/* The problems' gradients, Jacobians and Hessians against finite differences, with stability cuts. */
#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/problems/crystallisation/oiling.h"
#include "nlp/solvers/isotherm.h"
#include "nlp/solvers/subproblem.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

static double lagrangian_slope(const mx_nlp *nlp, const mx_nlp_values *values, const double *weights, int j) {
    double slope = 0.7 * values->gradient[j];
    for (int r = 0; r < nlp->row_count; r++)
        slope += weights[r] * values->jacobian[r][j];
    return slope;
}

static void assert_slope(double exact, double up, double down, double step) {
    assert_near(exact, (up - down) / (2 * step), 2e-4 * (1 + fabs(exact)));
}

static void check_nlp(const mx_nlp *nlp, double *x, mx_random *random) {
    mx_nlp_values here, up, down;
    mx_point hessian[MX_NLP_MAX_VARIABLES];
    double weights[MX_NLP_MAX_ROWS];
    for (int r = 0; r < nlp->row_count; r++)
        weights[r] = mx_random_between(random, -1, 1);
    nlp->evaluate(nlp->context, x, &here);
    nlp->hessian(nlp->context, 0.7, weights, hessian);
    for (int j = 0; j < nlp->variable_count; j++) {
        double middle = x[j], step = 3e-4 * (nlp->lower[j] > 0 ? middle : 0.1);
        x[j] = middle + step;
        nlp->evaluate(nlp->context, x, &up);
        x[j] = middle - step;
        nlp->evaluate(nlp->context, x, &down);
        x[j] = middle;
        assert_slope(here.gradient[j], up.objective, down.objective, step);
        for (int r = 0; r < nlp->row_count; r++)
            assert_slope(here.jacobian[r][j], up.rows[r], down.rows[r], step);
        for (int i = 0; i < nlp->variable_count; i++)
            assert_slope(hessian[i][j], lagrangian_slope(nlp, &up, weights, i),
                         lagrangian_slope(nlp, &down, weights, i), step);
    }
}

static void add_cuts(const mx_problem_nlp *hooks, mx_subproblem *subproblem, const double *x) {
    mx_vector first, second;
    const double *liquids[MX_LIQUIDS] = {first, second};
    hooks->liquids(subproblem, x, first, second);
    subproblem->cut_count = 0;
    for (int host = 0; host < (subproblem->liquids_coexist ? 1 : MX_LIQUIDS); host++) {
        mx_split split;
        if (mx_subproblem_test_liquid(subproblem, host, liquids, &split) < 0)
            mx_subproblem_add_cut(subproblem, &split);
    }
    mx_split split;
    if (subproblem->study->problem->trace_path && mx_oiling_is_forbidden(subproblem) &&
        mx_oiling_test(subproblem->workspace, first, second, &split) > 0)
        mx_subproblem_add_cut(subproblem, &split);
}

/* Inside the spinodal the trial phase comes so close that differences of the row are mostly rounding. */
static bool has_close_phase(const mx_subproblem *subproblem, const mx_nlp *nlp, const double *x) {
    mx_nlp_values values;
    nlp->evaluate(nlp->context, x, &values);
    for (int k = 0; k < subproblem->cut_count; k++)
        if (subproblem->cuts[k].phase.separation < 0.01)
            return true;
    return false;
}

static void check_problem(const mx_problem_nlp *hooks, mx_study study, const mx_record subset) {
    mx_subproblem *subproblem = mx_allocate(1, sizeof *subproblem);
    mx_seed *seeds = mx_allocate(MX_MAX_SEEDS, sizeof *seeds);
    mx_unifac *unifac = mx_unifac_create(&study);
    mx_subproblem_load(subproblem, &study, &subset);
    subproblem->kernels = mx_kernels_choose();
    subproblem->workspace = mx_allocate(1, hooks->workspace_size + 1);
    for (int i = 0; i < subset.size; i++) {
        subproblem->min_blend[i] = 0.02;
        subproblem->max_blend[i] = 0.95;
    }
    assert_true(mx_unifac_mix(unifac, true, subset.size, subset.solvents, &subproblem->mixture));
    assert_true(mx_unifac_mix(unifac, false, subset.size, subset.solvents, &subproblem->blend_mixture));
    mx_isotherm_create(&study, &subset, mx_study_coldest(&study), &subproblem->cold_mixture);
    assert_true(hooks->prepare(subproblem));
    mx_lattice lattice;
    mx_lattice_create(subset.size, 9, &lattice);
    hooks->sweeps[0].scan(subproblem, &lattice, INFINITY, seeds);
    mx_random random = {7};
    int cuts = 0;
    for (int k = 0; k < lattice.count; k++) {
        if (seeds[k].violation > 0)
            continue;
        mx_nlp nlp;
        hooks->define(subproblem, seeds[k].x, &nlp);
        for (int j = 0; j < nlp.variable_count; j++) /* differences in a trace are mostly rounding */
            seeds[k].x[j] = nlp.lower[j] > 0 ? fmax(seeds[k].x[j], 1e-4) : seeds[k].x[j];
        add_cuts(hooks, subproblem, seeds[k].x);
        hooks->define(subproblem, seeds[k].x, &nlp);
        if (has_close_phase(subproblem, &nlp, seeds[k].x))
            continue;
        cuts += subproblem->cut_count;
        check_nlp(&nlp, seeds[k].x, &random);
    }
    assert_true(cuts >= 10);
    mx_lattice_free(&lattice);
    mx_unifac_free(unifac);
    free(seeds);
    free(subproblem->workspace);
    free(subproblem);
    mx_study_free(&study);
}

static void solubility_derivatives_are_exact(void **state) {
    (void)state;
    const char *const settings[][2] = {
        {NULL}, {"objective=g_per_kg"}, {"objective=g_per_kg", "sense=minimize"}};
    for (size_t i = 0; i < MX_COUNT_OF(settings); i++) {
        mx_study study = mx_test_study("ibuprofen", settings[i][0], settings[i][1], NULL);
        check_problem(&mx_solubility_nlp, study,
                      mx_test_subset(&study, "chloroform", "methanol", "water", NULL));
    }
}

static void extraction_derivatives_are_exact(void **state) {
    (void)state;
    mx_study study =
        mx_test_study("acetic-acid-100", "max_raffinate_solvent=0.4", "min_mixer_fraction=0.001", NULL);
    check_problem(&mx_extraction_nlp, study, mx_test_subset(&study, "pentane", "hexane", "1-propanol", NULL));
}

static void crystallisation_derivatives_are_exact(void **state) {
    (void)state;
    const char *const settings[][4] = {
        {"addition=true", "min_solvent_use=3.5"},
        {"addition=false", "min_solvent_use=0.01"},
        {"oiling_out=forbid", "max_initial_concentration=900", "objective=solvent_use", "min_yield=0.1"},
        {"oiling_out=forbid", "addition=false", "start=at_most_saturated", "min_solvent_use=0.01"}};
    for (size_t i = 0; i < MX_COUNT_OF(settings); i++) {
        const char *const *keys = settings[i];
        mx_study study = mx_test_study("ibuprofen-crystallisation", keys[0], keys[1], keys[2], keys[3], NULL);
        check_problem(study.problem->nlp, study, mx_test_subset(&study, "water", "heptane", "ethanol", NULL));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solubility_derivatives_are_exact),
        cmocka_unit_test(extraction_derivatives_are_exact),
        cmocka_unit_test(crystallisation_derivatives_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
