"""The solvent library, as `mixenum solvents` lists it."""
import csv
import hashlib
import io
import json
import re
from collections import Counter
from pathlib import Path

import pytest

VALENCES = {"C": [4], "N": [3], "O": [2], "P": [3, 5], "S": [2, 4, 6], "F": [1], "Cl": [1], "Br": [1], "I": [1]}
MOLECULES = Path(__file__).resolve().parents[3] / "shared/molecules"
needs_handbooks = pytest.mark.skipif(not MOLECULES.exists(), reason="needs ../shared")
# As Tables 7 and 8 of the CHEM21 guide print them.
CHEM21 = {
    "recommended": "Water; MeOH; EtOH; i-PrOH; n-BuOH; t-BuOH; Ethylene glycol; Acetone; MEK; MIBK; Ethyl acetate; "
                   "i-PrOAc; n-BuOAc; Anisole; i-Butanol; i-Amyl alcohol; i-Butyl acetate; i-Amyl acetate; "
                   "Glycol diacetate; TAME; Dimethyl carbonate",
    "problematic": "Benzyl alcohol; Cyclohexanone; Methyl acetate; THF; Me-THF; Heptane; Cyclohexane; Me-cyclohexane; "
                   "Toluene; Xylenes; Chlorobenzene; Acetonitrile; DMPU; DMSO; Formic acid; Acetic acid; Ac2O; "
                   "1,3-Propane diol; Glycerol; γ-Valerolactone; Diethyl succinate; CPME; ETBE; D-Limonene; "
                   "Turpentine; p-Cymene; Ethylene carbonate; Propylene carbonate; Cyrene; Ethyl lactate; Lactic acid",
    "hazardous": "Diisopropyl ether; MTBE; 1,4-Dioxane; DME; Pentane; Hexane; DCM; DMF; DMAc; NMP; Sulfolane; "
                 "Methoxy-ethanol; Pyridine; TEA; TH-furfuryl alcohol",
    "highly hazardous": "Diethyl ether; Benzene; Chloroform; CCl4; DCE; HMPA; Nitromethane; Carbon disulfide",
}


@pytest.fixture(scope="module")
def library(module_mixenum):
    return module_mixenum.json("solvents")


def smiles_atoms(smiles):
    """Counts the atoms of a SMILES whose bracketed atoms carry no hydrogen."""
    atoms, bonds, branches, rings = [], Counter(), [], {}
    previous, order = None, 1
    for token in re.findall(r"\[.*?\]|Cl|Br|.", smiles):
        if token in "=#":
            order = 2 if token == "=" else 3
            continue
        other = None
        if token == "(":
            branches.append(previous)
        elif token == ")":
            previous = branches.pop()
        elif token in rings:
            other = rings.pop(token)
        elif token.isdigit():
            rings[token] = previous
        else:
            other, previous = previous, len(atoms)
            atoms.append(token)
        if other is not None:
            bonds.update({other: order, previous: order})
        order = 1
    assert not branches and not rings
    counts = Counter(atom.strip("[]+-").capitalize() for atom in atoms)
    for i, atom in enumerate(atoms):
        if atom == "c":
            counts["H"] += 3 - bonds[i]
        elif atom in VALENCES:
            counts["H"] += min(valence for valence in VALENCES[atom] if valence >= bonds[i]) - bonds[i]
    return +counts


def test_formulas_match_the_smiles(library):
    assert len(library) >= 200
    for solvent in library:
        formula = {element: int(count or 1) for element, count in re.findall(r"([A-Z][a-z]?)(\d*)", solvent["formula"])}
        assert smiles_atoms(solvent["smiles"]) == formula, solvent["name"]


def test_cas_check_digits_hold(library):
    for solvent in library:
        assert re.fullmatch(r"\d{2,7}-\d\d-\d", solvent["cas"])
        check, *digits = map(int, reversed(solvent["cas"].replace("-", "")))
        assert sum(place * digit for place, digit in enumerate(digits, 1)) % 10 == check, solvent["name"]


def test_the_first_release_keeps_its_order_names_and_groups(library):
    entries = [[solvent[key] for key in ("name", "unifac", "dortmund")] for solvent in library[:268]]
    assert hashlib.sha256(json.dumps(entries).encode()).hexdigest()[:16] == "787e19ded65a39f9"


def test_properties_are_the_last_columns(mixenum):
    header, water = mixenum("solvents", "7732-18-5", "--format", "csv").stdout.splitlines()
    assert header == ("name,cas,formula,molar_mass,unifac,dortmund,smiles,synonyms,"
                      "melting_point,boiling_point,ich_class,chem21,density,flash_point,water_miscible")
    assert water.endswith(",273.15,373.15,,recommended,997.3,,true")


def test_solvents_melt_before_they_boil(library):
    ranges = [(s["melting_point"], s["boiling_point"]) for s in library if s["melting_point"] and s["boiling_point"]]
    assert len(ranges) > 0.9 * len(library)
    assert all(100 < melting < boiling - 50 and boiling < 700 for melting, boiling in ranges)


def beside_handbook(library, table, heading, ours):
    """Each solvent's name, with our value and the table's."""
    by_number = {solvent["cas"]: solvent for solvent in library}
    with open(MOLECULES / table, encoding="utf-8") as file:
        return {row["name"]: (by_number[row["cas"]][ours], float(row[heading])) for row in csv.DictReader(file)
                if row[heading] and by_number[row["cas"]][ours] is not None}


@needs_handbooks
@pytest.mark.parametrize("point", ["melting_point", "boiling_point"])
def test_liquid_ranges_agree_with_a_handbook(library, point):
    pairs = beside_handbook(library, "liquid-ranges.csv", point, point)
    assert len(pairs) > 240
    assert {name for name, (a, b) in pairs.items() if abs(a - b) > 5} == set()
    assert [name for name, (a, b) in pairs.items() if (a < 298.15) != (b < 298.15)] == []


