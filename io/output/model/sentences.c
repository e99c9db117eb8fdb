/* What is known of a model from its rows, and what is not. */
#include <stdlib.h>

#include "core/base/memory.h"
#include "io/output/format/text.h"
#include "io/output/model/ranking.h"

#define COUNT(count) mx_text_count(count).text

json_t *mx_model_sentences(const mx_model_source *source) {
    const mx_minlp *model = &source->minlp;
    json_t *sentences = json_array();
    mx_sentences_format(sentences, "%s over %d discrete and %d continuous variables, with %d constraint%s.",
                        model->objective_count == 0 ? "Find a point"
                        : model->sign > 0           ? "Minimise"
                                                    : "Maximise",
                        model->discrete_count, model->variable_count - model->discrete_count,
                        model->system.row_count, mx_text_plural((uint64_t)model->system.row_count));
    if (model->objective_count > 1)
        mx_sentences_format(sentences, "The model has %d objectives, of which only the first is used.",
                            model->objective_count);
    if (isfinite(model->cutoff))
        mx_sentences_format(
            sentences,
            "--cutoff leaves out every point whose objective is %s %.10g. Assignments that cannot "
            "reach that are not listed, or are infeasible.",
            model->sign > 0 ? "above" : "below", model->sign * model->cutoff);
    for (int j = 0; j < model->variable_count; j++) {
        mx_bounds own = source->own_bounds[j], now = model->system.bounds[j];
        if (json_object_get(json_object_get(source->identity, "bounds"), model->variable_names[j]))
            mx_sentences_format(sentences,
                                "--bound keeps %s from %.10g to %.10g, where the model has %.10g to %.10g.%s",
                                model->variable_names[j], now.lower + 0.0, now.upper + 0.0, own.lower,
                                own.upper, mx_bounds_hold(now, own) ? "" : " Nothing is known of the rest.");
    }
    return sentences;
}

static void say_counts(json_t *sentences, const mx_model_ranking *ranking) {
    static const char *const words[] = {"optimal", "infeasible", "with no point found", "failed",
                                        "unbounded"};
    const mx_size_facts *total = &ranking->total;
    char *text = mx_format("Propagation leaves %s assignment%s", COUNT(total->subsets),
                           mx_text_plural(total->subsets));
    for (int status = 0, said = 0; status < MX_MINLP_STATUS_COUNT; status++)
        if (total->status_counts[status] > 0)
            mx_append(&text, "%s %s %s", said++ ? "," : ":", COUNT(total->status_counts[status]),
                      words[status]);
    mx_append(&text, ".");
    mx_sentences_add(sentences, text);
}

static void say_coverage(json_t *sentences, const mx_model_ranking *ranking) {
    const mx_size_facts *total = &ranking->total;
    const mx_run_facts *facts = mx_results_facts(ranking->results);
    uint64_t stored = mx_results_row_count(ranking->results, MX_MODEL_SIZE);
    if (ranking->altered)
        mx_sentences_format(sentences,
                            "The rows are not as mixenum wrote them: the file was edited or is damaged.");
    if (!ranking->complete)
        mx_sentences_format(sentences,
                            "Partial result: %s of the assignments are solved, so better ones may exist.%s",
                            COUNT(total->covered),
                            total->covered < total->assigned ? " `mixenum run --resume` continues it." : "");
    if (facts->plan.shard_count > 1)
        mx_sentences_format(sentences, "This is shard %d/%d; `mixenum merge` joins the shards.",
                            facts->plan.shard, facts->plan.shard_count);
    if (stored < total->covered && !ranking->altered)
        mx_sentences_format(sentences, "The file keeps %s of the rows: the best, and any that failed.",
                            COUNT(stored));
    if (facts->mixed[0])
        mx_sentences_format(sentences,
                            "The rows come from %s, so their last digits may differ from one run's.",
                            facts->mixed);
}

static void say_answer(json_t *sentences, const mx_model_ranking *ranking) {
    const mx_model_source *source = &ranking->source;
    const char *within =
        json_object_size(json_object_get(source->identity, "bounds")) ? " within --bound" : "";
    uint64_t unbounded = ranking->total.status_counts[MX_MINLP_UNBOUNDED], local = ranking->total.flagged;
    const mx_packed_row *best = ranking->best.count ? mx_model_ranking_row(ranking, 0) : NULL;
    if (unbounded > 0)
        mx_sentences_format(sentences,
                            "The model has no optimum: in %s row%s the objective or the point runs off "
                            "to infinity. Is a bound missing?",
                            COUNT(unbounded), mx_text_plural(unbounded));
    else if (best && ranking->global)
        mx_sentences_format(
            sentences, "The global optimum%s is %.10g: every row is a point, an LP, convex or infeasible.",
            within, best->objective);
    else if (best)
        mx_sentences_format(sentences, "The best found%s is %.10g.", within, best->objective);
    else if (ranking->global)
        mx_sentences_format(sentences, "%s%s.",
                            isfinite(source->minlp.cutoff) ? "No point reaches the cutoff"
                                                           : "The model is infeasible",
                            within);
    else
        mx_sentences_format(sentences, "No point was found%s, which does not show that there is none.",
                            within);
    if (local > 0)
        mx_sentences_format(sentences,
                            "%s optimal row%s local: the best of several starts, but not known to be global.",
                            COUNT(local), local == 1 ? " is" : "s are");
    if (ranking->unsettled > 0)
        mx_sentences_format(sentences,
                            "%s row%s unsettled, with no point and no evidence that there is none. More "
                            "--starts may find one.",
                            COUNT(ranking->unsettled), ranking->unsettled == 1 ? " is" : "s are");
}

json_t *mx_model_ranking_sentences(const mx_model_ranking *ranking) {
    json_t *sentences = mx_model_sentences(&ranking->source);
    say_counts(sentences, ranking);
    say_coverage(sentences, ranking);
    say_answer(sentences, ranking);
    return sentences;
}
