#include "chemistry/name_words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/study.h"

static const char locants[] = "0123456789,-'() ";

static const char *const roots[] = {
    "meth",  "eth",    "prop",  "but",  "pent", "hex",   "hept",  "oct",    "non",    "dec",   "undec",
    "dodec", "am",     "all",   "vin",  "ole",  "cet",   "laur",  "stear",  "myrist", "form",  "acet",
    "ion",   "yr",     "valer", "capr", "lact", "benz",  "phen",  "tolu",   "xyl",    "cres",  "fur",
    "pyrid", "carbon", "mono",  "di",   "tri",  "tetra", "penta", "hexa",   "per",    "iso",   "neo",
    "sec-",  "tert-",  "n-",    "o-",   "m-",   "p-",    "cyclo", "fluoro", "chloro", "bromo", "iodo",
    "nitro", "amino",  "hydro", "thio", "oxy",  "yl",    "an",    "en",     "ic",     "o",     NULL};
static const char *const endings[] = {"ane",    "ene",     "yne",     "ol",      "al",       "one",
                                      "ate",    "ine",     "amide",   "nitrile", "aldehyde", "acid",
                                      "ether",  "ketone",  "alcohol", "glycol",  "chloride", "bromide",
                                      "iodide", "sulfide", NULL};

/* reached[i] says that roots spell the first i characters. */
bool mx_name_is_well_formed(const char *name) {
    bool reached[MX_NAME_CAPACITY] = {true};
    size_t length = strlen(name);
    for (size_t i = 0; i < length && length < MX_NAME_CAPACITY; i++) {
        if (!reached[i])
            continue;
        reached[i + 1] |= strchr(locants, name[i]) != NULL;
        for (const char *const *root = roots; *root; root++)
            if (strncasecmp(name + i, *root, strlen(*root)) == 0)
                reached[i + strlen(*root)] = true;
        for (const char *const *ending = endings; *ending && i > 0; ending++) {
            size_t end = i + strlen(*ending);
            if (strncasecmp(name + i, *ending, end - i) != 0)
                continue;
            if (!name[end])
                return true;
            reached[end] |= name[end] == ' ' || strcmp(*ending, "ane") == 0; /* as in butanediol */
        }
    }
    return false;
}

bool mx_name_has_stem(const char *name, const char *text) {
    return strcasecmp(text, name + strspn(name, "0123456789,-")) == 0;
}

static bool ends_in_any(const char *name, const char *const *suffixes) {
    size_t length = strlen(name);
    while (length > 0 && !isalpha((unsigned char)name[length - 1]))
        length--;
    for (; *suffixes; suffixes++)
        if (length >= strlen(*suffixes) &&
            strncasecmp(name + length - strlen(*suffixes), *suffixes, strlen(*suffixes)) == 0)
            return true;
    return false;
}

bool mx_name_ends_in_substituent(const char *name) {
    static const char *const suffixes[] = {"yl",    "oxy",    "fluoro", "chloro", "bromo", "iodo",
                                           "nitro", "amino",  "cyano",  "oxime",  "oxide", "acetal",
                                           "dimer", "adduct", "salt",   NULL};
    return ends_in_any(name, suffixes);
}

bool mx_name_ends_in_class(const char *name) {
    static const char *const suffixes[] = {"ester",     "ether",    "anhydride", "amide",
                                           "chloride",  "nitrile",  "acetate",   "formate",
                                           "carbonate", "acrylate", NULL};
    return ends_in_any(name, suffixes);
}

static bool have_same_digits(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strcspn(a, "0123456789");
        b += strcspn(b, "0123456789");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

void mx_suggest_chemical(mx_suggestions *suggestions, const char *candidate) {
    const char *word = suggestions->word;
    if (*word && mx_name_has_stem(candidate, word)) {
        suggestions->word = candidate; /* at a distance of 0 */
        mx_suggest_offer(suggestions, candidate);
        suggestions->word = word;
        return;
    }
    int longer_by = abs((int)strlen(word) - (int)strlen(candidate));
    if (longer_by > 2 || !have_same_digits(word, candidate))
        return;
    mx_suggestions alone = {.word = word};
    mx_suggest_offer(&alone, candidate);
    /* Two changed letters make another word more often than two slips do. */
    if (alone.count > 0 && alone.distance <= (longer_by > 0 ? 2 : 1) && !mx_name_is_well_formed(word))
        mx_suggest_offer(suggestions, candidate);
}
