#include "nlp/solvers/multistart/local.h"

#include <string.h>

enum { MAX_LIMITED_SOLVES = 100, MAX_BRANCH_SOLVES = 400, MAX_CUTS_ADDED = 40 };

void mx_local_begin(mx_local *local, mx_solved_by solver, mx_record *record) {
    mx_record_reset(record, MX_STATUS_INFEASIBLE);
    local->record = record;
    local->best.objective = INFINITY;
    local->best_cut_count = 0;
    local->solver = solver;
    local->ipopt = (mx_ipopt_series){.study = local->subproblem->study, .pool = local->ipopt.pool};
}

void mx_local_begin_again(mx_local *local) {
    mx_ipopt_series series = local->ipopt;
    mx_local_begin(local, local->solver, local->record);
    local->ipopt = series;
    local->ipopt.persists = true;
}

static double total_amount(const mx_local *local, const double *x) {
    double total = 0;
    for (int j = 0; j < local->subproblem->size; j++)
        total += x[j];
    return total;
}

/* Keeps each solvent's amount from falling by more than a share of their total. */
static mx_nlp with_move_limits(const mx_local *local, const mx_nlp *nlp, const double *from, double reach) {
    mx_nlp limited = *nlp;
    for (int j = 0; j < local->subproblem->size; j++)
        limited.lower[j] = mx_max(nlp->lower[j], from[j] - reach * total_amount(local, from));
    return limited;
}

/* Ipopt ends a little way off a limit that presses only gently. */
static bool is_held_back(const mx_local *local, const mx_nlp *nlp, const mx_nlp *limited,
                         const mx_nlp_solution *found) {
    double near =
        local->solver == MX_SOLVED_BY_IPOPT ? MX_IPOPT_NEAR_LIMIT * total_amount(local, found->x) : 0;
    for (int j = 0; j < nlp->variable_count; j++)
        if (limited->lower[j] > nlp->lower[j] &&
            (found->x[j] <= limited->lower[j] + near || found->bound_multipliers[j] > 0))
            return true;
    return false;
}

/* Ipopt has no trust region, and its first steps can leave the start's basin. So it looks nearby first. */
static mx_nlp_outcome solve_by_ipopt(mx_local *local, const mx_nlp *nlp, mx_nlp_solution *found) {
    if (local->ipopt.aborted)
        return MX_NLP_STUCK;
    const mx_nlp nearby = with_move_limits(local, nlp, found->x, MX_IPOPT_MOVE_LIMIT);
    mx_nlp_solution first = *found;
    if (mx_ipopt_solve_dense(&nearby, MX_IPOPT_NEAR, &local->ipopt, &first) == MX_NLP_CONVERGED) {
        *found = first;
        if (!is_held_back(local, nlp, &nearby, found))
            return MX_NLP_CONVERGED;
    } else {
        nlp->rewind(nlp->context);
    }
    return mx_ipopt_solve_dense(nlp, MX_IPOPT_NEAR, &local->ipopt, found);
}

mx_nlp_outcome mx_local_solve(mx_local *local, const mx_nlp *nlp, mx_native_memory memory,
                              mx_nlp_solution *found) {
    if (local->solver == MX_SOLVED_BY_NATIVE && mx_native_has_room(nlp))
        return mx_native_solve(local->subproblem->kernels, nlp, memory, found);
    return solve_by_ipopt(local, nlp, found);
}

bool mx_local_beats_best(const mx_local *local, double objective) {
    return objective + 1e-10 * (1 + fabs(objective)) < local->best.objective;
}

bool mx_local_has_strayed(const mx_local *local, double objective, double seed_objective) {
    return local->solver == MX_SOLVED_BY_IPOPT &&
           objective > seed_objective + MX_FAILURE_MARGIN * (1 + fabs(seed_objective));
}

static bool passes_recheck(const mx_local *local, const double *x, mx_record *record, mx_split *split) {
    *record = *local->record;
    split->host = -1;
    local->hooks->to_record(local->subproblem, x, record);
    return local->hooks->recheck(local->subproblem, record, split).constraint == MX_VIOLATES_NOTHING;
}

