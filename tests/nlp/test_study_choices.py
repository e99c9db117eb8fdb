"""Each key that shapes the problem moves the answer as it should.

Objectives written here come from the search in brute_force/, which `audit` also runs on each result."""
import pytest
from support.answers import SOLVERS, Answers, near

PAIR = ["2-hexanone", "1-pentanol"]
FREE_OBJECTIVE = 2.218752757


def best_extraction(mixenum, **keys):
    return Answers(mixenum, "acetic-acid", solvents=PAIR, max_size=2, **keys).audit().row(*PAIR)


@pytest.mark.parametrize("flow, carrier, solute", [(1, 10, 1), (1, 0, 0), (0.2, 1, 30)])
def test_weights_change_the_objective_and_the_blend(mixenum, flow, carrier, solute):
    row = best_extraction(mixenum, weights={"solvent_flow": flow, "extract_carrier": carrier, "extract_solute": solute})
    assert row.objective == near(flow * row.solvent_flow / 708 + carrier * row.extract[1] - solute * row.extract[0])
    assert abs(row.blend["1-pentanol"] - 0.167) > 0.02


def test_a_limit_on_lost_solvent_binds(mixenum):
    row = best_extraction(mixenum, max_raffinate_solvent=0.005)
    assert sum(row.raffinate[2:]) == pytest.approx(0.005, abs=1e-7)
    assert row.objective > FREE_OBJECTIVE
    assert best_extraction(mixenum, max_raffinate_solvent=0.003).status == "infeasible"


def test_a_purer_raffinate_takes_more_solvent_than_the_solute_limit_does(mixenum):
    row = best_extraction(mixenum, min_raffinate_carrier=0.994)
    assert row.objective == near(4.763921198)
    assert row.raffinate[0] < 0.002


def test_the_mixer_floor_binds(mixenum):
    row = best_extraction(mixenum, min_mixer_fraction=0.2)
    assert row.objective == near(2.252077235)
    assert row.blend["1-pentanol"] * row.solvent_flow / (708 + row.solvent_flow) == near(0.2)


@pytest.mark.parametrize("bound", [{"min": 0.3}, {"max": 0.05}, {"min": 0.1, "max": 0.1}])
def test_a_named_bound_binds_in_extraction(mixenum, bound):
    row = best_extraction(mixenum, bounds={"1-pentanol": bound})
    assert row.blend["1-pentanol"] == pytest.approx(max(bound.values()), abs=1e-7)
    assert row.objective > FREE_OBJECTIVE


def test_named_bounds_apply_to_the_solute_free_blend(mixenum):
    answers = Answers(mixenum, "ibuprofen", max_size=2, bounds={"chloroform": {"max": 0.5}, "ethanol": {"min": 0.6}})
    assert answers.row("chloroform").status == "infeasible"
    assert answers.row("chloroform", "methanol").blend["chloroform"] == near(0.5)
    assert answers.row("acetone", "ethanol").blend["ethanol"] == near(0.6)
    answers.audit(search_step=3)


def test_minimize_finds_the_antisolvent(mixenum):
    answers = Answers(mixenum, "ibuprofen", max_size=2, sense="minimize")
    assert answers.best(1).solvents == ["water"]
    assert answers.best(2).blend["water"] == pytest.approx(0.999, abs=1e-6)
    assert answers.best(1).objective < answers.best(2).objective < 2e-6
    assert answers.row("chloroform", "methanol").objective < answers.row("chloroform").objective
    answers.audit(search_step=3)


def test_require_keeps_only_the_subsets_with_that_solvent(mixenum):
    free, required = Answers(mixenum, "ibuprofen"), Answers(mixenum, "ibuprofen", require=["ethanol"])
    free.rows = {subset: row for subset, row in free.rows.items() if "ethanol" in subset}
    assert len(required.rows) == 1 + 8 + 28
    assert required.differences(free) == []


@pytest.mark.parametrize("solver", [*SOLVERS, "ipopt-only"])
@pytest.mark.parametrize("example, pair, masses, limit", [
    ("ibuprofen", ["chloroform", "methanol"], [119.378, 32.042], {"max": 90}),
    ("acetic-acid", PAIR, [100.161, 88.150], {"min": 95, "max": 95}),
])
def test_a_limit_on_a_mean_binds(mixenum, solver, example, pair, masses, limit):
    answers = Answers(mixenum, example, solver, solvents=pair, max_size=2, limits={"molar_mass": limit}).audit()
    grams = [answers.row(*pair).blend[name] * mass for name, mass in zip(pair, masses)]
    assert sum(part * mass for part, mass in zip(grams, masses)) / sum(grams) == pytest.approx(limit["max"], abs=0.02)
    assert answers.row(pair[0]).status == "infeasible"


@pytest.mark.parametrize("solvents, objective", [
    (["dodecane", "p-cymene", "1,2-dimethoxyethane"], 13.953102),
    (["nonane", "methanol", "diglyme"], 18.146837),
])
def test_ipopt_alone_stays_in_the_basin_of_its_start(mixenum, solvents, objective):
    """Without move limits its steps carry it from the best seed to a worse optimum."""
    answers = Answers(mixenum, "acetic-acid", "ipopt-only", solvents=solvents, min_size=3)
    assert answers.row(*solvents).objective == near(objective)


def test_by_mass_a_light_solvent_wins(mixenum):
    answers = Answers(mixenum, "ibuprofen", max_size=2, objective="g_per_kg").audit(search_step=3)
    assert answers.row("chloroform").objective == pytest.approx(807, abs=1)
    assert answers.row("acetone").objective > answers.row("chloroform").objective
