#include "nlp/gdp/rule_rows.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/rules.h"

static bool is_in_set(const mx_gdp_model *model, int candidate, int rule, int set) {
    return mx_rule_set_holds(&model->study->solvents[model->compounds->candidates[candidate].solvent], rule,
                             set);
}

static int count_set(const mx_gdp_model *model, int rule, int set) {
    int count = 0;
    for (int c = 0; c < model->compounds->candidate_count; c++)
        count += is_in_set(model, c, rule, set);
    return count;
}

/* The most of a set that one blend can hold. */
static int reach_of(const mx_gdp_model *model, int rule, int set) {
    int count = count_set(model, rule, set);
    return count < model->variant.max_size ? count : model->variant.max_size;
}

mx_code mx_gdp_check_rules(const mx_gdp_model *model, mx_error *error) {
    for (int rule = 0; rule < model->study->rule_count; rule++) {
        if (model->study->rules[rule].at_least <= reach_of(model, rule, 0))
            continue;
        char *name = mx_rule_name(model->study, rule);
        mx_fail(error, MX_BAD_INPUT,
                "%s, cannot be kept by a blend of %d solvents that have their parameters", name,
                model->variant.max_size);
        free(name);
        return MX_BAD_INPUT;
    }
    return MX_OK;
}

static const mx_expr *used_of_set(const mx_gdp_model *model, int rule, int set) {
    const mx_expr *sum = model->zero;
    for (int c = 0; c < model->compounds->candidate_count; c++)
        if (is_in_set(model, c, rule, set))
            sum = mx_expr_add(sum, model->used[c]);
    return sum;
}

static void state_count(mx_gdp_model *model, int number) {
    const mx_rule *rule = &model->study->rules[number];
    const mx_expr *used = used_of_set(model, number, 0);
    if (rule->at_least > 0)
        mx_program_compare(&model->program, mx_format("rule%d_at_least", number + 1), used, MX_AT_LEAST,
                           rule->at_least);
    if (rule->at_most < reach_of(model, number, 0))
        mx_program_compare(&model->program, mx_format("rule%d_at_most", number + 1), used, MX_AT_MOST,
                           rule->at_most);
}

/* A row for each solvent that brings the rule into force. `then_not` is symmetric, so the smaller set serves.
 */
static void state_implication(mx_gdp_model *model, int rule) {
    bool forbids = model->study->rules[rule].kind == MX_RULE_THEN_NOT;
    int cause = forbids && count_set(model, rule, 1) < count_set(model, rule, 0), effect = 1 - cause;
    int reach = reach_of(model, rule, effect);
    const mx_expr *others = used_of_set(model, rule, effect);
    for (int c = 0; c < model->compounds->candidate_count; c++) {
        if (!is_in_set(model, c, rule, cause) || (!forbids && is_in_set(model, c, rule, effect)))
            continue;
        char *name = mx_format("rule%d_%s", rule + 1, model->compounds->candidates[c].tag);
        if (forbids)
            mx_program_compare(&model->program, name, mx_expr_accumulate(others, reach, model->used[c]),
                               MX_AT_MOST, reach);
        else
            mx_program_require(&model->program, name, model->used[c], MX_AT_MOST, others);
    }
}

void mx_gdp_state_rules(mx_gdp_model *model) {
    for (int rule = 0; rule < model->study->rule_count; rule++)
        (model->study->rules[rule].kind == MX_RULE_COUNT ? state_count : state_implication)(model, rule);
}

void mx_gdp_add_what_rules_need(const mx_gdp_model *model, bool *members) {
    for (int r = 0; r < model->study->rule_count; r++) {
        const mx_rule *rule = &model->study->rules[r];
        mx_rule_counts counts = {0, 0};
        for (int c = 0; c < model->compounds->candidate_count; c++)
            if (members[c])
                counts = mx_rule_add(
                    counts, r, model->study->solvents[model->compounds->candidates[c].solvent].rule_sets);
        for (int c = 0, lacking = mx_rule_shortfall(rule, counts);
             c < model->compounds->candidate_count && lacking > 0; c++)
            if (!members[c] && is_in_set(model, c, r, mx_rule_needed_set(rule))) {
                members[c] = true;
                lacking--;
            }
    }
}
