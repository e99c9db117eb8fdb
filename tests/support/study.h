/* The example studies, for C tests. */
#ifndef MX_TESTS_SUPPORT_STUDY_H
#define MX_TESTS_SUPPORT_STUDY_H

#include "core/record.h"
#include "core/study.h"
#include "nlp/problems/extraction/description.h"
#include "nlp/problems/solubility/description.h"

/* Loads jobs/examples/NAME.yaml with overrides that end in NULL, or fails the test:
 * mx_test_study("ibuprofen", "exclude=[water]", NULL). Release it with mx_study_free. */
mx_study mx_test_study(const char *name, ...) __attribute__((sentinel));

/* A record that holds just the size and ascending indices of the named solvents, which end in NULL. */
mx_record mx_test_subset(const mx_study *study, ...) __attribute__((sentinel));

#endif
