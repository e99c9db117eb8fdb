/* A Kekulé structure is a perfect matching of the atoms that have a double bond in a ring. A ring is aromatic
 * if some such structure, not just the written one, gives it 4n + 2 electrons of its own. */
#include "chemistry/molecule.h"

enum { NONE = -1, LARGEST_AROMATIC_RING = 14 };

typedef struct {
    const mx_molecule *molecule;
    bool keeps_stated_bonds;
    bool member[MX_MAX_ATOMS];
    int partner[MX_MAX_ATOMS];
} matching;

/* The alternating tree of Edmonds' blossom algorithm. */
typedef struct {
    int parent[MX_MAX_ATOMS], base[MX_MAX_ATOMS], queue[MX_MAX_ATOMS], queue_end;
    bool outer[MX_MAX_ATOMS];
} search_tree;

static void add_outer(search_tree *tree, int atom) {
    if (!tree->outer[atom])
        tree->queue[tree->queue_end++] = atom;
    tree->outer[atom] = true;
}

static int common_base(const matching *pairs, const search_tree *tree, int a, int b) {
    bool above_a[MX_MAX_ATOMS] = {false};
    for (a = tree->base[a]; pairs->partner[a] != NONE; a = tree->base[tree->parent[pairs->partner[a]]])
        above_a[a] = true;
    b = tree->base[b];
    while (b != a && !above_a[b])
        b = tree->base[tree->parent[pairs->partner[b]]];
    return b;
}

static void contract_blossom(const matching *pairs, search_tree *tree, int a, int b) {
    bool inside[MX_MAX_ATOMS] = {false};
    int base = common_base(pairs, tree, a, b);
    for (int side = 0; side < 2; side++)
        for (int atom = side ? a : b, child = side ? b : a; tree->base[atom] != base;) {
            tree->parent[atom] = child;
            child = pairs->partner[atom];
            inside[tree->base[atom]] = inside[tree->base[child]] = true;
            atom = tree->parent[child];
        }
    for (int i = 0; i < pairs->molecule->atom_count; i++)
        if (inside[tree->base[i]]) {
            tree->base[i] = base;
            add_outer(tree, i);
        }
}

static void flip_path(matching *pairs, const search_tree *tree, int end) {
    while (end != NONE) {
        int parent = tree->parent[end], next = pairs->partner[parent];
        pairs->partner[end] = parent;
        pairs->partner[parent] = end;
        end = next;
    }
}

static bool find_partner(matching *pairs, int root) {
    search_tree tree = {.queue_end = 0};
    for (int i = 0; i < pairs->molecule->atom_count; i++) {
        tree.parent[i] = NONE;
        tree.base[i] = i;
    }
    add_outer(&tree, root);
    for (int head = 0; head < tree.queue_end; head++) {
        int from = tree.queue[head];
        const mx_atom *atom = &pairs->molecule->atoms[from];
        for (const mx_bond *bond = atom->bonds; bond < atom->bonds + atom->degree; bond++) {
            int to = bond->to;
            if (!bond->in_ring || (pairs->keeps_stated_bonds && !bond->unstated) || !pairs->member[to] ||
                tree.base[from] == tree.base[to] || pairs->partner[from] == to)
                continue;
            if (tree.outer[to]) {
                contract_blossom(pairs, &tree, from, to);
            } else if (tree.parent[to] == NONE) {
                tree.parent[to] = from;
                if (pairs->partner[to] == NONE) {
                    flip_path(pairs, &tree, to);
                    return true;
                }
                add_outer(&tree, pairs->partner[to]);
            }
        }
    }
    return false;
}

/* Returns NONE, or a member that stays single. */
static int complete(matching *pairs) {
    for (int i = 0; i < pairs->molecule->atom_count; i++)
        if (pairs->member[i] && pairs->partner[i] == NONE && !find_partner(pairs, i))
            return i;
    return NONE;
}

static void leave_out(matching *pairs, int atom) {
    if (pairs->partner[atom] != NONE)
        pairs->partner[pairs->partner[atom]] = NONE;
    pairs->partner[atom] = NONE;
    pairs->member[atom] = false;
}

static void set_orders(mx_molecule *molecule, const matching *pairs, int order) {
    for (int i = 0; i < molecule->atom_count; i++)
        if (pairs->partner[i] > i)
            mx_molecule_set_order(molecule, i, pairs->partner[i], order);
}

int mx_molecule_kekulise(mx_molecule *molecule) {
    matching pairs = {.molecule = molecule, .keeps_stated_bonds = true};
    for (int i = 0; i < molecule->atom_count; i++) {
        mx_atom *atom = &molecule->atoms[i];
        bool has_double = mx_atom_valence(atom) > atom->degree + atom->hydrogens;
        pairs.member[i] =
            atom->aromatic && mx_atom_free_valence(atom) > 0 && !(has_double && atom->degree == 2);
        pairs.partner[i] = NONE;
        atom->aromatic = false;
    }
    int single = complete(&pairs);
    set_orders(molecule, &pairs, 2);
    return single;
}

