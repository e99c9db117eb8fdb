#include "io/output/results/stage_table.h"

#include "core/stages.h"

static const char *const liquid_names[] = {[MX_EXTRACT] = "extract", [MX_RAFFINATE] = "raffinate"};

static double kilograms(const mx_study *study, const mx_record *record, const mx_stream *liquid) {
    return liquid->flow * mx_molar_mass(study, record, liquid->mole_fractions);
}

mx_table *mx_stage_table(const mx_study *study, const mx_record *record) {
    mx_stage_streams stages[MX_MAX_STAGES];
    int count = study->problem->staging->trace(study, record, stages);
    mx_table *table =
        mx_table_create("stage,extract_kg/h,raffinate_kg/h,solute_in_extract,solute_in_raffinate,"
                        "carrier_in_extract,solvent_in_raffinate");
    for (int j = 0; j < count; j++) {
        const mx_stream *liquids = stages[j].liquids;
        double lost = 0;
        for (int i = 0; i < record->size; i++)
            lost += liquids[MX_RAFFINATE].mass_fractions[study->fixed_count + i];
        mx_table_integer(table, (uint64_t)j + 1);
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
            mx_table_number(table, kilograms(study, record, &liquids[phase]));
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
            mx_table_number(table, liquids[phase].mass_fractions[study->solute]);
        mx_table_number(table, liquids[MX_EXTRACT].mass_fractions[study->carrier]);
        mx_table_number(table, lost);
    }
    return table;
}

json_t *mx_stages_json(const mx_study *study, const mx_record *record) {
    mx_stage_streams stages[MX_MAX_STAGES];
    int count =
        record->status == MX_STATUS_OPTIMAL ? study->problem->staging->trace(study, record, stages) : 0;
    int components = mx_component_count(study, record);
    json_t *list = json_array();
    for (int j = 0; j < count; j++) {
        json_t *stage = json_pack("{si}", "stage", j + 1);
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
            const mx_stream *liquid = &stages[j].liquids[phase];
            json_object_set_new(stage, liquid_names[phase],
                                json_pack("{sosososo}", "flow", mx_json_number(liquid->flow), "kg_per_h",
                                          mx_json_number(kilograms(study, record, liquid)), "mole_fractions",
                                          mx_json_numbers(liquid->mole_fractions, components),
                                          "mass_fractions",
                                          mx_json_numbers(liquid->mass_fractions, components)));
        }
        json_array_append_new(list, stage);
    }
    return list;
}
