#include "validate/claims/claims.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/memory.h"
#include "core/base/suggest.h"
#include "io/input/study/study.h"
#include "io/input/tables/blend_cells.h"
#include "io/input/tables/columns.h"
#include "io/input/text/place.h"
#include "validate/claims/claim_cells.h"

/* After these come the problem's scalars, and then its vectors. */
enum {
    LABEL,
    SOLVENTS,
    MIN_SIZE,
    MAX_SIZE,
    OBJECTIVE,
    BLEND,
    SCALARS,
    VECTORS = SCALARS + MX_MAX_SCALARS,
    COLUMN_COUNT = VECTORS + MX_MAX_VECTORS
};

typedef struct {
    const mx_study *study;
    mx_input_table table;
    int columns[COLUMN_COUNT];
    int row;
} claims_reader;

/* NULL for a field that claims do not state. */
static const char *column_name(const mx_study *study, int column) {
    static const char *const names[] = {"label", "solvents", "min_size", "max_size", "objective", "blend"};
    if (column >= VECTORS)
        return mx_claim_takes_vector(study, column - VECTORS) ? study->problem->vectors[column - VECTORS].name
                                                              : NULL;
    if (column >= SCALARS)
        return mx_claim_takes_scalar(study, column - SCALARS) ? study->problem->scalars[column - SCALARS].name
                                                              : NULL;
    return names[column];
}

static mx_claim_cell cell_at(const claims_reader *reader, int column) {
    return (mx_claim_cell){reader->study, &reader->table, reader->row, reader->columns[column]};
}

static const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Without the apostrophe that keeps a spreadsheet from taking the text for a formula. */
static const char *cell_text(const claims_reader *reader, int column) {
    const char *text = mx_input_table_cell(&reader->table, reader->row, reader->columns[column]);
    return text[0] == '\'' && text[1] && strchr("=+-@", text[1]) ? text + 1 : text;
}

/* Anything but moles, or a word such as a plant's unit R-101. */
static bool names_another_unit(const mx_input_table *table, int column) {
    for (int row = 0; row < table->row_count; row++) {
        const char *cell = mx_input_table_cell(table, row, column);
        const mx_unit *unit = mx_unit_find(&mx_units_fraction, strcmp(cell, "mol") == 0 ? "mole" : cell);
        if (unit ? unit->by_mass || unit->factor != 1 : *cell && !mx_unit_is_remark(cell))
            return true;
    }
    return false;
}

/* Other columns are allowed, but one that is misspelt, or that holds a unit, would silently change every
 * claim. */
static mx_code check_other_column(const claims_reader *reader, int other, mx_error *error) {
    const char *heading = reader->table.header.cells[other];
    if (other == mx_input_table_column(&reader->table, "unit|units|basis") &&
        names_another_unit(&reader->table, other))
        return mx_input_table_fail(&reader->table, -1, error,
                                   "column '%s' is not read; put a unit in its column's heading, as in "
                                   "'blend (wt%%)', or after its number",
                                   heading);
    for (int i = 0; i < COLUMN_COUNT && other != mx_input_table_column(&reader->table, "blend_stable"); i++) {
        const char *name = column_name(reader->study, i);
        if (name && (i == SOLVENTS || i == OBJECTIVE) && reader->columns[i] < 0)
            return mx_input_table_fail(&reader->table, -1, error, "there is no column '%s'", name);
        if (!name || reader->columns[i] >= 0)
            continue;
        mx_suggestions near = {.word = heading};
        mx_suggest_offer(&near, name);
        if (near.count > 0)
            return mx_input_table_fail(&reader->table, -1, error, "unknown column '%s'%s", heading,
                                       mx_suggest_text(&near));
        if (i >= BLEND && strncasecmp(heading, name, strlen(name)) == 0)
            return mx_input_table_fail(&reader->table, -1, error,
                                       "unknown column '%s'; write '%s', with any unit in brackets", heading,
                                       name);
    }
    return MX_OK;
}

static void find_columns(claims_reader *reader, mx_faults *faults) {
    mx_error fault;
    mx_loader loader = {.warnings = faults->stream, .error = &fault};
    for (int i = 0; i < COLUMN_COUNT; i++) {
        const char *name = column_name(reader->study, i);
        mx_role role = {name, i == BLEND ? "blend|composition|fractions|mole fractions" : name,
                        .has_unit = i >= MIN_SIZE, .is_one_value = true, .whole_wins = true};
        reader->columns[i] = -1;
        if (name && !mx_column_take(&loader, &reader->table, &role, &reader->columns[i]))
            mx_faults_add(faults, &fault);
        mx_claim_cell_kind kind = i == OBJECTIVE               ? MX_CELL_OBJECTIVE
                                  : i == BLEND || i >= VECTORS ? MX_CELL_BLEND
                                  : i >= SCALARS               ? MX_CELL_NUMBER
                                                               : MX_CELL_SIZE;
        if (i >= MIN_SIZE && mx_claim_cell_check_heading(cell_at(reader, i), kind, &fault) != MX_OK)
            mx_faults_add(faults, &fault);
    }
    for (int j = 0; j < reader->table.header.count; j++) {
        if (!reader->table.uses[j].role[0] && check_other_column(reader, j, &fault) != MX_OK)
            mx_faults_add(faults, &fault);
    }
    if (faults->count == 0)
        mx_columns_warn_unused(&loader, &reader->table);
}

