/* A resolved study: everything needed to solve it, with no reference to files or built-in tables.
 * io/input/ validates it once; the other folders trust it. Fractions are mole fractions. */
#ifndef MX_CORE_STUDY_H
#define MX_CORE_STUDY_H

#include <stdbool.h>
#include <stdint.h>

enum {
    MX_MAX_SIZE = 8, /* solvents in a subset */
    MX_MAX_FEED = 8, /* components of a feed */
    MX_MAX_COMPONENTS = MX_MAX_FEED + MX_MAX_SIZE,
    MX_MAX_COMPOUND_GROUPS = 24,         /* distinct subgroups in a compound */
    MX_MAX_MAIN_GROUP = 99,              /* the highest published main-group number */
    MX_FITTED_GROUP = MX_MAX_MAIN_GROUP, /* a fitted solute's; original UNIFAC has none of that number */
    MX_NAME_CAPACITY = 256,              /* bytes of UTF-8, with the terminator */
    MX_GROUP_NAME_CAPACITY = 24,
    MX_MAX_SETTINGS = 12,        /* keys of a problem's own */
    MX_MAX_STUDY_PROPERTIES = 8, /* that `select` and `limits` name */
    MX_MAX_MEAN_LIMITS = 12,
    MX_MAX_STUDY_RULES = 64, /* each has a bit in mx_solvent.rule_sets */
    MX_MAX_MEASUREMENTS = 500,
};

#define MX_GAS_CONSTANT 8.314462618  /* J/(mol K) */
#define MX_STABILITY_TOLERANCE 1e-7  /* how far below 0 a tangent-plane distance may go */
#define MX_RECHECK_TOLERANCE 1e-7    /* on every equation and constraint of an optimal row */
#define MX_FITTED_TEMPERATURE 298.15 /* K: T0, about which a fitted solute is described */

typedef struct mx_problem mx_problem; /* core/problem.h */
typedef struct mx_fit mx_fit;         /* core/fit.h */
typedef enum {
    MX_MODEL_UNIFAC,
    MX_MODEL_DORTMUND,
    MX_MODEL_UNIFAC2,
    MX_MODEL_DORTMUND2,
    MX_MODEL_FITTED
} mx_model;
typedef enum { MX_MISCIBILITY_STABLE, MX_MISCIBILITY_PAIRWISE, MX_MISCIBILITY_NONE } mx_miscibility;

/* The spellings in study files, indexed by the enums above and ended by NULL. */
extern const char *const mx_model_names[];
extern const char *const mx_miscibility_names[];
extern const char *const mx_sense_names[]; /* indexed by mx_study.minimize */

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
    bool from_smiles;                        /* the groups were assigned from a structure */
    /* A solvent's contact with a fitted solute is multiplied by exp([0] + [1] mx_fitted_coldness). */
    double correction[2];
} mx_compound;

/* How well the training of the model `fitted` covers a solvent. One that was measured in is never the last.
 */
typedef enum { MX_TRAINED, MX_INTERPOLATED, MX_EXTRAPOLATED } mx_coverage;

typedef struct {
    mx_compound compound;
    bool required;               /* in every subset */
    double min_blend, max_blend; /* bounds on its solute-free fraction wherever it is used; 0 and 1 if free */
    double properties[MX_MAX_STUDY_PROPERTIES]; /* finite, indexed as the study's */
    double melting_point, boiling_point;        /* K, at 1 atm; 0 if unknown */
    double density;                             /* kg/m3, of the liquid near 25 C; 0 if unknown */
    bool water_miscible;                        /* known to mix with water in any ratio */
    uint64_t rule_sets[2];                      /* bit r: it is in the first, or the second, set of rule r */
    mx_coverage coverage;
} mx_solvent;

typedef struct {
    char name[64], unit[24]; /* as the user wrote them; the unit may be "" */
    bool higher_is_better;   /* as far as the study shows: for plots */
} mx_property;

/* One side of a limit on a mean over the solute-free blend, weighted by mass: see core/limits.h. */
typedef struct {
    int property; /* the mean is of this property, */
    int solvent;  /* unless this is not -1: then it is this solvent's mass fraction */
    bool is_max;
    double value;
    bool by_volume; /* of a solvent's fraction: it is of the volumes before mixing instead */
} mx_mean_limit;

typedef enum {
    MX_RULE_COUNT,    /* from at_least to at_most solvents of the first set */
    MX_RULE_THEN,     /* with any of the first set, one of the second */
    MX_RULE_THEN_NOT, /* with any of the first set, none of the second */
} mx_rule_kind;

/* Which solvents may be used together: see core/rules.h. */
typedef struct {
    mx_rule_kind kind;
    int at_least, at_most;       /* from 0 to MX_MAX_SIZE + 1 */
    char text[MX_NAME_CAPACITY]; /* as the study file has it, on one line; cut short if it is long */
} mx_rule;

/* psi(from, to) = exp(-(a + b T + c T^2) / T) */
typedef struct {
    int from, to; /* different main groups */
    double a, b, c;
    bool predicted; /* by a complete table, where the published one has none */
} mx_interaction;

/* What is known of a solubility: its value, or only a limit, as in "<0.1". */
typedef enum { MX_UNCENSORED, MX_LESS_THAN, MX_MORE_THAN } mx_censoring;

typedef struct {
    char solvent[MX_NAME_CAPACITY];  /* "a + b", for showing */
    int size, solvents[MX_MAX_SIZE]; /* indices into mx_solid.solvents */
    double blend[MX_MAX_SIZE], temperature, mole_fraction;
    mx_censoring censoring;
    /* Under the model `fitted`, its ln x less the model's; otherwise its ln(x gamma) less the solid's ln
     * activity. 0 for a limit that the model keeps. */
    double residual;
    bool surprising; /* a fit's prior and the other measurements make it very unlikely */
} mx_measurement;

