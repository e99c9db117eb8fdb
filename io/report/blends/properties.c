#include "io/report/blends/properties.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "chemistry/library.h"
#include "core/base/memory.h"
#include "core/limits.h"
#include "enumerate/ranking/best.h"
#include "io/output/format/text.h"

/* Relative. Blends that lie on one limit differ in their means by the recheck's tolerance. */
#define EQUAL_MEANS (10 * MX_RECHECK_TOLERANCE)

double mx_property_mean(const mx_study *study, int property, const mx_record *record) {
    return mx_limit_mean(study, &(mx_mean_limit){.property = property, .solvent = -1}, record->size,
                         record->solvents, record->blend);
}

const char *mx_property_grade(const mx_study *study, int property, const mx_record *record) {
    static const char *const ich_classes[] = {NULL, "class 1", "class 2", "class 3"};
    for (int i = 0; i < study->limit_count; i++)
        if (study->limits[i].solvent < 0 && study->limits[i].property == property)
            return NULL;
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < record->size; i++) {
        least = fmin(least, study->solvents[record->solvents[i]].properties[property]);
        most = fmax(most, study->solvents[record->solvents[i]].properties[property]);
    }
    const char *name = study->properties[property].name;
    if (strcmp(name, "chem21") == 0 && most >= MX_CHEM21_RECOMMENDED && most <= MX_CHEM21_HIGHLY_HAZARDOUS)
        return mx_chem21_name((mx_chem21)most);
    if (strcmp(name, "ich_class") == 0 && least >= 1 && least <= 3)
        return ich_classes[(int)least];
    return NULL;
}

char *mx_property_title(const mx_property *property) {
    char *text = mx_format(*property->unit ? "%s (%s)" : "%s%s", property->name, property->unit);
    char *title = mx_text_printable(text);
    free(text);
    return title;
}

static bool is_better(const mx_property *property, double a, double b) {
    return (property->higher_is_better ? a - b : b - a) > EQUAL_MEANS * fmax(fabs(a), fabs(b));
}

/* Isomers share a row unless a limit tells them apart, but may differ in a property that `select` names. */
static int *find_best_equivalents(const mx_study *study, int property) {
    int *best = mx_allocate((size_t)study->solvent_count, sizeof *best);
    for (int i = 0; i < study->solvent_count; i++) {
        best[i] = i;
        for (int other = 0; other < study->solvent_count; other++)
            if (is_better(&study->properties[property], study->solvents[other].properties[property],
                          study->solvents[best[i]].properties[property]) &&
                mx_study_cannot_tell(study, i, other))
                best[i] = other;
    }
    return best;
}

static void substitute(mx_record *record, const int *equivalents) {
    for (int i = 0; i < record->size; i++) {
        int wanted = equivalents[record->solvents[i]];
        bool present = false;
        for (int j = 0; j < record->size; j++)
            present |= record->solvents[j] == wanted;
        if (!present)
            record->solvents[i] = wanted;
    }
}

/* Going down the ranking, a blend joins the front if its mean is the best so far, or if it equals the last
 * that joined in both respects. It ousts those before it whose objective only ties with its own. */
static void mark_front(const mx_study *study, const mx_property *property, mx_rated_blend *blends,
                       size_t count) {
    const mx_rated_blend *last = NULL;
    for (size_t i = 0; i < count; i++) {
        mx_rated_blend *blend = &blends[i];
        bool improves = !last || is_better(property, blend->mean, last->mean);
        blend->dominated = !improves && (is_better(property, last->mean, blend->mean) ||
                                         mx_study_beats(study, last->record.objective,
                                                        blend->record.objective, MX_TIE_TOLERANCE));
        if (!improves)
            continue;
        last = blend;
        for (size_t j = i; j > 0 && !mx_study_beats(study, blends[j - 1].record.objective,
                                                    blend->record.objective, MX_TIE_TOLERANCE);
             j--)
            blends[j - 1].dominated = true;
    }
}

mx_rated_blend *mx_property_rate(const mx_study *study, int property, const mx_distinct_row *rows,
                                 size_t count) {
    mx_rated_blend *blends = mx_allocate(count, sizeof *blends);
    int *equivalents = find_best_equivalents(study, property);
    for (size_t i = 0; i < count; i++) {
        blends[i].record = rows[i].record;
        substitute(&blends[i].record, equivalents);
        blends[i].mean = mx_property_mean(study, property, &blends[i].record);
    }
    free(equivalents);
    mark_front(study, &study->properties[property], blends, count);
    return blends;
}
