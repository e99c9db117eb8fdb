#include "io/input/keys/feed.h"

#include <math.h>

enum { ROLE_SOLUTE, ROLE_CARRIER, ROLE_OTHER };
static const char *const roles[] = {"solute", "carrier", "other", NULL};

static bool read_max_recovery(const mx_loader *loader, const mx_node *node, int role, double *most) {
    if (node && role != ROLE_OTHER)
        return mx_loader_refuse(loader, node->place,
                                "max_recovery is for a component with role: other, not role: %s",
                                roles[role]);
    return mx_value_share(loader, node, most) &&
           (!node || *most > 0 ||
            mx_loader_refuse(loader, node->place,
                             "max_recovery must be above 0: some of every component is extracted"));
}

static bool read_feed_component(const mx_loader *loader, const mx_node *item, int *holders, bool *by_mass) {
    static const char *const keys[] = {"name", "role", "fraction", "groups", "smiles", "max_recovery", NULL};
    static const char *const required[] = {"name", "fraction", NULL};
    mx_study *study = loader->study;
    int index = study->fixed_count, role = ROLE_OTHER;
    if (!mx_value_map(loader, item, keys) || !mx_value_has_keys(loader, item, required) ||
        !mx_compound_add_fixed(loader, item) ||
        !mx_value_choice(loader, mx_node_get(item, "role"), roles, &role) ||
        !mx_value_any_fraction(loader, mx_node_get(item, "fraction"), &study->feed_fractions[index],
                               &by_mass[index]))
        return false;
    const mx_node *first = mx_node_get(mx_node_get(loader->root, "feed")->first, "fraction");
    if (by_mass[index] != by_mass[0])
        return mx_loader_refuse(
            loader, (first->from_override ? first : mx_node_get(item, "fraction"))->place,
            "the feed mixes fractions by mass and by moles; give all of them in wt%%, or none");
    for (int i = 0; i < index; i++)
        if (mx_compound_names_agree(study->fixed[i].name, study->fixed[index].name))
            return mx_loader_refuse(loader, item->place, "'%s' is repeated in the feed",
                                    study->fixed[index].name);
    if (role != ROLE_OTHER && holders[role] >= 0)
        return mx_loader_refuse(loader, item->place,
                                "the feed has a second %s; further components take role: other", roles[role]);
    holders[role] = index;
    return read_max_recovery(loader, mx_node_get(item, "max_recovery"), role, &study->max_recovery[index]);
}

/* Fractions that are rounded in the sixth place are scaled to sum to 1. */
static void close_fractions(int count, double *fractions) {
    double miss = -1;
    for (int i = 0; i < count; i++)
        miss += fractions[i];
    for (int i = 0; i < count && fabs(miss) > 1e-14 && fabs(miss) < 1.5e-6; i++)
        fractions[i] /= 1 + miss;
}

/* The sum is kept, so that validation can refuse one that is not 1. */
static void bring_feed_to_moles(mx_study *study) {
    double mass = 0, moles = 0;
    for (int i = 0; i < study->fixed_count; i++) {
        mass += study->feed_fractions[i];
        moles += study->feed_fractions[i] /= study->fixed[i].molar_mass;
    }
    for (int i = 0; i < study->fixed_count && moles > 0; i++)
        study->feed_fractions[i] *= mass / moles;
}

bool mx_feed_read(const mx_loader *loader, const mx_node *feed) {
    if (feed->kind != MX_NODE_LIST || feed->count < 2 || feed->count > MX_MAX_FEED)
        return mx_loader_refuse(loader, feed->place,
                                "feed takes a list of 2 to %d components, each like "
                                "{name: water, role: carrier, fraction: 0.975}",
                                MX_MAX_FEED);
    int holders[] = {-1, -1, -1};
    bool by_mass[MX_MAX_FEED] = {false};
    for (const mx_node *item = feed->first; item; item = item->next)
        if (!read_feed_component(loader, item, holders, by_mass))
            return false;
    for (int role = 0; role < ROLE_OTHER; role++)
        if (holders[role] < 0)
            return mx_loader_refuse(loader, feed->place, "the feed needs a component with role: %s",
                                    roles[role]);
    loader->study->solute = holders[ROLE_SOLUTE];
    loader->study->carrier = holders[ROLE_CARRIER];
    close_fractions(feed->count, loader->study->feed_fractions);
    if (by_mass[0])
        bring_feed_to_moles(loader->study);
    return true;
}

bool mx_feed_check(const mx_inspection *check) {
    const mx_study *study = check->study;
    double sum = 0;
    for (int i = 0; i < study->fixed_count; i++) {
        if (!mx_holds(check, study->feed_fractions[i] > 0, "feed", NULL,
                      "the feed fraction of '%s' must be above 0", study->fixed[i].name) ||
            !mx_holds(check, study->max_recovery[i] >= 0 && study->max_recovery[i] <= 1, "feed", NULL,
                      "the max_recovery of '%s' must be from 0 to 1", study->fixed[i].name))
            return false;
        sum += study->feed_fractions[i];
    }
    return mx_holds(check,
                    study->solute < study->fixed_count && study->carrier < study->fixed_count &&
                        study->solute != study->carrier,
                    "feed", NULL, "the feed needs a solute and a carrier") &&
           mx_holds(check, fabs(sum - 1) <= 1e-12, "feed", NULL, "the feed fractions sum to %.10g, not to 1",
                    sum);
}

void mx_feed_code(mx_codec *io, json_t *root, json_t *components, mx_study *study) {
    for (int i = 0; i < study->fixed_count; i++) {
        json_t *component = json_array_get(components, (size_t)i);
        mx_codec_number(io, component, "fraction", &study->feed_fractions[i]);
        mx_codec_optional_number(io, component, "max_recovery", &study->max_recovery[i], 0);
    }
    mx_codec_integer(io, root, "carrier", &study->carrier);
}
