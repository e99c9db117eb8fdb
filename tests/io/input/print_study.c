/* print_study STUDY [KEY=YAML...] prints the resolved study as JSON, so that tests can compare every value.
 */
#include <stdlib.h>

#include "io/input/study/study.h"
#include "io/input/study/study_json.h"

int main(int argc, char **argv) {
    mx_study study;
    mx_error error = {"usage: print_study STUDY [KEY=YAML...]"};
    if (argc < 2 || mx_study_load(argv[1], (const char *const *)argv + 2, argc - 2, &study, stderr, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return MX_BAD_INPUT;
    }
    char *text = mx_study_to_json(&study);
    puts(text);
    free(text);
    mx_study_free(&study);
    return MX_OK;
}