@needs_handbooks
def test_densities_agree_with_a_handbook(library):
    pairs = beside_handbook(library, "properties.csv", "density (kg/m3)", "density")
    assert len(pairs) > 270
    # For these two the CRC Handbook's figure is 10% and 5% from that of CAS, which we take.
    assert {name for name, (a, b) in pairs.items() if abs(a / b - 1) > 0.01} == {"diethyl phthalate", "cyclohexylamine"}


@needs_handbooks
def test_flash_points_agree_with_a_handbook(library):
    pairs = beside_handbook(library, "properties.csv", "flash_point (K)", "flash_point")
    spreads = beside_handbook(library, "properties.csv", "flash_point_spread (K)", "flash_point")
    assert len(pairs) > 280
    apart = {name for name, (a, b) in pairs.items() if abs(a - b) > 10 + spreads.get(name, (0, 0))[1]}
    assert apart == {"dipropyl ether", "1-bromopropane", "methyl laurate"}  # their sources differ by 24 K or more
    assert sum(abs(a - b) <= 5 for a, b in pairs.values()) > 0.9 * len(pairs)


@needs_handbooks
def test_miscibility_agrees_with_measured_solubilities(library):
    masses = {solvent["name"]: solvent["molar_mass"] for solvent in library}
    pairs = beside_handbook(library, "properties.csv", "log10_water_solubility (mol/L)", "water_miscible")
    grams = {name: (mixes, 10 ** logarithm * masses[name]) for name, (mixes, logarithm) in pairs.items()}
    assert len(grams) > 280
    assert all(mixes for mixes, per_litre in grams.values() if per_litre > 900)
    assert all(per_litre > 40 for mixes, per_litre in grams.values() if mixes)


def test_properties_are_physical(library):
    assert all(600 < s["density"] < 2000 for s in library if s["density"])
    assert all(0.6 < s["flash_point"] / s["boiling_point"] < 0.9
               for s in library if s["flash_point"] and s["boiling_point"])
    mixes = {s["name"]: s["water_miscible"] for s in library}
    assert all(mixes[name] is True for name in ["ethanol", "acetonitrile", "tetrahydrofuran", "tetraglyme", "pyridine"])
    assert all(mixes[name] is False for name in ["1-butanol", "2-butanone", "2-methyltetrahydrofuran", "toluene"])


def test_the_chem21_guide_is_listed_whole(library):
    def key(name):
        return re.sub("[- ]", "", name.lower())

    rankings = {key(name): s["chem21"] for s in library for name in [s["name"], *s["synonyms"]]}
    printed = {name: ranking for ranking, names in CHEM21.items() for name in names.split("; ")}
    assert len(printed) == 53 + 22
    assert {name: rankings.get(key(name)) for name in printed} == printed
    assert sum(bool(solvent["chem21"]) for solvent in library) == len(printed) + 3  # each xylene too


def test_ich_classes_are_those_of_revision_8(library):
    classes = {solvent["name"]: solvent["ich_class"] for solvent in library}
    assert Counter(filter(None, classes.values())) == {1: 5, 2: 31 + 3, 3: 27}  # each xylene too
    revised = {"cumene": 2, "MIBK": 2, "triethylamine": 3, "2-methyltetrahydrofuran": 3, "tert-butanol": 2,
               "cyclopentyl methyl ether": 2, "water": None, "trifluoroacetic acid": None}
    assert {name: classes[name] for name in revised} == revised


@pytest.mark.parametrize("listing", ["solvents-100", "ibuprofen-solvents", "acetic-acid-solvents"])
def test_example_lists_agree_with_the_library(mixenum, library, listing):
    by_name = {name: solvent for solvent in library for name in [solvent["name"], *solvent["synonyms"]]}
    with open(mixenum.examples / f"{listing}.csv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["name"] not in ("dimethyl heptene", "tetramethyl hexane")]
    assert rows
    for row in rows:
        for model in row.keys() & {"unifac", "dortmund"}:
            assert sorted(by_name[row["name"]][model].split()) == sorted(row[model].split()), row["name"]


@pytest.mark.parametrize("pattern, first", [("ETHANOL", "ethanol"), ("67-66-3", "chloroform"), ("mek", "2-butanone"),
                                            ("C4H8O2S", "sulfolane"), ("c1ccncc1", "pyridine"),
                                            ("IPA [Propan-2-ol]", "2-propanol"), ("PhMe", "toluene")])
def test_search_puts_the_named_solvent_first(mixenum, pattern, first):
    assert mixenum.json("solvents", pattern)[0]["name"] == first


def test_search_by_part_of_a_name(mixenum):
    rows = csv.DictReader(io.StringIO(mixenum("solvents", "xylene", "--format", "csv").stdout))
    assert {row["name"] for row in rows} >= {"o-xylene", "m-xylene", "p-xylene"}
    assert "model-assigned" in mixenum("solvents", "xylene").stdout


def test_a_misspelt_name_gets_a_suggestion(mixenum):
    done = mixenum("solvents", "tolune", "--format", "json")
    assert done.stdout.strip() == "[]"
    assert "did you mean 'toluene'" in done.stderr


def test_subgroups_are_listed(mixenum):
    by_model = {model: {group["name"]: group for group in mixenum.json("solvents", "--groups", model)}
                for model in ("unifac", "dortmund")}
    assert by_model["unifac"]["THF"]["formula"] == "CH2O"
    assert by_model["dortmund"]["THF"]["formula"] == "C2H4O"
    assert by_model["dortmund"]["OH(S)"]["main_group"] == 5
