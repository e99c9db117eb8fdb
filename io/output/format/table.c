#include "io/output/format/table.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "io/output/format/text.h"

struct mx_table {
    size_t column_count, cell_count;
    char *name_storage, **names;
    json_t *rows, *units;
};

mx_table *mx_table_create(const char *columns) {
    mx_table *table = mx_allocate(1, sizeof *table);
    table->name_storage = mx_format("%s", columns);
    table->names = mx_allocate(strlen(columns) + 1, sizeof(char *));
    for (char *rest = table->name_storage; rest;)
        table->names[table->column_count++] = strsep(&rest, ",");
    table->rows = json_array();
    table->units = json_object();
    return table;
}

mx_table *mx_table_create_formatted(const char *columns, ...) {
    va_list arguments;
    va_start(arguments, columns);
    char *text = mx_text_format(columns, arguments);
    va_end(arguments);
    mx_table *table = mx_table_create(text);
    free(text);
    return table;
}

void mx_table_free(mx_table *table) {
    if (!table)
        return;
    json_decref(table->rows);
    json_decref(table->units);
    free(table->names);
    free(table->name_storage);
    free(table);
}

void mx_table_set_unit(mx_table *table, const char *column, const char *unit) {
    json_object_set_new(table->units, column, json_string(unit));
}

void mx_table_value(mx_table *table, json_t *value) {
    size_t row = table->cell_count / table->column_count, column = table->cell_count % table->column_count;
    if (column == 0)
        json_array_append_new(table->rows, json_object());
    json_object_set_new(mx_table_row(table, row), table->names[column], value);
    table->cell_count++;
}

void mx_table_text(mx_table *table, const char *text) {
    mx_table_value(table, mx_json_text(text));
}

void mx_table_take_text(mx_table *table, char *text) {
    mx_table_text(table, text);
    free(text);
}

void mx_table_number(mx_table *table, double number) {
    mx_table_value(table, mx_json_number(number));
}

void mx_table_integer(mx_table *table, uint64_t integer) {
    mx_table_value(table, mx_json_count(integer));
}

void mx_table_flag(mx_table *table, bool flag) {
    mx_table_value(table, json_boolean(flag));
}

void mx_table_empty(mx_table *table) {
    mx_table_value(table, json_null());
}

mx_objective_text mx_text_objective(const mx_study *study, double objective, bool padded) {
    enum { USUAL_DIGITS = 6 };
    mx_objective_text stated;
    double hidden = study->origin == 0 || objective == 0 ? 0 : fmax(floor(-log10(fabs(objective))), 0);
    if (USUAL_DIGITS + hidden > DBL_DIG)
        snprintf(stated.text, sizeof stated.text, padded ? "%g %c %#g" : "%g %c %g", study->origin,
                 objective < 0 ? '-' : '+', fabs(objective));
    else
        snprintf(stated.text, sizeof stated.text, padded ? "%#.*g" : "%.*g", USUAL_DIGITS + (int)hidden,
                 mx_objective_state(study, objective));
    return stated;
}

void mx_table_objective(mx_table *table, mx_output_format format, const mx_study *study, double objective) {
    if (format != MX_FORMAT_TABLE || study->origin == 0 || !isfinite(objective))
        mx_table_number(table, mx_objective_state(study, objective));
    else
        mx_table_text(table, mx_text_objective(study, objective, true).text);
}

void mx_table_subset(mx_table *table, const mx_study *study, const int *solvents, int size) {
    mx_table_value(table, mx_json_subset(study, solvents, size));
}

void mx_table_blend(mx_table *table, const double *fractions, int count) {
    mx_table_value(table, mx_json_numbers(fractions, count));
}

void mx_table_add_row(mx_table *table, json_t *row) {
    json_array_append_new(table->rows, row);
    table->cell_count += table->column_count;
}

json_t *mx_table_row(const mx_table *table, size_t row) {
    return json_array_get(table->rows, row);
}

