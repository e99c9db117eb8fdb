#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "io/output/format/table.h"
#include "io/output/format/text.h"

json_t *mx_json_text(const char *text) {
    if (!text)
        return json_null();
    char *valid = mx_text_valid(text);
    json_t *value = json_string(valid);
    free(valid);
    return value;
}

json_t *mx_json_number(double number) {
    return isfinite(number) ? json_real(number) : json_null();
}

json_t *mx_json_numbers(const double *numbers, int count) {
    if (count == 0 || isnan(numbers[0]))
        return json_null();
    json_t *array = json_array();
    for (int i = 0; i < count; i++)
        json_array_append_new(array, mx_json_number(numbers[i]));
    return array;
}

json_t *mx_json_count(uint64_t count) {
    return count <= INT64_MAX ? json_integer((json_int_t)count) : json_real((double)count);
}

json_t *mx_json_subset(const mx_study *study, const int *solvents, int size) {
    json_t *array = json_array();
    for (int i = 0; i < size; i++)
        json_array_append_new(array, mx_json_text(study->solvents[solvents[i]].compound.name));
    return array;
}

char *mx_json_join(json_t *texts, const char *separator) {
    char *text = NULL;
    for (size_t i = 0; i < json_array_size(texts); i++)
        mx_append(&text, "%s%s", i ? separator : "", json_string_value(json_array_get(texts, i)));
    json_decref(texts);
    return text;
}

void mx_json_print(json_t *document, FILE *stream) {
    json_dumpf(document, stream, JSON_INDENT(2) | JSON_ENCODE_ANY);
    fputc('\n', stream);
    json_decref(document);
}
