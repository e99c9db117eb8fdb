/* What became of the subsets. */
#include "io/report/sections.h"

enum { LISTED_PAIRS = 60, LISTED_NAMES = 10 };

void mx_report_statuses(const mx_overview *overview, FILE *out) {
    const char *statuses =
        "size=Size\tsubsets=Subsets\toptimal=Optimal\tinfeasible=Infeasible\tmissing_"
        "parameters=Missing parameters\tfailed=Failed\texcluded=Excluded by rules\tunsolved=Unsolved";
    const char *missing =
        "main_groups=Main groups\tsubsets=Subsets\tsolvents=Solvents that bring either group";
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
        "A subset that holds both groups of a pair cannot be solved; it may count for several pairs.%s",
        overview->study->rule_count > 0 ? " These counts include the subsets that rules exclude." : "");
    if (pairs > LISTED_PAIRS)
        mx_html_element(out, "p class=note", "The costliest %d of %d pairs are listed.", LISTED_PAIRS, pairs);
    mx_table *table = mx_overview_missing(overview, LISTED_PAIRS, LISTED_NAMES);
    for (size_t i = 0; i < mx_table_row_count(table) && overview->census.pairs[i].inside_fixed; i++)
        json_object_set_new(
            mx_table_row(table, i), "solvents",
            json_sprintf("none needed: the %s has both", overview->study->problem->words.fixed));
    mx_html_table(out, "missing", table, missing, true);
}
