/* The layout is that of D. M. Gay, "Hooking Your Solver to AMPL": a message, a blank line, the options, four
 * counts, the multipliers, the values, and the solver's result code. */
#include "validate/ampl_solution.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "io/input/text.h"

enum {
    MAX_OPTIONS = 9,
    HAS_BASIS_TOLERANCE = 3, /* as the second option: a tolerance follows the counts */
    FIRST_INFEASIBLE_CODE = 200,
    FIRST_UNBOUNDED_CODE = 300,
};

typedef struct {
    const char *path;
    char *rest;
    int line;
    mx_error *error;
} reader;

/* The next line that is not blank, without its margins; NULL at the end. */
static char *next_line(reader *r) {
    while (*r->rest) {
        char *line = r->rest + strspn(r->rest, " \t"), *end = line + strcspn(line, "\n");
        r->rest = *end ? end + 1 : end;
        r->line++;
        while (end > line && (end[-1] == ' ' || end[-1] == '\t'))
            end--;
        *end = '\0';
        if (*line)
            return line;
    }
    return NULL;
}

static bool read_number(reader *r, const char *what, double *number) {
    char *line = next_line(r), *end = line;
    *number = line ? strtod(line, &end) : NAN;
    if (!line)
        mx_fail(r->error, MX_BAD_INPUT, "%s:%d: the file ends before %s", r->path, r->line, what);
    else if (*end || !isfinite(*number))
        mx_fail(r->error, MX_BAD_INPUT, "%s:%d: expected %s, not '%.40s'", r->path, r->line, what, line);
    return line && !*end && isfinite(*number);
}

static bool read_count(reader *r, const char *what, int limit, int *count) {
    double number;
    if (!read_number(r, what, &number))
        return false;
    bool valid = number >= 0 && number <= limit && number == floor(number);
    if (!valid)
        mx_fail(r->error, MX_BAD_INPUT, "%s:%d: %s cannot be %g", r->path, r->line, what, number);
    *count = valid ? (int)number : 0;
    return valid;
}

typedef struct {
    int constraints, multipliers, variables, values;
} counts;

static bool read_header(reader *r, counts *c) {
    const char *line = next_line(r);
    while (line && strcmp(line, "Options") != 0)
        line = next_line(r);
    if (!line) {
        mx_fail(r->error, MX_BAD_INPUT,
                "%s: not an AMPL .sol file, which has a line 'Options'; run the solver with -AMPL on the "
                "exported .nl file",
                r->path);
        return false;
    }
    int option_count;
    double options[MAX_OPTIONS] = {0}, tolerance;
    if (!read_count(r, "the number of options", MAX_OPTIONS, &option_count))
        return false;
    for (int i = 0; i < option_count - (options[1] == HAS_BASIS_TOLERANCE ? 2 : 0); i++)
        if (!read_number(r, "an option", &options[i]))
            return false;
    return read_count(r, "the number of constraints", INT_MAX, &c->constraints) &&
           read_count(r, "the number of multipliers", c->constraints, &c->multipliers) &&
           read_count(r, "the number of variables", MX_MAX_INPUT_MEGABYTES << 19, &c->variables) &&
           read_count(r, "the number of values", c->variables, &c->values) &&
           (options[1] != HAS_BASIS_TOLERANCE || read_number(r, "the basis tolerance", &tolerance));
}

/* Solvers write their last iterate even when they report that it is infeasible. */
static mx_code check_result(reader *r) {
    const char *line = next_line(r);
    if (!line || strncmp(line, "objno ", strlen("objno ")) != 0)
        return MX_OK;
    long code = strtol(strrchr(line, ' '), NULL, 10);
    if (code >= FIRST_INFEASIBLE_CODE && code < FIRST_UNBOUNDED_CODE)
        return mx_fail(
            r->error, MX_BAD_INPUT,
            "%s:%d: the solver reports that the model is infeasible (code %ld), so the file holds no blend",
            r->path, r->line, code);
    return MX_OK;
}

static mx_code read_point(reader *r, const counts *c, double *values) {
    double multiplier;
    for (int i = 0; i < c->multipliers; i++)
        if (!read_number(r, "a multiplier", &multiplier))
            return MX_BAD_INPUT;
    for (int j = 0; j < c->values; j++)
        if (!read_number(r, "a variable's value", &values[j]))
            return MX_BAD_INPUT;
    if (check_result(r) != MX_OK)
        return MX_BAD_INPUT;
    if (c->values < c->variables)
        return mx_fail(r->error, MX_BAD_INPUT,
                       "%s: the solver gave values for %d of the %d variables, so the file holds no blend",
                       r->path, c->values, c->variables);
    return MX_OK;
}

static mx_code read_solution(reader *r, const mx_study *study, mx_gdp_decoded *decoded) {
    counts c;
    if (!read_header(r, &c))
        return MX_BAD_INPUT;
    double *values = mx_allocate((size_t)c.variables + 1, sizeof *values);
    mx_code code = read_point(r, &c, values);
    if (code == MX_OK && mx_gdp_decode(study, c.constraints, c.variables, values, decoded, r->error) != MX_OK)
        code = mx_fail(r->error, MX_BAD_INPUT, "%s: %s", r->path, r->error->message);
    free(values);
    return code;
}

mx_code mx_ampl_solution_read(const char *path, const mx_study *study, mx_gdp_decoded *decoded,
                              mx_error *error) {
    char *text = mx_text_read(path, NULL, error);
    if (!text)
        return MX_BAD_INPUT;
    mx_code code = read_solution(&(reader){path, text, 0, error}, study, decoded);
    free(text);
    return code;
}
