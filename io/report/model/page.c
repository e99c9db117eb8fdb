#include "io/report/model/page.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/output/format/text.h"
#include "io/report/drawing/plot.h"

enum { BINS = 60, MOST_VALUES = 100 /* of one variable */, MOST_VARIABLES = 500 };

typedef struct {
    int32_t value;
    uint64_t rows;
    double best; /* the system's objective, which is least; NaN without a point */
} level;

/* Of more values than fit, it keeps those with the best objectives, and their rows are not counted. */
typedef struct {
    int count;
    bool dropped;
    level levels[MOST_VALUES];
} variable_levels;

typedef struct {
    const mx_minlp *model;
    int variable_count;
    variable_levels *variables;
    mx_extent gaps; /* of the objectives from the best, where above 0 */
    double best;
    uint64_t optimal, bins[BINS];
    mx_axis axis;
} survey;

static void note_value(variable_levels *own, int32_t value, double objective) {
    level *found = own->levels, *worst = found;
    for (; found < own->levels + own->count && found->value != value; found++)
        worst = isnan(worst->best) || found->best <= worst->best ? worst : found;
    if (found == own->levels + MOST_VALUES) {
        own->dropped = true;
        if (!isnan(objective) && !(worst->best <= objective))
            *worst = (level){value, 0, objective};
        return;
    }
    if (found == own->levels + own->count)
        own->levels[own->count++] = (level){value, 0, NAN};
    found->rows++;
    found->best = fmin(found->best, objective);
}

static mx_code note_row(void *context, const mx_layout *layout, const mx_packed_row *row, mx_error *error) {
    (void)error;
    survey *self = context;
    double objective = self->model->sign * row->objective;
    const int32_t *assignment = mx_assignment_view(layout, row).assignment;
    for (int k = 0; k < self->variable_count; k++)
        note_value(&self->variables[k], assignment[k], objective);
    self->optimal += row->status == MX_MINLP_OPTIMAL;
    mx_extent_add(&self->gaps, objective > self->best ? objective - self->best : NAN);
    return MX_OK;
}

static void count_score(void *context, const mx_score *score) {
    survey *self = context;
    if (isnan(score->objective))
        return;
    double gap = self->model->sign * score->objective - self->best;
    double plotted = self->axis.logarithmic ? fmax(gap, self->axis.low) : score->objective;
    self->bins[(int)fmax(0, fmin(BINS * mx_axis_fraction(&self->axis, plotted), BINS - 1))]++;
}

/* Where most rows would share one bar, their distance from the best is shown on a logarithmic axis. */
static mx_code write_spread(survey *self, mx_results *results, FILE *out, mx_error *error) {
    const double crowded = 30, widest = 1e-9;
    if (self->gaps.count == 0)
        return MX_OK;
    double best = self->model->sign * self->best, worst = self->model->sign * (self->best + self->gaps.high);
    bool logarithmic = self->gaps.high > crowded * exp(self->gaps.sum_of_logs / (double)self->gaps.count) &&
                       self->gaps.high > fabs(best);
    self->axis = logarithmic ? mx_axis_fit(fmax(self->gaps.low, widest * self->gaps.high), self->gaps.high,
                                           true, 8, "Distance from the best objective")
                             : mx_axis_fit(fmin(best, worst), fmax(best, worst), false, 6, "Objective");
    mx_code code = mx_results_scan(results, MX_MODEL_SIZE, count_score, self, error);
    fputs("<h2>Spread of objectives</h2>\n", out);
    mx_figure_begin(out, "spread", 770, 280, "Histogram of the objective");
    mx_plot plot = {out, 90, 30, 640, 190, self->axis, self->axis};
    mx_plot_histogram(&plot, self->bins, BINS, "Assignments");
    mx_svg_star(out, logarithmic ? plot.left : mx_plot_x(&plot, best), plot.top - 11);
    mx_table *numbers =
        mx_table_create_formatted("%s,assignments", logarithmic ? "distance_from,distance_to" : "from,to");
    for (int bin = 0; bin < BINS; bin++)
        mx_plot_tabulate_bin(&self->axis, self->bins, BINS, bin, numbers);
    mx_figure_data(out, numbers);
    mx_figure_end(out, "The %s rows with a point that the file holds. The star marks the best.%s",
                  mx_text_count(self->optimal).text,
                  logarithmic ? " The first bar also holds all that are nearer to it." : "");
    return code;
}

