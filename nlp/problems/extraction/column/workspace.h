/* What the search for one subset's best column keeps: the cascade last solved, and earlier ones to start
 * from. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_COLUMN_WORKSPACE_H
#define MX_NLP_PROBLEMS_EXTRACTION_COLUMN_WORKSPACE_H

#include "nlp/problems/extraction/column/cascade.h"
#include "nlp/problems/extraction/nlp.h"

enum { MX_KNOWN_CASCADES = MX_MAX_SEEDS + 200 };

typedef struct {
    mx_stage_limits one_stage; /* first, where the NLP of one stage looks for it */
    mx_extractor column;
    int limit_count;
    mx_extraction_limit limits[MX_MAX_EXTRACTION_LIMITS];

    bool met_obstacle; /* a seed has a third liquid, or a cascade could not be found or followed */

    bool solved; /* so that the next two are set */
    mx_cascade current;
    mx_cascade_slopes slopes;

    int remembered; /* the newest take the places of the oldest */
    mx_cascade known[MX_KNOWN_CASCADES];
} mx_extractor_workspace;

/* Starts on the subproblem's subset, and forgets every other. */
void mx_extractor_begin(mx_subproblem *subproblem);
void mx_extractor_remember(mx_extractor_workspace *work, const mx_cascade *cascade);

/* The one that was last remembered at these flows, to rounding; or NULL. */
const mx_cascade *mx_extractor_remembered(const mx_extractor_workspace *work, const double *solvents);

/* Makes the solution at these solvent flows the current one. If there is none, changes nothing. */
bool mx_extractor_move(mx_extractor_workspace *work, const double *solvents);

#endif
