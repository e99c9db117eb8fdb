/* The blend that cleans a feed best in one equilibrium stage. It minimises
 * flow_weight S/F + carrier_weight x(extract, carrier) - solute_weight x(extract, solute). */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_STATEMENT_H
#define MX_NLP_PROBLEMS_EXTRACTION_STATEMENT_H

#include "core/problem.h"

#define MX_MIN_CARRIER_GAP 0.01 /* the raffinate's carrier fraction exceeds the extract's by this much */

/* The study's settings. */
enum {
    MX_FEED_FLOW,
    MX_MAX_RAFFINATE_SOLUTE,
    MX_MIN_RAFFINATE_CARRIER,
    MX_MAX_RAFFINATE_SOLVENT, /* on the solvents' total fraction */
    MX_MIN_MIXER_FRACTION,
    MX_FLOW_WEIGHT,
    MX_CARRIER_WEIGHT,
    MX_SOLUTE_WEIGHT,
};

/* A record's scalars, in the feed's unit; and its vectors, which are the two liquids. */
enum { MX_SOLVENT_FLOW, MX_RAFFINATE_FLOW };
enum { MX_EXTRACT, MX_RAFFINATE };

enum {
    MX_VIOLATES_FLOWS = MX_VIOLATES_OWN,
    MX_VIOLATES_MAX_RAFFINATE_SOLUTE,
    MX_VIOLATES_MIN_RAFFINATE_CARRIER,
    MX_VIOLATES_MAX_RAFFINATE_SOLVENT,
    MX_VIOLATES_MIN_MIXER_FRACTION,
};

#endif
