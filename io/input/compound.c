#include "io/input/compound.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "chemistry/library.h"
#include "chemistry/parameters.h"
#include "core/memory.h"
#include "core/suggest.h"
#include "io/input/study.h"
#include "io/input/unicode.h"
#include "io/input/validate.h"

enum { MAX_GROUPS_BYTES = 1000 };

/* YAML also lets them be written {CH3: 2, OH: 1} or [CH3: 2, OH: 1]. */
static bool collect_groups(const mx_loader *loader, const mx_node *node, char **groups) {
    if (node->kind == MX_NODE_SCALAR)
        mx_append(groups, " %s", node->text);
    for (const mx_node *child = node->first; child && strlen(*groups) <= MAX_GROUPS_BYTES;
         child = child->next) {
        if (node->kind == MX_NODE_MAP && child->kind <= MX_NODE_SCALAR)
            mx_append(groups, " %s%s%s", child->key, *child->text ? ":" : "", child->text);
        else if (node->kind == MX_NODE_MAP)
            return mx_loader_refuse(loader, child->place, "the count of group '%s' must be a number",
                                    child->key);
        else if (!collect_groups(loader, child, groups))
            return false;
    }
    return true;
}

bool mx_written_compound_read(const mx_loader *loader, const mx_node *node, mx_written_compound *written) {
    static const char *const required[] = {"name", NULL};
    const mx_node *groups = mx_node_get(node, "groups"), *named = mx_node_get(node, "name");
    const char *name = "";
    bool valid = node->kind == MX_NODE_MAP
                     ? mx_value_has_keys(loader, node, required) && mx_value_text(loader, named, &name)
                     : mx_value_text(loader, node, &name);
    *written = (mx_written_compound){(named ? named : node)->place, groups ? groups->place : node->place,
                                     mx_format("%s", name), mx_allocate(1, 1)};
    return valid && (!groups || collect_groups(loader, groups, &written->groups));
}

void mx_written_compound_free(mx_written_compound *written) {
    free(written->name);
    free(written->groups);
}

bool mx_compound_name(const mx_loader *loader, const mx_written_compound *written, mx_compound *compound) {
    if (mx_validate_name(written->name, loader->error) != MX_OK)
        return mx_loader_refuse(loader, written->place, "%s", loader->error->message);
    snprintf(compound->name, sizeof compound->name, "%s", written->name);
    return true;
}

const char *mx_compound_name_hint(const char *name) {
    return name[strspn(name, "0123456789N")] ? "" : " (a name with a comma needs quotation marks)";
}

/* A group ends at a separator, but "OH (P)" is one name. */
static size_t group_name_length(const char *text) {
    size_t length = strcspn(text, " ,;:");
    size_t bracket = text[length] == ' ' && text[length + 1] == '(' ? strcspn(text + length, ")") : 0;
    if (bracket && text[length + bracket] && strchr(" ,;:", text[length + bracket + 1]))
        return length + bracket + 1;
    return length;
}

/* Reads NAME or NAME:COUNT, and moves the text past it. */
static mx_code parse_group(mx_model model, const char **text, mx_compound *compound, mx_error *error) {
    size_t length = group_name_length(*text);
    char name[80];
    snprintf(name, sizeof name, "%.*s", (int)length, *text);
    const char *next = *text + length + strspn(*text + length, " ");
    long count = 1;
    if (*next == ':') {
        const char *digits = next + 1 + strspn(next + 1, " ");
        char *end = NULL;
        count = strtol(digits, &end, 10);
        next = digits + strcspn(digits, " ,;");
        if (end == digits || end != next || count < 0 || count > MX_MAX_GROUP_COUNT || length == 0)
            return mx_fail(error, MX_BAD_INPUT,
                           "cannot read the group '%.*s'; write its name, a colon and a whole count up to %d",
                           (int)(next - *text), *text, MX_MAX_GROUP_COUNT);
    } else if (strspn(name, "0123456789") == length) { /* "2 CH3" must not become subgroup 2 and a CH3 */
        return mx_fail(error, MX_BAD_INPUT, "'%s' stands alone among the groups; write them as CH3:2 OH:1",
                       name);
    }
    *text = next;
    const mx_subgroup *subgroup = NULL;
    if (mx_parameters_find_subgroup(model, name, &subgroup, error) != MX_OK)
        return MX_BAD_INPUT;
    if (count > 0 && !mx_parameters_add_group(model, subgroup, (int)count, compound))
        return mx_fail(error, MX_BAD_INPUT, "more than the limit of %d different groups",
                       MX_MAX_COMPOUND_GROUPS);
    return MX_OK;
}

