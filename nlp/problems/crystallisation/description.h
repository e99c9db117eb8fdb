/* Cooling and antisolvent crystallisation. One mole of the initial blend b0 is saturated at the study's
 * temperature, diluted to D moles of the final blend b, and cooled. With r = x / (1 - x) for each solubility,
 * the yield 1 - D r / r0 is maximised subject to D b >= b0 and the limits on solvent use. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_DESCRIPTION_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_DESCRIPTION_H

#include "core/problem.h"

extern const mx_problem mx_crystallisation;
extern const struct mx_problem_nlp mx_crystallisation_nlp;
extern const struct mx_prover mx_crystallisation_prover;
extern const struct mx_gdp_problem mx_crystallisation_minlp;

/* The study's settings. */
enum { MX_FINAL_TEMPERATURE, MX_ADDITION, MX_MAX_SOLVENT_USE, MX_MIN_SOLVENT_USE };

/* Its two saturated solutions. */
enum { MX_INITIAL, MX_FINAL, MX_ENDS };

/* A record's scalars, with the solubilities in the order of the solutions; and its vector. */
enum { MX_DILUTION, MX_INITIAL_SOLUBILITY, MX_FINAL_SOLUBILITY, MX_SOLVENT_USE };
enum { MX_INITIAL_BLEND };

enum {
    MX_VIOLATES_INITIAL_STABILITY = MX_VIOLATES_OWN,
    MX_VIOLATES_DILUTION,
    MX_VIOLATES_ADDITION,
    MX_VIOLATES_YIELD,
    MX_VIOLATES_MAX_SOLVENT_USE,
    MX_VIOLATES_MIN_SOLVENT_USE,
};

static inline bool mx_crystallisation_adds(const mx_study *study) {
    return study->settings[MX_ADDITION] != 0;
}

static inline double mx_crystallisation_temperature(const mx_study *study, int end) {
    return end == MX_INITIAL ? study->temperature : study->settings[MX_FINAL_TEMPERATURE];
}

static inline const double *mx_crystallisation_blend(const mx_record *record, int end) {
    return end == MX_INITIAL ? record->vectors[MX_INITIAL_BLEND] : record->blend;
}

/* The mole fractions of one of a record's solutions, the solute first. */
void mx_crystallisation_solution(const mx_record *record, int end, double *x);

/* Its moles of solute per mole of solvent. */
double mx_crystallisation_ratio(const mx_record *record, int end);

/* From the blends, the dilution and the solubilities: 1 - Y, which keeps its digits where Y is near 1, and
 * the grams of final solvent per gram of crystals. */
double mx_crystallisation_loss(const mx_study *study, const mx_record *record);
double mx_crystallisation_solvent_use(const mx_study *study, const mx_record *record);

/* Sets the objective and the solvent use from those. */
void mx_crystallisation_complete(const mx_study *study, mx_record *record);

#endif
