/* A counter-current process: its stages stepped off between the operating and equilibrium lines, and the
 * solvent that it needs against their number. */
#include "core/stages.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "io/output/results/stage_table.h"
#include "io/report/sections.h"

#define EQUILIBRIUM "stroke=\"" MX_BLUE "\" stroke-width=\"2\""
#define OPERATING "stroke=\"" MX_ORANGE "\" stroke-width=\"2\""
#define STEPS "stroke=\"" MX_INK "\" stroke-width=\"1\""

enum { WIDTH = 860, HEIGHT = 380, KEY_X = 660, KEY_Y = 44, KEY_STEP = 22, LABEL_ROOM = 14 };

static mx_plot frame(FILE *out, mx_axis x, mx_axis y) {
    return (mx_plot){out, 80, 24, 550, 300, x, y};
}

static double percent(const mx_study *study, const mx_stream *liquid) {
    return 100 * liquid->mass_fractions[study->solute];
}

static void draw_equilibrium(const mx_plot *plot, const mx_tie_line *lines, int count) {
    double x[MX_MAX_TIE_LINES], y[MX_MAX_TIE_LINES];
    for (int k = 0; k < count; k++) {
        x[k] = 100 * lines[k].raffinate;
        y[k] = x[k] <= plot->x.high ? 100 * lines[k].extract : NAN;
    }
    mx_plot_line(plot, x, y, count, EQUILIBRIUM);
}

/* The corners alternate: two streams that pass each other, then two that leave a stage. */
static void draw_steps(const mx_plot *plot, const double *x, const double *y, int stage_count) {
    double passing_x[MX_MAX_STAGES + 1], passing_y[MX_MAX_STAGES + 1], labelled = INFINITY;
    for (int j = 0; j <= stage_count; j++) {
        passing_x[j] = x[2 * j];
        passing_y[j] = y[2 * j];
    }
    mx_plot_line(plot, passing_x, passing_y, stage_count + 1, OPERATING);
    mx_plot_line(plot, x, y, 2 * stage_count + 1, STEPS);
    for (int j = 0; j < stage_count; j++) {
        double left = mx_plot_x(plot, x[2 * j + 1]), top = mx_plot_y(plot, y[2 * j + 1]);
        mx_svg_dot(plot->out, left, top, MX_BLUE);
        if (labelled - left > LABEL_ROOM)
            mx_svg_text(plot->out, (labelled = left) - 4, top - 10, MX_ANCHOR_END, 0, "%d", j + 1);
    }
}

static mx_table *tabulate_lines(const double *x, const double *y, int stage_count, const mx_tie_line *lines,
                                int line_count) {
    mx_table *table = mx_table_create("line,raffinate_wt_percent,extract_wt_percent");
    for (int k = 0; k <= 2 * stage_count; k++) {
        mx_table_text(table, k % 2 ? "stage" : "operating");
        mx_figure_number(table, x[k]);
        mx_figure_number(table, y[k]);
    }
    for (int k = 0; k < line_count; k++) {
        mx_table_text(table, "equilibrium");
        mx_figure_number(table, 100 * lines[k].raffinate);
        mx_figure_number(table, 100 * lines[k].extract);
    }
    return table;
}

