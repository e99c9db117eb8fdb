/* A study's rules as linear rows in the binaries: see docs/theory/formulations.md. */
#ifndef MX_NLP_GDP_RULE_ROWS_H
#define MX_NLP_GDP_RULE_ROWS_H

#include "nlp/gdp/structure.h"

/* MX_BAD_INPUT if a rule asks for more of a set than the model's candidates or its slots can give. */
mx_code mx_gdp_check_rules(const mx_gdp_model *model, mx_error *error);

/* After the binaries. */
void mx_gdp_state_rules(mx_gdp_model *model);

/* Adds candidates to a set of them, until it has as many of each rule's set as that rule may need. */
void mx_gdp_add_what_rules_need(const mx_gdp_model *model, bool *members);

#endif
