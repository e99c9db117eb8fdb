"""`smiles` and `solute.measured`."""
import math

import pytest

IBUPROFEN = "CC(C)Cc1ccc(cc1)C(C)C(=O)O"
NO_MELTING = ["solute.melting_point=", "solute.enthalpy_of_fusion="]


def sets(*overrides):
    return [word for override in overrides for word in ("--set", override)]


def test_a_structure_gives_the_groups_everywhere(load):
    given = load("ibuprofen", "solvents=[ethanol, acetone]")
    load.write("list.csv", "SMILES\nCCO\nCC(C)=O\n")
    for solvents in ["list.csv", "[{name: a, smiles: OCC}, {smiles: 'CC(=O)C'}]"]:
        drawn = load("ibuprofen", "solute.groups=", f"solute.smiles={IBUPROFEN}", f"solvents={solvents}")
        for key in ["fixed", "solvents"]:
            assert [part["groups"] for part in drawn[key]] == [part["groups"] for part in given[key]]
    feed = load("acetic-acid", "feed.0.groups=", "feed.0.name=acid", "feed.0.smiles=CC(O)=O")["fixed"][0]
    assert feed["groups"] == load("acetic-acid")["fixed"][0]["groups"]


def test_given_groups_win_and_are_held_against_the_structure(load):
    assert load("ibuprofen", "solute.smiles=CCO")["fixed"] == load("ibuprofen")["fixed"]
    load("ibuprofen", "solute.smiles=CCO")
    assert "the formula of its SMILES" in load.warnings


@pytest.mark.parametrize("smiles, cause", [("C1CC", "ring"), ("'[Na+].[Cl-]'", "salt"), ("CP(C)C", "left over"),
                                           ("[O]", "quotation marks")])
def test_a_structure_that_cannot_be_used(load, smiles, cause):
    assert cause in load.refusal("ibuprofen", "solute.groups=", f"solute.smiles={smiles}")


def test_an_isotope_is_not_dropped_silently(load):
    load("ibuprofen", "solvents=[{name: heavy, smiles: '[2H]C(Cl)(Cl)Cl'}]")
    assert "heavy: isotopes are taken as the ordinary element" in load.warnings


def test_check_shows_the_groups_that_were_chosen(load, mixenum):
    chosen = sets("solute.groups=", f"solute.smiles={IBUPROFEN}", "max_size=1")
    assert "CH3:3 CH:1 ACH:4 ACCH2:1 ACCH:1 COOH:1" in mixenum("check", "ibuprofen.yaml", *chosen).stdout


@pytest.mark.parametrize("written", ["0.2", "20 mol%", "1119.4 g/kg", "1119.4 g/kg solvent", "528.17 g/kg solution",
                                     "52.817 wt%"])
def test_one_measurement_is_reproduced(load, mixenum, written):
    solved = mixenum.json("solve", "ibuprofen.yaml", "ethanol", *sets(*NO_MELTING, f"solute.measured.EtOH={written}"))
    assert solved["objective"] == pytest.approx(0.2, rel=5e-5)


def test_several_measurements_give_their_mean(load, mixenum):
    points = {"ethanol": 0.2, "heptane": 0.05, "toluene": 0.25}
    alone = {name: load("ibuprofen", *NO_MELTING, f"solute.measured.{name}={x}")["measured_ln_activity"]
             for name, x in points.items()}
    study = load("ibuprofen", *NO_MELTING, f"solute.measured={points}")
    mean = sum(alone.values()) / 3
    assert study["measured_ln_activity"] == pytest.approx(mean, abs=1e-8)
    assert [point["residual"] for point in study["measured"]] == pytest.approx(
        [value - mean for value in alone.values()], abs=1e-8)
    assert f"measured in heptane: x = 0.05, residual {alone['heptane'] - mean:+.3f}" in load.warnings
    solution = mixenum.json("solve", "ibuprofen.yaml", "acetone",
                            *sets(*NO_MELTING, f"solute.measured={points}"))["streams"][1]
    assert math.log(solution["components"][0]["activity"]) == pytest.approx(mean, abs=1e-6)


def test_a_measured_study_is_stored_and_proved(load, mixenum):
    best = mixenum.json("run", "ibuprofen.yaml", "-o", "out.h5", *sets(*NO_MELTING, "solute.measured.ethanol=0.1"))
    proof = mixenum.json("certify", "out.h5")
    assert proof["proved"] and mixenum.json("show", "out.h5")["best"]["objective"] == best["best"]["objective"]
    assert best["best"]["objective"] < 0.3


@pytest.mark.parametrize("measured, cause", [
    ("{water: 0.01}", "gives the solid an activity of"), ("{ethanol: 12}", "between 0 and 1"),
    ("{ethanol: 12 g/gal}", "cannot read 'g/gal'"), ("{ethanl: 0.1}", "did you mean"), ("0.1", "measured takes 1 to"),
    ("{ethanol: }", "empty value"), ("{perfluorohexane: 0.001}", "lacks an interaction parameter")])
def test_measurements_that_cannot_be_used(load, measured, cause):
    assert cause in load.refusal("ibuprofen", *NO_MELTING, f"solute.measured={measured}")


def test_check_says_what_the_complete_table_recovers(load, mixenum):
    options = ["check", "ibuprofen.yaml", *sets("solvents=library", "max_size=2")]
    published, complete = mixenum.json(*options), mixenum.json(*options, "--set", "model=unifac2")
    assert published["recoverable"] == published["missing_parameters"] - complete["missing_parameters"] > 0
    assert (published["predicted_pairs"], complete["recoverable"]) == (0, 0) and complete["predicted_pairs"] > 0


def test_check_names_a_pair_inside_the_solute_first(load, mixenum):
    printed = mixenum("check", "ibuprofen.yaml", "--set", "solute.groups=ACH:4 ACNO2:1 ACCH2:1 CHNH2:1 COOH:1").stdout
    assert printed.index("The solute itself has the main groups") < printed.index("Missing interaction")


def test_proofs_and_verdicts_say_what_is_predicted(load, mixenum):
    study = sets("model=unifac2", "solvents=[water, perfluorohexane]", "max_size=1")
    best = mixenum.json("run", "ibuprofen.yaml", "-o", "out.h5", *study)["best"]
    assert best["predicted"] and "rests on predicted parameters" in mixenum("certify", "out.h5").stdout
    assert mixenum.json("certify", "out.h5")["sizes"][0]["predicted"]
    load.write("claims.csv", f"solvents,objective\nperfluorohexane,{best['objective']}\n")
    assert "rests on predicted parameters" in mixenum("compare", "out.h5", "claims.csv").stderr
