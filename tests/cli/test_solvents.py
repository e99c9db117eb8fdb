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
LIQUID_RANGES = Path(__file__).resolve().parents[3] / "shared/molecules/liquid-ranges.csv"
# Where the library and that table differ by over 5 K. All lie 25 K or more from room temperature.
DISPUTED = {
    "melting_point": {"limonene", "alpha-pinene", "2-butanol", "isobutanol", "2-phenylethanol", "hexyl acetate",
                      "vinyl acetate", "butyl lactate", "ethyl methyl carbonate", "dipropyl ether"},
    "boiling_point": {"3-pentanol", "diisobutyl ketone", "ethylene glycol diacetate", "tributylamine",
                      "N-methylformamide"},
}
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
                      "melting_point,boiling_point,ich_class,chem21")
    assert water.endswith(",273.15,373.15,,recommended")


def test_solvents_melt_before_they_boil(library):
    ranges = [(s["melting_point"], s["boiling_point"]) for s in library if s["melting_point"] and s["boiling_point"]]
    assert len(ranges) > 0.9 * len(library)
    assert all(100 < melting < boiling - 50 and boiling < 700 for melting, boiling in ranges)


@pytest.mark.skipif(not LIQUID_RANGES.exists(), reason="needs ../shared")
@pytest.mark.parametrize("point", DISPUTED)
def test_liquid_ranges_agree_with_a_handbook(library, point):
    ours = {solvent["cas"]: solvent[point] for solvent in library}
    with open(LIQUID_RANGES, encoding="utf-8") as file:
        pairs = {row["name"]: (ours[row["cas"]], float(row[point])) for row in csv.DictReader(file)
                 if row[point] and ours[row["cas"]]}
    assert len(pairs) > 240
    assert {name for name, (a, b) in pairs.items() if abs(a - b) > 5} == DISPUTED[point]
    assert all(abs(value - 298.15) >= 25 for name in DISPUTED[point] for value in pairs[name])
    assert [name for name, (a, b) in pairs.items() if (a < 298.15) != (b < 298.15)] == []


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
