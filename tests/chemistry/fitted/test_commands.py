"""A fitted solute in every command."""
import csv
import html
import io
import re
import shutil

import pytest

FEW = ["--set", "select=", "--set", "solvents=[ethanol, acetone, DMSO, MTBE, heptane, water]"]


@pytest.fixture(scope="module")
def fitted(module_mixenum):
    for path in module_mixenum.examples.glob("clozapine*"):
        shutil.copy(path, module_mixenum.folder)
    module_mixenum.best = module_mixenum.json("run", "clozapine.yaml", *FEW, "-o", "out.h5", ranks=2)["best"]
    return module_mixenum


def evaluate(mixenum, study, solvents, blend, temperature):
    (mixenum.folder / "points.csv").write_text(
        f"solvents,blend,temperature\n{' + '.join(solvents)},{' '.join(map(repr, blend))},{temperature}\n")
    return mixenum.json("evaluate", study, "points.csv")["points"][0]


def test_a_stored_fit_gives_the_interval_of_a_fresh_one(fitted):
    best = fitted.best
    assert best["size"] == 2 and best["low"] < best["objective"] < best["high"]
    point = evaluate(fitted, "clozapine.yaml", best["solvents"], best["blend"], 298.15)
    assert (point["mg_per_ml"], point["g_per_kg"]) == pytest.approx((best["objective"], best["g_per_kg"]), rel=1e-5)
    per_ratio = point["mg_per_ml"] * (1 - point["solubility"]) / point["solubility"]
    assert [per_ratio * point[end] / (1 - point[end]) for end in ("low", "high")] == pytest.approx(
        [best["low"], best["high"]], rel=1e-5)
    row = next(csv.DictReader(io.StringIO(fitted("show", "out.h5", "--format", "csv").stdout)))
    assert list(row)[-3:] == ["low", "high", "marks"] and float(row["low"]) == best["low"]


@pytest.mark.parametrize("solver", ["ipopt", "screen", "ipopt-only"])
def test_the_solvers_agree(fitted, solver):
    solved = fitted.json("solve", "clozapine.yaml", *FEW, *fitted.best["solvents"], "--solver", solver)
    for field in "objective", "low", "high":
        assert solved[field] == pytest.approx(fitted.best[field], rel=1e-4)


def test_both_proofs_hold_the_best(fitted):
    for proof in fitted.json("certify", "out.h5"), fitted.json("search", "clozapine.yaml", *FEW):
        assert proof["proved"] and proof["objective"] == pytest.approx(fitted.best["objective"], rel=1e-4)
        assert fitted.best["objective"] <= proof["bound"]


@pytest.mark.parametrize("options", [[], ["--shortlist", 2]])
def test_a_search_gives_intervals(fitted, options):
    rows = list(csv.DictReader(io.StringIO(fitted("search", "clozapine.yaml", *FEW, *options, "--format=csv").stdout)))
    assert float(rows[0]["low"]) == pytest.approx(fitted.best["low"], rel=1e-3)
    assert all(float(row["low"]) < float(row["objective"]) < float(row["high"]) for row in rows)


@pytest.mark.parametrize("formulation", ["big-m", "hull", "restricted"])
def test_the_minlp_has_the_same_model(fitted, formulation):
    pair = f"solvents=[{', '.join(fitted.best['solvents'])}]"
    fitted("gdp", "clozapine.yaml", "--set", pair, "--formulation", formulation, "-o", "claims.csv", "--force")
    assert "confirmed" in fitted("compare", "out.h5", "claims.csv").stdout


def test_a_small_maximum_names_the_measurement_that_settles_it(fitted):
    shown = fitted("show", "out.h5").stdout
    asked = re.search(r"To settle it, measure the solubility in (\d+) wt% acetone \+ (\d+) wt% DMSO at 298.15 K", shown)
    assert asked and "likely" not in shown
    for middle, verdict in ("900 mg/mL", "such a maximum is likely"), ("300 mg/mL", "rests on the measurements"):
        (fitted.folder / "more.csv").write_text("solvents,blend,solubility\nDMSO,,180 mg/mL\nacetone,,88 mg/mL\n"
                                                f"acetone + DMSO,{asked[1]} {asked[2]} wt%,{middle}\n")
        assert verdict in fitted("solve", "clozapine.yaml", "--set=solute.measured=more.csv", "DMSO", "acetone").stdout


def test_the_report_plots_the_fit_and_gives_intervals(fitted):
    fitted("report", "out.h5", "-o", "out.html")
    page = html.unescape((fitted.folder / "out.html").read_text())
    figure = re.search(r"solvents,blend,temperature \(K\),limit,measured,fitted,low,high\n(?:.*\n){3}", page)[0]
    rows = list(csv.DictReader(io.StringIO(figure)))
    assert [row["solvents"] for row in rows] == ["ethanol", "acetone", "water"]
    assert all(float(row["low"]) < float(row["measured"]) < float(row["high"]) for row in rows)
    assert "90% low" in page and f"interval of its solubility is {fitted.best['low']:.3g} to" in page


def test_a_crystallisation_is_proved_and_follows_the_fit(fitted):
    study, few = "clozapine-crystallisation.yaml", ["--set", "solvents=[ethanol, water]"]
    best = fitted.json("run", study, *few, "-o", "batch.h5")["best"]
    start = evaluate(fitted, study, best["solvents"], best["initial_blend"], 323.15)
    end = evaluate(fitted, study, best["solvents"], best["blend"], 278.15)
    assert (start["solubility"], end["solubility"], end["low"], end["high"]) == pytest.approx(
        (best["initial_solubility"], best["final_solubility"], best["low"], best["high"]), rel=1e-5)
    assert fitted.json("certify", "batch.h5")["proved"]
    fitted("gdp", study, *few, "--formulation", "hull", "-o", "batch.csv")
    assert "confirmed" in fitted("compare", "batch.h5", "batch.csv").stdout
