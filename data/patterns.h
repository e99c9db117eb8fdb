/* The rules that turn a structure into subgroups. Read them through chemistry/assign.h. */
#ifndef MX_DATA_PATTERNS_H
#define MX_DATA_PATTERNS_H

typedef struct {
    const char *unifac, *dortmund; /* the subgroup's name; NULL if the rule is not for that model */
    const char *pattern;           /* chemistry/pattern.h */
    int extra_copies;              /* of the subgroup in one match, where two share an atom */
} mx_group_rule;

/* From the highest priority to the lowest. */
extern const mx_group_rule mx_group_rules[];
extern const int mx_group_rule_count;

#endif
