/* The answers of a shortlist or a front, and the front between its two staircases. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "enumerate/search/front.h"
#include "io/output/proofs/series_summary.h"
#include "io/report/blends/properties.h"
#include "io/report/sections.h"

enum { WIDTH = 560, HEIGHT = 330, KEY_X = 684 };
#define REACHED_STYLE "fill=\"none\" stroke=\"" MX_ORANGE "\" stroke-width=\"2\""
#define BOUND_STYLE "fill=\"none\" stroke=\"" MX_BLUE "\" stroke-width=\"1.5\" stroke-dasharray=\"5 4\""

typedef struct {
    const mx_study *study;
    const mx_series *front;
    mx_plot plot;
} figure;

static double mean_of(const figure *self, int i) {
    return mx_front_mean(self->front, self->study, &self->front->entries[i].answer.best);
}

/* Held within the frame: the first limit, and the bound of an unfinished search, may lie far outside. */
static double x_at(const figure *self, double mean) {
    return mx_plot_x(&self->plot, fmax(self->plot.x.low, fmin(mean, self->plot.x.high)));
}

static double y_at(const figure *self, double objective) {
    double value = mx_plotted(self->study, objective);
    return mx_plot_y(&self->plot, fmax(self->plot.y.low, fmin(value, self->plot.y.high)));
}

/* An answer is reached at its own mean and all milder ones; its bound holds at its limit and all stricter
 * ones. Both go from the mildest limit to the strictest. */
static void trace_reached(const figure *self) {
    const mx_series_entry *entries = self->front->entries;
    fprintf(self->plot.out, "M%.1f %.1f", x_at(self, entries[0].limit),
            y_at(self, entries[0].answer.best.objective));
    for (int i = 0; i < self->front->count; i++)
        fprintf(self->plot.out, "V%.1fH%.1f", y_at(self, entries[i].answer.best.objective),
                x_at(self, mean_of(self, i)));
}

static void trace_bound(const figure *self) {
    const mx_series_entry *entries = self->front->entries;
    fprintf(self->plot.out, "M%.1f %.1f", x_at(self, entries[0].limit), y_at(self, entries[0].answer.bound));
    for (int i = 1; i < self->front->count; i++)
        fprintf(self->plot.out, "H%.1fV%.1f", x_at(self, entries[i].limit),
                y_at(self, entries[i].answer.bound));
    fprintf(self->plot.out, "H%.1f", x_at(self, mean_of(self, self->front->count - 1)));
}

static void draw_answer(const figure *self, int i) {
    const mx_rated_blend blend = {self->front->entries[i].answer.best, mean_of(self, i), false};
    FILE *out = self->plot.out;
    double x = x_at(self, blend.mean), y = y_at(self, blend.record.objective);
    mx_report_blend_dot(self->study, &blend, x, y, out);
    char rank[16];
    snprintf(rank, sizeof rank, "%d", i + 1);
    bool rightwards = self->front->request.kind == MX_SERIES_LOWER;
    if (self->front->count <= 30)
        mx_svg_note(out, x + (rightwards ? 7 : -7), y + (mx_plotted_falls(self->study) ? -11 : 11),
                    rightwards ? MX_ANCHOR_START : MX_ANCHOR_END, rank);
}

static mx_table *tabulate(const figure *self) {
    mx_table *table = mx_table_create("solvents,limit,value,objective,bound");
    for (int i = 0; i < self->front->count; i++) {
        const mx_series_entry *entry = &self->front->entries[i];
        mx_table_subset(table, self->study, entry->answer.best.solvents, entry->answer.best.size);
        mx_table_number(table, entry->limit);
        mx_figure_number(table, mean_of(self, i));
        mx_table_number(table, mx_objective_state(self->study, entry->answer.best.objective));
        mx_table_number(table, mx_bound_state(self->study, entry->answer.bound));
    }
    return table;
}

static void draw_front(const mx_study *study, const mx_series *front, FILE *out) {
    figure self = {study, front, {.out = out, .left = 90, .top = 20, .width = WIDTH, .height = HEIGHT}};
    mx_extent means = {0}, values = {0};
    for (int i = 0; i < front->count; i++) {
        mx_extent_add(&means, mean_of(&self, i));
        mx_extent_add(&values, mx_plotted(study, front->entries[i].answer.best.objective));
    }
    char *title = mx_property_title(&study->properties[front->request.property]);
    char *label = mx_format("Mean %s, by mass", mx_svg_label(title, 70).text);
    self.plot.x = mx_axis_around(means.low, means.high, false, label);
    self.plot.y = mx_axis_around(values.low, values.high, false, mx_plotted_label(study));
    mx_figure_begin(out, "front", 810, 402, "The best objective at each limit on a property");
    mx_plot_axes(&self.plot);
    fputs("<path class=\"reached\" " REACHED_STYLE " d=\"", out);
    trace_reached(&self);
    fputs("\"/>\n<path class=\"bound\" " BOUND_STYLE " d=\"", out);
    trace_bound(&self);
    fputs("\"/>\n", out);
    for (int i = 0; i < front->count; i++)
        draw_answer(&self, i);
    mx_svg_line_key(out, KEY_X, 34, BOUND_STYLE, "none is better");
    mx_svg_line_key(out, KEY_X, 58, REACHED_STYLE, "reached");
    mx_figure_data(out, tabulate(&self));
    mx_figure_end(
        out, "At any limit on the mean, the best blend lies between the two staircases. Numbers are ranks.");
    free(label);
    free(title);
}

void mx_report_series(const mx_study *study, const mx_series *outcome, FILE *out) {
    if (outcome->request.kind == MX_SERIES_SINGLE || !mx_search_has_best(mx_series_best(outcome)))
        return;
    char *title = mx_series_title(study, outcome), *notes = mx_series_notes(study, outcome);
    mx_html_element(out, "h2", "%s", title);
    for (char *rest = notes; rest;)
        mx_html_element(out, "p class=note", "%s", strsep(&rest, "\n"));
    if (mx_series_is_front(outcome) && outcome->count > 1)
        draw_front(study, outcome, out);
    char *headings = mx_format("rank=Rank\tsolvents=Solvents\tobjective=%s\tbound=Bound\tproved=Proved\t"
                               "main_solvent=Main solvent\tlimit=Limit\tvalue=Value",
                               study->problem->words.heading);
    mx_html_table(out, "answers", mx_series_table(study, outcome), headings, true);
    mx_report_series_blends(study, outcome, out);
    free(headings);
    free(notes);
    free(title);
}
