/* Each node is a blend. One scan adds just enough of it to meet the solute limit; the other climbs a ladder
 * of flows. */
#include "nlp/problems/extraction/scan.h"

#include <string.h>

#include "core/base/memory.h"

/* A routine study's least carrier in the feed, least cut in its solute, and most min_mixer_fraction. */
static const double ROUTINE_CARRIER = 0.9, ROUTINE_CLEANING = 3, ROUTINE_MIXER_FRACTION = 0.01;
/* A flash is no seed with less of the carrier gap than this share, or with more than this flow. */
static const double LEAST_GAP_SHARE = 0.3, MOST_FLOW = 1e8;
/* What a rough flash is forgiven: above the solute limit, as a share of it; and in its balance. */
static const double ROUGH_SURPLUS = 0.02, ROUGH_IMBALANCE = 1e-4;
/* A flash has settled if ln K changes by less than the first, and than the second times its gap. */
static const double SETTLED_CHANGE = 0.03, SETTLED_PER_GAP = 0.02;
/* Per unit of feed. Where more is needed, optima hide between nodes, and flashes are not hurried. */
static const double MODEST_FLOW = 6;

static bool is_water(const mx_compound *compound) {
    return compound->group_count == 1 && strcmp(compound->groups[0].subgroup.name, "H2O") == 0;
}

bool mx_extraction_has_plain_feed(const mx_subproblem *subproblem) {
    const mx_study *study = subproblem->study;
    return is_water(&study->fixed[study->carrier]) &&
           study->feed_fractions[study->carrier] >= ROUTINE_CARRIER && subproblem->fixed_stable;
}

/* The coarse search takes the least solvent that meets the solute limit to be best. That is safe for a dilute
 * feed of one liquid that needs real cleaning, when solvent is what costs most and little else is asked. An
 * organic carrier mixes with most blends, which leaves slivers of feasible ground that only a thorough search
 * finds. */
bool mx_extraction_is_routine(const mx_subproblem *subproblem) {
    const mx_study *study = subproblem->study;
    const double *settings = study->settings;
    return mx_extraction_has_plain_feed(subproblem) &&
           settings[MX_FLOW_WEIGHT] >= mx_max(settings[MX_CARRIER_WEIGHT], settings[MX_SOLUTE_WEIGHT]) &&
           settings[MX_MAX_RAFFINATE_SOLVENT] >= 1 &&
           settings[MX_MIN_MIXER_FRACTION] <= ROUTINE_MIXER_FRACTION &&
           study->feed_fractions[study->solute] >= ROUTINE_CLEANING * settings[MX_MAX_RAFFINATE_SOLUTE];
}

static double positive_part(double value) {
    return mx_max(value, 0);
}

MX_BY_COUNT double violation_of(int n, const mx_subproblem *subproblem, const mx_flash *flash,
                                bool at_limit) {
    const mx_study *study = subproblem->study;
    const double *settings = study->settings;
    double carrier = flash->raffinate[study->carrier], gap = carrier - flash->extract[study->carrier];
    if (!(gap > LEAST_GAP_SHARE * MX_MIN_CARRIER_GAP && flash->total_flow < MOST_FLOW &&
          flash->total_flow > 1))
        return INFINITY;
    double surplus = flash->raffinate[study->solute] / settings[MX_MAX_RAFFINATE_SOLUTE] - 1;
    /* A flash that stopped at the limit meets it only roughly. */
    double violation =
        at_limit && surplus < ROUGH_SURPLUS && flash->raffinate_share > 0 ? 0 : positive_part(surplus);
    violation += positive_part(flash->imbalance - ROUGH_IMBALANCE);
    violation +=
        positive_part(settings[MX_MIN_RAFFINATE_CARRIER] - carrier) + positive_part(MX_MIN_CARRIER_GAP - gap);
    /* Near a plait point, a flash that still creeps may be on its way to one liquid. */
    violation += positive_part(flash->change - mx_min(SETTLED_CHANGE, SETTLED_PER_GAP * gap));
    double lost = 0, solvent_share = 1 - 1 / flash->total_flow;
    for (int i = study->fixed_count; i < n; i++) {
        lost += flash->raffinate[i];
        violation += positive_part(settings[MX_MIN_MIXER_FRACTION] - solvent_share * flash->blend[i] - 1e-12);
    }
    return violation + positive_part(lost / settings[MX_MAX_RAFFINATE_SOLVENT] - 1);
}

