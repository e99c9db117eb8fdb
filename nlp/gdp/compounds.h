/* What UNIFAC needs to know of each compound, in a form that is linear in the choice of compound. */
#ifndef MX_NLP_GDP_COMPOUNDS_H
#define MX_NLP_GDP_COMPOUNDS_H

#include "core/study.h"
#include "nlp/bounds/arithmetic/interval.h"

/* The properties of a compound. A mixture's are their means, weighted by mole fraction. After these four
 * come, for each main group k, its area e_k and then b_k = sum over m of e_m psi(m, k). */
enum {
    MX_PROPERTY_VOLUME,   /* r */
    MX_PROPERTY_SIZE,     /* p: r, or r^(3/4) in the Dortmund model */
    MX_PROPERTY_AREA,     /* q */
    MX_PROPERTY_CONSTANT, /* c: the part of ln gamma that depends on the compound alone */
    MX_PROPERTY_GROUPS,
    MX_MAX_PROPERTIES = MX_PROPERTY_GROUPS + 2 * MX_MAX_MAIN_GROUP,
};

typedef struct {
    int solvent;  /* index into mx_study.solvents */
    char tag[32]; /* its number and what is plain of its name, for use in identifiers */
    double properties[MX_MAX_PROPERTIES];
} mx_candidate;

typedef struct {
    const mx_study *study;
    double temperature;
    bool known[MX_MAX_MAIN_GROUP + 1][MX_MAX_MAIN_GROUP + 1]; /* psi exists in both directions */
    int group_count, property_count;
    int main_groups[MX_MAX_MAIN_GROUP];
    double fixed[MX_MAX_FEED][MX_MAX_PROPERTIES];
    /* The solvents that lack no parameter when they are alone with the fixed compounds, in input order. */
    int candidate_count;
    mx_candidate *candidates;
} mx_compounds;

mx_compounds *mx_compounds_create(const mx_study *study, double temperature);
void mx_compounds_free(mx_compounds *compounds);

/* Whether two candidates can be in one mixture, because no parameter between them is missing. */
bool mx_compounds_compatible(const mx_compounds *compounds, int a, int b);

/* The candidate that is this solvent, or -1. */
int mx_compounds_candidate(const mx_compounds *compounds, int solvent);

/* The property itself, or an earlier one that always equals it and so stands for it. */
int mx_compounds_alias(const mx_compounds *compounds, int property);

/* The least and greatest value among the candidates and the fixed compounds. */
mx_interval mx_compounds_range(const mx_compounds *compounds, int property);

/* A new string such as "q_slot2" or "e7_extract". */
char *mx_compounds_property_name(const mx_compounds *compounds, int property, const char *owner);

/* The share of two candidates' area that is not in the same main groups: from 0, as for most isomers, to 1.
 */
double mx_compounds_dissimilarity(const mx_compounds *compounds, int first, int second);

#endif
