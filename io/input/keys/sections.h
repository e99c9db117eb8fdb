/* The parts of a study file, in reading order. Each returns false after setting the error. */
#ifndef MX_IO_INPUT_KEYS_SECTIONS_H
#define MX_IO_INPUT_KEYS_SECTIONS_H

#include "core/problem.h"
#include "io/input/solvents/compound.h"

/* Distinct keys of one map. A zeroed list is empty. */
enum { MX_MAX_KEYS = 64 };
typedef struct {
    int count;
    const char *names[MX_MAX_KEYS + 1];
    char text[MX_MAX_KEYS][32];
} mx_key_list;

void mx_key_list_add_all(mx_key_list *list, const char *const *names);
void mx_key_list_add_problem(mx_key_list *list, const mx_problem *problem);

/* The fixed compounds and the problem's keys. */
bool mx_read_settings(const mx_loader *loader);

/* solvents, exclude, select, limits, require and bounds. */
bool mx_read_solvents(const mx_loader *loader);

/* All the model's published parameters, then the study's `interactions` table. */
bool mx_read_interactions(const mx_loader *loader);

#endif
