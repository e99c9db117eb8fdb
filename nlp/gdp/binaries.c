#include "nlp/gdp/binaries.h"

#include "core/base/memory.h"
#include "nlp/gdp/disjunction.h"

/* Looser than any solver's default. */
static const double INTEGER_TOLERANCE = 1e-3;

static const char *tag(const mx_gdp_model *model, int candidate) {
    return model->compounds->candidates[candidate].tag;
}

static void state_sizes(mx_gdp_model *model) {
    mx_gdp_variant variant = model->variant;
    if (variant.formulation == MX_GDP_RESTRICTED) {
        model->has_size[variant.max_size] = mx_expr_constant(&model->program.pool, 1);
        return;
    }
    for (int size = variant.min_size; size <= variant.max_size; size++)
        model->has_size[size] = mx_program_binary(&model->program, mx_format("size%d", size));
    mx_program_compare(&model->program, mx_format("one_size"),
                       mx_disjunction_indicator(model, 1, MX_MAX_SIZE), MX_EQUAL, 1);
}

/* With candidates numbered from 0 to S - 1, c in the slot before and c' in this one give c + S - c' <= S - 1.
 * So this row admits the same binaries as Table 1's pairwise rows, of which there are about S^2 / 2. */
static void state_order(mx_gdp_model *model, int slot) {
    int count = model->compounds->candidate_count;
    const mx_expr *sum = model->zero;
    for (int c = 0; c < count; c++) {
        sum = mx_expr_accumulate(sum, c, model->assigned[slot - 1][c]);
        sum = mx_expr_accumulate(sum, count - c, model->assigned[slot][c]);
    }
    mx_program_compare(&model->program, mx_format("order_slot%d", slot + 1), sum, MX_AT_MOST, count - 1);
}

double mx_binaries_pairwise_rows(int candidates, int slots) {
    return slots * (slots - 1) / 2.0 * (candidates * (candidates + 1.0) / 2 - 1);
}

/* Table 1: no candidate follows itself or a later one. For the first candidate, `once` says so. */
static void state_pairwise_order(mx_gdp_model *model, int earlier, int slot) {
    const mx_candidate *candidates = model->compounds->candidates;
    for (int c = 1; c < model->compounds->candidate_count; c++)
        for (int other = 0; other <= c; other++)
            mx_program_compare(&model->program,
                               mx_format("order_y%d_s%d_y%d_s%d", earlier + 1, candidates[c].solvent + 1,
                                         slot + 1, candidates[other].solvent + 1),
                               mx_expr_add(model->assigned[earlier][c], model->assigned[slot][other]),
                               MX_AT_MOST, 1);
}

/* Table 1: a slot holds at most one candidate; each size fills its own slots, and empties the rest. */
static void state_published_logic(mx_gdp_model *model, int slot, const mx_expr *filled) {
    mx_program *program = &model->program;
    bool always = slot < model->variant.min_size;
    mx_program_compare(program, mx_format("fill_slot%d", slot + 1), filled, always ? MX_EQUAL : MX_AT_MOST,
                       1);
    for (int size = model->variant.min_size; !always && size <= model->variant.max_size; size++) {
        if (slot < size)
            mx_program_require(program, mx_format("size%d_fills_slot%d", size, slot + 1),
                               model->has_size[size], MX_AT_MOST, filled);
        for (int c = 0; slot >= size && c < model->compounds->candidate_count; c++)
            mx_program_compare(program, mx_format("size%d_bars_y%d_%s", size, slot + 1, tag(model, c)),
                               mx_expr_add(model->has_size[size], model->assigned[slot][c]), MX_AT_MOST, 1);
    }
    for (int earlier = 0; earlier < slot; earlier++)
        state_pairwise_order(model, earlier, slot);
}

static void state_slot(mx_gdp_model *model, int slot) {
    mx_program *program = &model->program;
    int count = model->compounds->candidate_count;
    const mx_expr *filled = model->zero;
    model->assigned[slot] = mx_allocate((size_t)count, sizeof(const mx_expr *));
    for (int c = 0; c < count; c++) {
        model->assigned[slot][c] = mx_program_binary(program, mx_format("y%d_%s", slot + 1, tag(model, c)));
        filled = mx_expr_add(filled, model->assigned[slot][c]);
    }
    if (model->variant.products == MX_GDP_BILINEAR) {
        state_published_logic(model, slot, filled);
        return;
    }
    mx_program_require(program, mx_format("fill_slot%d", slot + 1), filled, MX_EQUAL,
                       mx_disjunction_indicator(model, slot + 1, MX_MAX_SIZE));
    if (slot > 0)
        state_order(model, slot);
}

