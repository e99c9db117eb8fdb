/* The blend that dissolves the most, or the least, of a solid. */
#ifndef MX_NLP_PROBLEMS_SOLUBILITY_DESCRIPTION_H
#define MX_NLP_PROBLEMS_SOLUBILITY_DESCRIPTION_H

#include "core/problem.h"

extern const mx_problem mx_solubility;
extern const struct mx_problem_nlp mx_solubility_nlp;
extern const struct mx_prover mx_solubility_prover;
extern const struct mx_family_prover mx_solubility_families;
extern const struct mx_gdp_problem mx_solubility_minlp;

/* Its liquids and streams. */
enum { MX_BLEND, MX_SOLUTION };

/* Its settings; the first two are the study's own fields. */
enum { MX_OBJECTIVE_UNIT = 2 };
enum { MX_MG_PER_ML = 2 }; /* of that setting */

/* Whether the objective is a mass of solute, in g per kg or mg per mL of blend, not a mole fraction. */
static inline bool mx_solubility_by_mass(const mx_study *study) {
    return study->settings[MX_OBJECTIVE_UNIT] != 0;
}

static inline bool mx_solubility_per_volume(const mx_study *study) {
    return study->settings[MX_OBJECTIVE_UNIT] == MX_MG_PER_ML;
}

/* What a mole of one of the study's solvents counts for in such an objective: its g, or its mL. */
static inline double mx_solubility_basis(const mx_study *study, int solvent) {
    return mx_solvent_measure(&study->solvents[solvent], mx_solubility_per_volume(study));
}

/* The solute's mole fraction in the record's solution, and the objective of one with the record's blend. */
double mx_solubility_fraction(const mx_study *study, const mx_record *record);
double mx_solubility_objective(const mx_study *study, const mx_record *record, double fraction);

#endif
