#include "cli/command.h"
#include "io/output/results/points.h"

/* A point has a field for a measurement only if its row holds one. */
static void print_json(const mx_table *table) {
    static const char *const optional[] = {"measured", "measured_below", "measured_above", NULL};
    json_t *points = mx_table_json(table);
    for (size_t i = 0; i < json_array_size(points); i++)
        for (const char *const *key = optional; *key; key++)
            if (json_is_null(json_object_get(json_array_get(points, i), *key)))
                json_object_del(json_array_get(points, i), *key);
    mx_json_print(json_pack("{so}", "points", points), stdout);
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    (void)error;
    const mx_study *study = arguments->study;
    mx_table *table = mx_points_evaluate(study, &arguments->points, arguments->format, stderr);
    if (arguments->format == MX_FORMAT_JSON)
        print_json(table);
    else
        mx_table_print(table, arguments->format, stdout);
    if (arguments->format == MX_FORMAT_TABLE)
        printf("Temperatures are in kelvin. Blends, solubilities%s and measurements are mole fractions.\n",
               study->solid.fit ? ", their 90% intervals (low to high)" : "");
    mx_table_free(table);
    return MX_OK;
}

const mx_command mx_command_evaluate = {
    .name = "evaluate",
    .summary = "give the solubility in blends and at temperatures of your choice",
    .operands = "STUDY POINTS.csv",
    .description =
        "Give the solubility of the study's solute at each row of a table with the column solvents,\n"
        "and perhaps blend, temperature and a measured solubility.",
    .operand_count = {2, 2},
    .reads_study = true,
    .reads_points = true,
    .has_format = true,
    .run = execute,
};
