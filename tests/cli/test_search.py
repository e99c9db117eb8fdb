"""`mixenum search`: its answers, its file, stops and kills, and MPI."""
import csv
import json
import re
import signal
import subprocess

import h5py
import pytest
from support.runs import EXAMPLES, PHENOL, background, children, is_running, kill, wait_until

PAPER = EXAMPLES / "ibuprofen-paper.yaml"
# About 6,000 nodes, and blends that split.
MEDIUM = [EXAMPLES / "anthracene-library.yaml", "--set", "solvents=solvents-100.csv", "--set", "max_size=4"]
ENDLESS = [EXAMPLES / "naphthalene-library.yaml", "--set", "min_size=7", "--set", "max_size=7"]


def setting(*overrides):
    return [word for override in overrides for word in ("--set", override)]


def same_answer(found, expected):
    assert found["proved"] and found["outside"] == expected["outside"]
    assert found["objective"] <= expected["bound"] and expected["objective"] <= found["bound"]


def saved(path, name="nodes"):
    try:
        with h5py.File(path, locking=False) as file:
            return file["search"].attrs[name]
    except OSError:
        return 0


@pytest.fixture(scope="module")
def medium(module_mixenum):
    return module_mixenum.json("search", *MEDIUM)


@pytest.mark.parametrize("study, objective, solvents, method", [
    ("ibuprofen-paper", 0.338635, ["chloroform", "methanol", "water"], "families"),
    ("ibuprofen-100", 0.518410, None, "families"),
    ("acetic-acid-paper", 2.22986, ["hexanone", "pentanol"], "subsets"),
])
def test_it_proves_the_known_optimum(mixenum, study, objective, solvents, method):
    found = mixenum.json("search", EXAMPLES / f"{study}.yaml")
    assert (found["proved"], found["finished"], found["method"]) == (True, True, method)
    assert found["objective"] == pytest.approx(objective, rel=3e-6)
    assert 0.99e-4 < abs(found["bound"] / found["objective"] - 1) <= 1e-4
    assert solvents in (None, sorted(found["solvents"]))
    assert sum(found["blend"]) == pytest.approx(1) and found["best"]["blend"] == found["blend"]
    assert found["nodes"] > 0 and found["solved"] < found["subsets"] / 2


def test_a_best_blend_on_the_least_solvent_use_is_within_its_bound(mixenum):
    found = mixenum.json("search", EXAMPLES / "ibuprofen-crystallisation.yaml", *setting(
        "model=unifac2", "temperature=285.45", "final_temperature=260.65", "solute.melting_point=352",
        "solute.enthalpy_of_fusion=59611", "solvents=[gamma-valerolactone, ethyl lactate]", "min_size=2", "max_size=2",
        "objective=solvent_use", "min_yield=0.8", "min_solvent_use=43.35", "max_solvent_use=63.4"))
    assert found["proved"] and found["bound"] <= found["objective"] == pytest.approx(43.35, rel=1e-7)


def test_a_trace_of_solute_is_proved_by_families(mixenum):
    """A margin in proportion to the pure solute would swamp the rows."""
    found = mixenum.json("search", EXAMPLES / "ibuprofen-green.yaml", "--set", "max_size=2",
                         "--set", "solute.melting_point=900", "--set", "solute.enthalpy_of_fusion=150000")
    assert found["proved"] and found["objective"] < 1e-16 and found["nodes"] < 1000


@pytest.mark.parametrize("oiling_out, method", [("mark", "families of them"), ("forbid", "subset by subset")])
def test_a_crystallisation_is_proved_and_says_how(mixenum, oiling_out, method):
    study = [EXAMPLES / "ibuprofen-crystallisation.yaml", "--set", "max_size=2", "--set", f"oiling_out={oiling_out}"]
    printed = mixenum("search", *study, "-o", "found.h5").stdout
    assert method in printed and "Proved" in printed
    found = mixenum.json("show", "found.h5")
    mixenum("run", *study, "-o", "all.h5")
    best = mixenum.json("show", "all.h5")["blends"][0]
    assert 1 - found["objective"] == pytest.approx(1 - best["objective"], rel=1e-4)
    assert 0 < found["bound"] - found["objective"] <= 1e-4 * (1 - found["objective"])
    assert found["best"].keys() == best.keys()


