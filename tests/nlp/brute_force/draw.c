#include "tests/nlp/brute_force/draw.h"

#include <math.h>
#include <string.h>

#include "core/base/memory.h"

typedef struct {
    const char *name, *unifac;
    const char *dortmund; /* NULL if the same */
} compound;

static const compound SOLIDS[] = {
    {"ibuprofen", "CH3:3 CH:1 ACH:4 ACCH2:1 ACCH:1 COOH:1", NULL},
    {"naproxen", "CH3:1 ACH:6 AC:3 ACCH:1 CH3O:1 COOH:1", NULL},
    {"aspirin", "ACH:4 AC:2 CH3COO:1 COOH:1", NULL},
    {"benzoic acid", "ACH:5 AC:1 COOH:1", NULL},
    {"salicylic acid", "ACH:4 AC:1 ACOH:1 COOH:1", NULL},
    {"succinic acid", "CH2:2 COOH:2", NULL},
    {"stearic acid", "CH3:1 CH2:16 COOH:1", NULL},
    {"naphthalene", "ACH:8 AC:2", NULL},
    {"pyrene", "ACH:10 AC:6", NULL},
    {"hexachlorobenzene", "ACCL:6", NULL},
    {"tetracosane", "CH3:2 CH2:22", NULL},
    {"hydroquinone", "ACH:4 ACOH:2", NULL},
    {"thymol", "CH3:2 ACH:3 ACCH3:1 ACCH:1 ACOH:1", NULL},
    {"4-nitroaniline", "ACH:4 ACNH2:1 ACNO2:1", NULL},
    {"succinonitrile", "CH2CN:2", NULL},
    {"tricaprin", "CH3:3 CH2:23 CH:1 CH2COO:3", NULL},
    {"octaglyme", "CH2:9 CH3O:2 CH2O:7", NULL},
    {"hexadecanol", "CH3:1 CH2:15 OH:1", "CH3:1 CH2:15 OH(P):1"},
    {"xylitol", "CH2:2 CH:3 OH:5", "CH2:2 CH:3 OH(P):2 OH(S):3"},
    {"menthol", "CH3:3 CH2:3 CH:4 OH:1", "CH3:3 CH:1 CY-CH2:3 CY-CH:3 OH(S):1"},
    {"cholesterol", "CH3:5 CH2:11 CH:7 C:2 CH=C:1 OH:1",
     "CH3:5 CH2:3 CH:2 CY-CH2:8 CY-CH:5 CY-C:2 CH=C:1 OH(S):1"},
};

enum { WATER = 0, CARRIER_COUNT = 7 };

/* Carriers, then solutes. Any of them can be a further component of a feed. */
static const compound LIQUIDS[] = {
    {"water", "H2O:1", NULL},
    {"ethylene glycol", "DOH:1", NULL},
    {"dimethyl sulfoxide", "DMSO:1", NULL},
    {"methanol", "CH3OH:1", NULL},
    {"acetonitrile", "CH3CN:1", NULL},
    {"heptane", "CH3:2 CH2:5", NULL},
    {"toluene", "ACH:5 ACCH3:1", NULL},
    {"acetic acid", "CH3:1 COOH:1", NULL},
    {"butyric acid", "CH3:1 CH2:2 COOH:1", NULL},
    {"acetone", "CH3:1 CH3CO:1", NULL},
    {"methyl acetate", "CH3:1 CH3COO:1", NULL},
    {"phenol", "ACH:5 ACOH:1", NULL},
    {"ethanol", "CH3:1 CH2:1 OH:1", "CH3:1 CH2:1 OH(P):1"},
    {"1-butanol", "CH3:1 CH2:3 OH:1", "CH3:1 CH2:3 OH(P):1"},
    {"benzene", "ACH:6", NULL},
};

static const char *const POLAR_SOLVENTS[] = {
    "water",
    "water",
    "water",
    "propylene glycol",
    "1,4-butanediol",
    "dimethyl sulfoxide",
    "acetonitrile",
    "propionitrile",
    "methanol",
    "acetic acid",
    "N,N-dimethylformamide",
};

static const char *const AWKWARD_SOLVENTS[] = {
    "hexane",  "dodecane",   "cyclohexane",  "toluene",   "chloroform",    "dichloromethane",
    "ethanol", "2-propanol", "tert-butanol", "1-butanol", "1-octanol",     "tetrahydrofuran",
    "acetone", "2-butanone", "1,4-dioxane",  "diglyme",   "ethyl acetate", "butyronitrile",
};

typedef struct {
    mx_random *random;
    FILE *yaml;
    mx_model model;
    double temperature;
    int name_count; /* of the compounds so far, which must differ */
    const char *names[MX_MAX_COMPONENTS];
} draw;

static bool chance(draw *draw, double probability) {
    return mx_random_between(draw->random, 0, 1) < probability;
}

static double log_uniform(draw *draw, double low, double high) {
    return exp(mx_random_between(draw->random, log(low), log(high)));
}

