/* Seeded random extractions with stages, recoveries and limits by mass. */
#ifndef MX_TESTS_NLP_EXTRACTION_DRAW_H
#define MX_TESTS_NLP_EXTRACTION_DRAW_H

#include "tests/nlp/crystallisation/draw.h"

/* The study has all its parameters, and one subset. With `stages` 0 their number is drawn too. */
void mx_draw_column(int seed, int stages, const mx_study *candidates, mx_drawn_batch *drawn);

#endif
