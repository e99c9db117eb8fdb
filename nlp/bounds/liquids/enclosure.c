#include "nlp/bounds/liquids/enclosure.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/fit.h"
#include "core/limits.h"

struct mx_enclosure_table {
    int fixed_count;
    mx_compound_constants *compounds; /* the fixed ones, then the solvents */
};

typedef struct {
    mx_interval value[MX_GROUP_SLOTS][MX_GROUP_SLOTS];
    bool known[MX_GROUP_SLOTS][MX_GROUP_SLOTS];
} psi_table;

static void enclose_psi(const mx_study *study, psi_table *psi) {
    mx_interval temperature = mx_interval_around(study->temperature);
    for (int k = 0; k < MX_GROUP_SLOTS; k++) {
        psi->value[k][k] = mx_interval_point(1);
        psi->known[k][k] = true;
    }
    for (int i = 0; i < study->interaction_count; i++) {
        const mx_interaction *pair = &study->interactions[i];
        mx_interval energy = mx_interval_divide(mx_interval_around(pair->a), temperature);
        energy = mx_interval_add(energy, mx_interval_around(pair->b));
        energy = mx_interval_add(energy, mx_interval_multiply(mx_interval_around(pair->c), temperature));
        psi->value[pair->from][pair->to] = mx_interval_exp(mx_interval_negate(energy));
        psi->known[pair->from][pair->to] = true;
    }
}

static void sum_groups(const mx_compound *compound, mx_compound_constants *sums) {
    bool seen[MX_GROUP_SLOTS] = {false};
    for (int g = 0; g < compound->group_count; g++) {
        const mx_group *group = &compound->groups[g];
        int k = group->subgroup.main_group;
        if (!seen[k])
            sums->main_groups[sums->main_group_count++] = k;
        seen[k] = true;
        mx_interval area = mx_interval_scale(mx_interval_around(group->subgroup.area), group->count);
        mx_interval volume = mx_interval_scale(mx_interval_around(group->subgroup.volume), group->count);
        sums->group_area[k] = mx_interval_add(sums->group_area[k], area);
        sums->area = mx_interval_add(sums->area, area);
        sums->volume = mx_interval_add(sums->volume, volume);
    }
}

static void sum_contacts(const psi_table *psi, mx_compound_constants *sums) {
    for (int k = 0; k < MX_GROUP_SLOTS; k++) {
        sums->has_contact[k] = true;
        for (int g = 0; g < sums->main_group_count; g++) {
            int m = sums->main_groups[g];
            sums->has_contact[k] &= psi->known[m][k];
            sums->contact[k] = mx_interval_add(sums->contact[k],
                                               mx_interval_multiply(sums->group_area[m], psi->value[m][k]));
        }
    }
}

static mx_interval enclose_coldness(double temperature) {
    return mx_interval_shift(
        mx_interval_divide(mx_interval_around(MX_FITTED_TEMPERATURE), mx_interval_around(temperature)), -1);
}

static void correct_contact(const mx_compound *compound, double temperature, mx_compound_constants *sums) {
    if (compound->correction[0] == 0 && compound->correction[1] == 0)
        return;
    mx_interval change =
        mx_interval_multiply(mx_interval_around(compound->correction[1]), enclose_coldness(temperature));
    mx_interval factor =
        mx_interval_exp(mx_interval_add(mx_interval_around(compound->correction[0]), change));
    sums->contact[MX_FITTED_GROUP] = mx_interval_multiply(sums->contact[MX_FITTED_GROUP], factor);
}

/* c = ln r' + 5 q ln(q / r) + sum_k a_k ln(s_k / q), which makes gamma 1 in the pure compound. */
static void enclose_compound(const mx_compound *compound, const mx_study *study, const psi_table *psi,
                             mx_compound_constants *out) {
    sum_groups(compound, out);
    sum_contacts(psi, out);
    correct_contact(compound, study->temperature, out);
    out->free_volume = mx_model_base(study->model) == MX_MODEL_DORTMUND
                           ? mx_interval_exp(mx_interval_scale(mx_interval_log(out->volume), 0.75))
                           : out->volume;
    mx_interval shape = mx_interval_log(mx_interval_divide(out->area, out->volume));
    out->constant = mx_interval_add(mx_interval_log(out->free_volume),
                                    mx_interval_multiply(mx_interval_scale(out->area, 5), shape));
    for (int g = 0; g < out->main_group_count; g++) {
        int k = out->main_groups[g];
        mx_interval contact = mx_interval_log(mx_interval_divide(out->contact[k], out->area));
        out->constant = mx_interval_add(out->constant, mx_interval_multiply(out->group_area[k], contact));
    }
}

