#include "nlp/gdp/solve/presolve.h"

/* Bounds that are this close, relative to their size, differ by rounding alone. */
static const double MEETING_TOLERANCE = 1e-10;

typedef struct {
    int free_count, free_entry;
    double fixed_part;
} row_state;

static row_state inspect(const mx_gdp_functions *f, int row, const double *lower, const double *upper) {
    row_state state = {0};
    for (int k = f->row_starts[row]; k < f->row_starts[row + 1]; k++) {
        int j = f->entry_columns[k];
        if (lower[j] == upper[j]) {
            state.fixed_part += f->entries[k] * lower[j];
        } else {
            state.free_count++;
            state.free_entry = k;
        }
    }
    return state;
}

static bool narrow(double *lower, double *upper, double from, double to) {
    double new_lower = fmax(*lower, fmin(from, to)), new_upper = fmin(*upper, fmax(from, to));
    double tolerance = MEETING_TOLERANCE * fmax(1, fabs(new_lower));
    if (new_lower > new_upper + tolerance)
        return false;
    if (new_lower > new_upper - tolerance)
        new_lower = new_upper = fmin(new_lower, *upper);
    *lower = new_lower;
    *upper = new_upper;
    return true;
}

bool mx_gdp_presolve(const mx_gdp_functions *f, double *lower, double *upper, bool *needed) {
    for (int i = 0; i < f->row_count; i++)
        needed[i] = true;
    for (bool changed = true; changed;) {
        changed = false;
        for (int i = f->nonlinear_row_count; i < f->row_count; i++) {
            row_state row = needed[i] ? inspect(f, i, lower, upper) : (row_state){0};
            if (row.free_count != 1)
                continue;
            int j = f->entry_columns[row.free_entry];
            double coefficient = f->entries[row.free_entry];
            if (!narrow(&lower[j], &upper[j], (f->row_lower[i] - row.fixed_part) / coefficient,
                        (f->row_upper[i] - row.fixed_part) / coefficient))
                return false;
            needed[i] = false;
            changed = true;
        }
    }
    /* A row without a free variable is checked with the solution. */
    for (int i = 0; i < f->row_count; i++)
        needed[i] = needed[i] && inspect(f, i, lower, upper).free_count > 0;
    return true;
}
