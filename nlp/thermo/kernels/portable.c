#include "nlp/thermo/kernels/portable.h"

#include "nlp/thermo/kernels/table.h"

const mx_kernels mx_kernels_portable = KERNEL_TABLE("portable");
