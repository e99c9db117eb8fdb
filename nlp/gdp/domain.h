/* The compositions that a liquid may have, as the convex hull of a few mixtures, and bounds that hold over
 * it. docs/theory/formulations.md derives those of ln gamma. */
#ifndef MX_NLP_GDP_DOMAIN_H
#define MX_NLP_GDP_DOMAIN_H

#include "nlp/gdp/compounds.h"

typedef struct mx_gdp_domain mx_gdp_domain;

enum { MX_EVERY_CANDIDATE = -1 };

/* The mixtures of the fixed compounds, each within its limits, with one candidate or with every one. */
mx_gdp_domain *mx_gdp_domain_create(const mx_compounds *compounds, const mx_interval *limits, int candidate);
void mx_gdp_domain_free(mx_gdp_domain *domain);

/* Of a property's mean. */
mx_interval mx_gdp_domain_range(const mx_gdp_domain *domain, int property);

/* Of the mean area over the mean volume. */
mx_interval mx_gdp_domain_area_by_volume(const mx_gdp_domain *domain);

/* Of the compound with these properties, rounded outwards to hundredths. Not finite if psi overflows. */
mx_interval mx_gdp_domain_ln_gamma(const mx_gdp_domain *domain, const double *own);

#endif
