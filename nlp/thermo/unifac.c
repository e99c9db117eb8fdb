#include "nlp/thermo/unifac.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/group_set.h"

enum { GROUP_SLOTS = MX_MAX_MAIN_GROUP + 1, MAX_SHAPE_TERMS = 3 };

typedef struct {
    double constant;
    mx_group_set groups;
    mx_group_set unknown; /* the main groups that lack a parameter with one of its own */
    /* The shape terms, then one for each main group by its published number. */
    double alpha[MAX_SHAPE_TERMS + GROUP_SLOTS], beta[MAX_SHAPE_TERMS + GROUP_SLOTS];
    float rounded_beta[MAX_SHAPE_TERMS + GROUP_SLOTS]; /* kept within a range whose ratios fit */
} compound_terms;

struct mx_unifac {
    int fixed_count, shape_terms;
    compound_terms *compounds; /* the fixed ones, then the solvents */
};

typedef double psi_table[GROUP_SLOTS][GROUP_SLOTS]; /* set among the groups in use; NaN where missing */

static void fill_psi(const mx_study *study, double t, mx_group_set used, psi_table psi) {
    for (mx_group_set rows = used; rows; rows &= rows - 1)
        for (int m = mx_group_set_first(rows), k = 0; k < GROUP_SLOTS; k++)
            psi[m][k] = m == k ? 1 : NAN;
    for (int i = 0; i < study->interaction_count; i++) {
        const mx_interaction *pair = &study->interactions[i];
        if (mx_group_set_has(used, pair->from) && mx_group_set_has(used, pair->to))
            psi[pair->from][pair->to] = exp(-(pair->a + pair->b * t + pair->c * t * t) / t);
    }
}

static void set_shape_terms(mx_model model, double r, double q, compound_terms *terms) {
    terms->alpha[0] = -4 * q;
    terms->beta[0] = q;
    terms->alpha[1] = model == MX_MODEL_DORTMUND ? 5 * q : 5 * q - 1;
    terms->beta[1] = r;
    terms->alpha[2] = model == MX_MODEL_DORTMUND ? -1 : 0;
    terms->beta[2] = pow(r, 0.75);
}

static void prepare_compound(mx_model model, const mx_compound *compound, double temperature,
                             mx_group_set used, psi_table psi, compound_terms *terms) {
    double r = 0, q = 0;
    for (int g = 0; g < compound->group_count; g++) {
        const mx_group *group = &compound->groups[g];
        int m = group->subgroup.main_group;
        double area = group->count * group->subgroup.area;
        r += group->count * group->subgroup.volume;
        q += area;
        terms->groups |= mx_group_set_of(m);
        terms->alpha[MAX_SHAPE_TERMS + m] -= area;
        for (mx_group_set rest = used; rest; rest &= rest - 1) {
            int k = mx_group_set_first(rest);
            if (isnan(psi[m][k]) || isnan(psi[k][m]))
                terms->unknown |= mx_group_set_of(k);
            else
                terms->beta[MAX_SHAPE_TERMS + k] += area * psi[m][k];
        }
    }
    terms->beta[MAX_SHAPE_TERMS + MX_FITTED_GROUP] *=
        mx_compound_contact_factor(compound, MX_FITTED_GROUP, temperature);
    set_shape_terms(model, r, q, terms);
    for (int t = 0; t < MAX_SHAPE_TERMS + GROUP_SLOTS; t++)
        terms->rounded_beta[t] = (float)mx_min(mx_max(terms->beta[t], 1e-25), 1e25);
    /* The constant makes ln gamma vanish in the pure compound. */
    for (int t = 0; t < MAX_SHAPE_TERMS + GROUP_SLOTS; t++)
        if (terms->alpha[t] != 0)
            terms->constant -= terms->alpha[t] * (log(terms->beta[t]) + 1);
}

static const mx_compound *member_at(const mx_study *study, const mx_compound **list, int i) {
    int j = i - study->fixed_count;
    return j < 0 ? &study->fixed[i] : list ? list[j] : &study->solvents[j].compound;
}

