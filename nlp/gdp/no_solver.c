/* Stands in for nlp/gdp/solve/ in a build without the AMPL Solver Library or Cbc. */
#include "nlp/gdp/gdp.h"

mx_code mx_gdp_solve(const mx_study *study, mx_gdp_variant variant, const mx_gdp_settings *settings,
                     mx_gdp_answer *answer, mx_error *error) {
    (void)study, (void)variant, (void)settings, (void)answer;
    return mx_fail(error, MX_RUNTIME_FAILURE,
                   "this build can export a formulation (--export) but not solve it; for that, configure "
                   "with the AMPL Solver Library and Cbc");
}