static mx_code find_solvent(const void *study, const char *name, int *index, mx_error *error) {
    return mx_study_find_solvent(study, name, index, error);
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

static mx_code read_choices(const claims_reader *reader, mx_claim *claim, mx_error *error) {
    mx_code code = mx_claim_cell_blend(cell_at(reader, BLEND), claim, &claim->blend, error);
    for (int k = 0; code == MX_OK && k < MX_MAX_SCALARS; k++)
        code = mx_claim_cell_number(cell_at(reader, SCALARS + k), &claim->scalars[k], error);
    for (int k = 0; code == MX_OK && k < MX_MAX_VECTORS; k++)
        code = mx_claim_cell_blend(cell_at(reader, VECTORS + k), claim, &claim->vectors[k], error);
    return code;
}

static void move_fraction(const mx_claimed_blend *from, int i, mx_claimed_blend *to, int place) {
    to->fractions[place] = from->fractions[i];
    to->rounding[place] = from->rounding[i];
}

static void sort_solvents(mx_claim *claim) {
    const mx_claim written = *claim;
    for (int i = 0; i < written.size; i++) {
        int place = 0;
        for (int j = 0; j < written.size; j++)
            place += written.solvents[j] < written.solvents[i];
        claim->solvents[place] = written.solvents[i];
        move_fraction(&written.blend, i, &claim->blend, place);
        for (int k = 0; k < MX_MAX_VECTORS; k++)
            move_fraction(&written.vectors[k], i, &claim->vectors[k], place);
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

    mx_code code = mx_cell_read_solvents((mx_input_cell){table, reader->row, reader->columns[SOLVENTS]},
                                         find_solvent, reader->study, &claim.size, claim.solvents, error);
    if (code == MX_OK)
        code = read_sizes(reader, &claim, error);
    if (code == MX_OK)
        code = read_choices(reader, &claim, error);
    if (code == MX_OK)
        code = mx_claim_cell_objective(cell_at(reader, OBJECTIVE), &claim, error);
    if (code != MX_OK)
        return code;
    sort_solvents(&claim);
    mx_claims_add(claims, &claim);
    return MX_OK;
}

static mx_code read_rows(claims_reader *reader, mx_claims *claims, FILE *warnings, mx_error *error) {
    mx_faults faults = {.stream = warnings};
    find_columns(reader, &faults);
    for (bool readable = faults.count == 0; readable && reader->row < reader->table.row_count;
         reader->row++) {
        mx_error fault = {""};
        if (read_claim(reader, claims, &fault) != MX_OK)
            mx_faults_add(&faults, &fault);
    }
    return mx_faults_end(&faults, error);
}

static mx_code read_table(const char *path, const mx_study *study, mx_claims *claims, FILE *warnings,
                          mx_error *error) {
    const char *const required[] = {column_name(study, SOLVENTS), column_name(study, OBJECTIVE), NULL};
    claims_reader reader = {.study = study};
    mx_code code = mx_input_table_read(path, required, &reader.table, warnings, error);
    if (code != MX_OK)
        return code;
    if (reader.table.row_count == 0)
        code = mx_input_table_fail(&reader.table, -1, error, "there is no claim below the header");
    else if (reader.table.row_count > MX_MAX_CLAIMS)
        code = mx_input_table_fail(&reader.table, MX_MAX_CLAIMS, error, "more than %d claims", MX_MAX_CLAIMS);
    else
        code = read_rows(&reader, claims, warnings, error);
    mx_input_table_free(&reader.table);
    return code;
}

static bool is_solution(const char *path) {
    const char *suffix = strrchr(path, '.');
    return suffix && strcasecmp(suffix, ".sol") == 0;
}

static mx_code read_file(const char *path, const char *label, const mx_study *study, mx_claims *claims,
                         FILE *warnings, mx_error *error) {
    if (!is_solution(path))
        return read_table(path, study, claims, warnings, error);
    mx_claim claim;
    mx_code code = mx_ampl_solution_read(path, label, study, &claim, error);
    if (code == MX_OK)
        mx_claims_add(claims, &claim);
    return code;
}

mx_code mx_claims_read(const char *path, const mx_study *study, mx_claims *claims, FILE *warnings,
                       mx_error *error) {
    return read_file(path, base_name(path), study, claims, warnings, error);
}

/* The file's name, with its folder if another of the batch has the same. */
static const char *label_of(char *const *paths, int count, int index) {
    for (int i = 0; i < count; i++)
        if (i != index && strcmp(base_name(paths[i]), base_name(paths[index])) == 0)
            return paths[index];
    return base_name(paths[index]);
}

mx_code mx_claims_read_batch(char *const *paths, int count, const mx_study *study, mx_claims *claims,
                             FILE *warnings, mx_error *error) {
    int bad = 0, unreadable = 0;
    for (int i = 0; i < count; i++) {
        mx_error fault = {""};
        const char *label = label_of(paths, count, i);
        if (read_file(paths[i], label, study, claims, warnings, &fault) == MX_OK)
            continue;
        if (bad++ > 0 && warnings)
            fprintf(warnings, "%s\n", error->message);
        *error = fault;
        if (is_solution(paths[i])) {
            mx_claim claim = mx_claim_without_point(label, study->min_size, study->max_size,
                                                    MX_CLAIM_UNREADABLE, fault.message);
            mx_claims_add(claims, &claim);
            unreadable++;
        }
    }
    if (bad > unreadable || unreadable == count)
        claims->count = 0;
    return bad > 0 ? MX_BAD_INPUT : MX_OK;
}
