#define SINGLE_PRECISION
#include "nlp/thermo/kernels/portable.h"

#include "nlp/thermo/kernels/flash.h"
#include "nlp/thermo/kernels/saturation.h"
#include "nlp/thermo/kernels/substitution.h"
