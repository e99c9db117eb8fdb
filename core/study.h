/* A resolved study: everything needed to solve it, with no reference to files or built-in tables.
 * io/input/ validates it once; the other folders trust it. Fractions are mole fractions. */
#ifndef MX_CORE_STUDY_H
#define MX_CORE_STUDY_H

#include <stdbool.h>

enum {
    MX_MAX_SIZE = 8, /* solvents in a subset */
    MX_MAX_FEED = 8, /* components of an extraction feed */
    MX_MAX_COMPONENTS = MX_MAX_FEED + MX_MAX_SIZE,
    MX_MAX_COMPOUND_GROUPS = 24, /* distinct subgroups in a compound */
    MX_MAX_MAIN_GROUP = 99,      /* the highest published main-group number */
    MX_NAME_CAPACITY = 256,      /* bytes of UTF-8, with the terminator */
    MX_GROUP_NAME_CAPACITY = 24,
};

#define MX_GAS_CONSTANT 8.314462618 /* J/(mol K) */
#define MX_STABILITY_TOLERANCE 1e-7 /* how far below 0 a tangent-plane distance may go */
#define MX_RECHECK_TOLERANCE 1e-7   /* on every equation and constraint of an optimal row */
#define MX_MIN_CARRIER_GAP 0.01     /* the raffinate's carrier fraction exceeds the extract's by this much */

typedef enum { MX_PROBLEM_SOLUBILITY, MX_PROBLEM_EXTRACTION } mx_problem_kind;
typedef enum { MX_MODEL_UNIFAC, MX_MODEL_DORTMUND } mx_model;
typedef enum { MX_MISCIBILITY_STABLE, MX_MISCIBILITY_PAIRWISE, MX_MISCIBILITY_NONE } mx_miscibility;

/* The spellings in study files, indexed by the enums above and ended by NULL. */
extern const char *const mx_problem_names[];
extern const char *const mx_model_names[];
extern const char *const mx_miscibility_names[];

typedef struct {
    int number; /* as published */
    char name[MX_GROUP_NAME_CAPACITY];
    int main_group; /* as published, 1 to MX_MAX_MAIN_GROUP */
    double volume;  /* R */
    double area;    /* Q */
} mx_subgroup;

typedef struct {
    mx_subgroup subgroup;
    int count;
} mx_group;

typedef struct {
    char name[MX_NAME_CAPACITY];
    double molar_mass; /* g/mol, from the groups */
    int group_count;
    mx_group groups[MX_MAX_COMPOUND_GROUPS]; /* distinct, by ascending subgroup number */
} mx_compound;

typedef struct {
    mx_compound compound;
    bool required;               /* in every subset */
    double min_blend, max_blend; /* bounds on its solute-free fraction wherever it is used; 0 and 1 if free */
} mx_solvent;

/* psi(from, to) = exp(-(a + b T + c T^2) / T) */
typedef struct {
    int from, to; /* different main groups */
    double a, b, c;
} mx_interaction;

typedef struct {
    double melting_point;      /* K */
    double enthalpy_of_fusion; /* J/mol */
    mx_miscibility miscibility;
    bool minimize;
} mx_solubility_settings;

/* The objective is flow_weight S/F + carrier_weight x(extract, carrier) - solute_weight x(extract, solute).
 */
typedef struct {
    double feed_flow;
    double feed_fractions[MX_MAX_FEED]; /* positive, summing to 1, in the order of mx_study.fixed */
    int carrier;                        /* index into mx_study.fixed */
    double max_raffinate_solute;
    double min_raffinate_carrier;
    double max_raffinate_solvent; /* on the solvents' total fraction in the raffinate; 1 if free */
    double min_mixer_fraction;
    double flow_weight, carrier_weight, solute_weight; /* the first is positive, the others at least 0 */
} mx_extraction_settings;

typedef struct {
    char name[64];
    char value[MX_NAME_CAPACITY]; /* as written; the Ipopt adapter finds its type */
} mx_ipopt_option;

typedef struct {
    mx_problem_kind problem;
    mx_model model;
    double temperature; /* K */

    /* The compounds in every mixture: the solute alone, or the feed in input order. */
    int fixed_count;
    mx_compound fixed[MX_MAX_FEED];
    int solute; /* index into fixed */

    int solvent_count;
    mx_solvent *solvents; /* after `exclude`, in input order */
    int min_size, max_size;
    double min_fraction; /* of each solvent: in the saturated solution, or in the extraction's blend */

    mx_solubility_settings solubility;
    mx_extraction_settings extraction;

    /* Every known ordered pair among the compounds' main groups, overrides applied. The rest are missing. */
    int interaction_count;
    mx_interaction *interactions;

    int ipopt_option_count;
    mx_ipopt_option *ipopt_options;
} mx_study;

/* Frees the three arrays and zeroes the study. */
void mx_study_free(mx_study *study);

/* Whether objective a is strictly better than b. NaN is worse than any number. */
bool mx_study_prefers(const mx_study *study, double a, double b);

/* NULL if the parameter is missing. */
const mx_interaction *mx_study_interaction(const mx_study *study, int from, int to);

#endif
