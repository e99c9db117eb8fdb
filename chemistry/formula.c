#include "chemistry/formula.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* Two-letter symbols come first, so that Cl is not read as C. */
static const struct {
    const char *symbol;
    double weight;
} elements[MX_ELEMENT_COUNT] = {
    {"Br", 79.904}, {"Cl", 35.45},  {"Si", 28.085}, {"B", 10.81},  {"C", 12.011}, {"F", 18.998},
    {"H", 1.008},   {"I", 126.904}, {"N", 14.007},  {"O", 15.999}, {"P", 30.974}, {"S", 32.06},
};

static int read_element(const char **text) {
    for (int i = 0; i < MX_ELEMENT_COUNT; i++) {
        size_t length = strlen(elements[i].symbol);
        if (strncmp(*text, elements[i].symbol, length) == 0) {
            *text += length;
            return i;
        }
    }
    return -1;
}

static double read_count(const char **text) {
    if (!isdigit((unsigned char)**text))
        return 1;
    double count = 0;
    for (; isdigit((unsigned char)**text); ++*text)
        count = 10 * count + (**text - '0');
    if (strncmp(*text, ".5", 2) == 0) {
        *text += 2;
        count += 0.5;
    }
    return count;
}

bool mx_formula_add(mx_formula *formula, const char *text, int times) {
    do {
        int element = read_element(&text);
        if (element < 0)
            return false;
        formula->atoms[element] += times * read_count(&text);
    } while (*text);
    return true;
}

double mx_formula_count(const mx_formula *formula, const char *symbol) {
    int element = read_element(&symbol);
    return element >= 0 && !*symbol ? formula->atoms[element] : 0;
}

mx_formula_text mx_formula_write(const mx_formula *formula) {
    static const char *const orders[2][MX_ELEMENT_COUNT] = {
        {"B", "Br", "C", "Cl", "F", "H", "I", "N", "O", "P", "S", "Si"},
        {"C", "H", "B", "Br", "Cl", "F", "I", "N", "O", "P", "S", "Si"},
    };
    const char *const *order = orders[mx_formula_count(formula, "C") != 0];
    mx_formula_text written = {""};
    for (int i = 0; i < MX_ELEMENT_COUNT; i++) {
        double count = mx_formula_count(formula, order[i]);
        size_t used = strlen(written.text);
        if (count == 1)
            snprintf(written.text + used, sizeof written.text - used, "%s", order[i]);
        else if (count != 0)
            snprintf(written.text + used, sizeof written.text - used, "%s%.10g", order[i], count);
    }
    return written;
}

double mx_formula_molar_mass(const mx_formula *formula) {
    double mass = 0;
    for (int i = 0; i < MX_ELEMENT_COUNT; i++)
        mass += formula->atoms[i] * elements[i].weight;
    return mass;
}
