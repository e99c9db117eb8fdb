#include "chemistry/smiles.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { NONE = -1, RING_LABELS = 1000, QUOTED_LENGTH = 200, MAX_CHARGE = 15 };

static const char spaces[] = " \t\r\n";

/* An atom that waits for the other end of a bond: a ring closure, or the next atom of a chain. */
typedef struct {
    int atom;
    char symbol; /* of the bond; 0 if none is written */
    const char *where;
} open_bond;

typedef struct {
    mx_molecule *molecule;
    const char *next;
    open_bond chain, rings[RING_LABELS], branches[MX_MAX_ATOMS];
    int depth;
    bool needs_atom;
    const char *fault, *fault_at;
} reader;

static bool fail(reader *in, const char *where, const char *fault) {
    in->fault = fault;
    in->fault_at = where;
    return false;
}

static bool fail_at_atom(reader *in, int atom, const char *fault) {
    return fail(in, in->molecule->smiles + in->molecule->atoms[atom].position - 1, fault);
}

static bool take(reader *in, char wanted) {
    if (*in->next != wanted)
        return false;
    in->next++;
    return true;
}

/* Of up to max_digits digits; `otherwise` if there is none. */
static int read_number(reader *in, int max_digits, int otherwise) {
    if (!isdigit((unsigned char)*in->next))
        return otherwise;
    int number = 0;
    for (int i = 0; i < max_digits && isdigit((unsigned char)*in->next); i++)
        number = 10 * number + (*in->next++ - '0');
    return number;
}

static bool take_any(reader *in, const char *const *words, size_t *length) {
    for (; *words; words++)
        if (strncmp(in->next, *words, *length = strlen(*words)) == 0) {
            in->next += *length;
            return true;
        }
    return false;
}

static bool read_element(reader *in, mx_atom *atom) {
    static const char *const plain[] = {"Cl", "Br", "C", "N", "O", "S", "P", "F", "I",
                                        "B",  "c",  "n", "o", "s", "p", "b", NULL};
    static const char *const aromatic[] = {"se", "as", "te", "c", "n", "o", "s", "p", "b", NULL};
    const char *start = in->next;
    size_t length = 0;
    if (atom->bracketed && isupper((unsigned char)*start))
        in->next += length = islower((unsigned char)start[1]) ? 2 : 1;
    else if (!take_any(in, atom->bracketed ? aromatic : plain, &length))
        return false;
    char symbol[2] = {(char)toupper((unsigned char)*start), start[1]};
    atom->aromatic = *start != symbol[0];
    atom->element = mx_element_find(symbol, length);
    return atom->element != 0;
}

static void skip_chirality(reader *in) {
    static const char *const classes[] = {"TH", "AL", "SP", "TB", "OH", NULL};
    size_t length = 0;
    if (take(in, '@') && !take(in, '@') && take_any(in, classes, &length))
        read_number(in, 2, 0);
}

static int read_charge(reader *in) {
    char sign = *in->next;
    if (!take(in, '+') && !take(in, '-'))
        return 0;
    int size = take(in, sign) ? 2 : read_number(in, 2, 1);
    return sign == '+' ? size : -size;
}

static bool read_bracket_atom(reader *in, mx_atom *atom) {
    const char *bracket = in->next - 1;
    if (read_number(in, 3, 0) > 0)
        in->molecule->has_isotopes = true;
    const char *symbol = in->next;
    if (!read_element(in, atom))
        return fail(in, symbol, "an element's symbol is expected");
    skip_chirality(in);
    atom->hydrogens = take(in, 'H') ? read_number(in, 1, 1) : 0;
    atom->charge = read_charge(in);
    if (abs(atom->charge) > MAX_CHARGE)
        return fail(in, symbol, "the charge is above 15");
    if (take(in, ':') && read_number(in, 9, NONE) == NONE)
        return fail(in, in->next, "an atom's number is expected");
    if (take(in, ']'))
        return true;
    return *in->next ? fail(in, in->next, "']' is expected") : fail(in, bracket, "'[' is not closed");
}

static int order_of(char symbol) {
    return symbol == '=' ? 2 : symbol == '#' ? 3 : 1;
}

static bool add_bond(reader *in, int a, int b, char symbol) {
    int ends[2] = {a, b};
    for (int i = 0; i < 2; i++) {
        mx_atom *atom = &in->molecule->atoms[ends[i]];
        if (atom->degree == MX_MAX_BONDS)
            return fail_at_atom(in, ends[i], "the atom has too many bonds");
        atom->aromatic = atom->aromatic || symbol == ':';
        /* A mark of cis or trans may stand on a bond of an aromatic ring. */
        atom->bonds[atom->degree++] = (mx_bond){
            .to = ends[1 - i], .order = order_of(symbol), .unstated = !symbol || strchr(":/\\", symbol)};
    }
    return true;
}

