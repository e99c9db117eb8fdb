#include "io/output/format/account.h"

#include "io/output/format/table.h"

/* The fields are separated by commas. A long list is cut, unless `most` is 0. */
static void print_list(const json_t *entries, const char *title, const char *fields, size_t most,
                       FILE *stream) {
    size_t count = json_array_size(entries), shown = most > 0 && count > most ? most : count;
    mx_table *table = mx_table_create(fields);
    for (size_t i = 0; i < shown; i++)
        mx_table_add_row(table, json_incref(json_array_get(entries, i)));
    mx_table_print_section(title, table, stream);
    if (shown < count)
        fprintf(stream, "and %zu more; --format json lists them all\n", count - shown);
}

void mx_account_print(const json_t *account, FILE *stream) {
    enum { LISTED_PAIRS = 40 };
    print_list(json_object_get(account, "columns"),
               "Columns, and what each was taken for; `columns` changes that",
               "table,heading,role,property,unit", 0, stream);
    print_list(json_object_get(account, "identified"), "Solvents that the library knows by another name",
               "line,name,taken_for,by", 0, stream);
    print_list(json_object_get(account, "changed_pairs"), "Pairs of main groups that `interactions` changes",
               "line,from,from_name,to,to_name,used", LISTED_PAIRS, stream);
}
