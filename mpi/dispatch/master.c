#include <math.h>
#include <stdlib.h>

#include "core/base/clock.h"
#include "enumerate/schedule/schedule.h"
#include "mpi/dispatch/post.h"
#include "mpi/dispatch/progress.h"
#include "mpi/dispatch/wait.h"

/* After so long a silence of its rank, an order is overdue. Ranks with nothing else to do then carry it out
 * as well, and the first answer counts. A stopping job leaves it undone instead, so it waits longer. */
static const double OVERDUE_SECONDS = 5, OVERDUE_ON_STOP_SECONDS = 10;
static const double SECONDS_BETWEEN_ROUNDS = 0.1; /* of looking for such orders */

typedef struct {
    const mx_team *team;
    mx_job *job;
    mx_error *error;
    mx_code outcome; /* anything but MX_OK means that the job is stopping */
    bool begun, answered;
    mx_schedule schedule;
    mx_progress progress;
    size_t unsettled; /* orders */
    mx_bytes overdue; /* those of them that are, as mx_letter *, each held */
    size_t copies;    /* of overdue orders handed out, so that they take turns */
    double next_round;
    bool all_silent; /* so the master must solve, whatever the number of ranks */
} master;

bool mx_checkpoint_is_due(mx_checkpoint_timer *timer) {
    bool urgent = mx_team_signalled() && !timer->saved_since_signal;
    timer->saved_since_signal |= urgent;
    return urgent || mx_clock_seconds() - timer->saved_at >= timer->seconds;
}

static void tell_all(const master *self, mx_tag tag) {
    mx_letter *letter = mx_letter_create(tag);
    mx_bytes_append(&letter->bytes, &self->outcome, sizeof self->outcome);
    mx_post_send_all(self->team->post, letter);
    mx_letter_release(letter);
}

static bool has_failed(const master *self) {
    return self->outcome != MX_OK && self->outcome != MX_STOPPED_EARLY;
}

/* The first cause stands, but a failure overrides a mere stop. */
static void stop(master *self, mx_code code, const char *cause) {
    if (self->outcome == MX_OK)
        tell_all(self, MX_TAG_STOP);
    if (self->outcome == MX_OK || (code != MX_STOPPED_EARLY && !has_failed(self)))
        self->outcome = mx_fail(self->error, code, "%s", cause);
    self->team->patience->hurry_from = 0;
}

static uint64_t remaining(const master *self) {
    return self->job->take ? self->job->count_waiting(self->job->context) : self->schedule.remaining;
}

static mx_letter **overdue_orders(const master *self) {
    return (mx_letter **)self->overdue.data;
}

static size_t count_overdue(const master *self) {
    return self->overdue.size / sizeof(mx_letter *);
}

static bool has_work(const master *self) {
    return self->outcome == MX_OK && (remaining(self) > 0 || count_overdue(self) > 0);
}

/* The caller holds it. */
static mx_letter *next_order(master *self) {
    size_t overdue = count_overdue(self);
    if (overdue > 0 && remaining(self) == 0) {
        mx_letter *again = overdue_orders(self)[self->copies++ % overdue];
        again->holders++;
        return again;
    }
    mx_letter *letter = mx_letter_create(MX_TAG_ORDER);
    mx_order order = {0};
    if (self->job->take) {
        self->job->take(self->job->context, &letter->bytes);
    } else {
        mx_range range = mx_schedule_take(&self->schedule, &order.chunk.size, &order.seconds);
        order.chunk.begin = range.begin;
        order.chunk.end = range.end;
    }
    if (self->job->brief)
        self->job->brief(self->job->context, &order.chunk);
    mx_bytes_append(&letter->bytes, &order, sizeof order);
    self->begun = true;
    self->unsettled++;
    return letter;
}

/* The last chunks are not queued behind others, since some rank would be idle meanwhile. */
static void supply(master *self, int rank, int wanted) {
    mx_post *post = self->team->post;
    uint64_t round = (uint64_t)self->team->size * (2 + self->schedule.last_length);
    while (mx_post_count_owed(post, rank) < wanted && !mx_post_has_given_up(post, rank) &&
           mx_post_silence(post, rank) < OVERDUE_SECONDS && has_work(self) &&
           (mx_post_count_owed(post, rank) == 0 || remaining(self) > round)) {
        mx_letter *order = next_order(self);
        mx_post_send(post, rank, order);
        mx_letter_release(order);
    }
}

/* Until there is an answer to judge by, chunks are of one subset, and a reserve of those is not worth
 * sending. */
static void supply_all(master *self) {
    for (int wanted = 1; wanted <= (self->answered ? MX_CHUNKS_IN_HAND : 1); wanted++)
        for (int rank = 1; rank < self->team->size && has_work(self); rank++)
            supply(self, rank, wanted);
}

static void find_overdue_orders(master *self, double patience) {
    const mx_post *post = self->team->post;
    self->all_silent = true;
    for (int rank = 1; rank < self->team->size; rank++) {
        bool silent = mx_post_silence(post, rank) >= patience;
        self->all_silent &= silent || mx_post_has_given_up(post, rank);
        for (int place = 0; silent && place < mx_post_count_owed(post, rank); place++) {
            mx_letter *order = mx_post_owed(post, rank, place);
            if (order->settled || order->overdue)
                continue;
            order->overdue = true;
            order->holders++;
            mx_bytes_append(&self->overdue, &order, sizeof(mx_letter *));
        }
    }
}

