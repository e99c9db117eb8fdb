/* What the AMPL Solver Library makes of an exported model, and of the .sol files that it writes for one. */
#include "config.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "io/output/gdp/export.h"
#include "nlp/gdp/solve/functions.h"
#include "nlp/solvers/solver.h"
#include "tests/nlp/gdp/place.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"
#include "validate/claims/claims.h"

#ifdef HAVE_GDP_SOLVER
#define NO_STDIO1
#include <getstub.h>

typedef void model_check(const mx_gdp_model *model, const mx_record *optimum, double *point);

static void on_each_formulation(const char *name, const char *first, const char *second, model_check *check) {
    mx_study study = mx_test_study(name, NULL);
    mx_record record = mx_test_subset(&study, first, second, NULL);
    mx_solver *solver = mx_solver_create(&study);
    mx_solver_solve(solver, MX_METHOD_IPOPT, &record);
    const mx_gdp_variant variants[] = {{MX_GDP_BIG_M, 1, 3, MX_GDP_SPLIT, MX_GDP_CURRENT},
                                       {MX_GDP_HULL, 1, 3, MX_GDP_SPLIT, MX_GDP_CURRENT},
                                       {MX_GDP_HULL, 1, 3, MX_GDP_BILINEAR, MX_GDP_CURRENT},
                                       {MX_GDP_RESTRICTED, 2, 2, MX_GDP_BILINEAR, MX_GDP_CURRENT},
                                       {MX_GDP_HULL, 2, 3, MX_GDP_SPLIT, MX_GDP_CURRENT},
                                       {MX_GDP_BIG_M, 1, 2, MX_GDP_SPLIT, MX_GDP_CURRENT},
                                       {MX_GDP_RESTRICTED, 2, 2, MX_GDP_SPLIT, MX_GDP_CURRENT}};
    for (size_t i = 0; i < MX_COUNT_OF(variants); i++) {
        mx_gdp_model *model;
        mx_error error;
        assert_int_equal(mx_gdp_model_create(&study, variants[i], &model, &error), MX_OK);
        double *point = mx_gdp_model_point(model);
        place_record(model, &record, point);
        check(model, &record, point);
        free(point);
        mx_gdp_model_free(model);
    }
    mx_solver_free(solver);
    mx_study_free(&study);
}

static void on_each_model(model_check *check) {
    on_each_formulation("ibuprofen-paper", "chloroform", "water", check);
    on_each_formulation("acetic-acid-paper", "hexanone", "pentanol", check);
}

/* Adds scale times the gradient of multipliers . rows at point + step direction, and returns that sum of
 * rows. */
static double add_gradient(mx_gdp_functions *f, const double *point, double step, const double *direction,
                           const double *multipliers, double scale, double *gradient) {
    double *moved = mx_allocate((size_t)f->column_count, sizeof *moved), sum = 0;
    for (int j = 0; j < f->column_count; j++)
        moved[j] = point[j] + step * direction[j];
    assert_true(mx_gdp_functions_evaluate(f, moved, true));
    for (int i = 0; i < f->row_count; i++) {
        sum += multipliers[i] * mx_gdp_functions_row(f, i, moved);
        for (int k = f->row_starts[i]; k < f->row_starts[i + 1]; k++)
            gradient[f->entry_columns[k]] += scale * multipliers[i] * f->entries[k];
    }
    free(moved);
    return sum;
}

