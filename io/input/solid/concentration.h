/* A solubility as laboratories write it: "12.5 mg/mL", "584 g/kg solvent", "<0.1 wt%". */
#ifndef MX_IO_INPUT_SOLID_CONCENTRATION_H
#define MX_IO_INPUT_SOLID_CONCENTRATION_H

#include "core/study.h"
#include "io/input/text/number.h"

/* Sets the mole fraction and the censoring of a point that has its blend. `shared_unit` is that of a number
 * without its own, or "". The message names no file. */
mx_code mx_concentration_read(const mx_study *study, const char *text, mx_decimal_mark mark,
                              const char *shared_unit, mx_measurement *point, mx_error *error);

mx_code mx_concentration_check_unit(const char *unit, mx_error *error);

/* Grams of solute in a kg, or mg in a mL, of the point's blend. NaN if a density is not known. */
double mx_concentration_per_solvent(const mx_study *study, const mx_measurement *point, double mole_fraction,
                                    bool by_volume);

#endif
