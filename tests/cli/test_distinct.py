"""Distinct blends, against their definition worked out from a file with every row."""
import csv
import io
import itertools
import json
import shutil

import h5py
import numpy as np
import pytest
from support.runs import EXAMPLES, PHENOL, SMALL, assert_identical, columns, shortened

ASPIRIN = """problem: solubility
model: unifac
temperature: 25 C
solute: {name: aspirin, groups: "ACH:4 AC:2 COOH:1 CH3COO:1", melting_point: 135 C, enthalpy_of_fusion: 29.8 kJ/mol}
solvents: library
max_size: 2
"""
ISOMERS = ["--set", "solvents=[o-xylene, ethanol, m-xylene, water, acetone, p-xylene, heptane, chloroform, methanol]"]


def by_definition(path, sign=1, min_gain=1e-3):
    """Each name's kind of solvent, and {kinds: (objective, gain)} with the best first."""
    with h5py.File(path) as results:
        solvents = json.loads(results["study"][()])["solvents"]
    traits = [{key: value for key, value in solvent.items() if key != "name" and "point" not in key}
              for solvent in solvents]
    kinds = {solvent["name"]: traits.index(trait) for solvent, trait in zip(solvents, traits)}
    optima = {tuple(subset): objective for rows in columns(path).values()
              for subset, objective in zip(rows["solvents"].tolist(), rows["objective"]) if np.isfinite(objective)}
    ranking = {}
    for subset, objective in sorted(optima.items(), key=lambda item: -sign * item[1]):
        smaller = [optima[part] for size in range(1, len(subset)) for part in itertools.combinations(subset, size)
                   if part in optima]
        best = max(smaller, key=lambda value: sign * value, default=None)
        gain = None if best is None else sign * (objective - best) / abs(best)
        if gain is None or gain > min_gain:
            ranking.setdefault(tuple(sorted(kinds[solvents[i]["name"]] for i in subset)), (objective, gain))
    return kinds, ranking


def distinct(mixenum, path, *options):
    return mixenum.json("show", path, "--distinct", *options)


def is_short(shown):
    return any("distinct blends is short" in note for note in shown["notes"])


@pytest.mark.parametrize("options, sign", [
    ([], 1),
    (["--set", "sense=minimize"], -1),
    (["--set", "require=[ethanol]", "--set", "min_size=2"], 1),
    (["--set", "min_fraction=0.1", "--set", "min_size=2"], 1),
    (["--set", "bounds={o-xylene: {max: 0.2}, m-xylene: {max: 0.2}, chloroform: {max: 0.5}}"], 1),
], ids=["plain", "lowest", "required", "floor", "bounds"])
def test_the_ranking_is_the_definition_with_all_rows_or_few(mixenum, options, sign):
    arguments = ["run", EXAMPLES / "ibuprofen.yaml", *ISOMERS, "--set", "max_size=4", "--solver", "screen", *options]
    mixenum(*arguments, "-o", "all.h5")
    for min_gain in (1e-3, 0.05):
        kinds, expected = by_definition(mixenum.folder / "all.h5", sign, min_gain)
        blends = distinct(mixenum, "all.h5", "--top", 1000, "--min-gain", min_gain)["blends"]
        keys = [tuple(sorted(kinds[name] for name in blend["solvents"])) for blend in blends]
        objectives = [objective for objective, _ in expected.values()]
        assert sorted(keys) == sorted(expected) != []
        assert [blend["objective"] for blend in blends] == pytest.approx(objectives, rel=1e-7)
        for blend, key in zip(blends, keys):
            assert not blend["no_gain"] or ("bounds" in blend["no_gain"] and "bounds" in options[-1])
            assert blend["gain"] == (None if blend["no_gain"] else pytest.approx(expected[key][1], abs=1e-7))
    mixenum(*arguments, "-o", "few.h5", "--keep", 3)
    for size in ([], ["--size", 2], ["--size", 3], ["--size", 4]):
        few, full = (distinct(mixenum, name, "--top", 3, *size) for name in ("few.h5", "all.h5"))
        assert few["blends"] == full["blends"] and not is_short(few)


@pytest.fixture(scope="module")
def long_list(module_mixenum):
    arguments = ["run", *shortened(module_mixenum.folder, 5)]
    module_mixenum(*arguments, "-o", "all.h5")
    module_mixenum(*arguments, "-o", "kept.h5", "--keep", 6)
    return [*arguments, "--keep", 6], module_mixenum.folder / "all.h5", module_mixenum.folder / "kept.h5"


def test_keep_stores_distinct_rows_that_its_best_rows_lack(mixenum, long_list):
    _, full, kept = long_list
    blends = distinct(mixenum, kept, "--size", 3, "--top", 6)["blends"]
    assert blends == distinct(mixenum, full, "--size", 3, "--top", 6)["blends"] and len(blends) == 6
    assert blends[-1]["objective"] < columns(kept)[3]["objective"].min()
    with h5py.File(kept) as results:
        assert results["distinct/size_3/objective"][:] == pytest.approx([blend["objective"] for blend in blends])


@pytest.mark.parametrize("way", ["ranks", "shards", "restarts"])
def test_keep_gives_the_same_however_it_is_run(mixenum, long_list, way):
    arguments, _, kept = long_list
    if way == "shards":
        for shard in range(3):
            mixenum(*arguments, "-o", f"{shard}.h5", "--shard", f"{shard}/3")
        mixenum("merge", "-o", "out.h5", "2.h5", "0.h5", "1.h5")
    else:
        for _ in range(3 if way == "restarts" else 0):
            mixenum(*arguments, "-o", "out.h5", "--resume", "--time-limit", 1e-6, status=3)
        mixenum(*arguments, "-o", "out.h5", "--resume", "--checkpoint", 0.01, ranks=3 if way == "ranks" else None)
    assert_identical(mixenum.folder / "out.h5", kept)


