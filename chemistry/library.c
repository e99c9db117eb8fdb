#include "chemistry/library.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chemistry/name_words.h"
#include "chemistry/parameters.h"
#include "core/base/suggest.h"

typedef struct {
    char text[MX_NAME_CAPACITY];
} name_key;

/* Whether the text starts with a whole UTF-8 character of that range. */
static bool is_between(const char *text, const char *first, const char *last) {
    size_t length = strlen(first);
    return strnlen(text, length) == length && strncmp(text, first, length) >= 0 &&
           strncmp(text, last, length) <= 0;
}

/* Lower case, without spaces, hyphens, brackets or marks, be they ASCII's or a word processor's. Subscripts
 * become digits, and a CAS number loses the zeros that pad it. */
static name_key make_key(const char *name) {
    name_key key = {{0}};
    for (size_t used = 0; *name && used < sizeof key.text - 1; name++) {
        if ((unsigned char)*name < 0x80) {
            if (!strchr(used ? " \t-_()[]*'" : " \t-_()[]*'0", *name))
                key.text[used++] = (char)tolower((unsigned char)*name);
        } else if (is_between(name, "\u2080", "\u2089")) {
            name += 2;
            key.text[used++] = (char)('0' + (*name & 0x0f));
        } else if (is_between(name, "\u2010", "\u2032") || is_between(name, "\u2212", "\u2212") ||
                   is_between(name, "\u2122", "\u2122")) {
            name += 2;
        } else if (is_between(name, "\u00a0", "\u00a0") || is_between(name, "\u00ad", "\u00ae")) {
            name += 1;
        } else {
            key.text[used++] = *name;
        }
    }
    return key;
}

/* The name, the CAS number, the synonyms, then NULL. */
static const char *label_at(const mx_library_solvent *solvent, int index) {
    return index == 0 ? solvent->name : index == 1 ? solvent->cas : solvent->synonyms[index - 2];
}

/* By a label's first letters and digits. This saves most of the time that a long list takes to read. */
static bool may_begin(const char *label, const char *key) {
    for (; isalnum((unsigned char)*label) || *label == '-'; label++)
        if (*label != '-' && tolower((unsigned char)*label) != *key++)
            return false;
    return true;
}

static bool has_label(const mx_library_solvent *solvent, const name_key *wanted, bool whole) {
    for (int i = 0; label_at(solvent, i); i++) {
        const char *label = label_at(solvent, i);
        if (whole && !may_begin(label, wanted->text))
            continue;
        name_key key = make_key(label);
        if (whole ? strcmp(key.text, wanted->text) == 0 : strstr(key.text, wanted->text) != NULL)
            return true;
    }
    return false;
}

const mx_library_solvent *mx_library_at(int index) {
    return index >= 0 && (size_t)index < mx_solvent_table_count ? &mx_solvent_table[index] : NULL;
}

const char *mx_library_groups(const mx_library_solvent *solvent, mx_model model) {
    return solvent->groups[mx_model_base(model)];
}

const char *mx_chem21_name(mx_chem21 ranking) {
    static const char *const names[] = {NULL, "recommended", "problematic", "hazardous", "highly hazardous"};
    return names[ranking];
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
        mx_suggest_chemical(suggestions, mx_solvent_table[i].name);
        for (const char *const *synonym = mx_solvent_table[i].synonyms; *synonym; synonym++)
            mx_suggest_chemical(suggestions, *synonym);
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

mx_code mx_library_describe(const mx_library_solvent *solvent, mx_model model, mx_compound *compound,
                            mx_error *error) {
    mx_model other = mx_model_base(model) == MX_MODEL_UNIFAC ? MX_MODEL_DORTMUND : MX_MODEL_UNIFAC;
    const char *groups = mx_library_groups(solvent, model);
    const char *name = compound->name[0] ? compound->name : solvent->name;
    if (!groups && mx_library_groups(solvent, other))
        return mx_fail(error, MX_BAD_INPUT, "the %s model has no groups for '%s'; the %s model does",
                       mx_parameters_name(model), name, mx_model_names[other]);
    if (!groups)
        return mx_fail(error, MX_BAD_INPUT,
                       "no model describes '%s': the published groups do not fit its structure; leave it "
                       "out, or give groups of your own",
                       name);
    compound->group_count = 0;
    return add_groups(groups, model, compound, error);
}
