#include "enumerate/subsets/census.h"
#include "nlp/gdp/structure.h"
#include "validate/claims/claims.h"

static mx_code solve_variant(const mx_study *study, mx_gdp_variant variant, double time_limit,
                             mx_claims *claims, mx_error *error) {
    char label[64];
    if (variant.formulation == MX_GDP_RESTRICTED)
        snprintf(label, sizeof label, "restricted N=%d", variant.max_size);
    else
        snprintf(label, sizeof label, "%s", mx_gdp_formulation_names[variant.formulation]);
    fprintf(stderr, "Solving the MINLP: %s\n", label);

    mx_gdp_settings search = {.time_limit = time_limit};
    mx_gdp_answer answer;
    mx_code code = mx_gdp_solve(study, variant, &search, &answer, error);
    if (code != MX_OK)
        return code;
    if (answer.timed_out)
        fprintf(stderr, "warning: %s stopped at the time limit\n", label);
    if (answer.record.status == MX_STATUS_FAILED)
        return mx_fail(error, MX_RUNTIME_FAILURE, "%s: the solver broke down on every subset", label);
    mx_claim claim = mx_claim_from_record(study, label, variant.min_size, variant.max_size, &answer.record);
    if (answer.timed_out && claim.size == 0)
        claim = mx_claim_without_point(label, variant.min_size, variant.max_size, MX_CLAIM_NO_POINT,
                                       "the time limit came before any feasible blend was found");
    claim.seconds = answer.seconds;
    mx_claims_add(claims, &claim);
    return MX_OK;
}

mx_code mx_claims_solve(const mx_study *study, mx_gdp_products products, double time_limit, mx_claims *claims,
                        mx_error *error) {
    if (mx_gdp_replaces_stability(study))
        fputs("warning: the MINLP models use the pairwise test in place of `miscibility: stable`, so their "
              "answers may be infeasible here\n",
              stderr);
    if (study->problem->minlp->looseness)
        fprintf(stderr, "warning: %s\n", study->problem->minlp->looseness);
    mx_code code = MX_OK;
    mx_census census = {0};
    mx_census_count_excluded(study, &census);
    for (int size = study->min_size; code == MX_OK && size <= study->max_size; size++)
        if (!census.excluded_is_exact || census.excluded[size] < census.subsets[size])
            code = solve_variant(study,
                                 (mx_gdp_variant){MX_GDP_RESTRICTED, size, size, products, MX_GDP_CURRENT},
                                 time_limit, claims, error);
    for (mx_gdp_formulation formulation = MX_GDP_BIG_M; code == MX_OK && formulation <= MX_GDP_HULL;
         formulation++)
        code = solve_variant(
            study, (mx_gdp_variant){formulation, study->min_size, study->max_size, products, MX_GDP_CURRENT},
            time_limit, claims, error);
    return code;
}
