/* Rows that are built once and printed as an aligned table, as CSV or as JSON.
 *
 *     mx_table *table = mx_table_create("size,solvents,objective");
 *     mx_table_integer(table, 2), mx_table_subset(table, ...), mx_table_number(table, 0.33);   (row by row)
 *     mx_table_print(table, format, stdout);
 *     mx_table_free(table);
 *
 * Text stays text: a terminal gets no control character, and no CSV text cell starts a formula (an apostrophe
 * goes before a leading =, +, - or @). Tables show 6 significant digits; CSV and JSON lose none. */
#ifndef MX_IO_OUTPUT_FORMAT_TABLE_H
#define MX_IO_OUTPUT_FORMAT_TABLE_H

#include <jansson.h>
#include <stdio.h>

#include "core/problem.h"

typedef enum { MX_FORMAT_TABLE, MX_FORMAT_CSV, MX_FORMAT_JSON } mx_output_format;

typedef struct mx_table mx_table;

/* Column names, separated by commas: the CSV header and the JSON keys. A table shows _ as a space. */
mx_table *mx_table_create(const char *columns);
mx_table *mx_table_create_formatted(const char *columns, ...) __attribute__((format(printf, 1, 2)));
void mx_table_free(mx_table *table);
/* What follows the column's name in an aligned table, such as "(kmol/h)". */
void mx_table_set_unit(mx_table *table, const char *column, const char *unit);

/* Each fills the next cell, and starts a new row after the last column. NULL and numbers that are not finite
 * give an empty cell, null in JSON. */
void mx_table_text(mx_table *table, const char *text);
void mx_table_take_text(mx_table *table, char *text); /* and frees it */
void mx_table_number(mx_table *table, double number);
void mx_table_integer(mx_table *table, uint64_t integer);
void mx_table_flag(mx_table *table, bool flag); /* yes or no; true or false in CSV and JSON */
void mx_table_empty(mx_table *table);
/* Stated, and for MX_FORMAT_TABLE with the digits of mx_text_objective. */
void mx_table_objective(mx_table *table, mx_output_format format, const mx_study *study, double objective);
/* "a + b"; an array of names in JSON. */
void mx_table_subset(mx_table *table, const mx_study *study, const int *solvents, int size);
/* "0.8 0.2"; an array in JSON. Empty if the first is NaN. */
void mx_table_blend(mx_table *table, const double *fractions, int count);
/* A scalar, or an array of strings or of reals, printed as above. Takes the reference. */
void mx_table_value(mx_table *table, json_t *value);
/* A whole row, from an object by column. Other keys show only in JSON. Takes the reference. */
void mx_table_add_row(mx_table *table, json_t *row);

json_t *mx_table_row(const mx_table *table, size_t row); /* such an object, borrowed; NULL beyond the last */
size_t mx_table_row_count(const mx_table *table);

/* The aligned table leaves out columns that are empty in every row. JSON is an array of objects. */
void mx_table_print(const mx_table *table, mx_output_format format, FILE *stream);
void mx_table_print_and_free(mx_table *table, mx_output_format format, FILE *stream);
/* An empty line, the heading and the aligned table, or nothing if it has no row. Frees the table. */
void mx_table_print_section(const char *heading, mx_table *table, FILE *stream);

/* A new reference to that array, to place in a larger document. */
json_t *mx_table_json(const mx_table *table);
/* These free the table, and leave that array, or its first row; null if there is none. */
json_t *mx_table_into_json(mx_table *table);
json_t *mx_table_into_row(mx_table *table);

/* A new string with a cell of that array as the table or the CSV shows it, before any quoting. */
char *mx_table_cell_text(const json_t *cell, mx_output_format format);

/* Such a cell as the CSV has it, for a table too wide to hold. */
void mx_table_print_csv_cell(const json_t *cell, FILE *stream);

/* New JSON values that are null where a cell would be empty. */
json_t *mx_json_text(const char *text);
json_t *mx_json_number(double number);
json_t *mx_json_numbers(const double *numbers, int count);
json_t *mx_json_count(uint64_t count);
json_t *mx_json_subset(const mx_study *study, const int *solvents, int size);

/* A new string of the strings of an array, which it takes; NULL if there are none. */
char *mx_json_join(json_t *texts, const char *separator);

/* Prints the document and a newline. Takes the reference. */
void mx_json_print(json_t *document, FILE *stream);

/* An objective, stated with six digits of its distance from the study's origin: 0.9999041235, or 1 - 1.1e-20
 * where a double could not hold them. A padded one keeps its trailing zeros. */
typedef struct {
    char text[40];
} mx_objective_text;
mx_objective_text mx_text_objective(const mx_study *study, double objective, bool padded);

/* A new string "a + b", with the names as they are. */
char *mx_subset_text(const mx_study *study, const int *solvents, int size);

/* Prints a line of prose that may hold users' text, made printable. Adds the newline. */
void mx_print_line(FILE *stream, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The same for each string of the array, which it takes, after the prefix. */
void mx_print_sentences(FILE *stream, const char *prefix, json_t *sentences);
/* Each appends to such an array. The first takes the sentence. */
void mx_sentences_add(json_t *sentences, char *sentence);
void mx_sentences_format(json_t *sentences, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
