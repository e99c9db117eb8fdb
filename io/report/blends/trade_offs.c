/* The distinct blends' objective against each property that the study names. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/output/format/text.h"
#include "io/output/results/blends.h"
#include "io/report/blends/properties.h"
#include "io/report/sections.h"

enum {
    WIDTH = 560,
    HEIGHT = 330,
    CELL = 5,        /* pixels that hold at most one dominated dot, which bounds the figure's size */
    NAMED_DOTS = 60, /* dominated ones that show their name under the pointer */
    LISTED = 60,     /* non-dominated ones with a name and a row */
};
#define LOGARITHMIC_RATIO 1000
#define OTHER_FILL "#9db7d5"
#define LIMIT_STYLE "stroke=\"" MX_INK "\" stroke-dasharray=\"5 4\""

typedef struct {
    const mx_study *study;
    int property;
    const mx_rated_blend *blends;
    size_t count, front_count;
    mx_plot plot;
} scatter;

static double x_of(const scatter *figure, size_t i) {
    return mx_plot_x(&figure->plot, figure->blends[i].mean);
}

/* Below the frame or on it, if the axis is clipped. */
static double y_of(const scatter *figure, size_t i) {
    double value = mx_plotted(figure->study, figure->blends[i].record.objective);
    return mx_plot_y(&figure->plot, fmin(value, figure->plot.y.high));
}

void mx_report_blend_dot(const mx_study *study, const mx_rated_blend *blend, double x, double y, FILE *out) {
    char *names = mx_subset_text(study, blend->record.solvents, blend->record.size);
    fprintf(out, "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" %s><title>",
            blend->dominated ? "dominated" : "front", x, y,
            blend->dominated ? "r=\"3\" fill=\"" OTHER_FILL "\""
                             : "r=\"4.5\" fill=\"" MX_ORANGE "\" stroke=\"" MX_INK "\"");
    mx_html_text(out, "%s: %s, at %.6g", names, mx_text_objective(study, blend->record.objective, true).text,
                 blend->mean);
    fputs("</title></circle>\n", out);
    free(names);
}

/* One path of round strokes, with a dot for each cell that holds a blend. */
static void draw_crowd(const scatter *figure, bool dominated) {
    const mx_plot *plot = &figure->plot;
    bool taken[WIDTH / CELL + 1][HEIGHT / CELL + 1] = {{false}};
    fprintf(plot->out, "<path stroke=\"%s\" stroke-width=\"6\" stroke-linecap=\"round\" d=\"",
            dominated ? OTHER_FILL : MX_ORANGE);
    for (size_t i = 0; i < figure->count; i++) {
        double x = x_of(figure, i), y = y_of(figure, i);
        bool *cell = &taken[(int)fmax(0, fmin(x - plot->left, WIDTH)) / CELL]
                           [(int)fmax(0, fmin(y - plot->top, HEIGHT)) / CELL];
        if (figure->blends[i].dominated != dominated || *cell)
            continue;
        *cell = true;
        fprintf(plot->out, "M%.0f %.0fh0", x, y);
    }
    fputs("\"/>\n", plot->out);
}

/* The border of what the blends reach, in whole pixels. */
static void draw_staircase(const scatter *figure) {
    double last_x = NAN, last_y = NAN;
    fputs("<path fill=\"none\" stroke=\"" MX_ORANGE "\" stroke-opacity=\".5\" d=\"", figure->plot.out);
    for (size_t i = 0; i < figure->count; i++) {
        double x = round(x_of(figure, i)), y = round(y_of(figure, i));
        if (figure->blends[i].dominated || (x == last_x && y == last_y))
            continue;
        if (isnan(last_x))
            fprintf(figure->plot.out, "M%.0f %.0f", x, y);
        else
            fprintf(figure->plot.out, "V%.0fH%.0f", y, x);
        last_x = x;
        last_y = y;
    }
    fputs("\"/>\n", figure->plot.out);
}

/* Ranks go on the side of the front where no blend lies, unless that is among the ticks, and are left out
 * where they would overlap. */
static void draw_front(const scatter *figure) {
    const mx_study *study = figure->study;
    bool rightwards = study->properties[figure->property].higher_is_better;
    double last_x = INFINITY, last_y = INFINITY;
    for (size_t i = 0, listed = 0; i < figure->count && listed < LISTED; i++) {
        if (figure->blends[i].dominated)
            continue;
        listed++;
        double x = x_of(figure, i), y = y_of(figure, i);
        mx_report_blend_dot(study, &figure->blends[i], x, y, figure->plot.out);
        if (fabs(x - last_x) < 36 && fabs(y - last_y) < 13)
            continue;
        char rank[32];
        snprintf(rank, sizeof rank, "#%zu", i + 1);
        bool below = mx_plotted_falls(study) && y + 16 < figure->plot.top + HEIGHT;
        mx_svg_note(figure->plot.out, x + (rightwards ? 6 : -6), y + (below ? 9 : -9),
                    rightwards ? MX_ANCHOR_START : MX_ANCHOR_END, rank);
        last_x = x;
        last_y = y;
    }
}

/* Returns whether any lies on the axis. */
static bool draw_limits(const scatter *figure) {
    const mx_plot *plot = &figure->plot;
    bool any = false;
    for (int i = 0; i < figure->study->limit_count; i++) {
        const mx_mean_limit *limit = &figure->study->limits[i];
        double share = mx_axis_fraction(&plot->x, limit->value);
        if (limit->solvent >= 0 || limit->property != figure->property || !(share >= 0 && share <= 1))
            continue;
        fprintf(plot->out, "<path class=\"limit\" d=\"M%.1f %.0fv%d\" " LIMIT_STYLE "/>",
                mx_plot_x(plot, limit->value), plot->top, HEIGHT);
        any = true;
    }
    return any;
}

