#include "jobs/bench/probes/probe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/input/study/study.h"
#include "io/output/results/bests.h"
#include "io/output/results/marks.h"
#include "nlp/thermo/kernels.h"
#include "tests/support/random.h"

enum { BATCH = 64, ROUNDS = 20000 };

/* Prints the set's name, and its seconds per composition: in batches, then singly with the Jacobian. */
static void time_kernels(const mx_kernels *kernels, const mx_mixture *mixture) {
    static mx_vector x[BATCH], potentials[BATCH];
    static mx_liquid liquid;
    mx_random random = {1};
    for (int i = 0; i < BATCH; i++)
        mx_random_composition(&random, mixture->count, x[i]);
    double start = mx_probe_clock();
    for (int round = 0; round < ROUNDS; round++)
        kernels->potentials(mixture, BATCH, x, potentials);
    double middle = mx_probe_clock();
    for (int i = 0; i < ROUNDS * BATCH; i++) {
        memcpy(liquid.x, x[i % BATCH], sizeof liquid.x);
        kernels->expand(mixture, &liquid, true);
    }
    printf("%s %g %g\n", kernels->name, (middle - start) / (ROUNDS * BATCH),
           (mx_probe_clock() - middle) / (ROUNDS * BATCH));
}

static mx_code probe_kernels(const mx_study *study, int size, char **names, mx_error *error) {
    static mx_mixture mixture;
    int solvents[MX_MAX_SIZE];
    for (int i = 0; i < size; i++)
        if (mx_study_find_solvent(study, names[i], &solvents[i], error) != MX_OK)
            return MX_BAD_INPUT;
    mx_unifac *unifac = mx_unifac_create(study);
    bool complete = mx_unifac_mix(unifac, true, size, solvents, &mixture);
    mx_unifac_free(unifac);
    if (!complete)
        return mx_fail(error, MX_BAD_INPUT, "the mixture lacks parameters");
    for (const mx_kernels *const *kernels = mx_kernels_available(); *kernels; kernels++)
        time_kernels(*kernels, &mixture);
    return MX_OK;
}

/* Seconds to find each size's best row: alone, or with the best that has no mark. */
static double time_bests(mx_results *results, bool with_unmarked, mx_error *error) {
    double start = mx_probe_clock();
    mx_record bests[MX_MAX_SIZE + 1], unmarked, *rows;
    size_t count;
    if (with_unmarked)
        mx_bests_find(results, bests, &unmarked, error);
    for (int size = 1; !with_unmarked && size <= MX_MAX_SIZE; size++) {
        mx_results_best(results, size, 1, &rows, &count, error);
        free(rows);
    }
    return mx_probe_clock() - start;
}

/* Prints the seconds that marks add to the search for the best rows, and those for one row's marks. Then the
 * same with every fifth solvent a solid, and those of the best blend, so that most of the leading rows are
 * marked. */
static mx_code probe_marks(const char *path, mx_error *error) {
    enum { TRIALS = 3, ROWS = 100 };
    mx_results *results;
    mx_record *rows = NULL;
    size_t count = 0;
    mx_code code = mx_results_open(path, &results, error);
    if (code == MX_OK)
        code = mx_results_best(results, 0, ROWS, &rows, &count, error);
    for (int round = 0; round < 2 && code == MX_OK && count > 0; round++) {
        const mx_study *study = mx_results_study(results);
        double seconds[2] = {INFINITY, INFINITY};
        for (int trial = 0; trial < 2 * TRIALS; trial++)
            seconds[trial % 2] = fmin(seconds[trial % 2], time_bests(results, trial % 2, error));
        double start = mx_probe_clock();
        for (size_t i = 0; i < count; i++)
            json_decref(mx_marks_cell(study, &rows[i], MX_FORMAT_TABLE));
        printf("%g %g\n", seconds[1] - seconds[0], (mx_probe_clock() - start) / (double)count);
        for (int i = 0; i < study->solvent_count; i += 5)
            study->solvents[i].melting_point = study->temperature + 1;
        for (int i = 0; i < rows->size; i++)
            study->solvents[rows->solvents[i]].melting_point = study->temperature + 1;
    }
    free(rows);
    mx_results_close(results);
    return code;
}

static mx_code dispatch(int count, char **words, mx_error *error) {
    if (count == 1 && strcmp(words[0], "unit") == 0)
        return mx_probe_unit(error);
    if (count == 2 && strcmp(words[0], "marks") == 0)
        return probe_marks(words[1], error);
    bool kernels = count >= 3 && count <= 2 + MX_MAX_SIZE && strcmp(words[0], "kernels") == 0;
    if (!kernels && !(count == 3 && strcmp(words[0], "multistart") == 0))
        return mx_fail(
            error, MX_BAD_INPUT,
            "usage: probe unit | marks RESULTS | kernels STUDY SOLVENT... | multistart STUDY COUNT");
    mx_study study;
    mx_code code = mx_study_load(words[1], NULL, 0, &study, stderr, error);
    if (code == MX_OK && kernels)
        code = probe_kernels(&study, count - 2, &words[2], error);
    else if (code == MX_OK)
        mx_probe_multistart(&study, (int)strtol(words[2], NULL, 10));
    mx_study_free(&study);
    return code;
}

int main(int argc, char **argv) {
    mx_error error;
    mx_code code = dispatch(argc - 1, &argv[1], &error);
    if (code != MX_OK)
        fprintf(stderr, "%s\n", error.message);
    return (int)code;
}
