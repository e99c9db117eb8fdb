/* Holds two results files of one study against each other, row by row, a block at a time. */
#ifndef MX_VALIDATE_AGREEMENT_H
#define MX_VALIDATE_AGREEMENT_H

#include "io/output/format/table.h"
#include "io/results/file/reader.h"

#define MX_DEFAULT_ROW_TOLERANCE 1e-6 /* relative */

/* A subset on which the files differ. A file may lack a row that it should hold. */
typedef struct {
    int size;
    uint64_t index;
    const mx_score *scores[2]; /* NULL where the row is absent */
} mx_difference;

typedef struct {
    uint64_t subsets;   /* in the study */
    uint64_t compared;  /* those that agree or differ; the rest are unsolved, or were dropped by --keep */
    uint64_t differing; /* in status, or in objective by more than the tolerance */
    uint64_t unsolved_in_both; /* of those that agree: failed, or missing parameters */
    double largest_difference; /* relative, among the subsets that are optimal in both */
} mx_agreement;

/* How far apart two objectives are, relative to the first. */
double mx_agreement_distance(double first, double second);

/* MX_BAD_INPUT unless the studies are the same but for their `ipopt` options. */
mx_code mx_agreement_check_studies(mx_results *const files[2], mx_error *error);

/* Calls visit for each difference, in the order of the rows. */
mx_code mx_agreement_find(mx_results *const files[2], double tolerance,
                          void (*visit)(void *context, const mx_difference *difference), void *context,
                          mx_agreement *agreement, mx_error *error);

/* Finds the differences and prints them as they come, then the counts. Warnings go to stderr.
 * MX_NOT_CONFIRMED if any subset differs, or if none could be compared. */
mx_code mx_agreement_print(mx_results *const files[2], double tolerance, mx_output_format format,
                           FILE *stream, mx_error *error);

#endif
