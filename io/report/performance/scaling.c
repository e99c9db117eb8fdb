/* Speed-up and efficiency against ranks, and time against the size of the study. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/output/format/text.h"
#include "io/report/sections.h"

#define IDEAL_STYLE "stroke=\"#8a939d\" stroke-dasharray=\"5 4\""

static char *name_series(const mx_scaling_series *series) {
    const mx_timed_run *base = series->points[0].run;
    uint64_t subsets = series->weak ? base->subsets / (uint64_t)base->ranks : base->subsets;
    return mx_format("%s: %s subsets%s, %s", series->weak ? "weak" : "strong", mx_text_count(subsets).text,
                     series->weak ? " per rank" : "", mx_method_names[base->method]);
}

/* The speed of its slowest repeat, as a share of its own. */
static double slowest_share(const mx_scaling_point *point) {
    return point->run->seconds / point->slowest_seconds;
}

static void draw_series(const mx_plot *plot, const mx_scaling_series *series, bool efficiency,
                        const char *colour) {
    double *x = mx_allocate(2 * (size_t)series->count, sizeof *x), *y = x + series->count;
    for (int i = 0; i < series->count; i++) {
        x[i] = series->points[i].run->ranks;
        y[i] = efficiency ? 100 * series->points[i].efficiency : series->points[i].speed_up;
    }
    char *style = mx_format("stroke=\"%s\" stroke-width=\"2\"", colour);
    mx_plot_line(plot, x, y, series->count, style);
    char *bar_style = mx_format("class=\"spread\" stroke=\"%s\" stroke-width=\"5\" opacity=\"0.45\"", colour);
    for (int i = 0; i < series->count; i++) {
        if (series->points[i].repeats > 1)
            mx_plot_line(plot, (double[]){x[i], x[i]},
                         (double[]){y[i], y[i] * slowest_share(&series->points[i])}, 2, bar_style);
        mx_svg_dot(plot->out, mx_plot_x(plot, x[i]), mx_plot_y(plot, y[i]), colour);
    }
    free(bar_style);
    free(style);
    free(x);
}

/* Rank counts usually double, so ticks are at powers of two. */
static mx_axis doubling_axis(const mx_extent *extent, const char *label) {
    double first = floor(log2(extent->low)), last = fmax(ceil(log2(extent->high)), first + 1);
    return (mx_axis){exp2(first), exp2(last), true, exp2(ceil((last - first) / 7)), label};
}

static void tabulate_series(mx_table *table, const char *name, const mx_scaling_series *series) {
    for (const mx_scaling_point *point = series->points; point < series->points + series->count; point++) {
        mx_table_text(table, name);
        mx_table_integer(table, (uint64_t)point->run->ranks);
        mx_figure_number(table, point->speed_up);
        mx_figure_number(table, point->efficiency);
        mx_table_integer(table, (uint64_t)point->repeats);
        mx_figure_number(table, point->run->seconds);
        mx_figure_number(table, point->slowest_seconds);
    }
}

static void draw_scaling(const mx_scaling_series *series, int count, FILE *out) {
    mx_extent ranks = {0}, speed_ups = {0}, percentages = {0};
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < series[i].count; j++) {
            const mx_scaling_point *point = &series[i].points[j];
            mx_extent_add(&ranks, point->run->ranks);
            mx_extent_add(&speed_ups, point->run->ranks);
            mx_extent_add(&speed_ups, point->speed_up);
            mx_extent_add(&speed_ups, point->speed_up * slowest_share(point));
            mx_extent_add(&percentages, 100 * point->efficiency);
        }
    }
    mx_axis x = doubling_axis(&ranks, "Ranks");
    mx_plot plots[] = {
        {out, 70, 12, 330, 270, x, doubling_axis(&speed_ups, "Speed-up")},
        {out, 490, 12, 330, 270, x, mx_axis_fit(0, percentages.high + 1, false, 7, "Efficiency (%)")}};
    const double ends[] = {x.low, x.high}, full[] = {100, 100};
    int legend_rows = (count + 1) / 2;
    mx_figure_begin(out, "scaling", 846, 346 + 22 * legend_rows, "Speed-up and efficiency against ranks");
    for (int efficiency = 0; efficiency < 2; efficiency++) {
        mx_plot_axes(&plots[efficiency]);
        mx_plot_line(&plots[efficiency], ends, efficiency ? full : ends, 2, IDEAL_STYLE);
        for (int i = 0; i < count; i++)
            draw_series(&plots[efficiency], &series[i], efficiency, mx_series_colour(i));
    }
    mx_table *numbers = mx_table_create("series,ranks,speed_up,efficiency,repeats,seconds,slowest_seconds");
    for (int i = 0; i < count; i++) {
        char *name = name_series(&series[i]);
        tabulate_series(numbers, name, &series[i]);
        int row = i / 2;
        mx_svg_key(out, plots[i % 2].left + 7, 350 + 22 * row, mx_series_colour(i), name);
        free(name);
    }
    mx_figure_data(out, numbers);
    mx_figure_end(
        out, "Speed-up and efficiency in subsets per second, against each series' run on the fewest ranks, "
             "which counts as 100%% efficient. Dashed lines are ideal. Of repeated runs, the fastest counts, "
             "and a bar reaches down to the slowest.");
}

