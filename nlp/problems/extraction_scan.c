/* Each node is a blend. Its first seed adds just enough of it to meet the solute limit; a thorough scan also
 * adds so much that the raffinate is small, and that it vanishes. */
#include "nlp/problems/extraction.h"

static double positive_part(double value) {
    return mx_max(value, 0);
}

static double violation_of(const mx_subproblem *subproblem, const mx_flash *flash) {
    const mx_study *study = subproblem->study;
    const mx_extraction_settings *settings = &study->extraction;
    double carrier = flash->raffinate[settings->carrier], gap = carrier - flash->extract[settings->carrier];
    if (!(gap > 0.3 * MX_MIN_CARRIER_GAP && flash->total_flow < 1e8 && flash->total_flow > 1 + 1e-8))
        return INFINITY;
    double surplus = flash->raffinate[study->solute] / settings->max_raffinate_solute - 1;
    /* A flash that stopped at the limit meets it only roughly. */
    double violation = surplus > 0.02 || flash->raffinate_share == 0 ? positive_part(surplus) : 0;
    violation +=
        positive_part(settings->min_raffinate_carrier - carrier) + positive_part(MX_MIN_CARRIER_GAP - gap);
    violation += positive_part(flash->change - 0.03);
    double lost = 0, solvent_share = 1 - 1 / flash->total_flow;
    for (int i = study->fixed_count; i < subproblem->mixture.count; i++) {
        lost += flash->raffinate[i];
        violation += positive_part(settings->min_mixer_fraction - solvent_share * flash->blend[i]);
    }
    return violation + positive_part(lost / settings->max_raffinate_solvent - 1);
}

static void fill_seed(const mx_subproblem *subproblem, const mx_flash *flash, mx_seed *seed) {
    const mx_study *study = subproblem->study;
    double solvent = flash->total_flow - 1, *flows = seed->x + mx_extraction_flows(subproblem);
    for (int i = 0; i < subproblem->size; i++)
        seed->x[i] = solvent * flash->blend[study->fixed_count + i];
    for (int i = 0; i < subproblem->mixture.count; i++)
        seed->x[subproblem->size + i] = flash->ln_k[i];
    flows[0] = flash->total_flow * (1 - flash->raffinate_share);
    flows[1] = flash->total_flow * flash->raffinate_share;
    seed->objective = mx_extraction_objective(study, solvent, flash->extract);
    seed->violation = violation_of(subproblem, flash);
    seed->region = 0;
}

int mx_extraction_scan(mx_subproblem *subproblem, const mx_lattice *lattice, mx_seed *seeds) {
    static const double raffinate_shares[MX_MAX_LAYERS] = {NAN, 0.15, 0};
    const mx_study *study = subproblem->study;
    mx_flash_goal goal = {.solute = study->solute, .solute_limit = study->extraction.max_raffinate_solute};
    double lower[MX_MAX_SIZE];
    for (int i = 0; i < study->fixed_count; i++)
        goal.feed[i] = study->extraction.feed_fractions[i];
    for (int i = 0; i < subproblem->size; i++)
        lower[i] = mx_max(subproblem->min_blend[i], MX_TRACE_FRACTION);
    mx_flash *flashes = subproblem->scan.flashes;
    for (int k = 0; k < lattice->count; k++) {
        for (int i = 0; i < study->fixed_count; i++)
            flashes[k].blend[i] = 0;
        mx_lattice_place(subproblem->size, &lattice->nodes[k], lower, subproblem->max_blend,
                         flashes[k].blend + study->fixed_count);
    }
    int layers = subproblem->thorough ? MX_MAX_LAYERS : 1;
    for (int layer = 0; layer < layers; layer++) {
        goal.raffinate_share = raffinate_shares[layer];
        subproblem->kernels->flash(&subproblem->mixture, &goal, lattice->count, flashes);
        for (int k = 0; k < lattice->count; k++)
            fill_seed(subproblem, &flashes[k], &seeds[layer * lattice->count + k]);
    }
    return layers;
}
