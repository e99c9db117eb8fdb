/* Outer approximation with equality relaxation and an augmented penalty (Viswanathan and Grossmann, 1990). */
#ifndef MX_NLP_GDP_SOLVE_SEARCH_H
#define MX_NLP_GDP_SOLVE_SEARCH_H

#include "nlp/gdp/model.h"

/* Fills in the answer but for its dimensions, time and stability flags. The deadline is on core/clock.h. */
mx_code mx_gdp_search(const mx_gdp_model *model, const mx_gdp_settings *settings, double deadline,
                      mx_gdp_answer *answer, mx_error *error);

#endif
