#include "validate/claims/claims.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "validate/claims/sol_file.h"

/* Solvers write their last iterate even when they report that it is infeasible, or stop short of any
 * solution. */
static mx_code interpret(const char *path, const mx_sol_file *file, const char *label, const mx_study *study,
                         mx_claim *claim, mx_error *error) {
    bool infeasible = mx_sol_file_says_infeasible(file), has_values = !infeasible && file->values;
    mx_gdp_decoded decoded;
    mx_code code = mx_gdp_decode(study, file->constraints, file->variables, has_values ? file->values : NULL,
                                 &decoded, error);
    int min_size = decoded.variant.min_size, max_size = decoded.variant.max_size;
    if (code != MX_OK && (max_size == 0 || file->result < MX_SOL_UNBOUNDED))
        return mx_fail(error, MX_BAD_INPUT, "%s: %s", path, error->message);
    error->message[0] = '\0';
    if (infeasible || (has_values && code == MX_OK)) {
        *claim = mx_claim_from_record(study, label, min_size, max_size, &decoded.record);
        return MX_OK;
    }
    char *remark = mx_format("the solver stopped (code %ld) %s", file->result,
                             has_values        ? "at a point that is not feasible in this study's model"
                             : file->is_finite ? "without a point"
                                               : "at a point whose values are not all finite");
    *claim = mx_claim_without_point(label, min_size, max_size, MX_CLAIM_NO_POINT, remark);
    free(remark);
    return MX_OK;
}

mx_code mx_ampl_solution_read(const char *path, const char *label, const mx_study *study, mx_claim *claim,
                              mx_error *error) {
    mx_sol_file file;
    mx_code code = mx_sol_file_read(path, &file, error);
    if (code == MX_OK)
        code = interpret(path, &file, label, study, claim, error);
    free(file.values);
    return code;
}
