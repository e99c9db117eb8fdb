/* What a crystallisation's end says of its start, on exact batches and against 256-bit arithmetic. */
#include <string.h>

#include "nlp/problems/crystallisation/proof/coupling.h"
#include "tests/nlp/family/draw.h"
#include "tests/support/check.h"
#include "tests/support/study.h"

/* With so few bits, the products and sums below are exact. */
static double short_number(double value) {
    return ldexp(ceil(ldexp(value, 24)), -24);
}

/* Sets the amounts of both ends, and returns the charge. */
static double draw_batch(mx_random *random, bool adds, int count, double *start, double *end) {
    mx_random_composition(random, count, start);
    start[count - 1] = 1;
    for (int j = 0; j < count - 1; j++)
        start[count - 1] -= start[j] =
            short_number(0.95 * start[j]) * (j == 0 || !adds || mx_random_below(random, 4));
    double loss = pow(10, mx_random_between(random, -4, -0.1)), added[MX_CELL_CAPACITY];
    double most = 1 / (1 - start[0] * (1 - loss));
    double charge = short_number(most * (adds ? mx_random_between(random, 0.02, 0.99) : 1) - 0x1p-23);
    mx_random_composition(random, count, added);
    end[0] = 1;
    for (int j = 1; j < count; j++) {
        double room = adds ? (1 - charge / most) * added[j] * (j == 1 || mx_random_below(random, 2)) : 0;
        end[0] -= end[j] = charge * start[j] + ldexp(floor(ldexp(room, 24)), -24);
    }
    if (adds) {
        double left = short_number(loss * charge * start[0]) * 0x1p-4;
        end[1] += end[0] - left;
        end[0] = left;
    }
    return charge;
}

static double slack(mx_random *random) {
    return mx_random_below(random, 2) ? 1 + 1e-14 : mx_random_between(random, 1, 1.5);
}

static void carried_rows_hold_at_the_start_of_every_batch(void **state) {
    (void)state;
    mx_study study =
        mx_test_study("ibuprofen-library", "model=unifac2", "max_size=5", "min_fraction=0", NULL);
    mx_drawn_family *start = mx_drawn_family_create(&study, MX_BASIS_MASS),
                    *end = mx_drawn_family_create(&study, MX_BASIS_MASS);
    mx_random random = {8};
    int draws = 60 * mx_test_setting("MIXENUM_DRAWS", 50), close[2] = {0, 0};
    MPFR_DECL_INIT(value, MX_EXACT_BITS);
    for (int draw = 0; draw < draws; draw++) {
        mx_coupling coupling = {{&start->family, &end->family}, .adds = draw % 2};
        mx_draw_node(&random, 0, end);
        memcpy(start->node, end->node, mx_family_node_size(&end->family));
        start->point = end->point;
        double charged = draw_batch(&random, coupling.adds, end->family.slot_count, start->point.lambda,
                                    end->point.lambda);
        charged *= start->point.lambda[0];
        double left = end->point.lambda[0],
               moles = mx_feature_values(&end->members, MX_FEATURE_SOLUTE)[end->members.count];
        if (!(left > 0 && left < 0.99 * charged))
            continue;
        coupling.most_loss = fmin(slack(&random) * left / charged, 1);
        coupling.most_use = slack(&random) * mx_family_value(&end->family, &end->point, MX_FEATURE_BASIS) /
                            (moles * (charged - left));
        mx_draw_cell(&random, start);
        mx_draw_cell(&random, end);
        assert_true(mx_family_load(&start->family, start->node) && mx_family_load(&end->family, end->node));
        assert_true(mx_coupling_narrow(&coupling));
        assert_true(mx_family_load(&start->family, start->node) && mx_family_load(&end->family, end->node));
        mx_assert_node_holds_point(start);
        mx_assert_node_holds_point(end);

        mx_family_point near = start->point;
        if (mx_random_below(&random, 2))
            mx_cell_centre(&start->node->cell, near.lambda);
        mx_draw_row(&random, end, end->lines);
        assert_true(mx_coupling_carry(&coupling, end->lines, &near, start->lines));
        mx_exact_row(start, start->lines, value);
        mx_exact_check_inside(value, (mx_interval){-INFINITY, 0}, "a carried row");
        close[coupling.adds] += mpfr_cmp_d(value, -1e-4) > 0;
    }
    assert_true(close[0] > draws / 20 && close[1] > draws / 20);
    mx_drawn_family_free(start);
    mx_drawn_family_free(end);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(carried_rows_hold_at_the_start_of_every_batch)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