static int by_value(const void *first, const void *second) {
    const level *a = first, *b = second;
    return (a->value > b->value) - (a->value < b->value);
}

static void write_values(survey *self, FILE *out) {
    const mx_minlp *model = self->model;
    mx_table *table = mx_table_create("variable,value,rows,best,loss");
    bool dropped = false;
    for (int k = 0; k < self->variable_count; k++) {
        variable_levels *own = &self->variables[k];
        dropped |= own->dropped;
        qsort(own->levels, (size_t)own->count, sizeof(level), by_value);
        for (const level *each = own->levels; each < own->levels + own->count; each++) {
            mx_table_text(table, model->variable_names[model->order[k]]),
                mx_table_value(table, json_integer(each->value));
            mx_table_value(table, own->dropped ? json_null() : mx_json_count(each->rows));
            mx_table_number(table, model->sign * each->best), mx_table_number(table, each->best - self->best);
        }
    }
    fputs("<h2>Best objective for each value of each discrete variable</h2>\n", out);
    mx_html_element(out, "p class=note",
                    "Over the rows that the file holds. A value is absent if no row has it, and has "
                    "no objective if none of its rows has a point.");
    if (dropped)
        mx_html_element(out, "p class=note", "Of a variable with more than %d values, the best are listed.",
                        MOST_VALUES);
    if (self->variable_count < model->discrete_count)
        mx_html_element(out, "p class=note", "The first %d variables are listed.", MOST_VARIABLES);
    mx_html_table(
        out, "values", table,
        "variable=Variable\tvalue=Value\trows=Rows\tbest=Best objective\tloss=Worse than the best by", true);
}

static mx_code write_survey(mx_model_ranking *ranking, FILE *out, mx_error *error) {
    const mx_minlp *model = &ranking->source.minlp;
    survey self = {model, model->discrete_count < MOST_VARIABLES ? model->discrete_count : MOST_VARIABLES,
                   .best = model->sign * mx_model_ranking_row(ranking, 0)->objective};
    self.variables = mx_allocate((size_t)self.variable_count, sizeof *self.variables);
    mx_code code = mx_results_visit(ranking->results, MX_MODEL_SIZE, note_row, &self, error);
    if (code == MX_OK)
        code = write_spread(&self, ranking->results, out, error);
    if (self.variable_count > 0)
        write_values(&self, out);
    free(self.variables);
    return code;
}

mx_code mx_model_page_write(mx_model_ranking *ranking, mx_table *verdicts, FILE *out, mx_error *error) {
    const char *path = mx_results_path(ranking->results), *name = strrchr(path, '/');
    char *title = mx_format("The assignments of %s", name ? name + 1 : path);
    mx_html_begin_page(out, title);
    free(title);
    mx_html_sentences(out, "p", mx_model_ranking_sentences(ranking));
    if (mx_table_row_count(verdicts) > 0) {
        fputs("<h2>Verdicts on claims</h2>\n", out);
        mx_html_table(out, "verdicts", verdicts,
                      "label=Claim\tobjective=Objective\trank=Rank\tverdict=Verdict\texplanation="
                      "Reason\twarning=Warning",
                      false);
    } else {
        mx_table_free(verdicts);
    }
    mx_code code = MX_OK;
    if (ranking->best.count > 0) {
        fputs("<h2>Ranking</h2>\n", out);
        mx_html_element(
            out, "p class=note",
            "The best %zu. A binary is named where it is 1, and discrete variables that are not named are 0.",
            ranking->best.count);
        mx_html_table(out, "ranking", mx_model_ranking_table(ranking),
                      "rank=Rank\tobjective=Objective\tglobal=Global\tassignment=Assignment", true);
        code = write_survey(ranking, out, error);
    }
    mx_html_end_page(out, "A row is global if it is a point, an LP or recognisably convex.");
    return code;
}
