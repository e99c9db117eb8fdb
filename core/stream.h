/* The liquids of an optimal record, and the measures by mass that a laboratory uses. */
#ifndef MX_CORE_STREAM_H
#define MX_CORE_STREAM_H

#include "core/record.h"

/* A record's components are the study's fixed compounds, then its solvents. */
int mx_component_count(const mx_study *study, const mx_record *record);
const mx_compound *mx_component(const mx_study *study, const mx_record *record, int component);

typedef struct {
    const char *name;
    double flow; /* in the feed's unit; NaN in a solubility study */
    double mole_fractions[MX_MAX_COMPONENTS], mass_fractions[MX_MAX_COMPONENTS];
} mx_stream;

typedef enum {
    MX_STREAM_BLEND,    /* free of solute; in extraction, the solvent that enters */
    MX_STREAM_SOLUTION, /* solubility only: saturated */
    MX_STREAM_FEED,     /* this and the rest: extraction only */
    MX_STREAM_MIXER,
    MX_STREAM_EXTRACT,
    MX_STREAM_RAFFINATE,
} mx_stream_kind;

mx_stream mx_stream_of(const mx_study *study, const mx_record *record, mx_stream_kind kind);

/* Solubility: grams of solute per kilogram of solute-free blend. */
double mx_stream_grams_per_kilogram(const mx_study *study, const mx_record *record);

/* Extraction: the fraction of the feed's solute that leaves in the extract. */
double mx_stream_recovery(const mx_study *study, const mx_record *record);

#endif