static void check_derivatives(mx_gdp_functions *f, double *point) {
    const double step = 1e-6;
    size_t n = (size_t)f->column_count;
    double *direction = mx_allocate(3 * n + (size_t)f->row_count, sizeof(double));
    double *gradient = direction + n, *change = gradient + n, *multipliers = change + n;
    mx_random random = {11};
    for (size_t j = 0; j < n; j++)
        direction[j] = point[j] * mx_random_between(&random, -1, 1);
    for (int i = 0; i < f->row_count; i++)
        multipliers[i] = mx_random_between(&random, -1, 1);

    double rise = add_gradient(f, point, step, direction, multipliers, 0.5 / step, change) -
                  add_gradient(f, point, -step, direction, multipliers, -0.5 / step, change);
    add_gradient(f, point, 0, direction, multipliers, 1, gradient);
    double slope = 0;
    for (size_t j = 0; j < n; j++)
        slope += gradient[j] * direction[j];
    assert_near(rise / (2 * step), slope, 1e-6 * (1 + fabs(slope)));

    assert_true(mx_gdp_functions_hessian(f, point, multipliers));
    for (int k = 0; k < f->hessian_count; k++) {
        int row = f->hessian_rows[k], column = f->hessian_columns[k];
        change[row] -= f->hessian[k] * direction[column];
        change[column] -= row == column ? 0 : f->hessian[k] * direction[row];
    }
    for (size_t j = 0; j < n; j++)
        assert_near(change[j], 0, 1e-5 * (1 + fabs(gradient[j])));
    free(direction);
}

static void check_functions(const mx_gdp_model *model, const mx_record *optimum, double *point) {
    (void)optimum;
    mx_gdp_functions *f;
    mx_error error;
    assert_int_equal(mx_gdp_functions_create(model, &f, &error), MX_OK);
    assert_near(mx_gdp_functions_violation(f, point), 0, MX_RECHECK_TOLERANCE);
    mx_gdp_model_spread(model, NULL, point);
    assert_true(mx_gdp_functions_evaluate(f, point, false));
    for (int i = 0; i < f->row_count; i++) {
        const mx_sum *body = &model->program.rows[i].body;
        assert_near(mx_gdp_functions_row(f, i, point) + body->constant, mx_sum_evaluate(body, point), 1e-10);
    }
    check_derivatives(f, point);

    /* A logarithm of a negative number is reported, and does not end the program. */
    *mx_expr_at(model->liquids[0].mean.of[MX_PROPERTY_AREA], point) = -1;
    assert_false(mx_gdp_functions_evaluate(f, point, false));
    mx_gdp_functions_free(f);
}

static void library_reads_the_same_functions(void **state) {
    (void)state;
    on_each_model(check_functions);
}

static void write_solution(double *point, bool with_extras) {
    ASL *asl = ASL_alloc(ASL_read_fg);
    need_funcadd = 0;
    assert_int_equal(fg_read(jac0dim("model.nl", 8), ASL_return_read_err), 0);
    double *multipliers = mx_allocate((size_t)n_con, sizeof *multipliers);
    Option_Info options = {.wantsol = 1 | 8}; /* write the file, and print nothing */
    solve_result_num = 0;
    if (with_extras)
        ampl_options[2] = 3;
    write_sol("A solver: done\n\nin 3 iterations", point, with_extras ? multipliers : NULL, &options);
    free(multipliers);
    ASL_free(&asl);
}

static void check_solution(const mx_gdp_model *model, const mx_record *optimum, double *point) {
    mx_error error;
    assert_int_equal(mx_gdp_export(model, point, "model.nl", true, &error), MX_OK);
    for (int with_extras = 0; with_extras <= 1; with_extras++) {
        write_solution(point, with_extras);
        mx_claim claim;
        if (mx_ampl_solution_read("model.sol", "", model->study, &claim, &error) != MX_OK)
            fail_msg("%s", error.message);
        assert_int_equal(claim.min_size, model->variant.min_size);
        assert_int_equal(claim.max_size, model->variant.max_size);
        assert_int_equal(claim.size, 2);
        assert_memory_equal(claim.solvents, optimum->solvents, 2 * sizeof(int));
        assert_near(claim.objective.value, optimum->objective, 1e-9);
        assert_near(claim.blend.fractions[1], optimum->blend[1], 1e-9);
    }
}

static void solutions_that_the_library_writes_read_back(void **state) {
    (void)state;
    on_each_model(check_solution);
}
#else
static void library_reads_the_same_functions(void **state) {
    (void)state;
    skip();
}

static void solutions_that_the_library_writes_read_back(void **state) {
    (void)state;
    skip();
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(library_reads_the_same_functions),
        cmocka_unit_test(solutions_that_the_library_writes_read_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
