"""What check, run, show and report say of a user's .nl model, and -AMPL's answers."""
import csv
import json
import re
import shutil
import subprocess
import sys

import h5py
import pytest
from support.nl import Model, f


def knapsack():
    """Maximise 3 a + 2 n + x + 1 with 2 a + n + x <= 3.5: six LPs, of which the best gives 7.5."""
    model = Model()
    x, a, n = model.variable("x", 0, 1), model.integer("a"), model.integer("n", 0, 9)
    model.require(None, 2 * a + n + x, 3.5)
    model.objective, model.maximise = 3 * a + 2 * n + x + 1, True
    return model


RANKING = [7.5, 6.5, 6, 5, 4, 2]


def test_check_counts_what_propagation_leaves(mixenum):
    counted = mixenum.json("check", knapsack().write(mixenum.folder))
    assert (counted["discrete"], counted["assignments"], counted["assignments_is_exact"]) == (2, 6, True)


@pytest.mark.parametrize("order", [None, "<", ">"], ids=["text", "little-endian", "big-endian"])
def test_the_ranking_is_kept_with_its_model(mixenum, order):
    path = knapsack().write(mixenum.folder, order=order)
    summary = mixenum.json("run", path, "-o", "out.h5")
    path.unlink(), path.with_suffix(".col").unlink()
    assert mixenum.json("show", "out.h5") == summary
    assert (summary["sense"], summary["assignments"], summary["global"]) == ("max", 6, True)
    assert [(row["rank"], row["objective"]) for row in summary["rows"]] == list(enumerate(RANKING, 1))
    best = summary["best"]
    assert (best["status"], best["assignment"], best["point"]) == ("optimal", {"a": 0, "n": 3}, {"x": 0.5})


def test_a_file_saved_on_windows_without_names_gives_the_same_rows(mixenum):
    (mixenum.folder / "SAVED.NL").write_bytes(b"\xef\xbb\xbf" + knapsack().to_bytes().replace(b"\n", b"\r\n") + b"\r\n")
    done = mixenum("run", "SAVED.NL", "-o", "out.h5", "--format", "csv")
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert list(rows[0]) == ["rank", "objective", "status", "global", "v1", "v2", "v0"]
    assert [float(row["objective"]) for row in rows] == RANKING and "cut" not in done.stderr
    assert "cut at 2 rows" in mixenum("show", "out.h5", "--top", 2).stderr


# The objective holds x, p, q and r; p and r are integers. The constraint holds x and c, and l is a linear integer.
JUMP = """g3 1 1 0\n 6 1 1 0 0 0\n 1 1\n 0 0\n 2 4 1\n 0 0 0 1\n 0 1 0 0 2\n 2 4\n 0 0\n 0 0 0 0 0
C0\no2\nv0\nv1\nO0 0\no2\no2\nv0\nv2\no2\nv3\nv4\nr\n1 9\nb\n""" + "0 1 2\n" * 6 + """k5\n1\n2\n2\n2\n2
J0 2\n0 0\n1 0\nG0 4\n0 0\n2 0\n3 0\n4 0\n"""


@pytest.mark.parametrize("text, integers", [
    (JUMP, "p r l"), (JUMP.replace(" 2 4 1\n", " 2 5 1\n"), "p r l"),
    (JUMP.replace("v4", "v3").replace("4 0\n", "5 1\n"), "q p l")], ids=["JuMP", "AMPL", "AMPL with JuMP's counts"])
def test_the_integers_are_found_however_the_header_counts(mixenum, text, integers):
    (mixenum.folder / "m.nl").write_text(text)
    (mixenum.folder / "m.col").write_text("x\nc\nq\np\nr\nl\n")
    assert list(mixenum.json("run", "m.nl", "-o", "out.h5")["best"]["assignment"]) == integers.split()


def test_every_output_says_what_the_cutoff_and_a_bound_left_out(mixenum):
    model = knapsack()
    options = [model.write(mixenum.folder), "--cutoff", 5, "--bound", "n=:2"]
    summary = mixenum.json("run", *options, "-o", "out.h5")
    assert [row["objective"] for row in summary["rows"]] == [6.5, 6, 5]
    assert (summary["cutoff"], summary["bounds"]) == (5, {"n": [None, 2]})
    mixenum("report", "out.h5", "-o", "out.html")
    left_out = model.solution(mixenum.folder / "best.sol", {"x": 0.5, "a": 0, "n": 3})
    for text in (mixenum("check", *options).stdout, mixenum("show", "out.h5").stdout,
                 mixenum("show", "out.h5", "--format", "csv").stderr, (mixenum.folder / "out.html").read_text(),
                 mixenum("compare", "out.h5", left_out, status=4).stdout):
        assert "objective is below 5" in text and "keeps n from 0 to 2, where the model has 0 to 9" in text


def without_evidence():
    model = Model()
    x, y = model.variable("x", 0, 9), model.integer("y")
    model.require(1.5, f("sin", x) + f("cos", x) + y, None)
    model.objective = x
    return model


def test_unsettled_and_local_rows_are_counted(mixenum):
    summary = mixenum.json("run", without_evidence().write(mixenum.folder), "-o", "out.h5")
    assert (summary["global"], summary["local"], summary["unsettled"]) == (False, 1, 1)
    assert [(row["rank"], row["status"]) for row in summary["rows"]] == [(1, "optimal"), (None, "no_point")]
    text = mixenum("show", "out.h5").stdout
    assert "1 row is unsettled" in text and "global optimum" not in text and "roved" not in text


