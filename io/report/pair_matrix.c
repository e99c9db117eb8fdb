#include "io/report/pair_matrix.h"

#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "enumerate/subset.h"
#include "nlp/solvers/solver.h"

typedef struct {
    int solvent;
    int place; /* in the matrix, or -1 */
    mx_pair_cell alone;
    double cost, pair_cost; /* alone, and in its best pair: lower is better, and unknown is infinite */
} candidate;

typedef struct {
    const mx_overview *overview;
    mx_solver *solver;     /* NULL unless rows were dropped */
    candidate *candidates; /* by solvent */
    mx_pair_matrix *matrix;
} builder;

static mx_pair_cell cell_of(const mx_record *record) {
    bool unstable = record->status == MX_STATUS_OPTIMAL && !(record->blend_stable && record->solution_stable);
    return (mx_pair_cell){true, unstable, record->status, record->objective};
}

static double cost_of(const mx_study *study, double objective) {
    return isnan(objective) ? INFINITY : study->minimize ? objective : -objective;
}

static mx_code visit_rows(builder *build, int size, void (*visit)(builder *, const mx_record *),
                          mx_error *error) {
    mx_results *results = build->overview->results;
    mx_record *records = mx_allocate(MX_RESULTS_BLOCK, sizeof *records);
    mx_code code = MX_OK;
    uint64_t total = mx_results_row_count(results, size);
    for (uint64_t first = 0; code == MX_OK && first < total; first += MX_RESULTS_BLOCK) {
        size_t count = total - first < MX_RESULTS_BLOCK ? (size_t)(total - first) : MX_RESULTS_BLOCK;
        code = mx_results_read(results, size, first, count, records, error);
        for (size_t i = 0; code == MX_OK && i < count; i++)
            visit(build, &records[i]);
    }
    free(records);
    return code;
}

static void note_single(builder *build, const mx_record *record) {
    build->candidates[record->solvents[0]].alone = cell_of(record);
}

static void note_pair_cost(builder *build, const mx_record *record) {
    for (int i = 0; i < 2; i++) {
        candidate *member = &build->candidates[record->solvents[i]];
        member->pair_cost = fmin(member->pair_cost, cost_of(build->overview->study, record->objective));
    }
}

static void note_pair(builder *build, const mx_record *record) {
    int a = build->candidates[record->solvents[0]].place, b = build->candidates[record->solvents[1]].place;
    if (a >= 0 && b >= 0)
        *mx_pair_matrix_at(build->matrix, a, b) = cell_of(record);
}

static void solve_if_dropped(const builder *build, int a, int b, mx_pair_cell *cell) {
    const mx_study *study = build->overview->study;
    mx_record record = {.size = a == b ? 1 : 2, .solvents = {a < b ? a : b, a < b ? b : a}};
    if (cell->known || !build->solver || record.size < study->min_size ||
        !mx_subset_rank(study, record.size, record.solvents, &record.index))
        return;
    mx_solver_solve(build->solver, MX_METHOD_SCREEN, &record);
    *cell = cell_of(&record);
}

static int compare(double a, double b, int otherwise) {
    return a < b ? -1 : a > b ? 1 : otherwise;
}

static int by_pair_cost(const void *first, const void *second) {
    const candidate *a = first, *b = second;
    return compare(a->pair_cost, b->pair_cost, compare(a->cost, b->cost, a->solvent - b->solvent));
}

static int by_cost(const void *first, const void *second) {
    const candidate *a = first, *b = second;
    return compare(a->cost, b->cost, by_pair_cost(a, b));
}

static void choose_solvents(builder *build) {
    const mx_study *study = build->overview->study;
    mx_pair_matrix *matrix = build->matrix;
    size_t total = (size_t)study->solvent_count, half = (size_t)matrix->count / 2;
    candidate *order = mx_allocate(total, sizeof *order);
    for (int i = 0; i < study->solvent_count; i++) {
        solve_if_dropped(build, i, i, &build->candidates[i].alone);
        build->candidates[i].cost = cost_of(study, build->candidates[i].alone.objective);
        order[i] = build->candidates[i];
    }
    qsort(order, total, sizeof *order, by_pair_cost);
    qsort(order + half, total - half, sizeof *order, by_cost);
    qsort(order, (size_t)matrix->count, sizeof *order, by_cost);
    for (int place = 0; place < matrix->count; place++) {
        matrix->solvents[place] = order[place].solvent;
        build->candidates[order[place].solvent].place = place;
        for (int other = 0; other < place; other++)
            mx_pair_matrix_at(matrix, place, other)->objective = NAN;
        *mx_pair_matrix_at(matrix, place, place) = order[place].alone;
    }
    free(order);
}

static mx_code fill(builder *build, mx_error *error) {
    mx_pair_matrix *matrix = build->matrix;
    mx_code code = visit_rows(build, 1, note_single, error);
    if (code == MX_OK)
        code = visit_rows(build, 2, note_pair_cost, error);
    if (code != MX_OK)
        return code;
    choose_solvents(build);
    code = visit_rows(build, 2, note_pair, error);
    for (int a = 0; code == MX_OK && a < matrix->count; a++)
        for (int b = 0; b < a; b++)
            solve_if_dropped(build, matrix->solvents[a], matrix->solvents[b],
                             mx_pair_matrix_at(matrix, a, b));
    return code;
}

mx_code mx_pair_matrix_read(const mx_overview *overview, int limit, mx_pair_matrix *matrix, mx_error *error) {
    const mx_study *study = overview->study;
    matrix->count = study->solvent_count < limit ? study->solvent_count : limit;
    size_t count = (size_t)matrix->count;
    matrix->solvents = mx_allocate(count, sizeof *matrix->solvents);
    matrix->cells = mx_allocate(count * (count + 1) / 2, sizeof *matrix->cells);
    builder build = {overview, NULL, mx_allocate((size_t)study->solvent_count, sizeof(candidate)), matrix};
    for (int i = 0; i < study->solvent_count; i++)
        build.candidates[i] =
            (candidate){.solvent = i, .place = -1, .alone.objective = NAN, .pair_cost = INFINITY};
    if (overview->facts->complete && overview->facts->plan.keep)
        build.solver = mx_solver_create(study);
    mx_code code = fill(&build, error);
    mx_solver_free(build.solver);
    free(build.candidates);
    return code;
}

void mx_pair_matrix_free(mx_pair_matrix *matrix) {
    free(matrix->solvents);
    free(matrix->cells);
}

mx_pair_cell *mx_pair_matrix_at(const mx_pair_matrix *matrix, int a, int b) {
    int row = a > b ? a : b, column = a > b ? b : a;
    return &matrix->cells[row * (row + 1) / 2 + column];
}
