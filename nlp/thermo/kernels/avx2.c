#include "nlp/thermo/kernels/avx2.h"

#include "nlp/thermo/kernels/table.h"

const mx_kernels mx_kernels_avx2 = KERNEL_TABLE("avx2");
