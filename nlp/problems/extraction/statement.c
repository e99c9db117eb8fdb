#include "nlp/problems/extraction/statement.h"

double mx_extraction_flow_cost(const mx_study *study, double molar_mass) {
    return mx_extraction_counts_mass(study) ? molar_mass / mx_feed_molar_mass(study)
                                            : study->settings[MX_FLOW_WEIGHT];
}

double mx_extraction_objective(const mx_study *study, int size, const double *molar_masses,
                               const double *solvents, const double *extract) {
    double cost = 0;
    for (int k = 0; k < size; k++)
        cost += mx_extraction_flow_cost(study, molar_masses[k]) * solvents[k];
    return mx_extraction_counts_mass(study)
               ? cost
               : cost + study->settings[MX_CARRIER_WEIGHT] * extract[study->carrier] -
                     study->settings[MX_SOLUTE_WEIGHT] * extract[study->solute];
}

static void list_molar_masses(const mx_study *study, const mx_record *record, double *molar_masses) {
    for (int k = 0; k < record->size; k++)
        molar_masses[k] = study->solvents[record->solvents[k]].compound.molar_mass;
}

double mx_extraction_record_objective(const mx_study *study, const mx_record *record) {
    double molar_masses[MX_MAX_SIZE], solvents[MX_MAX_SIZE];
    list_molar_masses(study, record, molar_masses);
    for (int k = 0; k < record->size; k++)
        solvents[k] = record->blend[k] * record->scalars[MX_SOLVENT_FLOW] / study->settings[MX_FEED_FLOW];
    return mx_extraction_objective(study, record->size, molar_masses, solvents, record->vectors[MX_EXTRACT]);
}

double mx_extraction_extract_flow(const mx_study *study, const mx_record *record) {
    return study->settings[MX_FEED_FLOW] + record->scalars[MX_SOLVENT_FLOW] -
           record->scalars[MX_RAFFINATE_FLOW];
}

double mx_extraction_distribution(const mx_study *study, const mx_record *record, const double *raffinate,
                                  int component) {
    const double *extract = record->vectors[MX_EXTRACT];
    return extract[component] / raffinate[component] * mx_molar_mass(study, record, raffinate) /
           mx_molar_mass(study, record, extract);
}

static mx_extraction_limit limit_on(const mx_study *study, int key, mx_constraint constraint,
                                    unsigned components, bool is_minimum) {
    static const char *const names_by_mass[MX_MAX_SETTINGS] = {
        [MX_MAX_RAFFINATE_SOLUTE] = "max_raffinate_solute (by mass)",
        [MX_MIN_RAFFINATE_CARRIER] = "min_raffinate_carrier (by mass)",
        [MX_MAX_RAFFINATE_SOLVENT] = "max_raffinate_solvent (by mass)"};
    double stated = study->settings[key];
    return (mx_extraction_limit){.key = study->problem->keys[key].name,
                                 .name_by_mass = names_by_mass[key],
                                 .constraint = constraint,
                                 .phase = MX_RAFFINATE,
                                 .components = components,
                                 .whole = key == MX_MIN_RECOVERY ? MX_OF_FEED
                                          : study->by_mass[key]  ? MX_OF_MASS
                                                                 : MX_OF_MOLES,
                                 .is_minimum = is_minimum,
                                 .is_target = key == MX_MIN_RECOVERY || key == MX_MAX_RAFFINATE_SOLUTE,
                                 .stated = stated,
                                 .most = is_minimum ? 1 - stated : stated};
}

int mx_extraction_limits(const mx_study *study, int size, mx_extraction_limit *limits) {
    unsigned solute = 1U << study->solute, all = (1U << (study->fixed_count + size)) - 1;
    const mx_extraction_limit keys[] = {
        limit_on(study, MX_MAX_RAFFINATE_SOLUTE, MX_VIOLATES_TARGET, solute, false),
        limit_on(study, MX_MIN_RECOVERY, MX_VIOLATES_MIN_RECOVERY, solute, true),
        limit_on(study, MX_MIN_RAFFINATE_CARRIER, MX_VIOLATES_MIN_RAFFINATE_CARRIER,
                 all & ~(1U << study->carrier), true),
        limit_on(study, MX_MAX_RAFFINATE_SOLVENT, MX_VIOLATES_MAX_RAFFINATE_SOLVENT,
                 all >> study->fixed_count << study->fixed_count, false)};
    int count = 0;
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++)
        if (keys[k].most < 1)
            limits[count++] = keys[k];
    for (int i = 0; i < study->fixed_count; i++)
        if (study->max_recovery[i] > 0 && study->max_recovery[i] < 1)
            limits[count++] = (mx_extraction_limit){
                "max_recovery", NULL,       MX_VIOLATES_MAX_RECOVERY,         MX_EXTRACT,
                1U << i,        MX_OF_FEED, .stated = study->max_recovery[i], .most = study->max_recovery[i]};
    return count;
}

double mx_extraction_share(const mx_study *study, const mx_extraction_limit *limit, int size,
                           const double *molar_masses, const double *x, double flow, mx_share_slopes *by) {
    int fixed_count = study->fixed_count;
    bool of_feed = limit->whole == MX_OF_FEED;
    double part = 0, whole = 0;
    mx_vector weights;
    for (int i = 0; i < fixed_count + size; i++) {
        bool counts = limit->components >> i & 1;
        weights[i] = limit->whole != MX_OF_MASS ? 1
                     : i < fixed_count          ? study->fixed[i].molar_mass
                                                : molar_masses[i - fixed_count];
        part += counts ? weights[i] * x[i] : 0;
        whole += !of_feed ? weights[i] * x[i] : counts ? study->feed_fractions[i] : 0;
    }
    for (int i = 0; by && i < fixed_count + size; i++) {
        double counts = limit->components >> i & 1;
        by->fraction[i] = (of_feed ? counts * flow : weights[i] * (counts - part / whole)) / whole;
    }
    if (by)
        by->flow = of_feed ? part / whole : 0;
    return (of_feed ? flow : 1) * part / whole;
}

double mx_extraction_record_share(const mx_study *study, const mx_extraction_limit *limit,
                                  const mx_record *record) {
    double molar_masses[MX_MAX_SIZE];
    list_molar_masses(study, record, molar_masses);
    double flow = limit->phase == MX_EXTRACT ? mx_extraction_extract_flow(study, record)
                                             : record->scalars[MX_RAFFINATE_FLOW];
    return mx_extraction_share(study, limit, record->size, molar_masses, record->vectors[limit->phase],
                               flow / study->settings[MX_FEED_FLOW], NULL);
}
