"""`solute.measured` as a table, and the table of points that `evaluate` reads."""
import json

import pytest

IBUPROFEN, ETHANOL, WATER = 206.285, 46.069, 18.015  # g/mol


def read(load, table, study="ibuprofen", *overrides):
    load.write("lab.csv", table)
    return load(study, "solute.measured=lab.csv", *overrides)["measured"]


def density(mixenum, name):
    return next(row["density"] for row in mixenum.json("solvents") if row["name"] == name) / 1000


@pytest.mark.parametrize("heading, cell, grams_per_ml", [
    ("", "100 mg/mL", 0.1), (" (g/L)", "100", 0.1), (" [mg/ml]", "0.1 g/mL", 0.1), ("", "100 mg/mL solvent", 0.1),
    (" / mol/L", "0.5", IBUPROFEN / 2000), (" (M)", "0.5", IBUPROFEN / 2000), ("", "500 mM", IBUPROFEN / 2000),
    (" (mg/mL solution)", "100", 0.1 / (1 - 0.1 / 1.25))])
def test_units_by_volume(load, mixenum, heading, cell, grams_per_ml):
    point, = read(load, f"solvent,solubility{heading}\nethanol,{cell}\n")
    ratio = grams_per_ml / IBUPROFEN * ETHANOL / density(mixenum, "ethanol")
    assert point["mole_fraction"] == pytest.approx(ratio / (1 + ratio), rel=1e-4)


def test_a_spreadsheet_with_blends_and_temperatures(load, mixenum):
    table = ("Screen of batch 7;;;;\r\n\r\nSolubility (g/kg);Solvents;T (°C);Blend (vol%);Operator\r\n"
             "1119,4;EtOH;27;;AB\r\n250;ethanol + water;40;70 30;AB\r\n;acetone;25;;AB\r\n").encode("cp1252")
    pure, blend = read(load, table)
    assert (pure["temperature"], blend["temperature"]) == pytest.approx((300.15, 313.15))
    assert pure["mole_fraction"] == pytest.approx(0.2, rel=1e-4)
    ethanol, water = 70 * density(mixenum, "ethanol") / ETHANOL, 30 * density(mixenum, "water") / WATER
    assert blend["blend"][0]["fraction"] == pytest.approx(ethanol / (ethanol + water), rel=1e-4)
    assert "lab.csv:6: acetone has no solubility" in load.warnings and "Operator" in load.warnings


@pytest.mark.parametrize("heading", ["Solubility at 40 C (mg/mL)", '"Solubility (mg/mL, 40 °C)"',
                                     "solubility [g/L] @ 313.15 K"])
def test_a_temperature_in_the_heading_counts(load, heading):
    assert read(load, f"solvent,{heading}\nethanol,900\n")[0]["temperature"] == pytest.approx(313.15)
    load.write("lab.csv", f"solvent,{heading},T\nethanol,900,25 C\n")
    assert "says otherwise" in load.refusal("ibuprofen", "solute.measured=lab.csv")


@pytest.mark.parametrize("study", ["ibuprofen", "clozapine"])
@pytest.mark.parametrize("cell, sign", [("<0.1", "<"), (">100", ">"), ("< 0.1 mg/mL", "<"), ("≥100", ">")])
def test_a_limit_is_never_a_value(load, mixenum, study, cell, sign):
    def predict(rows):
        points = read(load, "solvent,solubility (mg/mL)\nethanol,80\n" + rows, study)
        shown = mixenum.json("evaluate", f"{study}.yaml", "clozapine-points.csv", "--set", "solute.measured=lab.csv")
        return points, [point["solubility"] for point in shown["points"]]
    without, (points, values) = predict("")[1], predict(f"toluene,{cell}\n")
    assert points[1]["limit"] == sign and "lab.csv:3: the solubility in toluene is only a limit" in load.warnings
    assert values == pytest.approx(without, rel=1e-5)


