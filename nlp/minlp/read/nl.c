#include "nlp/minlp/read/nl.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/minlp/read/expression.h"

/* Solvers take a bound of this size for none. */
static const double NO_BOUND = 1e20;
enum { HEADER_WIDTH = 6, LITTLE_ENDIAN_NUMBERS = 1, BIG_ENDIAN_NUMBERS = 2, REAL_SUFFIX = 4 };

/* Lines 2 to 10. */
typedef union {
    int lines[9][HEADER_WIDTH];
    struct {
        int variables, rows, objectives, ranges, equations, logical_rows;
        int nonlinear_rows, nonlinear_objectives, complementarities, unused_3[3];
        int unused_4[HEADER_WIDTH];
        int nonlinear_in_rows, nonlinear_in_objectives, nonlinear_in_both, unused_5[3];
        int arcs, functions, arithmetic, unused_6[3];
        int binaries, integers, whole_in_both, whole_in_rows, whole_in_objectives, unused_7;
        int row_entries, objective_entries, unused_8[4];
        int unused_9[HEADER_WIDTH];
        int defined[HEADER_WIDTH];
    };
} header;

typedef struct {
    mx_scanner scanner;
    mx_expression_reader expressions;
    header counts;
    bool has_comments;
    mx_minlp *model;
    int *nonlinear, *linear; /* the parts of each constraint and then of each objective; -1 until read */
    int64_t row_entries, objective_entries;
    bool *in_objective; /* by variable: whether the linear part lists it, even with 0 */
    bool has_row_bounds, has_bounds;
} reader;

static void read_first_line(reader *self, bool *binary) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    mx_scanner *scanner = &self->scanner;
    if (scanner->end - scanner->next > 3 && memcmp(scanner->next, byte_order_mark, 3) == 0)
        scanner->next += 3;
    int letter = mx_scanner_letter(scanner, "its first line");
    if (letter != 'g' && letter != 'b')
        mx_scanner_fail(scanner, "not an .nl file, which begins with g or b");
    *binary = letter == 'b';
    mx_minlp *model = self->model;
    if (mx_scanner_has_word(scanner))
        model->option_count = mx_scanner_integer(scanner, "the number of options", MX_MOST_AMPL_OPTIONS);
    for (int k = 0; mx_scanner_has_word(scanner); k++)
        if (k < model->option_count)
            model->options[k] = mx_scanner_integer(scanner, "an option", INT_MAX);
        else
            mx_scanner_number(scanner, "a tolerance");
    self->has_comments = scanner->next < scanner->end && *scanner->next == '#';
    mx_scanner_end_line(scanner);
}

static void refuse_features(reader *self) {
    const header *counts = &self->counts;
    const char *feature = counts->logical_rows        ? "logical constraints"
                          : counts->complementarities ? "complementarity constraints"
                          : counts->functions         ? "imported functions"
                                                      : NULL;
    if (feature)
        mx_scanner_fail(&self->scanner, "the model has %s, which are not supported", feature);
    if (counts->variables > MX_MOST_MODEL_VARIABLES || counts->rows > MX_MOST_MODEL_ROWS ||
        counts->objectives > MX_MOST_MODEL_ROWS)
        mx_scanner_fail(&self->scanner, "the model is too large: it may have %d variables and %d constraints",
                        MX_MOST_MODEL_VARIABLES, MX_MOST_MODEL_ROWS);
}

static void read_header(reader *self) {
    static const int least[] = {3, 2, 2, 2, 2, 2, 2, 2, 5};
    mx_scanner *scanner = &self->scanner;
    bool binary;
    read_first_line(self, &binary);
    for (size_t line = 0; line < MX_COUNT_OF(least); line++) {
        for (int k = 0; k < least[line] || (k < HEADER_WIDTH && mx_scanner_has_word(scanner)); k++)
            self->counts.lines[line][k] = mx_scanner_integer(scanner, "a count of the header", INT_MAX / 8);
        refuse_features(self);
        mx_scanner_end_line(scanner);
    }
    int foreign = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? BIG_ENDIAN_NUMBERS : LITTLE_ENDIAN_NUMBERS;
    if (binary && self->counts.arithmetic > BIG_ENDIAN_NUMBERS)
        mx_scanner_fail(scanner, "its numbers are not in IEEE format; write the model as text");
    scanner->swapped = self->counts.arithmetic == foreign;
    for (int k = 0; k < HEADER_WIDTH; k++)
        self->expressions.defined_count += self->counts.defined[k];
    if (self->expressions.defined_count > scanner->end - scanner->next)
        mx_scanner_fail(scanner, "the file is truncated: it is too short for its defined variables");
    scanner->binary = binary;
}