def test_ties_go_to_the_smaller_subset(mixenum):
    (mixenum.folder / "phenol.yaml").write_text(PHENOL)
    assert mixenum.json("search", "phenol.yaml")["size"] == 2
    traces = setting("exclude=[water]", "min_fraction=0", "max_size=4")
    assert sorted(mixenum.json("search", PAPER, *traces)["solvents"]) == ["chloroform", "methanol"]


def test_twins_can_fill_two_places(mixenum):
    twins = setting("solvents=[water, o-xylene, m-xylene]", "min_size=2", "max_size=2", "min_fraction=0.2")
    assert mixenum.json("search", EXAMPLES / "ibuprofen.yaml", *twins)["solvents"] == ["o-xylene", "m-xylene"]


def test_an_impossible_study_is_proved_infeasible(mixenum):
    study = [EXAMPLES / "ibuprofen-library.yaml", *setting("limits={molar_mass: {max: 18.5}}", "min_size=3",
                                                           "min_fraction=0.1")]
    found = mixenum.json("search", *study)
    assert (found["proved"], found["objective"], found["solvents"], found["best"]) == (True, None, None, None)
    assert "Proved where parameters exist: no blend of 3 to 4 solvents is feasible." in mixenum("search", *study).stdout


def test_nothing_is_proved_where_no_subset_has_parameters(mixenum):
    study = [EXAMPLES / "ibuprofen.yaml", *setting("solvents=[nitromethane]", "max_size=1")]
    found = mixenum.json("search", *study, status=4)
    assert (found["proved"], found["bound"], found["outside"]) == (False, None, 1)
    assert "Nothing was examined" in mixenum("search", *study, status=4).stdout


def test_extreme_parameters_fall_back_on_subsets(mixenum):
    """These nearly cancel, so psi is known less closely than the family bound's margin assumes."""
    (mixenum.folder / "odd.csv").write_text("from,to,a,b,c\nCH2,CH3OH,3000697,-10000,0\n")
    study = [EXAMPLES / "ibuprofen.yaml", *setting(f"interactions={mixenum.folder / 'odd.csv'}", "max_size=2")]
    found = mixenum.json("search", *study)
    assert (found["proved"], found["method"]) == (True, "subsets")
    assert found["objective"] == pytest.approx(0.33384, rel=1e-3)


def test_the_table_rounds_the_bound_outwards_and_csv_has_one_row(mixenum):
    stopped = [*ENDLESS, "--time-limit", 1e-9, "--set", "min_fraction=0.0123456789"]
    bound = mixenum.json("search", *stopped, status=4)["bound"]
    done = mixenum("search", *stopped, status=4)
    assert bound <= float(re.search(r"better than ([\d.]+\d)", done.stdout)[1]) < bound * (1 + 1e-5)
    assert "Not finished" in done.stdout and "with -o a search can be resumed" in done.stderr
    (row,) = csv.DictReader(mixenum("search", PAPER, "--format", "csv").stdout.splitlines())
    assert (row["proved"], row["size"], row["outside"]) == ("true", "3", "0")


