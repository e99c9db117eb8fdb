#include "io/report/html.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "io/output/text.h"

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
        for (bool code = false; *rest; code = !code) {
            size_t length = strcspn(rest, "`");
            fputs(code ? "<code>" : "", out);
            mx_html_text(out, "%.*s", (int)length, rest);
            fputs(code ? "</code>" : "", out);
            rest += length + (rest[length] != '\0');
        }
        fputs("</p>\n", out);
    }
    json_decref(sentences);
}

typedef enum { COLUMN_EMPTY, COLUMN_TEXT, COLUMN_FRACTIONS, COLUMN_NUMBERS } column_kind;

static const char *const column_classes[] = {"", "text", "fractions", "number"};

static column_kind kind_of(const json_t *rows, const char *name) {
    column_kind kind = COLUMN_EMPTY;
    for (size_t row = 0; row < json_array_size(rows); row++) {
        const json_t *cell = json_object_get(json_array_get(rows, row), name);
        if (json_is_number(cell))
            return COLUMN_NUMBERS;
        if (json_is_number(json_array_get(cell, 0)))
            return COLUMN_FRACTIONS;
        if (cell && !json_is_null(cell))
            kind = COLUMN_TEXT;
    }
    return kind;
}

/* Numbers carry all their digits for sorting, and fractions sort by the first. */
static void write_cell(FILE *out, const json_t *cell, column_kind kind) {
    const json_t *key = json_is_array(cell) ? json_array_get(cell, 0) : cell;
    fprintf(out, "<td class=\"%s\"", column_classes[kind]);
    if (json_is_number(key))
        fprintf(out, " data-value=\"%.17g\"", json_number_value(key));
    fputc('>', out);
    char *text = mx_table_cell_text(cell, MX_FORMAT_TABLE);
    mx_html_text(out, "%s",
                 json_is_integer(cell) ? mx_text_count((uint64_t)json_integer_value(cell)).text : text);
    free(text);
    fputs("</td>", out);
}

void mx_html_table(FILE *out, const char *id, mx_table *table, const char *headings, bool sortable) {
    enum { MAX_COLUMNS = 24 };
    json_t *rows = mx_table_json(table);
    column_kind kinds[MAX_COLUMNS];
    char *list = mx_format("%s", headings), *rest = list, *names[MAX_COLUMNS];
    size_t count = 0;
    fprintf(out, "<div class=\"scroll%s\"><table id=\"%s\"><thead><tr>", sortable ? " sortable" : "", id);
    for (; count < MAX_COLUMNS && rest; count++) {
        char *heading = strsep(&rest, ",");
        names[count] = strsep(&heading, "=");
        kinds[count] = kind_of(rows, names[count]);
        if (kinds[count] == COLUMN_EMPTY)
            continue;
        fprintf(out, "<th scope=\"col\" class=\"%s\"%s>", column_classes[kinds[count]],
                sortable ? " tabindex=\"0\"" : "");
        mx_html_text(out, "%s", heading);
        fputs("</th>", out);
    }
    fputs("</tr></thead><tbody>\n", out);
    for (size_t row = 0; row < json_array_size(rows); row++) {
        fputs("<tr>", out);
        for (size_t i = 0; i < count; i++)
            if (kinds[i] != COLUMN_EMPTY)
                write_cell(out, json_object_get(json_array_get(rows, row), names[i]), kinds[i]);
        fputs("</tr>\n", out);
    }
    fputs("</tbody></table></div>\n", out);
    free(list);
    json_decref(rows);
    mx_table_free(table);
}
