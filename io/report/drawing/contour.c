#include "io/report/drawing/contour.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"

enum { BISECTIONS = 5, DIRECTIONS = 6 };

typedef struct {
    int i, j;
} node;

/* In turning order. The diagonal ones cut each square into two triangles. */
static const node steps[DIRECTIONS] = {{1, 0}, {0, 1}, {-1, 1}, {-1, 0}, {0, -1}, {1, -1}};

typedef struct {
    const mx_contour *region;
    FILE *out;
    bool (*crossed)[DIRECTIONS]; /* by node */
} walker;

static node neighbour(node from, int direction) {
    return (node){from.i + steps[direction].i, from.j + steps[direction].j};
}

static bool on_lattice(const mx_contour *region, node at) {
    return at.i >= 0 && at.j >= 0 && at.i <= region->divisions &&
           at.j <= region->divisions - (region->triangular ? at.i : 0);
}

static bool inside(const mx_contour *region, node at) {
    return on_lattice(region, at) && region->holds_node(region->context, at.i, at.j);
}

static bool *crossing(const walker *walk, node at, int direction) {
    return &walk->crossed[at.i * (walk->region->divisions + 1) + at.j][direction];
}

/* How far along the step from a node inside the region its border lies, from 0 to 1. */
static double find_border(const mx_contour *region, node from, int direction) {
    node to = neighbour(from, direction), step = steps[direction];
    if (!on_lattice(region, to))
        return 0;
    if (!region->holds_point)
        return region->interpolate(region->context, from.i, from.j, to.i, to.j);
    double share = 0;
    for (int i = 1; i <= BISECTIONS; i++) {
        double trial = share + ldexp(1, -i);
        if (region->holds_point(region->context, from.i + trial * step.i, from.j + trial * step.j))
            share = trial;
    }
    return share + ldexp(0.5, -BISECTIONS);
}

/* Keeps a node inside and a neighbour outside, and turns through the triangles that they border. */
static void walk_border(const walker *walk, node at, int direction) {
    const mx_contour *region = walk->region;
    double last_x = NAN, last_y = NAN;
    while (!*crossing(walk, at, direction)) {
        *crossing(walk, at, direction) = true;
        double share = find_border(region, at, direction);
        double i = (at.i + share * steps[direction].i) / region->divisions;
        double j = (at.j + share * steps[direction].j) / region->divisions;
        double x = region->origin[0] + i * region->along_i[0] + j * region->along_j[0];
        double y = region->origin[1] + i * region->along_i[1] + j * region->along_j[1];
        if (x != last_x || y != last_y)
            fprintf(walk->out, "%c%.1f %.1f", isnan(last_x) ? 'M' : 'L', x, y);
        last_x = x;
        last_y = y;
        direction = (direction + 1) % DIRECTIONS;
        if (inside(region, neighbour(at, direction))) {
            at = neighbour(at, direction);
            direction = (direction + DIRECTIONS - 2) % DIRECTIONS;
        }
    }
    fputc('z', walk->out);
}

bool mx_contour_draw(const mx_contour *region, FILE *out, const char *fill, const char *attributes) {
    size_t side = (size_t)region->divisions + 1;
    walker walk = {region, out, mx_allocate(side * side, sizeof *walk.crossed)};
    bool any = false;
    fprintf(out, "<path fill=\"%s\" fill-rule=\"evenodd\" %s d=\"", fill, attributes);
    for (node at = {0, 0}; at.i <= region->divisions; at.i++) {
        for (at.j = 0; on_lattice(region, at); at.j++) {
            if (!inside(region, at))
                continue;
            any = true;
            for (int direction = 0; direction < DIRECTIONS; direction++)
                if (!*crossing(&walk, at, direction) && !inside(region, neighbour(at, direction)))
                    walk_border(&walk, at, direction);
        }
    }
    fputs("\"/>\n", out);
    free(walk.crossed);
    return any;
}
