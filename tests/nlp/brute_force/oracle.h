/* The verdict of brute force on a solver's answer. */
#ifndef MX_TESTS_NLP_BRUTE_FORCE_ORACLE_H
#define MX_TESTS_NLP_BRUTE_FORCE_ORACLE_H

#include "core/base/error.h"
#include "tests/nlp/brute_force/subject.h"

enum { MX_BRUTE_RANDOM_STARTS = 40 }; /* of the full stability test */

/* Whether an optimal record meets every equation and constraint. If not, `fault` says which it breaks. */
bool mx_brute_recheck(mx_brute_subject *subject, const mx_record *record, mx_error *fault);
/* Whether its two stability flags are right. */
bool mx_brute_recheck_flags(mx_brute_subject *subject, const mx_record *record, mx_error *fault);

/* By how much two objectives near this one may differ: 1e-6 relative. The extraction objective is a
 * difference that can pass through zero, so there it is never less than 1e-8. */
double mx_brute_tolerance(const mx_study *study, double objective);

/* Whether a feasible point beats the answer by more than the tolerance; any beats an infeasible answer.
 * Searches a grid, `density` times the usual size, then climbs from the answer and from its best rival. */
bool mx_brute_find_better(mx_brute_subject *subject, const mx_record *answer, int density, mx_record *better);

/* All of the above: NULL if the answer stands, or a word for the kind of miss. The subject is NULL if
 * parameters are missing. Density 0 leaves out the search. `better` is optimal if the search found a point.
 */
const char *mx_brute_judge(mx_brute_subject *subject, const mx_record *answer, int density, mx_record *better,
                           mx_error *fault);

/* To standard output, as YAML comments. */
void mx_brute_print(const mx_study *study, const char *label, const mx_record *record);

#endif