size_t mx_table_row_count(const mx_table *table) {
    return json_array_size(table->rows);
}

json_t *mx_table_json(const mx_table *table) {
    return json_incref(table->rows);
}

json_t *mx_table_into_json(mx_table *table) {
    json_t *rows = mx_table_json(table);
    mx_table_free(table);
    return rows;
}

json_t *mx_table_into_row(mx_table *table) {
    json_t *row = mx_table_row_count(table) > 0 ? json_incref(mx_table_row(table, 0)) : json_null();
    mx_table_free(table);
    return row;
}

static const json_t *cell_at(const mx_table *table, size_t row, size_t column) {
    return json_object_get(mx_table_row(table, row), table->names[column]);
}

/* The fewest digits that read back as the same double. */
static char *exact_text(double number) {
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    return mx_format("%s", text);
}

static char *real_text(double number, bool in_list, mx_output_format format) {
    if (format == MX_FORMAT_CSV)
        return exact_text(number);
    if (in_list)
        return mx_format(number == 0 || number >= 1e-4 ? "%.4f" : "%.1e", number);
    return mx_format(number >= 99999.95 || number == 0 ? "%.6g" : "%#.6g", number);
}

static char *scalar_text(const json_t *cell, bool in_list, mx_output_format format) {
    static const char *const flags[2][2] = {{"no", "yes"}, {"false", "true"}};
    if (json_is_string(cell))
        return mx_text_printable(json_string_value(cell));
    if (json_is_real(cell))
        return real_text(json_real_value(cell), in_list, format);
    if (json_is_integer(cell))
        return mx_format("%" JSON_INTEGER_FORMAT, json_integer_value(cell));
    return mx_format("%s", json_is_boolean(cell) ? flags[format == MX_FORMAT_CSV][json_is_true(cell)] : "");
}

char *mx_table_cell_text(const json_t *cell, mx_output_format format) {
    char *text = scalar_text(cell, false, format);
    for (size_t i = 0; i < json_array_size(cell); i++) {
        const json_t *item = json_array_get(cell, i);
        const char *separator = json_is_string(item) ? " + " : " ";
        char *part = scalar_text(item, true, format);
        mx_append(&text, "%s%s", i ? separator : "", part);
        free(part);
    }
    return text;
}

void mx_table_print_csv_cell(const json_t *cell, FILE *stream) {
    char *text = mx_table_cell_text(cell, MX_FORMAT_CSV);
    bool is_text = json_is_string(cell) || json_is_string(json_array_get(cell, 0));
    bool formula = is_text && strspn(text + strspn(text, " "), "=+-@") > 0;
    /* Spreadsheets in many locales split at semicolons, which would start a cell in the middle of a name. */
    const char *quote = strpbrk(text, ",;\"") ? "\"" : "";
    fprintf(stream, "%s%s", quote, formula ? "'" : "");
    for (const char *c = text; *c; c++) {
        if (*c == '"')
            fputc('"', stream);
        fputc(*c, stream);
    }
    fputs(quote, stream);
    free(text);
}

static void print_csv(const mx_table *table, FILE *stream) {
    for (size_t column = 0; column < table->column_count; column++)
        fprintf(stream, "%s%c", table->names[column], column + 1 < table->column_count ? ',' : '\n');
    for (size_t row = 0; row < mx_table_row_count(table); row++) {
        for (size_t column = 0; column < table->column_count; column++) {
            mx_table_print_csv_cell(cell_at(table, row, column), stream);
            fputc(column + 1 < table->column_count ? ',' : '\n', stream);
        }
    }
}

typedef struct {
    int width; /* 0 hides the column */
    bool numeric;
} column_layout;

static char *heading_text(const mx_table *table, size_t column) {
    const char *name = table->names[column], *unit = json_string_value(json_object_get(table->units, name));
    char *text = mx_format("%s%s%s", name, unit ? " " : "", unit ? unit : "");
    for (char *c = strchr(text, '_'); c; c = strchr(c, '_'))
        *c = ' ';
    return text;
}