@pytest.mark.parametrize("spoil, options, cause", [
    (lambda file: None, [], "--keep dropped the rows"),
    (lambda file: None, ["--min-gain", 0], "below the default"),
    (lambda file: file.pop("distinct"), [], "begun by a release"),
    (lambda file: file["distinct/size_2/best_smaller"].write_direct(np.zeros(6)), [], "damaged"),
], ids=["beyond", "finer", "older", "damaged"])
def test_a_list_that_dropped_rows_leave_short_is_true_and_says_so(mixenum, long_list, spoil, options, cause):
    _, full, kept = long_list
    with h5py.File(shutil.copy(kept, mixenum.folder / "x.h5"), "r+") as file:
        spoil(file)
    shown, whole = (distinct(mixenum, path, "--top", 100, *options) for path in ("x.h5", full))
    assert 0 < len(shown["blends"]) < len(whole["blends"]) and not is_short(whole)
    assert [blend["solvents"] for blend in shown["blends"]] == \
        [blend["solvents"] for blend in whole["blends"][:len(shown["blends"])]]
    assert cause in " ".join(shown["notes"])
    assert cause in mixenum("show", "x.h5", "--top", 100, *options).stdout


def test_a_shard_is_ranked_against_the_subsets_of_other_shards(mixenum, long_list):
    arguments, full, _ = long_list
    mixenum(*arguments[:-2], "-o", "x.h5", "--shard", "1/2")
    part, whole = ({tuple(row["solvents"]): row["gain"] for row in distinct(mixenum, path, "--top", 999)["blends"]}
                   for path in ("x.h5", full))
    assert len(part) > 10 and part == pytest.approx({solvents: whole[solvents] for solvents in part}, abs=1e-6)


def test_certify_keeps_the_distinct_rows(mixenum):
    mixenum("run", *SMALL, "-o", "x.h5", "--keep", 4)
    before = distinct(mixenum, "x.h5", "--size", 2, "--top", 4)["blends"]
    mixenum("certify", "x.h5")
    assert distinct(mixenum, "x.h5", "--size", 2, "--top", 4)["blends"] == [{**before[0], "proved": True}, *before[1:]]
    assert "already finished" in mixenum("run", *SMALL, "-o", "x.h5", "--keep", 4, "--resume").stderr


def test_isomers_share_a_row_in_every_format(mixenum):
    (mixenum.folder / "phenol.yaml").write_text(PHENOL)
    summary = mixenum("run", "phenol.yaml", "-o", "x.h5").stdout
    first = distinct(mixenum, "x.h5")["blends"][0]
    assert first["solvents"] == mixenum.json("show", "x.h5")["best"]["solvents"]
    (named, others), = first["equivalents"].items()
    assert named in first["solvents"] and sorted([named, *others]) == ["m-xylene", "o-xylene", "p-xylene"]
    remark = f"also {others[0]} or {others[1]} for {named}"
    row = next(csv.DictReader(io.StringIO(mixenum("show", "x.h5", "--distinct", "--format", "csv").stdout)))
    assert (row["equivalents"], float(row["gain"])) == (remark, first["gain"])
    assert remark in summary and summary == mixenum("show", "x.h5").stdout
    assert "also" not in mixenum("show", "x.h5", "--all").stdout


@pytest.mark.heavy
def test_aspirin_leads_with_ten_different_answers(mixenum):
    (mixenum.folder / "aspirin.yaml").write_text(ASPIRIN)
    lines = mixenum("run", "aspirin.yaml", "-o", "x.h5", "--solver", "screen", "--keep", 10).stdout.splitlines()
    first = lines.index("Best distinct blends") + 2
    assert [line.split()[0] for line in lines[first:first + 10]] == [str(rank) for rank in range(1, 11)]
    assert ["dimethyl sulfoxide" in line for line in lines[first:first + 10]] == [True] + [False] * 9
    assert all("dimethyl sulfoxide" in blend["solvents"] for blend in mixenum.json("show", "x.h5")["blends"])


def test_csv_and_json_are_distinct_only_when_asked(mixenum, long_list):
    header = "rank,size,solvents,objective,blend,mass_fractions,g_per_kg,blend_stable,solution_stable,proved,marks"
    assert mixenum("show", long_list[1], "--format", "csv").stdout.splitlines()[0] == header
    assert ",".join(mixenum.json("show", long_list[1])["blends"][0]) == header
    assert mixenum("show", long_list[1], "--format", "csv", "--min-gain", 0.01).stdout.startswith(
        header.replace(",marks", ",gain,"))


@pytest.mark.parametrize("options", [["--min-gain", "-1"], ["--min-gain", "1%"], ["--min-gain", "nan"],
                                     ["--distinct", "--all"]])
def test_bad_options(mixenum, long_list, options):
    assert options[0] in mixenum("show", long_list[1], *options, status=2).stderr


@pytest.mark.parametrize("model, rows", [("unifac", 2), ("dortmund", 1)])
def test_solvents_are_equivalent_where_the_model_cannot_tell_their_groups_apart(mixenum, model, rows):
    (mixenum.folder / "aspirin.yaml").write_text(ASPIRIN)
    mixenum("run", "aspirin.yaml", "-o", "x.h5", "--set", "solvents=[1-butanol, isobutanol]", "--set", f"model={model}")
    first, second = columns(mixenum.folder / "x.h5")[1]["objective"]
    assert (first == pytest.approx(second, rel=1e-9)) == (rows == 1)
    assert len(distinct(mixenum, "x.h5")["blends"]) == rows
