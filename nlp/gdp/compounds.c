#include "nlp/gdp/compounds.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

static bool have_parameters(const mx_compounds *compounds, const mx_compound *a, const mx_compound *b) {
    for (int i = 0; i < a->group_count; i++)
        for (int j = 0; j < b->group_count; j++)
            if (!compounds->known[a->groups[i].subgroup.main_group][b->groups[j].subgroup.main_group])
                return false;
    return true;
}

static bool usable(const mx_compounds *compounds, const mx_compound *solvent) {
    const mx_study *study = compounds->study;
    for (int i = 0; i < study->fixed_count; i++) {
        if (!have_parameters(compounds, &study->fixed[i], solvent))
            return false;
        for (int j = 0; j <= i; j++)
            if (!have_parameters(compounds, &study->fixed[i], &study->fixed[j]))
                return false;
    }
    return have_parameters(compounds, solvent, solvent);
}

static void find_known_pairs(mx_compounds *compounds) {
    const mx_study *study = compounds->study;
    for (int k = 0; k <= MX_MAX_MAIN_GROUP; k++)
        compounds->known[k][k] = true;
    for (int i = 0; i < study->interaction_count; i++) {
        const mx_interaction *pair = &study->interactions[i];
        compounds->known[pair->from][pair->to] = mx_study_interaction(study, pair->to, pair->from) != NULL;
    }
}

static const mx_compound *compound_of(const mx_compounds *compounds, int candidate) {
    return &compounds->study->solvents[compounds->candidates[candidate].solvent].compound;
}

static void find_main_groups(mx_compounds *compounds) {
    const mx_study *study = compounds->study;
    bool used[MX_MAX_MAIN_GROUP + 1] = {false};
    for (int i = 0; i < study->fixed_count; i++)
        mx_compound_mark_main_groups(&study->fixed[i], used);
    for (int c = 0; c < compounds->candidate_count; c++)
        mx_compound_mark_main_groups(compound_of(compounds, c), used);
    for (int k = 1; k <= MX_MAX_MAIN_GROUP; k++)
        if (used[k])
            compounds->main_groups[compounds->group_count++] = k;
    compounds->property_count = MX_PROPERTY_GROUPS + 2 * compounds->group_count;
}

/* The logic never lets two groups without parameters meet, so the 1 that stands in for their psi only ever
 * reaches terms that are multiplied by an area of 0. */
static double psi(const mx_compounds *compounds, int from, int to) {
    const mx_interaction *pair = mx_study_interaction(compounds->study, from, to);
    double t = compounds->temperature;
    return pair ? exp(-(pair->a + pair->b * t + pair->c * t * t) / t) : 1;
}

static void describe(const mx_compounds *compounds, const mx_compound *compound, double *properties) {
    double r = 0, q = 0, residual = 0;
    for (int g = 0; g < compound->group_count; g++) {
        r += compound->groups[g].count * compound->groups[g].subgroup.volume;
        q += compound->groups[g].count * compound->groups[g].subgroup.area;
    }
    for (int k = 0; k < compounds->group_count; k++) {
        double e = 0, b = 0;
        for (int g = 0; g < compound->group_count; g++) {
            const mx_subgroup *subgroup = &compound->groups[g].subgroup;
            double area = compound->groups[g].count * subgroup->area;
            e += subgroup->main_group == compounds->main_groups[k] ? area : 0;
            b += area * psi(compounds, subgroup->main_group, compounds->main_groups[k]);
        }
        b *= mx_compound_contact_factor(compound, compounds->main_groups[k], compounds->temperature);
        properties[MX_PROPERTY_GROUPS + 2 * k] = e;
        properties[MX_PROPERTY_GROUPS + 2 * k + 1] = b;
        residual += e > 0 ? e * log(b / q) : 0;
    }
    double p = mx_model_base(compounds->study->model) == MX_MODEL_DORTMUND ? pow(r, 0.75) : r;
    properties[MX_PROPERTY_VOLUME] = r;
    properties[MX_PROPERTY_SIZE] = p;
    properties[MX_PROPERTY_AREA] = q;
    properties[MX_PROPERTY_CONSTANT] = 1 + log(p) - 4 * q - 5 * q * log(r / q) + residual;
}

