/* Joins a team and prints the kernels agreed on. It offers the set that its argument names and those below,
 * as an older processor would. */
#include <stdio.h>
#include <string.h>

#include "mpi/team.h"
#include "nlp/thermo/kernels.h"

static const mx_kernels avx512 = {.name = "avx512"}, avx2 = {.name = "avx2"}, portable = {.name = "portable"};
static const mx_kernels *const all[] = {&avx512, &avx2, &portable, NULL}, *const *offered = all;

/* In place of the library's. */
const mx_kernels *const *mx_kernels_available(void) {
    return offered;
}

int main(int argc, char **argv) {
    while (argc > 1 && offered[1] && strcmp((*offered)->name, argv[1]) != 0)
        offered++;
    mx_error error = {{0}};
    mx_team team = mx_team_join();
    mx_code code = mx_team_choose_kernels(&team, &error);
    printf("%d %s\n", code, code == MX_OK ? mx_kernels_choose()->name : error.message);
    mx_team_leave(&team, code, &error);
    return 0;
}
