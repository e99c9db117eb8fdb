#include "nlp/problems/extraction/proof/stage.h"

void mx_stage_load(mx_stage *stage, const mx_study *study, const mx_record *subset,
                   const mx_enclosure *enclosure) {
    stage->study = study;
    stage->subset = *subset;
    mx_potential_load(&stage->model, enclosure);
    stage->count = enclosure->component_count;
    stage->share = MX_PHASE_COUNT * stage->count;
    stage->feed = stage->share + 1;
    stage->first_solvent = stage->feed + 1;
    stage->variable_count = stage->first_solvent + subset->size;
    stage->limit_count = mx_extraction_limits(study, subset->size, stage->limits);
    mx_interval feed_mass = {0, 0};
    for (int i = 0; i < stage->count; i++) {
        mx_interval mass = stage->molar_masses[i] =
            mx_interval_around(mx_component(study, subset, i)->molar_mass);
        if (i < study->fixed_count)
            feed_mass = mx_interval_add(
                feed_mass, mx_interval_multiply(mass, mx_interval_around(study->feed_fractions[i])));
        else
            stage->relative_masses[i - study->fixed_count] = mx_interval_divide(mass, feed_mass);
    }
}

double mx_stage_trivial_bound(const mx_study *study, int size) {
    (void)size;
    return mx_extraction_counts_mass(study) ? 0 : mx_round_down(-study->settings[MX_SOLUTE_WEIGHT]);
}

void mx_stage_domain(const mx_stage *stage, mx_box *box) {
    const mx_study *study = stage->study;
    for (int k = 0; k <= stage->share; k++)
        box->bounds[k] = (mx_interval){0, 1};
    mx_interval feed_area = {0, 0};
    for (int i = 0; i < study->fixed_count; i++) {
        mx_interval fraction = mx_interval_around(study->feed_fractions[i]);
        feed_area = mx_interval_add(feed_area, mx_interval_multiply(fraction, stage->model.area[i]));
    }
    box->bounds[stage->feed] = (mx_interval){0, mx_interval_divide(mx_interval_point(1), feed_area).hi};
    for (int j = 0; j < stage->subset.size; j++)
        box->bounds[stage->first_solvent + j] =
            (mx_interval){0, stage->model.moles[study->fixed_count + j].hi};
    box->bound = mx_stage_trivial_bound(study, stage->subset.size);
}

/* Returns the moles per area. */
static double mole_fractions(const mx_stage *stage, const double *theta, double *x) {
    double moles = 0;
    for (int i = 0; i < stage->count; i++)
        moles += x[i] = theta[i] * stage->model.moles[i].hi;
    for (int i = 0; i < stage->count; i++)
        x[i] /= moles;
    return moles;
}

void mx_stage_record(const mx_stage *stage, const double *variables, mx_record *record) {
    const mx_study *study = stage->study;
    const double *settings = study->settings;
    *record = stage->subset;
    double solvent = 0, feed = variables[stage->feed];
    for (int j = 0; j < record->size; j++)
        solvent += variables[stage->first_solvent + j];
    for (int j = 0; j < record->size; j++)
        record->blend[j] = variables[stage->first_solvent + j] / solvent;
    mole_fractions(stage, variables, record->vectors[MX_EXTRACT]);
    double raffinate = mole_fractions(stage, variables + stage->count, record->vectors[MX_RAFFINATE]);
    record->scalars[MX_SOLVENT_FLOW] = settings[MX_FEED_FLOW] * solvent / feed;
    record->scalars[MX_RAFFINATE_FLOW] =
        settings[MX_FEED_FLOW] * (1 - variables[stage->share]) * raffinate / feed;
    record->objective = mx_extraction_record_objective(study, record);
    record->status = MX_STATUS_OPTIMAL;
}
