/* The scenarios of --vary KEY=[A, B]: every combination of the values, with the last key varying fastest. */
#ifndef MX_IO_INPUT_STUDY_VARIATIONS_H
#define MX_IO_INPUT_STUDY_VARIATIONS_H

#include <jansson.h>
#include <stdio.h>

#include "core/base/error.h"
#include "core/study.h"

/* Each may have a file open at once, and a process is commonly allowed 1,024. */
enum { MX_MAX_SCENARIOS = 500 };

typedef struct {
    const char *path;
    const char *const *overrides, *const *variations; /* of --set and --vary */
    int override_count, variation_count;
} mx_varied_study;

/* Loads the scenarios in turn, and lends each with its settings, which map the varied keys to their values.
 * A bad one is named in the message. A warning that several share is written once. */
typedef void (*mx_scenario_visitor)(void *context, int count, json_t *settings, const mx_study *study);
mx_code mx_variations_load(const mx_varied_study *varied, mx_scenario_visitor visit, void *context,
                           FILE *warnings, mx_error *error);

/* A new string such as "temperature=5 C, model=unifac2". A solute or a table goes by its name. */
char *mx_settings_text(json_t *settings);

#endif
