#include "mpi/dispatch/progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/clock.h"
#include "io/output/format/text.h"

enum { BAR_WIDTH = 20 };
static const double BAR_SECONDS = 0.2, FIRST_LINE_SECONDS = 1, RAREST_LINE_SECONDS = 60;

/* mpirun gives its ranks a pipe, so where it is our parent, what counts is where its own stderr goes. */
static bool is_on_terminal(void) {
    const char *kind = getenv("TERM");
    if (kind && strcmp(kind, "dumb") == 0)
        return false;
    if (!getenv("OMPI_COMM_WORLD_SIZE"))
        return isatty(STDERR_FILENO);
    char link[64], target[64] = "";
    snprintf(link, sizeof link, "/proc/%ld/fd/2", (long)getppid());
    return readlink(link, target, sizeof target - 1) > 0 && strncmp(target, "/dev/pts/", 9) == 0;
}

mx_progress mx_progress_begin(const char *activity, uint64_t done, uint64_t total) {
    mx_progress progress = {.activity = activity, .done = done, .done_before = done, .total = total};
    progress.on_terminal = is_on_terminal();
    progress.started = mx_clock_seconds();
    progress.next_update = progress.started + (progress.on_terminal ? BAR_SECONDS : FIRST_LINE_SECONDS);
    return progress;
}

typedef struct {
    char text[32];
} short_text;

static short_text describe_duration(double seconds) {
    static const struct {
        double below, seconds;
        const char *unit;
    } units[] = {{120, 1, "s"}, {7200, 60, "min"}, {172800, 3600, "h"}, {INFINITY, 86400, "days"}};
    short_text duration = {"unknown time"};
    if (!isfinite(seconds))
        return duration;
    int i = 0;
    while (seconds >= units[i].below)
        i++;
    double amount = seconds / units[i].seconds;
    snprintf(duration.text, sizeof duration.text, "%.*f %s", amount < 10, amount, units[i].unit);
    return duration;
}

static short_text describe_rate(double rate) {
    short_text text;
    if (rate < 100)
        snprintf(text.text, sizeof text.text, "%.3g/s", rate);
    else
        snprintf(text.text, sizeof text.text, "%.28s/s", mx_text_count((uint64_t)rate).text);
    return text;
}

static double rate_after(const mx_progress *progress, double elapsed) {
    return (double)(progress->done - progress->done_before) / fmax(elapsed, 1e-6);
}

static void print_counts(const mx_progress *progress, double elapsed) {
    double rate = rate_after(progress, elapsed);
    double fraction = (double)progress->done / (double)progress->total, percent = floor(1000 * fraction) / 10;
    short_text left = describe_duration((double)(progress->total - progress->done) / rate);
    if (progress->on_terminal) {
        char bar[BAR_WIDTH + 1] = "";
        for (int i = 0; i < BAR_WIDTH; i++)
            bar[i] = i + 1 <= fraction * BAR_WIDTH ? '#' : '-';
        fprintf(stderr, "\r[%s] %.1f%% of %s, %s, %s left\033[K", bar, percent,
                mx_text_count(progress->total).text, describe_rate(rate).text, left.text);
    } else {
        fprintf(stderr, "%s %s of %s %s (%.1f%%), %s, %s left\n", progress->activity,
                mx_text_count(progress->done).text, mx_text_count(progress->total).text, progress->noun,
                percent, describe_rate(rate).text, left.text);
    }
}

void mx_progress_update(mx_progress *progress, double now) {
    if (now < progress->next_update)
        return;
    double elapsed = now - progress->started;
    if (progress->describe) {
        char *text = progress->describe(progress->context);
        fprintf(stderr, progress->on_terminal ? "\r%s, %s\033[K" : "%s, %s\n", text,
                describe_duration(elapsed).text);
        free(text);
    } else if (progress->activity && progress->total > 0) {
        print_counts(progress, elapsed);
    }
    progress->next_update = now + (progress->on_terminal ? BAR_SECONDS : fmin(elapsed, RAREST_LINE_SECONDS));
}

void mx_progress_end(const mx_progress *progress) {
    if (progress->describe && progress->on_terminal)
        fputs("\r\033[K", stderr);
    if (!progress->activity || progress->total == progress->done_before)
        return;
    double elapsed = mx_clock_seconds() - progress->started;
    fprintf(stderr, "%s%s %s of %s %s in %s, %s\n", progress->on_terminal ? "\r\033[K" : "",
            progress->activity, mx_text_count(progress->done).text, mx_text_count(progress->total).text,
            progress->noun, describe_duration(elapsed).text,
            describe_rate(rate_after(progress, elapsed)).text);
}
