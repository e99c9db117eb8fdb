#include "io/results/disk/owner.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Fields of /proc/PID/stat, numbered as in proc(5). */
enum { STATE_FIELD = 3, PARENT_FIELD = 4, START_FIELD = 22 };

static bool read_line(const char *path, char *line, int capacity) {
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    bool read = fgets(line, capacity, file) != NULL;
    fclose(file);
    line[read ? strcspn(line, "\n") : 0] = '\0';
    return read;
}

/* Fills in the parent and the start. Returns the state's letter, or 0 if the process is not listed. */
static char inspect(mx_owner *owner) {
    char path[64], line[1024], state = 0;
    snprintf(path, sizeof path, "/proc/%ld/stat", owner->process);
    const char *space = read_line(path, line, sizeof line) ? strrchr(line, ')') : NULL;
    for (int field = STATE_FIELD; space && field <= START_FIELD; field++) {
        space = strchr(space + 1, ' ');
        if (space && field == STATE_FIELD)
            state = space[1];
        if (space && field == PARENT_FIELD)
            owner->parent = strtol(space, NULL, 10);
        if (space && field == START_FIELD)
            owner->start_ticks = strtol(space, NULL, 10);
    }
    return state;
}

mx_owner mx_owner_self(void) {
    mx_owner self = {.host = "unknown", .process_table = "unknown", .process = getpid()};
    char boot[48], space[48] = "", listed_as[24] = "";
    gethostname(self.host, sizeof self.host - 1);
    /* In a container, /proc may list another namespace's processes. */
    if (readlink("/proc/self", listed_as, sizeof listed_as - 1) > 0 &&
        strtol(listed_as, NULL, 10) == self.process && inspect(&self) &&
        read_line("/proc/sys/kernel/random/boot_id", boot, sizeof boot) &&
        readlink("/proc/self/ns/pid", space, sizeof space - 1) > 0)
        snprintf(self.process_table, sizeof self.process_table, "%s/%s", boot, space);
    return self;
}

mx_owner_state mx_owner_examine(const mx_owner *owner) {
    mx_owner self = mx_owner_self(), now = *owner;
    if (strcmp(self.process_table, "unknown") == 0 || strcmp(owner->process_table, self.process_table) != 0 ||
        strcmp(owner->host, self.host) != 0 || owner->process <= 0)
        return MX_OWNER_ELSEWHERE;
    char state = inspect(&now);
    if (!state) /* /proc may hide other users' processes */
        return kill((pid_t)owner->process, 0) != 0 && errno == ESRCH ? MX_OWNER_DEAD : MX_OWNER_ELSEWHERE;
    if (state == 'Z' || state == 'X' || now.start_ticks != owner->start_ticks)
        return MX_OWNER_DEAD;
    return now.parent == owner->parent ? MX_OWNER_ALIVE : MX_OWNER_ORPHANED;
}

int mx_owner_write(const mx_owner *owner, const char *path) {
    FILE *file = fopen(path, "wx");
    if (!file)
        return errno;
    fprintf(file, "%s %s %ld %ld %ld\n", owner->host, owner->process_table, owner->process, owner->parent,
            owner->start_ticks);
    return fclose(file) == 0 ? 0 : errno;
}

mx_owner mx_owner_read(const char *path) {
    mx_owner owner = {0};
    char line[512];
    int length = 0;
    if (!read_line(path, line, sizeof line) ||
        sscanf(line, "%127s %127s%n", owner.host, owner.process_table, &length) != 2)
        return (mx_owner){.host = "an unknown host"};
    char *rest = line + length;
    owner.process = strtol(rest, &rest, 10);
    owner.parent = strtol(rest, &rest, 10);
    owner.start_ticks = strtol(rest, &rest, 10);
    return owner;
}