static column_layout lay_out(const mx_table *table, size_t column) {
    column_layout layout = {0};
    for (size_t row = 0; row < mx_table_row_count(table); row++) {
        const json_t *cell = cell_at(table, row, column);
        char *text = mx_table_cell_text(cell, MX_FORMAT_TABLE);
        int width = mx_text_width(text);
        layout.width = width > layout.width ? width : layout.width;
        layout.numeric |= json_is_number(cell);
        free(text);
    }
    char *text = heading_text(table, column);
    int heading = mx_text_width(text);
    free(text);
    if (heading > layout.width && (layout.width > 0 || mx_table_row_count(table) == 0))
        layout.width = heading;
    return layout;
}

/* Line 0 is the heading. Padding is owed until more text follows, so that no line ends in spaces. */
static void print_aligned_line(const mx_table *table, const column_layout *layouts, size_t line,
                               FILE *stream) {
    int owed = 0;
    for (size_t column = 0; column < table->column_count; column++) {
        if (layouts[column].width == 0)
            continue;
        char *text = line ? mx_table_cell_text(cell_at(table, line - 1, column), MX_FORMAT_TABLE)
                          : heading_text(table, column);
        int padding = layouts[column].width - mx_text_width(text);
        int before = layouts[column].numeric ? padding : 0;
        owed += before;
        if (*text) {
            fprintf(stream, "%*s%s", owed, "", text);
            owed = 0;
        }
        owed += padding - before + 2;
        free(text);
    }
    fputc('\n', stream);
}

static void print_aligned(const mx_table *table, FILE *stream) {
    column_layout *layouts = mx_allocate(table->column_count, sizeof *layouts);
    for (size_t column = 0; column < table->column_count; column++)
        layouts[column] = lay_out(table, column);
    for (size_t line = 0; line <= mx_table_row_count(table); line++)
        print_aligned_line(table, layouts, line, stream);
    free(layouts);
}

void mx_table_print(const mx_table *table, mx_output_format format, FILE *stream) {
    if (format == MX_FORMAT_JSON)
        mx_json_print(mx_table_json(table), stream);
    else if (format == MX_FORMAT_CSV)
        print_csv(table, stream);
    else
        print_aligned(table, stream);
}

void mx_table_print_and_free(mx_table *table, mx_output_format format, FILE *stream) {
    mx_table_print(table, format, stream);
    mx_table_free(table);
}

void mx_table_print_section(const char *heading, mx_table *table, FILE *stream) {
    if (mx_table_row_count(table) > 0) {
        fprintf(stream, "\n%s\n", heading);
        print_aligned(table, stream);
    }
    mx_table_free(table);
}

char *mx_subset_text(const mx_study *study, const int *solvents, int size) {
    char *text = mx_allocate(1, 1);
    for (int i = 0; i < size; i++)
        mx_append(&text, "%s%s", i ? " + " : "", study->solvents[solvents[i]].compound.name);
    return text;
}

void mx_print_line(FILE *stream, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *line = mx_text_format(format, arguments);
    va_end(arguments);
    fprintf(stream, "%s\n", line);
    free(line);
}

void mx_print_sentences(FILE *stream, const char *prefix, json_t *sentences) {
    for (size_t i = 0; i < json_array_size(sentences); i++)
        mx_print_line(stream, "%s%s", prefix, json_string_value(json_array_get(sentences, i)));
    json_decref(sentences);
}

void mx_sentences_add(json_t *sentences, char *sentence) {
    json_array_append_new(sentences, mx_json_text(sentence));
    free(sentence);
}

void mx_sentences_format(json_t *sentences, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    mx_sentences_add(sentences, mx_vformat(format, arguments));
    va_end(arguments);
}