static void mark_discrete(reader *self, int begin, int end, int count) {
    if (count > 0 && (begin < 0 || count > end - begin || end > self->counts.variables))
        mx_scanner_fail(&self->scanner, "the header's counts of variables do not add up");
    for (int j = end - count; j < end && !self->scanner.failed; j++)
        self->model->is_discrete[j] = true;
}

/* JuMP's files have no comments, and count every variable of a nonlinear objective as nonlinear. So the
 * objective lists the first block of variables, and then one that begins after those of the constraints. */
static bool has_jump_counts(const reader *self) {
    const header *counts = &self->counts;
    int both = counts->nonlinear_in_both, rows = counts->nonlinear_in_rows;
    int end = rows + counts->nonlinear_in_objectives - both;
    bool fits = !self->has_comments && counts->nonlinear_in_objectives > rows && end <= counts->variables;
    for (int j = 0; fits && j < counts->variables; j++)
        fits = self->in_objective[j] == (j < both || (j >= rows && j < end));
    return fits;
}

/* Variables come in blocks, each with its integers last: nonlinear in both constraints and objectives, in
 * constraints, in objectives, and linear. JuMP counts the third block without the second, and puts the longer
 * of the two last. */
static void find_discrete(reader *self) {
    const header *counts = &self->counts;
    int both = counts->nonlinear_in_both, rows = counts->nonlinear_in_rows;
    int objectives = counts->nonlinear_in_objectives;
    if (has_jump_counts(self))
        objectives += rows - both;
    mark_discrete(self, 0, both, counts->whole_in_both);
    mark_discrete(self, both, rows, counts->whole_in_rows);
    mark_discrete(self, objectives > rows ? rows : both, objectives, counts->whole_in_objectives);
    mark_discrete(self, rows > objectives ? rows : objectives, counts->variables,
                  counts->binaries + counts->integers);
    mx_minlp *model = self->model;
    for (int j = 0; j < model->variable_count; j++)
        if (model->is_discrete[j])
            model->order[model->discrete_count++] = j;
    for (int j = 0, next = model->discrete_count; j < model->variable_count; j++)
        if (!model->is_discrete[j])
            model->order[next++] = j;
}

static int *unread(int count) {
    return memset(mx_allocate((size_t)count, sizeof(int)), -1, (size_t)count * sizeof(int));
}

static void allocate(reader *self) {
    mx_minlp *model = self->model;
    size_t variables = (size_t)self->counts.variables;
    model->variable_count = self->counts.variables;
    model->objective_count = self->counts.objectives;
    model->is_discrete = mx_allocate(variables, sizeof(bool));
    model->order = mx_allocate(variables, sizeof(int));
    model->start = mx_allocate(variables, sizeof(double));
    model->system.bounds = mx_allocate(variables, sizeof(mx_bounds));
    model->system.row_count = self->counts.rows;
    model->system.rows = mx_allocate((size_t)self->counts.rows, sizeof(mx_system_row));
    mx_graph_reset(&model->system.graph, model->variable_count);
    self->in_objective = mx_allocate(variables, sizeof(bool));
    self->nonlinear = unread(self->counts.rows + self->counts.objectives);
    self->linear = unread(self->counts.rows + self->counts.objectives);
    self->expressions.defined = unread(self->expressions.defined_count);
}

/* Its place among the parts, or NULL. */
static int *read_owner(reader *self, int *parts, bool objective) {
    int index = objective
                    ? mx_scanner_integer(&self->scanner, "an objective's number", self->counts.objectives - 1)
                    : mx_scanner_integer(&self->scanner, "a constraint's number", self->counts.rows - 1);
    int *part = self->scanner.failed ? NULL : &parts[objective ? self->counts.rows + index : index];
    if (part && *part >= 0)
        mx_scanner_fail(&self->scanner, "%s %d is given twice", objective ? "objective" : "constraint",
                        index);
    return part;
}

/* So many pairs, and then an expression if there is one. */
static void read_part(reader *self, int *part, int pairs, bool expression) {
    mx_scanner_end_line(&self->scanner);
    if (self->scanner.failed)
        return;
    mx_open_sum sum = mx_sum_begin(self->expressions.graph, 0);
    mx_expression_add_pairs(&self->expressions, &sum, pairs);
    if (expression)
        mx_expression_add(&self->expressions, &sum, 1);
    *part = mx_expression_end(&self->expressions, &sum);
}

