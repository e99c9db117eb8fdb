/* A fitted solute beside its measurements. */
#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "io/output/results/measured.h"
#include "io/report/sections.h"
#include "nlp/solvers/forecast.h"
#include "nlp/solvers/measurement.h"

enum { ROW_HEIGHT = 22, LABEL_CHARACTERS = 30 };

#define INTERVAL_STYLE "stroke=\"" MX_BLUE "\" stroke-width=\"2.5\""

typedef struct {
    const mx_measurement *point;
    double fitted;
    mx_forecast range;
} row;

static row fit_at(const mx_study *study, const mx_measurement *point, mx_mixture *mixture) {
    const mx_isotherm isotherm = mx_isotherm_of_point(study, point, mixture);
    double fitted = mx_isotherm_solubility(&isotherm, point->blend);
    return (row){point, fitted, mx_forecast_point(study, point, fitted)};
}

static mx_axis hold_rows(const row *rows, int count) {
    mx_extent extent = {0};
    for (int i = 0; i < count; i++) {
        mx_extent_add(&extent, rows[i].point->mole_fraction);
        mx_extent_add(&extent, rows[i].range.low);
        mx_extent_add(&extent, rows[i].range.high);
    }
    return mx_axis_fit(extent.low, extent.high, true, 6, "Solubility (mole fraction)");
}

static void draw_label(const mx_plot *plot, const mx_measurement *point, double y) {
    char *label = mx_format("%s", mx_svg_label(point->solvent, LABEL_CHARACTERS).text);
    for (int j = 0; j < point->size && point->size > 1; j++)
        mx_append(&label, "%s%.0f", j ? ":" : " ", 100 * point->blend[j]);
    mx_svg_text(plot->out, plot->left - 10, y, MX_ANCHOR_END, 0, "%s, %.0f K", label, point->temperature);
    free(label);
}

static void draw_row(const mx_plot *plot, const mx_solid *solid, const row *entry, double y) {
    const mx_measurement *point = entry->point;
    double x = mx_plot_x(plot, point->mole_fraction);
    draw_label(plot, point, y);
    fprintf(plot->out, "<path d=\"M%.1f %.1fH%.1fM%.1f %.1fv14\" " INTERVAL_STYLE "/>",
            mx_plot_x(plot, entry->range.low), y, mx_plot_x(plot, entry->range.high),
            mx_plot_x(plot, entry->fitted), y - 7);
    mx_svg_dot(plot->out, x, y, mx_solid_is_outlier(solid, point) ? MX_ORANGE : "#fff");
    if (point->censoring != MX_UNCENSORED)
        mx_svg_note(plot->out, x + (point->censoring == MX_LESS_THAN ? -12 : 12), y, MX_ANCHOR_MIDDLE,
                    point->censoring == MX_LESS_THAN ? "\u2190" : "\u2192");
}

static void draw_legend(FILE *out, double x, double y) {
    mx_svg_line_key(out, x, y, INTERVAL_STYLE, "fit, with its 90% interval");
    mx_svg_dot(out, x + 205, y, "#fff");
    mx_svg_key(out, x + 202, y, NULL, "measured");
    mx_svg_dot(out, x + 310, y, MX_ORANGE);
    mx_svg_key(out, x + 307, y, NULL, "outlier");
}

static mx_table *tabulate(const row *rows, int count) {
    mx_table *table = mx_table_create("solvents,blend,temperature (K),limit,measured,fitted,low,high");
    for (const row *entry = rows; entry < rows + count; entry++) {
        mx_table_text(table, entry->point->solvent);
        mx_table_blend(table, entry->point->blend, entry->point->size);
        mx_figure_number(table, entry->point->temperature);
        mx_table_text(table, mx_measured_limit_sign(entry->point));
        mx_figure_number(table, entry->point->mole_fraction);
        mx_figure_number(table, entry->fitted);
        mx_figure_number(table, entry->range.low);
        mx_figure_number(table, entry->range.high);
    }
    return table;
}

void mx_report_fit(const mx_study *study, FILE *out) {
    const mx_solid *solid = &study->solid;
    int count = solid->measurement_count;
    if (!solid->fit || count == 0)
        return;
    row *rows = mx_allocate((size_t)count, sizeof *rows);
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    for (int i = 0; i < count; i++)
        rows[i] = fit_at(study, &solid->measurements[i], mixture);
    free(mixture);

    const mx_plot plot = {out, 320, 34, 420, (count + 1) * ROW_HEIGHT, hold_rows(rows, count), {.high = 1}};
    fputs("<h2>The fit and its measurements</h2>\n", out);
    mx_figure_begin(out, "fit", 770, plot.top + plot.height + 52, "The fitted and the measured solubilities");
    mx_plot_axes(&plot);
    for (int i = 0; i < count; i++)
        draw_row(&plot, solid, &rows[i], plot.top + (i + 1) * ROW_HEIGHT);
    draw_legend(out, plot.left + 10, 14);
    mx_figure_data(out, tabulate(rows, count));
    mx_figure_end(
        out, "Each measurement beside the fit; blends are in mol%%, and an arrow marks a mere limit. The fit "
             "has a correction for each solvent, so it meets most measurements. That says nothing of other "
             "solvents: their intervals are in the rankings, and are much wider.");
    mx_html_table(out, "measured", mx_measured_table(study, MX_FORMAT_TABLE),
                  "solvent=Solvents\tblend=Mole fractions\ttemperature=Temperature (K)\tlimit=Limit\t"
                  "mole_fraction=Solubility (mole fraction)\tresidual=ln(measured / fitted)\toutlier=Outlier",
                  false);
    free(rows);
}
