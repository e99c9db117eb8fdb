/* Two liquids in equilibrium on a line through a given mixture. The raffinate is the one richer in carrier.
 */
#ifndef MX_TESTS_NLP_BRUTE_FORCE_FLASH_H
#define MX_TESTS_NLP_BRUTE_FORCE_FLASH_H

#include "tests/nlp/brute_force/tangent_plane.h"

typedef struct {
    double ln_k[MX_MAX_COMPONENTS]; /* ln(extract / raffinate) */
    double extract[MX_MAX_COMPONENTS], raffinate[MX_MAX_COMPONENTS];
    double extract_share; /* outside 0 to 1 if the mixture lies beyond the end of the tie line */
} mx_brute_split;

/* Starts from split->ln_k. False unless it converges to two different liquids. */
bool mx_brute_flash_from(const mx_brute_mixture *mixture, int carrier, const double *mixed,
                         mx_brute_split *split);

/* The same, then tries the table's best new liquid in place of either, or as the first split of the mixture.
 * `guess` may be NULL. */
bool mx_brute_flash(const mx_brute_liquid *liquid, int carrier, const double *mixed,
                    const mx_brute_split *guess, mx_brute_split *split);

#endif
