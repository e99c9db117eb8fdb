"""Crystallisation through every command."""
import csv

import pytest
from support.runs import EXAMPLES, INFEASIBLE, OPTIMAL, assert_identical, columns

STUDY = EXAMPLES / "ibuprofen-crystallisation.yaml"
COOLING = ["--set", "addition=false", "--set", "min_solvent_use=1"]
ISOTHERMAL = ["--set", "final_temperature=318.15"]
THREE = ["--set", "solvents=[heptane, ethanol, acetone]"]
BEST_LOSS = 1 - 0.999904003


@pytest.fixture(scope="module")
def results(module_mixenum):
    module_mixenum("run", STUDY, "-o", "all.h5")
    return module_mixenum.folder / "all.h5"


def rows_of(mixenum, path):
    return {" + ".join(row["solvents"]): row for row in mixenum.json("show", path, "--top", 100)["blends"]}


@pytest.mark.parametrize("solver", ["ipopt", "screen", pytest.param("ipopt-only", marks=pytest.mark.heavy)])
def test_every_subset_matches_the_reference(mixenum, solver):
    mixenum("run", STUDY, "-o", "all.h5", "--solver", solver)
    with open(mixenum.source / "tests/reference/ibuprofen-crystallisation.csv", newline="") as table:
        expected = {row["solvents"]: 1 - float(row["objective"]) for row in csv.DictReader(table) if row["objective"]}
    rows = rows_of(mixenum, "all.h5")
    assert {name: 1 - row["objective"] for name, row in rows.items()} == pytest.approx(expected, rel=1e-5)
    assert {name: row["loss"] for name, row in rows.items()} == pytest.approx(expected, rel=1e-5)
    assert next(iter(rows)) == "water + acetone"
    assert list(columns(mixenum.folder / "all.h5")[1]["status"]) == [INFEASIBLE] + 7 * [OPTIMAL]


def test_ranks_and_shards_give_the_same_file(mixenum, results):
    for shard in range(2):
        mixenum("run", STUDY, "-o", f"{shard}.h5", "--shard", f"{shard}/2", ranks=2 if shard else None)
    mixenum("merge", "0.h5", "1.h5", "-o", "joined.h5")
    assert_identical(mixenum.folder / "joined.h5", results)


def test_gains_are_relative_to_the_loss(mixenum, results):
    rows = rows_of(mixenum, results)
    gains = {" + ".join(row["solvents"]): row["gain"] for row in mixenum.json("show", results, "--distinct")["blends"]}
    assert "water + ethanol + acetone" not in gains
    name = "water + ethanol + ethyl acetate"
    assert gains[name] == pytest.approx(1 - rows[name]["loss"] / rows["water + ethanol"]["loss"])


@pytest.mark.parametrize("solvents, options", [
    (["water", "ethanol", "ethyl acetate"], []), (["heptane"], COOLING), (["water", "acetone"], ISOTHERMAL)])
def test_the_recipe_balances(mixenum, solvents, options):
    answer = mixenum.json("solve", STUDY, *solvents, *options)

    def mass(steps, names):
        return sum(line["kilograms"] for line in answer["recipe"]
                   if line["step"] in steps and line["component"] in names)

    for name in ["ibuprofen", *solvents]:
        assert mass(["charge", "add"], [name]) == pytest.approx(mass(["crystals", "liquor"], [name]), rel=1e-6)
    assert mass(["crystals"], ["ibuprofen"]) == 1
    assert 1 / mass(["charge"], ["ibuprofen"]) == pytest.approx(answer["objective"], rel=1e-12)
    assert mass(["liquor"], solvents) == pytest.approx(answer["solvent_use"])
    assert (mass(["add"], solvents) == 0) == (options == COOLING)
    streams = {stream["stream"]: stream["components"][0] for stream in answer["streams"]}
    for step, stream in [("charge", "initial_solution"), ("liquor", "final_solution")]:
        share = mass([step], ["ibuprofen"]) / mass([step], ["ibuprofen", *solvents])
        assert share == pytest.approx(streams[stream]["mass_fraction"])


def test_solve_prints_the_recipe_and_what_limits_it(mixenum):
    text = mixenum("solve", STUDY, "water", "acetone").stdout
    for line in ["Charge: 1.0001 kg of ibuprofen, 34.274 g of water, 0.22855 kg of acetone", "318.15 K (45 C)",
                 "Add: 3.2372 kg of water\n", "Cool to 293.15 K (20 C)", "liquor: 0.0960", "min_solvent_use = 3.5",
                 "initial_solution_stability", "Warning: The straight path"]:
        assert line in text
    text = mixenum("solve", STUDY, "heptane").stdout
    assert "Warning" not in text and "initial_solution_stability" not in text


