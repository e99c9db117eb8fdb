#include "io/report/drawing/svg.h"

#include "core/base/memory.h"
#include "io/output/format/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *mx_series_colour(int series) {
    static const char *const colours[] = {MX_BLUE,   MX_ORANGE, MX_GREEN, "#cc79a7",
                                          "#56b4e9", "#e69f00", MX_INK};
    return colours[(size_t)series % MX_COUNT_OF(colours)];
}

void mx_figure_begin(FILE *out, const char *id, double width, double height, const char *description) {
    fprintf(out,
            "<figure id=\"%s\"><svg width=\"%.0f\" height=\"%.0f\" viewBox=\"0 0 %.0f %.0f\" role=\"img\" "
            "font-family=\"Helvetica,Arial,sans-serif\" font-size=\"13\" fill=\"" MX_INK "\" aria-label=\"",
            id, width, height, width, height);
    mx_html_text(out, "%s", description);
    fputs("\">\n", out);
}

void mx_figure_number(mx_table *table, double number) {
    char text[32];
    snprintf(text, sizeof text, "%.7g", number);
    mx_table_number(table, strtod(text, NULL));
}

void mx_figure_data(FILE *out, mx_table *table) {
    char *text = NULL;
    size_t length;
    FILE *memory = open_memstream(&text, &length);
    if (memory)
        mx_table_print(table, MX_FORMAT_CSV, memory);
    if (memory && fclose(memory) == 0) {
        fputs("<metadata>", out);
        for (char *rest, *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
            mx_html_text(out, "%s", line);
            fputc('\n', out);
        }
        fputs("</metadata>", out);
    }
    free(text);
    mx_table_free(table);
}

void mx_figure_end(FILE *out, const char *caption, ...) {
    fputs("</svg><figcaption>", out);
    va_list arguments;
    va_start(arguments, caption);
    mx_html_vtext(out, caption, arguments);
    va_end(arguments);
    fputs("</figcaption></figure>\n", out);
}

void mx_svg_text(FILE *out, double x, double y, mx_anchor anchor, int degrees, const char *format, ...) {
    static const char *const anchors[] = {"start", "middle", "end"};
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" dy=\".35em\" text-anchor=\"%s\"", x, y, anchors[anchor]);
    if (degrees)
        fprintf(out, " transform=\"rotate(%d %.1f %.1f)\"", -degrees, x, y);
    fputc('>', out);
    va_list arguments;
    va_start(arguments, format);
    mx_html_vtext(out, format, arguments);
    va_end(arguments);
    fputs("</text>\n", out);
}

void mx_svg_note(FILE *out, double x, double y, mx_anchor anchor, const char *text) {
    fputs("<g font-size=\"12\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\">", out);
    mx_svg_text(out, x, y, anchor, 0, "%s", text);
    fputs("</g>", out);
}

mx_label mx_svg_label(const char *name, int characters) {
    mx_label label;
    snprintf(label.text, MX_NAME_CAPACITY, "%s", name);
    char *cut = label.text;
    for (char *c = label.text; *c; c++) {
        if ((*c & 0xC0) == 0x80) /* within a character */
            continue;
        if (characters-- == 0) {
            memcpy(cut, "\u2026", sizeof "\u2026");
            break;
        }
        cut = c;
    }
    return label;
}

void mx_svg_line(FILE *out, double x1, double y1, double x2, double y2, const char *colour) {
    fprintf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>", x1, y1, x2, y2, colour);
}

void mx_svg_box(FILE *out, double x, double y, double width, double height, const char *fill) {
    if (width > 0 && height > 0)
        fprintf(out, "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\" fill=\"%s\"/>", x, y, width,
                height, fill);
}

void mx_svg_dot(FILE *out, double x, double y, const char *fill) {
    fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\" fill=\"%s\" stroke=\"" MX_INK "\"/>", x, y, fill);
}

void mx_svg_star(FILE *out, double x, double y) {
    fputs("<path class=\"optimum\" d=\"", out);
    for (int corner = 0; corner < 10; corner++) {
        double radius = corner % 2 ? 4 : 10, angle = corner * M_PI / 5;
        fprintf(out, "%c%.1f %.1f", corner ? 'L' : 'M', x + radius * sin(angle), y - radius * cos(angle));
    }
    fputs("z\" fill=\"#ffd23f\" stroke=\"" MX_INK "\" stroke-linejoin=\"round\"/>\n", out);
}

void mx_svg_key(FILE *out, double x, double y, const char *fill, const char *label) {
    if (fill)
        fprintf(out,
                "<rect x=\"%.1f\" y=\"%.1f\" width=\"14\" height=\"14\" fill=\"%s\" stroke=\"#8a939d\" "
                "stroke-width=\".6\"/>",
                x - 7, y - 7, fill);
    mx_svg_text(out, x + 14, y, MX_ANCHOR_START, 0, "%s", label);
}

void mx_svg_line_key(FILE *out, double x, double y, const char *attributes, const char *label) {
    fprintf(out, "<path d=\"M%.0f %.0fh20\" %s/>", x - 10, y, attributes);
    mx_svg_key(out, x + 2, y, NULL, label);
}

void mx_svg_define_hatch(FILE *out, const char *id, double opacity) {
    fprintf(out,
            "<defs><pattern id=\"%s\" width=\"7\" height=\"7\" patternUnits=\"userSpaceOnUse\" "
            "patternTransform=\"rotate(45)\"><rect width=\"7\" height=\"7\" fill=\"#fff\" "
            "fill-opacity=\".25\"/><rect width=\"1.2\" height=\"7\" fill=\"" MX_ORANGE
            "\" fill-opacity=\"%g\"/></pattern></defs>\n",
            id, opacity);
}
