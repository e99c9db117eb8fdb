/* The objective against composition, for one pair. */
#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "io/report/sections.h"
#include "nlp/solvers/forecast.h"
#include "nlp/solvers/landscape.h"
#include "nlp/solvers/measurement.h"

enum { EVEN_POINTS = 201, POINTS = EVEN_POINTS + 1, BISECTIONS = 8 };

typedef struct {
    const mx_study *study;
    mx_landscape *landscape;
    double x[POINTS]; /* the first solvent's fraction: evenly spaced, and the optimum among them */
    mx_sample samples[POINTS];
    double low[POINTS], high[POINTS]; /* the 90% interval; NaN unless the objective is a fitted solubility */
} curve;

static mx_sample sample_at(const curve *line, double x) {
    mx_sample sample = mx_landscape_sample(line->landscape, (double[]){x, 1 - x});
    sample.objective = mx_plotted(line->study, sample.objective);
    return sample;
}

static bool has_interval(const mx_study *study) {
    return study->solid.fit && study->problem->objective_at;
}

static mx_record blend_at(const mx_record *pair, double x, double objective) {
    mx_record record = *pair;
    record.blend[0] = x;
    record.blend[1] = 1 - x;
    record.objective = objective;
    return record;
}

static void trace(curve *line, const mx_record *pair) {
    for (int i = 0, even = 0; i < POINTS; i++) {
        double x = (double)even / (EVEN_POINTS - 1);
        bool optimum = i == even && (x >= pair->blend[0] || even == EVEN_POINTS - 1);
        line->x[i] = optimum ? pair->blend[0] : x;
        line->samples[i] = sample_at(line, line->x[i]);
        const mx_record record =
            blend_at(pair, line->x[i], has_interval(line->study) ? line->samples[i].objective : NAN);
        const mx_forecast range = mx_forecast_record(line->study, &record);
        line->low[i] = range.low;
        line->high[i] = isfinite(range.high) ? range.high : NAN;
        even += !optimum;
    }
}

typedef bool (*property)(mx_sample sample);

static bool is_unstable(mx_sample sample) {
    return sample.unstable;
}

static bool has_no_answer(mx_sample sample) {
    return isnan(sample.objective);
}

/* Where the property changes, between a point and the one before it. */
static double find_border(const curve *line, property holds, int point) {
    if (point == 0 || point == POINTS)
        return point ? 1 : 0;
    double before = line->x[point - 1], after = line->x[point];
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (before + after) / 2;
        *(holds(sample_at(line, middle)) == holds(line->samples[point]) ? &after : &before) = middle;
    }
    return (before + after) / 2;
}

/* Returns whether there are any. */
static bool shade_ranges(const mx_plot *plot, const curve *line, property holds, const char *attributes) {
    bool any = false;
    for (int i = 0; i < POINTS; i++) {
        int first = i;
        while (i < POINTS && holds(line->samples[i]))
            i++;
        if (i == first)
            continue;
        double left = mx_plot_x(plot, find_border(line, holds, first));
        double right = mx_plot_x(plot, find_border(line, holds, i));
        fprintf(plot->out, "<rect x=\"%.2f\" y=\"%.0f\" width=\"%.2f\" height=\"%.0f\" %s/>\n", left,
                plot->top, right - left, plot->height, attributes);
        any = true;
    }
    return any;
}

#define UNSTABLE_STYLE "class=\"unstable\" fill=\"url(#curve-hatch)\" stroke=\"" MX_ORANGE "\""
#define FEASIBLE_STYLE "stroke=\"" MX_BLUE "\" stroke-width=\"2.5\""
#define EXCLUDED_STYLE "stroke=\"" MX_BLUE "\" stroke-width=\"1.6\" stroke-dasharray=\"3 5\""
#define INTERVAL_STYLE "stroke=\"" MX_GREEN "\" stroke-width=\"1.2\""

/* Returns a bit for each constraint that excludes more than the ends. */
static unsigned draw_lines(const mx_plot *plot, const curve *line) {
    double all[POINTS], feasible[POINTS];
    unsigned excluded = 0;
    for (int i = 0; i < POINTS; i++) {
        all[i] = line->samples[i].objective;
        feasible[i] = line->samples[i].broken == MX_VIOLATES_NOTHING ? all[i] : NAN;
        if (i > 0 && i < POINTS - 1 && isnan(feasible[i]) && !isnan(all[i]))
            excluded |= 1U << line->samples[i].broken;
    }
    mx_plot_line(plot, line->x, all, POINTS, EXCLUDED_STYLE);
    mx_plot_line(plot, line->x, feasible, POINTS, "class=\"feasible\" " FEASIBLE_STYLE);
    return excluded;
}

/* The interval, and what was measured in the pair or in either solvent, at the study's temperature. */
static void draw_fit(const mx_plot *plot, const curve *line, const mx_record *pair) {
    const mx_study *study = line->study;
    mx_plot_line(plot, line->x, line->low, POINTS, INTERVAL_STYLE);
    mx_plot_line(plot, line->x, line->high, POINTS, INTERVAL_STYLE);
    for (int i = 0; i < study->solid.measurement_count; i++) {
        const mx_measurement *point = &study->solid.measurements[i];
        double first = mx_measured_share(study, point, pair->solvents[0]);
        if (point->censoring != MX_UNCENSORED ||
            fabs(point->temperature - study->temperature) > MX_SAME_TEMPERATURE ||
            first + mx_measured_share(study, point, pair->solvents[1]) < 1 - 1e-9)
            continue;
        const mx_record record = blend_at(pair, first, NAN);
        double value = study->problem->objective_at(study, &record, point->mole_fraction);
        mx_svg_dot(plot->out, mx_plot_x(plot, first),
                   mx_plot_y(plot, fmin(fmax(value, plot->y.low), plot->y.high)), "#fff");
    }
}