static void read_nonlinear(reader *self, bool objective) {
    int *part = read_owner(self, self->nonlinear, objective);
    if (objective && mx_scanner_integer(&self->scanner, "the objective's sense", 1) &&
        part == &self->nonlinear[self->counts.rows])
        self->model->sign = -1;
    read_part(self, part, 0, true);
}

static void read_linear(reader *self, bool objective) {
    int *part = read_owner(self, self->linear, objective);
    int count = mx_scanner_integer(&self->scanner, "the number of coefficients", self->counts.variables);
    *(objective ? &self->objective_entries : &self->row_entries) += count;
    self->expressions.listed = objective ? self->in_objective : NULL;
    read_part(self, part, count, false);
    self->expressions.listed = NULL;
}

static void read_definition(reader *self) {
    mx_scanner *scanner = &self->scanner;
    int first = self->counts.variables, *defined = self->expressions.defined;
    int index = mx_scanner_integer(scanner, "a defined variable's number",
                                   first + self->expressions.defined_count - 1);
    if (!scanner->failed && (index < first || defined[index - first] >= 0))
        mx_scanner_fail(scanner, "variable %d cannot be defined here", index);
    int count = mx_scanner_integer(scanner, "the number of coefficients", INT_MAX);
    mx_scanner_integer(scanner, "a defined variable's use", INT_MAX);
    if (!scanner->failed)
        read_part(self, &defined[index - first], count, true);
}

static mx_bounds read_bounds(mx_scanner *scanner) {
    enum { RANGE = '0', UPPER, LOWER, FREE, EQUAL, COMPLEMENT };
    int kind = mx_scanner_letter(scanner, "the end of the bounds");
    mx_bounds bounds = MX_UNBOUNDED;
    if (kind == COMPLEMENT)
        mx_scanner_fail(scanner, "the model has complementarity constraints, which are not supported");
    if (kind < RANGE || kind > EQUAL)
        mx_scanner_fail(scanner, "expected a kind of bound, from 0 to 4");
    if (kind == RANGE || kind == LOWER || kind == EQUAL)
        bounds.lower = mx_scanner_number(scanner, "a bound");
    if (kind == RANGE || kind == UPPER || kind == EQUAL)
        bounds.upper = kind == EQUAL ? bounds.lower : mx_scanner_number(scanner, "a bound");
    if (bounds.lower == INFINITY || bounds.upper == -INFINITY)
        mx_scanner_fail(scanner, "a bound is infinite on the wrong side");
    mx_scanner_end_line(scanner);
    return (mx_bounds){bounds.lower > -NO_BOUND ? bounds.lower : -INFINITY,
                       bounds.upper < NO_BOUND ? bounds.upper : INFINITY};
}

static void read_all_bounds(reader *self, bool of_rows) {
    mx_system *system = &self->model->system;
    bool *seen = of_rows ? &self->has_row_bounds : &self->has_bounds;
    if (*seen)
        mx_scanner_fail(&self->scanner, "the bounds are given twice");
    *seen = true;
    mx_scanner_end_line(&self->scanner);
    for (int k = 0; k < (of_rows ? self->counts.rows : self->counts.variables) && !self->scanner.failed; k++)
        *(of_rows ? &system->rows[k].bounds : &system->bounds[k]) = read_bounds(&self->scanner);
}

/* Lines of an index below the limit, and a value. They are kept if there is a place for them. */
static void read_values(mx_scanner *scanner, int count, int limit, bool real, double *values) {
    mx_scanner_end_line(scanner);
    for (int k = 0; k < count && !scanner->failed; k++) {
        int index = mx_scanner_integer(scanner, "an index", limit - 1);
        double value = real ? mx_scanner_number(scanner, "a value")
                            : mx_scanner_whole(scanner, "a value", sizeof(int32_t));
        if (values && !scanner->failed && isfinite(value))
            values[index] = value;
        mx_scanner_end_line(scanner);
    }
}

/* Other suffixes are hints to a solver, such as priorities and scales, which do not change the model. */
static void read_suffix(reader *self) {
    mx_scanner *scanner = &self->scanner;
    int kind = mx_scanner_integer(scanner, "a kind of suffix", INT_MAX);
    int count = mx_scanner_integer(scanner, "the number of values", INT_MAX);
    char name[sizeof "longer than sosref"];
    mx_scanner_name(scanner, name, sizeof name);
    if (count > 0 && (strcmp(name, "sosno") == 0 || strcmp(name, "sos") == 0))
        mx_scanner_fail(scanner,
                        "the model has SOS constraints (the suffix %s), which are not supported; state "
                        "them with binaries",
                        name);
    read_values(scanner, count, INT_MAX, kind & REAL_SUFFIX, NULL);
}

