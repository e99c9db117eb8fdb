/* The liquids of an optimal record, by moles and by mass. */
#ifndef MX_CORE_STREAM_H
#define MX_CORE_STREAM_H

#include "core/problem.h"

/* A record's components are the study's fixed compounds, then its solvents. */
int mx_component_count(const mx_study *study, const mx_record *record);
const mx_compound *mx_component(const mx_study *study, const mx_record *record, int component);

typedef struct {
    double flow; /* in the feed's unit; NaN if the problem has none */
    double mole_fractions[MX_MAX_COMPONENTS], mass_fractions[MX_MAX_COMPONENTS];
} mx_stream;

/* In g/mol, from mole fractions. */
double mx_molar_mass(const mx_study *study, const mx_record *record, const double *x);
double mx_feed_molar_mass(const mx_study *study);

mx_stream mx_stream_make(const mx_study *study, const mx_record *record, const double *x, double flow);
mx_stream mx_stream_of(const mx_study *study, const mx_record *record, const mx_stream_kind *kind);

/* The solute-free blend, which every problem has, and its `compose`. */
mx_stream mx_stream_blend(const mx_study *study, const mx_record *record);
double mx_stream_compose_blend(const mx_study *study, const mx_record *record, double *x);

#endif
