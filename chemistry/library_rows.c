/* Identifies a solvent from a row of a published list, whose name may have several parts. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "chemistry/library.h"
#include "chemistry/name_words.h"

enum { MAX_PARTS = 8, MAX_NAME_WORDS = 5 };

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
    char foreign[MX_NAME_CAPACITY]; /* one of those that is no remark, since it names another chemical */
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

/* Whether some words in a row name another of the library's solvents. Short ones count in capitals only. */
static bool mentions_other_solvent(const char *part, const mx_library_solvent *solvent) {
    for (const char *start = part; *start; start += strcspn(start, " +"), start += strspn(start, " +")) {
        const char *end = start;
        for (int words = 0; *end && words < MAX_NAME_WORDS; words++) {
            end += strspn(end, " +");
            end += strcspn(end, " +");
            char text[MX_NAME_CAPACITY];
            int length = (int)(end - start) - (strchr(",;.:", end[-1]) != NULL);
            snprintf(text, sizeof text, "%.*s", length, start);
            const mx_library_solvent *other = mx_library_find(text);
            if (other && other != solvent && (length > 3 || isupper((unsigned char)text[length - 1])))
                return true;
        }
    }
    return false;
}

/* "Acetic acid (ethyl ester)" and "Heptane / MTBE 1:1", but not "Chloroform (stabilised with ethanol)". */
static bool names_other_chemical(const char *name, const char *part, const mx_library_solvent *solvent) {
    static const char *const traces[] = {"stabili", "inhibit", "denatur", "free", "ppm", "<", NULL};
    char lower[MX_NAME_CAPACITY] = "";
    for (size_t i = 0; part[i]; i++)
        lower[i] = (char)tolower((unsigned char)part[i]);
    for (const char *const *trace = traces; *trace; trace++)
        if (strstr(lower, *trace))
            return false;
    for (const char *at = lower; (at = strstr(at, "aq")); at++) /* "70% aq." and "aqueous" name water */
        if (at == lower || !isalpha((unsigned char)at[-1]))
            return strcmp(solvent->name, "water") != 0;
    const char *groups = mx_library_groups(solvent, MX_MODEL_DORTMUND), *colon = strchr(part, ':');
    if (name[find_division(name)] == '/' &&
        (mx_name_is_well_formed(part) || (colon && isdigit((unsigned char)colon[1]))))
        return true;
    if (mx_name_ends_in_class(
            part)) /* otherwise a synonym, as in "Ethyl acetate (acetic acid ethyl ester)" */
        return (groups && strstr(groups, "OH")) || strchr(part, '%') || strchr(part, '+');
    return mx_name_ends_in_substituent(part) || mentions_other_solvent(part, solvent);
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
            if (parts.count == 2 && mx_name_has_stem(solvent->name, parts.text[1 - i]))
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
    for (int i = 0; i < parts.count && found.solvent && found.unknown[0]; i++)
        if (!mx_library_find(parts.text[i]) && names_other_chemical(name, parts.text[i], found.solvent))
            memcpy(found.foreign, parts.text[i], sizeof found.foreign);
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

/* A spreadsheet turns 75-05-8 into 1975-05-08 or 8/5/1975. The check digit tells whether it did. */
static bool undo_date(const char *text, char *cas, size_t capacity) {
    char fields[3][5];
    if (sscanf(text, " %4[0-9]%*1[-/.]%2[0-9]%*1[-/.]%4[0-9]", fields[0], fields[1], fields[2]) != 3 ||
        is_valid_cas(text) || (mx_library_is_cas(text) && strlen(fields[0]) < 4))
        return false;
    static const int orders[][3] = {{0, 1, 2}, {2, 1, 0}, {2, 0, 1}}; /* of the year, month and day */
    bool year_is_first = strlen(fields[0]) > 2;
    for (int i = !year_is_first; i < (year_is_first ? 1 : 3); i++) {
        long year = strtol(fields[orders[i][0]], NULL, 10), month = strtol(fields[orders[i][1]], NULL, 10),
             day = strtol(fields[orders[i][2]], NULL, 10);
        snprintf(cas, capacity, "%ld-%02ld-%ld", year / 100 == 19 ? year % 100 : year, month, day);
        if (month <= 12 && is_valid_cas(cas) && strcmp(cas, text) != 0)
            return true;
    }
    return false;
}

/* False, with no note, if the number is no date. */
static bool explain_date(const char *name, const char *cas, mx_error *note) {
    char number[64];
    if (!undo_date(cas, number, sizeof number))
        return false;
    const mx_library_solvent *meant = mx_library_find(number);
    mx_fail(
        note, MX_BAD_INPUT,
        "'%.300s': a spreadsheet has made the date %.40s of the CAS number %s%s%s, as the check digit shows; "
        "format the column as text, and enter the number again",
        name, cas, number, meant ? " of " : "", meant ? meant->name : "");
    return true;
}

static void explain_absence(const char *name, const char *cas, const reading *named, mx_error *note) {
    static const char advice[] = "; give its groups, or search with `mixenum solvents`";
    mx_suggestions near = {.word = name};
    if (!named->solvent && explain_date(name, *cas ? cas : name, note))
        return;
    if (!is_valid_cas(cas) && !is_valid_cas(name))
        mx_library_suggest(&near);
    if (named->rival)
        mx_fail(note, MX_BAD_INPUT, "'%.300s' names both %s and %s; write one solvent", name,
                named->solvent->name, named->rival->name);
    else if (named->foreign[0])
        mx_fail(
            note, MX_BAD_INPUT,
            "'%.300s' is not pure %s, since '%s' names another chemical; write one solvent's whole name, or "
            "give its CAS number or SMILES",
            name, named->solvent->name, named->foreign);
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
        else if (named.foreign[0] || (!named.solvent && *name && !mx_name_has_stem(by_cas->name, name)))
            mx_fail(note, MX_OK,
                    "'%.300s' is not in the solvent library; it is taken for %s by its CAS number alone",
                    name, by_cas->name);
        return by_cas;
    }
    /* A valid number that the library lacks settles a name that is in doubt. */
    if (!named.solvent || named.rival || named.is_distillate || named.foreign[0] ||
        (!is_certain && is_valid_cas(cas))) {
        if (is_explained)
            explain_absence(*name ? name : cas, cas, &named, note);
        return NULL;
    }
    if (by_cas)
        mx_fail(note, MX_OK, "'%.300s' is taken for %s (%s), but its CAS number %.40s is that of %s", name,
                named.solvent->name, named.solvent->cas, cas, by_cas->name);
    else if (*cas && !explain_date(name, cas, note))
        mx_fail(note, MX_OK, "'%.300s' is taken for %s, whose CAS number is %s, not %.40s", name,
                named.solvent->name, named.solvent->cas, cas);
    else if (!*cas && named.unknown[0])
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
