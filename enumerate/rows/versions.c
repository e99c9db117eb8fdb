#include "enumerate/rows/versions.h"

#include "config.h"

#include <stdio.h>

#include "nlp/solvers/ipopt/ipopt.h"
#include "nlp/thermo/kernels.h"

mx_versions mx_versions_now(void) {
    mx_versions versions = {.mixenum = PACKAGE_VERSION};
    snprintf(versions.ipopt, sizeof versions.ipopt, "%s", mx_ipopt_version());
    snprintf(versions.kernels, sizeof versions.kernels, "%s", mx_kernels_choose()->name);
    return versions;
}
