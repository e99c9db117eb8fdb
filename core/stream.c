#include "core/stream.h"

#include <math.h>

int mx_component_count(const mx_study *study, const mx_record *record) {
    return study->fixed_count + record->size;
}

const mx_compound *mx_component(const mx_study *study, const mx_record *record, int component) {
    if (component < study->fixed_count)
        return &study->fixed[component];
    return &study->solvents[record->solvents[component - study->fixed_count]].compound;
}

double mx_molar_mass(const mx_study *study, const mx_record *record, const double *x) {
    double mass = 0;
    for (int i = 0; i < mx_component_count(study, record); i++)
        mass += x[i] * mx_component(study, record, i)->molar_mass;
    return mass;
}

double mx_feed_molar_mass(const mx_study *study) {
    return mx_molar_mass(study, &(mx_record){0}, study->feed_fractions);
}

mx_stream mx_stream_make(const mx_study *study, const mx_record *record, const double *x, double flow) {
    mx_stream stream = {.flow = flow};
    double mass = mx_molar_mass(study, record, x);
    for (int i = 0; i < mx_component_count(study, record); i++) {
        stream.mole_fractions[i] = x[i];
        stream.mass_fractions[i] = x[i] * mx_component(study, record, i)->molar_mass / mass;
    }
    return stream;
}

mx_stream mx_stream_of(const mx_study *study, const mx_record *record, const mx_stream_kind *kind) {
    double x[MX_MAX_COMPONENTS] = {0}, flow = kind->compose(study, record, x);
    return mx_stream_make(study, record, x, flow);
}

double mx_stream_compose_blend(const mx_study *study, const mx_record *record, double *x) {
    for (int i = 0; i < record->size; i++)
        x[study->fixed_count + i] = record->blend[i];
    return NAN;
}

mx_stream mx_stream_blend(const mx_study *study, const mx_record *record) {
    return mx_stream_of(study, record, &(mx_stream_kind){.compose = mx_stream_compose_blend});
}
