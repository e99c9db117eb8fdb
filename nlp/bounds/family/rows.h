/* Rows that every feasible point of a family meets, and the weighted sum of them that says most. A row has a
 * line for each member of each slot, and demands  sum_j line(member of slot j)(lambda_j) <= 0. */
#ifndef MX_NLP_BOUNDS_FAMILY_ROWS_H
#define MX_NLP_BOUNDS_FAMILY_ROWS_H

#include "nlp/bounds/family/game.h"
#include "nlp/bounds/family/planes/planes.h"

typedef struct {
    double *lines;      /* see mx_row_layout */
    bool is_constraint; /* otherwise it is a bound on the side of Eq. 6 that the target is on */
    bool is_relaxed;    /* `sum` is what it bounds */
    mx_activity_sum sum;
    double weight; /* in the best sum so far */
} mx_family_row;

/* Where a row is least. Each slot mixes its cheapest lines at the two ends of its side. */
typedef struct {
    int places[MX_CELL_CAPACITY][2];
    double high_shares[MX_CELL_CAPACITY], lambda[MX_CELL_CAPACITY];
} mx_vertex;

typedef struct {
    mx_family *family;
    mx_game game; /* the rows against the vertices */
    mx_family_row rows[MX_GAME_CAPACITY];
    mx_vertex vertices[MX_GAME_CAPACITY];
    double *best, *spare;  /* the lines of the best sum, and room for another */
    mx_slot_chords chords; /* of the best sum */
    double bound;          /* the least value of the best sum */
    mx_family_mean least;  /* where the rows together are least, with the heaviest point first */
} mx_family_rows;

void mx_rows_create(mx_family_rows *rows, mx_family *family);
void mx_rows_free(mx_family_rows *rows);

/* Forgets all rows. The family's sets must then stay as they are until mx_rows_contract. */
void mx_rows_begin(mx_family_rows *rows);

/* The row to fill next, or NULL if there is no room, and the call that makes it count. The first must be no
 * constraint. */
mx_family_row *mx_rows_next(mx_family_rows *rows);
void mx_rows_add(mx_family_rows *rows);

/* Looks for a better sum of the rows, and updates `least`. False if no point meets them. */
bool mx_rows_combine(mx_family_rows *rows);

/* The members of one of the points of `least`, at its mean amounts. */
mx_family_point mx_rows_point(const mx_family_rows *rows, int which);

double mx_rows_value(const mx_family_rows *rows, int row, const mx_family_point *point);

/* Removes from the node members and amounts that break the rows, and sets the share of it that is left,
 * roughly. False if nothing is. */
bool mx_rows_contract(mx_family_rows *rows, double *left);

#endif
