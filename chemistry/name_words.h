/* What can be told from the words of a chemical's name, without knowing the chemical. */
#ifndef MX_CHEMISTRY_NAME_WORDS_H
#define MX_CHEMISTRY_NAME_WORDS_H

#include <stdbool.h>

#include "core/base/suggest.h"

/* Whether it is made of the usual roots and endings, as 3-octanol and oleyl alcohol are, and ethanl is not.
 */
bool mx_name_is_well_formed(const char *name);

/* Whether the text is the name without its locants: dichloroethane for 1,2-dichloroethane. */
bool mx_name_has_stem(const char *name, const char *text);

/* Whether the last word makes a derivative of whatever is named before it, as "2-methoxy" does. */
bool mx_name_ends_in_substituent(const char *name);
/* The same for an acid or an alcohol, as "ethyl ester" does. */
bool mx_name_ends_in_class(const char *name);

/* As mx_suggest_offer, for chemicals. Their names lie so close that a near one is offered only for a word
 * that is misspelt, or that lacks its locants. */
void mx_suggest_chemical(mx_suggestions *suggestions, const char *candidate);

#endif
