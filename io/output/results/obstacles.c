/* The parts of io/output/results/diagnosis.h on what rules whole subsets out. */
#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/limits.h"
#include "core/rules.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/subset.h"
#include "io/output/results/diagnosis.h"
#include "nlp/solvers/landscape.h"

static bool is_admitted(const mx_study *study, const mx_record *subset) {
    uint64_t index;
    return subset->size >= study->min_size && mx_subset_rank(study, subset->size, subset->solvents, &index) &&
           mx_rules_allow(study, subset->size, subset->solvents);
}

/* The first limit that none of the solvents meets, or else the study's key. */
static char *name_obstacle(const mx_study *study, const mx_record *subset, mx_constraint cause) {
    for (int k = 0; cause == MX_VIOLATES_LIMITS && k < study->limit_count; k++) {
        bool hopeless = mx_limit_applies(&study->limits[k], subset->size, subset->solvents);
        for (int i = 0; i < subset->size; i++)
            hopeless = hopeless && mx_limit_coefficient(study, &study->limits[k], subset->solvents[i]) < 0;
        if (hopeless)
            return mx_limit_name(study, &study->limits[k]);
    }
    return mx_format("the key %s", cause == MX_VIOLATES_LIMITS ? "limits" : "bounds");
}

char *mx_diagnosis_false_gain(const mx_study *study, const mx_record *record, double beaten) {
    bool bounded = study->limit_count > 0;
    for (int i = 0; i < record->size; i++)
        bounded |= study->solvents[record->solvents[i]].max_blend < 1;
    mx_record best = {0};
    mx_constraint cause = MX_VIOLATES_NOTHING, its_cause;
    for (unsigned mask = 1; bounded && !isnan(beaten) && mask < (1U << record->size) - 1; mask++) {
        mx_record part = {0};
        for (int i = 0; i < record->size; i++)
            if (mask >> i & 1)
                part.solvents[part.size++] = record->solvents[i];
        if (!is_admitted(study, &part))
            continue;
        part.objective = mx_landscape_forgone(study, &part, &its_cause);
        if (mx_study_beats(study, part.objective, beaten, MX_TIE_TOLERANCE)) {
            best = part;
            beaten = part.objective;
            cause = its_cause;
        }
    }
    if (best.size == 0)
        return NULL;
    char *text = name_obstacle(study, &best, cause);
    char *solvents = mx_subset_text(study, best.solvents, best.size);
    mx_append(&text, " rules out %s alone", solvents);
    free(solvents);
    return text;
}

/* The place of the largest count. */
static mx_constraint commonest(const int *counts) {
    mx_constraint most = 0;
    for (mx_constraint constraint = 1; constraint < MX_CONSTRAINT_COUNT; constraint++)
        most = counts[constraint] > counts[most] ? constraint : most;
    return most;
}

/* Each subset counts for the constraint that most of its blends break first. Returns how many were counted.
 */
static int count_causes(const mx_study *study, int *votes) {
    enum {
        SUBSETS_PER_SIZE = 32,
        STRIDE = 13,
        BLENDS_PER_SIZE = 600
    }; /* a sample that ends early is spread too */
    int counted = 0;
    for (int size = study->min_size; size <= study->max_size; size++) {
        uint64_t subsets = mx_subset_count(study, size), spacing = subsets / SUBSETS_PER_SIZE;
        for (int k = 0, blends = 0; k < SUBSETS_PER_SIZE && blends < BLENDS_PER_SIZE; k++) {
            mx_record subset = {(uint64_t)(k * STRIDE % SUBSETS_PER_SIZE) * (spacing ? spacing : 1),
                                .size = size};
            if (subset.index >= subsets)
                continue;
            mx_subset_unrank(study, size, subset.index, subset.solvents);
            if (!is_admitted(study, &subset))
                continue;
            int counts[MX_CONSTRAINT_COUNT];
            mx_landscape *landscape = mx_landscape_create(study, &subset);
            int tried = mx_landscape_survey(landscape, counts);
            mx_landscape_free(landscape);
            if (counts[MX_VIOLATES_NOTHING] > 0) /* it is feasible, or lacks parameters */
                continue;
            blends += tried;
            votes[commonest(counts)]++;
            counted++;
        }
    }
    return counted;
}

char *mx_diagnosis_causes(const mx_study *study) {
    enum { LISTED_CAUSES = 3 };
    int votes[MX_CONSTRAINT_COUNT] = {0}, counted = count_causes(study, votes);
    if (counted == 0)
        return NULL;
    char *text = mx_format("The commonest causes, of %d infeasible subset%s looked at:", counted,
                           counted == 1 ? "" : "s");
    for (int k = 0; k < LISTED_CAUSES && votes[commonest(votes)] > 0; k++) {
        mx_constraint cause = commonest(votes);
        mx_append(&text, "%s in %d %s", k ? ";" : "", votes[cause],
                  cause == MX_VIOLATES_EQUILIBRIUM ? study->problem->words.no_equilibrium
                                                   : mx_constraint_describe(study, cause));
        votes[cause] = 0;
    }
    mx_append(&text, ".");
    return text;
}
