#include "io/input/yaml/values.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "core/base/suggest.h"
#include "io/input/text/number.h"

bool mx_loader_refuse(const mx_loader *loader, mx_place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    mx_fail_at_list(loader->error, place, format, arguments);
    va_end(arguments);
    return false;
}

void mx_loader_account(const mx_loader *loader, const char *list, json_t *entry) {
    json_array_append_new(json_object_get(loader->account, list), entry);
}

bool mx_loader_add_limit(const mx_loader *loader, mx_place place, mx_mean_limit limit) {
    if (loader->study->limit_count == MX_MAX_MEAN_LIMITS)
        return mx_loader_refuse(loader, place,
                                "limits and bounds by mass have more than the limit of %d sides in all",
                                MX_MAX_MEAN_LIMITS);
    loader->study->limits[loader->study->limit_count++] = limit;
    return true;
}

typedef struct {
    char text[512];
} word_list;

static word_list join(const char *const *words, const char *last_separator) {
    word_list list = {""};
    for (int i = 0; words[i]; i++) {
        size_t used = strlen(list.text);
        const char *separator = words[i + 1] ? ", " : last_separator;
        snprintf(list.text + used, sizeof list.text - used, "%s%s", i ? separator : "", words[i]);
    }
    return list;
}

static bool refuse_key(const mx_loader *loader, const mx_node *entry, const char *const *known) {
    mx_suggestions near = {.word = entry->key};
    mx_suggest_offer_all(&near, known);
    if (near.count > 0)
        return mx_loader_refuse(loader, entry->place, "unknown key '%s'%s", entry->key,
                                mx_suggest_text(&near));
    if (entry->kind == MX_NODE_NULL && strchr(entry->key, ':'))
        return mx_loader_refuse(loader, entry->place, "unknown key '%s'; put a space after the colon",
                                entry->key);
    return mx_loader_refuse(loader, entry->place, "unknown key '%s'; %sthe keys here are %s", entry->key,
                            entry->kind == MX_NODE_NULL ? "a value with a comma needs quotation marks, and "
                                                        : "",
                            join(known, " and ").text);
}

bool mx_value_map(const mx_loader *loader, const mx_node *node, const char *const *known) {
    if (node && node->kind != MX_NODE_MAP)
        return mx_loader_refuse(loader, node->place, "%s takes keys and values; its keys are %s", node->key,
                                join(known, " and ").text);
    for (const mx_node *entry = node ? node->first : NULL; entry; entry = entry->next) {
        const char *const *key = known;
        while (*key && strcmp(*key, entry->key) != 0)
            key++;
        if (!*key)
            return refuse_key(loader, entry, known);
    }
    return true;
}

bool mx_value_has_keys(const mx_loader *loader, const mx_node *map, const char *const *required) {
    for (; *required; required++)
        if (!mx_node_get(map, *required))
            return mx_loader_refuse(loader, map->place, "%s needs a value for '%s'",
                                    *map->key ? map->key : "the study", *required);
    return true;
}

bool mx_value_text(const mx_loader *loader, const mx_node *node, const char **text) {
    if (!node)
        return true;
    if (node->kind == MX_NODE_LIST || node->kind == MX_NODE_MAP)
        return mx_loader_refuse(loader, node->place, "%s takes a single value here, not a %s", node->key,
                                node->kind == MX_NODE_LIST ? "list" : "map");
    if (!*node->text)
        return mx_loader_refuse(loader, node->place, "%s has an empty value", node->key);
    *text = node->text;
    return true;
}

/* In any case, and with s for z or z for s after an i. */
static bool is_spelling_of(const char *text, const char *word) {
    for (size_t i = 0; text[i] || word[i]; i++) {
        int letter = tolower((unsigned char)text[i]);
        if (letter != word[i] && !(i > 3 && word[i - 1] == 'i' && letter && word[i] && strchr("sz", letter) &&
                                   strchr("sz", word[i])))
            return false;
    }
    return true;
}

bool mx_value_choice(const mx_loader *loader, const mx_node *node, const char *const *choices, int *choice) {
    const char *text = NULL;
    if (!mx_value_text(loader, node, &text) || !text)
        return !node;
    for (int i = 0; choices[i]; i++) {
        if (is_spelling_of(text, choices[i])) {
            *choice = i;
            return true;
        }
    }
    return mx_loader_refuse(loader, node->place, "%s is %s, not '%s'", node->key, join(choices, " or ").text,
                            text);
}

bool mx_value_flag(const mx_loader *loader, const mx_node *node, double *value) {
    static const char *const words[] = {"false", "true", "no", "yes", NULL};
    int choice = *value != 0;
    bool valid = mx_value_choice(loader, node, words, &choice);
    *value = choice % 2;
    return valid;
}

bool mx_value_integer(const mx_loader *loader, const mx_node *node, int *value) {
    double number = *value;
    if (!mx_value_number(loader, node, &number))
        return false;
    if (number != floor(number) || fabs(number) > 1e9)
        return mx_loader_refuse(loader, node->place, "%s takes a small whole number, not '%s'", node->key,
                                node->text);
    *value = (int)number;
    return true;
}

/* Windows users write backslashes. */
static char *existing_spelling(char *path) {
    if (access(path, F_OK) != 0)
        for (char *backslash = strchr(path, '\\'); backslash; backslash = strchr(backslash, '\\'))
            *backslash = '/';
    return path;
}