MX_BY_COUNT void fill_seed(int n, const mx_subproblem *subproblem, const mx_flash *flash, bool at_limit,
                           mx_seed *restrict seed) {
    const mx_study *study = subproblem->study;
    seed->violation = violation_of(n, subproblem, flash, at_limit);
    seed->objective = INFINITY;
    seed->region = 0;
    if (seed->violation == INFINITY)
        return;
    double solvent = flash->total_flow - 1, *flows = seed->x + mx_extraction_flows(subproblem);
    for (int i = 0; i < subproblem->size; i++)
        seed->x[i] = solvent * flash->blend[study->fixed_count + i];
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        seed->x[subproblem->size + i] = flash->ln_k[i];
    flows[0] = flash->total_flow * (1 - flash->raffinate_share);
    flows[1] = flash->total_flow * flash->raffinate_share;
    seed->objective = mx_extraction_weighted(study, solvent, flash->extract);
}

MX_BY_COUNT void fill_seeds(int n, const mx_subproblem *subproblem, int count, bool at_limit,
                            mx_seed *restrict seeds) {
    for (int k = 0; k < count; k++)
        fill_seed(n, subproblem, &subproblem->scan.flashes[k], at_limit, &seeds[k]);
}

/* With lower bounds raised to meet min_mixer_fraction at that flow, as far as there is room. */
static void lay_blends(mx_subproblem *subproblem, const mx_lattice *lattice, double solvent_flow) {
    int fixed_count = subproblem->study->fixed_count;
    double least =
        subproblem->study->settings[MX_MIN_MIXER_FRACTION] * (isnan(solvent_flow) ? 1 : 1 + 1 / solvent_flow);
    double lower[MX_MAX_SIZE], raised[MX_MAX_SIZE], spare = 1, wanted = 0;
    for (int i = 0; i < subproblem->size; i++) {
        spare -= lower[i] = mx_max(subproblem->min_blend[i], MX_TRACE_FRACTION);
        wanted += positive_part(mx_min(least, subproblem->max_blend[i]) - lower[i]);
    }
    double share = wanted > 0 ? mx_min(1, positive_part(spare) / wanted) : 0;
    for (int i = 0; i < subproblem->size; i++)
        raised[i] = lower[i] + share * positive_part(mx_min(least, subproblem->max_blend[i]) - lower[i]);
    if (mx_subproblem_is_laid(subproblem, lattice, raised, lower))
        return;
    mx_flash *flashes = subproblem->scan.flashes;
    if (!mx_subproblem_place_all(subproblem, lattice, raised, flashes->blend + fixed_count, sizeof *flashes))
        mx_subproblem_place_all(subproblem, lattice, lower, flashes->blend + fixed_count, sizeof *flashes);
}

static void fill_layer(mx_subproblem *subproblem, const mx_lattice *lattice, double solvent_flow,
                       bool from_purest, bool hurried, mx_seed *seeds) {
    const mx_study *study = subproblem->study;
    mx_flash_goal goal = {.solute = study->solute,
                          .carrier = study->carrier,
                          .solute_limit = study->settings[MX_MAX_RAFFINATE_SOLUTE],
                          .solvent_flow = solvent_flow,
                          .from_purest = from_purest,
                          .hurried = hurried};
    for (int i = 0; i < study->fixed_count; i++)
        goal.feed[i] = study->feed_fractions[i];
    lay_blends(subproblem, lattice, solvent_flow);
    subproblem->kernels->flash(&subproblem->mixture, &goal, lattice->count, subproblem->scan.flashes);
    MX_WITH_COUNT(fill_seeds, subproblem->mixture.count, subproblem, lattice->count, isnan(solvent_flow),
                  seeds);
}

