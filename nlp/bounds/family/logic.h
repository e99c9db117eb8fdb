/* A study's rules, applied to the sets of a family's slots. */
#ifndef MX_NLP_BOUNDS_FAMILY_LOGIC_H
#define MX_NLP_BOUNDS_FAMILY_LOGIC_H

#include "nlp/bounds/family/node.h"

/* Removes each member that breaks a rule whatever the other slots hold. Returns whether there were any. */
bool mx_logic_remove_breakers(mx_family *family);

/* The first rule that the point's members break, or -1. */
int mx_logic_first_broken(const mx_family *family, const mx_family_point *point);

/* Splits the loaded node by who is in a set of a rule that its centre breaks. False, with nothing changed, if
 * no slot that the centre could mend it in has members on both sides. */
bool mx_logic_branch(mx_family *family, int rule, mx_family_node *sibling);

#endif
