/* Heat maps of solvent pairs: a labelled one of the leading solvents, and an overview of a long list. Where
 * the required solvents leave room for only one more, a dot plot takes their place. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/output/format/text.h"
#include "io/report/blends/pair_matrix.h"
#include "io/report/sections.h"

enum { LABELLED = 24, WITH_VALUES = 12, SURVEYED = 300, LABEL_LENGTH = 28, PARTNER_PITCH = 22 };

/* A cell's shade is its band if it is optimal, and otherwise follows the bands. */
enum { NO_ROW = MX_MAX_BANDS + MX_STATUS_COUNT, SHADE_COUNT };
static const char *const other_fills[] = {"", MX_GREY, "#d9b8dc", MX_ORANGE, "#e3d3b4", "#fff"};
static const char *const other_names[] = {"",       "infeasible", "missing parameters",
                                          "failed", "excluded",   "no row"};

typedef struct {
    const mx_overview *overview;
    const mx_study *study;
    mx_pair_matrix matrix;
    char *required; /* their names; NULL if there are none */
    mx_bands bands;
    bool used[SHADE_COUNT];
    double left, top, pitch;
    FILE *out;
} heat_map;

static int shade_at(const heat_map *map, int row, int column) {
    const mx_pair_cell *cell = mx_pair_matrix_at(&map->matrix, row, column);
    if (!cell->known)
        return NO_ROW;
    return cell->status == MX_STATUS_OPTIMAL
               ? mx_bands_find(&map->bands, mx_plotted(map->study, cell->objective))
               : MX_MAX_BANDS + (int)cell->status;
}

static const char *fill_of(const heat_map *map, int shade) {
    return shade < MX_MAX_BANDS ? map->bands.colours[shade] : other_fills[shade - MX_MAX_BANDS];
}

static const char *name_at(const heat_map *map, int place) {
    return map->study->solvents[map->matrix.solvents[place]].compound.name;
}

static mx_label label_at(const heat_map *map, int place) {
    const char *state = mx_solvent_state(map->study, &map->study->solvents[map->matrix.solvents[place]]);
    mx_label label = mx_svg_label(name_at(map, place), LABEL_LENGTH);
    size_t length = strlen(label.text);
    if (state)
        snprintf(label.text + length, sizeof label.text - length, " (%s)", state);
    return label;
}

/* In characters. */
static int longest_label(const heat_map *map) {
    int longest = 0;
    for (int i = 0; i < map->matrix.count; i++)
        longest = (int)fmax(longest, mx_text_width(label_at(map, i).text));
    return longest;
}

