#include "validate/claims.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/memory.h"
#include "core/suggest.h"
#include "io/input/study.h"
#include "io/input/table.h"
#include "validate/ampl_solution.h"

enum { LABEL, MIN_SIZE, MAX_SIZE, SOLVENTS, OBJECTIVE, BLEND, COLUMN_COUNT };
static const char *const column_names[COLUMN_COUNT] = {"label",    "min_size",  "max_size",
                                                       "solvents", "objective", "blend"};

/* Whole numbers, as in "3 1", are parts or percentages: they are taken to be good to this much of their sum.
 */
static const double WHOLE_NUMBER_ROUNDING = 0.005;

typedef struct {
    const mx_study *study;
    mx_input_table table;
    int columns[COLUMN_COUNT];
    int row;
} claims_reader;

static const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Without the apostrophe that keeps a spreadsheet from taking the text for a formula. */
static const char *cell_text(const claims_reader *reader, int column) {
    const char *text = mx_input_table_cell(&reader->table, reader->row, reader->columns[column]);
    return text[0] == '\'' && text[1] && strchr("=+-@", text[1]) ? text + 1 : text;
}

/* Other columns are allowed, but a misspelt one would silently loosen every claim. */
static mx_code find_columns(claims_reader *reader, mx_error *error) {
    const mx_input_row *header = &reader->table.header;
    for (int i = 0; i < COLUMN_COUNT; i++) {
        reader->columns[i] = mx_input_table_column(&reader->table, column_names[i]);
        bool is_size = i == MIN_SIZE || i == MAX_SIZE;
        int sibling =
            is_size ? mx_input_table_column(&reader->table, column_names[MIN_SIZE + MAX_SIZE - i]) : -1;
        for (int j = 0; reader->columns[i] < 0 && j < header->count; j++) {
            mx_suggestions near = {.word = header->cells[j]};
            mx_suggest_offer(&near, column_names[i]);
            if (near.count > 0 && j != sibling)
                return mx_input_table_fail(&reader->table, -1, error, "unknown column '%s'%s", near.word,
                                           mx_suggest_text(&near));
        }
    }
    return MX_OK;
}

static mx_code find_solvent(const mx_study *study, const char *text, size_t length, int *index,
                            mx_error *error) {
    while (length > 0 && text[length - 1] == ' ')
        length--;
    if (length == 0)
        return mx_fail(error, MX_BAD_INPUT, "a solvent's name is missing; write them as 'a + b'");
    char *name = mx_format("%.*s", (int)length, text);
    mx_code code = mx_study_find_solvent(study, name, index, error);
    free(name);
    return code;
}

/* Reads up to the first + that ends a solvent's name, since names such as (+)-limonene hold one too. */
static mx_code read_solvent(const mx_study *study, const char **text, int *index, mx_error *error) {
    const char *start = *text + strspn(*text, " ");
    size_t length = strcspn(start, "+");
    mx_code code = find_solvent(study, start, length, index, error);
    mx_error later;
    while (code != MX_OK && start[length] && length < MX_NAME_CAPACITY) {
        length += 1 + strcspn(start + length + 1, "+");
        code = find_solvent(study, start, length, index, &later);
    }
    *text = start + length;
    if (code == MX_OK)
        error->message[0] = '\0';
    return code;
}

static mx_code read_solvents(const claims_reader *reader, mx_claim *claim, mx_error *error) {
    const mx_input_table *table = &reader->table;
    const char *text = cell_text(reader, SOLVENTS);
    do {
        int index = 0;
        if (claim->size == MX_MAX_SIZE)
            return mx_input_table_fail(table, reader->row, error, "more than %d solvents", MX_MAX_SIZE);
        if (read_solvent(reader->study, &text, &index, error) != MX_OK)
            return mx_input_table_fail(table, reader->row, error, "%s", error->message);
        for (int i = 0; i < claim->size; i++)
            if (claim->solvents[i] == index)
                return mx_input_table_fail(table, reader->row, error, "'%s' is named twice",
                                           reader->study->solvents[index].compound.name);
        claim->solvents[claim->size++] = index;
    } while (*text++);
    return MX_OK;
}

static mx_code read_size(const claims_reader *reader, int column, int *size, mx_error *error) {
    if (!*cell_text(reader, column))
        return MX_OK;
    return mx_input_table_integer(&reader->table, reader->row, reader->columns[column], 1, MX_MAX_SIZE, size,
                                  error);
}

static mx_code read_sizes(const claims_reader *reader, mx_claim *claim, mx_error *error) {
    claim->min_size = reader->study->min_size;
    claim->max_size = reader->study->max_size;
    mx_code code = read_size(reader, MIN_SIZE, &claim->min_size, error);
    if (code == MX_OK)
        code = read_size(reader, MAX_SIZE, &claim->max_size, error);
    if (code == MX_OK && (claim->size < claim->min_size || claim->size > claim->max_size))
        return mx_input_table_fail(&reader->table, reader->row, error,
                                   "the claim names %d solvent%s, but its min_size is %d and its max_size %d",
                                   claim->size, claim->size == 1 ? "" : "s", claim->min_size,
                                   claim->max_size);
    return code;
}

