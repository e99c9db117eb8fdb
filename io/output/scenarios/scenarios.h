/* The results in a folder of scenarios, and what holding them against each other has found. */
#ifndef MX_IO_OUTPUT_SCENARIOS_SCENARIOS_H
#define MX_IO_OUTPUT_SCENARIOS_SCENARIOS_H

#include "io/output/results/overview.h"

typedef struct {
    json_t *settings;
    char *path;
    mx_overview overview; /* its `results` are NULL until the file is written */
    double *held;         /* its winner's objective in each scenario at the same blend, or NaN */
} mx_scenario;

/* A subset, with its best record in each scenario, and the rank of that; 0 where --keep hides the rank. */
typedef struct {
    double regret; /* the worst */
    mx_record *records;
    uint64_t *ranks;
    double (*blends)[MX_MAX_SIZE]; /* the records', in the order of the first one's solvents */
} mx_robust_subset;

typedef struct {
    int count, unfinished;
    mx_scenario *items;

    /* Empty while any scenario is unfinished. */
    size_t top, robust_count; /* asked for, and found */
    mx_robust_subset *robust;
    bool distinct;            /* it leaves out the subsets that are distinct in no scenario */
    uint64_t left_out;        /* subsets that every scenario admits, and that lack an optimum in some */
    bool all_rows;            /* otherwise --keep has dropped some, and that count is of the rest */
    double sure_regret;       /* a subset that --keep dropped everywhere has at least this */
    json_t *partial_solvents; /* the names of those that only some scenarios have */
} mx_scenarios;

/* Close it on failure too. */
mx_code mx_scenarios_open(const char *folder, mx_scenarios *scenarios, mx_error *error);
void mx_scenarios_close(mx_scenarios *scenarios);

/* NULL if it has none, or no file yet. */
const mx_record *mx_scenario_best(const mx_scenario *scenario);
bool mx_scenario_is_proved(const mx_scenario *scenario);
/* The relative shortfall of an objective from that best. */
double mx_scenario_regret(const mx_scenario *scenario, double objective);

/* print.c: new tables for people, a new JSON array of sentences on what they leave out, and all together. */
mx_table *mx_scenarios_winners(const mx_scenarios *all);
mx_table *mx_scenarios_robust(const mx_scenarios *all);
json_t *mx_scenarios_notes(const mx_scenarios *all);
void mx_scenarios_print(const mx_scenarios *all, mx_output_format format);

#endif
