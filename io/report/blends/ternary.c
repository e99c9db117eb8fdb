/* A contour map of one triple, whose objective is sampled on a triangular lattice. */
#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "io/report/drawing/contour.h"
#include "io/report/sections.h"
#include "nlp/solvers/landscape.h"

enum { DIVISIONS = 50 };
#define SIDE 500.0
#define LEFT 80.0
#define BOTTOM 470.0

/* Nodes are indexed by the fractions of the second and third solvents, in divisions. */
typedef struct {
    FILE *out;
    const mx_study *study;
    mx_landscape *landscape;
    mx_sample samples[DIVISIONS + 1][DIVISIONS + 1];
} lattice;

typedef struct {
    const lattice *grid;
    enum { AT_LEAST, EXCLUDED, NO_ANSWER, UNSTABLE } kind;
    double level; /* for AT_LEAST */
} region;

static bool holds(const region *area, mx_sample sample) {
    if (area->kind == AT_LEAST)
        return sample.objective >= area->level;
    if (area->kind == EXCLUDED)
        return sample.broken != MX_VIOLATES_NOTHING;
    return area->kind == NO_ANSWER ? isnan(sample.objective) : sample.unstable;
}

static double x_of(double second, double third) {
    return LEFT + SIDE * (second + third / 2);
}

static double y_of(double third) {
    return BOTTOM - SIDE * sqrt(0.75) * third;
}

static mx_sample sample_at(const lattice *grid, double i, double j) {
    double blend[] = {fmax(DIVISIONS - i - j, 0) / DIVISIONS, i / DIVISIONS, j / DIVISIONS};
    mx_sample sample = mx_landscape_sample(grid->landscape, blend);
    sample.objective = mx_plotted(grid->study, sample.objective);
    return sample;
}

static bool holds_node(const void *context, int i, int j) {
    const region *area = context;
    return holds(area, area->grid->samples[i][j]);
}

static bool holds_point(const void *context, double i, double j) {
    const region *area = context;
    return holds(area, sample_at(area->grid, i, j));
}

/* In logarithms where it can, since neighbours may lie decades apart. */
static double interpolate(const void *context, int i, int j, int outside_i, int outside_j) {
    const region *area = context;
    double here = area->grid->samples[i][j].objective,
           there = area->grid->samples[outside_i][outside_j].objective;
    if (isnan(there))
        return 1; /* NO_ANSWER is painted over it */
    return there > 0 ? log(here / area->level) / log(here / there) : (here - area->level) / (here - there);
}

/* Returns whether there is any of it. */
static bool draw_region(region area, const char *fill, const char *attributes) {
    mx_contour contour = {DIVISIONS,
                          true,
                          &area,
                          holds_node,
                          area.kind == AT_LEAST ? NULL : holds_point,
                          interpolate,
                          .origin = {LEFT, BOTTOM},
                          .along_i = {SIDE, 0},
                          .along_j = {SIDE / 2, y_of(1) - BOTTOM}};
    return mx_contour_draw(&contour, area.grid->out, fill, attributes);
}

/* Side k runs from corner k - 1 to corner k, and reads the fraction of solvent k. */
static void draw_side(FILE *out, int solvent, const char *name) {
    static const int degrees[] = {60, 0, -60};
    const double x[] = {x_of(0, 0), x_of(1, 0), x_of(0, 1)}, y[] = {y_of(0), y_of(0), y_of(1)};
    int from = (solvent + 2) % 3, opposite = (solvent + 1) % 3;
    double tick_x = (x[from] - x[opposite]) / SIDE, tick_y = (y[from] - y[opposite]) / SIDE;
    for (int tenth = 1; tenth < 10; tenth++) {
        double share = tenth / 10.0;
        double at_x = x[from] + share * (x[solvent] - x[from]),
               at_y = y[from] + share * (y[solvent] - y[from]);
        double length = SIDE * (1 - share);
        fprintf(
            out,
            "<path d=\"M%.1f %.1fl%.1f %.1f\" stroke=\"#fff\" stroke-opacity=\".3\" stroke-width=\".7\"/>",
            at_x, at_y, -length * tick_x, -length * tick_y);
        mx_svg_line(out, at_x, at_y, at_x + 6 * tick_x, at_y + 6 * tick_y, MX_INK);
        if (tenth % 2 == 0)
            mx_svg_text(out, at_x + 20 * tick_x, at_y + 18 * tick_y, MX_ANCHOR_MIDDLE, 0, "%.1f", share);
    }
    mx_svg_line(out, x[from], y[from], x[solvent], y[solvent], MX_INK);
    double middle_x = (x[from] + x[solvent]) / 2, middle_y = (y[from] + y[solvent]) / 2;
    mx_svg_text(out, middle_x + 0.122 * (middle_x - x[opposite]), middle_y + 0.122 * (middle_y - y[opposite]),
                MX_ANCHOR_MIDDLE, degrees[solvent], "Mole fraction of %s", mx_svg_label(name, 44).text);
    fputs("<g font-weight=\"bold\">", out);
    mx_svg_text(out, x[solvent], y[solvent] + (solvent == 2 ? -20 : 22), MX_ANCHOR_MIDDLE, 0, "%s",
                mx_svg_label(name, solvent == 2 ? 36 : 18).text);
    fputs("</g>\n", out);
}

