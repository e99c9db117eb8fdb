/* One job at a time on an output, without flock. A job creates a lock file of its own in the
 * output's parts folder, touches it twice a second, and goes ahead if no other such file has a living owner.
 * On the same host the process table tells; from elsewhere, whether the file is touched within 10 s. */
#ifndef MX_IO_RESULTS_DISK_LOCK_H
#define MX_IO_RESULTS_DISK_LOCK_H

#include <stdio.h>

#include "core/base/error.h"

typedef struct mx_lock mx_lock;

/* Makes the parts folder, and clears it of dead jobs' temporary files. MX_BAD_INPUT if the output cannot be
 * written or another job has it. A wait is explained on `notes`. */
mx_code mx_lock_take(const char *output, FILE *notes, mx_lock **lock, mx_error *error);

/* Also removes the folder if it is empty. NULL is allowed. */
void mx_lock_release(mx_lock *lock);

/* Fails if this job was suspended for so long that another took over. To be asked before each rename. */
mx_code mx_lock_check(const mx_lock *lock, mx_error *error);

const char *mx_lock_output(const mx_lock *lock); /* with links followed */
const char *mx_lock_folder(const mx_lock *lock);
const char *mx_lock_temporary(const mx_lock *lock); /* a name in the folder that is this job's alone */

#endif
