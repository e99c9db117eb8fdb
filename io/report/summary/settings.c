/* The study, and the program that solved it. */
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/fit.h"
#include "io/output/format/text.h"
#include "io/report/blends/properties.h"
#include "io/report/sections.h"

enum { LISTED_BOUNDS = 50, LISTED_STRUCTURES = 1000 };

__attribute__((format(printf, 3, 4))) static void add(mx_table *table, const char *key, const char *format,
                                                      ...) {
    va_list arguments;
    va_start(arguments, format);
    mx_table_text(table, key);
    mx_table_take_text(table, mx_text_format(format, arguments));
    va_end(arguments);
}

static void add_compound(mx_table *table, const char *key, const mx_compound *compound, const char *remark) {
    char *groups = mx_compound_groups_text(compound);
    add(table, key, "%s (%s%s), %.2f g/mol%s", compound->name, groups,
        compound->from_smiles ? ", chosen from its SMILES" : "", compound->molar_mass, remark);
    free(groups);
}

static void add_solid(mx_table *table, const mx_study *study) {
    static const char *const limits[] = {"", "below ", "above "};
    const mx_solid *solid = &study->solid;
    const mx_compound *solute = &study->fixed[study->solute];
    if (solid->fit) { /* its measurements have a section of their own */
        add(table, "Solute", "%s (%s), %.2f g/mol", solute->name,
            solid->fit->smiles ? solid->fit->smiles : "no structure", solute->molar_mass);
        if (solid->melting_point > 0)
            add(table, "Melting", "%g K", solid->melting_point);
        return;
    }
    add_compound(table, "Solute", solute, "");
    for (const mx_measurement *point = solid->measurements;
         point < solid->measurements + solid->measurement_count; point++) {
        char *text = mx_format("mole fraction %s%.6g in %s", limits[point->censoring], point->mole_fraction,
                               point->solvent);
        for (int j = 0; j < point->size && point->size > 1; j++)
            mx_append(&text, "%s%.4f%s", j ? " " : " (", point->blend[j], j + 1 < point->size ? "" : ")");
        mx_append(&text, " at %g K", point->temperature);
        if (solid->measurement_count > 1)
            mx_append(&text, "; residual %+.3g in ln(x\u03b3)", point->residual);
        add(table, "Measured", "%s", text);
        free(text);
    }
    if (solid->measurement_count == 0) {
        add(table, "Melting", "%g K, %g J/mol", solid->melting_point, solid->enthalpy_of_fusion);
        return;
    }
    add(table, "Saturation", "ln(x\u03b3) = %.6g at %g K, from the measurement%s in place of melting data",
        solid->measured_ln_activity, solid->measured_temperature, solid->measurement_count > 1 ? "s" : "");
    if (solid->enthalpy_of_fusion > 0)
        add(table, "Enthalpy of fusion", "%g J/mol, which carries that to other temperatures",
            solid->enthalpy_of_fusion);
}

static void add_feed(mx_table *table, const mx_study *study) {
    for (int i = 0; i < study->fixed_count; i++) {
        char *remark = mx_format(", mole fraction %g", study->feed_fractions[i]);
        add_compound(table,
                     i == study->solute    ? "Solute"
                     : i == study->carrier ? "Carrier"
                                           : "Also in the feed",
                     &study->fixed[i], remark);
        free(remark);
    }
}

static void add_settings(mx_table *table, const mx_study *study) {
    mx_table_text(table, "Objective");
    mx_table_take_text(table, study->problem->words.objective(study));
    char *lines = study->problem->words.settings(study), *rest = lines;
    while (rest)
        mx_table_text(table, strsep(&rest, "\t\n"));
    free(lines);
}

