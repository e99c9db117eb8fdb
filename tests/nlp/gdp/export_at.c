/* Usage: export_at STUDY FORMULATION FILE SOLVENT...
 * Exports a model whose initial values are the enumeration's optimum for that subset, given in list order. */
#include <stdlib.h>
#include <string.h>

#include "io/input/study/study.h"
#include "io/output/gdp/export.h"
#include "nlp/solvers/solver.h"
#include "tests/nlp/gdp/place.h"

enum { STUDY = 1, FORMULATION, OUTPUT, SOLVENTS };

static mx_code export_at(const mx_study *study, int argc, char **argv, mx_error *error) {
    mx_record record = {0};
    for (; SOLVENTS + record.size < argc && record.size < MX_MAX_SIZE; record.size++)
        if (mx_study_find_solvent(study, argv[SOLVENTS + record.size], &record.solvents[record.size],
                                  error) != MX_OK)
            return MX_BAD_INPUT;
    mx_solver *solver = mx_solver_create(study);
    mx_solver_solve(solver, MX_METHOD_IPOPT, &record);
    mx_solver_free(solver);

    mx_gdp_variant variant = {MX_GDP_RESTRICTED, record.size, record.size, MX_GDP_SPLIT, MX_GDP_CURRENT};
    for (mx_gdp_formulation f = MX_GDP_BIG_M; f < MX_GDP_RESTRICTED; f++)
        if (strcmp(argv[FORMULATION], mx_gdp_formulation_names[f]) == 0)
            variant = (mx_gdp_variant){f, study->min_size, study->max_size, MX_GDP_SPLIT, MX_GDP_CURRENT};
    mx_gdp_model *model;
    if (mx_gdp_model_create(study, variant, &model, error) != MX_OK)
        return MX_BAD_INPUT;
    double *point = mx_gdp_model_point(model);
    place_record(model, &record, point);
    mx_code code = mx_gdp_export(model, point, argv[OUTPUT], true, error);
    free(point);
    mx_gdp_model_free(model);
    return code;
}

int main(int argc, char **argv) {
    mx_study study = {0};
    mx_error error = {"usage: export_at STUDY FORMULATION FILE SOLVENT..."};
    mx_code code =
        argc > SOLVENTS ? mx_study_load(argv[STUDY], NULL, 0, &study, stderr, &error) : MX_BAD_INPUT;
    if (code == MX_OK)
        code = export_at(&study, argc, argv, &error);
    if (code != MX_OK)
        fprintf(stderr, "%s\n", error.message);
    mx_study_free(&study);
    return (int)code;
}
