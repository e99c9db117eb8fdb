#ifndef MX_NLP_THERMO_KERNELS_ALL_H
#define MX_NLP_THERMO_KERNELS_ALL_H

#include "nlp/thermo/kernels/activity.h"
#include "nlp/thermo/kernels/expansion.h"
#include "nlp/thermo/kernels/flash.h"
#include "nlp/thermo/kernels/saturation.h"
#include "nlp/thermo/kernels/substitution.h"

#define KERNEL_TABLE(name)                                                                                   \
    { name, expand, curvature, potentials, substitute, saturate, flash }

#endif
