/* The best distinct rows of any results file. A smaller subset whose row the file lacks is solved again. */
#ifndef MX_IO_OUTPUT_RESULTS_DISTINCT_RANKING_H
#define MX_IO_OUTPUT_RESULTS_DISTINCT_RANKING_H

#include "enumerate/ranking/distinct.h"
#include "io/results/file/reader.h"

typedef struct {
    mx_distinct_row *rows; /* best first, with ties going to the smaller size; the caller frees them */
    size_t count;
    double min_gain;
    bool cut_short; /* it ends below the limit, where a row that the file has dropped might come next */
    mx_shortlist_state stored;
} mx_distinct_ranking;

/* Of one size, or of all for size 0. A min_gain below MX_TIE_TOLERANCE counts as that. */
mx_code mx_results_rank_distinct(mx_results *results, int size, size_t limit, double min_gain,
                                 mx_distinct_ranking *ranking, mx_error *error);

#endif
