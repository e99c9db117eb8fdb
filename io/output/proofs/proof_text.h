/* What may be said of a proof, for `certify`, `show`, `compare` and the report alike. A proof that was not
 * attempted shows nothing. */
#ifndef MX_IO_OUTPUT_PROOFS_PROOF_TEXT_H
#define MX_IO_OUTPUT_PROOFS_PROOF_TEXT_H

#include <jansson.h>

#include "core/base/error.h"
#include "core/proof.h"

/* Rounds a bound to the digits of mx_text_objective, away from the values that it admits, so that what is
 * printed is still a bound. CSV and JSON take mx_bound_state. */
double mx_proof_round_bound(const mx_study *study, double bound);

/* Subsets of all sizes that have no model, for want of parameters. */
uint64_t mx_proof_outside(const mx_study *study, const mx_proof *proof);
/* Whether that is all of them, so that nothing was examined. */
bool mx_proof_is_empty(const mx_study *study, const mx_proof *proof);

/* A new string that says why it is empty: "every subset lacks interaction parameters". */
char *mx_proof_why_empty(const mx_study *study);

/* Whether no blend of the record's size beats it. The proof may be NULL. */
bool mx_proof_covers_record(const mx_study *study, const mx_proof *proof, const mx_record *record);
/* Whether no blend of those sizes beats the objective, or for NaN is feasible. Sizes that the study lacks
 * are passed over, but one at least must have been examined. */
bool mx_proof_covers_sizes(const mx_study *study, const mx_proof *proof, int min_size, int max_size,
                           double objective);

/* A few words for a heading: "Proved optimal", "Not proved". They say if subsets lie outside. */
const char *mx_proof_label(const mx_study *study, const mx_proof *proof);

/* A new string to end a claim with: "" or ", leaving out 9 subsets that lack interaction parameters". It says
 * if rules apply. */
char *mx_proof_reservation(const mx_study *study, const mx_proof *proof);

/* A new JSON array of sentences on an attempted proof. The first can stand alone. */
json_t *mx_proof_sentences(const mx_study *study, const mx_proof *proof);

/* MX_BAD_INPUT unless the value of --gap is one that a proof can have. */
mx_code mx_proof_check_gap(double gap, mx_error *error);

/* After a sentence that lacks its full stop: what an open proof's bound leaves out, if anything. */
void mx_proof_append_unclosed(char **text, const mx_study *study);

#endif
