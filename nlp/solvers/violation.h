/* The first constraint that a point breaks. */
#ifndef MX_NLP_SOLVERS_VIOLATION_H
#define MX_NLP_SOLVERS_VIOLATION_H

typedef enum {
    MX_VIOLATES_NOTHING,
    MX_VIOLATES_EQUILIBRIUM, /* no saturated solution, no two liquids, or a balance that does not close */
    MX_VIOLATES_MIN_FRACTION,
    MX_VIOLATES_SOLVENT_BOUNDS,
    MX_VIOLATES_PAIRWISE_MISCIBILITY,
    MX_VIOLATES_BLEND_STABILITY,
    MX_VIOLATES_SOLUTION_STABILITY,
    MX_VIOLATES_THIRD_LIQUID,
    MX_VIOLATES_FLOWS,
    MX_VIOLATES_MAX_RAFFINATE_SOLUTE,
    MX_VIOLATES_MIN_RAFFINATE_CARRIER,
    MX_VIOLATES_MAX_RAFFINATE_SOLVENT,
    MX_VIOLATES_MIN_MIXER_FRACTION,
} mx_constraint;

typedef struct {
    mx_constraint constraint;
    double amount; /* by how much, in the constraint's own terms */
} mx_violation;

/* A phrase such as "the blend splits into two liquids". */
const char *mx_constraint_describe(mx_constraint constraint);

#endif
