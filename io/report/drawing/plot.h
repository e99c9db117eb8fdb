/* Axes, and colour scales for the objective. */
#ifndef MX_IO_REPORT_DRAWING_PLOT_H
#define MX_IO_REPORT_DRAWING_PLOT_H

#include "io/report/drawing/svg.h"

typedef struct {
    double low, high; /* low < high, and both positive if logarithmic */
    bool logarithmic;
    double step;       /* between ticks: a difference, or a ratio if logarithmic; 0 for none */
    const char *label; /* may be NULL */
} mx_axis;

/* An axis with round ends and about `ticks` ticks that holds the range, which may be a single value. */
mx_axis mx_axis_fit(double low, double high, bool logarithmic, int ticks, const char *label);

/* The same, with a margin that keeps marks off the frame of a linear axis. */
mx_axis mx_axis_around(double low, double high, bool logarithmic, const char *label);

/* 0 at the low end and 1 at the high end. */
double mx_axis_fraction(const mx_axis *axis, double value);

typedef struct {
    FILE *out;
    double left, top, width, height; /* of the frame */
    mx_axis x, y;
} mx_plot;

double mx_plot_x(const mx_plot *plot, double value);
double mx_plot_y(const mx_plot *plot, double value);

/* Draws the frame, ticks and labels, which take 70 pixels on the left and 50 below. */
void mx_plot_axes(const mx_plot *plot);

/* Bars of equal width, and the axes. It sets the y axis, whose label may be NULL. */
void mx_plot_histogram(mx_plot *plot, const uint64_t *bins, int count, const char *label);
/* Three cells for a table of its numbers: a bin's two ends, and its count. */
void mx_plot_tabulate_bin(const mx_axis *axis, const uint64_t *bins, int count, int bin, mx_table *table);

/* A line through the points, broken where y is NaN or off the axis. The attributes are trusted. */
void mx_plot_line(const mx_plot *plot, const double *x, const double *y, int count, const char *attributes);

/* What plots show of an objective: itself or, if the good ones crowd at an origin other than 0, its distance
 * from that. Extents, spans and bands hold such values. */
double mx_plotted(const mx_study *study, double objective);
const char *mx_plotted_label(const mx_study *study);
bool mx_plotted_falls(const mx_study *study); /* lower is better */

/* The values seen. A zeroed one is empty. */
typedef struct {
    uint64_t count;
    double low, high, sum_of_logs;
} mx_extent;

/* Ignores NaN. */
void mx_extent_add(mx_extent *extent, double objective);

/* The part of an extent that is worth showing, and how. If the objective has no upper limit,
 * values above `reach` times the best are clipped. */
typedef struct {
    double low, high;
    bool logarithmic, clipped;
} mx_span;
mx_span mx_extent_span(const mx_extent *extent, const mx_study *study, double reach);

/* Bands of colour with round edges, darker where the objective is better. */
enum { MX_MAX_BANDS = 20 };
typedef struct {
    int count;
    double edges[MX_MAX_BANDS + 1]; /* ascending */
    double step;                    /* between edges; 0 if they are logarithmic */
    bool open_below, open_above;    /* the end band also holds what lies beyond it */
    char colours[MX_MAX_BANDS][8];
    bool dark[MX_MAX_BANDS]; /* needs white text */
} mx_bands;

mx_bands mx_bands_create(const mx_extent *extent, const mx_study *study);
int mx_bands_find(const mx_bands *bands, double objective);
/* An upright colour bar, with its labels in the 100 pixels to the right of x. */
void mx_bands_draw(const mx_bands *bands, FILE *out, double x, double y, double height, const char *label);

#endif
