"""A fitted solute's numbers: against a separate implementation, and on seeded measurements."""
import csv
import json
import math
import random
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[3]
VECTORS = json.loads((SOURCE / "tests/reference/fitted.json").read_text())
CAFFEINE = "Cn1cnc2c1c(=O)n(C)c(=O)n2C"


def write_points(path, points):
    with open(path, "w", newline="") as table:
        csv.writer(table).writerows([["solvents", "blend", "temperature", "solubility"]] + [
            [" + ".join(blend), " ".join(map(repr, blend.values())), temperature, *map(math.exp, ln_x)]
            for blend, temperature, *ln_x in points])


def write_study(mixenum, solute, given=(), **keys):
    write_points(mixenum.folder / "given.csv", given)
    study = {"problem": "solubility", "model": "fitted", "temperature": 298.15, "solvents": ["ethanol"], **keys,
             "solute": {"name": "drug", **solute, **({"measured": "given.csv"} if given else {})}}
    (mixenum.folder / "study.yaml").write_text(json.dumps(study))
    return "study.yaml"


def evaluate(mixenum, solute, given, wanted):
    write_points(mixenum.folder / "wanted.csv", wanted)
    return mixenum.json("evaluate", write_study(mixenum, solute, given), "wanted.csv")["points"]


def half_width(point):
    return math.log(point["solubility"] / point["low"])


@pytest.mark.parametrize("case", VECTORS, ids=lambda case: case["name"])
def test_fits_agree_with_the_reference(mixenum, case):
    points = evaluate(mixenum, {"smiles": case["smiles"]}, case["given"], case["wanted"])
    assert [math.log(point["solubility"]) for point in points] == pytest.approx(case["ln_x"], abs=1e-3)
    pairs = [set(blend) for blend, *_ in case["given"] if len(blend) == 2]
    widened = [width * (1.8 if set(blend) in pairs else 1)
               for width, (blend, _) in zip(case["half_width"], case["wanted"])]
    assert [half_width(point) for point in points] == pytest.approx(widened, rel=2e-3)


@pytest.mark.parametrize("solute", [{"smiles": CAFFEINE}, {"molar_mass": 194.19},
                                    {"smiles": CAFFEINE, "molar_mass": 194.2, "melting_point": 509}])
def test_measurements_are_met_and_narrow_their_own_solvents(mixenum, solute):
    given = [({"ethanol": 1}, 298.15, -6.4), ({"water": 1}, 298.15, -6.2), ({"acetone": 1}, 298.15, -5.6)]
    *measured, other = evaluate(mixenum, solute, given, given + [({"toluene": 1}, 298.15)])
    for point in measured:
        assert point["solubility"] == pytest.approx(point["measured"], rel=0.1)
        assert 3 * half_width(point) < half_width(other)


def test_a_structure_is_enough_and_a_mass_is_not(mixenum):
    heptane, dmso = evaluate(mixenum, {"smiles": "CC(=O)Nc1ccc(O)cc1"}, [],
                             [({"heptane": 1}, 298.15), ({"DMSO": 1}, 298.15)])
    assert 30 * heptane["solubility"] < dmso["solubility"] and half_width(heptane) > math.log(10)
    for solute, cause in ({"molar_mass": 300}, "says too little"), ({}, "needs the solute's smiles"):
        assert cause in mixenum("check", write_study(mixenum, solute), status=2).stderr


@pytest.mark.parametrize("seed", range(6))
def test_wild_measurements_give_a_fit_that_ignores_their_order(mixenum, seed):
    draw = random.Random(seed)
    names = ["water", "methanol", "acetone", "heptane", "toluene", "DMSO", "pyridine", "nitromethane", "THF"]
    given = [({name: draw.uniform(0.1, 1) for name in draw.sample(names, draw.randint(1, 3))},
              draw.uniform(270, 340), draw.gauss(-6, 2)) for _ in range(draw.randint(1, 30))]
    given = [({name: amount / sum(blend.values()) for name, amount in blend.items()}, *rest) for blend, *rest in given]
    solute, wanted = {"smiles": draw.choice(VECTORS)["smiles"]}, [({name: 1}, 300) for name in names]
    first = evaluate(mixenum, solute, given, wanted)
    second = evaluate(mixenum, solute, given[::-1], wanted)
    for one, other in zip(first, second, strict=True):
        assert 0 < one["low"] < one["solubility"] < one["high"] <= 1
        assert one["solubility"] == pytest.approx(other["solubility"], rel=1e-3)


