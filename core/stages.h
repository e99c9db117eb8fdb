/* The stages of a counter-current process, as `solve` tabulates them and the report draws them. */
#ifndef MX_CORE_STAGES_H
#define MX_CORE_STAGES_H

#include "core/stream.h"

enum { MX_MAX_STAGES = 20 };
enum { MX_EXTRACT, MX_RAFFINATE, MX_PHASE_COUNT };

/* The liquids that leave a stage. Flows are in kmol/h. */
typedef struct {
    mx_stream liquids[MX_PHASE_COUNT];
} mx_stage_streams;

/* The solute's mass fractions in a raffinate and an extract. */
typedef struct {
    double raffinate, extract;
} mx_tie_line;
enum { MX_MAX_TIE_LINES = 128 };

/* Each takes an optimal record, and returns how many entries it set. */
typedef struct mx_staging {
    /* From the feed's end. */
    int (*trace)(const mx_study *study, const mx_record *record, mx_stage_streams *stages);
    /* The equilibrium line through those stages, from the richest raffinate down. */
    int (*tie_lines)(const mx_study *study, const mx_record *record, mx_tie_line *lines);
    /* The least kg of its solvents per kg of feed with one stage, two and so on; NaN where none is enough. */
    int (*solvent_needed)(const mx_study *study, const mx_record *record, double *masses);
} mx_staging;

#endif
