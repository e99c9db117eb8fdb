/* The parts of a study file, in the order in which they are read. Each returns false after setting the error.
 */
#ifndef MX_IO_INPUT_SECTIONS_H
#define MX_IO_INPUT_SECTIONS_H

#include "io/input/compound.h"

/* The fixed compounds and the problem's settings. */
bool mx_read_solubility(const mx_loader *loader);
bool mx_read_extraction(const mx_loader *loader);

/* solvents, exclude, require and bounds. */
bool mx_read_solvents(const mx_loader *loader);

/* The published parameters among the study's main groups, then its `interactions` table. */
bool mx_read_interactions(const mx_loader *loader);

/* The rows of a solvent table. The caller frees them, on failure too, and their places borrow the path. */
bool mx_read_solvent_table(const mx_loader *loader, const char *path, mx_written_compound **rows, int *count);

#endif
