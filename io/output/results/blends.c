#include "io/output/results/blends.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/limits.h"
#include "core/stream.h"
#include "io/output/proofs/proof_text.h"
#include "io/output/results/diagnosis.h"
#include "io/output/results/marks.h"
#include "io/output/results/measured.h"

#define BELOW_ANY_BOUND 1e-10 /* a fraction of the blend: a tenth of a part per billion */

static bool marks_predictions(const mx_study *study) {
    return mx_model_base(study->model) != study->model;
}

/* In CSV, the measures from this one on follow the older columns, which keep their places. */
static const mx_scalar_field *first_late_measure(const mx_study *study, mx_output_format format) {
    const mx_scalar_field *field = study->problem->measures;
    if (format != MX_FORMAT_TABLE && study->problem->old_measure_count > 0)
        return field + study->problem->old_measure_count;
    while (field->name)
        field++;
    return field;
}

static void set_units(mx_table *table, const mx_scalar_field *fields) {
    for (const mx_scalar_field *field = fields; field->name; field++)
        if (field->heading && strchr(field->heading, '('))
            mx_table_set_unit(table, field->name, strchr(field->heading, '('));
}

static mx_table *create_table(const mx_study *study, mx_output_format format, bool distinct) {
    bool aligned = format == MX_FORMAT_TABLE;
    const char *interval = mx_fit_interval_columns(study, format);
    char *columns = mx_format("rank,size,solvents,objective%s,%sblend,mass_fractions",
                              aligned && study->problem->objective_at ? interval : "",
                              distinct && aligned ? "gain," : "");
    for (const mx_vector_field *field = study->problem->vectors; field->name; field++)
        if (field->components == MX_SOLVENT_COMPONENTS)
            mx_append(&columns, ",%s", field->name);
    for (const mx_scalar_field *field = study->problem->scalars; field->name; field++)
        mx_append(&columns, ",%s", field->name);
    for (const mx_scalar_field *field = study->problem->measures; field < first_late_measure(study, format);
         field++)
        mx_append(&columns, ",%s", field->name);
    if (aligned)
        mx_append(&columns, "%s,note", study->problem->objective_at ? "" : interval);
    else
        mx_append(&columns, ",blend_stable,solution_stable,proved%s%s%s",
                  distinct ? ",gain,equivalents,solid,boiling" : "",
                  marks_predictions(study) ? ",predicted" : "", distinct ? ",no_gain" : "");
    for (const mx_scalar_field *field = first_late_measure(study, format); field->name; field++)
        mx_append(&columns, ",%s", field->name);
    if (!aligned)
        mx_append(&columns, "%s,marks", interval);
    mx_table *table = mx_table_create(columns);
    set_units(table, study->problem->scalars);
    set_units(table, study->problem->measures);
    free(columns);
    return table;
}

mx_table *mx_blends_table(const mx_study *study, mx_output_format format) {
    return create_table(study, format, false);
}

/* What to put before the next remark of a text. */
static const char *separator(const char *text) {
    return *text ? "; " : "";
}

/* The solvents outside the record that could stand in for one of its own. There is room for all. */
static int list_equivalents(const mx_study *study, const mx_record *record, int place, int *others) {
    int count = 0;
    for (int other = 0, member = 0; other < study->solvent_count; other++) {
        if (member < record->size && record->solvents[member] == other)
            member++;
        else if (mx_study_cannot_tell(study, record->solvents[place], other))
            others[count++] = other;
    }
    return count;
}

/* Adds remarks such as "also m-xylene or p-xylene for o-xylene", and returns the same as a new JSON object.
 */
static json_t *add_equivalents(char **text, const mx_study *study, const mx_record *record) {
    json_t *object = json_object();
    int *others = mx_allocate((size_t)study->solvent_count, sizeof *others);
    for (int place = 0; place < record->size; place++) {
        const char *name = study->solvents[record->solvents[place]].compound.name;
        int count = list_equivalents(study, record, place, others);
        if (count == 0)
            continue;
        json_object_set_new(object, name, mx_json_subset(study, others, count));
        mx_append(text, "%salso", separator(*text));
        for (int i = 0; i < count; i++) {
            const mx_solvent *other = &study->solvents[others[i]];
            mx_append(text, "%s %s", i ? " or" : "", other->compound.name);
            if (mx_solvent_state(study, other))
                mx_append(text, " (%s)", mx_solvent_state(study, other));
        }
        mx_append(text, " for %s", name);
    }
    free(others);
    return object;
}

static void add_solvents_in_state(mx_table *table, const mx_study *study, const mx_record *record,
                                  const char *wanted) {
    int solvents[MX_MAX_SIZE], count = 0;
    for (int i = 0; i < record->size; i++) {
        const char *state = mx_solvent_state(study, &study->solvents[record->solvents[i]]);
        if (state && strcmp(state, wanted) == 0)
            solvents[count++] = record->solvents[i];
    }
    mx_table_subset(table, study, solvents, count);
}

/* The solvers hold a solvent that is absent at a trace, which people are shown as none. */
static void add_fractions(mx_table *table, mx_output_format format, const double *fractions, int count,
                          double trace) {
    double shown[MX_MAX_SIZE];
    for (int i = 0; i < count; i++)
        shown[i] = format == MX_FORMAT_TABLE && fractions[i] < trace ? 0 : fractions[i];
    mx_table_blend(table, shown, count);
}

