/* The marks that more than one problem lists. */
#ifndef MX_NLP_PROBLEMS_MARKS_H
#define MX_NLP_PROBLEMS_MARKS_H

#include "core/mark.h"

/* solvent_marks.c: from what the solvents are. */
extern const mx_mark mx_mark_solid, mx_mark_boiling, mx_mark_predicted, mx_mark_forms_salt;
/* blend_marks.c: from the composition. */
extern const mx_mark mx_mark_unstable, mx_mark_boils;
/* solid_marks.c: where the solute is a solid. */
extern const mx_mark mx_mark_melt, mx_mark_contradicts_measurement, mx_mark_extrapolated;

/* Every problem's list begins with these. */
#define MX_COMMON_MARKS                                                                                      \
    &mx_mark_unstable, &mx_mark_solid, &mx_mark_boiling, &mx_mark_predicted, &mx_mark_boils,                 \
        &mx_mark_forms_salt

#endif
