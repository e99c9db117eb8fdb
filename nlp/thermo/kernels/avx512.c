#include "nlp/thermo/kernels/avx512.h"

#include "nlp/thermo/kernels/table.h"

const mx_kernels mx_kernels_avx512 = KERNEL_TABLE("avx512");
