/* Seeded random crystallisation studies, whose one subset is all of their solvents. */
#ifndef MX_TESTS_NLP_CRYSTALLISATION_DRAW_H
#define MX_TESTS_NLP_CRYSTALLISATION_DRAW_H

#include "core/record.h"

typedef struct {
    char yaml[4096]; /* with any limits on means as comments */
    mx_study study;  /* release it with mx_study_free */
    mx_record subset;
} mx_drawn_batch;

/* From its text. False if it is refused or lacks a parameter. */
bool mx_draw_load(mx_drawn_batch *drawn);

/* The study has all its parameters. Solvents are named from `candidates`. */
void mx_draw_batch(int seed, const mx_study *candidates, mx_drawn_batch *drawn);
/* The same, with one or more of a thin start, min_yield, the least solvent use and no oiling out. */
void mx_draw_process(int seed, const mx_study *candidates, mx_drawn_batch *drawn);

/* To standard output, as a YAML comment. */
void mx_draw_print(const mx_study *study, const char *label, const mx_record *record);

#endif
