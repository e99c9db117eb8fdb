"""`mixenum gdp` as users run it. jobs/bench/formulations.py solves every case of the paper."""
import csv
import io
import os

import pytest
from conftest import BUILD, Mixenum
from support.answers import near, printed

IBUPROFEN = Mixenum.examples / "ibuprofen-paper.yaml"
ACETIC_ACID = Mixenum.examples / "acetic-acid-paper.yaml"
NO_WATER = ["--set", "exclude=[water]"]
NO_ALCOHOLS = ["--set", "exclude=[pentanol, heptanol]", "--set", "min_fraction=0.01"]
FEW = ["--set", "solvents=[acetone, chloroform, methanol]", "--set", "max_size=2"]
ONE = ["--formulation", "restricted", "--size", 1]

solves = pytest.mark.skipif("#define HAVE_GDP_SOLVER" not in (BUILD / "config.h").read_text(),
                            reason="built without the AMPL Solver Library or Cbc")


@solves
@pytest.mark.heavy
@pytest.mark.parametrize("formulation", ["big-m", "hull"])
@pytest.mark.parametrize("study, options, subsets, solvents, objective", [
    (IBUPROFEN, NO_WATER, 92, ["chloroform", "methanol"], "0.333838"),
    (ACETIC_ACID, [], 92, ["hexanone", "pentanol"], "2.22986"),
    (ACETIC_ACID, NO_ALCOHOLS, 41, ["hexanone"], "2.32027"),
], ids=["A4", "B5", "C4"])
def test_reaches_the_papers_optimum(mixenum, formulation, study, options, subsets, solvents, objective):
    answer = mixenum.json("gdp", study, *options, "--formulation", formulation)
    assert (answer["status"], answer["solvents"]) == ("local_optimum", solvents)
    assert answer["objective"] == printed(objective)
    assert answer["blend_stable"] and answer["solution_stable"]
    assert 0 < answer["subsets_visited"] <= min(answer["iterations"], subsets / 2)
    assert (answer["relaxation"] - answer["objective"]) * (1 if study == IBUPROFEN else -1) > -1e-6


@solves
@pytest.mark.parametrize("study, options, size, solvents, objective", [
    (IBUPROFEN, NO_WATER, 1, ["chloroform"], "0.318334"),
    (IBUPROFEN, NO_WATER + ["--set", "min_fraction=0.1"], 3, ["chloroform", "ethanol", "methanol"], "0.326968"),
    (ACETIC_ACID, [], 1, ["hexanone"], "2.32027"),
    (ACETIC_ACID, NO_ALCOHOLS, 2, ["hexanone", "isopropyl acetate"], "2.32648"),
], ids=["A1", "A3", "B1", "C2"])
def test_restricted_models(mixenum, study, options, size, solvents, objective):
    answer = mixenum.json("gdp", study, *options, "--formulation", "restricted", "--size", size)
    assert (answer["solvents"], answer["min_size"], answer["max_size"]) == (solvents, size, size)
    assert answer["objective"] == printed(objective)


@solves
@pytest.mark.parametrize("formulation", ["big-m", pytest.param("hull", marks=pytest.mark.heavy)])
@pytest.mark.parametrize("study, keys", [
    (IBUPROFEN, ["solvents=[acetone, ethanol, water]", "sense=minimize", "require=[ethanol]"]),
    (IBUPROFEN, ["solvents=[hexane, water]", "sense=minimize", "miscibility=none", "min_size=1"]),
    (IBUPROFEN, ["solvents=[chloroform, methanol]", "bounds={methanol: {min: 0.3, max: 0.3}}"]),
    (ACETIC_ACID, ["solvents=[2-hexanone, 1-pentanol]", "weights={extract_carrier: 3}",
                   "bounds={2-hexanone: {max: 0.9}}", "max_raffinate_solvent=0.0055"]),
    (IBUPROFEN, ["solvents=[chloroform, methanol, acetone]", "objective=g_per_kg"]),
    (IBUPROFEN, ["solvents=[chloroform, methanol, acetone]", "limits={molar_mass: {max: 100}}",
                 "bounds={acetone: {min: 60 wt%}}"]),
    (ACETIC_ACID, ["solvents=[2-hexanone, 1-pentanol]", "limits={molar_mass: {min: 99}}"]),
], ids=["minimize", "tiny", "pinned", "weights", "mass", "limits", "extraction-limits"])
def test_agrees_with_the_enumeration_on_other_keys(mixenum, study, keys, formulation):
    options = [word for key in keys + ["max_size=2"] for word in ("--set", key)]
    mixenum("run", study, *options, "-o", "all.h5")
    answer = mixenum.json("gdp", study, *options, "--formulation", formulation, "-o", "claims.csv")
    claim, = mixenum.json("compare", "all.h5", "claims.csv")["claims"]
    assert (claim["label"], claim["verdict"]) == (formulation, "confirmed")
    assert answer["objective"] == near(claim["best_objective"])


