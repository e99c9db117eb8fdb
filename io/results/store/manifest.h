/* The file scenarios.json, which says what the results files in a folder of scenarios are. */
#ifndef MX_IO_RESULTS_STORE_MANIFEST_H
#define MX_IO_RESULTS_STORE_MANIFEST_H

#include <jansson.h>
#include <stdbool.h>

#include "io/results/disk/lock.h"

/* New strings. Scenarios count from 0 here, and from 1 in names. */
char *mx_manifest_path(const char *folder);
char *mx_scenario_path(const char *folder, int scenario);

/* A manifest is an array, with an entry for each scenario. */
void mx_manifest_add(json_t *manifest, json_t *settings, const char *identity);
json_t *mx_manifest_settings(const json_t *manifest, int scenario);
/* False for a file that is left from another launch. */
bool mx_manifest_lists(const json_t *manifest, int scenario, const char *identity);

/* The lock is on mx_manifest_path. */
mx_code mx_manifest_write(const mx_lock *lock, json_t *manifest, mx_error *error);
mx_code mx_manifest_read(const char *folder, json_t **manifest, mx_error *error);

#endif
