"""Rows that are true of the model but doubtful in a flask say so, in every output."""
import csv
import io
import re
import tarfile
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "flask"
EXAMPLES = Path(__file__).resolve().parents[2] / "jobs/examples"
BASE = CASES / "base.yaml"
BATCH = [EXAMPLES / "ibuprofen-crystallisation.yaml", "--set", "solvents=[water, acetone, heptane]",
         "--set", "max_size=2"]


def sets(**keys):
    return [word for key, value in keys.items() for word in ("--set", f"{key}={value}")]


def marks_by_blend(mixenum, *study):
    mixenum("run", *study, "--solver", "screen", "-o", "x.h5", "--force")
    return {" + ".join(row["solvents"]): row["marks"] for row in mixenum.json("show", "x.h5", "--top", "all")["blends"]}


def last_cell(done, row=1):
    lines = list(csv.reader(io.StringIO(done.stdout)))
    assert lines[0][-1] == "marks"
    return lines[row][-1]


@pytest.mark.parametrize("study, mark, marked, unmarked", [
    ([CASES / "melt.yaml"], "melt", "water", None),
    (BATCH, "oils_out", "water + acetone", "heptane"),
    ([CASES / "boiling-blend.yaml", *sets(min_size=2, max_size=2)], "boils", "ethanol + heptane", None),
    ([CASES / "miscible-extractant.yaml"], "miscible_extractant", "tetraglyme", "MIBK"),
    ([CASES / "feed-splits.yaml"], "feed_splits", "hexane", None),
    # The published table has no parameters between these groups.
    ([BASE, *sets(model="unifac2", solvents="[butylamine, water]")], "predicted forms_salt", "butylamine", "water"),
    ([CASES / "conflicting-measurements.yaml"], "contradicts_measurement", "acetone + ethanol",
     "ethanol + ethyl acetate"),
], ids=["melt", "oil", "boil", "miscible", "feed", "salt", "measured"])
def test_a_marked_winner_says_so_everywhere(mixenum, study, mark, marked, unmarked):
    words, solvents = mark.replace("predicted ", "predicted parameters; ").replace("_", " "), marked.split(" + ")
    summary = mixenum("run", *study, "-o", "x.h5").stdout
    assert re.search(rf"^Best: {re.escape(marked)}, .*; {words}\n  [A-Z].*\.$", summary, re.M)
    assert re.search(rf"^ +1 +\d +{re.escape(marked)} .* {words}$", summary, re.M)
    assert (f"Best without a mark: {unmarked}, " if unmarked else "No blend is without a mark.") in summary

    shown = mixenum.json("show", "x.h5")
    assert shown["best"]["marks"] == shown["blends"][0]["marks"] == mark.split()
    assert (shown["best_unmarked"] and " + ".join(shown["best_unmarked"]["solvents"])) == unmarked
    assert last_cell(mixenum("show", "x.h5", "--distinct", "--format", "csv")) == mark
    assert mixenum.json("solve", *study, *solvents)["marks"] == mark.split()
    assert f"Marks: {words}\nWarning: " in mixenum("solve", *study, *solvents).stdout

    mixenum("report", "x.h5", "-o", "x.html")
    page = (mixenum.folder / "x.html").read_text()
    assert 'class="badge warn"' in page and f">{words}</td>" in page and "without a mark" in page


def test_proofs_claims_and_formulations_give_marks(mixenum):
    melt = CASES / "melt.yaml"
    mixenum("run", melt, "-o", "x.h5")
    for command in (["certify", "x.h5"], ["search", melt, "-o", "found.h5", "--force"], ["show", "found.h5"]):
        assert re.search(r"^Proved: .* water, .* Marks: melt\.$", mixenum(*command).stdout, re.M)
        assert mixenum.json(*command)["marks"] == ["melt"]
        assert last_cell(mixenum(*command, "--format", "csv")) == "melt"
    assert "No blend is without a mark." in mixenum("certify", "x.h5").stdout
    assert ["without a mark" in mixenum("search", study).stdout for study in (melt, BASE)] == [True, False]
    assert last_cell(mixenum("solve", melt, "water", "--format", "csv")) == "melt"
    assert last_cell(mixenum("gdp", melt, "--formulation", "hull", "--format", "csv")) == "melt"
    assert "a melt with some solvent" in mixenum("gdp", melt, "--formulation", "hull").stdout

    best = mixenum.json("show", "x.h5")["best"]["objective"]
    (mixenum.folder / "claim.csv").write_text(f"label,solvents,objective\nmine,water,{best}\n")
    for reference in ("x.h5", "found.h5"):
        claim = mixenum.json("compare", reference, "claim.csv")["claims"][0]
        assert claim["marks"] == claim["best_marks"] == ["melt"]
        assert last_cell(mixenum("compare", reference, "claim.csv", "--format", "csv")) == "melt"
        assert re.search(r"^mine .* melt$", mixenum("compare", reference, "claim.csv").stdout, re.M)


def test_a_melt_is_over_90_percent_by_mass(mixenum):
    mixenum("run", CASES / "melt.yaml", *sets(temperature="62 C", max_size=2), "--solver", "screen", "-o", "x.h5")
    rows = mixenum.json("show", "x.h5", "--top", "all")["blends"]
    assert {("melt" in row["marks"], row["g_per_kg"] > 9000) for row in rows} == {(True, True), (False, False)}
    hot = marks_by_blend(mixenum, *BATCH, *sets(temperature="70 C", solvents="[heptane]", max_size=1))
    assert hot == {"heptane": ["melt"]}