static bool read_atom(reader *in) {
    mx_molecule *molecule = in->molecule;
    const char *start = in->next;
    if (molecule->atom_count == MX_MAX_ATOMS)
        return fail(in, start, "there are more than 1000 atoms");
    mx_atom *atom = &molecule->atoms[molecule->atom_count];
    *atom = (mx_atom){.position = (int)(start - molecule->smiles) + 1, .bracketed = take(in, '[')};
    if (atom->bracketed && !read_bracket_atom(in, atom))
        return false;
    if (!atom->bracketed && !read_element(in, atom))
        return fail(in, start,
                    isalpha((unsigned char)*start)
                        ? "an atom is expected; all but B, C, N, O, P, S, F, Cl, Br and I go in brackets"
                    : strchr(spaces, *start) ? "a SMILES holds no spaces"
                    : *start == '*'          ? "'*' stands for no definite atom"
                                             : "this character has no meaning here");
    open_bond previous = in->chain;
    in->chain = (open_bond){.atom = molecule->atom_count++};
    in->needs_atom = false;
    return previous.atom == NONE || add_bond(in, previous.atom, in->chain.atom, previous.symbol);
}

static int read_ring_label(reader *in) {
    if (!take(in, '%'))
        return read_number(in, 1, NONE);
    if (take(in, '(')) {
        int label = read_number(in, 3, NONE);
        return take(in, ')') ? label : NONE;
    }
    const char *start = in->next;
    int label = read_number(in, 2, NONE);
    return in->next == start + 2 ? label : NONE;
}

static bool read_ring_bond(reader *in) {
    open_bond here = {in->chain.atom, in->chain.symbol, in->next};
    int label = read_ring_label(in);
    if (label == NONE)
        return fail(in, here.where, "'%' takes two digits");
    open_bond there = in->rings[label];
    in->rings[label] = there.where ? (open_bond){0} : here;
    in->chain.symbol = 0;
    if (!there.where)
        return true;
    if (there.atom == here.atom || mx_molecule_bond(in->molecule, there.atom, here.atom))
        return fail(in, here.where, "the ring has fewer than three atoms");
    if (here.symbol && there.symbol && order_of(here.symbol) != order_of(there.symbol))
        return fail(in, here.where, "the two ends of the ring bond differ");
    return add_bond(in, there.atom, here.atom, (here.symbol ? here : there).symbol);
}

static bool read_token(reader *in) {
    const char *start = in->next;
    bool is_bond = strchr("-=#:/\\", *start), is_ring = *start == '%' || isdigit((unsigned char)*start);
    if (!is_bond && !is_ring && !strchr("().", *start))
        return read_atom(in);
    if (is_bond ? in->chain.atom == NONE || in->chain.symbol
                : in->needs_atom || (in->chain.symbol && !is_ring))
        return fail(in, start, "an atom is expected");
    if (is_ring)
        return read_ring_bond(in);
    in->next++;
    if (is_bond) {
        in->chain.symbol = *start;
    } else if (*start == ')') {
        if (in->depth == 0)
            return fail(in, start, "')' closes no branch");
        in->chain.atom = in->branches[--in->depth].atom;
    } else {
        in->needs_atom = true;
        if (*start == '.')
            in->chain.atom = NONE;
        else /* every open branch follows an atom of its own, so they fit */
            in->branches[in->depth++] = (open_bond){.atom = in->chain.atom, .where = start};
    }
    return true;
}

/* A CXSMILES ends in a block between bars. One of stereochemistry, coordinates and labels changes no group.
 */
static bool is_stereo_block(const char *text) {
    if (*text++ != '|')
        return false;
    while (*(text += strspn(text, "&@oarctuwUD:,.0123456789")) == '(' || *text == '$') {
        text = strchr(text + 1, *text == '(' ? ')' : '$');
        if (!text++)
            return false;
    }
    return *text == '|' && !text[1 + strspn(text + 1, spaces)];
}

static bool read_graph(reader *in) {
    in->next += strspn(in->next, spaces);
    for (const char *rest = in->next; *rest && !is_stereo_block(rest);
         rest = in->next + strspn(in->next, spaces)) {
        if (*rest == '|')
            return fail(in, rest, "the block between bars holds more than stereochemistry");
        if (!read_token(in))
            return false;
    }
    if (in->depth > 0)
        return fail(in, in->branches[in->depth - 1].where, "'(' is not closed");
    if (in->needs_atom || in->chain.symbol)
        return fail(in, in->next, "an atom is expected");
    for (int label = 0; label < RING_LABELS; label++)
        if (in->rings[label].where)
            return fail(in, in->rings[label].where, "the ring is not closed");
    return true;
}

