/* A solver's answer to AMPL, Pyomo or JuMP: a text .sol file (D. M. Gay, "Hooking Your Solver to AMPL"). */
#ifndef MX_IO_OUTPUT_MODEL_SOLUTION_H
#define MX_IO_OUTPUT_MODEL_SOLUTION_H

#include "io/output/model/ranking.h"

/* Replaces the file. Without a ranking, it says that a limit came first, and gives the cause. */
mx_code mx_model_solution_write(const char *path, const mx_minlp *model, const mx_model_ranking *ranking,
                                const char *cause, mx_error *error);

#endif
