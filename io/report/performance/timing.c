/* Where each rank's time went. */
#include <math.h>

#include "io/output/format/text.h"
#include "io/report/sections.h"

enum { MAX_BARS = 128, ACTIVITIES = 3 };

static const char *const activity_names[ACTIVITIES] = {"solving", "writing", "waiting"};
static const char *const activity_fills[ACTIVITIES] = {MX_BLUE, MX_ORANGE, MX_GREY};

typedef struct {
    int first, count;                           /* of ranks */
    double seconds[ACTIVITIES], total, subsets; /* their means */
} bar;

/* Rank 0 keeps a bar to itself, as it is the master. */
static int gather_bars(const mx_run_facts *facts, int group, bar *bars) {
    int count = 0;
    for (int first = 0; first < facts->rank_count; first += bars[count++].count) {
        bar *mean = &bars[count];
        *mean = (bar){.first = first, .count = first ? (int)fmin(group, facts->rank_count - first) : 1};
        for (int i = 0; i < mean->count; i++) {
            const mx_rank_facts *rank = &facts->ranks[first + i];
            const double seconds[ACTIVITIES] = {rank->solving_seconds, rank->writing_seconds,
                                                rank->waiting_seconds};
            for (int activity = 0; activity < ACTIVITIES; activity++) {
                mean->seconds[activity] += seconds[activity] / mean->count;
                mean->total += seconds[activity] / mean->count;
            }
            mean->subsets += (double)rank->subsets / mean->count;
        }
    }
    return count;
}

static void draw_bar(const mx_plot *plot, const bar *mean, double middle, double width) {
    fprintf(plot->out,
            "<g class=\"rank\"><title>Rank %d%s: %s subsets; %.3g s solving, %.3g s writing, %.3g s "
            "waiting</title>",
            mean->first, mean->count > 1 ? " and the next, on average" : "",
            mx_text_count((uint64_t)llround(mean->subsets)).text, mean->seconds[0], mean->seconds[1],
            mean->seconds[2]);
    double below = 0;
    for (int activity = 0; activity < ACTIVITIES; activity++) {
        double top = mx_plot_y(plot, below + mean->seconds[activity]);
        mx_svg_box(plot->out, middle - width / 2, top, width, mx_plot_y(plot, below) - top,
                   activity_fills[activity]);
        below += mean->seconds[activity];
    }
    fputs("</g>\n", plot->out);
}

static mx_table *tabulate(const bar *bars, int count) {
    mx_table *table = mx_table_create("first rank,ranks,mean subsets,solving (s),writing (s),waiting (s)");
    for (const bar *mean = bars; mean < bars + count; mean++) {
        mx_table_integer(table, (uint64_t)mean->first);
        mx_table_integer(table, (uint64_t)mean->count);
        mx_figure_number(table, mean->subsets);
        for (int activity = 0; activity < ACTIVITIES; activity++)
            mx_figure_number(table, mean->seconds[activity]);
    }
    return table;
}

static void draw_ranks(const mx_run_facts *facts, FILE *out) {
    bar bars[MAX_BARS + 1];
    int group = (facts->rank_count + MAX_BARS - 1) / MAX_BARS, count = gather_bars(facts, group, bars);
    double longest = 0;
    for (int i = 0; i < count; i++)
        longest = fmax(longest, bars[i].total);
    mx_plot plot = {out,
                    90,
                    10,
                    fmin(560, 100 + 60 * count),
                    170,
                    {0, 1, false, 0, "Rank"},
                    mx_axis_fit(0, longest, false, 5, "Time (s)")};
    double pitch = plot.width / count;
    mx_figure_begin(out, "ranks", plot.width + 210, 232, "Time per rank");
    for (int i = 0; i < count; i++) {
        double middle = plot.left + (i + 0.5) * pitch;
        draw_bar(&plot, &bars[i], middle, fmin(0.8 * pitch, 56));
        if (i % (int)ceil(count / 12.0) == 0)
            mx_svg_text(out, middle, plot.top + plot.height + 14, MX_ANCHOR_MIDDLE, 0, "%d", bars[i].first);
    }
    mx_plot_axes(&plot);
    for (int activity = 0; activity < ACTIVITIES; activity++)
        mx_svg_key(out, plot.left + plot.width + 24, 66 - 22 * activity, activity_fills[activity],
                   activity_names[activity]);
    mx_figure_data(out, tabulate(bars, count));
    if (group > 1)
        mx_figure_end(out, "Time per rank. Each bar after the first is the mean of %d ranks.", group);
    else
        mx_figure_end(out, "Time per rank.");
}

void mx_report_timing(const mx_overview *overview, FILE *out) {
    const mx_run_facts *facts = overview->facts;
    if (facts->rank_count == 0 || !(facts->wall_seconds > 0))
        return;
    fputs("<h2>Run time</h2>\n", out);
    mx_html_element(
        out, "p", "%.*f s on %s rank%s%s: %s subsets per second.", facts->wall_seconds < 10 ? 2 : 0,
        facts->wall_seconds, mx_text_count((uint64_t)facts->rank_count).text,
        facts->rank_count == 1 ? "" : "s", facts->launches > 1 ? ", over several launches" : "",
        mx_text_count((uint64_t)llround((double)overview->total.covered / facts->wall_seconds)).text);
    draw_ranks(facts, out);
}
