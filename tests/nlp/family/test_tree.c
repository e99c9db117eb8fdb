/* The family tree with no solver to help it, and a target just short of a feasible point. A search that finds
 * its own incumbent hides most errors of a bound, since it has the optimum before any node can lose it. */
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/subsets/subset.h"
#include "nlp/bounds/family/node.h"
#include "nlp/bounds/search_family.h"
#include "nlp/problems/crystallisation/description.h"
#include "nlp/solvers/solver.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

/* A solver's point meets its constraints to 1e-7, and may be that far outside a cell. */
#define SLACK 3e-6
#define JUST_SHORT 2e-5
enum { POINTS_PER_STUDY = 12, ALONE_SPLITS = 25, MOST_NODES = 200000, DEEPEST = 2048 };

#define PICK(random, ...)                                                                                    \
    (const char *[]){__VA_ARGS__}[mx_random_below(random, (int)MX_COUNT_OF(((const char *[]){__VA_ARGS__})))]

#define FEW                                                                                                  \
    "solvents=[water, methanol, acetone, hexane, o-xylene, m-xylene, chloroform, pyridine, ethyl acetate"
#define MANY                                                                                                 \
    FEW ", ethanol, 1-propanol, 1-octanol, heptane, cyclohexane, toluene, dichloromethane, acetonitrile, "   \
        "acetic acid, dimethyl sulfoxide, ethylene glycol, nitromethane, carbon disulfide, "                 \
        "tetrahydrofuran, triethylamine"

typedef struct {
    mx_study study;
    mx_solver *solver;
    mx_members members;
    void *work;
    int ends; /* parts of a node: the solutions of a point */
} fixture;

/* A fitted solute has its own melting point and model. */
static mx_study draw_study(mx_random *random, bool batch, const char *solvents) {
    bool fitted = mx_random_below(random, 6) == 0;
    const char *keys[10] = {
        fitted ? "select="
               : PICK(random, "model=unifac", "model=dortmund", "model=unifac2", "model=dortmund2"),
        fitted ? "extrapolate=true"
               : PICK(random, "solute.melting_point=347", "solute.melting_point=330",
                      "solute.melting_point=600"),
        fitted ? "exclude=[]"
               : PICK(random, "solute.name=ibuprofen", "solute.groups=ACH:10 AC:4",
                      "solute.groups=CH2:2 COOH:2")};
    if (batch) {
        bool by_use = mx_random_below(random, 4) == 0;
        keys[3] = PICK(random, "addition=true", "addition=true", "addition=false");
        keys[4] = PICK(random, "max_solvent_use=10", "max_solvent_use=40", "max_solvent_use=1000");
        keys[5] = PICK(random, "min_solvent_use=0", "min_solvent_use=3.5");
        keys[6] = PICK(random, "start=saturated", "start=saturated", "start=at_most_saturated");
        keys[7] = by_use ? "objective=solvent_use" : "objective=yield";
        keys[8] = by_use ? PICK(random, "min_yield=0.3", "min_yield=0.9") : NULL;
        if (strcmp(keys[6], "start=saturated") != 0 && mx_random_below(random, 2))
            keys[8 + by_use] = "max_initial_concentration=300";
    } else {
        keys[3] = PICK(random, "sense=maximize", "sense=maximize", "sense=minimize");
        keys[4] = PICK(random, "objective=mole_fraction", "objective=g_per_kg");
        keys[5] = PICK(random, "miscibility=stable", "miscibility=stable", "miscibility=pairwise",
                       "miscibility=none");
    }
    const char *floor = PICK(random, "min_fraction=0.001", "min_fraction=0", "min_fraction=0.05");
    const char *required = PICK(random, "require=[]", "require=[]", "require=[water]", "require=[hexane]");
    const char *bounds = PICK(random, "bounds={}", "bounds={water: {min: 0.2}, hexane: {min: 0.1, max: 0.4}}",
                              "bounds={water: {max: 10 wt%}, hexane: {min: 30 wt%}, pyridine: {max: 0.3}}");
    const char *limits = PICK(random, "limits={}", "limits={}", "limits={molar_mass: {min: 60, max: 85}}");
    const char *example = fitted ? (batch ? "clozapine-crystallisation" : "clozapine")
                                 : (batch ? "ibuprofen-crystallisation" : "ibuprofen-library");
    return mx_test_study(example, batch ? "max_size=3" : "max_size=4", solvents, floor, required, bounds,
                         limits, keys[0], keys[1], keys[2], keys[3], keys[4], keys[5], keys[6], keys[7],
                         keys[8], keys[9], NULL);
}

