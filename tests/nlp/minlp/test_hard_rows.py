"""Rows with known answers, on which a plain call of Ipopt goes wrong or a label is tempting."""
import csv
import math
from pathlib import Path

import pytest
from support.nl import Model, f

MODELS = Path(__file__).resolve().parents[4] / "shared/minlp"
x, z, y = (f("variable", name) for name in "xzy")
FREE, GLOBAL, LOCAL = (None, None), True, False

# The bounds of x and z, the objective, the constraints, and for y = 0 and 1 the optimum and its label, or the status.
CASES = {
    "a tiny unit": (FREE, (x / 1e9 - 3) ** 2 + y, [], (0, GLOBAL), (1, GLOBAL)),
    "a steep start": ((0, 60, False, 59), f("exp", x) - 2 * x + y * z, [], *[(2 - math.log(4), GLOBAL)] * 2),
    "vast bounds": ((0, 1e15), (x - 1) ** 2 + z, [(1, x + z - 3 * y, None)], (0, GLOBAL), (2.75, GLOBAL)),
    "kinks": (FREE, f("abs", x - 1) + f("max", z - 2, 2 - z), [(None, x + z - y, 1)], (2, GLOBAL), (1, GLOBAL)),
    "a kink beside a logarithm": ((0, 4), f("abs", 1.5 - 2 * x) - f("log", z) + 3, [(None, f("max", x, z) - y, 1)],
                                  (3, GLOBAL), (3 - math.log(2), GLOBAL)),
    "a disc that is a point": (FREE, x + z, [(None, x ** 2 + z ** 2 - y, 0)], (0, GLOBAL), (-2 ** 0.5, GLOBAL)),
    "a ring": ((-2, 2), x + 2 * z, [(1, x ** 2 + z ** 2 - y, 1)], (-5 ** 0.5, LOCAL), (-10 ** 0.5, LOCAL)),
    "a saddle": ((-1, 2), x * z + y * (x ** 2 + z ** 2), [], (-2, LOCAL), (0, GLOBAL)),
    "x log x at 0": ((0, 1), x * f("log", x), [(None, x - y, 0)], (0, GLOBAL), (-1 / math.e, GLOBAL)),
    "an unused root": ((0, 5), y * f("sqrt", x - 1) + 1, [], (1, GLOBAL), (1, LOCAL)),
    "a repeated equation": ((0, 2), (x - 1.5) ** 2 + z ** 2, [(1, x + z + y, 1), (2, 2 * x + 2 * z + 2 * y, 2)],
                            (0.25, GLOBAL), (2.25, GLOBAL)),
    "a big-M term excuses nothing": ((0, 5), -x, [(None, x ** 2 + 1e9 * y, 1e9 + 4)], (-5, GLOBAL), (-2, GLOBAL)),
    "discs apart": ((-9, 9), x, [(None, x ** 2 + z ** 2, 1), (None, (x - 1.5 * y) ** 2 + (z - 1.5 * y) ** 2, 1)],
                    (-1, GLOBAL), "infeasible"),
    "no point, but no evidence": ((0, 9), x, [(1.5, f("sin", x + z) * y + f("cos", x + z), None)], "infeasible",
                                  "no_point"),
    "a row of tiny factors": ((0, 10), (x - 1) ** 2 + (z - 1) ** 2 + y, [(0, 1e-12 * x + 1e-12 * z, 1e-11)],
                              (0, GLOBAL), (1, GLOBAL)),
    "no floor": ((1, None), y * -f("sqrt", x) + (y - 1) * z, [], "unbounded", "unbounded"),
}


def model_of(bounds, objective, rows):
    model = Model()
    model.variable("x", *bounds), model.variable("z", *bounds), model.integer("y")
    model.objective, model.rows = objective, rows
    return model


@pytest.mark.parametrize("name", CASES)
def test_a_row_gets_its_optimum_and_its_label(mixenum, name):
    bounds, objective, constraints, *answers = CASES[name]
    rows = model_of(bounds, objective, constraints).enumerate(mixenum, "--starts", 2)
    for value, answer in enumerate(answers):
        row = rows.get((value,), {"status": "infeasible"})
        found = (row["objective"], row["global"]) if row["status"] == "optimal" else row["status"]
        assert found == (answer if isinstance(answer, str) else (pytest.approx(answer[0], abs=1e-5), answer[1]))


def test_a_convex_objective_that_falls_for_ever_has_no_global_optimum(mixenum):
    rows = model_of((1, None), y - f("log", x), []).enumerate(mixenum)
    assert [row["global"] for row in rows.values()] == [False, False]


@pytest.mark.parametrize("slope, status", [(-1, "optimal"), (1, "unbounded")])
def test_the_domain_of_a_root_can_give_a_linear_objective_its_floor(mixenum, slope, status):
    rows = model_of(FREE, y - x, [(0, z - f("sqrt", 5 + slope * x), 0)]).enumerate(mixenum)
    assert [row["status"] for row in rows.values()] == [status] * 2


def test_a_vast_objective_with_a_floor_is_not_unbounded(mixenum):
    rows = model_of((0, 50), y - f("exp", x), []).enumerate(mixenum)
    assert [row["objective"] for row in rows.values()] == pytest.approx([-math.exp(50)] * 2)


def test_a_trace_is_not_fixed_at_its_lower_bound(mixenum):
    row = model_of((1e-20, 1e-14), y - f("log", x), []).enumerate(mixenum)[0,]
    assert row["objective"] == pytest.approx(-math.log(1e-14), rel=1e-4 if row["global"] else 0.1)


def test_a_small_model_gets_enough_starts_to_find_the_deepest_of_many_wells(mixenum):
    """x sin x has four minima below 20, of which the last is the deepest."""
    rows = model_of((0, 20), x * f("sin", x) + y, []).enumerate(mixenum)
    assert [row["objective"] for row in rows.values()] == pytest.approx([-17.307609, -16.307609])


def test_integers_near_the_end_of_their_range_are_listed(mixenum):
    model = Model()
    model.objective = model.integer("n", 2 ** 31 - 4, 2 ** 31 - 1)
    assert [row["objective"] for row in model.enumerate(mixenum).values()] == list(range(2 ** 31 - 4, 2 ** 31))


def quick_public_models():
    if not MODELS.exists():
        return []
    with open(MODELS / "models.csv", newline="") as table:
        return [model for model in csv.DictReader(table) if float(model["prototype_seconds"] or 1) < 0.15]


@pytest.mark.parametrize("model", quick_public_models(), ids=lambda model: model["name"])
def test_public_models_reach_their_published_optima(mixenum, model):
    cutoff = [f"--cutoff={model['optimum']}"] if model["expect"] == "cutoff" else []
    summary = mixenum.json("run", MODELS / f"{model['name']}.nl", "-o", "out.h5", *cutoff)
    assert summary["best"]["objective"] == pytest.approx(float(model["optimum"]), rel=1e-4, abs=1e-6)
    assert cutoff or summary["statuses"]["optimal"] == int(model["feasible"])
