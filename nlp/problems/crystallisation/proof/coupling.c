#include "nlp/problems/crystallisation/proof/coupling.h"

enum { SOLUTE };

static double lowered(double value) {
    return value - MX_FAMILY_MARGIN * fabs(value);
}

static double raised(double value) {
    return value + MX_FAMILY_MARGIN * fabs(value);
}

/* The amount of solute that the most solvent use allows as crystals, for each unit of the basis. */
static double least_crystals(const mx_coupling *coupling) {
    const mx_members *members = coupling->families[MX_FINAL]->members;
    return 1 / (coupling->most_use * mx_feature_values(members, MX_FEATURE_SOLUTE)[members->count]);
}

/* The least solute that must be charged to reach an end with this much of it, and this basis. */
static double needed_solute(const mx_coupling *coupling, double solute, double basis) {
    return mx_max(solute / coupling->most_loss, solute + basis * least_crystals(coupling));
}

/* The start holds at least the crystals of its own solvent. */
static double thinnest_start(const mx_coupling *coupling) {
    mx_family *end = coupling->families[MX_FINAL];
    double lightest = INFINITY;
    for (int j = 1; j < end->slot_count; j++)
        lightest = mx_min(mx_family_values(end, MX_FEATURE_BASIS)->least[j], lightest);
    return lowered(1 / (1 + 1 / (lightest * least_crystals(coupling))));
}

/* With addition, a smaller charge of the same start reaches the same end, so the least will do. A quotient
 * that is NaN is passed over. */
static mx_interval charge_range(const mx_coupling *coupling, const mx_interval *start,
                                const mx_interval *end) {
    mx_family *family = coupling->families[MX_FINAL];
    mx_interval charge = {coupling->least_solute / start[SOLUTE].hi, INFINITY};
    if (coupling->adds)
        charge.hi = needed_solute(coupling, end[SOLUTE].hi, mx_family_range(family, MX_FEATURE_BASIS).hi) /
                    start[SOLUTE].lo;
    for (int j = 0; j < family->slot_count; j++) {
        /* In the solute's place, all solvents together. */
        mx_interval from = j > 0 ? start[j] : (mx_interval){mx_max(1 - start[j].hi, 0), 1 - start[j].lo},
                    to = j > 0 ? end[j] : (mx_interval){1 - end[j].hi, 1 - end[j].lo};
        charge.hi = mx_min(to.hi / from.lo, charge.hi);
        if (!coupling->adds)
            charge.lo = mx_max(to.lo / from.hi, charge.lo);
    }
    return (mx_interval){lowered(charge.lo), raised(charge.hi)};
}

bool mx_coupling_narrow(mx_coupling *coupling) {
    mx_family *family = coupling->families[MX_FINAL];
    mx_interval *start = coupling->families[MX_INITIAL]->node->cell.side, *end = family->node->cell.side;
    start[SOLUTE].lo = mx_max(thinnest_start(coupling), start[SOLUTE].lo);
    coupling->least_solute =
        lowered(needed_solute(coupling, end[SOLUTE].lo, mx_family_range(family, MX_FEATURE_BASIS).lo));
    mx_interval charge = coupling->charge = charge_range(coupling, start, end);
    if (mx_interval_is_empty(charge))
        return false;
    start[SOLUTE].lo = mx_max(lowered(coupling->least_solute / charge.hi), start[SOLUTE].lo);
    end[SOLUTE].hi = mx_min(raised(coupling->most_loss * charge.hi * start[SOLUTE].hi), end[SOLUTE].hi);
    for (int j = 1; j < family->slot_count; j++) {
        start[j].hi = mx_min(raised(end[j].hi / charge.lo), start[j].hi);
        end[j].lo = mx_max(lowered(charge.lo * start[j].lo), end[j].lo);
        if (!coupling->adds) {
            start[j].lo = mx_max(lowered(end[j].lo / charge.hi), start[j].lo);
            end[j].hi = mx_min(raised(charge.hi * start[j].hi), end[j].hi);
        }
    }
    return true;
}

static double clamp(double value, mx_interval range) {
    return mx_min(mx_max(value, range.lo), range.hi);
}

