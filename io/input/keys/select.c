/* The keys `select` and `limits`, and what is said of solvents that are not liquid. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/memory.h"
#include "core/problem.h"
#include "io/input/keys/select_doubts.h"
#include "io/input/study/study.h"

enum { LISTED_NAMES = 6 };

/* The names of the first few solvents of a kind, and how many there are. */
typedef struct {
    int count;
    char *text;
} name_list;

static void add_name(name_list *names, const mx_candidates *list, int index) {
    if (names->count++ < LISTED_NAMES)
        mx_append(&names->text, "%s%s", names->count > 1 ? "; " : "",
                  list->loader->study->solvents[index].compound.name);
    else if (names->count == LISTED_NAMES + 1)
        mx_append(&names->text, "; ...");
}

static bool may_leave_out(const mx_candidates *list, int index) {
    return list->fates[index] == MX_KEPT && !(list->included && list->included[index]);
}

/* NaN marks a candidate without a value. */
static void leave_out_unknown(mx_candidates *list, const double *values, const char *property,
                              mx_place place) {
    name_list names = {0};
    for (int i = 0; i < list->count; i++) {
        if (may_leave_out(list, i) && isnan(values[i])) {
            list->fates[i] = MX_WITHOUT_VALUE;
            add_name(&names, list, i);
        }
    }
    if (names.count > 0)
        mx_warn_at(list->loader->warnings, place, "%d %s no value for %s, and %s left out%s: %s", names.count,
                   names.count == 1 ? "solvent has" : "solvents have", property,
                   names.count == 1 ? "is" : "are", list->is_set ? " of the set" : "", names.text);
    free(names.text);
}

/* Reads a numeric property into the study, once, and sets its index there. */
static bool adopt(mx_candidates *list, const mx_node *entry, mx_property_source *source, int *index) {
    mx_study *study = list->loader->study;
    for (*index = 0; *index < study->property_count; ++*index) {
        if (strcmp(study->properties[*index].name, source->label.name) == 0) {
            source->label = study->properties[*index];
            return true;
        }
    }
    if (*index == MX_MAX_STUDY_PROPERTIES)
        return mx_loader_refuse(list->loader, entry->place,
                                "select and limits name more than the limit of %d properties",
                                MX_MAX_STUDY_PROPERTIES);
    double *values = mx_allocate((size_t)list->count, sizeof *values);
    bool valid = mx_property_read(list, source, values);
    if (valid) {
        study->properties[study->property_count++] = source->label;
        for (int i = 0; i < list->count; i++)
            study->solvents[i].properties[*index] = values[i];
        leave_out_unknown(list, values, source->label.name, entry->place);
    }
    free(values);
    return valid;
}

/* An absent side is infinite. */
static bool read_range(const mx_candidates *list, const mx_property_source *source, int property,
                       const mx_node *entry, double *range) {
    static const char *const keys[] = {"min", "max", NULL};
    range[0] = -INFINITY;
    range[1] = INFINITY;
    if (!mx_value_map(list->loader, entry, keys) ||
        !mx_property_read_node(list->loader, source, mx_node_get(entry, "min"), &range[0]) ||
        !mx_property_read_node(list->loader, source, mx_node_get(entry, "max"), &range[1]))
        return false;
    mx_select_doubt_bounds(list, source, property, entry, range);
    return range[0] <= range[1] || mx_loader_refuse(list->loader, entry->place, "%s: min %g is above max %g",
                                                    entry->key, range[0], range[1]);
}

/* The side that a study bounds is the one that it fears. The two rankings have their own direction. */
static void note_direction(mx_study *study, const mx_property_source *source, int property,
                           const double *range) {
    if (source->kind != MX_PROPERTY_ICH_CLASS && source->kind != MX_PROPERTY_CHEM21)
        study->properties[property].higher_is_better = isfinite(range[0]) && !isfinite(range[1]);
}

