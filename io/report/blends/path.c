/* The path of a batch between the saturation curves of its two temperatures, over the regions that oil out.
 * The abscissa is the line of blends through both ends, or the temperature if there is no such line. */
#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "io/report/blends/liquor.h"
#include "io/report/drawing/contour.h"
#include "io/report/sections.h"

enum { CURVE_POINTS = 241, DIVISIONS = 64 };
#define SAME_BLEND 1e-4       /* in every mole fraction */
#define TEMPERATURE_MARGIN 10 /* K, on either side of the path */

#define HOT_STYLE "stroke=\"#b5306e\""
#define COLD_STYLE "stroke=\"" MX_BLUE "\""
#define SOLID " stroke-width=\"2.5\""
#define DOTTED " stroke-width=\"1.6\" stroke-dasharray=\"2 5\""
#define HOT_REGION_STYLE HOT_STYLE " stroke-dasharray=\"6 3\""
#define PATH_STYLE "stroke=\"" MX_INK "\" stroke-width=\"2\""
#define SPLIT_STYLE "stroke=\"" MX_ORANGE "\" stroke-opacity=\".55\" stroke-width=\"8\""

typedef struct {
    double x[CURVE_POINTS], all[CURVE_POINTS], stable[CURVE_POINTS];
} saturation_curve;

typedef struct {
    const mx_study *study;
    const mx_record *record;
    mx_liquor *liquor;
    mx_liquor_state path[MX_PATH_POINTS], start, end;
    int solvent;                 /* whose fraction is the abscissa, or -1 for the temperature */
    mx_liquor_state left, right; /* the ends of the abscissa */
    int curve_count;             /* the final temperature's comes first */
    saturation_curve curves[2];
    mx_plot plot;

    double temperature; /* of the region being drawn */
    bool splits[DIVISIONS + 1][DIVISIONS + 1];
} diagram;

static const char *name_of(const diagram *figure, int place) {
    return figure->study->solvents[figure->record->solvents[place]].compound.name;
}

static double abscissa_of(const diagram *figure, const mx_liquor_state *state) {
    return figure->solvent < 0 ? state->temperature : state->blend[figure->solvent];
}

/* From the start along the direction, as far as every fraction stays at least 0. */
static void extend(const diagram *figure, const double *direction, double sign, double *blend) {
    double reach = INFINITY;
    for (int i = 0; i < figure->record->size; i++)
        if (sign * direction[i] < -SAME_BLEND * SAME_BLEND)
            reach = fmin(reach, figure->start.blend[i] / fabs(direction[i]));
    for (int i = 0; i < figure->record->size; i++)
        blend[i] = fmax(0, figure->start.blend[i] + sign * reach * direction[i]);
}

static void choose_abscissa(diagram *figure) {
    double direction[MX_MAX_SIZE] = {0};
    int size = figure->record->size, most = 0;
    for (int i = 0; i < size; i++) {
        direction[i] = figure->end.blend[i] - figure->start.blend[i];
        most = direction[i] > direction[most] ? i : most;
    }
    figure->left = figure->right = figure->end;
    if (size != 2 && direction[most] < SAME_BLEND) {
        figure->solvent = -1;
        figure->left.temperature = fmax(figure->end.temperature - TEMPERATURE_MARGIN, 1);
        figure->right.temperature = figure->start.temperature + TEMPERATURE_MARGIN;
        return;
    }
    if (size == 2) {
        direction[most] = 1;
        direction[1 - most] = -1;
    }
    figure->solvent = most;
    extend(figure, direction, -1, figure->left.blend);
    extend(figure, direction, 1, figure->right.blend);
}

/* The share runs along the abscissa. The temperature is ignored if that is what varies. */
static mx_liquor_state state_at(const diagram *figure, double share, double temperature) {
    mx_liquor_state state = {.temperature = temperature};
    if (figure->solvent < 0)
        state.temperature = (1 - share) * figure->left.temperature + share * figure->right.temperature;
    for (int i = 0; i < figure->record->size; i++)
        state.blend[i] = (1 - share) * figure->left.blend[i] + share * figure->right.blend[i];
    return state;
}

