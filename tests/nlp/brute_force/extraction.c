/* Flashes along a line at a ladder of solvent flows t = ln(S / F), and at each constraint's edge between. */
#include <math.h>
#include <string.h>

#include "tests/nlp/brute_force/flash.h"
#include "tests/nlp/brute_force/subject.h"

static const double LEAST_FLOW = 1e-9, FIRST_RUNG = 2e-3, MOST_FLOW = 1e6, RUNG_SPACING = 0.9;

enum { SOLUTE_LIMIT, EXTRACT_FLOW, RAFFINATE_FLOW, CARRIER_LIMIT, CARRIER_GAP, SOLVENT_LIMIT, MARGIN_COUNT };
enum { EDGE_DEPTH = 5, STABILITY_BISECTIONS = 20 };

typedef struct stage {
    double t, blend[MX_MAX_SIZE], mixed[MX_MAX_COMPONENTS];
    bool splits; /* the rest is set only if it does */
    mx_brute_split split;
    double objective, margins[MARGIN_COUNT]; /* a margin is negative where its constraint is broken */
} stage;

typedef struct {
    mx_brute_subject *subject;
    const double *weights;
    mx_record *best;
    bool improved;
    double bottom; /* the least t that min_mixer_fraction allows */
} line;

double mx_brute_extraction_objective(const mx_study *study, double flow_ratio, const double *extract) {
    const double *settings = study->settings;
    return settings[MX_FLOW_WEIGHT] * flow_ratio + settings[MX_CARRIER_WEIGHT] * extract[study->carrier] -
           settings[MX_SOLUTE_WEIGHT] * extract[study->solute];
}

static void mix(const line *line, double t, stage *stage) {
    const mx_study *study = line->subject->study;
    double flow = exp(t), least = study->settings[MX_MIN_MIXER_FRACTION] * (1 + flow) / flow;
    stage->t = t;
    mx_brute_blend_of(line->subject, fmax(least, study->min_fraction), line->weights, stage->blend);
    for (int i = 0; i < study->fixed_count; i++)
        stage->mixed[i] = study->feed_fractions[i] / (1 + flow);
    for (int i = 0; i < line->best->size; i++)
        stage->mixed[study->fixed_count + i] = stage->blend[i] * flow / (1 + flow);
}

static void measure(const line *line, stage *stage) {
    const mx_study *study = line->subject->study;
    const double *settings = study->settings;
    const mx_brute_split *split = &stage->split;
    double solvent = 0, carrier = split->raffinate[study->carrier];
    for (int i = 0; i < line->best->size; i++)
        solvent += split->raffinate[study->fixed_count + i];
    stage->objective = mx_brute_extraction_objective(study, exp(stage->t), split->extract);
    stage->margins[SOLUTE_LIMIT] = log(settings[MX_MAX_RAFFINATE_SOLUTE] / split->raffinate[study->solute]);
    stage->margins[EXTRACT_FLOW] = split->extract_share * (1 + exp(stage->t));
    stage->margins[RAFFINATE_FLOW] = (1 - split->extract_share) * (1 + exp(stage->t));
    stage->margins[CARRIER_LIMIT] = carrier - settings[MX_MIN_RAFFINATE_CARRIER];
    stage->margins[CARRIER_GAP] = carrier - split->extract[study->carrier] - MX_MIN_CARRIER_GAP;
    stage->margins[SOLVENT_LIMIT] = log(settings[MX_MAX_RAFFINATE_SOLVENT] / solvent);
}

/* Considers every way in which the mixture could split. */
static stage settle(const line *line, double t, const stage *near) {
    stage stage;
    mix(line, t, &stage);
    stage.splits = mx_brute_flash(&line->subject->whole, line->subject->study->carrier, stage.mixed,
                                  near->splits ? &near->split : NULL, &stage.split);
    if (stage.splits)
        measure(line, &stage);
    return stage;
}

/* Only follows the two liquids of a stage nearby. */
static stage follow(const line *line, double t, const stage *near) {
    stage stage = *near;
    mix(line, t, &stage);
    stage.splits = mx_brute_flash_from(&line->subject->whole.mixture, line->subject->study->carrier,
                                       stage.mixed, &stage.split);
    if (stage.splits)
        measure(line, &stage);
    return stage;
}

/* The stage's least margin among the constraints that `other` breaks. */
static double margin_against(const stage *stage, const struct stage *other) {
    double least = INFINITY;
    for (int k = 0; k < MARGIN_COUNT; k++)
        if (!(other->margins[k] >= 0))
            least = fmin(least, stage->margins[k]);
    return least;
}

static bool meets_limits(const stage *stage) {
    return stage->splits && margin_against(stage, stage) >= 0;
}

static bool would_improve(const line *line, const stage *stage) {
    return mx_study_prefers(line->subject->study, stage->objective, line->best->objective);
}

static bool is_stable(const line *line, const stage *stage) {
    const double strict = MX_BRUTE_STRICT_DISTANCE;
    return mx_brute_distance(&line->subject->whole, stage->split.raffinate, strict,
                             line->subject->random_starts) >= strict;
}

