#include "io/input/sections.h"

#include <math.h>

static bool add_fixed(const mx_loader *loader, const mx_node *node) {
    mx_study *study = loader->study;
    mx_compound *compound = &study->fixed[study->fixed_count++];
    mx_written_compound written;
    bool valid = mx_written_compound_read(loader, node, &written) &&
                 mx_compound_name(loader, &written, compound) &&
                 mx_compound_describe(loader, &written, compound);
    mx_written_compound_free(&written);
    return valid;
}

bool mx_read_solubility(const mx_loader *loader) {
    static const char *const keys[] = {"name", "groups", "melting_point", "enthalpy_of_fusion", NULL};
    static const char *const required[] = {"name", "melting_point", "enthalpy_of_fusion", NULL};
    static const char *const senses[] = {"maximize", "minimize", NULL};
    const mx_node *root = loader->root, *solute = mx_node_get(root, "solute");
    mx_solubility_settings *settings = &loader->study->solubility;
    int miscibility = MX_MISCIBILITY_STABLE, sense = 0;
    bool valid =
        mx_value_map(loader, solute, keys) && mx_value_has_keys(loader, solute, required) &&
        add_fixed(loader, solute) &&
        mx_value_temperature(loader, mx_node_get(solute, "melting_point"), &settings->melting_point) &&
        mx_value_enthalpy(loader, mx_node_get(solute, "enthalpy_of_fusion"),
                          loader->study->fixed[0].molar_mass, &settings->enthalpy_of_fusion) &&
        mx_value_choice(loader, mx_node_get(root, "miscibility"), mx_miscibility_names, &miscibility) &&
        mx_value_choice(loader, mx_node_get(root, "sense"), senses, &sense);
    settings->miscibility = (mx_miscibility)miscibility;
    settings->minimize = sense == 1;
    return valid;
}

enum { ROLE_SOLUTE, ROLE_CARRIER, ROLE_OTHER };
static const char *const roles[] = {"solute", "carrier", "other", NULL};

static bool read_feed_component(const mx_loader *loader, const mx_node *item, int *holders) {
    static const char *const keys[] = {"name", "role", "fraction", "groups", NULL};
    static const char *const required[] = {"name", "fraction", NULL};
    mx_study *study = loader->study;
    int index = study->fixed_count, role = ROLE_OTHER;
    if (!mx_value_map(loader, item, keys) || !mx_value_has_keys(loader, item, required) ||
        !add_fixed(loader, item) || !mx_value_choice(loader, mx_node_get(item, "role"), roles, &role) ||
        !mx_value_fraction(loader, mx_node_get(item, "fraction"), &study->extraction.feed_fractions[index]))
        return false;
    for (int i = 0; i < index; i++)
        if (mx_compound_names_agree(study->fixed[i].name, study->fixed[index].name))
            return mx_loader_refuse(loader, item->place, "'%s' is repeated in the feed",
                                    study->fixed[index].name);
    if (role != ROLE_OTHER && holders[role] >= 0)
        return mx_loader_refuse(loader, item->place,
                                "the feed has a second %s; further components take role: other", roles[role]);
    holders[role] = index;
    return true;
}

/* Fractions that are rounded in the sixth place are scaled to sum to 1. */
static void close_fractions(int count, double *fractions) {
    double miss = -1;
    for (int i = 0; i < count; i++)
        miss += fractions[i];
    for (int i = 0; i < count && fabs(miss) > 1e-14 && fabs(miss) < 1.5e-6; i++)
        fractions[i] /= 1 + miss;
}

static bool read_feed(const mx_loader *loader, const mx_node *feed) {
    if (feed->kind != MX_NODE_LIST || feed->count < 2 || feed->count > MX_MAX_FEED)
        return mx_loader_refuse(loader, feed->place,
                                "feed takes a list of 2 to %d components, each like "
                                "{name: water, role: carrier, fraction: 0.975}",
                                MX_MAX_FEED);
    int holders[] = {-1, -1, -1};
    for (const mx_node *item = feed->first; item; item = item->next)
        if (!read_feed_component(loader, item, holders))
            return false;
    for (int role = 0; role < ROLE_OTHER; role++)
        if (holders[role] < 0)
            return mx_loader_refuse(loader, feed->place, "the feed needs a component with role: %s",
                                    roles[role]);
    loader->study->solute = holders[ROLE_SOLUTE];
    loader->study->extraction.carrier = holders[ROLE_CARRIER];
    close_fractions(feed->count, loader->study->extraction.feed_fractions);
    return true;
}

static double feed_molar_mass(const mx_study *study) {
    double mass = 0;
    for (int i = 0; i < study->fixed_count; i++)
        mass += study->extraction.feed_fractions[i] * study->fixed[i].molar_mass;
    return mass;
}

bool mx_read_extraction(const mx_loader *loader) {
    static const char *const weight_keys[] = {"solvent_flow", "extract_carrier", "extract_solute", NULL};
    const mx_node *root = loader->root, *weights = mx_node_get(root, "weights");
    mx_extraction_settings *settings = &loader->study->extraction;
    *settings = (mx_extraction_settings){.min_raffinate_carrier = 0.5,
                                         .max_raffinate_solvent = 1,
                                         .flow_weight = 1,
                                         .carrier_weight = 1,
                                         .solute_weight = 1};
    return read_feed(loader, mx_node_get(root, "feed")) &&
           mx_value_flow(loader, mx_node_get(root, "feed_flow"), feed_molar_mass(loader->study),
                         &settings->feed_flow) &&
           mx_value_fraction(loader, mx_node_get(root, "max_raffinate_solute"),
                             &settings->max_raffinate_solute) &&
           mx_value_fraction(loader, mx_node_get(root, "min_raffinate_carrier"),
                             &settings->min_raffinate_carrier) &&
           mx_value_fraction(loader, mx_node_get(root, "max_raffinate_solvent"),
                             &settings->max_raffinate_solvent) &&
           mx_value_fraction(loader, mx_node_get(root, "min_mixer_fraction"),
                             &settings->min_mixer_fraction) &&
           mx_value_map(loader, weights, weight_keys) &&
           mx_value_number(loader, mx_node_get(weights, "solvent_flow"), &settings->flow_weight) &&
           mx_value_number(loader, mx_node_get(weights, "extract_carrier"), &settings->carrier_weight) &&
           mx_value_number(loader, mx_node_get(weights, "extract_solute"), &settings->solute_weight);
}