static void keep_only(mx_candidates *list, int index, bool wanted) {
    if (may_leave_out(list, index) && !wanted)
        list->fates[index] = MX_NOT_SELECTED;
}

static bool select_range(mx_candidates *list, const mx_node *entry, mx_property_source *source) {
    double range[2];
    int property = 0;
    if (!adopt(list, entry, source, &property) || !read_range(list, source, property, entry, range))
        return false;
    note_direction(list->loader->study, source, property, range);
    for (int i = 0; i < list->count; i++) {
        double value = list->loader->study->solvents[i].properties[property];
        keep_only(list, i, value >= range[0] && value <= range[1]);
    }
    return true;
}

static bool holds_only_numbers(const mx_input_table *table, int column) {
    mx_number number;
    mx_error ignored;
    bool numbers = true;
    for (int row = 0; numbers && row < table->row_count; row++) {
        const char *cell = mx_input_table_cell(table, row, column);
        numbers = mx_property_is_blank(cell) ||
                  mx_number_parse(cell, table->decimal_mark, &number, NULL, &ignored) == MX_OK;
    }
    return numbers;
}

/* In any letter case, with or without a full stop. */
static bool same_word(const char *cell, const char *word) {
    size_t length = strlen(word);
    return strncasecmp(cell, word, length) == 0 && (!cell[length] || strcmp(cell + length, ".") == 0);
}

/* Marks the candidates that have an item's value. The property is -1 for a column of text. */
static bool mark_matches(const mx_candidates *list, const mx_property_source *source, int property,
                         const mx_node *item, bool *matches) {
    const char *text = "";
    double value = NAN;
    if (!mx_value_text(list->loader, item, &text) ||
        (property >= 0 && !mx_property_read_node(list->loader, source, item, &value)))
        return false;
    bool any = false;
    for (int i = 0; i < list->count; i++) {
        bool match = property >= 0 ? list->loader->study->solvents[i].properties[property] == value
                                   : same_word(mx_input_table_cell(&list->table, i, source->column), text);
        matches[i] |= match;
        any |= match;
    }
    if (!any)
        mx_warn_at(list->loader->warnings, item->place, "no solvent has the %s '%s'", source->label.name,
                   text);
    return true;
}

static bool select_values(mx_candidates *list, const mx_node *entry, mx_property_source *source) {
    int property = -1;
    bool valid = true, *matches = mx_allocate((size_t)list->count, sizeof *matches);
    if (!source->is_as_written || holds_only_numbers(&list->table, source->column)) {
        valid = adopt(list, entry, source, &property);
    } else {
        double *values = mx_allocate((size_t)list->count, sizeof *values);
        for (int i = 0; i < list->count; i++)
            values[i] = mx_property_is_blank(mx_input_table_cell(&list->table, i, source->column)) ? NAN : 0;
        leave_out_unknown(list, values, source->label.name, entry->place);
        free(values);
    }
    for (const mx_node *item = NULL; valid && (item = mx_node_next_item(entry, item));)
        valid = mark_matches(list, source, property, item, matches);
    for (int i = 0; i < list->count; i++)
        keep_only(list, i, matches[i]);
    free(matches);
    return valid;
}

/* Takes the names. */
static void warn_of_leaving(const mx_candidates *list, name_list names, mx_place place, const char *reason) {
    if (names.count > 0)
        mx_warn_at(list->loader->warnings, place, "select leaves out %d of the listed solvents %s: %s",
                   names.count, reason, names.text);
    free(names.text);
}

