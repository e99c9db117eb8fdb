/* Whether a batch stays one liquid on its straight path, by the second UNIFAC. */
#ifndef MX_TESTS_NLP_CRYSTALLISATION_PATH_CHECK_H
#define MX_TESTS_NLP_CRYSTALLISATION_PATH_CHECK_H

#include "core/study.h"

typedef struct mx_path_check mx_path_check;

/* For a study whose one subset is all of its solvents. */
mx_path_check *mx_path_check_create(const mx_study *study);
void mx_path_check_free(mx_path_check *check);

/* Between the mole fractions of two ends, at every `stride`th point and where a path last failed. False if a
 * tangent-plane distance is below `least`. */
bool mx_path_check_passes(mx_path_check *check, const double *start, const double *end, int stride,
                          double least);

#endif
