/* Warnings about a range under `select` or `limits` that is valid, but may not say what its writer meant. */
#ifndef MX_IO_INPUT_KEYS_SELECT_DOUBTS_H
#define MX_IO_INPUT_KEYS_SELECT_DOUBTS_H

#include "io/input/solvents/properties.h"

/* A bare bound beside one in another unit, or far from every value of the study's property. */
void mx_select_doubt_bounds(const mx_candidates *list, const mx_property_source *source, int property,
                            const mx_node *entry, const double *range);

/* A limit on the mean of flash, boiling or melting points. */
void mx_select_doubt_mean(const mx_loader *loader, const mx_property_source *source, const mx_node *entry);

#endif
