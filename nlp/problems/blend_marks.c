#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/stream.h"
#include "nlp/problems/marks.h"
#include "nlp/solvers/isotherm.h"

static bool is_unstable(const mx_study *study, const mx_record *record) {
    (void)study;
    return !record->blend_stable || !record->solution_stable;
}

static char *note_unstable(const mx_study *study, const mx_record *record) {
    if (record->solution_stable)
        return mx_format("unstable blend");
    if (study->problem->liquids_coexist)
        return mx_format("unstable: third liquid");
    return mx_format("unstable %ssolution", record->blend_stable ? "" : "blend and ");
}

static char *explain_unstable(const mx_study *study, const mx_record *record) {
    if (record->blend_stable && study->problem->liquids_coexist)
        return mx_format("A third liquid would form.");
    bool can_forbid = mx_problem_has_key(study->problem, MX_QUANTITY_MISCIBILITY) &&
                      study->miscibility != MX_MISCIBILITY_STABLE;
    return mx_format("The %s would split into two liquids.%s",
                     record->blend_stable ? "saturated solution" : "solute-free blend",
                     can_forbid ? " Set miscibility to stable to rule that out." : "");
}

const mx_mark mx_mark_unstable = {"unstable",  "Unstable",       false,
                                  is_unstable, explain_unstable, .note = note_unstable};

/* In atm, from the boiling point alone (Mackay et al., Environ. Sci. Technol. 16, 645, 1982), with Fishtine's
 * factor on the entropy of vaporisation. 0 if the boiling point is unknown. */
static double vapour_pressure(const mx_solvent *solvent, double temperature) {
    enum { FIRST_HYDROXYL = 5, WATER = 7, GLYCOL = 31 }; /* main groups, in both models */
    const double hydrogen_bonded = 1.3, other = 1.03;
    if (solvent->boiling_point == 0)
        return 0;
    double factor = other, ratio = solvent->boiling_point / temperature;
    for (int i = 0; i < solvent->compound.group_count; i++) {
        int group = solvent->compound.groups[i].subgroup.main_group;
        if ((group >= FIRST_HYDROXYL && group <= WATER) || group == GLYCOL)
            factor = hydrogen_bonded;
    }
    return exp(-factor * (4.4 + log(solvent->boiling_point)) * (1.803 * (ratio - 1) - 0.803 * log(ratio)));
}

/* Whether any of the record's solute-free blends does. An activity counts as 1 at most: beyond that the blend
 * is two liquids, which do not exceed it. */
static bool boils_at(const mx_study *study, const mx_record *record, double temperature) {
    double pure[MX_MAX_SIZE], most = 0, highest = 0;
    for (int i = 0; i < record->size; i++)
        most += pure[i] = vapour_pressure(&study->solvents[record->solvents[i]], temperature);
    if (most <= 1)
        return false;
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    const mx_isotherm isotherm = mx_isotherm_create(study, record, temperature, mixture);
    for (const mx_stream_kind *kind = study->problem->streams; kind->name; kind++) {
        if (kind->components != MX_SOLVENT_COMPONENTS)
            continue;
        mx_liquid liquid = {0};
        kind->compose(study, record, liquid.x);
        isotherm.kernels->expand(mixture, &liquid, false);
        double pressure = 0;
        for (int i = 0; i < record->size; i++)
            pressure += pure[i] * exp(fmin(liquid.potential[study->fixed_count + i], 0));
        highest = fmax(highest, pressure);
    }
    free(mixture);
    return highest > 1;
}

static bool boils(const mx_study *study, const mx_record *record) {
    return boils_at(study, record, mx_study_hottest(study));
}

static char *explain_boils(const mx_study *study, const mx_record *record) {
    const double resolution = 0.05; /* K */
    double high = mx_study_hottest(study), low = high / 4;
    while (high - low > resolution) {
        double middle = (low + high) / 2;
        *(boils_at(study, record, middle) ? &high : &low) = middle;
    }
    return mx_format("At 1 atm the solute-free blend boils at about %.0f K (%.0f C), below the study's %g K.",
                     low, low - 273.15, mx_study_hottest(study));
}

const mx_mark mx_mark_boils = {"boils", "Boils", false, boils, .explain = explain_boils};
