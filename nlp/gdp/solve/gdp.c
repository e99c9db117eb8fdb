#include "nlp/gdp/gdp.h"

#include "core/clock.h"
#include "nlp/gdp/solve/search.h"
#include "nlp/solvers/solver.h"

mx_code mx_gdp_solve(const mx_study *study, mx_gdp_variant variant, const mx_gdp_settings *settings,
                     mx_gdp_answer *answer, mx_error *error) {
    double began = mx_clock_seconds(),
           deadline = settings->time_limit > 0 ? began + settings->time_limit : INFINITY;
    mx_gdp_model *model;
    mx_code code = mx_gdp_model_create(study, variant, &model, error);
    if (code == MX_OK)
        code = mx_gdp_search(model, settings, deadline, answer, error);
    if (code == MX_OK) {
        answer->dimensions = mx_program_dimensions(&model->program);
        if (answer->record.status == MX_STATUS_OPTIMAL) {
            mx_solver *solver = mx_solver_create(study);
            mx_solver_recheck(solver, &answer->record); /* for its stability flags */
            mx_solver_free(solver);
        }
        answer->seconds = mx_clock_seconds() - began;
    }
    mx_gdp_model_free(model);
    return code;
}
