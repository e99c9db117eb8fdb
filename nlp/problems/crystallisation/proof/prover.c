/* Branch and bound over both solutions of one subset; docs/theory/proofs-crystallisation.md has the argument.
 */
#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/problems/crystallisation/proof/balance.h"
#include "nlp/solvers/isotherm.h"

enum { ORDERED_BOXES = 30000 }; /* 20 MB */

static const double SMALLEST_LOOSENESS = 1e-10; /* below it, rounding outweighs what a split gains */
static const double SMALLEST_LOSS = 1e-150;     /* products of smaller ones underflow */
/* In branching: what a fraction's relative width counts beside the error that it causes; and how much finer
 * one solution may be split than the other. */
static const double WIDTH_WEIGHT = 0.15, TRACE = 0.01, IDLE_WEIGHT = 0.01;

typedef struct {
    mx_enclosure_table *cold_table;
    mx_enclosure enclosures[MX_ENDS];
    mx_balance balance;
    mx_queue *queue;
    /* For choosing branches only, and made for a subset when its first box is split. */
    bool has_isotherms;
    mx_isotherm isotherms[MX_ENDS];
    mx_mixture mixtures[MX_ENDS];
} workspace;

static void *create_workspace(const mx_study *study) {
    workspace *work = mx_allocate(1, sizeof *work);
    mx_study cold = *study;
    cold.temperature = study->settings[MX_FINAL_TEMPERATURE];
    work->cold_table = mx_enclosure_table_create(&cold);
    work->balance.polytope = mx_polytope_create(mx_balance_row_count(study));
    work->balance.path = mx_crystallisation_forbids_oiling(study) ? mx_path_cuts_create() : NULL;
    work->queue = mx_queue_create(sizeof(mx_box), ORDERED_BOXES);
    return work;
}

static void free_workspace(void *context) {
    workspace *work = context;
    mx_enclosure_table_free(work->cold_table);
    mx_polytope_free(work->balance.polytope);
    mx_path_cuts_free(work->balance.path);
    mx_queue_free(work->queue);
    free(work);
}

/* The fraction of one solution whose width weakens the relaxation most. Returns by how much. */
static double find_loosest(const mx_balance *balance, const mx_box *box, int end, int *variable) {
    const mx_interval *theta = box->bounds + end * balance->count;
    double bending[MX_MAX_COMPONENTS], loosest = 0;
    mx_potential_estimate_bending(&balance->models[end], theta, bending);
    for (int i = 0; i < balance->count; i++) {
        double looseness = bending[i] + WIDTH_WEIGHT * mx_interval_width(theta[i]) / (theta[i].hi + TRACE);
        if (looseness > loosest) {
            *variable = end * balance->count + i;
            loosest = looseness;
        }
    }
    return loosest;
}

/* Judged at the middle of each of the box's faces. */
static bool seems_unstable(workspace *work, const mx_box *box, int end) {
    const mx_balance *balance = &work->balance;
    const mx_interval *theta = box->bounds + end * balance->count;
    for (int k = 0; k < MX_ENDS && !work->has_isotherms; k++)
        work->isotherms[k] =
            mx_isotherm_create(balance->study, &balance->subset,
                               mx_crystallisation_temperature(balance->study, k), &work->mixtures[k]);
    work->has_isotherms = true;
    for (int face = 0; face < 2 * balance->count; face++) {
        mx_vector x;
        double moles = 0;
        for (int i = 0; i < balance->count; i++) {
            double area = i != face / 2 ? mx_interval_middle(theta[i]) : face % 2 ? theta[i].hi : theta[i].lo;
            moles += x[i] = area * balance->models[end].moles[i].hi;
        }
        for (int i = 0; i < balance->count; i++)
            x[i] /= moles;
        if (mx_isotherm_is_stable(&work->isotherms[end], x))
            return false;
    }
    return true;
}

/* Where one solution alone may close the box, splitting the other would only repeat that work: if it is
 * unstable, or if min_solvent_use sets the cost, whatever the start. The charge needs no splitting, since the
 * two solutions and the target fix its range. */
static int choose_variable(void *context, const mx_box *box) {
    workspace *work = context;
    const mx_balance *balance = &work->balance;
    int variables[MX_ENDS] = {-1, -1};
    double looseness[MX_ENDS];
    for (int end = 0; end < MX_ENDS; end++)
        looseness[end] = find_loosest(balance, box, end, &variables[end]);
    int looser = looseness[MX_INITIAL] > looseness[MX_FINAL] ? MX_INITIAL : MX_FINAL, other = 1 - looser;
    if (looseness[looser] < SMALLEST_LOOSENESS)
        return -1;
    if (!mx_crystallisation_adds(balance->study) || looseness[other] < IDLE_WEIGHT * looseness[looser])
        return variables[looser];
    bool may_close = (other == MX_FINAL && balance->room_by_use < looseness[other] * looseness[other]) ||
                     seems_unstable(work, box, other);
    return variables[may_close ? other : looser];
}

static bool narrow(void *context, mx_box *box, double *best) {
    return mx_balance_narrow(&((workspace *)context)->balance, box, best);
}

static void to_record(void *context, const double *best, mx_record *record) {
    mx_balance_record(&((workspace *)context)->balance, best, record);
}

/* The cost is the logarithm of the loss, or of the solvent use. */
static double yield_bound(double cost) {
    return fmin(-mx_interval_exp(mx_interval_point(cost)).lo, 0);
}

static double use_bound(double cost) {
    return fmax(mx_interval_exp(mx_interval_point(cost)).lo, 0);
}

static double trivial_bound(const mx_study *study, int size) {
    (void)size;
    return mx_crystallisation_counts_use(study) ? study->settings[MX_MIN_SOLVENT_USE] : 0;
}

static void search(workspace *work, const mx_bound_request *request, mx_bound_result *result) {
    mx_balance *balance = &work->balance;
    mx_box domain;
    work->has_isotherms = false;
    balance->study = request->study;
    balance->subset = request->subset;
    mx_balance_load(balance, work->enclosures, request->target);
    if (balance->path)
        mx_path_cuts_load(balance->path, request->study, &request->subset);
    bool by_use = mx_crystallisation_counts_use(request->study);
    if ((by_use ? request->target > 0 : request->target < 0) && mx_balance_domain(balance, &domain)) {
        const mx_branching branching = {
            work, balance->charge, narrow, choose_variable, to_record, by_use ? use_bound : yield_bound};
        mx_branching_run(&branching, work->queue, &domain, request, result);
    } else {
        result->outcome = MX_BOUND_STUCK;
        result->bound = trivial_bound(request->study, request->subset.size);
    }
    result->underflow = result->outcome == MX_BOUND_STUCK && balance->most_loss < SMALLEST_LOSS;
}

static void close_subset(void *context, const mx_bound_request *request, mx_bound_result *result) {
    workspace *work = context;
    const mx_record *subset = &request->subset;
    const mx_enclosure_table *tables[MX_ENDS] = {request->table, work->cold_table};
    bool known = true;
    for (int end = 0; end < MX_ENDS && known; end++)
        known = mx_enclosure_load(&work->enclosures[end], tables[end], true, subset->size, subset->solvents);
    if (!known)
        result->outcome = MX_BOUND_OUTSIDE;
    else if (!mx_bound_may_have_blend(request, request->study->min_fraction))
        result->outcome = MX_BOUND_CLOSED;
    else
        search(work, request, result);
}

const mx_prover mx_crystallisation_prover = {create_workspace, free_workspace, close_subset, trivial_bound,
                                             sizeof(mx_box_piece)};