static void select_liquids(mx_candidates *list, mx_place place) {
    const mx_study *study = list->loader->study;
    name_list names[2] = {{0}};
    double *values = mx_allocate((size_t)list->count, sizeof *values);
    for (int i = 0; i < list->count; i++) {
        const mx_solvent *solvent = &study->solvents[i];
        const char *state = mx_solvent_state(study, solvent);
        if (state && may_leave_out(list, i) && !study->whole_library && !list->is_set)
            add_name(&names[strcmp(state, "solid") == 0], list, i);
        keep_only(list, i, !state);
        values[i] = solvent->melting_point > 0 && solvent->boiling_point > 0 ? 0 : NAN;
    }
    for (int solid = 0; solid < 2; solid++) {
        char *reason = mx_format("as %s at %g K", solid ? "solid" : "boiling",
                                 solid ? mx_study_coldest(study) : mx_study_hottest(study));
        warn_of_leaving(list, names[solid], place, reason);
        free(reason);
    }
    leave_out_unknown(list, values, "the melting or boiling point", place);
    free(values);
}

static void warn_of_state(const mx_candidates *list, const char *state, double temperature) {
    const mx_study *study = list->loader->study;
    name_list names = {0};
    for (int i = 0; i < list->count; i++) {
        const char *found = mx_solvent_state(study, &study->solvents[i]);
        if (list->fates[i] == MX_KEPT && found && strcmp(found, state) == 0)
            add_name(&names, list, i);
    }
    if (names.count > 0)
        mx_warn_at(list->loader->warnings, mx_node_get(list->loader->root, "solvents")->place,
                   "%d solvent%s %s at %g K and 1 atm (%s); `select: {liquid: true}` leaves %s out",
                   names.count, names.count == 1 ? " is" : "s are", state, temperature, names.text,
                   names.count == 1 ? "it" : "them");
    free(names.text);
}

static bool select_structure(mx_candidates *list, const mx_node *entry) {
    bool *matches = mx_allocate((size_t)list->count, sizeof *matches);
    bool valid = mx_select_mark_structure(list, entry, matches);
    for (int i = 0; i < list->count; i++)
        keep_only(list, i, matches[i]);
    free(matches);
    return valid;
}

static bool apply_condition(mx_candidates *list, const mx_node *entry) {
    mx_property_source source;
    if (mx_select_is_by_structure(list, entry))
        return select_structure(list, entry);
    return mx_property_find(list, entry->key, entry->place, &source) &&
           (entry->kind == MX_NODE_MAP ? select_range : select_values)(list, entry, &source);
}

/* A table or the library is there to be selected from, but the study's own list was chosen name by name. */
static bool apply_and_tell(mx_candidates *list, const mx_node *entry) {
    mx_fate *before = mx_allocate((size_t)list->count, sizeof *before);
    memcpy(before, list->fates, (size_t)list->count * sizeof *before);
    bool valid = apply_condition(list, entry);
    name_list names = {0};
    for (int i = 0;
         valid && !list->path && !list->is_set && !list->loader->study->whole_library && i < list->count; i++)
        if (before[i] == MX_KEPT && list->fates[i] == MX_NOT_SELECTED)
            add_name(&names, list, i);
    char *reason = mx_format("by %s", entry->key);
    warn_of_leaving(list, names, entry->place, reason);
    free(reason);
    free(before);
    return valid;
}

bool mx_select_apply(mx_candidates *list, const mx_node *conditions) {
    const mx_node *liquid = mx_node_get(conditions, "liquid");
    double only_liquids = 0;
    if (!mx_value_flag(list->loader, liquid, &only_liquids))
        return false;
    for (const mx_node *entry = conditions ? conditions->first : NULL; entry; entry = entry->next)
        if (entry != liquid && entry->kind != MX_NODE_NULL && !apply_and_tell(list, entry))
            return false;
    if (only_liquids != 0)
        select_liquids(list, liquid->place);
    return true;
}

/* A study keeps a property only if all its solvents have it, and an included one may not. */
static void forget_incomplete_properties(const mx_candidates *list) {
    mx_study *study = list->loader->study;
    int complete = 0;
    for (int property = 0; property < study->property_count; property++) {
        bool known = true;
        study->properties[complete] = study->properties[property];
        for (int i = 0; i < list->count; i++) {
            double value = study->solvents[i].properties[complete] = study->solvents[i].properties[property];
            known = known && !(list->fates[i] == MX_KEPT && isnan(value));
        }
        complete += known;
    }
    study->property_count = complete;
}