static void draw_legend(FILE *out, double x, double y, bool fitted, bool excluded, bool gaps, bool unstable) {
    mx_svg_star(out, x, y);
    mx_svg_key(out, x + 2, y, NULL, "optimum");
    mx_svg_line_key(out, x, y += 24, FEASIBLE_STYLE, "feasible");
    if (fitted) {
        mx_svg_line_key(out, x, y += 24, INTERVAL_STYLE, "90% interval");
        mx_svg_dot(out, x, y += 24, "#fff");
        mx_svg_key(out, x + 2, y, NULL, "measured");
    }
    if (excluded)
        mx_svg_line_key(out, x, y += 24, EXCLUDED_STYLE, "not allowed");
    if (gaps)
        mx_svg_key(out, x + 2, y += 24, MX_FAINT, "infeasible");
    if (unstable)
        mx_svg_key(out, x + 2, y + 24, "url(#curve-hatch)", "unstable");
}

char *mx_report_exclusions(const mx_study *study, unsigned constraints) {
    char *text = mx_allocate(1, 1);
    for (mx_constraint constraint = 0; constraint < MX_CONSTRAINT_COUNT; constraint++)
        if (constraints >> constraint & 1)
            mx_append(&text, "%s %s", *text ? ", or" : " A blend is not allowed where",
                      mx_constraint_describe(study, constraint));
    mx_append(&text, "%s", *text ? "." : "");
    return text;
}

static mx_table *tabulate(const curve *line) {
    mx_table *table = mx_table_create_formatted("first solvent's mole fraction,%s,unstable,feasible%s",
                                                mx_plotted_label(line->study),
                                                has_interval(line->study) ? ",low,high" : "");
    for (int i = 0; i < POINTS; i++) {
        mx_figure_number(table, line->x[i]);
        mx_report_sample(table, line->samples[i]);
        if (has_interval(line->study)) {
            mx_figure_number(table, line->low[i]);
            mx_figure_number(table, line->high[i]);
        }
    }
    return table;
}

void mx_report_sample(mx_table *table, mx_sample sample) {
    mx_figure_number(table, sample.objective);
    mx_table_flag(table, sample.unstable);
    mx_table_flag(table, sample.broken == MX_VIOLATES_NOTHING && !isnan(sample.objective));
}

void mx_report_curve(const mx_study *study, const mx_record *pair, const char *title, FILE *out) {
    const char *first = study->solvents[pair->solvents[0]].compound.name;
    const char *second = study->solvents[pair->solvents[1]].compound.name;
    curve line = {.study = study, .landscape = mx_landscape_create(study, pair)};
    trace(&line, pair);
    mx_extent extent = {0};
    mx_extent_add(&extent, mx_plotted(study, pair->objective));
    for (int i = 0; i < POINTS; i++) {
        mx_extent_add(&extent, line.samples[i].objective);
        mx_extent_add(&extent, line.low[i]);
        mx_extent_add(&extent, line.high[i]);
    }
    mx_span span = mx_extent_span(&extent, study, 4);
    char *label = mx_format("Mole fraction of %s in the solute-free blend", mx_svg_label(first, 36).text);
    mx_plot plot = {out,
                    90,
                    30,
                    540,
                    310,
                    mx_axis_fit(0, 1, false, 5, label),
                    mx_axis_around(span.low, span.high, span.logarithmic, mx_plotted_label(study))};

    mx_figure_begin(out, "best-pair", 770, 392, "The objective against composition for the best pair");
    mx_svg_define_hatch(out, "curve-hatch", 0.35);
    bool gaps = shade_ranges(&plot, &line, has_no_answer, "fill=\"" MX_FAINT "\"");
    bool unstable = shade_ranges(&plot, &line, is_unstable, UNSTABLE_STYLE);
    unsigned excluded = draw_lines(&plot, &line);
    char *exclusions = mx_report_exclusions(study, excluded);
    mx_plot_axes(&plot);
    mx_svg_text(out, plot.left, 12, MX_ANCHOR_START, 0, "\u2190 %s", mx_svg_label(second, 32).text);
    mx_svg_text(out, plot.left + plot.width, 12, MX_ANCHOR_END, 0, "%s \u2192", mx_svg_label(first, 32).text);
    mx_svg_star(out, mx_plot_x(&plot, pair->blend[0]), mx_plot_y(&plot, mx_plotted(study, pair->objective)));
    if (has_interval(study))
        draw_fit(&plot, &line, pair);
    draw_legend(out, 660, 44, has_interval(study), excluded, gaps, unstable);
    mx_figure_data(out, tabulate(&line));
    mx_figure_end(out, "%s, %s + %s. The optimum is %s, at a fraction of %.4f of %s. %s%s.%s%s", title, first,
                  second, mx_text_objective(study, pair->objective, true).text, pair->blend[0], first,
                  unstable ? "In the hatched range " : "No feasible blend was found to be unstable",
                  unstable ? study->problem->words.instability : "",
                  gaps ? " In the grey range no equilibrium meets the specification." : "", exclusions);
    free(exclusions);
    free(label);
    mx_landscape_free(line.landscape);
}
