#include <string.h>

#include "mpi/dispatch/messages.h"
#include "mpi/dispatch/wait.h"

typedef struct {
    mx_bytes in_hand[MX_CHUNKS_IN_HAND], incoming;
    uint64_t received, begun;
    bool stopping, ended;
    mx_code outcome;
} worker;

static void receive(worker *self) {
    int tag = mx_wait_for_master(&self->incoming);
    if (tag == MX_TAG_ORDER) {
        mx_bytes *place = &self->in_hand[self->received++ % MX_CHUNKS_IN_HAND], spare = *place;
        *place = self->incoming;
        self->incoming = spare;
        return;
    }
    self->stopping = true;
    self->ended = tag == MX_TAG_END;
    if (self->ended)
        memcpy(&self->outcome, self->incoming.data, sizeof self->outcome);
}

static bool poll_master(void *context) {
    worker *self = context;
    MPI_Status status;
    while (!self->ended && mx_wait_probe(0, &status))
        receive(self);
    return self->stopping;
}

/* A job may end while a slow worker still holds orders, which others have carried out. */
static bool await_order(worker *self) {
    while (self->begun == self->received && !self->ended)
        receive(self);
    return self->begun < self->received;
}

mx_code mx_worker_run(const mx_job *job) {
    worker self = {0};
    mx_bytes messages[MX_CHUNKS_IN_HAND] = {0};
    MPI_Request sends[MX_CHUNKS_IN_HAND];
    for (int slot = 0; slot < MX_CHUNKS_IN_HAND; slot++)
        sends[slot] = MPI_REQUEST_NULL;

    while (await_order(&self)) {
        uint64_t slot = self.begun++ % MX_CHUNKS_IN_HAND;
        mx_wait_for(&sends[slot]);
        mx_turn_take(job, &self.in_hand[slot], poll_master, &self, &messages[slot]);
        MPI_Isend(messages[slot].data, (int)messages[slot].size, MPI_BYTE, 0, MX_TAG_ANSWER, MPI_COMM_WORLD,
                  &sends[slot]);
    }
    for (int slot = 0; slot < MX_CHUNKS_IN_HAND; slot++) {
        mx_wait_for(&sends[slot]);
        mx_bytes_free(&messages[slot]);
        mx_bytes_free(&self.in_hand[slot]);
    }
    mx_bytes_free(&self.incoming);
    return self.outcome;
}
