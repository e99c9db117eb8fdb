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

static double flow_of(const mx_study *study, const mx_record *record, mx_stream_kind kind) {
    double feed = study->extraction.feed_flow;
    if (study->problem != MX_PROBLEM_EXTRACTION)
        return NAN;
    switch (kind) {
    case MX_STREAM_FEED:
        return feed;
    case MX_STREAM_MIXER:
        return feed + record->solvent_flow;
    case MX_STREAM_EXTRACT:
        return feed + record->solvent_flow - record->raffinate_flow;
    case MX_STREAM_RAFFINATE:
        return record->raffinate_flow;
    default:
        return record->solvent_flow;
    }
}

static double mole_fraction(const mx_study *study, const mx_record *record, mx_stream_kind kind, int i) {
    bool fixed = i < study->fixed_count;
    double blend = fixed ? 0 : record->blend[i - study->fixed_count];
    double feed = fixed ? study->extraction.feed_fractions[i] : 0;
    switch (kind) {
    case MX_STREAM_SOLUTION:
        return fixed ? record->objective : blend * (1 - record->objective);
    case MX_STREAM_FEED:
        return feed;
    case MX_STREAM_MIXER:
        return (feed * study->extraction.feed_flow + blend * record->solvent_flow) /
               flow_of(study, record, kind);
    case MX_STREAM_EXTRACT:
        return record->extract[i];
    case MX_STREAM_RAFFINATE:
        return record->raffinate[i];
    default:
        return blend;
    }
}

mx_stream mx_stream_of(const mx_study *study, const mx_record *record, mx_stream_kind kind) {
    static const char *const names[] = {"blend", "solution", "feed", "mixer", "extract", "raffinate"};
    mx_stream stream = {.name = names[kind], .flow = flow_of(study, record, kind)};
    int count = mx_component_count(study, record);
    double mass = 0;
    for (int i = 0; i < count; i++) {
        stream.mole_fractions[i] = mole_fraction(study, record, kind, i);
        stream.mass_fractions[i] = stream.mole_fractions[i] * mx_component(study, record, i)->molar_mass;
        mass += stream.mass_fractions[i];
    }
    for (int i = 0; i < count; i++)
        stream.mass_fractions[i] /= mass;
    return stream;
}

double mx_stream_grams_per_kilogram(const mx_study *study, const mx_record *record) {
    double solute = mx_stream_of(study, record, MX_STREAM_SOLUTION).mass_fractions[study->solute];
    return 1000 * solute / (1 - solute);
}

double mx_stream_recovery(const mx_study *study, const mx_record *record) {
    double fed = study->extraction.feed_flow * study->extraction.feed_fractions[study->solute];
    return flow_of(study, record, MX_STREAM_EXTRACT) * record->extract[study->solute] / fed;
}
