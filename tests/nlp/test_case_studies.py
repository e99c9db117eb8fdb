"""The two case studies of Jonuzaj and Adjiman (2017), against the reference tables and the printed values."""
import csv
import functools

import pytest
from support.answers import SOLVERS, Answers, near, printed

EXAMPLES = {"ibuprofen": 129, "ibuprofen-paper": 129, "acetic-acid": 92, "acetic-acid-paper": 92}


@pytest.fixture(scope="module")
def run(module_mixenum):
    @functools.cache
    def cached(example, solver, keys):
        return Answers(module_mixenum, example, solver, **dict(keys))

    return lambda example, solver="ipopt", **keys: cached(example, solver, tuple(keys.items()))


@pytest.mark.parametrize("solver", [*SOLVERS, pytest.param("ipopt-only", marks=pytest.mark.heavy)])
@pytest.mark.parametrize("example", EXAMPLES)
def test_every_subset_matches_its_reference_table(mixenum, run, example, solver):
    answers = run(example, solver)
    with open(mixenum.source / "tests/reference" / f"{example}.csv", newline="") as table:
        reference = list(csv.DictReader(table))
    assert len(answers.rows) == len(reference) == EXAMPLES[example]
    for expected in reference:
        row = answers.row(*expected["solvents"].split(" + "))
        if expected["status"] == "none_found":
            assert row.status == "infeasible", expected
        else:
            assert (row.status, row.objective) == ("optimal", near(float(expected["objective"]))), expected
    if solver == "ipopt-only":
        assert all(row.iterations > 0 and row.solver == 1 for row in answers.of_size(2, 3) if row.status == "optimal")
    answers.audit(search_step=1000 if solver == "ipopt-only" else 20)


@pytest.mark.parametrize("min_fraction, sizes, solvents, solubility, in_paper", [
    (0.001, [1], "chloroform", "0.318334", 0.31833),
    (0.001, [2], "chloroform methanol", "0.333838", 0.33383),
    (0.001, [3], "chloroform methanol ethanol", "0.333766", 0.33375),
    (0.001, [1, 2, 3], "chloroform methanol", "0.333838", 0.33383),
    (0.01, [3], "chloroform methanol ethanol", "0.333129", 0.33312),
    (0.1, [3], "chloroform methanol ethanol", "0.326968", 0.32696),
])
def test_without_water_the_printed_solubilities_come_back(run, min_fraction, sizes, solvents, solubility, in_paper):
    best = run("ibuprofen-paper", exclude=("water",), min_fraction=min_fraction).best(*sizes)
    assert set(best.solvents) == set(solvents.split())
    assert best.objective == printed(solubility)
    assert best.objective == pytest.approx(in_paper, abs=2e-5)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("example, size, solvents, solubility", [
    ("ibuprofen-paper", 2, "chloroform water", "0.337489"),
    ("ibuprofen-paper", 3, "chloroform methanol water", "0.338635"),
    ("ibuprofen", 2, "chloroform methanol", "0.333838"),
    ("ibuprofen", 3, "chloroform methanol water", "0.336141"),
])
def test_with_water_the_paper_is_beaten(run, solver, example, size, solvents, solubility):
    best = run(example, solver).best(size)
    assert set(best.solvents) == set(solvents.split())
    assert best.objective == printed(solubility)


def test_the_best_pairwise_blend_is_flagged_as_splitting(run):
    assert not run("ibuprofen-paper").row("chloroform", "water").blend_stable
    best = run("ibuprofen").best(3)
    assert best.blend_stable and best.solution_stable


def test_a_tiny_solubility_keeps_its_digits(run):
    assert run("ibuprofen").row("water").objective == pytest.approx(1.456e-6, rel=5e-4, abs=0)


NO_ALCOHOLS = {"min_fraction": 0.01, "exclude": ("pentanol", "heptanol")}


@pytest.mark.parametrize("keys, objective, solvent_flow, raffinate_flow, blend", [
    ({}, "2.32027", "1557.63", "460.42", {"hexanone": 1}),
    ({}, "2.22986", "1445.17", "333.11", {"hexanone": 0.8341, "pentanol": 0.1659}),
    ({}, "2.23051", "1445.71", "333.24", {"hexanone": 0.8340, "pentanol": 0.1645, "heptanol": 0.0015}),
    ({"min_fraction": 0.01}, "2.23420", "1448.77", "333.93",
     {"hexanone": 0.8332, "pentanol": 0.1568, "heptanol": 0.01}),
    (NO_ALCOHOLS, "2.32027", "1557.63", "460.42", {"hexanone": 1}),
    (NO_ALCOHOLS, "2.32648", "1561.29", "457.73", {"hexanone": 0.99, "isopropyl acetate": 0.01}),
    (NO_ALCOHOLS, "2.33551", "1567.19", "455.44", {"hexanone": 0.98, "isopropyl acetate": 0.01, "butyl acetate": 0.01}),
], ids=["B1", "B2", "B3", "B4", "C1", "C2", "C3"])
def test_the_printed_extractions_come_back(run, keys, objective, solvent_flow, raffinate_flow, blend):
    best = run("acetic-acid-paper", **keys).best(len(blend))
    assert best.blend == pytest.approx(blend, abs=1e-4)
    assert best.objective == printed(objective)
    assert best.solvent_flow == printed(solvent_flow)
    assert best.raffinate_flow == printed(raffinate_flow)


def test_the_published_parameters_give_the_same_solvents_and_lower_objectives(run):
    for size, objective in [(1, "2.30660"), (2, "2.21875")]:
        best = run("acetic-acid").best(size)
        assert best.objective == printed(objective)
        assert best.solvents == run("acetic-acid-paper").best(size).solvents


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_poor_solvent_gets_neither_the_trivial_nor_the_swapped_solution(run, solver):
    """Those two would score 7.45 and 6.43."""
    row = run("acetic-acid", solver).row("tetramethyl hexane")
    assert row.objective == printed("22.24")
    assert row.raffinate[1] > 0.99 and row.extract[2] > 0.99


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_raffinate_can_vanish(run, solver):
    answers = run("acetic-acid-paper", solver)
    assert answers.row("pentanol").status == "infeasible"
    assert answers.row("heptanol", "pentanol").raffinate_flow == pytest.approx(0, abs=1e-3)
