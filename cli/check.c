#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "chemistry/parameters.h"
#include "cli/model/model.h"
#include "cli/scenarios/scenarios.h"
#include "core/base/memory.h"
#include "core/fit.h"
#include "core/rules.h"
#include "enumerate/subsets/estimate.h"
#include "io/input/study/study_json.h"
#include "io/output/format/account.h"
#include "io/output/results/measured.h"
#include "io/output/results/overview.h"

enum {
    LISTED_PAIRS = 20,
    LISTED_NAMES = 8,
    LISTED_MEMBERS = 12,

    FILE_OVERHEAD_BYTES = 30000
};
#define SAMPLING_SECONDS 0.3
#define DAYS_OF_WORK (2 * 86400.0) /* core seconds */

typedef struct {
    uint64_t subsets, missing, excluded;
    double seconds[MX_METHOD_COUNT], bytes;
} cost;

/* Index, status, objective, solver, iterations and two flags; then each solvent's index and fraction. */
static double row_bytes(const mx_study *study, int size) {
    return 8 + 1 + 8 + 1 + 4 + 2 + (4 + 8) * size + 8 * mx_fields_width(study, size);
}

/* By size, with the total at 0. */
static void find_costs(const mx_study *study, const mx_census *census, cost *costs) {
    char *stored = mx_study_to_json(study);
    cost *total = &costs[0];
    total->bytes = FILE_OVERHEAD_BYTES + (double)strlen(stored) + study->solvent_count * 40.0;
    free(stored);
    mx_solver *solver = mx_solver_create(study);
    for (int size = study->min_size; size <= study->max_size; size++) {
        cost *part = &costs[size];
        *part = (cost){census->subsets[size],
                       census->missing[size],
                       census->excluded[size],
                       {0},
                       (double)census->subsets[size] * row_bytes(study, size)};
        /* The largest size is most of the work, so it gets half of the sample. */
        double share = size == study->max_size ? 0.5 : 0.5 / (study->max_size - study->min_size);
        for (int method = 0; method < MX_METHOD_COUNT; method++) {
            part->seconds[method] = mx_estimate_seconds(solver, study, census, (mx_method)method, size,
                                                        share * SAMPLING_SECONDS / MX_METHOD_COUNT);
            total->seconds[method] += part->seconds[method];
        }
        total->subsets += part->subsets;
        total->missing += part->missing;
        total->excluded += part->excluded;
        total->bytes += part->bytes;
    }
    mx_solver_free(solver);
}

typedef struct {
    double size;
    const char *name;
} unit;

static const unit time_units[] = {
    {1e-3, "ms"}, {1, "s"}, {60, "min"}, {3600, "h"}, {86400, "days"}, {31557600, "years"}, {INFINITY, NULL}};
static const unit disk_units[] = {{1e3, "kB"},  {1e6, "MB"},  {1e9, "GB"},
                                  {1e12, "TB"}, {1e15, "PB"}, {INFINITY, NULL}};

/* People get two digits and a unit; programs get seconds and bytes. */
static void add_amount(mx_table *table, mx_output_format format, double amount, const unit *units) {
    if (format != MX_FORMAT_TABLE) {
        if (units == disk_units && amount < 0x1p63)
            mx_table_integer(table, (uint64_t)amount);
        else
            mx_table_number(table, amount);
        return;
    }
    while (amount >= 2 * units[1].size)
        units++;
    amount /= units->size;
    mx_table_take_text(table, mx_format("%.*f %s", amount < 10, fmax(amount, 0.1), units->name));
}

static void add_cost(mx_table *table, mx_output_format format, const mx_study *study, const cost *part) {
    mx_table_integer(table, part->subsets);
    mx_table_integer(table, part->missing);
    add_amount(table, format, part->seconds[MX_METHOD_IPOPT], time_units);
    add_amount(table, format, part->seconds[MX_METHOD_SCREEN], time_units);
    add_amount(table, format, part->bytes, disk_units);
    add_amount(table, format, part->seconds[MX_METHOD_IPOPT_ONLY], time_units);
    mx_table_value(table, format == MX_FORMAT_TABLE && study->rule_count == 0
                              ? json_null()
                              : mx_json_count(part->excluded));
}

static mx_table *tabulate(const mx_study *study, const cost *costs, mx_output_format format) {
    mx_table *table = mx_table_create(
        format == MX_FORMAT_TABLE
            ? "size,subsets,missing_parameters,ipopt_time,screen_time,disk,ipopt_only_time,excluded"
            : "size,subsets,missing_parameters,ipopt_seconds,screen_seconds,disk_bytes,ipopt_only_seconds,"
              "excluded");
    for (int size = study->min_size; size <= study->max_size; size++) {
        mx_table_integer(table, (uint64_t)size);
        add_cost(table, format, study, &costs[size]);
    }
    if (format == MX_FORMAT_TABLE) {
        mx_table_text(table, "all");
        add_cost(table, format, study, &costs[0]);
    }
    return table;
}

