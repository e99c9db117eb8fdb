/* Identifies a solvent from a row of a published list, whose name may have several parts. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "chemistry/library.h"

enum { MAX_PARTS = 8 };

/* Each also stands for a chemical other than the library's, so anything written beside it overrules it. */
static const char *const shared_abbreviations[] = {"DCE", "DMA", "DME", "TCE", "TEA", NULL};

static const char *const distillates[] = {
    "petroleum ether", "petroleum spirit", "petroleum spirits", "ligroin",   "naphtha",
    "white spirit",    "mineral spirits",  "kerosene",          "8032-32-4", NULL};

typedef struct {
    int count;
    char text[MAX_PARTS][MX_NAME_CAPACITY];
} name_parts;

/* What the parts of a name say. */
typedef struct {
    const mx_library_solvent *solvent, *rival; /* the first two that are named */
    bool is_shared_abbreviation;               /* nothing else in the name tells */
    bool is_distillate;
    char unknown[MX_NAME_CAPACITY]; /* the first part that is not in the library */
} reading;

static bool is_among(const char *text, const char *const *words) {
    while (*words && strcasecmp(text, *words) != 0)
        words++;
    return *words != NULL;
}

/* The offset of the first slash outside brackets, or else of the bracket whose partner ends the text, or else
 * the length. */
static size_t find_division(const char *text) {
    size_t length = strlen(text), opening = length;
    int depth = 0;
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '/' && depth == 0)
            return i;
        if (strchr("([", text[i]) && depth++ == 0)
            opening = i;
        if (strchr(")]", text[i]) && depth > 0)
            depth--;
    }
    return depth == 0 && length > 0 && strchr(")]", text[length - 1]) ? opening : length;
}

static void add_part(name_parts *parts, const char *text, size_t length) {
    for (; length > 0 && isspace((unsigned char)*text); length--)
        text++;
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    if (length > 0)
        snprintf(parts->text[parts->count++], MX_NAME_CAPACITY, "%.*s", (int)length, text);
}

/* Replaces a part by its two halves. False if it is a library name as it stands, or has no halves. */
static bool divide(name_parts *parts, int index) {
    char text[MX_NAME_CAPACITY], joined[2 * MX_NAME_CAPACITY];
    memcpy(text, parts->text[index], sizeof text);
    size_t at = find_division(text);
    if (!text[at] || parts->count == MAX_PARTS || mx_library_find(text))
        return false;
    const char *second = text + at + 1;
    size_t second_length = strlen(second) - (text[at] != '/');
    /* An index writes tert-butanol as "Butanol (tert-)". */
    snprintf(joined, sizeof joined, "%.*s%.*s", (int)second_length, second, (int)at, text);
    bool is_inverted = text[at] != '/' && mx_library_find(joined);
    /* "Poly(ethylene glycol)" and "Hexanol (3-)" are single names. */
    bool is_bracket = text[at] != '/', is_spaced = at == 0 || text[at - 1] == ' ';
    bool is_locant = text[at + second_length] == '-';
    text[at] = '\0';
    if (is_bracket && !is_inverted && (is_locant || (!is_spaced && !mx_library_find(text))))
        return false;
    parts->count--;
    memmove(parts->text[index], parts->text[index + 1], (size_t)(parts->count - index) * sizeof text);
    if (is_inverted) {
        add_part(parts, joined, strlen(joined));
    } else {
        add_part(parts, text, at);
        add_part(parts, second, second_length);
    }
    return true;
}

/* Whether the text is the solvent's name without its locants: dichloroethane for 1,2-dichloroethane. */
static bool is_stem(const char *text, const mx_library_solvent *solvent) {
    return strcasecmp(text, solvent->name + strspn(solvent->name, "0123456789,-")) == 0;
}

static reading read_name(const char *name) {
    name_parts parts = {0};
    add_part(&parts, name, strlen(name));
    for (int i = 0; i < parts.count;)
        i += !divide(&parts, i);

    reading found = {0};
    for (int i = 0; i < parts.count; i++) {
        const char *part = parts.text[i];
        const mx_library_solvent *solvent = mx_library_find(part);
        found.is_distillate |= is_among(part, distillates);
        if (is_among(part, shared_abbreviations)) {
            if (parts.count == 2 && is_stem(parts.text[1 - i], solvent))
                return (reading){.solvent = solvent, .is_shared_abbreviation = true};
            if (parts.count > 1)
                continue;
            found.is_shared_abbreviation = true;
        }
        if (!solvent && !found.unknown[0])
            memcpy(found.unknown, part, sizeof found.unknown);
        else if (solvent && !found.solvent)
            found.solvent = solvent;
        else if (solvent && solvent != found.solvent && !found.rival)
            found.rival = solvent;
    }
    /* Beside another library name, a shared abbreviation may be the other half of a blend: "DME / water". */
    for (int i = 0; i < parts.count && found.solvent && !found.rival && strchr(name, '/'); i++)
        if (mx_library_find(parts.text[i]) != found.solvent)
            found.rival = mx_library_find(parts.text[i]);
    return found;
}