bool mx_local_adopt(mx_local *local, const mx_nlp_solution *optimum, mx_solved_by solver, mx_split *split) {
    const mx_subproblem *subproblem = local->subproblem;
    mx_record record;
    if (!passes_recheck(local, optimum->x, &record, split))
        return false;
    record.status = MX_STATUS_OPTIMAL;
    record.solved_by = solver;
    *local->record = record;
    local->best = *optimum;
    local->best_thorough = subproblem->thorough;
    local->best_cut_count = subproblem->cut_count;
    memcpy(local->best_cuts, subproblem->cuts, (size_t)subproblem->cut_count * sizeof(mx_cut));
    return true;
}

static void restore_best(const mx_local *local) {
    local->subproblem->thorough = local->best_thorough;
    local->subproblem->cut_count = local->best_cut_count;
    memcpy(local->subproblem->cuts, local->best_cuts, (size_t)local->best_cut_count * sizeof(mx_cut));
}

/* A branch lacks rows that the best point may rest on, so a solve that nears that point need not end there.
 */
static mx_native_memory incumbent(const mx_local *local) {
    bool is_known = local->best.objective < INFINITY && !local->subproblem->branching;
    return (mx_native_memory){.best = is_known ? &local->best : NULL};
}

static mx_nlp_outcome solve(mx_local *local, bool last_resort, const double *start, mx_nlp_solution *found) {
    mx_nlp nlp;
    local->hooks->define(local->subproblem, start, &nlp);
    memmove(found->x, start, sizeof found->x);
    return last_resort ? mx_ipopt_solve_dense(&nlp, MX_IPOPT_COLD, &local->ipopt, found)
                       : mx_local_solve(local, &nlp, incumbent(local), found);
}

/* Along a path or a column, the place that binds moves with the optimum, and leaves slack cuts behind. */
static bool drop_slackest_cut(mx_subproblem *subproblem) {
    mx_cut *slackest = NULL, *end = subproblem->cuts + subproblem->cut_count;
    for (mx_cut *cut = subproblem->cuts; cut < end; cut++)
        if (cut->origin.place != 0 && cut->row > (slackest ? slackest->row : MX_STABILITY_TOLERANCE))
            slackest = cut;
    if (slackest) {
        *slackest = end[-1];
        subproblem->cut_count--;
    }
    return slackest;
}

static bool add_cut(mx_local *local, const mx_split *split) {
    if (split->host < 0 ||
        (local->subproblem->cut_count == MX_MAX_CUTS && !drop_slackest_cut(local->subproblem)))
        return false;
    mx_survey_add_split(local->survey, split);
    mx_subproblem_add_cut(local->subproblem, split);
    return true;
}

/* A solve that stalls may stand at the optimum of its rows, with only its last digits unsettled. So its point
 * is rechecked like any other. Returns whether it beats the best, and sets its objective. */
static bool is_worth_rechecking(mx_local *local, mx_nlp_outcome outcome, mx_nlp_solution *found) {
    if (outcome == MX_NLP_STUCK && local->subproblem->may_stall) {
        mx_nlp nlp;
        mx_nlp_values values;
        local->hooks->define(local->subproblem, found->x, &nlp);
        nlp.evaluate(nlp.context, found->x, &values);
        found->objective = values.objective;
        for (int r = 0; r < nlp.row_count; r++)
            if (!(values.rows[r] > -MX_RECHECK_TOLERANCE))
                return false;
    } else if (outcome != MX_NLP_CONVERGED) {
        return false;
    }
    return mx_local_beats_best(local, found->objective);
}