static void draw_diagram(const mx_study *study, const mx_record *record, const mx_stage_streams *stages,
                         int count, FILE *out) {
    const mx_stream feed = mx_stream_of(study, record, study->problem->streams);
    double x[2 * MX_MAX_STAGES + 1] = {percent(study, &feed)}, y[2 * MX_MAX_STAGES + 1] = {0}, widest = x[0],
                                 highest = 0;
    for (int j = 0; j < count; j++) {
        x[2 * j + 1] = x[2 * j + 2] = percent(study, &stages[j].liquids[MX_RAFFINATE]);
        y[2 * j] = y[2 * j + 1] = percent(study, &stages[j].liquids[MX_EXTRACT]);
        widest = fmax(widest, x[2 * j + 1]);
        highest = fmax(highest, y[2 * j]);
    }
    mx_tie_line lines[MX_MAX_TIE_LINES];
    int line_count = study->problem->staging->tie_lines(study, record, lines);
    const char *solute = study->fixed[study->solute].name;
    char *x_label = mx_format("%s in the raffinate (wt%%)", mx_svg_label(solute, 32).text),
         *y_label = mx_format("%s in the extract (wt%%)", mx_svg_label(solute, 20).text);
    const mx_plot plot = frame(out, mx_axis_fit(0, widest, false, 6, x_label),
                               mx_axis_fit(0, 1.2 * highest, false, 6, y_label));
    mx_figure_begin(out, "stages", WIDTH, HEIGHT,
                    "The stages, stepped off between the operating and equilibrium lines");
    mx_plot_axes(&plot);
    draw_equilibrium(&plot, lines, line_count);
    draw_steps(&plot, x, y, count);
    mx_svg_line_key(out, KEY_X, KEY_Y, EQUILIBRIUM, "Equilibrium line");
    mx_svg_line_key(out, KEY_X, KEY_Y + KEY_STEP, OPERATING, "Operating line");
    mx_svg_line_key(out, KEY_X, KEY_Y + 2 * KEY_STEP, STEPS, "Stages");
    mx_figure_data(out, tabulate_lines(x, y, count, lines, line_count));
    char *solvents = mx_subset_text(study, record->solvents, record->size);
    mx_figure_end(
        out,
        "The stages with %s. The feed enters at the top right, and fresh solvent at the bottom left. The "
        "operating line joins the streams that pass each other. The equilibrium line follows this column's "
        "own mixtures, so it holds for this blend and flow only.",
        solvents);
    free(solvents);
    free(x_label);
    free(y_label);
}

static void draw_solvent_needed(const mx_study *study, const mx_record *record, int stage_count, FILE *out) {
    double stages[MX_MAX_STAGES], masses[MX_MAX_STAGES];
    int count = study->problem->staging->solvent_needed(study, record, masses);
    mx_extent extent = {0};
    for (int k = 0; k < count; k++) {
        stages[k] = k + 1;
        mx_extent_add(&extent, masses[k]);
    }
    if (extent.count == 0)
        return;
    const mx_plot plot = frame(
        out, (mx_axis){0, count + 1, false, count > 12 ? 2 : 1, "Equilibrium stages"},
        mx_axis_around(extent.low, extent.high, extent.high > 8 * extent.low, "Solvent (kg per kg of feed)"));
    mx_figure_begin(out, "solvent-needed", WIDTH, HEIGHT, "The solvent needed against the number of stages");
    mx_plot_axes(&plot);
    mx_plot_line(&plot, stages, masses, count, EQUILIBRIUM);
    for (int k = 0; k < count; k++)
        if (!isnan(masses[k]))
            mx_svg_dot(out, mx_plot_x(&plot, stages[k]), mx_plot_y(&plot, masses[k]),
                       k + 1 == stage_count ? MX_ORANGE : MX_BLUE);
    mx_table *table = mx_table_create("stages,solvent_mass");
    for (int k = 0; k < count; k++) {
        mx_table_integer(table, (uint64_t)k + 1);
        mx_figure_number(table, masses[k]);
    }
    mx_figure_data(out, table);
    mx_svg_key(out, KEY_X, KEY_Y, MX_ORANGE, "This study's stages");
    mx_figure_end(out,
                  "The least mass of these solvents that meets every limit, with the blend chosen anew for "
                  "each number of stages.%s",
                  extent.count < (uint64_t)count ? " Where a point is missing, no feasible one was found."
                                                 : "");
}

void mx_report_stages(const mx_study *study, const mx_record *record, FILE *out) {
    const mx_staging *staging = study->problem->staging;
    mx_stage_streams stages[MX_MAX_STAGES];
    int count = record && staging ? staging->trace(study, record, stages) : 0;
    if (count == 0)
        return;
    fputs("<h2>Stages</h2>\n", out);
    draw_diagram(study, record, stages, count, out);
    mx_html_table(out, "stage-table", mx_stage_table(study, record),
                  "stage=Stage\textract_kg/h=Extract (kg/h)\traffinate_kg/h=Raffinate (kg/h)\t"
                  "solute_in_extract=Solute in extract\tsolute_in_raffinate=Solute in raffinate\t"
                  "carrier_in_extract=Carrier in extract\tsolvent_in_raffinate=Solvent in raffinate",
                  false);
    mx_html_element(out, "p class=note", "The liquids that leave each stage, with their mass fractions.");
    draw_solvent_needed(study, record, count, out);
}
