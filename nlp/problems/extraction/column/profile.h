/* A record holds only what leaves a column. These go between that and its stages. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_COLUMN_PROFILE_H
#define MX_NLP_PROBLEMS_EXTRACTION_COLUMN_PROFILE_H

#include "nlp/problems/extraction/column/workspace.h"

/* Sets the record's point. Its size and solvents must be set. */
void mx_extractor_to_record(const mx_extractor *column, const mx_cascade *cascade, mx_record *record);

/* Every stage like the record's two liquids, which for one stage is the record itself. */
void mx_extractor_sketch(const mx_extractor *column, const mx_record *record, mx_cascade *cascade);

/* The stages between the record's feed, solvent, extract and raffinate. False if no solution of the cascade
 * was found to end in those. The first starts from the record alone, and the second from what a search has
 * solved. */
bool mx_extractor_trace(const mx_extractor *column, const mx_record *record, mx_cascade *cascade);
bool mx_extractor_recall(mx_extractor_workspace *work, const mx_record *record, mx_cascade *cascade);

#endif
