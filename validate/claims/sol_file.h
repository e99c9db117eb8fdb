/* What a solver wrote for an .nl model, in text or binary. */
#ifndef MX_VALIDATE_CLAIMS_SOL_FILE_H
#define MX_VALIDATE_CLAIMS_SOL_FILE_H

#include <stdbool.h>

#include "core/base/error.h"

/* The first result code of each kind. Limits and failures follow. */
enum { MX_SOL_INFEASIBLE = 200, MX_SOL_UNBOUNDED = 300 };

typedef struct {
    int constraints, variables; /* of the model */
    long result;                /* 0, which means solved, if the solver gives none */
    bool is_finite;             /* all its values are, if it has any */
    double *values;             /* NULL unless each variable has a finite one; the caller frees them */
} mx_sol_file;

mx_code mx_sol_file_read(const char *path, mx_sol_file *file, mx_error *error);

static inline bool mx_sol_file_says_infeasible(const mx_sol_file *file) {
    return file->result >= MX_SOL_INFEASIBLE && file->result < MX_SOL_UNBOUNDED;
}

#endif
