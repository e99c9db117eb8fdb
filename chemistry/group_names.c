/* The look-ups of chemistry/parameters.h that read what a user wrote. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chemistry/parameters.h"
#include "core/base/suggest.h"
#include "data/tables.h"

enum { KEY_CAPACITY = 48, MAX_MEANINGS = 4 };

/* Punctuation is compared first and ignored second, because it alone tells CH-O from CHO. */
typedef enum { KEEP_PUNCTUATION, DROP_PUNCTUATION } strictness;

typedef struct {
    char text[KEY_CAPACITY];
} name_key;

typedef struct {
    int count;
    const mx_subgroup_row *rows[MAX_MEANINGS];
} meanings;

/* Reads one symbol: triple bonds become '#', and subscripts digits. */
static char read_symbol(const char **text) {
    const char *at = *text;
    if (strncmp(at, "=-", 2) == 0 || strncmp(at, "≡", 3) == 0) {
        *text += at[0] == '=' ? 2 : 3;
        return '#';
    }
    if (strncmp(at, "₀", 3) >= 0 && strncmp(at, "₉", 3) <= 0) {
        *text += 3;
        return (char)('0' + (at[2] & 0x0f));
    }
    ++*text;
    return (char)toupper((unsigned char)at[0]);
}

static name_key make_key(const char *text, size_t length, strictness level) {
    name_key key = {{0}};
    size_t used = 0;
    for (const char *end = text + length; text < end && used < KEY_CAPACITY - 1;) {
        char symbol = read_symbol(&text);
        if (!strchr(level == KEEP_PUNCTUATION ? " \t" : " \t-_()", symbol))
            key.text[used++] = symbol;
    }
    return key;
}

/* Whether the key is that of one of the space-separated names. */
static bool is_among(const name_key *key, const char *names, strictness level) {
    while (names && *names) {
        size_t length = strcspn(names, " ");
        bool may_match = !isupper((unsigned char)*names) || *names == key->text[0]; /* saves most keys */
        if (may_match && strcmp(key->text, make_key(names, length, level).text) == 0)
            return true;
        names += length + strspn(names + length, " ");
    }
    return false;
}

/* The number that the text spells, or -1. */
static int as_number(const char *text) {
    name_key key = make_key(text, strlen(text), KEEP_PUNCTUATION);
    size_t digits = strspn(key.text, "0123456789");
    return digits > 0 && digits < 9 && !key.text[digits] ? (int)strtol(key.text, NULL, 10) : -1;
}

static meanings find_meanings(mx_model model, const char *text) {
    const mx_model_tables *tables = mx_tables_of(model);
    int number = as_number(text);
    meanings found = {0};
    for (strictness level = KEEP_PUNCTUATION; level <= DROP_PUNCTUATION && found.count == 0; level++) {
        name_key key = make_key(text, strlen(text), level);
        for (size_t i = 0; i < tables->subgroup_count && found.count < MAX_MEANINGS; i++) {
            const mx_subgroup_row *row = &tables->subgroups[i];
            if (row->subgroup.number == number || is_among(&key, row->subgroup.name, level) ||
                is_among(&key, row->spellings, level))
                found.rows[found.count++] = row;
        }
    }
    return found;
}

int mx_parameters_count_meanings(mx_model model, const char *text) {
    return find_meanings(model, text).count;
}

/* A name that several subgroups share is told apart by its last other spelling, as in CHO(ether). */
static const char *distinct_name(mx_model model, const mx_subgroup_row *row) {
    if (!row->spellings || mx_parameters_count_meanings(model, row->subgroup.name) == 1)
        return row->subgroup.name;
    const char *space = strrchr(row->spellings, ' ');
    return space ? space + 1 : row->spellings;
}

static mx_code refuse_ambiguous(mx_model model, const char *text, const meanings *found, mx_error *error) {
    char choices[MAX_MEANINGS * 64] = "";
    for (int i = 0; i < found->count; i++) {
        size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s%d for %s", i ? ", or " : "",
                 found->rows[i]->subgroup.number, distinct_name(model, found->rows[i]));
    }
    return mx_fail(error, MX_BAD_INPUT, "group '%s' is ambiguous: write %s", text, choices);
}

static mx_code refuse_unknown(mx_model model, const char *text, mx_error *error) {
    mx_model other = mx_model_base(model) == MX_MODEL_UNIFAC ? MX_MODEL_DORTMUND : MX_MODEL_UNIFAC;
    if (as_number(text) < 0 && mx_parameters_count_meanings(other, text) > 0)
        return mx_fail(error, MX_BAD_INPUT, "unknown group '%s': it belongs to the %s model, not to %s", text,
                       mx_model_names[other], mx_parameters_name(model));
    mx_suggestions near = {.word = text};
    for (size_t i = 0; i < mx_tables_of(model)->subgroup_count; i++)
        mx_suggest_offer(&near, mx_tables_of(model)->subgroups[i].subgroup.name);
    return mx_fail(error, MX_BAD_INPUT, "unknown group '%s' in the %s model%s", text,
                   mx_parameters_name(model), mx_suggest_text(&near));
}

mx_code mx_parameters_find_subgroup(mx_model model, const char *text, const mx_subgroup **subgroup,
                                    mx_error *error) {
    meanings found = find_meanings(model, text);
    if (found.count == 0)
        return refuse_unknown(model, text, error);
    if (found.count > 1)
        return refuse_ambiguous(model, text, &found, error);
    *subgroup = &found.rows[0]->subgroup;
    return MX_OK;
}

mx_code mx_parameters_find_main_group(mx_model model, const char *text, int *number, mx_error *error) {
    const mx_model_tables *tables = mx_tables_of(model);
    int written = as_number(text);
    meanings subgroups = written < 0 ? find_meanings(model, text) : (meanings){0};
    /* Subgroups go first, or the ether CH-O would be taken for the aldehydes' main group CHO. */
    if (subgroups.count == 1) {
        *number = subgroups.rows[0]->subgroup.main_group;
        return MX_OK;
    }
    name_key key = make_key(text, strlen(text), DROP_PUNCTUATION);
    mx_suggestions near = {.word = text};
    for (size_t i = 0; i < tables->main_group_count; i++) {
        const mx_main_group_row *row = &tables->main_groups[i];
        if (row->number == written || is_among(&key, row->name, DROP_PUNCTUATION)) {
            *number = row->number;
            return MX_OK;
        }
        mx_suggest_offer(&near, row->name);
    }
    return mx_fail(error, MX_BAD_INPUT, "unknown main group '%s' in the %s model%s", text,
                   mx_parameters_name(model), mx_suggest_text(&near));
}
