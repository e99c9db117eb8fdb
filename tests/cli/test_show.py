import csv
import io
import shutil

import h5py
import numpy as np
import pytest
from support.runs import OPTIMAL, PHENOL, columns


def run(mixenum, output, study, *arguments):
    return mixenum("run", mixenum.examples / f"{study}.yaml", "-o", output, *arguments)


def rows_of(done):
    return list(csv.DictReader(io.StringIO(done.stdout)))


@pytest.fixture(scope="module")
def paper(module_mixenum):
    run(module_mixenum, "paper.h5", "ibuprofen-paper")
    return module_mixenum


def test_ranking_is_the_reference_table_in_every_format(paper):
    with open(paper.source / "tests/reference/ibuprofen-paper.csv", newline="") as file:
        reference = {row["solvents"]: float(row["objective"]) for row in csv.DictReader(file)
                     if row["status"] == "optimal"}
    rows = rows_of(paper("show", "paper.h5", "--top", 1000, "--format", "csv"))
    objectives = [float(row["objective"]) for row in rows]
    assert dict(zip((row["solvents"] for row in rows), objectives)) == pytest.approx(reference, rel=2e-6)
    assert objectives == sorted(objectives, reverse=True)
    assert [int(row["rank"]) for row in rows] == list(range(1, len(rows) + 1))
    shown = paper.json("show", "paper.h5")
    assert [blend["objective"] for blend in shown["blends"]] == objectives[:10]
    assert shown["best"] == shown["blends"][0] == shown["sizes"][2]["best"]
    assert (shown["complete"], shown["subsets"], sum(shown["status_counts"].values())) == (True, 129, 129)
    assert "Best: chloroform + methanol + water, 0.338635" in paper("show", "paper.h5").stdout


def test_size_and_top(paper):
    assert [blend["size"] for blend in paper.json("show", "paper.h5", "--size", 2, "--top", 4)["blends"]] == [2] * 4
    assert "no size 4" in paper("show", "paper.h5", "--size", 4, status=2).stderr
    assert "absent.h5" in paper("show", "absent.h5", status=2).stderr


def test_unstable_rows_are_flagged(paper):
    lines = paper("show", "paper.h5", "--size", 2, "--all").stdout.splitlines()
    assert "unstable" in next(line for line in lines if "chloroform + water" in line)
    assert "unstable" not in next(line for line in lines if "chloroform + methanol  " in line)
    assert paper.json("show", "paper.h5", "--size", 2)["blends"][0]["blend_stable"] is False


def test_measures_by_mass(paper):
    pair = paper.json("show", "paper.h5", "--size", 2)["blends"][0]
    masses = [fraction * mass for fraction, mass in zip(pair["blend"], (119.38, 18.015))]
    x = pair["objective"]
    assert pair["mass_fractions"] == pytest.approx([mass / sum(masses) for mass in masses], rel=1e-3)
    assert pair["g_per_kg"] == pytest.approx(1000 * x * 206.28 / ((1 - x) * sum(masses)), rel=1e-3)


def test_recovery_closes_the_solute_balance(mixenum):
    run(mixenum, "x.h5", "acetic-acid-paper", "--set", "max_size=1")
    best = mixenum.json("show", "x.h5")["best"]
    assert best["solvents"] == ["hexanone"]
    assert best["recovery"] == pytest.approx(1 - 460.42 * 0.003 / (708 * 0.025), abs=1e-5)


def test_proved_comes_only_from_a_valid_stored_proof(paper):
    assert "proved" not in paper("show", "paper.h5").stdout
    assert paper.json("show", "paper.h5")["proved"] is False
    shutil.copy(paper.folder / "paper.h5", paper.folder / "proof.h5")
    paper("certify", "proof.h5")
    assert "proved globally optimal" in paper("show", "proof.h5").stdout
    shown = paper.json("show", "proof.h5", "--size", 2)
    assert shown["proved"] and [blend["proved"] for blend in shown["blends"]] == [True] + [False] * 9
    with h5py.File(paper.folder / "proof.h5", "r+") as file:
        file["size_1/objective"][0] = 0.9
    text = paper("show", "proof.h5").stdout
    assert "proved" not in text and "edited" in text


