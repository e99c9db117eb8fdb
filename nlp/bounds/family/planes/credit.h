/* A plane is exact only at the edges of its box, and few choices of members put a form near an edge. The
 * credit gives each member back what the plane loses further in: see docs/theory/family-bound.md. */
#ifndef MX_NLP_BOUNDS_FAMILY_PLANES_CREDIT_H
#define MX_NLP_BOUNDS_FAMILY_PLANES_CREDIT_H

#include "nlp/bounds/family/node.h"

/* Adds lines whose sum is at most concavity t (1 - t), where t runs from 0 to 1 as u runs along the span,
 * which must hold u's range. That is so but for a few roundings of the magnitude returned. */
double mx_credit_add(const mx_family *family, const mx_sheared *u, mx_interval span, double concavity,
                     double *lines);

#endif