/* In the original model NMP is the whole molecule, but Dortmund's pyrrolidone groups leave out the ring. */
static void warn_of_open_pyrrolidone(const mx_loader *loader, mx_place place, const mx_compound *compound) {
    enum { DORTMUND_CYCLIC_CH2 = 42, DORTMUND_PYRROLIDONE = 46 };
    bool has[MX_MAX_MAIN_GROUP + 1] = {false};
    for (int i = 0; i < compound->group_count; i++)
        has[compound->groups[i].subgroup.main_group] = true;
    if (loader->study->model == MX_MODEL_DORTMUND && has[DORTMUND_PYRROLIDONE] && !has[DORTMUND_CYCLIC_CH2])
        mx_warn_at(loader->warnings, place,
                   "%s: Dortmund's pyrrolidone groups leave out the ring's carbons, as in CY-CH2:3 NMP:1",
                   compound->name);
}

bool mx_compound_describe(const mx_loader *loader, const mx_written_compound *written,
                          mx_compound *compound) {
    mx_model model = loader->study->model;
    mx_error *error = loader->error;
    if (!*written->groups)
        return mx_library_compound(written->name, model, compound, error) == MX_OK ||
               mx_loader_refuse(loader, written->place, "%s%s", error->message,
                                mx_compound_name_hint(written->name));
    if (strlen(written->groups) > MAX_GROUPS_BYTES)
        return mx_loader_refuse(loader, written->groups_place,
                                "%s: the groups are longer than the limit of %d bytes", compound->name,
                                MAX_GROUPS_BYTES);
    mx_code code = MX_OK;
    const char *text = written->groups;
    for (text += strspn(text, " ,;"); *text && code == MX_OK; text += strspn(text, " ,;"))
        code = parse_group(model, &text, compound, error);
    if (code != MX_OK || mx_validate_groups(compound, error) != MX_OK)
        return mx_loader_refuse(loader, written->groups_place, "%s: %s", compound->name, error->message);
    warn_of_open_pyrrolidone(loader, written->groups_place, compound);
    return true;
}

bool mx_compound_names_agree(const char *a, const char *b) {
    const mx_library_solvent *known = mx_library_find(a);
    return strcasecmp(a, b) == 0 || (known && known == mx_library_find(b));
}

/* The closest kind of agreement wins. */
static int match_solvent(const mx_study *study, const char *name) {
    for (int i = 0; i < study->solvent_count; i++)
        if (strcasecmp(study->solvents[i].compound.name, name) == 0)
            return i;
    const mx_library_solvent *known = mx_library_find(name);
    for (int i = 0; known && i < study->solvent_count; i++)
        if (mx_library_find(study->solvents[i].compound.name) == known)
            return i;
    return -1;
}

mx_code mx_study_find_solvent(const mx_study *study, const char *name, int *index, mx_error *error) {
    char *tidy = mx_format("%s", name);
    mx_unicode_tidy(tidy);
    int found = match_solvent(study, tidy);
    if (found >= 0) {
        *index = found;
    } else {
        mx_suggestions near = {.word = tidy};
        for (int i = 0; i < study->solvent_count; i++)
            mx_suggest_offer(&near, study->solvents[i].compound.name);
        mx_fail(error, MX_BAD_INPUT, "'%.300s' is not among the study's solvents%s", tidy,
                mx_suggest_text(&near));
    }
    free(tidy);
    return found >= 0 ? MX_OK : MX_BAD_INPUT;
}
