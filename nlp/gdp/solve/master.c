#include "nlp/gdp/solve/master.h"

#include <Cbc_C_Interface.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/base/silence.h"

/* Times the multiplier. DICOPT's is 1000; a low weight lets the master overrule a tangent that is wrong far
 * from its point. */
static const double PENALTY_WEIGHT = 2;
/* Below these, a multiplier or a coefficient of a tangent scaled to 1 is noise. */
static const double LEAST_MULTIPLIER = 1e-7, LEAST_COEFFICIENT = 1e-9;
/* The master only proposes subsets, so a good solution will do where the best is hard to prove. A node costs
 * in proportion to the nonzeros. Unlike a limit on time, this one gives the same answer in every run. */
enum { NODES_TIMES_NONZEROS = 5000000, BRIEF_NODES_TIMES_NONZEROS = 1000000, LEAST_NODES = 100 };

typedef struct {
    int count;
    int *columns;
    double *coefficients;
    double lower, upper;
    double penalty; /* on a slack that raises the upper bound; 0 for none */
} row;

struct mx_gdp_master {
    mx_gdp_functions *functions;
    int nodes_times_nonzeros;
    int row_count;
    row *rows;
};

static row *add_row(mx_gdp_master *master, int capacity, double lower, double upper) {
    master->rows = mx_reallocate(master->rows, (size_t)master->row_count + 1, sizeof(row));
    row *added = &master->rows[master->row_count++];
    *added = (row){.columns = mx_allocate((size_t)capacity + 1, sizeof(int)),
                   .coefficients = mx_allocate((size_t)capacity + 1, sizeof(double)),
                   .lower = fmax(lower, -DBL_MAX),
                   .upper = fmin(upper, DBL_MAX)};
    return added;
}

static void add_entry(row *r, int column, double coefficient) {
    if (fabs(coefficient) < LEAST_COEFFICIENT)
        return;
    r->columns[r->count] = column;
    r->coefficients[r->count++] = coefficient;
}

static void free_row(row *r) {
    free(r->columns);
    free(r->coefficients);
}

mx_gdp_master *mx_gdp_master_create(mx_gdp_functions *f, bool brief) {
    mx_gdp_master *master = mx_allocate(1, sizeof *master);
    master->functions = f;
    master->nodes_times_nonzeros = brief ? BRIEF_NODES_TIMES_NONZEROS : NODES_TIMES_NONZEROS;
    for (int i = f->nonlinear_row_count; i < f->row_count; i++) {
        row *copy =
            add_row(master, f->row_starts[i + 1] - f->row_starts[i], f->row_lower[i], f->row_upper[i]);
        for (int k = f->row_starts[i]; k < f->row_starts[i + 1]; k++)
            add_entry(copy, f->entry_columns[k], f->entries[k]);
    }
    return master;
}

void mx_gdp_master_free(mx_gdp_master *master) {
    for (int i = 0; i < master->row_count; i++)
        free_row(&master->rows[i]);
    free(master->rows);
    free(master);
}

static void add_tangent(mx_gdp_master *master, int i, const double *point, double multiplier) {
    const mx_gdp_functions *f = master->functions;
    int first = f->row_starts[i], end = f->row_starts[i + 1];
    double largest = 0, bound = multiplier > 0 ? f->row_upper[i] : f->row_lower[i];
    for (int k = first; k < end; k++)
        largest = fmax(largest, fabs(f->entries[k]));
    if (fabs(multiplier) * largest < LEAST_MULTIPLIER || isinf(bound))
        return;
    double scale = copysign(1 / largest, multiplier);
    row *tangent = add_row(master, end - first, -INFINITY, scale * (bound - f->values[i]));
    tangent->penalty = PENALTY_WEIGHT * fabs(multiplier) * largest;
    for (int k = first; k < end; k++)
        add_entry(tangent, f->entry_columns[k], scale * f->entries[k]);
    for (int k = 0; k < tangent->count; k++)
        tangent->upper += tangent->coefficients[k] * point[tangent->columns[k]];
}

void mx_gdp_master_linearize(mx_gdp_master *master, const mx_gdp_solution *solution) {
    if (!mx_gdp_functions_evaluate(master->functions, solution->point, true))
        return;
    for (int i = 0; i < master->functions->nonlinear_row_count; i++)
        add_tangent(master, i, solution->point, solution->multipliers[i]);
}