def test_a_wrong_unit_is_an_outlier_and_stays_in_its_solvent(mixenum):
    levels = {"methanol": -6.2, "ethanol": -6.4, "2-propanol": -6.6, "1-butanol": -6.3, "acetone": -5.6}
    given = [({name: 1}, 298.15, level) for name, level in levels.items()]
    wanted = [({"ethyl acetate": 1}, 298.15), ({"1-pentanol": 1}, 298.15)]
    clean = evaluate(mixenum, {"smiles": CAFFEINE}, given, wanted)
    assert "outlier" not in mixenum("evaluate", "study.yaml", "wanted.csv").stderr
    given.append(({"1-propanol": 1}, 298.15, -6.4 - math.log(1000)))
    wrong = evaluate(mixenum, {"smiles": CAFFEINE}, given, wanted)
    assert [point["solubility"] for point in wrong] == pytest.approx([point["solubility"] for point in clean], rel=0.4)
    checked = mixenum("check", "study.yaml", "--format", "json")
    assert "given.csv:7: the solubility in 1-propanol is an outlier" in checked.stderr
    assert [row["solvent"] for row in json.loads(checked.stdout)["measured"] if row["outlier"]] == ["1-propanol"]


def test_one_slip_in_a_series_is_the_only_outlier(mixenum):
    given = [({"ethanol": 1}, 283.15 + 5 * i, -7 + 0.18 * i + 0.5 * (i == 3)) for i in range(8)]
    rows = mixenum.json("check", write_study(mixenum, {"smiles": CAFFEINE}, given))["measured"]
    assert [row["outlier"] for row in rows] == [i == 3 for i in range(8)] and abs(rows[3]["residual"]) < math.log(2)


@pytest.mark.parametrize("smiles, cause", [("CC(=O)[O-].[Na+]", "salt"), ("CCN(CC)CC.Cl", "salt"),
                                           ("CC(=O)O[Na]", "salts"), ("C[N+](C)(C)C", "an ion")])
def test_salts_are_refused(mixenum, smiles, cause):
    assert cause in mixenum("check", write_study(mixenum, {"smiles": smiles}), status=2).stderr


def test_extraction_is_refused(mixenum):
    done = mixenum("check", mixenum.examples / "acetic-acid.yaml", "--set", "model=fitted", status=2)
    assert "cannot be used for extraction" in done.stderr


def test_atoms_left_over_suggest_the_fit(mixenum):
    done = mixenum("check", mixenum.examples / "clozapine.yaml", "--set", "model=unifac2", status=2)
    assert "left over" in done.stderr and "`model: fitted`" in done.stderr
    assert "`model: fitted`" in mixenum("groups", CAFFEINE).stderr


def test_untrained_solvents_are_left_out_unless_measured_or_asked_for(mixenum):
    def ranked(given=(), **keys):
        study = write_study(mixenum, {"smiles": CAFFEINE}, given, solvents=["ethanol", "pentane", "pyridine"],
                            max_size=1, **keys)
        mixenum("run", study, "-o", "out.h5", "--force")
        shown = mixenum.json("show", "out.h5")
        return {row["solvents"][0]: "extrapolated" in row["marks"] for row in shown["blends"]}, " ".join(shown["notes"])
    rows, notes = ranked()
    assert rows == {"ethanol": False, "pentane": False} and "1 solvent outside the trained range is left out" in notes
    assert ranked(extrapolate=True)[0] == {"ethanol": False, "pentane": False, "pyridine": True}
    assert ranked([({"pyridine": 1}, 298.15, -4)])[0] == {"ethanol": False, "pentane": False, "pyridine": False}


def test_coverage_is_that_of_the_training(load):
    tiers = SOURCE.parent / "shared/fitted/solvent-tiers.csv"
    if not tiers.exists():
        pytest.skip("there is no ../shared/fitted")
    study = load("clozapine", "select=", "objective=", "extrapolate=true")
    with open(tiers, newline="") as table:
        assert {solvent["name"]: solvent.get("coverage", "trained") for solvent in study["solvents"]} == {
            row["name"]: row["tier"] for row in csv.DictReader(table)}
