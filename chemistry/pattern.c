#include "chemistry/pattern.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

enum { NONE = -1, ANY_ORDER = 0 };

typedef enum { ANY, ELEMENT, AROMATIC, IN_RING, HYDROGENS, NEIGHBOURS, ENVIRONMENT, NOT, AND, OR } test_kind;

typedef struct atom_test {
    test_kind kind;
    int value;
    struct atom_test *left, *right;
    mx_pattern *environment;
} atom_test;

typedef struct {
    atom_test *test;
    int parent, order; /* the earlier atom that it is bonded to, and how */
    int ring_partner;  /* another such atom, with a single or aromatic bond; or NONE */
} pattern_atom;

struct mx_pattern {
    int count;
    pattern_atom atoms[MX_MAX_PATTERN_ATOMS];
};

typedef struct {
    const char *next;
    bool failed;
} parser;

static mx_pattern *parse_pattern(parser *in);

static bool skip(parser *in, const char *wanted) {
    if (strncmp(in->next, wanted, strlen(wanted)) != 0)
        return false;
    in->next += strlen(wanted);
    return true;
}

static void expect(parser *in, const char *wanted) {
    if (!skip(in, wanted))
        in->failed = true;
}

static atom_test *new_test(atom_test content) {
    atom_test *test = mx_allocate(1, sizeof *test);
    *test = content;
    return test;
}

static atom_test *parse_number(parser *in, test_kind kind, int otherwise) {
    char *end = NULL;
    if (!isdigit((unsigned char)*in->next))
        return new_test((atom_test){.kind = kind, .value = otherwise});
    int value = (int)strtol(in->next, &end, 10);
    in->next = end;
    return new_test((atom_test){.kind = kind, .value = value});
}

static atom_test *parse_element(parser *in) {
    if (skip(in, "*"))
        return new_test((atom_test){.kind = ANY});
    const char *start = in->next;
    bool two_letters = skip(in, "Cl") || skip(in, "Br") || skip(in, "Si");
    if (!two_letters && *start && strchr("CNOSFIcnos", *start))
        in->next++;
    if (in->next == start) {
        in->failed = true;
        return NULL;
    }
    char symbol[2] = {(char)toupper(*start), start[1]};
    int element = mx_element_find(symbol, two_letters ? 2 : 1);
    return new_test(
        (atom_test){.kind = AND,
                    .left = new_test((atom_test){.kind = ELEMENT, .value = element}),
                    .right = new_test((atom_test){.kind = AROMATIC, .value = *start != symbol[0]})});
}

static atom_test *parse_primitive(parser *in) {
    if (skip(in, "!"))
        return new_test((atom_test){.kind = NOT, .left = parse_primitive(in)});
    if (skip(in, "$(")) {
        atom_test *test = new_test((atom_test){.kind = ENVIRONMENT, .environment = parse_pattern(in)});
        expect(in, ")");
        return test;
    }
    if (skip(in, "a"))
        return new_test((atom_test){.kind = AROMATIC, .value = true});
    if (skip(in, "R"))
        return new_test((atom_test){.kind = IN_RING});
    if (skip(in, "#"))
        return parse_number(in, ELEMENT, 0);
    if (skip(in, "H"))
        return parse_number(in, HYDROGENS, 1);
    if (skip(in, "X"))
        return parse_number(in, NEIGHBOURS, 1);
    return parse_element(in);
}

/* From the loosest binding to the tightest: ';' is and, ',' is or, and primitives side by side are and. */
static atom_test *parse_expression(parser *in, const char *operators) {
    atom_test *left = *operators ? parse_expression(in, operators + 1) : parse_primitive(in);
    char symbol[2] = {*operators, '\0'};
    if (in->failed || (*operators ? !skip(in, symbol) : strchr(";,]", *in->next) != NULL))
        return left;
    return new_test((atom_test){
        .kind = *operators == ',' ? OR : AND, .left = left, .right = parse_expression(in, operators)});
}

