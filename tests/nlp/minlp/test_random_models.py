"""Seeded random models, row by row against brute force and SciPy's LP solver. MIXENUM_MODEL_DRAWS=FIRST:END
turns each test into a long campaign."""
import os
import random

import numpy as np
import pytest
from scipy.optimize import linprog
from support.nl import OPERATORS, Model, evaluate, f

DRAWS = range(*map(int, os.environ.get("MIXENUM_MODEL_DRAWS", "0:6").split(":")))
BINARY = ["add", "sub", "mul", "truediv", "pow", "less", "min", "max", "sum", "or", "and", "lt", "le", "eq", "ge", "gt",
          "ne"]
UNARY = sorted(set(OPERATORS) - set(BINARY) - {"if"})
SMOOTH = ["exp", "log", "sqrt", "tanh", "sinh", "cosh", "sin", "cos", "arctan", "arcsinh"]


def number(draw):
    return draw.choice([-3, -2, -1, -0.5, 0.25, 0.5, 1, 1.5, 2, 3])


def linear(draw, variables):
    return f("sum", draw.choice([0, number(draw)]),
             *(number(draw) * v for v in draw.sample(variables, draw.randint(1, min(3, len(variables))))))


def any_expression(draw, variables, depth):
    if depth == 0:
        return draw.choice([*variables, number(draw), linear(draw, variables)])
    kind = draw.choice([*BINARY, *BINARY[:5] * 4, *UNARY, "if"])
    count = 3 if kind == "if" else 2 if kind in BINARY else 1
    return f(kind, *(any_expression(draw, variables, draw.randrange(depth)) for _ in range(count)))


def curved(draw, variables, depth=2):
    """Mostly of the shapes that the test of convexity knows, with either sign, so that it is often tempted."""
    if depth == 0:
        return draw.choice([draw.choice(variables), linear(draw, variables)])
    a, b = (curved(draw, variables, draw.choice([0, 0, depth - 1])) for _ in range(2))
    return draw.choice([
        a ** 2, a ** 2 + b ** 2, a ** draw.choice([-2, -1, -0.5, 0.5, 0.6, 1.5, 3, 4]), a * b, a / b, f("exp", a),
        f(draw.choice(SMOOTH), a), -f("log", a), a * f("log", a), f("sqrt", a ** 2 + b ** 2), f("abs", a),
        f(draw.choice(["min", "max"]), a, b), a ** 2 + number(draw) * a * b + b ** 2, a + number(draw) * b,
        f("log", f("exp", a) + f("exp", b)), a ** draw.choice([2, 0.5, -1]) * b ** draw.choice([-1, 0.5, 0.25])])


def at_random(draw, model):
    return {name: draw.randint(lower, upper) if integer else draw.uniform(lower, upper)
            for name, (lower, upper, integer, _) in model.variables.items()}


def require_near(draw, model, body, may_be_equation):
    """The side passes through a point of the box, so that it cuts. Its digits keep it off the points of a grid."""
    value = float(evaluate(body, at_random(draw, model)))
    if abs(value) < 1e4:
        model.require(*draw.choice([(None, body, value + 0.00123)] * 3 + [(value - 0.00123, body, None)] +
                                   [(value - 0.5123, body, value + 0.5123)] + [(value, body, value)] * may_be_equation))


