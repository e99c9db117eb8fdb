#include "nlp/problems/registry.h"

#include "nlp/problems/crystallisation/description.h"
#include "nlp/problems/extraction/description.h"
#include "nlp/problems/solubility/description.h"

const mx_problem *const mx_problems[MX_MAX_PROBLEMS + 1] = {&mx_solubility, &mx_extraction,
                                                            &mx_crystallisation};

const mx_problem *const mx_problem_of_saturation = &mx_solubility;

const char *const *mx_problem_names(void) {
    static const char *names[MX_MAX_PROBLEMS + 1];
    for (int i = 0; mx_problems[i]; i++)
        names[i] = mx_problems[i]->name;
    return names;
}
