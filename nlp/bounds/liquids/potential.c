#include "nlp/bounds/liquids/potential.h"

void mx_potential_load(mx_potential_model *model, const mx_enclosure *enclosure) {
    int count = model->count = enclosure->component_count;
    model->term_count = 0;
    for (int i = 0; i < count; i++) {
        model->area[i] = enclosure->terms[MX_TERM_AREA].beta[i];
        model->moles[i] = mx_interval_divide(mx_interval_point(1), model->area[i]);
    }
    for (int t = 0; t < enclosure->term_count; t++) {
        if (t == MX_TERM_MOLES || t == MX_TERM_AREA)
            continue;
        const mx_term *term = &enclosure->terms[t];
        mx_term *scaled = &model->per_area[model->term_count];
        model->per_mole[model->term_count++] = *term;
        for (int i = 0; i < count; i++) {
            scaled->alpha[i] = mx_interval_multiply(term->alpha[i], model->moles[i]);
            scaled->beta[i] = mx_interval_multiply(term->beta[i], model->moles[i]);
        }
        mx_quotient_load(&model->quotients[model->term_count - 1], count, scaled->alpha, scaled->beta);
    }
    for (int i = 0; i < count; i++) {
        mx_interval theta[MX_MAX_COMPONENTS] = {{0}}, g[MX_MAX_COMPONENTS];
        theta[i] = mx_interval_point(1);
        mx_potential_enclose_point(model, theta, g);
        model->pure[i] = g[i];
    }
}

void mx_potential_enclose(const mx_potential_model *model, const mx_affine_space *space, mx_affine *g) {
    for (int i = 0; i < model->count; i++)
        mx_affine_constant(space, mx_interval_point(0), &g[i]);
    for (int t = 0; t < model->term_count; t++) {
        mx_affine beta, ln_beta, ratio;
        mx_affine_linear(space, 0, model->per_area[t].beta, &beta);
        if (!(beta.range.lo > 0)) /* a tiny psi is lost in the rounding of the form */
            beta.range.lo = mx_interval_dot(model->count, model->per_area[t].beta, space->bounds).lo;
        mx_affine_log(space, &beta, &ln_beta);
        mx_quotient_enclose(&model->quotients[t], space, &beta, &ratio);
        for (int i = 0; i < model->count; i++) {
            mx_affine_add(space, model->per_mole[t].alpha[i], &ln_beta, &g[i]);
            mx_affine_add(space, model->per_mole[t].beta[i], &ratio, &g[i]);
        }
    }
    for (int i = 0; i < model->count; i++)
        mx_affine_tighten(space, &g[i]);
}

void mx_potential_enclose_point(const mx_potential_model *model, const mx_interval *theta, mx_interval *g) {
    for (int i = 0; i < model->count; i++)
        g[i] = mx_interval_point(0);
    for (int t = 0; t < model->term_count; t++) {
        mx_interval beta = mx_interval_dot(model->count, model->per_area[t].beta, theta);
        mx_interval ratio =
            mx_interval_divide(mx_interval_dot(model->count, model->per_area[t].alpha, theta), beta);
        mx_interval ln_beta = mx_interval_log(beta);
        for (int i = 0; i < model->count; i++) {
            g[i] = mx_interval_add(g[i], mx_interval_multiply(model->per_mole[t].alpha[i], ln_beta));
            g[i] = mx_interval_add(g[i], mx_interval_multiply(model->per_mole[t].beta[i], ratio));
        }
    }
}

void mx_potential_estimate(const mx_potential_model *model, const double *theta, double *g) {
    for (int i = 0; i < model->count; i++)
        g[i] = 0;
    for (int t = 0; t < model->term_count; t++) {
        double alpha = 0, beta = 0;
        for (int i = 0; i < model->count; i++) {
            alpha += model->per_area[t].alpha[i].hi * theta[i];
            beta += model->per_area[t].beta[i].hi * theta[i];
        }
        double ln_beta = log(beta), ratio = alpha / beta;
        for (int i = 0; i < model->count; i++)
            g[i] += model->per_mole[t].alpha[i].hi * ln_beta + model->per_mole[t].beta[i].hi * ratio;
    }
}

void mx_potential_estimate_bending(const mx_potential_model *model, const mx_interval *theta,
                                   double *bending) {
    double total = 0;
    for (int i = 0; i < model->count; i++) {
        total += mx_interval_middle(theta[i]);
        bending[i] = 0;
    }
    for (int t = 0; t < model->term_count; t++) {
        const mx_term *term = &model->per_area[t];
        double alpha = 0, beta = 0, log_weight = 0, ratio_weight = 0;
        for (int i = 0; i < model->count; i++) {
            alpha += term->alpha[i].hi * mx_interval_middle(theta[i]) / total;
            beta += term->beta[i].hi * mx_interval_middle(theta[i]) / total;
            log_weight += fabs(term->alpha[i].hi) / model->count;
            ratio_weight += term->beta[i].hi / model->count;
        }
        /* The second-order parts of ln beta and alpha / beta, on the way to pure i. */
        for (int i = 0; i < model->count; i++) {
            double growth = term->beta[i].hi / beta - 1;
            double excess = (term->alpha[i].hi - alpha / beta * term->beta[i].hi) / beta;
            bending[i] += 0.5 * log_weight * growth * growth + ratio_weight * fabs(growth * excess);
        }
    }
    for (int i = 0; i < model->count; i++)
        bending[i] = sqrt(bending[i]) * mx_interval_width(theta[i]);
}
