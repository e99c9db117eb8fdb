#include "tests/nlp/bounds/exact.h"

#include "core/fit.h"
#include "tests/support/check.h"
#include "tests/support/study.h"

#define NEAREST MPFR_RNDN
#define EXACT(name) MPFR_DECL_INIT(name, MX_EXACT_BITS)
enum { MAX_SUBGROUPS = 64 };

void mx_exact_init(mx_exact_vector *vector, int count, const double *values) {
    for (int i = 0; i < MX_MAX_COMPONENTS; i++) {
        mpfr_init2(vector->at[i], MX_EXACT_BITS);
        mpfr_set_d(vector->at[i], i < count ? values[i] : 0, NEAREST);
    }
}

void mx_exact_clear(mx_exact_vector *vector) {
    for (int i = 0; i < MX_MAX_COMPONENTS; i++)
        mpfr_clear(vector->at[i]);
}

typedef struct {
    int count, group_count;
    const mx_subgroup *groups[MAX_SUBGROUPS];
    const mx_compound
        *owners[MAX_SUBGROUPS]; /* a solvent with a correction has subgroups of its own; or NULL */
    int occurrences[MX_MAX_COMPONENTS][MAX_SUBGROUPS];
    mpfr_t psi[MAX_SUBGROUPS][MAX_SUBGROUPS];
} mixture;

static void set_psi(const mx_study *study, int from, int to, mpfr_t psi) {
    mpfr_init2(psi, MX_EXACT_BITS);
    mpfr_set_ui(psi, 1, NEAREST);
    if (from == to)
        return;
    const mx_interaction *pair = mx_study_interaction(study, from, to);
    assert_non_null(pair);
    mpfr_set_d(psi, pair->c, NEAREST);
    mpfr_mul_d(psi, psi, study->temperature, NEAREST);
    mpfr_add_d(psi, psi, pair->b, NEAREST);
    mpfr_mul_d(psi, psi, study->temperature, NEAREST);
    mpfr_add_d(psi, psi, pair->a, NEAREST);
    mpfr_div_d(psi, psi, -study->temperature, NEAREST);
    mpfr_exp(psi, psi, NEAREST);
}

static void set_coldness(const mx_study *study, mpfr_t coldness) {
    mpfr_set_d(coldness, MX_FITTED_TEMPERATURE, NEAREST);
    mpfr_div_d(coldness, coldness, study->temperature, NEAREST);
    mpfr_sub_ui(coldness, coldness, 1, NEAREST);
}

static void correct_psi(const mx_study *study, const mx_compound *solvent, mpfr_t psi) {
    EXACT(factor);
    set_coldness(study, factor);
    mpfr_mul_d(factor, factor, solvent->correction[1], NEAREST);
    mpfr_add_d(factor, factor, solvent->correction[0], NEAREST);
    mpfr_exp(factor, factor, NEAREST);
    mpfr_mul(psi, psi, factor, NEAREST);
}

static void load(const mx_study *study, const mx_record *subset, mixture *mix) {
    *mix = (mixture){.count = study->fixed_count + subset->size};
    for (int i = 0; i < mix->count; i++) {
        int solvent = i - study->fixed_count;
        const mx_compound *compound =
            solvent < 0 ? &study->fixed[i] : &study->solvents[subset->solvents[solvent]].compound;
        const mx_compound *owner =
            compound->correction[0] != 0 || compound->correction[1] != 0 ? compound : NULL;
        for (int g = 0; g < compound->group_count; g++) {
            int k = 0;
            while (k < mix->group_count &&
                   (mix->groups[k]->number != compound->groups[g].subgroup.number || mix->owners[k] != owner))
                k++;
            assert_true(k < MAX_SUBGROUPS);
            mix->group_count += k == mix->group_count;
            mix->groups[k] = &compound->groups[g].subgroup;
            mix->owners[k] = owner;
            mix->occurrences[i][k] = compound->groups[g].count;
        }
    }
    for (int m = 0; m < mix->group_count; m++)
        for (int k = 0; k < mix->group_count; k++) {
            set_psi(study, mix->groups[m]->main_group, mix->groups[k]->main_group, mix->psi[m][k]);
            if (mix->owners[m] && mix->groups[k]->main_group == MX_FITTED_GROUP)
                correct_psi(study, mix->owners[m], mix->psi[m][k]);
        }
}