def assert_point_holds(model, row):
    """The program also takes limits, such as 0 log 0, where the model here is undefined."""
    violation = model.violation(row["point"])
    assert not violation > 1e-5 * max(1, *(abs(evaluate(body, row["point"])) for _, body, _ in model.rows), 1)
    if not np.isnan(violation):
        assert row["objective"] == pytest.approx(evaluate(model.objective, row["point"]), rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("seed", DRAWS)
def test_whole_numbers_under_every_operator(mixenum, seed):
    draw, model = random.Random(seed), Model()
    variables = [model.integer(f"n{k}", draw.randint(-4, 0), draw.randint(1, 4)) for k in range(3)]
    for _ in range(draw.randint(1, 3)):
        require_near(draw, model, any_expression(draw, variables, 3) + linear(draw, variables), True)
    model.objective, model.maximise = any_expression(draw, variables, 3) + linear(draw, variables), seed % 2
    rows = model.enumerate(mixenum)
    for assignment in model.assignments():
        row, violation = rows.get(tuple(assignment.values())), model.violation(assignment)
        if violation < 1e-9:
            assert row and row["status"] == "optimal" and row["global"], assignment
            assert_point_holds(model, row)
        elif violation > 1e-5:
            assert not row or row["status"] == "infeasible", assignment


@pytest.mark.parametrize("seed", DRAWS)
def test_linear_rows_in_any_units(mixenum, seed):
    draw, model = np.random.default_rng(seed), Model()
    n, m = draw.integers(2, 9), draw.integers(2, 9)
    matrix = draw.integers(-4, 5, (m, n + 4)) * (draw.random((m, n + 4)) < 0.6)
    cost, sides, equation = draw.integers(-5, 6, n + 4), draw.integers(-3, 9, m), draw.random(m) < 0.2
    bounds = [[(0, None), (0, 5), (0, 5), (-3, 4), (None, None), (None, 2)][k] for k in draw.integers(6, size=n)]
    units, row_units = (10.0 ** (draw.integers(low, 5, count) * (seed % 2)) for low, count in [(-3, n), (-2, m)])
    variables = [model.variable(f"x{j}", *(end and end * unit for end in bounds[j])) / unit
                 for j, unit in enumerate(units)] + [model.integer(f"y{k}") for k in range(4)]
    for row, side, equal, unit in zip(matrix, sides, equation, row_units):
        model.require(side * unit if equal else None, f("sum", *(v * (a * unit) for a, v in zip(row, variables))),
                      side * unit)
    model.objective = f("sum", *(v * c for c, v in zip(cost, variables)))
    rows = model.enumerate(mixenum)
    for assignment in model.assignments():
        key = tuple(assignment.values())
        feasible, best = (linprog(c, matrix[~equation], sides[~equation], matrix[equation], sides[equation],
                                  bounds + [(y, y) for y in key]) for c in (0 * cost, cost))
        row = rows.get(key, {"status": "infeasible"})
        assert row["status"] == ("infeasible" if not feasible.success else "optimal" if best.success else "unbounded")
        if best.success:
            assert row["global"] and row["objective"] == pytest.approx(best.fun, rel=1e-7, abs=1e-7)
            assert_point_holds(model, row)


def curved_model(seed):
    """Returns it with a function that gives a grid of its continuous variables for an assignment."""
    draw, model = random.Random(seed), Model()
    free = [model.variable(name, draw.choice([-2, 0, 0, 0.5]), draw.choice([1, 2, 4])) for name in "xz"]
    whole = [model.integer("y"), model.integer("n", 0, 2)]
    variables = free * 2 + whole
    for _ in range(draw.randint(0, 2)):
        require_near(draw, model, curved(draw, variables) + linear(draw, variables), False)
    if draw.random() < 0.3:
        model.require(None, curved(draw, free) - 1000 * whole[0], 1.0123)
    model.objective = curved(draw, variables) + curved(draw, variables, 1) + linear(draw, variables)
    defined = {}
    if draw.random() < 0.5:  # as GAMS states an objective, or as one more quantity with bounds
        defined["w"] = model.objective if draw.random() < 0.5 else curved(draw, variables, 1)
        w = model.variable("w", *draw.choice([(None, None), (-1.0123, 3.0123)]))
        model.require(0, 2 * w - 2 * defined["w"], 0)
        model.objective = w if defined["w"] is model.objective else model.objective + w ** 2

    def grid(assignment):
        axes = np.meshgrid(*(np.linspace(*model.variables[name][:2], 121) for name in "xz"))
        point = {"x": axes[0], "z": axes[1], **assignment}
        return {**point, **{name: evaluate(body, point) for name, body in defined.items()}}
    return model, grid


def best_on_grid(model, points):
    objectives = np.broadcast_to(evaluate(model.objective, points), points["x"].shape)
    return np.min(objectives, initial=np.inf, where=model.violation(points) <= 0)


@pytest.mark.parametrize("seed", DRAWS)
def test_no_point_of_a_grid_refutes_a_label(mixenum, seed):
    model, grid = curved_model(seed)
    rows = model.enumerate(mixenum, "--starts", 1)
    for assignment in model.assignments():
        best = best_on_grid(model, grid(assignment))
        row = rows.get(tuple(assignment.values()), {"status": "infeasible"})
        assert row["status"] != "infeasible" or best == np.inf, assignment
        if row["status"] == "optimal":
            assert_point_holds(model, row)
            assert not row["global"] or row["objective"] <= best + 1e-5 * max(1, abs(best)), assignment