bool mx_library_is_cas(const char *text) {
    char body[11], pair[3], check[2];
    int end = 0;
    return sscanf(text, " %10[0-9]-%2[0-9]-%1[0-9] %n", body, pair, check, &end) == 3 && !text[end] &&
           body[1] && pair[1];
}

static bool is_valid_cas(const char *text) {
    int sum = 0, weight = 0, check = 0;
    for (size_t i = strlen(text); i-- > 0;)
        if (isdigit((unsigned char)text[i])) {
            check = weight == 0 ? text[i] - '0' : check;
            sum += weight++ * (text[i] - '0');
        }
    return mx_library_is_cas(text) && sum % 10 == check;
}

static void explain_absence(const char *name, const char *cas, const reading *named, mx_error *note) {
    static const char advice[] = "; give its groups, or search with `mixenum solvents`";
    mx_suggestions near = {.word = name};
    if (!is_valid_cas(cas) && !is_valid_cas(name))
        mx_library_suggest(&near);
    if (named->rival)
        mx_fail(note, MX_BAD_INPUT, "'%.300s' names both %s and %s; write one solvent", name,
                named->solvent->name, named->rival->name);
    else if (named->is_distillate)
        mx_fail(note, MX_BAD_INPUT,
                "'%.300s' is a mixture of no fixed composition, which no model describes; name a "
                "hydrocarbon of its boiling range instead",
                name);
    else if (*cas && strcmp(name, cas) != 0)
        mx_fail(note, MX_BAD_INPUT, "'%.300s' (CAS %.40s%s) is not in the solvent library%s", name, cas,
                is_valid_cas(cas) ? "" : ", which is not a valid number",
                near.count ? mx_suggest_text(&near) : advice);
    else
        mx_fail(note, MX_BAD_INPUT, "'%.300s' is not in the solvent library%s", name,
                near.count ? mx_suggest_text(&near) : advice);
}

const mx_library_solvent *mx_library_identify(const char *name, const char *cas, mx_error *note) {
    mx_error unwanted;
    bool is_explained = note != NULL;
    note = note ? note : &unwanted;
    note->message[0] = '\0';
    if (!cas || !strpbrk(cas, "0123456789")) /* "n/a" and "-" stand for an empty cell */
        cas = "";
    reading named = read_name(name), numbered = read_name(cas);
    const mx_library_solvent *by_cas = numbered.rival ? NULL : numbered.solvent;
    bool is_certain = named.solvent && !named.rival && !named.unknown[0] && !named.is_shared_abbreviation;

    if (by_cas && (by_cas == named.solvent || !is_certain)) {
        if (named.rival)
            mx_fail(note, MX_OK, "'%.300s' names both %s and %s; by its CAS number it is taken for %s", name,
                    named.solvent->name, named.rival->name, by_cas->name);
        else if (named.solvent && named.solvent != by_cas && !named.is_shared_abbreviation)
            mx_fail(note, MX_OK, "'%.300s' names %s, but its CAS number %.40s is that of %s, which is used",
                    name, named.solvent->name, cas, by_cas->name);
        return by_cas;
    }
    /* A valid number that the library lacks settles a name that is in doubt. */
    if (!named.solvent || named.rival || named.is_distillate || (!is_certain && is_valid_cas(cas))) {
        if (is_explained)
            explain_absence(*name ? name : cas, cas, &named, note);
        return NULL;
    }
    if (by_cas)
        mx_fail(note, MX_OK, "'%.300s' is taken for %s (%s), but its CAS number %.40s is that of %s", name,
                named.solvent->name, named.solvent->cas, cas, by_cas->name);
    else if (*cas)
        mx_fail(note, MX_OK, "'%.300s' is taken for %s, whose CAS number is %s, not %.40s", name,
                named.solvent->name, named.solvent->cas, cas);
    else if (named.unknown[0])
        mx_fail(note, MX_OK, "'%.300s' is taken for pure %s; '%s' is not in the solvent library", name,
                named.solvent->name, named.unknown);
    return named.solvent;
}

mx_code mx_library_compound(const char *name, mx_model model, mx_compound *compound, mx_error *error) {
    mx_error note;
    const mx_library_solvent *solvent = mx_library_identify(name, NULL, &note);
    if (!solvent)
        return mx_fail(error, MX_BAD_INPUT, "%s", note.message);
    mx_compound found = {0}; /* the name may point into the compound */
    snprintf(found.name, sizeof found.name, "%s", name);
    mx_code code = mx_library_describe(solvent, model, &found, error);
    *compound = found;
    return code;
}
