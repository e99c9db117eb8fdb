#include "io/input/tables/blend_cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

/* Whole numbers, as in "3 1", are parts or percentages, and taken to be good to this much of their sum. */
static const double WHOLE_NUMBER_ROUNDING = 0.005;

const mx_unit mx_no_unit = {"", 1, 0, false};
const mx_units mx_units_plain = {"no unit, or %",
                                 {{"|-|–|dimensionless|", 1, 0, false}, {"|%|", 0.01, 0, false}}};
/* A blend is normalised, so only the ratios of these factors matter. */
static const mx_units amounts = {"mole fractions, mol%, wt%, vol%, mol, g or mL",
                                 {{"|mol|moles|", 1, 0, false},
                                  {"|mmol|", 1e-3, 0, false},
                                  {"|kmol|", 1e3, 0, false},
                                  {"|g|", 1, 0, true},
                                  {"|mg|", 1e-3, 0, true},
                                  {"|kg|", 1e3, 0, true}}};
static const mx_units volumes = {
    "", {{"|ml|cm3|cm³|", 1, 0, false}, {"|µl|μl|ul|", 1e-3, 0, false}, {"|l|", 1e3, 0, false}}};
const mx_units *const mx_blend_units[] = {&mx_units_plain, &mx_units_fraction, &mx_units_volume_fraction,
                                          &volumes,        &amounts,           NULL};

static const char *heading_of(mx_input_cell cell) {
    return cell.table->header.cells[cell.column];
}

static mx_code find_unit(mx_input_cell cell, const mx_units *const *lists, const char *text,
                         const mx_unit **unit, mx_error *error) {
    const char *expected = "";
    *unit = *text ? NULL : &mx_no_unit;
    for (; *lists && !*unit; lists++) {
        *unit = mx_unit_find(*lists, text);
        expected = (*lists)->expected;
    }
    if (*unit)
        return MX_OK;
    *unit = &mx_no_unit;
    if (text == mx_input_table_unit(cell.table, cell.column) && mx_unit_is_remark(text))
        return MX_OK;
    return mx_input_table_fail(cell.table, cell.row, error,
                               "column '%s': cannot read '%.80s' as a unit; it takes %s", heading_of(cell),
                               text, expected);
}

mx_code mx_cell_choose_unit(mx_input_cell cell, const mx_units *const *lists, const char *own,
                            const mx_unit **unit, mx_error *error) {
    const char *above = mx_input_table_unit(cell.table, cell.column);
    const mx_unit *heading;
    if (find_unit(cell, lists, above, &heading, error) != MX_OK ||
        find_unit(cell, lists, *own ? own : above, unit, error) != MX_OK)
        return MX_BAD_INPUT;
    if (strcmp(own, "%") != 0 || heading == &mx_no_unit || mx_unit_is_among(heading, &mx_units_plain))
        return MX_OK;
    if (mx_unit_is_among(heading, &mx_units_fraction))
        *unit = mx_unit_find(&mx_units_fraction, heading->by_mass ? "wt%" : "mol%");
    else if (mx_unit_is_among(heading, &mx_units_volume_fraction))
        *unit = mx_unit_find(&mx_units_volume_fraction, "vol%");
    else
        return mx_input_table_fail(cell.table, cell.row, error, "column '%s' is in %s, so it takes no %%",
                                   heading_of(cell), above);
    return MX_OK;
}

mx_code mx_cell_parse(mx_input_cell cell, const char *text, mx_number *number, const char **rest,
                      mx_error *error) {
    if (mx_number_parse(text, cell.table->decimal_mark, number, rest, error) == MX_OK)
        return MX_OK;
    return mx_input_table_fail(cell.table, cell.row, error, "column '%s': %s", heading_of(cell),
                               error->message);
}

static mx_code find_part(mx_solvent_finder *find, const void *context, const char *text, size_t length,
                         int *index, mx_error *error) {
    while (length > 0 && text[length - 1] == ' ')
        length--;
    if (length == 0)
        return mx_fail(error, MX_BAD_INPUT, "a solvent's name is missing; write them as 'a + b'");
    char *name = mx_format("%.*s", (int)length, text);
    mx_code code = find(context, name, index, error);
    free(name);
    return code;
}

/* Reads up to the first + that ends a solvent's name, since names such as (+)-limonene hold one too. */
static mx_code read_solvent(mx_solvent_finder *find, const void *context, const char **text, int *index,
                            mx_error *error) {
    const char *start = *text + strspn(*text, " ");
    size_t length = strcspn(start, "+");
    mx_code code = find_part(find, context, start, length, index, error);
    mx_error later;
    while (code != MX_OK && start[length] && length < MX_NAME_CAPACITY) {
        length += 1 + strcspn(start + length + 1, "+");
        code = find_part(find, context, start, length, index, &later);
    }
    *text = start + length;
    if (code == MX_OK)
        error->message[0] = '\0';
    return code;
}

mx_code mx_cell_read_solvents(mx_input_cell cell, mx_solvent_finder *find, const void *context, int *size,
                              int *solvents, mx_error *error) {
    const char *text = mx_input_table_cell(cell.table, cell.row, cell.column);
    *size = 0;
    do {
        const char *start = text + strspn(text, " ");
        int index = 0;
        if (*size == MX_MAX_SIZE)
            return mx_input_table_fail(cell.table, cell.row, error, "more than %d solvents", MX_MAX_SIZE);
        if (read_solvent(find, context, &text, &index, error) != MX_OK)
            return mx_input_table_fail(cell.table, cell.row, error, "%s", error->message);
        for (int i = 0; i < *size; i++)
            if (solvents[i] == index)
                return mx_input_table_fail(cell.table, cell.row, error, "'%.*s' is named twice",
                                           (int)(text - start) - (text[-1] == ' '), start);
        solvents[(*size)++] = index;
    } while (*text++);
    return MX_OK;
}