/* sum += count factor value */
static void add_product(mpfr_t sum, int count, double factor, const mpfr_t value) {
    EXACT(product);
    mpfr_mul_d(product, value, factor, NEAREST);
    mpfr_mul_si(product, product, count, NEAREST);
    mpfr_add(sum, sum, product, NEAREST);
}

/* Adds sign sum_k nu_ik ln Gamma_k, at the amounts x, to each ln gamma_i from first to last. */
static void add_residual(const mixture *mix, const mx_exact_vector *x, int first, int last, int sign,
                         mx_exact_vector *ln_gamma) {
    int groups = mix->group_count;
    mpfr_t theta[MAX_SUBGROUPS], contact[MAX_SUBGROUPS];
    EXACT(total);
    EXACT(term);
    mpfr_set_ui(total, 0, NEAREST);
    for (int k = 0; k < groups; k++) {
        mpfr_inits2(MX_EXACT_BITS, theta[k], contact[k], (mpfr_ptr)NULL);
        mpfr_set_ui(theta[k], 0, NEAREST);
        mpfr_set_ui(contact[k], 0, NEAREST);
        for (int i = 0; i < mix->count; i++)
            add_product(theta[k], mix->occurrences[i][k], mix->groups[k]->area, x->at[i]);
        mpfr_add(total, total, theta[k], NEAREST);
    }
    for (int m = 0; m < groups; m++) {
        mpfr_div(theta[m], theta[m], total, NEAREST);
        for (int k = 0; k < groups; k++)
            mpfr_fma(contact[k], theta[m], mix->psi[m][k], contact[k], NEAREST);
    }
    for (int k = 0; k < groups; k++) {
        mpfr_log(total, contact[k], NEAREST);
        for (int m = 0; m < groups; m++) {
            mpfr_div(term, theta[m], contact[m], NEAREST);
            mpfr_fma(total, term, mix->psi[k][m], total, NEAREST);
        }
        mpfr_ui_sub(total, 1, total, NEAREST);
        for (int i = first; i <= last; i++)
            add_product(ln_gamma->at[i], sign * mix->occurrences[i][k], mix->groups[k]->area, total);
    }
    for (int k = 0; k < groups; k++)
        mpfr_clears(theta[k], contact[k], (mpfr_ptr)NULL);
}

/* Turns each size into its ratio to the mixture's mean. */
static void divide_by_mean(int count, const mx_exact_vector *x, mx_exact_vector *sizes) {
    EXACT(mean);
    EXACT(moles);
    mpfr_set_ui(mean, 0, NEAREST);
    mpfr_set_ui(moles, 0, NEAREST);
    for (int i = 0; i < count; i++) {
        mpfr_fma(mean, x->at[i], sizes->at[i], mean, NEAREST);
        mpfr_add(moles, moles, x->at[i], NEAREST);
    }
    mpfr_div(mean, mean, moles, NEAREST);
    for (int i = 0; i < count; i++)
        mpfr_div(sizes->at[i], sizes->at[i], mean, NEAREST);
}

/* 1 - v + ln v */
static void shortfall(mpfr_t result, const mpfr_t v) {
    mpfr_log(result, v, NEAREST);
    mpfr_sub(result, result, v, NEAREST);
    mpfr_add_ui(result, result, 1, NEAREST);
}