static int ascending(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The worst twentieth shares one band, so that a few poor solvents do not use up the colours. */
static mx_bands choose_bands(const mx_pair_matrix *matrix, const mx_study *study) {
    size_t cells = (size_t)matrix->count * (size_t)(matrix->count + 1) / 2, count = 0;
    double *values = mx_allocate(cells, sizeof *values);
    for (size_t i = 0; i < cells; i++)
        if (!isnan(matrix->cells[i].objective))
            values[count++] = mx_plotted(study, matrix->cells[i].objective);
    qsort(values, count, sizeof *values, ascending);
    size_t worst = count / 20, first = mx_plotted_falls(study) ? 0 : worst;
    mx_extent extent = {0};
    for (size_t i = 0; i < count - worst; i++)
        mx_extent_add(&extent, values[first + i]);
    mx_bands bands = mx_bands_create(&extent, study);
    bands.open_below = count > 0 && values[0] < bands.edges[0];
    bands.open_above = count > 0 && values[count - 1] > bands.edges[bands.count];
    free(values);
    return bands;
}

static void choose_shades(heat_map *map) {
    map->bands = choose_bands(&map->matrix, map->study);
    for (int row = 0; row < map->matrix.count; row++)
        for (int column = 0; column <= row; column++)
            map->used[shade_at(map, row, column)] = true;
}

/* Both must be known alone; one that is infeasible alone is beaten by any pair. */
static bool beats_both(const heat_map *map, int row, int column) {
    const mx_pair_cell *pair = mx_pair_matrix_at(&map->matrix, row, column);
    const mx_pair_cell *a = mx_pair_matrix_at(&map->matrix, row, row);
    const mx_pair_cell *b = mx_pair_matrix_at(&map->matrix, column, column);
    return a->known && b->known &&
           mx_study_beats(map->study, pair->objective, a->objective, MX_DEFAULT_MIN_GAIN) &&
           mx_study_beats(map->study, pair->objective, b->objective, MX_DEFAULT_MIN_GAIN);
}

static mx_label short_value(const heat_map *map, const mx_pair_cell *cell) {
    mx_label label;
    double value = mx_plotted(map->study, cell->objective), size = fabs(value);
    snprintf(label.text, sizeof label.text,
             size < 1e-3 || size >= 1e5 ? "%.1e"
             : size < 1                 ? "%.4f"
             : size < 999               ? "%#.4g"
                                        : "%.0f",
             value);
    return label;
}

/* Opens the cell's group, with what it shows under the pointer. */
static void begin_cell(const heat_map *map, int row, int column) {
    const mx_pair_cell *cell = mx_pair_matrix_at(&map->matrix, row, column);
    int shade = shade_at(map, row, column);
    fputs("<g class=\"cell\"><title>", map->out);
    if (map->required)
        mx_html_text(map->out, "%s + ", map->required);
    mx_html_text(map->out, "%s%s%s: ", name_at(map, column), row == column ? "" : " + ",
                 row == column ? "" : name_at(map, row));
    fprintf(map->out, "%s%s%s</title>",
            shade < MX_MAX_BANDS ? mx_text_objective(map->study, cell->objective, true).text
                                 : other_names[shade - MX_MAX_BANDS],
            cell->unstable ? ", unstable" : "", cell->predicted ? ", predicted" : "");
}

static void mark_unstable(FILE *out, double left, double top) {
    fprintf(out, "<path d=\"M%.1f %.1fh10l-10 10z\" fill=\"" MX_ORANGE "\"/>", left, top);
}

static void mark_predicted(FILE *out, double right, double bottom) {
    fprintf(out, "<path d=\"M%.1f %.1fh-8l8-8z\" fill=\"#cc79a7\"/>", right, bottom);
}

/* Returns whether the cell got a dot. */
static bool draw_cell(const heat_map *map, int row, int column) {
    FILE *out = map->out;
    const mx_pair_cell *cell = mx_pair_matrix_at(&map->matrix, row, column);
    int shade = shade_at(map, row, column);
    double x = map->left + column * map->pitch, y = map->top + row * map->pitch, side = map->pitch - 1;
    bool valued = map->matrix.count <= WITH_VALUES, dotted = beats_both(map, row, column);
    begin_cell(map, row, column);
    mx_svg_box(out, x, y, side, side, shade == NO_ROW ? MX_FAINT : fill_of(map, shade));
    if (shade == NO_ROW)
        mx_svg_box(out, x + 1, y + 1, side - 2, side - 2, fill_of(map, shade));
    if (cell->unstable)
        mark_unstable(out, x, y);
    if (cell->predicted)
        mark_predicted(out, x + side, y + side);
    if (valued && shade < MX_MAX_BANDS) {
        fprintf(out, "<g font-size=\"11.5\" fill=\"%s\">", map->bands.dark[shade] ? "#fff" : MX_INK);
        mx_svg_text(out, x + map->pitch / 2, y + map->pitch / 2, MX_ANCHOR_MIDDLE, 0, "%s",
                    short_value(map, cell).text);
        fputs("</g>", out);
    }
    if (dotted)
        mx_svg_dot(out, x + (valued ? side - 8 : side / 2), y + (valued ? 8 : side / 2), "#fff");
    fputs("</g>\n", out);
    return dotted;
}

/* In the empty upper right half. Returns where a further key would go. */
static double draw_legend(const heat_map *map, double key_x) {
    double side = map->matrix.count * map->pitch, y = map->top + 8;
    mx_bands_draw(&map->bands, map->out, fmax(map->left + side, key_x + 150) + 20, map->top + 4,
                  fmax(side * 0.6, 190), mx_plotted_label(map->study));
    for (int shade = MX_MAX_BANDS; shade < SHADE_COUNT; shade++) {
        if (map->used[shade]) {
            mx_svg_key(map->out, key_x, y, fill_of(map, shade), other_names[shade - MX_MAX_BANDS]);
            y += 22;
        }
    }
    return y;
}

static bool is_partial(const heat_map *map) {
    return map->matrix.count + map->matrix.required_count < map->study->solvent_count;
}

/* The lower triangle, or the diagonal alone. */
static mx_table *tabulate(const heat_map *map, bool with_pairs) {
    char *columns = mx_format("number,solvent");
    for (int column = 0; with_pairs && column < map->matrix.count; column++)
        mx_append(&columns, ",with %d", column + 1);
    mx_table *table = mx_table_create_formatted("%s%s%s", columns, with_pairs ? "" : ",",
                                                with_pairs ? "" : mx_plotted_label(map->study));
    for (int row = 0; row < map->matrix.count; row++) {
        mx_table_integer(table, (uint64_t)row + 1);
        mx_table_text(table, name_at(map, row));
        for (int column = with_pairs ? 0 : row; column < (with_pairs ? map->matrix.count : row + 1); column++)
            mx_figure_number(
                table, column > row
                           ? NAN
                           : mx_plotted(map->study, mx_pair_matrix_at(&map->matrix, row, column)->objective));
    }
    free(columns);
    return table;
}

static void draw_labelled(heat_map *map) {
    FILE *out = map->out;
    int count = map->matrix.count, longest = longest_label(map);
    map->left = 16 + 7.4 * longest;
    map->top = 10;
    map->pitch = count <= WITH_VALUES ? 52 : floor(600.0 / count);
    double side = count * map->pitch, key_x = map->left + fmax(side - 150, fmin(side, 3 * 52) + 16);
    mx_figure_begin(out, "pairs", fmax(map->left + side, key_x + 150) + 130,
                    fmax(side + 36 + 5.3 * longest, 220), "Heat map of solvent pairs");
    bool dotted = false, unstable = false, predicted = false;
    for (int row = 0; row < count; row++) {
        double middle = (row + 0.5) * map->pitch;
        mx_label label = label_at(map, row);
        mx_svg_text(out, map->left - 7, map->top + middle, MX_ANCHOR_END, 0, "%s", label.text);
        mx_svg_text(out, map->left + middle, map->top + side + 8, MX_ANCHOR_END, 45, "%s", label.text);
        for (int column = 0; column <= row; column++) {
            dotted |= draw_cell(map, row, column);
            unstable |= mx_pair_matrix_at(&map->matrix, row, column)->unstable;
            predicted |= mx_pair_matrix_at(&map->matrix, row, column)->predicted;
        }
    }
    double y = draw_legend(map, key_x);
    if (dotted) {
        mx_svg_dot(out, key_x, y, "#fff");
        mx_svg_key(out, key_x, y, NULL, map->required ? "beats both additions" : "beats both alone");
        y += 22;
    }
    if (unstable) {
        mark_unstable(out, key_x - 5, y - 5);
        mx_svg_key(out, key_x, y, NULL, "unstable");
        y += 22;
    }
    if (predicted) {
        mark_predicted(out, key_x + 4, y + 4);
        mx_svg_key(out, key_x, y, NULL, "predicted");
    }
    mx_figure_data(out, tabulate(map, true));
    mx_figure_end(
        out, "Each pair%s%s at its best composition, with %s on the diagonal; darker is better.%s",
        map->required ? " added to " : "", map->required ? map->required : "",
        map->required ? "one solvent added" : "the solvents alone",
        is_partial(map)
            ? " Shown are the solvents of the best distinct pairs, and those that do best on the diagonal."
            : "");
}

static void draw_partner(const heat_map *map, const mx_plot *plot, int place) {
    const mx_pair_cell *cell = mx_pair_matrix_at(&map->matrix, place, place);
    int shade = shade_at(map, place, place);
    double y = plot->top + (place + 0.5) * PARTNER_PITCH, right = plot->left + plot->width;
    begin_cell(map, place, place);
    mx_svg_text(map->out, plot->left - 7, y, MX_ANCHOR_END, 0, "%s", label_at(map, place).text);
    mx_svg_line(map->out, plot->left, y, right, y, MX_FAINT);
    if (shade < MX_MAX_BANDS) {
        mx_svg_dot(map->out, fmin(mx_plot_x(plot, mx_plotted(map->study, cell->objective)), right), y,
                   cell->unstable ? MX_ORANGE : MX_BLUE);
        mx_svg_text(map->out, right + 10, y, MX_ANCHOR_START, 0, "%s at %.1f mol%%%s%s",
                    short_value(map, cell).text, 100 * cell->share, cell->unstable ? ", unstable" : "",
                    cell->predicted ? ", predicted" : "");
    } else {
        mx_svg_text(map->out, right + 10, y, MX_ANCHOR_START, 0, "%s", other_names[shade - MX_MAX_BANDS]);
    }
    fputs("</g>\n", map->out);
}

static void draw_partners(heat_map *map) {
    const mx_study *study = map->study;
    const mx_record *alone = mx_overview_best(map->overview, map->matrix.required_count);
    int count = map->matrix.count;
    mx_extent extent = {0};
    mx_extent_add(&extent, alone ? mx_plotted(study, alone->objective) : NAN);
    for (int i = 0; i < count; i++)
        mx_extent_add(&extent, mx_plotted(study, mx_pair_matrix_at(&map->matrix, i, i)->objective));
    mx_span span = mx_extent_span(&extent, study, 30);
    mx_plot plot = {map->out,
                    26 + 7.4 * longest_label(map),
                    24,
                    440,
                    count * PARTNER_PITCH,
                    mx_axis_around(span.low, span.high, span.logarithmic, mx_plotted_label(study)),
                    {0, 1, false, 0, NULL}};
    mx_figure_begin(map->out, "pairs", plot.left + plot.width + 270, plot.top + plot.height + 52,
                    "The partners of the required solvents");
    mx_plot_axes(&plot);
    if (alone) {
        double x = fmin(mx_plot_x(&plot, mx_plotted(study, alone->objective)), plot.left + plot.width);
        mx_svg_line(map->out, x, plot.top - 5, x, plot.top + plot.height, MX_GREEN);
        mx_svg_note(map->out, x, plot.top - 13, MX_ANCHOR_MIDDLE, "nothing added");
    }
    for (int place = 0; place < count; place++)
        draw_partner(map, &plot, place);
    mx_figure_data(map->out, tabulate(map, false));
    mx_figure_end(map->out, "%s added to %s, at its best share of the blend; the best come first.",
                  is_partial(map) ? "The leading solvents, each" : "Each solvent", map->required);
}

/* One path for each shade, with a stroke for each run of equal cells, keeps 45,000 cells small. */
static void draw_runs(const heat_map *map, int shade) {
    fprintf(map->out, "<path stroke=\"%s\" d=\"", fill_of(map, shade));
    for (int row = 0; row < map->matrix.count; row++) {
        for (int column = 0; column <= row; column++) {
            int start = column;
            while (column <= row && shade_at(map, row, column) == shade)
                column++;
            if (column > start)
                fprintf(map->out, "M%d %d.5h%d", start, row, column - start);
        }
    }
    fputs("\"/>\n", map->out);
}

static void draw_overview(heat_map *map) {
    FILE *out = map->out;
    int count = map->matrix.count;
    map->left = 70;
    map->top = 10;
    map->pitch = floor(620.0 / count);
    double side = count * map->pitch, step = mx_axis_fit(0, count, false, 10, NULL).step;
    const char *label = map->required ? "Solvents, best addition first" : "Solvents, best alone first";
    mx_figure_begin(out, "all-pairs", map->left + side + 130, side + 62, "Heat map of all solvent pairs");
    fprintf(out, "<g transform=\"translate(%.0f %.0f) scale(%.0f)\" shape-rendering=\"crispEdges\">\n",
            map->left, map->top, map->pitch);
    for (int shade = 0; shade < NO_ROW; shade++)
        if (map->used[shade])
            draw_runs(map, shade);
    fputs("</g>\n", out);
    for (int tick = 0; tick <= count; tick += (int)step) {
        int place = tick ? tick : 1;
        double offset = (place - 0.5) * map->pitch, bottom = map->top + side;
        mx_svg_line(out, map->left - 5, map->top + offset, map->left, map->top + offset, MX_INK);
        mx_svg_text(out, map->left - 8, map->top + offset, MX_ANCHOR_END, 0, "%d", place);
        mx_svg_line(out, map->left + offset, bottom, map->left + offset, bottom + 5, MX_INK);
        mx_svg_text(out, map->left + offset, bottom + 16, MX_ANCHOR_MIDDLE, 0, "%d", place);
    }
    mx_svg_text(out, map->left - 48, map->top + side / 2, MX_ANCHOR_MIDDLE, 90, "%s", label);
    mx_svg_text(out, map->left + side / 2, map->top + side + 38, MX_ANCHOR_MIDDLE, 0, "%s", label);
    draw_legend(map, map->left + side - 150);
    mx_figure_data(out, tabulate(map, true));
    mx_figure_end(out, "The same for %s %d solvents.", is_partial(map) ? "the leading" : "all", count);
    fputs("<details><summary>The solvents in this order</summary><ol>\n", out);
    for (int place = 0; place < count; place++)
        mx_html_element(out, "li", "%s", name_at(map, place));
    fputs("</ol></details>\n", out);
}

static mx_code draw(const mx_overview *overview, int limit, void (*painter)(heat_map *), FILE *out,
                    mx_error *error) {
    heat_map map = {.overview = overview, .study = overview->study, .out = out};
    mx_code code = mx_pair_matrix_read(overview, limit, &map.matrix, error);
    if (code == MX_OK) {
        if (map.matrix.required_count > 0)
            map.required = mx_subset_text(map.study, map.matrix.required, map.matrix.required_count);
        choose_shades(&map);
        painter(&map);
        free(map.required);
    }
    mx_pair_matrix_free(&map.matrix);
    return code;
}

mx_code mx_report_pairs(const mx_overview *overview, FILE *out, mx_error *error) {
    const mx_study *study = overview->study;
    const mx_run_facts *facts = overview->facts;
    int required = mx_study_count_required(study);
    bool pairs = required + 2 <= study->max_size && mx_overview_best(overview, required + 2);
    bool partners = required > 0 && required < study->max_size && mx_overview_best(overview, required + 1);
    if (!pairs && !partners)
        return MX_OK;
    fputs(required ? "<h2>Partners of the required solvents</h2>\n" : "<h2>Solvent pairs</h2>\n", out);
    if (facts->complete && facts->plan.keep)
        mx_html_element(out, "p class=note",
                        "Subsets that --keep dropped were solved again for this figure.");
    mx_code code = draw(overview, LABELLED, pairs ? draw_labelled : draw_partners, out, error);
    if (code == MX_OK && pairs && study->solvent_count - required > LABELLED && !facts->plan.keep &&
        !facts->preview)
        code = draw(overview, SURVEYED, draw_overview, out, error);
    return code;
}
