#include "io/report/blends/pair_matrix.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/solvers/solver.h"

typedef struct {
    int solvent;
    int place; /* in the matrix, or -1 */
    mx_pair_cell alone;
    /* Alone, and in its best distinct pair: lower is better, and unknown is infinite. */
    double cost, pair_cost;
} candidate;

typedef struct {
    const mx_overview *overview;
    mx_solver *solver;     /* NULL unless rows were dropped */
    candidate *candidates; /* by solvent */
    mx_pair_matrix *matrix;
} builder;

static mx_pair_cell cell_of(const mx_study *study, const mx_record *record) {
    bool optimal = record->status == MX_STATUS_OPTIMAL;
    double share = 0;
    for (int i = 0; i < record->size; i++)
        share += study->solvents[record->solvents[i]].required ? 0 : record->blend[i];
    return (mx_pair_cell){true,
                          optimal && !(record->blend_stable && record->solution_stable),
                          optimal && mx_study_is_predicted(study, record->size, record->solvents),
                          record->status,
                          record->objective,
                          share};
}

/* Under the first and last of its solvents that are not required. */
static void note_row(builder *build, const mx_record *record) {
    const mx_study *study = build->overview->study;
    candidate *first = NULL, *last = NULL;
    for (int i = 0; i < record->size; i++) {
        if (!study->solvents[record->solvents[i]].required) {
            last = &build->candidates[record->solvents[i]];
            first = first ? first : last;
        }
    }
    if (first && first == last)
        first->alone = cell_of(study, record);
    else if (first && first->place >= 0 && last->place >= 0)
        *mx_pair_matrix_at(build->matrix, first->place, last->place) = cell_of(study, record);
}

static double cost_of(const mx_study *study, double objective) {
    return isnan(objective) ? INFINITY : study->minimize ? objective : -objective;
}

static mx_code visit_rows(builder *build, int members, mx_error *error) {
    mx_results *results = build->overview->results;
    int size = build->matrix->required_count + members;
    mx_record *records = mx_allocate(MX_RESULTS_BLOCK, sizeof *records);
    mx_code code = MX_OK;
    uint64_t total = size <= MX_MAX_SIZE ? mx_results_row_count(results, size) : 0;
    for (uint64_t first = 0; code == MX_OK && first < total; first += MX_RESULTS_BLOCK) {
        size_t count = total - first < MX_RESULTS_BLOCK ? (size_t)(total - first) : MX_RESULTS_BLOCK;
        code = mx_results_read(results, size, first, count, records, error);
        for (size_t i = 0; code == MX_OK && i < count; i++)
            note_row(build, &records[i]);
    }
    free(records);
    return code;
}

static mx_code note_pair_costs(builder *build, mx_error *error) {
    int size = build->matrix->required_count + 2;
    if (size > build->overview->study->max_size)
        return MX_OK;
    mx_distinct_ranking ranking;
    mx_code code = mx_overview_rank_distinct(build->overview, size, (size_t)build->matrix->count,
                                             MX_DEFAULT_MIN_GAIN, &ranking, error);
    for (size_t i = 0; i < ranking.count; i++) {
        const mx_record *record = &ranking.rows[i].record;
        for (int k = 0; k < size; k++) {
            candidate *member = &build->candidates[record->solvents[k]];
            member->pair_cost = fmin(member->pair_cost, cost_of(build->overview->study, record->objective));
        }
    }
    free(ranking.rows);
    return code;
}

static void insert(mx_record *record, int solvent) {
    int place = record->size++;
    for (; place > 0 && record->solvents[place - 1] > solvent; place--)
        record->solvents[place] = record->solvents[place - 1];
    record->solvents[place] = solvent;
}

static mx_record subset_of(const mx_pair_matrix *matrix, int a, int b) {
    mx_record record = {0};
    for (int i = 0; i < matrix->required_count; i++)
        insert(&record, matrix->required[i]);
    insert(&record, a);
    if (b != a)
        insert(&record, b);
    return record;
}

static void solve_if_dropped(const builder *build, int a, int b, mx_pair_cell *cell) {
    const mx_study *study = build->overview->study;
    int size = build->matrix->required_count + (a == b ? 1 : 2);
    if (cell->known || !build->solver || size < study->min_size || size > study->max_size)
        return;
    mx_record record = subset_of(build->matrix, a, b);
    mx_solver_solve(build->solver, MX_METHOD_SCREEN, &record);
    *cell = cell_of(study, &record);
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
    size_t total = 0, half = (size_t)matrix->count / 2;
    candidate *order = mx_allocate((size_t)study->solvent_count, sizeof *order);
    for (int i = 0; i < study->solvent_count; i++) {
        if (study->solvents[i].required)
            continue;
        solve_if_dropped(build, i, i, &build->candidates[i].alone);
        build->candidates[i].cost = cost_of(study, build->candidates[i].alone.objective);
        order[total++] = build->candidates[i];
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
    mx_code code = visit_rows(build, 1, error);
    if (code == MX_OK)
        code = note_pair_costs(build, error);
    if (code != MX_OK)
        return code;
    choose_solvents(build);
    code = visit_rows(build, 2, error);
    for (int a = 0; code == MX_OK && a < matrix->count; a++)
        for (int b = 0; b < a; b++)
            solve_if_dropped(build, matrix->solvents[a], matrix->solvents[b],
                             mx_pair_matrix_at(matrix, a, b));
    return code;
}

mx_code mx_pair_matrix_read(const mx_overview *overview, int limit, mx_pair_matrix *matrix, mx_error *error) {
    const mx_study *study = overview->study;
    matrix->required_count = 0;
    for (int i = 0; i < study->solvent_count && matrix->required_count < MX_MAX_SIZE; i++)
        if (study->solvents[i].required)
            matrix->required[matrix->required_count++] = i;
    matrix->count = (int)fmin(study->solvent_count - matrix->required_count, limit);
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
