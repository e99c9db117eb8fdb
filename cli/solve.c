#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "core/base/memory.h"
#include "enumerate/subsets/subset.h"
#include "io/input/study/study.h"
#include "io/output/results/detail.h"

static mx_code add_solvent(const mx_study *study, const char *name, mx_record *record, mx_error *error) {
    int solvent = 0;
    mx_code code = mx_study_find_solvent(study, name, &solvent, error);
    if (code != MX_OK)
        return code;
    if (record->size == MX_MAX_SIZE)
        return mx_fail(error, MX_BAD_INPUT, "a blend has %d solvents at most", MX_MAX_SIZE);
    int place = record->size++;
    for (; place > 0 && record->solvents[place - 1] >= solvent; place--) {
        if (record->solvents[place - 1] == solvent)
            return mx_fail(error, MX_BAD_INPUT, "the solvent '%s' is named twice",
                           study->solvents[solvent].compound.name);
        record->solvents[place] = record->solvents[place - 1];
    }
    record->solvents[place] = solvent;
    return MX_OK;
}

/* Also takes "a + b" as `show` prints it, quoted or not. */
static mx_code add_operand(const mx_study *study, const char *operand, mx_record *record, mx_error *error) {
    int solvent = 0;
    mx_error ignored;
    if (mx_study_find_solvent(study, operand, &solvent, &ignored) == MX_OK)
        return add_solvent(study, operand, record, error);
    if (strcmp(operand, "+") == 0)
        return MX_OK;
    char *names = mx_format("%s", operand);
    mx_code code = MX_OK;
    for (char *name = names, *next = NULL; code == MX_OK && name; name = next) {
        if ((next = strstr(name, " + "))) {
            *next = '\0';
            next += strlen(" + ");
        }
        code = add_solvent(study, name, record, error);
    }
    free(names);
    return code;
}

/* A subset that `run` would not visit is solved all the same. */
static void admit(mx_study *study, mx_record *record) {
    bool has_required = mx_subset_rank(study, record->size, record->solvents, &record->index);
    if (!has_required)
        fputs("mixenum: warning: this subset lacks a required solvent, so `run` leaves it out\n", stderr);
    else if (record->size < study->min_size || record->size > study->max_size)
        fprintf(stderr, "mixenum: warning: the study's sizes are %d to %d, so `run` leaves this subset out\n",
                study->min_size, study->max_size);
    if (record->size > study->max_size)
        study->max_size = record->size;
}

static int method = MX_METHOD_IPOPT;

static mx_code solve(const mx_arguments *arguments, mx_error *error) {
    mx_study *study = arguments->study;
    mx_record record = {0};
    for (int i = 1; i < arguments->count; i++)
        if (add_operand(study, arguments->items[i], &record, error) != MX_OK)
            return MX_BAD_INPUT;
    if (record.size == 0)
        return mx_fail(error, MX_BAD_INPUT, "name at least one solvent");
    admit(study, &record);
    mx_solver *solver = mx_solver_create(study);
    mx_solver_solve(solver, (mx_method)method, &record);
    mx_detail_print(study, solver, (mx_method)method, &record, arguments->format, stdout);
    mx_solver_free(solver);
    if (record.status == MX_STATUS_FAILED)
        return mx_fail(error, MX_RUNTIME_FAILURE, "the solver failed on this subset");
    return MX_OK;
}

const mx_command mx_command_solve = {
    .name = "solve",
    .summary = "solve one subset in full detail",
    .operands = "STUDY SOLVENT...",
    .description = "Solve one subset, named in any order and letter case, and print its compositions,\n"
                   "activity coefficients, stability and active bounds, or why it has no answer.",
    .operand_count = {2, -1},
    .reads_study = true,
    .has_format = true,
    .options = {{"solver", NULL, "confirm by Ipopt (the default), do not, or use Ipopt alone",
                 .choice = &method, .choices = mx_method_names}},
    .run = solve,
};