@pytest.mark.parametrize("rows, cause", [
    ("ethanol,,,5-10", "lab.csv:2"), ("ethanol,,,~5", "lab.csv:2"), ("ethanol,,,soluble", "lab.csv:2"),
    ("ethanol,,,0", "limit of detection"), ("ethanol,,,<5", "not a limit"), ("ethanol,,25,5", "looks like Celsius"),
    ("ethanol + water,,,5", "need their amounts"), ("ethanl,,,5", "did you mean"), ("ethanol,,,5 %", "is a percentage"),
    ("ethanol,,400,5", "melts at"), ("ethanol + water,1 2 3,,5", "lab.csv:2")])
def test_rows_that_cannot_be_used(load, rows, cause):
    load.write("lab.csv", f"solvent,blend,temperature,solubility (mg/mL)\n{rows}\n")
    assert cause in load.run("ibuprofen", ["solute.measured=lab.csv"], 2).stderr


@pytest.mark.parametrize("model", ["unifac", "fitted"])
@pytest.mark.parametrize("measured", ["{ethanol: 0.2}", "lab.csv"])
def test_a_measurement_keeps_its_temperature(load, mixenum, model, measured):
    load.write("lab.csv", "solvent,solubility\nethanol,0.2\n")
    load.edit("ibuprofen.yaml", lambda text: text.replace("  melting", f"  measured: {measured}\n  melting"))
    options = ["--set", f"model={model}", "--set", "temperature=285"]
    load.write("points.csv", "solvent,temperature\nethanol,300\nethanol,\n")
    there, here = mixenum.json("evaluate", "ibuprofen.yaml", "points.csv", *options)["points"]
    assert there["solubility"] == pytest.approx(0.2, rel=1e-6 if model == "unifac" else 0.03)
    assert here["temperature"] == 285 and here["solubility"] < 0.16
    solved = mixenum.json("solve", "ibuprofen.yaml", "ethanol", *options)
    assert solved["objective"] == pytest.approx(here["solubility"], rel=1e-6)


def test_columns_name_the_measurements_headings_and_bind_no_points(load, mixenum):
    load.write("lab.csv", "Medium,Result (mol%),T\nethanol,20,\n")
    options = ["--set", "solute.measured=lab.csv", "--set", "columns={solvents: Medium, solubility: Result (mol%)}"]
    done = mixenum("evaluate", "ibuprofen.yaml", "lab.csv", *options, "--format", "json")
    point, = json.loads(done.stdout)["points"]
    assert (point["solubility"], point["measured"]) == pytest.approx((0.2, 0.2))
    assert done.stderr.count("lab.csv:2: this row has no temperature, so it is taken at 300 K") == 1
    assert len(mixenum.json("evaluate", "ibuprofen.yaml", "clozapine-points.csv", *options)["points"]) == 4


def test_points_keep_their_order_and_say_why_one_is_empty(load, mixenum):
    load.write("points.csv", "solvents,blend,temperature,solubility\nwater + ethanol,0.3 0.7,,0.1\n"
                             "perfluorohexane,,,\nethanol,,360,\nheptane + water,0.5 0.5,,<0.01\n")
    done = mixenum("evaluate", "ibuprofen.yaml", "points.csv", "--format", "json")
    blend, lacking, molten, split = json.loads(done.stdout)["points"]
    assert (blend["solvents"], blend["blend"], blend["measured"]) == (["water", "ethanol"], [0.3, 0.7], 0.1)
    assert blend["solubility"] > 0 and blend["low"] is None and blend["marks"] == []
    assert lacking["solubility"] is None and "points.csv:3: no solubility in perfluorohexane" in done.stderr
    assert molten["solubility"] is None and "points.csv:4" in done.stderr
    assert "unstable" in split["marks"] and "measured" not in split and split["measured_below"] == 0.01
    assert "no solid solute" in mixenum("evaluate", "acetic-acid.yaml", "points.csv", status=2).stderr
