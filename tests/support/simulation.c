#include "tests/support/simulation.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "enumerate/schedule/schedule.h"

enum { STRETCH = 20011, CHUNKS_IN_HAND = 2 };

typedef struct {
    double arrival, seconds;
    mx_range chunk;
    uint64_t reached;
    int worker;
} report;

typedef struct {
    const mx_simulated_cluster *cluster;
    mx_schedule schedule;
    double now, *busy_until;
    int *in_hand;
    report *pending; /* a heap by arrival, from place 1 */
    size_t pending_count;
} simulation;

static void push(simulation *self, report entry) {
    size_t place = ++self->pending_count;
    for (; place > 1 && self->pending[place / 2].arrival > entry.arrival; place /= 2)
        self->pending[place] = self->pending[place / 2];
    self->pending[place] = entry;
}

static report pop(simulation *self) {
    report first = self->pending[1], last = self->pending[self->pending_count--];
    size_t place = 1;
    for (size_t child = 2; child <= self->pending_count; child = 2 * place) {
        child +=
            child < self->pending_count && self->pending[child + 1].arrival < self->pending[child].arrival;
        if (last.arrival <= self->pending[child].arrival)
            break;
        self->pending[place] = self->pending[child];
        place = child;
    }
    self->pending[place] = last;
    return first;
}

static void solve(const simulation *self, report *entry, double turn) {
    static const double weights[] = {1, 0.01, 1.99, 1};
    for (entry->reached = entry->chunk.begin; entry->reached < entry->chunk.end && entry->seconds < turn;) {
        double each =
            self->cluster->subset_seconds * weights[entry->reached / STRETCH % MX_COUNT_OF(weights)];
        double count =
            fmin((double)(STRETCH - entry->reached % STRETCH), (double)(entry->chunk.end - entry->reached));
        count = fmin(count, ceil((turn - entry->seconds) / each));
        entry->reached += (uint64_t)count;
        entry->seconds += count * each;
    }
}

static void supply(simulation *self, int worker, int wanted) {
    for (; self->schedule.remaining > 0 && self->in_hand[worker] < wanted; self->in_hand[worker]++) {
        int size;
        double turn;
        report entry = {.chunk = mx_schedule_take(&self->schedule, &size, &turn), .worker = worker};
        solve(self, &entry, turn);
        self->now += self->cluster->service_seconds / 2;
        double start = fmax(self->busy_until[worker], self->now + self->cluster->latency_seconds);
        self->busy_until[worker] = start + entry.seconds;
        entry.arrival = self->busy_until[worker] + self->cluster->latency_seconds;
        push(self, entry);
    }
}

static void supply_all(simulation *self) {
    for (int wanted = 1; wanted <= CHUNKS_IN_HAND; wanted++)
        for (int worker = 0; worker < self->cluster->workers && self->schedule.remaining > 0; worker++)
            supply(self, worker, wanted);
}

mx_simulated_run mx_simulate(const mx_simulated_cluster *cluster) {
    size_t workers = (size_t)cluster->workers;
    mx_ranges todo[MX_MAX_SIZE + 1] = {0};
    mx_ranges_add(&todo[1], 0, cluster->subsets);
    simulation self = {.cluster = cluster,
                       .schedule = mx_schedule_create(todo, cluster->workers + 1, 0, 0),
                       .busy_until = mx_allocate(workers, sizeof(double)),
                       .in_hand = mx_allocate(workers, sizeof(int)),
                       .pending = mx_allocate(CHUNKS_IN_HAND * workers + 1, sizeof(report))};
    mx_simulated_run run = {0};
    double solving_seconds = 0;
    for (supply_all(&self); self.pending_count > 0; run.chunks++) {
        report entry = pop(&self);
        uint64_t done = entry.reached - entry.chunk.begin;
        bool others_may_be_idle = self.schedule.remaining == 0;
        self.now = fmax(self.now, entry.arrival) + cluster->service_seconds / 2 +
                   (double)done * cluster->row_seconds;
        mx_schedule_settle(&self.schedule, 1, entry.chunk, entry.reached, entry.seconds);
        run.subsets += done;
        solving_seconds += entry.seconds;
        self.in_hand[entry.worker]--;
        if (others_may_be_idle)
            supply_all(&self);
        else
            supply(&self, entry.worker, CHUNKS_IN_HAND);
    }
    run.seconds = self.now;
    run.efficiency = solving_seconds / (run.seconds * (cluster->workers + 1));
    mx_ranges_free(&todo[1]);
    free(self.busy_until);
    free(self.in_hand);
    free(self.pending);
    return run;
}
