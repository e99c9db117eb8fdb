#ifndef MX_CORE_BASE_CLOCK_H
#define MX_CORE_BASE_CLOCK_H

/* Seconds on a monotonic clock with an arbitrary origin. */
double mx_clock_seconds(void);

#endif
