/* Heat maps of solvent pairs: a labelled one of the leading solvents, and an overview of a long list. */
#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "io/output/text.h"
#include "io/report/pair_matrix.h"
#include "io/report/sections.h"

enum { LABELLED = 24, WITH_VALUES = 12, SURVEYED = 300, LABEL_LENGTH = 28 };

/* A cell's shade is its band if it is optimal, and otherwise follows the bands. */
enum { NO_ROW = MX_MAX_BANDS + MX_STATUS_COUNT, SHADE_COUNT };
static const char *const other_fills[] = {"", MX_GREY, "#d9b8dc", MX_ORANGE, "#fff"};
static const char *const other_names[] = {"", "infeasible", "missing parameters", "failed", "no row"};

typedef struct {
    const mx_study *study;
    mx_pair_matrix matrix;
    mx_bands bands;
    bool used[SHADE_COUNT];
    double left, top, pitch;
    FILE *out;
} heat_map;

static int shade_at(const heat_map *map, int row, int column) {
    const mx_pair_cell *cell = mx_pair_matrix_at(&map->matrix, row, column);
    if (!cell->known)
        return NO_ROW;
    return cell->status == MX_STATUS_OPTIMAL ? mx_bands_find(&map->bands, cell->objective)
                                             : MX_MAX_BANDS + (int)cell->status;
}

static const char *fill_of(const heat_map *map, int shade) {
    return shade < MX_MAX_BANDS ? map->bands.colours[shade] : other_fills[shade - MX_MAX_BANDS];
}

static const char *name_at(const heat_map *map, int place) {
    return map->study->solvents[map->matrix.solvents[place]].compound.name;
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
            values[count++] = matrix->cells[i].objective;
    qsort(values, count, sizeof *values, ascending);
    size_t worst = count / 20, first = !study->minimize ? worst : 0;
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
    return a->known && b->known && mx_study_beats(map->study, pair->objective, a->objective, 1e-4) &&
           mx_study_beats(map->study, pair->objective, b->objective, 1e-4);
}

static void draw_value(const heat_map *map, double objective, int shade, double x, double y) {
    double size = fabs(objective);
    fprintf(map->out, "<g font-size=\"11.5\" fill=\"%s\">", map->bands.dark[shade] ? "#fff" : MX_INK);
    mx_svg_text(map->out, x + map->pitch / 2, y + map->pitch / 2, MX_ANCHOR_MIDDLE, 0,
                size < 1e-3 || size >= 1e5 ? "%.1e"
                : size < 1                 ? "%.4f"
                : size < 999               ? "%#.4g"
                                           : "%.0f",
                objective);
    fputs("</g>", map->out);
}

/* Returns whether the cell got a dot. */
static bool draw_cell(const heat_map *map, int row, int column) {
    FILE *out = map->out;
    const mx_pair_cell *cell = mx_pair_matrix_at(&map->matrix, row, column);
    int shade = shade_at(map, row, column);
    double x = map->left + column * map->pitch, y = map->top + row * map->pitch, side = map->pitch - 1;
    bool valued = map->matrix.count <= WITH_VALUES, dotted = beats_both(map, row, column);
    fputs("<g class=\"cell\"><title>", out);
    mx_html_text(out, "%s%s%s: ", name_at(map, column), row == column ? "" : " + ",
                 row == column ? "" : name_at(map, row));
    if (shade < MX_MAX_BANDS)
        fprintf(out, "%#.6g%s</title>", cell->objective, cell->unstable ? ", unstable" : "");
    else
        fprintf(out, "%s</title>", other_names[shade - MX_MAX_BANDS]);
    mx_svg_box(out, x, y, side, side, shade == NO_ROW ? MX_FAINT : fill_of(map, shade));
    if (shade == NO_ROW)
        mx_svg_box(out, x + 1, y + 1, side - 2, side - 2, fill_of(map, shade));
    if (cell->unstable)
        fprintf(out, "<path d=\"M%.1f %.1fh10l-10 10z\" fill=\"" MX_ORANGE "\"/>", x, y);
    if (valued && shade < MX_MAX_BANDS)
        draw_value(map, cell->objective, shade, x, y);
    if (dotted)
        mx_svg_dot(out, x + (valued ? side - 8 : side / 2), y + (valued ? 8 : side / 2), "#fff");
    fputs("</g>\n", out);
    return dotted;
}

