"""`mixenum certify` on extraction studies, honest and tampered with."""
import shutil

import h5py
import numpy
import pytest
from test_certify import best_objectives, is_stored_as_proved, remove_rows, set_status, solved

PAPER_OPTIMA = [2.32027135, 2.22986312, 2.23051148]
# Without these, the solvents of the optima are left, and one more so that each size has a runner-up.
OTHERS = ["butyl acetate", "cyclohexyl acetate", "dimethyl heptene", "tetramethyl hexane"]
FEED_WITH_ETHANOL = [{"name": "water", "role": "carrier", "fraction": 0.925, "groups": "H2O:1"},
                     {"name": "ethanol", "fraction": 0.05, "groups": "CH3:1 CH2:1 OH(P):1"},
                     {"name": "acetic acid", "role": "solute", "fraction": 0.025, "groups": "CH3:1 COOH:1"}]


@pytest.fixture(scope="module")
def original(module_mixenum):
    return solved(module_mixenum, "acetic-acid-paper", exclude=OTHERS)


@pytest.fixture
def results(original, tmp_path):
    return shutil.copy(original, tmp_path)


def check_proved(proof, optima, gap=1e-4, tolerance=1e-6):
    assert proof["proved"] is True and proof["open"] == [] and proof["assumptions"] is None
    assert [size["objective"] for size in proof["sizes"]] == pytest.approx(optima, abs=tolerance)
    for size in proof["sizes"]:
        assert 0 < size["objective"] - size["bound"] <= gap * abs(size["objective"])


@pytest.mark.parametrize("example, keys, optima", [
    ("acetic-acid-paper", {}, [2.32027, 2.22986, 2.23051]),
    ("acetic-acid-paper", {"min_fraction": 0.01, "exclude": OTHERS}, [2.32027, 2.22986, 2.23420]),
    ("acetic-acid-paper", {"min_fraction": 0.01, "exclude": ["heptanol", "pentanol"]}, [2.32027, 2.32648, 2.33551]),
    ("acetic-acid", {}, [2.30660, 2.21875, 2.21919]),
], ids=["B1-B3", "B4", "C1-C3", "published-parameters"])
def test_the_cases_of_the_paper(mixenum, example, keys, optima):
    path = solved(mixenum, example, **keys)
    check_proved(mixenum.json("certify", path), optima, tolerance=1e-5)
    assert is_stored_as_proved(path)


def test_a_tight_gap(mixenum, results):
    check_proved(mixenum.json("certify", results, "--gap", "1e-7"), PAPER_OPTIMA, gap=1e-7)


@pytest.mark.parametrize("keys", [
    {"weights": {"solvent_flow": 0.1, "extract_carrier": 5, "extract_solute": 0}},
    {"weights": {"solvent_flow": 0.01, "extract_carrier": 0, "extract_solute": 10}},
    {"max_raffinate_solvent": 0.002},
    {"min_raffinate_carrier": 0.995},
    {"max_raffinate_solute": 0.015},
    {"min_fraction": 0, "min_mixer_fraction": 0},
    {"min_mixer_fraction": 0.15},
    {"bounds": {"hexanone": {"max": 0.6}, "pentanol": {"min": 0.3, "max": 0.3}}},
    {"feed": FEED_WITH_ETHANOL},
    {"limits": {"molar_mass": {"min": 99.5}}},
    {"bounds": {"hexanone": {"max": "60 wt%"}}},
], ids=lambda keys: str(keys)[:70])
def test_every_study_key(mixenum, keys):
    """Each key moves the optimum, so a proof that ignored it would not close, or would close too soon."""
    path = solved(mixenum, "acetic-acid-paper", exclude=OTHERS, min_size=3, **keys)
    optimum, = best_objectives(path, numpy.nanmin)
    assert abs(optimum - PAPER_OPTIMA[2]) > 5e-4
    with h5py.File(path, "r+") as file:
        tamper(file["size_3"], "removed")
    check_proved(mixenum.json("certify", path), [optimum], tolerance=1e-4 * abs(optimum))


@pytest.mark.parametrize("example, solvents", [("acetic-acid-paper", {"require": ["pentanol"], "max_size": 1}),
                                               ("acetic-acid", {"solvents": ["ethanol", "methanol"], "max_size": 2})],
                         ids=["vanishing-raffinate", "one-liquid"])
def test_infeasibility_is_proved(mixenum, example, solvents):
    proof = mixenum.json("certify", solved(mixenum, example, **solvents))
    assert (proof["proved"], proof["objective"]) == (True, None)


def tamper(group, how):
    objective = group["objective"][:]
    best, worst = numpy.nanargmin(objective), numpy.nanargmax(objective)
    if how == "removed":
        remove_rows(group, [best])
    elif how == "all removed":
        remove_rows(group, range(len(objective)))
    elif how == "impostor":
        group["objective"][worst] = 1
    elif isinstance(how, float):
        group["objective"][best] *= how
    else:
        set_status(group, best, how)


@pytest.mark.parametrize("how", ["removed", "all removed", 1.1, 1.0002, 0.99995, "impostor", "infeasible", "failed"])
def test_a_tampered_file_gets_the_true_optimum(mixenum, results, how):
    with h5py.File(results, "r+") as file:
        for size in (1, 2, 3):
            tamper(file[f"size_{size}"], how)
    check_proved(mixenum.json("certify", results), PAPER_OPTIMA)
    assert best_objectives(results, numpy.nanmin) == pytest.approx(PAPER_OPTIMA, abs=1e-6)


def test_under_mpi(mixenum, results):
    with h5py.File(results, "r+") as file:
        tamper(file["size_3"], "removed")
    check_proved(mixenum.json("certify", results, ranks=3), PAPER_OPTIMA)


def test_the_time_limit_leaves_a_valid_bound(mixenum, results):
    with h5py.File(results, "r+") as file:
        tamper(file["size_3"], "removed")
    proof = mixenum.json("certify", results, "--time-limit", "1e-6", status=4)
    assert proof["proved"] is False and not is_stored_as_proved(results)
    for size, optimum in zip(proof["sizes"], PAPER_OPTIMA):
        assert size["bound"] <= optimum


@pytest.mark.parametrize("limits, feasible", [({"min": 85}, False), ({"max": 75}, True)])
def test_limits_hold_where_the_feed_splits_by_itself(mixenum, limits, feasible):
    feed = [{"name": "benzene", "role": "solute", "fraction": 0.2},
            {"name": "water", "role": "carrier", "fraction": 0.8}]
    path = solved(mixenum, "acetic-acid", feed=feed, solvents=["acetone", "MTBE"], min_size=2, max_size=2,
                  min_fraction=0.3, min_mixer_fraction=0, limits={"molar_mass": limits})
    proof = mixenum.json("certify", path)
    assert proof["proved"] and (proof["objective"] is not None) == feasible
