/* cmocka with the headers that it needs first, and a comparison that NaN cannot pass.
 * Tests run in a scratch folder; the environment variable MIXENUM_SOURCE names the top of the source tree. */
#ifndef MX_TESTS_SUPPORT_CHECK_H
#define MX_TESTS_SUPPORT_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static inline void mx_check_near(double actual, double expected, double tolerance, const char *file,
                                 int line) {
    if (!(fabs(actual - expected) <= tolerance)) {
        print_error("%.15g differs from %.15g by more than %g\n", actual, expected, tolerance);
        _fail(file, line);
    }
}

#define assert_near(actual, expected, tolerance)                                                             \
    mx_check_near(actual, expected, tolerance, __FILE__, __LINE__)

#endif
