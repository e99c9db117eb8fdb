#include "mpi/job.h"

#include <string.h>

#include "core/clock.h"
#include "mpi/messages.h"

static const double ATTENTION_SECONDS = 0.002;

struct mx_turn {
    bool (*attend)(void *context);
    void *context;
    bool stopping;
    double deadline, next_attention;
    double attending_seconds;
};

static bool must_stop_at(mx_turn *turn, double now) {
    if (now >= turn->next_attention) {
        turn->stopping = turn->attend(turn->context);
        double after = mx_clock_seconds();
        turn->attending_seconds += after - now;
        turn->next_attention = after + ATTENTION_SECONDS;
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

void mx_turn_take(const mx_job *job, const mx_order *order, bool (*attend)(void *context), void *context,
                  mx_bytes *message) {
    double start = mx_clock_seconds();
    mx_turn turn = {.attend = attend, .context = context, .deadline = start + order->seconds};
    mx_chunk chunk = order->chunk;
    mx_error error;
    error.message[0] = '\0';
    message->size = 0;

    mx_report report;
    memset(&report, 0, sizeof report); /* the padding is sent too */
    report.chunk = chunk;
    report.code = job->solve(job->context, &chunk, &turn, message, &error);
    report.reached = report.code == MX_OK ? chunk.end : chunk.begin;
    report.seconds = mx_clock_seconds() - start - turn.attending_seconds;
    report.signalled = mx_team_signalled();
    if (report.code != MX_OK) {
        message->size = 0;
        mx_bytes_append(message, error.message, strlen(error.message) + 1);
    }
    mx_bytes_append(message, &report, sizeof report);
}

mx_code mx_job_run(const mx_team *team, mx_job *job, mx_error *error) {
    return team->rank == 0 ? mx_master_run(team, job, error) : mx_worker_run(job);
}
