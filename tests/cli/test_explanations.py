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


def test_check_shows_how_the_tables_were_read(mixenum):
    (mixenum.folder / "list.csv").write_text("Title,CAS,Boiling point / °C,price\nMEK,78-93-3,79.6,1\nwater,,100,0\n")
    (mixenum.folder / "pairs.csv").write_text("from,to,a\nH2O,COOH,-400\nACOH,CH2O,600\n")
    study = [BASE, "--set", "solvents=list.csv", "--set", "interactions=pairs.csv"]
    read = mixenum.json("check", *study)
    assert [tuple(column.values()) for column in read["columns"] if column["table"] == "solvents"] == [
        ("solvents", "Title", "name", None, None), ("solvents", "CAS", "cas", None, None),
        ("solvents", "Boiling point / °C", "property", "boiling_point", "°C"),
        ("solvents", "price", "nothing", None, None)]
    assert [(row["line"], row["name"], row["taken_for"]) for row in read["identified"]] == [(2, "MEK", "2-butanone")]
    assert {pair["from_name"]: pair["used"] for pair in read["changed_pairs"]} == {"H2O": True, "ACOH": False}
    lines = [" ".join(line.split()) for line in mixenum("check", *study).stdout.splitlines()]
    assert {"solvents Boiling point / °C property boiling_point °C", "2 MEK 2-butanone another name",
            "2 7 H2O 20 COOH yes"} <= set(lines)


def test_a_file_keeps_the_warnings_and_the_page_shows_them(mixenum):
    (mixenum.folder / "list.csv").write_text("name,CAS\n<b>2-nonanol,111-87-5\nwater,\n")
    study = [BASE, "--set", "solvents=list.csv"]
    for shard in (0, 1):
        mixenum("run", *study, "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    mixenum("merge", "0.h5", "1.h5", "-o", "merged.h5")
    mixenum("certify", "merged.h5")
    mixenum("search", *study, "-o", "found.h5")
    for name in ("merged.h5", "found.h5"):
        mixenum("report", name, "-o", "x.html", "--force")
        page = (mixenum.folder / "x.html").read_text()
        assert page.count("taken for 1-octanol by its CAS number alone") == 1 and "<b>2-nonanol" not in page
    mixenum("run", BASE, "-o", "clean.h5")
    mixenum("report", "clean.h5", "-o", "x.html", "--force")
    assert "Warnings" not in (mixenum.folder / "x.html").read_text()


def test_a_proof_keeps_what_was_added_to_the_file(mixenum):
    mixenum("run", BASE, "-o", "x.h5")
    with h5py.File(mixenum.folder / "x.h5", "r+", libver="latest") as results:
        results["elsewhere"] = h5py.ExternalLink("absent.h5", "/data")
        results["alias"], results["broken"] = h5py.SoftLink("/size_1"), h5py.SoftLink("/absent")
        results["plain"] = [1, 2]
        results.create_dataset("mine/packed", data=[3, 4], compression="gzip")
    assert mixenum.json("certify", "x.h5")["proved"] and mixenum.json("show", "x.h5")["proved"]
    with h5py.File(mixenum.folder / "x.h5") as results:
        link = results.get("elsewhere", getlink=True)
        assert (link.filename, link.path) == ("absent.h5", "/data")
        assert [results.get(name, getlink=True).path for name in ("alias", "broken")] == ["/size_1", "/absent"]
        assert [*results["plain"], *results["mine/packed"]] == [1, 2, 3, 4]
