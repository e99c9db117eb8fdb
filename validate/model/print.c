#include <stdlib.h>

#include "core/base/memory.h"
#include "io/output/format/text.h"
#include "validate/model/verdict.h"

static const struct {
    const char *verdict, *cause;
} words[] = {[MX_MODEL_BEST] = {"confirmed", NULL},
             [MX_MODEL_WRONG_ASSIGNMENT] = {"suboptimal", "assignment"},
             [MX_MODEL_WRONG_POINT] = {"suboptimal", "point"},
             [MX_MODEL_BREAKS_CONSTRAINT] = {"infeasible", "constraint"},
             [MX_MODEL_NOT_WHOLE] = {"infeasible", "integrality"},
             [MX_MODEL_BEATS_ENUMERATION] = {"better_than_enumeration", NULL},
             [MX_MODEL_INCOMPLETE] = {"undecided", "incomplete"},
             [MX_MODEL_LEFT_OUT] = {"undecided", "left_out"},
             [MX_MODEL_NO_POINT] = {"undecided", "no_point"},
             [MX_MODEL_UNREADABLE] = {"undecided", "unreadable"}};

static json_t *assignment_cell(const mx_model_source *source, const int32_t *assignment,
                               mx_output_format format) {
    if (!assignment || format == MX_FORMAT_JSON)
        return assignment ? mx_assignment_json(&source->minlp, assignment) : json_null();
    char *text = mx_assignment_text(source, assignment);
    json_t *cell = mx_json_text(text);
    free(text);
    return cell;
}

mx_table *mx_model_verdicts_table(const mx_model_ranking *ranking, const mx_model_verdict *verdicts,
                                  int count, mx_output_format format) {
    mx_table *table =
        mx_table_create("label,verdict,cause,objective,assignment_objective,best_objective,gap,rank,"
                        "rank_at_least,global,leans_on_integrality,violation,explanation,warning,assignment");
    double best = ranking->best.count ? mx_model_ranking_row(ranking, 0)->objective : NAN;
    for (const mx_model_verdict *each = verdicts; each < verdicts + count; each++) {
        mx_table_text(table, each->label);
        mx_table_text(table, words[each->finding].verdict), mx_table_text(table, words[each->finding].cause);
        mx_table_number(table, each->objective), mx_table_number(table, each->assignment_objective);
        mx_table_number(table, best);
        mx_table_number(table, ranking->source.minlp.sign * (each->objective - best) / fabs(best));
        mx_table_value(table, each->rank_is_exact ? mx_json_count(each->rank) : json_null());
        mx_table_value(table, each->rank ? mx_json_count(each->rank) : json_null());
        mx_table_flag(table, ranking->global), mx_table_flag(table, each->leans_on_integrality);
        mx_table_text(table, each->violation), mx_table_text(table, each->explanation),
            mx_table_text(table, each->warning);
        mx_table_value(table, assignment_cell(&ranking->source, each->assignment, format));
    }
    return table;
}

static void print_in_words(const mx_model_ranking *ranking, const mx_model_verdict *verdict) {
    putchar('\n');
    mx_print_line(stdout, "%s: %s", verdict->label, words[verdict->finding].verdict);
    if (verdict->assignment) {
        char *text = mx_assignment_text(&ranking->source, verdict->assignment);
        mx_print_line(stdout, "  Objective %.10g, at %s", verdict->objective, text);
        free(text);
    }
    if (verdict->rank)
        mx_print_line(stdout, "  Its assignment has rank %s%s.", mx_text_count(verdict->rank).text,
                      verdict->rank_is_exact ? "" : " or worse");
    mx_print_line(stdout, "  %s", verdict->explanation);
    if (verdict->warning)
        mx_print_line(stdout, "  %s", verdict->warning);
}

void mx_model_verdicts_print(const mx_model_ranking *ranking, const mx_model_verdict *verdicts, int count,
                             double tolerance, mx_output_format format) {
    mx_table *table = mx_model_verdicts_table(ranking, verdicts, count, format);
    json_t *notes = mx_model_ranking_sentences(ranking);
    if (format == MX_FORMAT_JSON)
        mx_json_print(json_pack("{s:f, s:o, s:o}", "tolerance", tolerance, "notes", notes, "claims",
                                mx_table_json(table)),
                      stdout);
    else
        mx_print_sentences(format == MX_FORMAT_CSV ? stderr : stdout, "", notes);
    if (format == MX_FORMAT_CSV)
        mx_table_print(table, format, stdout);
    for (int k = 0; format == MX_FORMAT_TABLE && k < count; k++)
        print_in_words(ranking, &verdicts[k]);
    mx_table_free(table);
    fflush(stdout);
}
