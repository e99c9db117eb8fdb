/* Where to split a family. */
#ifndef MX_NLP_BOUNDS_FAMILY_BRANCH_H
#define MX_NLP_BOUNDS_FAMILY_BRANCH_H

#include "nlp/bounds/family/planes/planes.h"

/* Splits the amount or the set that is most to blame. The node keeps the part that is nearer to its centre.
 */
void mx_family_branch(mx_family *family, const mx_blame *blame, mx_family_node *sibling);

#endif