static mx_code read_blend(const claims_reader *reader, mx_claim *claim, mx_error *error) {
    const mx_input_table *table = &reader->table;
    mx_number parts[MX_MAX_SIZE];
    int count = 0;
    mx_code code =
        mx_input_table_numbers(table, reader->row, reader->columns[BLEND], parts, MX_MAX_SIZE, &count, error);
    if (code != MX_OK || count == 0)
        return code;
    if (count != claim->size)
        return mx_input_table_fail(table, reader->row, error,
                                   "the blend needs one number for each solvent: %d, not %d", claim->size,
                                   count);
    double sum = 0;
    for (int i = 0; i < count; i++) {
        if (parts[i].value < 0)
            return mx_input_table_fail(table, reader->row, error, "the blend has a negative fraction");
        sum += parts[i].value;
    }
    if (!isnormal(sum))
        return mx_input_table_fail(table, reader->row, error, "the blend adds up to %g", sum);
    for (int i = 0; i < count; i++) {
        double rounding = parts[i].last_place / 2;
        claim->blend[i] = parts[i].value;
        claim->blend_rounding[i] = fmin(rounding, (rounding >= 0.5 ? WHOLE_NUMBER_ROUNDING : 1) * sum);
    }
    claim->has_blend = true;
    mx_claim_normalise(claim);
    return MX_OK;
}

static void sort_solvents(mx_claim *claim) {
    const mx_claim written = *claim;
    for (int i = 0; i < written.size; i++) {
        int place = 0;
        for (int j = 0; j < written.size; j++)
            place += written.solvents[j] < written.solvents[i];
        claim->solvents[place] = written.solvents[i];
        claim->blend[place] = written.blend[i];
        claim->blend_rounding[place] = written.blend_rounding[i];
    }
}

static mx_code read_claim(const claims_reader *reader, mx_claims *claims, mx_error *error) {
    const mx_input_table *table = &reader->table;
    mx_claim claim = {.seconds = NAN};
    const char *label = cell_text(reader, LABEL);
    if (strlen(label) >= sizeof claim.label)
        return mx_input_table_fail(table, reader->row, error, "the label is longer than %zu bytes",
                                   sizeof claim.label - 1);
    if (*label)
        snprintf(claim.label, sizeof claim.label, "%s", label);
    else
        snprintf(claim.label, sizeof claim.label, "%.200s:%d", base_name(table->path),
                 table->rows[reader->row].line);

    mx_number objective = {0};
    mx_code code = read_solvents(reader, &claim, error);
    if (code == MX_OK)
        code = read_sizes(reader, &claim, error);
    if (code == MX_OK)
        code = mx_input_table_number(table, reader->row, reader->columns[OBJECTIVE], &objective, error);
    if (code == MX_OK)
        code = read_blend(reader, &claim, error);
    if (code != MX_OK)
        return code;
    claim.objective = objective.value;
    /* A bare 0 is not every number below a half. */
    claim.objective_rounding = fmin(objective.last_place, fabs(objective.value)) / 2;
    sort_solvents(&claim);
    mx_claims_add(claims, &claim);
    return MX_OK;
}

static mx_code read_table(const char *path, const mx_study *study, mx_claims *claims, FILE *warnings,
                          mx_error *error) {
    const char *const required[] = {column_names[SOLVENTS], column_names[OBJECTIVE], NULL};
    claims_reader reader = {.study = study};
    mx_code code = mx_input_table_read(path, required, &reader.table, warnings, error);
    if (code != MX_OK)
        return code;
    if (reader.table.row_count == 0)
        code = mx_input_table_fail(&reader.table, -1, error, "there is no claim below the header");
    else if (reader.table.row_count > MX_MAX_CLAIMS)
        code = mx_input_table_fail(&reader.table, MX_MAX_CLAIMS, error, "more than %d claims", MX_MAX_CLAIMS);
    else
        code = find_columns(&reader, error);
    for (; code == MX_OK && reader.row < reader.table.row_count; reader.row++)
        code = read_claim(&reader, claims, error);
    mx_input_table_free(&reader.table);
    return code;
}

static mx_code read_solution(const char *path, const mx_study *study, mx_claims *claims, mx_error *error) {
    mx_gdp_decoded found;
    mx_code code = mx_ampl_solution_read(path, study, &found, error);
    if (code != MX_OK)
        return code;
    mx_claim claim =
        mx_claim_from_record(base_name(path), found.variant.min_size, found.variant.max_size, &found.record);
    mx_claims_add(claims, &claim);
    return MX_OK;
}

mx_code mx_claims_read(const char *path, const mx_study *study, mx_claims *claims, FILE *warnings,
                       mx_error *error) {
    const char *suffix = strrchr(path, '.');
    if (suffix && strcasecmp(suffix, ".sol") == 0)
        return read_solution(path, study, claims, error);
    return read_table(path, study, claims, warnings, error);
}