@pytest.mark.parametrize("first, second, fraction, celsius", [  # azeotropes at 1 atm, recalled from handbooks
    ("ethanol", "heptane", 0.67, 71), ("chloroform", "methanol", 0.65, 53.5), ("1-propanol", "water", 0.43, 88),
    ("acetone", "chloroform", 0.36, 64.5),  # it boils above both of its solvents
])
def test_a_blend_boils_at_its_bubble_point(mixenum, first, second, fraction, celsius):
    study = [CASES / "acid-in-amines.yaml", *sets(model="dortmund", solvents=f"[{first}, {second}]", select="{}",
                                                  miscibility="none",
                                                  bounds=f"{{{first}: {{min: {fraction}, max: {fraction}}}}}")]
    for shift in (-2.5, 2.5):
        answer = mixenum.json("solve", *study, *sets(temperature=f"{celsius + shift} C"), first, second)
        assert answer["status"] == "optimal" and ("boils" in answer["marks"]) == (shift > 0)


def test_only_aliphatic_amines_form_salts_and_only_with_acids(mixenum):
    amines = ["butylamine", "morpholine", "piperidine", "triethylamine", "triethanolamine", "benzyldimethylamine"]
    others = ["aniline", "'N,N-dimethylaniline'", "pyridine", "DMF", "DMAc", "acetonitrile", "urea"]
    own = {"benzyldimethylamine": "smiles: CN(C)Cc1ccccc1", "urea": "groups: 'CH3:1 CH3N:1 AM(CH3)2:1'"}
    listed = ", ".join(f"{{name: {name}, {own[name]}}}" if name in own else name for name in amines + others)
    for model in ("unifac2", "dortmund2"):
        marks = marks_by_blend(mixenum, BASE, *sets(model=model, solvents=f"[{listed}]"))
        assert len(marks) == len(amines + others)
        assert {name for name in marks if "forms_salt" in marks[name]} == set(amines)
    marks = marks_by_blend(mixenum, EXAMPLES / "naphthalene-library.yaml", *sets(
        model="unifac2", solvents="[formic acid, triethylamine, toluene]", select="{}", max_size=2, miscibility="none"))
    assert [name for name in marks if "forms_salt" in marks[name]] == ["formic acid + triethylamine"]


def test_an_extractant_is_marked_only_if_all_of_it_mixes_with_a_watery_carrier(mixenum):
    study = [CASES / "miscible-extractant.yaml", *sets(max_size=2)]
    marks = marks_by_blend(mixenum, *study)
    assert {name for name in marks if "miscible_extractant" in marks[name]} == \
        {"tetraglyme", "triglyme", "tetraglyme + triglyme"}
    feed = "[{name: toluene, role: solute, fraction: 0.025}, {name: heptane, role: carrier, fraction: 0.975}]"
    assert marks_by_blend(mixenum, *study, *sets(feed=feed, solvents="[ethylene glycol]", max_size=1)) == \
        {"ethylene glycol": []}


@pytest.mark.parametrize("name, warning", [
    ("feed-splits", "triethylamine has an activity of 2.66"),
    ("conflicting-measurements", "22 times too high in acetone, 53 times too low in water"),
])
def test_a_doubt_on_the_whole_study_is_warned_of(mixenum, name, warning):
    study = CASES / f"{name}.yaml"
    assert warning in mixenum("run", study, "-o", "x.h5").stdout.split("Best distinct blends")[0]
    assert warning in mixenum("show", "x.h5", "--format", "csv").stderr
    assert warning in mixenum.json("show", "x.h5")["notes"][0]
    mixenum("report", "x.h5", "-o", "x.html")
    assert (mixenum.folder / "x.html").read_text().count(warning) == 1


def test_measurements_that_the_model_meets_give_no_mark(mixenum):
    for measured in ("{acetone: 59.8 g/kg}", "{acetone: 59.8 g/kg, ethanol: 30 g/kg}"):
        marks = marks_by_blend(mixenum, CASES / "conflicting-measurements.yaml", "--set", f"solute.measured={measured}")
        assert marks and not any(marks.values())


@pytest.mark.parametrize("options", [[], sets(sense="minimize", miscibility="none"), sets(require="[toluene]"),
                                     sets(temperature="58 C")], ids=["plain", "lowest", "required", "hot"])
def test_the_best_without_a_mark_is_the_first_such_row(mixenum, options):
    solvents = ("[DMSO, triethylamine, pentane, NMP, toluene, morpholine, chloroform, methanol, phenol, water, "
                "acetone, DMAc, heptane]")
    mixenum("run", EXAMPLES / "ibuprofen.yaml", "--solver", "screen", "-o", "x.h5",
            *sets(model="unifac2", temperature="15 C", solvents=solvents, max_size=4), *options)
    shown = mixenum.json("show", "x.h5", "--top", "all")
    first = next(row for row in shown["blends"] if not row["marks"])
    assert shown["best_unmarked"] == {**first, "rank": None}
    assert first["rank"] > 1 or options


def test_the_rows_kept_are_not_taken_for_all(mixenum):
    study = [CASES / "miscible-extractant.yaml", "-o", "x.h5", "--force"]
    assert "No blend among the rows kept is without a mark." in mixenum("run", *study, "--keep", 2).stdout
    assert "Best without a mark among the rows kept: MIBK" in mixenum("run", *study, "--keep", 3).stdout


def test_files_of_an_earlier_release_get_marks(mixenum):
    with tarfile.open(mixenum.source / "tests/released/1.1.0.tar.xz") as archive:
        for name in ("crystallisation.h5", "crystallisation-search.h5"):
            (mixenum.folder / name).write_bytes(archive.extractfile(name).read())
            assert "oils_out" in mixenum.json("show", name)["best"]["marks"]
