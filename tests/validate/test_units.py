"""A unit in a claims table is obeyed or refused."""
import pytest

SOLVENTS = "chloroform + methanol + water"
MASSES = [119.38, 32.04, 18.015]


@pytest.fixture(scope="module")
def results(module_mixenum):
    for objective in "mole_fraction", "g_per_kg", "mg_per_ml":
        module_mixenum("run", module_mixenum.examples / "ibuprofen.yaml", "--set", f"objective={objective}",
                       "--set", "solvents=[chloroform, methanol, water]", "-o", f"{objective}.h5")
    return module_mixenum.folder


def compare(mixenum, results, text, objective="mole_fraction", status=0):
    (mixenum.folder / "claims.csv").write_text(text, encoding="utf-8")
    arguments = ["compare", results / f"{objective}.h5", "claims.csv"]
    return mixenum(*arguments, status=2).stderr if status == 2 else mixenum.json(*arguments, status=status)["claims"]


@pytest.mark.parametrize("headings, cells", [
    ("objective,blend (wt%)", "0.336141,93.52 5.72 0.76"),
    ("objective,Blend [wt %]", "0.336141,93.52% 5.72% 0.76%"),
    ("objective (-),blend (mass fraction)", "0.336141,0.9352 0.0572 0.0076"),
    ("objective,blend (g)", "0.336141,467.6 28.6 3.8"),
    ("objective,blend", "0.336141,0.4676 kg 28.6 g 0.0038 kg"),
    ("objective,blend", "0.336141,93.52wt% 5.72wt% 0.76wt%"),
    ("objective,blend", "0.336141,93.52 5.72 0.76 wt %"),
    ("objective,blend (wt%)", "33.6141%,78.03 17.79 4.18 mol%"),
    ("objective (mol%),blend (mole fraction)", "33.6141,0.7803 0.1779 0.0418"),
    ("objective (g/kg),blend (wt%)", "1049,93.52 5.72 0.76"),
    ("objective,blend (wt%)", "51.19 wt%,93.52 5.72 0.76"),
    ("objective,blend\n,mol%,wt%", "33.6141,93.52 5.72 0.76"),
])
def test_one_point_in_many_units(mixenum, results, headings, cells):
    claim, = compare(mixenum, results, f"solvents,{headings}\n{SOLVENTS},{cells}\n")
    moles = [mass / molar for mass, molar in zip([93.52, 5.72, 0.76], MASSES)]
    assert claim["blend"] == pytest.approx([amount / sum(moles) for amount in moles], abs=3e-4)
    assert (claim["verdict"], claim["objective"]) == ("confirmed", pytest.approx(0.336141, abs=2e-4))


def test_mass_follows_the_solvents_as_they_are_written(mixenum, results):
    claim, = compare(mixenum, results, "solvents,objective,blend (wt%)\nwater + MeOH + CHCl3,0.336141,0.76 5.72 93.52")
    assert claim["blend"][0] == pytest.approx(0.7803, abs=3e-4)


def test_the_mass_objective_takes_either_measure(mixenum, results):
    claims = compare(mixenum, results, "solvents,objective,max_size\nmethanol,1 g/kg,1\nchloroform,31.8334 mol%,1\n"
                     "chloroform,806.9,1\nchloroform,80.69 g/100 g,1", "g_per_kg", status=4)
    assert [claim["objective"] for claim in claims] == pytest.approx([1] + 3 * [806.9], rel=2e-4)
    assert [claim["evaluated_objective"] for claim in claims[1:]] == pytest.approx(3 * [806.9], rel=2e-4)
    assert "in place of %" in compare(mixenum, results, "solvents,objective\nwater,3%", "g_per_kg", status=2)


@pytest.mark.parametrize("objective", ["mole_fraction", "g_per_kg", "mg_per_ml"])
def test_an_objective_by_volume_is_converted(mixenum, results, objective):
    density = next(row["density"] for row in mixenum.json("solvents") if row["name"] == "chloroform") / 1000
    claims = compare(mixenum, results, f"solvents,objective,max_size\nchloroform,{806.9 * density:.1f} mg/mL,1\n"
                     "chloroform,806.9 g/kg,1\nchloroform,31.8334 mol%,1\nchloroform,1 g/L,1", objective, status=4)
    expected = {"mole_fraction": 0.318334, "g_per_kg": 806.9, "mg_per_ml": 806.9 * density}[objective]
    assert [claim["objective"] for claim in claims[:3]] == pytest.approx(3 * [expected], rel=2e-4)


@pytest.mark.parametrize("headings, cells, line, words", [
    ("objective,blend (gal%)", "0.3,90 9 1", 1, "'gal%'"),
    ("objective (g/gal),blend", "0.3,90 9 1", 1, "'g/gal'"),
    ("objective,max_size (K)", "0.3,3", 1, "'K'"),
    ("objective,blend by mass", "0.3,90 9 1", 1, "in brackets"),
    ("objective,blend,basis", "0.3,90 9 1,mass", 1, "is not read"),
    ("objective,blend", "0.3,90 9 1 pints", 2, "'pints'"),
    ("objective,blend", "0.3,90 wt% 9 mol% 1 wt%", 2, "mixes mass and moles"),
    ("objective,blend (g)", "0.3,90% 9% 1%", 2, "takes no %"),
    ("objective (g/kg),blend", "1049,", 2, "without a blend"),
    ("objective,blend", "120 wt%,90 9 1", 2, "that much solute"),
])
def test_other_units_are_refused(mixenum, results, headings, cells, line, words):
    message = compare(mixenum, results, f"solvents,{headings}\n{SOLVENTS},{cells}\n", status=2)
    assert f"claims.csv:{line}: " in message and words in message


def test_all_bad_rows_are_listed_at_once(mixenum, results):
    message = compare(mixenum, results, "solvents,objective,blend\nwatr,0.1,1\nwater,0.1,1\nwater,high,1\n"
                      "water + methanol,0.1,1\n", status=2)
    assert [line for line in range(1, 6) if f"claims.csv:{line}: " in message] == [2, 4, 5]