static void add_choice_of_solvents(mx_table *table, const mx_study *study) {
    if (*study->select)
        add(table, "Selected", "%s", study->select);
    if (*study->include)
        add(table, "Included", "%s", study->include);
    for (int rule = 0; rule < study->rule_count; rule++) {
        char key[24];
        snprintf(key, sizeof key, "Rule %d", rule + 1);
        add(table, key, "%s", study->rules[rule].text);
    }
}

static void add_required_and_bounded(mx_table *table, const mx_study *study) {
    for (int i = 0, listed = 0; i < study->solvent_count; i++) {
        const mx_solvent *solvent = &study->solvents[i];
        if (solvent->required)
            add(table, "Required", "%s", solvent->compound.name);
        if ((solvent->min_blend == 0 && solvent->max_blend == 1) || listed > LISTED_BOUNDS)
            continue;
        if (listed++ == LISTED_BOUNDS)
            add(table, "Bounds", "more, in the results file");
        else
            add(table, "Bounds", "%s: %g to %g of the blend, by moles", solvent->compound.name,
                solvent->min_blend, solvent->max_blend);
    }
}

static void add_limits(mx_table *table, const mx_study *study) {
    for (const mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++) {
        const char *side = limit->is_max ? "most" : "least";
        if (limit->solvent >= 0) {
            add(table, "Bounds", "%s: at %s %g %s of the blend",
                study->solvents[limit->solvent].compound.name, side, 100 * limit->value,
                limit->by_volume ? "vol%" : "wt%");
            continue;
        }
        char *title = mx_property_title(&study->properties[limit->property]);
        add(table, "Limit", "%s: at %s %g, as the blend's mean by mass", title, side, limit->value);
        free(title);
    }
}

static void add_run(mx_table *table, const char *name, const mx_run_facts *facts) {
    const mx_versions *versions = &facts->versions;
    add(table, "Solver", "%s", mx_method_names[facts->plan.method]);
    add(table, "Kernels", "%s", *versions->kernels ? versions->kernels : "not recorded");
    add(table, "Results file", "%s, started %s", name, facts->started);
    add(table, "Versions", "mixenum %s; Ipopt %s; HDF5 %s; %s", versions->mixenum, versions->ipopt,
        versions->hdf5, versions->mpi);
}

static void write_structures(const mx_study *study, FILE *out) {
    mx_table *table = mx_table_create("name,groups,molar_mass");
    int count = 0;
    for (int i = 0; i < study->solvent_count; i++) {
        const mx_compound *compound = &study->solvents[i].compound;
        if (!compound->from_smiles || count++ >= LISTED_STRUCTURES)
            continue;
        mx_table_text(table, compound->name);
        mx_table_take_text(table, mx_compound_groups_text(compound));
        mx_table_number(table, compound->molar_mass);
    }
    if (count == 0) {
        mx_table_free(table);
        return;
    }
    fputs("<h3>Solvents whose groups were chosen from SMILES</h3>\n", out);
    if (count > LISTED_STRUCTURES)
        mx_html_element(out, "p class=note", "The first %d of %d are listed; mixenum check lists them all.",
                        LISTED_STRUCTURES, count);
    mx_html_table(out, "structures", table, "name=Solvent\tgroups=Groups\tmolar_mass=Molar mass (g/mol)",
                  true);
}

void mx_report_settings(const mx_study *study, const char *path, const mx_run_facts *facts, FILE *out) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    mx_table *table = mx_table_create("setting,value");
    add(table, "Model", "%s at %g K", mx_model_names[study->model], study->temperature);
    if (study->problem->has_feed)
        add_feed(table, study);
    else
        add_solid(table, study);
    add_settings(table, study);
    add_choice_of_solvents(table, study);
    add_required_and_bounded(table, study);
    add_limits(table, study);
    if (facts)
        add_run(table, name, facts);
    else
        add(table, "Results file", "%s, from mixenum search", name);
    fputs("<h2>Study</h2>\n", out);
    mx_html_table(out, "settings", table, "setting=Setting\tvalue=Value", false);
    write_structures(study, out);
}
