/* What one search of a series adds to the study: a limit on a mean, or solvents that may not be used. */
#ifndef MX_ENUMERATE_SEARCH_RESTRICTION_H
#define MX_ENUMERATE_SEARCH_RESTRICTION_H

#include "core/base/bytes.h"
#include "core/study.h"

enum { MX_MAX_ANSWERS = 1000 };

/* A zeroed one adds nothing. */
typedef struct {
    int barred[MX_MAX_ANSWERS]; /* each with its equivalents */
    int barred_count;
    bool has_limit;
    mx_mean_limit limit;
    uint64_t number; /* tells the searches of a launch apart, also where they are restricted alike */
} mx_restriction;

bool mx_restriction_bars(const mx_restriction *self, const mx_study *study, int solvent);

/* A study that numbers solvents and subsets as the original does. It shares all with that but its solvents,
 * which the caller frees. The original must have room for one more limit, if one is added. */
mx_study mx_restriction_apply(const mx_restriction *self, const mx_study *study);

void mx_restriction_append(const mx_restriction *self, mx_bytes *message);
/* Takes it off the end of a message, and lowers the size. */
mx_restriction mx_restriction_detach(const void *message, size_t *size);

#endif
