#include "nlp/thermo/kernels/avx2.h"

#include "nlp/bounds/family/kernels/loops.h"

const mx_family_kernels mx_family_kernels_avx2 = FAMILY_KERNEL_TABLE;