/* Returns the charge, and sets the row's price there. */
static double estimate_end(const mx_coupling *coupling, const double *row, const mx_family_point *start,
                           mx_family_point *end, double *price) {
    mx_family *family = coupling->families[MX_FINAL];
    const mx_cell *cell = &family->node->cell;
    double costs[MX_CELL_CAPACITY], charge = 0;
    for (int j = 0; j < cell->count; j++)
        costs[j] = row[mx_family_place(family, j, end->members[j] = start->members[j])];
    double basis = mx_interval_middle(mx_family_range(family, MX_FEATURE_BASIS));
    for (int turn = 0; turn < 2; turn++) {
        mx_cell left = *cell;
        double solute = needed_solute(coupling, cell->side[SOLUTE].lo, basis);
        charge = coupling->adds ? solute / start->lambda[SOLUTE]
                                : (1 - cell->side[SOLUTE].lo) / (1 - start->lambda[SOLUTE]);
        charge = clamp(charge, coupling->charge);
        left.side[SOLUTE].lo = left.side[SOLUTE].hi =
            clamp(coupling->most_loss * charge * start->lambda[SOLUTE], cell->side[SOLUTE]);
        for (int j = 1; j < cell->count; j++)
            left.side[j].lo = clamp(charge * start->lambda[j], cell->side[j]);
        mx_family_fill(&left, costs, end->lambda, price);
        basis = mx_family_value(family, end, MX_FEATURE_BASIS);
    }
    return charge;
}

mx_family_point mx_coupling_end(const mx_coupling *coupling, const double *row,
                                const mx_family_point *start) {
    mx_family_point end;
    double price;
    estimate_end(coupling, row, start, &end, &price);
    return end;
}

/* A slot's lines, less the price, are at least  slope w (the start's amount) + constant.  Where `ties` is set
 * that uses the balance, and otherwise only the end's range. Returns the least constant. */
static double untie_slot(const mx_coupling *coupling, const double *row, int j, double price, bool ties,
                         double *carried) {
    const mx_row_layout *layout = &coupling->families[MX_FINAL]->layout;
    mx_interval side = layout->cell->side[j];
    double least = INFINITY;
    for (int place = layout->starts[j]; place < layout->starts[j + 1]; place++) {
        double slope = row[place] - price, constant = row[layout->length + place];
        bool tied = ties && (j == SOLUTE ? slope < 0 : slope > 0 || !coupling->adds);
        double rest = tied ? 0 : slope * (slope > 0 ? side.lo : side.hi);
        carried[place] = !tied ? 0 : lowered(j == SOLUTE ? slope * coupling->most_loss : slope);
        least = mx_min(carried[layout->length + place] = lowered(constant) + lowered(rest), least);
    }
    return least;
}

/* Writes the row as  K + w sum_j slope_j (the start's amount) <= 0,  where K is the price and the members'
 * constants. Returns K's least value, and leaves each member what it adds to that, times the least 1 / w. */
static double untie_row(const mx_coupling *coupling, const double *row, const mx_family_point *start,
                        double *carried, double *charge) {
    const mx_row_layout *layout = &coupling->families[MX_FINAL]->layout;
    const mx_interval *sides = layout->cell->side;
    mx_family_point end;
    double price;
    *charge = estimate_end(coupling, row, start, &end, &price);
    double least = lowered(price), *constants = carried + layout->length;
    for (int j = 0; j < layout->cell->count; j++) {
        double amount = *charge * start->lambda[j];
        bool ties = j == SOLUTE ? coupling->most_loss * amount < sides[j].hi
                                : amount > sides[j].lo || !coupling->adds;
        double own = untie_slot(coupling, row, j, price, ties, carried);
        least += lowered(own);
        for (int place = layout->starts[j]; place < layout->starts[j + 1]; place++)
            constants[place] = lowered((constants[place] - own) / coupling->charge.hi);
    }
    return least;
}

/* The untied row is divided by w. K's least value then gets a bound on 1 / w that is linear in the start's
 * solute: that over the solute charged or, without addition, the start's solvent over the end's. */
bool mx_coupling_carry(const mx_coupling *coupling, const double *row, const mx_family_point *start,
                       double *carried) {
    const mx_family *family = coupling->families[MX_FINAL];
    const mx_row_layout *layout = &family->layout;
    mx_interval solute = layout->cell->side[SOLUTE];
    double charge, least = untie_row(coupling, row, start, carried, &charge);
    double slope = 0, constant = 0;
    if (!coupling->adds)
        slope = -(constant = least / mx_max(1 - (least < 0 ? solute.hi : solute.lo), 0));
    else if (least < 0)
        slope = least / coupling->least_solute;
    else
        constant = least / coupling->charge.hi;
    for (int place = 0; place < layout->starts[1]; place++) {
        carried[place] += lowered(slope);
        carried[layout->length + place] += lowered(constant);
    }
    /* Any positive factor is valid. */
    for (int place = 0; place < 2 * layout->length; place++)
        carried[place] *= charge;
    return charge > 0 && family->kernels->is_moderate(layout, carried);
}
