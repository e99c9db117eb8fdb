"""The accuracy benchmark, on made-up measurements whose errors are known."""
import importlib
import math

import pytest

BENZOIC_ACID = "OC(=O)c1ccccc1"
SOLVENTS = ["CCO", "CC(C)=O", "CCOC(C)=O", "Cc1ccccc1", "CCCCCCC", "CC#N"]
MELTING = {"smiles": BENZOIC_ACID, "melting_point": 395.55, "enthalpy_of_fusion": 18000}


@pytest.fixture
def accuracy(mixenum, monkeypatch):
    monkeypatch.syspath_prepend(mixenum.source / "jobs/bench")
    monkeypatch.chdir(mixenum.folder)
    return importlib.import_module("accuracy")


@pytest.mark.heavy
def test_the_models_own_answers_have_no_error(accuracy):
    exact = {(BENZOIC_ACID, solvent): value
             for (solvent,), value in accuracy.solve("unifac", 298.15, MELTING, SOLVENTS).items()}
    assert 10 ** exact[BENZOIC_ACID, "CC(C)=O"] == pytest.approx(0.168280, abs=1e-6)
    found = accuracy.predict("unifac", [MELTING], exact)
    assert accuracy.error(found.from_melting, exact, found.from_melting) == "0.00 (6)"
    assert accuracy.error(found.from_one, exact, found.from_one) == "0.00 (5)"
    doubled = {pair: value + math.log10(2) for pair, value in exact.items()}
    assert accuracy.error(found.from_melting, doubled, exact) == "0.30 (6)"
    assert accuracy.rank_correlation(exact, {pair: -value for pair, value in exact.items()}) == "-1.00 (1)"


@pytest.mark.heavy
def test_maxima_are_judged_against_the_better_pure_solvent(accuracy):
    def series(other, middle):
        return [{"solute": "acid", "smiles1": "CCOC(C)=O", "smiles2": other, "T": 298.15, "mole_fraction1": fraction,
                 "log10_x": math.log10(x)} for fraction, x in [(0, 0.05), (0.5, middle), (1, 0.126)]]
    cases = [series("CCO", 0.15), series("CCO", 0.13), series("CCCCCCC", 0.15), series("CCP", 0.15)]
    verdicts = accuracy.judge_maxima("unifac", {"acid": BENZOIC_ACID}, cases)
    assert verdicts == [(True, True), (True, False), (False, True)]


def test_ties_share_their_rank(accuracy):
    assert accuracy.ranks([3.0, 1.0, 3.0 + 1e-12, 2.0]) == [3, 0.5, 3, 1.5]