@solves
@pytest.mark.parametrize("study, formulation, relaxation, solvents, objective", [
    ("ibuprofen-100", "hull", 0.519224, ["dodecane", "dimethyl sulfoxide"], "0.519224"),
    pytest.param("acetic-acid-100", "big-m", 0.576315, ["tetrahydrofuran", "1,2-dichlorobenzene"], "1.22029",
                 marks=pytest.mark.heavy),
])
def test_one_start_on_a_long_list(mixenum, study, formulation, relaxation, solvents, objective):
    """`relaxation` is what Ipopt reaches with every binary continuous, and the answer is the best pair."""
    answer = mixenum.json("gdp", mixenum.examples / f"{study}.yaml", "--formulation", formulation, "--starts", 1)
    assert answer["relaxation"] == pytest.approx(relaxation, rel=1e-4)
    assert (answer["solvents"], answer["objective"]) == (solvents, printed(objective))


@solves
def test_a_long_list_keeps_what_is_required(mixenum):
    study = [mixenum.examples / "ibuprofen-100.yaml", "--set=require=[ethanol]", "--set=max_size=2",
             "--set=miscibility=none"]
    mixenum("run", *study, "-o", "all.h5")
    done = mixenum("gdp", *study, "--formulation", "big-m", "--starts", 1, "-o", "claims.csv")
    visits = [line for line in done.stderr.splitlines() if line.startswith("start 1:")]
    assert len(visits) > 5 and all(" ethanol" in line for line in visits)
    assert mixenum.json("compare", "all.h5", "claims.csv")["claims"][0]["verdict"] == "confirmed"


@solves
@pytest.mark.parametrize("study, solvents, objective", [
    (IBUPROFEN, "[chloroform, methanol]", "0.333838"), (ACETIC_ACID, "[2-hexanone, 1-pentanol]", "2.22986")])
def test_bilinear_products_reach_the_same_optimum(mixenum, study, solvents, objective):
    mixenum("run", study, "--set", f"solvents={solvents}", "--set", "max_size=2", "-o", "all.h5")
    claims = mixenum.json("compare", "all.h5", "--gdp", "--products", "bilinear")["claims"]
    assert [claim["objective"] for claim in claims[1:]] == 3 * [printed(objective)]


def test_bilinear_models_have_the_published_rows(mixenum):
    size = mixenum.json("gdp", IBUPROFEN, "--formulation", "big-m", "--products", "bilinear", "--export", "m.nl")
    rows, columns = ((mixenum.folder / f"m.{kind}").read_text().split() for kind in ("row", "col"))
    assert sum(row.startswith("order_") for row in rows) == 3 * sum(range(2, 10))
    assert sum("_bars_" in row for row in rows) == 3 * 9
    assert size["products"] == "bilinear" and not any(name.startswith("x_solution_slot1_") for name in columns)


@pytest.mark.parametrize("keys, scale", [
    ([], None), (["objective=g_per_kg"], None), (["sense=minimize"], "the logarithm"),
    (["solute.enthalpy_of_fusion=150000"], "the logarithm"),
    (["require=[water]", "bounds={water: {min: 0.9}}"], "the logarithm")])
def test_a_tiny_solubility_is_exported_as_its_logarithm(mixenum, keys, scale):
    options = [f"--set={key}" for key in keys]
    assert mixenum.json("gdp", IBUPROFEN, *options, *ONE, "--export", "m.gms")["objective_scale"] == scale
    assert ("eq_objective.. ln_solubility =e=" in (mixenum.folder / "m.gms").read_text()) == bool(scale)


@solves
def test_says_that_stable_is_replaced_and_that_the_answer_splits(mixenum):
    arguments = ["gdp", mixenum.examples / "ibuprofen.yaml", "--set", "solvents=[chloroform, water]",
                 "--set", "max_size=2", "--formulation", "restricted"]
    done = mixenum(*arguments)
    assert "no algebraic form" in done.stderr
    for phrase in "0.337489", "local optimum", "Eq. 7", "it would split":
        assert phrase in done.stdout
    answer = mixenum.json(*arguments)
    assert (answer["miscibility"], answer["blend_stable"]) == ("pairwise", False)