static void add_compound(mx_table *table, const mx_compound *compound) {
    if (!compound->from_smiles)
        return;
    mx_table_text(table, compound->name);
    mx_table_number(table, compound->molar_mass);
    mx_table_take_text(table, mx_compound_groups_text(compound));
}

static mx_table *assigned_groups(const mx_study *study) {
    mx_table *table = mx_table_create("name,molar_mass,groups");
    for (int i = 0; i < study->fixed_count; i++)
        add_compound(table, &study->fixed[i]);
    for (int i = 0; i < study->solvent_count; i++)
        add_compound(table, &study->solvents[i].compound);
    return table;
}

/* For people, the first few. */
static json_t *set_members(const mx_study *study, int rule, int set, mx_output_format format) {
    int count = 0, *members = mx_allocate((size_t)study->solvent_count, sizeof *members);
    for (int i = 0; i < study->solvent_count; i++)
        if (mx_rule_set_holds(&study->solvents[i], rule, set))
            members[count++] = i;
    char *text =
        format == MX_FORMAT_JSON ? NULL : mx_overview_list_solvents(study, members, count, LISTED_MEMBERS);
    json_t *names =
        format == MX_FORMAT_JSON ? mx_json_subset(study, members, count) : mx_json_text(text ? text : "none");
    free(text);
    free(members);
    return names;
}

static mx_table *rule_sets(const mx_study *study, mx_output_format format) {
    mx_table *table = mx_table_create("rule,set,solvents");
    for (int rule = 0; rule < study->rule_count; rule++)
        for (int set = 0; set < 2 && mx_rule_set_keys[study->rules[rule].kind][set]; set++) {
            mx_table_integer(table, (uint64_t)rule + 1);
            mx_table_text(table, mx_rule_set_keys[study->rules[rule].kind][set]);
            mx_table_value(table, set_members(study, rule, set, format));
        }
    return table;
}

static int count_predicted_pairs(const mx_study *study) {
    int count = 0;
    for (int i = 0; i < study->interaction_count; i++)
        count += study->interactions[i].predicted && study->interactions[i].from < study->interactions[i].to;
    return count;
}

static void print_json(const mx_overview *overview, const cost *total, const mx_table *sizes,
                       json_t *account) {
    mx_table *totals = mx_table_create(
        "subsets,missing_parameters,ipopt_seconds,screen_seconds,disk_bytes,ipopt_only_seconds,excluded");
    add_cost(totals, MX_FORMAT_JSON, overview->study, total);
    json_t *document = json_pack("{sssi}", "problem", overview->study->problem->name, "solvents",
                                 overview->study->solvent_count);
    json_object_update(document, mx_table_row(totals, 0));
    json_object_set_new(document, "missing_is_exact", json_boolean(overview->census.exact));
    json_object_set_new(document, "excluded_is_exact", json_boolean(overview->census.excluded_is_exact));
    json_object_set_new(document, "rules", mx_table_into_json(rule_sets(overview->study, MX_FORMAT_JSON)));
    json_object_set_new(document, "sizes", mx_table_json(sizes));
    json_object_set_new(document, "missing_pairs", mx_overview_missing_json(overview));
    json_object_set_new(document, "recoverable",
                        mx_json_count(mx_census_recoverable(overview->study, &overview->census)));
    json_object_set_new(document, "predicted_pairs", json_integer(count_predicted_pairs(overview->study)));
    json_object_set_new(document, "assigned_groups", mx_table_into_json(assigned_groups(overview->study)));
    json_object_set_new(document, "measured",
                        mx_table_into_json(mx_measured_table(overview->study, MX_FORMAT_JSON)));
    if (overview->study->solid.fit)
        json_object_set_new(document, "untrained_solvents",
                            json_integer(overview->study->solid.fit->left_out));
    json_object_update(document, account);
    mx_json_print(document, stdout);
    mx_table_free(totals);
}

