/* Identifies a process in a way that outlasts the reuse of its number. */
#ifndef MX_IO_RESULTS_DISK_OWNER_H
#define MX_IO_RESULTS_DISK_OWNER_H

#include <stdbool.h>

typedef struct {
    char host[128];
    char process_table[128]; /* the boot and the process namespace; "unknown" without Linux's /proc */
    long process, parent, start_ticks;
} mx_owner;

typedef enum {
    MX_OWNER_ELSEWHERE, /* or not to be told from here */
    MX_OWNER_DEAD,
    MX_OWNER_ORPHANED, /* as a rank is for a moment when its launcher has been killed */
    MX_OWNER_ALIVE,
} mx_owner_state;

mx_owner mx_owner_self(void);
mx_owner_state mx_owner_examine(const mx_owner *owner);

/* Creates the file, which must not exist. Returns 0 or an errno value. */
int mx_owner_write(const mx_owner *owner, const char *path);
/* A file that cannot be read gives an owner elsewhere. */
mx_owner mx_owner_read(const char *path);

#endif
