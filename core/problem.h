/* A design problem, described as data. Reading, validating, storing, packing, HDF5 columns, tables and the
 * report follow from it. Each problem fills one in nlp/problems/NAME/description.c. */
#ifndef MX_CORE_PROBLEM_H
#define MX_CORE_PROBLEM_H

#include "core/inspection.h"
#include "core/record.h"
#include "core/violation.h"

/* The last two set the study's own fields of those names, and the others an element of its settings. */
typedef enum {
    MX_QUANTITY_NUMBER,
    MX_QUANTITY_COUNT,
    MX_QUANTITY_FRACTION,
    MX_QUANTITY_ANY_FRACTION,  /* by moles or by mass */
    MX_QUANTITY_SHARE,         /* of one compound, so on no basis */
    MX_QUANTITY_CONCENTRATION, /* g per kg of solvent */
    MX_QUANTITY_TEMPERATURE,   /* another at which the liquids are held; its fallback is the study's */
    MX_QUANTITY_MASS_RATIO,
    MX_QUANTITY_FLAG, /* 0 or 1 */
    MX_QUANTITY_FLOW,
    MX_QUANTITY_CHOICE, /* the index of one of the key's choices */
    MX_QUANTITY_MISCIBILITY,
    MX_QUANTITY_SENSE,
} mx_quantity;

/* Whether a key is a limit that a subset may miss. A target is one that says what the process is for. */
typedef enum { MX_KEY_PLAIN, MX_KEY_TARGET, MX_KEY_LIMIT } mx_key_role;

typedef struct {
    const char *name; /* "outer.inner" for a key in a map */
    mx_quantity quantity;
    bool required;
    double fallback;
    double least, most;
    const char *range;          /* what a value must be, if least and most apply: "above 0" */
    const char *const *choices; /* ended by NULL */
    bool bounds_composition;    /* so plots of every blend put it back to its fallback */
    int added_in;      /* the file format, if later than its problem's: it is stored only where it is not the
                          fallback */
    int volume_choice; /* the choice that counts the solvents by volume; 0 for none */
    mx_key_role role;
    double lifted; /* the value at which a limit limits nothing */
    struct {
        const char *key;
        int choice;
    } implies; /* a study that gives this key has that choice of another, and may give no other; NULL for none
                */
} mx_key;

/* A number of a row: stored in mx_record.scalars, or derived. */
typedef struct {
    const char *name;
    const char *heading; /* with any unit in brackets; NULL, or only that, keeps it out of the report */
    double (*derive)(const mx_study *study, const mx_record *record);
} mx_scalar_field;

/* Which of a record's components: the study's fixed compounds, its solvents, or both in that order. */
typedef enum { MX_FIXED_COMPONENTS, MX_SOLVENT_COMPONENTS, MX_ALL_COMPONENTS } mx_components;

/* Mole fractions of a row, stored in mx_record.vectors. */
typedef struct {
    const char *name;
    mx_components components;
} mx_vector_field;

typedef struct {
    const char *name;
    mx_components components;
    /* Sets those components' places in x, which has one for every component. Returns the flow, or NaN. */
    double (*compose)(const mx_study *study, const mx_record *record, double *x);
    bool two_liquids; /* so it has no activity coefficients */
    bool cold;        /* it is at mx_study_coldest, not at the study's temperature */
} mx_stream_kind;

/* A constrained value of a record, and its limit. */
typedef struct {
    const char *constraint;
    double value, limit;
} mx_reading;
enum { MX_MAX_READINGS = 8 + MX_MAX_FEED };

/* A mass of one component that is charged, added or left, at a temperature. */
typedef struct {
    const char *step;
    int component;
    double kilograms, temperature;
} mx_recipe_line;
enum { MX_MAX_RECIPE_LINES = 4 * MX_MAX_COMPONENTS };

/* A solution of the solid, such as one on a batch's path. */
typedef struct {
    double temperature;
    double solute;             /* its mole fraction */
    double blend[MX_MAX_SIZE]; /* solute-free; fractions may be 0 */
    bool splits;               /* on a path: it is two liquids */
} mx_liquor_state;
enum { MX_PATH_POINTS = 161 };

/* Of an objective's distance from its origin: its axis in plots, and what ends "a relative gap of 0.01" and
 * "that is its gain". */
typedef struct {
    const char *axis, *gap, *gain;
} mx_scale_words;

/* Functions return new strings, which hold users' text. */
typedef struct {
    char *(*goal)(const mx_study *study);      /* "Highest solubility of ibuprofen at 300 K" */
    char *(*objective)(const mx_study *study); /* "the mole fraction of ibuprofen in ..." */
    /* What an optimal record achieves: as lines for `solve`, and as a predicate to its solvents' names. */
    char *(*outcome)(const mx_study *study, const mx_record *record);
    char *(*achievement)(const mx_study *study, const mx_record *record);
    /* A line for each setting, with a tab between its name and its value. */
    char *(*settings)(const mx_study *study);

    const char *(*axis)(const mx_study *study); /* static: the objective, in plots */
    const char *heading;                        /* the same in tables */
    mx_scale_words scale;           /* where the origin is not 0: read it through mx_study_scale_words */
    const char *fixed, *fixed_role; /* what the fixed compounds are, and what one is: "feed", "in the feed" */
    const char *fraction_headings[2],
        *composition_note;         /* of the blend, in the report; the note may be NULL */
    const char *table_note;        /* ends "Fractions are of the solute-free blend" */
    const char *stable, *unstable; /* what solution_stable says */
    const char *instability;       /* what hatching means in plots */
    const char *no_equilibrium;
    const char *accuracy; /* a sentence on how far to trust an answer; may be NULL */
    /* Of what the constraints do not cover in an optimal record. It, or its result, may be NULL. */
    char *(*caution)(const mx_study *study, const mx_record *record);
    const char *unsupported;          /* why it has no prover or MINLP, if so: "stages above 1" */
    const char *unbounded_constraint; /* one that an open proof may leave out */
    const char *const *violations;    /* of its own constraints, from MX_VIOLATES_OWN */
} mx_problem_words;

