"""Nothing is ranked or proved by rounding, by a tolerance, or by the unit of a column."""
import tarfile
from pathlib import Path

import h5py
import pytest

CASES = Path(__file__).with_name("false_proofs")
NEAR_ONE = CASES / "yield-rounds-to-one.yaml"
WINNER, RUNNER_UP = ["water", "tetrahydrofuran"], ["water", "1,2-dimethoxyethane"]


def assert_ranked_by_loss(shown):
    assert shown["best"]["solvents"] == WINNER
    assert [row["solvents"] for row in shown["blends"][:2]] == [WINNER, RUNNER_UP]
    assert [row["loss"] for row in shown["blends"][:2]] == pytest.approx([1.1256e-20, 3.32457e-18], rel=1e-4, abs=0)
    assert shown["best"]["objective"] == 1


@pytest.mark.parametrize("options", [[], ["--keep", 2], ["--solver", "screen"]])
def test_yields_that_round_to_one_are_ranked_and_proved_by_their_loss(mixenum, options):
    mixenum("run", NEAR_ONE, "-o", "out.h5", *options)
    assert "water + tetrahydrofuran, at 1 - 1.125" in mixenum("certify", "out.h5").stdout
    shown = mixenum.json("show", "out.h5")
    assert_ranked_by_loss(shown)
    assert shown["proved"]


def test_search_proves_the_least_loss_and_its_file_keeps_the_proof(mixenum):
    found = mixenum.json("search", NEAR_ONE, "-o", "found.h5")
    for answer in (found, mixenum.json("show", "found.h5")):
        assert (answer["proved"], answer["solvents"], answer["bound"]) == (True, WINNER, 1)


def test_a_claim_is_judged_by_its_loss(mixenum):
    mixenum("run", NEAR_ONE, "-o", "out.h5")
    (mixenum.folder / "claims.csv").write_text('label,solvents,objective\nright,water + tetrahydrofuran,1\n'
                                               'wrong,"water + 1,2-dimethoxyethane",1\n')
    right, wrong = mixenum.json("compare", "out.h5", "claims.csv", status=4)["claims"]
    assert (right["verdict"], right["rank"], wrong["verdict"], wrong["rank"]) == ("confirmed", 1, "suboptimal", 2)


def test_files_that_proved_a_rounded_yield_are_ranked_rightly_and_lose_the_proof(mixenum):
    with tarfile.open(mixenum.source / "tests/released/rounded-yields.tar.xz") as archive:
        for member in archive:
            (mixenum.folder / member.name).write_bytes(archive.extractfile(member).read())
    for name in ("rounded.h5", "rounded-kept.h5"):
        shown = mixenum.json("show", name)
        assert_ranked_by_loss(shown)
        assert not shown["proved"]
    assert mixenum.json("certify", "rounded.h5")["proved"] and mixenum.json("show", "rounded.h5")["proved"]
    assert not mixenum.json("show", "rounded-search.h5")["proved"]
    resumed = mixenum.json("search", NEAR_ONE, "-o", "rounded-search.h5", "--resume")
    assert (resumed["proved"], resumed["solvents"]) == (True, WINNER)


def test_the_gap_is_said_to_be_in_the_loss(mixenum):
    assert "a relative gap of 0.0001 in the loss." in mixenum("search", CASES / "tiny-yield.yaml").stdout


@pytest.mark.parametrize("solver", ["ipopt", "screen", "ipopt-only"])
def test_a_yield_within_the_noise_is_none(mixenum, solver):
    shown = mixenum.json("run", CASES / "crystals-from-nothing.yaml", "-o", "out.h5", "--solver", solver)
    assert shown["best"] is None


@pytest.mark.parametrize("unit", [1e-12, 5e-8, 1, 1e9])
@pytest.mark.parametrize("limit, solvents, objective", [
    (0, ["ethanol"], 0.192622), (0.5, ["chloroform", "ethanol"], None)])
def test_a_limit_holds_in_any_unit(mixenum, unit, limit, solvents, objective):
    def answer(command, unit, *options):
        (mixenum.folder / "list.csv").write_text(f"name,benzene\nchloroform,{unit}\nethanol,0\nwater,0\n")
        return mixenum.json(command, CASES / "limit-at-zero.yaml", "--set", f"solvents={mixenum.folder}/list.csv",
                            "--set", f"limits={{benzene: {{max: {limit * unit}}}}}", *options)

    expected = objective or answer("search", 1)["objective"]
    for best in (answer("search", unit)["best"], answer("run", unit, "-o", "out.h5")["best"]):
        assert (best["solvents"], best["objective"]) == (solvents, pytest.approx(expected, rel=1e-5))
    assert mixenum.json("certify", "out.h5")["objective"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("solver", ["ipopt", "screen", "ipopt-only"])
def test_a_bound_on_a_trace_holds(mixenum, solver):
    study = [mixenum.examples / "ibuprofen.yaml", "--set", "solvents=[water, chloroform]", "--set", "min_size=2",
             "--set", "max_size=2", "--set", "min_fraction=0", "--set", "bounds={chloroform: {max: 0.01 ppmw}}"]
    best = mixenum.json("run", *study, "-o", "out.h5", "--solver", solver)["best"]
    assert 0 < best["mass_fractions"][1] <= 1.0001e-8


def test_the_recheck_sees_a_trace_that_is_five_times_its_bound(mixenum):
    mixenum("run", mixenum.examples / "ibuprofen.yaml", "--set", "solvents=[ethanol, chloroform]", "--set",
            "max_size=2", "--set", "min_fraction=0", "--set", "bounds={chloroform: {max: 1e-8}}", "-o", "out.h5")
    with h5py.File(mixenum.folder / "out.h5", "r+") as results:
        results["size_2/blend"][0] = [1 - 5e-8, 5e-8]
    assert "was solved again" in mixenum("certify", "out.h5").stderr
