"""What an output leaves out or could mislead about, it says."""
import csv
import io
from pathlib import Path

import h5py
import pytest

CASES = Path(__file__).parent / "flask"
BASE = CASES / "base.yaml"
PAIR = [BASE, "--set", "solvents=[water, acetone]", "--set", "max_size=2"]


def rows_of(done):
    return list(csv.DictReader(io.StringIO(done.stdout)))


@pytest.mark.parametrize("key, obstacle", [
    ("limits={boiling_point: {min: 60 C}}", "limits.boiling_point.min"),
    ("bounds={acetone: {max: 0.8}}", "the key bounds"),
    ("bounds={acetone: {max: 80 wt%}}", "bounds.acetone.max"),
])
def test_no_gain_is_shown_over_a_part_that_only_a_limit_leaves(mixenum, key, obstacle):
    phrase = f"{obstacle} rules out acetone alone"
    table = mixenum("run", *PAIR, "--set", key, "-o", "x.h5").stdout
    line = next(line for line in table.splitlines() if "water + acetone" in line)
    assert phrase in line and "%" not in line
    pair = mixenum.json("show", "x.h5", "--distinct")["blends"][0]
    assert (pair["size"], pair["gain"], pair["no_gain"]) == (2, None, phrase)
    mixenum("report", "x.h5", "-o", "x.html")
    page = (mixenum.folder / "x.html").read_text()
    assert f"since {phrase}" in page and "times as high" not in page


def test_a_gain_stays_where_the_part_ruled_out_is_the_worse(mixenum):
    mixenum("run", *PAIR, "-o", "free.h5")
    mixenum("run", *PAIR, "--set", "limits={boiling_point: {max: 90 C}}", "-o", "limited.h5")
    free, limited = (mixenum.json("show", name, "--distinct")["blends"][0] for name in ("free.h5", "limited.h5"))
    assert free["gain"] > 0 and limited["gain"] == pytest.approx(free["gain"], rel=1e-4) and not limited["no_gain"]


@pytest.mark.parametrize("settings, cause", [
    ([], "of 3 infeasible subsets looked at: in 3 the solvent use is below min_solvent_use."),
    (["--set", "min_solvent_use=0", "--set", "max_solvent_use=0.01", "--set", "max_size=2"],
     "of 6 infeasible subsets looked at: in 6 the solvent use exceeds max_solvent_use."),
])
def test_the_causes_are_counted_where_nothing_is_feasible(mixenum, settings, cause):
    study = [CASES / "good-solvent.yaml", *settings]
    printed = mixenum("run", *study, "-o", "x.h5", "--keep", 1).stdout
    assert "No feasible blend was found." in printed and cause in printed
    assert any(cause in note for note in mixenum.json("show", "x.h5")["notes"])
    assert cause in mixenum("search", *study).stdout
    mixenum("report", "x.h5", "-o", "x.html")
    assert cause in (mixenum.folder / "x.html").read_text()


@pytest.mark.parametrize("kind", ["--all", "--distinct"])
def test_a_cut_list_says_so_and_top_all_cuts_nothing(mixenum, kind):
    optimal = mixenum.json("run", mixenum.examples / "ibuprofen.yaml", "--solver", "screen", "-o",
                           "x.h5")["status_counts"]["optimal"]
    whole = mixenum("show", "x.h5", kind, "--top", "all", "--format", "csv")
    count = len(rows_of(whole))
    assert whole.stderr == "" and (count == optimal if kind == "--all" else 10 < count < optimal)
    assert mixenum("show", "x.h5", kind, "--top", count, "--format", "csv").stderr == ""
    for top, option in ((10, []), (count - 1, ["--top", count - 1])):
        cut = mixenum("show", "x.h5", kind, *option, "--format", "csv")
        assert rows_of(cut) == rows_of(whole)[:top] and f"cut at {top} rows" in cut.stderr
    assert "above 0 or all, not 'every'" in mixenum("show", "x.h5", "--top", "every", status=2).stderr
    mixenum("show", "x.h5", "--size", "all", status=2)


@pytest.mark.parametrize("certified", [False, True])
def test_a_rank_among_the_rows_left_by_an_edit_is_only_a_least_one(mixenum, certified):
    solvents = "solvents=[ethanol, acetone, toluene, heptane, water]"
    mixenum("run", BASE, "--set", solvents, "-o", "x.h5")
    rows = mixenum.json("show", "x.h5")["blends"]
    assert rows[-1]["solvents"] == ["water"]
    (mixenum.folder / "claim.csv").write_text(f"label,solvents,objective\nlast,water,{rows[-1]['objective']}\n")
    assert mixenum.json("compare", "x.h5", "claim.csv", status=4)["claims"][0]["rank"] == 5
    with h5py.File(mixenum.folder / "x.h5", "r+") as results:
        for name in list(results["size_1"]):
            left = results["size_1"][name][:][[0, 1, 4]]
            del results["size_1"][name]
            results["size_1"][name] = left
    if certified:
        mixenum("certify", "x.h5")
    claim = mixenum.json("compare", "x.h5", "claim.csv", status=4)["claims"][0]
    assert (claim["rank"], claim["rank_at_least"]) == (None, 3)


def test_a_forced_search_keeps_the_old_answer_until_it_has_a_whole_one(mixenum):
    mixenum("search", BASE, "-o", "x.h5")
    proved = (mixenum.folder / "x.h5").read_bytes()
    again = ["search", mixenum.examples / "ibuprofen.yaml", "-o", "x.h5"]
    stopped = mixenum(*again, "--force", "--time-limit", 1e-9, status=3)
    assert (mixenum.folder / "x.h5").read_bytes() == proved and "x.h5.parts/partial.h5" in stopped.stderr
    assert not mixenum.json("show", "x.h5.parts/partial.h5")["finished"]
    assert "unfinished search; --resume continues it" in mixenum(*again, status=2).stderr
    mixenum(*again, "--resume", "--force", "--time-limit", 1e-9, status=3)
    assert (mixenum.folder / "x.h5").read_bytes() == proved
    assert "resuming" in mixenum(*again, "--resume").stderr
    answer = mixenum.json("show", "x.h5")
    assert answer["proved"] and "chloroform" in answer["solvents"] and not (mixenum.folder / "x.h5.parts").exists()