def test_its_file_is_read_by_show_compare_and_report(mixenum):
    found = mixenum.json("search", PAPER, "-o", "found.h5")
    shown = mixenum.json("show", "found.h5")
    assert {**shown, "seconds": 0} == {**found, "seconds": 0}
    (mixenum.folder / "claims.csv").write_text(
        f"solvents,objective\n{' + '.join(found['solvents'])},{found['objective']:.6f}\nchloroform,0.31833\n")
    claims = mixenum.json("compare", "found.h5", "claims.csv", status=4)["claims"]
    assert [claim["verdict"] for claim in claims] == ["confirmed", "suboptimal"]
    mixenum("report", "found.h5", "-o", "page.html")
    assert "Proved" in (mixenum.folder / "page.html").read_text()
    assert "search" in mixenum("certify", "found.h5", status=2).stderr
    with h5py.File(mixenum.folder / "found.h5") as file:
        assert file.attrs["format_version"] > 1 and not any(name.startswith("size_") for name in file)
    assert sorted(path.name for path in mixenum.folder.iterdir()) == ["claims.csv", "found.h5", "page.html"]


@pytest.mark.parametrize("group, name, value", [
    ("search", "bound", 0.3), ("search", "gap", 1e-6), ("search/best", "objective", 0.4), ("search/best", "size", 9),
    ("/", "format_version", 99)])
def test_an_edited_file_is_refused(mixenum, group, name, value):
    mixenum("search", PAPER, "-o", "found.h5")
    with h5py.File(mixenum.folder / "found.h5", "r+") as file:
        file[group].attrs[name] = value
    for command in (["show", "found.h5"], ["search", PAPER, "-o", "found.h5", "--resume"]):
        assert re.search("found.h5 (is damaged|has format version 99)", mixenum(*command, status=2).stderr)
    assert mixenum.json("search", PAPER, "-o", "found.h5", "--resume", "--force")["proved"]


def test_nothing_is_overwritten_unasked(mixenum):
    mixenum("run", PAPER, "-o", "all.h5", "--set", "max_size=1")
    mixenum("search", PAPER, "-o", "found.h5")
    before = {path: path.read_bytes() for path in mixenum.folder.iterdir()}
    for arguments, cause in [(["-o", "found.h5"], "exists"), (["-o", "all.h5", "--resume"], "not the file of a search"),
                             (["-o", "found.h5", "--resume", "--set", "temperature=310"], "temperature"),
                             (["-o", PAPER, "--force"], "study file itself"), (["--resume"], "needs -o"),
                             (["--checkpoint", 5], "needs -o"), (["--gap", 1], "--gap"), (["--gap", 1e-9], "--gap")]:
        assert cause in mixenum("search", PAPER, *arguments, status=2).stderr
    assert "search" in mixenum("run", PAPER, "-o", "found.h5", "--resume", status=2).stderr
    assert "already finished" in mixenum("search", PAPER, "-o", "found.h5", "--resume", "--gap", 0.1).stderr
    assert {path: path.read_bytes() for path in mixenum.folder.iterdir()} == before


def test_a_narrower_gap_is_proved_afresh(mixenum):
    mixenum("search", PAPER, "-o", "found.h5", "--gap", 0.5)
    found = mixenum.json("search", PAPER, "-o", "found.h5", "--resume", "--gap", 1e-7)
    assert found["proved"] and found["objective"] == pytest.approx(0.338635, rel=3e-6)
    assert found["bound"] <= found["objective"] * (1 + 1e-7)


def test_many_stops_lose_nothing(mixenum):
    arguments, bounds = ["search", PAPER, "-o", "found.h5", "--resume", "--format", "json"], []
    for _ in range(30):
        done = subprocess.run(mixenum.command(*arguments, "--time-limit", 1e-9), cwd=mixenum.folder,
                              capture_output=True, text=True)
        assert done.returncode == 3 and "--resume continues" in done.stderr
        bounds.append(json.loads(done.stdout)["bound"])
    assert saved(mixenum.folder / "found.h5") >= 10
    found = json.loads(mixenum(*arguments).stdout)
    assert found["proved"] and found["objective"] == pytest.approx(0.338635, rel=3e-6)
    assert min(bounds) >= found["objective"]


@pytest.mark.parametrize("ranks", [2, 5])
def test_any_number_of_ranks_agrees(mixenum, medium, ranks):
    same_answer(mixenum.json("search", *MEDIUM, ranks=ranks), medium)