static mx_bands sample_lattice(lattice *grid, const mx_study *study, const mx_record *triple) {
    mx_extent extent = {0};
    mx_extent_add(&extent, mx_plotted(study, triple->objective));
    for (int i = 0; i <= DIVISIONS; i++) {
        for (int j = 0; i + j <= DIVISIONS; j++) {
            grid->samples[i][j] = sample_at(grid, i, j);
            mx_extent_add(&extent, grid->samples[i][j].objective);
        }
    }
    return mx_bands_create(&extent, study);
}

/* A bit for each constraint that a blend off the edges breaks, where no other region shows the reason. */
static unsigned find_exclusions(const lattice *grid) {
    unsigned constraints = 0;
    for (int i = 1; i < DIVISIONS; i++) {
        for (int j = 1; i + j < DIVISIONS; j++) {
            const mx_sample *sample = &grid->samples[i][j];
            if (sample->broken != MX_VIOLATES_NOTHING && !sample->unstable && !isnan(sample->objective))
                constraints |= 1U << sample->broken;
        }
    }
    return constraints;
}

/* Returns whether any blend is unstable. */
static bool draw_overlays(lattice *grid) {
    FILE *out = grid->out;
    double y = 40;
    mx_svg_star(out, 24, y);
    mx_svg_key(out, 24, y, NULL, "optimum");
    if (find_exclusions(grid)) {
        draw_region((region){grid, EXCLUDED, 0}, "#fff",
                    "class=\"excluded\" fill-opacity=\".55\" stroke=\"" MX_INK "\" stroke-dasharray=\"4 3\"");
        mx_svg_key(out, 24, y += 24, "#d4e6f0", "not allowed (faded)");
    }
    if (draw_region((region){grid, NO_ANSWER, 0}, MX_GREY, "class=\"no-answer\""))
        mx_svg_key(out, 24, y += 24, MX_GREY, "infeasible");
    bool unstable = draw_region((region){grid, UNSTABLE, 0}, "url(#ternary-hatch)",
                                "class=\"unstable\" stroke=\"" MX_ORANGE "\" stroke-width=\"1.5\"");
    if (unstable)
        mx_svg_key(out, 24, y + 24, "url(#ternary-hatch)", "unstable");
    return unstable;
}

static mx_table *tabulate(const lattice *grid) {
    mx_table *table = mx_table_create_formatted(
        "first solvent's mole fraction,second,third,%s,unstable,feasible", mx_plotted_label(grid->study));
    for (int i = 0; i <= DIVISIONS; i++) {
        for (int j = 0; i + j <= DIVISIONS; j++) {
            const int parts[] = {DIVISIONS - i - j, i, j};
            for (int k = 0; k < 3; k++)
                mx_figure_number(table, (double)parts[k] / DIVISIONS);
            mx_report_sample(table, grid->samples[i][j]);
        }
    }
    return table;
}

void mx_report_ternary(const mx_study *study, const mx_record *triple, const char *title, FILE *out) {
    lattice *grid = mx_allocate(1, sizeof *grid);
    grid->out = out;
    grid->study = study;
    grid->landscape = mx_landscape_create(study, triple);
    mx_bands bands = sample_lattice(grid, study, triple);

    mx_figure_begin(out, "best-triple", 740, 538, "Ternary map of the objective for the best triple");
    mx_svg_define_hatch(out, "ternary-hatch", 0.75);
    for (int band = 0; band < bands.count; band++)
        draw_region((region){grid, AT_LEAST, bands.edges[band]}, bands.colours[band], "class=\"band\"");
    bool unstable = draw_overlays(grid);
    for (int i = 0; i < 3; i++)
        draw_side(out, i, study->solvents[triple->solvents[i]].compound.name);
    mx_svg_star(out, x_of(triple->blend[1], triple->blend[2]), y_of(triple->blend[2]));
    mx_bands_draw(&bands, out, 625, 40, 340, mx_plotted_label(study));
    mx_figure_data(out, tabulate(grid));

    char *exclusions = mx_report_exclusions(study, find_exclusions(grid));
    char *solvents = mx_subset_text(study, triple->solvents, 3);
    mx_figure_end(out,
                  "%s, %s, over all solute-free blends; darker is better. The optimum is %s, at "
                  "fractions of %.4f, %.4f and %.4f. %s%s.%s",
                  title, solvents, mx_text_objective(study, triple->objective, true).text, triple->blend[0],
                  triple->blend[1], triple->blend[2],
                  unstable ? "In the hatched region " : "No feasible blend was found to be unstable",
                  unstable ? study->problem->words.instability : "", exclusions);
    free(exclusions);
    free(solvents);
    mx_landscape_free(grid->landscape);
    free(grid);
}
