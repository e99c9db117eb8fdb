/* With the target just short of a feasible point, every split of the family tree keeps that point. */
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/subsets/subset.h"
#include "nlp/bounds/family/solution.h"
#include "nlp/problems/solubility/description.h"
#include "nlp/solvers/solver.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

/* A solver's point meets its constraints to 1e-7, and may be that far outside a cell. */
#define SLACK 3e-6
enum { POINTS_PER_STUDY = 12, ALONE_SPLITS = 25, MOST_NODES = 20000 };

#define PICK(random, ...)                                                                                    \
    (const char *[]){__VA_ARGS__}[mx_random_below(random, (int)MX_COUNT_OF(((const char *[]){__VA_ARGS__})))]

static mx_study draw_study(mx_random *random) {
    return mx_test_study(
        "ibuprofen-library", "max_size=4",
        "solvents=[water, methanol, ethanol, 1-propanol, 1-octanol, acetone, hexane, heptane, cyclohexane, "
        "toluene,"
        " o-xylene, m-xylene, chloroform, dichloromethane, pyridine, acetonitrile, ethyl acetate, acetic "
        "acid,"
        " dimethyl sulfoxide, ethylene glycol, nitromethane, carbon disulfide, tetrahydrofuran, "
        "triethylamine]",
        PICK(random, "model=unifac", "model=dortmund", "model=unifac2", "model=dortmund2"),
        PICK(random, "solute.melting_point=347", "solute.melting_point=310", "solute.melting_point=600"),
        PICK(random, "solute.name=ibuprofen", "solute.groups=ACH:10 AC:4", "solute.groups=CH2:2 COOH:2"),
        PICK(random, "sense=maximize", "sense=maximize", "sense=minimize"),
        PICK(random, "objective=mole_fraction", "objective=g_per_kg"),
        PICK(random, "miscibility=stable", "miscibility=stable", "miscibility=pairwise", "miscibility=none"),
        PICK(random, "min_fraction=0.001", "min_fraction=0", "min_fraction=0.05"),
        PICK(random, "require=[]", "require=[]", "require=[water]", "require=[hexane]"),
        PICK(random, "bounds={}", "bounds={water: {min: 0.2}, hexane: {min: 0.1, max: 0.4}}",
             "bounds={water: {max: 10 wt%}, hexane: {min: 30 wt%}, pyridine: {max: 0.3}}"),
        PICK(random, "limits={}", "limits={}", "limits={molar_mass: {min: 60, max: 85}}"), NULL);
}

/* The optimum of a subset, which is often on a constraint, or any feasible blend of it. */
static bool draw_point(mx_random *random, const mx_study *study, mx_solver *solver, mx_record *record) {
    *record = (mx_record){.size = 1 + mx_random_below(random, study->max_size)};
    record->index = mx_random_bits(random) % mx_subset_count(study, record->size);
    mx_subset_unrank(study, record->size, record->index, record->solvents);
    double blend[MX_MAX_SIZE];
    mx_violation violation;
    mx_random_composition(random, record->size, blend);
    if (mx_random_below(random, 2))
        mx_solver_solve(solver, MX_METHOD_SCREEN, record);
    else
        mx_solver_evaluate(solver, blend, record, &violation);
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

/* Required solvents come first, and then the others by falling amount. */
static mx_family_point locate(const mx_members *members, const mx_record *record) {
    const mx_study *study = members->study;
    const double *solute = mx_feature_values(members, MX_FEATURE_SOLUTE);
    double x = mx_solubility_fraction(study, record), keys[MX_CELL_CAPACITY], total = 0;
    mx_family_point point = {{members->count}, {x}};
    for (int i = 0; i < record->size; i++) {
        int m = member_of(members, record->solvents[i]), j = i + 1;
        double lambda = record->blend[i] * (1 - x) / mx_members_moles(members)[m];
        double key = study->solvents[record->solvents[i]].required ? INFINITY : lambda;
        for (; j > 1 && keys[j - 1] < key; j--) {
            keys[j] = keys[j - 1];
            point.members[j] = point.members[j - 1];
            point.lambda[j] = point.lambda[j - 1];
        }
        keys[j] = key;
        point.members[j] = m;
        point.lambda[j] = lambda;
        point.lambda[0] -= lambda * solute[m];
        total += lambda;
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

/* Explores every node that holds the point, until some have held its subset alone for a while. */
static bool survives(void *work, mx_members *members, const mx_record *record, double root_target,
                     double target) {
    const mx_family_prover *prover = members->study->problem->families;
    size_t size = prover->node_size(work), count = 1;
    unsigned char *stack = mx_allocate(2048, size);
    prover->root(work, record->size, root_target, stack);
    mx_members_place_corners(members, ((mx_family_node *)stack)->level);
    mx_family_point point = locate(members, record);
    for (int alone = 0, nodes = 0; count > 0 && alone < ALONE_SPLITS; nodes++) {
        unsigned char *node = stack + (count - 1) * size;
        mx_family_hint hint;
        assert_true(nodes < MOST_NODES && count < 2048);
        if (!holds(members, (mx_family_node *)node, &point) ||
            !prover->split(work, target, node, node + size, &hint)) {
            count--;
            continue;
        }
        count++;
        alone += hint.alone;
    }
    free(stack);
    return count > 0;
}

static void a_feasible_point_is_never_lost(void **state) {
    (void)state;
    int studies = mx_test_setting("MIXENUM_DRAWS", 25), kept = 0, lost_beyond = 0;
    for (int seed = 0; seed < studies; seed++) {
        mx_random random = {(uint64_t)seed};
        mx_study study = draw_study(&random);
        mx_solver *solver = mx_solver_create(&study);
        mx_solution_bound *work = study.problem->families->create(&study);
        mx_members members;
        assert_true(mx_members_create(&members, &study, &work->members.terms));
        for (int draw = 0; draw < POINTS_PER_STUDY; draw++) {
            mx_record record;
            if (!draw_point(&random, &study, solver, &record))
                continue;
            double worse = study.minimize ? 1 : -1, target = record.objective * (1 + worse * 2e-5);
            double earlier = draw % 3 ? target : draw % 2 ? target * (1 + worse * 0.3) : worse * INFINITY;
            if (!survives(work, &members, &record, earlier, target))
                fail_msg("seed %d lost point %d, at %.9g", seed, draw, record.objective);
            kept++;
            lost_beyond += !survives(work, &members, &record, earlier, record.objective * (1 - worse * 0.2));
        }
        study.problem->families->free(work);
        mx_members_free(&members);
        mx_solver_free(solver);
        mx_study_free(&study);
    }
    print_message("%d points were kept; %d were lost to a target beyond them\n", kept, lost_beyond);
    assert_true(kept > 3 * studies && lost_beyond > kept / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_feasible_point_is_never_lost)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
