/* The outcome for one subset. */
#ifndef MX_CORE_RECORD_H
#define MX_CORE_RECORD_H

#include <stdint.h>

#include "core/study.h"

typedef enum {
    MX_STATUS_OPTIMAL,
    MX_STATUS_INFEASIBLE,
    MX_STATUS_MISSING_PARAMETERS,
    MX_STATUS_FAILED,
    MX_STATUS_EXCLUDED, /* by a rule */
    MX_STATUS_COUNT
} mx_status;

/* Files and output have the last one only if the study has rules. */
static inline int mx_status_count(const mx_study *study) {
    return study->rule_count > 0 ? MX_STATUS_COUNT : MX_STATUS_EXCLUDED;
}

/* How a run treats subsets (--solver), and which solver gave a row. */
typedef enum { MX_METHOD_IPOPT, MX_METHOD_SCREEN, MX_METHOD_IPOPT_ONLY, MX_METHOD_COUNT } mx_method;
typedef enum { MX_SOLVED_BY_NATIVE, MX_SOLVED_BY_IPOPT } mx_solved_by;

/* Indexed by the enums above and ended by NULL. */
extern const char *const mx_status_names[];
extern const char *const mx_method_names[];
extern const char *const mx_solved_by_names[];

enum { MX_MAX_SCALARS = 4, MX_MAX_VECTORS = 2 };

/* Unless the status is optimal, every double is NaN and both stability flags are false. */
typedef struct {
    uint64_t index; /* rank among the study's subsets of this size */
    int size;
    int solvents[MX_MAX_SIZE]; /* ascending indices into mx_study.solvents */

    mx_status status;
    mx_solved_by solved_by;
    int iterations;       /* Ipopt's */
    bool blend_stable;    /* the solute-free blend is one liquid */
    bool solution_stable; /* none of the problem's other liquids splits */
    double objective;
    double blend[MX_MAX_SIZE];

    /* The problem's own fields. */
    double scalars[MX_MAX_SCALARS];
    double vectors[MX_MAX_VECTORS][MX_MAX_COMPONENTS];
} mx_record;

/* Keeps the subset and its index, and replaces the rest by a status without a point. */
void mx_record_reset(mx_record *record, mx_status status);

#endif