typedef struct {
    double melting_point;      /* K; with measurements or a fit, this and the next may be 0 for none */
    double enthalpy_of_fusion; /* J/mol */

    int measurement_count, solvent_count;
    mx_measurement *measurements;
    mx_solvent *solvents; /* that they name, candidates or not. Without a fit, only their names are kept */

    /* With measurements and no fit, the mean of their ln(x gamma) is the ln activity at this temperature. */
    double measured_ln_activity, measured_temperature;
    mx_fit *fit; /* NULL unless the model is `fitted` */
} mx_solid;

typedef struct {
    char name[64];
    char value[MX_NAME_CAPACITY]; /* as written; the Ipopt adapter finds its type */
} mx_ipopt_option;

typedef struct {
    const mx_problem *problem;
    mx_model model;
    double temperature; /* K */

    /* The compounds in every mixture: the solute alone, or the feed in input order. */
    int fixed_count;
    mx_compound fixed[MX_MAX_FEED];
    int solute;                         /* index into fixed */
    mx_solid solid;                     /* the solute, unless it is in a feed */
    int carrier;                        /* of a feed: index into fixed */
    double feed_fractions[MX_MAX_FEED]; /* positive, summing to 1, in the order of fixed */
    double max_recovery[MX_MAX_FEED];   /* the most of each that may be taken from the feed; 0 for no limit */

    int solvent_count;
    mx_solvent *solvents; /* after `exclude`, in input order */
    bool whole_library;   /* they are the built-in library, which grows; not stored */
    bool uses_volumes;    /* a bound or the objective does, so every solvent has a density */
    int min_size, max_size;
    double min_fraction; /* of each solvent: in the problem's floor_stream */

    int property_count, limit_count;
    mx_property properties[MX_MAX_STUDY_PROPERTIES];
    mx_mean_limit limits[MX_MAX_MEAN_LIMITS];

    int rule_count;
    mx_rule rules[MX_MAX_STUDY_RULES];
    /* `select` and `include`, written as a rule's text is, or "". Only for showing: the solvents are chosen.
     */
    char select[2 * MX_NAME_CAPACITY], include[2 * MX_NAME_CAPACITY];

    bool minimize;
    double origin; /* the problem's */
    mx_miscibility miscibility;
    double settings[MX_MAX_SETTINGS]; /* indexed as the problem's keys */
    bool by_mass[MX_MAX_SETTINGS];    /* that setting is a mass fraction */

    /* Every known ordered pair among the compounds' main groups, overrides applied. The rest are missing. */
    int interaction_count;
    mx_interaction *interactions;

    int ipopt_option_count;
    mx_ipopt_option *ipopt_options;

    char
        *warnings; /* the lines that reading it gave, or NULL. Files keep them apart, since they fix no row */
} mx_study;

/* What a mole of the solvent weighs in g, or fills in mL. For the second its density must be known. */
static inline double mx_solvent_measure(const mx_solvent *solvent, bool by_volume) {
    return by_volume ? solvent->compound.molar_mass / (solvent->density / 1000)
                     : solvent->compound.molar_mass;
}

/* T0 / T - 1 */
static inline double mx_fitted_coldness(double temperature) {
    return MX_FITTED_TEMPERATURE / temperature - 1;
}

/* Frees the arrays and the fit, and zeroes the study. */
void mx_study_free(mx_study *study);

/* Whether objective a is strictly better than b. NaN is worse than any number. */
bool mx_study_prefers(const mx_study *study, double a, double b);
/* Whether a is better than b by more than a tolerance relative to b, which is measured from the origin. */
bool mx_study_beats(const mx_study *study, double a, double b, double tolerance);

/* ln of a solid's activity at saturation: the right side of Eq. 6 of Jonuzaj and Adjiman (2017). */
double mx_solid_ln_activity(const mx_solid *solid, double temperature);

/* Whether a measurement is far from what the model makes of all of them. */
bool mx_solid_is_outlier(const mx_solid *solid, const mx_measurement *point);

/* The model whose groups this one uses, and the name that it goes by in print. */
mx_model mx_model_base(mx_model model);
const char *mx_model_title(mx_model model);

/* Whether the mixture of the fixed compounds and these solvents rests on a predicted parameter. */
bool mx_study_is_predicted(const mx_study *study, int size, const int *solvents);

/* Sets the flags of its main groups, which are indexed by number. */
void mx_compound_mark_main_groups(const mx_compound *compound, bool *present);
void mx_study_mark_main_groups(const mx_study *study, bool *present);
/* Copies those among its compounds' groups, perhaps onto themselves, and returns their count. */
int mx_study_used_interactions(const mx_study *study, mx_interaction *copies);
bool mx_compound_groups_agree(const mx_compound *a, const mx_compound *b);
bool mx_compound_corrections_agree(const mx_compound *a, const mx_compound *b);
/* What multiplies the compound's contact with a main group: 1, but for a solvent's with a fitted solute. */
double mx_compound_contact_factor(const mx_compound *compound, int main_group, double temperature);
/* A new string such as "CH3:2 CH:1 OH:1". */
char *mx_compound_groups_text(const mx_compound *compound);

/* NULL if the parameter is missing. */
const mx_interaction *mx_study_interaction(const mx_study *study, int from, int to);

int mx_study_count_required(const mx_study *study);

#endif
