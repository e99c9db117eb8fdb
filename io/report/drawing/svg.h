/* Figures as inline SVG that needs no style sheet. Lengths are in pixels, from the top left. */
#ifndef MX_IO_REPORT_DRAWING_SVG_H
#define MX_IO_REPORT_DRAWING_SVG_H

#include "io/report/drawing/html.h"

/* These stay apart under the common kinds of colour blindness. */
#define MX_INK "#1c2530"
#define MX_BLUE "#1f5fa8"
#define MX_ORANGE "#d55e00"
#define MX_GREEN "#009e73"
#define MX_GREY "#c4c9cf"
#define MX_FAINT "#e6eaee"
const char *mx_series_colour(int series);

/* The id names the saved file; the description is for screen readers. */
void mx_figure_begin(FILE *out, const char *id, double width, double height, const char *description);
/* Every figure holds the numbers that it shows, as CSV. They go between its beginning and its end, in a table
 * that mx_figure_data frees. */
void mx_figure_number(mx_table *table, double number); /* to 7 digits, which keeps the page small */
void mx_figure_data(FILE *out, mx_table *table);
void mx_figure_end(FILE *out, const char *caption, ...) __attribute__((format(printf, 2, 3)));

typedef enum { MX_ANCHOR_START, MX_ANCHOR_MIDDLE, MX_ANCHOR_END } mx_anchor;

/* Text centred on y, and turned anticlockwise about (x, y) by `degrees`. */
void mx_svg_text(FILE *out, double x, double y, mx_anchor anchor, int degrees, const char *format, ...)
    __attribute__((format(printf, 6, 7)));

/* Small text that stays legible over lines. */
void mx_svg_note(FILE *out, double x, double y, mx_anchor anchor, const char *text);

/* A name cut down to fit a label. Use the result within the same expression. */
typedef struct {
    char text[MX_NAME_CAPACITY + 4];
} mx_label;
mx_label mx_svg_label(const char *name, int characters);

void mx_svg_line(FILE *out, double x1, double y1, double x2, double y2, const char *colour);
void mx_svg_box(FILE *out, double x, double y, double width, double height, const char *fill);
void mx_svg_dot(FILE *out, double x, double y, const char *fill);
void mx_svg_star(FILE *out, double x, double y);

/* A line of a legend, with a swatch centred on (x, y) unless the fill is NULL. */
void mx_svg_key(FILE *out, double x, double y, const char *fill, const char *label);

/* The same for a line, whose attributes are trusted. */
void mx_svg_line_key(FILE *out, double x, double y, const char *attributes, const char *label);

/* Defines the hatching of unstable regions, for fill="url(#ID)". */
void mx_svg_define_hatch(FILE *out, const char *id, double opacity);

#endif
