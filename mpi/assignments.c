#include "mpi/assignments.h"

#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "core/base/clock.h"

/* A block that is interrupted is lost. So that a short time limit still lets a run advance, as it does a
 * study's, the master's first block may go on for this long. */
static const double GRACE_SECONDS = 10;

void mx_assignments_free(mx_assignments *assignments) {
    if (assignments->solver)
        mx_block_solver_free(assignments->solver);
    mx_space_free(assignments->space);
    mx_bytes_free(&assignments->list.kept);
    mx_model_source_free(&assignments->source);
}

/* Only a signal cuts short the grace. */
static bool must_stop(void *context) {
    mx_assignments *self = context;
    if (self->interrupted || !self->turn || !mx_turn_must_stop(self->turn))
        return self->interrupted;
    if (self->has_grace && self->grace_ends == 0)
        self->grace_ends = mx_clock_seconds() + GRACE_SECONDS;
    return self->interrupted =
               !self->has_grace || mx_team_signalled() || mx_clock_seconds() > self->grace_ends;
}

/* MUMPS frees its workspace at each factorisation. Handing that back to the system costs a fifth of a solve.
 */
static void keep_freed_memory(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

static void create_solver(mx_assignments *self) {
    keep_freed_memory();
    self->interruption = (mx_interruption){must_stop, self};
    self->solver =
        mx_block_solver_create(&self->source.minlp, &self->list, self->source.starts, &self->interruption);
}

void mx_assignments_prepare(mx_assignments *assignments) {
    create_solver(assignments);
    assignments->has_grace = true;
    int grain = mx_block_solver_needs_blocks(assignments->solver) ? MX_BLOCK_ROWS : 1;
    assignments->space = mx_model_space(&assignments->source, &assignments->list, grain);
}

/* The source's files, the list's kept assignments and the identity follow it. */
typedef struct {
    uint64_t count, checksum, stride;
    size_t sizes[MX_SOURCE_COUNT + 1];
} briefing_head;

static mx_bytes *part_of(mx_assignments *self, int k) {
    return k < MX_SOURCE_COUNT ? &self->source.files[k] : &self->list.kept;
}

static void brief(mx_assignments *self, mx_bytes *briefing) {
    briefing_head head = {self->list.count, self->list.checksum, self->list.stride, {0}};
    for (int k = 0; k <= MX_SOURCE_COUNT; k++)
        head.sizes[k] = part_of(self, k)->size;
    mx_bytes_append(briefing, &head, sizeof head);
    for (int k = 0; k <= MX_SOURCE_COUNT; k++)
        if (head.sizes[k] > 0)
            mx_bytes_append(briefing, part_of(self, k)->data, head.sizes[k]);
    mx_bytes_append(briefing, self->space->identity, strlen(self->space->identity) + 1);
}

static mx_code take_briefing(mx_assignments *self, const mx_bytes *briefing, mx_error *error) {
    const briefing_head *head = (const briefing_head *)briefing->data;
    const unsigned char *next = briefing->data + sizeof *head;
    self->list = (mx_assignment_list){head->count, head->checksum, .stride = head->stride};
    for (int k = 0; k <= MX_SOURCE_COUNT; next += head->sizes[k++])
        if (head->sizes[k] > 0)
            mx_bytes_append(part_of(self, k), next, head->sizes[k]);
    mx_code code = mx_model_source_restore("the master's model", (const char *)next, &self->source, error);
    if (code == MX_OK) {
        create_solver(self);
        self->space = mx_model_space_from_identity((const char *)next);
    }
    return code;
}

mx_code mx_assignments_share(const mx_team *team, mx_code code, mx_assignments *assignments,
                             mx_error *error) {
    mx_bytes briefing = {0};
    if (team->rank == 0 && team->size > 1 && code == MX_OK)
        brief(assignments, &briefing);
    code = mx_team_share(team, code, &briefing);
    if (code == MX_OK)
        code = mx_team_agree(team, team->rank == 0 ? MX_OK : take_briefing(assignments, &briefing, error),
                             error);
    mx_bytes_free(&briefing);
    return code;
}

/* A block that has been solved is handed in whole. */
uint64_t mx_assignments_solve(void *assignments, mx_batch *batch, uint64_t index, uint64_t most,
                              mx_turn *turn) {
    mx_assignments *self = assignments;
    self->turn = turn;
    self->interrupted = false;
    uint64_t done = 0;
    for (mx_minlp_row row; done < most && (done == 0 || (index + done) % self->space->grain != 0) &&
                           mx_block_solver_solve(self->solver, index + done, &row);
         done++) {
        mx_assignment_pack(batch->layout, &self->source.minlp, index + done, &row, batch->row);
        batch->tally.iterations += (uint64_t)row.iterations;
        batch->tally.flagged += row.status == MX_MINLP_OPTIMAL && !row.global;
        mx_batch_add(batch);
    }
    self->has_grace = false;
    return done;
}