static mx_nlp_outcome descend(mx_local *local, bool last_resort, const double *start) {
    mx_solved_by solver = last_resort ? MX_SOLVED_BY_IPOPT : local->solver;
    mx_subproblem *subproblem = local->subproblem;
    mx_nlp_solution found;
    mx_nlp_outcome outcome = solve(local, last_resort, start, &found);
    for (int cuts = 0; is_worth_rechecking(local, outcome, &found); cuts++) {
        mx_split split;
        if (mx_local_adopt(local, &found, solver, &split))
            break;
        if (cuts == MAX_CUTS_ADDED || !add_cut(local, &split))
            return MX_NLP_STUCK;
        /* After a near split the binodal is near too; after a far one the start is safer. */
        bool near = mx_split_separation(subproblem->liquid_mixtures[split.host]->count, split.x, split.y) <
                    MX_NEAR_SPLIT;
        if (near)
            outcome = solve(local, last_resort, found.x, &found);
        if (!near || outcome != MX_NLP_CONVERGED) {
            mx_subproblem_rewind_cuts(subproblem);
            outcome = solve(local, last_resort, start, &found);
        }
    }
    return outcome;
}

mx_nlp_outcome mx_local_descend(mx_local *local, const double *start) {
    return descend(local, false, start);
}

static mx_nlp_outcome solve_limited(mx_local *local, const double *from, double reach, mx_nlp_solution *found,
                                    bool *held_back) {
    mx_nlp nlp;
    local->hooks->define(local->subproblem, from, &nlp);
    const mx_nlp limited = with_move_limits(local, &nlp, from, reach);
    mx_subproblem_rewind_cuts(local->subproblem);
    memcpy(found->x, from, sizeof found->x);
    mx_nlp_outcome outcome = mx_local_solve(local, &limited, (mx_native_memory){0}, found);
    *held_back = is_held_back(local, &nlp, &limited, found);
    return outcome;
}

mx_nlp_outcome mx_local_descend_with_move_limits(mx_local *local, const double *start) {
    mx_point here;
    memcpy(here, start, sizeof here);
    local->subproblem->cut_count = 0;
    double reach = MX_MOVE_LIMIT;
    for (int solves = 0; solves < MAX_LIMITED_SOLVES; solves++) {
        mx_nlp_solution found;
        mx_record record;
        mx_split split;
        bool held_back = false;
        mx_nlp_outcome outcome = solve_limited(local, here, reach, &found, &held_back);
        if (outcome != MX_NLP_CONVERGED) {
            reach *= 0.3;
            if (reach < 1e-3)
                return outcome;
        } else if (!passes_recheck(local, found.x, &record, &split)) {
            if (!add_cut(local, &split))
                break;
        } else if (held_back) {
            memcpy(here, found.x, sizeof here);
        } else {
            if (mx_local_beats_best(local, found.objective))
                mx_local_adopt(local, &found, local->solver, &split);
            return outcome;
        }
    }
    return MX_NLP_STUCK;
}

mx_nlp_outcome mx_local_converge(mx_local *local, const double *start) {
    if (mx_local_descend(local, start) == MX_NLP_CONVERGED)
        return MX_NLP_CONVERGED;
    mx_nlp_outcome outcome = mx_local_descend_with_move_limits(local, start);
    if (outcome != MX_NLP_STUCK)
        return outcome;
    mx_subproblem_rewind_cuts(local->subproblem);
    return descend(local, true, start);
}

static void branch(mx_local *local, const double *start, int *solves_left) {
    mx_subproblem *subproblem = local->subproblem;
    mx_nlp_solution found;
    mx_linear_row sides[2];
    subproblem->branching = true;
    bool promising = (*solves_left)-- > 0 && solve(local, false, start, &found) == MX_NLP_CONVERGED &&
                     mx_local_beats_best(local, found.objective);
    subproblem->branching = false;
    int depth = subproblem->branch_count;
    if (promising && depth < MX_MAX_BRANCHES && local->hooks->gap_sides(subproblem, found.x, sides)) {
        for (int side = 0; side < 2; side++) {
            subproblem->branches[depth] = sides[side];
            subproblem->branch_count = depth + 1;
            branch(local, found.x, solves_left);
        }
    } else if (promising) {
        subproblem->branch_count = 0;
        mx_local_descend(local, found.x);
    }
    subproblem->branch_count = depth;
}

void mx_local_branch(mx_local *local, const double *start) {
    int solves_left = MAX_BRANCH_SOLVES;
    local->subproblem->cut_count = 0;
    branch(local, start, &solves_left);
}

