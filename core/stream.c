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

mx_stream mx_stream_of(const mx_study *study, const mx_record *record, const mx_stream_kind *kind) {
    mx_stream stream = {0};
    stream.flow = kind->compose(study, record, stream.mole_fractions);
    int count = mx_component_count(study, record);
    double mass = 0;
    for (int i = 0; i < count; i++) {
        stream.mass_fractions[i] = stream.mole_fractions[i] * mx_component(study, record, i)->molar_mass;
        mass += stream.mass_fractions[i];
    }
    for (int i = 0; i < count; i++)
        stream.mass_fractions[i] /= mass;
    return stream;
}

double mx_stream_compose_blend(const mx_study *study, const mx_record *record, double *x) {
    for (int i = 0; i < record->size; i++)
        x[study->fixed_count + i] = record->blend[i];
    return NAN;
}

mx_stream mx_stream_blend(const mx_study *study, const mx_record *record) {
    return mx_stream_of(study, record, &(mx_stream_kind){.compose = mx_stream_compose_blend});
}