static bool read_select(mx_candidates *list, const mx_node *select) {
    const mx_node *liquid = mx_node_get(select, "liquid");
    double only_liquids = 0;
    if (select && select->kind != MX_NODE_MAP)
        return mx_loader_refuse(
            list->loader, select->place,
            "select takes properties, as in {ich_class: [3], boiling_point: {max: 100 C}, liquid: true}");
    if (!mx_value_flag(list->loader, liquid, &only_liquids) || !mx_properties_fill(list, only_liquids != 0) ||
        !mx_select_apply(list, select))
        return false;
    forget_incomplete_properties(list);
    mx_study *study = list->loader->study;
    mx_node_write_one_line(select, study->select, sizeof study->select);
    mx_node_write_one_line(mx_node_get(list->loader->root, "include"), study->include, sizeof study->include);
    return true;
}

static bool read_limit(mx_candidates *list, const mx_node *entry) {
    mx_property_source source;
    double range[2];
    int property = 0;
    bool valid = mx_property_find(list, entry->key, entry->place, &source) &&
                 adopt(list, entry, &source, &property) && read_range(list, &source, property, entry, range);
    if (valid) {
        note_direction(list->loader->study, &source, property, range);
        mx_select_doubt_mean(list->loader, &source, entry);
    }
    for (int is_max = 0; valid && is_max < 2; is_max++)
        if (isfinite(range[is_max]))
            valid = mx_loader_add_limit(list->loader, entry->place,
                                        (mx_mean_limit){property, -1, is_max, range[is_max], false});
    return valid;
}

static int count_kept(const mx_candidates *list) {
    int count = 0;
    for (int i = 0; i < list->count; i++)
        count += list->fates[i] == MX_KEPT;
    return count;
}

static bool read_extra(mx_candidates *list, mx_extra_property *extra) {
    const mx_node entry = {.key = extra->name, .place = {extra->option, 0}};
    mx_property_source source;
    if (!mx_property_find(list, entry.key, entry.place, &source) ||
        !adopt(list, &entry, &source, &extra->index))
        return false;
    mx_select_doubt_mean(list->loader, &source, &entry);
    return count_kept(list) > 0 ||
           mx_loader_refuse(list->loader, entry.place, "no solvent has a value for %s", source.label.name);
}

bool mx_read_selection(mx_candidates *list) {
    const mx_loader *loader = list->loader;
    const mx_node *select = mx_node_get(loader->root, "select"),
                  *limits = mx_node_get(loader->root, "limits");
    int offered = count_kept(list);
    if (!read_select(list, select))
        return false;
    if (select && offered > 0 && count_kept(list) == 0)
        return mx_loader_refuse(loader, select->place, "select leaves none of the %d solvents", offered);
    if (limits && limits->kind != MX_NODE_MAP)
        return mx_loader_refuse(loader, limits->place, "limits takes properties, as in {price: {max: 2}}");
    mx_candidates equals = *list; /* a mean needs every solvent's value, included or not */
    equals.included = NULL;
    for (const mx_node *entry = limits ? limits->first : NULL; entry; entry = entry->next)
        if (entry->kind != MX_NODE_NULL && !read_limit(&equals, entry))
            return false;
    if (limits && offered > 0 && count_kept(list) == 0)
        return mx_loader_refuse(loader, limits->place, "no solvent has a value for every property in limits");
    if (loader->extra && offered > 0 && !read_extra(&equals, loader->extra))
        return false;
    warn_of_state(list, "solid", mx_study_coldest(loader->study));
    warn_of_state(list, "boiling", mx_study_hottest(loader->study));
    return true;
}
