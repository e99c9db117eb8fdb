#define SINGLE_PRECISION
#include "nlp/thermo/kernels/avx2.h"

#include "nlp/thermo/kernels/flash.h"
#include "nlp/thermo/kernels/saturation.h"
#include "nlp/thermo/kernels/substitution.h"
