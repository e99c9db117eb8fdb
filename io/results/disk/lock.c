#include "io/results/disk/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "io/results/disk/files.h"
#include "io/results/disk/owner.h"

#define PREFIX "claim-" /* of lock files in every release, so that their jobs exclude each other */

enum { HEARTBEAT_NANOSECONDS = 500000000, POLL_NANOSECONDS = 20000000, NANOSECONDS = 1000000000 };

static const double SILENCE_SECONDS = 10;   /* after which a job elsewhere counts as dead */
static const double STALE_SECONDS = 600;    /* a silence that no difference between clocks explains */
static const double DYING_SECONDS = 0.3;    /* for a process that has just been killed to go */
static const double ORPHAN_SECONDS = 5;     /* for a rank to notice that its launcher has gone */
static const double WITHDRAWAL_SECONDS = 3; /* for a job that started just after this one to withdraw */

struct mx_lock {
    char *name, *output, *folder, *path, *temporary;
    bool beating;
    pthread_t heartbeat;
    pthread_mutex_t mutex;
    pthread_cond_t released;
};

/* A thread of its own keeps beating while the master is held up by a slow disk or subset. */
static void *beat(void *context) {
    mx_lock *lock = context;
    pthread_mutex_lock(&lock->mutex);
    while (lock->beating) {
        utimensat(AT_FDCWD, lock->path, NULL, 0);
        struct timespec next;
        clock_gettime(CLOCK_MONOTONIC, &next);
        next.tv_sec += (next.tv_nsec + HEARTBEAT_NANOSECONDS) / NANOSECONDS;
        next.tv_nsec = (next.tv_nsec + HEARTBEAT_NANOSECONDS) % NANOSECONDS;
        pthread_cond_timedwait(&lock->released, &lock->mutex, &next);
    }
    pthread_mutex_unlock(&lock->mutex);
    return NULL;
}

static int start_beating(mx_lock *lock) {
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&lock->released, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&lock->mutex, NULL);
    lock->beating = true;
    int cause = pthread_create(&lock->heartbeat, NULL, beat, lock);
    if (cause != 0)
        lock->beating = false;
    return cause;
}

static void stop_beating(mx_lock *lock) {
    pthread_mutex_lock(&lock->mutex);
    lock->beating = false;
    pthread_cond_signal(&lock->released);
    pthread_mutex_unlock(&lock->mutex);
    pthread_join(lock->heartbeat, NULL);
    pthread_cond_destroy(&lock->released);
    pthread_mutex_destroy(&lock->mutex);
}

/* Opening the file makes NFS ask the server, where stat alone may answer from a cache. */
static bool last_beat(const char *path, double *seconds) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    bool exists = (descriptor >= 0 ? fstat(descriptor, &status) : stat(path, &status)) == 0;
    if (descriptor >= 0)
        close(descriptor);
    *seconds = exists ? (double)status.st_mtim.tv_sec + (double)status.st_mtim.tv_nsec / NANOSECONDS : 0;
    return exists;
}

/* Names begin with the time, so of two jobs that start together both agree on which withdraws. */
static double grace_seconds(const mx_lock *lock, const char *rival, mx_owner_state state) {
    if (state == MX_OWNER_ORPHANED)
        return ORPHAN_SECONDS;
    return strcmp(rival, lock->path) > 0 ? WITHDRAWAL_SECONDS : DYING_SECONDS;
}