static mx_unifac *create(const mx_study *study, double temperature, int size, const mx_compound **list) {
    mx_unifac *unifac = mx_allocate(1, sizeof *unifac);
    int count = study->fixed_count + size;
    unifac->fixed_count = study->fixed_count;
    unifac->shape_terms = mx_model_base(study->model) == MX_MODEL_DORTMUND ? 3 : 2;
    unifac->compounds = mx_allocate((size_t)count, sizeof *unifac->compounds);
    mx_group_set used = 0;
    for (int i = 0; i < count; i++) {
        const mx_compound *member = member_at(study, list, i);
        for (int g = 0; g < member->group_count; g++)
            used |= mx_group_set_of(member->groups[g].subgroup.main_group);
    }
    psi_table *psi = mx_reallocate(NULL, 1, sizeof *psi);
    fill_psi(study, temperature, used, *psi);
    for (int i = 0; i < count; i++)
        prepare_compound(mx_model_base(study->model), member_at(study, list, i), temperature, used, *psi,
                         &unifac->compounds[i]);
    free(psi);
    return unifac;
}

mx_unifac *mx_unifac_create(const mx_study *study) {
    return create(study, study->temperature, study->solvent_count, NULL);
}

void mx_unifac_free(mx_unifac *unifac) {
    if (unifac)
        free(unifac->compounds);
    free(unifac);
}

/* Lists the terms that the members use; 0 if a parameter is missing. */
static int list_terms(int shape_terms, int count, const compound_terms *const *members, int *terms) {
    int term_count = 0;
    for (; term_count < shape_terms; term_count++)
        terms[term_count] = term_count;
    mx_group_set present = 0, unknown = 0;
    for (int i = 0; i < count; i++) {
        present |= members[i]->groups;
        unknown |= members[i]->unknown;
    }
    if (present & unknown)
        return 0;
    for (; present; present &= present - 1)
        terms[term_count++] = MAX_SHAPE_TERMS + mx_group_set_first(present);
    return term_count;
}

bool mx_unifac_mix(const mx_unifac *unifac, bool with_fixed, int size, const int *solvents,
                   mx_mixture *mixture) {
    const compound_terms *members[MX_MAX_COMPONENTS];
    int count = 0, terms[MX_MAX_TERMS];
    for (int i = 0; with_fixed && i < unifac->fixed_count; i++)
        members[count++] = &unifac->compounds[i];
    for (int i = 0; i < size; i++)
        members[count++] = &unifac->compounds[unifac->fixed_count + solvents[i]];
    int term_count = list_terms(unifac->shape_terms, count, members, terms);
    mx_rounded_mixture *rounded = &mixture->rounded;
    mixture->count = rounded->count = count;
    mixture->term_count = rounded->term_count = term_count;
    for (int i = 0; i < count; i++) {
        mixture->constant[i] = members[i]->constant;
        rounded->constant[i] = (float)members[i]->constant;
        for (int t = 0; t < term_count; t++) {
            mixture->alpha[t][i] = mixture->alpha_by_component[i][t] = members[i]->alpha[terms[t]];
            mixture->beta[t][i] = mixture->beta_by_component[i][t] = members[i]->beta[terms[t]];
            rounded->alpha[t][i] = (float)mixture->alpha[t][i];
            rounded->beta[t][i] = members[i]->rounded_beta[terms[t]];
        }
        for (int t = term_count; t % MX_MAX_LANES != 0; t++)
            mixture->beta_by_component[i][t] = 1;
    }
    return term_count > 0;
}

bool mx_unifac_dissolve(const mx_study *study, double temperature, int size, const mx_compound **solvents,
                        mx_mixture *mixture) {
    mx_unifac *unifac = create(study, temperature, size, solvents);
    bool known = mx_unifac_mix(unifac, true, size, (const int[MX_MAX_SIZE]){0, 1, 2, 3, 4, 5, 6, 7}, mixture);
    mx_unifac_free(unifac);
    return known;
}
