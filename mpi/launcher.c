#include "mpi/launcher.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"

extern char **environ;

/* 0 if it is not set. */
static long number_in(const char *variable) {
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

static bool begins(const char *text, const char *start) {
    return text && strncmp(text, start, strlen(start)) == 0;
}

/* Otherwise srun started a shell or a script, which may well give each copy work of its own. */
static bool is_slurm_task(void) {
    return getenv("SLURM_TASK_PID") ? number_in("SLURM_TASK_PID") == getpid() : !getenv("SLURM_PTY_PORT");
}

const char *mx_launcher_count_variable(void) {
    static const char *const variables[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PALS_LOCAL_SIZE"};
    for (size_t i = 0; i < MX_COUNT_OF(variables); i++)
        if (number_in(variables[i]) > 1)
            return variables[i];
    return number_in("SLURM_STEP_NUM_TASKS") > 1 && is_slurm_task() ? "SLURM_STEP_NUM_TASKS" : NULL;
}

/* The innermost launcher counts: mpirun may run inside a step of srun. */
static bool is_launched_alone(void) {
    if (getenv("OMPI_COMM_WORLD_SIZE"))
        return number_in("OMPI_COMM_WORLD_SIZE") == 1;
    if (getenv("PMI_SIZE"))
        return number_in("PMI_SIZE") == 1;
    return begins(getenv("PMIX_NAMESPACE"), "slurm.pmix") && !getenv("PMI_PORT") &&
           (number_in("SLURM_STEP_NUM_TASKS") == 1 || (getenv("SLURM_PTY_PORT") && !is_slurm_task()));
}

bool mx_launcher_has_peers(void) {
    static const char *const variables[] = {
        "OMPI_COMM_WORLD_SIZE", "PMIX_RANK",     "PMI_RANK", "PMI_FD", "PMI_PORT",
        "ALPS_APP_PE",          "FLUX_TASK_RANK"};
    for (size_t i = 0; i < MX_COUNT_OF(variables); i++)
        if (getenv(variables[i]))
            return !is_launched_alone();
#ifdef OPEN_MPI
    return false; /* it would abort */
#else
    return getenv("PALS_RANKID") || mx_launcher_count_variable(); /* Cray's and Intel's need no more */
#endif
}

void mx_launcher_forget(void) {
    static const char *const starts[] = {
        "PMIX_RANK=",     "PMIX_NAMESPACE=",  "PMIX_ID=",       "PMIX_SERVER_",
        "PMI_",           "OMPI_COMM_WORLD_", "OMPI_MCA_ess=",  "OMPI_MCA_ess_base_",
        "OMPI_MCA_orte_", "OMPI_MCA_pmix=",   "SLURM_STEP_ID=", "SLURM_NODELIST="};
    for (size_t i = 0; i < MX_COUNT_OF(starts); i++)
        for (char **entry = environ; *entry;) {
            if (!begins(*entry, starts[i])) {
                entry++;
                continue;
            }
            char *name = mx_format("%.*s", (int)strcspn(*entry, "="), *entry);
            unsetenv(name);
            free(name);
            entry = environ;
        }
}
