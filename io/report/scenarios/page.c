#include "io/report/scenarios/page.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/study/variations.h"
#include "io/output/format/text.h"
#include "io/report/drawing/plot.h"

enum { MAP_WIDTH = 720, ROW_HEIGHT = 22, NAMED_COLUMNS = 20, NAMED_LINES = 12, LABEL_CHARACTERS = 44 };
static const double CHARACTER_WIDTH = 7.2;

/* Equal steps would hide the few per cent that matter beside one poor blend. */
static const mx_bands regret_bands = {
    7,
    {0, 0.1, 1, 3, 10, 30, 100, 300},
    .open_above = true,
    .colours = {"#163070", "#2469a4", "#409fb6", "#7cc8b5", "#bee2b0", "#e6f0c3", "#faf7cd"},
    .dark = {true, true, true}};

static char *subset_text(const mx_scenarios *all, size_t place) {
    const mx_record *record = all->robust[place].records;
    return mx_subset_text(all->items[0].overview.study, record->solvents, record->size);
}

static void draw_regrets(const mx_scenarios *all, size_t place, const mx_plot *plot, mx_table *table) {
    FILE *out = plot->out;
    double pitch = plot->width / all->count, y = plot->top + (double)place * ROW_HEIGHT;
    char *solvents = subset_text(all, place);
    mx_svg_text(out, plot->left - 7, y + ROW_HEIGHT / 2.0, MX_ANCHOR_END, 0, "%s",
                mx_svg_label(solvents, LABEL_CHARACTERS).text);
    mx_table_text(table, solvents);
    for (int i = 0; i < all->count; i++) {
        double regret = mx_scenario_regret(&all->items[i], all->robust[place].records[i].objective);
        int band = mx_bands_find(&regret_bands, 100 * regret);
        mx_figure_number(table, regret);
        mx_svg_box(out, plot->left + i * pitch, y, pitch - (pitch > 8), ROW_HEIGHT - 1,
                   regret_bands.colours[band]);
        if (all->count > NAMED_COLUMNS)
            continue;
        fprintf(out, "<g font-size=\"11.5\" fill=\"%s\">", regret_bands.dark[band] ? "#fff" : MX_INK);
        mx_svg_text(out, plot->left + (i + 0.5) * pitch, y + ROW_HEIGHT / 2.0, MX_ANCHOR_MIDDLE, 0,
                    regret < 0.0995 ? "%.1f"
                    : regret < 100  ? "%.0f"
                                    : "%.0e",
                    100 * regret);
        fputs("</g>", out);
    }
    free(solvents);
}

static void draw_map(const mx_scenarios *all, FILE *out) {
    int longest = 0;
    char *columns = mx_format("solvents");
    for (size_t k = 0; k < all->robust_count; k++) {
        char *solvents = subset_text(all, k);
        longest = (int)fmax(longest, fmin(mx_text_width(solvents), LABEL_CHARACTERS));
        free(solvents);
    }
    mx_plot plot = {out,
                    16 + CHARACTER_WIDTH * longest,
                    10,
                    fmin(MAP_WIDTH, 56 * all->count),
                    (double)all->robust_count * ROW_HEIGHT,
                    .x = {0}};
    mx_figure_begin(out, "regret", plot.left + plot.width + 130, fmax(plot.height + 60, 220),
                    "Heat map of regret by subset and scenario");
    int step = all->count <= NAMED_COLUMNS ? 1 : (int)mx_axis_fit(0, all->count, false, 10, NULL).step;
    for (int i = 1; i <= all->count; i++) {
        mx_append(&columns, ",regret in scenario %d", i);
        if (i % step == 0)
            mx_svg_text(out, plot.left + (i - 0.5) * plot.width / all->count, plot.top + plot.height + 12,
                        MX_ANCHOR_MIDDLE, 0, "%d", i);
    }
    mx_svg_text(out, plot.left + plot.width / 2, plot.top + plot.height + 34, MX_ANCHOR_MIDDLE, 0,
                "Scenario");
    mx_table *table = mx_table_create(columns);
    for (size_t k = 0; k < all->robust_count; k++)
        draw_regrets(all, k, &plot, table);
    mx_bands_draw(&regret_bands, out, plot.left + plot.width + 20, plot.top + 4, 190, "Regret (%)");
    mx_figure_data(out, table);
    mx_figure_end(
        out, "How far each subset falls short of each scenario's best, in per cent, at its own best blend "
             "there. Darker is better, and the least worst regret comes first.");
    free(columns);
}

