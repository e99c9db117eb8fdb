#include "enumerate/assignments/block.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

/* A row without a point gets this many more cold starts, and this many neighbours to start from. */
enum { PERSISTENCE = 4, MOST_NEIGHBOURS = 3, SAMPLED_ROWS = 16 };
/* It gets no more of those cold starts once its iterations times its variables pass this: a second or two. */
static const double PERSISTENT_WORK = 2e5;
/* An optimum that moves by less than this share is the same one. */
static const double SAME_OPTIMUM = 1e-5;

typedef struct {
    mx_minlp_row row;
    int32_t *assignment;
    bool used[MX_BLOCK_ROWS]; /* as a start, since that neighbour last improved */
    int cold_starts;
} member;

struct mx_block_solver {
    const mx_minlp *model;
    const mx_interruption *interruption;
    int starts;
    mx_assignment_cursor cursor;
    mx_minlp_solver *solver;
    const member *in_hand; /* whose assignment that has taken */

    uint64_t first;
    int count;                         /* of the block that has been solved; 0 for none */
    member members[MX_BLOCK_ROWS + 1]; /* the last is for a row that needs no neighbours */
};

/* A solve's time grows with its variables, from that of Ipopt's set-up. The budget is a second or two. */
int mx_block_default_starts(const mx_minlp *model, uint64_t row_count) {
    const double least = 2, most = 12, budget = 2000, set_up = 10;
    double cost = (double)row_count * (set_up + model->variable_count - model->discrete_count);
    return (int)fmax(least, fmin(most, budget / fmax(cost, 1)));
}

mx_block_solver *mx_block_solver_create(const mx_minlp *model, const mx_assignment_list *list, int starts,
                                        const mx_interruption *interruption) {
    mx_block_solver *self = mx_allocate(1, sizeof *self);
    *self = (mx_block_solver){model,
                              interruption,
                              starts,
                              {list, mx_walk_create(model), 0},
                              .solver = mx_minlp_solver_create(model, interruption)};
    for (member *each = self->members; each <= self->members + MX_BLOCK_ROWS; each++) {
        each->row.point = mx_allocate((size_t)model->variable_count, sizeof(double));
        each->assignment = mx_allocate((size_t)model->discrete_count, sizeof(int32_t));
    }
    return self;
}

void mx_block_solver_free(mx_block_solver *solver) {
    for (member *each = solver->members; each <= solver->members + MX_BLOCK_ROWS; each++) {
        free(each->row.point);
        free(each->assignment);
    }
    mx_minlp_solver_free(solver->solver);
    mx_walk_free(&solver->cursor.walk);
    free(solver);
}

static mx_minlp_solver *solver_for(mx_block_solver *self, const member *own) {
    if (self->in_hand != own)
        mx_minlp_solver_take(self->solver, own->assignment);
    self->in_hand = own;
    return self->solver;
}

static bool begin(mx_block_solver *self, uint64_t index, member *own) {
    const int32_t *assignment = mx_assignments_at(&self->cursor, index, self->interruption);
    if (!assignment)
        return false;
    memcpy(own->assignment, assignment, (size_t)self->model->discrete_count * sizeof *assignment);
    memset(own->used, 0, sizeof own->used);
    own->cold_starts = 0;
    self->in_hand = NULL;
    mx_minlp_solver_decide(solver_for(self, own), &own->row);
    return true;
}

static bool is_open(const mx_block_solver *self, const member *own) {
    return !mx_minlp_row_is_settled(&own->row) && !mx_interruption_is_due(self->interruption);
}

static bool has_point(const member *own) {
    return own->row.status == MX_MINLP_OPTIMAL;
}

/* The nearest with a point that has not been a start for this row yet, or -1. */
static int find_neighbour(const mx_block_solver *self, const member *own, int count) {
    int nearest = -1;
    double least = INFINITY;
    for (int k = 0; k < count; k++) {
        const member *other = &self->members[k];
        double distance = 0;
        for (int j = 0; j < self->model->discrete_count; j++)
            distance += fabs((double)own->assignment[j] - other->assignment[j]);
        if (other != own && has_point(other) && !own->used[k] && distance <= least)
            nearest = k, least = distance;
    }
    return nearest;
}