static double temperature_of(const diagram *figure, int curve) {
    return curve ? figure->start.temperature : figure->end.temperature;
}

/* Returns the least mole fraction on them. */
static double trace_curves(diagram *figure) {
    double least = figure->end.solute;
    figure->curve_count = figure->solvent >= 0 && figure->start.temperature > figure->end.temperature ? 2 : 1;
    for (int k = 0; k < figure->curve_count; k++) {
        saturation_curve *curve = &figure->curves[k];
        for (int i = 0; i < CURVE_POINTS; i++) {
            mx_liquor_state state = state_at(figure, i / (CURVE_POINTS - 1.0), temperature_of(figure, k));
            curve->stable[i] = mx_liquor_saturate(figure->liquor, &state) ? state.solute : NAN;
            curve->all[i] = state.solute;
            curve->x[i] = abscissa_of(figure, &state);
            least = fmin(least, state.solute);
        }
    }
    return least;
}

static bool splits_at_point(const void *context, double i, double j) {
    const diagram *figure = context;
    mx_liquor_state state = state_at(figure, i / DIVISIONS, figure->temperature);
    state.solute = pow(figure->plot.y.low, 1 - j / DIVISIONS);
    return mx_liquor_splits(figure->liquor, &state);
}

static bool splits_at_node(const void *context, int i, int j) {
    return ((const diagram *)context)->splits[i][j];
}

/* Returns whether there is any. */
static bool draw_region(diagram *figure, int curve) {
    const mx_plot *plot = &figure->plot;
    double left = mx_plot_x(plot, abscissa_of(figure, &figure->left));
    mx_contour region = {.divisions = DIVISIONS,
                         .context = figure,
                         .holds_node = splits_at_node,
                         .holds_point = splits_at_point,
                         .origin = {left, plot->top + plot->height},
                         .along_i = {mx_plot_x(plot, abscissa_of(figure, &figure->right)) - left, 0},
                         .along_j = {0, -plot->height}};
    figure->temperature = temperature_of(figure, curve);
    for (int i = 0; i <= DIVISIONS; i++)
        for (int j = 0; j <= DIVISIONS; j++)
            figure->splits[i][j] = splits_at_point(figure, i, j);
    return curve ? mx_contour_draw(&region, plot->out, "none", "class=\"unstable-hot\" " HOT_REGION_STYLE)
                 : mx_contour_draw(&region, plot->out, "url(#path-hatch)",
                                   "class=\"unstable\" stroke=\"" MX_ORANGE "\"");
}

static void draw_end(const diagram *figure, bool is_start) {
    const mx_plot *plot = &figure->plot;
    const mx_liquor_state *state = is_start ? &figure->start : &figure->end;
    double x = mx_plot_x(plot, abscissa_of(figure, state)), y = mx_plot_y(plot, state->solute);
    bool on_right = x > plot->left + plot->width / 2;
    fprintf(plot->out, "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" r=\"5.5\" fill=\"%s\" " PATH_STYLE "/>",
            is_start ? "start" : "end", x, y, is_start ? "#fff" : MX_INK);
    mx_svg_note(plot->out, x + (on_right ? -10 : 10), y + (is_start ? -12 : 12),
                on_right ? MX_ANCHOR_END : MX_ANCHOR_START, is_start ? "start" : "end");
}

