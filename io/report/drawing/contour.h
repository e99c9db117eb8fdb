/* The outline of a region of a sampled plane, drawn by walking round its border. */
#ifndef MX_IO_REPORT_DRAWING_CONTOUR_H
#define MX_IO_REPORT_DRAWING_CONTOUR_H

#include <stdbool.h>
#include <stdio.h>

/* The nodes are the (i, j) from 0 to `divisions`. */
typedef struct {
    int divisions;
    bool triangular; /* only those with i + j <= divisions */
    const void *context;
    bool (*holds_node)(const void *context, int i, int j);
    /* Between nodes, to find the border by bisection; or NULL, and then `interpolate` says how far along the
     * step from a node inside to one outside it lies, from 0 to 1. */
    bool (*holds_point)(const void *context, double i, double j);
    double (*interpolate)(const void *context, int i, int j, int outside_i, int outside_j);
    double origin[2], along_i[2], along_j[2]; /* in pixels: node (0, 0), and the span of each axis */
} mx_contour;

/* Writes one path with the fill and attributes, which are trusted. Returns whether the region has a node. */
bool mx_contour_draw(const mx_contour *region, FILE *out, const char *fill, const char *attributes);

#endif