/* A blend's numbers, each with the text that follows it. */
typedef struct {
    int count;
    mx_number numbers[MX_MAX_SIZE];
    char units[MX_MAX_SIZE][96];
    bool whole[MX_MAX_SIZE];
} parts;

static mx_code add_word(mx_input_cell cell, const char *word, parts *found, mx_error *error) {
    const char *rest = word;
    if (found->count == 0 || strchr("0123456789.,+-", *word) ||
        mx_number_parse(word, cell.table->decimal_mark, &(mx_number){0}, NULL, &(mx_error){""}) == MX_OK) {
        if (found->count == MX_MAX_SIZE)
            return mx_input_table_fail(cell.table, cell.row, error, "column '%s' has more than %d numbers",
                                       heading_of(cell), MX_MAX_SIZE);
        if (mx_cell_parse(cell, word, &found->numbers[found->count++], &rest, error) != MX_OK)
            return MX_BAD_INPUT;
    }
    char *unit = found->units[found->count - 1];
    snprintf(unit + strlen(unit), sizeof found->units[0] - strlen(unit), "%s%s", *unit ? " " : "", rest);
    return MX_OK;
}

static mx_code split_blend(mx_input_cell cell, parts *found, mx_error *error) {
    char *words = mx_format("%s", mx_input_table_cell(cell.table, cell.row, cell.column)), *state = NULL;
    mx_code code = MX_OK;
    for (char *word = strtok_r(words, " ;:", &state); word && code == MX_OK;
         word = strtok_r(NULL, " ;:", &state)) {
        char *last = word + strlen(word) - 1;
        if (*last == ',')
            *last = '\0';
        if (*word && strcmp(word, "+") != 0)
            code = add_word(cell, word, found, error);
    }
    free(words);
    return code;
}

typedef enum { BY_MOLES, BY_MASS, BY_VOLUME } basis;

static basis basis_of(const mx_unit *unit) {
    if (mx_unit_is_among(unit, &mx_units_volume_fraction) || mx_unit_is_among(unit, &volumes))
        return BY_VOLUME;
    return unit->by_mass ? BY_MASS : BY_MOLES;
}

/* Brings the numbers to one scale. A unit that only the last one has, as in "80 20 wt%", is that of all. */
static mx_code apply_units(mx_input_cell cell, parts *found, basis *shared, mx_error *error) {
    static const char *const names[] = {"moles", "mass", "volume"};
    int last = found->count - 1, with_unit = 0;
    for (int i = 0; i < last; i++)
        with_unit += found->units[i][0] != '\0';
    for (int i = 0; i <= last; i++) {
        const mx_unit *unit;
        if (mx_cell_choose_unit(cell, mx_blend_units, found->units[with_unit ? i : last], &unit, error) !=
            MX_OK)
            return MX_BAD_INPUT;
        basis own = basis_of(unit);
        if (i > 0 && own != *shared)
            return mx_input_table_fail(cell.table, cell.row, error, "column '%s' mixes %s and %s",
                                       heading_of(cell), names[own > *shared ? own : *shared],
                                       names[own > *shared ? *shared : own]);
        *shared = own;
        found->whole[i] = found->numbers[i].last_place >= 1;
        found->numbers[i].value *= unit->factor;
        found->numbers[i].last_place *= unit->factor;
    }
    return MX_OK;
}

mx_code mx_cell_read_blend(mx_input_cell cell, const mx_solvent *listed, int size, const int *solvents,
                           bool *given, double *moles, double *rounding, mx_error *error) {
    parts found = {0};
    basis shared = BY_MOLES;
    if (split_blend(cell, &found, error) != MX_OK || apply_units(cell, &found, &shared, error) != MX_OK)
        return MX_BAD_INPUT;
    *given = found.count > 0;
    if (!*given)
        return MX_OK;
    const char *name = heading_of(cell);
    if (found.count != size)
        return mx_input_table_fail(cell.table, cell.row, error,
                                   "the %s needs one number for each solvent: %d, not %d", name, size,
                                   found.count);
    double sum = 0;
    for (int i = 0; i < size; i++) {
        if (found.numbers[i].value < 0)
            return mx_input_table_fail(cell.table, cell.row, error, "the %s has a negative fraction", name);
        sum += found.numbers[i].value;
    }
    if (!isnormal(sum))
        return mx_input_table_fail(cell.table, cell.row, error, "the %s adds up to %g", name, sum);
    for (int i = 0; i < size; i++) {
        const mx_solvent *solvent = &listed[solvents[i]];
        if (shared == BY_VOLUME && solvent->density == 0)
            return mx_input_table_fail(
                cell.table, cell.row, error,
                "the %s is by volume, but the density of '%s' is not known; give it in a "
                "column `density` of the solvent table",
                name, solvent->compound.name);
        double per_mole = shared == BY_MOLES ? 1 : mx_solvent_measure(solvent, shared == BY_VOLUME);
        moles[i] = found.numbers[i].value / sum / per_mole;
        rounding[i] =
            fmin(found.numbers[i].last_place / 2 / sum, found.whole[i] ? WHOLE_NUMBER_ROUNDING : 1) /
            per_mole;
    }
    return MX_OK;
}
