#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/stream.h"
#include "nlp/problems/marks.h"
#include "nlp/solvers/isotherm.h"

static const double MOST_SOLUTE = 0.9; /* by mass, in a liquid that still counts as a solution */
static const double WIDEST_MISS = 3;   /* as a factor on the mole fraction */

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

static bool was_measured_in(const mx_study *study, const mx_measurement *point, int solvent) {
    return strcmp(point->solvent, study->solvents[solvent].compound.name) == 0;
}

/* The model's mole fraction over the measured one. If the solvent is no candidate, the study lacks its
 * groups, and the residual stands in: that is exact for a dilute solution. */
static double miss_of(const mx_study *study, const mx_measurement *point) {
    mx_record alone = {.size = 1};
    while (alone.solvents[0] < study->solvent_count && !was_measured_in(study, point, alone.solvents[0]))
        alone.solvents[0]++;
    if (alone.solvents[0] == study->solvent_count)
        return exp(-point->residual);
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    const mx_isotherm isotherm =
        mx_isotherm_create(study, &alone, study->solid.measured_temperature, mixture);
    double predicted = mx_isotherm_solubility(&isotherm, (double[]){1});
    free(mixture);
    return predicted / point->mole_fraction;
}

/* The measurements that the model misses, in the record's solvents or for NULL in any. NULL if none. */
static char *describe_misses(const mx_study *study, const mx_record *record, const char *opening) {
    const mx_solid *solid = &study->solid;
    char *text = NULL;
    for (const mx_measurement *point = solid->measurements;
         point < solid->measurements + solid->measurement_count; point++) {
        bool held = !record;
        for (int i = 0; record && i < record->size; i++)
            held |= was_measured_in(study, point, record->solvents[i]);
        double miss = held ? miss_of(study, point) : 1, factor = fmax(miss, 1 / miss);
        if (factor > WIDEST_MISS)
            mx_append(&text, "%s%.*f times too %s in %s", text ? ", " : opening,
                      factor<10, factor, miss> 1 ? "high" : "low", point->solvent);
    }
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
    if (text)
        mx_append(&text, " All the measurements together set one level, so every row is affected; keep those "
                         "in solvents like the ones that you would use.");
    return text;
}

const mx_mark mx_mark_contradicts_measurement = {
    "contradicts_measurement", "Contradicts a measurement", true, contradicts, explain_misses,
    .warn = warn_of_misses};
