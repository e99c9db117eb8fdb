/* HTML in which users' text stays text. Markup is written with fprintf; all else goes through here. */
#ifndef MX_IO_REPORT_DRAWING_HTML_H
#define MX_IO_REPORT_DRAWING_HTML_H

#include <stdarg.h>

#include "io/output/format/table.h"

/* Formats, then escapes the whole result. It is safe in an element or a quoted attribute, in HTML or SVG. */
void mx_html_text(FILE *out, const char *format, ...) __attribute__((format(printf, 2, 3)));
void mx_html_vtext(FILE *out, const char *format, va_list arguments) __attribute__((format(printf, 2, 0)));

/* The same within an element. The tag is trusted and may carry attributes, as in "p class=note". */
void mx_html_element(FILE *out, const char *tag, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A paragraph for each string of the array, which is taken. A `mixenum command` is set as code. */
void mx_html_sentences(FILE *out, const char *tag, json_t *sentences);

/* Shows the columns that have a heading, in that order, unless they are empty in every row. Headings
 * read "column=Heading\tother=Other". Frees the table. */
void mx_html_table(FILE *out, const char *id, mx_table *table, const char *headings, bool sortable);

/* A self-contained page, up to its heading; and from its footer on. */
void mx_html_begin_page(FILE *out, const char *title);
void mx_html_end_page(FILE *out, const char *caveat);

/* The page's style sheet and script. */
extern const char mx_html_style[], mx_html_script[];

#endif
