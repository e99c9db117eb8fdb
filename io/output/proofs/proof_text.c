#include "io/output/proofs/proof_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/census.h"
#include "enumerate/subsets/subset.h"
#include "io/output/format/table.h"
#include "io/output/format/text.h"

#define COUNT(number) (mx_text_count(number).text)

/* In decimal digits, since scaling by a power of ten would round too. */
double mx_proof_round_bound(const mx_study *study, double bound) {
    if (!isfinite(bound))
        return bound;
    const int decimals = 5;
    double least_mantissa = pow(10, decimals);
    char text[48];
    snprintf(text, sizeof text, "%.*e", decimals, bound);
    double nearest = strtod(text, NULL);
    if (!mx_study_prefers(study, bound, nearest))
        return nearest;
    char *mark = strchr(text, 'e');
    long exponent = strtol(mark + 1, NULL, 10) - decimals, step = bound > nearest ? 1 : -1;
    *mark = '\0';
    long mantissa = lround(strtod(text, NULL) * least_mantissa);
    if ((double)labs(mantissa + step) < least_mantissa) {
        mantissa *= 10;
        exponent--;
    }
    snprintf(text, sizeof text, "%lde%ld", mantissa + step, exponent);
    return strtod(text, NULL);
}

uint64_t mx_proof_outside(const mx_study *study, const mx_proof *proof) {
    uint64_t outside = 0;
    for (int size = study->min_size; size <= study->max_size; size++)
        outside += proof->sizes[size].outside;
    return outside;
}

bool mx_proof_is_empty(const mx_study *study, const mx_proof *proof) {
    uint64_t total = 0;
    mx_subset_total(study, &total);
    for (int size = study->min_size; size <= study->max_size; size++)
        total -= proof->sizes[size].excluded;
    return mx_proof_outside(study, proof) == total;
}

char *mx_proof_why_empty(const mx_study *study) {
    mx_census census = mx_census_take(study);
    char *text = NULL;
    if (census.pair_count > 0 && census.pairs[0].inside_fixed)
        mx_append(&text, "the %s itself holds %s and %s, so ", study->problem->words.fixed,
                  census.pairs[0].first_name, census.pairs[0].second_name);
    mx_append(&text, "every subset%s lacks interaction parameters",
              study->rule_count ? " that the rules allow" : "");
    mx_census_free(&census);
    return text;
}

static bool is_unexamined(const mx_size_proof *part) {
    return !part->proved && part->open_subsets == 0;
}

bool mx_proof_covers_record(const mx_study *study, const mx_proof *proof, const mx_record *record) {
    if (!proof || !proof->attempted || record->status != MX_STATUS_OPTIMAL)
        return false;
    const mx_size_proof *part = &proof->sizes[record->size];
    return part->proved && !mx_study_prefers(study, part->objective, record->objective);
}

bool mx_proof_covers_sizes(const mx_study *study, const mx_proof *proof, int min_size, int max_size,
                           double objective) {
    bool examined = false;
    for (int size = study->min_size; proof->attempted && size <= study->max_size; size++) {
        const mx_size_proof *part = &proof->sizes[size];
        if (size < min_size || size > max_size ||
            part->outside + part->excluded == mx_subset_count(study, size))
            continue;
        /* An open size still counts if its bound cannot beat the best of another. */
        if (part->proved ? mx_study_beats(study, part->objective, objective, MX_TIE_TOLERANCE)
                         : isnan(part->bound) || mx_study_beats(study, part->bound, objective, proof->gap))
            return false;
        examined = true;
    }
    return examined;
}

static bool has_point(const mx_study *study, const mx_proof *proof) {
    bool any = false;
    for (int size = study->min_size; size <= study->max_size; size++)
        any |= !isnan(proof->sizes[size].objective);
    return any;
}

const char *mx_proof_label(const mx_study *study, const mx_proof *proof) {
    if (!proof->attempted || !proof->proved)
        return "Not proved";
    if (mx_proof_outside(study, proof) > 0)
        return has_point(study, proof) ? "Proved optimal where parameters exist"
                                       : "Proved infeasible where parameters exist";
    return has_point(study, proof) ? "Proved optimal" : "Proved infeasible";
}

void mx_proof_append_unclosed(char **text, const mx_study *study) {
    if (study->problem->words.unbounded_constraint)
        mx_append(text,
                  ". The proof did not close under %s, so the bound is without that constraint wherever it "
                  "is undecided",
                  study->problem->words.unbounded_constraint);
}

char *mx_proof_reservation(const mx_study *study, const mx_proof *proof) {
    uint64_t outside = mx_proof_outside(study, proof);
    char *text = mx_format("%s", study->rule_count > 0 ? ", under the study's rules" : "");
    if (outside > 0)
        mx_append(&text, ", leaving out %s %s interaction parameters", COUNT(outside),
                  outside == 1 ? "subset that lacks" : "subsets that lack");
    if (!proof->proved)
        mx_proof_append_unclosed(&text, study);
    return text;
}

static char *describe_size(const mx_study *study, const mx_size_proof *part, int size) {
    if (part->excluded == mx_subset_count(study, size))
        return mx_format("Size %d has no subset that the rules allow.", size);
    if (is_unexamined(part))
        return mx_format("Size %d was not examined: all its %ssubsets lack interaction parameters.", size,
                         part->excluded > 0 ? "allowed " : "");
    if (part->proved && !isnan(part->objective))
        return mx_format("Size %d is proved.", size);
    if (part->proved)
        return mx_format("Size %d is proved to have no feasible blend%s.", size,
                         part->outside > 0 ? " where parameters exist" : "");
    char *text = mx_format("Size %d has %s subset%s still open", size, COUNT(part->open_subsets),
                           part->open_subsets == 1 ? "" : "s");
    double bound = mx_proof_round_bound(study, part->bound);
    if (isfinite(bound))
        mx_append(&text, ", and no blend can beat %s", mx_text_objective(study, bound, false).text);
    mx_append(&text, ".");
    return text;
}

json_t *mx_proof_sentences(const mx_study *study, const mx_proof *proof) {
    json_t *sentences = json_array();
    if (mx_proof_is_empty(study, proof)) {
        char *cause = mx_proof_why_empty(study);
        mx_sentences_format(sentences, "`mixenum certify` had nothing to examine: %s.", cause);
        free(cause);
        return sentences;
    }
    char *reservation = mx_proof_reservation(study, proof);
    if (!proof->proved)
        mx_sentences_format(sentences, "The proof is unfinished (relative gap %g%s)%s.", proof->gap,
                            mx_study_scale_words(study).gap, reservation);
    else if (has_point(study, proof))
        mx_sentences_format(sentences,
                            "The best blend of each size is proved globally optimal, within a relative "
                            "gap of %g%s%s.",
                            proof->gap, mx_study_scale_words(study).gap, reservation);
    else
        mx_sentences_format(sentences, "It is proved that no blend is feasible%s.", reservation);
    free(reservation);
    for (int size = study->min_size; size <= study->max_size; size++)
        if (!proof->proved || isnan(proof->sizes[size].objective))
            mx_sentences_add(sentences, describe_size(study, &proof->sizes[size], size));
    return sentences;
}

mx_code mx_proof_check_gap(double gap, mx_error *error) {
    const double smallest =
        1e-8; /* blends are feasible to MX_RECHECK_TOLERANCE, so less would say nothing more */
    if (gap >= smallest && gap < 1)
        return MX_OK;
    return mx_fail(error, MX_BAD_INPUT, "--gap is relative, and must be at least %g and below 1, not %g",
                   smallest, gap);
}
