#include "tests/nlp/extraction/draw.h"

#include <stdlib.h>
#include <string.h>

#include "tests/nlp/brute_force/draw.h"
#include "tests/support/check.h"

static bool chance(mx_random *random, double probability) {
    return mx_random_between(random, 0, 1) < probability;
}

static double log_uniform(mx_random *random, double low, double high) {
    return exp(mx_random_between(random, log(low), log(high)));
}

/* The rest is a random study of one stage. */
static void write_study(mx_random *random, int stages, const mx_study *candidates, FILE *yaml) {
    char *text = NULL;
    size_t length = 0;
    FILE *plain = open_memstream(&text, &length);
    mx_brute_draw(random, &mx_extraction, candidates, plain);
    assert_int_equal(fclose(plain), 0);
    bool by_mass = chance(random, 0.75), by_recovery = chance(random, 0.65);
    bool keeps_limit = !by_recovery || chance(random, 0.15);
    for (char *rest = text, *line = NULL; (line = strsep(&rest, "\n"));) {
        if ((by_mass && strstr(line, "weights:")) || (!keeps_limit && strstr(line, "max_raffinate_solute:")))
            continue;
        if (strstr(line, "  - {") && !strstr(line, "role:") && chance(random, 0.6))
            fprintf(yaml, "  - {max_recovery: %.3g, %s\n", log_uniform(random, 0.05, 0.95),
                    strchr(line, '{') + 1);
        else if (*line)
            fprintf(yaml, "%s%s\n", line, strstr(line, "_raffinate_") && chance(random, 0.5) ? " kg/kg" : "");
    }
    free(text);
    if (stages == 0)
        stages = chance(random, 0.2)    ? 1
                 : chance(random, 0.88) ? 2 + mx_random_below(random, 5)
                                        : 7 + mx_random_below(random, 14);
    fprintf(yaml, "stages: %d\nobjective: %s\n", stages, by_mass ? "solvent_mass" : "weighted");
    if (by_recovery)
        fprintf(yaml, "min_recovery: %.5f\n", 1 - log_uniform(random, stages > 2 ? 1e-3 : 0.02, 0.5));
}

void mx_draw_column(int seed, int stages, const mx_study *candidates, mx_drawn_batch *drawn) {
    mx_random random = {(uint64_t)seed};
    random.state = ~mx_random_bits(&random);
    for (int attempt = 0; attempt < 100; attempt++) {
        FILE *text = fmemopen(drawn->yaml, sizeof drawn->yaml, "w");
        write_study(&random, stages, candidates, text);
        assert_int_equal(fflush(text), 0);
        bool loaded = mx_draw_load(drawn);
        if (loaded && chance(&random, 0.4))
            mx_brute_draw_by_mass(&random, &drawn->study, text);
        assert_int_equal(fclose(text), 0);
        if (loaded && drawn->study.problem != &mx_extraction)
            return;
        if (loaded)
            mx_study_free(&drawn->study);
    }
    fail_msg("seed %d gives no usable study", seed);
}