mx_enclosure_table *mx_enclosure_table_create(const mx_study *study) {
    psi_table *psi = mx_allocate(1, sizeof *psi);
    enclose_psi(study, psi);
    int fixed = study->fixed_count, count = fixed + study->solvent_count;
    mx_enclosure_table *table = mx_allocate(1, sizeof *table);
    table->fixed_count = fixed;
    table->compounds = mx_allocate((size_t)count, sizeof *table->compounds);
    for (int i = 0; i < count; i++)
        enclose_compound(i < fixed ? &study->fixed[i] : &study->solvents[i - fixed].compound, study, psi,
                         &table->compounds[i]);
    free(psi);
    return table;
}

void mx_enclosure_table_free(mx_enclosure_table *table) {
    if (table)
        free(table->compounds);
    free(table);
}

const mx_compound_constants *mx_enclosure_compound(const mx_enclosure_table *table, int index) {
    return &table->compounds[index];
}

static int list_main_groups(int count, const mx_compound_constants *const *compounds, int *main_groups) {
    bool seen[MX_GROUP_SLOTS] = {false};
    int found = 0;
    for (int i = 0; i < count; i++)
        for (int g = 0; g < compounds[i]->main_group_count; g++) {
            int k = compounds[i]->main_groups[g];
            if (!seen[k])
                main_groups[found++] = k;
            seen[k] = true;
        }
    return found;
}

static void set_term(mx_term *term, int i, mx_interval alpha, mx_interval beta) {
    term->alpha[i] = alpha;
    term->beta[i] = beta;
}

bool mx_enclosure_load(mx_enclosure *enclosure, const mx_enclosure_table *table, bool with_fixed, int size,
                       const int *solvents) {
    const mx_compound_constants *compounds[MX_MAX_COMPONENTS];
    int count = 0;
    for (int i = 0; with_fixed && i < table->fixed_count; i++)
        compounds[count++] = &table->compounds[i];
    for (int i = 0; i < size; i++)
        compounds[count++] = &table->compounds[table->fixed_count + solvents[i]];
    int main_groups[MX_GROUP_SLOTS];
    int group_count = list_main_groups(count, compounds, main_groups);

    enclosure->component_count = count;
    enclosure->term_count = MX_TERM_FIRST_GROUP + group_count;
    mx_term *terms = enclosure->terms;
    for (int i = 0; i < count; i++) {
        const mx_compound_constants *compound = compounds[i];
        enclosure->constant[i] = compound->constant;
        set_term(&terms[MX_TERM_MOLES], i, mx_interval_point(1), mx_interval_point(1));
        set_term(&terms[MX_TERM_AREA], i, mx_interval_scale(compound->area, -4), compound->area);
        set_term(&terms[MX_TERM_FREE_VOLUME], i, mx_interval_point(-1), compound->free_volume);
        set_term(&terms[MX_TERM_VOLUME], i, mx_interval_scale(compound->area, 5), compound->volume);
        for (int g = 0; g < group_count; g++) {
            int k = main_groups[g];
            if (!compound->has_contact[k])
                return false;
            set_term(&terms[MX_TERM_FIRST_GROUP + g], i, mx_interval_negate(compound->group_area[k]),
                     compound->contact[k]);
        }
    }
    return true;
}

/* The levelling rises with its argument, so it is enclosed at the two ends. Where an end lies within rounding
 * of the knee, both branches are. */
static mx_interval enclose_levelling(double end) {
    mx_interval knee = mx_interval_around(MX_FIT_KNEE), straight = mx_interval_point(end);
    if (end < knee.lo)
        return straight;
    mx_interval bent = mx_interval_multiply(
        knee, mx_interval_exp(mx_interval_shift(mx_interval_divide(straight, knee), -1)));
    return end > knee.hi ? bent : mx_interval_hull(straight, bent);
}

