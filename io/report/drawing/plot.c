#include "io/report/drawing/plot.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/output/format/text.h"

#define SLACK 1e-9  /* keeps rounding from adding or losing a tick */
#define MARGIN 0.03 /* of an axis' range */

/* The least of 1, 2 or 5 times a power of ten that is at least as large. */
static double round_step(double step) {
    double power = pow(10, floor(log10(step))), digit = step / power - SLACK;
    return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

mx_axis mx_axis_fit(double low, double high, bool logarithmic, int ticks, const char *label) {
    if (logarithmic) {
        double first = floor(log10(low) + SLACK), last = fmax(ceil(log10(high) - SLACK), first + 1);
        mx_axis axis = {pow(10, first), pow(10, last), true, pow(10, ceil((last - first) / ticks)), label};
        if (last - first <= 3 && high > 1.01 * low) { /* such an axis has ticks at 2 and 5 too */
            axis.low = 1 / round_step(1 / low);
            axis.high = round_step(high);
        }
        return axis;
    }
    if (!(high - low > 1e-4 * fabs(high))) {
        double margin = high == 0 ? 1 : 1e-3 * fabs(high);
        low -= low == 0 ? 0 : margin;
        high += margin;
    }
    double step = round_step((high - low) / ticks);
    return (mx_axis){step * floor(low / step + SLACK), step * ceil(high / step - SLACK), false, step, label};
}

mx_axis mx_axis_around(double low, double high, bool logarithmic, const char *label) {
    double margin = logarithmic ? 0 : MARGIN * (high - low);
    return mx_axis_fit(low - (low >= 0 ? fmin(margin, low) : margin), high + margin, logarithmic, 7, label);
}

double mx_axis_fraction(const mx_axis *axis, double value) {
    if (axis->logarithmic)
        return log(value / axis->low) / log(axis->high / axis->low);
    return (value - axis->low) / (axis->high - axis->low);
}

double mx_plot_x(const mx_plot *plot, double value) {
    return plot->left + plot->width * mx_axis_fraction(&plot->x, value);
}

double mx_plot_y(const mx_plot *plot, double value) {
    return plot->top + plot->height * (1 - mx_axis_fraction(&plot->y, value));
}

/* 0.25, 12,000 or 2×10⁻⁶. Evenly stepped labels get equal decimals; the step is 0 for others. */
static mx_label number_label(double value, double step) {
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    mx_label label;
    double size = fabs(value);
    if (value >= 1e4 && value < 1e6) {
        snprintf(label.text, sizeof label.text, "%s", mx_text_count((uint64_t)llround(value)).text);
    } else if (step >= 1e-6 && step < 1 && size < 1e4) {
        int decimals = (int)-floor(log10(step) + SLACK);
        snprintf(label.text, sizeof label.text, "%s%.*f", value < 0 ? "\u2212" : "", decimals, size);
    } else if (size == 0 || (size >= 1e-3 - SLACK && size < 1e6)) {
        snprintf(label.text, sizeof label.text, "%s%g", value < 0 ? "\u2212" : "", size);
    } else {
        int power = (int)floor(log10(size) + SLACK);
        char mantissa[24], exponent[16];
        snprintf(mantissa, sizeof mantissa, "%g×", value / pow(10, power));
        snprintf(exponent, sizeof exponent, "%d", power);
        char *end = stpcpy(stpcpy(label.text, strcmp(mantissa, "1×") ? mantissa : ""), "10");
        for (const char *c = exponent; *c; c++)
            end = stpcpy(end, *c == '-' ? "⁻" : raised[*c - '0']);
    }
    return label;
}

static bool is_on_axis(const mx_axis *axis, double value) {
    double fraction = mx_axis_fraction(axis, value);
    return fraction > -1e-6 && fraction < 1 + 1e-6;
}

enum { MAX_TICKS = 40 };

static int find_ticks(const mx_axis *axis, double *ticks) {
    int count = 0;
    bool subdivided = axis->logarithmic && axis->step == 10 && axis->high / axis->low < 1001;
    double scale = axis->logarithmic ? log(axis->step) : axis->step;
    double first = floor((axis->logarithmic ? log(axis->low) : axis->low) / scale);
    for (int i = 0; axis->step > 0 && i < MAX_TICKS; i++) {
        static const double multiples[] = {1, 2, 5};
        int whole = subdivided ? i / 3 : i;
        double value = (first + whole) * scale;
        if (axis->logarithmic)
            value = exp(value) * (subdivided ? multiples[i % 3] : 1);
        if (is_on_axis(axis, value))
            ticks[count++] = value;
    }
    return count;
}

void mx_plot_axes(const mx_plot *plot) {
    FILE *out = plot->out;
    double ticks[MAX_TICKS], bottom = plot->top + plot->height;
    for (int i = 0, count = find_ticks(&plot->x, ticks); i < count; i++) {
        double x = mx_plot_x(plot, ticks[i]);
        mx_svg_line(out, x, bottom, x, bottom + 5, MX_INK);
        if (plot->x.label)
            mx_svg_text(out, x, bottom + 16, MX_ANCHOR_MIDDLE, 0, "%s",
                        number_label(ticks[i], plot->x.logarithmic ? 0 : plot->x.step).text);
    }
    int widest = 0;
    for (int i = 0, count = find_ticks(&plot->y, ticks); i < count; i++) {
        double y = mx_plot_y(plot, ticks[i]);
        mx_label label = number_label(ticks[i], plot->y.logarithmic ? 0 : plot->y.step);
        mx_svg_line(out, plot->left - 5, y, plot->left, y, MX_INK);
        mx_svg_text(out, plot->left - 8, y, MX_ANCHOR_END, 0, "%s", label.text);
        widest = mx_text_width(label.text) > widest ? mx_text_width(label.text) : widest;
    }
    fprintf(out,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"none\" stroke=\"" MX_INK
            "\"/>",
            plot->left, plot->top, plot->width, plot->height);
    if (plot->x.label)
        mx_svg_text(out, plot->left + plot->width / 2, bottom + 38, MX_ANCHOR_MIDDLE, 0, "%s", plot->x.label);
    if (plot->y.label)
        mx_svg_text(out, plot->left - 24 - 7 * fmin(widest, 8), plot->top + plot->height / 2,
                    MX_ANCHOR_MIDDLE, 90, "%s", plot->y.label);
}

void mx_plot_line(const mx_plot *plot, const double *x, const double *y, int count, const char *attributes) {
    fprintf(plot->out, "<path fill=\"none\" stroke-linejoin=\"round\" stroke-linecap=\"round\" %s d=\"",
            attributes);
    bool drawing = false;
    for (int i = 0; i < count; i++) {
        /* A point just off the axis is drawn on the frame, so that the line is seen to leave. */
        bool visible =
            !isnan(y[i]) && (is_on_axis(&plot->y, y[i]) || (i > 0 && is_on_axis(&plot->y, y[i - 1])) ||
                             (i + 1 < count && is_on_axis(&plot->y, y[i + 1])));
        if (visible)
            fprintf(plot->out, "%c%.1f %.1f", drawing ? 'L' : 'M', mx_plot_x(plot, x[i]),
                    mx_plot_y(plot, fmax(plot->y.low, fmin(y[i], plot->y.high))));
        drawing = visible;
    }
    fputs("\"/>\n", plot->out);
}

double mx_plotted(const mx_study *study, double objective) {
    if (study->origin == 0 || isnan(objective))
        return objective;
    return fmax(fabs(objective), DBL_MIN); /* 0 has no place on a logarithmic axis */
}

const char *mx_plotted_label(const mx_study *study) {
    return mx_study_scale_words(study).axis;
}

bool mx_plotted_falls(const mx_study *study) {
    return study->minimize || study->origin != 0;
}

void mx_extent_add(mx_extent *extent, double objective) {
    if (isnan(objective))
        return;
    if (extent->count == 0 || objective < extent->low)
        extent->low = objective;
    if (extent->count == 0 || objective > extent->high)
        extent->high = objective;
    extent->sum_of_logs += objective > 0 ? log(objective) : 0;
    extent->count++;
}

mx_span mx_extent_span(const mx_extent *extent, const mx_study *study, double reach) {
    mx_span span = {extent->low, extent->high, false, false};
    double limit = span.low + (reach - 1) * fmax(fabs(span.low), 0.1);
    if (study->problem->unbounded && span.high > limit) {
        span.high = limit;
        span.clipped = true;
    }
    /* A logarithmic scale spreads out the low end: right if the best are there, or nearly everything is. */
    if (span.low > 0 && mx_plotted_falls(study))
        span.logarithmic = span.high > 5 * span.low;
    else if (span.low > 0)
        span.logarithmic = span.high > 30 * exp(extent->sum_of_logs / (double)extent->count);
    return span;
}

static void paint_band(mx_bands *bands, int band, double merit) {
    static const double stops[][3] = {
        {250, 247, 205}, {190, 226, 176}, {98, 190, 184}, {40, 130, 182}, {22, 48, 112}};
    size_t last = MX_COUNT_OF(stops) - 1, stop = (size_t)fmin(merit * (double)last, (double)last - 1);
    double share = merit * (double)last - (double)stop;
    for (size_t i = 0; i < 3; i++)
        snprintf(bands->colours[band] + 1 + 2 * i, 3, "%02x",
                 (unsigned char)lround(stops[stop][i] * (1 - share) + stops[stop + 1][i] * share));
    bands->colours[band][0] = '#';
    bands->dark[band] = merit > 0.64;
}

static void place_logarithmic_edges(mx_bands *bands, const mx_span *span) {
    enum { COUNT = 12 };
    for (int i = 0; i <= COUNT; i++) {
        double edge = span->low * pow(span->high / span->low, (double)i / COUNT);
        double unit = pow(10, floor(log10(edge)) - 1), digits = edge / unit;
        bands->edges[i] = unit * (i == 0 ? floor(digits) : i == COUNT ? ceil(digits) : round(digits));
    }
    bands->count = COUNT;
}

mx_bands mx_bands_create(const mx_extent *extent, const mx_study *study) {
    mx_span span = mx_extent_span(extent, study, 30);
    mx_bands bands = {.open_above = span.clipped};
    if (span.logarithmic) {
        place_logarithmic_edges(&bands, &span);
    } else {
        mx_axis axis = mx_axis_fit(span.low, span.high, false, MX_MAX_BANDS - 2, NULL);
        bands.step = axis.step;
        bands.count = (int)lround((axis.high - axis.low) / axis.step);
        for (int i = 0; i <= bands.count; i++)
            bands.edges[i] = axis.step * (round(axis.low / axis.step) + i);
    }
    for (int i = 0; i < bands.count; i++) {
        double share = i / fmax(bands.count - 1, 1);
        paint_band(&bands, i, mx_plotted_falls(study) ? 1 - share : share);
    }
    return bands;
}

int mx_bands_find(const mx_bands *bands, double objective) {
    int band = 0;
    while (band + 1 < bands->count && objective >= bands->edges[band + 1])
        band++;
    return band;
}

void mx_bands_draw(const mx_bands *bands, FILE *out, double x, double y, double height, const char *label) {
    double pitch = height / bands->count;
    int stride = pitch < 16 ? 2 : 1, widest = 0;
    for (int i = 0; i < bands->count; i++)
        mx_svg_box(out, x, y + height - (i + 1) * pitch, 16, pitch + (i ? 0.5 : 0), bands->colours[i]);
    for (int i = bands->open_above ? bands->count % stride : 0; i <= bands->count; i += stride) {
        mx_label text = number_label(bands->edges[i], bands->step);
        if ((bands->open_above && i == bands->count) || (bands->open_below && i == 0))
            text = mx_svg_label(i ? "more" : "less", 4);
        mx_svg_line(out, x + 16, y + height - i * pitch, x + 20, y + height - i * pitch, MX_INK);
        mx_svg_text(out, x + 23, y + height - i * pitch, MX_ANCHOR_START, 0, "%s", text.text);
        widest = mx_text_width(text.text) > widest ? mx_text_width(text.text) : widest;
    }
    mx_svg_text(out, x + 38 + 7 * fmin(widest, 8), y + height / 2, MX_ANCHOR_MIDDLE, 90, "%s", label);
}

void mx_plot_histogram(mx_plot *plot, const uint64_t *bins, int count, const char *label) {
    double tallest = 2, width = plot->width / count, bottom = plot->top + plot->height;
    for (int i = 0; i < count; i++)
        tallest = fmax(tallest, (double)bins[i]);
    plot->y = mx_axis_fit(0, tallest, false, tallest < 4 ? 2 : 3, label);
    for (int i = 0; i < count; i++) {
        /* One row among millions stays visible. */
        double height = bins[i] ? fmax(bottom - mx_plot_y(plot, (double)bins[i]), 2) : 0;
        mx_svg_box(plot->out, plot->left + i * width + 0.5, bottom - height, width - 1, height, MX_BLUE);
    }
    mx_plot_axes(plot);
}

void mx_plot_tabulate_bin(const mx_axis *axis, const uint64_t *bins, int count, int bin, mx_table *table) {
    for (int edge = bin; edge <= bin + 1; edge++) {
        double fraction = (double)edge / count;
        mx_figure_number(table, axis->logarithmic ? axis->low * pow(axis->high / axis->low, fraction)
                                                  : axis->low + (axis->high - axis->low) * fraction);
    }
    mx_table_integer(table, bins[bin]);
}