void mx_gdp_master_drop_tangents(mx_gdp_master *master) {
    int kept = 0;
    for (int i = 0; i < master->row_count; i++) {
        if (master->rows[i].penalty > 0)
            free_row(&master->rows[i]);
        else
            master->rows[kept++] = master->rows[i];
    }
    master->row_count = kept;
}

void mx_gdp_master_exclude(mx_gdp_master *master, const double *point) {
    const mx_gdp_functions *f = master->functions;
    /* Those that are 1 fix all the rest, through the logic. */
    row *cut = add_row(master, f->binary_count, -INFINITY, 0);
    for (int j = f->column_count - f->binary_count; j < f->column_count; j++)
        if (point[j] > 0.5)
            add_entry(cut, j, 1);
    cut->upper = cut->count - 1;
}

/* Cbc takes the matrix by columns. The slacks follow the model's columns. */
static void load(Cbc_Model *cbc, const mx_gdp_master *master, const double *cost) {
    const mx_gdp_functions *f = master->functions;
    size_t row_count = (size_t)master->row_count, most = (size_t)f->column_count + row_count;
    CoinBigIndex *starts = mx_allocate(most + 2, sizeof *starts);
    double *lower = mx_allocate(3 * most + 2 * row_count, sizeof *lower), *upper = lower + most,
           *costs = upper + most;
    double *row_lower = costs + most, *row_upper = row_lower + row_count;
    int count = 0;
    for (; count < f->column_count; count++) {
        lower[count] = f->lower[count];
        upper[count] = fmin(f->upper[count], DBL_MAX);
        costs[count] = cost[count];
    }
    for (const row *r = master->rows; r < master->rows + row_count; r++) {
        for (int k = 0; k < r->count; k++)
            starts[r->columns[k] + 2]++;
        if (r->penalty > 0) {
            starts[count + 2] = 1;
            upper[count] = DBL_MAX;
            costs[count++] = r->penalty;
        }
    }
    /* starts[j + 1] is where column j begins, and moves to its end as the column fills. */
    for (int j = 0; j < count; j++)
        starts[j + 2] += starts[j + 1];
    int *indices = mx_allocate((size_t)starts[count + 1], sizeof *indices);
    double *values = mx_allocate((size_t)starts[count + 1], sizeof *values);
    for (int i = 0, slack = f->column_count; i < master->row_count; i++) {
        const row *r = &master->rows[i];
        row_lower[i] = r->lower;
        row_upper[i] = r->upper;
        for (int k = 0; k < r->count + (r->penalty > 0); k++) {
            CoinBigIndex at = starts[(k < r->count ? r->columns[k] : slack++) + 1]++;
            indices[at] = i;
            values[at] = k < r->count ? r->coefficients[k] : -1;
        }
    }
    Cbc_loadProblem(cbc, count, master->row_count, starts, indices, values, lower, upper, costs, row_lower,
                    row_upper);
    free(starts);
    free(lower);
    free(indices);
    free(values);
}

bool mx_gdp_master_solve(const mx_gdp_master *master, bool relaxed, const double *cost, double seconds,
                         double *point) {
    const mx_gdp_functions *f = master->functions;
    static const char *const parameters[][2] = {
        {"log", "0"},          {"cuts", "off"},       {"strongBranching", "0"}, {"heuristics", "off"},
        {"preprocess", "off"}, {"increment", "1e-8"}, {"timeMode", "elapsed"}};
    Cbc_Model *cbc = Cbc_newModel();
    load(cbc, master, cost);
    for (int j = f->column_count - f->binary_count; !relaxed && j < f->column_count; j++)
        Cbc_setInteger(cbc, j);
    for (size_t i = 0; i < MX_COUNT_OF(parameters); i++)
        Cbc_setParameter(cbc, parameters[i][0], parameters[i][1]);
    Cbc_setMaximumNodes(cbc, LEAST_NODES + master->nodes_times_nonzeros / Cbc_getNumElements(cbc));
    if (isfinite(seconds))
        Cbc_setMaximumSeconds(cbc, seconds);
    int saved = mx_silence_begin(); /* parts of Cbc print at every log level */
    Cbc_solve(cbc);
    mx_silence_end(saved);
    const double *best = !relaxed                   ? Cbc_bestSolution(cbc)
                         : Cbc_isProvenOptimal(cbc) ? Cbc_getColSolution(cbc)
                                                    : NULL;
    if (best)
        memcpy(point, best, (size_t)f->column_count * sizeof *point);
    Cbc_deleteModel(cbc);
    return best != NULL;
}
