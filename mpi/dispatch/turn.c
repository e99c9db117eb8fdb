/* One rank's turn at one order. */
#include <string.h>

#include "core/base/clock.h"
#include "mpi/dispatch/messages.h"

static const double POLL_SECONDS = 0.002; /* between looks at the messages while solving */

struct mx_turn {
    bool (*poll)(void *context);
    void *context;
    bool stopping;
    double deadline, next_poll;
    double polling_seconds;
};

static bool must_stop_at(mx_turn *turn, double now) {
    if (now >= turn->next_poll) {
        turn->stopping = turn->poll(turn->context);
        double after = mx_clock_seconds();
        turn->polling_seconds += after - now;
        turn->next_poll = after + POLL_SECONDS;
    }
    return turn->stopping || mx_team_signalled();
}

bool mx_turn_must_stop(mx_turn *turn) {
    return must_stop_at(turn, mx_clock_seconds());
}

bool mx_turn_is_over(mx_turn *turn) {
    double now = mx_clock_seconds();
    return must_stop_at(turn, now) || now >= turn->deadline;
}

double mx_turn_seconds(const mx_turn *turn) {
    return mx_clock_seconds() - turn->polling_seconds;
}

mx_order mx_order_read(const mx_bytes *message) {
    mx_order order;
    memcpy(&order, message->data + message->size - sizeof order, sizeof order);
    return order;
}

mx_chunk_report mx_chunk_report_read(const mx_bytes *message) {
    mx_chunk_report report;
    memcpy(&report, message->data + message->size - sizeof report, sizeof report);
    return report;
}

void mx_turn_take(const mx_job *job, const mx_bytes *order, bool (*poll)(void *context), void *context,
                  mx_bytes *message) {
    double start = mx_clock_seconds();
    mx_order head = mx_order_read(order);
    mx_turn turn = {.poll = poll, .context = context, .deadline = start + head.seconds};
    mx_chunk chunk = head.chunk;
    mx_error error;
    error.message[0] = '\0';
    message->size = 0;

    mx_chunk_report report;
    memset(&report, 0, sizeof report); /* the padding is sent too */
    chunk.task = order->data;
    chunk.task_size = order->size - sizeof head;
    report.code = job->solve(job->context, &chunk, &turn, message, &error);
    report.reached = report.code == MX_OK ? chunk.end : chunk.begin;
    report.seconds = mx_turn_seconds(&turn) - start;
    report.signalled = mx_team_signalled();
    if (report.code != MX_OK) {
        message->size = 0;
        mx_bytes_append(message, error.message, strlen(error.message) + 1);
    }
    mx_bytes_append(message, &report, sizeof report);
}