static void set_up(fixture *at, mx_random *random, bool batch, const char *solvents) {
    at->study = draw_study(random, batch, solvents);
    at->solver = mx_solver_create(&at->study);
    at->work = at->study.problem->families->create(&at->study);
    at->ends = batch ? MX_ENDS : 1;
    mx_basis basis = !batch && mx_solubility_by_mass(&at->study) ? MX_BASIS_MASS : MX_BASIS_MOLES;
    assert_true(at->work && mx_members_create(&at->members, &at->study,
                                              &(mx_solution_terms){at->study.temperature, .basis = basis}));
}

static void tear_down(fixture *at) {
    at->study.problem->families->free(at->work);
    mx_members_free(&at->members);
    mx_solver_free(at->solver);
    mx_study_free(&at->study);
}

static double worsened(const mx_study *study, double objective, double share) {
    return objective + (study->minimize ? share : -share) * fabs(objective);
}

/* The optimum of a subset, which is often on a constraint, or any feasible blend of it. */
static bool draw_point(mx_random *random, const fixture *at, mx_record *record) {
    *record = (mx_record){.size = 1 + mx_random_below(random, at->study.max_size)};
    record->index = mx_random_bits(random) % mx_subset_count(&at->study, record->size);
    mx_subset_unrank(&at->study, record->size, record->index, record->solvents);
    double blend[MX_MAX_SIZE];
    mx_violation violation;
    mx_random_composition(random, record->size, blend);
    if (mx_random_below(random, 2))
        mx_solver_solve(at->solver, MX_METHOD_SCREEN, record);
    else
        mx_solver_evaluate(at->solver, blend, record, &violation);
    return record->status == MX_STATUS_OPTIMAL;
}

static int member_of(const mx_members *members, int solvent) {
    for (int m = 0; m < members->count; m++)
        for (int copy = 0; copy < members->items[m].copies; copy++)
            if (members->items[m].solvents[copy] == solvent)
                return m;
    fail_msg("solvent %d is no member", solvent);
    return 0;
}

/* The place in the record of each slot's solvent: required ones first, and then the others by falling amount.
 */
static void order_slots(const mx_members *members, const mx_record *record, int *order) {
    double keys[MX_CELL_CAPACITY];
    for (int i = 0; i < record->size; i++) {
        double lambda = record->blend[i] / mx_members_moles(members)[member_of(members, record->solvents[i])];
        double key = members->study->solvents[record->solvents[i]].required ? INFINITY : lambda;
        int j = i + 1;
        for (; j > 1 && keys[j - 1] < key; j--) {
            keys[j] = keys[j - 1];
            order[j] = order[j - 1];
        }
        keys[j] = key;
        order[j] = i;
    }
}

static mx_family_point locate(const fixture *at, const mx_record *record, int end) {
    const mx_members *members = &at->members;
    const double *solute = mx_feature_values(members, MX_FEATURE_SOLUTE);
    const double *blend = at->ends > 1 ? mx_crystallisation_blend(record, end) : record->blend;
    double x = at->ends > 1 ? record->scalars[MX_INITIAL_SOLUBILITY + end]
                            : mx_solubility_fraction(&at->study, record),
           total = 0;
    int order[MX_CELL_CAPACITY];
    order_slots(members, record, order);
    mx_family_point point = {{members->count}, {x}};
    for (int j = 1; j <= record->size; j++) {
        int m = point.members[j] = member_of(members, record->solvents[order[j]]);
        total += point.lambda[j] = blend[order[j]] * (1 - x) / mx_members_moles(members)[m];
        point.lambda[0] -= point.lambda[j] * solute[m];
    }
    total += point.lambda[0] /= solute[members->count];
    for (int j = 0; j <= record->size; j++)
        point.lambda[j] /= total;
    return point;
}

/* The solute may be a trace, so its slack is relative to all that the point has of it. */
static bool holds(const mx_members *members, const mx_family_node *node, const mx_family_point *point) {
    const double *solute = mx_feature_values(members, MX_FEATURE_SOLUTE);
    double share = 0;
    for (int j = 0; j < node->cell.count; j++)
        share += point->lambda[j] * solute[point->members[j]] / solute[members->count];
    for (int j = 0; j < node->cell.count; j++) {
        int m = point->members[j], words = members->count / 64 + 1;
        double slack = SLACK * (j == 0 ? share : 1);
        if (!(point->lambda[j] >= node->cell.side[j].lo - slack &&
              point->lambda[j] <= node->cell.side[j].hi + slack) ||
            (j > 0 && !(node->sets[(j - 1) * words + m / 64] >> m % 64 & 1)))
            return false;
    }
    return true;
}