static void parse_chain(parser *in, mx_pattern *pattern, int parent, int *open_ring) {
    do {
        if (pattern->count == MX_MAX_PATTERN_ATOMS) {
            in->failed = true;
            return;
        }
        pattern_atom *atom = &pattern->atoms[pattern->count];
        *atom = (pattern_atom){.parent = parent, .ring_partner = NONE};
        atom->order = skip(in, "=") ? 2 : skip(in, "#") ? 3 : skip(in, "~") ? ANY_ORDER : 1;
        parent = pattern->count++;
        if (skip(in, "[")) {
            atom->test = parse_expression(in, ";,");
            expect(in, "]");
        } else {
            atom->test = parse_element(in);
        }
        if (skip(in, "1")) {
            atom->ring_partner = *open_ring;
            *open_ring = *open_ring == NONE ? parent : NONE;
        }
        while (!in->failed && skip(in, "(")) {
            parse_chain(in, pattern, parent, open_ring);
            expect(in, ")");
        }
    } while (!in->failed && *in->next && *in->next != ')');
}

static mx_pattern *parse_pattern(parser *in) {
    mx_pattern *pattern = mx_allocate(1, sizeof *pattern);
    int open_ring = NONE;
    parse_chain(in, pattern, NONE, &open_ring);
    in->failed = in->failed || open_ring != NONE;
    return pattern;
}

mx_pattern *mx_pattern_compile(const char *text) {
    parser in = {.next = text};
    mx_pattern *pattern = parse_pattern(&in);
    if (!in.failed && !*in.next)
        return pattern;
    mx_pattern_free(pattern);
    return NULL;
}

static void free_test(atom_test *test) {
    if (!test)
        return;
    free_test(test->left);
    free_test(test->right);
    mx_pattern_free(test->environment);
    free(test);
}

void mx_pattern_free(mx_pattern *pattern) {
    for (int i = 0; pattern && i < pattern->count; i++)
        free_test(pattern->atoms[i].test);
    free(pattern);
}

static bool passes(const atom_test *test, const mx_molecule *molecule, int index) {
    const mx_atom *atom = &molecule->atoms[index];
    switch (test->kind) {
    case ELEMENT:
        return atom->element == test->value;
    case AROMATIC:
        return atom->aromatic == test->value;
    case IN_RING:
        return atom->in_ring;
    case HYDROGENS:
        return atom->hydrogens == test->value;
    case NEIGHBOURS:
        return atom->degree + atom->hydrogens == test->value;
    case ENVIRONMENT:
        return mx_pattern_match(test->environment, molecule, index, NULL, NULL);
    case NOT:
        return !passes(test->left, molecule, index);
    case AND:
        return passes(test->left, molecule, index) && passes(test->right, molecule, index);
    case OR:
        return passes(test->left, molecule, index) || passes(test->right, molecule, index);
    default:
        return true;
    }
}

typedef struct {
    const mx_pattern *pattern;
    const mx_molecule *molecule;
    mx_match_visitor *visit;
    void *context;
    int atoms[MX_MAX_PATTERN_ATOMS];
} partial_match;

static bool fits(const partial_match *match, int placed, const mx_bond *bond) {
    const pattern_atom *wanted = &match->pattern->atoms[placed];
    if (wanted->order != ANY_ORDER && wanted->order != bond->order)
        return false;
    for (int i = 0; i < placed; i++)
        if (match->atoms[i] == bond->to)
            return false;
    if (wanted->ring_partner != NONE) {
        const mx_bond *closure =
            mx_molecule_bond(match->molecule, bond->to, match->atoms[wanted->ring_partner]);
        if (!closure || closure->order != 1)
            return false;
    }
    return passes(wanted->test, match->molecule, bond->to);
}

static bool extend_match(partial_match *match, int placed) {
    if (placed == match->pattern->count)
        return !match->visit || match->visit(match->atoms, placed, match->context);
    const mx_atom *parent = &match->molecule->atoms[match->atoms[match->pattern->atoms[placed].parent]];
    for (int i = 0; i < parent->degree; i++)
        if (fits(match, placed, &parent->bonds[i])) {
            match->atoms[placed] = parent->bonds[i].to;
            if (extend_match(match, placed + 1))
                return true;
        }
    return false;
}

bool mx_pattern_match(const mx_pattern *pattern, const mx_molecule *molecule, int first,
                      mx_match_visitor *visit, void *context) {
    if (!passes(pattern->atoms[0].test, molecule, first))
        return false;
    partial_match match = {pattern, molecule, visit, context, {first}};
    return extend_match(&match, 1);
}