static void print_missing(const mx_overview *overview, const cost *total) {
    const mx_census *census = &overview->census;
    if (census->pair_count == 0) {
        puts(overview->study->rule_count > 0
                 ? "\nNo subset that the rules allow lacks an interaction parameter."
                 : "\nNo interaction parameter is missing.");
        return;
    }
    const mx_study *study = overview->study;
    if (census->pairs[0].inside_fixed)
        printf("\nThe %s itself has the main groups %s and %s, which lack an interaction parameter.",
               study->problem->words.fixed, census->pairs[0].first_name, census->pairs[0].second_name);
    printf("\nMissing interaction parameters cost %s%" PRIu64 " of the %" PRIu64 " subsets:\n",
           census->exact ? "" : "about ", total->missing, total->subsets);
    mx_table_print_and_free(mx_overview_missing(overview, LISTED_PAIRS, LISTED_NAMES), MX_FORMAT_TABLE,
                            stdout);
    if (census->pair_count > LISTED_PAIRS)
        printf("and %d more pairs; --format json lists them all\n", census->pair_count - LISTED_PAIRS);
    if (study->rule_count > 0)
        puts("The count for a pair includes the subsets that rules exclude.");
    uint64_t recoverable = mx_census_recoverable(study, census);
    if (recoverable > 0)
        printf("The model %s would recover %" PRIu64 " of them, with predicted parameters.\n",
               mx_model_names[mx_parameters_complete_model(study->model)], recoverable);
    puts(total->missing + total->excluded == total->subsets
             ? "Nothing can be solved: try another model, or add `interactions`."
             : "The study key `interactions` adds parameters.");
}

static void print_text(const mx_overview *overview, const cost *total, const mx_table *sizes,
                       const json_t *account) {
    const mx_study *study = overview->study;
    char *goal = study->problem->words.goal(study);
    mx_print_line(stdout, "%s: %d candidate solvent%s, model %s", goal, study->solvent_count,
                  study->solvent_count == 1 ? "" : "s", mx_model_names[study->model]);
    free(goal);
    putchar('\n');
    mx_table_print(sizes, MX_FORMAT_TABLE, stdout);
    puts("Times are rough, for one core of this machine; divide by the number of ranks.\n"
         "A run needs twice the disk while it ends, and next to none with --keep.");
    if (total->seconds[MX_METHOD_SCREEN] > DAYS_OF_WORK)
        puts(study->problem->families ? "That is days of work. `mixenum search` finds and proves the best "
                                        "blend without visiting every subset."
                                      : "That is days of work. `mixenum search` solves only the subsets that "
                                        "could win, but bounds every one.");
    if (study->rule_count > 0)
        printf("\nThe rules exclude %s%" PRIu64 " of the %" PRIu64 " subsets.\n",
               overview->census.excluded_is_exact ? "" : "about ", total->excluded, total->subsets);
    mx_account_print(account, stdout);
    mx_table_print_section("The sets of the rules", rule_sets(study, MX_FORMAT_TABLE), stdout);
    mx_table_print_section("Groups assigned from SMILES", assigned_groups(study), stdout);
    fputs(study->solid.fit ? "\n" : "", stdout);
    mx_print_sentences(stdout, "", mx_fit_description(study));
    mx_table_print_section(study->solid.fit ? "Measurements, with residuals as ln(measured / fitted)"
                                            : "Measurements, with residuals in ln(x gamma)",
                           mx_measured_table(study, MX_FORMAT_TABLE), stdout);
    if (count_predicted_pairs(study) > 0)
        printf("\n%d pairs of main groups have predicted parameters; blends that rest on one are marked.\n",
               count_predicted_pairs(study));
    print_missing(overview, total);
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    (void)error;
    const mx_study *study = arguments->study;
    mx_output_format format = arguments->format;
    mx_overview overview = {.study = study, .census = mx_census_take(study)};
    cost costs[MX_MAX_SIZE + 1] = {{0}};
    find_costs(study, &overview.census, costs);
    mx_table *sizes = tabulate(study, costs, format);
    if (format == MX_FORMAT_TABLE)
        print_text(&overview, &costs[0], sizes, arguments->account);
    else if (format == MX_FORMAT_JSON)
        print_json(&overview, &costs[0], sizes, arguments->account);
    else
        mx_table_print(sizes, format, stdout);
    mx_table_free(sizes);
    mx_census_free(&overview.census);
    return MX_OK;
}

const mx_command mx_command_check = {
    .name = "check",
    .summary = "count a study's subsets, missing parameters, time and disk",
    .operands = "STUDY | MODEL.nl",
    .description = "Read a study, count its subsets and missing parameters, and estimate time and disk.\n"
                   "For an .nl model, count the assignments of its discrete variables.",
    .operand_count = {1, 1},
    .reads_study = true,
    .has_format = true,
    .options = {MX_MODEL_OPTIONS},
    .run = execute,
    .run_model = mx_model_check,
    .run_scenarios = mx_cli_check_scenarios,
};