/* The other end of the only multiple bond of a carbon or nitrogen, if that is a double bond in a ring. */
static int ring_double_bond(const mx_atom *atom) {
    if ((atom->element == MX_CARBON || atom->element == MX_NITROGEN) &&
        mx_atom_valence(atom) == atom->degree + atom->hydrogens + 1)
        for (int i = 0; i < atom->degree; i++)
            if (atom->bonds[i].order == 2 && atom->bonds[i].in_ring)
                return atom->bonds[i].to;
    return NONE;
}

/* As in furan, thiophene and pyrrole. */
static bool gives_lone_pair(const mx_atom *atom) {
    int neighbours = atom->degree + atom->hydrogens;
    if (!atom->in_ring || atom->charge || mx_atom_valence(atom) != neighbours)
        return false;
    return atom->element == MX_NITROGEN || atom->element == MX_OXYGEN ||
           (atom->element == MX_SULFUR && neighbours == 2);
}

typedef struct {
    const matching *pairs;
    int size, atoms[LARGEST_AROMATIC_RING];
} ring_search;

static void test_ring(mx_molecule *molecule, const ring_search *ring) {
    bool known = true;
    for (int i = 0; i < ring->size; i++)
        known = known && molecule->atoms[ring->atoms[i]].aromatic;
    if (known)
        return;
    matching rest = *ring->pairs;
    for (int i = 0; i < ring->size; i++)
        leave_out(&rest, ring->atoms[i]);
    if (complete(&rest) == NONE)
        for (int i = 0; i < ring->size; i++)
            molecule->atoms[ring->atoms[i]].aromatic = true;
}

/* Extends a path of `length` atoms through the matching's members, and tests each ring that it closes. */
static void extend_ring(mx_molecule *molecule, ring_search *ring, int length) {
    int first = ring->atoms[0], last = ring->atoms[length - 1];
    if (length == ring->size) {
        if (ring->atoms[1] < last && mx_molecule_bond(molecule, last, first))
            test_ring(molecule, ring);
        return;
    }
    for (int i = 0; i < molecule->atoms[last].degree; i++) {
        int next = molecule->atoms[last].bonds[i].to;
        bool usable = ring->pairs->member[next] && (next > first || !ring->pairs->member[first]);
        for (int k = 1; k < length; k++)
            usable = usable && ring->atoms[k] != next;
        if (usable) {
            ring->atoms[length] = next;
            extend_ring(molecule, ring, length + 1);
        }
    }
}

/* Marks the aromatic rings of one size, and takes their atoms out of a copy of the matching. */
static matching mark_rings_of_size(mx_molecule *molecule, const matching *pairs, int size) {
    ring_search ring = {.pairs = pairs, .size = size};
    for (int i = 0; i < molecule->atom_count; i++)
        if (size % 2 ? gives_lone_pair(&molecule->atoms[i]) : pairs->member[i]) {
            ring.atoms[0] = i;
            extend_ring(molecule, &ring, 1);
        }
    matching rest = *pairs;
    for (int i = 0; i < molecule->atom_count; i++)
        if (molecule->atoms[i].aromatic)
            leave_out(&rest, i);
    return rest;
}

static void join_aromatic_system(mx_molecule *molecule, matching *pairs, int index) {
    mx_atom *atom = &molecule->atoms[index];
    atom->aromatic = true;
    leave_out(pairs, index);
    for (int i = 0; i < atom->degree; i++)
        if (atom->bonds[i].in_ring && pairs->member[atom->bonds[i].to])
            join_aromatic_system(molecule, pairs, atom->bonds[i].to);
}

void mx_molecule_perceive_aromaticity(mx_molecule *molecule) {
    matching pairs = {.molecule = molecule};
    for (int i = 0; i < molecule->atom_count; i++) {
        int partner = ring_double_bond(&molecule->atoms[i]);
        pairs.member[i] = partner != NONE && ring_double_bond(&molecule->atoms[partner]) == i;
        pairs.partner[i] = pairs.member[i] ? partner : NONE;
    }
    mark_rings_of_size(molecule, &pairs, 5);
    matching rest = mark_rings_of_size(molecule, &pairs, 6);
    /* Azulene and the annulenes, among the atoms that remain. */
    for (int size = 10; size <= LARGEST_AROMATIC_RING && complete(&rest) == NONE; size += 4)
        rest = mark_rings_of_size(molecule, &rest, size);

    /* Atoms that can get their double bonds only from an aromatic ring are part of its system. */
    for (int single = complete(&rest); single != NONE; single = complete(&rest))
        join_aromatic_system(molecule, &rest, single);
    set_orders(molecule, &pairs, 1);
    set_orders(molecule, &rest, 2);
}
