/* Cooling and antisolvent crystallisation. One mole of the initial blend b0 is saturated at the study's
 * temperature, or holds less; it is diluted to D moles of the final blend b, and cooled. With r = x / (1 - x)
 * for each solution, the yield 1 - D r / r0 is maximised, or the solvent use minimised, subject to D b >= b0
 * and the limits on both. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_STATEMENT_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_STATEMENT_H

#include "core/problem.h"

/* What max_solvent_use and max_initial_concentration are where they limit nothing. */
#define MX_UNLIMITED 1e12

/* The study's settings. */
enum {
    MX_FINAL_TEMPERATURE,
    MX_ADDITION,
    MX_MAX_SOLVENT_USE,
    MX_MIN_SOLVENT_USE,
    MX_START,
    MX_MAX_INITIAL_CONCENTRATION, /* g per kg of the initial blend */
    MX_CRYSTALLISATION_OBJECTIVE,
    MX_OILING_OUT, /* before the limits that a subset can miss by an amount, which is then with it in force */
    MX_MIN_YIELD,  /* 0 for none */
};
enum { MX_SATURATED, MX_AT_MOST_SATURATED };
enum { MX_MOST_YIELD, MX_LEAST_SOLVENT_USE };
enum { MX_MARK_OILING, MX_FORBID_OILING };

/* Its two solutions. */
enum { MX_INITIAL, MX_FINAL, MX_ENDS };

/* A record's scalars, with the solute's mole fractions in the order of the solutions; and its vector. */
enum { MX_DILUTION, MX_INITIAL_SOLUBILITY, MX_FINAL_SOLUBILITY, MX_SOLVENT_USE };
enum { MX_INITIAL_BLEND };

enum {
    MX_VIOLATES_INITIAL_STABILITY = MX_VIOLATES_OWN,
    MX_VIOLATES_DILUTION,
    MX_VIOLATES_ADDITION,
    MX_VIOLATES_YIELD,
    MX_VIOLATES_MAX_SOLVENT_USE,
    MX_VIOLATES_MIN_SOLVENT_USE,
    MX_VIOLATES_MIN_YIELD,
    MX_VIOLATES_INITIAL_SATURATION,
    MX_VIOLATES_MAX_INITIAL_CONCENTRATION,
    MX_VIOLATES_OILING_OUT,
};

static inline bool mx_crystallisation_adds(const mx_study *study) {
    return study->settings[MX_ADDITION] != 0;
}

/* The start may hold less solute than saturates it. */
static inline bool mx_crystallisation_may_be_thin(const mx_study *study) {
    return study->settings[MX_START] == MX_AT_MOST_SATURATED;
}

static inline bool mx_crystallisation_limits_concentration(const mx_study *study) {
    return study->settings[MX_MAX_INITIAL_CONCENTRATION] < MX_UNLIMITED;
}

/* The objective is the solvent use, with the origin 0, and not the yield. */
static inline bool mx_crystallisation_counts_use(const mx_study *study) {
    return study->settings[MX_CRYSTALLISATION_OBJECTIVE] == MX_LEAST_SOLVENT_USE;
}

static inline bool mx_crystallisation_forbids_oiling(const mx_study *study) {
    return study->settings[MX_OILING_OUT] == MX_FORBID_OILING;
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

/* Of the start: g of solute per kg of its blend, and the solute's activity over the solid's. */
double mx_crystallisation_concentration(const mx_study *study, const mx_record *record);
double mx_crystallisation_saturation(const mx_study *study, const mx_record *record);

/* As it is held in memory: minus the loss, or the solvent use. */
double mx_crystallisation_objective(const mx_study *study, const mx_record *record);

/* Sets the objective and the solvent use. */
void mx_crystallisation_complete(const mx_study *study, mx_record *record);

#endif