/* Solves from the best point with more of one solvent, and not less than that. Sets the start in any case. */
static bool force_in(mx_local *local, int solvent, double extra, double *start, mx_nlp_solution *found) {
    double total = total_amount(local, local->best.x);
    memcpy(start, local->best.x, sizeof(mx_point));
    for (int j = 0; j < local->subproblem->size; j++)
        start[j] = start[j] * (1 - extra / total) + (j == solvent ? extra : 0);
    mx_nlp nlp;
    restore_best(local);
    local->hooks->define(local->subproblem, start, &nlp);
    nlp.lower[solvent] = start[solvent];
    memcpy(found->x, start, sizeof found->x);
    return mx_local_solve(local, &nlp, incumbent(local), found) == MX_NLP_CONVERGED;
}

static void probe_with(mx_local *local, int solvent) {
    double total = total_amount(local, local->best.x), extra = MX_PROBE_AMOUNT * total;
    for (int probes = 0; probes < 2 && extra < 0.6 * total; probes++) {
        mx_point start;
        mx_nlp_solution found;
        bool solved = force_in(local, solvent, extra, start, &found);
        /* A steep rise means a constraint in the way, and the corner where it begins may be better. */
        solved = solved && found.objective < local->best.objective +
                                                 MX_PROBE_STEEP_RISE * (1 + fabs(local->best.objective));
        double end_slope = found.bound_multipliers[solvent];
        if (!solved || end_slope == 0 || mx_local_beats_best(local, found.objective)) {
            restore_best(local);
            mx_local_descend(local, solved ? found.x : start);
            return;
        }
        /* If the cost of the solvent is falling, go to well beyond where a parabola says that it ends. */
        double first_slope = 2 * (found.objective - local->best.objective) / extra - end_slope;
        if (!(first_slope > end_slope))
            return;
        extra *= MX_PROBE_OVERSHOOT * first_slope / (first_slope - end_slope);
    }
}

/* Solves from the best point with a minor solvent held near its minimum, and follows any gain. */
static void probe_without(mx_local *local, int solvent) {
    mx_subproblem *subproblem = local->subproblem;
    mx_nlp nlp;
    mx_nlp_solution found;
    memcpy(found.x, local->best.x, sizeof found.x);
    restore_best(local);
    local->hooks->define(subproblem, found.x, &nlp);
    double total = total_amount(local, found.x), ceiling = subproblem->max_blend[solvent];
    double least = mx_max(nlp.lower[solvent] / total, subproblem->min_blend[solvent]),
           share = found.x[solvent] / total;
    double most = subproblem->mean_limit_count > 0 ? MX_PROBE_UNDER_LIMITS : least + MX_PROBE_MINOR;
    if (share < least + 2 * MX_PROBE_NEAR_BOUND || share > most)
        return;
    for (int j = 0; j < subproblem->size; j++)
        found.x[j] = j == solvent ? least * total : found.x[j] * (1 - least) / (1 - share);
    subproblem->max_blend[solvent] = least + 0.1 * MX_PROBE_NEAR_BOUND;
    bool gains = solve(local, false, found.x, &found) == MX_NLP_CONVERGED &&
                 mx_local_beats_best(local, found.objective);
    subproblem->max_blend[solvent] = ceiling;
    if (gains)
        mx_local_descend(local, found.x);
}

/* Trades the main solvent for another until a limit or its floor stops it: that corner may lie between nodes.
 */
static void probe_to_limit(mx_local *local, int solvent) {
    mx_subproblem *subproblem = local->subproblem;
    mx_point start;
    mx_nlp nlp;
    memcpy(start, local->best.x, sizeof start);
    restore_best(local);
    local->hooks->define(subproblem, start, &nlp);
    int main_solvent = 0;
    for (int j = 1; j < subproblem->size; j++)
        main_solvent = start[j] > start[main_solvent] ? j : main_solvent;
    double step = start[main_solvent] - nlp.lower[main_solvent], total = total_amount(local, start);
    for (int k = 0; k < subproblem->linear_count; k++) {
        const mx_linear_row *row = &subproblem->linear_rows[k];
        double fall = row->coefficients[main_solvent] - row->coefficients[solvent];
        if (fall > 0)
            step = mx_min(step, (row->constant + mx_dot(subproblem->size, row->coefficients, start)) / fall);
    }
    if (step < MX_PROBE_NEAR_BOUND * total || solvent == main_solvent)
        return;
    start[solvent] += step;
    start[main_solvent] -= step;
    mx_local_descend(local, start);
}

