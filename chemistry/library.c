#include "chemistry/library.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chemistry/parameters.h"
#include "core/suggest.h"

typedef struct {
    char text[MX_NAME_CAPACITY];
} name_key;

/* Lower case, without spaces, underscores or hyphens, be they ASCII's or a word processor's. */
static name_key make_key(const char *name) {
    name_key key = {{0}};
    for (size_t used = 0; *name && used < sizeof key.text - 1; name++) {
        if (strncmp(name, "\u2010", 3) >= 0 && strncmp(name, "\u2015", 3) <= 0)
            name += 2;
        else if (strncmp(name, "\u00a0", 2) == 0)
            name += 1;
        else if (!strchr(" \t-_", *name))
            key.text[used++] = (char)tolower((unsigned char)*name);
    }
    return key;
}

/* The name, the CAS number, the synonyms, then NULL. */
static const char *label_at(const mx_library_solvent *solvent, int index) {
    return index == 0 ? solvent->name : index == 1 ? solvent->cas : solvent->synonyms[index - 2];
}

static bool has_label(const mx_library_solvent *solvent, const name_key *wanted, bool whole) {
    for (int i = 0; label_at(solvent, i); i++) {
        name_key key = make_key(label_at(solvent, i));
        if (whole ? strcmp(key.text, wanted->text) == 0 : strstr(key.text, wanted->text) != NULL)
            return true;
    }
    return false;
}

const mx_library_solvent *mx_library_at(int index) {
    return index >= 0 && (size_t)index < mx_solvent_table_count ? &mx_solvent_table[index] : NULL;
}

const mx_library_solvent *mx_library_find(const char *name) {
    name_key wanted = make_key(name);
    for (size_t i = 0; i < mx_solvent_table_count; i++)
        if (has_label(&mx_solvent_table[i], &wanted, true))
            return &mx_solvent_table[i];
    return NULL;
}

bool mx_library_matches(const mx_library_solvent *solvent, const char *pattern) {
    name_key wanted = make_key(pattern);
    return strcmp(pattern, solvent->formula) == 0 || strcmp(pattern, solvent->smiles) == 0 ||
           has_label(solvent, &wanted, false);
}

void mx_library_suggest(mx_suggestions *suggestions) {
    for (size_t i = 0; i < mx_solvent_table_count; i++) {
        mx_suggest_offer(suggestions, mx_solvent_table[i].name);
        mx_suggest_offer_all(suggestions, mx_solvent_table[i].synonyms);
    }
}

/* The table's own spelling only: NAME:COUNT, separated by single spaces. */
static mx_code add_groups(const char *groups, mx_model model, mx_compound *compound, mx_error *error) {
    while (*groups) {
        char name[MX_GROUP_NAME_CAPACITY], *end = NULL;
        int length = (int)strcspn(groups, ":");
        snprintf(name, sizeof name, "%.*s", length, groups);
        const mx_subgroup *subgroup = NULL;
        mx_code code = mx_parameters_find_subgroup(model, name, &subgroup, error);
        if (code != MX_OK)
            return code;
        mx_parameters_add_group(model, subgroup, (int)strtol(groups + length + 1, &end, 10), compound);
        groups = end + (*end == ' ');
    }
    return MX_OK;
}

mx_code mx_library_compound(const char *name, mx_model model, mx_compound *compound, mx_error *error) {
    const mx_library_solvent *solvent = mx_library_find(name);
    if (!solvent) {
        mx_suggestions near = {.word = name};
        mx_library_suggest(&near);
        return mx_fail(error, MX_BAD_INPUT, "'%s' is not in the solvent library%s", name,
                       near.count ? mx_suggest_text(&near)
                                  : "; give its groups, or search with `mixenum solvents`");
    }
    if (!solvent->groups[model])
        return mx_fail(error, MX_BAD_INPUT, "the %s model has no groups for '%s'; the %s model does",
                       mx_model_names[model], name,
                       mx_model_names[model == MX_MODEL_UNIFAC ? MX_MODEL_DORTMUND : MX_MODEL_UNIFAC]);
    mx_compound found = {0}; /* the name may point into the compound */
    snprintf(found.name, sizeof found.name, "%s", name);
    mx_code code = add_groups(solvent->groups[model], model, &found, error);
    *compound = found;
    return code;
}