static int below(draw *draw, size_t limit) {
    return mx_random_below(draw->random, (int)limit);
}

static bool claim_name(draw *draw, const char *name) {
    for (int i = 0; i < draw->name_count; i++)
        if (strcmp(draw->names[i], name) == 0)
            return false;
    draw->names[draw->name_count++] = name;
    return true;
}

static const char *groups_of(const draw *draw, const compound *compound) {
    return draw->model == MX_MODEL_DORTMUND && compound->dortmund ? compound->dortmund : compound->unifac;
}

/* A solute that melts just above the temperature is the kind that oils out. */
static void draw_solubility(draw *draw) {
    const compound *solute = &SOLIDS[below(draw, MX_COUNT_OF(SOLIDS))];
    double superheat = chance(draw, 0.4) ? log_uniform(draw, 0.5, 30) : log_uniform(draw, 30, 250);
    double melting_point = draw->temperature + superheat;
    fprintf(draw->yaml, "solute: {name: %s, groups: \"%s\", melting_point: %.2f, enthalpy_of_fusion: %.0f}\n",
            solute->name, groups_of(draw, solute), melting_point, melting_point * log_uniform(draw, 20, 160));
    int miscibility = chance(draw, 0.4) ? MX_MISCIBILITY_STABLE : below(draw, 3);
    fprintf(draw->yaml, "miscibility: %s\n", mx_miscibility_names[miscibility]);
    if (chance(draw, 0.25))
        fputs("sense: minimize\n", draw->yaml);
}

static void add_to_feed(draw *draw, const compound *compound, const char *role, double fraction) {
    fprintf(draw->yaml, "  - {name: %s, %sfraction: %.6f, groups: \"%s\"}\n", compound->name, role, fraction,
            groups_of(draw, compound));
}

/* Rounded as they are printed, so that the fractions sum to 1. */
static double feed_fraction(draw *draw, double low, double high) {
    return round(1e6 * log_uniform(draw, low, high)) / 1e6;
}

static const compound *new_liquid(draw *draw, int first) {
    const compound *liquid;
    do
        liquid = &LIQUIDS[first + below(draw, MX_COUNT_OF(LIQUIDS) - (size_t)first)];
    while (!claim_name(draw, liquid->name));
    return liquid;
}

/* Returns the solute's fraction. */
static double draw_feed(draw *draw) {
    const compound *carrier = &LIQUIDS[chance(draw, 0.65) ? WATER : below(draw, CARRIER_COUNT)];
    claim_name(draw, carrier->name);
    double solute = feed_fraction(draw, 0.002, 0.25), left = 1 - solute;
    fputs("feed:\n", draw->yaml);
    for (int extra = 0; extra < 2 && chance(draw, 0.22); extra++) {
        double fraction = feed_fraction(draw, 0.001, 0.12);
        add_to_feed(draw, new_liquid(draw, 0), "", fraction);
        left -= fraction;
    }
    add_to_feed(draw, new_liquid(draw, chance(draw, 0.85) ? CARRIER_COUNT : 0), "role: solute, ", solute);
    add_to_feed(draw, carrier, "role: carrier, ", left);
    return solute;
}

static void draw_extraction(draw *draw) {
    fprintf(draw->yaml, "feed_flow: %.3g\n", log_uniform(draw, 1, 900));
    double solute = draw_feed(draw);
    fprintf(draw->yaml, "max_raffinate_solute: %.3g\n", solute * log_uniform(draw, 0.03, 0.9));
    if (chance(draw, 0.25))
        fprintf(draw->yaml, "min_raffinate_carrier: %.3f\n", mx_random_between(draw->random, 0.2, 0.98));
    if (chance(draw, 0.2))
        fprintf(draw->yaml, "max_raffinate_solvent: %.3g\n", log_uniform(draw, 5e-4, 0.2));
    if (chance(draw, 0.2))
        fprintf(draw->yaml, "min_mixer_fraction: %.3g\n", log_uniform(draw, 5e-4, 0.1));
    if (chance(draw, 0.3)) {
        double flow = log_uniform(draw, 0.03, 3);
        double carrier = chance(draw, 0.2) ? 0 : log_uniform(draw, 0.3, 10);
        double recovered = chance(draw, 0.2) ? 0 : log_uniform(draw, 0.3, 10);
        fprintf(draw->yaml, "weights: {solvent_flow: %.3g, extract_carrier: %.3g, extract_solute: %.3g}\n",
                flow, carrier, recovered);
    }
}

static int draw_size(draw *draw) {
    double luck = mx_random_between(draw->random, 0, 1);
    return luck < 0.1 ? 1 : luck < 0.48 ? 2 : luck < 0.89 ? 3 : luck < 0.97 ? 4 : 5 + below(draw, 4);
}

static const char *draw_solvent(draw *draw, const mx_study *candidates) {
    if (chance(draw, 0.3))
        return POLAR_SOLVENTS[below(draw, MX_COUNT_OF(POLAR_SOLVENTS))];
    if (chance(draw, 0.4))
        return AWKWARD_SOLVENTS[below(draw, MX_COUNT_OF(AWKWARD_SOLVENTS))];
    return candidates->solvents[mx_random_below(draw->random, candidates->solvent_count)].compound.name;
}

