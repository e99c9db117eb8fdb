#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/stream.h"
#include "nlp/problems/marks.h"
#include "nlp/solvers/measurement.h"

static const double MOST_SOLUTE = 0.9; /* by mass, in a liquid that still counts as a solution */
static const double WIDEST_MISS = 3;   /* as a factor on the mole fraction */

enum { LISTED_MISSES = 8 };

static double highest_solute_share(const mx_study *study, const mx_record *record) {
    double highest = 0;
    for (const mx_stream_kind *kind = study->problem->streams; kind->name; kind++)
        if (kind->components == MX_ALL_COMPONENTS)
            highest = fmax(highest, mx_stream_of(study, record, kind).mass_fractions[study->solute]);
    return highest;
}

static bool is_melt(const mx_study *study, const mx_record *record) {
    return highest_solute_share(study, record) > MOST_SOLUTE;
}

static char *explain_melt(const mx_study *study, const mx_record *record) {
    return mx_format("The saturated liquid is %.1f wt%% %s: a melt with some solvent in it, not a solution.",
                     100 * highest_solute_share(study, record), study->fixed[study->solute].name);
}

const mx_mark mx_mark_melt = {"melt", "Melt", false, is_melt, .explain = explain_melt};

/* The solvent of a measurement; or two of them, if it was of a blend. */
static bool holds_solvents_of(const mx_study *study, const mx_record *record, const mx_measurement *point) {
    int held = 0;
    for (int i = 0; i < record->size; i++)
        held += mx_measured_share(study, point, record->solvents[i]) > 0;
    return held >= (point->size > 1 ? 2 : 1);
}

/* The model's mole fraction over the measured one, which is what a fit's residual holds. Without a fit the
 * study lacks the groups of a solvent that is no candidate, and the residual stands in: that is exact for a
 * dilute solution. */
static double miss_of(const mx_study *study, const mx_measurement *point) {
    mx_record subset = {0};
    for (int solvent = 0; solvent < study->solvent_count && subset.size < point->size && !study->solid.fit;
         solvent++)
        if ((subset.blend[subset.size] = mx_measured_share(study, point, solvent)) > 0)
            subset.solvents[subset.size++] = solvent;
    if (subset.size < point->size || (point->censoring != MX_UNCENSORED && point->residual == 0))
        return exp(-point->residual);
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    const mx_isotherm isotherm = mx_isotherm_create(study, &subset, point->temperature, mixture);
    double predicted = mx_isotherm_solubility(&isotherm, subset.blend);
    free(mixture);
    return predicted / point->mole_fraction;
}

/* The measurements that the model misses, in the record's solvents or for NULL in any. NULL if none. */
static char *describe_misses(const mx_study *study, const mx_record *record, const char *opening) {
    const mx_solid *solid = &study->solid;
    char *text = NULL;
    int count = 0;
    for (const mx_measurement *point = solid->measurements;
         point < solid->measurements + solid->measurement_count; point++) {
        bool held = !record || holds_solvents_of(study, record, point);
        double miss = held ? miss_of(study, point) : 1, factor = fmax(miss, 1 / miss);
        if (!(factor > WIDEST_MISS) || count++ >= LISTED_MISSES)
            continue;
        int digits = factor < 10;
        mx_append(&text, "%s%.*f times too %s in %s", text ? ", " : opening, digits, factor,
                  miss > 1 ? "high" : "low", point->solvent);
        if (point->temperature != study->temperature)
            mx_append(&text, " at %g K", point->temperature);
    }
    if (count > LISTED_MISSES)
        mx_append(&text, ", and %d more", count - LISTED_MISSES);
    if (text)
        mx_append(&text, ".");
    return text;
}

static char *explain_misses(const mx_study *study, const mx_record *record) {
    return describe_misses(study, record,
                           "It holds a solvent in which the model misses the measured mole fraction: ");
}

static bool contradicts(const mx_study *study, const mx_record *record) {
    char *text = explain_misses(study, record);
    bool any = text != NULL;
    free(text);
    return any;
}

static char *warn_of_misses(const mx_study *study) {
    char *text =
        describe_misses(study, NULL, "The model contradicts the measurements: its mole fraction is ");
    if (text && !study->solid.fit)
        mx_append(&text, " All the measurements together set one level, so every row is affected; keep those "
                         "in solvents like the ones that you would use.");
    return text;
}

const mx_mark mx_mark_contradicts_measurement = {
    "contradicts_measurement", "Contradicts a measurement", true, contradicts, explain_misses,
    .warn = warn_of_misses};

static char *explain_extrapolation(const mx_study *study, const mx_record *record) {
    char *text = NULL;
    for (int i = 0; i < record->size; i++)
        if (study->solvents[record->solvents[i]].coverage == MX_EXTRAPOLATED)
            mx_append(&text, "%s%s", text ? " or " : "The model was trained on nothing like ",
                      study->solvents[record->solvents[i]].compound.name);
    if (text)
        mx_append(&text, ". In such solvents its errors were twice as large; measure there first.");
    return text;
}

static bool is_extrapolated(const mx_study *study, const mx_record *record) {
    bool found = false;
    for (int i = 0; i < record->size; i++)
        found |= study->solvents[record->solvents[i]].coverage == MX_EXTRAPOLATED;
    return found;
}

const mx_mark mx_mark_extrapolated = {"extrapolated", "Extrapolated", true, is_extrapolated,
                                      .explain = explain_extrapolation};
