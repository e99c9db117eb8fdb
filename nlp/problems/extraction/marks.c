#include "nlp/problems/marks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/problems/extraction/description.h"
#include "nlp/solvers/isotherm.h"

static bool is_miscible(const mx_study *study, const mx_record *record) {
    const mx_compound *carrier = &study->fixed[study->carrier];
    bool miscible = carrier->group_count == 1 && strcmp(carrier->groups[0].subgroup.name, "H2O") == 0;
    for (int i = 0; i < record->size; i++)
        miscible = miscible && study->solvents[record->solvents[i]].water_miscible;
    return miscible;
}

static char *explain_miscible(const mx_study *study, const mx_record *record) {
    (void)study;
    return mx_format("%s is known to mix with water in any ratio, so the model's second liquid is unlikely "
                     "to form.",
                     record->size == 1 ? "This solvent" : "Each of these solvents");
}

static const mx_mark miscible_extractant = {"miscible_extractant", "Mixes with water", false, is_miscible,
                                            .explain = explain_miscible};

static bool splits_feed(const mx_study *study, double *solute_activity) {
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    const mx_isotherm isotherm = mx_isotherm_create(study, &(mx_record){0}, study->temperature, mixture);
    bool splits = mixture->term_count > 0 && !mx_isotherm_is_stable(&isotherm, study->feed_fractions);
    if (splits) {
        mx_liquid feed = {0};
        memcpy(feed.x, study->feed_fractions, sizeof study->feed_fractions);
        isotherm.kernels->expand(mixture, &feed, false);
        *solute_activity = exp(feed.potential[study->solute]);
    }
    free(mixture);
    return splits;
}

static bool has_split_feed(const mx_study *study, const mx_record *record) {
    (void)record;
    return splits_feed(study, &(double){0});
}

static char *explain_split_feed(const mx_study *study, const mx_record *record) {
    (void)study, (void)record;
    return mx_format("The solvent is credited with what would separate from the feed by itself.");
}

static char *warn_of_split_feed(const mx_study *study) {
    double activity;
    if (!splits_feed(study, &activity))
        return NULL;
    return mx_format(
        "The model splits the feed into two liquids with no solvent: %s has an activity of %.3g in it. "
        "If the real feed is one liquid, try another model.",
        study->fixed[study->solute].name, activity);
}

static const mx_mark feed_splits = {"feed_splits",  "The feed splits",  true,
                                    has_split_feed, explain_split_feed, .warn = warn_of_split_feed};

const struct mx_mark *const mx_extraction_marks[] = {MX_COMMON_MARKS, &miscible_extractant, &feed_splits,
                                                     NULL};
