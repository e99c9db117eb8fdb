/* The layout is that of D. M. Gay, "Hooking Your Solver to AMPL": a message, a blank line, the options, four
 * counts, the multipliers, the values, and the solver's result code. */
#include "validate/claims/sol_file.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/base/memory.h"
#include "io/input/model/source.h"
#include "io/input/text/text.h"

enum {
    MAX_OPTIONS = 9,
    HAS_BASIS_TOLERANCE = 3, /* as the second option: a tolerance follows the counts */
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

/* Appends so many bytes of whole or real numbers as lines. */
static void spell_numbers(mx_bytes *text, const unsigned char *bytes, size_t size, bool whole) {
    int32_t integer;
    double real;
    char line[32];
    for (size_t step = whole ? sizeof integer : sizeof real, k = 0; k + step <= size; k += step) {
        memcpy(whole ? (void *)&integer : (void *)&real, bytes + k, step);
        mx_bytes_append(text, line, (size_t)snprintf(line, sizeof line, "%.17g\n", whole ? integer : real));
    }
}

/* The text of a binary file, whose records lie between two copies of their length: "binary", the message, the
 * options with the counts, the multipliers, the values, and the result. */
static char *spell_records(const mx_bytes *file) {
    static const char options[] = "Options";
    const size_t skipped = strlen(options), word = sizeof(uint32_t);
    mx_bytes text = {0};
    int after_options = -1;
    uint32_t size, first[3];
    for (size_t at = 0; at + word <= file->size; at += size + 2 * word) {
        memcpy(&size, file->data + at, word);
        const unsigned char *record = file->data + at + word;
        if (size + 2 * word > file->size - at)
            break;
        if (after_options < 0 && size >= skipped + sizeof first && memcmp(record, options, skipped) == 0) {
            memcpy(first, record + skipped, sizeof first);
            size_t real = first[2] == HAS_BASIS_TOLERANCE ? sizeof(double) : 0;
            mx_bytes_append(&text, "Options\n", skipped + 1);
            spell_numbers(&text, record + skipped, size - skipped - real, true);
            spell_numbers(&text, record + size - real, real, false);
            after_options = 0;
        } else if (after_options >= 0 && ++after_options <= 2) {
            spell_numbers(&text, record, size, false);
        } else if (after_options == 3 && size == 2 * word) {
            mx_bytes_append(&text, "objno 0 ", strlen("objno 0 "));
            spell_numbers(&text, record + word, word, true);
        }
    }
    mx_bytes_append(&text, "", 1);
    return (char *)text.data;
}

/* A pipe can be read only once, and is taken for text. */
static char *read_text(const char *path, mx_error *error) {
    static const char signature[] = "binary";
    struct stat status;
    mx_bytes file = {0};
    bool binary = stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                  mx_model_read_bytes(path, &file, &(mx_error){{0}}) == MX_OK &&
                  file.size > sizeof(uint32_t) + sizeof signature && memchr(file.data, 0, sizeof(uint32_t)) &&
                  memcmp(file.data + sizeof(uint32_t), signature, strlen(signature)) == 0;
    char *text = binary ? spell_records(&file) : mx_text_read(path, NULL, error);
    mx_bytes_free(&file);
    return text;
}

mx_code mx_sol_file_read(const char *path, mx_sol_file *file, mx_error *error) {
    char *text = read_text(path, error);
    reader r = {path, text, 0, error};
    counts c = {0};
    bool sound = text && read_header(&r, &c);
    double *values = mx_allocate(sound ? (size_t)c.values : 0, sizeof *values);
    sound = sound && read_point(&r, &c, values);
    *file = (mx_sol_file){c.constraints, c.variables, sound ? read_result(&r) : 0, .is_finite = true};
    for (int j = 0; sound && j < c.values; j++)
        file->is_finite = file->is_finite && isfinite(values[j]);
    if (sound && file->is_finite && c.values == c.variables)
        file->values = values;
    else
        free(values);
    free(text);
    return sound ? MX_OK : MX_BAD_INPUT;
}
