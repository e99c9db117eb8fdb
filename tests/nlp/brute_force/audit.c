/* Usage: audit RESULTS.h5 RECHECK_STEP SEARCH_STEP
 * Rechecks every RECHECK_STEP-th row of each size, and holds every SEARCH_STEP-th of those against brute
 * force. Prints each miss and the counts. Exits 0 if there is no miss. */
#include <stdio.h>
#include <stdlib.h>

#include "io/results/file/reader.h"
#include "tests/nlp/brute_force/oracle.h"

typedef struct {
    uint64_t recheck_step, search_step;
    uint64_t rechecked, misses;
} audit;

static void audit_row(audit *audit, const mx_study *study, const mx_record *row) {
    mx_brute_subject *subject = mx_brute_subject_create(study, row);
    mx_record better;
    mx_error fault = {""};
    int density = audit->rechecked++ % audit->search_step == 0;
    const char *miss = mx_brute_judge(subject, row, density, &better, &fault);
    if (subject)
        mx_brute_subject_free(subject);
    if (!miss)
        return;
    audit->misses++;
    printf("# MISS %s", miss);
    for (int i = 0; i < row->size; i++)
        printf(" '%s'", study->solvents[row->solvents[i]].compound.name);
    printf(" %s\n", fault.message);
    mx_brute_print(study, "stored", row);
    if (better.status == MX_STATUS_OPTIMAL)
        mx_brute_print(study, "brute force", &better);
    fflush(stdout);
}

static mx_code audit_file(audit *audit, mx_results *results, mx_error *error) {
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        for (uint64_t row = 0; row < mx_results_row_count(results, size); row += audit->recheck_step) {
            mx_record record;
            mx_code code = mx_results_read(results, size, row, 1, &record, error);
            if (code != MX_OK)
                return code;
            audit_row(audit, mx_results_study(results), &record);
        }
    printf("%llu misses in %llu rows\n", (unsigned long long)audit->misses,
           (unsigned long long)audit->rechecked);
    return audit->misses || !audit->rechecked ? mx_fail(error, MX_NOT_CONFIRMED, "not confirmed") : MX_OK;
}

int main(int argc, char **argv) {
    audit audit = {0};
    if (argc != 4 || !(audit.recheck_step = strtoull(argv[2], NULL, 10)) ||
        !(audit.search_step = strtoull(argv[3], NULL, 10))) {
        fputs("Usage: audit RESULTS.h5 RECHECK_STEP SEARCH_STEP\n", stderr);
        return MX_BAD_INPUT;
    }
    mx_results *results;
    mx_error error;
    mx_code code = mx_results_open(argv[1], &results, &error);
    if (code == MX_OK)
        code = audit_file(&audit, results, &error);
    if (code != MX_OK)
        fprintf(stderr, "audit: %s\n", error.message);
    mx_results_close(results);
    return (int)code;
}