/* A key's value as a number, or NaN. Temperatures are in K; other values must share the first one's unit. */
static double number_of(const mx_scenarios *all, int scenario, const char *key, const char **unit) {
    const mx_study *study = all->items[scenario].overview.study;
    const json_t *value = json_object_get(all->items[scenario].settings, key);
    const char *text = json_string_value(value);
    char *end = "";
    double number = text ? strtod(text, &end) : json_is_number(value) ? json_number_value(value) : NAN;
    bool is_temperature = strcmp(key, "temperature") == 0;
    const char *own = is_temperature ? "K" : end + strspn(end, " ");
    *unit = *unit ? *unit : own;
    if (is_temperature)
        return study ? study->temperature : NAN;
    return end != text && strcmp(*unit, own) == 0 && isfinite(number) ? number : NAN;
}

/* The settings but for one key. Scenarios that share them lie on one line. */
static char *line_of(const mx_scenario *scenario, const char *key, bool to_show) {
    json_t *others = json_copy(scenario->settings);
    json_object_del(others, key);
    char *text = to_show ? mx_settings_text(others) : json_dumps(others, 0);
    json_decref(others);
    return text;
}

typedef struct {
    double x, y;
    int line, scenario;
} winner;

static int by_line(const void *first, const void *second) {
    const winner *a = first, *b = second;
    return a->line != b->line ? a->line - b->line : (a->x > b->x) - (a->x < b->x);
}

/* Returns how many scenarios have a winner: 0 unless the key is a number in all, and their objectives are
 * alike. */
static int list_winners(const mx_scenarios *all, const char *key, const char **unit, winner *winners) {
    json_t *lines = json_object();
    int count = 0;
    bool alike = true;
    for (int i = 0; i < all->count && alike; i++) {
        const mx_scenario *scenario = &all->items[i];
        const mx_record *best = mx_scenario_best(scenario);
        if (!best)
            continue;
        char *line = line_of(scenario, key, false);
        if (!json_object_get(lines, line))
            json_object_set_new(lines, line, json_integer((json_int_t)json_object_size(lines)));
        winners[count] =
            (winner){number_of(all, i, key, unit), mx_plotted(scenario->overview.study, best->objective),
                     (int)json_integer_value(json_object_get(lines, line)), i};
        alike = !isnan(winners[count++].x) &&
                strcmp(mx_plotted_label(scenario->overview.study),
                       mx_plotted_label(all->items[winners->scenario].overview.study)) == 0;
        free(line);
    }
    json_decref(lines);
    qsort(winners, (size_t)count, sizeof *winners, by_line);
    return alike ? count : 0;
}

static void draw_line(const mx_scenarios *all, const char *key, const mx_plot *plot, const winner *first,
                      int count, mx_table *table) {
    const char *colour = mx_series_colour(first->line);
    for (const winner *each = first; each < first + count; each++) {
        const mx_scenario *scenario = &all->items[each->scenario];
        const mx_record *best = mx_scenario_best(scenario);
        char *solvents = mx_subset_text(scenario->overview.study, best->solvents, best->size);
        double x = mx_plot_x(plot, each->x), y = mx_plot_y(plot, fmin(each->y, plot->y.high));
        if (each + 1 < first + count)
            mx_svg_line(plot->out, x, y, mx_plot_x(plot, each[1].x),
                        mx_plot_y(plot, fmin(each[1].y, plot->y.high)), colour);
        fputs("<g><title>", plot->out);
        mx_html_text(plot->out, "Scenario %d: %s", each->scenario + 1, solvents);
        fputs("</title>", plot->out);
        mx_svg_dot(plot->out, x, y, colour);
        fputs("</g>\n", plot->out);
        mx_table_integer(table, (uint64_t)each->scenario + 1);
        mx_table_text(table, solvents);
        mx_figure_number(table, each->x);
        mx_figure_number(table, each->y);
        free(solvents);
    }
    char *name = line_of(&all->items[first->scenario], key, true);
    if (*name && first->line < NAMED_LINES)
        mx_svg_key(plot->out, plot->left + plot->width + 24, plot->top + 8 + 22 * first->line, colour,
                   mx_svg_label(name, LABEL_CHARACTERS).text);
    free(name);
}

