/* What was solved, and with which settings. */
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "io/output/text.h"
#include "io/report/sections.h"

enum { LISTED_PAIRS = 60, LISTED_NAMES = 10, LISTED_SOLVENTS = 50 };

void mx_report_statuses(const mx_overview *overview, FILE *out) {
    const char *statuses = "size=Size,subsets=Subsets,optimal=Optimal,infeasible=Infeasible,missing_"
                           "parameters=Missing parameters,failed=Failed,unsolved=Unsolved";
    const char *missing = "main_groups=Main groups,subsets=Subsets,solvents=Solvents that bring either group";
    int pairs = overview->census.pair_count;
    fputs("<h2>Subsets by status</h2>\n", out);
    mx_html_table(out, "statuses", mx_overview_statuses(overview), statuses, false);
    if (pairs == 0) {
        mx_html_element(out, "p class=note", "No interaction parameter is missing.");
        return;
    }
    fputs("<h3>Missing interaction parameters</h3>\n", out);
    mx_html_element(
        out, "p class=note",
        "A subset that holds both groups of a pair cannot be solved; it may count for several pairs.");
    if (pairs > LISTED_PAIRS)
        mx_html_element(out, "p class=note", "The costliest %d of %d pairs are listed.", LISTED_PAIRS, pairs);
    mx_html_table(out, "missing", mx_overview_missing(overview, LISTED_PAIRS, LISTED_NAMES), missing, true);
}

__attribute__((format(printf, 3, 4))) static void add(mx_table *table, const char *key, const char *format,
                                                      ...) {
    va_list arguments;
    va_start(arguments, format);
    char *value = mx_text_format(format, arguments);
    va_end(arguments);
    mx_table_text(table, key);
    mx_table_text(table, value);
    free(value);
}

static void add_compound(mx_table *table, const char *key, const mx_compound *compound, const char *remark) {
    char *groups = mx_compound_groups_text(compound);
    add(table, key, "%s (%s), %.2f g/mol%s", compound->name, groups, compound->molar_mass, remark);
    free(groups);
}

static void add_fixed(mx_table *table, const mx_study *study) {
    if (!study->problem->has_feed) {
        add_compound(table, "Solute", &study->fixed[study->solute], "");
        add(table, "Melting", "%g K, %g J/mol", study->solid.melting_point, study->solid.enthalpy_of_fusion);
        return;
    }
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
    char *lines = study->problem->words.settings(study), *rest = lines;
    while (rest)
        mx_table_text(table, strsep(&rest, "\t\n"));
    free(lines);
}

static void add_solvent_rules(mx_table *table, const mx_study *study) {
    for (int i = 0, listed = 0; i < study->solvent_count && listed <= LISTED_SOLVENTS; i++) {
        const mx_solvent *solvent = &study->solvents[i];
        if (solvent->required)
            add(table, "Required", "%s", solvent->compound.name);
        if (solvent->min_blend == 0 && solvent->max_blend == 1)
            continue;
        if (listed++ == LISTED_SOLVENTS)
            add(table, "Bounds", "more, in the results file");
        else
            add(table, "Bounds", "%s: %g to %g of the blend", solvent->compound.name, solvent->min_blend,
                solvent->max_blend);
    }
}

void mx_report_settings(const mx_overview *overview, FILE *out) {
    const char *headings = "setting=Setting,value=Value";
    const mx_study *study = overview->study;
    const mx_run_facts *facts = overview->facts;
    const char *path = mx_results_path(overview->results), *slash = strrchr(path, '/');
    mx_table *table = mx_table_create("setting,value");
    add(table, "Model", "%s at %g K", mx_model_names[study->model], study->temperature);
    add_fixed(table, study);
    add_settings(table, study);
    add_solvent_rules(table, study);
    add(table, "Solver", "%s", mx_method_names[facts->plan.method]);
    add(table, "Results file", "%s, started %s", slash ? slash + 1 : path, facts->started);
    add(table, "Versions", "mixenum %s; Ipopt %s; HDF5 %s; %s", facts->versions.mixenum,
        facts->versions.ipopt, facts->versions.hdf5, facts->versions.mpi);
    fputs("<h2>Study</h2>\n", out);
    mx_html_table(out, "settings", table, headings, false);
}
