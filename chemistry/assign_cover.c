/* Dynamic programming over sets of atoms. Atoms that no chain of matches joins are covered separately, and
 * each set is branched on its first atom, so a molecule without rings has a few sets for each atom. */
#include "chemistry/assign_cover.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

enum { NONE = -1, MAX_SETS = 20000, BUCKETS = 1024, WORDS = (MX_MAX_ATOMS + 63) / 64 };

typedef struct {
    uint64_t words[WORDS];
} atom_set;

typedef struct {
    int16_t covered, uses[MX_MAX_RULES];
} score;

typedef struct solved_set {
    atom_set atoms;
    score best;
    const mx_match *choice; /* for the first atom; NULL leaves it over */
    struct solved_set *next;
} solved_set;

typedef struct {
    const mx_match **holding; /* the matches that hold atom i, from start[i] to start[i + 1] */
    int start[MX_MAX_ATOMS + 2];
    solved_set *buckets[BUCKETS];
    int set_count;
} cover_search;

static void toggle(atom_set *set, int atom) {
    set->words[atom / 64] ^= UINT64_C(1) << (atom % 64);
}

static bool holds(const atom_set *set, int atom) {
    return set->words[atom / 64] >> (atom % 64) & 1;
}

static int first_atom(const atom_set *set) {
    for (int i = 0; i < WORDS; i++)
        if (set->words[i])
            return 64 * i + __builtin_ctzll(set->words[i]);
    return NONE;
}

static bool lies_within(const mx_match *match, const atom_set *set) {
    for (int i = 0; i < match->count; i++)
        if (!holds(set, match->atoms[i]))
            return false;
    return true;
}

/* Adds to `part` the atom, and all that matches within `set` join to it. */
static void gather(const cover_search *search, const atom_set *set, int atom, atom_set *part) {
    toggle(part, atom);
    for (int i = search->start[atom]; i < search->start[atom + 1]; i++) {
        const mx_match *match = search->holding[i];
        if (!lies_within(match, set))
            continue;
        for (int k = 0; k < match->count; k++)
            if (!holds(part, match->atoms[k]))
                gather(search, set, match->atoms[k], part);
    }
}

/* False when the set is empty. */
static bool split_off(const cover_search *search, atom_set *set, atom_set *part) {
    int first = first_atom(set);
    if (first == NONE)
        return false;
    *part = (atom_set){{0}};
    gather(search, set, first, part);
    for (int i = 0; i < WORDS; i++)
        set->words[i] ^= part->words[i];
    return true;
}

static atom_set after_choice(atom_set set, const mx_match *choice) {
    if (!choice)
        toggle(&set, first_atom(&set));
    for (int i = 0; choice && i < choice->count; i++)
        toggle(&set, choice->atoms[i]);
    return set;
}

static bool outranks(const score *a, const score *b) {
    if (a->covered != b->covered)
        return a->covered > b->covered;
    for (int rule = 0; rule < MX_MAX_RULES; rule++)
        if (a->uses[rule] != b->uses[rule])
            return a->uses[rule] > b->uses[rule];
    return false;
}

static const solved_set *solve_set(cover_search *search, const atom_set *set);

static void try_choice(cover_search *search, solved_set *solved, const mx_match *choice) {
    score total = {0};
    if (choice) {
        total.covered = (int16_t)choice->count;
        total.uses[choice->rule] = 1;
    }
    atom_set rest = after_choice(solved->atoms, choice), part;
    while (search->set_count <= MAX_SETS && split_off(search, &rest, &part)) {
        const score *best = &solve_set(search, &part)->best;
        total.covered = (int16_t)(total.covered + best->covered);
        for (int rule = 0; rule < MX_MAX_RULES; rule++)
            total.uses[rule] = (int16_t)(total.uses[rule] + best->uses[rule]);
    }
    if (outranks(&total, &solved->best)) {
        solved->best = total;
        solved->choice = choice;
    }
}

static const solved_set *solve_set(cover_search *search, const atom_set *set) {
    uint64_t hash = 0;
    for (int i = 0; i < WORDS; i++)
        hash = (hash ^ hash >> 29 ^ set->words[i]) * UINT64_C(0x9E3779B97F4A7C15);
    solved_set **bucket = &search->buckets[(hash >> 32) % BUCKETS];
    for (const solved_set *known = *bucket; known; known = known->next)
        if (memcmp(&known->atoms, set, sizeof *set) == 0)
            return known;

    solved_set *solved = mx_allocate(1, sizeof *solved);
    solved->atoms = *set;
    solved->next = *bucket;
    *bucket = solved;
    search->set_count++;
    int first = first_atom(set);
    for (int i = search->start[first]; i < search->start[first + 1]; i++)
        if (lies_within(search->holding[i], set))
            try_choice(search, solved, search->holding[i]);
    int size = 0;
    for (int i = 0; i < WORDS; i++)
        size += __builtin_popcountll(set->words[i]);
    if (solved->best.covered < size)
        try_choice(search, solved, NULL);
    return solved;
}

static void collect(cover_search *search, atom_set set, mx_cover *cover) {
    for (atom_set part; split_off(search, &set, &part);) {
        const mx_match *choice = solve_set(search, &part)->choice;
        if (search->set_count > MAX_SETS)
            return;
        if (choice) {
            cover->uses[choice->rule]++;
        } else {
            cover->left_over[first_atom(&part)] = true;
            cover->left_over_count++;
        }
        collect(search, after_choice(part, choice), cover);
    }
}

/* A counting sort. */
static void index_by_atom(cover_search *search, int atom_count, const mx_match *matches, int match_count) {
    for (const mx_match *match = matches; match < matches + match_count; match++)
        for (int k = 0; k < match->count; k++)
            search->start[match->atoms[k] + 2]++;
    for (int i = 0; i < atom_count; i++)
        search->start[i + 2] += search->start[i + 1];
    search->holding = mx_allocate((size_t)search->start[atom_count + 1], sizeof(const mx_match *));
    for (const mx_match *match = matches; match < matches + match_count; match++)
        for (int k = 0; k < match->count; k++)
            search->holding[search->start[match->atoms[k] + 1]++] = match;
}

bool mx_cover_find(int atom_count, const mx_match *matches, int match_count, mx_cover *cover) {
    cover_search search = {0};
    index_by_atom(&search, atom_count, matches, match_count);
    atom_set all = {{0}};
    for (int i = 0; i < atom_count; i++)
        toggle(&all, i);
    *cover = (mx_cover){0};
    collect(&search, all, cover);

    for (int i = 0; i < BUCKETS; i++)
        for (solved_set *solved = search.buckets[i], *next = NULL; solved; solved = next) {
            next = solved->next;
            free(solved);
        }
    free(search.holding);
    return search.set_count <= MAX_SETS;
}