/* Takes back what was not reached, and returns what was. */
static mx_chunk settle(master *self, mx_letter *order, uint64_t reached, double seconds) {
    mx_chunk chunk = mx_order_read(&order->bytes).chunk;
    if (!self->job->take)
        mx_schedule_settle(&self->schedule, chunk.size, (mx_range){chunk.begin, chunk.end}, reached, seconds);
    chunk.end = reached;
    order->settled = true;
    self->unsettled--;
    if (order->overdue) {
        mx_letter **place = overdue_orders(self);
        while (*place != order)
            place++;
        *place = overdue_orders(self)[count_overdue(self) - 1];
        self->overdue.size -= sizeof(mx_letter *);
        mx_letter_release(order);
    }
    return chunk;
}

static void collect(master *self, const mx_answer *answer, const mx_chunk_report *report) {
    mx_chunk_result result = {settle(self, answer->letter, report->reached, report->seconds), answer->rank,
                              report->seconds, answer->bytes.data, answer->bytes.size - sizeof *report};
    self->team->patience->slowest = fmax(self->team->patience->slowest, answer->silence);
    self->answered = true;
    self->progress.done += result.chunk.end - result.chunk.begin;
    if (report->code != MX_OK)
        stop(self, report->code, (const char *)result.bytes);
    if (has_failed(self) || (result.chunk.end == result.chunk.begin && result.byte_count == 0))
        return;
    mx_error error;
    mx_code code = self->job->collect(self->job->context, &result, &error);
    if (code != MX_OK)
        stop(self, code, error.message);
}

static void accept_answer(master *self, const mx_answer *answer) {
    if (answer->letter->tag != MX_TAG_ORDER)
        return;
    mx_chunk_report report = mx_chunk_report_read(&answer->bytes);
    bool others_may_be_idle = remaining(self) == 0;
    if (report.signalled)
        stop(self, MX_STOPPED_EARLY, "stopped by a signal");
    if (!answer->letter->settled)
        collect(self, answer, &report);
    if (others_may_be_idle)
        supply_all(self);
    else if (answer->rank != 0)
        supply(self, answer->rank, MX_CHUNKS_IN_HAND);
}

static void do_periodic_tasks(master *self) {
    const mx_job *job = self->job;
    double now = mx_clock_seconds();
    if (mx_team_signalled())
        stop(self, MX_STOPPED_EARLY, "stopped by a signal");
    if (self->begun && job->time_limit > 0 && now - self->team->started >= job->time_limit)
        stop(self, MX_STOPPED_EARLY, "stopped at the time limit");
    if (job->tick && !has_failed(self)) {
        mx_error error;
        mx_code code = job->tick(job->context, &error);
        if (code != MX_OK)
            stop(self, code, error.message);
    }
    if (now >= self->next_round) {
        self->next_round = now + SECONDS_BETWEEN_ROUNDS;
        find_overdue_orders(self, self->outcome == MX_OK ? mx_team_patience(self->team, OVERDUE_SECONDS)
                                                         : OVERDUE_ON_STOP_SECONDS);
        supply_all(self);
    }
    mx_progress_update(&self->progress, now);
}

/* Returns whether any answer came. */
static bool serve(master *self) {
    int served = 0;
    for (; served < self->team->size; served++) {
        do_periodic_tasks(self);
        const mx_answer *answer = mx_post_receive(self->team->post);
        if (!answer)
            break;
        accept_answer(self, answer);
    }
    return served > 0;
}

static bool poll_workers(void *context) {
    master *self = context;
    serve(self);
    return self->outcome != MX_OK;
}

static void work(master *self) {
    mx_answer own = {0};
    do_periodic_tasks(self);
    for (double idle_since = mx_clock_seconds(); has_work(self) || self->unsettled > count_overdue(self);) {
        if ((self->team->master_solves || self->all_silent) && has_work(self)) {
            own.letter = next_order(self);
            mx_turn_take(self->job, &own.letter->bytes, poll_workers, self, &own.bytes);
            accept_answer(self, &own);
            mx_letter_release(own.letter);
            serve(self);
        } else if (!serve(self)) {
            mx_wait_nap(idle_since);
            continue;
        }
        idle_since = mx_clock_seconds();
    }
    mx_bytes_free(&own.bytes);
}

mx_code mx_job_run(const mx_team *team, mx_job *job, mx_error *error) {
    if (team->rank != 0)
        return mx_worker_run(job);
    master self = {.team = team, .job = job, .error = error};
    self.schedule = mx_schedule_create(job->todo, team->size, job->most_per_chunk, job->longest_chunk);
    self.schedule.grain = job->grain ? job->grain : 1;
    self.progress =
        mx_progress_begin(job->activity, job->done_before, job->done_before + self.schedule.remaining);
    self.progress.noun = job->noun;
    self.progress.describe = job->describe;
    self.progress.context = job->context;
    if (job->time_limit > 0)
        team->patience->hurry_from = fmin(team->patience->hurry_from, team->started + job->time_limit);

    work(&self);

    if (self.outcome == MX_STOPPED_EARLY && remaining(&self) == 0 && self.unsettled == 0)
        self.outcome = mx_fail(error, MX_OK, "%s", "");
    while (count_overdue(&self) > 0) {
        mx_letter *undone = overdue_orders(&self)[0];
        settle(&self, undone, mx_order_read(&undone->bytes).chunk.begin, 0);
    }
    tell_all(&self, MX_TAG_END);
    mx_progress_end(&self.progress);
    mx_bytes_free(&self.overdue);
    return self.outcome;
}