static void draw_cost(const mx_timed_run *runs, int count, FILE *out) {
    mx_extent subsets = {0}, costs = {0};
    for (int i = 0; i < count; i++) {
        mx_extent_add(&subsets, runs[i].complete ? (double)runs[i].subsets : NAN);
        mx_extent_add(&costs, runs[i].complete ? runs[i].seconds * runs[i].ranks : NAN);
    }
    if (!(subsets.low > 0 && subsets.high > subsets.low))
        return;
    mx_plot plot = {out,
                    90,
                    12,
                    440,
                    260,
                    mx_axis_fit(subsets.low, subsets.high, true, 7, "Subsets"),
                    mx_axis_fit(costs.low, costs.high, true, 6, "Wall time \u00d7 ranks (s)")};
    mx_figure_begin(out, "cost", 580, 324, "Time against the number of subsets");
    mx_plot_axes(&plot);
    mx_table *numbers = mx_table_create("subsets,rank_seconds");
    for (int i = 0; i < count; i++) {
        if (!runs[i].complete)
            continue;
        double cost = runs[i].seconds * runs[i].ranks;
        mx_svg_dot(out, mx_plot_x(&plot, (double)runs[i].subsets), mx_plot_y(&plot, cost), MX_BLUE);
        mx_table_integer(numbers, runs[i].subsets);
        mx_figure_number(numbers, cost);
    }
    mx_figure_data(out, numbers);
    mx_figure_end(out, "The cost of each run against the size of its study.");
}

static void add_run(mx_table *table, const mx_timed_run *run, const char *series,
                    const mx_scaling_point *point) {
    const char *slash = strrchr(run->path, '/');
    mx_table_text(table, slash ? slash + 1 : run->path);
    mx_table_text(table, series);
    mx_table_integer(table, (uint64_t)run->solvents);
    mx_table_integer(table, (uint64_t)run->max_size);
    mx_table_integer(table, run->subsets);
    mx_table_integer(table, (uint64_t)run->ranks);
    mx_table_number(table, run->seconds);
    mx_table_number(table, point ? point->speed_up : NAN);
    mx_table_number(table, point ? point->efficiency : NAN);
    if (point)
        mx_table_integer(table, (uint64_t)point->repeats);
    else
        mx_table_empty(table);
    mx_table_number(table, point && point->repeats > 1 ? point->slowest_seconds : NAN);
}

static void write_runs(const mx_timed_run *runs, int count, const mx_scaling_series *series, int series_count,
                       FILE *out) {
    const char *headings =
        "file=File\tseries=Series\tsolvents=Solvents\tmax_size=Largest "
        "size\tsubsets=Subsets\tranks=Ranks\tseconds=Time (s)\tspeed_up=Speed-up\tefficiency=Efficiency"
        "\trepeats=Repeats\tslowest=Slowest (s)";
    mx_table *table = mx_table_create(
        "file,series,solvents,max_size,subsets,ranks,seconds,speed_up,efficiency,repeats,slowest");
    bool *listed = mx_allocate((size_t)count, sizeof *listed);
    for (int i = 0; i < series_count; i++) {
        for (const mx_scaling_point *point = series[i].points; point < series[i].points + series[i].count;
             point++) {
            add_run(table, point->run, series[i].weak ? "weak" : "strong", point);
            listed[point->run - runs] = true;
        }
    }
    for (int i = 0; i < count; i++)
        if (!listed[i])
            add_run(table, &runs[i], runs[i].complete ? NULL : "unfinished, so left out", NULL);
    free(listed);
    mx_html_table(out, "runs", table, headings, true);
}

void mx_report_scaling(const mx_timed_run *runs, int count, FILE *out) {
    if (count < 2)
        return;
    mx_scaling_series *series = NULL;
    int series_count = mx_scaling_find_series(runs, count, &series);
    fputs("<h2>Scaling</h2>\n", out);
    mx_html_element(out, "p class=note",
                    "This section covers all %d files; the rest of the page describes the first.", count);
    if (series_count > 0)
        draw_scaling(series, series_count, out);
    else
        mx_html_element(out, "p",
                        "There is no speed-up to plot: that takes finished runs on different numbers of "
                        "ranks, of one study or of lists that give each rank about the same work.");
    draw_cost(runs, count, out);
    write_runs(runs, count, series, series_count, out);
    mx_scaling_free_series(series, series_count);
}