def test_a_shard_says_how_much_it_covers(mixenum):
    run(mixenum, "shard.h5", "ibuprofen", "--shard", "0/3")
    shown = mixenum.json("show", "shard.h5")
    assert not shown["complete"] and 0 < shown["covered"] < shown["subsets"]
    coverage = f"{shown['covered']} of 129 subsets are covered"
    assert coverage in mixenum("show", "shard.h5").stdout
    assert coverage in mixenum("show", "shard.h5", "--format", "csv").stderr


def test_ranks_stay_true_when_rows_were_dropped(paper):
    run(paper, "kept.h5", "ibuprofen-paper", "--keep", 3)
    kept, full = (paper.json("show", name, "--top", 9) for name in ("kept.h5", "paper.h5"))
    assert 3 <= len(kept["blends"]) < 9
    assert kept["blends"] == full["blends"][:len(kept["blends"])]
    assert kept["status_counts"] == full["status_counts"]


def test_summary_names_what_is_missing(mixenum):
    done = run(mixenum, "x.h5", "ibuprofen-100", "--set", "max_size=2", "--solver", "screen")
    shown = mixenum.json("show", "x.h5")
    assert shown["status_counts"]["missing_parameters"] == 9
    assert sum(pair["subsets"] for pair in shown["missing_pairs"]) >= 9
    pair = shown["missing_pairs"][0]
    assert " / ".join(pair["main_groups"]) in done.stdout and pair["solvents"][0] in done.stdout


def test_antisolvents_rank_lowest_first(mixenum):
    run(mixenum, "x.h5", "ibuprofen", "--set", "sense=minimize", "--set", "max_size=1")
    shown = mixenum.json("show", "x.h5")
    assert (shown["sense"], shown["best"]["solvents"]) == ("minimize", ["water"])
    assert shown["best"]["objective"] == pytest.approx(1.456e-6, rel=1e-3)


def test_a_tie_goes_to_the_smaller_subset(mixenum):
    (mixenum.folder / "phenol.yaml").write_text(PHENOL)
    summary = mixenum.json("run", "phenol.yaml", "-o", "x.h5")
    with h5py.File(mixenum.folder / "x.h5", "r+") as file:
        triples = file["size_3/objective"]
        assert np.nanmin(triples) == pytest.approx(summary["best"]["objective"], rel=1e-9)
        triples[np.nanargmin(triples)] = summary["best"]["objective"] * (1 - 1e-12)
    shown = mixenum.json("show", "x.h5")
    assert summary["best"] == shown["best"] == shown["blends"][0]
    assert (shown["best"]["size"], shown["best"]["solvents"][0]) == (2, "1-octanol")
    assert [blend["size"] for blend in shown["blends"][:4]] == [2, 2, 2, 3]


def test_a_pair_missing_inside_the_solute_is_named_first(mixenum):
    solute = "solute.groups=ACH:4 AC:1 ACOH:1 CONHCH3:1"
    text = run(mixenum, "x.h5", "ibuprofen", "--set", solute, "--set", "max_size=1").stdout
    shown = mixenum.json("show", "x.h5")
    first = shown["notes"][0]
    assert "solute itself" in first and " / ".join(shown["missing_pairs"][0]["main_groups"]) in first
    assert "No blend was examined." in text and "No feasible" not in text
    assert "The model unifac2 would recover 9 of them" in text


def test_predicted_rows_are_marked_and_are_those_that_the_published_table_lacks(mixenum):
    choice = ["--set", "solvents=[water, nitromethane, ethanol]", "--set", "max_size=2"]
    assert "unifac2 would recover 3 of them" in run(mixenum, "old.h5", "ibuprofen", *choice).stdout
    run(mixenum, "new.h5", "ibuprofen", *choice, "--set", "model=unifac2")
    assert "predicted" not in mixenum.json("show", "old.h5")["blends"][0]
    blends = mixenum.json("show", "new.h5")["blends"]
    marks = ["nitromethane" in blend["solvents"] for blend in blends]
    assert [blend["predicted"] for blend in blends] == marks and len(set(marks)) == 2
    for option in ("--all", "--distinct"):
        rows = rows_of(mixenum("show", "new.h5", option, "--format", "csv"))
        assert list(rows[0])[-1] == "marks"
        assert all((row["predicted"] == "true") == ("nitromethane" in row["solvents"]) for row in rows)
    lines = mixenum("show", "new.h5", "--all").stdout.splitlines()[5:5 + len(blends)]
    assert ["predicted parameters" in line for line in lines] == marks