/* In the empty upper right half. Returns where a further key would go. */
static double draw_legend(const heat_map *map, double key_x) {
    double side = map->matrix.count * map->pitch, y = map->top + 8;
    mx_bands_draw(&map->bands, map->out, fmax(map->left + side, key_x + 150) + 20, map->top + 4,
                  fmax(side * 0.6, 190), map->study->problem->words.axis(map->study));
    for (int shade = MX_MAX_BANDS; shade < SHADE_COUNT; shade++) {
        if (map->used[shade]) {
            mx_svg_key(map->out, key_x, y, fill_of(map, shade), other_names[shade - MX_MAX_BANDS]);
            y += 22;
        }
    }
    return y;
}

static void draw_labelled(heat_map *map) {
    FILE *out = map->out;
    int count = map->matrix.count, longest = 0;
    for (int i = 0; i < count; i++)
        longest = (int)fmax(longest, mx_text_width(mx_svg_label(name_at(map, i), LABEL_LENGTH).text));
    map->left = 16 + 7.4 * longest;
    map->top = 10;
    map->pitch = count <= WITH_VALUES ? 52 : floor(600.0 / count);
    double side = count * map->pitch, key_x = map->left + fmax(side - 150, fmin(side, 3 * 52) + 16);
    mx_figure_begin(out, "pairs", fmax(map->left + side, key_x + 150) + 130,
                    fmax(side + 36 + 5.3 * longest, 220), "Heat map of solvent pairs");
    bool dotted = false, unstable = false;
    for (int row = 0; row < count; row++) {
        double middle = (row + 0.5) * map->pitch;
        mx_label label = mx_svg_label(name_at(map, row), LABEL_LENGTH);
        mx_svg_text(out, map->left - 7, map->top + middle, MX_ANCHOR_END, 0, "%s", label.text);
        mx_svg_text(out, map->left + middle, map->top + side + 8, MX_ANCHOR_END, 45, "%s", label.text);
        for (int column = 0; column <= row; column++) {
            dotted |= draw_cell(map, row, column);
            unstable |= mx_pair_matrix_at(&map->matrix, row, column)->unstable;
        }
    }
    double y = draw_legend(map, key_x);
    if (dotted) {
        mx_svg_dot(out, key_x, y, "#fff");
        mx_svg_key(out, key_x, y, NULL, "beats both alone");
        y += 22;
    }
    if (unstable) {
        fprintf(out, "<path d=\"M%.1f %.1fh10l-10 10z\" fill=\"" MX_ORANGE "\"/>", key_x - 5, y - 5);
        mx_svg_key(out, key_x, y, NULL, "unstable");
    }
    mx_figure_end(
        out,
        "Each pair at its best composition, with the solvents alone on the diagonal; darker is better.%s",
        count < map->study->solvent_count
            ? " Shown are the solvents of the best pairs, and those that do best alone."
            : "");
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
    const char *label = "Solvents, best alone first";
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
    mx_figure_end(out, "The same for %s %d solvents.",
                  count < map->study->solvent_count ? "the leading" : "all", count);
    fputs("<details><summary>The solvents in this order</summary><ol>\n", out);
    for (int place = 0; place < count; place++)
        mx_html_element(out, "li", "%s", name_at(map, place));
    fputs("</ol></details>\n", out);
}

static mx_code draw(const mx_overview *overview, int limit, void (*painter)(heat_map *), FILE *out,
                    mx_error *error) {
    heat_map map = {.study = overview->study, .out = out};
    mx_code code = mx_pair_matrix_read(overview, limit, &map.matrix, error);
    if (code == MX_OK) {
        choose_shades(&map);
        painter(&map);
    }
    mx_pair_matrix_free(&map.matrix);
    return code;
}

mx_code mx_report_pairs(const mx_overview *overview, FILE *out, mx_error *error) {
    if (!mx_overview_best(overview, 2))
        return MX_OK;
    const mx_run_facts *facts = overview->facts;
    fputs("<h2>Solvent pairs</h2>\n", out);
    if (facts->complete && facts->plan.keep)
        mx_html_element(out, "p class=note",
                        "Subsets that --keep dropped were solved again for this figure.");
    mx_code code = draw(overview, LABELLED, draw_labelled, out, error);
    if (code == MX_OK && overview->study->solvent_count > LABELLED && !facts->plan.keep && !facts->preview)
        code = draw(overview, SURVEYED, draw_overview, out, error);
    return code;
}