/* Watches another lock until it is gone or known to be dead, or its owner is known to be at work. */
static mx_code wait_for_rival(const mx_lock *lock, const char *rival, FILE *notes, mx_error *error) {
    double start = mx_clock_seconds(), first_beat, beat_now, own_beat;
    last_beat(rival, &first_beat);
    last_beat(lock->path, &own_beat);
    for (bool explained = false; last_beat(rival, &beat_now);) {
        mx_owner owner = mx_owner_read(rival);
        mx_owner_state state = mx_owner_examine(&owner);
        double waited = mx_clock_seconds() - start;
        bool silent = state == MX_OWNER_ELSEWHERE && beat_now == first_beat;
        if (state == MX_OWNER_DEAD ||
            (silent && (waited > SILENCE_SECONDS || own_beat - beat_now > STALE_SECONDS))) {
            unlink(rival);
            break;
        }
        if (!silent && waited > grace_seconds(lock, rival, state))
            return mx_fail(error, MX_BAD_INPUT, "another job is writing %s: process %ld on %s", lock->name,
                           owner.process, owner.host);
        if (silent && waited > 1 && !explained && notes) {
            fprintf(notes, "waiting up to %g s to see whether a job on %s is still writing %s\n",
                    SILENCE_SECONDS, owner.host, lock->name);
            explained = true;
        }
        nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
    }
    return MX_OK;
}

static int create_lock_file(const mx_lock *lock) {
    mx_owner self = mx_owner_self();
    int cause = ENOENT;
    /* A job that is just ending may remove the folder between the two steps. */
    for (int attempt = 0; attempt < 3 && cause == ENOENT; attempt++)
        cause = mkdir(lock->folder, 0777) != 0 && errno != EEXIST ? errno : mx_owner_write(&self, lock->path);
    return cause;
}

static mx_code acquire(mx_lock *lock, FILE *notes, mx_error *error) {
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then a failed write, like a full disk */
    int cause = create_lock_file(lock);
    if (cause == 0)
        cause = start_beating(lock);
    if (cause != 0)
        return mx_file_fail(error, lock->name, cause, true);

    mx_code code = MX_OK;
    mx_path_list locks = mx_file_list(lock->folder, PREFIX "*");
    for (size_t i = 0; i < locks.count && code == MX_OK; i++)
        if (strcmp(locks.items[i], lock->path) != 0)
            code = wait_for_rival(lock, locks.items[i], notes, error);
    mx_path_list_free(&locks);

    mx_path_list leftovers = mx_file_list(lock->folder, "writing-*");
    for (size_t i = 0; i < leftovers.count && code == MX_OK; i++)
        unlink(leftovers.items[i]);
    mx_path_list_free(&leftovers);
    return code;
}

mx_code mx_lock_take(const char *output, FILE *notes, mx_lock **lock, mx_error *error) {
    *lock = NULL;
    mx_code code = mx_file_check_replaceable(output, error);
    if (code != MX_OK)
        return code;

    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    char *token = mx_format("%012lld%09ld-%ld", (long long)now.tv_sec, now.tv_nsec, (long)getpid());
    mx_lock *taken = mx_allocate(1, sizeof *taken);
    taken->name = mx_format("%s", output);
    taken->output = mx_file_resolve(output);
    taken->folder = mx_format("%s" MX_PARTS_SUFFIX, taken->output);
    taken->path = mx_format("%s/" PREFIX "%s", taken->folder, token);
    taken->temporary = mx_format("%s/writing-%s", taken->folder, token);
    free(token);

    code = acquire(taken, notes, error);
    if (code == MX_OK)
        *lock = taken;
    else
        mx_lock_release(taken);
    return code;
}

void mx_lock_release(mx_lock *lock) {
    if (!lock)
        return;
    if (lock->beating)
        stop_beating(lock);
    unlink(lock->path);
    rmdir(lock->folder);
    free(lock->name);
    free(lock->output);
    free(lock->folder);
    free(lock->path);
    free(lock->temporary);
    free(lock);
}

mx_code mx_lock_check(const mx_lock *lock, mx_error *error) {
    double seconds;
    if (last_beat(lock->path, &seconds))
        return MX_OK;
    return mx_fail(error, MX_RUNTIME_FAILURE, "another job has taken over %s, or %s was removed", lock->name,
                   lock->folder);
}

const char *mx_lock_output(const mx_lock *lock) {
    return lock->output;
}

const char *mx_lock_folder(const mx_lock *lock) {
    return lock->folder;
}

const char *mx_lock_temporary(const mx_lock *lock) {
    return lock->temporary;
}