def test_subsets_are_shared_among_ranks(mixenum):
    found = mixenum.json("search", EXAMPLES / "acetic-acid-paper.yaml", "--set", "max_size=2", ranks=3)
    assert found["proved"] and found["examined"] == found["subsets"] == 36
    assert found["objective"] == pytest.approx(2.22986, rel=1e-4)


@pytest.mark.parametrize("ranks", [None, 3])
def test_it_resumes_after_a_kill(mixenum, medium, ranks):
    out = mixenum.folder / "out.h5"
    with background(mixenum, "search", *MEDIUM, "-o", out, "--checkpoint", 1e-3, ranks=ranks) as process:
        wait_until(lambda: saved(out) > 1500)
        victims = children(process) or [process.pid]
        for victim in victims:
            kill(victim)
        wait_until(lambda: not any(map(is_running, victims)))
    assert mixenum.json("show", out)["bound"] >= medium["objective"]
    same_answer(mixenum.json("search", *MEDIUM, "-o", out, "--resume"), medium)
    assert [path.name for path in mixenum.folder.iterdir()] == ["out.h5"]


@pytest.mark.parametrize("ranks, number", [(None, signal.SIGINT), (2, signal.SIGUSR1)])
def test_a_signal_saves_and_progress_is_shown(mixenum, ranks, number):
    out = mixenum.folder / "out.h5"
    with background(mixenum, "search", *ENDLESS, "-o", out, ranks=ranks) as process:
        line = next(line for line in process.stderr if "nodes" in line)
        assert re.match(r"(best [\d.]+|no blend yet), bound [\d.]+, [\d.]+% closed, [\d,]+ nodes", line)
        kill((children(process) or [process.pid])[-1], number)
        assert process.wait(120) == 3
    shown = mixenum.json("show", out)
    assert (shown["proved"], shown["finished"]) == (False, False) and shown["nodes"] > 0 and shown["bound"] > 0.39


@pytest.mark.heavy
def test_a_long_search_has_a_bound_before_it_ends(mixenum):
    out = mixenum.folder / "out.h5"
    with background(mixenum, "search", *ENDLESS, *setting("min_size=5", "max_size=5", "solute.melting_point=400"),
                    "-o", out, "--checkpoint", 0.05):
        wait_until(lambda: 0 < saved(out, "bound") < 0.9)
    shown = mixenum.json("show", out)
    assert not shown["finished"] and 1.002 * shown["objective"] < shown["bound"] < 0.9


def test_a_blend_that_rests_on_predicted_parameters_says_so(mixenum):
    study = [EXAMPLES / "ibuprofen.yaml", *setting("model=unifac2", "max_size=1")]
    assert mixenum.json("search", *study, "--set", "solvents=[nitromethane]")["predicted"] is True
    assert "predicted" in mixenum("search", *study, "--set", "solvents=[nitromethane]").stdout
    assert mixenum.json("search", *study, "--set", "solvents=[hexane]")["predicted"] is False


def test_a_tree_that_costs_more_than_its_subsets_gives_way_to_them(mixenum):
    """So little wax dissolves that families of these close very slowly."""
    wax = "{name: wax, smiles: CCCCCCCCCCCCCCCCCCCCCCCC, melting_point: 449, enthalpy_of_fusion: 22580}"
    study = [EXAMPLES / "anthracene-library.yaml", *setting(
        f"solute={wax}", "model=dortmund", "temperature=270.12", "min_size=4", "max_size=4", "sense=minimize",
        "objective=g_per_kg", "solvents=[water, hexane, m-xylene, p-xylene, methanol, m-cresol]")]
    found = mixenum.json("search", *study)
    assert found["proved"] and found["examined"] >= 15 and found["nodes"] < 40000
    assert found["objective"] == pytest.approx(1.24235e-8, rel=1e-4)
