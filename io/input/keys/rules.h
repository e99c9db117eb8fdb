/* The key `rules`: reading, checking and storing it. */
#ifndef MX_IO_INPUT_KEYS_RULES_H
#define MX_IO_INPUT_KEYS_RULES_H

#include "io/input/solvents/candidates.h"
#include "io/input/study/codec.h"

/* Once it is settled which candidates are kept. */
bool mx_rules_read(const mx_candidates *list);

/* On a valid study. Refuses it if the rules exclude every subset, and names the first rule that does so. */
bool mx_rules_check_some_allowed(const mx_loader *loader);

/* After the solvents. It stores `select` and `include` too. */
void mx_rules_code(mx_codec *io, json_t *root, mx_study *study);

#endif