/* Returns whether a third liquid is all that keeps the stage from being the best. */
static bool offer(line *line, const stage *stage) {
    if (!meets_limits(stage) || !would_improve(line, stage) ||
        mx_brute_limit_margin(line->subject, stage->blend) < 0)
        return false;
    if (!is_stable(line, stage))
        return true;
    mx_record *best = line->best;
    double feed_flow = line->subject->study->settings[MX_FEED_FLOW];
    best->status = MX_STATUS_OPTIMAL;
    best->objective = stage->objective;
    best->scalars[MX_SOLVENT_FLOW] = feed_flow * exp(stage->t);
    best->scalars[MX_RAFFINATE_FLOW] = feed_flow * stage->margins[RAFFINATE_FLOW];
    memcpy(best->blend, stage->blend, sizeof best->blend);
    memcpy(best->vectors[MX_EXTRACT], stage->split.extract, sizeof best->vectors[MX_EXTRACT]);
    memcpy(best->vectors[MX_RAFFINATE], stage->split.raffinate, sizeof best->vectors[MX_RAFFINATE]);
    line->improved = true;
    return false;
}

/* Moves `from` towards `to`, up to where the constraints that it breaks are just met. */
static bool move_within_limits(const line *line, stage *from, const stage *to) {
    const double inside = 2e-10;
    if (meets_limits(from))
        return true;
    stage ends[2] = {*from, *to}, latest = *to;
    mx_brute_bracket bracket = {
        {from->t, to->t}, {margin_against(from, from) - inside, margin_against(to, from) - inside}, -1};
    if (!(bracket.value[1] > 0))
        return false;
    for (int step = 0; step < 40; step++) {
        if (!would_improve(line, &ends[0]) && !would_improve(line, &ends[1]))
            break;
        latest = follow(line, mx_brute_bracket_guess(&bracket), &latest);
        if (!latest.splits)
            break;
        double value = margin_against(&latest, from) - inside;
        if (fabs(value) < inside) {
            ends[1] = latest;
            break;
        }
        ends[mx_brute_bracket_narrow(&bracket, latest.t, value)] = latest;
    }
    *from = ends[1];
    return meets_limits(from);
}

static void search_stability_edge(line *line, stage unstable, stage stable) {
    if (!is_stable(line, &stable))
        return;
    for (int step = 0; step < STABILITY_BISECTIONS && would_improve(line, &unstable); step++) {
        stage middle = follow(line, (unstable.t + stable.t) / 2, &stable);
        *(middle.splits && is_stable(line, &middle) ? &stable : &unstable) = middle;
    }
    offer(line, &stable);
}

static void search_between(line *line, const stage *low, const stage *high, int depth) {
    if (low->splits && high->splits) {
        stage first = *low, last = *high;
        if (!move_within_limits(line, &first, high) || !move_within_limits(line, &last, &first))
            return;
        bool first_unstable = offer(line, &first), last_unstable = offer(line, &last);
        if (first_unstable != last_unstable)
            search_stability_edge(line, first_unstable ? first : last, first_unstable ? last : first);
    } else if (depth > 0 && (low->splits || (high->splits && high->margins[SOLUTE_LIMIT] >= 0))) {
        stage middle = settle(line, (low->t + high->t) / 2, low->splits ? low : high);
        search_between(line, low, &middle, depth - 1);
        search_between(line, &middle, high, depth - 1);
    }
}

/* With a small weight on flow, the objective can have a minimum where no constraint binds. */
static void search_valley(line *line, stage lowest) {
    for (int halvings = 1; halvings <= 12; halvings++)
        for (int side = -1; side <= 1; side += 2) {
            stage next =
                follow(line, fmax(lowest.t + side * ldexp(RUNG_SPACING, -halvings), line->bottom), &lowest);
            if (next.splits && next.objective < lowest.objective) {
                lowest = next;
                break;
            }
        }
    offer(line, &lowest);
}

/* No greater flow can beat the best, as the extract holds at most pure solute. */
static double highest_useful_t(const line *line) {
    const double *settings = line->subject->study->settings;
    double flow = (line->best->objective + settings[MX_SOLUTE_WEIGHT]) / settings[MX_FLOW_WEIGHT];
    return log(fmax(fmin(flow, MOST_FLOW), LEAST_FLOW));
}

bool mx_brute_sweep_extraction(mx_brute_subject *subject, const double *weights, mx_record *best) {
    double mixer = subject->study->settings[MX_MIN_MIXER_FRACTION];
    if (subject->highest_floor < subject->study->min_fraction || subject->highest_floor <= mixer)
        return false;
    line line = {.subject = subject, .weights = weights, .best = best};
    line.bottom = log(fmax(mixer / (subject->highest_floor - mixer), LEAST_FLOW));
    stage low = settle(&line, line.bottom, &(stage){.splits = false});
    offer(&line, &low);
    /* Each line has its own rungs, so that together they find narrow ranges of two liquids. */
    double t = fmax(log(FIRST_RUNG), low.t) + mx_random_between(&subject->random, 0.01, RUNG_SPACING);
    bool falling = false;
    while (low.t < highest_useful_t(&line)) {
        stage high = settle(&line, t, &low);
        search_between(&line, &low, &high, EDGE_DEPTH);
        bool was_falling = falling;
        falling = low.splits && high.splits && high.objective < low.objective;
        if (was_falling && !falling && meets_limits(&low))
            search_valley(&line, low);
        low = high;
        t += RUNG_SPACING;
    }
    return line.improved;
}