/* From a neighbour, or else cold. */
static void start(mx_block_solver *self, member *own, int neighbour) {
    double before = own->row.objective;
    if (neighbour < 0) {
        mx_minlp_solver_start_cold(solver_for(self, own), own->cold_starts++, &own->row);
    } else {
        own->used[neighbour] = true;
        mx_minlp_solver_start_near(solver_for(self, own), self->members[neighbour].row.point, &own->row);
    }
    bool better = has_point(own) && !(own->row.objective >= before - SAME_OPTIMUM * fabs(before));
    for (int k = 0; better && own < self->members + MX_BLOCK_ROWS && k < MX_BLOCK_ROWS; k++)
        self->members[k].used[own - self->members] = k == neighbour;
}

static void start_from_neighbours(mx_block_solver *self, member *own, int count) {
    for (int tried = 0, neighbour; tried < (has_point(own) ? 1 : MOST_NEIGHBOURS) && is_open(self, own) &&
                                   (neighbour = find_neighbour(self, own, count)) >= 0;
         tried++)
        start(self, own, neighbour);
}

static bool is_convex(mx_block_solver *self, const member *own) {
    return is_open(self, own) && mx_minlp_solver_is_convex(solver_for(self, own));
}

static bool deserves_another_start(const mx_block_solver *self, const member *own) {
    double work = (double)own->row.iterations * (self->model->variable_count - self->model->discrete_count);
    return !has_point(own) && own->cold_starts < self->starts + PERSISTENCE && work < PERSISTENT_WORK;
}

/* A convex row begins as it does alone, so that it comes out the same either way. */
static bool solve_block(mx_block_solver *self, uint64_t first) {
    uint64_t left = self->cursor.list->count - first;
    int count = left < MX_BLOCK_ROWS ? (int)left : MX_BLOCK_ROWS;
    self->count = 0;
    for (int k = 0; k < count; k++) {
        member *own = &self->members[k];
        if (mx_interruption_is_due(self->interruption) || !begin(self, first + (uint64_t)k, own))
            return false;
        while (is_open(self, own) && own->cold_starts < self->starts)
            start(self, own, -1);
        start_from_neighbours(self, own, k);
    }
    for (int k = count - 1; k >= 0; k--) {
        member *own = &self->members[k];
        start_from_neighbours(self, own, count);
        while (is_open(self, own) && deserves_another_start(self, own))
            start(self, own, -1);
    }
    if (mx_interruption_is_due(self->interruption))
        return false;
    self->first = first, self->count = count;
    return true;
}

bool mx_block_solver_needs_blocks(mx_block_solver *solver) {
    member *own = &solver->members[MX_BLOCK_ROWS];
    uint64_t count = solver->cursor.list->count, samples = count < SAMPLED_ROWS ? count : SAMPLED_ROWS;
    for (uint64_t k = 0; k < samples; k++)
        if (begin(solver, k * count / samples, own) && is_open(solver, own) && !is_convex(solver, own))
            return true;
    return false;
}

static const member *find_solved(const mx_block_solver *self, uint64_t index) {
    return index - self->first < (uint64_t)self->count ? &self->members[index - self->first] : NULL;
}

static const member *solve(mx_block_solver *self, uint64_t index) {
    member *own = &self->members[MX_BLOCK_ROWS];
    if (!begin(self, index, own))
        return NULL;
    if (mx_minlp_row_is_settled(&own->row))
        return own;
    if (is_convex(self, own))
        start(self, own, -1);
    if (mx_interruption_is_due(self->interruption))
        return NULL;
    if (mx_minlp_row_is_settled(&own->row))
        return own;
    return solve_block(self, index - index % MX_BLOCK_ROWS) ? find_solved(self, index) : NULL;
}

bool mx_block_solver_solve(mx_block_solver *solver, uint64_t index, mx_minlp_row *row) {
    const member *own = find_solved(solver, index);
    if (!own && !(own = solve(solver, index)))
        return false;
    const mx_minlp *model = solver->model;
    *row = own->row;
    for (int k = 0; k < model->discrete_count; k++)
        row->point[model->order[k]] = own->assignment[k];
    if (row->objective > model->cutoff + MX_FEASIBILITY_TOLERANCE * fmax(1, fabs(model->cutoff)))
        *row = (mx_minlp_row){row->global ? MX_MINLP_INFEASIBLE : MX_MINLP_NO_POINT,
                              .iterations = row->iterations, .objective = NAN, .point = row->point};
    return true;
}
