#include "io/input/study/variations.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/study/study.h"
#include "io/input/yaml/document.h"

/* JSON is YAML, so a value whose scalars stay text can be read again as an override. */
static json_t *to_json(const mx_node *node, bool with_numbers) {
    if (node->kind == MX_NODE_NULL)
        return json_null();
    if (node->kind == MX_NODE_SCALAR) {
        json_t *number = with_numbers ? json_loads(node->text, JSON_DECODE_ANY, NULL) : NULL;
        if (json_is_number(number))
            return number;
        json_decref(number);
        return json_string(node->verbatim);
    }
    json_t *value = node->kind == MX_NODE_LIST ? json_array() : json_object();
    for (const mx_node *child = node->first; child; child = child->next)
        if (node->kind == MX_NODE_LIST)
            json_array_append_new(value, to_json(child, with_numbers));
        else
            json_object_set_new(value, child->key, to_json(child, with_numbers));
    return value;
}

static size_t key_length(const char *assignment) {
    return strcspn(assignment, "=");
}

/* Whether the later assignment replaces all that the earlier one sets. */
static bool replaces(const char *later, const char *earlier) {
    size_t length = key_length(later);
    return strncmp(later, earlier, length) == 0 && (earlier[length] == '=' || earlier[length] == '.');
}

/* The document owns the list. */
static mx_code read_list(const char *variation, mx_document *document, const mx_node **list,
                         mx_error *error) {
    const char *equals = variation + key_length(variation);
    char *assignment = mx_format("values%s", equals);
    mx_error cause;
    document->root->first = NULL;
    mx_code code = *equals ? mx_document_override(document, assignment, &cause) : MX_OK;
    free(assignment);
    const char *fault = code == MX_OK ? NULL : strstr(cause.message, "not valid YAML");
    *list = document->root->first;
    if (code != MX_OK)
        return mx_fail(error, code, "--vary %.200s: %s", variation, fault ? fault : cause.message);
    if (!*list || (*list)->kind != MX_NODE_LIST || (*list)->count == 0)
        return mx_fail(
            error, MX_BAD_INPUT,
            "--vary %.200s: write a key and a list of its values, as in --vary 'temperature=[5 C, 25 C]'",
            variation);
    return MX_OK;
}

static mx_code read_lists(const mx_varied_study *varied, mx_document *document, const mx_node **lists,
                          int *count, mx_error *error) {
    double combinations = 1;
    for (int k = 0; k < varied->variation_count; k++) {
        const char *variation = varied->variations[k];
        if (read_list(variation, document, &lists[k], error) != MX_OK)
            return MX_BAD_INPUT;
        combinations *= lists[k]->count;
        for (int other = 0; other < k; other++)
            if (replaces(variation, varied->variations[other]))
                return mx_fail(error, MX_BAD_INPUT, "--vary %.100s would replace the earlier --vary %.100s",
                               variation, varied->variations[other]);
        for (int other = 0; other < varied->override_count; other++)
            if (replaces(variation, varied->overrides[other]))
                return mx_fail(error, MX_BAD_INPUT, "--vary %.100s would replace --set %.100s", variation,
                               varied->overrides[other]);
    }
    if (combinations > MX_MAX_SCENARIOS)
        return mx_fail(error, MX_BAD_INPUT, "--vary makes %.0f scenarios, and one launch takes %d at most",
                       combinations, MX_MAX_SCENARIOS);
    *count = (int)combinations;
    return MX_OK;
}

/* Makes a new assignment for each key. */
static json_t *choose_values(const mx_varied_study *varied, const mx_node *const *lists, int count,
                             int scenario, const char **assignments) {
    json_t *settings = json_object();
    for (int k = 0, period = count; k < varied->variation_count; k++) {
        period /= lists[k]->count;
        const mx_node *node = lists[k]->first;
        for (int place = scenario / period % lists[k]->count; place > 0; place--)
            node = node->next;
        json_t *value = to_json(node, false);
        char *key = mx_format("%.*s", (int)key_length(varied->variations[k]), varied->variations[k]);
        char *text = json_dumps(value, JSON_ENCODE_ANY);
        assignments[k] = mx_format("%s=%s", key, text);
        json_object_set_new(settings, key, to_json(node, true));
        json_decref(value);
        free(text);
        free(key);
    }
    return settings;
}

static void write_new_lines(char *text, json_t *written, FILE *stream) {
    for (char *rest, *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        if (!json_object_get(written, line)) {
            fprintf(stream, "%s\n", line);
            json_object_set_new_nocheck(written, line, json_true());
        }
}

static mx_code load(const mx_varied_study *varied, const char *const *overrides, mx_study *study,
                    json_t *written, FILE *warnings, mx_error *error) {
    char *text = NULL;
    size_t length;
    FILE *memory = open_memstream(&text, &length);
    mx_code code = mx_study_load(varied->path, overrides, varied->override_count + varied->variation_count,
                                 study, memory ? memory : warnings, error);
    if (memory && fclose(memory) == 0)
        write_new_lines(text, written, warnings);
    free(text);
    return code;
}

mx_code mx_variations_load(const mx_varied_study *varied, mx_scenario_visitor visit, void *context,
                           FILE *warnings, mx_error *error) {
    mx_node root = {.kind = MX_NODE_MAP};
    mx_document document = {.root = &root};
    const mx_node **lists = mx_allocate((size_t)varied->variation_count, sizeof(mx_node *));
    const char **overrides =
        mx_allocate((size_t)varied->override_count + (size_t)varied->variation_count, sizeof *overrides);
    memcpy(overrides, varied->overrides, (size_t)varied->override_count * sizeof *overrides);
    const char **assignments = overrides + varied->override_count;
    json_t *written = json_object();
    int count = 0;
    mx_code code = read_lists(varied, &document, lists, &count, error);
    for (int scenario = 0; scenario < count && code == MX_OK; scenario++) {
        json_t *settings = choose_values(varied, lists, count, scenario, assignments);
        mx_study study;
        mx_error cause;
        code = load(varied, overrides, &study, written, warnings, &cause);
        char *name = mx_settings_text(settings);
        if (code == MX_OK)
            visit(context, count, settings, &study);
        else
            mx_fail(error, code, "scenario %d (%.300s): %s", scenario + 1, name, cause.message);
        for (int k = 0; k < varied->variation_count; k++)
            free((char *)assignments[k]);
        free(name);
        mx_study_free(&study);
        json_decref(settings);
    }
    json_decref(written);
    free(overrides);
    free(lists);
    mx_document_free(&document);
    return code;
}

static char *setting_text(const json_t *value) {
    if (json_is_string(json_object_get(value, "name")))
        value = json_object_get(value, "name");
    if (json_is_string(value))
        return mx_format("%s", json_string_value(value));
    return json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
}

char *mx_settings_text(json_t *settings) {
    char *text = mx_allocate(1, 1);
    const char *key;
    json_t *value;
    json_object_foreach(settings, key, value) {
        char *shown = setting_text(value);
        mx_append(&text, "%s%s=%s", *text ? ", " : "", key, shown);
        free(shown);
    }
    return text;
}