def test_solid_and_boiling_solvents_are_marked(mixenum):
    choice = ["--set", "solvents=[pentane, ethanol, phenol]", "--set", "max_size=1", "--set", "temperature=38 C"]
    text = run(mixenum, "x.h5", "benzoic-acid", *choice).stdout
    assert "pentane is boiling" in text and "phenol is solid" in text and "ethanol is" not in text
    marks = {blend["solvents"][0]: (blend["solid"], blend["boiling"])
             for blend in mixenum.json("show", "x.h5", "--distinct")["blends"]}
    assert marks == {"pentane": ([], ["pentane"]), "ethanol": ([], []), "phenol": (["phenol"], [])}


def test_failed_rows_are_named(mixenum):
    run(mixenum, "x.h5", "ibuprofen", "--set", "max_size=2", "--solver", "ipopt-only", "--keep", 1,
        "--set", "solvents=[water, acetone]", "--set", "ipopt={max_iter: 0}")
    assert "may hide a better blend: " in mixenum("show", "x.h5").stdout
    assert "water + acetone" in mixenum("show", "x.h5", "--format", "csv").stderr


@pytest.mark.parametrize("solver", ["ipopt", "screen"])
def test_rows_on_which_ipopt_failed_are_counted(mixenum, solver):
    choice = ["--set", "max_size=2", "--solver", solver]
    assert "Ipopt failed" not in run(mixenum, "sound.h5", "ibuprofen", *choice).stdout
    choice += ["--set", "ipopt={max_iter: 0, tol: 1e-30}"]
    text = run(mixenum, "x.h5", "ibuprofen", *choice).stdout
    native = sum(np.sum((rows["status"] == OPTIMAL) & (rows["solver"] == 0))
                 for rows in columns(mixenum.folder / "x.h5").values())
    assert native > 1 and f"Ipopt failed on {native} subsets" in text
    assert f"Ipopt failed on {native} subsets" in run(mixenum, "few.h5", "ibuprofen", *choice, "--keep", 1).stdout


def test_a_search_is_shown_as_it_ended_and_is_no_enumeration(mixenum):
    study = [mixenum.examples / "ibuprofen.yaml", "--set", "max_size=2"]
    answer = mixenum.json("search", *study, "-o", "x.h5")
    assert {**mixenum.json("show", "x.h5"), "seconds": 0} == {**answer, "seconds": 0}
    assert answer["solvents"] == ["chloroform", "methanol"]
    assert "chloroform + methanol" in mixenum("show", "x.h5").stdout
    for command in (["show", "x.h5", "--distinct"], ["merge", "x.h5", "-o", "y.h5"],
                    ["run", *study, "-o", "x.h5", "--resume"]):
        assert "file of a search" in mixenum(*command, status=2).stderr


def test_a_problems_own_vectors_and_measures_are_columns_and_gains_are_of_the_loss(mixenum):
    text = run(mixenum, "x.h5", "ibuprofen-crystallisation", "--set", "max_size=2").stdout
    assert "initial blend" in text and "0.99990400" in text
    best = mixenum.json("show", "x.h5", "--distinct")["blends"][0]
    rows = columns(mixenum.folder / "x.h5")
    pair = np.nanargmax(rows[2]["objective"])
    assert best["initial_blend"] == rows[2]["initial_blend"][pair].tolist()
    assert best["loss"] == pytest.approx(1 - best["objective"])
    alone = np.nanmax(rows[1]["objective"][rows[2]["solvents"][pair]])
    assert best["gain"] == pytest.approx(1 - best["loss"] / (1 - alone))


def test_the_bound_on_a_yield_is_shown_as_certify_states_it(mixenum):
    mixenum("run", mixenum.examples / "ibuprofen-crystallisation.yaml", "--set", "max_size=1", "-o", "yield.h5")
    [proved], [shown] = mixenum.json("certify", "yield.h5")["sizes"], mixenum.json("show", "yield.h5")["sizes"]
    assert 0 < shown["best"]["objective"] <= shown["bound"] == proved["bound"]
