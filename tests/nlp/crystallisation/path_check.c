#include "tests/nlp/crystallisation/path_check.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/problems/crystallisation/statement.h"
#include "tests/nlp/brute_force/tangent_plane.h"

enum { INTERVALS = 160, TABLE_POINTS = 60, RANDOM_STARTS = 12 };

struct mx_path_check {
    const mx_study *study;
    mx_brute_liquid *liquids[INTERVALS]; /* made as they are needed */
    int last_failed;
};

mx_path_check *mx_path_check_create(const mx_study *study) {
    mx_path_check *check = mx_allocate(1, sizeof *check);
    check->study = study;
    check->last_failed = INTERVALS / 2;
    return check;
}

void mx_path_check_free(mx_path_check *check) {
    for (int point = 0; point < INTERVALS; point++) {
        if (check->liquids[point])
            mx_brute_liquid_free(check->liquids[point]);
        free(check->liquids[point]);
    }
    free(check);
}

static mx_brute_liquid *create_liquid(const mx_study *study, double way) {
    mx_brute_liquid *liquid = mx_allocate(1, sizeof *liquid);
    mx_study there = *study;
    there.temperature += way * (study->settings[MX_FINAL_TEMPERATURE] - study->temperature);
    mx_brute_mixture_init(&liquid->mixture, &there, 1, study->solvent_count,
                          (const int[]){0, 1, 2, 3, 4, 5, 6, 7});
    mx_brute_liquid_tabulate_with(liquid, TABLE_POINTS);
    return liquid;
}

static bool passes_at(mx_path_check *check, const double *start, const double *end, int point, double least,
                      int starts) {
    double even = (double)point / INTERVALS, way = 3 * even * even - 2 * even * even * even,
           x[MX_MAX_COMPONENTS];
    for (int i = 0; i <= check->study->solvent_count; i++)
        x[i] = start[i] + way * (end[i] - start[i]);
    if (!check->liquids[point])
        check->liquids[point] = create_liquid(check->study, way);
    bool passes = mx_brute_distance(check->liquids[point], x, least, starts) >= least;
    check->last_failed = passes ? check->last_failed : point;
    return passes;
}

bool mx_path_check_passes(mx_path_check *check, const double *start, const double *end, int stride,
                          double least) {
    bool passes = passes_at(check, start, end, check->last_failed, least, 0);
    /* From the widest spacing to the narrowest, which meets a split early. */
    for (int spacing = 128; spacing >= stride; spacing /= 2)
        for (int point = spacing; passes && point < INTERVALS; point += 2 * spacing)
            passes = passes_at(check, start, end, point, least, 0);
    /* So small a table can hide a phase, so a whole path that has passed is tested from more of its points.
     */
    for (int point = 1; passes && stride == 1 && point < INTERVALS; point++)
        passes = passes_at(check, start, end, point, least, RANDOM_STARTS);
    return passes;
}
