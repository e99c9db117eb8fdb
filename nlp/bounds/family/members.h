/* The solvents as the family bound sees them. Those that the study cannot tell apart are one member, and
 * those that lack a parameter with the solute are none. Each member is a corner: one mole of it with as much
 * solute as a given level asks, scaled to unit area. The last corner is the pure solute. A feature is a
 * quantity that is linear in the corners' amounts. */
#ifndef MX_NLP_BOUNDS_FAMILY_MEMBERS_H
#define MX_NLP_BOUNDS_FAMILY_MEMBERS_H

#include "core/group_set.h"
#include "nlp/bounds/liquids/enclosure.h"

/* Every bound is loosened by this share of the magnitudes that went into it. It covers the features' own
 * error, which is checked to be below 2^-41, and thousands of roundings: see docs/theory/family-bound.md. */
#define MX_FAMILY_MARGIN 0x1p-36

enum { MX_LIQUID_BLEND, MX_LIQUID_SOLUTION };

/* What the solute is measured against: its moles per mole of solvent, or its grams per gram or millilitre. */
typedef enum { MX_BASIS_MOLES, MX_BASIS_MASS, MX_BASIS_VOLUME } mx_basis;

/* What a problem asks of one solution. */
typedef struct {
    double temperature;
    mx_basis basis;
    bool minimize;    /* less solute is sought, so the solution is at least saturated; otherwise at most */
    bool may_be_thin; /* it need not be saturated */
    mx_miscibility miscibility;
    bool tests_blend; /* the solute-free blend must be stable too */
    bool is_limited;  /* `bounds`, `limits` and `min_fraction` apply, */
    int floor_liquid; /* the last to this liquid */
} mx_solution_terms;

enum {
    MX_FEATURE_SOLUTE,         /* moles */
    MX_FEATURE_BASIS,          /* moles of solute per unit of level */
    MX_FEATURE_MASS,           /* of solvent */
    MX_FEATURE_MILLILITRES,    /* of solvent, if the study uses volumes */
    MX_FEATURE_NAMED,          /* not linear: it only tells the solvents that have bounds of their own */
    MX_FEATURE_FIRST_PROPERTY, /* times the mass; these alone may be negative */
    MX_FEATURE_FIRST_LIQUID = MX_FEATURE_FIRST_PROPERTY + MX_MAX_STUDY_PROPERTIES,
};

/* The features of each liquid, the blend and the solution: N, Q, V', V, then S_k and A_k of each group. */
enum { MX_FORM_MOLES, MX_FORM_AREA, MX_FORM_FREE_VOLUME, MX_FORM_VOLUME, MX_FORM_FIRST_GROUP };
enum {
    MX_MAX_FORMS = MX_FORM_FIRST_GROUP + 2 * MX_MAX_MAIN_GROUP,
    MX_MAX_FEATURES = MX_FEATURE_FIRST_LIQUID + 2 * MX_MAX_FORMS,
};

typedef struct {
    int copies, solvents[MX_MAX_SIZE]; /* the first of those that it stands for */
    /* In the members' own numbering: its groups, and those towards which one of them lacks a parameter. */
    mx_group_set has, clashes;
    uint64_t rule_sets[2];
    double *forms; /* of one mole; S_k is NaN where k clashes */
} mx_member;

typedef struct {
    const mx_study *study;
    mx_solution_terms terms;
    mx_enclosure_table *table;
    int count, group_count, form_count;
    mx_member *items; /* then the solute, at `count` */
    mx_interval saturation, solute_constant;

    double level;     /* that the corners have */
    double *features; /* by feature, then by corner */
} mx_members;

/* False if some constant is known less closely than the margin assumes. Call mx_members_free either way. */
bool mx_members_create(mx_members *members, const mx_study *study, const mx_solution_terms *terms);
void mx_members_free(mx_members *members);

/* A level is an amount of solute, in the unit of the basis. */
void mx_members_place_corners(mx_members *members, double level);

static inline double mx_members_floor(const mx_members *members) {
    return members->terms.is_limited ? members->study->min_fraction : 0;
}

static inline int mx_form_contact(int group) {
    return MX_FORM_FIRST_GROUP + 2 * group;
}

static inline int mx_form_group_area(int group) {
    return MX_FORM_FIRST_GROUP + 2 * group + 1;
}

static inline int mx_feature_of(const mx_members *members, int liquid, int form) {
    return MX_FEATURE_FIRST_LIQUID + liquid * members->form_count + form;
}

static inline const double *mx_feature_values(const mx_members *members, int feature) {
    return members->features + (size_t)feature * (size_t)(members->count + 1);
}

/* Of solvent, in each corner. */
static inline const double *mx_members_moles(const mx_members *members) {
    return mx_feature_values(members, mx_feature_of(members, MX_LIQUID_BLEND, MX_FORM_MOLES));
}

#endif