/* s0 + (C - H) t - C ln(1 + t) */
static mx_interval enclose_fitted_ln_activity(const mx_fit *fit, double temperature) {
    mx_interval t = enclose_coldness(temperature), bend = mx_interval_around(fit->parameters[MX_FIT_C].value);
    mx_interval slope = mx_interval_subtract(bend, mx_interval_around(fit->parameters[MX_FIT_H].value));
    mx_interval sum =
        mx_interval_add(mx_interval_around(fit->parameters[MX_FIT_S0].value), mx_interval_multiply(slope, t));
    sum = mx_interval_subtract(sum, mx_interval_multiply(bend, mx_interval_log(mx_interval_shift(t, 1))));
    return (mx_interval){enclose_levelling(sum.lo).lo, enclose_levelling(sum.hi).hi};
}

mx_interval mx_enclose_solid_ln_activity(const mx_solid *solid, double temperature) {
    if (solid->fit)
        return enclose_fitted_ln_activity(solid->fit, temperature);
    bool measured = solid->measurement_count > 0;
    double reference = measured ? solid->measured_temperature : solid->melting_point;
    mx_interval one = mx_interval_point(1);
    mx_interval cooling = mx_interval_subtract(mx_interval_divide(one, mx_interval_around(reference)),
                                               mx_interval_divide(one, mx_interval_around(temperature)));
    mx_interval scale = mx_interval_divide(mx_interval_around(solid->enthalpy_of_fusion),
                                           mx_interval_around(MX_GAS_CONSTANT));
    mx_interval change = mx_interval_multiply(scale, cooling);
    return measured ? mx_interval_shift(change, solid->measured_ln_activity) : change;
}

mx_interval mx_enclose_limit_coefficient(const mx_study *study, const mx_mean_limit *limit, int solvent) {
    mx_interval margin = mx_interval_subtract(mx_interval_around(mx_limit_term(study, limit, solvent)),
                                              mx_interval_around(limit->value));
    return mx_interval_multiply(
        limit->is_max ? mx_interval_negate(margin) : margin,
        mx_interval_around(mx_solvent_measure(&study->solvents[solvent], limit->by_volume)));
}

/* n/d = rho + (n - rho d)/d for any rho, and with rho near n/d the second numerator is small. */
mx_interval mx_enclose_ratio(int count, const mx_interval *numerator, const mx_interval *denominator,
                             const mx_interval *x) {
    mx_interval top = mx_interval_dot(count, numerator, x), bottom = mx_interval_dot(count, denominator, x);
    double rho = mx_interval_middle(top) / mx_interval_middle(bottom);
    mx_interval excess = {0, 0};
    for (int i = 0; i < count; i++) {
        mx_interval slope = mx_interval_subtract(numerator[i], mx_interval_scale(denominator[i], rho));
        excess = mx_interval_add(excess, mx_interval_multiply(slope, x[i]));
    }
    return mx_interval_intersect(mx_interval_shift(mx_interval_divide(excess, bottom), rho),
                                 mx_interval_divide(top, bottom));
}

void mx_enclosure_jacobian(const mx_enclosure *enclosure, const mx_interval *x,
                           mx_interval jacobian[][MX_MAX_COMPONENTS]) {
    int count = enclosure->component_count;
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i; j++)
            jacobian[i][j] = mx_interval_point(0);
    for (int t = 0; t < enclosure->term_count; t++) {
        const mx_term *term = &enclosure->terms[t];
        mx_interval inverse = mx_interval_divide(mx_interval_point(1), mx_interval_dot(count, term->beta, x));
        mx_interval ratio = mx_enclose_ratio(count, term->alpha, term->beta, x);
        for (int i = 0; i < count; i++) {
            mx_interval slope =
                mx_interval_subtract(term->alpha[i], mx_interval_multiply(term->beta[i], ratio));
            for (int j = 0; j <= i; j++) {
                mx_interval top = mx_interval_add(mx_interval_multiply(slope, term->beta[j]),
                                                  mx_interval_multiply(term->beta[i], term->alpha[j]));
                jacobian[i][j] = mx_interval_add(jacobian[i][j], mx_interval_multiply(top, inverse));
            }
        }
    }
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++)
            jacobian[j][i] = jacobian[i][j];
}
