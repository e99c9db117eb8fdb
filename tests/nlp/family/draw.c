#include "tests/nlp/family/draw.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "tests/support/check.h"

mx_drawn_family *mx_drawn_family_create(const mx_study *study, mx_basis basis) {
    mx_drawn_family *at = mx_allocate(1, sizeof *at);
    assert_true(
        mx_members_create(&at->members, study, &(mx_solution_terms){study->temperature, .basis = basis}));
    mx_family_create(&at->family, &at->members);
    at->node = mx_allocate(1, mx_family_node_size(&at->family));
    at->lines = mx_family_allocate_row(&at->family);
    return at;
}

void mx_drawn_family_free(mx_drawn_family *at) {
    free(at->lines);
    free(at->node);
    mx_family_free(&at->family);
    mx_members_free(&at->members);
    free(at);
}

void mx_draw_cell(mx_random *random, mx_drawn_family *at) {
    mx_cell *cell = &at->node->cell;
    const double *lambda = at->point.lambda;
    at->width = mx_random_below(random, 2) ? pow(10, mx_random_between(random, -10, 0)) : 0.5;
    for (int j = 0; j < cell->count; j++)
        cell->side[j] =
            (mx_interval){lambda[j] * (1 - at->width * fmax(mx_random_between(random, -1, 1), 0)),
                          lambda[j] * (1 + 3 * at->width * fmax(mx_random_between(random, -1, 1), 0))};
}

static void draw_amounts(mx_random *random, int count, double *lambda) {
    double rest = 1;
    mx_random_composition(random, count, lambda);
    lambda[0] *= pow(10, mx_random_between(random, -6, 0));
    for (int j = 0; j < count - 1; j++)
        rest -= lambda[j] = ldexp(ceil(ldexp(0.99 * lambda[j], 50)), -50);
    lambda[count - 1] = rest;
}

/* False if the point has a member twice, or lacks a parameter. */
static bool draw_sets(mx_random *random, double level, mx_drawn_family *at) {
    static mx_enclosure mixture;
    int size = at->subset.size = 1 + mx_random_below(random, 5);
    mx_family_root(&at->family, size, level, at->node);
    at->node->first_ordered = size + 1;
    at->point.members[0] = at->members.count;
    at->has_sets = false;
    for (int j = 1; j <= size; j++) {
        int own = at->point.members[j] = mx_random_below(random, at->members.count);
        int one_in = (int[]){0, 0, 0, 100, 30, 5, 1}[mx_random_below(random, 7)];
        at->has_sets |= one_in > 0;
        at->subset.solvents[j - 1] = at->members.items[own].solvents[0];
        for (int i = 1; i < j; i++)
            if (at->point.members[i] == own)
                return false;
        for (int m = 0; m < at->members.count; m++)
            if (m != own && (one_in == 0 || mx_random_below(random, one_in) > 0))
                mx_family_remove(&at->family, at->node, j, m);
    }
    return mx_enclosure_load(&mixture, at->members.table, true, size, at->subset.solvents);
}

void mx_draw_node(mx_random *random, double level, mx_drawn_family *at) {
    while (!draw_sets(random, level, at))
        continue;
    draw_amounts(random, at->node->cell.count, at->point.lambda);
    mx_draw_cell(random, at);
    assert_true(mx_family_load(&at->family, at->node));
}

/* In some slots the point's line is the cheapest at its amount, so that little else can close the row. */
void mx_draw_row(mx_random *random, mx_drawn_family *at, double *lines) {
    const mx_row_layout *layout = &at->family.layout;
    double *constants = lines + layout->length;
    for (int j = 0; j < at->family.slot_count; j++) {
        double scale = pow(10, mx_random_between(random, -2, 2)), least = INFINITY;
        int own = mx_family_place(&at->family, j, at->point.members[j]);
        int last = layout->starts[j] + at->family.slots[j].count - 1;
        for (int place = layout->starts[j]; place <= last; place++) {
            lines[place] = scale * mx_random_between(random, -1, 1);
            constants[place] = scale * at->point.lambda[j] * mx_random_between(random, -0.3, 0.3);
            least = fmin(mx_line_value(layout, lines, place, at->point.lambda[j]), least);
        }
        if (mx_random_below(random, 3))
            constants[own] -= mx_line_value(layout, lines, own, at->point.lambda[j]) - least;
        for (int place = last + 1; place < layout->starts[j + 1]; place++) {
            lines[place] = lines[last];
            constants[place] = constants[last];
        }
    }
    MPFR_DECL_INIT(value, MX_EXACT_BITS);
    mx_exact_row(at, lines, value);
    /* As every row of the bound is, it is lowered by a margin of its parts. */
    double shift = mpfr_get_d(value, MPFR_RNDU) + MX_FAMILY_MARGIN * 100;
    for (int place = 0; place < layout->starts[1]; place++)
        constants[place] -= shift;
}

void mx_exact_feature(const mx_drawn_family *at, int feature, mpfr_t value) {
    MPFR_DECL_INIT(term, MX_EXACT_BITS);
    mpfr_set_ui(value, 0, MPFR_RNDN);
    for (int j = 0; j < at->family.slot_count; j++) {
        mpfr_set_d(term, mx_feature_values(&at->members, feature)[at->point.members[j]], MPFR_RNDN);
        mpfr_mul_d(term, term, at->point.lambda[j], MPFR_RNDN);
        mpfr_add(value, value, term, MPFR_RNDN);
    }
}

void mx_exact_row(const mx_drawn_family *at, const double *lines, mpfr_t value) {
    const mx_row_layout *layout = &at->family.layout;
    MPFR_DECL_INIT(term, MX_EXACT_BITS);
    mpfr_set_ui(value, 0, MPFR_RNDN);
    for (int j = 0; j < at->family.slot_count; j++) {
        int place = mx_family_place(&at->family, j, at->point.members[j]);
        assert_int_equal(at->family.slots[j].members[place - layout->starts[j]], at->point.members[j]);
        mpfr_set_d(term, lines[place], MPFR_RNDN);
        mpfr_mul_d(term, term, at->point.lambda[j], MPFR_RNDN);
        mpfr_add(value, value, term, MPFR_RNDN);
        mpfr_add_d(value, value, lines[layout->length + place], MPFR_RNDN);
    }
}

void mx_assert_node_holds_point(const mx_drawn_family *at) {
    for (int j = 0; j < at->node->cell.count; j++) {
        int m = at->point.members[j];
        assert_true(at->node->cell.side[j].lo <= at->point.lambda[j] &&
                    at->point.lambda[j] <= at->node->cell.side[j].hi);
        assert_true(j == 0 || (at->node->sets[(j - 1) * at->family.words + m / 64] >> m % 64 & 1));
    }
}
