/* Histograms of the objective, one for each size. */
#include <math.h>

#include "io/output/format/text.h"
#include "io/report/sections.h"

enum { MAX_BINS = 80, PANEL_HEIGHT = 96, PANEL_GAP = 30 };

typedef struct {
    const mx_study *study;
    mx_extent extent;
    mx_axis axis;
    int bin_count;
    uint64_t bins[MAX_BINS], total;
} histogram;

static void widen(void *context, const mx_score *score) {
    histogram *all = context;
    mx_extent_add(&all->extent, mx_plotted(all->study, score->objective));
}

static void count_score(void *context, const mx_score *score) {
    histogram *counts = context;
    if (score->status != MX_STATUS_OPTIMAL)
        return;
    double bin =
        counts->bin_count * mx_axis_fraction(&counts->axis, mx_plotted(counts->study, score->objective));
    counts->bins[(int)fmax(0, fmin(bin, counts->bin_count - 1))]++;
    counts->total++;
}

static void draw_panel(mx_plot *plot, const histogram *counts, const mx_record *best) {
    mx_plot_histogram(plot, counts->bins, counts->bin_count, NULL);
    mx_svg_text(plot->out, plot->left + plot->width + 12, plot->top + 10, MX_ANCHOR_START, 0, "%d solvent%s",
                best->size, best->size == 1 ? "" : "s");
    mx_svg_text(plot->out, plot->left + plot->width + 12, plot->top + 28, MX_ANCHOR_START, 0, "n = %s",
                mx_text_count(counts->total).text);
    mx_svg_star(plot->out,
                fmin(mx_plot_x(plot, mx_plotted(counts->study, best->objective)), plot->left + plot->width),
                plot->top - 11);
}

mx_code mx_report_spread(const mx_overview *overview, FILE *out, mx_error *error) {
    const mx_study *study = overview->study;
    histogram all = {.study = study};
    mx_code code = MX_OK;
    int sizes[MX_MAX_SIZE], panels = 0;
    for (int size = study->min_size; code == MX_OK && size <= study->max_size; size++) {
        code = mx_results_scan(overview->results, size, widen, &all, error);
        if (mx_overview_best(overview, size))
            sizes[panels++] = size;
    }
    mx_extent extent = all.extent;
    if (code != MX_OK || extent.count < 2)
        return code;

    mx_span span = mx_extent_span(&extent, study, 100);
    mx_axis axis = mx_axis_fit(span.low, span.high, span.logarithmic, 8, NULL);
    fputs("<h2>Spread of objectives</h2>\n", out);
    mx_figure_begin(out, "spread", 770, panels * (PANEL_HEIGHT + PANEL_GAP) + 50,
                    "Histograms of the objective");
    mx_table *numbers = mx_table_create("size,from,to,subsets");
    for (int i = 0; code == MX_OK && i < panels; i++) {
        histogram counts = {
            .study = study, .axis = axis, .bin_count = extent.count > 1000 ? MAX_BINS : MAX_BINS / 2};
        code = mx_results_scan(overview->results, sizes[i], count_score, &counts, error);
        mx_plot plot = {out, 90, PANEL_GAP + i * (PANEL_HEIGHT + PANEL_GAP), 560, PANEL_HEIGHT, axis, axis};
        plot.x.label = i == panels - 1 ? mx_plotted_label(study) : NULL;
        draw_panel(&plot, &counts, mx_overview_best(overview, sizes[i]));
        for (int bin = 0; bin < counts.bin_count; bin++) {
            mx_table_integer(numbers, (uint64_t)sizes[i]);
            mx_plot_tabulate_bin(&axis, counts.bins, counts.bin_count, bin, numbers);
        }
    }
    mx_figure_data(out, numbers);
    mx_svg_text(out, 16, (panels * (PANEL_HEIGHT + PANEL_GAP) + PANEL_GAP) / 2.0, MX_ANCHOR_MIDDLE, 90,
                "Subsets");
    mx_figure_end(
        out, "How the feasible subsets do, each at its best composition. Stars mark the best.%s%s",
        extent.high > axis.high ? " The last bar also holds all higher values." : "",
        mx_overview_dropped_rows(overview)
            ? " Only the rows that the file keeps are counted, so this is the best end of the spread."
            : "");
    return code;
}