static void set_combinatorial(const mixture *mix, mx_model model, const mx_exact_vector *x,
                              mx_exact_vector *ln_gamma) {
    mx_exact_vector volume, free_volume, area;
    mx_exact_init(&volume, 0, NULL);
    mx_exact_init(&free_volume, 0, NULL);
    mx_exact_init(&area, 0, NULL);
    EXACT(term);
    for (int i = 0; i < mix->count; i++) {
        mpfr_set_ui(term, 1, NEAREST);
        for (int k = 0; k < mix->group_count; k++) {
            add_product(volume.at[i], mix->occurrences[i][k], mix->groups[k]->volume, term);
            add_product(area.at[i], mix->occurrences[i][k], mix->groups[k]->area, term);
        }
        mpfr_set_d(term, mx_model_base(model) == MX_MODEL_DORTMUND ? 0.75 : 1, NEAREST);
        mpfr_pow(free_volume.at[i], volume.at[i], term, NEAREST);
        mpfr_mul_si(ln_gamma->at[i], area.at[i], -5, NEAREST);
    }
    divide_by_mean(mix->count, x, &volume);
    divide_by_mean(mix->count, x, &free_volume);
    divide_by_mean(mix->count, x, &area);
    for (int i = 0; i < mix->count; i++) {
        mpfr_div(volume.at[i], volume.at[i], area.at[i], NEAREST);
        shortfall(term, volume.at[i]);
        mpfr_mul(ln_gamma->at[i], ln_gamma->at[i], term, NEAREST);
        shortfall(term, free_volume.at[i]);
        mpfr_add(ln_gamma->at[i], ln_gamma->at[i], term, NEAREST);
    }
    mx_exact_clear(&volume);
    mx_exact_clear(&free_volume);
    mx_exact_clear(&area);
}

void mx_exact_ln_gamma(const mx_study *study, const mx_record *subset, const mx_exact_vector *amounts,
                       mx_exact_vector *ln_gamma) {
    static mixture mix;
    load(study, subset, &mix);
    set_combinatorial(&mix, study->model, amounts, ln_gamma);
    add_residual(&mix, amounts, 0, mix.count - 1, 1, ln_gamma);
    for (int i = 0; i < mix.count; i++) {
        mx_exact_vector pure;
        mx_exact_init(&pure, 0, NULL);
        mpfr_set_ui(pure.at[i], 1, NEAREST);
        add_residual(&mix, &pure, i, i, -1, ln_gamma);
        mx_exact_clear(&pure);
    }
    for (int m = 0; m < mix.group_count; m++)
        for (int k = 0; k < mix.group_count; k++)
            mpfr_clear(mix.psi[m][k]);
}

void mx_exact_ln_activity(const mx_study *study, const mx_record *subset, const mx_exact_vector *amounts,
                          mx_exact_vector *ln_activity) {
    int count = study->fixed_count + subset->size;
    mx_exact_ln_gamma(study, subset, amounts, ln_activity);
    EXACT(moles);
    EXACT(fraction);
    mpfr_set_ui(moles, 0, NEAREST);
    for (int i = 0; i < count; i++)
        mpfr_add(moles, moles, amounts->at[i], NEAREST);
    for (int i = 0; i < count; i++) {
        mpfr_div(fraction, amounts->at[i], moles, NEAREST);
        mpfr_log(fraction, fraction, NEAREST);
        mpfr_add(ln_activity->at[i], ln_activity->at[i], fraction, NEAREST);
    }
}

void mx_exact_derivative(const mx_study *study, const mx_record *subset, const mx_exact_vector *amounts,
                         int j, mx_exact_vector *derivative) {
    const double step = 0x1p-140;
    mx_exact_vector moved, before;
    mx_exact_init(&moved, 0, NULL);
    mx_exact_init(&before, 0, NULL);
    for (int i = 0; i < MX_MAX_COMPONENTS; i++)
        mpfr_add_d(moved.at[i], amounts->at[i], i == j ? step : 0, NEAREST);
    mx_exact_ln_gamma(study, subset, amounts, &before);
    mx_exact_ln_gamma(study, subset, &moved, derivative);
    for (int i = 0; i < study->fixed_count + subset->size; i++) {
        mpfr_sub(derivative->at[i], derivative->at[i], before.at[i], NEAREST);
        mpfr_div_d(derivative->at[i], derivative->at[i], step, NEAREST);
    }
    mx_exact_clear(&moved);
    mx_exact_clear(&before);
}

