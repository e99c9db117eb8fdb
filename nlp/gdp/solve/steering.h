/* Costs that steer a master without tangents to chosen subsets. It then only applies the logic and the cuts.
 */
#ifndef MX_NLP_GDP_SOLVE_STEERING_H
#define MX_NLP_GDP_SOLVE_STEERING_H

#include "nlp/gdp/model.h"

typedef struct {
    double *cost;   /* by column */
    double *shares; /* by candidate: in these proportions, a good blend of any subset proposed */
} mx_gdp_steering;

/* To the candidates that are most present at a point with continuous binaries. */
mx_gdp_steering mx_gdp_steering_round(const mx_gdp_model *model, const double *point);

/* To subsets of a size that keep the record's solvents but for the one in a slot, and fill any room with the
 * candidate most like that one. */
mx_gdp_steering mx_gdp_steering_replace(const mx_gdp_model *model, const mx_record *record, int slot,
                                        int size);

void mx_gdp_steering_free(mx_gdp_steering *steering);

/* Sets the blend of a record whose solvents are set. */
void mx_gdp_steering_blend(const mx_gdp_model *model, const mx_gdp_steering *steering, mx_record *record);

/* Adds to the cost of using a candidate, in whichever slot. */
void mx_gdp_steering_charge(const mx_gdp_model *model, int candidate, double amount, double *cost);

#endif
