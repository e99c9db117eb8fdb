/* The numbers of a fitted solute, and how well each is known. docs/theory/fitted.md has the model. */
#ifndef MX_CORE_FIT_H
#define MX_CORE_FIT_H

#include "core/study.h"

enum { MX_FIT_FACTORS = 8 };

/* Before any measurement, the covariance of two parameters is the product of their `shared`, and a
 * parameter's variance also has the square of its `own`. */
typedef struct {
    double value, own, shared[MX_FIT_FACTORS];
} mx_fit_parameter;

/* The solid's parameters; each main group's; each solvent's. */
enum { MX_FIT_S0, MX_FIT_H, MX_FIT_C, MX_FIT_SOLID_TERMS };
enum { MX_FIT_A, MX_FIT_V, MX_FIT_GROUP_H, MX_FIT_GROUP_TERMS };
enum { MX_FIT_D, MX_FIT_E, MX_FIT_SOLVENT_TERMS };
extern const char *const mx_fit_solid_names[], *const mx_fit_group_names[], *const mx_fit_solvent_names[];

/* Standard deviations. */
typedef struct {
    double point, laboratory;     /* in ln x: of one measurement, and of all in one solvent */
    double blend, measured_blend; /* in ln x, at the middle of a pair of solvents */
    double melting;               /* of s0, as a melting point gives it */
    double d, e;                  /* of a solvent's own parameters */
} mx_fit_scatter;

/* Below this ln activity the solid follows its three terms; above, it levels off towards 0. */
#define MX_FIT_KNEE (-0.1)

struct mx_fit {
    char *smiles;           /* NULL if the solute is known by its molar mass alone */
    bool is_acid, is_amine; /* the structure has a carboxyl group; an aliphatic amine */
    int left_out;           /* candidate solvents outside the trained range */
    mx_fit_scatter scatter;
    double misfit; /* chi squared of the measurements under the prior */

    /* The solvents that have parameters: those trained on or measured in. For the others d and e are 0. */
    int solvent_count;
    char (*solvents)[MX_NAME_CAPACITY];
    mx_fit_parameter *parameters;

    struct mx_fit_evidence *evidence; /* derived, and one block: see mx_fit_weigh_evidence */
};

/* Places in `parameters`. A solvent is given by its place in `solvents`. */
static inline int mx_fit_of_group(int main_group, int term) {
    return MX_FIT_SOLID_TERMS + MX_FIT_GROUP_TERMS * main_group + term;
}

static inline int mx_fit_of_solvent(int solvent, int term) {
    return mx_fit_of_group(MX_FITTED_GROUP, 0) + MX_FIT_SOLVENT_TERMS * solvent + term;
}

static inline int mx_fit_parameter_count(const mx_fit *fit) {
    return mx_fit_of_solvent(fit->solvent_count, 0);
}

/* With every parameter 0, and no solvents. */
mx_fit *mx_fit_create(void);
void mx_fit_free(mx_fit *fit);

/* The place of a solvent, by its exact name. The first gives -1 if it has none; the second adds it then. */
int mx_fit_find_solvent(const mx_fit *fit, const char *name);
int mx_fit_add_solvent(mx_fit *fit, const char *name);

/* Sets *slopes, unless it is NULL, to the derivatives by the solid's parameters. */
double mx_fit_ln_activity(const mx_fit *fit, double temperature, double slopes[MX_FIT_SOLID_TERMS]);

#endif
