/* The former names, until the code that prints has moved to the new ones. */
#include "io/output/results/distinct_ranking.h"
#define MX_DISTINCT_ABSENT MX_SHORTLIST_ABSENT
#define MX_DISTINCT_DAMAGED MX_SHORTLIST_DAMAGED
#define ipopt_failures flagged
