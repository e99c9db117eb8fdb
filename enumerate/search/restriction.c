#include "enumerate/search/restriction.h"

#include <stddef.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/limits.h"

/* Of all that follows the barred solvents. */
#define TAIL_BYTES (sizeof(mx_restriction) - offsetof(mx_restriction, barred_count))

bool mx_restriction_bars(const mx_restriction *self, const mx_study *study, int solvent) {
    for (int k = 0; k < self->barred_count; k++)
        if (mx_study_cannot_tell(study, self->barred[k], solvent))
            return true;
    return false;
}

mx_study mx_restriction_apply(const mx_restriction *self, const mx_study *study) {
    mx_study restricted = *study;
    restricted.solvents = mx_allocate((size_t)study->solvent_count, sizeof *study->solvents);
    for (int i = 0; i < study->solvent_count; i++) {
        restricted.solvents[i] = study->solvents[i];
        restricted.solvents[i].rule_sets[0] |= (uint64_t)mx_restriction_bars(self, study, i)
                                               << study->rule_count;
    }
    if (self->barred_count > 0)
        restricted.rules[restricted.rule_count++] = (mx_rule){MX_RULE_COUNT, 0, 0, "no earlier main solvent"};
    if (self->has_limit)
        restricted.limits[restricted.limit_count++] = self->limit;
    return restricted;
}

void mx_restriction_append(const mx_restriction *self, mx_bytes *message) {
    mx_bytes_append(message, self->barred, (size_t)self->barred_count * sizeof *self->barred);
    mx_bytes_append(message, (const char *)self + sizeof *self - TAIL_BYTES, TAIL_BYTES);
}

mx_restriction mx_restriction_detach(const void *message, size_t *size) {
    mx_restriction self = {0};
    *size -= TAIL_BYTES;
    memcpy((char *)&self + sizeof self - TAIL_BYTES, (const char *)message + *size, TAIL_BYTES);
    size_t barred_bytes = (size_t)self.barred_count * sizeof *self.barred;
    *size -= barred_bytes;
    memcpy(self.barred, (const char *)message + *size, barred_bytes);
    return self;
}