@pytest.mark.parametrize("solvents, options, reason", [
    (["water"], [], "exceeds max_solvent_use"),
    (["ethanol", "acetone"], COOLING, "below min_solvent_use"),
    (["heptane"], ISOTHERMAL, "nothing crystallises"),
    (["water", "heptane"], ["--set", "bounds={water: {min: 0.3, max: 0.8}}"], "splits into two liquids"),
    (["water", "ethanol"], ["--set", "limits={molar_mass: {min: 50}}"], "limits.molar_mass.min"),
])
def test_an_infeasible_subset_has_a_reason(mixenum, solvents, options, reason):
    answer = mixenum.json("solve", STUDY, *solvents, *options)
    assert answer["status"] == "infeasible" and reason in answer["reason"]


def test_bounds_and_limits_hold_at_the_end_only(mixenum):
    answer = mixenum.json("solve", STUDY, "water", "ethanol", "--set", "bounds={water: {min: 0.98}}")
    assert answer["blend"][0] == pytest.approx(0.98) and answer["streams"][0]["components"][0]["mole_fraction"] < 0.5
    answer = mixenum.json("solve", STUDY, "water", "ethanol", "--set", "bounds={ethanol: {min: 20 wt%}}")
    assert answer["mass_fractions"][1] == pytest.approx(0.2)


def test_select_asks_for_liquids_at_both_temperatures(mixenum):
    options = ["--set", "solvents=[water, tert-butanol, ethanol, dichloromethane]", "--set", "max_size=2"]
    assert mixenum.json("check", STUDY, *options, "--set", "select={liquid: true}")["solvents"] == 2


@pytest.mark.parametrize("options, cause", [
    (["final_temperature=330"], "final_temperature, 330 K, is above"),
    (["final_temperature=318.15", "addition=false"], "no cooling and no addition"),
    (["min_solvent_use=20"], "min_solvent_use 20 is above max_solvent_use 10"),
    (["max_solvent_use=0", "min_solvent_use=0"], "max_solvent_use must be above 0"),
    (["min_solvent_use=-1"], "min_solvent_use must be"),
    (["temperature=350"], "below the solute's melting point"),
    (["final_temperature=20"], "final_temperature"),
    (["solute={name: naphthalene, groups: 'ACH:8 AC:2', measured: {ethanol: 0.04}}"], "needs the melting data"),
    (["miscibility=none"], "is for solubility"),
])
def test_bad_input_names_its_cause(mixenum, options, cause):
    assert cause in mixenum("check", STUDY, *(word for key in options for word in ("--set", key)), status=2).stderr


@pytest.mark.parametrize("options, loss", [([], BEST_LOSS), (COOLING, 0.139780), (ISOTHERMAL, 3.08944e-4)])
def test_certify_and_search_prove_the_same_answer(mixenum, options, loss):
    mixenum("run", STUDY, *options, "-o", "all.h5", "--solver", "screen")
    proof = mixenum.json("certify", "all.h5")
    found = mixenum.json("search", STUDY, *options)
    assert proof["proved"] and found["proved"]
    best = max((size for size in proof["sizes"] if size["objective"]), key=lambda size: size["objective"])
    for answer in best, found:
        assert 1 - answer["objective"] == pytest.approx(loss, rel=1e-5)
        assert 0 <= answer["bound"] - answer["objective"] <= 1.0001e-4 * loss


@pytest.mark.heavy
@pytest.mark.parametrize("formulation, options", [
    ("big-m", []), ("hull", ["--products", "bilinear"]), ("restricted", ["--size", 1])])
def test_the_minlp_finds_an_optimum_that_no_split_limits(mixenum, formulation, options):
    study = [STUDY, *THREE, "--set", "max_size=2"]
    mixenum("run", *study, "-o", "all.h5")
    mixenum("gdp", *study, "--formulation", formulation, *options, "-o", "claim.csv")
    claim, = mixenum.json("compare", "all.h5", "claim.csv")["claims"]
    assert (claim["verdict"], claim["solvents"]) == ("confirmed", ["heptane"])
    assert claim["dilution"] == pytest.approx(1.96021, rel=1e-5)


@pytest.mark.heavy
def test_the_minlp_is_a_relaxation_and_says_so(mixenum):
    study = [STUDY, "--set", "solvents=[water, acetone]", "--set", "max_size=2"]
    answer = mixenum.json("gdp", *study, "--formulation", "restricted")
    assert 0.98 * BEST_LOSS < 1 - answer["objective"] < BEST_LOSS and not answer["solution_stable"]
    assert "no algebraic form" in mixenum("gdp", *study, "--formulation", "hull", "--export", "model.gms").stderr
