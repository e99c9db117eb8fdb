"""`compare` on solvers' .sol files for a user's model."""
import pytest
from support.nl import Model


def plant():
    """A flow x needs the unit to be built, by a big-M row. The rows give 4 (built, n = 1), 5, 9 (not built) and 10."""
    model = Model()
    x, built, n = model.variable("x", 0, 5), model.integer("built"), model.integer("n", 1, 2)
    model.require(None, x - 1e6 * built, 0)
    model.objective = 2 * (x - 2) ** 2 + 3 * built + n
    return model


def judged(mixenum, claims, *options, status=4):
    model = plant()
    mixenum("run", model.write(mixenum.folder), "-o", "out.h5", "--force", *options)
    paths = [model.solution(mixenum.folder / f"{k}.sol", dict(zip(model.variables, values)), code)
             for k, (values, code) in enumerate(claims)]
    return mixenum.json("compare", "out.h5", *paths, status=status)["claims"]


CLAIMS = [
    (([2, 1, 1], 0), ("confirmed", None, 1, False)),
    (([2.001, 1 - 1e-7, 1], 0), ("confirmed", None, 1, False)),
    (([1, 1, 1], 0), ("suboptimal", "point", 1, False)),
    (([2, 1, 2], 0), ("suboptimal", "assignment", 2, False)),
    (([0, 0, 2], 400), ("suboptimal", "assignment", 4, False)),
    (([2, 0, 1], 0), ("infeasible", "constraint", 3, False)),
    (([2, 2e-6, 1], 0), ("infeasible", "integrality", 3, True)),
    (([2, 0.5, 1], 0), ("infeasible", "integrality", None, False)),
    (([2, 1, 0], 0), ("infeasible", "constraint", None, False)),
    (([], 200), ("suboptimal", "assignment", None, False)),
    (([], 500), ("undecided", "no_point", None, False))]


def test_each_claim_gets_its_verdict_its_cause_and_its_rank(mixenum):
    verdicts = judged(mixenum, [claim for claim, _ in CLAIMS])
    assert [(each["verdict"], each["cause"], each["rank"], each["leans_on_integrality"])
            for each in verdicts] == [wanted for _, wanted in CLAIMS]
    assert verdicts[5]["violation"] == "constraint c0 is broken by 2"
    assert [verdicts[2][key] for key in ("objective", "assignment_objective", "gap")] == pytest.approx([6, 4, 0.5])


def test_only_confirmed_claims_give_status_0(mixenum):
    assert judged(mixenum, [([2, 1, 1], 0)], status=0)[0]["global"]


@pytest.mark.parametrize("options, claim, wanted", [
    (["--keep", 1], [0, 0, 2], ("suboptimal", "assignment", None)),
    (["--shard", "1/2"], [2, 1, 1], ("undecided", "incomplete", None)),
    (["--cutoff", 3], [2, 1, 1], ("undecided", "left_out", None)),
    (["--bound", "x=:1"], [2, 1, 1], ("undecided", "left_out", 1))])
def test_nothing_is_said_of_rows_that_the_file_lacks(mixenum, options, claim, wanted):
    (verdict,) = judged(mixenum, [(claim, 0)], *options)
    assert (verdict["verdict"], verdict["cause"], verdict["rank"]) == wanted


def test_a_point_that_the_starts_missed_beats_the_enumeration(mixenum):
    model = Model()
    x = model.variable("x", 0, 100)
    model.objective = x + model.integer("y") - 100 / (1 + 1e8 * (x - 71) ** 2)
    mixenum("run", model.write(mixenum.folder), "-o", "out.h5")
    claim = model.solution(mixenum.folder / "needle.sol", {"x": 71, "y": 0})
    assert mixenum.json("compare", "out.h5", claim, status=4)["claims"][0]["verdict"] == "better_than_enumeration"


def test_another_models_solution_is_unreadable_beside_the_others(mixenum):
    judged(mixenum, [([2, 1, 1], 0)], status=0)
    done = mixenum("compare", "out.h5", "0.sol", mixenum.source / "tests/released/scip-ibu-r2.sol", status=2)
    assert "0.sol: confirmed" in done.stdout and "but this one has 3 and 1" in done.stderr
