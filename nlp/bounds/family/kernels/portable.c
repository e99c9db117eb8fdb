#include "nlp/thermo/kernels/portable.h"

#include "nlp/bounds/family/kernels/loops.h"

const mx_family_kernels mx_family_kernels_portable = FAMILY_KERNEL_TABLE;