/* Initialisers of a problem's lists. One that is too long puts its end beyond the array, and does not
 * compile. */
#define MX_LIST(type, most, ...)                                                                             \
    {                                                                                                        \
        __VA_ARGS__, [(most) + (sizeof((type[]){__VA_ARGS__}) > (most) * sizeof(type))] = { 0 }              \
    }
#define MX_KEYS(...) MX_LIST(mx_key, MX_MAX_SETTINGS, __VA_ARGS__)
#define MX_SCALARS(...) MX_LIST(mx_scalar_field, MX_MAX_SCALARS, __VA_ARGS__)
#define MX_VECTORS(...) MX_LIST(mx_vector_field, MX_MAX_VECTORS, __VA_ARGS__)

/* Lists end in a NULL name, and are indexed as the study's settings and the record's arrays are. */
struct mx_problem {
    const char *name;
    bool has_feed;        /* the fixed compounds are a `feed`; otherwise a solid `solute` */
    bool minimize;        /* unless a key says otherwise */
    bool liquids_coexist; /* its two liquids are in equilibrium with each other */
    bool unbounded;       /* the objective has no worst value */
    double origin;        /* objectives are measured from this: see core/objective.h */
    /* Where the origin is not 0: an optimal record's objective from its scalars, with every digit. */
    double (*exact_objective)(const mx_study *study, const mx_record *record);

    mx_key keys[MX_MAX_SETTINGS + 1];
    /* The description for a study's settings, where they change its fields, objective or solvers. It has the
     * same name and keys. May be NULL. */
    const mx_problem *(*variant)(const mx_study *study);
    /* What must hold between keys, once each is within its own range. May be NULL. */
    bool (*validate)(const mx_inspection *check);

    mx_scalar_field scalars[MX_MAX_SCALARS + 1], measures[MX_MAX_SCALARS + 1];
    mx_vector_field vectors[MX_MAX_VECTORS + 1];
    const mx_stream_kind *streams;
    int old_measure_count; /* if not 0, the CSV columns of the measures after so many follow all the older
                              ones */
    int floor_stream;      /* the one that min_fraction applies to */
    /* Sets the MX_PATH_POINTS through which a batch moves, from the study's temperature to its coldest. May
     * be NULL. */
    void (*trace_path)(const mx_study *study, const mx_record *record, mx_liquor_state *states);
    /* Its own constraints on one of the record's solvents, or for -1 on the whole. May be NULL. */
    int (*read_limits)(const mx_study *study, const mx_record *record, int solvent, mx_reading *readings);

    /* How to make an optimal record. Returns the number of lines. May be NULL. */
    int (*recipe)(const mx_study *study, const mx_record *record, mx_recipe_line *lines);

    /* Of a solid: the saturated solution that a fitted study's intervals are of; and, if the objective is its
     * solubility, the objective of the record's blend at another mole fraction. NULL otherwise. */
    const mx_stream_kind *saturated;
    double (*objective_at)(const mx_study *study, const mx_record *record, double fraction);
    const struct mx_staging *staging; /* core/stages.h; may be NULL */

    mx_problem_words words;
    const struct mx_mark *const *marks; /* core/mark.h; ended by NULL */

    const struct mx_problem_nlp *nlp;        /* nlp/solvers/subproblem.h */
    const struct mx_prover *prover;          /* nlp/bounds/bound.h */
    const struct mx_gdp_problem *minlp;      /* nlp/gdp/model.h */
    const struct mx_family_prover *families; /* nlp/bounds/search_family.h; may be NULL */
};

/* A key's value, wherever the study keeps it, and the spellings of its choices, or NULL for a number. */
double mx_setting_get(const mx_study *study, int key);
void mx_setting_set(mx_study *study, int key, double value);
const char *const *mx_key_choices(const mx_key *key);

static inline mx_scale_words mx_study_scale_words(const mx_study *study) {
    return study->origin == 0 ? (mx_scale_words){study->problem->words.axis(study), "", ""}
                              : study->problem->words.scale;
}

/* Gives a study its problem, with every key at its fallback. */
void mx_study_set_problem(mx_study *study, const mx_problem *problem);
/* Gives it the problem's variant, once the keys are set. */
void mx_study_choose_variant(mx_study *study);

bool mx_problem_has_key(const mx_problem *problem, mx_quantity quantity);

/* What mx_study.uses_volumes is set to, once the keys and the bounds are known. */
bool mx_study_needs_densities(const mx_study *study);

/* The lowest version of the file format whose readers pass over nothing that the study holds. */
int mx_study_format_version(const mx_study *study);
/* The same for its problem's own keys alone. */
int mx_settings_format_version(const mx_study *study);

/* The lowest or highest temperature at which the study holds its liquids. */
double mx_study_coldest(const mx_study *study);
double mx_study_hottest(const mx_study *study);

/* "solid" or "boiling" if a solvent is known to be that at one of those temperatures; otherwise NULL. */
const char *mx_solvent_state(const mx_study *study, const mx_solvent *solvent);

/* For a subset of the size: how many components those are, and how many doubles its scalars and vectors. */
int mx_components_count(const mx_study *study, int size, mx_components components);
int mx_fields_width(const mx_study *study, int size);

/* A phrase such as "the blend splits into two liquids". */
const char *mx_constraint_describe(const mx_study *study, mx_constraint constraint);

#endif
