"""`select`, `limits`, and fractions by mass."""
import random

import pytest

PRICED = ("name,price (EUR/kg),source,flash point (C),Boiling point (°C)\n"
          "water,0.001,natural,,100\nethanol,1.1,bio,13,\nacetone,1.4,fossil,-20,56\ntoluene,0.9,Fossil,4,111\n"
          "chloroform,n/a,,,20\n")


@pytest.fixture
def priced(load):
    load.write("priced.csv", PRICED)
    load.edit("ibuprofen.yaml", lambda text: text.replace("ibuprofen-solvents.csv", "priced.csv"))
    return load


@pytest.mark.parametrize("select, names", [
    ("{price: {max: 1.1}}", "water ethanol toluene"),
    ("{Price: {min: 1 EUR/kg}}", "ethanol acetone"),
    ("{price: [0.9]}", "toluene"),
    ("{source: [fossil, bio]}", "ethanol acetone toluene"),
    ("{source: natural}", "water"),
    ("{flash_point: {min: 275 K}}", "ethanol toluene"),
    ("{flash_point: {min: 10}}", "ethanol"),
    ("{boiling_point: {min: 70 C, max: 373.15}}", "water ethanol"),
    ("{ich_class: [3]}", "ethanol acetone"),
    ("{ich_class: {min: 2}, molar_mass: {min: 90 g/mol}}", "toluene chloroform"),
    ("{chem21: [highly hazardous]}", "chloroform"),
    ("{chem21: {max: recommended}}", "water ethanol acetone"),
    ("{melting_point: {min: 0 C}}", "water"),
    ("{liquid: true}", "water ethanol acetone toluene"),
    ("{liquid: false}", "water ethanol acetone toluene chloroform"),
])
def test_select(priced, select, names):
    assert priced.names("ibuprofen", f"select={select}") == names.split()


@pytest.mark.parametrize("table", ["name,price (EUR/kg)\nwater,€0.5\nethanol,€2\n",
                                   "name;price\nwater;0,5 €\nethanol;2 €\n",
                                   "name,price\n,€/kg\nwater,0.5\nethanol,2\n"])
def test_prices_formatted_as_money(priced, table):
    priced.write("priced.csv", table)
    assert priced.names("ibuprofen", "select={price: {max: 1 EUR}}") == ["water"]
    priced.write("priced.csv", table + ("acetone;$1\n" if ";" in table else "acetone,$1\n"))
    assert "'$1' is not a number in" in priced.refusal("ibuprofen", "select={price: {max: 1}}")


def test_solvents_without_a_value_are_counted(priced):
    priced("ibuprofen", "limits={flash_point: {min: 0}}")
    assert "2 solvents have no value for flash_point, and are left out: water; chloroform" in priced.warnings


@pytest.mark.parametrize("setting, cause", [
    ("select={pirce: {max: 1}}", "unknown property 'pirce'"),
    ("select={price: {max: 1 USD/kg}}", "has the unit EUR/kg"),
    ("select={price: {min: 2, max: 1}}", "min 2 is above max 1"),
    ("select={price: {max: 0}}", "select leaves none of the 5 solvents"),
    ("select={chem21: [fine]}", "chem21 is recommended, problematic"),
    ("select={boiling_point: {max: 80}}", "looks like Celsius"),
    ("select=[price]", "select takes properties"),
    ("limits={source: {max: 1}}", "column 'source'"),
    ("limits={price: {max: 0.0001}}", "no blend of these solvents can meet limits.price.max"),
    ("limits={price: 2}", "its keys are min and max"),
    ("bounds={water: {min: 60 wt%, max: 40 wt%}}", "min 60 wt% is above max 40 wt%"),
    ("bounds={water: {max: 0 wt%}}", "exclude it instead"),
    ("min_fraction=1 wt%", "takes a mole fraction"),
])
def test_refusals(priced, setting, cause):
    assert cause in priced.refusal("ibuprofen", setting)


def test_a_required_solvent_is_not_dropped_silently(priced):
    study = priced("ibuprofen", "require=[acetone]", "select={price: {max: 1}}")
    assert [solvent["name"] for solvent in study["solvents"] if solvent["required"]] == ["acetone"]


@pytest.mark.parametrize("row", ["water,100,", "diethylene glycol,245,"])
def test_bare_celsius_is_never_taken_for_kelvin(load, row):
    load.write("list.csv", f"name,bp,unifac\n{row}\nmine,400,CH3:2 CH2:7\n")
    study = load("ibuprofen", "solvents=list.csv")
    assert "looks like Celsius" in load.warnings and "boiling_point" not in study["solvents"][0]
    assert "list.csv:2: boiling_point" in load.refusal("ibuprofen", "solvents=list.csv", "select={liquid: true}")


def test_solids_and_gases_get_a_warning(load):
    load("ibuprofen", "solvents=[pentane, water, phenol]", "temperature=310")
    assert "1 solvent is boiling at 310 K and 1 atm (pentane)" in load.warnings
    assert "1 solvent is solid at 310 K and 1 atm (phenol)" in load.warnings
    assert load.names("ibuprofen", "solvents=[pentane, water, phenol]", "temperature=310",
                      "select={liquid: yes}") == ["water"]
    assert "1 atm" not in load.warnings


def test_limits_name_the_solvents_that_are_left(priced):
    study = priced("ibuprofen", "exclude=[water]", "limits={price: {min: 1, max: 1.2}}",
                   "bounds={toluene: {min: 10 wt%, max: 0.9}, water: {max: 5 wt%}}")
    assert study["limits"] == [{"property": 0, "min": 1}, {"property": 0, "max": 1.2}, {"solvent": 2, "min": 0.1}]
    assert [(solvent["properties"], solvent["max_blend"]) for solvent in study["solvents"]] == [
        ({"price": 1.1}, 1), ({"price": 1.4}, 1), ({"price": 0.9}, 0.9)]


def test_a_feed_by_mass_is_the_same_feed(load):
    draw = random.Random(1)
    masses = [part["molar_mass"] for part in load("acetic-acid")["fixed"]]
    for _ in range(5):
        x = draw.uniform(0.01, 0.3)
        share = 100 * x * masses[0] / (x * masses[0] + (1 - x) * masses[1])
        study = load("acetic-acid", f"feed.0.fraction={share:.12f} wt%", f"feed.1.fraction={100 - share:.12f} wt%")
        assert [part["fraction"] for part in study["fixed"]] == pytest.approx([x, 1 - x], rel=1e-11)


def test_a_feed_by_mass_must_be_whole(load):
    assert "mixes fractions" in load.refusal("acetic-acid", "feed.0.fraction=8 wt%")
    assert "sum to 0.98" in load.refusal("acetic-acid", "feed.0.fraction=8 wt%", "feed.1.fraction=90 wt%")


def test_the_class_3_example_ranks_by_mass(load, mixenum):
    classes = {row["name"]: row["ich_class"] for row in mixenum.json("solvents")}
    assert {classes[name] for name in load.names("ibuprofen-class-3")} == {3}
    options = ["run", "ibuprofen-class-3.yaml", "--solver", "screen", "--force", "-o", "out.h5"]
    by_mass = mixenum.json(*options)["best"]
    by_moles = mixenum.json(*options, "--set", "objective=mole_fraction")["best"]
    assert by_mass["objective"] == by_mass["g_per_kg"] > 1.01 * by_moles["g_per_kg"]
