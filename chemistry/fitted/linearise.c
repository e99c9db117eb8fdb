#include "chemistry/fitted/linearise.h"

#include <math.h>
#include <string.h>

/* Near a miscibility gap the true slope goes to 0, and the estimate would run away. */
#define LEAST_SLOPE 0.3

mx_fit_point mx_fit_point_of(const mx_solid *solid, const mx_measurement *measurement) {
    mx_fit_point point = {measurement->size, .temperature = measurement->temperature,
                          .mole_fraction = measurement->mole_fraction};
    for (int j = 0; j < point.size; j++) {
        point.solvents[j] = &solid->solvents[measurement->solvents[j]];
        point.blend[j] = measurement->blend[j];
    }
    return point;
}

void mx_fit_point_prepare(const mx_study *study, mx_fit_point *point) {
    point->volume = point->area = 0;
    memset(point->group_areas, 0, sizeof point->group_areas);
    for (int j = 0; j < point->size; j++) {
        const mx_compound *compound = &point->solvents[j]->compound;
        int place = mx_fit_find_solvent(study->solid.fit, compound->name);
        point->places[j] = place >= 0 ? place : -1 - j;
        point->shares[j] = 0;
        for (const mx_group *group = compound->groups; group < compound->groups + compound->group_count;
             group++) {
            double amount = point->blend[j] * group->count;
            point->volume += amount * group->subgroup.volume;
            point->shares[j] += amount * group->subgroup.area;
            point->group_areas[group->subgroup.main_group] += amount * group->subgroup.area;
        }
        point->area += point->shares[j];
    }
    for (int j = 0; j < point->size; j++)
        point->shares[j] /= point->area;
    memcpy(point->contacts, point->group_areas, sizeof point->contacts);
    for (const mx_interaction *pair = study->interactions;
         pair < study->interactions + study->interaction_count; pair++)
        if (pair->from != MX_FITTED_GROUP && pair->to != MX_FITTED_GROUP &&
            point->group_areas[pair->from] > 0 && point->group_areas[pair->to] > 0)
            point->contacts[pair->to] +=
                point->group_areas[pair->from] *
                exp(-(pair->a / point->temperature + pair->b + pair->c * point->temperature));
}

/* F as it is summed up, with its derivatives. */
typedef struct {
    const mx_fit_parameter *parameters;
    const mx_fit_point *point;
    double r, q, t, x;
    double value, by_x;
    double *by_parameter, by_correction[MX_MAX_SIZE];
} balance;

static void add_shape(balance *f) {
    const mx_fit_point *point = f->point;
    double volume = f->x * f->r + (1 - f->x) * point->volume, area = f->x * f->q + (1 - f->x) * point->area;
    double v = f->r / volume, w = v * area / f->q;
    double ln_v_by_x = (point->volume - f->r) / volume, ln_area_by_x = (f->q - point->area) / area;
    f->value += log(v) + 1 - v - 5 * f->q * (1 - w + log(w)) + f->q * log(area);
    f->by_x += (1 - v) * ln_v_by_x - 5 * f->q * (1 - w) * (ln_v_by_x + ln_area_by_x) + f->q * ln_area_by_x;
}

/* The contact of each group of the blend, to which the solute adds q psi(solute, group). */
static void add_group_contacts(balance *f) {
    for (int k = 1; k < MX_FITTED_GROUP; k++) {
        double area = f->point->group_areas[k];
        if (area == 0)
            continue;
        int v = mx_fit_of_group(k, MX_FIT_V);
        double own = f->q * exp(f->parameters[v].value * (1 + f->t)),
               rest = (1 - f->x) * f->point->contacts[k];
        double contact = f->x * own + rest, term = (1 - f->x) * area * own / contact;
        f->value -= term;
        f->by_x += area * (own / contact) * (own / contact);
        f->by_parameter[v] -= term * rest / contact * (1 + f->t);
    }
}

/* The blend's contact with the solute. Unless by_contact is 0, passes that derivative of F on. */
static double sum_solute_contact(balance *f, double by_contact) {
    const mx_fit_point *point = f->point;
    double sum = 0;
    for (int j = 0; j < point->size; j++) {
        const mx_fit_parameter *own =
            point->places[j] < 0 ? NULL : &f->parameters[mx_fit_of_solvent(point->places[j], 0)];
        double correction = own ? (own[MX_FIT_D].value + f->t * own[MX_FIT_E].value) / f->q : 0;
        const mx_compound *compound = &point->solvents[j]->compound;
        for (const mx_group *group = compound->groups; group < compound->groups + compound->group_count;
             group++) {
            int first = mx_fit_of_group(group->subgroup.main_group, 0);
            const mx_fit_parameter *terms = &f->parameters[first];
            double a = terms[MX_FIT_A].value, v = terms[MX_FIT_V].value, shape = exp(v);
            double ln_psi = a + 1 - shape + f->t * (a + terms[MX_FIT_GROUP_H].value - v * shape);
            double part = point->blend[j] * group->count * group->subgroup.area * exp(ln_psi + correction);
            sum += part;
            f->by_parameter[first + MX_FIT_A] += by_contact * part * (1 + f->t);
            f->by_parameter[first + MX_FIT_V] -= by_contact * part * shape * (1 + f->t * (1 + v));
            f->by_parameter[first + MX_FIT_GROUP_H] += by_contact * part * f->t;
            f->by_correction[j] += by_contact * part / f->q;
        }
    }
    return sum;
}

static void add_solute_contact(balance *f) {
    double blend = sum_solute_contact(f, 0), own = f->x * f->q, contact = own + (1 - f->x) * blend;
    double ln_contact_by_x = (f->q - blend) / contact;
    f->value += f->q * (1 - log(contact) - own / contact);
    f->by_x -= f->q * (ln_contact_by_x * (1 - own / contact) + f->q / contact);
    sum_solute_contact(f, -f->q * (1 - f->x) * (1 - own / contact) / contact);
}

double mx_fit_linearise(const mx_study *study, const mx_fit_point *point, double *slopes, double *unlisted) {
    const mx_fit *fit = study->solid.fit;
    const mx_subgroup *solute = &study->fixed[0].groups[0].subgroup;
    balance f = {fit->parameters,
                 point,
                 solute->volume,
                 solute->area,
                 mx_fitted_coldness(point->temperature),
                 point->mole_fraction,
                 .by_parameter = slopes};
    int count = mx_fit_parameter_count(fit);
    memset(slopes, 0, (size_t)count * sizeof *slopes);
    f.value = log(f.x) - mx_fit_ln_activity(fit, point->temperature, slopes);
    for (int term = 0; term < MX_FIT_SOLID_TERMS; term++)
        slopes[term] = -slopes[term];
    add_shape(&f);
    add_group_contacts(&f);
    add_solute_contact(&f);

    double slope = fmax(1 + f.x * f.by_x, LEAST_SLOPE);
    *unlisted = 0;
    for (int j = 0; j < point->size; j++) {
        if (point->places[j] < 0) {
            *unlisted += pow(f.by_correction[j] / slope * hypot(fit->scatter.d, f.t * fit->scatter.e), 2);
        } else {
            slopes[mx_fit_of_solvent(point->places[j], MX_FIT_D)] = f.by_correction[j];
            slopes[mx_fit_of_solvent(point->places[j], MX_FIT_E)] = f.by_correction[j] * f.t;
        }
    }
    for (int i = 0; i < count; i++)
        slopes[i] /= -slope;
    return log(f.x) - f.value / slope;
}
