/* A study's solid `solute`: read from its file, checked, and stored. io/input/solid/ has its
 * measurements and its fit. */
#ifndef MX_IO_INPUT_KEYS_SOLID_H
#define MX_IO_INPUT_KEYS_SOLID_H

#include "core/inspection.h"
#include "io/input/solvents/compound.h"
#include "io/input/study/codec.h"

extern const char *const mx_solid_keys[]; /* `name` first; ended by NULL */
bool mx_solid_read(const mx_loader *loader, const mx_node *solute);
bool mx_solid_check(const mx_inspection *check);
void mx_solid_code(mx_codec *io, json_t *root, mx_study *study);

#endif