/* Returns whether part of it is two liquids. */
static bool draw_path(const diagram *figure) {
    double x[MX_PATH_POINTS], y[MX_PATH_POINTS], split[MX_PATH_POINTS];
    bool any = false;
    for (int i = 0; i < MX_PATH_POINTS; i++) {
        const mx_liquor_state *state = &figure->path[i];
        x[i] = abscissa_of(figure, state);
        y[i] = state->solute;
        split[i] = state->splits ? y[i] : NAN;
        any |= state->splits;
    }
    mx_plot_line(&figure->plot, x, split, MX_PATH_POINTS, "class=\"split\" " SPLIT_STYLE);
    mx_plot_line(&figure->plot, x, y, MX_PATH_POINTS, "class=\"path\" " PATH_STYLE);
    draw_end(figure, true);
    draw_end(figure, false);
    return any;
}

static mx_label at_temperature(const diagram *figure, const char *what, int curve) {
    mx_label label;
    snprintf(label.text, sizeof label.text, figure->solvent < 0 ? "%s" : "%s at %g K", what,
             temperature_of(figure, curve));
    return label;
}

/* With the legend. Returns whether any region oils out. */
static bool draw_contents(diagram *figure) {
    static const char *const styles[][2] = {{"class=\"cold\" " COLD_STYLE SOLID, COLD_STYLE DOTTED},
                                            {"class=\"hot\" " HOT_STYLE SOLID, HOT_STYLE DOTTED}};
    FILE *out = figure->plot.out;
    double x = 664, y = 12;
    bool cold_region = draw_region(figure, 0), hot_region = figure->curve_count > 1 && draw_region(figure, 1);
    mx_plot_axes(&figure->plot);
    for (int k = figure->curve_count - 1; k >= 0; k--) {
        const saturation_curve *curve = &figure->curves[k];
        mx_plot_line(&figure->plot, curve->x, curve->all, CURVE_POINTS, styles[k][1]);
        mx_plot_line(&figure->plot, curve->x, curve->stable, CURVE_POINTS, styles[k][0]);
        mx_svg_line_key(out, x, y += 24, k ? HOT_STYLE SOLID : COLD_STYLE SOLID,
                        at_temperature(figure, "saturated", k).text);
    }
    mx_svg_line_key(out, x, y += 24, PATH_STYLE, "straight path");
    if (draw_path(figure))
        mx_svg_line_key(out, x, y += 24, SPLIT_STYLE, "path in two liquids");
    if (hot_region)
        mx_svg_line_key(out, x, y += 24, HOT_REGION_STYLE, at_temperature(figure, "oils out", 1).text);
    if (cold_region)
        mx_svg_key(out, x + 2, y + 24, "url(#path-hatch)", at_temperature(figure, "oils out", 0).text);
    return cold_region || hot_region;
}

static void describe_blend(char **text, const diagram *figure, const double *blend) {
    for (int i = 0, named = 0; i < figure->record->size; i++) {
        if (blend[i] > 1 - SAME_BLEND)
            mx_append(text, "pure %s", name_of(figure, i));
        else if (blend[i] > SAME_BLEND)
            mx_append(text, "%s%.4f %s", named++ ? " + " : "", blend[i], name_of(figure, i));
    }
}

static void describe_saturated_route(char **text, const diagram *figure) {
    mx_liquor_state first = {0}, last = {0};
    for (int i = 1; i < MX_PATH_POINTS - 1; i++) {
        mx_liquor_state state = figure->path[i];
        if (mx_liquor_saturate(figure->liquor, &state))
            continue;
        first = first.temperature > 0 ? first : state;
        last = state;
    }
    mx_append(text, " A liquor that stays saturated on the way, as with seeds and slow change, ");
    if (first.temperature == 0)
        mx_append(text, "was found to stay one liquid.");
    else if (figure->solvent >= 0 &&
             fabs(abscissa_of(figure, &last) - abscissa_of(figure, &first)) > SAME_BLEND)
        mx_append(text, "splits between fractions of %.3f and %.3f of %s.", abscissa_of(figure, &first),
                  abscissa_of(figure, &last), name_of(figure, figure->solvent));
    else
        mx_append(text, "splits between %.1f and %.1f K.", first.temperature, last.temperature);
}