static bool is_modest(const mx_study *study, double objective) {
    return objective < MODEST_FLOW * study->settings[MX_FLOW_WEIGHT];
}

static bool has_modest_seed(const mx_study *study, int count, const mx_seed *seeds) {
    for (int k = 0; k < count; k++)
        if (seeds[k].violation == 0 && is_modest(study, seeds[k].objective))
            return true;
    return false;
}

int mx_extraction_scan_limit(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                             mx_seed *seeds) {
    const mx_study *study = subproblem->study;
    bool is_first = to_beat == INFINITY;
    bool hurried = mx_extraction_is_routine(subproblem) && (is_first || is_modest(study, to_beat));
    fill_layer(subproblem, lattice, NAN, false, hurried, seeds);
    if (hurried && is_first && !has_modest_seed(study, lattice->count, seeds))
        fill_layer(subproblem, lattice, NAN, false, false, seeds);
    return 1;
}

static const double LADDER[] = {
    MX_LEAST_SOLVENT, 1e-3, 0.01, 0.03, 0.07, 0.14, 0.25, 0.4, 0.6, 0.9, 1.3, 2, 3, 5, 9, 20, 60, 300};

/* Up to the first flow that cannot win, as far as there is room for the seeds. */
static int count_rungs(const mx_study *study, const mx_lattice *lattice, double to_beat) {
    int rungs = 0;
    while (rungs < (int)MX_COUNT_OF(LADDER) && (rungs + 1) * lattice->count <= MX_MAX_SEEDS)
        if (study->settings[MX_FLOW_WEIGHT] * LADDER[rungs++] - study->settings[MX_SOLUTE_WEIGHT] > to_beat)
            break;
    return rungs;
}

/* Whether any blend of the last layer takes the solute half of the way to its limit, on a logarithmic scale.
 * In a routine study that takes about a quarter of the flow that meets the limit. */
static bool cleans_halfway(const mx_subproblem *subproblem, int count) {
    const mx_study *study = subproblem->study;
    double halfway = sqrt(study->feed_fractions[study->solute] * study->settings[MX_MAX_RAFFINATE_SOLUTE]);
    for (int k = 0; k < count; k++)
        if (!(subproblem->scan.flashes[k].raffinate[study->solute] > halfway))
            return true;
    return false;
}

/* From the largest flow down. */
static int scan_ladder(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat, bool from_purest,
                       mx_seed *seeds) {
    bool may_stop = mx_extraction_is_routine(subproblem);
    bool hurried = may_stop && is_modest(subproblem->study, to_beat);
    int rungs = count_rungs(subproblem->study, lattice, to_beat), layers = 0;
    while (layers < rungs) {
        fill_layer(subproblem, lattice, LADDER[rungs - 1 - layers], from_purest, hurried,
                   seeds + layers * lattice->count);
        layers++;
        if (may_stop && !cleans_halfway(subproblem, lattice->count))
            break;
    }
    return layers;
}

int mx_extraction_scan_flows(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                             mx_seed *seeds) {
    return scan_ladder(subproblem, lattice, to_beat, false, seeds);
}

int mx_extraction_scan_expulsion(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                                 mx_seed *seeds) {
    return mx_extraction_is_routine(subproblem) && to_beat < INFINITY
               ? 0
               : scan_ladder(subproblem, lattice, to_beat, true, seeds);
}

int mx_extraction_scan_finely(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat,
                              mx_seed *seeds) {
    return mx_extraction_is_routine(subproblem)
               ? 0
               : mx_extraction_scan_limit(subproblem, lattice, to_beat, seeds);
}