static mx_table *tabulate(const scatter *figure) {
    mx_table *table =
        mx_table_create_formatted("solvents,mean by mass,%s,dominated", mx_plotted_label(figure->study));
    for (const mx_rated_blend *blend = figure->blends; blend < figure->blends + figure->count; blend++) {
        mx_table_subset(table, figure->study, blend->record.solvents, blend->record.size);
        mx_figure_number(table, blend->mean);
        mx_figure_number(table, mx_plotted(figure->study, blend->record.objective));
        mx_table_flag(table, blend->dominated);
    }
    return table;
}

static void draw(scatter *figure, const mx_extent *means, const char *title) {
    const mx_study *study = figure->study;
    FILE *out = figure->plot.out;
    mx_extent values = {0};
    for (size_t i = 0; i < figure->count; i++)
        mx_extent_add(&values, mx_plotted(study, figure->blends[i].record.objective));
    mx_span span = mx_extent_span(&values, study, 100);
    char id[32], *label = mx_format("Mean %s, by mass", mx_svg_label(title, 70).text);
    bool logarithmic = means->low > 0 && means->high > LOGARITHMIC_RATIO * means->low;
    figure->plot.x = mx_axis_around(means->low, means->high, logarithmic, label);
    figure->plot.y = mx_axis_around(span.low, span.high, span.logarithmic, mx_plotted_label(study));
    snprintf(id, sizeof id, "property-%d", figure->property + 1);
    mx_figure_begin(out, id, 810, 402, "The objective of the distinct blends against a property");
    bool limited = draw_limits(figure);
    mx_plot_axes(&figure->plot);
    draw_staircase(figure);
    draw_crowd(figure, true);
    for (size_t i = 0; i < figure->count && i < NAMED_DOTS; i++)
        if (figure->blends[i].dominated)
            mx_report_blend_dot(study, &figure->blends[i], x_of(figure, i), y_of(figure, i), out);
    draw_crowd(figure, false);
    draw_front(figure);
    mx_svg_dot(out, 684, 34, MX_ORANGE);
    mx_svg_key(out, 686, 34, NULL, "non-dominated");
    fputs("<circle cx=\"684\" cy=\"58\" r=\"3\" fill=\"" OTHER_FILL "\"/>", out);
    mx_svg_key(out, 686, 58, NULL, "dominated");
    if (limited)
        mx_svg_line_key(out, 684, 82, LIMIT_STYLE, "limit");
    mx_figure_data(out, tabulate(figure));
    mx_figure_end(out,
                  "Taking a %s %s as better, no distinct blend improves on a marked one in one respect "
                  "without losing in the other. Numbers are ranks.%s%s",
                  study->properties[figure->property].higher_is_better ? "higher" : "lower", title,
                  strcmp(title, "chem21") ? ""
                                          : " The scale runs from 1, recommended, to 4, highly hazardous.",
                  values.high > figure->plot.y.high ? " Blends beyond the axis lie on its top edge." : "");
    free(label);
}

static void list_front(const scatter *figure, const char *title) {
    const mx_study *study = figure->study;
    mx_table *table = mx_blends_table(study, MX_FORMAT_TABLE);
    for (size_t i = 0; i < figure->count && mx_table_row_count(table) < LISTED; i++) {
        if (figure->blends[i].dominated)
            continue;
        mx_blends_add(table, MX_FORMAT_TABLE, study, NULL, i + 1, &figure->blends[i].record);
        json_object_set_new(mx_table_row(table, mx_table_row_count(table) - 1), "mean",
                            mx_json_number(figure->blends[i].mean));
    }
    if (figure->front_count > LISTED)
        mx_html_element(figure->plot.out, "p class=note", "The first %d of %zu non-dominated blends:", LISTED,
                        figure->front_count);
    char id[32], *headings = mx_format("rank=Rank\tsolvents=Solvents\tobjective=%s\tmean=%s\tmass_fractions="
                                       "Mass fractions\tnote=Note",
                                       study->problem->words.heading, title);
    snprintf(id, sizeof id, "front-%d", figure->property + 1);
    mx_html_table(figure->plot.out, id, table, headings, true);
    free(headings);
}

static void introduce(size_t count, bool whole, FILE *out) {
    fputs("<h2>Trade-offs</h2>\n", out);
    mx_html_element(out, "p class=note",
                    "%s %s distinct blends, each at the composition with the best objective. To give up some "
                    "of that for a property, set limits on it; mixenum search with --lower or --higher "
                    "proves the whole trade-off.",
                    whole ? "The" : "The best", mx_text_count(count).text);
}

/* A property that is the same for every blend leaves nothing to trade. */
void mx_report_trade_offs(const mx_study *study, const mx_distinct_ranking *ranking, bool whole, FILE *out) {
    for (int property = 0, drawn = 0; property < study->property_count; property++) {
        mx_rated_blend *blends = mx_property_rate(study, property, ranking->rows, ranking->count);
        scatter figure = {study, property, blends, ranking->count,
                          .plot = {.out = out, .left = 90, .top = 20, .width = WIDTH, .height = HEIGHT}};
        mx_extent means = {0};
        for (size_t i = 0; i < ranking->count; i++) {
            mx_extent_add(&means, blends[i].mean);
            figure.front_count += !blends[i].dominated;
        }
        if (means.high - means.low > MX_RECHECK_TOLERANCE * fabs(means.high)) {
            char *title = mx_property_title(&study->properties[property]);
            if (drawn++ == 0)
                introduce(ranking->count, whole, out);
            mx_html_element(out, "h3", "%s", title);
            draw(&figure, &means, title);
            list_front(&figure, title);
            free(title);
        }
        free(blends);
    }
}