static char *write_caption(const diagram *figure, bool oils_out) {
    char *solvents = mx_subset_text(figure->study, figure->record->solvents, figure->record->size);
    char *text = mx_format("In %s, the dissolved mole fraction falls from %.4g to %.4g. ", solvents,
                           figure->start.solute, figure->end.solute);
    free(solvents);
    if (figure->solvent >= 0 && figure->record->size > 2) {
        mx_append(&text, "The blends lie on the line from ");
        describe_blend(&text, figure, figure->left.blend);
        mx_append(&text, " to ");
        describe_blend(&text, figure, figure->right.blend);
        mx_append(&text, ". ");
    }
    char *caution = figure->study->problem->words.caution(figure->study, figure->record);
    mx_append(
        &text,
        "The path is straight in mole fractions and temperature, though the logarithmic axis may bend it. ");
    if (caution || oils_out) {
        mx_append(&text, "%s", caution ? caution : "It was found to stay one liquid.");
        describe_saturated_route(&text, figure);
        mx_append(&text, " A curve is dotted where the saturated solution splits.");
    } else {
        mx_append(&text, "Neither it nor any other liquid in this plot was found to split.");
    }
    free(caution);
    return text;
}

static void add_point(mx_table *table, const char *line, double x, double temperature, double solute,
                      bool splits) {
    mx_table_text(table, line);
    mx_figure_number(table, x);
    mx_figure_number(table, temperature);
    mx_figure_number(table, solute);
    mx_table_flag(table, splits);
}

static mx_table *tabulate(const diagram *figure) {
    mx_table *table = mx_table_create("line,abscissa,temperature (K),dissolved mole fraction,splits");
    for (const mx_liquor_state *state = figure->path; state < figure->path + MX_PATH_POINTS; state++)
        add_point(table, "path", abscissa_of(figure, state), state->temperature, state->solute,
                  state->splits);
    for (int k = 0; k < figure->curve_count; k++) {
        const saturation_curve *curve = &figure->curves[k];
        for (int i = 0; i < CURVE_POINTS; i++)
            add_point(table, "saturation", curve->x[i],
                      figure->solvent < 0 ? curve->x[i] : temperature_of(figure, k), curve->all[i],
                      isnan(curve->stable[i]));
    }
    return table;
}

void mx_report_path(const mx_study *study, const mx_record *record, FILE *out) {
    diagram *figure = mx_allocate(1, sizeof *figure);
    figure->study = study;
    figure->record = record;
    figure->liquor = mx_allocate(1, sizeof *figure->liquor);
    figure->liquor->study = study;
    figure->liquor->record = record;
    study->problem->trace_path(study, record, figure->path);
    figure->start = figure->path[0];
    figure->end = figure->path[MX_PATH_POINTS - 1];
    choose_abscissa(figure);
    double least = trace_curves(figure);
    char id[32];
    char *x_label = figure->solvent < 0 ? mx_format("Temperature (K)")
                                        : mx_format("Mole fraction of %s in the solute-free blend",
                                                    mx_svg_label(name_of(figure, figure->solvent), 36).text);
    char *y_label = mx_format("Mole fraction of dissolved %s", mx_svg_label(study->fixed[0].name, 24).text);
    mx_axis x = mx_axis_fit(abscissa_of(figure, &figure->left), abscissa_of(figure, &figure->right), false, 7,
                            x_label);
    figure->plot = (mx_plot){out, 90, 24, 540, 350, x, mx_axis_fit(least / 1.5, 1, true, 8, y_label)};
    snprintf(id, sizeof id, "path-%d", record->size);
    mx_figure_begin(out, id, 830, 426, "Saturation curves, with the path from start to end");
    mx_svg_define_hatch(out, "path-hatch", 0.35);
    char *caption = write_caption(figure, draw_contents(figure));
    mx_figure_data(out, tabulate(figure));
    mx_figure_end(out, "%s", caption);
    free(caption);
    free(x_label);
    free(y_label);
    free(figure->liquor);
    free(figure);
}
