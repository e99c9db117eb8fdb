#ifndef MX_TESTS_NLP_GDP_PLACE_H
#define MX_TESTS_NLP_GDP_PLACE_H

#include "nlp/gdp/binaries.h"
#include "nlp/gdp/model.h"

/* The point that stands for an optimal record, with every variable set. Its solvents must be candidates. */
static inline void place_record(const mx_gdp_model *model, const mx_record *record, double *point) {
    mx_binaries_place(model, record, point);
    model->problem->place(model, record, point);
    mx_program_complete(&model->program, point);
}

#endif