static void draw_bounds(draw *draw, const char *const *names, int size) {
    fputs("bounds:\n", draw->yaml);
    for (int i = 0; i < size && (i == 0 || chance(draw, 0.35)); i++) {
        double lower = chance(draw, 0.5) ? 0 : log_uniform(draw, 0.01, 0.6);
        double upper =
            lower > 0 && chance(draw, 0.5) ? 1 : lower + (1 - lower) * log_uniform(draw, 0.02, 0.9);
        fprintf(draw->yaml, "  \"%s\": {min: %.3f, max: %.3f}\n", names[i], lower, upper);
    }
}

static void draw_subset(draw *draw, const mx_study *candidates) {
    int size = draw_size(draw), first = draw->name_count;
    while (draw->name_count < first + size)
        claim_name(draw, draw_solvent(draw, candidates));
    for (int i = 0; i < size; i++)
        fprintf(draw->yaml, "%s\"%s\"", i == 0 ? "solvents: [" : ", ", draw->names[first + i]);
    fprintf(draw->yaml, "]\nmin_size: %d\nmax_size: %d\n", size, size);

    double min_fraction = 0.001;
    if (chance(draw, 0.12))
        min_fraction = 0;
    else if (chance(draw, 0.3))
        min_fraction = log_uniform(draw, 0.02, 0.95) / size;
    else if (chance(draw, 0.3))
        min_fraction = log_uniform(draw, 1e-6, 0.02);
    fprintf(draw->yaml, "min_fraction: %.3g\n", min_fraction);
    if (size > 1 && chance(draw, 0.2))
        draw_bounds(draw, &draw->names[first], size);
}

void mx_brute_draw(mx_random *random, const mx_problem *problem, const mx_study *candidates, FILE *yaml) {
    draw draw = {.random = random, .yaml = yaml};
    draw.model = chance(&draw, 0.5) ? MX_MODEL_UNIFAC : MX_MODEL_DORTMUND;
    draw.temperature = 268 + below(&draw, 100);
    fprintf(yaml, "problem: %s\nmodel: %s\ntemperature: %.0f\n", problem->name, mx_model_names[draw.model],
            draw.temperature);
    if (problem == &mx_solubility)
        draw_solubility(&draw);
    else
        draw_extraction(&draw);
    draw_subset(&draw, candidates);
}

static void add_limit(draw *draw, mx_study *study, mx_mean_limit limit) {
    study->limits[study->limit_count++] = limit;
    fprintf(draw->yaml, "# %s %.17g on the mean of", limit.is_max ? "max" : "min", limit.value);
    for (int i = 0; i < study->solvent_count; i++)
        fprintf(draw->yaml, " %.17g",
                limit.solvent < 0 ? study->solvents[i].properties[limit.property] : i == limit.solvent);
    fputc('\n', draw->yaml);
}

/* Like a price, a class or a signed score. The limit lies between two solvents' values, often near one. */
static void draw_property_limit(draw *draw, mx_study *study) {
    int property = study->property_count++, kind = below(draw, 3), count = study->solvent_count;
    for (int i = 0; i < count; i++)
        study->solvents[i].properties[property] = kind == 0   ? log_uniform(draw, 0.1, 100)
                                                  : kind == 1 ? 1 + below(draw, 3)
                                                              : mx_random_between(draw->random, -2, 4);
    int first = below(draw, (size_t)count), second = (first + 1 + below(draw, (size_t)count)) % count;
    double from = study->solvents[first].properties[property],
           to = study->solvents[second].properties[property];
    mx_mean_limit limit = {property, -1, chance(draw, 0.6), from + (to - from) * log_uniform(draw, 0.02, 1),
                           false};
    add_limit(draw, study, limit);
    if (chance(draw, 0.2)) {
        limit.value += (limit.is_max ? -1 : 1) * fabs(to - from) * log_uniform(draw, 0.01, 0.5);
        limit.is_max = !limit.is_max;
        add_limit(draw, study, limit);
    }
}

void mx_brute_draw_by_mass(mx_random *random, mx_study *study, FILE *text) {
    draw draw = {.random = random, .yaml = text};
    if (study->problem == &mx_solubility && chance(&draw, 0.45)) {
        study->settings[MX_OBJECTIVE_UNIT] = 1;
        fputs("objective: g_per_kg\n", text);
    }
    for (int k = 0; k < 3 && chance(&draw, k == 0 ? 0.42 : 0.3); k++) {
        if (chance(&draw, 0.8))
            draw_property_limit(&draw, study);
        else
            add_limit(&draw, study,
                      (mx_mean_limit){0, below(&draw, (size_t)study->solvent_count), chance(&draw, 0.5),
                                      log_uniform(&draw, 0.02, 0.9), false});
    }
}
