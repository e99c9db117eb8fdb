"""Small models written as .nl, in text or binary, and evaluated here without the program's code."""
import functools
import itertools
import struct
from pathlib import Path

import h5py
import numpy as np

STATUSES = ["optimal", "infeasible", "no_point", "failed", "unbounded"]
OPERATORS = {
    "add": (0, np.add), "sub": (1, np.subtract), "mul": (2, np.multiply), "truediv": (3, np.divide),
    "pow": (5, np.power), "less": (6, lambda a, b: np.maximum(a - b, 0)),
    "min": (11, lambda *a: functools.reduce(np.minimum, a)), "max": (12, lambda *a: functools.reduce(np.maximum, a)),
    "floor": (13, np.floor), "ceil": (14, np.ceil), "abs": (15, np.abs), "neg": (16, np.negative),
    "or": (20, np.logical_or), "and": (21, np.logical_and), "lt": (22, np.less), "le": (23, np.less_equal),
    "eq": (24, np.equal), "ge": (28, np.greater_equal), "gt": (29, np.greater), "ne": (30, np.not_equal),
    "not": (34, np.logical_not), "if": (35, np.where), "sum": (54, lambda *a: sum(a)),
    **{name: (code, getattr(np, name)) for name, code in dict(
        tanh=37, tan=38, sqrt=39, sinh=40, sin=41, log10=42, log=43, exp=44, cosh=45, cos=46, arctanh=47, arctan=49,
        arcsinh=50, arcsin=51, arccosh=52, arccos=53).items()}}


class Expression:
    def __init__(self, kind, *operands):
        self.kind, self.operands = kind, operands

    def __neg__(self):
        return Expression("neg", self)


for _name in ("add", "sub", "mul", "truediv", "pow"):
    setattr(Expression, f"__{_name}__", lambda a, b, name=_name: Expression(name, a, b))
    setattr(Expression, f"__r{_name}__", lambda a, b, name=_name: Expression(name, b, a))
f = Expression


def evaluate(expression, point):
    """The point's values may be arrays. NaN wherever any part that is needed is undefined or infinite."""
    if not isinstance(expression, Expression):
        return np.float64(expression)
    if expression.kind == "variable":
        return np.float64(point[expression.operands[0]])
    operands = [evaluate(operand, point) for operand in expression.operands]
    with np.errstate(all="ignore"):
        value = np.float64(OPERATORS[expression.kind][1](*operands))
        needed = operands[:1] if expression.kind == "if" else operands
        return np.where(np.isfinite(value + 0 * sum(needed)), value, np.nan)


class Model:
    def __init__(self):
        self.variables, self.rows, self.objective, self.maximise = {}, [], 0, False

    def variable(self, name, lower=None, upper=None, integer=False, start=None):
        self.variables[name] = (lower, upper, integer, start)
        return Expression("variable", name)

    def integer(self, name, lower=0, upper=1):
        return self.variable(name, lower, upper, True)

    def require(self, lower, body, upper):
        self.rows.append((lower, body, upper))

    def names(self):
        return sorted(self.variables, key=lambda name: self.variables[name][2])

    def assignments(self):
        whole = {name: range(low, high + 1) for name, (low, high, integer, _) in self.variables.items() if integer}
        return [dict(zip(whole, values)) for values in itertools.product(*whole.values())]

    def violation(self, point):
        """NaN where the model is undefined."""
        held = [(lower, point[name], upper) for name, (lower, upper, _, _) in self.variables.items()]
        held += [(lower, evaluate(body, point), upper) for lower, body, upper in self.rows]
        excesses = [0 * value if lower is None else lower - value for lower, value, _ in held]
        excesses += [value - upper for _, value, upper in held if upper is not None]
        return functools.reduce(np.maximum, excesses, 0 * evaluate(self.objective, point))

    def enumerate(self, mixenum, *options):
        """The rows of a run, by their assignments' values, read without the program."""
        mixenum("run", self.write(mixenum.folder), "-o", "model.h5", "--force", *options)
        whole = sum(variable[2] for variable in self.variables.values())
        with h5py.File(mixenum.folder / "model.h5") as results:
            rows = {name: column[:] for name, column in results["rows"].items()}
        values = np.hstack([rows[name] for name in ("point", "assignment") if name in rows])
        return {tuple(point[len(point) - whole:]): {
            "status": STATUSES[status], "objective": objective, "global": bool(is_global),
            "point": dict(zip(self.names(), point))}
            for point, status, objective, is_global in zip(values, rows["status"], rows["objective"], rows["global"])}

    def lines(self, expression):
        """Each is a letter and its numbers."""
        if not isinstance(expression, Expression):
            return [("n", float(expression))]
        if expression.kind == "variable":
            return [("v", self.names().index(expression.operands[0]))]
        count = [("", len(expression.operands))] if expression.kind in ("sum", "min", "max") else []
        return [("o", OPERATORS[expression.kind][0]), *count,
                *(line for operand in expression.operands for line in self.lines(operand))]

    def to_bytes(self, order=None):
        """Binary if a byte order is given, < or >. Every variable counts as nonlinear, and as in every row."""
        def bounds(lower, upper):
            ends = [float(end) for end in (lower, upper) if end is not None]
            if lower is not None and lower == upper:
                return "4", ends[0]
            return "0123"[(lower is None) + 2 * (upper is None)], *ends

        variables = [self.variables[name] for name in self.names()]
        n, m, whole = len(variables), len(self.rows), sum(variable[2] for variable in variables)
        starts = [("", j, float(variable[3])) for j, variable in enumerate(variables) if variable[3] is not None]
        body = [line for i, row in enumerate(self.rows) for line in [("C", i), *self.lines(row[1])]]
        body += [("O", 0, int(self.maximise)), *self.lines(self.objective), ("x", len(starts)), *starts]
        body += [("r",), *(bounds(row[0], row[2]) for row in self.rows), ("b",), *(bounds(*v[:2]) for v in variables)]
        body += [("k", n - 1), *(("", m * j) for j in range(1, n))]
        for letter, i in [*(("J", i) for i in range(m)), ("G", 0)]:
            body += [(letter, i, n), *(("", j, 0.0) for j in range(n))]
        header = (f"{'b' if order else 'g'}3 1 1 0\t# a test\n {n} {m} 1 0 0\n {m} 1\n 0 0\n {n} {n} {n}\n"
                  f" 0 0 {[None, '<', '>'].index(order)} 1\n 0 0 {whole} 0 0\n {n * m} {n}\n 0 0\n 0 0 0 0 0\n")
        if not order:
            return (header + "".join(letter + " " * letter.isdigit() + " ".join(map(repr, numbers)) + "\n"
                                     for letter, *numbers in body)).encode()
        return header.encode() + b"".join(
            letter.encode() + b"".join(struct.pack(order + "di"[isinstance(x, int)], x) for x in numbers)
            for letter, *numbers in body)

    def write(self, folder, name="model", order=None):
        path = Path(folder) / f"{name}.nl"
        path.write_bytes(self.to_bytes(order))
        path.with_suffix(".col").write_text("".join(f"{name}\n" for name in self.names()), encoding="utf-8")
        return path

    def solution(self, path, point, code=0):
        values = [point[name] for name in self.names()] if point else []
        Path(path).write_text("\n".join(map(str, ["a solver", "", "Options", 3, 1, 1, 0, len(self.rows), 0,
                                                  len(self.variables), len(values), *values, f"objno 0 {code}\n"])))
        return path
