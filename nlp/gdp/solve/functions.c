#include "nlp/gdp/solve/functions.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "nlp/gdp/algebra/export.h"

/* Last, because it defines many short macros. Without NO_STDIO1 it would replace printf too. */
#define NO_STDIO1
#include <asl_pfgh.h>

static bool write_model(const mx_gdp_model *model, int descriptor) {
    FILE *stream = fdopen(descriptor, "w");
    if (!stream) {
        close(descriptor);
        return false;
    }
    double *point = mx_gdp_model_point(model);
    mx_gdp_model_spread(model, NULL, point);
    mx_gdp_write_nl(model, point, stream);
    free(point);
    bool written = !ferror(stream);
    return fclose(stream) == 0 && written;
}

static mx_code read_model(const mx_gdp_model *model, ASL *asl, mx_error *error) {
    const char *folder = getenv("TMPDIR");
    char *path = mx_format("%s/mixenum-XXXXXX.nl", folder && *folder ? folder : "/tmp");
    int descriptor = mkstemps(path, (int)strlen(".nl"));
    return_nofile = 1;
    need_funcadd = 0; /* or it would load any amplfunc.dll in the working directory */
    FILE *text =
        descriptor >= 0 && write_model(model, descriptor) ? jac0dim(path, (ftnlen)strlen(path)) : NULL;
    mx_code code = text ? MX_OK
                        : mx_fail(error, MX_RUNTIME_FAILURE,
                                  "cannot write the temporary file %s: %s; TMPDIR chooses its folder", path,
                                  strerror(errno));
    if (descriptor >= 0)
        unlink(path);
    free(path);
    if (text && pfgh_read(text, ASL_return_read_err | ASL_findgroups) != 0)
        return mx_fail(error, MX_RUNTIME_FAILURE, "the AMPL Solver Library cannot read the model");
    return code;
}

static void split_bounds(const double *pairs, int count, double **lower, double **upper) {
    *lower = mx_allocate((size_t)count, sizeof(double));
    *upper = mx_allocate((size_t)count, sizeof(double));
    for (int i = 0; i < count; i++) {
        (*lower)[i] = pairs[2 * i];
        (*upper)[i] = pairs[2 * i + 1];
    }
}

static void list_jacobian(mx_gdp_functions *f, ASL *asl) {
    f->row_starts = mx_allocate((size_t)n_con + 1, sizeof(int));
    f->entry_columns = mx_allocate((size_t)nzc, sizeof(int));
    f->entries = mx_allocate((size_t)nzc, sizeof(double));
    int count = 0;
    for (int i = 0; i < n_con; i++) {
        for (const cgrad *entry = Cgrad[i]; entry; entry = entry->next) {
            f->entry_columns[count] = (int)entry->varno;
            f->entries[count++] = entry->coef;
        }
        f->row_starts[i + 1] = count;
    }
    asl->i.congrd_mode = 1; /* a gradient comes in the order of this list */
}

static void list_hessian(mx_gdp_functions *f, ASL *asl) {
    f->hessian_count = (int)sphsetup(-1, 0, 1, 1);
    f->hessian_rows = mx_allocate((size_t)f->hessian_count + 1, sizeof(int));
    f->hessian_columns = mx_allocate((size_t)f->hessian_count + 1, sizeof(int));
    f->hessian = mx_allocate((size_t)f->hessian_count + 1, sizeof(double));
    for (int j = 0; j < n_var; j++) {
        for (fint k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; k++) {
            f->hessian_rows[k] = j;
            f->hessian_columns[k] = (int)sputinfo->hrownos[k];
        }
    }
}

mx_code mx_gdp_functions_create(const mx_gdp_model *model, mx_gdp_functions **functions, mx_error *error) {
    ASL *asl = ASL_alloc(ASL_read_pfgh);
    *functions = NULL;
    if (read_model(model, asl, error) != MX_OK) {
        ASL_free(&asl);
        return MX_RUNTIME_FAILURE;
    }
    mx_gdp_functions *f = *functions = mx_allocate(1, sizeof *f);
    *f = (mx_gdp_functions){.library = asl,
                            .column_count = n_var,
                            .binary_count = nbv,
                            .row_count = n_con,
                            .nonlinear_row_count = nlc};
    split_bounds(LUv, n_var, &f->lower, &f->upper);
    split_bounds(LUrhs, n_con, &f->row_lower, &f->row_upper);
    f->values = mx_allocate((size_t)nlc, sizeof(double));
    list_jacobian(f, asl);
    list_hessian(f, asl);

    f->cost = mx_gdp_model_point(model);
    mx_sum cost = mx_sum_flatten(model->cost);
    for (int t = 0; t < cost.linear_count; t++)
        *mx_expr_at(cost.linear[t].factor, f->cost) = cost.linear[t].coefficient;
    mx_sum_free(&cost);
    return MX_OK;
}

void mx_gdp_functions_free(mx_gdp_functions *f) {
    if (!f)
        return;
    void *arrays[] = {f->lower,  f->upper,        f->row_lower,       f->row_upper,
                      f->cost,   f->row_starts,   f->entry_columns,   f->entries,
                      f->values, f->hessian_rows, f->hessian_columns, f->hessian};
    for (size_t i = 0; i < MX_COUNT_OF(arrays); i++)
        free(arrays[i]);
    ASL_free(&f->library);
    free(f);
}

/* Given somewhere to report a failure, the library neither prints nor exits. */
bool mx_gdp_functions_evaluate(mx_gdp_functions *f, double *point, bool with_gradients) {
    ASL *asl = f->library;
    fint failure = 0;
    xknowne(point, &failure);
    for (int i = 0; i < f->nonlinear_row_count && !failure; i++) {
        f->values[i] = conival(i, point, &failure);
        failure = failure || !isfinite(f->values[i]);
        if (with_gradients && !failure)
            congrd(i, point, f->entries + f->row_starts[i], &failure);
    }
    xunknown();
    for (int k = 0; with_gradients && k < f->row_starts[f->nonlinear_row_count]; k++)
        failure = failure || !isfinite(f->entries[k]);
    return !failure;
}

bool mx_gdp_functions_hessian(mx_gdp_functions *f, double *point, double *multipliers) {
    ASL *asl = f->library;
    if (!mx_gdp_functions_evaluate(f, point, true))
        return false;
    sphes(f->hessian, -1, NULL, multipliers);
    return true;
}

double mx_gdp_functions_row(const mx_gdp_functions *f, int row, const double *point) {
    if (row < f->nonlinear_row_count)
        return f->values[row];
    double value = 0;
    for (int k = f->row_starts[row]; k < f->row_starts[row + 1]; k++)
        value += f->entries[k] * point[f->entry_columns[k]];
    return value;
}

double mx_gdp_functions_violation(mx_gdp_functions *f, double *point) {
    if (!mx_gdp_functions_evaluate(f, point, false))
        return INFINITY;
    double worst = 0;
    for (int i = 0; i < f->row_count; i++)
        worst = fmax(
            worst, mx_distance_outside(mx_gdp_functions_row(f, i, point), f->row_lower[i], f->row_upper[i]));
    for (int j = 0; j < f->column_count; j++)
        worst = fmax(worst, mx_distance_outside(point[j], f->lower[j], f->upper[j]));
    return worst;
}