def test_an_edited_file_is_not_called_global(mixenum):
    mixenum("run", knapsack().write(mixenum.folder), "-o", "out.h5")
    with h5py.File(mixenum.folder / "out.h5", "r+") as results:
        results["rows/objective"][0] = 99
    summary = mixenum.json("show", "out.h5")
    assert not summary["global"] and any("edited" in note for note in summary["notes"])


def test_the_report_has_the_ranking_the_spread_and_each_value(mixenum):
    path = knapsack().write(mixenum.folder)
    path.with_suffix(".col").write_text("x\n<b>a&\nn\n")
    mixenum("run", path, "-o", "out.h5")
    mixenum("report", "out.h5", "-o", "out.html")
    page = (mixenum.folder / "out.html").read_text()

    def cells(name):
        rows = re.search(f'(?s)<table id="{name}">.*?</table>', page)[0].split("<tr>")[2:]
        return [re.findall("<td[^>]*>(.*?)</td>", row) for row in rows]
    assert [float(row[1]) for row in cells("ranking")] == RANKING
    assert [(name, int(value), float(best)) for name, value, _, best, _ in cells("values")] == [
        ("&lt;b&gt;a&amp;", 0, 7.5), ("&lt;b&gt;a&amp;", 1, 6.5),
        ("n", 0, 5), ("n", 1, 6.5), ("n", 2, 6), ("n", 3, 7.5)]
    bars = csv.DictReader(re.search("(?s)<metadata[^>]*>(.*?)</metadata>", page)[1].splitlines())
    assert sum(int(bar["assignments"]) for bar in bars) == len(RANKING) and "<b>a" not in page


def changed(model, row=None, objective=None):
    model.rows += [row] if row else []
    model.objective = objective or model.objective
    return model


def unbounded():
    model = knapsack()
    return changed(model, objective=model.variable("free"))


@pytest.mark.parametrize("model, words, code, values", [
    (knapsack(), [], 0, [0.5, 0, 3]), (knapsack(), ["bound=n=:2"], 0, [0.5, 1, 1]),
    (changed(without_evidence(), (1, f("variable", "y"), 1)), [], 1, [0, 1]), (without_evidence(), [], 100, [0, 1]),
    (changed(knapsack(), (4, f("variable", "n"), None)), [], 200, []), (unbounded(), [], 300, []),
    (knapsack(), ["time_limit=1e-9"], 400, [1, 0, 0]),
    (changed(without_evidence(), (0, f("variable", "y"), 0)), [], 500, [])])
def test_a_caller_gets_the_point_and_the_right_code(mixenum, monkeypatch, model, words, code, values):
    monkeypatch.setenv("TMPDIR", str(mixenum.folder))
    monkeypatch.setenv("mixenum_options", " ".join(words))
    model.write(mixenum.folder)
    mixenum("model", "-AMPL")
    _, numbers = (mixenum.folder / "model.sol").read_text().split("\n\nOptions\n3\n1\n1\n0\n")
    *numbers, last = numbers.splitlines()
    assert last == f"objno 0 {code}"
    assert list(map(float, numbers)) == pytest.approx([len(model.rows), 0, len(model.variables), len(values), *values],
                                                      abs=1e-6)
    assert sorted(path.name for path in mixenum.folder.iterdir()) == ["model.col", "model.nl", "model.sol"]


def test_a_later_word_turns_a_flag_off(mixenum, monkeypatch):
    monkeypatch.setenv("mixenum_options", "output=kept.h5 force=1")
    knapsack().write(mixenum.folder)
    mixenum("model", "-AMPL")
    assert "--force" in mixenum("model", "-AMPL", "force=0", status=2).stderr
    mixenum("model", "-AMPL", "force=0", "force=1")


def test_pyomo_calls_it_as_the_guide_says(mixenum):
    pytest.importorskip("pyomo")
    shutil.copy(mixenum.examples / "reactors.py", mixenum.folder)
    script = re.search("(?s)```python\n(.*?)```", (mixenum.source / "docs/guide/your-own-minlp.md").read_text())[1]
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=mixenum.folder, text=True,
                                      env={"PATH": str(mixenum.build)})
    assert float(printed.split()[-1]) == pytest.approx(104.96898)
    assert json.loads(mixenum("show", "reactors.h5", "--format", "json").stdout)["best"]["assignment"]["tanks"] == 6


@pytest.mark.parametrize("formulation", ["big-m", "hull"])
@pytest.mark.parametrize("name, size", [("ibuprofen-paper", 2), ("acetic-acid-paper", 1)])
@pytest.mark.heavy
def test_our_exports_give_the_studys_feasible_subsets_and_its_best(mixenum, name, size, formulation):
    solvents = {1: "[hexanone, pentanol, heptane]", 2: "[chloroform, methanol, water]"}[size]
    study = [mixenum.examples / f"{name}.yaml", "--set", f"max_size={size}", "--set", f"solvents={solvents}"]
    mixenum("run", *study, "-o", "study.h5")
    wanted = mixenum.json("show", "study.h5")["blends"]
    mixenum("gdp", *study, "--formulation", formulation, "--export", "export.nl")
    rows = mixenum.json("run", "export.nl", "-o", "export.h5", "--starts", 1)["rows"]
    found = [row for row in rows if row["rank"]]
    chosen = [[key.split("_")[-1] for key, value in row["assignment"].items() if value and key[0] == "y"]
              for row in found]
    assert sorted(chosen) == sorted(row["solvents"] for row in wanted)
    assert (chosen[0], found[0]["objective"]) == (wanted[0]["solvents"], pytest.approx(wanted[0]["objective"], 1e-4))
