#include "io/input/tables/heading.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/memory.h"
#include "io/input/text/number.h"
#include "io/input/text/units.h"

/* numpy writes a # before the header. */
static const char ignored_in_names[] = " _-#:";

bool mx_heading_is_bracketed(const char *text) {
    return (*text == '(' || *text == '[') && text[1] && strchr(")]", text[strlen(text) - 1]);
}

bool mx_heading_is_unit(const char *text) {
    static const mx_units *const kinds[] = {&mx_units_fraction, &mx_units_temperature, &mx_units_enthalpy,
                                            &mx_units_density, &mx_units_molar_mass};
    size_t length = 0;
    bool known = (mx_unit_currency(text, &length) && (!text[length] || text[length] == '/')) ||
                 strcmp(text, "1/K") == 0;
    for (size_t i = 0; i < MX_COUNT_OF(kinds); i++)
        known = known || mx_unit_find(kinds[i], text);
    return known;
}

/* 3 for "in " and "at ", and otherwise 0. */
static size_t preposition_length(const char *text) {
    bool found = (strncasecmp(text, "in", 2) == 0 || strncasecmp(text, "at", 2) == 0) &&
                 (text[2] == ' ' || text[2] == '_');
    return found ? 3 : 0;
}

/* The text is the end of a heading, and not all of it. */
static bool starts_suffix(const char *text) {
    unsigned char before = (unsigned char)text[-1], first = (unsigned char)*text;
    bool starts_word = strchr(ignored_in_names, before) || (islower(before) && isupper(first)) ||
                       (before < 0x80 && first >= 0x80);
    return strchr("([/,@", first) || (starts_word && (preposition_length(text) || mx_heading_is_unit(text)));
}

mx_heading_match mx_heading_compare(const char *heading, const char *names, const char **suffix) {
    const char *rest = heading + strspn(heading, ignored_in_names);
    for (names += strspn(names, ignored_in_names); *names && *names != '|';
         names += strspn(names, ignored_in_names)) {
        if (tolower((unsigned char)*rest++) != tolower((unsigned char)*names++))
            return MX_HEADING_OTHER;
        rest += strspn(rest, ignored_in_names);
    }
    *suffix = rest;
    if (!*rest || mx_heading_is_bracketed(rest))
        return *rest ? MX_HEADING_BRACKETED : MX_HEADING_WHOLE;
    return rest > heading && starts_suffix(rest) ? MX_HEADING_SUFFIXED : MX_HEADING_OTHER;
}

const char *mx_heading_next_name(const char *names) {
    const char *bar = strchr(names, '|');
    return bar ? bar + 1 : NULL;
}

bool mx_heading_is(const char *heading, const char *names) {
    const char *suffix = NULL;
    while (names && mx_heading_compare(heading, names, &suffix) < MX_HEADING_BRACKETED)
        names = mx_heading_next_name(names);
    return names != NULL;
}

const char *mx_heading_find(const char *heading, const char *words) {
    for (; *heading; heading++)
        for (const char *word = words; word; word = mx_heading_next_name(word))
            if (strncasecmp(heading, word, strcspn(word, "|")) == 0)
                return heading;
    return NULL;
}

const char *mx_heading_suffix(const char *heading) {
    const char *suffix = heading + (*heading != '\0');
    while (*suffix && (strchr(ignored_in_names, *suffix) || !starts_suffix(suffix)))
        suffix++;
    return suffix;
}

/* Puts a tab between the pieces of a suffix: "(20 C) / g cm-3" has two, and "/ J/(mol K)" one. */
static void divide(char *text) {
    int depth = 0;
    bool is_outer = false, is_start = true;
    for (char *at = text; *at; at++) {
        bool is_gap = strchr("\t _", at > text ? at[-1] : ' ');
        bool is_decimal =
            *at == ',' && at > text && isdigit((unsigned char)at[-1]) && isdigit((unsigned char)at[1]);
        bool divides =
            strchr(";@", *at) || (*at == ',' && !is_decimal) || (*at == '/' && is_start && depth == 0);
        if (strchr("([", *at) && depth++ == 0)
            divides = is_outer = is_gap;
        else if (strchr(")]", *at) && depth > 0 && --depth == 0)
            divides = is_outer;
        if (is_gap && preposition_length(at))
            memset(at, '\t', preposition_length(at));
        else if (divides)
            *at = '\t';
        is_start = *at == '\t' || (is_start && *at == ' ');
    }
}

/* NaN if the text is no temperature. */
static double as_temperature(const char *text) {
    const char *rest = "";
    mx_number number;
    bool is_number = mx_number_parse(text, MX_DECIMAL_POINT, &number, &rest, &(mx_error){""}) == MX_OK;
    const mx_unit *unit = is_number ? mx_unit_find(&mx_units_temperature, rest) : NULL;
    return unit ? mx_unit_convert(unit, number.value) : NAN;
}

/* The next piece of a divided suffix, trimmed; NULL after the last. */
static char *next_piece(char **rest) {
    char *piece = strsep(rest, "\t");
    if (!piece)
        return NULL;
    piece += strspn(piece, " _");
    for (size_t length = strlen(piece); length > 0 && strchr(" _", piece[length - 1]);)
        piece[--length] = '\0';
    return piece;
}

double mx_heading_temperature(const char *heading) {
    char *text = mx_format("%s", mx_heading_suffix(heading));
    double temperature = NAN;
    divide(text);
    for (char *rest = text, *piece; isnan(temperature) && (piece = next_piece(&rest));)
        temperature = as_temperature(piece);
    free(text);
    return temperature;
}

static bool is_usual_condition(const char *text) {
    static const char atmosphere[] = "1 atm|1 bar|1.013 bar|760 mmHg|760 torr|101.325 kPa|101.3 kPa|1013 hPa|"
                                     "1013.25 hPa|1013 mbar|101325 Pa|0.1 MPa";
    return mx_heading_is(text, atmosphere) || !isnan(as_temperature(text));
}

char *mx_heading_unit(const char *suffix) {
    char *text = mx_format("%s", suffix), *unit = NULL;
    const char *remark = "";
    divide(text);
    for (char *rest = text, *piece; (piece = next_piece(&rest));) {
        if (!*piece || strcmp(piece, "-") == 0 || is_usual_condition(piece))
            continue;
        if (!piece[1] || !mx_unit_is_remark(piece)) /* a single letter may be an index, as in a(m,n) */
            mx_append(&unit, "%s%s", unit ? "," : "", piece);
        else if (!*remark)
            remark = piece;
    }
    unit = unit ? unit : mx_format("%s", remark);
    free(text);
    return unit;
}
