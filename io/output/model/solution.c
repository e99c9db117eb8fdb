#include "io/output/model/solution.h"

#include "config.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "io/output/format/file.h"

/* The hundreds are AMPL's: solved; solved, but in doubt; infeasible; unbounded; stopped by a limit; failed.
 */
enum {
    GLOBAL = 0,
    LOCAL = 1,
    UNSETTLED = 100,
    INFEASIBLE = 200,
    UNBOUNDED = 300,
    STOPPED = 400,
    STOPPED_WITHOUT_POINT = 401,
    NO_POINT = 500
};
enum { ASKS_FOR_BASIS_TOLERANCE = 3 }; /* as the second option */

static int result_code(const mx_model_ranking *ranking) {
    if (!ranking)
        return STOPPED_WITHOUT_POINT;
    if (ranking->total.status_counts[MX_MINLP_UNBOUNDED] > 0)
        return UNBOUNDED;
    if (!ranking->complete)
        return ranking->best.count ? STOPPED : STOPPED_WITHOUT_POINT;
    if (ranking->best.count == 0)
        return ranking->global ? INFEASIBLE : NO_POINT;
    return ranking->global ? GLOBAL : ranking->unsettled > 0 ? UNSETTLED : LOCAL;
}

static void write_point(const mx_minlp *model, mx_assignment_row row, FILE *out) {
    for (int j = 0; j < model->variable_count; j++)
        if (model->is_discrete[j])
            fprintf(out, "%d\n", *row.assignment++);
        else
            fprintf(out, "%.17g\n", *row.point++);
}

mx_code mx_model_solution_write(const char *path, const mx_minlp *model, const mx_model_ranking *ranking,
                                const char *cause, mx_error *error) {
    mx_output_file file;
    mx_code code = mx_output_open(&file, path, true, error);
    if (code != MX_OK)
        return code;
    FILE *out = file.stream;
    fputs(PACKAGE_STRING ": ", out);
    mx_print_sentences(out, "", ranking ? mx_model_ranking_sentences(ranking) : json_pack("[s]", cause));
    fprintf(out, "\nOptions\n%d\n", model->option_count);
    for (int k = 0; k < model->option_count; k++)
        fprintf(out, "%d\n", k == 1 && model->options[k] == ASKS_FOR_BASIS_TOLERANCE ? 1 : model->options[k]);
    int result = result_code(ranking);
    bool has_point = result < INFEASIBLE || result == STOPPED;
    fprintf(out, "%d\n0\n%d\n%d\n", model->system.row_count, model->variable_count,
            has_point ? model->variable_count : 0);
    if (has_point && ranking)
        write_point(model, mx_assignment_view(ranking->layout, mx_model_ranking_row(ranking, 0)), out);
    fprintf(out, "objno 0 %d\n", result);
    return mx_output_close(&file, MX_OK, error);
}
