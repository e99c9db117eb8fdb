/* The kernels of one instruction set, once its file has included this in double precision. */
#ifndef MX_NLP_THERMO_KERNELS_TABLE_H
#define MX_NLP_THERMO_KERNELS_TABLE_H

#include "nlp/thermo/kernels/expansion.h"
#include "nlp/thermo/kernels/pairing.h"
#include "nlp/thermo/kernels/tableau.h"

/* These only give starts, so they are compiled apart, in single precision. */
mx_substitute_kernel IN_SET(substitute);
mx_saturate_blocks_kernel IN_SET(saturate_blocks);
mx_flash_kernel IN_SET(flash);

#define KERNEL_TABLE(name)                                                                                   \
    {                                                                                                        \
        name, expand, curvature, potentials, pivot, multiply, largest_products, confine, find_least,         \
            IN_SET(substitute), IN_SET(saturate_blocks), IN_SET(flash)                                       \
    }

#endif
