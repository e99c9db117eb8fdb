#include "tests/nlp/crystallisation/draw.h"

#include <stdlib.h>
#include <string.h>

#include "io/input/study/study.h"
#include "nlp/problems/crystallisation/description.h"
#include "nlp/problems/crystallisation/path.h"
#include "nlp/solvers/solver.h"
#include "tests/nlp/brute_force/draw.h"
#include "tests/nlp/brute_force/mixture.h"
#include "tests/support/check.h"

static bool chance(mx_random *random, double probability) {
    return mx_random_between(random, 0, 1) < probability;
}

static void write_process_keys(mx_random *random, double most_use, FILE *yaml) {
    bool thin = chance(random, 0.5), by_use = chance(random, 0.4),
         forbids = chance(random, 0.6) || !(thin || by_use);
    if (!by_use || chance(random, 0.5))
        fprintf(yaml, "max_solvent_use: %.4g\n", most_use);
    if (thin && chance(random, 0.5))
        fprintf(yaml, "max_initial_concentration: %.4g\n",
                1000 / most_use * exp(mx_random_between(random, log(1.2), log(30))));
    if (by_use || chance(random, 0.2))
        fprintf(yaml, "min_yield: %.5f\n", 1 - exp(mx_random_between(random, log(0.01), log(0.8))));
    fprintf(yaml, "start: %s\nobjective: %s\noiling_out: %s\n", thin ? "at_most_saturated" : "saturated",
            by_use ? "solvent_use" : "yield", forbids ? "forbid" : "mark");
}

/* The solute, the solvents and their bounds are those of a random solubility study. */
static void write_study(mx_random *random, bool with_process_keys, const mx_study *candidates, FILE *yaml) {
    char *text = NULL;
    size_t length = 0;
    FILE *solubility = open_memstream(&text, &length);
    mx_brute_draw(random, &mx_solubility, candidates, solubility);
    assert_int_equal(fclose(solubility), 0);
    double temperature = strtod(strstr(text, "temperature:") + strlen("temperature:"), NULL);
    fputs("problem: crystallisation\n", yaml);
    for (char *rest = text, *line = NULL; (line = strsep(&rest, "\n"));)
        if (*line && !strstr(line, "problem:") && !strstr(line, "miscibility:") && !strstr(line, "sense:"))
            fprintf(yaml, "%s\n", line);
    free(text);

    bool adds = chance(random, 0.7);
    double cooling = adds && chance(random, 0.25) ? 0 : mx_random_between(random, 3, 60);
    double most = exp(mx_random_between(random, log(2), log(500)));
    double least = chance(random, 0.5) ? 0 : most * exp(mx_random_between(random, log(0.01), log(0.9)));
    fprintf(yaml, "final_temperature: %.1f\naddition: %s\nmin_solvent_use: %.4g\n", temperature - cooling,
            adds ? "true" : "false", least);
    if (with_process_keys)
        write_process_keys(random, most, yaml);
    else
        fprintf(yaml, "max_solvent_use: %.4g\n", most);
}

bool mx_draw_load(mx_drawn_batch *drawn) {
    FILE *file = fopen("drawn-batch.yaml", "w");
    assert_non_null(file);
    fputs(drawn->yaml, file);
    assert_int_equal(fclose(file), 0);
    mx_error error;
    if (mx_study_load("drawn-batch.yaml", NULL, 0, &drawn->study, NULL, &error) != MX_OK)
        return false;
    drawn->subset = (mx_record){.size = drawn->study.max_size, .solvents = {0, 1, 2, 3, 4, 5, 6, 7}};
    mx_record_reset(&drawn->subset, MX_STATUS_INFEASIBLE);
    mx_brute_mixture mixture;
    bool known = mx_brute_mixture_init(&mixture, &drawn->study, drawn->study.fixed_count, drawn->subset.size,
                                       drawn->subset.solvents);
    if (!known)
        mx_study_free(&drawn->study);
    return known;
}

/* False if the study is of no use. */
static bool draw(mx_random *random, bool with_process_keys, const mx_study *candidates,
                 mx_drawn_batch *drawn) {
    FILE *text = fmemopen(drawn->yaml, sizeof drawn->yaml, "w");
    write_study(random, with_process_keys, candidates, text);
    assert_int_equal(fflush(text), 0);
    bool loaded = mx_draw_load(drawn);
    if (loaded && chance(random, 0.5))
        mx_brute_draw_by_mass(random, &drawn->study, text);
    assert_int_equal(fclose(text), 0);
    return loaded;
}

static mx_random seeded(int seed) {
    mx_random random = {(uint64_t)seed};
    random.state = mx_random_bits(&random);
    return random;
}

void mx_draw_batch(int seed, const mx_study *candidates, mx_drawn_batch *drawn) {
    mx_random random = seeded(seed);
    for (int attempt = 0; attempt < 100; attempt++)
        if (draw(&random, false, candidates, drawn))
            return;
    fail_msg("seed %d gives no usable study", seed);
}

/* Whether it has an answer where oiling out is allowed and, if asked, whether that answer does oil out. */
static bool is_telling(const mx_drawn_batch *drawn, bool must_oil) {
    if (must_oil && !mx_crystallisation_forbids_oiling(&drawn->study))
        return false;
    mx_study allowing = drawn->study;
    allowing.settings[MX_OILING_OUT] = MX_MARK_OILING;
    mx_solver *solver = mx_solver_create(&allowing);
    mx_record answer = drawn->subset;
    mx_solver_solve(solver, MX_METHOD_SCREEN, &answer);
    mx_solver_free(solver);
    return answer.status == MX_STATUS_OPTIMAL &&
           (!must_oil || mx_crystallisation_oils_out(&allowing, &answer));
}

/* Most studies are infeasible and few oil out, so only one seed in five takes the first that comes. */
void mx_draw_process(int seed, const mx_study *candidates, mx_drawn_batch *drawn) {
    mx_random random = seeded(seed);
    for (int attempt = 0; attempt < 2000; attempt++) {
        if (!draw(&random, true, candidates, drawn))
            continue;
        if (seed % 5 == 0 || is_telling(drawn, seed % 5 > 2))
            return;
        mx_study_free(&drawn->study);
    }
    fail_msg("seed %d gives no usable study", seed);
}

void mx_draw_print(const mx_study *study, const char *label, const mx_record *record) {
    printf("# %s: %s, loss %.9g, use %.6g,", label, mx_status_names[record->status],
           mx_crystallisation_loss(study, record), record->scalars[MX_SOLVENT_USE]);
    for (int end = 0; end < MX_ENDS; end++) {
        printf(" %s %.4g in", end == MX_INITIAL ? "from" : "to",
               record->scalars[MX_INITIAL_SOLUBILITY + end]);
        for (int i = 0; i < record->size; i++)
            printf(" %.6g", mx_crystallisation_blend(record, end)[i]);
    }
    putchar('\n');
}
