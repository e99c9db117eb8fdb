"""The solvent library, as `mixenum solvents` lists it."""
import csv
import io
import re
from collections import Counter

import pytest

VALENCES = {"C": [4], "N": [3], "O": [2], "S": [2, 4, 6], "F": [1], "Cl": [1], "Br": [1], "I": [1]}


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
                                            ("C4H8O2S", "sulfolane"), ("c1ccncc1", "pyridine")])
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
