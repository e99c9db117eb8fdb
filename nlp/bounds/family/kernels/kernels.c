#include "nlp/bounds/family/kernels/kernels.h"

#include "config.h"
#include "nlp/thermo/kernels.h"

extern const mx_kernels mx_kernels_portable;
extern const mx_family_kernels mx_family_kernels_portable, mx_family_kernels_avx2;

/* Most slots hold too few members to fill a vector of AVX-512, so that choice takes AVX2's. */
const mx_family_kernels *mx_family_kernels_choose(void) {
#ifdef HAVE_X86_KERNELS
    if (mx_kernels_choose() != &mx_kernels_portable)
        return &mx_family_kernels_avx2;
#endif
    return &mx_family_kernels_portable;
}
