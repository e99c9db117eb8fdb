/* A study's `feed`: read from its file, checked, and stored beside its compounds. */
#ifndef MX_IO_INPUT_KEYS_FEED_H
#define MX_IO_INPUT_KEYS_FEED_H

#include "core/inspection.h"
#include "io/input/solvents/compound.h"
#include "io/input/study/codec.h"

bool mx_feed_read(const mx_loader *loader, const mx_node *feed);
bool mx_feed_check(const mx_inspection *check);
void mx_feed_code(mx_codec *io, json_t *root, json_t *components, mx_study *study);

#endif
