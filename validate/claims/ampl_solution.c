/* The layout is that of D. M. Gay, "Hooking Your Solver to AMPL": a message, a blank line, the options, four
 * counts, the multipliers, the values, and the solver's result code. */
#include "validate/claims/ampl_solution.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/text/text.h"
#include "nlp/gdp/gdp.h"

enum {
    MAX_OPTIONS = 9,
    HAS_BASIS_TOLERANCE = 3, /* as the second option: a tolerance follows the counts */
    FIRST_INFEASIBLE_CODE = 200,
    FIRST_UNBOUNDED_CODE = 300, /* limits and failures follow */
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
    else if (*end)
        mx_fail(r->error, MX_BAD_INPUT, "%s:%d: expected %s, not '%.40s'", r->path, r->line, what, line);
    return line && !*end;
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

/* The solver's result code; 0, which means solved, if it gives none. */
static long read_result(reader *r) {
    const char *line = next_line(r);
    return line && strncmp(line, "objno ", strlen("objno ")) == 0 ? strtol(strrchr(line, ' '), NULL, 10) : 0;
}

static bool read_point(reader *r, const counts *c, double *values) {
    double multiplier;
    for (int i = 0; i < c->multipliers; i++)
        if (!read_number(r, "a multiplier", &multiplier))
            return false;
    for (int j = 0; j < c->values; j++)
        if (!read_number(r, "a variable's value", &values[j]))
            return false;
    return true;
}

/* Solvers write their last iterate even when they report that it is infeasible, or stop short of any
 * solution. */
static mx_code interpret(reader *r, const counts *c, const double *values, const char *label,
                         const mx_study *study, mx_claim *claim) {
    long result = read_result(r);
    bool infeasible = result >= FIRST_INFEASIBLE_CODE && result < FIRST_UNBOUNDED_CODE;
    bool is_finite = true;
    for (int j = 0; j < c->values; j++)
        is_finite = is_finite && isfinite(values[j]);
    bool has_values = !infeasible && c->values == c->variables && is_finite;
    mx_gdp_decoded decoded;
    mx_code code =
        mx_gdp_decode(study, c->constraints, c->variables, has_values ? values : NULL, &decoded, r->error);
    int min_size = decoded.variant.min_size, max_size = decoded.variant.max_size;
    if (code != MX_OK && (max_size == 0 || result < FIRST_UNBOUNDED_CODE))
        return mx_fail(r->error, MX_BAD_INPUT, "%s: %s", r->path, r->error->message);
    r->error->message[0] = '\0';
    if (infeasible || (has_values && code == MX_OK)) {
        *claim = mx_claim_from_record(study, label, min_size, max_size, &decoded.record);
        return MX_OK;
    }
    char *remark = mx_format("the solver stopped (code %ld) %s", result,
                             has_values  ? "at a point that is not feasible in this study's model"
                             : is_finite ? "without a point"
                                         : "at a point whose values are not all finite");
    *claim = mx_claim_without_point(label, min_size, max_size, MX_CLAIM_NO_POINT, remark);
    free(remark);
    return MX_OK;
}

mx_code mx_ampl_solution_read(const char *path, const char *label, const mx_study *study, mx_claim *claim,
                              mx_error *error) {
    char *text = mx_text_read(path, NULL, error);
    reader r = {path, text, 0, error};
    counts c;
    mx_code code = MX_BAD_INPUT;
    if (text && read_header(&r, &c)) {
        double *values = mx_allocate((size_t)c.values + 1, sizeof *values);
        if (read_point(&r, &c, values))
            code = interpret(&r, &c, values, label, study, claim);
        free(values);
    }
    free(text);
    return code;
}
