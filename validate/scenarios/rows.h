/* Any scenario's row of a subset of another's. Subsets are matched by their solvents' names. */
#ifndef MX_VALIDATE_SCENARIOS_ROWS_H
#define MX_VALIDATE_SCENARIOS_ROWS_H

#include "enumerate/ranking/distinct.h"
#include "io/output/scenarios/scenarios.h"
#include "nlp/solvers/solver.h"

typedef struct {
    const mx_study *study;
    mx_results *results;
    int *places, *shared; /* among its own solvents by shared number, or -1; and the reverse */
    mx_solver *solver;
    mx_distinct_test *distinct;
    int block_size;
    uint64_t block_first;
    mx_score *block; /* of a size that has every row */
    mx_code *code;   /* of the first read that failed, in any scenario */
    mx_error *error;
} mx_scenario_rows;

/* One for each scenario. Also lists the solvents that only some have. */
mx_scenario_rows *mx_scenario_rows_create(mx_scenarios *scenarios, mx_code *code, mx_error *error);
void mx_scenario_rows_free(mx_scenario_rows *all, int count);

/* Gives a record, with its blend, the solvents and index that it has in another scenario. False if that does
 * not admit the subset. */
bool mx_scenario_rows_translate(const mx_scenario_rows *from, const mx_record *record,
                                const mx_scenario_rows *to, mx_record *translated);

/* For a subset with its index. A row that --keep dropped is solved again. NaN unless it is optimal. */
double mx_scenario_rows_objective(mx_scenario_rows *rows, const mx_record *subset);
void mx_scenario_rows_read(mx_scenario_rows *rows, mx_record *record);

mx_solver *mx_scenario_rows_solver(mx_scenario_rows *rows);

#endif