/* Whether the linear rows hold a solvent down at a steep price. That says little at the edge of the feasible
 * region, where a bound on something other than a solvent is active. */
static bool is_dear(mx_local *local, int solvent) {
    mx_subproblem *subproblem = local->subproblem;
    const mx_nlp_solution *best = &local->best;
    mx_nlp nlp;
    restore_best(local);
    local->hooks->define(subproblem, best->x, &nlp);
    for (int j = subproblem->size; j < nlp.variable_count; j++)
        if (best->bound_multipliers[j] > 0)
            return false;
    const double *multipliers = best->multipliers + nlp.row_count - subproblem->linear_count;
    double price = 0;
    for (int k = 0; k < subproblem->linear_count; k++)
        price += multipliers[k] * subproblem->linear_rows[k].coefficients[solvent];
    return price * total_amount(local, best->x) > MX_PROBE_ROW_COST * (1 + fabs(best->objective));
}

void mx_local_probe_faces(mx_local *local) {
    const mx_subproblem *subproblem = local->subproblem;
    if (local->record->status != MX_STATUS_OPTIMAL)
        return;
    bool thorough = subproblem->thorough; /* the probes reset it to the best point's */
    for (int j = 0; (thorough || subproblem->mean_limit_count > 0) && j < subproblem->size; j++)
        probe_without(local, j);
    for (int j = 0; subproblem->mean_limit_count > 0 && j < subproblem->size; j++)
        probe_to_limit(local, j);
    for (int j = 0; j < subproblem->size; j++) {
        double share = local->best.x[j] / total_amount(local, local->best.x);
        bool at_minimum =
            local->best.bound_multipliers[j] > 0 || share < subproblem->min_blend[j] + MX_PROBE_NEAR_BOUND;
        bool nearly_free = local->best.bound_multipliers[j] < MX_PROBE_MULTIPLIER;
        if (at_minimum && nearly_free && share + MX_PROBE_AMOUNT < subproblem->max_blend[j] &&
            (thorough || subproblem->mean_limit_count > 0 || !is_dear(local, j)))
            probe_with(local, j);
    }
    mx_point start;
    if (local->hooks->rival_start && local->hooks->rival_start(subproblem, local->best.x, start)) {
        restore_best(local);
        mx_local_descend(local, start);
    }
}

void mx_local_confirm(mx_local *local) {
    if (local->record->status != MX_STATUS_OPTIMAL || local->record->solved_by == MX_SOLVED_BY_IPOPT)
        return;
    mx_nlp_solution found = local->best;
    mx_nlp nlp;
    mx_split split;
    restore_best(local);
    local->hooks->define(local->subproblem, found.x, &nlp);
    /* The multipliers may date from before the last step. Updating them is far cheaper than an Ipopt
     * iteration. */
    if (!mx_native_has_room(&nlp) ||
        mx_native_solve(local->subproblem->kernels, &nlp, (mx_native_memory){0}, &found) != MX_NLP_CONVERGED)
        found = local->best;
    double worst = local->best.objective + 1e-8 * (1 + fabs(local->best.objective));
    mx_ipopt_block block;
    if (local->batch)
        mx_ipopt_block_evaluate(&block, &nlp, &found);
    if (local->batch && mx_ipopt_block_is_promising(&block)) {
        if (block.point.objective < worst && mx_local_adopt(local, &block.point, MX_SOLVED_BY_IPOPT, &split))
            mx_ipopt_batch_add(local->batch, &block);
        return;
    }
    if (mx_ipopt_solve_dense(&nlp, MX_IPOPT_WARM, &local->ipopt, &found) == MX_NLP_CONVERGED &&
        found.objective < worst)
        mx_local_adopt(local, &found, MX_SOLVED_BY_IPOPT, &split);
}
