#include <string.h>

#include "core/base/memory.h"
#include "core/fit.h"
#include "core/stream.h"
#include "nlp/problems/marks.h"

static bool is_in_state(const mx_study *study, int solvent, const char *wanted) {
    const char *state = mx_solvent_state(study, &study->solvents[solvent]);
    return state && strcmp(state, wanted) == 0;
}

static bool has_state(const mx_study *study, const mx_record *record, const char *state) {
    bool found = false;
    for (int i = 0; i < record->size; i++)
        found |= is_in_state(study, record->solvents[i], state);
    return found;
}

static char *describe_state(const mx_study *study, const mx_record *record, bool solid, bool in_full) {
    const char *state = solid ? "solid" : "boiling";
    char *text = NULL;
    for (int i = 0; i < record->size; i++) {
        const mx_solvent *solvent = &study->solvents[record->solvents[i]];
        if (!is_in_state(study, record->solvents[i], state))
            continue;
        if (in_full)
            mx_append(&text, "%sPure %s is %s at %g K and 1 atm: it %s at %g K.", text ? " " : "",
                      solvent->compound.name, state,
                      solid ? mx_study_coldest(study) : mx_study_hottest(study), solid ? "melts" : "boils",
                      solid ? solvent->melting_point : solvent->boiling_point);
        else
            mx_append(&text, "%s%s is %s", text ? "; " : "", solvent->compound.name, state);
    }
    return text;
}

static bool has_solid(const mx_study *study, const mx_record *record) {
    return has_state(study, record, "solid");
}

static char *explain_solid(const mx_study *study, const mx_record *record) {
    return describe_state(study, record, true, true);
}

static char *note_solid(const mx_study *study, const mx_record *record) {
    return describe_state(study, record, true, false);
}

static bool has_boiling(const mx_study *study, const mx_record *record) {
    return has_state(study, record, "boiling");
}

static char *explain_boiling(const mx_study *study, const mx_record *record) {
    return describe_state(study, record, false, true);
}

static char *note_boiling(const mx_study *study, const mx_record *record) {
    return describe_state(study, record, false, false);
}

const mx_mark mx_mark_solid = {"solid", "Solid solvent", true, has_solid, explain_solid, .note = note_solid};
const mx_mark mx_mark_boiling = {"boiling",   "Boiling solvent", true,
                                 has_boiling, explain_boiling,   .note = note_boiling};

static bool is_predicted(const mx_study *study, const mx_record *record) {
    return mx_study_is_predicted(study, record->size, record->solvents);
}

static char *explain_predicted(const mx_study *study, const mx_record *record) {
    (void)study, (void)record;
    return mx_format("That blend rests on predicted parameters, which the published table lacks.");
}

static char *note_predicted(const mx_study *study, const mx_record *record) {
    (void)study, (void)record;
    return mx_format("predicted parameters");
}

const mx_mark mx_mark_predicted = {"predicted",  "Predicted parameters", true,
                                   is_predicted, explain_predicted,      .note = note_predicted};

/* Both models give these main groups the same numbers. */
enum { LAST_HYDROCARBON = 4, PRIMARY_AMINE = 14, SECONDARY_AMINE, TERTIARY_AMINE };

static bool is_named(const mx_group *group, const char *name) {
    return strcmp(group->subgroup.name, name) == 0;
}

static bool is_acid(const mx_compound *compound) {
    bool found = false;
    for (const mx_group *group = compound->groups; group < compound->groups + compound->group_count; group++)
        found |= is_named(group, "COOH") || is_named(group, "HCOOH");
    return found;
}

/* The groups of secondary and tertiary amines also serve in N-alkyl anilines and in ureas, which are no bases
 * to speak of. Those show by an odd aromatic carbon, or an amide, with no other functional group to bear. */
static bool is_aliphatic_amine(const mx_compound *compound) {
    int amines = 0, bearers = 0;
    bool others = false;
    for (const mx_group *group = compound->groups; group < compound->groups + compound->group_count;
         group++) {
        int main_group = group->subgroup.main_group;
        if (main_group == PRIMARY_AMINE || is_named(group, "MORPH"))
            return true;
        if (main_group == SECONDARY_AMINE || main_group == TERTIARY_AMINE)
            amines += group->count;
        else if (is_named(group, "AC"))
            bearers += group->count % 2;
        else if (is_named(group, "AM(CH3)2") || is_named(group, "AMCH3CH2") || is_named(group, "AM(CH2)2") ||
                 is_named(group, "NMP"))
            bearers += group->count;
        else
            others |= main_group > LAST_HYDROCARBON && !is_named(group, "CY-CH2");
    }
    return amines > (others ? 0 : bearers);
}

/* Two components, of which one at least is a solvent. */
static bool find_salt(const mx_study *study, const mx_record *record, int *acid, int *amine) {
    const mx_fit *fit = study->solid.fit; /* its solute has no such groups */
    int count = mx_component_count(study, record);
    for (*acid = 0; *acid < count; ++*acid) {
        if (!(fit && *acid == 0 ? fit->is_acid : is_acid(mx_component(study, record, *acid))))
            continue;
        for (*amine = *acid < study->fixed_count ? study->fixed_count : 0; *amine < count; ++*amine)
            if (*amine != *acid &&
                (fit && *amine == 0 ? fit->is_amine
                                    : is_aliphatic_amine(mx_component(study, record, *amine))))
                return true;
    }
    return false;
}

static bool forms_salt(const mx_study *study, const mx_record *record) {
    int acid, amine;
    return find_salt(study, record, &acid, &amine);
}

static char *explain_salt(const mx_study *study, const mx_record *record) {
    int acid = 0, amine = 0;
    find_salt(study, record, &acid, &amine);
    return mx_format("An acid and an amine meet: %s and %s form a salt, which the model leaves out.",
                     mx_component(study, record, acid)->name, mx_component(study, record, amine)->name);
}

const mx_mark mx_mark_forms_salt = {"forms_salt", "Forms a salt", true, forms_salt, .explain = explain_salt};