static void make_tag(mx_candidate *candidate, const char *name) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    size_t length = (size_t)snprintf(candidate->tag, sizeof candidate->tag, "s%d_", candidate->solvent + 1);
    for (; *name && length + 1 < sizeof candidate->tag; name++) {
        if (strchr(plain, *name))
            candidate->tag[length++] = *name;
        else if (candidate->tag[length - 1] != '_')
            candidate->tag[length++] = '_';
    }
    candidate->tag[length - (candidate->tag[length - 1] == '_')] = '\0';
}

mx_compounds *mx_compounds_create(const mx_study *study, double temperature) {
    mx_compounds *compounds = mx_allocate(1, sizeof *compounds);
    compounds->study = study;
    compounds->temperature = temperature;
    compounds->candidates = mx_allocate((size_t)study->solvent_count, sizeof *compounds->candidates);
    find_known_pairs(compounds);
    for (int s = 0; s < study->solvent_count; s++)
        if (usable(compounds, &study->solvents[s].compound))
            compounds->candidates[compounds->candidate_count++].solvent = s;
    find_main_groups(compounds);
    for (int i = 0; i < study->fixed_count; i++)
        describe(compounds, &study->fixed[i], compounds->fixed[i]);
    for (int c = 0; c < compounds->candidate_count; c++) {
        describe(compounds, compound_of(compounds, c), compounds->candidates[c].properties);
        make_tag(&compounds->candidates[c], compound_of(compounds, c)->name);
    }
    return compounds;
}

void mx_compounds_free(mx_compounds *compounds) {
    free(compounds->candidates);
    free(compounds);
}

bool mx_compounds_compatible(const mx_compounds *compounds, int a, int b) {
    return have_parameters(compounds, compound_of(compounds, a), compound_of(compounds, b));
}

int mx_compounds_candidate(const mx_compounds *compounds, int solvent) {
    for (int c = 0; c < compounds->candidate_count; c++)
        if (compounds->candidates[c].solvent == solvent)
            return c;
    return -1;
}

int mx_compounds_alias(const mx_compounds *compounds, int property) {
    return property == MX_PROPERTY_SIZE && mx_model_base(compounds->study->model) != MX_MODEL_DORTMUND
               ? MX_PROPERTY_VOLUME
               : property;
}

mx_interval mx_compounds_range(const mx_compounds *compounds, int property) {
    mx_interval range = {INFINITY, -INFINITY};
    for (int c = 0; c < compounds->candidate_count; c++)
        range = mx_interval_hull(range, mx_interval_point(compounds->candidates[c].properties[property]));
    for (int i = 0; i < compounds->study->fixed_count; i++)
        range = mx_interval_hull(range, mx_interval_point(compounds->fixed[i][property]));
    return range;
}

char *mx_compounds_property_name(const mx_compounds *compounds, int property, const char *owner) {
    if (property < MX_PROPERTY_GROUPS)
        return mx_format("%c_%s", "rpqc"[property], owner);
    int position = property - MX_PROPERTY_GROUPS;
    return mx_format("%c%d_%s", "eb"[position % 2], compounds -> main_groups[position / 2], owner);
}

double mx_compounds_dissimilarity(const mx_compounds *compounds, int first, int second) {
    const double *a = compounds->candidates[first].properties, *b = compounds->candidates[second].properties;
    double unshared = 0;
    for (int e = MX_PROPERTY_GROUPS; e < compounds->property_count; e += 2)
        unshared += fabs(a[e] - b[e]);
    return unshared / (a[MX_PROPERTY_AREA] + b[MX_PROPERTY_AREA]);
}