static void skip_column_lengths(reader *self) {
    int count = mx_scanner_integer(&self->scanner, "the number of columns", self->counts.variables);
    mx_scanner_end_line(&self->scanner);
    for (int k = 0; k < count && !self->scanner.failed; k++) {
        mx_scanner_integer(&self->scanner, "a count of coefficients", self->counts.row_entries);
        mx_scanner_end_line(&self->scanner);
    }
}

static void read_segment(reader *self) {
    mx_scanner *scanner = &self->scanner;
    int letter = mx_scanner_letter(scanner, "a segment");
    int limit = letter == 'x' ? self->counts.variables : self->counts.rows;
    if (letter == 'C' || letter == 'O')
        read_nonlinear(self, letter == 'O');
    else if (letter == 'J' || letter == 'G')
        read_linear(self, letter == 'G');
    else if (letter == 'r' || letter == 'b')
        read_all_bounds(self, letter == 'r');
    else if (letter == 'x' || letter == 'd')
        read_values(scanner, mx_scanner_integer(scanner, "the number of values", limit), limit, true,
                    letter == 'x' ? self->model->start : NULL);
    else if (letter == 'V')
        read_definition(self);
    else if (letter == 'S')
        read_suffix(self);
    else if (letter == 'k' || letter == 'K')
        skip_column_lengths(self);
    else
        mx_scanner_fail(scanner, "the file is damaged: no segment of an .nl file begins like this");
}

static void check_complete(reader *self) {
    const header *counts = &self->counts;
    const char *missing = NULL;
    if (self->row_entries != counts->row_entries || self->objective_entries != counts->objective_entries)
        missing = "the number of coefficients that its header gives";
    if ((counts->rows > 0 && !self->has_row_bounds) || (counts->variables > 0 && !self->has_bounds))
        missing = "its bounds";
    for (int k = 0; k < counts->rows + counts->objectives; k++)
        if (self->nonlinear[k] < 0)
            missing = k < counts->rows ? "all its constraints" : "its objective";
    if (missing)
        mx_scanner_fail(&self->scanner, "the file is truncated or damaged: it does not have %s", missing);
}

/* Propagation lists the nodes of each constraint, so those that constraints share count each time. */
static void join_parts(reader *self) {
    mx_system *system = &self->model->system;
    mx_graph *graph = &system->graph;
    int rows = system->row_count, count = rows + (self->counts.objectives > 0), size = 0;
    int *marks = mx_allocate((size_t)graph->count + (size_t)count + 1, 2 * sizeof(int));
    int *list = marks + graph->count + count + 1;
    system->objective = mx_graph_constant(graph, 0);
    for (int k = 0; k < count && !self->scanner.failed; k++) {
        double sign = k < rows ? 1 : self->model->sign;
        mx_open_sum sum = mx_sum_begin(graph, 0);
        mx_sum_add(graph, &sum, sign, self->nonlinear[k]);
        if (self->linear[k] >= 0)
            mx_sum_add(graph, &sum, sign, self->linear[k]);
        int node = *(k < rows ? &system->rows[k].node : &system->objective) = mx_sum_end(graph, &sum);
        size += mx_graph_list(graph, node, marks, k + 1, list, 0);
        if (size > MX_LARGEST_GRAPH)
            mx_scanner_fail(&self->scanner,
                            "the model is too large: its constraints have over %d terms in all",
                            MX_LARGEST_GRAPH);
    }
    free(marks);
    int end = self->counts.variables - self->counts.integers;
    for (int j = end - self->counts.binaries; j < end; j++)
        system->bounds[j] = mx_bounds_meet(system->bounds[j], (mx_bounds){0, 1});
}

mx_code mx_nl_read(const char *path, const unsigned char *bytes, size_t size, mx_minlp *model,
                   mx_error *error) {
    *model = (mx_minlp){.sign = 1, .cutoff = INFINITY};
    reader self = {.scanner = {path, bytes, bytes, bytes + size, bytes, .error = error}, .model = model};
    self.expressions = (mx_expression_reader){.scanner = &self.scanner, .graph = &model->system.graph};
    read_header(&self);
    if (self.scanner.failed)
        return MX_BAD_INPUT;
    allocate(&self);
    while (!mx_scanner_is_at_end(&self.scanner))
        read_segment(&self);
    check_complete(&self);
    find_discrete(&self);
    if (!self.scanner.failed)
        join_parts(&self);
    free(self.nonlinear);
    free(self.linear);
    free(self.in_objective);
    free(self.expressions.defined);
    return self.scanner.failed ? MX_BAD_INPUT : MX_OK;
}