char *mx_value_path(const mx_loader *loader, const mx_node *node) {
    const char *slash = strrchr(loader->path, '/'), *written = node->verbatim;
    int folder_length = slash && written[0] != '/' ? (int)(slash - loader->path) + 1 : 0;
    char *path = existing_spelling(mx_format("%.*s%s", folder_length, loader->path, written));
    if (!node->from_override || access(path, F_OK) == 0 || access(written, F_OK) != 0)
        return path;
    free(path);
    return mx_format("%s", written);
}

const char *mx_value_unit_text(const mx_node *node) {
    const char *unit = NULL;
    if (!node ||
        mx_number_parse(node->text, MX_DECIMAL_UNKNOWN, &(mx_number){0}, &unit, &(mx_error){""}) != MX_OK)
        return NULL;
    return unit;
}

bool mx_value_quantity(const mx_loader *loader, const mx_node *node, const mx_units *units, double *value,
                       const mx_unit **found) {
    const char *text = NULL, *rest = NULL;
    mx_number number;
    if (!mx_value_text(loader, node, &text) || !text)
        return !node;
    if (mx_number_parse(text, MX_DECIMAL_UNKNOWN, &number, &rest, loader->error) != MX_OK)
        return mx_loader_refuse(loader, node->place, "%s: %s", node->key, loader->error->message);
    *value = number.value;
    if (!*rest)
        return true;
    if ((*found = mx_unit_find(units, rest))) {
        *value = mx_unit_convert(*found, *value);
        return true;
    }
    return mx_loader_refuse(loader, node->place, "%s: cannot read '%s' in '%s' as a unit; it takes %s",
                            node->key, rest, text, units->expected);
}

bool mx_value_number(const mx_loader *loader, const mx_node *node, double *value) {
    const mx_unit *written = NULL;
    return mx_value_quantity(loader, node, &mx_units_none, value, &written);
}

bool mx_value_any_fraction(const mx_loader *loader, const mx_node *node, double *value, bool *by_mass) {
    const mx_unit *written = NULL;
    if (!mx_value_quantity(loader, node, &mx_units_fraction, value, &written))
        return false;
    *by_mass = written && written->by_mass;
    if (node && !(*value >= 0 && *value <= 1))
        return mx_loader_refuse(loader, node->place, "%s is a %s fraction from 0 to 1, not '%s'%s", node->key,
                                *by_mass ? "mass" : "mole", node->text,
                                *value > 1 && !written ? "; write a percentage with %" : "");
    return true;
}

bool mx_value_fraction(const mx_loader *loader, const mx_node *node, double *value) {
    bool by_mass = false;
    return mx_value_any_fraction(loader, node, value, &by_mass) &&
           (!by_mass ||
            mx_loader_refuse(
                loader, node->place,
                "%s takes a mole fraction, not '%s': the liquid's molar mass is not known until it is solved",
                node->key, node->text));
}

bool mx_value_share(const mx_loader *loader, const mx_node *node, double *value) {
    static const mx_units percent = {"a number from 0 to 1, or %", {{"|%|wt%|mol%|", 0.01, 0, false}}};
    const mx_unit *written = NULL;
    if (!mx_value_quantity(loader, node, &percent, value, &written))
        return false;
    return !node || (*value >= 0 && *value <= 1) ||
           mx_loader_refuse(loader, node->place, "%s is a share from 0 to 1, not '%s'%s", node->key,
                            node->text, *value > 1 && !written ? "; write a percentage with %" : "");
}

bool mx_value_temperature(const mx_loader *loader, const mx_node *node, double *value) {
    const mx_unit *written = NULL;
    if (!mx_value_quantity(loader, node, &mx_units_temperature, value, &written))
        return false;
    if (node && !written && *value < 170)
        return mx_loader_refuse(
            loader, node->place,
            "%s %g looks like Celsius, but a bare number is in kelvin; write '%g C' or '%g K'", node->key,
            *value, *value, *value);
    return true;
}

bool mx_value_enthalpy(const mx_loader *loader, const mx_node *node, double molar_mass, double *value) {
    const mx_unit *written = NULL;
    if (!mx_value_quantity(loader, node, &mx_units_enthalpy, value, &written) || !node)
        return !node;
    if (written && written->by_mass)
        *value *= molar_mass;
    if (!written && *value > 0 && *value < 500)
        return mx_loader_refuse(
            loader, node->place,
            "%s %g looks like kJ/mol, but a bare number is in J/mol; write '%g kJ/mol' or '%g J/mol'",
            node->key, *value, *value, *value);
    if (*value > 0 && (*value < 500 || *value > 3e5))
        mx_warn_at(loader->warnings, node->place, "%s is %g J/mol, far from the usual 5 to 100 kJ/mol",
                   node->key, *value);
    return true;
}

bool mx_value_flow(const mx_loader *loader, const mx_node *node, double molar_mass, double *value) {
    const mx_unit *written = NULL;
    if (!mx_value_quantity(loader, node, &mx_units_flow, value, &written))
        return false;
    if (written && written->by_mass)
        *value /= molar_mass;
    if (written && written != &mx_units_flow.units[0] && loader->warnings)
        fprintf(loader->warnings, "mixenum: %s is %.6g kmol/h, and all flows are given in kmol/h\n",
                node->key, *value);
    return true;
}
