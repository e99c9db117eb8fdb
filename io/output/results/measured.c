#include "io/output/results/measured.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/fit.h"
#include "core/stream.h"
#include "nlp/solvers/forecast.h"

const char *mx_measured_limit_sign(const mx_measurement *point) {
    return point->censoring == MX_UNCENSORED ? NULL : point->censoring == MX_LESS_THAN ? "<" : ">";
}

mx_table *mx_measured_table(const mx_study *study, mx_output_format format) {
    const mx_solid *solid = &study->solid;
    mx_table *table = mx_table_create("solvent,blend,temperature,limit,mole_fraction,residual,outlier");
    for (const mx_measurement *point = solid->measurements;
         point < solid->measurements + solid->measurement_count; point++) {
        bool aligned = format == MX_FORMAT_TABLE, outlier = mx_solid_is_outlier(solid, point);
        mx_table_text(table, point->solvent);
        mx_table_blend(table, aligned && point->size == 1 ? (double[]){NAN} : point->blend, point->size);
        mx_table_number(table, point->temperature);
        mx_table_text(table, mx_measured_limit_sign(point));
        mx_table_number(table, point->mole_fraction);
        mx_table_number(table, point->residual);
        if (aligned && !outlier)
            mx_table_empty(table);
        else
            mx_table_flag(table, outlier);
    }
    return table;
}

json_t *mx_fit_description(const mx_study *study) {
    const mx_solid *solid = &study->solid;
    json_t *sentences = json_array();
    if (!solid->fit)
        return sentences;
    int count = 0, outliers = 0;
    for (int i = 0; i < solid->measurement_count; i++) {
        count += solid->measurements[i].censoring == MX_UNCENSORED;
        outliers += mx_solid_is_outlier(solid, &solid->measurements[i]);
    }
    const char *source = solid->fit->smiles ? "structure" : "molar mass";
    char *text =
        count ? mx_format("The solute is fitted to its %s and %d measurement%s", source, count,
                          count > 1 ? "s" : "")
              : mx_format(
                    "The solute is predicted from its %s alone; a few measurements would halve the errors",
                    source);
    if (outliers)
        mx_append(&text, "; %d %s", outliers, outliers > 1 ? "are outliers" : "is an outlier");
    mx_append(&text, ".");
    if (solid->fit->left_out)
        mx_append(&text, " %d solvent%s outside the trained range %s left out.", solid->fit->left_out,
                  solid->fit->left_out > 1 ? "s" : "", solid->fit->left_out > 1 ? "are" : "is");
    mx_sentences_add(sentences, text);
    return sentences;
}

/* A new text, with the three digits that mean something. */
static char *end_text(double end) {
    char digits[16];
    snprintf(digits, sizeof digits, "%.3g", end);
    return isfinite(end) ? mx_format("%g", strtod(digits, NULL)) : mx_format("unlimited");
}

const char *mx_fit_interval_columns(const mx_study *study, mx_output_format format) {
    if (!study->solid.fit)
        return "";
    return format == MX_FORMAT_TABLE && !study->problem->objective_at ? ",solubility_low,solubility_high"
                                                                      : ",low,high";
}

void mx_fit_add_interval(mx_table *table, mx_output_format format, const mx_study *study,
                         const mx_record *record) {
    if (!study->solid.fit)
        return;
    mx_forecast range = mx_forecast_record(study, record);
    for (int i = 0; i < 2; i++) {
        double end = i ? range.high : range.low;
        char *digits = end_text(end);
        mx_table_value(table, format == MX_FORMAT_TABLE ? mx_json_text(digits) : mx_json_number(end));
        free(digits);
    }
}

static char *word_interval(const mx_study *study, const mx_record *record) {
    mx_forecast range = mx_forecast_record(study, record);
    char *text = study->problem->objective_at
                     ? mx_format("The 90%% interval of its solubility is")
                     : mx_format("The 90%% interval of its solubility at %g K, as a mole fraction, is",
                                 mx_study_coldest(study));
    char *low = end_text(range.low), *high = end_text(range.high);
    mx_append(&text, " %s to %s.", low, high);
    free(low);
    free(high);
    return text;
}

/* "45 wt% ethanol + 55 wt% water" */
static void append_blend(char **text, const mx_study *study, mx_record record, const double *blend) {
    for (int j = 0; j < record.size; j++)
        record.blend[j] = blend[j];
    mx_stream stream = mx_stream_blend(study, &record);
    for (int j = 0; j < record.size; j++) {
        double percentage = 100 * stream.mass_fractions[1 + j];
        mx_append(text, "%s%.*f wt%% %s", j ? " + " : "", percentage < 1, percentage,
                  study->solvents[record.solvents[j]].compound.name);
    }
}

static char *word_maximum(const mx_study *study, const mx_record *record, const mx_blend_maximum *maximum) {
    const char *alone = study->solvents[maximum->best_alone].compound.name;
    char *text =
        mx_format("It is predicted to dissolve %.3g times as much as pure %s. ", maximum->gain, alone);
    if (maximum->gain > MX_LIKELY_GAIN) {
        mx_append(&text, "Above twice, such a maximum is likely.");
    } else if (maximum->to_measure[0] > 0) {
        mx_append(&text, "Most maxima that small were false. To settle it, measure the solubility in ");
        append_blend(&text, study, *record, maximum->to_measure);
        mx_append(&text, " at %g K%s%s.", study->temperature,
                  maximum->alone_is_measured ? "" : ", beside that in ",
                  maximum->alone_is_measured ? "" : alone);
    } else if (!maximum->alone_is_measured) {
        mx_append(&text, "To settle it, measure the solubility in %s at %g K.", alone, study->temperature);
    } else {
        mx_append(&text, "That rests on the measurements in %s and near this blend.", alone);
    }
    return text;
}

json_t *mx_fit_sentences(const mx_study *study, const mx_record *record) {
    json_t *sentences = json_array();
    if (!study->solid.fit || record->status != MX_STATUS_OPTIMAL || record->size == 0)
        return sentences;
    mx_sentences_add(sentences, word_interval(study, record));
    if (!study->problem->objective_at || study->minimize)
        return sentences;
    mx_blend_maximum maximum = mx_forecast_maximum(study, record);
    if (!isnan(maximum.gain))
        mx_sentences_add(sentences, word_maximum(study, record, &maximum));
    return sentences;
}
