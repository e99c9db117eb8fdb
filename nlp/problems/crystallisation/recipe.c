#include "nlp/problems/crystallisation/recipe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/recipe.h"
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

/* A new string such as "2.5 kg of water, 31 g of acetone"; NULL if the step has no such amount. */
static char *list_amounts(const mx_study *study, const mx_record *record, const char *step, bool by_volume) {
    static const char *const units[2][2] = {{"kg", "g"}, {"L", "mL"}};
    mx_recipe_line lines[MX_MAX_RECIPE_LINES];
    int count = mx_crystallisation_recipe(study, record, lines);
    char *text = NULL;
    for (const mx_recipe_line *line = lines; line < lines + count; line++) {
        double amount = by_volume ? mx_recipe_litres(study, record, line) : line->kilograms;
        bool small = amount < 0.1;
        if (strcmp(line->step, step) == 0 && !isnan(amount))
            mx_append(&text, "%s%.*g %s of %s", text ? ", " : "", by_volume ? 4 : 5,
                      amount * (small ? 1000 : 1), units[by_volume][small],
                      mx_component(study, record, line->component)->name);
    }
    return text;
}

static void append_temperature(char **text, const char *before, double temperature) {
    mx_append(text, "%s %g K (%g C)", before, temperature, round(1e3 * (temperature - ZERO_CELSIUS)) / 1e3);
}

static void append_step(char **text, const char *heading, const mx_study *study, const mx_record *record,
                        const char *step) {
    char *masses = list_amounts(study, record, step, false),
         *volumes = list_amounts(study, record, step, true);
    if (masses)
        mx_append(text, "%s %s", heading, masses);
    if (volumes)
        mx_append(text, "\n    by volume: %s", volumes);
    free(masses);
    free(volumes);
}

char *mx_crystallisation_outcome(const mx_study *study, const mx_record *record) {
    double cold = study->settings[MX_FINAL_TEMPERATURE];
    char *text =
        mx_format("Loss: %.6g, with %.6g g of solvent per g of crystals\nRecipe for 1 kg of crystals:",
                  mx_crystallisation_loss(study, record), record->scalars[MX_SOLVENT_USE]);
    append_step(&text, "\n  Charge:", study, record, "charge");
    append_temperature(&text, "\n  Dissolve at", study->temperature);
    if (mx_crystallisation_may_be_thin(study))
        mx_append(&text, ", to %.5g g per kg of solvent and a saturation of %.4g",
                  mx_crystallisation_concentration(study, record),
                  mx_crystallisation_saturation(study, record));
    append_step(&text, "\n  Add:", study, record, "add");
    append_temperature(&text, cold < study->temperature ? "\n  Cool to" : "\n  Hold at", cold);
    append_step(&text, "\n  Filter off:", study, record, "crystals");
    append_step(&text, "\n  Left in the liquor:", study, record, "liquor");
    return text;
}
