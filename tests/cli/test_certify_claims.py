"""`mixenum certify` claims only what it examined, trusts no field of a row, and keeps the stronger proof."""
import json
import math
import shutil
from decimal import Decimal

import h5py
import numpy
import pytest
from test_certify import best_objectives, check_proved, datasets, is_stored_as_proved, solved

NITRO_AMINO_ACID = {"name": "nitro amino acid", "groups": "ACH:4 ACNO2:1 ACCH2:1 CHNH2:1 COOH:1",
                    "melting_point": 490, "enthalpy_of_fusion": 30000}
FEW = {"exclude": ["butyl acetate", "cyclohexyl acetate", "dimethyl heptene", "tetramethyl hexane"], "max_size": 2}


def paraffin(length):
    return {"name": "paraffin", "groups": f"CH3:2 CH2:{length}", "melting_point": 347.15, "enthalpy_of_fusion": 25500}


@pytest.fixture(scope="module")
def originals(module_mixenum):
    return {"solubility": solved(module_mixenum, "ibuprofen"),
            "required": solved(module_mixenum, "ibuprofen", require=["water"], min_size=2),
            "extraction": solved(module_mixenum, "acetic-acid-paper", **FEW)}


@pytest.fixture
def results(originals, tmp_path):
    return shutil.copy(originals["solubility"], tmp_path)


def stored_proof(path):
    with h5py.File(path) as file:
        return dict(file["proof"].attrs), [dict(group.attrs) for group in file["proof"].values()]


def test_nothing_examined_is_nothing_proved(mixenum):
    path = solved(mixenum, "ibuprofen", solute=NITRO_AMINO_ACID, solvents=["water", "ethanol"], max_size=2)
    proof = mixenum.json("certify", path, status=4)
    assert (proof["proved"], proof["outside"], proof["open_subsets"]) == (False, 3, 0)
    assert [size["proved"] for size in proof["sizes"]] == [False, False]
    assert not is_stored_as_proved(path) and mixenum.json("show", path)["proved"] is False
    done = mixenum("certify", path, status=4)
    assert done.stdout.startswith("Nothing was examined: the solute itself holds")
    assert "nothing was examined" in done.stderr


def test_a_size_that_lies_wholly_outside_is_not_proved(mixenum):
    path = solved(mixenum, "acetic-acid", solvents=["diethyl ether", "N,N-dimethylformamide"], max_size=2)
    proof = mixenum.json("certify", path)
    assert [(size["proved"], size["outside"]) for size in proof["sizes"]] == [(True, 0), (False, 1)]
    assert "leaving out 1 subset that lacks" in mixenum("certify", path).stdout.splitlines()[0]


def test_an_unfinished_proof_counts_what_lies_outside(mixenum):
    path = solved(mixenum, "ibuprofen-100", "--keep", 1, max_size=2)
    proof = mixenum.json("certify", path, "--time-limit", "1e-6", status=4)
    assert [(size["open_subsets"], size["outside"]) for size in proof["sizes"]] == [(100, 0), (4941, 9)]
    first_line = mixenum("certify", path, "--time-limit", "1e-6", status=4).stdout.splitlines()[0]
    assert first_line.startswith("Not finished") and "leaving out 9 subsets" in first_line


def test_subsets_outside_are_not_listed_as_open(mixenum):
    path = solved(mixenum, "acetic-acid", solvents=["acetonitrile", "toluene", "MIBK"], max_size=2)
    proof = mixenum.json("certify", path, "--time-limit", "1e-6", status=4)
    assert (proof["outside"], proof["open_subsets"], len(proof["open"])) == (3, 3, 3)
    assert not any("acetonitrile" in subset["solvents"] for subset in proof["open"])


@pytest.mark.parametrize("sense", ["maximize", "minimize"])
def test_the_table_rounds_bounds_outwards(mixenum, sense):
    path = solved(mixenum, "ibuprofen", sense=sense)
    rows = [line.split() for line in mixenum("certify", path).stdout.splitlines()[3:]]
    for row, size in zip(rows, mixenum.json("certify", path)["sizes"], strict=True):
        margin = (Decimal(row[2]) / Decimal(size["bound"]) - 1) * (1 if sense == "maximize" else -1)
        assert 0 <= margin < 1e-5