/* Whether the node's only subset has a point beyond the target. */
static bool beats(const fixture *at, int size, const mx_family_hint *hint, double target) {
    mx_record record = {.size = size};
    memcpy(record.solvents, hint->solvents, sizeof record.solvents);
    mx_solver_solve(at->solver, MX_METHOD_SCREEN, &record);
    return record.status == MX_STATUS_OPTIMAL && mx_study_prefers(&at->study, record.objective, target);
}

/* Explores until nodes have held a subset alone for a while. If `follows`, they are those that hold the
 * record's point; otherwise all, but for those whose only subset cannot beat the target. */
static bool survives(fixture *at, const mx_record *record, bool follows, double root_target, double target) {
    const mx_family_prover *prover = at->study.problem->families;
    size_t size = prover->node_size(at->work), count = 1;
    unsigned char *stack = mx_allocate(DEEPEST, size);
    prover->root(at->work, record->size, root_target, stack);
    mx_members_place_corners(&at->members, ((mx_family_node *)stack)->level);
    mx_family_point points[MX_ENDS];
    for (int end = 0; end < at->ends; end++)
        points[end] = locate(at, record, end);
    for (int alone = 0, nodes = 0; count > 0 && alone < ALONE_SPLITS * at->ends; nodes++) {
        unsigned char *node = stack + (count - 1) * size;
        mx_family_hint hint;
        bool open = true;
        assert_true(nodes < MOST_NODES && count < DEEPEST);
        for (int end = 0; end < at->ends && follows; end++)
            open &= holds(&at->members, (mx_family_node *)(node + size / (size_t)at->ends * (size_t)end),
                          &points[end]);
        open = open && prover->split(at->work, target, node, node + size, &hint) &&
               (follows || !hint.alone || beats(at, record->size, &hint, target));
        count = open ? count + 1 : count - 1;
        alone += open && hint.alone;
    }
    free(stack);
    return count > 0;
}

static void a_feasible_point_is_never_lost(void **state) {
    (void)state;
    int studies = mx_test_setting("MIXENUM_DRAWS", 40), kept[2] = {0, 0}, lost_beyond[2] = {0, 0};
    for (int seed = 0; seed < studies; seed++) {
        mx_random random = {(uint64_t)seed};
        fixture at;
        int batch = seed % 2;
        set_up(&at, &random, batch, MANY "]");
        for (int draw = 0; draw < POINTS_PER_STUDY; draw++) {
            mx_record record;
            if (!draw_point(&random, &at, &record))
                continue;
            double target = worsened(&at.study, record.objective, JUST_SHORT);
            double earlier = draw % 3 ? target : worsened(&at.study, target, draw % 2 ? 0.3 : INFINITY);
            if (!survives(&at, &record, true, earlier, target))
                fail_msg("seed %d lost point %d, at %.9g", seed, draw, record.objective);
            kept[batch]++;
            lost_beyond[batch] +=
                !survives(&at, &record, true, earlier, worsened(&at.study, record.objective, -0.2));
        }
        tear_down(&at);
    }
    for (int batch = 0; batch < 2; batch++) {
        print_message("%d points were kept; %d were lost to a target beyond them\n", kept[batch],
                      lost_beyond[batch]);
        assert_true(kept[batch] > studies && lost_beyond[batch] > kept[batch] / 2);
    }
}

static mx_record best_of_size(const fixture *at, int size) {
    mx_record best = {.objective = NAN};
    for (uint64_t index = 0; index < mx_subset_count(&at->study, size); index++) {
        mx_record record = {.size = size, .index = index};
        mx_subset_unrank(&at->study, size, index, record.solvents);
        mx_solver_solve(at->solver, MX_METHOD_SCREEN, &record);
        if (record.status == MX_STATUS_OPTIMAL &&
            mx_study_prefers(&at->study, record.objective, best.objective))
            best = record;
    }
    return best;
}

static void an_incumbent_just_short_of_the_optimum_is_never_proved(void **state) {
    (void)state;
    int studies = mx_test_setting("MIXENUM_DRAWS", 40), planted = 0;
    for (int seed = 0; seed < studies; seed++) {
        mx_random random = {(uint64_t)seed + 1000000};
        fixture at;
        set_up(&at, &random, seed % 2, FEW "]");
        mx_record best = best_of_size(&at, 2 + mx_random_below(&random, at.study.max_size - 1));
        double target = worsened(&at.study, best.objective, JUST_SHORT);
        if (!isnan(target) && !survives(&at, &best, false, target, target))
            fail_msg("seed %d proved a target short of %.9g", seed, best.objective);
        planted += !isnan(target);
        tear_down(&at);
    }
    print_message("%d incumbents were planted\n", planted);
    assert_true(planted > studies / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_feasible_point_is_never_lost),
        cmocka_unit_test(an_incumbent_just_short_of_the_optimum_is_never_proved)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
