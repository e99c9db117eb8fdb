/* Groups as users write them. */
#include "io/input/solvents/compound.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chemistry/parameters.h"
#include "io/input/study/validate_compound.h"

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

/* {'CH3': 2} and Dict("CH3" => 2) both become CH3: 2. */
static void strip_map_syntax(const char *text, char *plain) {
    const char *inner = strncmp(text + strspn(text, " "), "Dict(", 5) == 0 ? strchr(text, '(') + 1 : text;
    for (const char *next = inner; *next && !(inner != text && strcmp(next, ")") == 0); next++) {
        if (strncmp(next, "=>", 2) == 0)
            *plain++ = ':';
        else if (next == inner || strncmp(next - 1, "=>", 2) != 0)
            *plain++ = (char)(strchr("{}[]'\"", *next) ? ' ' : *next);
    }
    *plain = '\0';
}

mx_code mx_group_text_parse(mx_model model, const char *text, mx_compound *compound, mx_error *error) {
    char plain[MX_MAX_GROUPS_BYTES + 1];
    if (strlen(text) > MX_MAX_GROUPS_BYTES)
        return mx_fail(error, MX_BAD_INPUT, "the groups are longer than the limit of %d bytes",
                       MX_MAX_GROUPS_BYTES);
    strip_map_syntax(text, plain);
    mx_code code = MX_OK;
    for (text = plain + strspn(plain, " ,;"); *text && code == MX_OK; text += strspn(text, " ,;"))
        code = parse_group(model, &text, compound, error);
    return code == MX_OK ? mx_validate_groups(compound, error) : code;
}