@solves
def test_formats_agree_and_runs_repeat(mixenum):
    arguments = ["gdp", IBUPROFEN, *FEW, "--formulation", "big-m", "--starts", 1]
    answer, again = mixenum.json(*arguments), mixenum.json(*arguments)
    assert {**answer, "seconds": 0} == {**again, "seconds": 0}
    row, = csv.DictReader(io.StringIO(mixenum(*arguments, "--format", "csv").stdout))
    assert list(row) == list(answer)
    assert (float(row["objective"]), row["solvents"], row["starts"]) == (
        answer["objective"], "chloroform + methanol", "1")


@solves
def test_no_feasible_blend_is_an_answer(mixenum):
    options = ["--set", "solvents=[ethanol, methanol]", "--set", "max_size=2"]
    answer = mixenum.json("gdp", ACETIC_ACID, *options, "--formulation", "big-m", "--starts", 9, "-o", "claims.csv")
    assert (answer["status"], answer["objective"], answer["subsets_visited"]) == ("infeasible", None, 3)
    assert (mixenum.folder / "claims.csv").read_text().split() == ["label,min_size,max_size,solvents,objective,blend"]


@solves
def test_a_search_that_ends_early_claims_nothing(mixenum):
    for options, status, cause in [(["--time-limit", 1e-9], 3, "time limit"),
                                   (["--set", "ipopt={max_iter: 0}"], 1, "broke down")]:
        done = mixenum("gdp", ACETIC_ACID, *ONE, *options, "-o", "claims.csv", status=status)
        assert cause in done.stderr
        assert not list(mixenum.folder.iterdir())


@solves
def test_leaves_no_temporary_file_and_names_a_bad_folder(mixenum):
    mixenum("gdp", IBUPROFEN, *FEW, *ONE, env={**os.environ, "TMPDIR": str(mixenum.folder)})
    assert not list(mixenum.folder.iterdir())
    done = mixenum("gdp", IBUPROFEN, *ONE, env={**os.environ, "TMPDIR": str(mixenum.folder / "absent")}, status=1)
    assert "TMPDIR" in done.stderr


@pytest.mark.parametrize("output, existing", [
    (["--export", "m.nl"], "m.nl"), (["--export", "m.nl"], "m.row"), (["--export", "m.gms"], "m.gms"),
    pytest.param(["-o", "c.csv"], "c.csv", marks=solves),
])
def test_overwrites_only_with_force(mixenum, output, existing):
    (mixenum.folder / existing).write_text("mine")
    assert existing in mixenum("gdp", IBUPROFEN, *FEW, *ONE, *output, status=2).stderr
    assert [(path.name, path.read_text()) for path in mixenum.folder.iterdir()] == [(existing, "mine")]
    mixenum("gdp", IBUPROFEN, *FEW, *ONE, *output, "--force")
    assert (mixenum.folder / existing).read_text() != "mine"


@pytest.mark.parametrize("options, cause", [
    ([], "--formulation"),
    (["--formulation", "hull", "--size", 2], "--size is for"),
    (["--formulation", "restricted", "--size", 4], "outside the study's sizes"),
    (["--formulation", "hull", "--export", "model.lp"], ".nl or .gms"),
    (["--formulation", "hull", "--export", "absent/model.nl"], "absent/model.nl"),
    (["--formulation", "hull", "--export", "model.nl", "-o", "claims.csv"], "--export solves nothing"),
    (["--formulation", "hull", "--export", "model.nl", "--set", "solvents=[hexane, acetonitrile, toluene]",
      "--set", "require=[acetonitrile]"], "acetonitrile"),
])
def test_bad_input(mixenum, options, cause):
    done = mixenum("gdp", ACETIC_ACID, *options, status=2)
    assert cause in done.stderr
    assert not done.stdout and not list(mixenum.folder.iterdir())


def test_long_list_exports_in_proportion(mixenum):
    size = mixenum.json("gdp", mixenum.examples / "acetic-acid-100.yaml", "--formulation", "hull", "--export", "m.nl")
    assert size["binaries"] == 3 + 3 * (98 - 5)  # five solvents lack parameters against the feed
    assert size["constraints"] < 25 * 98