static bool complete_valences(reader *in) {
    mx_molecule *molecule = in->molecule;
    mx_molecule_find_rings(molecule);
    for (int i = 0; i < molecule->atom_count; i++)
        if (molecule->atoms[i].aromatic && !molecule->atoms[i].in_ring)
            return fail_at_atom(in, i, "the atom is written as aromatic, but is in no ring");
    int single = mx_molecule_kekulise(molecule);
    if (single != NONE)
        return fail_at_atom(in, single,
                            "the aromatic ring has no Kekule form; a nitrogen as in pyrrole is written [nH]");
    for (int i = 0; i < molecule->atom_count; i++) {
        mx_atom *atom = &molecule->atoms[i];
        int free_valence = mx_atom_free_valence(atom);
        if (free_valence < 0)
            return fail_at_atom(in, i, "the atom has too many bonds for its element and charge");
        if (atom->bracketed)
            atom->radical = free_valence > 0;
        else
            atom->hydrogens = free_valence;
    }
    return true;
}

static void fold_hydrogens(mx_molecule *molecule) {
    int new_index[MX_MAX_ATOMS], count = 0;
    for (int i = 0; i < molecule->atom_count; i++) {
        const mx_atom *atom = &molecule->atoms[i];
        bool folds = atom->element == MX_HYDROGEN && atom->degree == 1 &&
                     molecule->atoms[atom->bonds[0].to].element != MX_HYDROGEN;
        new_index[i] = folds ? NONE : count++;
    }
    for (int i = 0; i < molecule->atom_count; i++) {
        if (new_index[i] == NONE)
            continue;
        mx_atom atom = molecule->atoms[i];
        int kept = 0;
        for (int k = 0; k < atom.degree; k++) {
            atom.bonds[kept] = atom.bonds[k];
            atom.bonds[kept].to = new_index[atom.bonds[k].to];
            kept += atom.bonds[kept].to != NONE;
        }
        atom.hydrogens += atom.degree - kept;
        atom.degree = kept;
        molecule->atoms[new_index[i]] = atom;
    }
    molecule->atom_count = count;
}

/* Nitro groups, sulfoxides and sulfones are written with charges or without. */
static void join_charged_oxides(mx_molecule *molecule) {
    for (int i = 0; i < molecule->atom_count; i++) {
        mx_atom *oxygen = &molecule->atoms[i];
        if (oxygen->element != MX_OXYGEN || oxygen->charge != -1 || oxygen->degree != 1)
            continue;
        mx_atom *centre = &molecule->atoms[oxygen->bonds[0].to];
        if (centre->charge > 0 && (centre->element == MX_NITROGEN || centre->element == MX_SULFUR)) {
            centre->charge--;
            oxygen->charge = 0;
            mx_molecule_set_order(molecule, i, oxygen->bonds[0].to, 2);
        }
    }
}

mx_code mx_smiles_refuse(const char *smiles, const char *text, mx_error *error) {
    int length = (int)strnlen(smiles, QUOTED_LENGTH);
    while (length > 0 && (smiles[length] & 0xC0) == 0x80) /* not inside a UTF-8 character */
        length--;
    mx_fail(error, MX_BAD_INPUT, "the SMILES '%.*s%s' %s", length, smiles, smiles[length] ? "..." : "", text);
    for (char *letter = error->message; *letter; letter++)
        if (iscntrl((unsigned char)*letter))
            *letter = '?';
    return MX_BAD_INPUT;
}

mx_code mx_smiles_read(const char *smiles, mx_molecule *molecule, mx_error *error) {
    if (strlen(smiles) > MX_MAX_SMILES_LENGTH)
        return mx_smiles_refuse(smiles, "is longer than 10000 characters", error);
    if (!smiles[strspn(smiles, spaces)])
        return mx_smiles_refuse(smiles, "is empty", error);
    molecule->smiles = smiles;
    molecule->has_isotopes = false;
    molecule->atom_count = 0;
    reader in = {.molecule = molecule, .next = smiles, .chain.atom = NONE, .needs_atom = true};
    if (!read_graph(&in) || !complete_valences(&in)) {
        mx_fail(error, MX_BAD_INPUT, "cannot be read at character %d: %s", (int)(in.fault_at - smiles) + 1,
                in.fault);
        return mx_smiles_refuse(smiles, error->message, error);
    }
    fold_hydrogens(molecule);
    mx_molecule_perceive_aromaticity(molecule);
    join_charged_oxides(molecule);
    return MX_OK;
}

mx_code mx_smiles_formula(const char *smiles, char formula[MX_FORMULA_CAPACITY], mx_error *error) {
    mx_molecule molecule;
    mx_code code = mx_smiles_read(smiles, &molecule, error);
    if (code == MX_OK)
        mx_molecule_formula(&molecule, NULL, 0, formula);
    return code;
}