/* s0 - H t + C (t + ln(T / T0)), which levels off above the knee. */
static void set_fitted_ln_activity(const mx_study *study, mpfr_t sum) {
    const mx_fit_parameter *parameters = study->solid.fit->parameters;
    EXACT(coldness);
    EXACT(bend);
    set_coldness(study, coldness);
    mpfr_set_d(bend, study->temperature, NEAREST);
    mpfr_div_d(bend, bend, MX_FITTED_TEMPERATURE, NEAREST);
    mpfr_log(bend, bend, NEAREST);
    mpfr_add(bend, bend, coldness, NEAREST);
    mpfr_set_d(sum, parameters[MX_FIT_S0].value, NEAREST);
    add_product(sum, -1, parameters[MX_FIT_H].value, coldness);
    add_product(sum, 1, parameters[MX_FIT_C].value, bend);
    if (mpfr_cmp_d(sum, MX_FIT_KNEE) <= 0)
        return;
    mpfr_sub_d(sum, sum, MX_FIT_KNEE, NEAREST);
    mpfr_div_d(sum, sum, MX_FIT_KNEE, NEAREST);
    mpfr_exp(sum, sum, NEAREST);
    mpfr_mul_d(sum, sum, MX_FIT_KNEE, NEAREST);
}

void mx_exact_solid_ln_activity(const mx_study *study, mpfr_t ln_activity) {
    if (study->solid.fit) {
        set_fitted_ln_activity(study, ln_activity);
        return;
    }
    mpfr_set_d(ln_activity, study->temperature, NEAREST);
    mpfr_div_d(ln_activity, ln_activity, study->solid.melting_point, NEAREST);
    mpfr_sub_ui(ln_activity, ln_activity, 1, NEAREST);
    mpfr_div_d(ln_activity, ln_activity, study->temperature, NEAREST);
    mpfr_mul_d(ln_activity, ln_activity, study->solid.enthalpy_of_fusion, NEAREST);
    mpfr_div_d(ln_activity, ln_activity, MX_GAS_CONSTANT, NEAREST);
}

void mx_exact_check_inside(const mpfr_t value, mx_interval enclosure, const char *what) {
    if (mpfr_nan_p(value) || !(enclosure.lo <= enclosure.hi) || mpfr_cmp_d(value, enclosure.lo) < 0 ||
        mpfr_cmp_d(value, enclosure.hi) > 0)
        fail_msg("%s: %.17g is not in [%.17g, %.17g]", what, mpfr_get_d(value, NEAREST), enclosure.lo,
                 enclosure.hi);
}

mx_record mx_test_random_subset(mx_random *random, const mx_study *study, int size) {
    mx_record subset = {0};
    for (int i = 0; subset.size < size; i++)
        if (mx_random_below(random, study->solvent_count - i) < size - subset.size)
            subset.solvents[subset.size++] = i;
    return subset;
}

mx_study mx_test_fitted_study(mx_random *random, const char *temperature, const char *objective) {
    mx_study study = mx_test_study("clozapine", "select=", "extrapolate=true", "max_size=5", "min_fraction=0",
                                   temperature, objective, NULL);
    for (mx_solvent *solvent = study.solvents; solvent < study.solvents + study.solvent_count; solvent++) {
        bool has_one = mx_random_below(random, 5) > 0;
        solvent->compound.correction[0] = has_one * mx_random_between(random, -1, 1);
        solvent->compound.correction[1] = has_one * mx_random_between(random, -3, 3);
    }
    return study;
}
