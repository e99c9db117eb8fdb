/* The steps by which a solid solute is read, in their order. Each returns false after setting the error. */
#ifndef MX_IO_INPUT_SOLID_READING_H
#define MX_IO_INPUT_SOLID_READING_H

#include "chemistry/fitted/prior.h"
#include "io/input/solvents/candidates.h"
#include "io/input/study/study.h"

/* What one step leaves for a later one. */
typedef struct mx_solid_reading {
    mx_node file_temperature; /* the key `temperature` before any --set; of kind null if there was none */
    mx_points *points;        /* may be NULL */
    mx_prior prior;
    char *table_path;
    mx_place places[MX_MAX_MEASUREMENTS];
} mx_solid_reading;

/* Under the model `fitted`: the solute as one group, and its fit before any measurement. */
bool mx_read_fitted_solute(const mx_loader *loader, const mx_node *solute, double molar_mass);

/* `solute.measured` and the points, while every candidate can still be named. */
bool mx_read_measured(const mx_candidates *list);

/* The key `extrapolate`: leaves out the candidates that a fit knows nothing of. */
bool mx_read_trained_range(mx_candidates *list);

/* Once the interactions are read: fits the solute, or sets the solid's activity, and finds the residuals. */
bool mx_calibrate_solid(const mx_loader *loader);

#endif
