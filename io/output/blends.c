#include "io/output/blends.h"

#include <stdlib.h>

#include "core/memory.h"
#include "core/stream.h"

mx_table *mx_blends_table(const mx_study *study, mx_output_format format) {
    char *columns = mx_format("rank,size,solvents,objective,blend,mass_fractions,");
    for (const mx_scalar_field *field = study->problem->scalars; field->name; field++)
        mx_append(&columns, "%s,", field->name);
    for (const mx_scalar_field *field = study->problem->measures; field->name; field++)
        mx_append(&columns, "%s,", field->name);
    mx_append(&columns, format == MX_FORMAT_TABLE ? "note" : "blend_stable,solution_stable,proved");
    mx_table *table = mx_table_create(columns);
    free(columns);
    return table;
}

bool mx_blends_is_proved(const mx_study *study, const mx_proof *proof, const mx_record *record) {
    if (!proof || !proof->attempted)
        return false;
    const mx_size_proof *size = &proof->sizes[record->size];
    return size->proved && !mx_study_prefers(study, size->objective, record->objective);
}

const char *mx_blends_instability(const mx_study *study, const mx_record *record) {
    if (record->solution_stable)
        return record->blend_stable ? NULL : "unstable blend";
    if (study->problem->liquids_coexist)
        return "unstable: third liquid";
    return record->blend_stable ? "unstable solution" : "unstable blend and solution";
}

static void add_note(mx_table *table, bool proved, const char *instability) {
    char *note = mx_format("%s%s%s", proved ? "proved best of its size" : "",
                           proved && instability ? "; " : "", instability ? instability : "");
    mx_table_text(table, *note ? note : NULL);
    free(note);
}

void mx_blends_add(mx_table *table, mx_output_format format, const mx_study *study, const mx_proof *proof,
                   size_t rank, const mx_record *record) {
    mx_stream blend = mx_stream_blend(study, record);
    mx_table_value(table, rank ? mx_json_count(rank) : json_null());
    mx_table_integer(table, (uint64_t)record->size);
    mx_table_subset(table, study, record->solvents, record->size);
    mx_table_number(table, record->objective);
    mx_table_blend(table, record->blend, record->size);
    mx_table_blend(table, blend.mass_fractions + study->fixed_count, record->size);
    for (int k = 0; study->problem->scalars[k].name; k++)
        mx_table_number(table, record->scalars[k]);
    for (const mx_scalar_field *field = study->problem->measures; field->name; field++)
        mx_table_number(table, field->derive(study, record));
    bool proved = mx_blends_is_proved(study, proof, record);
    if (format == MX_FORMAT_TABLE) {
        add_note(table, proved, mx_blends_instability(study, record));
    } else {
        mx_table_flag(table, record->blend_stable);
        mx_table_flag(table, record->solution_stable);
        mx_table_flag(table, proved);
    }
}
