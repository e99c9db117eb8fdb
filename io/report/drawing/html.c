#include "io/report/drawing/html.h"

#include "config.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/output/format/text.h"

void mx_html_vtext(FILE *out, const char *format, va_list arguments) {
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    char *text = mx_text_format(format, arguments);
    for (const char *c = text; *c; c++) {
        const char *found = strchr(special, *c);
        if (found)
            fputs(entities[found - special], out);
        else
            fputc(*c, out);
    }
    free(text);
}

void mx_html_text(FILE *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    mx_html_vtext(out, format, arguments);
    va_end(arguments);
}

void mx_html_element(FILE *out, const char *tag, const char *format, ...) {
    fprintf(out, "<%s>", tag);
    va_list arguments;
    va_start(arguments, format);
    mx_html_vtext(out, format, arguments);
    va_end(arguments);
    fprintf(out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

void mx_html_sentences(FILE *out, const char *tag, json_t *sentences) {
    for (size_t i = 0; i < json_array_size(sentences); i++) {
        fprintf(out, "<%s>", tag);
        const char *rest = json_string_value(json_array_get(sentences, i));
        for (const char *start, *end; (start = strstr(rest, "`mixenum ")) && (end = strchr(start + 1, '`'));
             rest = end + 1) {
            mx_html_text(out, "%.*s", (int)(start - rest), rest);
            fputs("<code>", out);
            mx_html_text(out, "%.*s", (int)(end - start - 1), start + 1);
            fputs("</code>", out);
        }
        mx_html_text(out, "%s", rest);
        fputs("</p>\n", out);
    }
    json_decref(sentences);
}

/* In bytes: any subset's names fit, but a list of its isomers can be as long as the study's. */
enum { LONGEST_CELL = MX_MAX_SIZE * (MX_NAME_CAPACITY + 3) };

/* Widths are in columns of numbers. A table wider than the page gives each solvent of a row its own line. */
enum { MAX_COLUMNS = 32, PAGE_WIDTH = 13 };
#define FRACTION_WIDTH 0.7

typedef enum { COLUMN_EMPTY, COLUMN_TEXT, COLUMN_FRACTIONS, COLUMN_NUMBERS } column_kind;

static const char *const column_classes[] = {"", "text", "fractions", "number"};

/* Also from text that is a number set for show, such as 0.99990400, +2.2% or >99.9%. NaN if it is none. */
static double number_in(const json_t *cell) {
    if (!json_is_string(cell))
        return json_is_number(cell) ? json_number_value(cell) : NAN;
    const char *text = json_string_value(cell) + (*json_string_value(cell) == '>');
    char *end = NULL;
    double number = strtod(text, &end);
    return end > text && isfinite(number) && (!*end || strcmp(end, "%") == 0) ? number : NAN;
}

static column_kind kind_of(const json_t *rows, const char *name) {
    column_kind kind = COLUMN_EMPTY;
    for (size_t row = 0; row < json_array_size(rows); row++) {
        const json_t *cell = json_object_get(json_array_get(rows, row), name);
        if (json_is_number(cell))
            return COLUMN_NUMBERS;
        if (json_is_number(json_array_get(cell, 0)))
            return COLUMN_FRACTIONS;
        if (cell && !json_is_null(cell))
            kind = kind == COLUMN_TEXT || isnan(number_in(cell)) ? COLUMN_TEXT : COLUMN_NUMBERS;
    }
    return kind;
}

/* "a + b", with a name on each line. */
static void write_stacked_names(FILE *out, const json_t *names) {
    for (size_t i = 0; i < json_array_size(names); i++) {
        fputs(i ? " + <br>" : "", out);
        mx_html_text(out, "%s", json_string_value(json_array_get(names, i)));
    }
}

/* Numbers carry all their digits for sorting, and fractions sort by the first. */
static void write_cell(FILE *out, const json_t *cell, column_kind kind, bool stacked) {
    double key = kind == COLUMN_TEXT ? NAN : number_in(json_is_array(cell) ? json_array_get(cell, 0) : cell);
    fprintf(out, "<td class=\"%s\"", column_classes[kind]);
    if (!isnan(key))
        fprintf(out, " data-value=\"%.17g\"", key);
    fputc('>', out);
    char *text = mx_table_cell_text(cell, MX_FORMAT_TABLE);
    int length = (int)strnlen(text, LONGEST_CELL);
    while ((text[length] & 0xC0) == 0x80) /* within a character */
        length--;
    if (stacked && json_is_string(json_array_get(cell, 0)))
        write_stacked_names(out, cell);
    else if (json_is_integer(cell))
        fputs(mx_text_count((uint64_t)json_integer_value(cell)).text, out);
    else
        mx_html_text(out, "%.*s%s", length, text, text[length] ? "\u2026" : "");
    free(text);
    fputs("</td>", out);
}

/* In columns of numbers. */
static double estimate_width(const json_t *rows, const char *name) {
    size_t longest = 1;
    for (size_t row = 0; row < json_array_size(rows); row++) {
        const json_t *cell = json_object_get(json_array_get(rows, row), name);
        if (json_is_number(json_array_get(cell, 0)) && json_array_size(cell) > longest)
            longest = json_array_size(cell);
    }
    return 1 + FRACTION_WIDTH * (double)(longest - 1);
}

void mx_html_table(FILE *out, const char *id, mx_table *table, const char *headings, bool sortable) {
    json_t *rows = mx_table_into_json(table);
    struct {
        const char *name, *heading;
        column_kind kind;
    } columns[MAX_COLUMNS];
    char *list = mx_format("%s", headings), *rest = list;
    size_t count = 0;
    double width = 0;
    while (count < MAX_COLUMNS && rest) {
        char *heading = strsep(&rest, "\t");
        columns[count].name = strsep(&heading, "=");
        columns[count].heading = heading;
        columns[count].kind = kind_of(rows, columns[count].name);
        if (columns[count].kind != COLUMN_EMPTY)
            width += estimate_width(rows, columns[count++].name);
    }
    bool stacked = width > PAGE_WIDTH;
    fprintf(out, "<div class=\"scroll%s%s\"><table id=\"%s\"><thead><tr>", sortable ? " sortable" : "",
            stacked ? " stacked" : "", id);
    for (size_t i = 0; i < count; i++) {
        fprintf(out, "<th scope=\"col\" class=\"%s\"%s>", column_classes[columns[i].kind],
                sortable ? " tabindex=\"0\"" : "");
        mx_html_text(out, "%s", columns[i].heading);
        fputs("</th>", out);
    }
    fputs("</tr></thead><tbody>\n", out);
    for (size_t row = 0; row < json_array_size(rows); row++) {
        fputs("<tr>", out);
        for (size_t i = 0; i < count; i++)
            write_cell(out, json_object_get(json_array_get(rows, row), columns[i].name), columns[i].kind,
                       stacked);
        fputs("</tr>\n", out);
    }
    fputs("</tbody></table></div>\n", out);
    free(list);
    json_decref(rows);
}

void mx_html_begin_page(FILE *out, const char *title) {
    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n",
          out);
    mx_html_element(out, "title", "%s", title);
    fprintf(out, "<style>\n%s</style></head><body>\n", mx_html_style);
    mx_html_element(out, "h1", "%s", title);
}

void mx_html_end_page(FILE *out, const char *caveat) {
    mx_html_element(out, "footer", "%s Written by " PACKAGE_STRING ".", caveat);
    fprintf(out, "<script>\n%s</script></body></html>\n", mx_html_script);
}
