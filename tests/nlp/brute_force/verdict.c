#include <stdio.h>

#include "tests/nlp/brute_force/oracle.h"

const char *mx_brute_judge(mx_brute_subject *subject, const mx_record *answer, int density, mx_record *better,
                           mx_error *fault) {
    bool optimal = answer->status == MX_STATUS_OPTIMAL;
    better->status = MX_STATUS_INFEASIBLE;
    if (answer->status == MX_STATUS_FAILED)
        return "failed";
    if ((answer->status == MX_STATUS_MISSING_PARAMETERS) != !subject)
        return "wrong-on-parameters";
    if (optimal && !mx_brute_recheck(subject, answer, fault))
        return "fails-recheck";
    if (optimal && !mx_brute_recheck_flags(subject, answer, fault))
        return "wrong-flag";
    mx_record found;
    if (!subject || density == 0 || !mx_brute_find_better(subject, answer, density, &found))
        return NULL;
    if (!mx_brute_recheck(subject, &found, fault)) {
        /* The search's quick stability test let the point through, so it searches again with the full one. */
        subject->random_starts = MX_BRUTE_RANDOM_STARTS;
        if (!mx_brute_find_better(subject, answer, density, &found))
            return NULL;
    }
    *better = found;
    if (!mx_brute_recheck(subject, better, fault))
        return "brute-force-error";
    return optimal ? "beaten" : "not-infeasible";
}

static void print_numbers(const char *label, int count, const double *numbers) {
    printf(" %s", label);
    for (int i = 0; i < count; i++)
        printf(" %.9g", numbers[i]);
}

void mx_brute_print(const mx_study *study, const char *label, const mx_record *record) {
    printf("# %s: %s", label, mx_status_names[record->status]);
    if (record->status == MX_STATUS_OPTIMAL) {
        printf(" %.10g", record->objective);
        print_numbers("blend", record->size, record->blend);
    }
    if (record->status == MX_STATUS_OPTIMAL && study->problem == &mx_extraction) {
        double feed = study->settings[MX_FEED_FLOW];
        printf(" S/F %.9g R/F %.9g\n#  ", record->scalars[MX_SOLVENT_FLOW] / feed,
               record->scalars[MX_RAFFINATE_FLOW] / feed);
        print_numbers("extract", study->fixed_count + record->size, record->vectors[MX_EXTRACT]);
        print_numbers("raffinate", study->fixed_count + record->size, record->vectors[MX_RAFFINATE]);
    }
    putchar('\n');
}
