#include "nlp/problems/crystallisation/recipe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/stream.h"

/* A solvent's share of the final blend under which its charge or addition is the solver's rounding. */
static const double NEGLIGIBLE = 1e-7;
static const double ZERO_CELSIUS = 273.15;

double mx_crystallisation_added(const mx_record *record, int solvent) {
    return record->scalars[MX_DILUTION] * record->blend[solvent] - record->vectors[MX_INITIAL_BLEND][solvent];
}

int mx_crystallisation_recipe(const mx_study *study, const mx_record *record, mx_recipe_line *lines) {
    double hot = study->temperature, cold = study->settings[MX_FINAL_TEMPERATURE];
    double loss = mx_crystallisation_loss(study, record), dilution = record->scalars[MX_DILUTION];
    double crystals = mx_crystallisation_ratio(record, MX_INITIAL) * (1 - loss) * study->fixed[0].molar_mass;
    double per_mole[MX_MAX_SIZE];
    for (int i = 0; i < record->size; i++)
        per_mole[i] = mx_component(study, record, 1 + i)->molar_mass / crystals;

    int count = 0;
    lines[count++] = (mx_recipe_line){"charge", 0, 1 / (1 - loss), hot};
    for (int i = 0; i < record->size; i++)
        if (record->vectors[MX_INITIAL_BLEND][i] > NEGLIGIBLE)
            lines[count++] =
                (mx_recipe_line){"charge", 1 + i, record->vectors[MX_INITIAL_BLEND][i] * per_mole[i], hot};
    for (int i = 0; i < record->size; i++)
        if (mx_crystallisation_added(record, i) > NEGLIGIBLE * dilution)
            lines[count++] =
                (mx_recipe_line){"add", 1 + i, mx_crystallisation_added(record, i) * per_mole[i], hot};
    lines[count++] = (mx_recipe_line){"crystals", 0, 1, cold};
    lines[count++] = (mx_recipe_line){"liquor", 0, loss / (1 - loss), cold};
    for (int i = 0; i < record->size; i++)
        lines[count++] = (mx_recipe_line){"liquor", 1 + i, dilution * record->blend[i] * per_mole[i], cold};
    return count;
}

/* A new string such as "2.5 kg of water, 31 g of acetone"; NULL if the step has no line. */
static char *list_masses(const mx_study *study, const mx_record *record, const char *step) {
    mx_recipe_line lines[MX_MAX_RECIPE_LINES];
    int count = mx_crystallisation_recipe(study, record, lines);
    char *text = NULL;
    for (const mx_recipe_line *line = lines; line < lines + count; line++) {
        bool small = line->kilograms < 0.1;
        if (strcmp(line->step, step) == 0)
            mx_append(&text, "%s%.5g %s of %s", text ? ", " : "", line->kilograms * (small ? 1000 : 1),
                      small ? "g" : "kg", mx_component(study, record, line->component)->name);
    }
    return text;
}

static void append_temperature(char **text, const char *before, double temperature) {
    mx_append(text, "%s %g K (%g C)", before, temperature, round(1e3 * (temperature - ZERO_CELSIUS)) / 1e3);
}

static void append_step(char **text, const char *heading, char *masses) {
    if (masses)
        mx_append(text, "%s %s", heading, masses);
    free(masses);
}

char *mx_crystallisation_outcome(const mx_study *study, const mx_record *record) {
    double cold = study->settings[MX_FINAL_TEMPERATURE];
    char *text =
        mx_format("Loss: %.6g, with %.6g g of solvent per g of crystals\nRecipe for 1 kg of crystals:",
                  mx_crystallisation_loss(study, record), record->scalars[MX_SOLVENT_USE]);
    append_step(&text, "\n  Charge:", list_masses(study, record, "charge"));
    append_temperature(&text, "\n  Dissolve at", study->temperature);
    append_step(&text, "\n  Add:", list_masses(study, record, "add"));
    append_temperature(&text, cold < study->temperature ? "\n  Cool to" : "\n  Hold at", cold);
    append_step(&text, "\n  Filter off:", list_masses(study, record, "crystals"));
    append_step(&text, "\n  Left in the liquor:", list_masses(study, record, "liquor"));
    return text;
}
