/* The first constraint that a point breaks. */
#ifndef MX_CORE_VIOLATION_H
#define MX_CORE_VIOLATION_H

enum {
    MX_VIOLATES_NOTHING,
    MX_VIOLATES_EQUILIBRIUM, /* no saturated solution, no two liquids, or a balance that does not close */
    MX_VIOLATES_MIN_FRACTION,
    MX_VIOLATES_SOLVENT_BOUNDS,
    MX_VIOLATES_LIMITS,
    MX_VIOLATES_PAIRWISE_MISCIBILITY,
    MX_VIOLATES_BLEND_STABILITY,
    MX_VIOLATES_SOLUTION_STABILITY,
    MX_VIOLATES_THIRD_LIQUID,
    MX_VIOLATES_OWN, /* the first of the problem's own */
};
typedef int mx_constraint;
enum { MX_CONSTRAINT_COUNT = 32 }; /* room for every one */

typedef struct {
    mx_constraint constraint;
    double amount; /* by how much, in the constraint's own terms */
} mx_violation;

#endif
