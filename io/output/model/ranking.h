/* A model's results file, opened for printing: its counts, its ranking, and what they leave open. */
#ifndef MX_IO_OUTPUT_MODEL_RANKING_H
#define MX_IO_OUTPUT_MODEL_RANKING_H

#include "io/output/format/table.h"
#include "io/results/file/model_space.h"
#include "io/results/file/reader.h"

typedef struct {
    mx_results *results;
    mx_model_source source;
    const mx_layout *layout;
    mx_size_facts total;
    uint64_t unsettled; /* rows with no point, and failed ones */
    bool complete, altered;
    bool global; /* it is complete, and every row is global or infeasible */

    /* The best rows in order, and then as many without an objective as the limit leaves room for. */
    mx_row_list best;
    size_t other_count;
    mx_bytes others;
} mx_model_ranking;

/* It is to be closed whatever the outcome. */
mx_code mx_model_ranking_open(const char *path, size_t limit, mx_model_ranking *ranking, mx_error *error);
void mx_model_ranking_close(mx_model_ranking *ranking);

/* Through both lists; NULL beyond them. */
static inline const mx_packed_row *mx_model_ranking_row(const mx_model_ranking *ranking, size_t place) {
    if (place < ranking->best.count)
        return mx_row_list_at(&ranking->best, place);
    place -= ranking->best.count;
    return place < ranking->other_count ? mx_row_at(ranking->layout, ranking->others.data, place) : NULL;
}

/* A new string: "y[1] n=4" where y[1] is a binary at 1, and every discrete variable not named is 0. */
char *mx_assignment_text(const mx_model_source *source, const int32_t *assignment);
json_t *mx_assignment_json(const mx_minlp *model, const int32_t *assignment);

/* Of the best rows, with the columns rank, objective, global and assignment. */
mx_table *mx_model_ranking_table(const mx_model_ranking *ranking);

/* New arrays of sentences: on the model and what the options leave out; and on what the rows show. */
json_t *mx_model_sentences(const mx_model_source *source);
json_t *mx_model_ranking_sentences(const mx_model_ranking *ranking);

/* A new object with sense, discrete, continuous, constraints, cutoff and bounds. */
json_t *mx_model_json(const mx_model_source *source);

void mx_model_ranking_print(const mx_model_ranking *ranking, mx_output_format format);

#endif