static void state_candidate(mx_gdp_model *model, int candidate) {
    mx_program *program = &model->program;
    const mx_expr *used = model->zero;
    for (int slot = 0; slot < model->variant.max_size; slot++)
        used = mx_expr_add(used, model->assigned[slot][candidate]);
    model->used[candidate] = used;

    if (model->study->solvents[model->compounds->candidates[candidate].solvent].required)
        mx_program_compare(program, mx_format("require_%s", tag(model, candidate)), used, MX_EQUAL, 1);
    else
        mx_program_compare(program, mx_format("once_%s", tag(model, candidate)), used, MX_AT_MOST, 1);

    for (int other = 0; model->variant.max_size > 1 && other < candidate; other++)
        if (!mx_compounds_compatible(model->compounds, other, candidate))
            mx_program_compare(program,
                               mx_format("missing_s%d_%s", model->compounds->candidates[other].solvent + 1,
                                         tag(model, candidate)),
                               mx_expr_add(model->used[other], used), MX_AT_MOST, 1);
}

void mx_binaries_state(mx_gdp_model *model) {
    state_sizes(model);
    for (int slot = 0; slot < model->variant.max_size; slot++)
        state_slot(model, slot);
    model->used = mx_allocate((size_t)model->compounds->candidate_count, sizeof(const mx_expr *));
    for (int c = 0; c < model->compounds->candidate_count; c++)
        state_candidate(model, c);
}

static void place_size(const mx_gdp_model *model, int size, double weight, double *point) {
    if (model->has_size[size]->variable)
        *mx_expr_at(model->has_size[size], point) = weight;
}

void mx_binaries_place(const mx_gdp_model *model, const mx_record *record, double *point) {
    for (int size = model->variant.min_size; size <= model->variant.max_size; size++)
        place_size(model, size, size == record->size, point);
    for (int slot = 0; slot < model->variant.max_size; slot++)
        for (int c = 0; c < model->compounds->candidate_count; c++)
            *mx_expr_at(model->assigned[slot][c], point) =
                slot < record->size && record->solvents[slot] == model->compounds->candidates[c].solvent;
}

void mx_binaries_spread(const mx_gdp_model *model, const double *shares, double *point) {
    mx_gdp_variant variant = model->variant;
    int count = model->compounds->candidate_count;
    double weight = 1.0 / (variant.max_size - variant.min_size + 1);
    for (int size = variant.min_size; size <= variant.max_size; size++)
        place_size(model, size, weight, point);
    for (int slot = 0; slot < variant.max_size; slot++)
        for (int c = 0; c < count; c++)
            *mx_expr_at(model->assigned[slot][c], point) =
                fmin(1, weight * (variant.max_size - slot)) * (shares ? shares[c] : 1.0 / count);
}

/* The solvent in a slot, or one of these. */
enum { EMPTY = -1, UNCLEAR = -2 };

static int read_slot(const mx_gdp_model *model, int slot, const double *point) {
    int solvent = EMPTY;
    for (int c = 0; c < model->compounds->candidate_count; c++) {
        double value = mx_expr_evaluate(model->assigned[slot][c], point);
        if (solvent == EMPTY && fabs(value - 1) <= INTEGER_TOLERANCE)
            solvent = model->compounds->candidates[c].solvent;
        else if (!(fabs(value) <= INTEGER_TOLERANCE))
            return UNCLEAR;
    }
    return solvent;
}

bool mx_binaries_read(const mx_gdp_model *model, const double *point, mx_record *record) {
    record->size = 0;
    for (int slot = 0; slot < model->variant.max_size; slot++) {
        int solvent = read_slot(model, slot, point);
        if (solvent == EMPTY)
            continue;
        if (solvent == UNCLEAR || slot != record->size || (slot > 0 && solvent <= record->solvents[slot - 1]))
            return false;
        record->solvents[record->size++] = solvent;
    }
    return record->size >= model->variant.min_size;
}