static void draw_trend(const mx_scenarios *all, const char *key, int number, FILE *out) {
    winner *winners = mx_allocate((size_t)all->count, sizeof *winners);
    const char *unit = NULL;
    int count = list_winners(all, key, &unit, winners);
    mx_extent xs = {0}, ys = {0};
    for (int i = 0; i < count; i++) {
        mx_extent_add(&xs, winners[i].x);
        mx_extent_add(&ys, winners[i].y);
    }
    if (xs.high > xs.low) {
        const mx_study *study = all->items[winners->scenario].overview.study;
        mx_span span = mx_extent_span(&ys, study, INFINITY);
        char id[32], *label = mx_format(*unit ? "%s (%s)" : "%s", key, unit);
        mx_plot plot = {out,
                        90,
                        14,
                        500,
                        310,
                        mx_axis_around(xs.low, xs.high, false, label),
                        mx_axis_around(span.low, span.high, span.logarithmic, mx_plotted_label(study))};
        mx_table *table = mx_table_create_formatted("scenario,solvents,setting,%s", mx_plotted_label(study));
        snprintf(id, sizeof id, "trend-%d", number);
        mx_figure_begin(out, id, winners[count - 1].line > 0 ? 960 : 620, 380,
                        "The winners' objectives against a key");
        mx_plot_axes(&plot);
        for (int first = 0, end = 0; first < count; first = end) {
            while (end < count && winners[end].line == winners[first].line)
                end++;
            draw_line(all, key, &plot, winners + first, end - first, table);
        }
        mx_figure_data(out, table);
        mx_figure_end(out,
                      "The objective of each scenario's winner against %s. The winner's solvents may change "
                      "along a line.",
                      key);
        free(label);
    }
    free(winners);
}

void mx_report_write_scenarios(const mx_scenarios *all, const char *folder, FILE *out) {
    char *title = mx_format("%d scenario%s in %s", all->count, all->count == 1 ? "" : "s", folder);
    mx_html_begin_page(out, title);
    free(title);
    if (all->robust_count > 0) {
        char *solvents = subset_text(all, 0);
        fputs("<section id=\"answer\">", out);
        mx_html_element(out, "h2", "%s", solvents);
        mx_html_element(out, "p class=lead", "falls short of no scenario's best by more than %.3g%%.",
                        100 * all->robust[0].regret);
        fputs("</section>\n<h2>Good in every scenario</h2>\n", out);
        mx_html_table(out, "robust", mx_scenarios_robust(all),
                      "rank=Rank\tsolvents=Solvents\tworst_regret=Worst regret\tin_scenario=In scenario\t"
                      "ranks=Ranks by scenario\tnote=Marks in any scenario",
                      false);
        draw_map(all, out);
        free(solvents);
    }
    mx_html_sentences(out, "p class=note", mx_scenarios_notes(all));
    fputs("<h2>The best blend of each scenario</h2>\n", out);
    mx_html_table(
        out, "winners", mx_scenarios_winners(all),
        "scenario=Scenario\tsettings=Settings\tsolvents=Solvents\tobjective=Objective\tblend=Blend\t"
        "same_blend_elsewhere=The same blend elsewhere\tnote=Notes",
        true);
    int number = 0;
    const char *key;
    json_t *value;
    json_object_foreach(all->items[0].settings, key, value) {
        draw_trend(all, key, ++number, out);
    }
    mx_html_end_page(out, "These are predictions, not measurements. `mixenum report` on a scenario's own "
                          "file says more of it.");
}