def test_a_tie_goes_to_the_smaller_subset(mixenum):
    path = solved(mixenum, "ibuprofen", solvents=["o-xylene", "m-xylene", "p-xylene"])
    assert "no blend beats o-xylene, at" in mixenum("certify", path).stdout


@pytest.mark.parametrize("name, column, value", [
    ("required", "solvents", [0, 1]),
    ("solubility", "solvents", [0, 1]),
    ("solubility", "index", 0),
    ("solubility", "blend", [0.5, 0.5]),
    ("solubility", "blend_stable", False),
    ("solubility", "solution_stable", False),
    ("extraction", "solvent_flow", 1),
    ("extraction", "raffinate_flow", math.nan),
    ("extraction", "extract", [0.25] * 4),
    ("extraction", "raffinate", [0, 1, 0, 0]),
    ("extraction", "blend_stable", False),
], ids=str)
def test_every_field_of_a_best_row_is_rechecked(mixenum, originals, tmp_path, name, column, value):
    path = shutil.copy(originals[name], tmp_path)
    before = datasets(path)
    with h5py.File(path, "r+") as file:
        best = (numpy.nanargmin if name == "extraction" else numpy.nanargmax)(file["size_2/objective"][:])
        file["size_2"][column][best] = value
    done = mixenum("certify", path)
    assert done.stderr.count("so it was solved again") == 1 and is_stored_as_proved(path)
    for key, restored in datasets(path).items():
        if not key.endswith(("/solver", "/iterations")):
            numpy.testing.assert_allclose(restored.astype(float), before[key].astype(float), rtol=1e-4, err_msg=key)


def test_a_real_point_that_lacks_a_required_solvent_is_replaced(mixenum, originals, tmp_path):
    path = shutil.copy(originals["required"], tmp_path)
    optima = best_objectives(path)
    with h5py.File(originals["solubility"]) as source, h5py.File(path, "r+") as file:
        row, best = numpy.nanargmax(source["size_2/objective"][:]), numpy.nanargmax(file["size_2/objective"][:])
        for name in ("solvents", "objective", "blend"):
            file["size_2"][name][best] = source["size_2"][name][row]
    done = mixenum("certify", path, "--format", "json")
    assert "lacks a required solvent" in done.stderr
    check_proved(json.loads(done.stdout), optima)


def test_a_row_that_only_claims_to_tie_with_the_best_is_replaced(mixenum, results):
    with h5py.File(results, "r+") as file:
        objective = file["size_1/objective"]
        truth, best = objective[:], numpy.nanargmax(objective[:])
        objective[best + 1] = truth[best]
    mixenum("certify", results)
    assert datasets(results)["size_1/objective"] == pytest.approx(truth, rel=1e-6)


def test_the_stronger_proof_stays(mixenum, results):
    mixenum("certify", results, "--gap", "1e-3")
    mixenum("certify", results, "--gap", "1e-6")
    strong = stored_proof(results)
    assert strong[0]["gap"] == 1e-6
    assert "keeps its earlier proof" in mixenum("certify", results, "--gap", "0.9").stderr
    mixenum("certify", results, "--gap", "1e-8", "--time-limit", "1e-6", status=4)
    assert stored_proof(results) == strong


@pytest.mark.parametrize("keys", [
    {"solvents": ["water"], "sense": "minimize"},
    {"solvents": ["water"], "objective": "g_per_kg"},
    {"solvents": ["water", "ethylene glycol", "glycerol"], "sense": "minimize", "objective": "g_per_kg"},
], ids=str)
def test_a_solubility_below_the_reach_of_intervals_is_proved(mixenum, keys):
    path = solved(mixenum, "ibuprofen", solute=paraffin(400), max_size=len(keys["solvents"]), **keys)
    enumerated = best_objectives(path, numpy.nanmin)
    with h5py.File(path, "r+") as file:
        file["size_1/objective"][0] = numpy.nan
    proof = mixenum.json("certify", path, timeout=60)
    assert proof["proved"] and 0 < proof["objective"] < 1e-170
    assert [size["objective"] for size in proof["sizes"]] == pytest.approx(enumerated, rel=1e-4, abs=0)


def test_a_solubility_below_the_reach_of_doubles_is_not_called_infeasible(mixenum):
    path = solved(mixenum, "ibuprofen", solute=paraffin(900), solvents=["water"], max_size=1)
    assert "too near 0 for double precision" in mixenum("certify", path, status=4, timeout=60).stderr