static void add_fields(mx_table *table, mx_output_format format, const mx_study *study,
                       const mx_record *record) {
    const mx_problem *problem = study->problem;
    mx_stream blend = mx_stream_blend(study, record);
    add_fractions(table, format, record->blend, record->size, BELOW_ANY_BOUND);
    add_fractions(table, format, blend.mass_fractions + study->fixed_count, record->size, BELOW_ANY_BOUND);
    for (int k = 0; problem->vectors[k].name; k++)
        if (problem->vectors[k].components == MX_SOLVENT_COMPONENTS)
            add_fractions(table, format, record->vectors[k], record->size, MX_RECHECK_TOLERANCE);
    for (int k = 0; problem->scalars[k].name; k++)
        mx_table_number(table, record->scalars[k]);
    for (const mx_scalar_field *field = problem->measures; field < first_late_measure(study, format); field++)
        mx_table_number(table, field->derive(study, record));
}

static void add_note(mx_table *table, const mx_study *study, const mx_record *record, bool proved,
                     bool distinct, const char *no_gain) {
    char *note = mx_format("%s", proved ? "proved best of its size" : "");
    mx_marks_append(&note, study, record, separator(note), "");
    if (no_gain)
        mx_append(&note, "%s%s", separator(note), no_gain);
    if (distinct)
        json_decref(add_equivalents(&note, study, record));
    mx_table_text(table, *note ? note : NULL);
    free(note);
}

static void add_distinct_cells(mx_table *table, mx_output_format format, const mx_study *study,
                               const mx_distinct_row *row, double gain) {
    char *text = mx_allocate(1, 1);
    json_t *object = add_equivalents(&text, study, &row->record);
    mx_table_number(table, gain);
    mx_table_value(table, format == MX_FORMAT_JSON ? json_incref(object) : mx_json_text(text));
    add_solvents_in_state(table, study, &row->record, "solid");
    add_solvents_in_state(table, study, &row->record, "boiling");
    json_decref(object);
    free(text);
}

/* A cut in a cost or a loss stays below 100%, and must not round to it. */
static void add_percentage(mx_table *table, double fraction) {
    char *text = fraction > 0.999 && fraction <= 1
                     ? mx_format(">99.9%%")
                     : mx_format(fraction < 1 ? "%+.3g%%" : "%+.0f%%", 100 * fraction);
    mx_table_text(table, isfinite(fraction) ? text : NULL);
    free(text);
}

/* `distinct` is NULL, or holds the record. */
static void add_row(mx_table *table, mx_output_format format, const mx_study *study, const mx_proof *proof,
                    size_t rank, const mx_record *record, const mx_distinct_row *distinct) {
    char *no_gain = distinct ? mx_diagnosis_false_gain(study, record, distinct->best_smaller) : NULL;
    double gain = distinct && !no_gain ? mx_distinct_gain(study, distinct) : NAN;
    mx_table_value(table, rank ? mx_json_count(rank) : json_null());
    mx_table_integer(table, (uint64_t)record->size);
    mx_table_subset(table, study, record->solvents, record->size);
    mx_table_objective(table, format, study, record->objective);
    if (format == MX_FORMAT_TABLE && study->problem->objective_at)
        mx_fit_add_interval(table, format, study, record);
    if (distinct && format == MX_FORMAT_TABLE)
        add_percentage(table, gain);
    add_fields(table, format, study, record);
    bool proved = mx_proof_covers_record(study, proof, record);
    if (format == MX_FORMAT_TABLE) {
        if (!study->problem->objective_at)
            mx_fit_add_interval(table, format, study, record);
        add_note(table, study, record, proved, distinct, no_gain);
        free(no_gain);
        return;
    }
    mx_table_flag(table, record->blend_stable);
    mx_table_flag(table, record->solution_stable);
    mx_table_flag(table, proved);
    if (distinct)
        add_distinct_cells(table, format, study, distinct, gain);
    if (marks_predictions(study))
        mx_table_flag(table, mx_study_is_predicted(study, record->size, record->solvents));
    if (distinct)
        mx_table_text(table, no_gain);
    for (const mx_scalar_field *field = first_late_measure(study, format); field->name; field++)
        mx_table_number(table, field->derive(study, record));
    mx_fit_add_interval(table, format, study, record);
    mx_table_value(table, mx_marks_cell(study, record, format));
    free(no_gain);
}

void mx_blends_add(mx_table *table, mx_output_format format, const mx_study *study, const mx_proof *proof,
                   size_t rank, const mx_record *record) {
    add_row(table, format, study, proof, rank, record, NULL);
}

json_t *mx_blends_json(const mx_study *study, const mx_proof *proof, size_t rank, const mx_record *record) {
    if (!record || record->status != MX_STATUS_OPTIMAL)
        return json_null();
    mx_table *table = mx_blends_table(study, MX_FORMAT_JSON);
    mx_blends_add(table, MX_FORMAT_JSON, study, proof, rank, record);
    return mx_table_into_row(table);
}

mx_table *mx_blends_distinct_table(const mx_study *study, const mx_proof *proof,
                                   const mx_distinct_ranking *ranking, mx_output_format format) {
    mx_table *table = create_table(study, format, true);
    for (size_t i = 0; i < ranking->count; i++)
        add_row(table, format, study, proof, i + 1, &ranking->rows[i].record, &ranking->rows[i]);
    return table;
}
